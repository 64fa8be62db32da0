"""What changed between two valuations, one cause at a time.

Last time's inputs become this time's in the order of `Step`, and each step is the change that it
makes to the figures. So the steps add up to the whole, and what two causes do only together falls
to the later.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

import numpy as np

from lbp_xl.economy.estimates import Estimate
from lbp_xl.errors import require
from lbp_xl.funding.later import scheme_later, unforeseen_increase
from lbp_xl.funding.paired_sam import paired_sam
from lbp_xl.funding.policy import Policy, Scheme
from lbp_xl.funding.rates import valuation_curve
from lbp_xl.funding.sponsor import planned_contributions
from lbp_xl.funding.valuation import position
from lbp_xl.progress import SILENT, Progress
from lbp_xl.projection.cases import Case, run_cases
from lbp_xl.solvency.market.hedge import Mandate
from lbp_xl.solvency.market.sale import Insurer
from lbp_xl.solvency.plan import Basis, Plan

_MOST_GROWTH = 20  # of the payments' value, either way: more is another plan or another unit


class Step(StrEnum):
    TIME = "Time and cash flows"
    RETURNS = "Asset returns"
    RATES = "Rates"
    INFLATION = "Inflation"
    PAYMENTS = "The payments"
    CONTRIBUTIONS = "Contributions"
    OTHER = "Other assumptions"


@dataclass(frozen=True)
class Experience:
    """What happened since the last valuation. Whatever is None was as it projected."""

    contributions: float | None = None  # all that was paid in, taken as the same in each year
    payments: float | None = None
    inflation: float | None = None  # effective over a year


@dataclass(frozen=True)
class Snapshot:
    """One valuation. `first_year` is the calendar year of its year 1, if it has one."""

    scheme: Scheme
    max_bankruptcy: float
    first_year: int | None = None
    experience: Experience = Experience()
    elapsed: float = 0.0  # years from the start of that year to the day that it is as at


@dataclass(frozen=True, eq=False)
class Standing:
    """The figures of a valuation, or a change in them."""

    assets: float
    liability: float
    funded_ratio: float
    sam: Estimate

    @classmethod
    def of(cls, scheme: Scheme, max_bankruptcy: float) -> "Standing":
        assets, liability = scheme.model.plan.assets, position(scheme).liability
        return cls(
            assets, liability, assets / liability, paired_sam(scheme.solvency_model, max_bankruptcy)
        )

    def __sub__(self, other: "Standing") -> "Standing":
        return Standing(
            self.assets - other.assets,
            self.liability - other.liability,
            self.funded_ratio - other.funded_ratio,
            self.sam - other.sam,
        )


@dataclass(frozen=True, eq=False)
class Changes:
    years: float
    before: Standing
    steps: dict[Step, Standing]
    after: Standing
    hedge_gains: dict[Step, float]  # of last time's hedge; they are within the asset returns


def years_between(last: Snapshot, this: Snapshot, stated: float | None = None) -> float:
    """Valuations with no calendar years are `stated` years apart, or else of the same date."""
    if last.first_year is None or this.first_year is None:
        require(
            stated is not None or last.first_year == this.first_year,
            "One valuation has calendar years and the other has none, so the time between them is "
            'not known. Set "First year" in both.',
        )
        return max(this.elapsed - last.elapsed, 0) if stated is None else stated
    years = this.first_year - last.first_year + (this.elapsed - last.elapsed or 0)
    require(
        years >= 0,
        f"The earlier valuation starts in {last.first_year}, and the later in {this.first_year}. "
        "Give them the other way round.",
    )
    require(
        stated is None or abs(stated - years) < 1,
        f"The valuations start in {last.first_year} and {this.first_year}, which is not "
        f"{stated or 0:.3g} years apart.",
    )
    return years if stated is None else stated


def changes(
    last: Snapshot, this: Snapshot, years: float | None = None, progress: Progress = SILENT
) -> Changes:
    years = years_between(last, this, years)
    old, new = last.scheme, this.scheme
    require(
        any(old.model.plan.liabilities[int(years) :]),
        f"The earlier valuation has no payments left after {years:.3g} years.",
    )
    values = position(old).payments, position(new).payments
    require(
        max(values) <= _MOST_GROWTH * min(values),
        f"The payments are worth {values[0]:,.6g} in one valuation and {values[1]:,.6g} in the "
        "other. They are not the same plan, or not in the same unit.",
    )
    before = standing = Standing.of(old, last.max_bankruptcy)
    steps = {}
    stages = dict(_stages(old, new, years, this.experience))
    if old.closed_group or new.closed_group:
        groups = _stages(_closed_group(old), _closed_group(new), years, this.experience)
        for step, group in groups:
            model = _with_plan(group, assets=stages[step].model.plan.assets).model
            stages[step] = replace(stages[step], closed_group=model)
    cases = [
        Case(
            f'After the step "{step}"',
            (scheme, (this if step is Step.OTHER else last).max_bankruptcy),
        )
        for step, scheme in stages.items()
    ]
    found = run_cases(cases, lambda case: Standing.of(*case), "What changed", progress)
    for step, reached in zip(stages, found, strict=True):
        steps[step], standing = reached - standing, reached
    return Changes(years, before, steps, standing, _hedge_gains(old, stages))


def _closed_group(scheme: Scheme) -> Scheme:
    policy = Policy(basis=scheme.policy.basis, margin=scheme.policy.margin)
    return Scheme(scheme.solvency_model, scheme.discount, policy)


def _hedge_gains(old: Scheme, stages: dict[Step, Scheme]) -> dict[Step, float]:
    """Its share of each move in the market value of what is earned, by swaps and bonds together."""
    held = old.model.plan.market and Mandate.under(old.model.plan, old.model.strategy)
    if not held or not stages[Step.OTHER].model.plan.market:
        return {}
    steps = Step.RETURNS, Step.RATES, Step.INFLATION
    values = [Insurer().price(stages[step].model.plan) for step in steps]
    moves = zip(steps[1:], held.whole_hedge, np.diff(values).tolist(), strict=True)
    return {step: share * move for step, share, move in moves if share > 0}


def _stages(
    scheme: Scheme, new: Scheme, years: float, since: Experience
) -> Iterator[tuple[Step, Scheme]]:
    flows = [None if x is None else x / (years or 1) for x in (since.contributions, since.payments)]
    unforeseen = unforeseen_increase(scheme.model.plan, since.inflation, years)
    for passed in range(math.ceil(years)):
        scheme = _time_passed(scheme, new, min(years - passed, 1), *flows)
    yield Step.TIME, scheme
    moves: dict[Step, Callable[[Scheme, Scheme], Scheme]] = {
        Step.RETURNS: lambda old, new: _with_plan(old, assets=new.model.plan.assets),
        Step.RATES: _new_rates,
        Step.INFLATION: lambda old, new: _new_inflation(old, new, unforeseen),
        Step.PAYMENTS: _new_payments,
        Step.CONTRIBUTIONS: _new_contributions,
        Step.OTHER: lambda old, new: new,
    }
    for step, move in moves.items():
        scheme = move(scheme, new)
        yield step, scheme


def _with_model(scheme: Scheme, **changed: Any) -> Scheme:
    return replace(scheme, model=replace(scheme.model, **changed))


def _with_economy(scheme: Scheme, **changed: Any) -> Scheme:
    return _with_model(scheme, economy=replace(scheme.model.economy, **changed))


def _with_plan(scheme: Scheme, **changed: Any) -> Scheme:
    return _with_model(scheme, plan=replace(scheme.model.plan, **changed))


def _with_market(old: Scheme, new: Scheme, *fields: str) -> Scheme:
    """A move from one economy to the other is left to the last step."""
    market, theirs = old.model.economy.market, new.model.economy.market
    if market is None or theirs is None:
        return old
    return _with_economy(old, market=replace(market, **{f: getattr(theirs, f) for f in fields}))


def _time_passed(
    scheme: Scheme, new: Scheme, step: float, paid_in: float | None, paid_out: float | None
) -> Scheme:
    """For up to a year: assets earn the valuation's rate, and curves stay. Flows are yearly."""
    plan, strategy = scheme.model.plan, scheme.model.strategy
    wait = plan.timing.first_step if step == 1 else step / 2
    due, end = valuation_curve(scheme).discount(np.array([wait, step]))
    net = planned_contributions(scheme)[0] if paid_in is None else paid_in
    net -= plan.projected_payments[0] if paid_out is None else paid_out
    if strategy != new.model.strategy and round(step):
        strategy = strategy.a_year_on()
    later = _with_model(scheme_later(scheme, step), strategy=strategy)
    return _with_plan(later, assets=max(float((plan.assets + step * net * due) / end), 0.0))


