"""Today's nominal and real prices, and those of any later date (Hull and White, 1990).

The short rate is a function of time plus x, and inflation another plus y. The functions are
whatever makes the model price fixed and indexed payments as today's curves do. With V the variance
of the integral of x, and B as in `lasting`, 1 due at T costs at time t

    P(0, T) / P(0, t) * exp((V(T - t) - V(T) + V(t)) / 2 - B(T - t) x).

Its forward increase in prices has the same form, in y. There is no term premium.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.market.dynamics import Dynamics, lasting
from lbp_xl.errors import require

# Of the log of a discount factor. Past this, prices on far paths leave the range of a double.
_MOST_VARIANCE = 100.0


@dataclass(frozen=True)
class Script:
    """One future, written out by year from year 1, for a market with no volatility or reversion.

    The shifts are continuous, and are those in force from each year's end.
    """

    rate_shifts: tuple[float, ...]
    inflation_shifts: tuple[float, ...]
    growth: tuple[
        float, ...
    ]  # what growth assets earn in the year, as a multiple of what cash does


@dataclass(frozen=True)
class Market:
    """`breakeven` discounts at breakeven inflation. The shifts move all of a curve, continuously.

    The growth asset earns cash times a lognormal factor with mean 1 + `growth_premium` a year.
    """

    nominal: Curve
    breakeven: Curve
    dynamics: Dynamics = Dynamics()  # noqa: RUF009 (frozen)
    growth_premium: float = 0.04
    growth_volatility: float = 0.15
    rate_shift: float = 0.0
    inflation_shift: float = 0.0
    script: Script | None = None  # for a stress

    def __post_init__(self) -> None:
        require(-1 < self.growth_premium < math.inf, "Growth premium must be above -100%.")
        require(0 <= self.growth_volatility < math.inf, "Growth volatility cannot be negative.")

    def discount(self, times: Floats) -> Floats:
        """The price today of 1 due at each time."""
        prices: Floats = self.nominal.discount(times) * np.exp(-self.rate_shift * times)
        return prices

    def forward_prices(self, times: Floats) -> Floats:
        """The fixed amounts that are worth as much today as the price index at each time."""
        prices: Floats = np.exp(self.inflation_shift * times) / self.breakeven.discount(times)
        return prices

    def price_terms(self, time: float | Floats, terms: Floats) -> tuple[Floats, Floats]:
        """a and b: at that time, 1 due after each term costs exp(b - a x).

        For a column of times, b has a row for each.
        """
        dates, variance = time + np.append(0.0, terms), self.dynamics.rate_variance
        drift = np.log(self.discount(dates)) - variance(dates) / 2
        b = drift[..., 1:] - drift[..., :1] + variance(terms) / 2
        return lasting(self.dynamics.rate_reversion, terms), b

    def one_year_rates(self, times: Floats) -> tuple[Floats, Floats]:
        """For the year from each time: today's forward rate, and the median of the future rates."""
        _, median_log_prices = self.price_terms(times[:, None], np.ones(1))
        forwards = self.discount(times) / self.discount(times + 1) - 1
        return forwards, np.expm1(-median_log_prices[:, 0])

    def increase_terms(self, time: float, terms: Floats) -> tuple[Floats, Floats]:
        """c and d: at that time, the forward increase in prices over each term is exp(d + c y)."""
        dates, variance = time + np.append(0.0, terms), self.dynamics.added_variance
        drift = np.log(self.forward_prices(dates)) - variance(dates) / 2
        d = drift[1:] - drift[0] + variance(terms) / 2
        return lasting(self.dynamics.inflation_reversion, terms), d


def breakeven_between(nominal: Curve, real: Curve) -> Curve:
    return _combined(nominal, real, -1)


def with_inflation(real: Curve, breakeven: Curve) -> Curve:
    return _combined(real, breakeven, 1)


def _combined(first: Curve, second: Curve, sign: int) -> Curve:
    terms = np.array(sorted({*first.terms, *second.terms}))
    # A term past both, so that each curve's last forward rate carries on.
    terms = np.append(terms, terms[-1] + 1)
    logs = np.log(first.discount(terms)) + sign * np.log(second.discount(terms))
    return Curve(tuple(terms.tolist()), tuple(logs.tolist()))


class Fit(NamedTuple):
    """The model on some dates: today is date 0, and the end of step k is date k + 1.

    Each table has a row for a date and a column for a date no earlier. From the one to the other,
    the log of a zero-coupon price is `discount` - `rate_weight` x, and the log of the forward
    increase in prices is `increase` + `inflation_weight` y.
    """

    discount: Floats
    rate_weight: Floats
    increase: Floats
    inflation_weight: Floats
    # By date, the logs of the deflator and the price index on the path where x and y stay at 0.
    deflator: Floats
    prices: Floats


def fit(market: Market, steps: Floats) -> Fit:
    return _fit(market, tuple(steps.tolist()))


@kept(16)
def _fit(market: Market, steps: tuple[float, ...]) -> Fit:
    dates, dynamics = np.cumsum((0.0, *steps)), market.dynamics
    terms = np.maximum(dates - dates[:, None], 0.0)
    rate, added = dynamics.rate_variance(terms), dynamics.added_variance(terms)
    for name, variance in (("Rate", rate[0, -1]), ("Inflation", added[0, -1])):
        require(
            variance <= _MOST_VARIANCE,
            f"The market economy's prices run away within {dates[-1]:g} years. Lower {name} "
            f"volatility or raise {name} reversion.",
        )
    deflator = np.log(market.discount(dates)) - rate[0] / 2
    prices = np.log(market.forward_prices(dates)) - added[0] / 2
    return Fit(
        deflator - deflator[:, None] + rate / 2,
        lasting(dynamics.rate_reversion, terms),
        prices - prices[:, None] + added / 2,
        lasting(dynamics.inflation_reversion, terms),
        deflator,
        prices,
    )
