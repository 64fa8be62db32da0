"""Set up a private environment in .venv, then do one thing in it.

python3 do.py run [FILE] [OPTIONS]   a full run; with no FILE, the built-in example
python3 do.py test [OPTIONS]         the tests; --quick for the first of each file
python3 do.py test-windows           the installer and every formula under Wine; --quick for a part
python3 do.py offline [OPTIONS]      a folder from which to install with no network
python3 do.py lint                   ruff on all code; mypy and the import contract on the source
python3 do.py lock [--upgrade]       rewrite the versions that these tasks and the installer take
python3 do.py check-lock             that those have wheels wherever the installer would run
python3 do.py generate [NAME...]     rewrite the templates and the formula reference
python3 do.py benchmark [NAME...]    speed and memory; --tiny only sees that each works
python3 do.py COMMAND ...            any other lbp-xl command, such as new
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LOCK = "install/constraints.txt"
LINTERS = ["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["tools.import_contract"]
LOCKING = "uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --quiet"

# For each task: the extra that it needs, and the modules that it runs.
TASKS = {
    "test": ("dev", [["pytest", "-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]]),
    "test-windows": ("dev", [["tests.windows"]]),
    "offline": ("dev", [["tools.offline"]]),
    "lint": ("dev", LINTERS),
    "lock": ("dev", [[*LOCKING.split(), "--no-header", "--no-annotate", "-o", LOCK]]),
    "check-lock": ("dev", [["tools.check_lock"]]),
    "generate": ("", [["tools.generate"]]),
    "benchmark": ("benchmarks", [["benchmarks"]]),
}


def set_up(extra: str) -> None:
    """Install, unless this extra is already installed from the same pyproject.toml and lock."""
    project = (ROOT / "pyproject.toml").read_bytes() + (ROOT / LOCK).read_bytes()
    stamp = ENVIRONMENT / f"installed-{extra}"
    if PYTHON.exists() and stamp.exists() and stamp.read_bytes() == project:
        return
    print(f"Installing into {ENVIRONMENT}. This happens once.", file=sys.stderr)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    wanted = ["--constraint", LOCK, "--editable", f".[{extra}]" if extra else "."]
    subprocess.run([*pip, *wanted], cwd=ROOT, check=True)
    stamp.write_bytes(project)


def main(task: str = "", *options: str) -> None:
    if task in ("", "-h", "--help"):
        sys.exit(__doc__)
    if sys.version_info < (3, 11):  # noqa: UP036 (this file runs before pip can check)
        sys.exit("lbp-xl needs Python 3.11 or later: https://www.python.org/downloads/")
    extra, modules = TASKS.get(task, ("", [["lbp_xl", task]]))
    set_up(extra)
    for module in modules:
        folder = ROOT if task in TASKS else None  # the user's file names are relative to theirs
        subprocess.run([str(PYTHON), "-m", *module, *options], cwd=folder, check=True)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except subprocess.CalledProcessError as failure:
        sys.exit(failure.returncode)
    except KeyboardInterrupt:
        sys.exit(130)
