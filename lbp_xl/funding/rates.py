"""The curve that values the liability: today's, and on the market basis each path's.

In the papers' economy a path's curve is that of the AA model, which also prices the ladder's
bonds, and later increases stay at the inflation estimate.
"""

import math

import numpy as np

from lbp_xl.compiled.elementary import exp
from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats, Integers, kernel
from lbp_xl.economy.conventions import Compounding
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.factors import AARate
from lbp_xl.economy.market.paths import Series
from lbp_xl.errors import require
from lbp_xl.funding.policy import Scheme, ValuationBasis
from lbp_xl.funding.whole_years import WholeYears, by_year_first
from lbp_xl.limits import MAX_YEARS
from lbp_xl.solvency.fund import Fund, Model
from lbp_xl.solvency.market.values import Values

_TERMS = np.arange(1, 4 * MAX_YEARS + 3) / 2  # as far as an instalment can be


def valuation_curve(scheme: Scheme) -> Curve:
    if scheme.policy.basis is ValuationBasis.FIXED:
        assert scheme.discount is not None
        return scheme.discount
    return _market_curve(scheme.model, scheme.policy.margin)


def cost_curve(scheme: Scheme) -> Curve:
    return scheme.cost_discount or valuation_curve(scheme)


def carrying_curve(scheme: Scheme) -> Curve:
    """For moving a flow within its year. Bonds and hedges earn the market's rates meanwhile."""
    matching = scheme.model.strategy.needs.curve
    fixed = scheme.policy.basis is ValuationBasis.FIXED
    return _market_curve(scheme.model, 0.0) if matching and fixed else valuation_curve(scheme)


def _log_prices(model: Model, terms: Floats) -> Floats:
    if model.economy.market:
        return np.log(model.economy.market.discount(terms))
    aa = model.economy.aa
    aa.require_sound_prices("AA", model.plan.years)
    a, b = aa.price_terms(terms)
    return b - aa.start * a


@kept(8)
def _market_curve(model: Model, margin: float) -> Curve:
    logs = _log_prices(model, _TERMS) - force_of_margin(model, margin) * _TERMS
    return Curve(tuple(_TERMS.tolist()), tuple(logs.tolist()))


def force_of_margin(model: Model, margin: float) -> float:
    """The continuous spread that is worth, today, what adding `margin` to each spot rate is."""
    plan = model.plan
    later = (plan.times > 0) & (plan.earned_payments > 0)
    if plan.compounding is Compounding.CONTINUOUS or not margin or not later.any():
        return margin
    times, payments = plan.times[later], plan.earned_payments[later]
    logs = _log_prices(model, times)
    rates = [plan.compounding.quoted(force) + margin for force in -logs / times]
    require(min(rates) > -1, "The Valuation margin takes a rate below -100%.")
    forces = np.array([plan.compounding.force(rate) for rate in rates])
    wanted, force = math.fsum(payments * np.exp(-forces * times)), margin
    for _ in range(8):  # Newton's method on the logarithm, which is all but straight
        values = payments * np.exp(logs - force * times)
        total = math.fsum(values)
        force += math.log(total / wanted) * total / math.fsum(values * times)
    return force


class MarketRates:
    """At a valuation, 1 due after a term costs exp(b - a x), where x is the path's state."""

    def __init__(self, scheme: Scheme, dates: WholeYears, fund: Fund) -> None:
        plan, market, aa = scheme.model.plan, scheme.model.economy.market, scheme.model.economy.aa
        self._dates, self._today = dates, 0.0 if market else aa.start
        self._states = fund.scenarios(Series(market, "rate") if market else AARate(aa))
        quoted = scheme.policy.margin, *scheme.policy.later_margins
        margins = tuple(force_of_margin(scheme.model, each) for each in quoted)
        self._values = Values(fund, margins, whole=True) if market else None
        # The year's end, then each year's flows.
        terms = np.append(1.0, plan.timing.times(max(plan.years, scheme.policy.reach)))
        starts = np.arange(float(plan.years))[:, None]
        self._a, b = market.price_terms(starts, terms) if market else aa.price_terms(terms)
        by_year = np.take(margins, np.arange(plan.years), mode="clip")
        self._b = b - by_year[:, None] * terms

    def states(self, paths: Integers) -> Floats:
        """At the start of each year."""
        return self._dates.at_starts(by_year_first(self._states[paths]), self._today)

    def prices(self, year: int, count: int, states: Floats) -> Floats:
        """A row for the flows of each of `count` years, and last one for the year's end."""
        a, b = (np.append(part[1 : count + 1], part[0]) for part in (self._a, self._b[year]))
        return _prices(a, b, states)

    def value(self, year: int, flows: Floats, states: Floats) -> Floats:
        """At the start of `year`, of fixed flows that are listed from year 1."""
        return _value(self._a[1:], self._b[year, 1:], flows[year:], states)

    def values_by_row(self, year: int, flows: Floats, rows: Integers, states: Floats) -> Floats:
        """As `value`, where each path has its own row of `flows`."""
        return _value_by_row(self._a[1:], self._b[year, 1:], flows[:, year:].T.copy(), rows, states)

    def later_payments(self, paths: Integers) -> Floats | None:
        """By year, the value at its start of the payments that `WholeYears` puts after that day.

        Only the market economy has it. It is what a hedge there tracks.
        """
        if self._values is None:
            return None
        later = by_year_first(self._values.payments(paths))
        return self._dates.at_starts(later, self._values.today)


@kernel
def _prices(a: Floats, b: Floats, states: Floats) -> Floats:
    prices = np.empty((len(a), len(states)))
    for term in range(len(a)):
        slope, level = a[term], b[term]
        for i in range(len(states)):
            prices[term, i] = exp(level - slope * states[i])
    return prices


@kernel
def _value(a: Floats, b: Floats, flows: Floats, states: Floats) -> Floats:
    value = np.zeros(len(states))
    for term in range(len(flows)):
        slope, level, flow = a[term], b[term], flows[term]
        for i in range(len(states) if flow else 0):
            value[i] += flow * exp(level - slope * states[i])
    return value


@kernel
def _value_by_row(a: Floats, b: Floats, flows: Floats, rows: Integers, states: Floats) -> Floats:
    value = np.zeros(len(states))
    for term in range(len(flows)):
        slope, level, options = a[term], b[term], flows[term]
        for i in range(len(states)):
            value[i] += options[rows[i]] * exp(level - slope * states[i])
    return value
