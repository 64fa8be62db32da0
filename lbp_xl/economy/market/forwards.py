"""The forward value of increases: the fixed amount that is worth as much as an indexed payment.

Under the measure that goes with a payment's own date, y has a known drift whatever x does. So an
indexed payment is worth a zero-coupon price, which depends on x alone, times a forward increase,
which depends on y alone. Without bounds that has a closed form. With them it is found backwards a
year at a time on a grid of y: Gauss-Hermite quadrature over next year's y, and given that, Black's
formula for the year's bounded increase.
"""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from lbp_xl.compiled.elementary import exp, log
from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats, inlined, kernel
from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.increases import Increases
from lbp_xl.economy.market.dynamics import Dynamics, Part, loadings
from lbp_xl.economy.market.model import Fit, Market, fit

_DRAWS, _CHANCES = np.polynomial.hermite_e.hermegauss(12)
_CHANCES = _CHANCES / _CHANCES.sum()
_DEVIATIONS, _MOST_NODES_A_SIDE = 6, 128
_BLACK_NODES, _SCRIPT_NODES = 8193, 12


class Axis(NamedTuple):
    """Evenly spaced values of x or y, with `side` of them on each side of 0."""

    side: int
    spacing: float

    @classmethod
    def covering(cls, deviation: float, spacing: float) -> "Axis":
        if not (deviation and spacing):
            return cls(2, 1e-6)
        reach = _DEVIATIONS * deviation
        side = min(max(math.ceil(reach / spacing), 2), _MOST_NODES_A_SIDE)
        return cls(side, reach / side)

    @classmethod
    def through(cls, shifts: Sequence[float]) -> "Axis":
        """For a script. The largest shift is a node, so one that lasts is valued exactly."""
        return cls(_SCRIPT_NODES, max(*map(abs, shifts), 1e-6) / _SCRIPT_NODES)

    @property
    def nodes(self) -> Floats:
        return self.spacing * np.arange(-self.side, self.side + 1.0)


def inflation_axis(dynamics: Dynamics, horizon: float) -> Axis:
    """A bound bends the value within about half a year's volatility of y."""
    deviation = dynamics.deviation(Part.INFLATION, horizon)
    return Axis.covering(deviation, dynamics.deviation(Part.INFLATION, 1.0) / 4)


@kept(64)
def forward_index(market: Market, increases: Increases, timing: Timing, years: int) -> Floats:
    """As of today, for each payment."""
    if increases.bounded:
        axis, logs = forward_increases(market, increases, timing, years)
        index: Floats = np.exp(logs[0, 1:, axis.side])
    else:
        index = market.forward_prices(timing.times(years))
    index.flags.writeable = False
    return index


def _key(market: Market, increases: Increases, timing: Timing, years: int) -> Hashable:
    """The nominal curve and the growth asset do not matter, so a study's cases share tables."""
    shifts = market.inflation_shift, market.script and market.script.inflation_shifts
    return market.breakeven, shifts, market.dynamics, increases, timing, years


@kept(16, _key)
def forward_increases(
    market: Market, increases: Increases, timing: Timing, years: int
) -> tuple[Axis, Floats]:
    """Their logs, from each date of a `Fit` to each later one, at each y on the axis."""
    steps, dynamics = timing.steps(years), market.dynamics
    fitted, axis = fit(market, steps), inflation_axis(dynamics, float(steps.sum()))
    if market.script:
        axis = Axis.through(market.script.inflation_shifts)
    if not increases.bounded:
        return axis, fitted.increase[..., None] + fitted.inflation_weight[..., None] * axis.nodes
    logs = np.zeros((years + 1, years + 1, len(axis.nodes)))
    floor, cap = increases.forces
    if not dynamics.inflation_volatility:
        lengths, shifts = steps[:, None], axis.nodes * bool(market.script)
        rises = np.diff(fitted.prices)[:, None] + lengths * shifts
        logs[0, 1:] = np.cumsum(np.clip(rises, floor * lengths, cap * lengths), axis=0)
        return axis, logs[0] - logs[0][:, None]
    laws = [_step(dynamics, fitted, float(steps[date]), date) for date in range(years)]
    # One table of Black's formula serves all the whole years, and another a short first step.
    first, rest = _black(laws[:1], axis, increases), _black(laws[-1:] + laws[1:], axis, increases)
    for date in range(years - 1, -1, -1):
        black = rest if date else first
        _step_back(laws[date], black, axis, logs[date + 1, date + 1 :], logs[date, date + 1 :])
    return axis, logs


