"""Telling a table's figures from the titles, headings, totals and spacers around them."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from lbp_xl.cells.addresses import column_letters
from lbp_xl.cells.choosing import PLUS, matches, named_column, remedy
from lbp_xl.cells.grid import ERROR_VALUES, Cell, Grid
from lbp_xl.cells.kinds import CALENDAR_YEAR, as_float, key
from lbp_xl.cells.meaning import Meaning, as_words, meaning
from lbp_xl.cells.text_dates import possible_dates
from lbp_xl.cells.text_numbers import written
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.errors import InputError

# What stands where a figure is missing or mistyped. Taking it for a heading would lose a year.
_STAND_IN = re.compile(
    r"n[./]?a\.?|nan|nil|none|null|nd|zero|tb[acd]|x+|\?+|\.+|-+|#.*[!?]|#+|err:\d+|=.*|true|false"
    r"|o|one|two|three|four|five|six|seven|eight|nine|ten|missing|unknown|pending"
    r"|(?:[^\w#]|usd|gbp|eur|ca?\.|circa|about|approx|est)*(?!000|1,?000'?s)\d[\d.,' ]*"
    r"(?:[^\W\d]{0,3}|millions?|billions?|thousands?|est)[\d\W]*",
    re.IGNORECASE,
)
# Words may follow "Total", but no figure. Anything may follow "Present value".
_TOTAL = re.compile(rf"(?:{Fact.TOTAL.value})\b\D*|(?:{Fact.PRESENT_VALUE.value})\b.*")


def is_words(value: object) -> bool:
    """Text that could be a title, a heading or a remark."""
    return (
        isinstance(value, str)
        and value not in ERROR_VALUES
        and not written(value)
        and not (len(value) <= 60 and _STAND_IN.fullmatch(value))
    )


def is_figure(value: object) -> bool:
    """A number or a date, or something that stands where one should."""
    return value is not None and not is_words(value)


def is_total(value: object) -> bool:
    """Not a total of years that are not listed: leaving that out would lose them."""
    label = meaning(value)
    return bool(_TOTAL.fullmatch(label.text)) and Fact.UNLISTED_YEARS not in label


def is_missing(value: object) -> bool:
    """A blank, or a publisher's mark for one."""
    return value is None or meaning(value).only(Fact.MISSING)


def is_rule(values: Sequence[object]) -> bool:
    """A row of dashes, as under headings."""
    return all(v is None or not str(v).strip("-_=") for v in values)


def rough_number(value: object) -> float:
    """For finding a table's layout only: it never refuses. NaN for what is not a number."""
    text = written(value)
    return max(text.values.values(), key=abs) if text else as_float(value)


def adds_up(total: float, parts: Sequence[float]) -> bool:
    """To within the rounding of each part to a whole number, if that is small beside the total."""
    exact = sum(parts)
    return math.isclose(total, exact) or abs(total - exact) <= min(len(parts) / 2, abs(exact) / 1e3)


def adds_up_as_rounded(total: float, parts: Sequence[float]) -> bool:
    """To within the rounding of each figure to the last place that any of them has."""
    figures = total, *parts
    places = next((n for n in range(4) if all(round(x, n) == round(x, 9) for x in figures)), 9)
    return adds_up(total, parts) or abs(total - sum(parts)) <= len(figures) / 2 / 10**places


@dataclass(frozen=True)
class Turned(Grid):
    """A grid with its rows as columns, whose cells keep their places."""

    upright: Grid = Grid("", ())  # noqa: RUF009 (it is frozen)

    @classmethod
    def of_grid(cls, grid: Grid) -> "Turned":
        rows = tuple(zip(*grid.rows, strict=True))
        return cls(grid.name, rows, grid.origin, grid.reading, upright=grid)

    def cell(self, row: int, column: int) -> Cell:
        return replace(self.upright.cell(column, row), grid=self, column=column)


def filled_rows(grid: Grid, most: int | None = None) -> list[int]:
    return list(islice((r for r, row in enumerate(grid.rows) if row.count(None) < len(row)), most))


def filled_columns(grid: Grid, rows: Sequence[int]) -> list[int]:
    return [c for c in range(grid.width) if any(grid.rows[r][c] is not None for r in rows)]


def titles_above(grid: Grid, row: int) -> str:
    """All the words above a row, in lower case."""
    words = (str(v) for line in grid.rows[:row] for v in line if v is not None and is_words(v))
    return " ".join(" ".join(words).casefold().split())


