"""The longevity bond: its coupons, equations (13) and (14), and the three times it is bought."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from lbp_xl.cohort.futures import Futures, index_forecast
from lbp_xl.cohort.plan import CohortPlan
from lbp_xl.compiled.elementary import exp, log
from lbp_xl.compiled.numerics import Floats, Integers, inlined, kernel
from lbp_xl.errors import require


class Payoff(StrEnum):
    MORTALITY = "mortality"  # equation (13)
    MORTALITY_AND_MARKETS = "mortality and markets"  # equation (14)


class Bounds(StrEnum):
    """The first two are multiples of each year's index, as it is forecast at that time."""

    AT_PURCHASE = "at purchase"
    TODAY = "today"
    ABSOLUTE = "absolute"  # central death rates


@dataclass(frozen=True)
class LongevityBond:
    """Only the ratio of coupon to price matters: any part of a unit can be bought.

    The first purchase is at `first_age`, by default that of the first pension, if the assets are
    `first_cover` times that year's benefits. The second spends a share of any surplus over the
    liability, and the third a share of the assets.
    """

    price: float = 540
    coupon: float = 50
    term: int = 25
    payoff: Payoff = Payoff.MORTALITY
    lower: float = 0.85
    upper: float = 1.35
    bounds: Bounds = Bounds.AT_PURCHASE
    first_age: int | None = None
    first_cover: float = 7
    first_share: float = 0.10
    second_age: int = 90
    second_share: float = 0.70
    third_age: int = 98
    third_share: float = 0.40
    least_share: float = 0.0  # of the coupon: none by equation (13), some by the text after it

    def __post_init__(self) -> None:
        object.__setattr__(self, "payoff", Payoff(self.payoff))
        object.__setattr__(self, "bounds", Bounds(self.bounds))
        require(
            0 < self.price < math.inf and 0 <= self.coupon <= self.price and self.term >= 1,
            f"Bond coupon is {self.coupon:g} and Bond price {self.price:g}; expected a coupon from "
            "0 up to the price, in the same unit, and a term of a year or more.",
        )
        require(
            0 <= self.lower < self.upper < math.inf,
            f"Index lower bound is {self.lower:g}; expected it to be under Index upper bound, "
            f"{self.upper:g}, and not negative.",
        )
        shares = self.first_share, self.second_share, self.third_share
        require(all(0 <= s <= 1 for s in shares), "The shares spent on the bond must be 0 to 1.")
        require(0 <= self.least_share <= 1, "Least coupon must be a share from 0 to 1.")

    def purchase_ages(self, plan: CohortPlan) -> tuple[int, int, int]:
        first = plan.retirement_age + 1 if self.first_age is None else self.first_age
        return first, self.second_age, self.third_age


class Coupons:
    """What the bond of each purchase pays: by path, by purchase, and by year of its term.

    A purchase that is not in the plan's future, and a coupon due after its last age, pay nothing.
    """

    def __init__(self, plan: CohortPlan, bond: LongevityBond) -> None:
        self._bond = bond
        self.bought = np.array(bond.purchase_ages(plan)) - plan.age  # years, counted from 1
        self._levels, self._sensitivities = index_forecast(plan)
        if bond.bounds is not Bounds.AT_PURCHASE:
            self._sensitivities[:] = 0
        if bond.bounds is Bounds.ABSOLUTE:
            self._levels[:] = [[1], [0]]

    def shares(self, futures: Futures) -> Floats:
        """Of the full coupon: the least share, and the rest by equation (13)."""
        shares = np.zeros((len(futures.alive), len(self.bought), self._bond.term))
        terms = float(self._bond.lower), float(self._bond.upper), float(self._bond.least_share)
        _fill_shares(*terms, self.bought, self._levels, self._sensitivities, futures, shares)
        return shares

    def paid(self, futures: Futures, shares: Floats) -> Floats:
        """For each 1 spent. `shares` may be the same for all paths."""
        shape = len(futures.alive), len(self.bought), self._bond.term
        paid: Floats = shares * np.full(shape, self._bond.coupon / self._bond.price)
        if self._bond.payoff is Payoff.MORTALITY_AND_MARKETS:
            _follow_markets(self.bought, futures, paid)
        return paid


@inlined
def coupon_share(index: float, lower: float, upper: float) -> float:
    """Equation (13): all of the coupon at or under the lower bound, none from the upper."""
    return min(max((upper - index) / (upper - lower), 0.0), 1.0)


@inlined
def market_factor(rise_in_rate: float, equity_growth: float) -> float:
    """What equation (14) multiplies it by. It is floored, or a crash would cost the holder."""
    return exp(rise_in_rate) * max(1 + log(equity_growth), 0.0)


@inlined
def _last_coupon(bought: int, term: int, columns: int) -> int:
    return min(bought + term, columns - 1) if bought > 0 else bought


@kernel
def _fill_shares(
    lower: float,
    upper: float,
    least: float,
    bought: Integers,
    levels: Floats,
    sensitivities: Floats,
    futures: Futures,
    shares: Floats,
) -> None:
    for path in range(len(shares)):
        for purchase, then in enumerate(bought):
            for now in range(then + 1, _last_coupon(then, shares.shape[2], levels.shape[1]) + 1):
                men = exp(min(sensitivities[0, now] * futures.male_departure[path, then], 50.0))
                women = exp(min(sensitivities[1, now] * futures.female_departure[path, then], 50.0))
                forecast = max(levels[0, now] * men + levels[1, now] * women, 1e-300)
                index = futures.mortality_index[path, now] / forecast
                share = least + (1 - least) * coupon_share(index, lower, upper)
                shares[path, purchase, now - then - 1] = share


@kernel
def _follow_markets(bought: Integers, futures: Futures, paid: Floats) -> None:
    rates = futures.discount_rate
    for path in range(len(paid)):
        for purchase, then in enumerate(bought):
            for now in range(then + 1, _last_coupon(then, paid.shape[2], rates.shape[1]) + 1):
                rise, growth = (
                    rates[path, now] - rates[path, now - 1],
                    futures.equity_growth[path, now],
                )
                paid[path, purchase, now - then - 1] *= market_factor(rise, growth)
