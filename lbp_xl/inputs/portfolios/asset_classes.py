"""Cells to capital market assumptions and weights."""

from collections.abc import Sequence

import numpy as np

from lbp_xl.cells.assumptions import Assumption, Assumptions, choice
from lbp_xl.cells.choosing import named_column
from lbp_xl.cells.grid import ERROR_VALUES, Cell, Grid, describe
from lbp_xl.cells.headings import is_figure, is_words, one_column
from lbp_xl.cells.kinds import CORRELATION, FRACTION, Cells, key
from lbp_xl.cells.likely import LEAST_RETURN, LEAST_VOLATILITY, question_small
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.reading import CLASS_COLUMN
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.economy.asset_classes import (
    AssetClasses,
    Portfolio,
    arithmetic_mean,
    nearest_possible,
)
from lbp_xl.errors import InputError, at
from lbp_xl.inputs.portfolios.class_layout import CLASSES_SHAPE, ClassLayout, Correlations
from lbp_xl.inputs.portfolios.returns import check_arithmetic_heading as check_arithmetic_heading
from lbp_xl.inputs.portfolios.returns import check_volatility_heading as check_volatility_heading
from lbp_xl.inputs.portfolios.returns import (
    kind_of_mean,
    mean_named,
    read_moments,
    require_no_logarithm,
)

CLASSES_HELP = (
    f"Capital market assumptions, {CLASSES_SHAPE}. One triangle of correlations is enough. "
    "Headings are optional."
)
ASSET_CLASSES = Assumption("Asset classes", Cells(CLASSES_SHAPE), None, CLASSES_HELP)
CLASS_MEANS = choice(
    "Class means",
    ("arithmetic", "geometric"),
    "arithmetic",
    "Which kind of mean return the asset classes have.",
)


def read_asset_classes(
    grid: Grid, given: Assumptions, inflation: float | None = None
) -> AssetClasses:
    """Means headed as real are raised by a year's `inflation`; with none, they are refused."""
    layout = ClassLayout.find(grid)
    names = read_names(layout.cells(layout.name_column), "an asset class")
    columns = _mean_column(layout, given), layout.volatility_column
    headings = layout.heading(columns[0]), layout.heading(columns[1])
    if headings[0]:
        _require_kind_of_mean(headings[0], given)
    if headings[1]:
        check_volatility_heading(headings[1])
    means, volatilities = read_moments(
        layout.cells(columns[0]), layout.cells(columns[1]), headings, inflation
    )
    if given[CLASS_MEANS] == "geometric":
        means = list(map(arithmetic_mean, means, volatilities))
    for column, figures, least in zip(
        columns, (means, volatilities), (LEAST_RETURN, LEAST_VOLATILITY), strict=True
    ):
        question_small(layout.cells(column)[figures.index(max(figures))], max(figures), least)
    typed = np.array(_correlations(layout.grid, layout.correlations, names))
    valid = nearest_possible(typed)
    if moved := np.abs(valid - typed).max():
        grid.warn(
            "Rounding has made these correlations impossible together, so the nearest valid ones "
            f"are used. None moves by more than {moved:.2g}."
        )
    source = f"{given[CLASS_MEANS]} means from {layout.headed.name(columns[0])}"
    grid.note(f"{len(names)} asset classes, with {source}.")
    with at(grid.place):
        return AssetClasses(
            names, tuple(means), tuple(volatilities), tuple(map(tuple, valid.tolist()))
        )


def _mean_column(layout: ClassLayout, given: Assumptions) -> int:
    """Of several, those of the kind that "Class means" says, and of these the one named."""
    headed, columns = layout.headed, layout.mean_columns
    said = {c: meaning(heading.value) for c in columns if (heading := layout.heading(c))}
    kinds = {column: kind_of_mean(words) for column, words in said.items()}
    wanted = named_column(layout.grid)
    returns = [c for c in said if kinds[c] or Fact.RETURN in said[c]] or columns
    columns = [c for c in returns if kinds.get(c) == given[CLASS_MEANS]] or returns
    if not wanted:
        if len(columns) == 1 or not given.given(CLASS_COLUMN):
            return one_column(headed, columns, "means")
        wanted = given[CLASS_COLUMN].single().text
    grouped = [c for c in columns if key(wanted) in key(said[c].text)] if said else []
    return grouped[0] if len(grouped) == 1 and len(wanted) > 2 else headed.find(wanted, columns)