def title_of(grid: Grid, row: int) -> Meaning:
    """Of the words above a row, those that stand alone in their line: they head no one column."""
    lines = ([value for value in line if value is not None] for line in grid.rows[:row])
    return meaning(" ".join(str(line[0]) for line in lines if len(line) == 1 and is_words(line[0])))


def column_label(grid: Grid, column: int) -> str:
    """As the sheet labels it: a letter, or a row's number if the table runs across."""
    if isinstance(grid, Turned):
        return str(column + (grid.origin.row if grid.origin else 1))
    return column_letters(column + grid.origin.column) if grid.origin else str(column + 1)


@dataclass(frozen=True)
class Headed:
    """A table's columns by what stands above its first row of figures."""

    grid: Grid
    headings: Mapping[int, Sequence[str]]  # from the top down
    rows: Sequence[Sequence[object]] = ()  # that hold them

    @classmethod
    def above(cls, grid: Grid, first_row: int) -> "Headed":
        rows: list[tuple[object, ...]] = []
        for row in reversed(grid.rows[:first_row]):
            if any(map(is_words, row)):
                rows.insert(0, row)
            elif rows and row.count(None) == len(row):
                break
        # A title stands alone in its row, and heads no column. Under the headings, a unit may.
        full = [index for index, row in enumerate(rows) if sum(map(is_words, row)) > 1]
        rows = [*(rows[index] for index in full), *rows[full[-1] + 1 :]] if full else rows[-1:]
        headings = {
            column: [" ".join(str(row[column]).split()) for row in rows if is_words(row[column])]
            for column in range(grid.width)
        }
        return cls(grid, headings, rows)

    def text(self, column: int) -> str:
        return as_words(" ".join(self.headings[column]))

    def meaning(self, column: int) -> Meaning:
        return Meaning(self.text(column))

    def under(self, column: int) -> Meaning:
        """The heading of its group, which is merged across it, and so held by its first column."""
        upper = (row[: column + 1] for row in self.rows[:-1] if row[column] is None)
        nearest = (next((v for v in reversed(row[1:]) if v is not None), "") for row in upper)
        return meaning(" ".join(map(str, nearest)))

    def labels(self, column: int) -> bool:
        """Is it headed as terms or years?"""
        return self.meaning(column).only(Fact.ONLY_TERMS)

    def name(self, column: int) -> str:
        line = "row" if isinstance(self.grid, Turned) else "column"
        heading = self.headings[column][0] if self.headings[column] else ""
        short = heading if len(heading) <= 90 else heading[:87] + "..."
        if not self.grid.lettered:
            return f'"{short}"'
        return f"{line} {column_label(self.grid, column)}" + (f' "{short}"' if short else "")

    def names(self, columns: Sequence[int], most: int = 12) -> str:
        more = f" and {len(columns) - most} more" if len(columns) > most else ""
        return ", ".join(map(self.name, columns[:most])) + more

    def find(self, wanted: str, columns: Sequence[int]) -> int:
        """By its letter or its whole heading, or else by words or a part that no other has."""
        label, words = wanted.strip().upper(), key(wanted)
        by_label = [c for c in columns if column_label(self.grid, c) == label]
        by_label = by_label if self.grid.lettered else []
        keys = {c: list(map(key, self.headings[c])) for c in columns}
        whole = [c for c in columns if words in keys[c]]
        worded = [columns[n] for n in matches(wanted, [self.headings[c] for c in columns])]
        part = [c for c in columns if any(words in k.replace(f"non{words}", "") for k in keys[c])]
        found = sorted({*by_label, *whole}) or worded or (part if len(words) > 2 else [])
        if len(found) > 1:
            self.grid.refuse(f'"{wanted}" could be any of {self.names(found)}. Name just one.')
        if not found:
            self.grid.refuse(f'found no figures under "{wanted}". There are {self.names(columns)}.')
        if not by_label:
            self._require_own_heading(wanted, found[0], columns)
        return found[0]

    def remedy(self, columns: Sequence[int], *examples: int) -> str:
        """How to name one of these columns, or the `examples` to be added."""
        return remedy(
            self.grid, PLUS.join(self._handle(c, columns) for c in examples or columns[:1])
        )

    def _handle(self, column: int, columns: Sequence[int]) -> str:
        """Words that find this column and no other, or else its letter."""
        for words in (*reversed(self.headings[column]), " ".join(self.headings[column])):
            with suppress(InputError):
                plain = len(words) < 60 and ";" not in words and PLUS not in words
                if plain and self.find(words, columns) == column:
                    return words
        return column_label(self.grid, column)

    def _require_own_heading(self, wanted: str, column: int, columns: Sequence[int]) -> None:
        """A heading merged across a group of columns is held by the first of them alone."""
        own = [row for row in self.rows if is_words(row[column])]
        at = max((n for n, row in enumerate(own) if key(wanted) in key(row[column])), default=None)
        if at is None or column + 1 not in columns or own[at][column + 1] is not None:
            return
        for row in own[at + 1 :]:
            if is_words(row[column + 1]):
                self.grid.refuse(
                    f'"{wanted}" may head both "{row[column]}" and "{row[column + 1]}". Name each '
                    "that is wanted by its own heading, or by its letter."
                )


