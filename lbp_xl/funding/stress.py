"""A stress is one future, written out and run through the same projection as any other.

In the baseline, curves roll along their forward rates, and nothing else is uncertain. Assets earn
the discount rate on the fixed basis, and their median on the market basis.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.factors import Economy
from lbp_xl.economy.market.dynamics import Dynamics
from lbp_xl.economy.market.model import Market, Script
from lbp_xl.economy.sampling import Simulation
from lbp_xl.economy.scenario_set import ScenarioSet
from lbp_xl.errors import require
from lbp_xl.funding.forecast import Projection
from lbp_xl.funding.policy import Method, Scheme, ValuationBasis
from lbp_xl.funding.rates import force_of_margin, valuation_curve
from lbp_xl.funding.valuation import position
from lbp_xl.projection.cases import Case, run_cases
from lbp_xl.projection.loop import Course
from lbp_xl.solvency.changing_mix import ScenarioMix
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.plan import Basis, Plan
from lbp_xl.solvency.ratios import mean_yield

BASELINE = "Baseline"
_LOSS, _LOW, _POINT = -0.2, -0.02, 0.01


@dataclass(frozen=True)
class Stress:
    """Returns are those of the portfolio, or under a hedge of the growth assets.

    `returns` are by year, with NaN for the baseline's. `later_return` holds after them, or else the
    baseline's plus `later_gap`. The shifts, as the curves are quoted, are those in force from each
    year's end, and the last lasts. With no `share_paid`, contributions stay as in the baseline.
    Only the `exposure` of the assets earns the `returns`; the rest earns the baseline's.
    """

    name: str
    returns: tuple[float, ...] = ()
    later_return: float | None = None
    later_gap: float = 0.0
    rate_shifts: tuple[float, ...] = (0.0,)
    inflation_shifts: tuple[float, ...] = (0.0,)
    payments_shift: float = 0.0
    share_paid: float | None = 1.0
    exposure: float = 1.0
    scheme: Scheme | None = None  # if it changes assumptions too


def usual_stresses(scheme: Scheme) -> list[Stress]:
    """Hawaii's statute of 2017 asks for the second, third and fourth."""
    both = Stress("20% loss, then low returns", (_LOSS,), later_gap=_LOW)
    found = [Stress("Returns 2 points low", later_gap=_LOW), Stress("20% loss", (_LOSS,)), both]
    if scheme.policy.responds:
        found.append(replace(both, name=f"{both.name}, contributions held", share_paid=None))
    ways = (("up", _POINT), ("down", -_POINT)) if scheme.model.plan.market else ()
    found += [Stress(f"Rates {way} 1 point", rate_shifts=(move,)) for way, move in ways]
    return found + [
        Stress(f"Inflation {way} 1 point", inflation_shifts=(move,)) for way, move in ways
    ]


def run_stresses(scheme: Scheme, stresses: Sequence[Stress]) -> dict[str, Course]:
    """The baseline's one path, then each stress's."""
    years = scheme.model.plan.years

    def run(stress: Stress, held: Floats | None = None) -> Course:
        return Projection(_scripted(stress.scheme or scheme, stress, held)).gathered(0, years)

    baseline = run(Stress(BASELINE))
    cases = [Case(f'Stress "{each.name}"', each) for each in stresses]
    found = run_cases(cases, lambda stress: run(stress, baseline.contribution[:, 0]))
    return {
        BASELINE: baseline,
        **{each.name: course for each, course in zip(stresses, found, strict=True)},
    }


def has_effect(course: Course, baseline: Course) -> bool:
    pairs = zip(course[:3], baseline[:3], strict=True)
    return not all(np.allclose(own, usual, rtol=1e-9, atol=0) for own, usual in pairs)


