"""Cells to the hedged strategy, and to the questions that are asked of it."""

from itertools import pairwise

import numpy as np

from lbp_xl.cells import kinds
from lbp_xl.cells.assumptions import Assumption, Assumptions, table
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.headings import filled_columns, filled_rows, is_figure
from lbp_xl.cells.kinds import Number
from lbp_xl.cells.meaning import Meaning, meaning
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.compiled.numerics import Integers
from lbp_xl.errors import at
from lbp_xl.inputs.by_year import read_by_year
from lbp_xl.inputs.markets import assumptions as names
from lbp_xl.inputs.portfolios.returns import in_unit
from lbp_xl.limits import MAX_CELLS, MAX_PATHS
from lbp_xl.optimal.dynamic import Dynamic
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.market.hedge import LEAST_HEADROOM, Mandate
from lbp_xl.solvency.market.hedged import Hedged, Portfolio, Step
from lbp_xl.solvency.plan import Plan

_MOST_STEPS, _MOST_SETTINGS, _SCENARIO_COLUMNS = 50, 25, 20
_FUNDED = Number("a funded ratio above 0 and up to 5", 1e-9, 5, "0.0%")


def describes_hedged(given: Assumptions) -> bool:
    singles = names.GROWTH_FRACTION, names.HEDGE_RATIO, names.INFLATION_HEDGE_RATIO
    return any(map(given.given, singles)) or table(given.used_if(False), names.STEPS) is not None


def read_hedged(
    given: Assumptions,
    plan: Plan,
    first_year: int | None = None,
    with_growth: bool = True,
    portfolio: Portfolio | None = None,
) -> Hedged:
    """Without `with_growth`, only the hedge matters. A `portfolio` holds all the assets."""

    def by_year(assumption: Assumption) -> tuple[float, ...]:
        given.required(assumption, "the strategy is hedged")
        return read_by_year(given, assumption, first_year)

    growth = by_year(names.GROWTH_FRACTION) if with_growth and not portfolio else (1.0,)
    rates = (
        (0.0,) if portfolio and not given.given(names.HEDGE_RATIO) else by_year(names.HEDGE_RATIO)
    )
    later = tuple(
        (round(_in(growth, year) - growth[0], 12), round(_in(rates, year) - rates[0], 12))
        for year in range(1, max(len(growth), len(rates)))
    )
    inflation = given[names.INFLATION_HEDGE_RATIO] if plan.indexed else None
    grid = table(given, names.STEPS)
    steps = _steps(grid) if grid else ()
    buffer = given.used_if(with_growth and (any(rates) or steps))[names.BUFFER]
    with at(given.place):
        strategy = Hedged(growth[0], rates[0], inflation, steps, later, buffer, portfolio)
    riskier = (b[0] > a[0] or b[1] < a[1] for a, b in pairwise(strategy.holdings))
    if grid and any(riskier):
        grid.warn(
            "A step raises the growth fraction or lowers the hedge ratio. Check that these are "
            f"{names.STEPS_SHAPE}, in that order."
        )
    return strategy


def _in(figures: tuple[float, ...], year: int) -> float:
    return figures[min(year, len(figures) - 1)]


def read_dynamic(given: Assumptions) -> Dynamic:
    return Dynamic(given[names.MOST_GROWTH], given[names.BUFFER])


def question_collateral(given: Assumptions, held: Mandate) -> None:
    if held.keeps_buffer:
        return
    said = f"The collateral would be used up if yields rose by {held.headroom:.2%}"
    if not held.strategy.collateral(0, held.growth_fraction, 0.0):
        said = "Nothing is held that could be posted as collateral"
    if held.strategy.buffer:
        given.note(f"{said}, so the hedge is cut from the first day.", names.BUFFER)
        return
    marking = (
        ' Mark the classes that can be posted under "Collateral".'
        if held.strategy.portfolio
        else ""
    )
    given.warn(
        f"{said}. The UK regulator's guidance expects headroom of {LEAST_HEADROOM:.1%} or more. "
        f'These figures never cut the hedge: set a "Collateral buffer".{marking}',
        names.HEDGE_RATIO,
    )


