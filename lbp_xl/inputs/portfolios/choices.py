"""Cells to the portfolios among which a policy chooses, and to the optimal strategy."""

from lbp_xl.cells.assumptions import Assumption, Assumptions, choice, table
from lbp_xl.cells.grid import Cell, Grid
from lbp_xl.cells.headings import filled_rows, is_figure, is_words
from lbp_xl.cells.kinds import Cells, key, whole
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.economy.factors import Lognormal
from lbp_xl.errors import InputError
from lbp_xl.inputs.portfolios.asset_classes import (
    ASSET_CLASSES,
    CLASS_MEANS,
    read_asset_classes,
)
from lbp_xl.inputs.portfolios.returns import check_volatility_heading, mean_named, read_moments
from lbp_xl.inputs.simulation import PATHS
from lbp_xl.optimal.menu import Menu
from lbp_xl.optimal.problem import MAX_PORTFOLIOS, Choices
from lbp_xl.optimal.sam import sam_seconds
from lbp_xl.optimal.strategy import Optimal
from lbp_xl.solvency.fund import Strategy
from lbp_xl.solvency.plan import Plan

_SHAPE = "rows of drift and volatility"
PORTFOLIOS = Assumption(
    "Portfolios",
    Cells(_SHAPE),
    None,
    "Optimal: the portfolios to choose among, numbered from 0. If blank, the efficient frontier "
    "of the Asset classes.",
)
FRONTIER_PORTFOLIOS = Assumption(
    "Frontier portfolios",
    whole(2, MAX_PORTFOLIOS),
    21,
    "Optimal: how many portfolios are taken from the frontier, if asset classes are given.",
)
GRID_DENSITY = Assumption(
    "Grid density",
    whole(1, 4),
    1,
    "Optimal: multiplies the nodes of the wealth grid. Set 2 to see that a result does not move.",
)
POLICY_RETURNS = choice(
    "Policy returns",
    ("as stated", "move with rates"),
    "as stated",
    "Optimal: does each portfolio's return rise and fall with the simulated AA short rate?",
)
FOR_CHOICES = (PORTFOLIOS, ASSET_CLASSES, CLASS_MEANS, FRONTIER_PORTFOLIOS, GRID_DENSITY)
FOR_OPTIMAL = (*FOR_CHOICES, POLICY_RETURNS)


def read_menu(grid: Grid, given: Assumptions) -> Menu:
    """From the grid, else from the assumptions. A first column of names marks asset classes."""
    if grid.omitted:
        grid = table(given, PORTFOLIOS) or grid
    if grid.omitted:
        if not given.given(ASSET_CLASSES):
            raise InputError(
                f"{grid.place}: found no portfolios; expected {_SHAPE}, or asset classes. Among "
                f'the assumptions they go beside "{PORTFOLIOS.name}" or "{ASSET_CLASSES.name}", '
                "in a range wide enough to hold them."
            )
        return _frontier(given[ASSET_CLASSES], given)
    if grid.width > 2 and any(is_words(r[0]) and any(map(is_figure, r)) for r in grid.rows):
        heading = grid.cell(filled_rows(grid)[0], 1)
        if Fact.DRIFT in meaning(heading.value):
            heading.refuse(
                "mean returns, as names in the first column mark asset classes. For portfolios, "
                "select the drifts and volatilities without their names"
            )
        return _frontier(grid, given)
    portfolios = _read_table(grid)
    return Menu(Choices(portfolios, given[GRID_DENSITY]), ("",) * len(portfolios), _names(grid))


def _names(grid: Grid) -> tuple[str, ...]:
    """From a column headed Name, to the right of the figures."""
    top, *rows = filled_rows(grid)
    column = next((c for c, heading in enumerate(grid.rows[top]) if key(heading) == "name"), None)
    cells = [] if column is None else [grid.cell(row, column) for row in rows]
    return tuple("" if cell.blank else cell.text for cell in cells)


def _read_table(grid: Grid) -> tuple[Lognormal, ...]:
    rows, width = filled_rows(grid), grid.trimmed().width
    if grid.width < 2:
        grid.refuse_shape(_SHAPE)
    headings = grid.rows[rows[0]][:2]
    headed = all(map(is_words, headings))
    # More columns are passed over only under the heading that LBP_FRONTIER gives them.
    if width > 2 and not (headed and meaning(headings[0]).only(Fact.DRIFT)):
        grid.refuse_shape(f"{_SHAPE}, or asset classes with their names first")
    cells: tuple[Cell | None, Cell | None] = None, None
    if headed:
        top = rows.pop(0)
        cells = grid.cell(top, 0), grid.cell(top, 1)
        cell, (first, second) = grid.cell(top, 0), map(meaning, headings)
        order = "the drifts in this column, and the volatilities in the next"
        if first.says(Fact.VARIANCE, Fact.OF_A_PORTFOLIO) and Fact.RETURN not in first:
            cell.refuse(order)
        if mean_named(cell, order):
            cell.refuse("drifts, not mean returns: the drift is LN(1 + arithmetic mean)")
        if width > 2 and not second.says(Fact.VOLATILITY, Fact.RISK):
            grid.cell(top, 1).refuse("the volatilities in this column, next to the drifts")
        check_volatility_heading(grid.cell(top, 1))
    if not 1 <= len(rows) <= MAX_PORTFOLIOS:
        grid.refuse(f"found {len(rows):,} portfolios; expected 1 to the limit of {MAX_PORTFOLIOS}.")
    drifts, volatilities = ([grid.cell(row, column) for row in rows] for column in (0, 1))
    return tuple(map(Lognormal, *read_moments(drifts, volatilities, cells, None)))


def _frontier(grid: Grid, given: Assumptions) -> Menu:
    classes = read_asset_classes(grid, given)
    return Menu.on_frontier(classes, given[FRONTIER_PORTFOLIOS], given[GRID_DENSITY])


def read_optimal(given: Assumptions, plan: Plan) -> Strategy:
    choices = read_menu(Grid(f'{given.place}, with Strategy "optimal"', ()), given).choices
    with_rates = given[POLICY_RETURNS] == "move with rates"
    return Optimal(choices, with_rates, sam_seconds(plan, choices) / given[PATHS])
