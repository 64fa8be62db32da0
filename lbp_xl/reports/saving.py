"""Saving a report, never over a file of the user's own."""

import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

from lbp_xl.compiled.kept import give_back
from lbp_xl.errors import InputError, require
from lbp_xl.sheets.seal import is_sealed
from lbp_xl.sources import files

RESULTS_CATEGORY = "LBP results"  # the document property by which a run knows its own files
_AS_WRITTEN = b"<AppVersion>12.0000</AppVersion>"  # by XlsxWriter
INPUTS_NEEDED = (
    "A valuation is compared from its input workbook. To make one, start a new template, "
    "and enter that valuation's cash flows, assets and assumptions."
)


def require_input_workbook(name: str, content: bytes) -> None:
    """Plain cash flows have no assets or assumptions to compare."""
    require(files.is_workbook(name, content), f"{name} is not a workbook. {INPUTS_NEEDED}")
    files.require_workbook(name, content)


def holds_results(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive, archive.open("docProps/core.xml") as properties:
            return f">{RESULTS_CATEGORY}</".encode() in properties.read(100_000)
    except Exception:  # whatever cannot be opened is not ours to replace
        return False


def require_replaceable(path: Path, force: bool) -> None:
    require(
        force or not path.exists() or holds_results(path),
        f"{path} exists and is not a results workbook. Choose another name, or add --force.",
    )


def is_edited(path: Path) -> bool:
    """Whether results have been saved again by another program, perhaps with a user's work."""
    try:
        with zipfile.ZipFile(path) as archive:
            parts = "docProps/core.xml", "docProps/app.xml", "xl/workbook.xml"
            core, about, book = map(archive.read, parts)
    except Exception:  # what cannot be read is not as we wrote it
        return True
    times = set(re.findall(rb"<dcterms:(?:created|modified)[^>]*>([^<]*)", core))
    listed = all(b">%b<" % name in about for name in re.findall(rb'<sheet name="([^"&]*)"', book))
    return not (len(times) == 1 and _AS_WRITTEN in about and listed)


@dataclass(frozen=True)
class Saved:
    pdf: Path | None
    notices: list[str]  # of earlier files that were kept under other names


def save_results(
    path: Path, workbook: bytes, pdf: Callable[[], bytes] | None = None, force: bool = False
) -> Saved:
    """Wherever this stops, no earlier PDF is left to pass for that of the new workbook.

    Earlier results that the user has saved again move aside, unless `force` replaces them.
    """
    give_back()  # the typesetter is about to need room
    printed = _pdf_name(path)
    edited = not force and holds_results(path) and is_edited(path)
    with ExitStack() as undo:
        kept = move_aside(path, undo) if edited else None
        old_pdf = move_aside(printed, undo) if printed.exists() else None
        files.write_whole(path, workbook)
        undo.pop_all()
    notices = (
        [f"{path.name} had been changed since its run, and is kept as {kept.name}."] if kept else []
    )
    if pdf:
        files.write_whole(printed, pdf())
    if old_pdf and pdf and not kept:
        old_pdf.unlink()
    elif old_pdf:
        notices.append(f"The earlier run's PDF is kept as {old_pdf.name}.")
    return Saved(printed if pdf else None, notices)


def made_way(path: Path) -> bool:
    """Moves an earlier report and its PDF aside. False, with nothing moved, if they must stay."""
    if path.exists() and not holds_results(path):
        return False
    with suppress(InputError), ExitStack() as undo:
        for each in filter(Path.exists, (path, _pdf_name(path))):
            move_aside(each, undo)
        undo.pop_all()
        return True
    return False


def latest_pdf(workbook: Path) -> Path | None:
    """Of those that runs have saved under this workbook's name, or under it with a number."""
    own = re.compile(rf"{re.escape(workbook.stem)}( \(\d+\))*\.pdf")
    found = (each for each in workbook.parent.iterdir() if own.fullmatch(each.name))
    return max(filter(_is_free, found), key=lambda each: each.stat().st_mtime, default=None)


def move_aside(path: Path, undo: ExitStack) -> Path:
    """To a name with the time at which it was saved."""
    saved = datetime.fromtimestamp(path.stat().st_mtime)
    names = _numbered(path.with_stem(f"{path.stem} {saved:%Y-%m-%d %H%M}"))
    aside = next(name for name in names if not name.exists())
    try:
        path.rename(aside)
    except OSError as error:
        raise InputError(
            f"Cannot replace {path}: {error.strerror}. If it is open, close it."
        ) from error
    undo.callback(aside.rename, path)
    return aside


def _numbered(path: Path) -> Iterator[Path]:
    yield path
    yield from (path.with_stem(f"{path.stem} ({number})") for number in count(2))


def _pdf_name(workbook: Path) -> Path:
    """The workbook's name, or a numbered one if that is not an untouched PDF of ours."""
    return next(filter(_is_free, _numbered(workbook.with_suffix(".pdf"))))


def save_pdf(content: bytes, beside: Path) -> Path:
    files.write_whole(path := _pdf_name(beside), content)
    return path


def _is_free(path: Path) -> bool:
    try:
        return not path.exists() or is_sealed(files.read_bytes(path))
    except InputError:
        return False
