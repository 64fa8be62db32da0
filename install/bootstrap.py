"""Make lbp-xl's private environment and run `lbp-xl install` in it.

--no-compile   leave each formula to compile at its first use
--remove       undo both

It runs before anything is installed, so it uses the standard library alone.
"""

import base64
import csv
import hashlib
import os
import platform
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

HERE = Path(__file__).resolve().parent
WHEELS = HERE / "wheels"  # in a folder made by `do.py offline`
# Those for which every locked package has a wheel. `do.py check-lock` tests each pair.
PYTHONS = "3.11", "3.12", "3.13", "3.14"
SYSTEMS = "win-amd64", "mac-arm64", "linux-x86_64", "linux-aarch64"


def own_folder():
    if sys.platform == "win32":
        return Path(os.environ["LOCALAPPDATA"]) / "lbp-xl"
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/lbp-xl"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "lbp-xl"


ENVIRONMENT = own_folder() / "env"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# Without UTF-8 mode, a letter outside the system's code page stops a program that writes to a log.
FLAGS = "-I", "-X", "utf8"


def suitable():
    """Files that the Microsoft Store's Python writes under AppData are hidden from Excel."""
    store = "WindowsApps" in sys.base_prefix
    version = "{}.{}".format(*sys.version_info)
    packed = not WHEELS.is_dir() or version in (WHEELS / "pythons.txt").read_text().split()
    usual = sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED")
    return version in PYTHONS and has_wheels(system()) and usual and packed and not store


def system():
    """Of this Python, not of the computer: Windows on ARM runs an x64 Python too."""
    if sys.platform == "darwin":  # one build serves both kinds of Mac
        return f"mac-{platform.machine()}"
    return sysconfig.get_platform() if sys.maxsize > 2**32 else "32-bit"


def has_wheels(name):
    if name.startswith("linux"):
        return name in SYSTEMS and platform.libc_ver()[0] == "glibc"
    return name in SYSTEMS


def works(*arguments, **options):
    try:
        return not subprocess.run([PYTHON, *FLAGS, *arguments], **options).returncode
    except OSError:
        return False


def usable():
    """Whether there is an environment, with its programs, that can be brought up to date."""
    if os.name == "nt" and not PYTHON.with_stem("pythonw").exists():
        return False
    quietly = {"capture_output": True}
    return works(__file__, "--suitable", **quietly) and works("-m", "pip", "--version", **quietly)


def intact(package):
    """By its own record: pip takes a package for installed though antivirus has removed a file."""
    for name, digest, _ in csv.reader((package.read_text("RECORD") or "").splitlines()):
        method, _, recorded = digest.partition("=")
        if recorded:
            try:
                found = hashlib.new(method, package.locate_file(name).read_bytes()).digest()
            except OSError:
                return False
            if base64.urlsafe_b64encode(found).decode().rstrip("=") != recorded:
                return False
    return True


def damaged():
    folders = [str(path) for path in ENVIRONMENT.glob("[Ll]ib/**/site-packages")]
    packages = metadata.distributions(path=folders)
    own = ("lbp-xl", "pip", "setuptools")  # the first is always replaced, and Python gave the rest
    return [f"{p.name}=={p.version}" for p in packages if p.name not in own and not intact(p)]


def pip(*wanted):
    options = ["--quiet", "--disable-pip-version-check", "--prefer-binary", "--no-cache-dir"]
    if WHEELS.is_dir():
        options += ["--no-index", "--find-links", WHEELS.as_uri()]
    # The versions that were tested.
    if not works("-m", "pip", "install", *options, "-c", HERE / "constraints.txt", *wanted):
        source = "the folder is whole and for this system" if WHEELS.is_dir() else "the network"
        sys.exit(f"The packages could not be installed. Close Excel, check {source}, and retry.")


def install(*options):
    wheels = sorted(HERE.glob("lbp_xl-*.whl"))
    if len(wheels) > 1 or not (wheels or (HERE.parent / "pyproject.toml").exists()):
        sys.exit("Extract the whole download, with at most one lbp_xl wheel, and try again.")
    source = wheels[0] if wheels else HERE.parent
    print(f"Installing into {ENVIRONMENT}. This takes a few minutes.", flush=True)
    again = usable()
    make = [sys.executable, *FLAGS, "-m", "venv", "--clear", ENVIRONMENT]
    if not again and subprocess.run(make).returncode:
        sys.exit(
            "Python could not make an environment. Close Excel. "
            "On Debian and Ubuntu, install python3-venv."
        )
    pip(source)
    if again:
        # pip would pass over a wheel with the version number of the one that it has.
        if replaced := [*wheels, *damaged()]:
            pip("--force-reinstall", "--no-deps", *replaced)
        for compiled in ENVIRONMENT.glob("[Ll]ib/**/*.nb[ic]"):  # these have no record to check
            compiled.unlink()
    if not (works("-m", "lbp_xl", "install", *options) and works("-m", "lbp_xl", "doctor")):
        sys.exit("The installation is not complete: see above.")
    print("lbp-xl is installed.")


def remove():
    if ENVIRONMENT.exists() and not works("-m", "lbp_xl", "uninstall"):
        sys.exit(
            "Nothing more was removed. If the cause is not plain, install again, then uninstall."
        )
    shutil.rmtree(own_folder(), ignore_errors=True)
    if own_folder().exists():
        sys.exit(f"Some files are in use. Close Excel, and delete {own_folder()}.")
    print("lbp-xl is removed.")


if __name__ == "__main__":
    if sys.argv[1:] != ["--remove"] and not suitable():
        sys.exit(
            f"lbp-xl needs Python {PYTHONS[0]} to {PYTHONS[-1]}, not from the Microsoft Store: for "
            "x64 on Windows (on ARM too), for Apple silicon on a Mac, or 64-bit on Linux."
        )
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    tasks = {
        (): install,
        ("--no-compile",): lambda: install("--no-compile"),
        ("--remove",): remove,
        ("--suitable",): lambda: None,
    }
    tasks.get(tuple(sys.argv[1:]), lambda: sys.exit(__doc__))()
