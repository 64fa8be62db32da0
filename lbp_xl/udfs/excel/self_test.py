"""The Self-test button: what cannot be tested without Excel, tested in the user's own."""

import math
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from xlwings import App, Book, Sheet

from lbp_xl.cells.addresses import Box
from lbp_xl.formulas.catalogue import FORMULAS
from lbp_xl.progress import Progress
from lbp_xl.reports import template_layout
from lbp_xl.reports.catalogue import templates
from lbp_xl.reports.plan.templates import ASSETS
from lbp_xl.reports.template import InputSheet, Template
from lbp_xl.reports.template_layout import template_xlsx
from lbp_xl.sheets.canvas import Canvas
from lbp_xl.sheets.charts import Fan
from lbp_xl.sheets.layout import lay_out
from lbp_xl.sheets.page import Chart, ChartKind, Page
from lbp_xl.tables.table import PERCENT, TEXT, Column, Table
from lbp_xl.udfs.answers import Failure
from lbp_xl.udfs.excel import open_book
from lbp_xl.udfs.excel.open_book import OpenBook, cells_of, values_of
from lbp_xl.udfs.excel.results import write_results
from lbp_xl.udfs.excel.writer import as_text
from lbp_xl.udfs.samples import Rows, sample
from lbp_xl.udfs.sheet_xml import address

_AWKWARD_TEXTS = ("=1+1", "1/2", "007")
_TEMPLATE, _ABSURD_ASSETS = "paper", 80_000.0  # a thousand times its own


def self_test(app: App, progress: Progress) -> str:
    book = app.books.add()
    try:
        faults = list(_writing_faults(book))
        if not open_book.ON_MAC:
            faults += _formula_faults(book.sheets.add("Formulas"), progress)
    finally:
        book.close()
    if not open_book.ON_MAC:
        progress.say("Opening a template")
        faults += _template_faults(app)
    if faults:
        return "\n".join(
            [f"The self-test FAILED {len(faults)} checks. Install lbp-xl again.", *faults[:8]]
        )
    formulas = f"All {len(FORMULAS)} formulas give the engine's results, in a template too."
    if open_book.ON_MAC:
        formulas = "Excel for Mac cannot calculate LBP_ formulas, so they were not tried."
    return f"The self-test passed. Tables and charts are written and rewritten. {formulas}"


def _writing_faults(book: Book) -> Iterator[str]:
    rows = [(text, number, number / 7) for number, text in enumerate(_AWKWARD_TEXTS, 1)]
    table = Table("Table", [Column("Text", TEXT), Column("Year"), Column("Share", PERCENT)], rows)
    charts = [Chart(kind.value, table, [2], "Year", "Share", kind, x=1) for kind in ChartKind]
    spread = [[year, *(year * band for band in range(1, 6))] for year in range(1, 4)]
    bands = Table("Fan", [Column("Year"), *(Column(f"{p}%") for p in (5, 25, 50, 75, 95))], spread)
    fan = Fan("Fan", bands, range(1, 6), "Year", "Amount")
    page = Page("Self-test", "Self-test", "A trial.", [*charts, fan, table, bands])
    canvases, refusals = lay_out([page], "Inputs 0"), list[str]()
    for _ in range(2):
        (sheet,) = write_results(OpenBook(book), canvases, "0", warn=refusals.append)
    yield from dict.fromkeys(refusals)
    body = canvases[0].drawings[0].series[0].y
    found = values_of(cells_of(sheet, Box(body.row + 1, 1, body.row + len(rows), 3)))
    if [tuple(row) for row in found] != rows:
        yield f"A table was written as {rows} and read back as {found}."
    if len(sheet.charts) != len(charts) + 1:
        yield f"Found {len(sheet.charts)} charts after two runs; expected {len(charts) + 1}."


def _template_faults(app: App) -> Iterator[str]:
    """Open one as a user would, and change its assets by enough to draw a warning."""
    template = templates()[_TEMPLATE]
    with tempfile.TemporaryDirectory(prefix="lbp-", ignore_cleanup_errors=True) as folder:
        path = Path(folder) / "LBP self-test.xlsx"
        path.write_bytes(template_xlsx(template))
        book = app.books.open(path)
        try:
            source = OpenBook(book)
            place = source.locate(str(source.names[ASSETS].refers_to))
            assert place
            cells_of(source.sheets[place[0]], place[1]).raw_value = _ABSURD_ASSETS
            app.calculate()
            for canvas in template_layout.lay_out(_holding(template, _ABSURD_ASSETS)):
                yield from _live_faults(source.sheets[canvas.name], canvas)
        finally:
            book.close()


def _holding(template: Template, assets: float) -> Template:
    first, *others = template.sheets
    assert isinstance(first, InputSheet)
    fields = [replace(f, value=assets) if f.name == ASSETS else f for f in first.fields]
    return replace(template, sheets=[replace(first, fields=fields), *others])


def _live_faults(sheet: Sheet, canvas: Canvas) -> Iterator[str]:
    """Of each formula's last cell, which shows whether a table has spilled in full."""
    for area, formula in canvas.formulas.items():
        *_, row, column = area.corners
        box, expected = Box(row + 1, column + 1, row + 2, column + 1), canvas.entries[row, column]
        shown = values_of(cells_of(sheet, box))[0][0]
        if "ROWS(" not in formula and not _agree(shown, expected.value):
            call = formula.removeprefix("=").partition("(")[0]
            yield f"In a template, {call} gave {shown}; expected {expected.value}."


def _agree(shown: object, expected: object) -> bool:
    if isinstance(shown, float) and isinstance(expected, int | float):
        return math.isclose(shown, expected, rel_tol=1e-12)
    return shown == expected


def _formula_faults(sheet: Sheet, progress: Progress) -> Iterator[str]:
    trials: list[tuple[str, tuple[Rows, ...], object]] = [
        ("LBP_PV", ([[100]], [["not a rate"]]), "#VALUE!")
    ]
    for name in progress.each("Self-test", list(FORMULAS)):
        found = sample(name)
        result = found.result.error if isinstance(found.result, Failure) else found.result
        trials.append((name, found.arguments, result))
    left = 1
    for row, (name, arguments, expected) in enumerate(trials, 1):
        places = []
        for rows in arguments:
            box = Box(1, left + 2, len(rows), left + 1 + len(rows[0]))
            cells_of(sheet, box).raw_value = [list(map(_as_typed, cells)) for cells in rows]
            places.append(address(box))
            left += len(rows[0])
        call = f"{name}({','.join(places)})"
        if isinstance(expected, list):  # its last cell shows that the whole table arrived
            call, expected = f"INDEX({call},{len(expected)},{len(expected[0])})", expected[-1][-1]
        sheet.range((row, 1)).formula = f"={call}"
        sheet.book.app.calculate()
        shown = values_of(cells_of(sheet, Box(row, 1, row + 1, 1)))[0][0]
        if not _agree(shown, expected):
            yield f"{name} gave {shown}; expected {expected}."


def _as_typed(value: object) -> object:
    return as_text(value) if isinstance(value, str) else "" if value is None else value
