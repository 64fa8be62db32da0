"""Tables in other shapes, put into the usual one: labels down the side, a column for each series.

Every cell keeps its place, so an error still names the cell that the user typed.
"""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import ClassVar

from lbp_xl.cells.grid import ERROR_VALUES, Cell, Grid, describe
from lbp_xl.cells.headings import filled_columns, filled_rows, is_figure, is_words
from lbp_xl.cells.kinds import as_float, key
from lbp_xl.cells.meaning import Meaning, meaning
from lbp_xl.cells.text_dates import possible_dates, read_dates
from lbp_xl.cells.vocabulary import Fact

_TITLE_ROWS, _MOST_SERIES = 40, 5000
Place = tuple[int, int]


@dataclass(frozen=True)
class Reshaped(Grid):
    """Another grid's cells in a new order. `place_of` gives where each stood; None if nowhere."""

    lettered: ClassVar[bool] = False
    source: Grid = Grid("", ())  # noqa: RUF009 (it is frozen)
    place_of: Callable[[int, int], Place | None] = field(default=lambda *_: None, compare=False)

    def cell(self, row: int, column: int) -> Cell:
        if place := self.place_of(row, column):
            return Cell(self.rows[row][column], self.source.cell(*place).place, self, column)
        return Cell(None, f"{self.name}, where a row for {self.rows[row][0]} is missing", self)


def turned_from(grid: Grid, top: int) -> Grid:
    """With the rows from `top` on as columns. The titles above them stay as they are."""
    rows = [*grid.rows[:top], *zip(*grid.rows[top:], strict=True)]

    def place_of(row: int, column: int) -> Place:
        return (row, min(column, grid.width - 1)) if row < top else (top + column, row - top)

    grid.note("The table runs across.")
    return Reshaped(grid.name, _padded(rows), None, grid.reading, source=grid, place_of=place_of)


def only_columns(grid: Grid, columns: Sequence[int]) -> Grid:
    rows = tuple(tuple(row[column] for column in columns) for row in grid.rows)
    return Reshaped(
        grid.name, rows, None, grid.reading, source=grid, place_of=lambda r, c: (r, columns[c])
    )


def _padded(rows: Sequence[Sequence[object]]) -> tuple[tuple[object, ...], ...]:
    width = max(map(len, rows))
    return tuple((*row, *[None] * (width - len(row))) for row in rows)


@dataclass(frozen=True)
class LongTable:
    """A row for each label and series, such as each age and year, under one row of headings."""

    grid: Grid
    top: int
    label_column: int
    key_columns: Sequence[int]  # which say whose figures a row holds
    value_columns: Sequence[int]
    series: dict[tuple[str, ...], dict[str, int]]  # the row for each label

    @classmethod
    def find(
        cls, grid: Grid, heads_labels: Callable[[object], bool], *keys: Fact
    ) -> "LongTable | None":
        """Series are told apart by columns of words, and by those headed as one of `keys`."""
        for top, row in enumerate(grid.rows[:_TITLE_ROWS] if grid.width > 2 else ()):
            headed = [column for column, value in enumerate(row) if value is not None]
            if len(headed) > 2 and all(is_words(row[column]) for column in headed):
                labels = (column for column in headed if heads_labels(row[column]))
                tables = (cls._under(grid, top, column, keys) for column in labels)
                if found := next(filter(None, tables), None):
                    return found
        return None

    @classmethod
    def _under(cls, grid: Grid, top: int, label: int, keys: Sequence[Fact]) -> "LongTable | None":
        body = [row for row in filled_rows(grid) if row > top and not _is_lone(grid.rows[row])]
        if len({str(grid.rows[row][label]) for row in body}) > len(body) / 1.5:
            return None
        said = {c: meaning(grid.rows[top][c]) for c in filled_columns(grid, body) if c != label}
        others = [column for column in said if not said[column].only(Fact.REMARKS)]
        worded = [c for c in others if not any(is_figure(grid.rows[r][c]) for r in body[:500])]
        keyed = worded + [c for c in others if c not in worded and said[c].only(*keys)]
        series: dict[tuple[str, ...], dict[str, int]] = {}
        for row in body:
            values = grid.rows[row]
            own = series.setdefault(tuple(str(values[column]) for column in keyed), {})
            blank = any(values[column] is None for column in (label, *keyed))
            if blank or own.setdefault(str(values[label]), row) != row:
                return None
        figures = [column for column in others if column not in keyed]
        sound = len(series) > 1 and min(map(len, series.values())) > 1
        if not (sound and 0 < len(series) * len(figures) <= _MOST_SERIES):
            return None
        return cls(grid, top, label, keyed, figures, series)

    @property
    def keys(self) -> list[Meaning]:
        return [meaning(self.grid.rows[self.top][column]) for column in self.key_columns]

    def widened(self) -> Grid:
        """Each column is headed by its words, then its own heading, then its year or date."""
        grid, top = self.grid, self.top
        columns = [(own, c) for own in self.series.values() for c in self.value_columns]
        firsts = [min(own.values()) for own, _ in columns]
        over: list[list[Place | None]] = [[(row, c) for row in firsts] for c in self.key_columns]
        worded = sum(is_words(grid.rows[firsts[0]][c]) for c in self.key_columns)
        over.insert(worded, [(top, column) for _, column in columns])
        places: list[list[Place | None]] = [[(r, c) for c in range(grid.width)] for r in range(top)]
        places += [[None, *row] for row in over]
        places[-1][0] = top, self.label_column
        labelled = {label: row for own in self.series.values() for label, row in own.items()}
        numbers = {k: as_float(grid.rows[row][self.label_column]) for k, row in labelled.items()}
        numeric = all(number == number for number in numbers.values())
        for label in sorted(labelled, key=numbers.__getitem__) if numeric else labelled:
            figures = [(own[label], c) if label in own else None for own, c in columns]
            places.append([(labelled[label], self.label_column), *figures])

        def place_of(row: int, column: int) -> Place | None:
            return places[row][column] if column < len(places[row]) else None

        rows = _padded([[at and grid.rows[at[0]][at[1]] for at in row] for row in places])
        names = (str(grid.rows[top][c]) for c in (self.label_column, *self.key_columns))
        grid.note(f"A row for each {' and '.join(names)}: {len(self.series)} series.")
        return Reshaped(grid.name, rows, None, grid.reading, source=grid, place_of=place_of)


