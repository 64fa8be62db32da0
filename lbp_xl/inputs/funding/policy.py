"""Cells to how contributions are set: who pays, over how long, and within what bounds."""

import math
from dataclasses import replace

from lbp_xl.cells.assumptions import Assumption
from lbp_xl.cells.grid import Grid, Reading
from lbp_xl.cells.headings import filled_columns, filled_rows, is_words
from lbp_xl.cells.kinds import Number
from lbp_xl.cells.labels import is_marked_percent
from lbp_xl.cells.meaning import Meaning, meaning
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.errors import InputError
from lbp_xl.funding.policy import Method, Scheme
from lbp_xl.inputs.benefits.assumptions import CONTRIBUTION_VOLATILITY, MEMBER_RATE, SPONSOR_RATE
from lbp_xl.inputs.benefits.service import read_payroll, required_payroll
from lbp_xl.inputs.funding import assumptions as names
from lbp_xl.inputs.funding.amortisation import read_instalments
from lbp_xl.inputs.solvency.cash_flows import CashFlows, amounts_of, is_filled, is_one_amount

SHARE_OF_PAYROLL = Number("a share of Payroll, from 0 to 500%", 0, 5, "0.0%")
_ROUNDING = 0.02


def with_policy(flows: CashFlows, scheme: Scheme) -> Scheme:
    """From a scheme that has only its basis."""
    given, policy = flows.assumptions, scheme.policy
    if rate := given[MEMBER_RATE]:
        payroll = required_payroll(flows, MEMBER_RATE.name)
        scheme = replace(scheme, service=replace(scheme.service, payroll=payroll, member_rate=rate))
        paid = scheme.model.plan.contributions[0]
        if not policy.responds and paid < (1 - _ROUNDING) * rate * payroll[0]:
            raise InputError(
                f'{given.place}: year 1\'s contributions are {paid:,.8g}, but the "Member rate" of '
                f'"Payroll" alone is {rate * payroll[0]:,.8g}. Include what members pay in them.'
            )
    if not policy.responds:
        _with_bounds(replace(flows, assumptions=given.used_if(False)), scheme)  # they must be sound
        return scheme
    if given.peek(CONTRIBUTION_VOLATILITY):
        given.note("It moves SAM, but not what a funding policy pays.", CONTRIBUTION_VOLATILITY)
    scheme = _with_bounds(flows, scheme)
    if policy.method is not Method.FIXED_RATE:
        return _with_amortisation(flows, scheme)
    rate = given.required(SPONSOR_RATE, 'the "Funding policy" is a fixed rate')
    service = replace(scheme.service, payroll=required_payroll(flows, SPONSOR_RATE.name))
    return replace(scheme, policy=replace(scheme.policy, sponsor_rate=rate), service=service)


def _with_amortisation(flows: CashFlows, scheme: Scheme) -> Scheme:
    given, smoothing = flows.assumptions, flows.assumptions[names.SMOOTHING]
    deferred, corridor = (
        (given[names.DEFERRED], given[names.CORRIDOR]) if smoothing > 1 else (0.0, None)
    )
    if abs(deferred) > flows.plan.assets / 2:
        given.warn(
            f"Deferred gains of {deferred:,.10g} are over half of the assets. Give market assets "
            "less smoothed assets, in the plan's unit.",
            names.DEFERRED,
        )
    policy = replace(
        scheme.policy,
        amortisation_years=given[names.AMORTISATION],
        growth=given[names.GROWTH],
        smoothing_years=smoothing,
        deferred_gains=deferred,
        corridor=math.inf if corridor is None else corridor,
    )
    scheme = replace(scheme, policy=policy)
    if policy.method is not Method.LAYERED:
        return scheme
    existing = flows.schedule(names.INSTALMENTS) or ()
    if is_filled(given, names.BASES):
        listed, existing = existing, read_instalments(given[names.BASES], scheme)
        if any(listed):
            raise InputError(
                f'{given.place}: for year 1, "Existing instalments" give {listed[0]:,.8g} and '
                f'"Amortisation bases" {existing[0]:,.8g}. Both say what is set already: give one.'
            )
        if max(map(abs, existing)) > 20 * max(flows.plan.liabilities):
            given[names.BASES].warn(
                f"These ask for {existing[0]:,.8g} in year 1. Check their unit."
            )
    return replace(scheme, policy=replace(policy, instalments=existing))


