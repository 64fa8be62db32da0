"""Dynamic programming on the wealth grid (Das et al., section 5).

Each year's payment has a utility. Backwards in time, a fund pays or passes over, and then holds the
portfolio, so as to collect the most utility on average. Forwards, the same transitions give each
year's chance of a missed payment.

A risky portfolio takes a fund from a node to a cell between two nodes, and anywhere in it with
equal chance. Values are linear across the cell, so the wealth at which a payment becomes possible
or worthwhile is not rounded to a node.
"""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.numerics import Floats, Integers, inlined, kernel
from lbp_xl.optimal.grid import UNAFFORDABLE, Grid, position
from lbp_xl.optimal.growth import Growth, choose, spread
from lbp_xl.solvency.fund import ROUNDING

# Of the total utility. A riskier portfolio, or passing over a payment, must gain more than this.
TIE = 1e-9
# No more, or where the gain is flat over a range of wealth, rounding would decide who pays.
_HALVINGS = 24


class Rule(IntEnum):
    """What becomes of a fund that does not pay."""

    BANKRUPT = 0  # it pays if it can, and the first miss is final
    CARRY_ON = 1  # it pays if it can; if not, it keeps its money for later years
    MAY_SKIP = 2  # as CARRY_ON, and it may pass over a payment that it could make


class Decisions(NamedTuple):
    """By year and state."""

    portfolio: Integers
    # What paying gains over not paying, with ties counted as gains: [0] for a fund with this
    # much when the flows fall due, and [1] for one that had it a step ago and took no risk.
    gain: Floats

    @classmethod
    def blank(cls, grid: Grid) -> "Decisions":
        years, _, states = grid.moves.shape
        return cls(np.empty((years, states), np.int64), np.zeros((years, 2, states)))


@inlined
def _read(values: Floats, place: float) -> float:
    """`values` has one spare entry, for the top state's weight of 0."""
    state = np.uint64(place)
    low = values[state]
    return float(low + (place - state) * (values[state + np.uint64(1)] - low))


@inlined
def _add(shares: Floats, place: float, share: float) -> None:
    state = np.uint64(place)
    upper = share * (place - state)
    shares[state] += share - upper
    shares[state + np.uint64(1)] += upper


@inlined
def _paying(afford: float, gain_low: float, gain_high: float) -> tuple[float, float]:
    """The part of a cell that pays, as weights on its two ends. `afford` is a fraction of it."""
    start, stop = max(afford, 0.0), 1.0
    if gain_low < 0 and gain_high < 0:
        return 0.0, 0.0
    if gain_low < 0:
        start = max(start, gain_low / (gain_low - gain_high))
    elif gain_high < 0:
        stop = gain_low / (gain_low - gain_high)
    if start >= stop:
        return 0.0, 0.0
    upper = (stop**2 - start**2) / 2
    return stop - start - upper, upper


@kernel
def _weigh(
    moves: Floats, later: Floats, utility: float, rule: int, gain: Floats
) -> tuple[Floats, Floats]:
    """By state, the value of not paying and what paying adds to it. Fills the deciding `gain`."""
    unpaid, added = np.zeros(len(gain)), np.empty(len(gain))
    for state in range(len(gain)):
        if rule != Rule.BANKRUPT:
            unpaid[state] = _read(later, moves[0, state])
        added[state] = utility + _read(later, max(moves[1, state], 0.0)) - unpaid[state]
        gain[state] = added[state] + TIE if rule == Rule.MAY_SKIP else 1.0
    return unpaid, added


@inlined
def _pays(moves: Floats, gain: Floats, state: int) -> bool:
    return bool(moves[1, state] != UNAFFORDABLE and gain[state] >= 0)


def backward(
    grid: Grid, first: Growth, other: Growth, utilities: Floats, rule: int, best: Decisions
) -> float:
    """Fill in the best decisions, and give their utility from today's assets."""
    nothing = np.zeros(grid.states[-1] + 1)
    values = step_back(grid, first, other, utilities, rule, best, len(utilities), 0, nothing)
    return _value_today(grid, values)


