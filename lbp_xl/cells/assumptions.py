"""The range of assumption names and values: two columns, or more if a value is a table."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

from lbp_xl.cells.choosing import with_own_columns
from lbp_xl.cells.grid import Cell, Grid, Reading, describe
from lbp_xl.cells.headings import filled_columns, filled_rows, is_figure, is_words
from lbp_xl.cells.kinds import Cells, Choice, Number, as_float, key
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.shapes import is_comment
from lbp_xl.cells.synonyms import offer, option_named
from lbp_xl.cells.text_dates import possible_dates
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.errors import InputError

NOT_SET = "not set"  # how the run record shows a blank, so it reads back as one
_MOST_ROWS = 1_000_000


@dataclass(frozen=True)
class Assumption:
    name: str
    kind: Number | Choice | Cells
    default: float | str | None
    help: str
    source: str = ""  # of a default that the user should know has stood in
    # Others that are read once this is given, though the formula does not list them.
    brings: Callable[[], Sequence["Assumption"]] = field(default=tuple, compare=False)
    by_year: bool = False  # may it be rows of a year and a value, which then come as a `Grid`?

    @cached_property
    def key(self) -> str:
        return key(self.name)

    def shown(self, value: object) -> str:
        if value is None or isinstance(value, str):
            return value or "none"
        number = as_float(value)
        return f"{100 * number:g}%" if "%" in self.kind.format else f"{number:.10g}"


def choice(name: str, options: Iterable[str], default: str | None, help: str) -> Assumption:
    return Assumption(name, Choice(tuple(map(str, options))), default and str(default), help)


@dataclass(frozen=True)
class Assumptions:
    """Index it by an `Assumption` to get the user's value, or else that assumption's default.

    That records the assumption as used, so ask only where it changes the result.
    """

    place: str
    values: Mapping[str, Grid]  # those that are not blank, by the key of their name
    reading: Reading = field(default_factory=Reading, compare=False)

    @classmethod
    def read(cls, grid: Grid, known_names: Iterable[str]) -> "Assumptions":
        """Check the names. A value is checked when it is asked for."""
        if grid.omitted:
            return cls(grid.place, {}, grid.reading)
        if grid.width < 2:
            grid.refuse_shape("names and values in two columns")
        known = {key(name): name for name in known_names}
        grid = _without_sources(_names_first(_without_comments(grid), known))
        first = filled_rows(grid, 1)
        starts = sorted({*first, *(r for r, row in enumerate(grid.rows) if row[0] is not None)})
        filled = (c for c in range(1, grid.width) if any(row[c] is not None for row in grid.rows))
        columns = range(next(filled, 1), grid.width)  # after any spacers
        one_column = len(filled_columns(grid, starts)) < 2
        named: dict[str, Cell] = {}
        values = {}
        for start, stop in pairwise([*starts, grid.height]):
            name = grid.cell(start, 0)
            if _is_heading(grid.rows[start:stop], known):
                if named and one_column:
                    name.refuse("each value beside its name, not under it")
                continue
            found = _known_key(name, known)
            if found in named:
                raise InputError(
                    f'{name.place}: "{known[found]}" is set twice; see also {named[found].place}.'
                )
            named[found] = name
            # A sheet's cell has its address, and a table's rows are counted from its own first.
            placed = (grid.origin and grid.origin.sheet) or any(
                value is not None for row in grid.rows[start + 1 : stop] for value in row
            )
            place = f"{known[found]} in {grid.name}" + ("" if placed else f", row {start + 1}")
            value = grid.part(place, range(start, stop), columns).trimmed()
            _require_one_list(value, known)
            if not _is_unset(value):
                values[found] = with_own_columns(value, known[found])
        return cls(grid.place, values, grid.reading)

    def given(self, assumption: Assumption) -> bool:
        return assumption.key in self.values

    def __getitem__(self, assumption: Assumption) -> Any:
        """A table comes as a `Grid`."""
        value = self.peek(assumption)
        # A template lists the papers' figures, and they are the papers' still.
        usual = not self.given(assumption) or (
            not isinstance(value, str) and value == assumption.default
        )
        standing = assumption.source and usual
        stood_in = f"Taken as {assumption.shown(value)}: {assumption.source}." if standing else ""
        if not self.reading.asked.get(assumption.name):
            self.reading.asked[assumption.name] = stood_in
        return value

    def use(self, *assumptions: Assumption) -> None:
        """Record that these counted, where their values were taken earlier with `peek`."""
        for assumption in assumptions:
            self[assumption]

    def used_if(self, counts: object) -> "Assumptions":
        """For values that the engine must be handed even where they change nothing."""
        return self if counts else replace(self, reading=Reading())

    def warn(self, doubt: str, about: Assumption | None = None) -> None:
        self.reading.warnings[doubt] = about.name if about else "assumptions"

    def note(self, how: str, about: Assumption) -> None:
        self.reading.notes[how] = about.name

    def peek(self, assumption: Assumption) -> Any:
        """The value, with no record that it was used."""
        value = self.values.get(assumption.key)
        if value is None:
            return assumption.default
        if isinstance(assumption.kind, Cells) and not assumption.kind.single:
            return value
        if assumption.by_year and any(sum(map(is_figure, row)) > 1 for row in value.rows):
            return value
        remarks = (content for content in value.rows[0][1:] if content is not None)
        if value.height > 1 or not all(_is_remark(each, assumption) for each in remarks):
            value.refuse(
                "found more beside or under this value, with no name of its own; expected one "
                "value. Select only the names and their values."
            )
        if value.rows[0][0] is None:
            value.refuse("found a blank, then more; expected one value, in line with the others.")
        if isinstance(assumption.kind, Cells):
            return value.part(value.name, range(1), range(1))
        return assumption.kind.read(value.cell(0, 0))

    def required(self, assumption: Assumption, because: str) -> Any:
        if not self.given(assumption):
            raise InputError(f'{self.place}: "{assumption.name}" is needed, because {because}.')
        return self[assumption]

    def check(self, assumptions: Sequence[Assumption]) -> None:
        for assumption in filter(self.given, assumptions if self.values else ()):
            self.peek(assumption)


def has_figures(grid: Grid) -> bool:
    """Or text in their place, such as a pasted file: anything but a title and headings."""
    if any(is_figure(value) for row in grid.rows for value in row):
        return True
    counts = [len(row) - row.count(None) for row in grid.rows if row.count(None) < len(row)]
    return len(counts) > 1 and not (len(counts) == 2 and counts[0] == 1 < counts[1])


def table(given: Assumptions, assumption: Assumption) -> Grid | None:
    """None if it is left out, or has only its headings, as in a template."""
    grid: Grid | None = given[assumption]
    if grid is None or has_figures(grid):
        return grid
    if grid.height == grid.width == 1:
        grid.single().refuse("the figures themselves, starting in this cell, or a blank")
    return None


def filled_table(given: Assumptions, assumption: Assumption) -> Grid | None:
    """As `table`, where a default would pass for the table that was meant to be there."""
    found = table(given, assumption)
    if found is None and given.given(assumption):
        given.peek(assumption).refuse(
            "found headings and no figures. Enter the figures, or clear the headings too."
        )
    return found


def _is_remark(value: object, assumption: Assumption) -> bool:
    """Words beside a value, unless they are another value or its unit."""
    options = assumption.kind.options if isinstance(assumption.kind, Choice) else ()
    said = meaning(str(value).strip("()"))
    unit = said.only(Fact.PERCENT, Fact.BASIS_POINTS, Fact.REAL, Fact.GEOMETRIC, Fact.OFTEN)
    return is_words(value) and not unit and not option_named(value, options)


def _without_comments(grid: Grid) -> Grid:
    starts = (n for n, row in enumerate(grid.rows) if row[0] is not None)
    comments = {n for n in starts if is_comment(grid.rows[n])}
    rows = ((None,) * grid.width if n in comments else row for n, row in enumerate(grid.rows))
    return replace(grid, rows=tuple(rows)) if comments else grid


def _without_sources(grid: Grid) -> Grid:
    """Under a heading such as Source or Notes, even a date or a figure is a remark."""
    header = next((row for row in grid.rows[:20] if meaning(row[0]).only(Fact.ASSUMPTION)), ())
    remarks = {c for c, heading in enumerate(header) if meaning(heading).only(Fact.REMARKS)}
    if not remarks or not all(row[0] is not None or not any(row) for row in grid.rows):
        return grid  # a table may run under that heading
    rows = (tuple(None if c in remarks else v for c, v in enumerate(row)) for row in grid.rows)
    return replace(grid, rows=tuple(rows))


def _names_first(grid: Grid, known: Mapping[str, str]) -> Grid:
    """With the names in the first column, though they ran across or had blanks to their left."""
    rows = filled_rows(grid, _MOST_ROWS + 1)
    if len(rows) > _MOST_ROWS:
        grid.refuse(f"found more than the limit of {_MOST_ROWS:,} rows.")
    if len(rows) == 2:
        names, values = (grid.rows[row] for row in rows)
        table = values[0] is None and names[0] is not None  # one name, and its table's headings
        are_known = [_key(name) in known for name in names if name is not None]
        if sum(are_known) > 1 and not table:
            origin = grid.origin and replace(grid.origin.moved(rows[0], 0), turned=True)
            turned = zip(*grid.rows[rows[0] : rows[1] + 1], strict=True)
            return Grid(grid.name, tuple(turned), origin, grid.reading)
        if sum(are_known) > 1 and all(are_known):
            grid.cell(rows[1], 0).refuse(
                "a value, or the names down a column: as they stand, they could head a table"
            )
    untitled = (
        column
        for column in range(grid.width)
        if any(row[column] is not None and not _is_title(row, known) for row in grid.rows)
    )
    left = next(untitled, None)
    if left is None:
        return replace(grid, rows=())
    if 0 < left < grid.width - 1:
        return grid.part(grid.name, range(grid.height), range(left, grid.width))
    return grid


def _key(name: object) -> str:
    return key(name[:200]).removesuffix(":") if isinstance(name, str) else ""


def _is_title(row: Sequence[object], known: Mapping[str, str]) -> bool:
    """Words alone in their row; but not a name, nor a name and its value as in Timing=middle."""
    first, *rest = (value for value in row if value is not None)
    return not rest and is_words(first) and _key(re.split(r"[=:;,\t]", str(first))[0]) not in known


def _is_heading(rows: Sequence[Sequence[object]], known: Mapping[str, str]) -> bool:
    """A title with no value to lose, or a header row such as Assumption, Value."""
    values = [value for row in rows for value in row[1:] if value is not None]
    if not values:
        return _is_title(rows[0], known)
    if (
        len(values) == 1
        and possible_dates(values[0])
        and meaning(rows[0][0]).only(Fact.DATED_TITLE)
    ):
        return _key(rows[0][0]) not in known
    headings = all(is_words(value) and _key(value) not in known for value in values)
    return headings and meaning(rows[0][0]).only(Fact.ASSUMPTION)


def _require_one_list(value: Grid, known: Mapping[str, str]) -> None:
    """A second list beside the first would pass for remarks, or not be looked at."""
    if value.height == 1:
        filled = [column for column, content in enumerate(value.rows[0]) if content is not None]
        for column in filled[:-1]:
            if column and _key(value.rows[0][column]) in known:
                value.cell(0, column).refuse("every name in the first column, in one list")


def _is_unset(value: Grid) -> bool:
    """Blank, but for any remarks. A word or two may be a value that is in the wrong column."""
    if value.height != 1:
        return value.blank
    first, *rest = value.rows[0]
    remarks = (
        is_words(v) and re.match(r"[^\W\d]\S* \S+ \S", str(v)) for v in rest if v is not None
    )
    return first in (None, NOT_SET) and all(remarks)


def _known_key(name: Cell, known: Mapping[str, str]) -> str:
    if not isinstance(name.value, str):
        name.refuse("the name of an assumption")
    found = _key(name.value)
    if found not in known:
        near = offer(name.value.removesuffix(":"), known.values())
        # Text like no name is not quoted: it may be a member's, from a list pasted a column early.
        shown = describe(name.value) if near or not is_words(name.value) else "text"
        raise InputError(f"{name.place}: found {shown}, which is not an assumption. {near}".strip())
    return found
