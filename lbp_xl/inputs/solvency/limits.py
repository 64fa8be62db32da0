"""The limits on bankruptcy by year, and the tables that look like them but mean something else."""

from collections.abc import Iterator

from lbp_xl.cells.grid import Cell, Grid
from lbp_xl.cells.headings import is_figure, is_total, labelled_rows, one_column, rough_number
from lbp_xl.cells.kinds import as_decimal, refuse_percent_or_decimal
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.cells.years import Year, read_year, year_in
from lbp_xl.inputs.schedules.year_columns import names_other_time

_SHAPE = "rows of year and highest probability"
_LAST_YEAR = "the last year for which the limit holds"


def limit_rows(grid: Grid) -> Iterator[tuple[Year, Cell]]:
    """Each year, and the cell of its probability."""
    if grid.blank:
        grid.refuse(f"found a blank; expected {_SHAPE}.")
    headed, body, columns = labelled_rows(grid, year_in, _SHAPE)
    columns = [columns[0], one_column(headed, columns[1:], "limits")]
    table = headed.grid
    for row, values in enumerate(table.rows):
        if is_total(values[0]) and any(map(is_figure, values)):  # a limit for all years
            table.cell(row, 0).refuse(_LAST_YEAR)
    labels, limits = ([table.cell(row, column) for row in body] for column in columns)
    when, what = map(headed.text, columns)
    other_time = names_other_time(when) and not read_year(labels[0]).calendar
    if other_time or Fact.STARTING in meaning(when):
        labels[0].refuse(f'{_LAST_YEAR}, but its heading is "{when}"')
    if Fact.SUCCESS in meaning(what):
        limits[0].refuse(f'the highest probability of bankruptcy, but its heading is "{what}"')
    largest = max(limits, key=lambda cell: rough_number(cell.value))
    size = rough_number(largest.value)
    if Fact.PERCENT in meaning(what) and "%" not in str(largest.value) and 0.5 <= size <= 1:
        advice = "Give decimals, under a heading without %"
        refuse_percent_or_decimal(largest, "a probability", size, advice)
    if Fact.PERCENT in meaning(what) and size > 1:
        grid.note("In percent, as the heading says.")
        limits = [as_decimal(cell) for cell in limits]
    if all(rough_number(cell.value) > 0.5 for cell in limits):
        grid.warn("Every limit allows bankruptcy more often than not. Are they chances of success?")
    for label, limit in zip(labels, limits, strict=True):
        year = read_year(label)
        if year.and_later:
            label.refuse(_LAST_YEAR)
        yield year, limit
