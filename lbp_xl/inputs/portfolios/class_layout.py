"""Where names, means, volatilities and correlations stand in a table of asset classes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from lbp_xl.cells.grid import Cell, Grid
from lbp_xl.cells.headings import (
    Headed,
    filled_columns,
    filled_rows,
    is_figure,
    is_words,
    rough_number,
    title_of,
)
from lbp_xl.cells.kinds import key
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.shapes import turned_from
from lbp_xl.cells.text_numbers import written
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.economy.asset_classes import MAX_ASSET_CLASSES

CLASSES_SHAPE = "a row for each class: name, mean, volatility, then its correlation with each class"


@dataclass(frozen=True)
class Correlations:
    rows: Sequence[int]
    first_column: int
    headings: int | None  # their row


@dataclass(frozen=True)
class ClassLayout:
    headed: Headed
    rows: Sequence[int]
    name_column: int
    mean_columns: Sequence[int]
    volatility_column: int
    correlations: Correlations

    @classmethod
    def find(cls, grid: Grid) -> "ClassLayout":
        grid = _unpacked_survey(grid) or _classes_down(grid)
        filled = filled_rows(grid, 3 * MAX_ASSET_CLASSES)
        if not filled or grid.width < 3:
            grid.refuse_shape(CLASSES_SHAPE)
        named = next((c for c in range(grid.width - 2) if _holds_names(grid, filled, c)), 0)
        rows = [row for row in filled if _is_class(grid.rows[row][named:])]
        rows, apart = _blocks(grid, rows, named)
        if not 1 <= len(rows) <= MAX_ASSET_CLASSES:
            limit = f"the limit of {MAX_ASSET_CLASSES}"
            grid.refuse(f"found {len(rows):,} asset classes; expected 1 to {limit}.")
        headed = Headed.above(grid, rows[0])
        columns = [c for c in filled_columns(grid, rows) if c > named or not headed.rows]
        risks = [c for c in columns[1:] if headed.rows and _heads_risk(headed, c)]
        if risks and all(headed.headings[c] for c in columns if c < risks[0]):
            means, volatility = [c for c in columns if c < risks[0]], risks[0]
        else:
            means, volatility = [named + 1], named + 2
        if apart:
            left = _after_spacers(grid, apart, named + 1)
            correlations = Correlations(apart, left, apart[0] - 1)
        else:
            left = _first_correlation(headed, rows, named, volatility + 1)
            correlations = Correlations(rows, left, rows[0] - 1 if rows[0] else None)
        return cls(headed, rows, named, means, volatility, correlations)

    @property
    def grid(self) -> Grid:
        return self.headed.grid

    def cells(self, column: int) -> list[Cell]:
        return [self.grid.cell(row, column) for row in self.rows]

    def heading(self, column: int) -> Cell | None:
        """All the words over a column, and what a title says of the figures, as one cell."""
        title = title_of(self.grid, self.rows[0])
        words = [*self.headed.headings[column], self.headed.under(column).text]
        if not self.headed.headings[column]:
            return None
        own = meaning(" ".join(words))
        words += [
            title.part(Fact.PERCENT).text,
            "" if own.money else title.part(Fact.REAL).text * bool(title.money),
        ]
        if column in self.mean_columns and not own.says(Fact.ARITHMETIC, Fact.GEOMETRIC):
            words += [title.part(Fact.GEOMETRIC).text * (Fact.ARITHMETIC not in title)]
        row = max(r for r in range(self.rows[0]) if self.grid.rows[r][column] is not None)
        return replace(self.grid.cell(row, column), value=" ".join(filter(None, words)))


def _classes_down(grid: Grid) -> Grid:
    """Classes may run across, over rows that are labelled as means and volatilities."""
    rows = filled_rows(grid, 6) if 2 < grid.width <= MAX_ASSET_CLASSES + 1 else []
    for top, means, risks in zip(rows, rows[1:], rows[2:], strict=False):
        mean, risk = (meaning(grid.rows[row][0]).without(Fact.PERCENT) for row in (means, risks))
        labelled = Fact.RETURN in mean and (Fact.VOLATILITY in risk or risk.only(Fact.ONLY_RISK))
        if labelled and all(map(is_words, grid.trimmed().rows[top][1:])):
            return turned_from(grid.trimmed(), top)
    return grid


def _holds_names(grid: Grid, rows: Sequence[int], column: int) -> bool:
    """Not a column that numbers the classes, nor one that names their groups."""
    return any(
        is_words(grid.rows[row][column]) and any(map(is_figure, grid.rows[row][column + 1 :]))
        for row in rows
    ) and not all(is_words(grid.rows[row][column + 1]) for row in rows[-2:])


def _is_class(row: Sequence[object]) -> bool:
    """Headings have words before any figure, or no name and the numbers of the correlations."""
    first = next((value for value in row[1:] if value is not None), None)
    numbered = [rough_number(v) for v in row[1:] if v is not None][:2] == [1, 2]
    second = [value for value in row[1:] if value is not None][1:2]
    spoilt = is_words(first) and any(map(is_figure, second)) and rough_number(second[0]) != 1
    return spoilt or (is_figure(first) and not (row[0] is None and numbered))


def _blocks(grid: Grid, rows: list[int], named: int) -> tuple[list[int], list[int]]:
    """The classes; and the same names again lower down, if the correlations stand apart."""
    names, half = [key(grid.rows[row][named]) for row in rows], len(rows) // 2
    apart = half > 1 and names[:half] == names[half:] and rows[half] > rows[half - 1] + 1
    if apart:
        return rows[:half], rows[half:]
    # Surveys end with inflation, which is no asset.
    if len(rows) > 1 and meaning(grid.rows[rows[-1]][named]).only(Fact.INFLATION):
        ones = sum(rough_number(value) == 1 for value in grid.rows[rows[-1]][named + 3 :])
        if not ones:
            grid.note("The row of inflation is left out.")
            return rows[:-1], []
    return rows, []


def _heads_risk(headed: Headed, column: int) -> bool:
    said = headed.meaning(column).without(Fact.PERCENT)
    return Fact.VOLATILITY in said or said.only(Fact.ONLY_RISK)


def _first_correlation(headed: Headed, rows: Sequence[int], named: int, start: int) -> int:
    """After other figures with headings of their own, spacers, and the names again."""
    grid = headed.grid
    names = [key(grid.rows[row][named]) for row in rows]
    for column in range(start, grid.width):
        again = [grid.rows[row][column] for row in rows]
        if all(map(is_words, again)) and filled_columns(grid, rows)[-1] > column:
            for row, name, wanted in zip(rows, again, names, strict=True):
                if key(name) != wanted and key(name) in names:
                    grid.cell(row, column).refuse("the classes in the same order as at the left")
            return _after_spacers(grid, rows, column + 1)
        other = headed.meaning(column).says(Fact.RETURN, Fact.OF_A_PORTFOLIO, Fact.GEOMETRIC)
        if other and key(headed.text(column)) not in names and column == start:
            start += 1
    return _after_spacers(grid, rows, start)


def _after_spacers(grid: Grid, rows: Sequence[int], start: int) -> int:
    """An upper triangle with no diagonal starts with a blank column of its own."""
    filled = [column for column in filled_columns(grid, rows) if column >= start]
    return max(start, min(filled[0], filled[-1] + 1 - len(rows))) if filled else start


def _unpacked_survey(grid: Grid) -> Grid | None:
    """Horizon's survey, converted from its PDF: one row holds the headings, and in each of its
    other cells a whole column of correlations."""
    for top, row in enumerate(grid.rows[:1000]):
        if Fact.HORIZON_SURVEY not in meaning(row[0]):
            continue
        packed = [str(cell).split() for cell in row[1:] if "\n" in str(cell)]
        columns = [[n.value(".") for n in map(written, cell) if n][1:] for cell in packed]
        spans = re.findall(r"(\d+)-\w+\s\w+", str(row[0]))[:2]
        count = len(columns)
        if count < 2 or len(spans) < 2 or [*map(len, columns)] != [*range(count, 0, -1)]:
            continue
        classes = [[v for v in line if v is not None] for line in grid.rows[top + 1 :][:count]]
        if [*map(len, classes)] != [6] * count:
            continue
        kinds = (f"{years}-year {kind}" for years in spans for kind in ("arithmetic", "geometric"))
        rows: list[tuple[object, ...]] = [("Class", *kinds, "Standard deviation", *(None,) * count)]
        for i, figures in enumerate(classes):
            rows.append((*figures, *(columns[j][i - j] if j <= i else None for j in range(count))))
        grid.note(f"Horizon's survey, from {grid.cell(top, 0).place}.")
        return Grid(grid.name, tuple(rows), None, grid.reading)
    return None
