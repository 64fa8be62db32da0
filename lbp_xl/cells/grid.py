"""A named rectangle of cell values that can say where each one came from."""

import hashlib
import pickle
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from itertools import chain
from types import SimpleNamespace
from typing import Any, ClassVar, NoReturn

import numpy as np

from lbp_xl.cells import text_numbers
from lbp_xl.cells.addresses import Box
from lbp_xl.cells.addresses import Origin as Origin
from lbp_xl.errors import InputError
from lbp_xl.limits import MAX_CELLS

UNSAVED = "#UNSAVED"  # stands for a formula that a file holds without its value
# Hosts pass an error value as the text that the cell shows.
ERROR_VALUES = frozenset(
    {
        *("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#GETTING_DATA"),
        *("#SPILL!", "#CONNECT!", "#BLOCKED!", "#UNKNOWN!", "#FIELD!", "#CALC!", "#BUSY!"),
        UNSAVED,
    }
)
_READY = frozenset({int, float, bool, type(None)})
_LONG = 2000  # rows or columns; longer ranges lose the blanks at their end
_INVISIBLE = " \t\r\n\xa0\u200b\ufeff"


@dataclass(frozen=True)
class Reading:
    """How the user asks for a range to be read, and then how it was read.

    The parts of a grid share its `Reading`, so whatever reads one of them adds to the run record.
    """

    decimal_mark: str | None = None
    add_columns: bool = False
    columns: tuple[str, ...] = ()  # those to take, by letter or heading
    curve_column: str | None = None
    curve_date: date | None = None
    # Each sentence once, as a range is read once for each study, with the input that it is about.
    notes: dict[str, str] = field(default_factory=dict, compare=False)
    warnings: dict[str, str] = field(default_factory=dict, compare=False)
    # By name, the assumptions that counted, and what to say of a default that stood in.
    asked: dict[str, str] = field(default_factory=dict, compare=False)
    choices: tuple[tuple[str, tuple[str, ...]], ...] = ()  # `columns`, for each input by name

    def blank(self) -> "Reading":
        """The same wishes, with nothing said yet."""
        return replace(self, notes={}, warnings={}, asked={})

    def copy(self) -> "Reading":
        return replace(self, notes={**self.notes}, warnings={**self.warnings}, asked={**self.asked})

    def add(self, other: "Reading") -> None:
        self.notes.update(other.notes)
        self.warnings.update(other.warnings)
        self.asked.update(other.asked | self.asked)


@dataclass(frozen=True)
class Cell:
    value: object
    place: str
    grid: "Grid | None" = field(default=None, compare=False, repr=False)
    column: int = field(default=0, compare=False, repr=False)

    @property
    def blank(self) -> bool:
        return self.value is None

    @property
    def text(self) -> str:
        return self.value if isinstance(self.value, str) else describe(self.value)

    @property
    def decimal_mark(self) -> str | None:
        return self.grid.decimal_mark(self.column) if self.grid else None

    def note(self, how: str) -> None:
        if self.grid:
            self.grid.note(how)

    def refuse(self, expected: str) -> NoReturn:
        if self.value == UNSAVED:
            expected = (
                "its value. Open the workbook in a spreadsheet, let it calculate, and save it"
            )
        raise InputError(f"{self.place}: found {describe(self.value)}; expected {expected}.")


