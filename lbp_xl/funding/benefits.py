"""The benefits of a plan that is valued at the start of each year: the liability on each path."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.scenarios import Scenarios
from lbp_xl.funding.policy import Scheme, ValuationBasis
from lbp_xl.funding.rates import MarketRates, carrying_curve, valuation_curve
from lbp_xl.funding.valuation import position
from lbp_xl.funding.whole_years import WholeYears, by_year_first, rows_by_year
from lbp_xl.projection.lives import Revalued
from lbp_xl.projection.loop import Owed

_AS_PROJECTED = np.ones(1)


@dataclass(frozen=True)
class Futures:
    """What some paths meet, whatever is paid in. Rows are years, and columns paths."""

    payments: Floats
    inflation: Floats  # what the payments' index grows by within the year, over that projected
    payments_value: Floats  # at the start of the year, of that year's and all later ones
    states: Floats | None  # of the curve, on the market basis
    wages: Floats  # at the start of the year, over those projected; no rows unless they vary


class Valuer:
    """A scheme's valuations, ready to be made on any of its paths."""

    def __init__(self, scheme: Scheme, horizon: int | None = None) -> None:
        """Members, who are slow to simulate, are followed only for the years of a `horizon`."""
        model, plan = scheme.model, scheme.model.plan
        curve = valuation_curve(scheme)
        self._scheme, self._plan, self._simulation = scheme, plan, model.simulation
        self._risk = risk = model.economy.payment_risk
        followed = horizon if horizon and isinstance(risk, Revalued) else plan.years
        self._lives = risk and Scenarios(risk, plan.timing, followed, model.simulation)
        # No strategy hedges longevity or the sponsor, so the fund is run without them.
        economy = replace(model.economy, payment_risk=None)
        certain = replace(plan, sponsor_failure=0.0, contribution_volatility=0.0)
        plain = replace(model, plan=certain, economy=economy, exit=None)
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
        self._costs = scheme.normal_costs
        self._last_cost = int(np.flatnonzero(self._costs).max(initial=-1))
        self._beyond = 0.0 if scheme.service.liability is None else position(scheme).beyond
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
                value *= self._risk.revalued(self._simulation, paths, today, years=years)[:years]
            else:
                value[1:] *= lives[:-1]
        service, wages = self._scheme.service, opening[:0]
        if service.payments_shift:
            payments[1:] *= 1 + service.payments_shift
            value[1:] *= 1 + service.payments_shift
        if service.follows_prices:
            fixed, indexed = (part[:years, None] for part in self._plan.projected_parts)
            wages = fixed + indexed * opening
        return Futures(payments, inflation, value, states, wages)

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
        """Row k values 1 due with the flows of k years later, and the last 1 due at the year's end.

        There is a column for each path, or one for all.
        """
        if self._market is None or futures.states is None:
            return self._fixed_prices[year]
        return self._market.prices(year, self._reach, futures.states[year])

    def owed(self, futures: Futures, year: int, stops: Integers | None) -> Owed:
        """`stops` is each path's first year with no contribution, if the sponsor may fail."""
        scheme, whole, payment = self._scheme, futures.payments_value[year], futures.payments[year]
        wages = futures.wages[year] if scheme.service.follows_prices else _AS_PROJECTED
        liability, cost = whole, self._costs[year] * wages
        if counted := scheme.counted:
            share, earning = (self._share(futures, year, each) for each in self._parts(year))
            liability = whole * share
            cost = cost + whole * earning / self.prices(futures, year)[0]
            cost = cost + payment * counted.expenses[year]
        if self._last_cost >= year or self._beyond:
            beyond = self._beyond * (1 + scheme.service.payments_shift * bool(year))
            to_come = self._value(futures, year, self._costs) - beyond / self._starts[year]
            liability = liability - to_come * wages
        if stops is not None:  # a failure is known from the next valuation on
            earned = whole
            if accrual := self._plan.accrual:
                rows = np.minimum(stops, accrual.open_years)
                earned = whole * self._share(futures, year, accrual.earned, rows)
                payment = payment * (accrual.earned[rows, year] + accrual.expenses[year])
            liability = np.where(stops >= year, liability, earned)
        return Owed(payment, liability, cost, wages)

    def _parts(self, year: int) -> tuple[Floats, Floats]:
        """The shares of the payments that this valuation counts, and that the year adds."""
        assert self._scheme.counted
        now, later = (self._scheme.counted.by(each) for each in (year, year + 1))
        return now, later - now

    def _share(
        self, futures: Futures, year: int, shares: Floats, rows: Integers | None = None
    ) -> Floats:
        """Of the value of all the payments to come, the part that these shares of them make up.

        With `rows`, each path has its own row of shares.
        """
        flows, whole = self._projected * shares, self._value(futures, year, self._projected)
        if rows is None:
            part = self._value(futures, year, flows)
        elif self._market is None or futures.states is None:
            part = np.array([self._value(futures, year, each)[0] for each in flows])[rows]
        else:
            part = self._market.values_by_row(year, flows, rows, futures.states[year])
        return part / np.maximum(whole, 1e-300)

    def _value(self, futures: Futures, year: int, flows: Floats) -> Floats:
        """At the start of the year, of fixed flows that are listed from year 1."""
        if self._market is None or futures.states is None:
            later = flows[year:] * self._due[year : len(flows)]
            return np.array([later.sum() / self._starts[year]])
        return self._market.value(year, flows, futures.states[year])


@dataclass(frozen=True, eq=False)
class Valued:
    """The `Benefits` of some paths."""

    valuer: Valuer
    futures: Futures
    stops: Integers | None

    def owed(self, year: int) -> Owed:
        return self.valuer.owed(self.futures, year, self.stops)

    def prices(self, year: int) -> Floats:
        return self.valuer.prices(self.futures, year)
