"""Which column of a selection holds the years, and which others only count them again."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from lbp_xl.cells.grid import Grid
from lbp_xl.cells.headings import Headed, Turned, is_figure, is_words, rough_number
from lbp_xl.cells.meaning import Meaning, as_words, meaning
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.cells.years import Year, year_in


@dataclass(frozen=True)
class Candidate:
    """A column that may hold the years."""

    grid: Grid
    column: int
    years: dict[int, Year]  # by row

    @classmethod
    def of(cls, grid: Grid, column: int, rows: Sequence[int]) -> "Candidate":
        filled = (r for r in rows if grid.rows[r][column] is not None)
        found = ((row, year_in(grid.cell(row, column))) for row in filled)
        return cls(grid, column, {row: year for row, year in found if year})

    @cached_property
    def calendar(self) -> bool:
        return 2 * sum(year.calendar for year in self.years.values()) > len(self.years)

    @cached_property
    def steps(self) -> int:
        return sum(one.adjoins(other) for one, other in pairwise(self.years.values()))

    @property
    def _heading_row(self) -> Sequence[object]:
        above = reversed(self.grid.rows[: min(self.years, default=0)])
        return next((row for row in above if is_words(row[self.column])), ())

    @property
    def heading(self) -> Meaning:
        return meaning(row[self.column] if (row := self._heading_row) else None)

    @property
    def under_title(self) -> bool:
        """What stands alone in its row may be about the whole table."""
        return sum(value is not None for value in self._heading_row) == 1

    @property
    def names_money(self) -> bool:
        return Fact.MONEY in self.heading and Fact.TIME not in self.heading

    @property
    def from_one(self) -> bool:
        numbers = sorted(year.number for year in self.years.values())
        return len(numbers) > 1 and numbers == list(range(1, len(numbers) + 1))

    @property
    def score(self) -> tuple[int, bool, bool, int]:
        ours = [year for year in self.years.values() if year.calendar == self.calendar]
        pure = len(ours) == len(self.years)
        return self.steps * pure or self.steps // 2, Fact.TIME in self.heading, pure, len(ours)


def find_years(grid: Grid, rows: Sequence[int], columns: Sequence[int]) -> Candidate | None:
    """The first column of figures; or a later one that is plainly calendar years."""
    found = []
    for column in columns:
        candidate = Candidate.of(grid, column, rows)
        if candidate.years or any(is_figure(grid.rows[row][column]) for row in rows):
            found.append(candidate)
        if len(found) > 12:
            break
    if len(found) < 2:
        # With nothing beside them, labels are still told from amounts if they are words.
        spelt = found and any(is_words(year.cell.value) for year in found[0].years.values())
        return found[0] if spelt and found[0].steps else None
    first = found[0]
    for later in found[1:]:
        named = later.heading.only(Fact.ONLY_YEARS)
        yearly = later.steps >= max(2 - named, len(later.years) // 2, first.steps // 2)
        plain = yearly and (later.calendar or named)
        plain = plain and not (later.names_money and Fact.TIME in first.heading)
        if plain and not (first.steps and (first.calendar or len(found) == 2)):
            return later
    counted = first.from_one and first.under_title
    if first.names_money and not (counted or (first.calendar and first.steps)):
        return None
    return first if first.years else None


def runs_across(years: Candidate) -> bool:
    """Small amounts in a row could pass for plan years, but they have headings and no order."""
    headed = years.column and all(
        is_words(years.grid.rows[r][years.column - 1]) for r in years.years
    )
    named = Fact.TIME in years.heading
    return years.calendar or named or (years.steps > 0 and not headed)


def across_two_by_two(down: Candidate, across: Candidate) -> Candidate | None:
    numbers = {year.number for year in across.years.values()}
    if len(down.years) < 2 or len({year.calendar for year in down.years.values()}) > 1:
        return across
    if across.steps and (across.calendar or numbers == {1, 2}) and not down.steps:
        down.grid.refuse(
            "in two rows of two cells the years could run down or across. Include a heading, or "
            "a blank row under years that run down."
        )
    return None


def labels_one_line(best: Candidate, lines: tuple[int, int]) -> bool:
    """With figures in only one row or column, is there a year among or beside them?"""
    years = list(best.years.values())
    if any(is_words(year.cell.value) for year in years):
        # One "FY2025" over a column of amounts is its heading.
        return len(years) > 1 or lines == (1, 1)
    if max(lines) != 2:
        return best.heading.only(Fact.ONLY_YEARS)
    spare = best.grid.height > 1 and not isinstance(best.grid, Turned)
    dated = bool(years[0].days) and not isinstance(years[0].cell.value, int | float)
    return dated or Fact.TIME in best.heading or (spare and best.grid.width == 2)


def names_other_time(heading: str, ages: bool = True) -> bool:
    """The first word of time says what is counted: "Age in years", but "Years to age 65"."""
    others = (Fact.UNDER_A_YEAR, Fact.AGE) if ages else (Fact.UNDER_A_YEAR,)
    return meaning(heading).first(*others, Fact.A_YEAR) in others


def require_plan_years(labels: Candidate, headed: Headed, first: int) -> None:
    """Ages, months, years of two digits and small amounts all look like years counted from 1."""
    cell, heading = labels.grid.cell(first, labels.column), headed.text(labels.column)
    for text in (*map(as_words, headed.headings[labels.column]), labels.heading.text):
        if names_other_time(text, ages=not labels.from_one):
            cell.refuse(f'a year, but its heading is "{text}"')
    if labels.from_one or is_words(cell.value) or labels.under_title:
        return
    if Fact.CALENDAR in meaning(heading) and min(year.number for year in labels.years.values()) > 9:
        cell.refuse(f'a year of four digits, as its heading is "{heading}"')
    if heading and not meaning(heading).says(Fact.TIME, Fact.WHEN, Fact.A_YEAR):
        cell.refuse(
            f'a year, but its heading is "{heading}". If these are years, head them "Year"; if '
            "they are amounts, put years beside them"
        )


def require_no_bases(labels: Candidate, headed: Headed, first: int) -> None:
    """Beside its years left, a base's yearly payment looks like one year's amount.

    In the schedule of one base, the years left fall by one from row to row.
    """
    grid, rows = labels.grid, [row for row in labels.years if row >= first]
    for column in (c for c in range(grid.width) if Fact.YEARS_LEFT in headed.meaning(c)):
        left = [rough_number(grid.rows[row][column]) for row in rows]
        if column == labels.column:
            bases = not labels.under_title
        else:
            bases = any(before - after != 1 for before, after in pairwise(left) if before > 1)
        if bases:
            grid.refuse(
                f"by {headed.name(column)}, these are amortisation bases; expected a schedule. "
                "List each year with the sum of the payments that fall in it, or give the balances "
                'as "Amortisation bases".'
            )


def require_one_table(
    labels: Candidate, headed: Headed, body: Sequence[int], amounts: Sequence[int]
) -> None:
    """Of tables side by side, the second has years of its own."""
    grid, passed = labels.grid, False
    for column in range(labels.column + 1, amounts[-1]):
        if not any(is_figure(grid.rows[row][column]) for row in body):
            continue
        other = Candidate.of(grid, column, body)
        named = (
            other.heading.only(Fact.ONLY_YEARS) or other.heading.text == labels.heading.text != ""
        )
        yearly = other.calendar and other.steps == len(other.years) - 1 > 1
        if not (other.years and (named or (yearly and not other.names_money))):
            passed = passed or not counts_years(labels, headed, column, body)
            continue
        row = min(other.years)
        shift = other.years[row].number - labels.years[row].number
        shift *= other.calendar != labels.calendar
        for row, year in other.years.items():
            if passed and year.number != labels.years[row].number + shift:
                year.cell.refuse(
                    f"the same year as in {headed.name(labels.column)}. Tables side by side have "
                    "years of their own: select one at a time"
                )


def plainly_years(labels: Candidate) -> bool:
    return labels.calendar or labels.steps > 0 or Fact.TIME in labels.heading


def counts_years(labels: Candidate, headed: Headed, column: int, body: Sequence[int]) -> bool:
    """A second column of years, terms or ages, which moves in step with the first."""
    other, heading = Candidate.of(labels.grid, column, body), headed.meaning(column)
    numbers = {row: rough_number(labels.grid.rows[row][column]) for row in body}  # from 0, or 0.5
    numbers |= {row: year.number for row, year in other.years.items()}
    gaps = {round(number - labels.years[row].number, 6) for row, number in numbers.items()}
    times = Fact.TIME, Fact.UNDER_A_YEAR, Fact.AGE, Fact.WHEN
    named = heading.says(*times) or other.heading.says(*times)
    whole = len(other.years) == len(body)
    plain = named or (whole and (other.calendar or column < labels.column))
    # Two years are too few to be in step by more than chance, unless 1, 2 stands beside 2025, 2026.
    short = len(body) == 2 and whole and labels.calendar != other.calendar and named
    short = short and (labels.from_one or other.from_one)
    return len(gaps) == 1 and (len(body) > 2 or short) and plain and Fact.MONEY not in heading