def _new_rates(old: Scheme, new: Scheme) -> Scheme:
    if old.policy.basis is new.policy.basis:
        margin = new.policy.margin
        old = replace(old, discount=new.discount, policy=replace(old.policy, margin=margin))
    old = _with_economy(old, aa=new.model.economy.aa)
    return _with_market(old, new, "nominal", "rate_shift")


def _new_inflation(old: Scheme, new: Scheme, unforeseen: float) -> Scheme:
    plan, theirs = old.model.plan, new.model.plan
    if theirs.basis is not Basis.FIXED:  # fixed payments say nothing of inflation
        estimate = theirs.inflation_estimate
        if plan.compounding is not theirs.compounding:
            estimate = plan.compounding.quoted(theirs.compounding.force(estimate))
        plan = plan.projected_at(estimate)
    payments = tuple(unforeseen * amount for amount in plan.liabilities)
    old = _with_plan(old, inflation_estimate=plan.inflation_estimate, liabilities=payments)
    old = _with_economy(old, inflation=new.model.economy.inflation)
    return _with_market(old, new, "breakeven", "inflation_shift")


def _listed(amounts: tuple[float, ...]) -> tuple[float, ...]:
    """Without the zeros that pad a schedule to the other's length."""
    return tuple(np.trim_zeros(np.array(amounts), "b").tolist())


