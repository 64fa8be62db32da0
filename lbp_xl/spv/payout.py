"""The greatest payout that an account can fund with a chosen probability (Mindlin 2021, 4).

The payments give the payout's shape, and the answer is a multiple of them: the one at which the
assets needed are just the assets held.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from scipy.optimize import brentq

from lbp_xl.economy.estimates import Estimate
from lbp_xl.spv.distribution import UNKNOWN
from lbp_xl.spv.model import Method, SpvModel
from lbp_xl.spv.present_value import PresentValue

_MOST_PATHS = 100_000  # a search values them some 30 times
_MOST_WIDENINGS, _WIDENING = 20, 3.0
_TOLERANCE = 1e-10


@dataclass(frozen=True)
class Payout:
    multiple: Estimate
    value: PresentValue  # the one that it rests on


def greatest_payout(value: PresentValue, assets: float, level: float) -> Payout:
    """Contributions and other receipts stay as they are. `UNKNOWN` if the paths are too few.

    >>> from lbp_xl.economy.glide_path import ReturnsByYear
    >>> from lbp_xl.spv.model import Commitment
    >>> model = SpvModel(Commitment((1,) * 30), ReturnsByYear.constant(0.06, 0.10))
    >>> round(greatest_payout(PresentValue(model), 1743, 0.75).multiple.value)
    100
    """
    model = value.model
    payments, contributions = model.commitment.payments, model.commitment.contributions
    if not any(contributions) and min(payments) >= 0:  # the assets needed are in proportion
        (needed,) = value.distribution.percentiles([level])
        ends = (needed.value, needed.high, needed.low)
        return Payout(Estimate(*(math.inf if e <= 0 else assets / e for e in ends)), value)

    if model.method is not Method.SIMULATION:  # a fit fails once a year receives more than it pays
        model = replace(model, method=Method.EXACT)
    paths = min(model.simulation.paths, _MOST_PATHS)
    model = replace(model, simulation=model.simulation.with_paths(paths))

    def needed_at(multiple: float) -> Estimate:
        return PresentValue(_scaled(model, multiple)).distribution.percentiles([level])[0]

    means = assets + math.fsum(contributions) - math.fsum(min(each, 0) for each in payments)
    guess = abs(means) / math.fsum(max(each, 0) for each in payments) or 1.0
    best = _greatest(lambda multiple: needed_at(multiple).value - assets, guess)
    if not 0 < best < math.inf:
        return Payout(UNKNOWN if best else Estimate(0.0, 0.0, 0.0), value)
    found, low, high = PresentValue(_scaled(model, best)), best, best
    if found.method is Method.SIMULATION:
        low = _greatest(lambda multiple: needed_at(multiple).high - assets, best)
        high = _greatest(lambda multiple: needed_at(multiple).low - assets, best)
    return Payout(Estimate(best, low, high), found)


def _scaled(model: SpvModel, multiple: float) -> SpvModel:
    payments = tuple(each * multiple if each > 0 else each for each in model.commitment.payments)
    return replace(model, commitment=replace(model.commitment, payments=payments))


def _greatest(shortfall: Callable[[float], float], guess: float) -> float:
    """The multiple beyond which there is a shortfall; 0 or infinite if it is out of reach."""
    first = shortfall(guess)
    if math.isnan(first):
        return math.nan
    step, near = (1 / _WIDENING if first > 0 else _WIDENING), guess
    for _ in range(_MOST_WIDENINGS if math.isfinite(first) else 0):
        far = near * step
        gap = shortfall(far)
        if math.isnan(gap):
            return math.nan
        if (gap > 0) != (first > 0):
            return float(brentq(shortfall, near, far, xtol=_TOLERANCE * near, maxiter=500))
        near = far
    return 0.0 if first > 0 else math.inf