def labelled_rows(
    grid: Grid, is_label: Callable[[Cell], object], expected: str
) -> tuple[Headed, list[int], list[int]]:
    """A small table of labels and figures, down or across: its headings, rows and columns."""
    rows = filled_rows(grid, 20_001)
    if len(rows) > 20_000 or len(rows) * grid.width > 500_000:
        grid.refuse_shape(expected)

    def dated_title(table: Grid, row: int) -> bool:
        """Words and then a date: "As at", or "Term" beside a curve that is headed by its date."""
        first, *rest = (c for c, value in enumerate(table.rows[row]) if value is not None)
        value = table.rows[row][rest[0]] if len(rest) == 1 else None
        yearly = CALENDAR_YEAR.lowest <= rough_number(value) <= CALENDAR_YEAR.highest
        dated = yearly or bool(possible_dates(value))
        return dated and is_words(table.rows[row][first]) and not is_label(table.cell(row, first))

    def figures(table: Grid) -> tuple[list[int], list[int]]:
        lines = [
            row
            for row in filled_rows(table)
            if not is_rule(table.rows[row]) and not is_total(table.rows[row][0])
        ]
        body = [r for r in lines if any(map(is_figure, table.rows[r]))]
        while len(body) > 2 and dated_title(table, body[0]):
            body.pop(0)
        columns = [
            c
            for c in filled_columns(table, body)
            if any(is_figure(table.rows[r][c]) or is_label(table.cell(r, c)) for r in body)
        ]
        if not columns:
            grid.refuse(f"found no figures; expected {expected}.")
        # Words among the figures are kept, to be refused by name.
        return [r for r in lines if body[0] <= r <= body[-1]], columns

    def labels(table: Grid, rows: list[int], columns: list[int]) -> float:
        """The share of the first column that holds labels."""
        return sum(bool(is_label(table.cell(r, columns[0]))) for r in rows) / len(rows)

    table, (body, columns) = grid, figures(grid)
    headed = Headed.above(grid, body[0])
    named = [column for column in columns if headed.labels(column)]
    if named and len(columns) > 1:
        return headed, body, sorted(columns, key=lambda column: column not in named)
    turned = Turned.of_grid(grid)
    stubs = zip(*(grid.rows[row][: columns[0]] for row in body), strict=True)
    if len(body) == 2 and any(meaning(a).only(Fact.ONLY_TERMS) and is_words(b) for a, b in stubs):
        table, (body, columns) = turned, figures(turned)
    elif labels(grid, body, columns) < 1 or len(body) == 1 or len(columns) > 2:
        across = figures(turned)
        better = labels(turned, *across) > max(labels(grid, body, columns), 0.8)
        longer = len(across[1]) == 2 and len(across[0]) > 2 and labels(turned, *across) == 1
        if len(across[1]) > 1 and (better or longer) and not len(columns) == 2 < len(across[1]):
            table, (body, columns) = turned, across
    if len(columns) < 2:
        if len(body) > 1 or table.width == 1:
            grid.refuse(f"found only one column of figures; expected {expected}.")
        columns = [0, 1] if columns[0] < 2 else [columns[0] - 1, columns[0]]
    return Headed.above(table, body[0]), body, columns


def one_column(headed: Headed, columns: Sequence[int], what: str) -> int:
    """The only one, or the one that the user has named."""
    if wanted := named_column(headed.grid):
        return headed.find(wanted, columns)
    if len(columns) > 1:
        headed.grid.refuse(
            f"found {what} in {headed.names(columns)}. Select one, or name it "
            f"{headed.remedy(columns)}."
        )
    return columns[0]
