"""Cells to an allocation: a weight for each asset class, and what else is known of it."""

from dataclasses import dataclass, replace

import numpy as np

from lbp_xl.cells.assumptions import Assumption, Assumptions, table
from lbp_xl.cells.grid import Cell, Grid
from lbp_xl.cells.headings import filled_columns, filled_rows, is_figure, is_total, is_words
from lbp_xl.cells.kinds import FRACTION, Cells, Choice, Number, key
from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.asset_classes import WEIGHT_ROUNDING, AssetClasses
from lbp_xl.errors import at
from lbp_xl.inputs.portfolios.asset_classes import ASSET_CLASSES, class_order, read_asset_classes
from lbp_xl.inputs.portfolios.glide_path import GLIDE_PATH, read_glide_path
from lbp_xl.inputs.portfolios.returns import in_unit
from lbp_xl.solvency.market.allocation import Allocation, Holding

ALLOCATION = Assumption(
    "Allocation",
    Cells("rows of an asset class and its weight"),
    None,
    "Rows of one of the Asset classes and its Weight. Columns may be added for Duration, Indexed, "
    "Collateral, Fee, and for a frontier Least and Most.",
)
_NUMBERS = {
    "Weight": FRACTION,
    "Duration": Number("a duration from 0 to 60 years", 0, 60, "0.0"),
    "Fee": Number("a yearly fee from 0 to 10%", 0, 0.1, "0.00%"),
    "Least": FRACTION,
    "Most": FRACTION,
}
HEADINGS = "Weight", "Duration", "Indexed", "Collateral", "Fee", "Least", "Most"
_OTHER_NAMES = {
    "Weight": ("weights", "allocation", "target", "target allocation", "target weight", "share"),
    "Indexed": ("index-linked", "inflation-linked"),
    "Fee": ("fees",),
    "Least": ("least weight", "min", "minimum", "minimum weight"),
    "Most": ("most weight", "max", "maximum", "maximum weight"),
}
_KNOWN = {key(each): name for name in HEADINGS for each in (name, *_OTHER_NAMES.get(name, ()))}
_WEIGHT_OF = "weight of "  # and a class's name: where a candidate puts its own among the values
Columns = dict[str, dict[int, float]]  # by heading, then by the place of the class


@dataclass(frozen=True, eq=False)
class Allocated:
    allocation: Allocation
    least: Floats  # the bounds on each weight, for a frontier
    most: Floats


def weight_key(name: str) -> str:
    return _WEIGHT_OF + key(name)


def describes_allocation(given: Assumptions) -> bool:
    weighed = any(name.startswith(_WEIGHT_OF) for name in given.values)
    return weighed or table(given.used_if(False), ALLOCATION) is not None


def read_classes(given: Assumptions) -> AssetClasses:
    return read_asset_classes(given.required(ASSET_CLASSES, "the assets are in classes"), given)


def read_allocation(given: Assumptions, first_year: int | None, weighed: bool = True) -> Allocated:
    """A glide path gives the weights, if there is one. Without `weighed`, none are needed."""
    classes, grid = read_classes(given), table(given, ALLOCATION)
    columns = _columns(grid, classes) if grid else {}

    def column(heading: str, blank: float = 0.0) -> list[float]:
        return [columns.get(heading, {}).get(index, blank) for index in range(len(classes.names))]

    weights, place = column("Weight"), grid.place if grid else given.place
    for index, name in enumerate(classes.names):
        if own := given.values.get(weight_key(name)):
            weights[index] = FRACTION.read(own.single())
    if path := table(given, GLIDE_PATH):
        by_year = tuple(
            p.weights for p in read_glide_path(path, classes, given, first_year).portfolios
        )
        gaps = np.abs(np.array(weights) - by_year[0])
        if any(weights) and gaps.max() > WEIGHT_ROUNDING:
            index = int(gaps.argmax())
            path.refuse(
                f"it starts with {by_year[0][index]:.1%} in {classes.names[index]}, but the "
                f"Allocation has {weights[index]:.1%}. Make them agree, or leave its weights blank."
            )
    else:
        with at(place):
            usual = [1 / len(weights)] * len(weights)
            by_year = (classes.portfolio(weights if weighed or any(weights) else usual).weights,)
    held = zip(*map(column, ("Duration", "Indexed", "Collateral", "Fee")), strict=True)
    holdings = tuple(
        Holding(d, bool(indexed), bool(posted), fee) for d, indexed, posted, fee in held
    )
    least, most = np.array(column("Least")), np.array(column("Most", 1.0))
    for name, holding, low, high in zip(classes.names, holdings, least, most, strict=True):
        if grid and low > high:
            grid.refuse(f"the least weight of {name}, {low:.1%}, is over its most, {high:.1%}.")
        if grid and holding.indexed and not holding.duration:
            grid.warn(f"{name} is Indexed but has no Duration, so it does not follow inflation.")
    return Allocated(Allocation(classes, by_year, holdings), least, most)


def _columns(grid: Grid, classes: AssetClasses) -> Columns:
    filled = filled_rows(grid, len(classes.names) + 20)
    left, *others = filled_columns(grid, filled)
    known = set(map(key, classes.names))
    top = next(
        (
            r
            for r in filled
            if any(map(is_figure, grid.rows[r])) or key(grid.rows[r][left]) in known
        ),
        grid.height,
    )
    rows = [row for row in filled if row >= top and not is_total(grid.rows[row][left])]
    others = [column for column in filled_columns(grid, rows) if column != left]
    above = [row for row in filled if row < top and any(grid.rows[row][c] for c in others)]
    if not others or not (above or len(others) == 1):
        grid.refuse_shape(f"rows of an asset class, under the headings {', '.join(HEADINGS)}")
    order, found = class_order([grid.cell(row, left) for row in rows], classes), Columns()
    for column in others:
        over = grid.cell(above[-1], column) if above else None
        heading = _KNOWN.get(key(over.text.split("(")[0].replace("%", ""))) if over else "Weight"
        cells = {
            i: c for i, r in zip(order, rows, strict=True) if not (c := grid.cell(r, column)).blank
        }
        if (
            heading is None
            and all(is_words(cell.value) for cell in cells.values())
            and not any(map(_is_answer, cells.values()))
        ):
            continue  # remarks
        if heading is None or heading in found:
            assert over
            over.refuse(f"one of the headings {', '.join(HEADINGS)}, each once")
        if heading in _NUMBERS:
            figures = in_unit(list(cells.values()), _NUMBERS[heading], over)
        else:
            figures = [float(_is_yes(cell)) for cell in cells.values()]
        found[heading] = dict(zip(cells, figures, strict=True))
    return found


def _is_answer(cell: Cell) -> bool:
    return key(cell.value) in ("yes", "no", "y", "n")


def _is_yes(cell: Cell) -> bool:
    if cell.value in (0, 1):  # TRUE and FALSE too
        return bool(cell.value)
    said = {"y": "yes", "n": "no"}.get(key(cell.value), cell.value)
    return Choice(("yes", "no")).read(replace(cell, value=said)) == "yes"
