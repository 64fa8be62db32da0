"""Cells to a standard table: a base table and an improvement scale, or the two projected."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from lbp_xl.cells.assumptions import Assumption, Assumptions, choice, filled_table
from lbp_xl.cells.choosing import named_column
from lbp_xl.cells.grid import Cell, Grid, Reading
from lbp_xl.cells.headings import filled_rows, is_words, titles_above
from lbp_xl.cells.kinds import Cells, Choice, Number, key
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.named_columns import named_rows
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.cohort.life_table import OLDEST_AGE
from lbp_xl.cohort.mortality import Sex
from lbp_xl.inputs.mortality.base_table import read_base_table
from lbp_xl.inputs.mortality.by_age import Series, find_series
from lbp_xl.inputs.mortality.choice import (
    TABLE_NAME,
    by_sex,
    chosen_tables,
    holding,
    how_to_name,
    listing,
    named_series,
)
from lbp_xl.inputs.mortality.kinds import AGE, DATA_YEAR, DEATH_PROBABILITY, IMPROVEMENT_RATE
from lbp_xl.lives import table as headings
from lbp_xl.lives.table import BaseTable, Improvement, ProjectedTable, TableEnd

_PERCENTAGE = Number("a percentage from 10% to 500%", 0.1, 5, "0%")
_RATING = Number("whole years from -20 to 20", -20, 20, "0", whole=True)
_LEAST_EXTENDED, _WHOLE_LIFE = 80, 100
_PROJECTED_FROM = 2000  # earlier years may be years of birth
_WORSENING = "Mortality worsens on these rates. Improvement is a fall in q: check their sign."

IMPROVEMENT = Assumption(
    "Mortality improvement",
    Cells("one rate, rates by age, or ages down and years across"),
    None,
    "Of a base table: the yearly fall in q. Its last year holds from then on. If blank, none.",
)
BASE_YEAR = Assumption(
    "Base year", DATA_YEAR, None, "The year of a base table's rates. Needed with improvement."
)
PERCENTAGE = Assumption(
    "Table percentage", _PERCENTAGE, None, "Multiplies a base table's q. If blank, 100%."
)
RATING = Assumption(
    "Age rating",
    _RATING,
    None,
    "Years added to an age to look up a base table: -2 is two years younger. Improvement is that "
    "of the true age.",
)
FEMALE_PERCENTAGE = Assumption(
    "Female table percentage", _PERCENTAGE, None, "If blank, Table percentage."
)
FEMALE_RATING = Assumption("Female age rating", _RATING, None, "If blank, Age rating.")
TABLE_START = choice(
    "Table start",
    ("refuse", "extend"),
    "refuse",
    "For ages under a base table's first. extend: by Gompertz's law, from its first ten ages.",
)
TABLE_END = choice(
    "Table end",
    TableEnd,
    TableEnd.EXTEND,
    "For ages past a base table's last. extend: by Gompertz's law, from its last ten ages. hold: "
    "its last q. close: q is 1.",
)
FOR_TABLE = (
    *(IMPROVEMENT, BASE_YEAR, TABLE_NAME, PERCENTAGE, RATING, FEMALE_PERCENTAGE, FEMALE_RATING),
    *(TABLE_START, TABLE_END),
)


def read_standard(
    base: Grid, improvement: Grid | None, given: Assumptions
) -> dict[Sex, ProjectedTable]:
    """By sex, or one for both. `improvement` takes the place of the assumption."""
    chosen = chosen_tables(base, given)
    if improvement is None or improvement.omitted:
        improvement = filled_table(given, IMPROVEMENT)
    scales = {} if improvement is None or improvement.omitted else _scales(improvement)
    if any(len(columns) > 1 for columns in chosen.values()):
        if improvement and scales:
            improvement.refuse(
                "the base table has a column for each year, so it holds improvement already. Leave "
                'the scale out, or set "Table name" to one year.'
            )
        if Sex.TOTAL in chosen and any(map(given.given, (FEMALE_PERCENTAGE, FEMALE_RATING))):
            chosen = dict.fromkeys((Sex.MALE, Sex.FEMALE), chosen[Sex.TOTAL])
        return {sex: _by_year(columns, sex, given) for sex, columns in chosen.items()}
    bases = {sex: read_base_table(series, _whose(sex)) for sex, (series,) in chosen.items()}
    if Sex.TOTAL in bases:
        apart = given.given(FEMALE_PERCENTAGE) or given.given(FEMALE_RATING)
        sexes: list[Sex] = [sex for sex in scales if sex is not Sex.TOTAL]
        sexes = sexes or ([Sex.MALE, Sex.FEMALE] if apart else [Sex.TOTAL])
        bases = dict.fromkeys(sexes, bases[Sex.TOTAL])
    year = given.required(BASE_YEAR, "mortality improves from it") if scales else None
    named = sorted(
        {y for (series,) in chosen.values() for y in meaning(series.label).calendar_years}
    )
    if year and named and all(abs(year - each) > 1 for each in named):
        given.warn(
            f"Base year is {year}, but the base table's titles name "
            f"{' and '.join(map(str, named))}. Improvement runs from Base year.",
            BASE_YEAR,
        )
    tables = {}
    for sex, table in bases.items():
        scale = scales.get(sex) or scales.get(Sex.TOTAL)
        if improvement and scales and not scale:
            improvement.refuse(f"found no {sex} rates; expected the same sexes as the base table.")
        tables[sex] = ProjectedTable.of(_adjusted(table, sex, base, given), scale, year)
    return tables


def _adjusted(table: BaseTable, sex: Sex, grid: Grid, given: Assumptions) -> BaseTable:
    def setting(usual: Assumption, for_women: Assumption) -> float | None:
        found: float | None = given[
            for_women if sex is Sex.FEMALE and given.given(for_women) else usual
        ]
        return found

    rating, rule = int(setting(RATING, FEMALE_RATING) or 0), TableEnd.CLOSE
    if table.q[-1] < 1 and table.last_age < OLDEST_AGE - 1 + rating:
        if table.last_age < _LEAST_EXTENDED:
            given.required(TABLE_END, f"the base table stops at age {table.last_age}")
        rule = TableEnd(given[TABLE_END])
        how = f'Past age {table.last_age}, where the base table stops, "Table end" is {rule}.'
        early = table.last_age < _WHOLE_LIFE and not given.given(TABLE_END)
        (grid.warn if early else grid.note)(how)
    table = table.extended(OLDEST_AGE + rating, rule).rated(rating)
    if table.first_age >= OLDEST_AGE:
        grid.refuse(f"found no age under {OLDEST_AGE}.")
    if table.first_age and given[TABLE_START] == "extend":
        table = table.from_birth()
    return table.scaled(setting(PERCENTAGE, FEMALE_PERCENTAGE) or 1.0)


def _by_year(columns: Sequence[Series], sex: Sex, given: Assumptions) -> ProjectedTable:
    """q that is projected already, with a column for each calendar year."""
    first, last, grid = columns[0], columns[-1], columns[0].grid
    words = meaning(" ".join((*first.headings, titles_above(grid, first.rows[0]))))
    if words.says(Fact.BIRTH_YEAR, Fact.BY_BIRTH_YEAR):
        grid.refuse("found a column for each year of birth; expected one for each calendar year.")
    quiet = [replace(each, grid=each.grid.recorded_in(Reading())) for each in columns[1:]]
    tables = [read_base_table(series, _whose(sex)) for series in (first, *quiet)]
    if len({table.first_age for table in tables}) > 1:
        grid.refuse("the years start at different ages.")
    years = [_adjusted(table, sex, grid, given) for table in tables]
    q = tuple(zip(*(table.q[: OLDEST_AGE - table.first_age] for table in years), strict=True))
    span = f"q for each calendar year from {first.year} to {last.year}, and no fall after that."
    if (first.year or 0) < _PROJECTED_FROM:
        grid.warn(f"{grid.name} is read as {span} Years of birth cannot be read.")
    else:
        grid.note(span)
    return ProjectedTable(years[0].first_age, q, (0.0,) * len(q), first.year)


def _scales(grid: Grid) -> dict[Sex, Improvement]:
    grid = grid.trimmed()
    if (grid.height, grid.width) == (1, 1) and not is_words(grid.rows[0][0]):
        if (rate := IMPROVEMENT_RATE.read(grid.single())) < 0:
            grid.warn(_WORSENING)
        return {Sex.TOTAL: Improvement(((rate,),))}
    found = find_series(grid)
    usable = holding(found, Fact.IMPROVEMENT) or holding(found, None)
    if not usable:
        what = "a base table" if found else "no table"
        grid.refuse(f"found {what}; expected an improvement scale: {IMPROVEMENT.kind.expected}.")
    if name := named_column(grid):
        usable = named_series(Cell(name, grid.place), usable)
    return {sex: _scale(grid, sex, columns) for sex, columns in by_sex(usable).items()}


def _scale(grid: Grid, sex: Sex, columns: Sequence[Series]) -> Improvement:
    for before, series in pairwise(columns):
        if before.year is None or series.year is None:
            rivals = [before, series]
            grid.refuse(f"found several scales: {listing(rivals)}. Name one {how_to_name(rivals)}.")
        if series.year != before.year + 1:
            grid.refuse(f"found {series.year} after {before.year}; expected every year, in order.")
    read = [series.read(IMPROVEMENT_RATE) for series in columns]
    first, ages = read[0][0], len(read[0][1])
    for series, (start, rates) in zip(columns, read, strict=True):
        if (start, len(rates)) != (first, ages):
            grid.refuse(f"the years {columns[0].year} and {series.year} have different ages.")
    scale = np.array([rates for _, rates in read])
    if (scale < 0).sum() > (scale > 0).sum():
        grid.warn(_WORSENING)
    years = f", {columns[0].year} to {columns[-1].year}" if columns[0].year else ""
    grid.note(
        f"Improvement for {_whose(sex)} aged {first} to {first + ages - 1}{years}. Beyond them the "
        "nearest holds."
    )
    return Improvement(tuple(map(tuple, scale.T.tolist())), first, columns[0].year)


def _whose(sex: Sex) -> str:
    return {Sex.MALE: "men", Sex.FEMALE: "women", Sex.TOTAL: "either sex"}[sex]


def _year_of_q(heading: object) -> int | None:
    before, year = key(heading)[:-4], key(heading)[-4:]
    return int(year) if before == key(headings.Q_IN) and year.isdecimal() else None


def is_projected(grid: Grid) -> bool:
    """Though its last columns be cut off: what is left must not pass for a base table."""
    top = [key(value) for row in filled_rows(grid, 1) for value in grid.rows[row]]
    dated = key(headings.SEX) in top and any(map(_year_of_q, top))
    return dated or key(headings.LATER) in top


def read_projected(grid: Grid) -> dict[Sex, ProjectedTable]:
    """The table that LBP_MORTALITY_TABLE gives."""
    top = grid.rows[filled_rows(grid, 1)[0]]
    if key(headings.LATER) not in map(key, top):
        grid.refuse(
            f'found no column "{headings.LATER}"; expected all that LBP_MORTALITY_TABLE gives.'
        )
    years = list(filter(None, map(_year_of_q, top)))
    span = range(min(years), max(years) + 1) if years else ()
    q = [f"{headings.Q_IN} {year}" for year in span] or ["q"]
    columns = [headings.SEX, headings.AGE, *q, headings.LATER]
    groups: dict[Sex, list[dict[str, Cell]]] = {}
    for row in named_rows(grid, columns, len(columns), need_headings=True):
        groups.setdefault(Sex(Choice(tuple(Sex)).read(row[headings.SEX])), []).append(row)
    if not groups or (Sex.TOTAL in groups and len(groups) > 1):
        grid.refuse("expected the whole table from LBP_MORTALITY_TABLE.")
    tables = {}
    for sex, rows in groups.items():
        first = int(AGE.read(rows[0][headings.AGE]))
        for age, row in enumerate(rows, first):
            replace(AGE, expected=f"age {age}", lowest=age, highest=age).read(row[headings.AGE])
        if first + len(rows) < OLDEST_AGE:
            grid.refuse(
                f"the {sex} rows stop at age {first + len(rows) - 1}; expected the whole table "
                f"from LBP_MORTALITY_TABLE, to age {OLDEST_AGE - 1}."
            )
        rates = tuple(tuple(DEATH_PROBABILITY.read(row[name]) for name in q) for row in rows)
        later = tuple(IMPROVEMENT_RATE.read(row[headings.LATER]) for row in rows)
        if any(later) and not years:
            grid.refuse(f'found improvement, but no year in the heading "{headings.Q_IN} ...".')
        tables[sex] = ProjectedTable(first, rates, later, min(years, default=None))
    return tables
