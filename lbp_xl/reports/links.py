"""Assumptions that are typed on other sheets, and repeated in the range by formula."""

from dataclasses import replace

from lbp_xl.cells.assumptions import Assumption, has_figures
from lbp_xl.cells.grid import Cell, Grid, describe
from lbp_xl.cells.kinds import as_float, key
from lbp_xl.errors import InputError
from lbp_xl.reports.template import ASSUMPTIONS, TABLE, Block, Field, Template
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.sources.xlsx_source import REPEATS

COPIED_DATE = "Valuation date"  # the live formulas need it too
_SINCE_VERSION_3 = "Page_standing"
_IN_VERSION_2 = (
    *("Liability_basis", "Timing", "Strategy", "Portfolio_return", "Portfolio_volatility"),
    *("Growth_fraction", "Hedge_ratio", "Funding_policy"),
)


def is_version_3(inputs: NamedInputs) -> bool:
    """Of a defined benefit workbook. A plain file has every name, but none of them on a sheet."""
    return inputs.optional(_SINCE_VERSION_3).origin is not None


def table_name(assumption: Assumption) -> str:
    return assumption.name.replace(" ", "_").replace("-", "_") + TABLE


def with_links_followed(inputs: NamedInputs, template: Template) -> NamedInputs:
    """A run reads the cells that were typed in, so that each message points to one of them."""
    inputs = without_copies(inputs, template)
    if not is_version_3(inputs):
        return inputs
    grids = dict(inputs.grids)
    for assumption, places in template.stand_ins.items():
        typed = [inputs[each.name] for each in places if _is_filled(inputs, each)]
        if len(typed) > 1:
            typed[0].refuse(f"this is given at {typed[1].place} too. Give it once.")
        found = typed[0].trimmed() if typed else Grid("", ())
        if (found.height, found.width) == (1, 2):  # alone, a year and its amount are ambiguous
            found = typed[0]
        grids[table_name(assumption)] = replace(found, name=assumption.name)
    return replace(inputs, grids=grids)


def _is_filled(inputs: NamedInputs, place: Field | Block) -> bool:
    grid = inputs.optional(place.name)
    headed = isinstance(place, Block) and place.named_headings
    return has_figures(grid) if headed else not grid.blank


def without_copies(inputs: NamedInputs, template: Template) -> NamedInputs:
    """A file may hold a copy's formula without its value."""
    if not template.stand_ins:
        return inputs
    rows = _emptied(inputs, template) if is_version_3(inputs) else _followed(inputs, template)
    grid = replace(inputs[ASSUMPTIONS], rows=tuple(rows))
    return replace(inputs, grids={**inputs.grids, ASSUMPTIONS: grid})


def _emptied(inputs: NamedInputs, template: Template) -> list[tuple[object, ...]]:
    grid = inputs[ASSUMPTIONS]
    copied = {each.key: places for each, places in template.stand_ins.items()}
    copied[key(COPIED_DATE)] = []
    rows, inside = list(grid.rows), False
    for index, row in enumerate(grid.rows):
        if row[0] is not None:
            inside = (name := key(row[0])) in copied
            places = copied.pop(name, [])
            if len(places) == 1 and isinstance(places[0], Field) and name not in inputs.overrides:
                _require_same(row[0], inputs[places[0].name].single(), grid.cell(index, 1))
        if inside:
            rows[index] = (None,) * grid.width
    for places in copied.values():
        for lost in (each for each in places if _is_filled(inputs, each)):
            inputs[lost.name].warn(
                f'The hidden row that repeats "{lost.name.replace("_", " ")}" on the Assumptions '
                "sheet is gone, so the answers on Plan miss it. Upgrade makes a sound copy."
            )
    return rows


def _followed(inputs: NamedInputs, template: Template) -> list[tuple[object, ...]]:
    linked = {key(each.name): each for each in template.fields if each.name in _IN_VERSION_2}
    grid = inputs[ASSUMPTIONS]
    rows = list(grid.rows)
    for index, row in enumerate(grid.rows if grid.width > 1 else ()):
        if (name := key(row[0])) not in linked:
            continue
        if name not in inputs.overrides:
            entered = inputs[linked[name].name].single()
            _require_same(row[0], entered, grid.cell(index, 1))
        rows[index] = (row[0], None if name in inputs.overrides else entered.value, *row[2:])
        del linked[name]
    for name, each in linked.items():
        if name not in inputs.overrides and not inputs[each.name].blank:
            grid.refuse(f'the row for "{each.label}" is gone, so the live figures miss it.')
    return rows


def _require_same(name: object, entered: Cell, repeated: Cell) -> None:
    same = repeated.text == entered.text or as_float(repeated.value) == as_float(entered.value)
    if not same and repeated.value != REPEATS:
        raise InputError(
            f"{name} is {describe(entered.value)} in {entered.place}, but "
            f"{describe(repeated.value)} in {repeated.place}, which should only repeat it. Set "
            "it in the first of these, and make the two agree."
        )