@kernel
def _value_today(grid: Grid, values: Floats) -> float:
    return _read(values, position(grid, 0, grid.assets))


@kernel
def step_back(
    grid: Grid,
    first: Growth,
    other: Growth,
    utilities: Floats,
    rule: int,
    best: Decisions,
    from_row: int,
    to_row: int,
    later: Floats,
) -> Floats:
    """From the values in one row to those in an earlier one, filling in the decisions between."""
    for year in range(from_row - 1, to_row - 1, -1):
        step, states = other if year else first, grid.states[year]
        values, chosen = np.zeros(states + 1), best.portfolio[year, :states]
        gain = best.gain[year, 0, :states]
        unpaid, added = _weigh(grid.moves[year], later, utilities[year], rule, gain)
        cells = np.empty(states - 2)
        for state in range(1, states - 1):
            low, high = _paying(grid.afford[year] - state, gain[state], gain[state + 1])
            value = (unpaid[state] + unpaid[state + 1]) / 2
            value += low * added[state] + high * added[state + 1]
            cells[state - 1] = value if value > 1e-30 else 0.0  # denormal numbers are slow
        values[0] = unpaid[0] + added[0] * _pays(grid.moves[year], gain, 0)

        safest = step.riskless if step.riskless >= 0 else step.portfolio[0]
        for state in range(states):
            chosen[state] = safest
        if step.riskless >= 0:
            moves, gain = grid.riskless_moves[year], best.gain[year, 1, :states]
            unpaid, added = _weigh(moves, later, utilities[year], rule, gain)
            for state in range(1, states):
                values[state] = unpaid[state] + added[state] * _pays(moves, gain, state)
        else:
            for state in range(1, states):
                values[state] = -1.0
        choose(step, cells, TIE, values[1:states], chosen[1:])
        later = values
    return later


@inlined
def _settle(
    moves: Floats, state: int, paid: float, unpaid: float, rule: int, after: Floats
) -> None:
    _add(after, max(moves[1, state], 0.0), paid)
    if rule != Rule.BANKRUPT:
        _add(after, moves[0, state], unpaid)


@inlined
def _settle_point(
    moves: Floats, gain: Floats, state: int, share: float, rule: int, after: Floats, missed: Floats
) -> None:
    paid = share * _pays(moves, gain, state)
    _settle(moves, state, paid, share - paid, rule, after)
    missed[0 if moves[1, state] == UNAFFORDABLE else 1] += share - paid


@kernel
def _follow_while_certain(
    grid: Grid, first: Growth, other: Growth, rule: int, policy: Decisions, missed: Floats
) -> tuple[int, float]:
    """Until a risk is taken there is one path, which needs no grid. Gives that row and wealth."""
    wealth, years = grid.assets, len(grid.payments)
    for year in range(years):
        step = other if year else first
        nearest = int(position(grid, year, wealth) + 0.5)
        if wealth and policy.portfolio[year, nearest] != step.riskless:
            return year, wealth
        wealth *= step.certain
        place = min(position(grid, year, wealth), grid.states[year] - 1.5)
        wealth += grid.contributions[year]
        if wealth < grid.payments[year] * (1 - ROUNDING):
            missed[year, 0] = 1.0
            if rule == Rule.BANKRUPT:
                break
        elif _read(policy.gain[year, 0], place) < 0:
            missed[year, 1] = 1.0
        else:
            wealth = max(wealth - grid.payments[year], 0.0)
    return years, 0.0


@kernel
def _make_flows(
    grid: Grid, year: int, rule: int, gains: Floats, points: Floats, cells: Floats, missed: Floats
) -> Floats:
    """Take the funds that ran no risk, and those in each cell, to the next row."""
    after = np.zeros(grid.states[year + 1] + 1)
    moves, gain = grid.moves[year], gains[0]
    missed[0] = missed[1] = 0.0
    _settle_point(moves, gain, 0, points[0], rule, after, missed)
    for state in range(1, len(points)):
        if points[state]:
            sure = grid.riskless_moves[year]
            _settle_point(sure, gains[1], state, points[state], rule, after, missed)
    for state in range(1, len(cells) + 1):
        share, afford = cells[state - 1], grid.afford[year] - state
        if share:
            low, high = _paying(afford, gain[state], gain[state + 1])
            _settle(moves, state, share * low, share * (0.5 - low), rule, after)
            _settle(moves, state + 1, share * high, share * (0.5 - high), rule, after)
            unable = min(max(afford, 0.0), 1.0)
            missed[0] += share * unable
            missed[1] += share * max(1 - unable - (low + high), 0.0)
    return after