def _require_kind_of_mean(heading: Cell, given: Assumptions) -> None:
    said = mean_named(heading, "the means in this column, and the volatilities in the next")
    require_no_logarithm(heading)
    # Some annualise the arithmetic mean of monthly returns, and may say so by the assumption.
    overruled = given.given(CLASS_MEANS) and not meaning(heading.value).says(
        Fact.GEOMETRIC, Fact.ARITHMETIC
    )
    if said not in (None, given[CLASS_MEANS]) and not overruled:
        raise InputError(
            f"{heading.place}: the heading says {said} means, but the assumption "
            f'"{CLASS_MEANS.name}" is {given[CLASS_MEANS]}. Change one of them.'
        )
    if said not in (None, given[CLASS_MEANS]):
        given.warn(
            "Annualised returns are usually geometric means. They are read as arithmetic.",
            CLASS_MEANS,
        )


def read_names(cells: Sequence[Cell], of: str) -> tuple[str, ...]:
    names: dict[str, str] = {}
    for cell in cells:
        if not isinstance(cell.value, str) or cell.value in ERROR_VALUES:
            cell.refuse(f"the name of {of}")
        if key(cell.value) in names:
            cell.refuse("a name that no row above has")
        names[key(cell.value)] = cell.value
    return tuple(names.values())


def _correlations(grid: Grid, block: Correlations, names: Sequence[str]) -> list[list[float]]:
    count, rows, left, keys = len(names), block.rows, block.first_column, list(map(key, names))
    for row in rows:
        for column in range(left + count, grid.width):
            if is_figure(grid.rows[row][column]):
                grid.cell(row, column).refuse(f"a blank, as there are only {count} asset classes")
    if block.headings is not None:
        for index, value in enumerate(grid.rows[block.headings][left:][:count]):
            if key(value) in keys and key(value) != keys[index]:
                expected = f'"{names[index]}": columns in the order of the rows'
                grid.cell(block.headings, left + index).refuse(expected)

    def cell(i: int, j: int) -> Cell:
        return grid.cell(rows[i], left + j) if left + j < grid.width else Cell(None, grid.place)

    def correlation(i: int, j: int) -> float:
        found = [each for each in (cell(i, j), cell(j, i)) if not each.blank]
        values = [CORRELATION.read(each) for each in found]
        if i == j:
            if values and abs(values[0] - 1) > 1e-9:
                found[0].refuse(f"1, the correlation of {names[i]} with itself")
            return 1.0
        if not values:
            cell(i, j).refuse(f"the correlation of {names[i]} and {names[j]} (enter 0 for none)")
        if abs(values[0] - values[-1]) > 1e-9:
            found[0].refuse(
                f"the same correlation of {names[i]} and {names[j]} as {describe(values[1])} in "
                f"{found[1].place}. One of the two may be left blank"
            )
        return values[0]

    lower = [[correlation(i, j) for j in range(i + 1)] for i in range(count)]
    return [[lower[max(i, j)][min(i, j)] for j in range(count)] for i in range(count)]


def class_order(labels: Sequence[Cell], classes: AssetClasses) -> list[int]:
    """Which class each label names. "Class 3" is the third."""
    keys = {f"class{index + 1}": index for index in range(len(classes.names))}
    keys |= {key(name): index for index, name in enumerate(classes.names)}
    order: list[int] = []
    for label in labels:
        if label.blank or key(label.value) not in keys:
            label.refuse(f"one of the asset classes: {', '.join(classes.names)}")
        if keys[key(label.value)] in order:
            label.refuse("an asset class that is not named already")
        order.append(keys[key(label.value)])
    return order


def weighted(
    classes: AssetClasses, cells: Sequence[Cell], order: Sequence[int] | None, place: str
) -> Portfolio:
    """With no `order`, there is a weight for each class in turn. A class left out of it has 0."""
    weights = [FRACTION.read(cell) for cell in cells]
    if order is not None:
        named = dict(zip(order, weights, strict=True))
        weights = [named.get(index, 0.0) for index in range(len(classes.names))]
    with at(place):
        return classes.portfolio(weights)


def read_weights(grid: Grid, classes: AssetClasses) -> Portfolio:
    """One row or column in the order of the classes, or names and weights side by side."""
    shape = "one row or column of weights, or names and weights side by side"
    if grid.width == 2 and any(is_words(row[0]) for row in grid.rows):
        pairs = list(grid.pairs(shape))
        headed = len(pairs) > 1 and is_words(pairs[0][1].value)
        labels, cells = zip(*pairs[headed:], strict=True)
        return weighted(classes, cells, class_order(labels, classes), grid.place)
    return weighted(classes, grid.line(shape), None, grid.place)
