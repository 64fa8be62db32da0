"""Cash flows carried from the valuation date to the day that the figures are as at."""

from dataclasses import replace
from datetime import date
from typing import TypeVar

from lbp_xl.cells.assumptions import Assumptions, table
from lbp_xl.cells.reading import VALUATION_DATE
from lbp_xl.cells.text_dates import read_dates
from lbp_xl.funding.later import plan_later, scheme_later, unforeseen_increase
from lbp_xl.funding.policy import Scheme
from lbp_xl.inputs.benefits.assumptions import AS_AT
from lbp_xl.inputs.funding.assumptions import ACTUAL_INFLATION
from lbp_xl.inputs.lives.longevity import MEMBERS
from lbp_xl.inputs.solvency.cash_flows import CashFlows
from lbp_xl.solvency.fund import Model

_Flows = TypeVar("_Flows", bound=CashFlows)
MOST_YEARS = 4  # valuations are at most three years apart, and take up to a year to finish


def years_from(start: date, end: date) -> float:
    """Whole from one anniversary to the next, whatever the leap years.

    >>> years_from(date(2023, 3, 31), date(2024, 3, 31))
    1.0
    """

    def anniversary(years: int) -> date:
        day = 28 if (start.month, start.day) == (2, 29) else start.day
        return start.replace(year=start.year + years, day=day) if years else start

    whole = end.year - start.year - (anniversary(end.year - start.year) > end)
    return whole + (end - anniversary(whole)) / (anniversary(whole + 1) - anniversary(whole))


def as_at_day(given: Assumptions) -> date | None:
    return read_dates([given[AS_AT].single()], 1962)[0] if given.given(AS_AT) else None


def as_at(flows: _Flows) -> _Flows:
    given = flows.assumptions
    if (day := as_at_day(given)) is None:
        return flows
    cell, because = given[AS_AT].single(), '"As at" carries the cash flows forward from it'
    (start,) = read_dates([given.required(VALUATION_DATE, because).single()], 1962)
    years = years_from(start, day)
    if years < 0:
        cell.refuse(f"a day no earlier than the Valuation date, {start}")
    if years > MOST_YEARS or not any(flows.plan.liabilities[int(years) :]):
        cell.refuse(f"a day within {MOST_YEARS} years of {start}, with payments still to come")
    if years >= 1 and table(given.used_if(False), MEMBERS):
        cell.refuse(f'a day within a year of {start}, as the ages of the "Members" are of that day')
    if not years:
        return flows
    cell.note(f"The cash flows are carried forward by {years:.3f} years from {start}.")
    inflation, whole = _inflation(flows), flows.uninsured
    return replace(
        flows,
        plan=plan_later(flows.plan, years, inflation),
        uninsured=whole and plan_later(whole, years, inflation),
        first_year=flows.first_year and flows.first_year + round(years),
        before=flows,
        elapsed=years,
    )


def _inflation(flows: CashFlows) -> float | None:
    rate: float | None = flows.assumptions.used_if(flows.plan.indexed)[ACTUAL_INFLATION]
    return rate


def unforeseen_pay(flows: CashFlows, scheme: Scheme) -> float:
    """Pay on the later day, over what the valuation projected for it."""
    if not (flows.elapsed and scheme.service.follows_prices):
        return 1.0
    return unforeseen_increase(flows.at_valuation.plan, _inflation(flows), flows.elapsed)


def at_valuation(flows: CashFlows, model: Model) -> Model:
    """The model with the cash flows as they stood on the valuation date."""
    if not flows.before:
        return model
    then = flows.before.plan
    flows_then = {name: getattr(then, name) for name in ("contributions", "liabilities", "accrual")}
    return replace(model, plan=replace(model.plan, **flows_then))


def carried(flows: CashFlows, scheme: Scheme) -> Scheme:
    """From a scheme that is described at the valuation date."""
    return scheme_later(scheme, flows.elapsed, _inflation(flows)) if flows.elapsed else scheme
