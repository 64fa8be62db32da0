"""A step's investment return, on a grid even in log wealth.

The expectation over a lognormal return is a convolution with a normal density. Done directly, its
cost grows as the square of the nodes. Here the values are smoothed in stages that all portfolios
share, each twice as wide as the last. A smooth function can be sampled sparsely, so a portfolio
adds the rest of its variance to the widest stage that fits, with about 30 terms on any grid.
Every weight is positive and every sum is taken in a fixed order.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.numerics import Floats, Integers, inlined, kernel
from lbp_xl.economy.factors import Lognormal

RISKLESS = 1e-6  # a volatility under this is rounding left by an optimiser
_DEVIATIONS = 6.0  # how far a density is followed: a tail of one in a billion
# Deviations, in strides, of a stage and at least of what is added to it. Sampling at that stride
# then errs by exp(-2 pi^2 / (1 / 1.2^2 + 1 / 1.5^2)), which is 3e-8.
_STAGE, _ADDED = 1.2, 1.5
# Variances that the grid itself adds, in squared cells, and that a step therefore leaves out:
# wealth is spread across a cell, and the flows before sent it to a cell's ends and then to nodes.
_ACROSS_A_CELL, _FROM_FLOWS = 1 / 12, 1 / 3


class Growth(NamedTuple):
    """A row for each filter: first those that make the stages, then the risky portfolios."""

    weights: Floats
    terms: Integers
    source: Integers  # the stage that it reads, at a stride of 2 to that power
    offset: Integers  # of its first term, in cells
    portfolio: Integers  # the risky portfolios' numbers, least volatile first
    reach: Integers  # by stage, the cells at each end that it cannot fill
    margin: int  # cells added at each end of the grid
    riskless: int  # the best riskless portfolio; -1 if there is none
    certain: float  # what 1 grows to in it; 0 if there is none


def by_risk(portfolios: Sequence[Lognormal]) -> list[int]:
    """Their numbers, most conservative first: least volatility, then highest drift."""

    def risk(number: int) -> tuple[float, float]:
        each = portfolios[number]
        return each.volatility * (each.volatility >= RISKLESS), -each.drift

    return sorted(range(len(portfolios)), key=risk)


def growth(portfolios: Sequence[Lognormal], years: float, spacing: float, first: bool) -> Growth:
    """Over a step of `years`, from nodes `spacing` apart to the cells between them."""
    order = by_risk(portfolios)
    risky = [number for number in order if years and portfolios[number].volatility >= RISKLESS]
    blur = _ACROSS_A_CELL + (0.0 if first else _FROM_FLOWS)
    filters = []
    for each in (portfolios[number] for number in risky):
        mean = (each.drift - each.volatility**2 / 2) * years / spacing - 0.5
        variance = each.volatility**2 * years / spacing**2 - blur
        stage = 0
        while variance >= (_STAGE**2 + _ADDED**2) * 4 ** (stage + 1):
            stage += 1
        filters.append(_filter(stage, mean, variance - _variance(stage)))
    stages = [
        _filter(stage, 0.0, _variance(stage + 1) - _variance(stage))
        for stage in range(max((each.source for each in filters), default=0))
    ]
    reach = np.cumsum([0, *(each.span for each in stages)])
    margin = 1 + max((int(reach[each.source]) + each.span for each in filters), default=0)

    rows = stages + filters
    terms = np.array([len(each.weights) for each in rows], np.int64)
    weights = np.zeros((len(rows), terms.max(initial=0)))
    for index, row in enumerate(rows):
        weights[index, : len(row.weights)] = row.weights
    riskless = -1 if order[0] in risky else order[0]
    return Growth(
        weights,
        terms,
        np.array([each.source for each in rows], np.int64),
        np.array([each.offset for each in rows], np.int64),
        np.array(risky, np.int64),
        reach.astype(np.int64),
        margin,
        riskless,
        0.0 if riskless < 0 else math.exp(portfolios[riskless].drift * years),
    )


class _Filter(NamedTuple):
    source: int
    offset: int
    weights: list[float]

    @property
    def span(self) -> int:
        return max(abs(self.offset), abs(self.offset + ((len(self.weights) - 1) << self.source)))


def _variance(stage: int) -> float:
    return (_STAGE * (1 << stage)) ** 2 if stage else 0.0


def _filter(stage: int, mean: float, variance: float) -> _Filter:
    """A normal density, in cells, at the stage's stride. Terms come in fours, for `_apply`."""
    stride = 1 << stage
    mean, variance = mean / stride, variance / stride**2
    if variance < 0.6:
        # Too narrow to sample. Three points give the mean, and the variance as nearly as they can.
        centre = round(mean)
        off = mean - centre
        outer = max(variance + off**2, abs(off))
        return _Filter(stage, centre - 1, [(outer - off) / 2, 1 - outer, (outer + off) / 2, 0.0])
    terms = 4 * math.ceil(_DEVIATIONS * math.sqrt(variance) / 2)
    first = round(mean - (terms - 1) / 2)
    density = [math.exp(-((first + term - mean) ** 2) / (2 * variance)) for term in range(terms)]
    total = math.fsum(density)
    return _Filter(stage, first * stride, [each / total for each in density])


