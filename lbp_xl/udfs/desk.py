"""What a button needs of the spreadsheet, and where it saves."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import Protocol

import platformdirs

from lbp_xl.progress import Progress
from lbp_xl.reports.run import Report
from lbp_xl.sources import files
from lbp_xl.sources.workbook import Source


class Stopped(BaseException):
    """By the user. Like Ctrl+C it is no error, so nothing that handles errors may swallow it."""


class Desk(Protocol):
    """The workbook on which a button was clicked, and the program that has it open."""

    @property
    def title(self) -> str: ...

    def home(self) -> str:
        """Its folder: a web address on SharePoint, and empty before the first save."""

    def source(self) -> Source:
        """Its inputs as they stand, saved or not."""

    def content(self) -> bytes:
        """All of it as it stands, as a workbook file."""

    def stale_sheets(self) -> list[str]:
        """Of results that other inputs gave."""

    def show(self, report: Report, progress: Progress) -> str:
        """Gives what to tell the user, if anything."""

    def confirm(self, question: str) -> bool:
        """Whether the user says yes."""

    def choose(self, prompt: str) -> Path | None:
        """A workbook that the user picks."""

    def ask(self, lead: str, questions: Sequence[tuple[str, str]]) -> list[str] | None:
        """An answer to each prompt, which comes with a suggestion. None if the user cancels."""

    def pick(self, prompt: str, options: Sequence[str]) -> int | None: ...

    def enter(self, formula: str, arguments: Sequence[str], table: bool) -> str:
        """At the selected cell, over nothing. Gives what stood in the way, if anything did."""

    def write(self, name: str, texts: Sequence[str]) -> None:
        """Down the cells of a defined name."""

    def open(self, path: Path) -> None: ...

    def release(self, path: Path) -> bool:
        """Closes that workbook if it is open. False if it stays open, for its unsaved changes."""


def documents() -> Path:
    folder = platformdirs.user_documents_path()
    return folder if folder.is_dir() else Path.home()


def save_new(folder: Path, stem: str, content: bytes) -> Path:
    """Under a name that is not in use, so nothing is ever replaced."""
    paths = (folder / f"{stem}{f' ({n})' * (n > 1)}.xlsx" for n in count(1))
    path = next(path for path in paths if not path.exists())
    files.write_whole(path, content)
    return path


def folder_of(desk: Desk) -> Path | None:
    home = Path(desk.home())
    return home if home.is_absolute() and home.is_dir() else None


def beside(desk: Desk, what: str) -> Path:
    return (folder_of(desk) or documents()) / f"{Path(desk.title).stem} {what}.xlsx"


def save_beside(desk: Desk, what: str, content: bytes) -> Path:
    path = beside(desk, what)
    return save_new(path.parent, path.stem, content)
