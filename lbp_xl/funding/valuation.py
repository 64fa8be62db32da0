"""The valuation at the start of each year: the liability, and the prices behind it."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.factors import Factor
from lbp_xl.economy.sampling import Simulation
from lbp_xl.economy.scenarios import Scenarios
from lbp_xl.errors import NoAnswer
from lbp_xl.funding.policy import Scheme, ValuationBasis
from lbp_xl.funding.rates import MarketRates, carrying_curve, valuation_curve
from lbp_xl.funding.whole_years import WholeYears, by_year_first, rows_by_year
from lbp_xl.numerics import Floats, Integers
from lbp_xl.solvency.ratios import mean_yield

_NOTABLE_SHORTFALL = 0.001


@runtime_checkable
class Revalued(Factor, Protocol):
    """A payment risk whose news so far changes the payments that are expected later."""

    def revalued(self, simulation: Simulation, paths: Integers, values: Floats) -> Floats:
        """By year and path, what multiplies the value of the payments from that year on.

        `values` are those of each year's payment today.
        """

    def news_only(self) -> "Revalued":
        """This risk with today's mortality taken as known."""

    def level_only(self) -> Factor | None:
        """Only the doubt about today's mortality, if there is any."""

    def rise_if_deaths_fall(self, fall: float) -> Floats:
        """By year, the share that is added to the payment if every q falls by that share."""

    def seconds(self, paths: int) -> float:
        """Roughly how long that many paths take."""


class Position(NamedTuple):
    """Today's values on the valuation basis."""

    payments: float
    normal_cost: float  # 0 under a schedule

    @property
    def liability(self) -> float:
        return self.payments - self.normal_cost


def position(scheme: Scheme) -> Position:
    plan = scheme.model.plan
    factors = valuation_curve(scheme).discount(plan.times)
    payments = math.fsum(plan.projected_payments * factors)
    if isinstance(risk := scheme.model.economy.payment_risk, Revalued):  # a swap has its premium
        values = plan.projected_payments * factors
        payments *= float(risk.revalued(scheme.model.simulation, np.arange(1), values)[0, 0])
    cost = math.fsum(scheme.regular_contributions * factors) * scheme.policy.responds
    if cost >= payments:
        raise NoAnswer(
            f"The normal cost is worth {cost:,.6g} and the payments {payments:,.6g}, which leaves "
            "no liability. Under a Funding policy, give the normal cost alone, without deficit "
            "contributions, and include the benefits that it buys in the payments."
        )
    return Position(payments, cost)


def shortfall_in_returns(scheme: Scheme) -> str:
    """A sentence, if the valuation counts on more than the investments can be expected to earn."""
    model = scheme.model
    earned = model.strategy.compound_return(model.plan, model.economy)
    assumed = mean_yield(model.plan, valuation_curve(scheme))
    if not earned < assumed - _NOTABLE_SHORTFALL:
        return ""
    return (
        f"The investments cannot be expected to compound at over {earned:.2%} a year, which is "
        f"under the discount rate of {assumed:.2%}. So the funded ratio is flattered, and losses "
        "are likely."
    )


@dataclass(frozen=True)
class Futures:
    """What some paths meet, whatever is paid in. Rows are years, and columns paths."""

    payments: Floats
    inflation: Floats  # what the payments' index grows by within the year, over that projected
    payments_value: Floats  # at the start of the year, of that year's and all later ones
    states: Floats | None  # of the curve, on the market basis


