"""Cells to the funding basis: how the liability is valued, and what service costs."""

from contextlib import suppress
from dataclasses import replace

from lbp_xl.cells.assumptions import Assumptions
from lbp_xl.errors import InputError, NoAnswer
from lbp_xl.funding.bases import AGREEMENT
from lbp_xl.funding.policy import Method, Policy, Scheme, Service, ValuationBasis
from lbp_xl.funding.valuation import expected_costs, position
from lbp_xl.inputs.benefits import assumptions as benefits
from lbp_xl.inputs.benefits import service
from lbp_xl.inputs.by_year import read_by_year
from lbp_xl.inputs.funding import assumptions as names
from lbp_xl.inputs.solvency.cash_flows import CashFlows, is_filled
from lbp_xl.projection.accrual import Accrual


def read_method(given: Assumptions) -> Method:
    """An input switches on the policy that it describes."""
    if not given.given(names.POLICY) and given.given(benefits.SPONSOR_RATE):
        given.use(benefits.SPONSOR_RATE)
        return Method.FIXED_RATE
    if not given.given(names.POLICY) and is_filled(given, names.BASES):
        given.use(names.BASES)
        return Method.LAYERED
    return Method(given[names.POLICY])


def read_basis(flows: CashFlows) -> tuple[Policy, Service]:
    """The policy has only its method, its basis and its normal cost."""
    given, plan = flows.assumptions, flows.plan
    method, basis = read_method(given), ValuationBasis(given[names.BASIS])
    at_market, stated = basis is ValuationBasis.MARKET, given[benefits.ACCRUED_LIABILITY]
    if at_market and stated:
        raise InputError(
            f'{given.place}: an "Accrued liability" is at one rate, so the market basis cannot '
            'value it. Set "Valuation basis" to "fixed", or clear it and give the payments until '
            'they run off, with "New accrual" or a "Normal cost".'
        )
    margin, *later = read_by_year(given, names.MARGIN, flows.first_year) if at_market else (0.0,)
    given.used_if(margin or any(later)).use(flows.compounding)
    cost = _normal_cost(flows)
    policy = Policy(
        method, basis=basis, margin=margin, normal_cost=cost, later_margins=tuple(later)
    )

    costed = any(plan.contributions if cost is None and policy.responds else cost or ())
    counted = None
    if costed and plan.accrual and plan.accrual.open_years:
        counted = Accrual(plan.accrual.earned[-1:], plan.accrual.expenses)
    rates = [benefits.MEMBER_RATE, benefits.NORMAL_COST_RATE]
    rates += [benefits.SPONSOR_RATE] if method is Method.FIXED_RATE or not flows.scheduled else []
    working = any(cost or ()) or service.accrues_by_layers(flows) or any(map(given.given, rates))
    return policy, Service(counted, stated, follows_prices=plan.indexed and working)


def _normal_cost(flows: CashFlows) -> tuple[float, ...] | None:
    """None leaves it to the policy: the contributions if it responds, and else none."""
    given, rate = flows.assumptions, benefits.NORMAL_COST_RATE
    if service.accrues_by_layers(flows):
        return ()
    listed = flows.schedule(names.NORMAL_COST)
    if not given.given(rate) or service.has_entrants(flows):
        return listed if flows.scheduled or listed is not None else ()
    if not given.given(benefits.ACCRUED_LIABILITY):
        raise InputError(
            f'{given.place}: a "{rate.name}" does not say what the payments hold. Give the "Normal '
            'cost" of the members whose service they include (0 if they hold only what is earned), '
            'or "New accrual", or the "Accrued liability".'
        )
    return tuple(given[rate] * pay for pay in service.required_payroll(flows, rate.name))


def reconcile(flows: CashFlows, scheme: Scheme) -> None:
    """Warn where two inputs give one figure, and differ. Both are at the valuation date."""
    given = flows.assumptions
    with suppress(NoAnswer):  # whatever needs the liability says why there is none
        today, others = position(scheme), {}
        if is_filled(given, benefits.ACCRUED_PAYMENTS) or service.accrues_by_layers(flows):
            earned = replace(
                scheme, policy=replace(scheme.policy, normal_cost=()), service=Service()
            )
            others["the payments earned to date"] = position(earned).liability
        elif scheme.service.liability and not service.stops_early(flows):
            others["the payments, less the normal cost,"] = today.liability - today.beyond
        source = 'the payments less the "Normal cost"'
        source = 'the "Accrued liability"' if scheme.service.liability else source
        for name, other in others.items():
            if abs(other / today.liability - 1) > AGREEMENT:
                given.warn(
                    f"The liability is {today.liability:,.8g}, from {source}, but {name} are worth "
                    f"{other:,.8g}. Check that both are on one basis and method.",
                    benefits.ACCRUED_LIABILITY if scheme.service.liability else names.NORMAL_COST,
                )
        if service.accrues_by_layers(flows):
            _reconcile_cost(flows, float(expected_costs(scheme).normal[0]))
        elif not scheme.service.liability:
            _question_blank_cost(given, scheme)
        elif not (scheme.normal_costs.any() or scheme.counted) and service.stops_early(flows):
            given.warn(
                "No normal cost is given, so the liability rolls forward as a closed plan's does. "
                'If members still earn benefits, give "Normal cost" or "Normal cost rate".',
                names.NORMAL_COST,
            )


def _reconcile_cost(flows: CashFlows, valued: float) -> None:
    given, rate = flows.assumptions, benefits.NORMAL_COST_RATE
    stated = {}
    if is_filled(given, names.NORMAL_COST):
        stated[names.NORMAL_COST] = (flows.schedule(names.NORMAL_COST) or (0.0,))[0]
    if given.given(rate):
        stated[rate] = given[rate] * service.required_payroll(flows, rate.name)[0]
    for assumption, cost in stated.items():
        said = (
            f'"{assumption.name}" gives {cost:,.6g} for year 1, and "New accrual" is worth '
            f"{valued:,.6g}, which is used."
        )
        (given.warn if abs(cost - valued) > AGREEMENT * valued else given.note)(said, assumption)


def _question_blank_cost(given: Assumptions, scheme: Scheme) -> None:
    """Deficit contributions that pass for normal cost can turn a deficit into a surplus."""
    plan, policy = scheme.model.plan, scheme.policy
    if policy.responds and policy.normal_cost is None and any(plan.contributions):
        today = position(scheme)
        given.warn(
            '"Normal cost" is blank, so all the contributions are taken as normal cost and come '
            f"off the liability: the plan is {plan.assets / today.liability:.1%} funded. If they "
            f"all pay off a deficit, it is {plan.assets / today.payments:.1%} funded. Give "
            '"Normal cost", or 0 for none.',
            names.NORMAL_COST,
        )