def _with_flows(old: Scheme, new: Scheme, plan: Plan) -> Scheme:
    """Last time's scenarios give way as soon as the plan outruns them."""
    if not old.model.strategy.covers(plan):
        old = _with_model(old, strategy=new.model.strategy, simulation=new.model.simulation)
    return _with_model(old, plan=plan)


def _new_payments(old: Scheme, new: Scheme) -> Scheme:
    """With what says how to read them."""
    plan, theirs = old.model.plan, new.model.plan
    plan = replace(plan, basis=theirs.basis, increases=theirs.increases)
    if _listed(plan.liabilities) != _listed(theirs.liabilities):
        flows = _listed(plan.contributions), _listed(theirs.liabilities)
        plan = replace(plan, contributions=flows[0], liabilities=flows[1])
        if old.model.economy.payment_risk and (risk := new.model.economy.payment_risk):
            old = _with_economy(old, payment_risk=risk)  # the members go with their payments
    service = new.service
    if old.policy.basis is not new.policy.basis:
        service = replace(service, liability=None)
    return _with_flows(replace(old, service=service), new, replace(plan, accrual=theirs.accrual))


def _new_contributions(old: Scheme, new: Scheme) -> Scheme:
    plan, theirs = old.model.plan, new.model.plan
    if all(each.policy.responds or each.policy.normal_cost is not None for each in (old, new)):
        old = replace(old, policy=replace(old.policy, normal_cost=new.policy.normal_cost))
    plan = replace(plan, contributions=theirs.contributions, liabilities=theirs.liabilities)
    return _with_flows(old, new, plan)
