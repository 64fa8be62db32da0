"""What an item of LibreOffice's LBP menu does. Each click is a process of its own.

It asks menu_script.py, inside LibreOffice, for what it needs: a line of JSON out, a line back.
"""

import json
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from lbp_xl.progress import Progress
from lbp_xl.reports.run import Report
from lbp_xl.sources import files
from lbp_xl.sources.xlsx_source import XlsxSource
from lbp_xl.udfs import buttons


class _Calc:
    """A `Desk`. Results go into files of their own, beside the user's workbook."""

    def __init__(self, ask: Callable[..., Any]) -> None:
        self._ask = ask
        path = ask("path")
        self._path = Path(path) if path else None
        self.title: str = self._path.name if self._path else ask("title")

    def home(self) -> str:
        return str(self._path.parent) if self._path else ""

    def content(self) -> bytes:
        with tempfile.TemporaryDirectory(prefix="lbp-") as folder:
            copy = Path(folder).resolve() / "copy.xlsx"
            self._ask("save_copy", str(copy))
            return files.read_bytes(copy)

    def source(self) -> XlsxSource:
        return XlsxSource(self.title, self.content())

    def stale_sheets(self) -> list[str]:
        return []

    def show(self, report: Report, progress: Progress) -> str:
        progress.say("Writing")
        return buttons.save_report(self, "results", report)

    def confirm(self, question: str) -> bool:
        return bool(self._ask("confirm", question))

    def choose(self, prompt: str) -> Path | None:
        chosen = self._ask("choose", prompt)
        return Path(chosen) if chosen else None

    def open(self, path: Path) -> None:
        self._ask("open", str(path))

    def release(self, path: Path) -> bool:
        return bool(self._ask("release", str(path)))

    def ask(self, lead: str, questions: Sequence[tuple[str, str]]) -> list[str] | None:
        answers: list[str] | None = self._ask("ask", lead, questions)
        return answers

    def pick(self, prompt: str, options: Sequence[str]) -> int | None:
        chosen: int | None = self._ask("pick", prompt, options)
        return chosen

    def enter(self, formula: str, arguments: Sequence[str], table: bool) -> str:
        return str(self._ask("enter", f"{formula}({';'.join(arguments)})", table))

    def write(self, name: str, texts: Sequence[str]) -> None:
        self._ask("write", name, texts)


def main() -> None:
    requests, sys.stdout = sys.stdout, sys.stderr  # a stray print must not be taken for a request

    def tell(*request: object) -> None:
        print(json.dumps(request), file=requests, flush=True)

    def ask(*request: object) -> Any:
        tell(*request)
        return json.loads(sys.stdin.readline())

    progress = buttons.status_bar(lambda text, share: ask("progress", text, share))
    tag = "report" if sys.argv[-1] == "run" else sys.argv[-1]  # here both save the same files
    tell("done", *buttons.act(tag, _Calc(ask), progress))
