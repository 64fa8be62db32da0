"""One group of members through simulated years: survivors, pay, benefits and liability.

Column 0 of every array is today, and column n the end of year n.

The liability is what an actuary would report on the day: benefits projected at mean salary growth
and inflation, mortality projected from that year's k along its drift, all discounted at that
year's rate. That needs a survival curve for every path and year. A curve depends on the path only
through k, so each year's survival is tabulated by k and interpolated, within one part in a million.
"""

import math
from typing import NamedTuple

import numpy as np

from lbp_xl.cohort.mortality import HIGHEST_LOG_RATE
from lbp_xl.cohort.plan import CohortPlan, DeathProbability, Group, LiabilityMeasure
from lbp_xl.compiled.elementary import exp
from lbp_xl.compiled.numerics import Floats, inlined, kernel

_NODE_STEP = 0.04  # the most that any ln m moves from one tabulated k to the next
_DEVIATIONS_TABULATED = 5  # the rare path that strays further is valued directly
_MOST_NODES_A_SIDE = 200


class Basis(NamedTuple):
    """A group's mortality by year, on the central forecast."""

    log_rates: Floats
    sensitivity: Floats
    rate_as_probability: bool
    node_step: float


class Terms(NamedTuple):
    """A group's totals today, and the plan's rules."""

    head_count: float
    payroll: float
    earned: float
    pensions: float
    accrual_rate: float
    working_years: int  # negative if retirement age is past
    accrued_only: bool
    salary_growth: float
    inflation: float


class Indices(NamedTuple):
    """By path and year."""

    salaries: Floats
    prices: Floats
    discount_rate: Floats


class Totals(NamedTuple):
    """By path and year, summed over the groups. The liability has no columns unless wanted."""

    alive: Floats
    payroll: Floats
    benefits: Floats
    liability: Floats
    mortality_index: Floats


class Members:
    """A group with all that can be worked out before any path is drawn."""

    def __init__(self, plan: CohortPlan, group: Group) -> None:
        self.group = group
        ages = np.arange(group.age, plan.last_age)
        years = plan.start + ages - group.age
        log_rates = plan.mortality.central(group.sex, ages, years)
        sensitivity = plan.mortality.model(group.sex).sensitivity(ages)
        step = _NODE_STEP / max(float(np.abs(sensitivity).max()), 1e-9)
        as_probability = plan.death_probability is DeathProbability.CENTRAL_RATE
        self.basis = Basis(log_rates, sensitivity, as_probability, step)
        self._terms = Terms(
            group.head_count,
            group.payroll,
            group.earned,
            group.pensions,
            float(plan.accrual_rate),
            plan.retirement_age - group.age,
            plan.liability_measure is LiabilityMeasure.ACCRUED,
            float(plan.markets.salary_growth),
            float(plan.markets.inflation),
        )
        reach = _DEVIATIONS_TABULATED * plan.mortality.index_deviation(group.sex, years)[-1]
        side = min(math.ceil(reach / step) + 2, _MOST_NODES_A_SIDE)
        # By node and year, the chance of surviving that year. The middle node is the forecast.
        self._curves = np.empty((2 * side + 1, len(ages)))
        _tabulate(self.basis, self._curves)

    @property
    def years(self) -> int:
        return len(self.basis.log_rates)

    @property
    def expected_alive(self) -> Floats:
        """At the start of each year, on the central forecast."""
        surviving = self._curves[len(self._curves) // 2]
        alive: Floats = self.group.head_count * np.cumprod(np.append(1.0, surviving[:-1]))
        return alive

    def add_to(
        self, totals: Totals, indices: Indices, departures: Floats, errors: Floats, weights: Floats
    ) -> None:
        """`weights` are the group's share of the mortality index, by year."""
        _run(self.basis, self._terms, self._curves, indices, departures, errors, weights, totals)


@inlined
def _central_rate(basis: Basis, year: int, departure: float, error: float) -> float:
    log_rate = basis.log_rates[year] + basis.sensitivity[year] * departure + error
    return exp(min(log_rate, HIGHEST_LOG_RATE))


@inlined
def _surviving(basis: Basis, central_rate: float) -> float:
    return max(1 - central_rate, 0.0) if basis.rate_as_probability else exp(-central_rate)


@kernel
def _tabulate(basis: Basis, curves: Floats) -> None:
    for node in range(len(curves)):
        departure = (node - len(curves) // 2) * basis.node_step
        for year in range(curves.shape[1]):
            curves[node, year] = _surviving(basis, _central_rate(basis, year, departure, 0.0))


@inlined
def _annuity(
    basis: Basis, curves: Floats, now: int, first: int, departure: float, net_discount: float
) -> float:
    """The value at the end of year `now` of 1 a year, indexed, paid from the end of `first`."""
    place = departure / basis.node_step + len(curves) // 2
    value, weight = 0.0, 1.0
    if not 1 <= place < len(curves) - 2:
        for year in range(now, curves.shape[1]):
            weight *= net_discount * _surviving(basis, _central_rate(basis, year, departure, 0.0))
            value += weight if year + 1 >= first else 0.0
        return value
    node = int(place)
    t = place - node  # Lagrange's cubic through the four nearest nodes
    w0, w1 = -t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2
    w2, w3 = -(t + 1) * t * (t - 2) / 2, (t + 1) * t * (t - 1) / 6
    c0, c1 = curves[node - 1, now:], curves[node, now:]
    c2, c3 = curves[node + 1, now:], curves[node + 2, now:]
    for i in range(len(c0)):
        weight *= net_discount * ((w0 * c0[i] + w1 * c1[i]) + (w2 * c2[i] + w3 * c3[i]))
        if now + i + 1 >= first:
            value += weight
    return max(value, 0.0)


@inlined
def _earned(terms: Terms, years_worked: int) -> float:
    return terms.earned + terms.payroll * terms.accrual_rate * years_worked


@kernel
def _run(
    basis: Basis,
    terms: Terms,
    curves: Floats,
    indices: Indices,
    departures: Floats,
    errors: Floats,
    weights: Floats,
    totals: Totals,
) -> None:
    years, retired = curves.shape[1], max(terms.working_years, 0)
    # The first pension is the last salary's, with no inflation added: hence the last division.
    to_come = np.empty(retired + 1)
    for now in range(retired + 1):
        real_growth = (1 + terms.salary_growth) / (1 + terms.inflation)
        counted = _earned(terms, now if terms.accrued_only else retired)
        to_come[now] = counted * real_growth ** (retired - now) / (1 + terms.inflation)

    for path in range(len(errors)):
        salaries, prices = indices.salaries[path], indices.prices[path]
        from_salary = _earned(terms, retired) * salaries[retired] / prices[retired + 1]
        alive, departure = 1.0, 0.0
        for now in range(years + 1):
            if now:
                departure = departures[path, now - 1]
                rate = _central_rate(basis, now - 1, departure, errors[path, now - 1])
                alive *= _surviving(basis, rate)
                totals.mortality_index[path, now] += weights[now - 1] * rate
            totals.alive[path, now] += terms.head_count * alive
            if now > retired:
                pension = (from_salary + terms.pensions) * prices[now]
                totals.benefits[path, now] += alive * pension
            else:
                pension = to_come[now] * salaries[now] + terms.pensions * prices[now]
                totals.payroll[path, now] += alive * terms.payroll * salaries[now] if now else 0.0
            if totals.liability.size:
                net_discount = (1 + terms.inflation) / (1 + indices.discount_rate[path, now])
                annuity = _annuity(basis, curves, now, retired + 1, departure, net_discount)
                totals.liability[path, now] += alive * pension * annuity
