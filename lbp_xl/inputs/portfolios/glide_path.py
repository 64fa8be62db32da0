"""Cells to returns that change by year."""

from collections.abc import Callable
from dataclasses import replace

from lbp_xl.cells.assumptions import Assumption, Assumptions, choice
from lbp_xl.cells.grid import Cell, Grid
from lbp_xl.cells.headings import filled_columns, filled_rows, is_total, is_words, rough_number
from lbp_xl.cells.kinds import Cells, as_decimal, key
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.shapes import turned_from
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.cells.years import read_years, year_in
from lbp_xl.economy.asset_classes import AssetClasses, Portfolio
from lbp_xl.economy.glide_path import ReturnsByYear
from lbp_xl.inputs.portfolios.asset_classes import (
    class_order,
    weighted,
)
from lbp_xl.inputs.portfolios.returns import (
    check_arithmetic_heading,
    check_volatility_heading,
    read_moments,
)
from lbp_xl.inputs.schedules import alignment
from lbp_xl.inputs.schedules.year_columns import names_other_time
from lbp_xl.limits import MAX_YEARS

_SHAPE = "rows of a year and a weight for each asset class"
GLIDE_HELP = (
    "Rows of a year and a weight for each asset class, from year 1. The last row holds from then "
    "on. Headings, if any, name the classes."
)
GLIDE_PATH = Assumption("Glide path", Cells(_SHAPE), None, GLIDE_HELP)
GLIDE_STEPS = choice(
    "Glide steps",
    ("straight line", "held"),
    "straight line",
    "Between the years of a glide path, do the weights move evenly, or hold until the next row?",
)


def read_glide_path(
    grid: Grid, classes: AssetClasses, given: Assumptions, first_year: int | None
) -> ReturnsByYear:
    grid = _years_down(grid, classes)
    rows = filled_rows(grid, MAX_YEARS + 2)
    headed = bool(rows) and not year_in(grid.cell(rows[0], 0))
    headed = headed and any(map(is_words, grid.rows[rows[0]]))
    body = rows[headed:]
    columns = [column for column in filled_columns(grid, body) if column]
    if not columns:
        grid.refuse_shape(_SHAPE)
    if len(body) > MAX_YEARS:
        grid.refuse(f"found more than the limit of {MAX_YEARS} years.")
    order, percent = None, False
    if headed:
        _require_years(grid.cell(rows[0], 0))
        names = {c: grid.cell(rows[0], c) for c in columns}
        percent = any(Fact.PERCENT in meaning(cell.value) for cell in names.values())
        named = {c: _without_unit(cell, classes) for c, cell in names.items()}
        columns = [c for c, cell in named.items() if cell is not None]
        order = class_order([cell for cell in named.values() if cell is not None], classes)
    if order is None:
        columns = list(range(1, columns[-1] + 1))

    years: list[int] = []
    for year in read_years([grid.cell(row, 0) for row in body]):
        number = alignment.plan_year(year, first_year)
        if not years and number != 1:
            year.cell.refuse(f"the first year, {first_year if year.calendar else 1}")
        if number > MAX_YEARS:
            year.cell.refuse(f"a year within the limit of {MAX_YEARS} from the first")
        years.append(number)
    weights = [[grid.cell(row, column) for column in columns] for row in body]
    if percent and any(rough_number(cell.value) > 1 for cells in weights for cell in cells):
        weights = [list(map(as_decimal, cells)) for cells in weights]
    portfolios = [
        weighted(classes, cells, order, grid.cell(row, 0).place)
        for row, cells in zip(body, weights, strict=True)
    ]
    between = given.used_if(years[-1] > len(years))[GLIDE_STEPS]
    return ReturnsByYear.glide(classes, years, portfolios, between == "straight line")


def _years_down(grid: Grid, classes: AssetClasses) -> Grid:
    """The years may run across, over a row for each class."""
    top, *body = filled_rows(grid, len(classes.names) + 3) or [0]
    if body and grid.width > 1 and year_in(grid.cell(top, 1)):
        names = (_without_unit(grid.cell(row, 0), classes) for row in body)
        if all(name is None or key(name.value) in map(key, classes.names) for name in names):
            return turned_from(grid.trimmed(), top)
    return grid


def _require_years(heading: Cell) -> None:
    """Funded ratios, ages and years to go all look like years counted from 1."""
    said = meaning(heading.value)
    other = said.says(Fact.FUNDED, Fact.COUNTING_DOWN) or names_other_time(said.text)
    if other:
        heading.refuse("the years of the plan, from its first")


def _without_unit(heading: Cell, classes: AssetClasses) -> Cell | None:
    """A class's name, less any %. None for a column of totals."""
    if key(heading.value) in map(key, classes.names) or not isinstance(heading.value, str):
        return heading
    name = meaning(heading.value).without(Fact.PERCENT).text.strip(" (),")
    return None if is_total(name) else replace(heading, value=name or heading.value)


def read_returns_by_year(
    mean_return: Grid, volatility: Grid, years: int, inflation: float | None = None
) -> ReturnsByYear:
    """Each is one number, or one for each of at least `years` years. See `read_moments`."""
    mean_heading, mean_cells = _by_year(mean_return, check_arithmetic_heading)
    risk_heading, risk_cells = _by_year(volatility, check_volatility_heading)
    read = read_moments(mean_cells, risk_cells, (mean_heading, risk_heading), inflation)
    means, volatilities = (
        _for_years(mean_return, read[0], years),
        _for_years(volatility, read[1], years),
    )
    count = max(len(means), len(volatilities))
    means, volatilities = (each * (count // len(each)) for each in (means, volatilities))
    return ReturnsByYear(tuple(map(Portfolio, means, volatilities)))


def _by_year(grid: Grid, check_heading: Callable[[Cell], None]) -> tuple[Cell | None, list[Cell]]:
    if grid.height * grid.width <= 1 or grid.blank:
        return None, [grid.trimmed().single()]
    cells = grid.line("one number, or one row or column with a number for each year")
    heading = cells.pop(0) if len(cells) > 1 and is_words(cells[0].value) else None
    if heading:
        check_heading(heading)
    grid.require_at_most(MAX_YEARS, len(cells), "years")
    return heading, cells


def _for_years(grid: Grid, values: list[float], years: int) -> list[float]:
    # One number with blanks after it may be a list cut short.
    if len(values) < years and not (len(values) == 1 and grid.trimmed() is grid):
        grid.refuse(
            f"found numbers up to year {len(values)}; expected one cell, or one for each of "
            f"{years} years."
        )
    return values[: max(years, 1)]
