"""The whole distribution of a present value, by backward recursion on a grid.

V = Y * (payment + V'), so each year does two things to the distribution of log V, which is held as
weights on points. Adding the payment moves the points, with no error. Multiplying by the discount Y
spreads each point by the density of log Y, onto an even grid. That sum is the trapezium rule for a
smooth integrand, whose error falls like exp(-(pi * deviation / spacing)^2): at one and a half
points to a deviation, it is far below a millionth. Only the last grid is interpolated.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from lbp_xl.compiled.elementary import exp, log
from lbp_xl.compiled.numerics import Floats, kernel
from lbp_xl.spv.distribution import Calculated, Riskless
from lbp_xl.spv.model import NORMAL_FLOOR, Law, SpvModel, Steps

_POINTS = 1.5  # to one standard deviation of a step
_LAST_POINTS = 80  # the same on the last grid, where straight lines join them
_FINEST = 3000  # points to one standard deviation of the whole
_MOST_POINTS = 100_000
_REACH = 8.5  # standard deviations of a step
_NEGLIGIBLE = 1e-17  # of the probability, and of the mean
_RISKLESS = 1e-9  # a deviation under this is lost in the rounding of the grid
_LAST_SCORE = 7.0

# Normal returns: the grid cannot hold the probability that lies on their floor, and is as fine as
# the calmest year needs over the range of the wildest.
_NORMAL_HEADROOM, _NORMAL_RATIO = 5, 12


class _Step(NamedTuple):
    """Log Y: its centre, the least width of its features, and the range that matters."""

    centre: float
    deviation: float
    lowest: float
    highest: float
    normal: tuple[float, float, float] | None = None  # span, and the return's mean and deviation

    @classmethod
    def gaussian(cls, centre: float, deviation: float) -> "_Step":
        return cls(centre, deviation, centre - _REACH * deviation, centre + _REACH * deviation)


def obstacle(model: SpvModel) -> str | None:
    """Why the recursion does not apply to returns that have a law, to follow "because"."""
    commitment, steps = model.commitment, model.steps
    if commitment.net.min() < 0:
        return "more is received than paid in some year"
    if model.uncertain_payments and any(commitment.contributions):
        return "fixed contributions are set against payments that move with inflation"
    if model.law is Law.NORMAL:
        risks = steps.deviations[steps.deviations > 0]
        if model.uncertain_payments:
            return "returns are normal and inflation is uncertain"
        if steps.headroom < _NORMAL_HEADROOM:
            return f"normal returns this volatile may lose {1 - NORMAL_FLOOR:.0%} in a year"
        if len(risks) and risks.max() > _NORMAL_RATIO * risks.min():
            return "returns are normal and their volatility changes greatly over the years"
    return None


def exact(model: SpvModel) -> Calculated:
    commitment = model.commitment
    flows = np.trim_zeros(commitment.median_payments - commitment.contributions, "b").tolist()
    if not flows:
        return Riskless(0.0)
    steps = _steps(model.steps)[: len(flows)]
    logs, weights = np.array([math.log(flows[-1])]), np.ones(1)
    for year in reversed(range(len(flows))):
        if year < len(flows) - 1 and flows[year]:
            _add_payment(logs, math.log(flows[year]))
        earlier = (step.deviation for step in reversed(steps[:year]) if step.deviation)
        logs, weights = _discounted(logs, weights, steps[year], next(earlier, None))
    return _Tabulated.of(logs, weights) if len(logs) > 1 else Riskless(math.exp(logs[0]))


def _steps(steps: Steps) -> list[_Step]:
    made = []
    columns = steps.spans, steps.means, steps.deviations, steps.shared, steps.own
    for span, mean, deviation, shared, own in zip(*(c.tolist() for c in columns), strict=True):
        if steps.law is Law.LOGNORMAL:
            step = _Step.gaussian(-mean, math.hypot(shared - deviation, own))
        else:
            step = _Step(
                -span * math.log1p(mean),
                span * deviation / (1 + mean + 4 * deviation),  # high returns are the most crowded
                -span * math.log1p(mean + _REACH * deviation),
                -span * math.log(max(1 + mean - _REACH * deviation, NORMAL_FLOOR)),
                (span, mean, deviation),
            )
        made.append(step if step.deviation > _RISKLESS else _Step.gaussian(step.centre, 0.0))
    return made


def _discounted(
    logs: Floats, weights: Floats, step: _Step, next_deviation: float | None
) -> tuple[Floats, Floats]:
    """On a grid that is fine enough for the next risky step, or for interpolation if none is."""
    if not step.deviation:
        return logs + step.centre, weights
    centre, variance, gap = _shape(logs, weights)
    whole = math.sqrt(variance + step.deviation**2)
    if step.deviation < 0.9 * _POINTS * gap:
        # Too small a risk for the finest grid to see. It only adds its variance.
        return centre + step.centre + (logs - centre) * (whole / math.sqrt(variance)), weights

    wanted = next_deviation / _POINTS if next_deviation else step.deviation / _LAST_POINTS
    extent = logs[-1] - logs[0] + step.highest - step.lowest
    coarsest = step.deviation / _POINTS
    spacing = min(coarsest, max(wanted, whole / _FINEST, extent / _MOST_POINTS))
    half = _Step.gaussian(step.centre / 2, step.deviation / math.sqrt(2))
    if step.normal is None and spacing < coarsest / 4 and half.deviation > _POINTS * gap:
        # Two halves by way of a coarse grid cost the sum of the grids' sizes, not their product.
        return _spread(*_spread(logs, weights, half, half.deviation / _POINTS), half, spacing)
    return _spread(logs, weights, step, spacing)


def _spread(logs: Floats, weights: Floats, step: _Step, spacing: float) -> tuple[Floats, Floats]:
    origin = logs[0] + step.lowest
    density = np.zeros(int((logs[-1] + step.highest - origin) / spacing) + 2)
    reach = int((step.highest - step.lowest) / spacing) + 1
    span, mean, deviation = step.normal or (0.0, step.centre, step.deviation)
    _convolve(logs - logs[0], weights, step.lowest, spacing, reach, span, mean, deviation, density)
    first, stop = _normalise(density, spacing)
    return origin + spacing * np.arange(first, stop), density[first:stop]


@kernel
def _convolve(
    offsets: Floats,
    weights: Floats,
    lowest: float,
    spacing: float,
    reach: int,
    span: float,
    mean: float,
    deviation: float,
    density: Floats,
) -> None:
    """Add each point's density, less a constant factor. A span of 0 marks a Gaussian log Y."""
    precision = 1 / deviation
    for point in range(len(offsets)):
        first = math.ceil(offsets[point] / spacing)
        start, weight = lowest + first * spacing - offsets[point], weights[point]
        near = density[first : first + reach]
        if span:
            for node in range(len(near)):
                growth = exp(-(start + node * spacing) / span)
                score = (growth - 1 - mean) * precision
                near[node] += weight * growth * exp(-0.5 * score * score)
        else:
            for node in range(len(near)):
                score = (start + node * spacing - mean) * precision
                near[node] += weight * exp(-0.5 * score * score)


