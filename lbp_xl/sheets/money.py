"""Amounts with their currency and scale: $25.3bn. Only formats change; a cell keeps its value."""

import math
from dataclasses import dataclass, field, replace

from lbp_xl.sheets.number_text import rounded, shown
from lbp_xl.tables.table import Formatted, MoneyFormat, Table

_SUFFIXES = {0: "", 3: "k", 6: "m", 9: "bn", 12: "tn"}
_MOST_DECIMALS, _FEW_ROWS = 6, 12


@dataclass(frozen=True)
class Money:
    symbol: str = ""
    power: int | None = None  # of ten, in one unit of the user's amounts; None if not known
    in_full: bool = field(default=False, repr=False)

    def _scale(self, largest: float) -> int:
        """The power of ten to show. A format can divide by thousands, but cannot multiply."""
        size = float(f"{largest:.3g}") * 10 ** (self.power or 0)
        # In an unknown unit, 25.3m could be read as millions when it is billions.
        least = 9 if self.power is None or self.in_full else 6
        return max([self.power or 0, *(p for p in _SUFFIXES if p >= least and size >= 10**p)])

    def _format(self, scale: int, decimals: int, signed: bool = False) -> str:
        symbol, suffix = (f'"{text}"' if text else "" for text in (self.symbol, _SUFFIXES[scale]))
        places = "." + "0" * min(decimals, _MOST_DECIMALS) if decimals > 0 else ""
        body = f"{symbol}#,##0{places}{',' * ((scale - (self.power or 0)) // 3)}{suffix}"
        return f"{'+' * signed}{body};-{body};{symbol}0"

    def _shown_size(self, value: float, scale: int) -> float:
        return value / 10.0 ** (scale - (self.power or 0))

    def format(self, largest: float, digits: int = 3, signed: bool = False) -> str:
        scale = self._scale(largest)
        size = float(f"{self._shown_size(largest, scale):.{digits}g}") or 100
        decimals = digits - 1 - math.floor(math.log10(size))
        if scale == 0 and self.power == 0:  # cents, or none
            decimals = 0 if size >= 100 else max(decimals, 2)
        return self._format(scale, decimals, signed)

    def axis_format(self, largest: float, step: float) -> str:
        scale = self._scale(largest)
        return self._format(scale, decimals_of(self._shown_size(step, scale)))

    def text(self, value: float, exact: bool = False) -> str:
        """For a sentence: more digits would claim a precision that simulation does not have.

        >>> Money("$", 3).text(25_260_000), Money("£", 0).text(-12_345.6), Money().text(84.213)
        ('$25.3bn', '-£12,350', '84.21')
        """
        scale = self._scale(abs(value))
        if value and not scale and not exact:
            value = float(rounded(value, 3 - math.floor(math.log10(abs(value)))))
        return shown(value, self.format(abs(value), 3 if scale else 4))

    def cells(self, table: Table) -> list[list[Formatted]]:
        """In a long table, columns of like size share a scale. Else each reads as in a sentence."""
        sizes = {
            index: max((abs(v) for v in table.numbers(index) if v == v), default=0.0)
            for index, column in enumerate(table.columns)
            if isinstance(column.format, MoneyFormat)
        }
        largest = max(sizes.values(), default=0)
        alone = len(table.rows) <= _FEW_ROWS and self.power is not None and not self.in_full
        if (
            self.power == 0 and not self.in_full and 0 < largest < 1e8
        ):  # members' amounts, which would read $0.05m
            return replace(self, in_full=True).cells(table)
        sizes = {i: largest if size > largest / 20 else size for i, size in sizes.items()}
        formats = {
            i: self.format(size, 4, table.columns[i].format[0] == "+") for i, size in sizes.items()
        }

        def dressed(index: int, cell: Formatted) -> Formatted:
            if not isinstance(cell.format, MoneyFormat) or isinstance(cell.value, str):
                return cell
            in_column = cell.format is table.columns[index].format
            if alone or not in_column:
                return self.figure(cell)
            return Formatted(cell.value, formats[index], cell.shade, cell.bold)

        return [[dressed(*each) for each in enumerate(row)] for row in table.formatted()]

    def figure(self, cell: Formatted) -> Formatted:
        if not isinstance(cell.format, MoneyFormat) or isinstance(cell.value, str):
            return cell
        size = abs(cell.value)
        if 0 < size < 0.5 / 10**_MOST_DECIMALS:  # which would read $0.000000m
            zero = f'"{self.symbol}"0' if self.symbol else "0"
            return replace(cell, format=f"{zero};{zero}")
        digits = 3 if self._scale(size) else 4
        return replace(cell, format=self.format(size, digits, cell.format[0] == "+"))


def decimals_of(step: float) -> int:
    """How many it takes to write a round step such as 0.25."""
    return len(f"{step:.9f}".rstrip("0").partition(".")[2])