@dataclass(frozen=True)
class Grid:
    """Blank cells, empty text included, are None."""

    lettered: ClassVar[bool] = True  # do its columns stand as the user sees them?
    name: str
    rows: tuple[tuple[object, ...], ...]
    origin: Origin | None = None
    reading: Reading = field(default_factory=Reading, repr=False)
    rows_dropped: int = field(default=0, compare=False, repr=False)  # blank, of a whole column

    @classmethod
    def of(cls, name: str, content: object, origin: Origin | None = None) -> "Grid":
        """From one value, a list of rows, or a flat list, which is taken as a column."""
        given = _items(content)
        rows: Sequence[Any] = _without_blank_end(given)
        dropped = len(given) - len(rows)
        require_room(name, len(rows) * len(_items(rows[0])) if rows else 0)
        kinds = set(map(type, rows))
        if kinds <= _READY:
            rows = list(zip(rows))
        elif not kinds <= {list, tuple}:
            rows = [_items(row) for row in rows]
        if len(set(map(len, rows))) > 1:
            raise InputError(f"{name}: found rows of different lengths; expected a rectangle.")
        if rows and len(rows[0]) > _LONG:
            width = max(len(_without_blank_end(row)) for row in rows)
            rows = [row[:width] for row in rows]
        if not set(map(type, chain.from_iterable(rows))) <= _READY:
            rows = [[v if type(v) in _READY else _tidy(v) for v in row] for row in rows]
        return cls(name, tuple(filter(None, map(tuple, rows))), origin, rows_dropped=dropped)

    def note(self, how: str) -> None:
        """Say, for the run record, how this was read."""
        self.reading.notes[how] = self.name

    def warn(self, doubt: str) -> None:
        """Raise a doubt, which the results show, about input that was read all the same."""
        self.reading.warnings[doubt] = self.name

    def recorded_in(self, record: Reading) -> "Grid":
        """This grid, with whatever is said of it kept in that record and not in its own."""
        said = record.notes, record.warnings, record.asked
        wishes = replace(self.reading, notes=said[0], warnings=said[1], asked=said[2])
        return replace(self, reading=wishes)

    def heed(self, assumption: str) -> None:
        """Say that an assumption counted in how this was read."""
        self.reading.asked.setdefault(assumption, "")

    def decimal_mark(self, column: int) -> str | None:
        """Of numbers held as text: as stated, else as the column shows, else as all others do."""
        if self.reading.decimal_mark:
            self.heed("Decimal mark")
            return self.reading.decimal_mark
        shown = set(self._marks) - {None}
        return self._marks[column] or (shown.pop() if len(shown) == 1 else None)

    @cached_property
    def _marks(self) -> list[str | None]:
        return [
            text_numbers.decimal_mark(column[:_LONG]) for column in zip(*self.rows, strict=True)
        ]

    @cached_property
    def digest(self) -> bytes:
        """Of its values, to keep a result under. The rows would not do, as TRUE equals 1."""
        digest = hashlib.sha256()
        pickler = pickle.Pickler(SimpleNamespace(write=digest.update))
        pickler.fast = True  # with no memo, equal values give equal bytes
        pickler.dump(self.rows)
        return digest.digest()

    @property
    def height(self) -> int:
        return len(self.rows)

    @property
    def selected_height(self) -> int:
        return self.height + self.rows_dropped

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    @property
    def blank(self) -> bool:
        return all(value is None for row in self.rows for value in row)

    @property
    def omitted(self) -> bool:
        """Blank, or a lone 0, which is what LibreOffice sends for a skipped argument."""
        return self.blank or (self.rows == ((0,),) and self.rows[0][0] is not False)

    @property
    def place(self) -> str:
        return f"{self.name} ({self.origin.address(0, 0)})" if self.origin else self.name

    def row_place(self, row: int) -> str:
        if self.origin and self.origin.sheet:
            return f"{self.name} ({self.origin.address(row, 0)})"
        return f"{self.name}, row {row + 1}"

    def cell(self, row: int, column: int) -> Cell:
        place, on_sheet = self.name, self.origin and self.origin.sheet
        if self.height > 1 and not on_sheet:
            place += f", row {row + 1}"
        if self.width > 1 and not on_sheet:
            place += f", column {column + 1}"
        if self.origin:
            place += f" ({self.origin.address(row, column)})"
        return Cell(self.rows[row][column], place, self, column)

    def single(self) -> Cell:
        if not self.width:
            return Cell(None, self.place)
        if (self.height, self.width) != (1, 1):
            self.refuse_shape("one cell")
        return self.cell(0, 0)

    def line(self, expected: str, most: int = MAX_CELLS) -> list[Cell]:
        """The cells of one row or one column, without the blanks at its end."""
        if self.height > 1 and self.width > 1:
            self.refuse_shape(expected)
        used = self.trimmed()
        self.require_at_most(most, used.height * used.width, expected.rpartition(" ")[2])
        return [self.cell(r, c) for r in range(used.height) for c in range(used.width)]

    def pairs(self, expected: str) -> Iterator[tuple[Cell, Cell]]:
        """The rows of a two-column range, without those that are wholly blank."""
        if self.width != 2:
            self.refuse_shape(expected)
        for index, row in enumerate(self.rows):
            if row[0] is not None or row[1] is not None:
                yield self.cell(index, 0), self.cell(index, 1)

    def trimmed(self) -> "Grid":
        """Without the blank rows at the bottom and the blank columns at the right."""
        height, width = self.height, self.width
        while height and all(value is None for value in self.rows[height - 1]):
            height -= 1
        while width and all(row[width - 1] is None for row in self.rows):
            width -= 1
        if (height, width) == (self.height, self.width):
            return self
        return replace(self, rows=tuple(row[:width] for row in self.rows[:height]))

    def part(self, name: str, rows: range, columns: range) -> "Grid":
        origin = self.origin and self.origin.moved(rows.start, columns.start)
        cut = tuple(self.rows[row][columns.start : columns.stop] for row in rows)
        return Grid(name, cut, origin, self.reading)

    def within(self, box: Box) -> "Grid":
        """The part that lies in a box, where this grid starts at A1."""
        rows = range(box.top - 1, min(box.bottom, self.height))
        return self.part(self.name, rows, range(box.left - 1, box.right))

    def refuse(self, problem: str) -> NoReturn:
        raise InputError(f"{self.place}: {problem}")

    def require_at_most(self, most: int, count: int, things: str) -> None:
        if count > most:
            self.refuse(f"found {count:,} {things}; the limit is {most:,}.")

    def refuse_shape(self, expected: str) -> NoReturn:
        self.refuse(f"found a range of {self.height} by {self.width} cells; expected {expected}.")


