"""Amounts with no years beside them: what else may have been selected with them."""

import math
from collections.abc import Sequence

from lbp_xl.cells.grid import Grid
from lbp_xl.cells.headings import Headed, Turned, adds_up, adds_up_as_rounded, rough_number
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.inputs.schedules.year_columns import Candidate
from lbp_xl.limits import MAX_YEARS

_IF_TOTAL = "Leave it out if it is a total; if not, put years beside the amounts"


def require_no_odd_row(grid: Grid, body: Sequence[int], column: int) -> None:
    """A label may name all the amounts. Beside one of them, it says that this is something else."""
    labelled = [row for row in body if grid.rows[row][column] is not None]
    if len(labelled) == 1 < len(body):
        cell = grid.cell(labelled[0], column)
        if labelled[0] != body[0] or Fact.NO_FLOW in meaning(cell.value):
            cell.refuse("a blank, as beside the other amounts. Leave out what is no year's amount")


def require_amounts(headed: Headed, body: Sequence[int], column: int) -> None:
    """Years that were selected without their amounts are numbers too."""
    grid = headed.grid
    years = Candidate.of(grid, column, body)
    yearly = years.steps == len(body) - 1
    counted = yearly and min((year.number for year in years.years.values()), default=0) == 1
    # The left of two columns is where years go.
    alone = (grid.width, column) == (2, 0) and grid.height > 2 and not headed.headings[column]
    if (
        (yearly and years.calendar and len(body) > 1)
        or headed.meaning(column).only(Fact.ONLY_YEARS)
        or (alone and len(years.years) == len(body) and (counted or years.calendar))
    ):
        grid.cell(body[0], column).refuse(
            "amounts, but these are years with no amounts. Give both, or clear the years too"
        )
    if alone and not isinstance(grid, Turned) and grid.origin and not grid.origin.argument:
        grid.cell(body[0], column).refuse("a year, with its amount in the next column")


def require_no_unit(grid: Grid, body: Sequence[int], column: int) -> None:
    """Over true numbers, the text "1.000 €" or "2025 $" may say what they are counted in."""
    first, *rest = (grid.rows[row][column] for row in body)
    unit = meaning(first).only(Fact.MAYBE_UNIT)
    if unit and not str(first).isdigit() and rest and not any(isinstance(v, str) for v in rest):
        grid.cell(body[0], column).refuse("an amount as a number. If it is a heading, leave it out")


def ends_with_total(grid: Grid, body: Sequence[int], column: int) -> bool:
    """A last figure that is the sum of the rest is a total, unless it may be so by chance."""
    numbers = [rough_number(grid.rows[row][column]) for row in body]
    *parts, last = numbers
    fix = f"an amount, but it is the sum of the others. {_IF_TOTAL}"
    if sum(map(bool, numbers[1:])) >= 5 and adds_up(numbers[0], numbers[1:]):
        grid.cell(body[0], column).refuse(fix)
    if sum(map(bool, parts)) < 3 or not adds_up(last, parts):
        return False
    # Ten coupons of 10 and a last payment of 100 add up by chance.
    varied = len(parts) >= 5 and len(set(parts) - {0}) > 1 and math.isclose(last, sum(parts))
    if not (varied or body[-1] > body[-2] + 1):
        grid.cell(body[-1], column).refuse(fix)
    return True


def require_no_subtotal(grid: Grid, body: Sequence[int], column: int) -> None:
    """With no labels, only its size gives away a total that is rounded, or has more under it."""
    parts: list[float] = []
    for row in body[: MAX_YEARS + 1]:
        number = rough_number(grid.rows[row][column])
        if len(parts) >= 4 and math.isclose(number, sum(parts), rel_tol=0.01):
            varied = len(set(parts)) > 2
            if adds_up(number, parts) or (varied and adds_up_as_rounded(number, parts)):
                grid.cell(row, column).refuse(
                    f"an amount, but it is the sum of those before it. {_IF_TOTAL}"
                )
        parts += [number] if number else []
