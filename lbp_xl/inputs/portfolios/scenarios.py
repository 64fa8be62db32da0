"""Cells to the user's scenarios: a list with a row for each scenario and year, or two matrices."""

import math
from dataclasses import replace

import numpy as np

from lbp_xl.cells.assumptions import Assumption, Assumptions, table
from lbp_xl.cells.grid import Cell, Grid, describe
from lbp_xl.cells.kinds import Cells, Number
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.scenario_set import ScenarioSet
from lbp_xl.errors import InputError
from lbp_xl.inputs.portfolios import scenario_layout
from lbp_xl.inputs.portfolios.returns import nominal_growth
from lbp_xl.inputs.portfolios.scenario_layout import LIST, MATRIX, Block
from lbp_xl.limits import MAX_PATHS, MAX_YEARS

SCENARIOS = Assumption(
    "Scenarios", Cells(LIST), None, f"Equally likely futures from your own generator: {LIST}."
)
SCENARIO_RETURNS = Assumption(
    "Scenario returns", Cells(MATRIX), None, f"In place of Scenarios: returns, {MATRIX}."
)
SCENARIO_INFLATION = Assumption(
    "Scenario inflation", Cells(MATRIX), None, "Inflation to go with them, in the same shape."
)
FOR_SCENARIOS = (SCENARIOS, SCENARIO_RETURNS, SCENARIO_INFLATION)

YEARLY_RATE = Number("a year's rate, above -100% and up to 500%", -0.999999, 5, "0.00%")
_ANY_RATE = replace(YEARLY_RATE, lowest=-100, highest=500)
# A median above this is not of rates as decimals, but of growth factors or percentages.
_HIGHEST_MEDIAN = 0.5
_PERCENT_FROM = 0.3  # under a heading with %: the median size of a year's rate


def read_scenarios(
    given: Assumptions, years: int, first_year: int | None, steady: float | None = None
) -> ScenarioSet:
    """They must run at least `years`. Real returns take their own inflation, else `steady`."""
    listed, returns, inflation = (table(given, each) for each in FOR_SCENARIOS)
    source = listed or returns
    if source is None or (listed and (returns or inflation)):
        raise InputError(
            f'{given.place}: expected either "{SCENARIOS.name}", or "{SCENARIO_RETURNS.name}" '
            f'with or without "{SCENARIO_INFLATION.name}".'
        )
    if listed:
        blocks = scenario_layout.listed(listed, first_year)
    else:
        blocks = [scenario_layout.matrix(grid, first_year) for grid in (returns, inflation) if grid]
        if inflation:
            _require_same_order(inflation, blocks[1].labels, blocks[0].labels)
    rates = list(map(_yearly_rates, blocks))
    count, span = rates[0].shape
    if inflation and rates[1].shape != (count, span):
        inflation.refuse(
            f"found {len(rates[1]):,} scenarios of {rates[1].shape[1]} years; expected {count:,} "
            f"of {span}, as the returns have."
        )
    if span < years:
        source.refuse(f"found {count:,} scenarios of {span} years; the cash flows need {years}.")
    source.require_at_most(MAX_PATHS, count, "scenarios")
    source.note(f"{count:,} scenarios of {span} years, with{'' if rates[1:] else ' no'} inflation.")
    real, mean = blocks[0].heading.money is Fact.REAL, float(rates[0].mean())
    if (
        blocks[0].periods_a_year == 1
        and not real
        and 0 < mean < (0.025 if span >= 4 * years else 0.012)
    ):
        source.warn(
            f"These are read as {span} years, with a mean return of {mean:.2%} a year. If they are "
            "months or quarters, say so in their headings."
        )
    if real:
        if not rates[1:]:
            heading = Cell(blocks[0].heading.text, source.place, source)
            rates.append(np.full_like(rates[0], nominal_growth(heading, steady) - 1))
        source.note("Real returns, made nominal with the inflation of each scenario.")
        rates[0] = (1 + rates[0]) * (1 + rates[1]) - 1
    return ScenarioSet(*rates)


def _require_same_order(inflation: Grid, own: list[object], of_returns: list[object]) -> None:
    """Rows are paired by position."""
    if own != of_returns and set(own) == set(of_returns):
        found, wanted = next((a, b) for a, b in zip(own, of_returns, strict=True) if a != b)
        inflation.refuse(
            f"found scenario {describe(found)} where the returns have {describe(wanted)}; "
            "expected the scenarios in the same order."
        )


def _yearly_rates(block: Block) -> Floats:
    """A row for each scenario. Shorter periods are compounded into years."""
    grid, said, a_year = block.grid, block.heading, block.periods_a_year
    rates = _numbers(block)
    if Fact.PERCENT in said and np.median(np.abs(rates)) > _PERCENT_FROM / math.sqrt(a_year):
        grid.note("In percent, as the heading says.")
        rates = rates / 100
    if said.says(Fact.EXCESS, Fact.ACCUMULATED) or (a_year > 1 and Fact.ANNUALISED in said):
        grid.refuse("expected each period's own rate: not excess, cumulative or annualised.")
    if said.says(Fact.LOGARITHM, Fact.CONTINUOUS):
        grid.note("Logarithms of growth, as the heading says.")
        rates = np.expm1(np.clip(rates, -20, 20))
    for place in np.argwhere(~((rates >= YEARLY_RATE.lowest) & (rates <= YEARLY_RATE.highest)))[:1]:
        YEARLY_RATE.read(cell := block.cell(*place))
        cell.refuse(YEARLY_RATE.expected)
    if np.median(rates) > _HIGHEST_MEDIAN:
        grid.refuse(
            f"half of the rates are {np.median(rates):.0%} or more. Enter 7% as 0.07, not as a "
            "growth factor, an index or a percentage."
        )
    years, left = divmod(rates.shape[1], a_year)
    grid.require_at_most(MAX_YEARS, years, "years")
    if a_year == 1:
        return rates
    grid.note(
        f"{a_year} periods make each year" + (f"; the last {left} are left out." if left else ".")
    )
    growth = np.ones((len(rates), years))
    for period in range(a_year):
        growth *= 1 + rates[:, period : years * a_year : a_year]
    return growth - 1


def _numbers(block: Block) -> Floats:
    """Cell by cell only for what is not a plain number: there may be a million."""
    rows, columns = np.broadcast_arrays(block.rows, block.columns)
    cells = block.grid.rows
    values = [
        cells[r][c] for r, c in zip(rows.ravel().tolist(), columns.ravel().tolist(), strict=True)
    ]
    for index, value in enumerate(values):
        if not (type(value) is float or (type(value) is int and abs(value) < 10**6)):
            cell = block.grid.cell(int(rows.flat[index]), int(columns.flat[index]))
            values[index] = _ANY_RATE.read(cell)
    return np.array(values, np.float64).reshape(rows.shape)
