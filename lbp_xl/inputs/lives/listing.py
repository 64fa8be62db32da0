"""The rows and columns of a list of members, found but not yet read.

Names and identifiers go no further than the search for repeats.
"""

from collections.abc import Sequence
from typing import NoReturn

import numpy as np

from lbp_xl.cells.choosing import matches, named_column, named_columns, remedy
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.headings import (
    column_label,
    filled_rows,
    is_missing,
    is_total,
    rough_number,
    titles_above,
)
from lbp_xl.cells.kinds import Number
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.compiled.numerics import Floats
from lbp_xl.inputs.lives.columns import Column, Flags, dates_in
from lbp_xl.inputs.lives.headings import AGES, column_fact, is_understood
from lbp_xl.limits import MAX_MEMBERS

EXPECTED = 'headings that include "Sex", "Age" or "Date of birth", and "Pension"'
STATUSES = Fact.DEAD, Fact.ACTIVE, Fact.DEFERRED, Fact.BEREAVED, Fact.PENSIONER
_PENSIONS = Fact.PENSION, Fact.PENSION_PART
_TITLE_ROWS = 20


class Listing:
    def __init__(self, grid: Grid) -> None:
        past_the_limit = grid.rows[MAX_MEMBERS + _TITLE_ROWS + 1 :][:1]
        if any(value is not None for row in past_the_limit for value in row):
            _refuse_size(grid)
        self.grid, rows = grid, filled_rows(grid)
        first = _heading_row(grid, rows[:_TITLE_ROWS])
        top, self.rows = rows[first], rows[first + 1 :]
        self.title = meaning(titles_above(grid, top))
        facts = _facts(grid, top)
        self._drop_total(facts)
        if not self.rows:
            grid.refuse("found headings only; expected a row for each member.")
        if len(self.rows) > MAX_MEMBERS:
            _refuse_size(grid)
        if Fact.DEATH_DATE in facts:
            self._drop_dead(Column(grid, top, self.rows, facts.index(Fact.DEATH_DATE)))
        self.columns: dict[Fact, Column] = {}
        self.parts: list[Column] = []  # of the pension, such as that earned before 1997
        self._sort_columns(top, facts)

    def _drop_total(self, facts: Sequence[Fact | None]) -> None:
        last = self.grid.rows[self.rows[-1]] if self.rows else ()
        if is_total(next((value for value in last if value is not None), None)):
            personal = Fact.SEX, Fact.BIRTH_DATE
            cells = (value for fact, value in zip(facts, last, strict=True) if fact in personal)
            if all(value is None or is_total(value) for value in cells):
                self.grid.note(f"Row {self._number(self.rows.pop())} is a total, and is left out.")

    def _drop_dead(self, deaths: Column) -> None:
        def died(value: object) -> int | None:
            return 1 if dates_in(value) else 0 if is_missing(value) or value == 0 else None

        dead = deaths.coded(died, "a date of death, or a blank") == 1
        if dead.all():
            deaths.refuse(0, "a member who is alive: every row has a date of death")
        if dead.any():
            self.grid.warn(
                f"Members with a date of death, in {count_rows(dead)}, are left out. The first is "
                f"row {self.first(dead)}. A surviving spouse needs a row of their own."
            )
            self.rows = np.array(self.rows)[~dead].tolist()

    def _sort_columns(self, top: int, facts: Sequence[Fact | None]) -> None:
        grid, idle, unknown = self.grid, [], []
        for index, (heading, fact) in enumerate(zip(grid.rows[top], facts, strict=True)):
            column = Column(grid, top, self.rows, index)
            name = f'"{heading!s:.40}"' if heading else column_label(grid, index)
            if fact is Fact.STATUS and all(status_code(v) is None for v in column.values[:200]):
                fact = None  # a "Category" of some other kind
            if fact is Fact.PENSION_PART:
                self.parts.append(column)
            elif fact is Fact.PERSONAL:
                idle.append(name)
            elif fact in self.columns and fact is not Fact.IDENTIFIER:
                grid.cell(top, index).refuse(
                    "one column for each thing; an earlier one says this. Leave one out, or name "
                    f"one {remedy(grid, str(heading))}"
                )
            elif fact:
                self.columns.setdefault(fact, column)
            elif any(value is not None for value in column.values):
                unknown.append(name)
        self._require_count(top, facts)
        age = self.columns.get(Fact.OWN_AGE)
        if age and not is_understood(age.heading.without(Fact.AGE_SYMBOL)):
            grid.warn(f'The column "{age.heading.text}" is taken as ages at the start of year 1.')
        if idle:
            grid.note(f"Columns that play no part: {', '.join(idle)}.")
        if unknown:
            grid.warn(
                f"These columns are not read: {', '.join(unknown)}. Every pension is paid in full "
                "on the same terms, as the assumptions set them. If a column bears on the "
                "payments, work it into the others or split the list; if not, leave it out."
            )

    def _require_count(self, top: int, facts: Sequence[Fact | None]) -> None:
        """A pension that is an average is that of several members, whom some column counts."""
        pension = self.columns.get(Fact.PENSION)
        if not pension or Fact.A_HEAD not in pension.heading or self.has(Fact.HEAD_COUNT):
            return
        for index in (index for index, fact in enumerate(facts) if fact in (None, Fact.PERSONAL)):
            values = Column(self.grid, top, self.rows, index).values
            if all(rough_number(value) >= 0 for value in values):
                self.grid.cell(top, index).refuse(
                    '"Count", if these are the numbers of members whose pensions are averaged. If '
                    "not, leave the column out"
                )
        self.grid.warn('The pensions are averages, but with no column "Count" each is paid once.')

    def _number(self, row: int) -> int:
        return row + (self.grid.origin.row if self.grid.origin else 1)

    def first(self, which: Flags) -> int:
        """The number of the first of these rows, as the user sees it."""
        return self._number(self.rows[which.argmax()])

    def has(self, *facts: Fact) -> bool:
        return any(fact in self.columns for fact in facts)

    def numbers(self, fact: Fact, kind: Number) -> Floats:
        column = self.columns.get(fact)
        return column.numbers(kind) if column else np.full(len(self.rows), np.nan)

    def warn_of_repeats(self) -> None:
        identifier = self.columns.get(Fact.IDENTIFIER)
        keys: list[object] = [self.grid.rows[row] for row in self.rows]
        if identifier:
            keys = [row if v is None else v for v, row in zip(identifier.values, keys, strict=True)]
        try:
            repeats = len(keys) - len(set(keys))
        except TypeError:
            self.grid.refuse("found a range within a cell; expected single values.")
        seen: dict[object, int] = {}
        for row, each in zip(self.rows, keys, strict=True) if repeats else ():
            if seen.setdefault(each, row) != row:
                what = "the identifier" if identifier else "every cell"
                self.grid.warn(
                    f"Members may be duplicated: {what} of an earlier row is repeated in "
                    f"{count_rows(repeats)}. The first is row {self._number(row)}, as row "
                    f"{self._number(seen[each])}. All are counted."
                )
                return


