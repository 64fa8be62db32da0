"""Amortisation bases, as a valuation report lists them, to the instalments that they ask for."""

import math
from dataclasses import replace

import numpy as np

from lbp_xl.cells import kinds
from lbp_xl.cells.choosing import named_columns
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.headings import Headed, filled_rows, is_figure, is_missing, is_total
from lbp_xl.cells.loan_columns import balances_and_periods
from lbp_xl.funding.policy import Scheme
from lbp_xl.funding.rates import valuation_curve

_MOST_BASES = 2000
_SIGNED = replace(kinds.AMOUNT, expected="a balance", lowest=-kinds.AMOUNT.highest)
_YEARS_LEFT = kinds.Number("the years left, from 0 to 100", 0, 100, "0")


def read_instalments(grid: Grid, scheme: Scheme) -> tuple[float, ...]:
    """By year. Each base is paid off over its own years, growing as the policy's instalments do."""
    bases, plan = _bases(grid), scheme.model.plan
    longest = max(math.ceil(years) for _, years in bases)
    pattern = np.array([(1 + scheme.policy.growth) ** year for year in range(longest)])
    prices, due = valuation_curve(scheme).discount(plan.timing.times(longest)), np.zeros(longest)
    for balance, years in bases:
        own = pattern * np.clip(years - np.arange(longest), 0, 1)
        due += balance / math.fsum(own * prices) * own
    return tuple(due.tolist())


def _bases(grid: Grid) -> list[tuple[float, float]]:
    filled = filled_rows(grid, _MOST_BASES + 20)
    top = next((row for row in filled if sum(map(is_figure, grid.rows[row])) > 1), None)
    if top is None:
        grid.refuse_shape("rows of a balance and the years left")
    rows = [
        row
        for row in filled
        if row >= top
        and any(map(is_figure, grid.rows[row]))
        and not any(map(is_total, grid.rows[row]))
    ]
    grid.require_at_most(_MOST_BASES, len(rows), "bases")
    headed = Headed.above(grid, top)
    figures = [c for c in range(grid.width) if any(is_figure(grid.rows[row][c]) for row in rows)]
    balances, periods = _columns(headed, figures)
    bases: list[tuple[float, float]] = []
    undated: list[tuple[float, float]] = []
    for row in rows:
        balance, period = _SIGNED.read(grid.cell(row, balances)), grid.cell(row, periods)
        years = 0.0 if period.blank or is_missing(period.value) else _YEARS_LEFT.read(period)
        (bases if years else undated).append((balance, years))
    if not bases:
        grid.refuse(f"found no years left in {headed.name(periods)}.")
    grid.note(
        f"{len(bases)} bases, of {math.fsum(b for b, _ in bases):,.10g} in all: balances from "
        f"{headed.name(balances)}, and years from {headed.name(periods)}. What they leave of the "
        "deficit is a new layer."
    )
    if any(balance for balance, _ in undated):
        grid.warn(
            f"{len(undated)} of the bases, of {math.fsum(b for b, _ in undated):,.10g} in all, "
            "have no years left. They are paid off with the new layer."
        )
    return bases


def _columns(headed: Headed, figures: list[int]) -> tuple[int, int]:
    grid = headed.grid
    if len(named := named_columns(grid)) == 2:
        return headed.find(named[0], figures), headed.find(named[1], figures)
    if len(figures) == 2 and not any(map(headed.text, figures)):
        return figures[0], figures[1]

    balances, periods = balances_and_periods(headed, figures)
    if len(balances) != 1 or len(periods) != 1 or named:
        grid.refuse(
            f"found figures in {headed.names(figures)}. Name the balance and then the years left "
            f"{headed.remedy(figures, *figures[:2])}."
        )
    return balances[0], periods[0]
