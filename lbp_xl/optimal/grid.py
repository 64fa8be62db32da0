"""The wealth grid: its spacing, each year's range, and where the year's flows lead.

Row k holds the wealth invested before year k's flows, counted from 0. Its state 0 is an empty fund,
and states from 1 are nodes even in log wealth. A position is a state and a fraction of the way to
the next. Money is counted in largest payments, so the currency unit cannot matter.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lbp_xl.compiled.numerics import Floats, Integers, inlined, kernel
from lbp_xl.economy.factors import Lognormal
from lbp_xl.optimal.growth import RISKLESS
from lbp_xl.solvency.fund import ROUNDING

UNAFFORDABLE = -1.0  # in place of a position
# Powers of two, so that most tables of portfolios share one grid and can be compared exactly.
_COARSEST, _FINE = 2.0**-7, 2.0**-9
_FEW_NODES = 100_000  # in all rows together: a short plan can afford to go finer than _FINE
_NODES_A_DEVIATION = 3
_MOST_NODES = 8192
_SAFE_DEVIATIONS, _LUCKY_DEVIATIONS = 6.0, 3.0
_DEEPEST = 6.0  # in logs, how far a row goes under what all later payments cost with luck


class Ranges(NamedTuple):
    """By row, the logs of the least and the most wealth that need telling apart."""

    low: Floats
    high: Floats

    def spacing(self, portfolios: Sequence[Lognormal], density: int) -> float:
        least = min(each.volatility for each in portfolios)
        finest = min(_FINE, 2 * math.fsum(self.high - self.low) / _FEW_NODES)
        spacing = _COARSEST
        while spacing > max(least / _NODES_A_DEVIATION, finest):
            spacing /= 2
        while (self.high - self.low).max() > spacing * _MOST_NODES:
            spacing *= 2
        return spacing / density


def ranges(
    payments: Floats, contributions: Floats, first_step: float, portfolios: Sequence[Lognormal]
) -> Ranges:
    """From wealth too small to matter, up to wealth at which some portfolio is all but safe."""
    volatility = np.array([p.volatility * (p.volatility >= RISKLESS) for p in portfolios], float)
    median = np.array([p.drift for p in portfolios]) - volatility**2 / 2
    # What contributions meet needs no wealth, so a payment that they match must not set the scale.
    net = np.maximum(payments - contributions, payments / 1000)
    # At some multiple, a contribution leaves just a sliver of its year's payment to be met.
    least = net / np.where(contributions > 0, 256, 4)
    return Ranges(*_ranges(payments, net, least, first_step, median, volatility))


@kernel
def _ranges(
    payments: Floats,
    net: Floats,
    least: Floats,
    first_step: float,
    median: Floats,
    volatility: Floats,
) -> tuple[Floats, Floats]:
    years = len(payments)
    low, high = np.zeros(years + 1), np.zeros(years + 1)
    # What 1 due after each wait costs today with very bad returns, and with good ones.
    dear, cheap = np.empty((len(median), years)), np.empty(years)
    safe_after = 0.0
    for row in range(years - 1, -1, -1):
        for wait in range(years if row in (0, years - 1) else 0):
            time = wait + (1.0 if row else first_step)
            cheap[wait] = math.inf
            for p in range(len(median)):
                trend, deviation = median[p] * time, volatility[p] * math.sqrt(time)
                dear[p, wait] = math.exp(_SAFE_DEVIATIONS * deviation - trend)
                cheap[wait] = min(cheap[wait], math.exp(-_LUCKY_DEVIATIONS * deviation - trend))
        safe, smallest, total = math.inf, math.inf, 0.0
        for p in range(len(median)):
            cost = 0.0
            for year in range(row, years):
                cost += payments[year] * dear[p, year - row]
            safe = min(safe, cost)
        for year in range(row, years):
            total += net[year] * cheap[year - row]
            cost = least[year] * cheap[year - row]
            smallest = min(smallest, cost) if cost else smallest
        if total:
            low[row] = max(math.log(smallest), math.log(total) - _DEEPEST)
            high[row] = math.log(max(safe, payments[row] + safe_after))
        safe_after = safe
    return low, high


class Grid(NamedTuple):
    """The grid for one level of funding."""

    assets: float
    contributions: Floats
    payments: Floats
    spacing: float
    origin: Floats  # by row, the log of the first node
    states: Integers  # by row
    afford: Floats  # by year, the position from which its payment can be made
    # By year and state, the position in the next row of a fund that has that much when the
    # flows fall due: [0] if it does not pay, and [1] if it does.
    moves: Floats
    riskless_moves: Floats  # the same for a fund that had so much a step ago, and took no risk


def certain_wealth(payments: Floats, contributions: Floats, first: float, later: float) -> Floats:
    """By row, the least wealth sure to meet every payment, if 1 surely grows to these amounts."""
    needed = np.zeros(len(payments) + 1)
    for row in reversed(range(len(payments))):
        short = float(needed[row + 1] + payments[row] - contributions[row])
        growth = later if row else first
        needed[row] = 0.0 if short <= 0 else short / growth if growth else math.inf
    return needed


def lay_grid(
    assets: float,
    contributions: Floats,
    payments: Floats,
    span: Ranges,
    spacing: float,
    certain: tuple[float, float],
    safe: Floats,
    like: "Grid | None" = None,
) -> Grid:
    """Today's assets fall on a node. In later rows the value jumps at the `safe` wealth, which is
    put midway between two nodes so that neither stands for both sides.

    Last years that it shares with the grid `like`, of the same portfolios, are copied from there.
    """
    anchors = np.array([math.log(w) + spacing / 2 if 0 < w < math.inf else 0.0 for w in safe])
    if assets:
        anchors[0] = math.log(assets)
    origin = anchors + spacing * np.floor((span.low - anchors) / spacing)
    states = np.ceil((span.high - origin) / spacing).astype(np.int64) + 5
    shape = len(payments), 2, int(states.max())
    moves = np.empty(shape), np.empty(shape if any(certain) else (0, 0, 0))
    afford = np.empty(len(payments))
    grid = Grid(assets, contributions, payments, spacing, origin, states, afford, *moves)
    first = shared_from(grid, like) if like else len(payments)
    _fill_moves(grid, *certain, safe, first)
    if like:
        afford[first:] = like.afford[first:]
        copy_years(like.moves, grid.moves, first)
        copy_years(like.riskless_moves, grid.riskless_moves, first)
    return grid


def shared_from(grid: Grid, other: Grid) -> int:
    """The year from which two grids are alike. Funding ends with the last contribution."""
    years = len(grid.payments)
    if (grid.spacing, years) != (other.spacing, len(other.payments)):
        return years
    rows = (grid.origin != other.origin) | (grid.states != other.states)
    flows = (grid.contributions != other.contributions) | (grid.payments != other.payments)
    return int(np.flatnonzero(rows[:-1] | rows[1:] | flows).max(initial=0)) + 1


def copy_years(source: NDArray[Any], target: NDArray[Any], first: int) -> None:
    """The states are last. The arrays' widths may differ, beyond the states of those years."""
    width = min(source.shape[-1], target.shape[-1])
    target[first:, ..., :width] = source[first:, ..., :width]