def _scripted(scheme: Scheme, stress: Stress, baseline_paid: Floats | None) -> Scheme:
    model, policy, curve = scheme.model, scheme.policy, valuation_curve(scheme)
    plan, years = model.plan, model.plan.years
    certain = replace(plan, sponsor_failure=0.0, contribution_volatility=0.0)
    if model.economy.payment_risk:
        # A longevity swap's premium is in today's liability, so it stays in the payments.
        plain = replace(model, economy=replace(model.economy, payment_risk=None))
        premium = position(scheme).payments / position(replace(scheme, model=plain)).payments
        certain = certain.paying(premium * plan.projected_payments, plan.accrual)

    ends = curve.discount(np.arange(years + 1.0))
    assumed = ends[:-1] / ends[1:] - 1 if policy.basis is ValuationBasis.FIXED else None
    shares, strategy = model.strategy.growth_share(years), model.strategy
    if plan.market:
        strategy = strategy.fitted_to(plan.market)
        calm = _calm(plan.market, model, stress, shares, assumed)
        # Without volatility a cap has no option value, which would change today's liability.
        certain = certain.under(calm).paying(certain.projected_payments, plan.accrual)
    else:
        fixed = replace(certain, basis=Basis.FIXED)
        certain = fixed.paying(certain.projected_payments, plan.accrual)
        policy = replace(policy, basis=ValuationBasis.FIXED, margin=0.0, later_margins=())
    if shares is None:
        usual = (
            np.full(years, strategy.compound_return(plan, model.economy))
            if assumed is None
            else assumed
        )
        require(
            np.isfinite(usual).all(), 'this strategy has no median return. Use the "fixed" basis.'
        )
        strategy = ScenarioMix(ScenarioSet(_returns(stress, usual)[None]))

    policy = replace(policy, normal_cost=tuple(scheme.normal_costs))
    if stress.share_paid is None and baseline_paid is not None:
        certain = replace(certain, contributions=tuple(baseline_paid))
        policy = replace(policy, method=Method.SCHEDULE)
    elif not policy.responds:
        members, paid = scheme.service.members_pay(years), np.array(plan.contributions)
        unpaid = (1 - (stress.share_paid or 0.0)) * np.maximum(paid - members, 0.0)
        certain = replace(certain, contributions=tuple(paid - unpaid))
    else:
        policy = replace(policy, share_paid=stress.share_paid or 0.0)
    one = Model(certain, strategy, Economy(market=certain.market), Simulation(1), model.exit)
    service = replace(scheme.service, payments_shift=stress.payments_shift)
    return Scheme(one, curve, policy, service=service)


def _returns(stress: Stress, usual: Floats) -> Floats:
    returns = usual + stress.later_gap
    if stress.later_return is not None:
        returns[:] = stress.later_return
    listed = np.array(stress.returns[: len(usual)])
    plain = usual[: len(listed)]
    listed = stress.exposure * listed + (1 - stress.exposure) * plain
    returns[: len(listed)] = np.where(np.isnan(listed), plain, listed)
    require(returns.min() > -1, "a return falls to -100% or below.")
    return returns


def _calm(
    market: Market, model: Model, stress: Stress, shares: Floats | None, assumed: Floats | None
) -> Market:
    plan, years = model.plan, np.arange(model.plan.years)
    rates = [force_of_margin(model, each) for each in stress.rate_shifts]
    inflation = [_inflation_force(plan, market, each) for each in stress.inflation_shifts]
    rate_shifts, inflation_shifts = (
        np.take(each, years, mode="clip") for each in (rates, inflation)
    )
    ends = market.discount(np.arange(plan.years + 1.0))
    forward = ends[:-1] / ends[1:]
    cash = forward * np.exp(np.append(0.0, rate_shifts[:-1]))
    factors = np.ones(plan.years)
    if shares is not None:
        whole = model.strategy.compound_return(plan, model.economy)
        if model.strategy.needs.growth_asset:
            factors[:] = (1 + market.growth_premium) * math.exp(-(market.growth_volatility**2) / 2)
        else:
            factors[:] = (1 + whole) / (1 + mean_yield(plan, market))
        if assumed is not None:
            np.divide((1 + assumed) / forward - 1 + shares, shares, out=factors, where=shares > 0)
        factors = (1 + _returns(stress, np.maximum(factors, 0.5) * cash - 1)) / cash
    script = Script(*(tuple(each.tolist()) for each in (rate_shifts, inflation_shifts, factors)))
    return replace(market, dynamics=Dynamics(0.0, 0.0, 0.0, 0.0, 0.0), script=script)


def _inflation_force(plan: Plan, market: Market, shift: float) -> float:
    """What adding that to breakeven rates, as they are quoted, adds to them continuously."""
    force = math.log1p(mean_yield(plan, market.breakeven)) if plan.times.any() else 0.0
    return plan.compounding.force(plan.compounding.quoted(force) + shift) - force
