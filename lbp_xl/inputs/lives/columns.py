"""The columns of a list of members, read whole.

A slipped row can put a name in any column. So an error here names the cell and what kind of thing
it holds, and never quotes it.
"""

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from functools import cached_property
from operator import itemgetter
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from lbp_xl.cells.grid import ERROR_VALUES, Cell, Grid, describe
from lbp_xl.cells.kinds import Number, as_float
from lbp_xl.cells.meaning import Meaning, meaning
from lbp_xl.cells.text_dates import DAY_FIRST, DAY_ZERO, MONTH_FIRST, possible_dates
from lbp_xl.cells.text_numbers import written
from lbp_xl.compiled.numerics import Floats
from lbp_xl.errors import InputError

Flags = NDArray[np.bool_]
_PLAIN = {int, float, type(None)}
# A date reaches a formula as a count of days. Lower numbers could be ages, or years of birth.
_SERIALS = 2_500, 80_000
_OLDEST_WITH_TWO_DIGITS = 110


class Column:
    """Figures come as floats, with NaN for a blank."""

    def __init__(self, grid: Grid, top: int, rows: Sequence[int], column: int) -> None:
        self.grid, self._rows, self._column = grid, rows, column
        self.heading: Meaning = meaning(grid.rows[top][column])

    @cached_property
    def values(self) -> list[object]:
        return list(map(itemgetter(self._column), map(self.grid.rows.__getitem__, self._rows)))

    def place(self, index: int) -> str:
        return self.grid.cell(self._rows[index], self._column).place

    def refuse(self, index: int, expected: str) -> NoReturn:
        value = self.values[index]
        if isinstance(value, str) and value not in ERROR_VALUES:
            found = "text"
        elif isinstance(value, date):
            found = "a date"
        else:
            found = describe(value) if isinstance(value, str | bool | None) else "a number"
        raise InputError(f"{self.place(index)}: found {found}; expected {expected}.") from None

    def refuse_any(self, wrong: Flags, expected: str) -> None:
        if wrong.any():
            others = int(wrong.sum()) - 1
            more = f" ({others:,} more {'rows are' if others > 1 else 'row is'} wrong too)"
            self.refuse(int(wrong.argmax()), expected + more * bool(others))

    def coded(self, code: Callable[[object], float | None], expected: str) -> Floats:
        """Each distinct value is looked at once. `code` gives None for one that is wrong."""
        keys = list(zip(map(type, self.values), self.values, strict=True))  # TRUE equals 1
        try:
            codes = {each: np.nan if each[1] is None else code(each[1]) for each in set(keys)}
        except TypeError:  # only a program can put a list in a cell
            self.grid.refuse("found a range within a cell; expected single values.")
        known = {each: np.inf if found is None else found for each, found in codes.items()}
        figures = np.fromiter(map(known.__getitem__, keys), np.float64, len(keys))
        self.refuse_any(np.isinf(figures), expected)
        return figures

    def numbers(self, kind: Number) -> Floats:
        if set(map(type, self.values)) <= _PLAIN:
            try:
                figures = np.array(self.values, np.float64)
            except OverflowError:
                figures = np.full(len(self.values), np.inf)
            sound = (kind.lowest <= figures) & (figures <= kind.highest)
            if sound.sum() + self.values.count(None) == len(figures) and not kind.whole:
                return figures

        def read(value: object) -> float | None:
            try:
                return kind.read(Cell(value, "", self.grid, self._column))
            except InputError:
                return None

        texts = (written(value) for value in self.values[:200] if isinstance(value, str))
        doubtful = any(text and text.value() is None for text in texts)
        hint = '. For numbers held as text, set "Decimal mark"' if doubtful else ""
        return self.coded(read, kind.expected + hint)

    def years_before(self, day: date, what: str, most: int = _OLDEST_WITH_TWO_DIGITS) -> Floats:
        """From each date of `what` to that day. A year of two digits is at most `most` before."""
        earliest = day.year - most
        readings: dict[object, dict[str, date]] = {}

        def orders(value: object) -> float | None:
            """0 if the order makes no odds, 1 or 2 if only one order fits, 3 if both do."""
            found = readings[value] = dates_in(value, earliest)
            if len(found) == 2:
                return 3 if found[DAY_FIRST] != found[MONTH_FIRST] else 0
            return (1 if DAY_FIRST in found else 2) if found else None

        fits = self.coded(orders, f"a date of {what}")
        shown = [code for code in (1, 2) if (fits == code).any()]
        if len(shown) == 2:
            odd = min(shown, key=lambda code: (fits == code).sum())
            self.refuse_any(fits == odd, "a date with day and month in the order of the others")
        if not shown:
            self.refuse_any(fits == 3, "a date whose day and month cannot be confused: YYYY-MM-DD")
        order = MONTH_FIRST if shown == [2] else DAY_FIRST
        if shown:
            self.grid.note(f"Dates of {what} have the {order}.")
        today = in_years(day)
        ages = {value: today - in_years(found[order]) for value, found in readings.items()}
        return np.fromiter((ages.get(v, np.nan) for v in self.values), np.float64, len(fits))


def dates_in(value: object, earliest: int = 1940) -> dict[str, date]:
    serial = as_float(value)
    if _SERIALS[0] <= serial <= _SERIALS[1]:
        value = DAY_ZERO.get() + timedelta(days=int(serial))
    return possible_dates(value, earliest)


def in_years(day: date) -> float:
    return day.year + (day.month - 1 + (day.day - 1) / 31) / 12
