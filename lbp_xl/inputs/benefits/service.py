"""Cells to an open plan: what is earned, what service will add, its payroll and its expenses."""

import math
from dataclasses import replace
from typing import TypeVar

import numpy as np

from lbp_xl.cells.assumptions import Assumptions
from lbp_xl.cells.grid import Grid
from lbp_xl.compiled.numerics import Floats
from lbp_xl.errors import InputError
from lbp_xl.funding.bases import AGREEMENT
from lbp_xl.funding.policy import by_year
from lbp_xl.inputs.benefits import assumptions as names
from lbp_xl.inputs.funding import assumptions as funding
from lbp_xl.inputs.solvency.cash_flows import CashFlows, amounts_of, is_filled, is_one_amount
from lbp_xl.inputs.solvency.economy import use_projection
from lbp_xl.limits import MAX_YEARS
from lbp_xl.projection.accrual import Accrual, earned_evenly, layers

_Flows = TypeVar("_Flows", bound=CashFlows)
_ROUNDING = 0.002  # two projections that agree this closely are one, rounded twice
_RUN_OFF = 0.1  # of the largest payment. A last one above it was cut short.


def has_entrants(flows: CashFlows) -> bool:
    """Is a Normal cost rate set beside a closed group's own normal cost?"""
    given = flows.assumptions
    own = amounts_of(given.used_if(False), funding.NORMAL_COST)
    return (
        given.given(names.NORMAL_COST_RATE)
        and own is not None
        and not (
            own.omitted
            and (given.given(names.ACCRUED_LIABILITY) or is_filled(given, names.NEW_ACCRUAL))
        )
    )


def accrues_by_layers(flows: CashFlows) -> bool:
    """Beside a closed group's normal cost, New accrual is only the shape of entrants' payments."""
    return is_filled(flows.assumptions, names.NEW_ACCRUAL) and not has_entrants(flows)


def open_years(given: Assumptions) -> int:
    return int(given[names.OPEN_YEARS if given.given(names.OPEN_YEARS) else funding.HORIZON])


def read_payroll(flows: CashFlows) -> tuple[float, ...]:
    """By year; empty if none is given. It ends when the plan closes."""
    given, years = flows.assumptions, flows.plan.years
    grid = amounts_of(given, funding.PAYROLL)
    if grid is None:
        return ()
    amounts = flows.by_year(grid)
    if not any(amounts):
        grid.refuse("found no amount above 0.")
    if is_one_amount(grid):
        growth = _payroll_growth(given)
        grid.note(f"Year 1's payroll, growing by {100 * growth:.6g}% a year.")
        amounts = tuple(amounts[0] * (1 + growth) ** year for year in range(years))
    if accrues_by_layers(flows) or has_entrants(flows):
        return tuple(by_year(amounts[: open_years(given)], years).tolist())
    return amounts


def required_payroll(flows: CashFlows, needed_by: str) -> tuple[float, ...]:
    if payroll := read_payroll(flows):
        return payroll
    place = flows.assumptions.place
    raise InputError(f'{place}: "Payroll" is needed, because "{needed_by}" is a share of it.')


def _payroll_growth(given: Assumptions) -> float:
    growth = given[funding.PAYROLL_GROWTH]
    return float(given[funding.GROWTH] if growth is None else growth)


def with_service(flows: _Flows) -> _Flows:
    """With its accrual and expenses, and the contributions that rates of payroll describe."""
    given, plan = flows.assumptions, flows.plan
    earned = _earned(flows)
    if earned is not None or is_filled(given, names.EXPENSES):
        use_projection(flows)
        earned = plan.projected_payments[None] if earned is None else earned
        expenses = np.zeros(earned.shape[1])
        if grid := amounts_of(given, names.EXPENSES):
            longer = replace(flows, plan=plan.paying(earned[-1], None))
            expenses = np.array(longer.by_year(grid))
            if expenses.max() > earned.max() / 2:
                grid.warn(
                    f"Expenses reach {expenses.max():,.8g}, and the payments {earned.max():,.8g}. "
                    "Check that both are in the same unit."
                )
        flows = replace(
            flows, plan=plan.paying(earned[-1] + expenses, Accrual.of(earned, expenses))
        )
    return flows if any(plan.contributions) else _with_rates_of_payroll(flows)


