"""Check that the lock installs from wheels alone, on each Python and system that the installer
accepts. It asks the package index, and installs nothing."""

import os
import runpy
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

ROOT = Path(__file__).parents[1]
_TARGETS = {
    "win-amd64": "x86_64-pc-windows-msvc",
    "win-arm64": "aarch64-pc-windows-msvc",
    "mac-arm64": "aarch64-apple-darwin",
    "mac-x86_64": "x86_64-apple-darwin",
    "linux-x86_64": "x86_64-manylinux_2_28",
    "linux-aarch64": "aarch64-manylinux_2_28",
}


def problem(system: str, python: str) -> str:
    command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--quiet"]
    command += ["--constraints", "install/constraints.txt", "--only-binary", ":all:"]
    command += ["--python-platform", _TARGETS[system], "--python-version", python]
    variables = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": "14.0"}
    done = subprocess.run(command, cwd=ROOT, env=variables, capture_output=True, text=True)
    return f"{system}, Python {python}: {' '.join(done.stderr.split())}" if done.returncode else ""


def main(*asked: str) -> str | None:
    """With a system and a Python, checks just that pair."""
    accepted = runpy.run_path(str(ROOT / "install/bootstrap.py"))
    pairs = [asked] if asked else list(product(accepted["SYSTEMS"], accepted["PYTHONS"]))
    with ThreadPoolExecutor(4) as pool:
        problems = list(filter(None, pool.map(lambda pair: problem(*pair), pairs)))
    print(f"The lock has wheels for {len(pairs) - len(problems)} of {len(pairs)}.")
    return "\n".join(problems) or None


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
