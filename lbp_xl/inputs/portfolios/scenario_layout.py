"""Where each scenario's periods stand: in a list with a row for each, or in a matrix."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from lbp_xl.cells.choosing import named_column
from lbp_xl.cells.grid import Cell, Grid, describe
from lbp_xl.cells.headings import (
    Headed,
    filled_columns,
    filled_rows,
    is_figure,
    is_words,
    rough_number,
    titles_above,
)
from lbp_xl.cells.kinds import CALENDAR_YEAR
from lbp_xl.cells.labels import period_in
from lbp_xl.cells.meaning import Meaning, meaning
from lbp_xl.cells.shapes import only_columns, turned_from
from lbp_xl.cells.text_dates import DAY_FIRST, MONTH_FIRST, possible_dates
from lbp_xl.cells.vocabulary import TIME_UNITS, Fact
from lbp_xl.cells.years import read_year, year_in
from lbp_xl.compiled.numerics import Integers
from lbp_xl.inputs.schedules.alignment import plan_year
from lbp_xl.limits import MAX_YEARS

LIST = "rows of scenario, year, portfolio return and, if wanted, inflation"
MATRIX = "a row for each scenario and a column for each year"
# By column of the list, headings that show it to hold something else.
_OUT_OF_PLACE = {
    0: [Fact.YEARS, Fact.UNDER_A_YEAR, Fact.RETURN, Fact.INFLATION],
    1: [Fact.SCENARIO, Fact.RETURN, Fact.INFLATION],
    2: [Fact.INFLATION, Fact.PROBABILITY],
    3: [Fact.RETURN, Fact.ASSET, Fact.PROBABILITY, Fact.RATE],
}
_A_YEAR = {Fact.MONTHLY: 12, Fact.QUARTERLY: 4, Fact.HALF_YEARLY: 2, Fact.WEEKLY: 52}


@dataclass(frozen=True, eq=False)
class Block:
    """The cells of one quantity. `rows` and `columns` broadcast to scenarios by periods."""

    grid: Grid
    rows: Integers
    columns: Integers
    heading: Meaning
    periods_a_year: int
    labels: list[object] = field(default_factory=list)  # of a matrix's scenarios

    def cell(self, scenario: int, period: int) -> Cell:
        rows, columns = np.broadcast_arrays(self.rows, self.columns)
        return self.grid.cell(int(rows[scenario, period]), int(columns[scenario, period]))


def listed(grid: Grid, first_year: int | None) -> list[Block]:
    """The returns, and any inflation."""
    grid = _named_returns(grid)
    rows, said = _under_titles(grid), [Meaning("")] * 4
    title = meaning(titles_above(grid, rows[0]))
    if grid.width >= 3 and is_words(grid.rows[rows[0]][2]):
        top = rows.pop(0)
        said = list(map(meaning, (*grid.rows[top], None)))
        for column, rivals in _OUT_OF_PLACE.items():
            own = column == 3 and Fact.INFLATION in said[3]
            if said[column].without(Fact.REAL).says(*rivals) and not own:
                grid.cell(top, column).refuse(f"the columns in this order: {LIST}")
    rows = _without_summaries(grid, rows)
    width = max(filled_columns(grid, rows), default=0) + 1
    remarks = width > 3 and not any(is_figure(grid.rows[row][width - 1]) for row in rows)
    if remarks and (width > 4 or Fact.INFLATION not in said[3]):
        width -= 1
    if width not in (3, 4):
        grid.refuse_shape(f'{LIST}. For {MATRIX}, use "Scenario returns"')
    labels = {repr(grid.rows[row][1]): row for row in reversed(rows)}  # each is read once
    cells = [grid.cell(row, 1) for row in sorted(labels.values())]
    a_year, counted = _periods(
        cells, meaning(f"{said[1].text} {said[2].part(Fact.OFTEN).text}"), title, first_year
    )
    numbers = {repr(cell.value): number for cell, number in zip(cells, counted, strict=True)}
    unit = "year" if a_year == 1 else "period"
    places: dict[object, dict[int, int]] = {}
    for row in rows:
        scenario, number = grid.rows[row][0], numbers[repr(grid.rows[row][1])]
        if not isinstance(scenario, str | int | float) or str(scenario).startswith("#"):
            grid.cell(row, 0).refuse("the number or name of a scenario")
        if places.setdefault(scenario, {}).setdefault(number, row) != row:
            grid.cell(row, 1).refuse(f"each {unit} once in scenario {describe(scenario)}")
    span = max(counted)
    grid.require_at_most(MAX_YEARS, span // a_year, "years")
    for scenario, found in places.items():
        if len(found) < span:
            missing = min(set(range(1, span + 1)) - set(found))
            grid.refuse(f"scenario {describe(scenario)} lacks {unit} {missing} of {span}.")
    order = np.array(
        [[found[number] for number in range(1, span + 1)] for found in places.values()]
    )
    headings = [
        Meaning(f"{said[2].text} {title.text}"),
        Meaning(f"{said[3].text} {title.part(Fact.PERCENT).text}"),
    ]
    return [Block(grid, order, np.array(c), headings[c - 2], a_year) for c in range(2, width)]


def _named_returns(grid: Grid) -> Grid:
    """Of several portfolios' returns, the column that is named; and any of inflation."""
    wanted = named_column(grid)
    if not wanted:
        return grid
    top, *body = _under_titles(grid)
    headed, others = Headed.above(grid, top + 1), filled_columns(grid, body)[2:]
    column = headed.find(wanted, others)
    prices = [c for c in others if c != column and Fact.INFLATION in headed.meaning(c)]
    if unread := [c for c in others if c not in (column, *prices)]:
        grid.note(f"Not read, as they are not named: {headed.names(unread)}.")
    return only_columns(grid, [0, 1, column, *prices])


