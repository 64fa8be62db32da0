"""What the ribbon's buttons do. Each click is a process of its own, not the formula server."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from lbp_xl.udfs import last_error

if __name__ == "__main__":  # before the imports that a damaged installation fails in
    last_error.watch()

import xlwings
from xlwings import App, Book

from lbp_xl.errors import InputError
from lbp_xl.progress import Progress
from lbp_xl.reports import run as full_run
from lbp_xl.sources import files
from lbp_xl.udfs import buttons
from lbp_xl.udfs.desk import Stopped
from lbp_xl.udfs.excel import results
from lbp_xl.udfs.excel.open_book import OpenBook, ask_vba, run_macro
from lbp_xl.udfs.excel.self_test import self_test
from lbp_xl.udfs.excel.server import load_engine

_TITLE = "lbp-xl"
_LONGEST = 110  # of a line to pick, as a prompt holds 1,024 characters
_ESCAPE = 0x1B


class _Excel:
    """A `Desk`."""

    def __init__(self, book: Book) -> None:
        self.book, self.title = book, book.name

    def _bring_up_to_date(self) -> None:
        if self.book.app.calculation == "manual":  # an input may be a formula waiting for F9
            self.book.app.calculate()

    def home(self) -> str:
        # Not xlwings' fullname: on SharePoint it fails, or takes any synced file of the same name.
        return ask_vba(self.book, "LbpFolder")

    def source(self) -> OpenBook:
        self._bring_up_to_date()
        ask_vba(self.book, "LbpPlainSheet")
        return OpenBook(self.book)

    def content(self) -> bytes:
        self._bring_up_to_date()
        snapshot = Path(ask_vba(self.book, "LbpSaveCopy"))
        try:
            return files.read_bytes(snapshot)
        finally:
            snapshot.unlink(missing_ok=True)

    def stale_sheets(self) -> list[str]:
        source = self.source()
        with suppress(InputError):  # inputs that cannot be read are not those of the last run
            kind = full_run.workbook_kind(source)
            inputs = full_run.as_stated(full_run.read_named(source, kind), kind.templates()[0])
            return results.out_of_date(source, inputs.fingerprint)
        return list(results.own_sheets(source))

    def show(self, report: full_run.Report, progress: Progress) -> str:
        source = OpenBook(self.book)
        doubts: list[str] = []
        written = report.canvases, report.fingerprint, progress, doubts.append
        first, *_ = results.write_results(source, *written)
        if first.visible:
            first.activate()
        if not doubts:
            return ""
        return f"The figures are written, but {len(doubts)} of the charts met a fault. {doubts[0]}"

    def confirm(self, question: str) -> bool:
        return bool(self.book.app.alert(question, _TITLE, buttons="yes_no") == "yes")

    def choose(self, prompt: str) -> Path | None:
        chosen = ask_vba(self.book, "LbpChooseFile", prompt)
        return Path(chosen) if chosen else None

    def open(self, path: Path) -> None:
        self.book.app.books.open(path)

    def release(self, path: Path) -> bool:
        return ask_vba(self.book, "LbpRelease", path.name) == ""

    def ask(self, lead: str, questions: Sequence[tuple[str, str]]) -> list[str] | None:
        """One at a time. Excel gives a cancelled box as an empty one."""
        answers = []
        for prompt, usual in questions:
            answers.append(ask_vba(self.book, "LbpPrompt", f"{lead}\n\n{prompt}", usual))
            if not answers[-1] and "(optional)" not in prompt:
                return None
        return answers

    def pick(self, prompt: str, options: Sequence[str]) -> int | None:
        numbered = {str(number): each for number, each in enumerate(options, 1)}
        listed = "\n".join(f"{number}  {each[:_LONGEST]}" for number, each in numbered.items())
        (chosen,) = self.ask(f"{prompt} Type its number.", [(listed, "1")]) or [""]
        return int(chosen) - 1 if chosen.strip() in numbered else None

    def enter(self, formula: str, arguments: Sequence[str], table: bool) -> str:
        return ask_vba(self.book, "LbpEnter", f"={formula}({','.join(arguments)})")

    def write(self, name: str, texts: Sequence[str]) -> None:
        book = OpenBook(self.book)
        if place := name in book.names and book.locate(str(book.names[name].refers_to)):
            sheet, box = book.sheets[place[0]], place[1]
            with suppress(Exception):  # a protected sheet should not cost the user the report
                for row, text in enumerate(texts, box.top):
                    sheet.range((row, box.left)).value = f"'{text}"


ACTIONS: dict[str, buttons.Action] = {
    **buttons.ACTIONS,
    "test": lambda desk, _, progress: self_test(desk.book.app, progress),
}


def _escape_pressed() -> bool:
    """Since it was last asked, in any program. So the user is asked to confirm."""
    if sys.platform == "win32":
        import ctypes

        return bool(ctypes.windll.user32.GetAsyncKeyState(_ESCAPE))
    return False


def press(app: App) -> None:
    """Do what the last click asked, and say in a message what the user needs to know."""
    tag, _, workbook = run_macro(app, "LbpClicked").partition("|")

    def show(text: str, share: float) -> None:
        app.status_bar = f"{text}. Esc stops it." if sys.platform == "win32" else text
        if _escape_pressed() and app.alert("Stop?", _TITLE, buttons="yes_no") == "yes":
            raise Stopped

    _escape_pressed()  # forgets any from before the click
    progress = buttons.status_bar(show)
    try:
        message, failed = buttons.act(tag, _Excel(app.books[workbook]), progress, ACTIONS)
    finally:
        app.status_bar = False
    if message:
        app.alert(message, _TITLE, mode="critical" if failed else "info")


def main(process: list[str]) -> None:
    """On Windows the VBA gives Excel's process number, and waits."""
    load_engine()
    if sys.platform == "win32":
        press(xlwings.apps[int(process[0])])
    else:
        import fcntl

        with (buttons.own_folder() / "button.lock").open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:  # a Mac's Excel does not wait, so a second click can come
                return
            if app := xlwings.apps.active:
                press(app)


if __name__ == "__main__":
    main(sys.argv[1:])
