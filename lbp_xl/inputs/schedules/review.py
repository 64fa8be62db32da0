"""A reviewer's checks on a plan's figures against each other, whatever their headings say."""

from collections.abc import Sequence
from datetime import date

from lbp_xl.cells.assumptions import Assumptions
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.headings import rough_number
from lbp_xl.cells.kinds import key
from lbp_xl.cells.reading import CURVE_DATE, VALUATION_DATE
from lbp_xl.cells.synonyms import input_key, option_named
from lbp_xl.cells.text_dates import read_dates
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.inputs.schedules.alignment import warn_of_units
from lbp_xl.inputs.schedules.schedule import Schedule
from lbp_xl.solvency.plan import Basis, Plan

# The funded ratio is bounded at rates either side of any basis, so that it needs no curve.
_LOW_RATE, _HIGH_RATE, _INFLATION = 0.02, 0.07, 0.02
_MOST_FUNDED, _LEAST_FUNDED = 3.0, 0.1
_FEWEST_YEARS, _NEAR_PEAK, _BULLET = 8, 0.85, 1.5
_TAIL_YEARS, _MATERIAL = 15, 0.05
_THRESHOLDS = "Contribution threshold", "Contribution jump"
_BOUNDS = "Contribution floor", "Contribution cap"
_OF_THE_PAYMENTS_SIZE = {*map(key, _BOUNDS), "normalcost", "existinginstalments"}


def question_plan(assets: Grid, plan: Plan, payments: Schedule, given: Assumptions) -> None:
    """One slip draws one warning, the most telling."""
    warn_of_units(assets, plan.assets, plan.liabilities, plan.contributions)
    in_one_unit = not any("thousandfold" in each for each in assets.reading.warnings)
    # With the valuation's own liability, the payments may stop while the plan goes on.
    whole = key("Accrued liability") not in given.values
    if whole and not _question_end(payments) and in_one_unit:
        _question_funded_ratio(assets, plan)
    _question_thresholds(given, max(plan.liabilities))


def _question_end(payments: Schedule) -> bool:
    """Pensions run off. Level payments, and a bond's, end where they are meant to."""
    amounts = [amount for amount in payments.amounts if amount]
    if len(amounts) < _FEWEST_YEARS or not payments.layout or payments.years[-1].and_later:
        return False
    *_, before, last = amounts
    level = last == before == amounts[-3]
    if level or last > _BULLET * before or last < _NEAR_PEAK * max(amounts) or last <= amounts[0]:
        return False
    end = next(y for y, x in zip(payments.years[::-1], payments.amounts[::-1], strict=True) if x)
    doubt = (
        f"{end.cell.place}: the payments stop while still "
        f"{'rising' if last > before else 'near their peak'}, at {last:,.8g}. If the plan pays "
        "more after that, its liability is understated: give every year until they run off, or "
        'the "Accrued liability".'
    )
    # An open plan's projection has to stop somewhere. Far enough out, little is lost.
    tail = _value([0.0] * len(payments.amounts) + [last] * _TAIL_YEARS, _HIGH_RATE)
    grave = last > before and tail > _MATERIAL * _value(payments.amounts, _HIGH_RATE)
    (payments.layout.grid.warn if grave else payments.layout.grid.note)(doubt)
    return grave


def _value(amounts: Sequence[float], rate: float) -> float:
    return sum(amount / (1 + rate) ** year for year, amount in enumerate(amounts))