def matrix(grid: Grid, first_year: int | None) -> Block:
    """Numbers or names may label the rows, and periods may head the columns."""
    rows = _under_titles(grid)
    across = [meaning(value) for value in grid.trimmed().rows[rows[0]][1:]]
    turned = bool(across) and all(Fact.SCENARIO in heading for heading in across)
    if turned:
        grid = turned_from(grid.trimmed(), rows[0])
        rows = _under_titles(grid)
    if grid.width > 12 * MAX_YEARS + 20:
        grid.refuse_shape(f"{MATRIX}, up to the limit of {MAX_YEARS} years")
    title = meaning(titles_above(grid, rows[0]))
    top = [grid.cell(rows[0], column) for column in range(grid.width)]
    headed = len(rows) > 1 and _are_headings(top[grid.width > 1 :])
    rows = _without_summaries(grid, rows[headed:])
    labels = [grid.rows[row][0] for row in rows]
    labelled = all(is_words(label) or rough_number(label).is_integer() for label in labels)
    labelled = labelled and len(set(map(str, labels))) == len(labels) and labels != [0]
    labelled = labelled and grid.width > 1 and not (headed and period_in(top[0].value))
    corner = meaning(top[0].value if headed and labelled else None)
    if (
        labelled
        and not turned
        and (rough_number(labels[0]) >= 1900 or corner.only(Fact.ONLY_TERMS, Fact.UNDER_A_YEAR))
    ):
        grid.refuse(f"the years seem to run down; expected {MATRIX}.")
    columns = list(range(labelled, grid.width))
    a_year = _stated(meaning(f"{corner.text} {title.text}"))
    if headed:
        while len(columns) > 1 and _is_summary(top[columns[-1]].value):
            grid.note(f'The column "{top[columns.pop()].value}" is left out.')
        a_year = _check_periods([top[column] for column in columns], corner, title, first_year)
    heading = Meaning(f"{corner.text} {title.text} {meaning(top[columns[0]].value).text}")
    return Block(
        grid, np.array(rows)[:, None], np.array(columns), heading, a_year, labels * labelled
    )


def _under_titles(grid: Grid) -> list[int]:
    rows = filled_rows(grid)
    while len(rows) > 2 and grid.width > 1 and _is_title(grid.rows[rows[0]]):
        rows.pop(0)
    return rows


def _is_title(row: Sequence[object]) -> bool:
    return row.count(None) == len(row) - 1 and any(map(is_words, row))


def _is_summary(label: object) -> bool:
    said = meaning(label)
    return Fact.SUMMARY in said and Fact.SCENARIO not in said


def _without_summaries(grid: Grid, rows: list[int]) -> list[int]:
    """Means and percentiles under or over the scenarios. Among few they could be scenarios too."""
    firsts = {str(grid.rows[row][0]) for row in rows}
    named = sum(is_words(label) or label.isdigit() for label in firsts) > len(firsts) / 2
    labels = {label: _is_summary(label) or (named and label.endswith("%")) for label in firsts}
    summaries = [label for label, is_summary in labels.items() if is_summary]
    _warn_of_odd_rows(grid, [row for row in rows if not labels[str(grid.rows[row][0])]])
    if not summaries:
        return rows
    others = [label for label in labels if not labels[label]]
    if not all(any(map(str.isdigit, label)) for label in others) or not others:
        first = next(row for row in rows if labels[str(grid.rows[row][0])])
        grid.cell(first, 0).refuse("a scenario, not a summary of them. Leave it out, or rename it")
    grid.note(f"Left out as summaries: {', '.join(sorted(summaries))}.")
    return [row for row in rows if not labels[str(grid.rows[row][0])]]