def _steps(grid: Grid) -> tuple[Step, ...]:
    filled = filled_rows(grid, 2 * _MOST_STEPS)
    top = next((row for row in filled if any(map(is_figure, grid.rows[row]))), grid.height)
    rows = [row for row in filled if row >= top]
    grid.require_at_most(_MOST_STEPS, len(rows), "steps")
    # A title has one cell.
    headings = [row for row in filled if row < top and len(filled_columns(grid, [row])) > 1]
    said = {
        column: meaning(" ".join(str(grid.rows[row][column] or "") for row in headings))
        for column in filled_columns(grid, rows)
    }
    places = {column: _place(heading) for column, heading in said.items()}
    columns = [
        column
        for column, place in places.items()
        if place is not None or any(is_figure(grid.rows[row][column]) for row in rows)
    ]
    if len(columns) not in (3, 4):
        grid.refuse_shape(names.STEPS_SHAPE)
    # Headings that all say what they are may come in any order. Others must not contradict it.
    if {places[column] for column in columns} == set(range(len(columns))):
        columns.sort(key=lambda column: places[column] or 0)
    for own, column in enumerate(columns):
        if places[column] not in (None, own):
            grid.cell(headings[0], column).refuse(f"the columns in this order: {names.STEPS_SHAPE}")
        if places[column] is None and said[column].says(Fact.YEARS, Fact.WHEN, Fact.TIME):
            grid.cell(headings[0], column).refuse(
                f"{names.STEPS_SHAPE}. For a change by year, use a Glide path, or give "
                "Growth fraction as rows of a year and a share"
            )
    figures: list[dict[int, float]] = []
    for column, kind in zip(
        columns, (_FUNDED, kinds.FRACTION, names.HEDGE, names.HEDGE), strict=False
    ):
        # Only the hedge of inflation may be blank.
        own_rows = [row for row in rows if len(figures) < 3 or grid.rows[row][column] is not None]
        over = (grid.cell(row, column) for row in headings)
        unit = next((cell for cell in over if Fact.PERCENT in meaning(cell.value)), None)
        read = in_unit([grid.cell(row, column) for row in own_rows], kind, unit)
        figures.append(dict(zip(own_rows, read, strict=True)))
    steps = [Step(*(each[row] for each in figures if row in each)) for row in rows]
    for row, (before, step) in zip(rows[1:], pairwise(steps), strict=True):
        if step.funded_ratio <= before.funded_ratio:
            grid.cell(row, columns[0]).refuse(
                f"a funded ratio above the row before's {before.funded_ratio:.4g}"
            )
    first = steps[0]
    grid.note(
        f"From an RFFR of {first.funded_ratio:.4g}, {first.growth_fraction:.0%} in growth and "
        f"{first.hedge_ratio:.0%} hedged" + (f"; then {len(steps) - 1} more." if steps[1:] else ".")
    )
    return tuple(steps)


def _place(heading: Meaning) -> int | None:
    if Fact.HEDGE in heading:
        return 3 if Fact.INFLATION in heading and Fact.RATE not in heading else 2
    return 1 if Fact.GROWTH_ASSETS in heading else 0 if Fact.FUNDED in heading else None


def read_settings(grid: Grid, kind: Number, default: tuple[float, ...]) -> tuple[float, ...]:
    """One side of a grid of strategies. A single 0 is a setting, not an omission."""
    if grid.blank:
        return default
    return tuple(dict.fromkeys(map(kind.read, grid.line("one row or column", _MOST_SETTINGS))))


def read_scenario_numbers(grid: Grid, model: Model) -> Integers:
    """Counted from 0. One number n means the first n, and two mean the first and the last."""
    cells = grid.line("how many scenarios, or the first and the last", 2)
    kind = kinds.whole(1, model.strategy.own_paths or MAX_PATHS)
    first, last = [1, *(int(kind.read(cell)) for cell in cells)][-2:]
    if last < first:
        cells[-1].refuse(f"a scenario no earlier than the first, {first}")
    most = MAX_CELLS // _SCENARIO_COLUMNS // model.plan.years
    grid.require_at_most(most, last - first + 1, f"scenarios of {model.plan.years} years at a time")
    return np.arange(first - 1, last)
