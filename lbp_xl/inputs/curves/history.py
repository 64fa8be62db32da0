"""One day's curve from a table with a row for each day or month, as central banks publish."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby, pairwise

from lbp_xl.cells.choosing import named_column
from lbp_xl.cells.grid import ERROR_VALUES, Cell, Grid
from lbp_xl.cells.headings import is_missing, is_rule, rough_number, titles_above
from lbp_xl.cells.kinds import RATE, key, refuse_percent_or_decimal
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.terms import is_constant_maturity, is_fitted_zero, series_term
from lbp_xl.cells.text_dates import possible_dates, read_dates
from lbp_xl.cells.vocabulary import TIME_UNITS, Fact
from lbp_xl.economy.conventions import Compounding
from lbp_xl.economy.curves import Curve, CurveType
from lbp_xl.inputs.curves.quotes import MOST_TERMS, Heading, Quoted, Rates, read_percent

_HOLIDAYS = 7  # days that a quote may be older than the date asked for
_HEADER_ROWS = 40
_FIRST_QUOTES = 1961
_MOST_COLUMNS = 2000  # more than a curve may have terms
_HQM_TERMS = [half / 2 for half in range(1, 201)]


@dataclass(frozen=True)
class Publisher:
    what: str
    kind: CurveType
    compounding: Compounding
    rates: Rates | None = None


_PAR = Publisher(
    "US Treasury par yields with half-yearly coupons", CurveType.PAR, Compounding.SEMI_ANNUAL
)
_ZERO = Publisher("US Treasury continuous spot rates", CurveType.SPOT, Compounding.CONTINUOUS)
_HQM = Publisher(
    "The Treasury's HQM half-yearly spot rates", CurveType.SPOT, Compounding.SEMI_ANNUAL
)
_BANK = replace(_ZERO, what="The Bank of England's continuous spot rates")


@dataclass(frozen=True)
class History:
    grid: Grid
    header: int
    date_column: int
    terms: dict[int, float]  # by column, shortest first
    rates: Rates | None = None  # as the columns' own headings say

    @classmethod
    def find(cls, grid: Grid, wanted: Rates | None = None) -> "History | None":
        """A row that names terms, over a column of dates. Failing that, one that numbers them."""
        for named in (True, False):
            for header, row in reversed(list(enumerate(grid.rows[:_HEADER_ROWS]))):
                columns = _named(row) if named else _numbered(row)
                dated = _date_columns(grid, header, columns) if columns else []
                if not dated or possible_dates(row[dated[0]]):  # else the terms run down
                    continue
                if named:
                    return cls._of_series(grid, header, dated[0], columns, wanted)
                if str(row[dated[0]]) not in ERROR_VALUES:
                    return cls(grid, header, dated[0], _in_years(grid, header, dated[0], columns))
        return None

    @classmethod
    def _of_series(
        cls, grid: Grid, header: int, dates: int, columns: Sequence[int], wanted: Rates | None
    ) -> "History":
        """Of real and nominal series side by side: those asked for, else the nominal."""
        row, asked = grid.rows[header], named_column(grid) or grid.reading.curve_column
        series: dict[Rates | None, dict[int, float]] = {}
        for column in columns:
            basis, term = series_term(row[column]) or (None, 0.0)
            series.setdefault(Rates.of(basis), {})[column] = term
        named = [
            rates
            for rates, terms in series.items()
            if asked
            and (
                all(key(asked) in key(row[c]) for c in terms)
                or rates == Rates.of(meaning(asked).basis)
            )
        ]
        if len(named) == 1 and wanted not in series:
            heed_curve_column(grid)
            wanted = named[0]
        elif grid.reading.columns and wanted not in series:
            grid.refuse(f'"{asked}" names none of its curves: {", ".join(map(str, series))}.')
        rates = next(each for each in (wanted, *Rates) if each in series)
        if len(series) > 1:
            grid.note(f'The {rates} series. "Curve column" can name another.')
        terms = dict(sorted(series[rates].items(), key=lambda each: each[1]))
        # A bare term says nothing of its rates.
        return cls(grid, header, dates, terms, None if rates is Rates.NOMINAL else rates)

    def quotes(self) -> tuple[date, dict[float, Cell]]:
        """Of the curve date or the last trading day before it; by default, of the latest day."""
        grid = self.grid
        if len(set(self.terms.values())) < len(self.terms):
            grid.refuse("found two columns for one term. Select one curve.")
        blocks = [(block, block._days()) for block in self._side_by_side()]
        latest = min(max(days.values()) for _, days in blocks)
        wanted = day_wanted(grid, latest, len(blocks[0][1]) > 1)
        cells: dict[float, Cell] = {}
        for block, days in blocks:
            row = block._row(days, wanted)
            self._require_every_term(row)
            cells |= {self.terms[column]: grid.cell(row, column) for column in block._quoted(row)}
        return days[row], dict(sorted(cells.items()))

    def _side_by_side(self) -> Iterator["History"]:
        """Files of one term each, pasted in a row, have dates of their own."""
        dated = _date_columns(self.grid, self.header, list(self.terms))
        dated = [c for c in dated if meaning(self.grid.rows[self.header][c]).only(Fact.ONLY_DATES)]

        def own(column: int) -> int:
            return max(
                (c for c in dated if c < column and len(dated) > 1), default=self.date_column
            )

        for dates, columns in groupby(sorted(self.terms), own):
            yield replace(self, date_column=dates, terms={c: self.terms[c] for c in columns})

    def _days(self) -> dict[int, date]:
        grid = self.grid
        rows = [r for r in range(self.header + 1, grid.height) if self._quoted(r)]
        if rows[1:] and str(grid.rows[rows[0]][self.date_column]) in ERROR_VALUES:
            rows = rows[1:]  # the Bank of England leaves a row of its workings under the terms
        if not rows:
            grid.refuse("found terms and dates, but no rates.")
        days = read_dates([grid.cell(row, self.date_column) for row in rows], _FIRST_QUOTES)
        return dict(zip(rows, days, strict=True))

    def _row(self, days: dict[int, date], wanted: date) -> int:
        grid, day = self.grid, quoted_day(self.grid, days.values(), wanted)
        row, *others = (row for row, each in days.items() if each == day)
        for other in others:
            if any(grid.rows[other][c] != grid.rows[row][c] for c in self.terms):
                grid.cell(other, self.date_column).refuse("each date once")
        return row

    def _require_every_term(self, row: int) -> None:
        """Other series are passed over, but not one whose heading starts as a term does."""
        for column, heading in enumerate(self.grid.rows[self.header]):
            unread = column not in (*self.terms, self.date_column) and str(heading)[0].isdigit()
            unread = unread and not series_term(heading)
            if unread and math.isfinite(rough_number(self.grid.rows[row][column])):
                self.grid.cell(self.header, column).refuse('a term with its unit, such as "30 Yr"')

    @property
    def titles(self) -> str:
        return titles_above(self.grid, self.header)

    @property
    def heading(self) -> Heading:
        return Heading(meaning(self.rates and str(self.rates)), meaning(self.titles))

    def _quoted(self, row: int) -> list[int]:
        return [column for column in self.terms if not is_missing(self.grid.rows[row][column])]

    def _publisher(self) -> Publisher | None:
        headings = [str(self.grid.rows[self.header][column]) for column in self.terms]
        title, terms = meaning(self.titles), list(self.terms.values())
        if all(map(is_constant_maturity, headings)):
            return _PAR
        if all(map(is_fitted_zero, headings)):
            return _ZERO
        if Fact.BANK_OF_ENGLAND in title and Fact.SPOT in title:
            return _BANK
        if (Fact.HQM in title and Fact.PAR not in title) or (
            terms == _HQM_TERMS and not title.text
        ):
            return _HQM
        treasury = all(meaning(heading).only(Fact.TREASURY_TERM) for heading in headings)
        if not treasury or title.says(Fact.SPOT, Fact.FORWARD):
            return None
        # The Treasury's table of real yields starts at five years, and spells YR in capitals.
        if {5, 7, 10} <= set(terms) <= {5, 7, 10, 20, 30} and (
            self.heading.rates is Rates.REAL or all(map(str.isupper, headings))
        ):
            return replace(_PAR, rates=self.heading.rates or Rates.REAL)
        return _PAR if terms[0] < 1 else None

    def published(self) -> Quoted | None:
        """The curve in its publisher's own convention; None if nothing names a publisher."""
        publisher = self._publisher()
        if publisher is None:
            return None
        day, quotes = self.quotes()
        terms, cells = list(quotes), list(quotes.values())
        rates = publisher.rates or self.heading.rates or Rates.NOMINAL
        percent = self._in_percent(cells, doubtful=terms[-1] < 10 or rates is Rates.REAL)
        values = [read_percent(cell) if percent else RATE.read(cell) for cell in cells]
        self.grid.note(
            f"{publisher.what}, {rates}{', in percent' * percent}, of {day}: {len(terms)} terms to "
            f"{terms[-1]:g} years. Curve type and Compounding do not apply."
        )
        return Quoted(
            Curve.from_quotes(terms, values, publisher.kind, publisher.compounding), rates
        )

    def published_curve(self) -> Curve | None:
        return quoted.curve if (quoted := self.published()) else None

    def _in_percent(self, cells: Sequence[Cell], doubtful: bool) -> bool:
        """No long nominal yield has been under 0.25%: smaller numbers have been made decimals."""
        rows = reversed(self.grid.rows[self.header + 1 :])
        if any(abs(rough_number(row[column])) >= 0.25 for row in rows for column in self.terms):
            return True
        last = rough_number(cells[-1].value)
        if doubtful and abs(last) > 0 and "%" not in str(cells[-1].value):
            refuse_percent_or_decimal(cells[-1], "a rate", last, "Add other days, or longer terms")
        return False