def _with_bounds(flows: CashFlows, scheme: Scheme) -> Scheme:
    (floor, low), (cap, high) = _bound(flows, names.FLOOR, 0.0), _bound(flows, names.CAP, math.inf)
    for year, least, most in zip(flows.labels, floor, cap, strict=False):
        if most < least:
            flows.assumptions[names.CAP].refuse(
                f"in year {year} the Contribution cap, {most:,.10g}, is under the Contribution "
                f"floor, {least:,.10g}."
            )
    bounded = replace(scheme.policy, floor=floor, cap=cap, bounds_follow_pay=(low, high))
    return replace(scheme, policy=bounded)


def _bound(
    flows: CashFlows, assumption: Assumption, unlisted: float
) -> tuple[tuple[float, ...], bool]:
    """Its amounts by year, and whether they were given as shares of payroll."""
    given = flows.assumptions
    if (grid := amounts_of(given, assumption)) is None:
        return (), False
    if in_percent := is_one_amount(grid) and "%" in grid.single().text:
        figures = (SHARE_OF_PAYROLL.read(grid.single()),) * flows.plan.years
    elif shares := _headed_as_shares(flows, grid, unlisted):
        in_percent, figures = True, shares
    else:
        figures = flows.by_year(grid.recorded_in(Reading()), unlisted)
    largest = max((figure for figure in figures if figure < math.inf), default=0)
    payroll = read_payroll(replace(flows, assumptions=given.used_if(False))) if largest < 1 else ()
    if in_percent or (payroll and 0 < largest < payroll[0] / 100):
        grid.note(f"Read as a share of Payroll, of up to {100 * largest:.6g}%.")
        pairs = zip(figures, required_payroll(flows, assumption.name), strict=True)
        return tuple(share * pay if share < math.inf else share for share, pay in pairs), True
    if 0 < largest < 1 and (payroll or max(flows.plan.liabilities) > 20):
        remedy = f'enter it as text, such as "{100 * largest:g}%"' if payroll else 'give "Payroll"'
        grid.warn(
            f"{grid.name} is read as an amount, not as a share of payroll. For that, {remedy}."
        )
    return flows.by_year(grid, unlisted), False


def _headed_as_shares(flows: CashFlows, grid: Grid, unlisted: float) -> tuple[float, ...]:
    """By year, if its one line of figures says so. Under a %, 14 and 0.14 are 14%."""
    filled = filled_rows(grid)
    columns = filled_columns(grid, filled)
    if min(len(filled), len(columns)) > 2:
        return ()
    cells = [grid.cell(row, column) for row in filled for column in columns]
    marked = {c.value: SHARE_OF_PAYROLL.read(c) for c in cells if is_marked_percent(c.text)}
    words = (c.value for c in cells if is_words(c.value) and c.value not in marked)
    headings = {heading: "Amount" for heading in words if _says_share(meaning(heading))}
    if not (headings or marked):
        return ()
    plain = marked | headings
    rows = tuple(tuple(plain.get(value, value) for value in row) for row in grid.rows)
    figures = flows.by_year(replace(grid, rows=rows).recorded_in(Reading()), unlisted)
    largest = max((figure for figure in figures if figure < math.inf), default=0)
    percent = any(Fact.PERCENT in meaning(heading) for heading in headings)
    unit = 100 if percent and largest >= 1 and not marked else 1
    if largest / unit > SHARE_OF_PAYROLL.highest:
        grid.refuse(f"found {largest:,.10g}; expected {SHARE_OF_PAYROLL.expected}.")
    if math.inf in figures:
        grid.note("There is none in a year that is not listed.")
    return tuple(figure / unit for figure in figures)


def _says_share(heading: Meaning) -> bool:
    share = Fact.RATE in heading or "share" in heading.text
    return Fact.PERCENT in heading or (share and heading.says(Fact.OF_PAY, Fact.PAYROLL))