@inlined
def _apply(step: Growth, row: int, stages: Floats, start: int, result: Floats) -> None:
    """Four terms a pass, over slices that start at 0, so that the loop vectorises."""
    values, stride = stages[step.source[row]], 1 << step.source[row]
    for i in range(len(result)):
        result[i] = 0.0
    for term in range(0, step.terms[row], 4):
        at = start + step.offset[row] + term * stride
        a, b = values[at:], values[at + stride :]
        c, d = values[at + 2 * stride :], values[at + 3 * stride :]
        wa, wb = step.weights[row, term], step.weights[row, term + 1]
        wc, wd = step.weights[row, term + 2], step.weights[row, term + 3]
        for i in range(len(result)):
            result[i] += (wa * a[i] + wb * b[i]) + (wc * c[i] + wd * d[i])


@kernel
def choose(step: Growth, cells: Floats, tie: float, best: Floats, chosen: Integers) -> None:
    """Raise `best`, by node, to each risky portfolio's expectation of `cells` that beats it.

    A riskier portfolio must win by more than `tie`. The end cells stand for all beyond them.
    """
    margin, made = step.margin, len(step.reach) - 1
    size = len(best) + 2 * margin
    stages = np.empty((made + 1, size))
    for i in range(size):
        stages[0, i] = cells[min(max(i - margin, 0), len(cells) - 1)]
    for stage in range(made):
        edge = step.reach[stage + 1]
        _apply(step, stage, stages, edge, stages[stage + 1, edge : size - edge])
    expected = np.empty(len(best))
    for rank in range(len(step.portfolio)):
        number = step.portfolio[rank]
        _apply(step, made + rank, stages, margin, expected)
        for i in range(len(best)):
            wins = expected[i] > best[i] + tie
            best[i] = expected[i] if wins else best[i]
            chosen[i] = number if wins else chosen[i]


@kernel
def spread(step: Growth, shares: Floats, chosen: Integers) -> Floats:
    """The transpose of `choose`: the cells to which risky portfolios take the nodes' shares."""
    margin, made = step.margin, len(step.reach) - 1
    size = len(shares) + 2 * margin
    stages = np.zeros((made + 1, size))
    stop = 0
    while stop < len(shares):
        # Each run of nodes that hold one portfolio goes a term at a time, so that it vectorises.
        start, held = stop, chosen[stop]
        while stop < len(shares) and chosen[stop] == held and shares[stop] >= 1e-18:
            stop += 1
        if stop == start:
            stop += 1
        elif held != step.riskless:
            row = made
            while step.portfolio[row - made] != held:
                row += 1
            stage, run = step.source[row], shares[start:stop]
            for term in range(step.terms[row] - 1, -1, -1):
                reached = stages[stage, margin + start + step.offset[row] + (term << stage) :]
                weight = step.weights[row, term]
                for i in range(len(run)):
                    reached[i] += run[i] * weight
    for stage in range(made - 1, -1, -1):
        edge = step.reach[stage + 1]
        wide = stages[stage + 1, edge : size - edge]
        for term in range(step.terms[stage]):
            narrow = stages[stage, edge + step.offset[stage] + (term << stage) :]
            weight = step.weights[stage, term]
            for i in range(len(wide)):
                narrow[i] += weight * wide[i]
    cells = np.zeros(len(shares) - 1)
    for i in range(size):
        cells[min(max(i - margin, 0), len(cells) - 1)] += stages[0, i]
    return cells