class _Step(NamedTuple):
    """With z a standard normal, next y is `memory` y + `next_y` + `next_y_slope` z, and the log
    of the rise in prices is normal about `weight` y + `rise` + `rise_slope` z."""

    length: float
    memory: float
    weight: float
    next_y: Floats  # this and `rise` are for each payment still to come
    next_y_slope: float
    rise: Floats
    rise_slope: float
    rise_deviation: float


def _step(dynamics: Dynamics, fitted: Fit, length: float, date: int) -> _Step:
    factor = loadings(dynamics, length)
    covariance = (factor[:, None] * factor).sum(axis=2)
    weights = fitted.rate_weight[date + 1, date + 1 :]

    def drift(part: Part) -> Floats:
        """Paths count for more where the payment's zero-coupon bond does well."""
        shifts: Floats = (
            covariance[part, Part.RATE_INTEGRAL] + weights * covariance[part, Part.RATE]
        )
        return -shifts

    y, rise = Part.INFLATION, Part.INFLATION_INTEGRAL
    deviation = math.sqrt(covariance[y, y])
    slope = covariance[y, rise] / deviation if deviation else 0.0
    return _Step(
        length,
        math.exp(-dynamics.inflation_reversion * length),
        float(fitted.inflation_weight[date, date + 1]),
        drift(y),
        deviation,
        fitted.prices[date + 1] - fitted.prices[date] + drift(rise),
        float(slope),
        math.sqrt(max(covariance[rise, rise] - slope**2, 0.0)),
    )


class _Black(NamedTuple):
    """The log of the mean bounded increase, at evenly spaced means of the log of the rise."""

    lowest: float
    spacing: float
    logs: Floats


def _black(laws: list[_Step], axis: Axis, increases: Increases) -> _Black:
    law = laws[0]
    if not law.length:
        return _Black(0.0, 1.0, np.zeros(2))
    reach = law.weight * axis.nodes[-1] + abs(law.rise_slope) * _DRAWS[-1]
    rises = np.concatenate([each.rise for each in laws])
    means, spacing = np.linspace(
        rises.min() - reach, rises.max() + reach, _BLACK_NODES, retstep=True
    )
    deviation, (floor, cap) = law.rise_deviation, np.array(increases.forces) * law.length
    low, high = (floor - means) / deviation, (cap - means) / deviation
    free = np.exp(means + deviation**2 / 2) * (ndtr(high - deviation) - ndtr(low - deviation))
    increase = math.exp(floor) * ndtr(low) + free + math.exp(cap) * ndtr(-high)
    return _Black(float(means[0]), float(spacing), np.log(increase))


@inlined
def _straight(values: Floats, place: float) -> float:
    node = min(max(int(place), 0), len(values) - 2)
    value: float = values[node] + (place - node) * (values[node + 1] - values[node])
    return value


@inlined
def _cubic(values: Floats, place: float) -> float:
    """Through the four nearest nodes; a straight line near the ends and past them."""
    if not 1 <= place < len(values) - 2:
        return _straight(values, place)
    node = int(place)
    t, (a, b, c, d) = (
        place - node,
        (values[node - 1], values[node], values[node + 1], values[node + 2]),
    )
    bend = (2 - t) * (a - 2 * b + c) + (1 + t) * (b - 2 * c + d)
    value: float = b + t * (c - b) - t * (1 - t) * bend / 6
    return value


@kernel
def _step_back(law: _Step, black: _Black, axis: Axis, later: Floats, now: Floats) -> None:
    """In separate passes over the nodes, so that all but the reading of tables vectorises."""
    nodes = later.shape[1]
    places, rises, terms = np.empty(nodes), np.empty(nodes), np.empty(nodes)
    for payment in range(len(later)):
        known, total = later[payment], now[payment]
        next_y, rise = law.next_y[payment], law.rise[payment]
        for q in range(len(_DRAWS)):
            draw, chance = _DRAWS[q], _CHANCES[q]
            for node in range(nodes):
                y = (node - axis.side) * axis.spacing
                places[node] = (law.memory * y + next_y + law.next_y_slope * draw) / axis.spacing
                mean = law.weight * y + rise + law.rise_slope * draw
                rises[node] = (mean - black.lowest) / black.spacing
            for node in range(nodes):
                terms[node] = _cubic(known, places[node] + axis.side)
                terms[node] += _straight(black.logs, rises[node])
            for node in range(nodes):
                total[node] = (total[node] if q else 0.0) + chance * exp(terms[node])
        for node in range(nodes):
            total[node] = log(total[node])
