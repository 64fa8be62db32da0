"""Schedules of yearly amounts."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from lbp_xl.cells.grid import Cell, Grid, Reading
from lbp_xl.cells.headings import Turned, filled_rows, title_of
from lbp_xl.cells.kinds import AMOUNT, as_float
from lbp_xl.cells.meaning import Meaning
from lbp_xl.cells.text_dates import DAY_ZERO
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.cells.years import Year, read_years
from lbp_xl.compiled.kept import kept
from lbp_xl.errors import InputError
from lbp_xl.inputs.schedules.amount_columns import (
    check_totals,
    require_cash_flows,
    require_no_total,
    require_parts,
)
from lbp_xl.inputs.schedules.layout import Layout, find_layout
from lbp_xl.inputs.schedules.shape import question_shape
from lbp_xl.limits import MAX_YEARS

_SIGNED = replace(AMOUNT, expected="an amount", lowest=-AMOUNT.highest)
_MOST_CELLS_KEPT = 5000


@dataclass(frozen=True)
class Schedule:
    years: tuple[Year, ...]
    amounts: tuple[float, ...]
    layout: Layout | None = None
    money: Fact | None = None  # REAL, NOMINAL or BEFORE_INCREASES, where the headings say

    @property
    def calendar(self) -> bool:
        return bool(self.years) and self.years[0].calendar

    @property
    def as_paid(self) -> bool:
        return self.money is Fact.NOMINAL


def _money_of(layout: Layout) -> Fact | None:
    headed, title = layout.headed, title_of(layout.grid, min(layout.rows, default=0))
    said = {
        column: _money(headed.meaning(column)) or _money(headed.under(column)) or _titled(title)
        for column in layout.amount_columns
    }
    if len(facts := set(said.values()) - {None}) > 1:
        layout.grid.refuse(
            f"{headed.names(list(said))} are not all in the same money, real or nominal, so they "
            "cannot be added."
        )
    return facts.pop() if facts else None


def _money(said: Meaning) -> Fact | None:
    """Any other word on inflation leaves a doubt that the user must settle."""
    doubts = Fact.BEFORE_INCREASES, Fact.INFLATION, Fact.INDEXATION, Fact.REAL
    plain = said.without(Fact.ADJUSTED).money
    return plain or (Fact.BEFORE_INCREASES if said.says(*doubts) else None)


def _titled(title: Meaning) -> Fact | None:
    """A title may mention inflation without saying which money this is."""
    return _money(title) if title.money or Fact.BEFORE_INCREASES in title else None


def read_contributions(grid: Grid) -> Schedule:
    """Years that are not listed have no contribution."""
    return Schedule((), ()) if grid.omitted else _kept(_read_contributions, grid)


def read_payments(grid: Grid) -> Schedule:
    """Payments may be written all negative, as outgo."""
    return _kept(_read_payments, grid)


def _kept(read: Callable[[Grid], Schedule], grid: Grid) -> Schedule:
    """Thousands of cells may share a schedule. Each call's record still gets all that was said."""
    if grid.height * grid.width > _MOST_CELLS_KEPT:
        return read(grid)
    schedule, said = _read_alone(read, grid)
    grid.reading.add(said)
    return replace(schedule, layout=schedule.layout and schedule.layout.recording_in(grid.reading))


def _key(read: Callable[[Grid], Schedule], grid: Grid) -> Hashable:
    place = grid.name, grid.origin, grid.rows_dropped
    return read, grid.reading, place, DAY_ZERO.get(), grid.digest


@kept(64, _key)
def _read_alone(read: Callable[[Grid], Schedule], grid: Grid) -> tuple[Schedule, Reading]:
    return read(alone := replace(grid, reading=grid.reading.blank())), alone.reading.copy()


def _read_contributions(grid: Grid) -> Schedule:
    return _read(grid, may_be_negative=False)


def _read_payments(grid: Grid) -> Schedule:
    schedule = Schedule((), ()) if grid.blank else _read(grid, may_be_negative=True)
    if not any(schedule.amounts):
        grid.refuse("found nothing to pay; expected at least one amount above 0.")
    steps = [(b.number - a.number, a, b) for a, b in pairwise(schedule.years)]
    gaps = [(before, after) for step, before, after in steps if step > 1]
    if gaps and len(gaps) < len(steps):
        before, after = gaps[0]
        raise InputError(
            f"{after.cell.place}: the years jump from {before.number} to {after.number}. "
            "List the years between, with 0 if nothing is paid in them."
        )
    if len(gaps) > 1:
        grid.warn("The payments are not yearly. Nothing is paid in the years between them.")
    return schedule


def _read(grid: Grid, may_be_negative: bool) -> Schedule:
    _require_clear_pair(grid)
    layout = find_layout(grid)
    if layout.year_column is None:
        if len(layout.rows) > MAX_YEARS:
            _column_amounts(layout.cells(layout.amount_columns[0])[:MAX_YEARS], MAX_YEARS)
            grid.refuse(f"found {len(layout.rows):,} years; the limit is {MAX_YEARS}.")
        cells = layout.cells(layout.amount_columns[0])
        years = [Year(number, cell) for number, cell in enumerate(cells, 1)]
    else:
        layout, years = _in_order(layout, layout.year_column)
    require_cash_flows(layout)
    columns = [layout.cells(column) for column in layout.amount_columns]
    amounts = [_column_amounts(cells, _used(cells)) for cells in columns]
    sign = _sign(columns, amounts, may_be_negative)
    require_no_total(layout, amounts)
    require_parts(layout, amounts)
    check_totals(layout, amounts)
    summed = tuple(sign * math.fsum(row) + 0.0 for row in zip(*amounts, strict=True))
    schedule = Schedule(tuple(years), summed, layout, _money_of(layout))
    _describe(schedule, layout, sign)
    question_shape(layout.grid, years, summed, smooth=may_be_negative)
    return schedule


