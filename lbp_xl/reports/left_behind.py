"""What an upgrade does not carry over, and the figures that have been corrected since."""

import io
import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import openpyxl

from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import key
from lbp_xl.reports import template as spec
from lbp_xl.reports.study import WorkbookKind
from lbp_xl.sources.workbook import NamedInputs

_FORMER_SHEETS = ("Checks", "Options", "Other tables", "Strategies")
_MOST_LISTED = 12


def left_behind(content: bytes, kind: WorkbookKind) -> Iterator[str]:
    """The sheets that are not a template's, and the notes that were put on those that are."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about features that this does not need
        book = openpyxl.load_workbook(io.BytesIO(content), keep_links=False)
    inputs = [
        place
        for name in kind.templates()[0].input_names()
        if name in book.defined_names
        for place in book.defined_names[name].destinations
    ]
    ours = {sheet.name for template in kind.templates() for sheet in template.all_sheets}
    ours |= {*_FORMER_SHEETS, *(sheet for sheet, _ in inputs)}
    if theirs := [f'"{name}"' for name in book.sheetnames if name not in ours]:
        yield f"These sheets are not carried over, and stay in the old workbook: {_listed(theirs)}."
    notes = [
        f"{sheet.title}!{cell.coordinate}"
        for sheet in book.worksheets
        if sheet.title in ours
        for cell in _notes(sheet, " ".join(cells for own, cells in inputs if own == sheet.title))
    ]
    if notes:
        yield f"Your notes in these cells are not carried over: {_listed(notes)}."


def _notes(sheet: Any, inputs: str) -> Iterator[Any]:
    """Comments, and whatever is typed in a cell that the template gave no look of its own."""
    carried = openpyxl.worksheet.cell_range.MultiCellRange(inputs.replace("$", ""))
    for _, cell in sorted(sheet._cells.items()):  # the public way fills in every blank
        typed = cell.value is not None and cell.alignment.vertical != "center"
        if cell.comment or (typed and cell.coordinate not in carried):
            yield cell


def _listed(places: list[str]) -> str:
    more = len(places) - _MOST_LISTED
    return ", ".join(places[:_MOST_LISTED]) + (f" and {more:,} more" if more > 0 else "")


class _Correction(NamedTuple):
    last_format: int  # of the releases that had the fault
    figure: str
    applies: Callable[[Mapping[str, str]], object]  # to the first cell of each input, by its key


def _has(*names: str) -> Callable[[Mapping[str, str]], bool]:
    return lambda given: all(key(name) in given for name in names)


def _is(name: str, value: str) -> Callable[[Mapping[str, str]], bool]:
    return lambda given: given.get(key(name)) == key(value)


_CORRECTIONS = (
    _Correction(1, "simulated figures on the projected basis", _is("Liability basis", "projected")),
    _Correction(1, "GASB 67's test of the assets", _has("Municipal rate")),
    _Correction(1, "FAM, where more money breaks a limit", _has("Limits")),
    _Correction(2, "the candidates' costs", _has("Candidates")),
    _Correction(2, "value at risk from longevity", _has("Members", "Mortality model")),
    _Correction(2, "Drift uncertainty", _is("Drift uncertainty", "included")),
    _Correction(
        2, "the implied rate with contributions", _has("Accrued benefits", "Contributions")
    ),
    _Correction(2, "the LDROM", _has("Market curve type", "Accrued benefits")),
    _Correction(2, "inflation's part in what changed", _has("Last valuation")),
)


def corrected_since(
    version: int, old: NamedInputs, assumptions: Mapping[str, Grid]
) -> Iterator[str]:
    """A sentence, if a release that wrote this format gave these inputs a wrong figure."""
    ranges = {name.removesuffix(spec.TABLE).replace("_", " "): g for name, g in old.grids.items()}
    given = {
        key(name): key(grid.rows[0][0])
        for name, grid in {**ranges, **assumptions}.items()
        if not grid.blank
    }
    if found := [c.figure for c in _CORRECTIONS if version <= c.last_format and c.applies(given)]:
        yield (
            "These have been corrected, so they may differ from reports made earlier: "
            f"{'; '.join(found)}. The manual's page Corrected results says how."
        )
