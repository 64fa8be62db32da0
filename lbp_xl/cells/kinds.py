"""The kinds of single value that a cell may be asked for."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Real
from typing import NoReturn

from lbp_xl.cells.grid import Cell
from lbp_xl.cells.likely import question_size
from lbp_xl.cells.synonyms import key as key
from lbp_xl.cells.synonyms import option_named
from lbp_xl.cells.text_numbers import COMMA, POINT, written
from lbp_xl.limits import MAX_YEARS


def as_float(value: object) -> float:
    """NaN for anything that is not a number. TRUE and FALSE are not."""
    if type(value) is float:
        return value
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        with suppress(OverflowError, ValueError):
            return float(value)
    return math.nan


def number_in(cell: Cell) -> float:
    """As `as_float`, and also a number held as text. One that could be misread is refused."""
    number = written(cell.value)
    if number is None:
        return as_float(cell.value)
    mark = cell.decimal_mark
    value = number.value(mark)
    if value is None and mark:
        cell.refuse(
            f"a number with a decimal {'point' if mark == POINT else 'comma'}, like the rest"
        )
    if value is None:
        low, high = sorted(number.values.values(), key=abs)
        cell.refuse(
            f"a number that cannot be misread: this could be {high:g} or {low:g}. Enter it as a "
            'number, or set the assumption "Decimal mark" to "point" or "comma"'
        )
    if number.dash:
        cell.note("A dash is 0.")
    elif not number.percent:
        comma = COMMA in str(cell.value) and value == number.values.get(COMMA)
        cell.note("Numbers held as text" + (", with a decimal comma." if comma else "."))
    return value


def as_decimal(cell: Cell) -> Cell:
    """A cell under a heading with %, in which 60 is 60%."""
    number = math.nan if "%" in str(cell.value) else number_in(cell)
    return cell if math.isnan(number) else replace(cell, value=number / 100)


def refuse_percent_or_decimal(cell: Cell, what: str, number: float, advice: str) -> NoReturn:
    doubt = f"this could be {number:g}% or {100 * number:g}%"
    cell.refuse(f"{what} that cannot be misread: {doubt}. {advice}")


@dataclass(frozen=True)
class Number:
    expected: str
    lowest: float
    highest: float
    format: str  # as a spreadsheet shows it
    whole: bool = False

    def read(self, cell: Cell) -> float:
        value = self._number(cell)
        if self.highest < value < self.highest * (1 + 1e-12):  # a formula's 1.0000000000000002
            value = float(self.highest)
        if not self.lowest <= value <= self.highest or (self.whole and not value.is_integer()):
            percent_meant = "%" in self.format and self.lowest <= value / 100 <= self.highest
            percent_meant &= "%" not in str(cell.value)
            hint = f" (for {value:g}%, enter {value / 100:g})" if percent_meant else ""
            cell.refuse(self.expected + hint)
        question_size(cell, value)
        return int(value) if self.whole else value

    def _number(self, cell: Cell) -> float:
        text = written(cell.value)
        if text is None:
            return as_float(cell.value)
        # In a column of amounts a dash is 0. For a rate or a count it may as well mean "not set".
        money = self.highest >= AMOUNT.highest
        if (text.dash and not money) or (text.percent and (money or self.whole)):
            return math.nan
        if self.whole and text.value() is None:  # nobody gives a count to three decimals
            return max(text.values.values(), key=abs)
        fitting = [value for value in text.values.values() if self.lowest <= value <= self.highest]
        if text.value() is None and not cell.decimal_mark and len(fitting) == 1 and not money:
            return fitting[0]  # 99,719 as a price per 100
        return number_in(cell)


@dataclass(frozen=True)
class Choice:
    options: tuple[str, ...]
    format: str = "General"

    @property
    def expected(self) -> str:
        *others, last = (f'"{option}"' for option in self.options)
        return f"{', '.join(others)} or {last}"

    def read(self, cell: Cell) -> str:
        return option_named(cell.value, self.options) or cell.refuse(self.expected)


@dataclass(frozen=True)
class Cells:
    """An assumption whose value is a range: all beside its name, down to the next name."""

    expected: str
    format: str = "General"
    single: bool = False  # one cell, which may have remarks beside it
    private: bool = False  # about people: no record shows its cells


def whole(lowest: int, highest: int, format: str = "0") -> Number:
    expected = f"a whole number from {lowest:,} to the limit of {highest:,}"
    return Number(expected, lowest, highest, format, whole=True)


# 1 is left out of rates and volatilities: whoever types it means 1%.
_UNDER_ONE = 0.9999
AMOUNT = Number("an amount of 0 or more", 0, 1e30, "#,##0.00")
RATE = Number("a rate from -50% to under 100%", -0.5, _UNDER_ONE, "0.00%")
VOLATILITY = Number("a volatility from 0 to under 100%", 0, _UNDER_ONE, "0.00#%")
PROBABILITY = Number("a probability from 0 to 1", 0, 1, "0.0%")
FRACTION = Number("a fraction from 0 to 1", 0, 1, "0.0%")
CORRELATION = Number("a correlation from -1 to 1", -1, 1, "0.00")
MULTIPLE = Number("a multiple above 0", 1e-9, 1e9, "0.00#")
YEARS = whole(1, MAX_YEARS)
CALENDAR_YEAR = Number("a calendar year, such as 2027", 1900, 2400, "0", whole=True)