def heed_curve_column(grid: Grid) -> None:
    if not grid.reading.columns:
        grid.heed("Curve column")


def day_wanted(grid: Grid, latest: date, several: bool) -> date:
    """The curve date, or else the latest."""
    if grid.reading.curve_date:
        grid.heed("Curve date")
    elif several:
        grid.warn(f'The curve is that of {latest}, the latest. Set "Curve date" for another day.')
    return grid.reading.curve_date or latest


def quoted_day(grid: Grid, dates: Collection[date], wanted: date) -> date:
    """That day, or the last trading day before it."""
    day = max((day for day in dates if day <= wanted), default=None)
    monthly = len(dates) > 2 and all(day.day == 1 for day in dates)
    in_month = monthly and day == wanted.replace(day=1)
    if day is None or not (in_month or (wanted - day).days <= _HOLIDAYS):
        grid.refuse(
            f"found no curve for {wanted} or the week before it. The dates run from "
            f"{min(dates)} to {max(dates)}."
        )
    return day


def _named(row: Sequence[object]) -> list[int]:
    texts = ((c, v) for c, v in enumerate(row[:_MOST_COLUMNS]) if isinstance(v, str))
    return [column for column, value in texts if series_term(value)]


def _numbered(row: Sequence[object]) -> list[int]:
    numbers = {c: n for c, v in enumerate(row[:_MOST_COLUMNS]) if (n := rough_number(v)) == n}
    rising = all(
        before < after for before, after in pairwise([0.08, *numbers.values(), MOST_TERMS + 1])
    )
    return list(numbers) if rising and len(numbers) > 1 else []