@inlined
def position(grid: Grid, row: int, wealth: float) -> float:
    """Wealth above the grid is as safe as its top. Under the first node, scale is linear."""
    if wealth <= 0:
        return 0.0
    above = math.log(wealth) - grid.origin[row]
    if above < 0:
        return math.exp(above)
    return float(min(1 + above / grid.spacing, grid.states[row] - 1))


@inlined
def _move(grid: Grid, year: int, wealth: float, moves: Floats, state: int) -> None:
    held, payment = wealth + grid.contributions[year], grid.payments[year]
    moves[year, 0, state] = position(grid, year + 1, held)
    able = held >= payment * (1 - ROUNDING)
    moves[year, 1, state] = position(grid, year + 1, held - payment) if able else UNAFFORDABLE


@kernel
def _fill_moves(grid: Grid, first: float, later: float, safe: Floats, years: int) -> None:
    for year in range(years):
        grid.afford[year] = position(grid, year, grid.payments[year] - grid.contributions[year])
        certain = later if year else first
        jump = position(grid, year + 1, safe[year + 1]) if safe[year + 1] < math.inf else 0.0
        for state in range(grid.states[year]):
            wealth = math.exp(grid.origin[year] + (state - 1) * grid.spacing) if state else 0.0
            _move(grid, year, wealth, grid.moves, state)
            if certain:
                _move(grid, year, wealth * certain, grid.riskless_moves, state)
                # No chance is taken, so none may carry a fund across the jump.
                for paid in range(2):
                    reached = grid.riskless_moves[year, paid, state]
                    if jump > 1 and abs(reached - jump) < 0.5:
                        grid.riskless_moves[year, paid, state] = math.floor(reached + 0.5)
