"""The same plan, described from a later day. Its assets and its curves are left as they are.

Each year's flows fall evenly through it. So a year that starts on the later day takes a part of two
of the old ones, and what has passed drops out.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.conventions import Timing
from lbp_xl.funding.policy import Scheme
from lbp_xl.funding.rates import valuation_curve
from lbp_xl.funding.valuation import position
from lbp_xl.projection.accrual import Accrual
from lbp_xl.solvency.plan import Plan


def flows_later(amounts: Floats, years: float) -> Floats:
    """Years run along the last axis.

    >>> flows_later(np.array([100.0, 200.0]), 0.25)
    array([125., 150.])
    """
    whole = math.floor(years)
    part, left = years - whole, amounts[..., whole:]
    if not (part and left.size):
        return left
    following = np.concatenate([left[..., 1:], np.zeros_like(left[..., :1])], axis=-1)
    return (1 - part) * left + part * following


def _listed(amounts: Sequence[float], years: float, rise: float = 1.0) -> tuple[float, ...]:
    return tuple((rise * flows_later(np.array(amounts, np.float64), years)).tolist())


def _one_year(plan: Plan) -> Plan:
    """Its projected payment is what a year's increase makes of the amounts as given."""
    return replace(plan, timing=Timing.END, contributions=(), liabilities=(1.0,), accrual=None)


def unforeseen_increase(plan: Plan, inflation: float | None, years: float) -> float:
    """The payments after those years of actual inflation, over what was projected."""
    if inflation is None or not plan.indexed:
        return 1.0
    actual = plan.increases.index(np.array([[1.0 + inflation]]), np.ones(1))[0, 0]
    surprise: float = float(actual / _one_year(plan).projected_index[0]) ** years
    return 1 + plan.increases.share * (surprise - 1)


def _accrual_later(accrual: Accrual, plan: Plan, years: float) -> Accrual:
    whole, payments = math.floor(years), np.array(plan.liabilities)
    starts = whole + np.arange(max(accrual.open_years - whole, 0) + 1)
    shares = accrual.by(starts) + (years - whole) * (accrual.by(starts + 1) - accrual.by(starts))
    earned = flows_later(shares * payments, years)
    paid = np.arange(earned.shape[1]) < np.arange(len(earned))[:, None]
    expenses = flows_later(accrual.expenses * payments, years)
    return Accrual.of(np.where(paid, earned[-1], earned), expenses)


def plan_later(plan: Plan, years: float, inflation: float | None = None) -> Plan:
    """Increases meanwhile are as projected, unless the yearly `inflation` is given."""
    rise = float(_one_year(plan).projected_payments[0]) ** years
    rise *= unforeseen_increase(plan, inflation, years)
    return replace(
        plan,
        contributions=_listed(plan.contributions, years),
        liabilities=_listed(plan.liabilities, years, rise),
        accrual=plan.accrual and _accrual_later(plan.accrual, plan, years),
    )


def scheme_later(scheme: Scheme, years: float, inflation: float | None = None) -> Scheme:
    plan, policy, service = scheme.model.plan, scheme.policy, scheme.service
    nearest, margins = round(years), (policy.margin, *policy.later_margins)
    margin, *later_margins = margins[min(nearest, len(margins) - 1) :]
    pay = unforeseen_increase(plan, inflation, years) if service.follows_prices else 1.0
    floor, cap = (
        tuple(amount * (pay if follows else 1.0) for amount in bound[nearest:])
        for bound, follows in zip((policy.floor, policy.cap), policy.bounds_follow_pay, strict=True)
    )
    policy = replace(
        policy,
        amortisation_years=policy.period(nearest),
        floor=floor,
        cap=cap,
        instalments=_listed(policy.instalments, years),
        normal_cost=policy.normal_cost and _listed(policy.normal_cost, years, pay),
        margin=margin,
        later_margins=tuple(later_margins),
    )
    counted = service.counted and _accrual_later(service.counted, plan, years)
    service = replace(service, counted=counted, payroll=_listed(service.payroll, years, pay))
    model = replace(scheme.model, plan=plan_later(plan, years, inflation))
    later = replace(scheme, model=model, policy=policy, service=service)
    if service.liability is None:
        return later
    # The part of a stated liability that the payments do not explain earns interest.
    beyond = position(scheme).beyond / float(valuation_curve(scheme).discount(np.array(years)))
    liability = service.liability - position(later).beyond + pay * beyond
    return replace(later, service=replace(service, liability=liability))
