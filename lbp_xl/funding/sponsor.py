"""The sponsor's side of a forecast: smoothing, amortisation, and the contribution that results."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.numerics import Floats, Integers, inlined, kernel
from lbp_xl.funding.policy import Method, Scheme, by_year
from lbp_xl.funding.rates import valuation_curve
from lbp_xl.funding.valuation import expected_costs, position
from lbp_xl.projection.loop import Owed

_LONGEST_PAY_OFF = 200  # years


class _Memory(NamedTuple):
    """What earlier valuations leave to later ones. The last index is the path."""

    gains: Floats  # a ring: year t's is in row t modulo its length
    instalments: Floats  # the same, for those already set; no rows unless layered


class Sponsor:
    """`Contributions` that a funding policy sets for some paths, a year at a time and in order.

    `prices` gives those of each year's valuation, as `Valuer.prices` does. `stops` is each path's
    first year with no contribution.
    """

    def __init__(self, scheme: Scheme, stops: Integers, prices: Callable[[int], Floats]) -> None:
        self._policy = policy = scheme.policy
        self.restarts, self._prices, years = stops, prices, scheme.model.plan.years
        self._failing, self._now = bool(stops.min() < years), np.ones((1, 1))
        self._bounds, self._members = policy.bounds(years), scheme.service.members_pay(years)
        self._statutory = policy.sponsor_rate * by_year(scheme.service.payroll, years)
        self._pattern = np.array([(1.0 + policy.growth) ** k for k in range(policy.period(0))])
        layers, held = policy.reach * (policy.method is Method.LAYERED), policy.smoothing_years - 1
        self._memory = _Memory(np.zeros((held, len(stops))), np.zeros((layers, len(stops))))
        self._memory.instalments[:] = by_year(policy.instalments, layers)[:, None]
        if held:
            self._memory.gains[-1] = policy.deferred_gains * (held + 1) / held

    def due(self, year: int, assets: Floats, owed: Owed) -> Floats:
        policy, members = self._policy, self._members[year] * owed.wages
        if policy.method is Method.FIXED_RATE:
            asked = np.broadcast_to(self._statutory[year] * owed.wages, assets.shape).copy()
        else:
            self._now, pattern = self._prices(year), self._pattern[: policy.period(year)]
            state = self._memory, year, assets, owed.liability, self._now
            asked = _instalment(*state, pattern, float(policy.corridor))
            asked += owed.cost - members
        floor, cap = (
            bound[year] * (owed.wages if follows else 1.0)
            for bound, follows in zip(self._bounds, policy.bounds_follow_pay, strict=True)
        )
        np.minimum(np.maximum(asked, floor, out=asked), cap, out=asked)
        if policy.share_paid != 1 or self._members[year]:
            asked = members + policy.share_paid * asked
        return asked * (self.restarts > year) if self._failing else asked

    def observe(self, year: int, opening: Floats, closing: Floats, net_flow: Floats) -> None:
        """Defer the year's return over the discount rate's."""
        gains = self._memory.gains
        if len(gains) and self._policy.method is not Method.FIXED_RATE:
            gains[year % len(gains)] = _gain(opening, closing, net_flow, self._now)


def planned_contributions(scheme: Scheme) -> Floats:
    """By year, what today's valuation expects of members and the sponsor together."""
    plan, policy, service = scheme.model.plan, scheme.policy, scheme.service
    if not policy.responds:
        return np.array(plan.contributions)
    members = service.members_pay(plan.years)
    if policy.method is Method.FIXED_RATE:
        asked = policy.sponsor_rate * by_year(service.payroll, plan.years)
    else:
        asked = sum(expected_costs(scheme)) + planned_instalments(scheme) - members
    planned: Floats = members + np.clip(asked, *policy.bounds(plan.years))
    return planned


def smoothed_assets(scheme: Scheme) -> float:
    assets, policy = scheme.model.plan.assets, scheme.policy
    deferred = policy.deferred_gains if policy.smoothing_years > 1 else 0.0
    widest = policy.corridor * assets if policy.corridor < math.inf else math.inf
    return assets - min(max(deferred, -widest), widest)