class Valuer:
    def __init__(self, scheme: Scheme) -> None:
        model, plan = scheme.model, scheme.model.plan
        curve = valuation_curve(scheme)
        self._plan, self._simulation = plan, model.simulation
        self._risk = risk = model.economy.payment_risk
        self._lives = risk and Scenarios(risk, plan.timing, plan.years, model.simulation)
        # No strategy hedges longevity or the sponsor, so the fund is run without them.
        economy = replace(model.economy, payment_risk=None)
        plain = replace(model, plan=replace(plan, sponsor_failure=0.0), economy=economy)
        self.dates = WholeYears.of(plain, carrying_curve(scheme))
        self.fund = self.dates.model.fund()
        market = scheme.policy.basis is ValuationBasis.MARKET
        self._market = MarketRates(scheme, self.dates, self.fund) if market else None

        years = plan.years + scheme.policy.reach
        self._starts = curve.discount(np.arange(years + 1.0))
        self._due = curve.discount(plan.timing.times(years))
        self._reach = scheme.policy.reach
        self._fixed_prices: list[Floats] = [
            np.append(self._due[year : year + self._reach], end)[:, None] / start
            for year, (start, end) in enumerate(pairwise(self._starts[: plan.years + 1]))
        ]
        self._costs = scheme.regular_contributions
        self._costs_left = self._still_to_come(self._costs)
        self._projected = plan.projected_payments
        self._fixed, self._indexed = (self._projected * part for part in plan.projected_parts)
        self._parts_on_dates = self.fund.plan.projected_parts

    def _still_to_come(self, amounts: Floats) -> Floats:
        """By year, on today's curve."""
        years = len(amounts)
        values: Floats = np.cumsum((amounts * self._due[:years])[::-1])[::-1] / self._starts[:years]
        return values

    def futures(self, paths: Integers, years: int) -> Futures:
        """Rows after the first `years` may be left out."""
        opening, at_payment, inflation = (rows[:years] for rows in self._index(paths))
        payments = np.empty((years, len(paths)))
        np.multiply(self._indexed[:years, None], at_payment, out=payments)
        if self._fixed.any():
            payments += self._fixed[:years, None]
        states = self._market.states(paths) if self._market else None
        value = np.empty_like(payments)
        self._value_payments(paths, opening, states, value)
        if self._lives:
            lives = by_year_first(self._lives[paths])[:years]
            payments *= lives
            if isinstance(self._risk, Revalued):
                today = self._projected * self._due[: self._plan.years]
                value *= self._risk.revalued(self._simulation, paths, today)[:years]
            else:
                value[1:] *= lives[:-1]
        return Futures(payments, inflation, value, states)

    def _index(self, paths: Integers) -> tuple[Floats, Floats, Floats]:
        """Over that projected: at the start of each year, at its payment, and its rise."""
        if not self._plan.indexed:
            flat = np.ones((self._plan.years, 1))
            return flat, flat, flat
        on_dates = rows_by_year(self.fund.surprise_rows(paths), self._plan.years)
        fixed, indexed = self._parts_on_dates
        if fixed.any():
            on_dates = (on_dates - fixed[:, None]) / indexed[:, None]
        opening = self.dates.at_starts(on_dates, 1.0)
        if self._plan.timing is not Timing.MIDDLE:
            return opening, on_dates, np.ones((self._plan.years, 1))
        rise = on_dates / opening
        on_dates *= opening
        return opening, np.sqrt(on_dates, out=on_dates), rise

    def _value_payments(
        self, paths: Integers, index: Floats, states: Floats | None, value: Floats
    ) -> None:
        years = len(value)
        if self._market is None or states is None:
            np.multiply(self._still_to_come(self._indexed)[:years, None], index, out=value)
            if self._fixed.any():
                value += self._still_to_come(self._fixed)[:years, None]
        elif (later := self._market.later_payments(paths)) is not None:
            due = self._fixed[:years, None] + self._indexed[:years, None] * index
            np.add(later[:years], self.dates.early[:years, None] * due, out=value)
        else:
            for year in range(years):
                value[year] = self._market.value(year, self._fixed, states[year])
                value[year] += self._market.value(year, self._indexed, states[year]) * index[year]

    def prices(self, futures: Futures, year: int) -> Floats:
        """As `Sponsor` takes them, and in a last row the price of 1 due at the year's end."""
        if self._market is None or futures.states is None:
            return self._fixed_prices[year]
        return self._market.prices(year, self._reach, futures.states[year])

    def normal_cost_value(self, futures: Futures, year: int) -> Floats | float:
        if self._market is None or futures.states is None:
            return float(self._costs_left[year])
        return self._market.value(year, self._costs, futures.states[year])