def _is_lone(row: Sequence[object]) -> bool:
    return row.count(None) == len(row) - 1 and any(map(is_words, row))


def with_dates_as_headings(
    grid: Grid, is_label: Callable[[Cell], bool]
) -> tuple[Grid, dict[int, date]]:
    """A row of dates over columns of figures, in words, as headings are; and each column's date."""
    for top, row in enumerate(grid.rows[: min(_TITLE_ROWS, grid.height - 2)]):
        dated = [column for column, value in enumerate(row) if possible_dates(value)]
        if len(dated) < 2 or any(is_figure(v) for c, v in enumerate(row) if c not in dated):
            continue
        below = range(top + 1, min(top + 5, grid.height))
        if any(sum(is_label(grid.cell(r, c)) for r in below) > 1 for c in range(dated[0])):
            days = dict(zip(dated, read_dates([grid.cell(top, c) for c in dated]), strict=True))
            worded = (f"(as at {days[c]:%d %b %Y})" if c in days else v for c, v in enumerate(row))
            return replace(grid, rows=(*grid.rows[:top], (*worded,), *grid.rows[top + 1 :])), days
    return grid, {}


def without_remarks(grid: Grid, names: Container[str]) -> Grid:
    """A list by name, with blanks for its titles, its comments and any column of remarks.

    `names` are the keys of the names that may start a row.
    """
    rows = filled_rows(grid, 1000)
    left = min(filled_columns(grid, rows), default=0)

    def is_title(row: Sequence[object]) -> bool:
        name = str(row[left]).partition("=")[0]
        return _is_lone(row) and row[left] is not None and key(name) not in names

    kept = [row for row in rows if not (is_comment(grid.rows[row]) or is_title(grid.rows[row]))]

    def holds_remarks(column: int) -> bool:
        heading, *under = (grid.rows[row][column] for row in kept)
        prose = (is_words(v) and len(str(v).split()) > 3 for v in under if v is not None)
        return meaning(heading).only(Fact.REMARKS) or (heading is None and all(prose))

    remarks = [c for c in filled_columns(grid, kept) if c > left and holds_remarks(c)]
    if named := [describe(v) for c in remarks if (v := grid.rows[kept[0]][c])]:
        grid.note(f"Passed over as remarks: the column under {' and '.join(named)}.")
    cleared = list(grid.rows)
    for row in rows:
        values = enumerate(grid.rows[row])
        cleared[row] = tuple(v if row in kept and c not in remarks else None for c, v in values)
    return replace(grid, rows=tuple(cleared))


def is_comment(row: Sequence[object]) -> bool:
    """A line that starts with # or //, though its commas have parted it into cells."""
    first = next((value for value in row if value is not None), None)
    marked = isinstance(first, str) and first.startswith(("#", "//"))
    return marked and first not in ERROR_VALUES
