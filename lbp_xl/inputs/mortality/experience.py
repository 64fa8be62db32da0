"""Observed mortality as downloaded or typed, to `Experience`.

Two layouts are read. A row for each year and age: the Human Mortality Database, and the life
tables of the US Social Security Administration. Or ages down one side and years along the other.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from lbp_xl.cells.grid import ERROR_VALUES, Cell, Grid
from lbp_xl.cells.headings import filled_columns, filled_rows, is_missing, rough_number
from lbp_xl.cells.kinds import Number, number_in
from lbp_xl.cells.labels import age_group
from lbp_xl.cells.meaning import Meaning, meaning
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.cohort.experience import Experience
from lbp_xl.cohort.life_table import central_rate
from lbp_xl.cohort.mortality import Sex
from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.sources.text_file import TextFormat, text_grid


class Values(StrEnum):
    CENTRAL_RATES = "central rates"
    PROBABILITIES = "probabilities"
    DEATHS = "deaths"
    EXPOSURES = "exposures"


_YEAR = Number("one calendar year, from 1600 to 2400", 1600, 2400, "0", whole=True)
_RANGES = {
    # A handful of lives at 108 can show a rate of 6. Rates per 100 or per 1,000 go far higher.
    Values.CENTRAL_RATES: (12.0, "a central death rate for one life, from 0 to 12"),
    Values.PROBABILITIES: (1.0, "a probability of death from 0 to 1"),
    None: (1e12, "a number from 0 to a million million"),
}
# In order of preference.
_VALUES = {
    Fact.DEATHS: Values.DEATHS,
    Fact.DEATH_RATES: Values.CENTRAL_RATES,
    Fact.DEATH_PROBABILITIES: Values.PROBABILITIES,
    Fact.MAYBE_DEATH_RATES: Values.CENTRAL_RATES,
}
_SEXES = {Fact[sex.name]: sex for sex in Sex}
_LAYOUTS = (
    'headings "Year" and "Age" over a row for each year and age, or years along the top and ages '
    "down the side"
)
_TITLE_ROWS = 40


@dataclass(frozen=True, eq=False)
class _Sheet:
    """Where the numbers stand: for each age and year a row, and for each sex its columns."""

    grid: Grid
    ages: Integers
    years: Integers
    open_ended: bool
    rows: Integers
    columns: Mapping[Sex, Integers]
    values: Values | None
    exposure_columns: Integers | None = None

    def numbers(self, columns: Integers, values: Values | None) -> Floats:
        highest, expected = _RANGES.get(values, _RANGES[None])
        found = np.empty(self.rows.shape)
        places = zip(self.rows.flat, np.broadcast_to(columns, found.shape).flat, strict=True)
        for index, (row, column) in enumerate(places):
            value = self.grid.rows[row][column]
            if not (type(value) is float and 0 <= value <= highest):
                cell = self.grid.cell(int(row), int(column))
                missing = is_missing(value) and value not in ERROR_VALUES
                value = math.nan if missing else number_in(cell)
                if not (missing or 0 <= value <= highest):
                    cell.refuse(f"{expected}, or a blank")
            found.flat[index] = value
        return found


def read_experience(data: Grid, exposures: Grid, stated: Values | None) -> dict[Sex, Experience]:
    """By sex. `stated` says what the data are, for a range that does not say so itself."""
    sheet = _read(data)
    values = _values(sheet, stated, with_exposures=not exposures.omitted)
    lives = None if exposures.omitted else _read_exposures(exposures, sheet)
    found = {}
    for sex, columns in sheet.columns.items():
        numbers, exposed = sheet.numbers(columns, values), None
        if lives:
            own = lives.columns.get(sex)
            if own is None and len(sheet.columns) == len(lives.columns) == 1:
                own = lives.columns.get(Sex.TOTAL)  # a plain range, with no word on whose it is
            if own is None:
                exposures.refuse(f"found no {sex} exposures; expected the same sexes as the data.")
            exposed = lives.numbers(own, Values.EXPOSURES)
        elif sheet.exposure_columns is not None:
            exposed = sheet.numbers(sheet.exposure_columns, Values.EXPOSURES)
        found[sex] = _experience(sheet, values, numbers, exposed)
    return found


def _values(sheet: _Sheet, stated: Values | None, with_exposures: bool) -> Values:
    grid = sheet.grid
    if sheet.values is Values.EXPOSURES:
        grid.refuse("found exposures; expected deaths or rates here, and the exposures after them.")
    if sheet.values and stated and sheet.values is not stated:
        grid.refuse(
            f'the data say that they are {sheet.values}, but "Mortality values" is {stated}.'
        )
    if sheet.values or stated:
        return sheet.values or Values(str(stated))
    most = _RANGES[Values.CENTRAL_RATES][0]
    if (
        with_exposures
        and (sheet.numbers(next(iter(sheet.columns.values())), None) > most).mean() > 0.5
    ):
        return Values.DEATHS
    grid.refuse(
        'nothing says what these numbers are. Set the assumption "Mortality values" (--values on '
        'the command line) to "central rates", "probabilities" or "deaths", or include the title '
        "line of the download."
    )


def _read_exposures(grid: Grid, data: _Sheet) -> _Sheet:
    sheet = _read(grid)
    if sheet.values not in (None, Values.EXPOSURES):
        grid.refuse(f"found {sheet.values}; expected exposures.")
    for name, own, wanted in (("age", sheet.ages, data.ages), ("year", sheet.years, data.years)):
        if not np.array_equal(own, wanted):
            odd = np.setxor1d(own, wanted)[0]
            grid.refuse(f"the {name} {odd} is in only one of the data and the exposures.")
    return sheet


def _experience(
    sheet: _Sheet, values: Values, numbers: Floats, exposures: Floats | None
) -> Experience:
    if values is not Values.DEATHS:
        rates = central_rate(numbers) if values is Values.PROBABILITIES else numbers
        return Experience(sheet.ages, sheet.years, rates, exposures, sheet.open_ended)
    if exposures is None:
        sheet.grid.refuse("found deaths, which need their exposures to give rates.")
    if np.nansum(numbers) > np.nansum(exposures):
        sheet.grid.refuse("found more deaths than years lived. Are the two the wrong way round?")
    return Experience.of_deaths(sheet.ages, sheet.years, numbers, exposures, sheet.open_ended)


def _read(grid: Grid) -> _Sheet:
    grid = grid.trimmed()
    if grid.blank:
        grid.refuse(f"found a blank; expected {_LAYOUTS}.")
    if grid.width == 1:  # a file pasted whole, a line to a cell
        text = "\n".join("" if line is None else str(line) for (line,) in grid.rows)
        grid = text_grid(grid.name, text.encode(errors="replace"), TextFormat())
    for top, row in enumerate(grid.rows[:_TITLE_ROWS]):
        headings = list(map(meaning, row))
        if _column(headings, Fact.YEARS) is not None and _age_column(headings) is not None:
            return _titled(_by_rows(grid, top, headings), top)
    for top, row in enumerate(grid.rows[:_TITLE_ROWS]):
        if sum(map(_is_label, row)) >= 2:
            return _titled(_by_grid(grid, top), top)
    grid.refuse(f"found no table; expected {_LAYOUTS}.")


def _column(headings: Sequence[Meaning], fact: Fact) -> int | None:
    return next((column for column, heading in enumerate(headings) if heading.only(fact)), None)


def _age_column(headings: Sequence[Meaning]) -> int | None:
    named = _column(headings, Fact.AGE)
    return _column(headings, Fact.AGE_SYMBOL) if named is None else named


def _is_label(value: object) -> bool:
    """Could it be a year or an age?"""
    return not math.isnan(rough_number(value)) or bool(age_group(value))


def _titled(sheet: _Sheet, top: int) -> _Sheet:
    """With what the lines above the table say of its values and of whose they are."""
    texts = (value for row in sheet.grid.rows[:top] for value in row if isinstance(value, str))
    title = meaning(" ".join(texts))
    if Fact.BY_BIRTH_YEAR in title:
        sheet.grid.refuse("found a table by year of birth; expected a period table.")
    titled = {**_VALUES, Fact.EXPOSURES: Values.EXPOSURES}
    fact = title.part(Fact.MORTALITY_TITLE).first(*titled)
    values = sheet.values or (titled[fact] if fact else None)
    if (sex := title.which(Fact.MALE, Fact.FEMALE)) and list(sheet.columns) == [Sex.TOTAL]:
        sheet = replace(sheet, columns={_SEXES[sex]: sheet.columns[Sex.TOTAL]})
    return replace(sheet, values=values)


def _by_rows(grid: Grid, top: int, headings: Sequence[Meaning]) -> _Sheet:
    year_at, age_at = _column(headings, Fact.YEARS) or 0, _age_column(headings) or 0
    places: dict[tuple[int, int], int] = {}
    labels: dict[object, Cell] = {}
    for row in range(top + 1, grid.height):
        if any(value is not None for value in grid.rows[row]):
            year, age = grid.cell(row, year_at), grid.cell(row, age_at)
            place = _age(age)[0], int(_YEAR.read(year))
            if places.setdefault(place, row) != row:
                age.refuse(f"each age once in {place[1]}. Give one population at a time")
            labels.setdefault(place[0], age)
    if not places:
        grid.refuse("found headings with no rows under them.")
    ages, open_ended = _ages([labels[age] for age in sorted({age for age, _ in places})])
    years = sorted({year for _, year in places})
    for age_year in ((age, year) for year in years for age in ages.tolist()):
        if age_year not in places:
            grid.refuse("found no row for age {} in {}. Is the table cut short?".format(*age_year))
    rows = np.array([[places[age, year] for year in years] for age in ages.tolist()])

    def column(fact: Fact) -> Integers | None:
        return None if (found := _column(headings, fact)) is None else np.array(found)

    columns = {sex: at for fact, sex in _SEXES.items() if (at := column(fact)) is not None}
    sheet = _Sheet(grid, ages, np.array(years), open_ended, rows, columns, None)
    if columns:
        return sheet
    lives = column(Fact.EXPOSURES)
    for fact, values in _VALUES.items():
        if (found := column(fact)) is not None:
            return replace(sheet, columns={Sex.TOTAL: found}, values=values, exposure_columns=lives)
    others = [
        i for i, heading in enumerate(headings) if heading.text and i not in (year_at, age_at)
    ]
    if len(others) != 1:
        grid.refuse(
            'found no column of mortality; expected "Male", "Female" or "Total", "mx", "qx", or '
            '"Deaths" and "Exposure".'
        )
    values_ = None if lives is None else Values.EXPOSURES
    return replace(sheet, columns={Sex.TOTAL: np.array(others[0])}, values=values_)


def _by_grid(grid: Grid, top: int) -> _Sheet:
    below = [row for row in filled_rows(grid) if row > top]
    if not below:
        grid.refuse(f"found one row; expected {_LAYOUTS}.")
    left, *right = filled_columns(grid, [top, *below])
    corner = grid.rows[top][left]
    if not right or _is_label(corner):
        grid.refuse(f"found numbers with no headings; expected {_LAYOUTS}.")
    along, down = [grid.cell(top, c) for c in right], [grid.cell(r, left) for r in below]
    rows, columns = np.meshgrid(below, right, indexing="ij")
    if number_in(down[0]) >= _YEAR.lowest:  # years down the side
        along, down, rows, columns = down, along, rows.T, columns.T
    years = [int(_YEAR.read(cell)) for cell in along]
    for cell, year, before in zip(along[1:], years[1:], years, strict=False):
        if year <= before:
            cell.refuse(f"a year after {before}")
    ages, open_ended = _ages(down)
    return _Sheet(grid, ages, np.array(years), open_ended, rows, {Sex.TOTAL: columns}, None)


def _age(cell: Cell) -> tuple[int, int | None, bool]:
    """Its first age, its last if it names one, and whether it is open: 65, 65-69 or 110+."""
    found = age_group(cell.value)
    if not found or found[0] > 130:
        cell.refuse("an age, such as 65, 65-69 or 110+")
    return found


def _ages(cells: Sequence[Cell]) -> tuple[Integers, bool]:
    read = [_age(cell) for cell in cells]
    for cell, (age, _, _), (before, end, open_) in zip(cells[1:], read[1:], read, strict=False):
        if open_ or age <= before or (end is not None and age != end + 1):
            cell.refuse("the age that follows the one before")
    # Bare ages five apart are groups. One gap among single ages is a missing row.
    steps = np.diff([age for age, _, _ in read]).tolist()
    for index, (step, (age, end, _)) in enumerate(zip(steps, read, strict=False)):
        beside_single = steps[index + 1 : index + 2] == [1] or (
            age > 5 and steps[:index][-1:] == [1]
        )
        if step > 1 and end is None and beside_single:
            cells[index + 1].refuse(f"age {age + 1}")
    return np.array([age for age, _, _ in read]), read[-1][2]
