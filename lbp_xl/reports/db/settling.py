"""What follows from the template's inputs before any study reads them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from lbp_xl.cells.assumptions import Assumptions, table
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import key
from lbp_xl.cells.reading import VALUATION_DATE
from lbp_xl.errors import require
from lbp_xl.formulas.expected_flows import members_schedule
from lbp_xl.inputs.benefits.as_at import as_at_day
from lbp_xl.inputs.benefits.assumptions import ACCRUED_PAYMENTS, AS_AT, NORMAL_COST_RATE
from lbp_xl.inputs.funding.assumptions import NORMAL_COST
from lbp_xl.inputs.lives.longevity import MEMBERS
from lbp_xl.inputs.markets.assumptions import NOMINAL_CURVE
from lbp_xl.inputs.schedules import alignment, review
from lbp_xl.inputs.schedules import schedule as schedules
from lbp_xl.inputs.solvency.assumptions import FIRST_YEAR
from lbp_xl.reports import template as spec
from lbp_xl.reports.db import names
from lbp_xl.reports.db.examples import RELEASED, UK, US
from lbp_xl.reports.house import valuation_date
from lbp_xl.reports.links import is_version_3, table_name
from lbp_xl.reports.plan import templates as plan
from lbp_xl.reports.spv import names as spv
from lbp_xl.reports.study import read_assumptions
from lbp_xl.sources.workbook import NamedInputs

_FUNDING_YEARS, _STALE_DAYS = 10, 31
_AMOUNTS = plan.LIABILITIES, plan.CONTRIBUTIONS, names.NORMAL_COST, spv.ACCRUED


def settled(named: NamedInputs) -> NamedInputs:
    grids = dict(named.grids)
    if named[plan.FUNDING_YEARS].blank:
        grids[plan.FUNDING_YEARS] = Grid.of(plan.FUNDING_YEARS, _FUNDING_YEARS)
        grids[plan.FUNDING_YEARS].note("By default.")
    given = read_assumptions(named)
    if named[plan.LIABILITIES].blank and table(given.used_if(False), MEMBERS):
        grids[plan.LIABILITIES] = members_schedule(given)
    if not (named[spv.ACCRUED].blank or given.given(ACCRUED_PAYMENTS)):
        grids[table_name(ACCRUED_PAYMENTS)] = named[spv.ACCRUED]
    if given.given(AS_AT) and not given.given(VALUATION_DATE):
        grids[table_name(VALUATION_DATE)] = named.optional(spec.DATE)
    if is_version_3(named):
        _require_needs(replace(named, grids=grids), given)
        if not any(map(given.given, (NORMAL_COST, NORMAL_COST_RATE))):
            grids[names.NORMAL_COST] = Grid.of(NORMAL_COST.name, 0)
    rates = named[plan.DISCOUNT_RATE], named[plan.DISCOUNT_CURVE]
    if all(each.blank for each in rates) and (curve := table(given, NOMINAL_CURVE)):
        curve.note("It stands in for the discount rate too.")
        grids[plan.DISCOUNT_CURVE] = curve
    named = replace(named, grids=grids)
    grids |= _calendar(named, given)
    left = from_example(named)
    if left and plan.LIABILITIES not in left:
        listed = ", ".join(name.removesuffix(spec.TABLE).replace("_", " ") for name in left)
        next(iter(left.values())).warn(f"These are still the example's invented figures: {listed}.")
    return named


def _require_needs(named: NamedInputs, given: Assumptions) -> None:
    def filled(name: str) -> bool:
        return not named.optional(name).blank or key(name.removesuffix(spec.TABLE)) in given.values

    unmet = [need for need in names.NEEDS if not any(map(filled, need.names))]
    listed = "; ".join(need.what for need in unmet)
    require(not any(need.vital for need in unmet), f"Still needed: {listed}.")
    for need in (need for need in unmet if need in names.DECISIVE):
        named[plan.ASSETS].warn(f"Still needed: {need.what}. Until then, a default stands in.")


def _calendar(named: NamedInputs, given: Assumptions) -> dict[str, Grid]:
    """The valuation date gives years 1, 2, 3 their calendar, and must fit one that they have."""
    day, quoted = valuation_date(named), named[plan.ASSETS].reading.curve_date
    if later := as_at_day(given.used_if(False)):
        if quoted and abs((quoted - later).days) > _STALE_DAYS:
            named[plan.ASSETS].warn(f"The curves are of {quoted}, but the figures as at {later}.")
        quoted = None  # the curves are that day's, and the cash flows the valuation's
    if not (day or quoted):
        return {}
    owed = schedules.read_payments(named[plan.LIABILITIES])
    received = schedules.read_contributions(named[plan.CONTRIBUTIONS])
    first = alignment.first_calendar_year(owed, received, given.peek(FIRST_YEAR))
    for what, stated in (("valuation date", day), ("date of the curves", quoted)):
        if doubt := stated and first and review.misdated(owed, first, stated, what, given):
            named[spec.DATE].warn(doubt)
    if first or not day:
        return {}
    year = (day + timedelta(182)).year  # in which most of year 1 falls
    return {f"First_year{spec.TABLE}": Grid.of(FIRST_YEAR.name, year)}


def from_example(named: NamedInputs) -> dict[str, Grid]:
    """The amounts and curves that are as a template came, which no real plan shares by chance."""
    given, found = read_assumptions(named).values, {}
    for example in (US, UK, *RELEASED):
        ranges = {n: rows for n, rows in example.ranges.items() if n in _AMOUNTS and len(rows) > 4}
        ranges |= {name: [[example.fields.get(name)]] for name in (spv.RETIRED,)}
        tables = {**example.tables, "Payroll": [[example.assumptions.get("Payroll")]]}
        pairs = [(name, named.optional(name), rows) for name, rows in ranges.items()]
        pairs += [
            (name, given[key(name)], rows) for name, rows in tables.items() if key(name) in given
        ]
        for name, grid, rows in pairs:
            if _figures(rows) and _figures(grid.rows) == _figures(rows):
                found[name] = grid
    return found


def _figures(rows: Sequence[Sequence[object]]) -> list[object]:
    return [value for row in rows for value in row if isinstance(value, int | float)]