def _earned(flows: CashFlows) -> Floats | None:
    """The rows of `Accrual.of`. None if all the payments are earned already."""
    given, whole = flows.assumptions, flows.plan.projected_payments
    accrued = _accrued(flows) if is_filled(given, names.ACCRUED_PAYMENTS) else None
    partly = accrued is not None and not np.allclose(accrued, whole, _ROUNDING, 1e-6 * whole.max())
    if accrues_by_layers(flows):
        if accrued is not None and partly:
            raise InputError(
                f'{given.place}: "Accrued payments" total {accrued.sum():,.8g} and the payments '
                f'{whole.sum():,.8g}, but with "New accrual" the payments must hold only what is '
                "earned. Give the accrued payments as the liabilities, or clear one of the two."
            )
        return _with_layers(flows)
    if accrued is None or not partly:
        return None
    effort = np.trim_zeros(np.array(flows.schedule(funding.NORMAL_COST) or ()), "b")
    return earned_evenly(
        accrued, whole, effort if effort.any() else np.ones(open_years(given) or 1)
    )


def _accrued(flows: CashFlows) -> Floats:
    grid, whole = flows.assumptions[names.ACCRUED_PAYMENTS], flows.plan.projected_payments
    accrued = flows.other_payments(grid)
    return within_payments(flows, grid, accrued, whole)


def within_payments(flows: CashFlows, grid: Grid, part: Floats, whole: Floats) -> Floats:
    """`part` on the plan's years. It is refused if it passes `whole` by more than rounding."""
    years = max(len(part), len(whole))
    own, most = (by_year(tuple(each), years) for each in (part, whole))
    for year in np.flatnonzero(own > most * (1 + _ROUNDING) + 1e-6 * most.max())[:1]:
        grid.refuse(
            f"in {flows.year(int(year) + 1)} these are {own[year]:,.8g}, which is more than the "
            f"plan's payment of {most[year]:,.8g}."
        )
    return np.minimum(own, most)[: len(whole)]


def _with_layers(flows: CashFlows) -> Floats:
    given, earned = flows.assumptions, flows.plan.projected_payments
    grid, count = given[names.NEW_ACCRUAL], open_years(given)
    shape = np.trim_zeros(flows.other_payments(grid), "b")
    if shape.sum() > earned.sum() / 2:
        grid.warn(
            f"These total {shape.sum():,.8g}, and all that is earned {earned.sum():,.8g}. Check "
            "that they are what one year's service earns, in the payments' unit."
        )
    pay = amounts_of(given.used_if(False), funding.PAYROLL)
    if pay and not is_one_amount(pay):
        payroll = by_year(read_payroll(flows), count)
        if not payroll.all():
            pay.refuse(f'found no payroll for some of the {count} "Open years".')
        sizes = payroll / payroll[:1]
    else:
        if not any(map(given.given, (funding.PAYROLL_GROWTH, funding.GROWTH))) and count > 1:
            grid.warn(
                '"Payroll growth" is blank, so each year of service earns no more than year 1.'
            )
        sizes = np.array([(1 + _payroll_growth(given)) ** year for year in range(count)])
    years = min(max(len(earned), len(shape) + count - 1), MAX_YEARS)
    added = layers(shape, sizes, years)
    if added[-1].sum() < (1 - AGREEMENT) * shape.sum() * sizes.sum():
        grid.warn(f"Much of what later years earn falls past the limit of {MAX_YEARS} years.")
    added += by_year(tuple(earned), years)
    return added


