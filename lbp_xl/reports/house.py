"""The firm's part of a report: its name, logo and colour, and the actuary's comments."""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from xlsxwriter.image import Image

from lbp_xl.cells.grid import Grid
from lbp_xl.cells.headings import filled_rows
from lbp_xl.cells.kinds import key
from lbp_xl.errors import InputError, require
from lbp_xl.inputs.benefits.as_at import as_at_day
from lbp_xl.reports import template as spec
from lbp_xl.reports.contents import FORMER_TITLES, Question
from lbp_xl.reports.money_unit import read_money
from lbp_xl.reports.named_files import read_named_file
from lbp_xl.reports.study import read_assumptions
from lbp_xl.sheets.cover import Cover
from lbp_xl.sheets.look import NAVY, Look, legible
from lbp_xl.sheets.number_text import serial_date
from lbp_xl.sheets.page import Page
from lbp_xl.sources.workbook import NamedInputs

_LOGO_BYTES = 5_000_000
_COLOURS = {
    "navy": NAVY,
    "blue": "#1565A8",
    "teal": "#0B6E75",
    "green": "#1E6B3C",
    "purple": "#5B2C83",
    "red": "#9C1F2E",
    "orange": "#B4500F",
    "grey": "#404A54",
    "gray": "#404A54",
}


def valuation_date(inputs: NamedInputs) -> date | None:
    cell = inputs.optional(spec.DATE).single()
    return None if cell.blank else serial_date(spec.DAY.read(cell))


def as_at(inputs: NamedInputs) -> date | None:
    listed = spec.ASSUMPTIONS in inputs.grids
    return as_at_day(read_assumptions(inputs).used_if(False)) if listed else None


def chooses_pages(inputs: NamedInputs) -> bool:
    """Has it the cells that say which pages to have? They came with format version 3."""
    return Question.STANDING.defined_name in inputs.grids


def in_words(day: date, american: bool = False) -> str:
    return f"{day:%B} {day.day}, {day.year}" if american else f"{day.day} {day:%B %Y}"


@dataclass(frozen=True)
class House:
    """A workbook from before these inputs has none of them, and gets the defaults."""

    inputs: NamedInputs
    look: Look
    logo: bytes
    appendix: bool
    prints_appendix: bool = True  # or is it for the workbook alone?

    @classmethod
    def read(cls, inputs: NamedInputs, folder: Path | None) -> "House":
        """`folder` is the workbook's, from which a logo's path may start."""
        paper, appendix = (inputs.optional(name).single() for name in (spec.PAPER, spec.APPENDIX))
        letter = not paper.blank and spec.PAPERS.read(paper) == "Letter"
        look = Look(read_money(inputs.text(spec.UNIT)), _accent(inputs), letter)
        valuation_date(inputs)  # so that a bad one is refused before long work
        wanted = appendix.blank or spec.YES_OR_NO.read(appendix) == "yes"
        printed = not (appendix.blank and chooses_pages(inputs))
        return cls(inputs, look, _logo(inputs, folder), wanted, printed)

    def cover(self, subject: str, made: date) -> Cover:
        inputs, day, american = self.inputs, valuation_date(self.inputs), self.look.letter
        firm, later = inputs.text(spec.FIRM), as_at(inputs)
        facts = (
            ("Valuation date", in_words(day, american) if day else ""),
            ("As at", in_words(later, american) if later else ""),
            ("Prepared by", ", ".join(filter(None, (inputs.text(spec.ACTUARY), firm)))),
            ("Date of report", in_words(made, american)),
        )
        title, stated = inputs.text(spec.TITLE) or inputs.title, [f for f in facts if f[1]]
        return Cover(title, subject, stated, firm, self.logo)

    def commented(self, pages: Sequence[Page], whole: bool) -> list[Page]:
        """In a `whole` report, a comment that names no page goes on the first, with a warning."""
        grid, pages = self.inputs.optional(spec.COMMENTS), list(pages)
        places = {_plain(text): i for i, p in enumerate(pages) for text in (p.title, p.name)}
        names = {page.name: index for index, page in enumerate(pages)}
        former = {
            _plain(title): names[name] for title, name in FORMER_TITLES.items() if name in names
        }
        places = former | places
        for row in filled_rows(grid):
            name, comment = grid.cell(row, 0), grid.cell(row, grid.width - 1)
            at = 0 if name.blank and whole else places.get(_plain(name.text))
            if comment.blank or (at is None and not whole):
                continue
            if at is None:
                grid.warn(
                    f'The comment for "{name.text}" is on the first page, as no page has that '
                    f"name. They are {', '.join(page.name for page in pages)}."
                )
            page = pages[at or 0]
            pages[at or 0] = replace(page, comment=f"{page.comment}\n{comment.text}".strip())
        return pages


def _plain(name: str) -> str:
    return key(name).rstrip("?")


def _accent(inputs: NamedInputs) -> str:
    cell = inputs.optional(spec.ACCENT).single()
    if cell.blank or key(cell.text) in _COLOURS:
        return _COLOURS.get(key(cell.text), NAVY)
    if not re.fullmatch("#?[0-9A-Fa-f]{6}", cell.text):
        cell.refuse(f"a colour such as #0B6E75, or one of {', '.join(list(_COLOURS)[:-1])}")
    chosen = "#" + cell.text.removeprefix("#").upper()
    if legible(chosen) != chosen:
        cell.note(f"Darkened to {legible(chosen)}, so that headings can be read.")
    return legible(chosen)


def _logo(inputs: NamedInputs, folder: Path | None) -> bytes:
    """A workbook often travels without its logo, which should not cost the user the figures."""
    name = inputs.text(spec.LOGO).strip('"')
    if not name:
        return b""
    grid: Grid = inputs[spec.LOGO]
    try:
        _, content = read_named_file(inputs, spec.LOGO, folder)
        if not content.startswith((b"\x89PNG", b"\xff\xd8")):
            raise InputError(f"{name} is not a PNG or a JPEG.")
        require(len(content) <= _LOGO_BYTES, f"{name} is over the limit of 5 MB.")
        Image(io.BytesIO(content))
        _require_printable(content)
    except Exception as error:  # XlsxWriter has no one error for a damaged picture
        cause = error if isinstance(error, InputError) else f"{name} is damaged."
        grid.warn(f"The report has no logo. {cause}")
        return b""
    return content


def _require_printable(logo: bytes) -> None:
    """XlsxWriter reads only a picture's size, so it passes one that the PDF would fail on."""
    try:
        from lbp_xl.sheets.pdf import require_picture
    except ImportError:  # there will be no PDF
        return
    require_picture(logo)
