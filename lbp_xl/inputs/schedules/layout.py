"""Where a schedule's years and amounts stand in the cells that were selected.

Only what cannot be an amount is passed over. Any other figure is read, or refused by name.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from lbp_xl.cells.grid import Cell, Grid, Reading
from lbp_xl.cells.headings import (
    Headed,
    Turned,
    adds_up,
    filled_columns,
    filled_rows,
    is_figure,
    is_rule,
    is_total,
    is_words,
    rough_number,
)
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.shapes import LongTable
from lbp_xl.cells.text_dates import possible_dates
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.cells.years import read_year
from lbp_xl.inputs.schedules import bare_amounts, year_columns
from lbp_xl.inputs.schedules.choice import chosen_columns
from lbp_xl.inputs.schedules.year_columns import Candidate, counts_years, plainly_years, runs_across
from lbp_xl.limits import MAX_YEARS

SHAPE = "one row or column of amounts, or years and amounts side by side"
MOST_LINES = 1000  # filled rows or columns: the years, with room for whatever stands around them


@dataclass(frozen=True)
class Layout:
    headed: Headed
    rows: Sequence[int]
    year_column: int | None
    amount_columns: Sequence[int]
    totals: Sequence[int] = ()  # rows

    @property
    def grid(self) -> Grid:
        return self.headed.grid

    def recording_in(self, reading: Reading) -> "Layout":
        return replace(self, headed=replace(self.headed, grid=replace(self.grid, reading=reading)))

    def cells(self, column: int) -> list[Cell]:
        return [self.grid.cell(row, column) for row in self.rows]


def find_layout(grid: Grid) -> Layout:
    rows = filled_rows(grid, MOST_LINES + 1)
    if len(rows) <= MOST_LINES and (long := LongTable.find(grid, _heads_years)):
        grid = long.widened()
        rows = filled_rows(grid)
    columns = filled_columns(grid, rows) if len(rows) <= MOST_LINES else []
    if not columns or len(columns) > MOST_LINES or min(len(rows), len(columns)) > MAX_YEARS + 50:
        grid.refuse(f"found too many rows or columns; the limit is {MAX_YEARS} years.")
    turned = Turned.of_grid(grid)
    down = year_columns.find_years(grid, rows, columns)
    across = year_columns.find_years(turned, columns, rows)
    if (grid.width == 2 and grid.height > 2 and down) or (across and not runs_across(across)):
        across = None
    elif down and across and (grid.height, grid.width) == (2, 2):
        across = year_columns.across_two_by_two(down, across)
    figures = [(r, c) for r in rows for c in columns if is_figure(grid.rows[r][c])]
    lines = len({r for r, _ in figures}), len({c for _, c in figures})
    best = max(filter(None, (down, across)), key=lambda each: each.score, default=None)
    if best and (min(lines) > 1 or year_columns.labels_one_line(best, lines)):
        return _labelled(best)
    if not figures:
        grid.cell(rows[-1], columns[-1]).refuse(SHAPE)
    if min(lines) > 1 and not (grid.reading.columns or grid.reading.add_columns):
        table = turned if lines[1] > lines[0] else grid
        row, column = figures[0]
        grid.cell(row, column).refuse(f"a year, as {_several(table)}")
    lying = lines[1] > lines[0] or (lines == (1, 1) and grid.height == 1)
    return _unlabelled(turned if lying else grid)


def _heads_years(heading: object) -> bool:
    return meaning(heading).unbracketed.only(Fact.ONLY_YEARS, Fact.BEFORE_A_YEAR)


def _several(table: Grid) -> str:
    lines = "rows" if isinstance(table, Turned) else "columns"
    return (
        f"there are several {lines} of figures. Select years and one of amounts; or, to add "
        f'{lines} that have headings, set the assumption "Amount columns" to "add"'
    )


def _labelled(labels: Candidate) -> Layout:
    grid, column = labels.grid, labels.column
    rows = filled_rows(grid)

    def beside(row: int) -> list[object]:
        return [value for c, value in enumerate(grid.rows[row]) if c != column]

    with_figures = [row for row in labels.years if any(map(is_figure, beside(row)))]
    first = min(with_figures or labels.years)
    # A date among the titles is not a year of the schedule; the year just before the first is.
    while first - 1 in labels.years:
        first -= 1
    headed = Headed.above(grid, first)
    year_columns.require_no_bases(labels, headed, first)
    if not labels.calendar:
        year_columns.require_plan_years(labels, headed, first)
    if grid.reading.add_columns and len(with_figures) > 1 and not plainly_years(labels):
        grid.cell(first, column).refuse("a heading above it, to say if these are years or amounts")
    body = [row for row in labels.years if row >= first]
    amounts = _amount_columns(labels, headed, body)
    year_columns.require_one_table(labels, headed, body, amounts)

    heading_rows = [
        row
        for row in rows
        if row < first
        and row not in labels.years
        and all(is_words(grid.rows[row][c]) for c in amounts)
    ]
    start = heading_rows[-1] + 1 if heading_rows else 0
    totals = []
    for row in (row for row in rows if row >= start and row not in body):
        label, values = grid.rows[row][column], [grid.rows[row][c] for c in amounts]
        if row < body[0] and (_heads(label, values) or _numbers_columns(grid, row)):
            continue
        repeated = any(grid.rows[row] == grid.rows[other] for other in heading_rows)
        if any(map(is_total, grid.rows[row][: amounts[0]])) or (
            (label is None or is_total(str(label).split()[0]))
            and row > body[-1]
            and _sums(grid, row, body, amounts)
        ):
            totals.append(row)
        elif any(map(is_figure, values)) or (
            body[0] < row < body[-1] and any(values) and not repeated
        ):
            read_year(grid.cell(row, column))
            grid.cell(row, column).refuse("the years in one block, under their headings")
    return Layout(headed, body, column, amounts, totals)


def _heads(label: object, values: Sequence[object]) -> bool:
    """A rule; a title and its date; or "Year", beside which even "1.000 €" or 2024 is a heading."""
    dates = (v is None or (possible_dates(v) and math.isnan(rough_number(v))) for v in values)
    headings = len(values) == 1 and meaning(label).only(Fact.ONLY_YEARS)
    return headings or (is_words(label) and all(dates)) or is_rule([label, *values])


def _numbers_columns(grid: Grid, row: int) -> bool:
    """(1), (2), (3) under the headings, which a spreadsheet turns into -1, -2, -3."""
    numbers = [rough_number(value) for value in grid.rows[row] if is_figure(value)]
    return len(numbers) > 1 and numbers == list(range(-1, -len(numbers) - 1, -1))


def _sums(grid: Grid, row: int, body: Sequence[int], columns: Sequence[int]) -> bool:
    for column in columns:
        parts = [rough_number(grid.rows[r][column] or 0) for r in body]
        if sum(map(bool, parts)) < 3 or not adds_up(rough_number(grid.rows[row][column]), parts):
            return False
    return True


def _amount_columns(labels: Candidate, headed: Headed, body: Sequence[int]) -> list[int]:
    grid = labels.grid
    others = [c for c in filled_columns(grid, body) if c != labels.column]
    columns = [c for c in others if any(is_figure(grid.rows[row][c]) for row in body)]
    if not grid.reading.columns and len(columns) > 1:
        columns = [c for c in columns if not counts_years(labels, headed, c, body)] or columns
    if not others:
        grid.cell(body[0], labels.column).refuse(
            "amounts beside the years, but there are none. Enter them, or clear the years too"
        )
    return chosen_columns(headed, body, columns or others[-1:])


def _unlabelled(grid: Grid) -> Layout:
    """Amounts alone, year 1 first."""
    rows = filled_rows(grid)
    body = [row for row in rows if any(map(is_figure, grid.rows[row]))]
    headed = Headed.above(grid, body[0])
    filled = filled_columns(grid, body)
    columns = [c for c in filled if any(is_figure(grid.rows[row][c]) for row in body)]
    totals = [row for row in body if any(map(is_total, grid.rows[row]))]
    body = [row for row in body if row not in totals] or body
    for column in filled:
        timed = len(columns) > 1 and Fact.MONEY not in headed.meaning(column)
        timed = timed and (not headed.headings[column] or Fact.TIME in headed.meaning(column))
        # Labels that are not years, such as quarters, must not pass as years.
        worded = column < columns[0] and len({grid.rows[row][column] for row in body} - {None}) > 1
        if worded or (timed and column == columns[0]):
            grid.cell(body[0], column).refuse(f"a year, or {SHAPE}")
        if column < columns[0]:
            bare_amounts.require_no_odd_row(grid, body, column)
    columns = chosen_columns(headed, body, columns)
    for row in (row for row in rows if row == body[-1] + 1 and row not in totals):
        cell = grid.cell(row, columns[0])
        if not (cell.blank or is_total(cell.value) or Fact.REMARK in meaning(cell.value)):
            body.append(row)  # words straight after the amounts stand where an amount should
    if len(columns) == 1:
        bare_amounts.require_amounts(headed, body, columns[0])
        bare_amounts.require_no_unit(grid, body, columns[0])
        if not totals and bare_amounts.ends_with_total(grid, body, columns[0]):
            totals.append(body.pop())
        bare_amounts.require_no_subtotal(grid, body, columns[0])
    body = [row for row in range(body[0], body[-1] + 1) if row not in totals or row in body]
    return Layout(headed, body, None, columns, totals)