@kernel
def _normalise(density: Floats, spacing: float) -> tuple[int, int]:
    """Scale to a total of 1. Gives the range of nodes that matter to it, or to the mean of V."""
    total, mean, top = 0.0, 0.0, len(density) - 1
    for node in range(len(density)):
        total += density[node]
        mean += density[node] * exp((node - top) * spacing)
    first = 0
    while density[first] < _NEGLIGIBLE * total:
        first += 1
    last = top
    while density[last] * exp((last - top) * spacing) < _NEGLIGIBLE * mean:
        last -= 1
    for node in range(len(density)):
        density[node] /= total
    return first, last + 1


@kernel
def _add_payment(logs: Floats, log_payment: float) -> None:
    for point in range(len(logs)):
        larger, apart = max(logs[point], log_payment), abs(logs[point] - log_payment)
        logs[point] = larger + log(1 + exp(-apart))


@kernel
def _shape(logs: Floats, weights: Floats) -> tuple[float, float, float]:
    """The mean, the variance, and the widest gap between points."""
    centre = variance = gap = 0.0
    for point in range(len(logs)):
        centre += weights[point] * logs[point]
    for point in range(len(logs)):
        variance += weights[point] * (logs[point] - centre) ** 2
        gap = max(gap, logs[point] - logs[max(point - 1, 0)])
    return centre, variance, gap


@kernel
def _cumulate(logs: Floats, weights: Floats, totals: Floats) -> None:
    """Rows: the probability below each point, that above it, and the part of the mean above it.

    The last is in units of the top point's value. Each sum is the trapezium rule with its first
    Euler-Maclaurin correction, taken from the end at which it is small.
    """
    top = len(logs) - 1
    below = above = dear = 0.0
    for low in range(top + 1):
        high = top - low
        below += weights[low]
        above += weights[high]
        value = weights[high] * exp(logs[high] - logs[top])
        dear += value
        totals[0, low] = below - weights[low] / 2
        totals[1, high] = above - weights[high] / 2
        totals[2, high] = dear - value / 2
        if 0 < low < top:
            totals[0, low] -= (weights[low + 1] - weights[low - 1]) / 24
            totals[1, high] += (weights[high + 1] - weights[high - 1]) / 24
            totals[2, high] += weights[high + 1] * exp(logs[high + 1] - logs[top]) / 24
            totals[2, high] -= weights[high - 1] * exp(logs[high - 1] - logs[top]) / 24


@dataclass(frozen=True, eq=False)
class _Tabulated(Calculated):
    """Against normal scores, log V is nearly a straight line; for one payment, exactly."""

    scores: Floats
    logs: Floats
    tail_shares: Floats  # the mean above each point, over the value whose log is `top`
    top: float

    @classmethod
    def of(cls, logs: Floats, weights: Floats) -> "_Tabulated":
        totals = np.empty((3, len(logs)))
        _cumulate(logs, weights, totals)
        kept = np.minimum(totals[0], totals[1]) > ndtr(-_LAST_SCORE)
        below, above, dear = totals[:, kept]
        scores = np.copysign(ndtri(np.minimum(below, above)), below - above)
        return cls(np.maximum.accumulate(scores), logs[kept], dear / above, float(logs[-1]))

    def _percentile(self, level: float) -> float:
        return math.exp(np.interp(ndtri(level), self.scores, self.logs))

    def _tail_mean(self, level: float) -> float:
        share = np.interp(ndtri(level), self.scores, self.tail_shares)
        return math.exp(math.log(share) + self.top)

    def _probability(self, assets: float) -> float:
        log_assets = math.log(assets) if assets > 0 else -math.inf
        return float(ndtr(np.interp(log_assets, self.logs, self.scores, -math.inf, math.inf)))
