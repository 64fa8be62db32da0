"""An assumption that is one figure, or rows of a year and a figure joined by straight lines."""

import numpy as np

from lbp_xl.cells.assumptions import Assumption, Assumptions
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.headings import filled_columns, filled_rows, is_figure
from lbp_xl.cells.kinds import Number
from lbp_xl.cells.years import read_years
from lbp_xl.inputs.portfolios.returns import in_unit
from lbp_xl.inputs.schedules import alignment
from lbp_xl.limits import MAX_YEARS


def read_by_year(
    given: Assumptions, assumption: Assumption, first_year: int | None
) -> tuple[float, ...]:
    """From year 1. The last holds from then on."""
    grid = given[assumption]
    if not isinstance(grid, Grid):
        return (grid,)
    filled = filled_rows(grid, MAX_YEARS + 3)
    top = next(row for row in filled if any(map(is_figure, grid.rows[row])))
    rows = [row for row in filled if row >= top]
    columns = filled_columns(grid, rows)
    if len(columns) != 2:
        grid.refuse_shape("one figure, or rows of a year and a figure")
    labels = read_years([grid.cell(row, columns[0]) for row in rows])
    years = [alignment.plan_year(label, first_year) for label in labels]
    if years[0] != 1 or years[-1] > MAX_YEARS:
        first = first_year if labels[0].calendar else 1
        labels[0].cell.refuse(f"years that rise from the first, {first}, within {MAX_YEARS} of it")
    assert isinstance(assumption.kind, Number)
    heading = grid.cell(top - 1, columns[1]) if top else None
    figures = in_unit([grid.cell(row, columns[1]) for row in rows], assumption.kind, heading)
    return tuple(np.interp(np.arange(1, years[-1] + 1), years, figures).round(12).tolist())