def _facts(grid: Grid, row: int) -> list[Fact | None]:
    """A column that is named displaces its rivals. If it is not understood, it is the pension."""
    facts = list(map(column_fact, grid.rows[row]))
    for name in named_columns(grid):
        found = matches(name, [[str(heading)] for heading in grid.rows[row]])
        if len(found) != 1:
            return []
        fact = facts[found[0]] or Fact.PENSION
        facts = [Fact.PERSONAL if each is fact else each for each in facts]
        facts[found[0]] = fact
    return facts


def _heading_row(grid: Grid, rows: Sequence[int]) -> int:
    lacking = ""
    for number, row in enumerate(rows):
        facts = set(_facts(grid, row))
        pension, age = facts.intersection(_PENSIONS), facts.intersection(AGES)
        if pension and age:
            return number
        if (pension or age) and not lacking:
            lacking = ", as no heading names the " + ("age" if pension else "pension")
    if name := named_column(grid):
        lacking = f' with just one column "{name}"'
    grid.refuse(f"found no list of members{lacking}; expected a row of {EXPECTED}.")


def status_code(value: object) -> int | None:
    said = meaning(value)
    return next((code for code, fact in enumerate(STATUSES) if fact in said), None)


def count_rows(which: Flags | int) -> str:
    count = int(np.sum(which))
    return f"{count:,} row{'s' * (count != 1)}"


def _refuse_size(grid: Grid) -> NoReturn:
    grid.refuse(
        f"found more than the limit of {MAX_MEMBERS:,} rows of members. Group those of one sex and "
        'age, with a column "Count".'
    )