def _warn_of_odd_rows(grid: Grid, rows: Sequence[int]) -> None:
    """A summary under some other name stands apart, or is named where the rest are numbered."""
    odd = [row for row in rows if not any(map(str.isdigit, str(grid.rows[row][0])))]
    gaps = [after for before, after in pairwise(rows) if after > before + 1]
    if len(gaps) == 1 and not odd:
        odd = [row for row in rows if row >= gaps[0]]
    if 0 < len(odd) < len(rows) / 3:
        grid.warn(
            f"{grid.cell(odd[0], 0).place}: this row is unlike the rest, but counts as a scenario."
        )


def _are_headings(cells: Sequence[Cell]) -> bool:
    numbers = [rough_number(cell.value) for cell in cells]
    counted = len(cells) > 2 and numbers == list(range(1, len(cells) + 1))
    return counted or all(is_words(c.value) or year_in(c) or period_in(c.value) for c in cells)


def _stated(said: Meaning) -> int:
    if often := said.first(*_A_YEAR):
        return _A_YEAR[often]
    return (
        round(TIME_UNITS[said.time_unit][1])
        if said.only(Fact.UNDER_A_YEAR) and said.time_unit
        else 1
    )


def _months(cells: Sequence[Cell]) -> list[int] | None:
    """Dates as months from the year 0, day first or month first, whichever steps evenly."""
    years = [year_in(cell) for cell in cells]
    if len(cells) < 2 or not all(year and year.months for year in years):
        return None
    for order in (DAY_FIRST, MONTH_FIRST):
        days = [possible_dates(cell.value).get(order) for cell in cells]
        months = [
            12 * year.number + (day.month if day else min(year.months))
            for year, day in zip(years, days, strict=True)
            if year
        ]
        steps = {after - before for before, after in pairwise(sorted(months))}
        if len(steps) == 1 and 0 not in steps:
            return months
    return None


def _periods(
    cells: Sequence[Cell], heading: Meaning, title: Meaning, first_year: int | None
) -> tuple[int, list[int]]:
    """How many make a year, and the number of each from 1."""
    named = [found for cell in cells if (found := period_in(cell.value))]
    months = _months(cells)
    if months and (step := (max(months) - min(months)) // (len(months) - 1)) in (1, 3, 6):
        named = [(12 // step, (month + step - 1) // step) for month in months]
    if named:
        a_year, start = named[0][0], min(number for _, number in named)
        for cell in cells if not months else ():
            if (period_in(cell.value) or (1,))[0] != a_year:
                cell.refuse("a period of the same length as the others")
        if start < a_year * CALENDAR_YEAR.lowest:
            return a_year, _from_one(cells, [number for _, number in named])
        year = (start - 1) // a_year
        if first_year is not None and not first_year - 1 <= year <= first_year:
            cells[0].refuse(f"a start within the plan's first year, {first_year}")
        return a_year, [number - start + 1 for _, number in named]
    a_year = max(_stated(heading), _stated(title), _stated(heading.part(Fact.UNDER_A_YEAR)))
    if a_year == 1 or any(rough_number(cell.value) % 1 != 0 for cell in cells):
        return 1, [plan_year(read_year(cell), first_year) for cell in cells]
    if heading.only(Fact.YEARS):
        cells[0].refuse("periods of the length that the title says")
    return a_year, _from_one(cells, [int(rough_number(cell.value)) for cell in cells])


def _from_one(cells: Sequence[Cell], numbers: list[int]) -> list[int]:
    for cell, number in zip(cells, numbers, strict=True):
        if not 1 <= number <= 365 * MAX_YEARS:
            cell.refuse("a period counted from 1")
    return numbers


def _check_periods(
    headings: Sequence[Cell], corner: Meaning, title: Meaning, first_year: int | None
) -> int:
    """They must run in order from the first. Gives how many make a year."""
    for heading in headings:
        if Fact.SCENARIO in meaning(heading.value):
            heading.refuse(f"a year, with {MATRIX}")
    if rough_number(headings[0].value) == 0:
        headings[0].refuse("year 1, as today has no return. Leave this column out")
    unknown = [c for c in headings if is_words(c.value) and not (year_in(c) or period_in(c.value))]
    if len(unknown) == len(headings):
        said = meaning(f"{title.text} {meaning(headings[0].value).text}")
        return max(_stated(said), _stated(meaning(headings[0].value).part(Fact.UNDER_A_YEAR)))
    a_year, numbers = _periods(headings, corner, title, first_year)
    for wanted, (heading, number) in enumerate(zip(headings, numbers, strict=True), 1):
        if number != wanted and a_year > 1:
            heading.refuse(f"period {wanted}, as the columns must run in order from the first")
        if number != wanted:
            wanted += first_year - 1 if first_year and read_year(heading).calendar else 0
            heading.refuse(f"year {wanted}, as the columns must run a year apart from the first")
    return a_year
