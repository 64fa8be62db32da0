"""What the subcommands share."""

import glob
import io
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from lbp_xl.errors import require
from lbp_xl.progress import Progress
from lbp_xl.sources import files

if TYPE_CHECKING:
    from lbp_xl.reports.run import Report

FILE = click.Path(path_type=Path, readable=False)
_LOG_SECONDS = 5


def expanded(words: Iterable[str]) -> list[str]:
    """With a leading ~, and * and ?, expanded. Brackets, $ and % can all be part of a name."""
    found = []
    for word in words:
        if word.replace("\\", "/").partition("/")[0] == "~":
            word = os.path.expanduser(word)  # noqa: PTH111 (the rest stays as typed)
        wild = "*" in word or "?" in word
        matches = glob.glob(word.replace("[", "[[]"), recursive=True) if wild else []  # noqa: PTH207
        found += sorted(matches) or [word]
    return found


def print_any_text() -> None:
    """On Windows a pipe or a log would get the system's code page, which lacks most letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = "utf-8" if sys.platform == "win32" else stream.encoding
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on a terminal. A log, which cannot rub anything out, gets a line now and then."""
    if not sys.stderr.isatty():
        yield Progress(_log_lines())
        return
    from tqdm import tqdm

    layout = "{desc:<20}{percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(total=1, bar_format=layout, delay=1, leave=False, miniters=0) as bar:

        def show(doing: str, share: float) -> None:
            bar.set_description_str(doing, refresh=False)
            bar.update(min(share, 0.999) - bar.n)

        yield Progress(show)


def _log_lines() -> Callable[[str, float], None]:
    last, said = time.monotonic(), ""

    def show(doing: str, share: float) -> None:
        nonlocal last, said
        line = f"{share:4.0%} {doing}"
        if line != said and time.monotonic() - last >= _LOG_SECONDS:
            last, said = time.monotonic(), line
            click.echo(line, err=True)

    return show


def require_xlsx(path: Path) -> None:
    files.require_writable(path)
    require(path.suffix.lower() == ".xlsx", f"{path}: expected a name that ends in .xlsx.")


def save(out: Path, report: "Report", pdf: bool, force: bool) -> Path | None:
    """Write a report, and say what the user should know of it. Gives the PDF's path."""
    from lbp_xl.reports.saving import save_results

    saved = save_results(out, report.xlsx(), report.pdf if pdf else None, force)
    warn([*report.warnings, *saved.notices])
    return saved.pdf


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)
