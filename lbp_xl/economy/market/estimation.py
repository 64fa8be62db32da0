"""Reversions, volatilities and correlations from monthly history, by the method of moments.

Every moment is of 12-month changes, from each month in turn. That leaves out the seasons in prices
and the noise in one month's inflation, which are no part of the model.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.market.dynamics import Dynamics, Part, lasting
from lbp_xl.errors import require

FEWEST_YEARS = 10
FASTEST = 5.0  # a reversion at which a year's inflation says next to nothing of the next's
_YEAR = np.array(1.0)


@dataclass(frozen=True)
class Estimates:
    dynamics: Dynamics
    growth_volatility: float | None


def estimate(
    yields: Floats, term: float, prices: Floats, returns: Floats | None = None
) -> Estimates:
    """From continuous `yields` of one term, and a price index, at the same month ends.

    `returns`, of the growth asset, are over the months between them.
    """
    require(
        len(yields) > 12 * FEWEST_YEARS,
        f"The history covers {len(yields) - 1} months; expected {FEWEST_YEARS} years or more.",
    )
    inflation = _yearly(np.log(prices))
    require(np.ptp(yields) > 1e-9, "The yields never move, so there is nothing to estimate.")
    require(np.ptp(inflation) > 1e-9, "Inflation never moves, so there is nothing to estimate.")
    memory = _covariance(yields[12:], yields[:-12]) / _covariance(yields[:-12], yields[:-12])
    memory = min(max(_unbiased(memory, yields), math.exp(-FASTEST)), 1.0)
    a, b = abs(math.log(memory)), _inflation_reversion(inflation)
    # With these, every covariance below is for volatilities and correlations of 1.
    unit = Dynamics(a, 1.0, b, 1.0, 1.0, 1.0, 1.0)
    rate_shocks = (yields[12:] - memory * yields[:-12]) * term / lasting(a, np.array(term))
    rate_volatility = _deviation(rate_shocks) / unit.deviation(Part.RATE, 1.0)
    # The variance of y's average over a year, less the part that the sample's own mean takes up.
    yearly, whole = ((b * n + math.expm1(-b * n)) / (b**3 * n**2) for n in (1, len(prices) / 12))
    inflation_volatility = _deviation(inflation) / math.sqrt(yearly - whole)

    # A year's inflation is an average of y, so a shock to y shows in that year and the next.
    news = inflation[12:] - math.exp(-b) * inflation[:-12]

    def with_inflation(shocks: Floats, part: Part, volatility: float) -> float:
        found = _covariance(shocks[12:], news) + _covariance(shocks[:-12], news)
        carried = lasting(b, _YEAR) * unit.covariance(part, Part.INFLATION, _YEAR)
        direct = -math.expm1(-b) * unit.covariance(part, Part.INFLATION_INTEGRAL, _YEAR)
        return _correlation(found / (volatility * inflation_volatility * float(carried + direct)))

    correlation = with_inflation(rate_shocks, Part.RATE, rate_volatility)
    dynamics = Dynamics(a, rate_volatility, b, inflation_volatility, correlation)
    if returns is None:
        return Estimates(dynamics, None)
    require(returns.min() > -1, "The growth asset loses everything in one month.")
    growth = _yearly(np.cumsum(np.log1p(np.append(0.0, returns))))
    volatility = _deviation(growth)
    require(volatility > 1e-9, "The returns never move, so there is nothing to estimate.")
    fullest = volatility * rate_volatility * float(unit.covariance(Part.GROWTH, Part.RATE, _YEAR))
    with_rates = _correlation(_covariance(growth, rate_shocks) / fullest)
    # Each is estimated apart, so the last is kept within what the other two leave possible.
    centre, room = correlation * with_rates, math.sqrt((1 - correlation**2) * (1 - with_rates**2))
    last = min(max(with_inflation(growth, Part.GROWTH, volatility), centre - room), centre + room)
    dynamics = replace(
        dynamics, growth_rate_correlation=with_rates, growth_inflation_correlation=last
    )
    return Estimates(dynamics, volatility)


def _inflation_reversion(inflation: Floats) -> float:
    """The one at which successive yearly averages of y are as correlated as these are."""
    from scipy.optimize import brentq  # slow to import

    later, earlier = inflation[12:], inflation[:-12]
    found = _covariance(later, earlier) / (_deviation(later) * _deviation(earlier))
    found = min(_unbiased(found, inflation), 0.99)

    def excess(b: float) -> float:
        return math.expm1(-b) ** 2 / (2 * (b + math.expm1(-b))) - found

    if excess(FASTEST) >= 0:
        return FASTEST
    return float(brentq(excess, 1e-4, FASTEST))


def _unbiased(memory: float, monthly: Floats) -> float:
    """Kendall's correction. A sample understates memory by about what rates lose in a year."""
    return memory + (1 + 3 * memory) / (len(monthly) / 12 - 1)


def _yearly(logs: Floats) -> Floats:
    return logs[12:] - logs[:-12]


def _covariance(first: Floats, second: Floats) -> float:
    return math.fsum((first - first.mean()) * (second - second.mean())) / (len(first) - 1)


def _deviation(sample: Floats) -> float:
    return math.sqrt(_covariance(sample, sample))


def _correlation(estimated: float) -> float:
    return min(max(estimated, -1.0), 1.0)