def _with_rates_of_payroll(flows: _Flows) -> _Flows:
    given = flows.assumptions
    rates = [each for each in (names.MEMBER_RATE, names.SPONSOR_RATE) if given.given(each)]
    if not rates:
        return flows
    payroll = np.array(required_payroll(flows, rates[0].name))
    paid = math.fsum(given[each] for each in rates) * payroll
    if has_entrants(flows):  # SAM covers the closed group, so it leaves out what entrants cost
        paid = np.maximum(paid - by_year(tuple(entrants_cost(flows)), len(paid)), 0.0)
    listed = " and ".join(each.name for each in rates)
    given.note(f"With no contributions given, they are the {listed} of Payroll.", rates[-1])
    return replace(flows, plan=replace(flows.plan, contributions=tuple(paid)), scheduled=False)


def entrants_cost(flows: CashFlows) -> Floats:
    """By open year: what the Normal cost rate adds to the closed group's normal cost."""
    given, rate = flows.assumptions, names.NORMAL_COST_RATE
    count = min(open_years(given), flows.plan.years)
    whole = given[rate] * by_year(required_payroll(flows, rate.name), count)
    closed = by_year(flows.schedule(funding.NORMAL_COST) or (), count)
    if count and closed[0] > (1 + AGREEMENT) * whole[0]:
        raise InputError(
            f'{given.place}: year 1\'s "Normal cost" is {closed[0]:,.8g}, but the "{rate.name}" '
            f'of "Payroll" comes to only {whole[0]:,.8g}. The rate is for all who work, so it '
            "cannot give less."
        )
    added: Floats = np.maximum(whole - closed, 0.0)
    return added


def stops_early(flows: CashFlows) -> bool:
    """Do the payments stop while the plan goes on?"""
    amounts = flows.payments.amounts
    stated = flows.assumptions.given(names.ACCRUED_LIABILITY)
    return stated and not accrues_by_layers(flows) and amounts[-1] > _RUN_OFF * max(amounts)


def knows_earned(flows: CashFlows) -> bool:
    given = flows.assumptions
    if is_filled(given, names.ACCRUED_PAYMENTS) or accrues_by_layers(flows):
        return True
    return not (given.given(names.ACCRUED_LIABILITY) or is_filled(given, funding.NORMAL_COST))


def require_earned(flows: CashFlows, subject: str) -> None:
    """Only what is earned can be hedged or sold. A closed group's whole payments draw a warning."""
    given = flows.assumptions
    if knows_earned(flows):
        return
    if given.given(names.ACCRUED_LIABILITY):
        raise InputError(
            f"{given.place}: {subject.lower()} is of the payments earned to date, which an "
            '"Accrued liability" does not give. Enter them as "Accrued payments".'
        )
    given.warn(
        f'With a "Normal cost", the payments hold service that is not yet worked. {subject} is of '
        'what is earned, so this overstates it: give "Accrued payments".',
        names.ACCRUED_PAYMENTS,
    )


def coverage(flows: CashFlows) -> str:
    """What SAM, FAM and the chance of running out cover. Empty for a closed plan."""
    given = flows.assumptions
    if stops_early(flows):
        return f"the payments up to {flows.last_year} only, though the plan goes on"
    if accrues_by_layers(flows):
        count = open_years(given)
        return f"what is earned, and what {count} more year{'' if count == 1 else 's'} will add"
    if is_filled(given, names.ACCRUED_PAYMENTS) or is_filled(given, funding.NORMAL_COST):
        return "today's members, with their future service, and no new entrants"
    return ""


def say_what_is_covered(flows: CashFlows) -> None:
    given = flows.assumptions
    if not (covered := coverage(flows)):
        return
    said = f"SAM, FAM and the chance of running out cover {covered}."
    if stops_early(flows):
        owed = 'LBP_FORECAST of "liability" gives what is owed then.'
        given.warn(f"{said} {owed}", names.ACCRUED_LIABILITY)
    else:
        given.note(said, names.NEW_ACCRUAL if accrues_by_layers(flows) else funding.NORMAL_COST)