def _require_clear_pair(grid: Grid) -> None:
    if grid.height == 1 and grid.trimmed().width == 2 and grid.rows[0][0] is not None:
        first = as_float(grid.rows[0][0])
        if first == 1 or (first.is_integer() and 1990 <= first <= 2200):
            grid.refuse(
                f"a row of two cells that starts with {first:g} could be two amounts, or a year "
                "and its amount. Put amounts in a column, or put headings above the pair."
            )


def _in_order(layout: Layout, year_column: int) -> tuple[Layout, list[Year]]:
    """Earliest first, and without the years that are listed beyond the last amount."""
    used = max(_used(layout.cells(column)) for column in layout.amount_columns)
    rows = layout.rows
    labels = layout.cells(year_column)
    opening = [year.number for year in read_years(labels[:2])]
    if opening[-1] < opening[0]:
        years, rows = read_years(labels)[::-1], rows[::-1]
        if years[0].number != 1 and not years[0].calendar:
            labels[1].refuse("a later year than the one before it, or years that count down to 1")
        layout.grid.note("Listed latest first.")
        layout = replace(layout, rows=rows)
        used = max(_used(layout.cells(column)) for column in layout.amount_columns)
    else:
        years = read_years(labels[:used])
    if used < len(rows):
        layout.grid.note("Later years are listed with no amount.")
    return replace(layout, rows=rows[:used]), years[:used]


def _used(cells: Sequence[Cell]) -> int:
    return max((number for number, cell in enumerate(cells, 1) if not cell.blank), default=0)


def _column_amounts(cells: Sequence[Cell], used: int) -> list[float]:
    """Of columns that are added, one may end before the others."""
    amounts = []
    for cell in cells[:used]:
        if cell.blank:
            cell.refuse("an amount (enter 0 for a year with none)")
        amounts.append(_SIGNED.read(cell))
    return amounts + [0.0] * (len(cells) - used)


def _sign(
    columns: Sequence[Sequence[Cell]], amounts: Sequence[Sequence[float]], may_be_negative: bool
) -> int:
    both = [pair for each in zip(columns, amounts, strict=True) for pair in zip(*each, strict=True)]
    above, below = ([cell for cell, amount in both if amount * sign > 0] for sign in (1, -1))
    if above and below:
        odd, usual = (below, above) if len(below) <= len(above) else (above, below)
        odd[0].refuse(
            f"an amount of the same sign as the others, such as {usual[0].place}. With mixed "
            "signs it is not clear what is paid in and what is paid out"
        )
    if below and not may_be_negative:
        below[0].refuse("an amount of 0 or more. Enter money paid in as positive")
    return -1 if below else 1


def _describe(schedule: Schedule, layout: Layout, sign: int) -> None:
    grid, years, headed = layout.grid, schedule.years, layout.headed
    if not years:
        return
    way = "across" if isinstance(grid, Turned) else "down"
    span = f"{len(years)} {'year' if len(years) == 1 else 'years'} {way}"
    if layout.year_column is None:
        grid.note(f"{span}, with no labels: year 1 is {years[0].cell.place}.")
    else:
        where = headed.name(layout.year_column)
        grid.note(f"{span}, {years[0].number} to {years[-1].number}, from {where}.")
    added = ", added" if len(layout.amount_columns) > 1 else ""
    total = f"{math.fsum(schedule.amounts):,.12g}"
    grid.note(f"Amounts from {headed.names(layout.amount_columns)}{added}: {total} in all.")
    passed = len(set(filled_rows(grid)) - {*layout.rows, *layout.totals})
    remarks = (
        (passed, f"Lines passed over as titles, headings, notes or unused years: {passed}."),
        (layout.totals, "Totals are left out."),
        (sign < 0, "Written as negatives; read as payments."),
        (years[0].straddles, f"{years[0].cell.value} counts as {years[0].number}."),
        (years[0].two_digits, f"The first year has two digits, and is taken as {years[0].number}."),
    )
    for applies, remark in remarks:
        if applies:
            grid.note(remark)
    if years[-1].and_later and schedule.amounts[-1]:
        grid.warn(f'All of "{years[-1].cell.value}" is taken to fall in {years[-1].number}.')
    first, *rest = schedule.amounts
    if layout.year_column is None and rest and first != rest[0] and first in range(1990, 2101):
        grid.warn(
            f"{years[0].cell.place}: {first:g} is read as year 1's amount, but looks like a year. "
            "If it is a heading, leave it out."
        )
    if not schedule.calendar and years[0].number > (19 if len(years) > 2 else 40):
        grid.warn(
            f"{years[0].cell.place}: {years[0].number} is read as a plan year, not as an age or a "
            "calendar year."
        )
