"""What `lbp-xl doctor` reports, and the steps that every host shares."""

import subprocess
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from lbp_xl.sources import files

INSTALL_AGAIN = "Close the spreadsheet program, and run lbp-xl install."
INSTALLER_AGAIN = "Run the installer again."
_LONGEST_SECONDS = 600


@dataclass(frozen=True)
class Check:
    link: str
    problem: str | None = None
    mend: str = INSTALL_AGAIN
    certain: bool = True  # else the problem is a warning, and the link may work all the same


def holds(path: Path, content: bytes) -> bool:
    return path.is_file() and files.read_bytes(path) == content


def files_problem(wanted: Mapping[Path, bytes]) -> str | None:
    for path, content in wanted.items():
        if not path.is_file():
            return f"{path} is missing."
        if not holds(path, content):
            return (
                f"{path} was made by another version of lbp-xl or for another Python, or changed."
            )
    return None


def write_files(wanted: Mapping[Path, bytes]) -> None:
    """One that is already right is left alone: Excel may have it open."""
    for path, content in wanted.items():
        if not holds(path, content):
            path.parent.mkdir(parents=True, exist_ok=True)
            files.write_whole(path, content)
        if content.startswith(b"#!"):
            path.chmod(0o755)


def remove_files(paths: Iterable[Path]) -> list[Path]:
    found = [path for path in paths if path.is_file()]
    for path in found:
        path.unlink()
    return found


def run_problem(command: Sequence[str]) -> str | None:
    """Why the command fails, if it does."""
    try:
        done = subprocess.run(command, capture_output=True, timeout=_LONGEST_SECONDS)
    except (OSError, subprocess.TimeoutExpired) as error:
        return f"{command[0]} did not run: {error}"
    last = done.stderr.decode(errors="replace").strip().splitlines()[-1:]
    return (last or [f"{command[0]} failed."])[0] if done.returncode else None