def planned_instalments(scheme: Scheme) -> Floats:
    """By year, those that today's valuation sets, with any that were set before."""
    plan, policy = scheme.model.plan, scheme.policy
    prices = valuation_curve(scheme).discount(plan.timing.times(policy.reach))
    existing = by_year(policy.instalments if policy.method is Method.LAYERED else (), policy.reach)
    pattern = np.array([(1.0 + policy.growth) ** k for k in range(policy.period(0))])
    uncovered = position(scheme).liability - smoothed_assets(scheme) - math.fsum(existing * prices)
    first = uncovered / math.fsum(pattern * prices[: len(pattern)])
    return by_year(tuple(existing), plan.years) + by_year(tuple(first * pattern), plan.years)


def years_to_pay_off(scheme: Scheme) -> float:
    """Until contributions above the cost of service have met the deficit; infinite if never.

    Where payroll lasts to the plan's last year, all goes on growing as it did in that year.
    """
    plan, payroll = scheme.model.plan, by_year(scheme.service.payroll, scheme.model.plan.years)
    deficit = position(scheme).liability - smoothed_assets(scheme)
    spare = planned_contributions(scheme) - sum(expected_costs(scheme))
    growth = payroll[-1] / payroll[-2] if plan.years > 1 and payroll[-2] else 0.0
    spare = np.append(spare, spare[-1] * growth ** np.arange(1, _LONGEST_PAY_OFF - plan.years))
    paid = np.cumsum(spare * valuation_curve(scheme).discount(plan.timing.times(len(spare))))
    met = np.flatnonzero(paid >= deficit * (1 - 1e-9))
    return 0.0 if deficit <= 0 else float(met[0] + 1) if len(met) else math.inf


@inlined
def _add_multiple(multiple: float, amounts: Floats, total: Floats) -> None:
    for i in range(len(total)):
        total[i] += multiple * amounts[i]


@inlined
def _add_deferred_gains(gains: Floats, year: int, unfunded: Floats) -> None:
    held = len(gains)
    for age in range(held):
        _add_multiple((held - age) / (held + 1), gains[(year - 1 - age) % held], unfunded)


@inlined
def _deduct_instalments(instalments: Floats, year: int, prices: Floats, unfunded: Floats) -> None:
    for ahead in range(len(instalments)):
        due, price = instalments[(year + ahead) % len(instalments)], prices[ahead]
        if len(price) == 1:
            _add_multiple(-price[0], due, unfunded)
        else:
            for i in range(len(unfunded)):
                unfunded[i] -= due[i] * price[i]


@inlined
def _add_layer(instalments: Floats, year: int, pattern: Floats, first: Floats) -> None:
    """`first` comes in as the new layer's first instalment, and leaves as all that is due."""
    for ahead in range(len(pattern)):
        _add_multiple(pattern[ahead], first, instalments[(year + ahead) % len(instalments)])
    due = instalments[year % len(instalments)]
    for i in range(len(first)):
        first[i], due[i] = due[i], 0.0


@kernel
def _instalment(
    memory: _Memory,
    year: int,
    assets: Floats,
    liability: Floats,
    prices: Floats,
    pattern: Floats,
    corridor: float,
) -> Floats:
    amount, annuity = np.zeros(len(assets)), np.zeros(prices.shape[1])
    _add_deferred_gains(memory.gains, year, amount)
    for i in range(len(amount) if corridor < math.inf else 0):
        amount[i] = min(max(amount[i], -corridor * assets[i]), corridor * assets[i])
    for i in range(len(amount)):
        amount[i] += liability[i] - assets[i]
    _deduct_instalments(memory.instalments, year, prices, amount)
    for ahead in range(len(pattern)):
        _add_multiple(pattern[ahead], prices[ahead], annuity)
    amount /= annuity
    if len(memory.instalments):
        _add_layer(memory.instalments, year, pattern, amount)
    return amount


@kernel
def _gain(opening: Floats, closing: Floats, net_flow: Floats, prices: Floats) -> Floats:
    gain, own = np.empty(len(net_flow)), int(prices.shape[1] > 1)
    for i in range(len(net_flow)):
        value = opening[i] + net_flow[i] * prices[0, i * own]
        gain[i] = closing[i] - value / prices[-1, i * own]
    return gain