@kernel
def _ration(
    grid: Grid, year: int, gains: Floats, points: Floats, cells: Floats, ration: Floats
) -> None:
    """Change the year's utility, `ration[1]`, to the least at which its limit is met, if any is.

    It is at most halved: near 0, funds that are safe anyway would pass over the payment too.
    Funds that do the same at both ends of the bracket are counted once, and set aside.
    """
    limit, utility, states = ration[0], ration[1], grid.states[year]
    low, high, missed = -utility / 2, 4.0 - utility, 0.0
    # A riskless fund is listed as a negative number, and a cell by the state that it starts from.
    undecided, count = np.empty(2 * states, np.int64), 0
    for state in range(states):
        if points[state]:
            undecided[count], count = -1 - state, count + 1
        if 0 < state <= len(cells) and cells[state - 1]:
            undecided[count], count = state, count + 1
    for _ in range(_HALVINGS):
        middle = math.sqrt((utility + low) * (utility + high)) - utility
        doubtful, kept = 0.0, 0
        for fund in undecided[:count]:
            share = points[-1 - fund] if fund < 0 else cells[fund - 1]
            unpaid = _unpaid(grid, year, gains, fund, low)
            if unpaid == _unpaid(grid, year, gains, fund, high):
                missed += share * unpaid
            else:
                doubtful += share * _unpaid(grid, year, gains, fund, middle)
                undecided[kept], kept = fund, kept + 1
        count = kept
        low, high = (low, middle) if missed + doubtful <= limit else (middle, high)
    for way in range(2):
        for state in range(states):
            gains[way, state] += high
    ration[1] += high


@inlined
def _unpaid(grid: Grid, year: int, gains: Floats, fund: int, change: float) -> float:
    """The share of one of `_ration`'s funds that does not pay, with `change` added to its gain."""
    if fund > 0:
        ends = gains[0, fund] + change, gains[0, fund + 1] + change
        low, high = _paying(grid.afford[year] - fund, ends[0], ends[1])
        return 1 - (low + high)
    state = -1 - fund
    move = grid.riskless_moves[year, 1, state] if state else grid.moves[year, 1, 0]
    return 1.0 if move == UNAFFORDABLE or gains[min(state, 1), state] + change < 0 else 0.0


@kernel
def forward(
    grid: Grid, first: Growth, other: Growth, rule: int, policy: Decisions, rations: Floats
) -> Floats:
    """By year, the chance that a fund [0] cannot pay and [1] passes over. Ruin counts once.

    `rations` is empty, or gives each year's limit and utility. The policy is then changed, to pass
    over as many payments as each limit allows and no more, and so are those utilities.
    """
    missed = np.zeros((len(grid.payments), 2))
    start, wealth = _follow_while_certain(grid, first, other, rule, policy, missed)
    shares = np.zeros(grid.states[start] + 1)
    place = position(grid, start, wealth)
    _add(shares, place, 1.0)
    for year in range(start, len(grid.payments)):
        step, states = other if year else first, grid.states[year]
        chosen, gains = policy.portfolio[year], policy.gain[year]
        if year == start:  # one fund holds one portfolio, though it lies between two nodes
            chosen = np.full(states, chosen[math.floor(place + 0.5)])
        cells = spread(step, shares[1:states], chosen[1:states])
        points = shares[:states]
        for state in range(1, states):
            points[state] *= chosen[state] == step.riskless
        if len(rations) and rations[year, 1]:
            _ration(grid, year, gains, points, cells, rations[year])
        shares = _make_flows(grid, year, rule, gains, points, cells, missed[year])
    return missed