def _date_columns(grid: Grid, header: int, terms: Sequence[int]) -> list[int]:
    below = (row for row in grid.rows[header + 1 : header + 4] if not is_rule(row))
    first = next((row for row in below if str(row[0]) not in ERROR_VALUES), ())
    others = set(range(min(len(first), _MOST_COLUMNS))) - set(terms)
    return [column for column in sorted(others) if possible_dates(first[column])]


def _in_years(grid: Grid, header: int, dates: int, columns: Sequence[int]) -> dict[int, float]:
    """Bare terms are in years, unless the words beside them or just above name another unit."""
    row = grid.rows[header]
    numbers = [rough_number(row[column]) for column in columns]
    labels = [meaning(value) for value in (row[dates], *grid.rows[header - 1][: header and 9])]
    labels = [label for label in labels if Fact.TERM in label or label.text.endswith(":")]
    unit = next(filter(None, (label.time_unit for label in labels)), None)
    if unit is None and (numbers[-1] > 100 or {6, 12} <= set(numbers) <= {1, 2, *range(3, 601, 3)}):
        grid.cell(header, columns[-1]).refuse('a term with its unit, such as "30 Yr"')
    a_year = TIME_UNITS[unit or "years"][1]
    return {column: number / a_year for column, number in zip(columns, numbers, strict=True)}