def _question_funded_ratio(assets: Grid, plan: Plan) -> None:
    if sum(map(bool, plan.liabilities)) < _FEWEST_YEARS or not plan.assets:
        return
    growth = _INFLATION if plan.basis is Basis.REAL else 0.0
    least = plan.assets / _value(plan.liabilities, _LOW_RATE - growth)
    means = plan.assets + _value(plan.contributions, _HIGH_RATE)
    most = means / _value(plan.liabilities, _HIGH_RATE - growth)
    check = "Check for a slip of a digit, and that these are the same plan's."
    if least > _MOST_FUNDED:
        assets.warn(
            f"The assets are {least:.0%} of the payments' value, even at {_LOW_RATE:.0%}. {check}"
        )
    elif most < _LEAST_FUNDED:
        assets.warn(
            f"The assets and any contributions are {most:.1%} of the payments' value, even at "
            f"{_HIGH_RATE:.0%}. {check}"
        )


def _question_thresholds(given: Assumptions, largest: float) -> None:
    """With a payroll, a threshold is a share of it, and its own reader bounds it."""
    shares = key("Payroll") in given.values
    for name in (*_THRESHOLDS, *_BOUNDS):
        grid = given.values.get(key(name))
        size = rough_number(grid.rows[0][0]) if grid and grid.height == 1 else 0
        small = 0 < size < largest / (50 if size < 1 else 400) and name in _THRESHOLDS
        if grid and (size > 100 * largest or (small and not shares)):
            grid.warn(_other_unit(f"{name} is", size, largest))


def question_unit(schedule: Schedule, payments: Sequence[float]) -> None:
    """Of a schedule that a funding policy takes beside the payments."""
    grid = schedule.layout.grid if schedule.layout else None
    if grid is None or input_key(grid.name) not in _OF_THE_PAYMENTS_SIZE:
        return
    size, largest = max(schedule.amounts, default=0), max(payments)
    if size > 100 * largest or 0 < size < largest / (100 if size < 1 else 400):
        grid.warn(_other_unit(f"{grid.name} is at most", size, largest))
    first = schedule.years[0]
    if input_key(grid.name) == "existinginstalments" and not first.calendar and first.number > 2:
        grid.warn(
            f"{first.cell.place}: no instalment is paid until year {first.number}. If these are "
            "amortisation bases and their years left, give them as "
            '"Amortisation bases".'
        )


def _other_unit(subject: str, size: float, largest: float) -> str:
    return (
        f"{subject} {size:,.10g}, and the largest payment is {largest:,.10g}. It is read as an "
        "amount in the payments' unit: check that it is not a share, or in another unit."
    )


def question_calendar(payments: Schedule, first_year: int | None, given: Assumptions) -> None:
    """Against the valuation date, or failing that the date of the curves."""
    dated = VALUATION_DATE if given.given(VALUATION_DATE) else CURVE_DATE
    if first_year and payments.layout and given.given(dated):
        (day,) = read_dates([given.used_if(dated is VALUATION_DATE)[dated].single()], 1962)
        what = "valuation date" if dated is VALUATION_DATE else "date of the curves"
        if doubt := misdated(payments, first_year, day, what, given):
            payments.layout.grid.warn(doubt)


def misdated(payments: Schedule, first: int, day: date, what: str, given: Assumptions) -> str:
    """Why year 1, the calendar year `first`, cannot start on that day. Empty if it can."""
    if not 0 <= first - day.year <= 1:
        return (
            f"The {what} is in {day.year}, but the cash flows are valued as if {first} were the "
            "first year."
        )
    start, layout = payments.years[0], payments.layout
    if start.number != first or layout is None or layout.year_column is None:
        return ""
    heading, timing = layout.headed.meaning(layout.year_column), given.values.get("timing")
    opens = Fact.OPENING in heading or (timing and option_named(timing.rows[0][0], ["start"]))
    if start.days:
        last = max(start.days)
        past = (day - last).days > 31 if opens else last <= day
    else:
        ending = day.month == 12 or (day.month > 2 and Fact.ENDING in heading)
        past = first == day.year and ending and not (start.straddles or Fact.OPENING in heading)
    if not past:
        return ""
    return (
        f"{start.cell.place}: the cash flows start with a year that is over by the {what}, {day}. "
        "Leave out what is already paid: it is counted, and puts every payment a year later."
    )
