"""Finding the columns of figures by age in a range: side by side, or one table below another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise

from lbp_xl.cells.grid import Cell, Grid
from lbp_xl.cells.headings import Turned, is_figure, is_words, rough_number
from lbp_xl.cells.kinds import Number
from lbp_xl.cells.labels import without_open_end
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.shapes import LongTable
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.cohort.mortality import Sex
from lbp_xl.inputs.mortality.words import quantity, read_sex, sex_named
from lbp_xl.sources.text_file import TextFormat, text_grid
from lbp_xl.sources.xtbml import is_xtbml, xtbml_grid

_AGE = Number("a whole age from 0 to 130", 0, 130, "0", whole=True)
_MOST_CELLS, _TITLE_ROWS, _RUN = 200_000, 40, 10


@dataclass(frozen=True)
class Series:
    """One column. `headings` are the words over it, the nearest last."""

    grid: Grid
    rows: tuple[int, ...]
    age_column: int
    column: int
    headings: tuple[str, ...]
    sex: Sex
    year: int | None

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.headings, str(self.year)) if self.year else self.headings

    @property
    def label(self) -> str:
        return ", ".join(self.names)

    @property
    def quantity(self) -> Fact | None:
        return next(filter(None, map(quantity, reversed(self.headings))), None)

    def read(self, kind: Number) -> tuple[int, list[float]]:
        """The first age and the figures. Blanks may stand above or below them, not among them."""
        grid = self.grid
        filled = [row for row in self.rows if grid.rows[row][self.column] is not None]
        rows = [row for row in self.rows if filled[0] <= row <= filled[-1]]
        cells = [grid.cell(row, self.age_column) for row in rows]
        ages = [int(_AGE.read(Cell(without_open_end(cell.value), cell.place))) for cell in cells]
        for cell, (before, age) in zip(cells[1:], pairwise(ages), strict=True):
            if age != before + 1:
                cell.refuse(f"age {before + 1}: every single age, in order")
        cells = [grid.cell(row, self.column) for row in rows]
        per = self._per(kind, cells)
        if per > 1:
            grid.note(f"The figures are for each {per:,}, as their heading says.")
            expected = f"{kind.expected}, times {per:,}"
            kind = Number(expected, kind.lowest * per, kind.highest * per, "General")
        return ages[0], [kind.read(cell) / per for cell in cells]

    def _per(self, kind: Number, cells: Sequence[Cell]) -> int:
        """Under a heading with %, small figures are cells formatted as percentages."""
        said = meaning(" ".join(self.headings[-2:]))
        if Fact.PER_100_000 in said:
            return 100_000
        if Fact.PER_MILLE in said:
            return 1000
        large = any(abs(rough_number(cell.value)) > kind.highest for cell in cells)
        return 100 if Fact.PERCENT in said and large else 1


def calendar_year(value: object) -> int | None:
    number = rough_number(without_open_end(value))
    return int(number) if 1600 <= number <= 2400 and number.is_integer() else None


def unpacked(grid: Grid) -> Grid:
    """A file pasted whole, a line to a cell, as the table that it holds."""
    grid = grid.trimmed()
    if grid.width != 1 or not any(isinstance(line, str) for (line,) in grid.rows):
        return grid
    lines = ("" if line is None else str(line) for (line,) in grid.rows)
    text = "\n".join(lines).strip().encode(errors="replace")
    read = (
        xtbml_grid(grid.name, text) if is_xtbml(text) else text_grid(grid.name, text, TextFormat())
    )
    return Grid(grid.name, read.rows, None, grid.reading)


def find_series(grid: Grid) -> list[Series]:
    grid = unpacked(grid)
    if grid.height * grid.width > _MOST_CELLS:
        grid.refuse_shape(f"a table by age, of at most {_MOST_CELLS:,} cells")
    long = LongTable.find(grid, _heads_ages, Fact.ONLY_YEARS, Fact.SEX)
    if long and not all(each.only(Fact.SEX) for each in long.keys):
        grid = long.widened()
    elif _has_ages_across(grid):
        grid = Turned.of_grid(grid)
    else:
        grid = _without_particulars(grid)
    heads = _heads(grid) or _unheaded(grid)
    found: list[Series] = []
    ends: dict[int, int] = {}  # by column, the row after the last table that started there
    for top, left in heads:
        bottom = min((r for r, c in heads if c == left and r > top), default=grid.height)
        right = min((c for r, c in heads if c > left and abs(r - top) <= 1), default=grid.width)
        columns = range(left + 1, right) or range(left if len(heads) == 1 else 0)
        rows = _rows(grid, range(top + 1, bottom), left, columns)
        if rows:
            found += _series(grid, range(ends.get(left, 0), rows[0]), top, rows, left, columns)
            ends[left] = rows[-1] + 1
    return _with_men_named(found)


def _heads_ages(value: object) -> bool:
    return isinstance(value, str) and quantity(value) is Fact.OWN_AGE


def _heads(grid: Grid) -> list[tuple[int, int]]:
    return [(r, c) for r, row in enumerate(grid.rows) for c, v in enumerate(row) if _heads_ages(v)]


def _without_particulars(grid: Grid) -> Grid:
    """An export lists a table's particulars above it, and "Age" among them heads no column.

    Those that name the table stay, as its titles.
    """
    heads = _heads(grid)
    listed = {row for row, column in heads if column and _is_particular(grid.rows[row])}
    tops = {row for row, _ in heads} - listed
    if not (listed and tops):
        return grid
    rows = list(grid.rows)
    for number, row in enumerate(grid.rows):
        if number not in tops and _is_particular(row):
            label = meaning(row[0])
            if Fact.SCALING in label and rough_number(row[1] or 0) != 0:
                grid.cell(number, 1).refuse("a scaling factor of 0")
            title = Fact.NAMING in label and is_words(row[1]) and number not in listed
            rows[number] = (row[1] if title else None, *[None] * (grid.width - 1))
    return replace(grid, rows=tuple(rows))


def _is_particular(row: Sequence[object]) -> bool:
    """A label and its value."""
    if not is_words(row[0]) or _heads_ages(row[0]) or len(row) < 2:
        return False
    return str(row[0]).endswith(":") or all(value is None for value in row[2:])


def _with_men_named(found: list[Series]) -> list[Series]:
    """Beside qy, which is for women, qx is for men."""
    if not any(meaning(h).unbracketed.only(Fact.OF_AGE_Y) for s in found for h in s.headings):
        return found
    return [replace(s, sex=Sex.MALE) if s.sex is Sex.TOTAL and s.quantity else s for s in found]


def _has_ages_across(grid: Grid) -> bool:
    """Ten single ages in a row of the range, and in none of its columns."""

    def counts(line: Sequence[object]) -> bool:
        ages = [value for value in line if isinstance(value, int | float)][:_RUN]
        return len(ages) == _RUN and all(a + 1 == b <= _AGE.highest for a, b in pairwise(ages))

    if grid.width < _RUN or not any(map(counts, grid.rows[:_TITLE_ROWS])):
        return False
    return not any(map(counts, zip(*grid.rows, strict=True)))


def _unheaded(grid: Grid) -> list[tuple[int, int]]:
    """With no heading for them, the ages are the first column of figures."""
    for column in range(grid.width):
        for row in range(grid.height):
            if 0 <= rough_number(without_open_end(grid.rows[row][column])) <= _AGE.highest:
                return [(row - 1, column)]
    return []


def _rows(grid: Grid, span: range, left: int, columns: range) -> list[int]:
    """From the first age to the last row of figures. Words around them are titles and notes."""

    def has_figures(row: int) -> bool:
        return any(is_figure(grid.rows[row][column]) for column in columns)

    aged = [row for row in span if is_figure(grid.rows[row][left])]
    if not aged:
        return []
    under = aged[-1] + 1  # a last row whose age is missing or mistyped must not be lost
    last = under if under in span and has_figures(under) else aged[-1]
    return [row for row in range(aged[0], last + 1) if row in aged or has_figures(row)]


def _series(
    grid: Grid, above: range, top: int, rows: list[int], left: int, columns: range
) -> Iterator[Series]:
    named = [c for c in range(columns.stop) if top >= 0 and quantity(grid.rows[top][c]) is Fact.SEX]
    by_sex: dict[Sex | None, list[int]] = {}
    for row in rows:
        by_sex.setdefault(read_sex(grid.cell(row, named[-1])) if named else None, []).append(row)
    for column in (c for c in columns if c not in named):
        years = (calendar_year(grid.rows[row][column]) for row in above if row >= top)
        year, headings = next(filter(None, years), None), _headings(grid, above, top, column)
        titled = next(filter(None, map(sex_named, reversed(headings))), Sex.TOTAL)
        for sex, own in by_sex.items():
            if any(is_figure(grid.rows[row][column]) for row in own):
                yield Series(grid, tuple(own), left, column, headings, sex or titled, year)
            elif year:
                grid.cell(own[0], column).refuse(f"a figure for {year}")


def _headings(grid: Grid, above: range, top: int, column: int) -> tuple[str, ...]:
    """A title reaches to the right, over blanks, as a merged cell does."""
    found = []
    for row in above:
        reach = grid.rows[row][column if row == top else 0 : column + 1]
        nearest = next((value for value in reversed(reach) if value is not None), None)
        if is_words(nearest) or quantity(nearest):  # 1000qx looks like a mistyped figure
            found.append(str(nearest))
    return tuple(found)


def has_years(grid: Grid) -> bool:
    """Is it by calendar year too, as observed mortality is?"""
    rows = unpacked(grid).rows[:_TITLE_ROWS]
    headed = any(
        any(meaning(v).only(Fact.ONLY_YEARS) for v in row) and Fact.OWN_AGE in map(quantity, row)
        for row in rows
    )
    lines = *rows, *islice(zip(*rows, strict=True), 3)
    steps = (pairwise(map(calendar_year, line)) for line in lines)
    return headed or any(a and b and 0 < b - a <= 10 for line in steps for a, b in line)