def require_room(name: str, cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(f"{name} has more than the limit of {MAX_CELLS:,} cells.")


def _items(content: object) -> Sequence[Any]:
    if isinstance(content, np.ndarray):
        content = content.tolist()
    return content if isinstance(content, list | tuple | range) else [content]


def _without_blank_end(items: Sequence[Any]) -> Sequence[Any]:
    """A whole column down to its last filled row and one more, with no loop over the rest."""
    if len(items) <= _LONG or any(_tidy(value) is not None for value in _items(items[-1])):
        return items
    try:
        filled, end = len(items) - items.count(items[-1]), 0
    except ValueError:  # arrays do not compare
        return items
    while filled:
        filled -= bool(items[end] != items[-1])
        end += 1
    return items[: max(end + 1, 3)]


def _tidy(value: object) -> object:
    if isinstance(value, str):
        return value.strip().strip(_INVISIBLE) or None
    if isinstance(value, np.ndarray):
        return value.tolist()
    return value.item() if isinstance(value, np.generic) else value


def describe(value: object) -> str:
    match value:
        case None:
            return "a blank"
        case bool():
            return str(value).upper()
        case str() if value == UNSAVED:
            return "a formula saved with no value"
        case str() if value in ERROR_VALUES:
            return f"the error value {value}"
        case str():
            return f'the text "{value[:60]}"'
        case date():
            return f"the date {value:%Y-%m-%d}"
        case float():
            return f"{value:.12g}"
        case int() if abs(value) >= 10**60:
            return "a number of more than 60 digits"
    return f"{value!s:.60}"
