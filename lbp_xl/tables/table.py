"""A table of results, with the number formats that suit it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

Value = float | str
NOT_AVAILABLE = "n/a"

TEXT, YEAR, RATIO, RATIO_ERROR = "@", "0", "0.000", "0.0000"
WHOLE_PERCENT, PERCENT, FINE_PERCENT = "0%", "0.0%", "0.00%"
PROSE = "prose"  # for a last column of sentences, which a report widens and wraps


class MoneyFormat(str):
    """A number format that marks an amount, so that a report can give it a currency and a scale."""


def money_format(largest: float, signed: bool = False) -> str:
    """About four significant digits for amounts of this size, in whatever unit they are."""
    digits = "#,##0" if largest >= 1000 else "#,##0.00" if largest >= 1 else "0.000000"
    return MoneyFormat(f"+{digits};-{digits};0" if signed else digits)


@dataclass(frozen=True)
class Formatted:
    """A value that is not in its column's format."""

    value: Value
    format: str
    shade: float | None = None  # from 0, white, to 1, darkest
    bold: bool = False


@dataclass(frozen=True)
class Column:
    heading: str
    format: str = "General"


@dataclass(frozen=True, eq=False)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value | Formatted]]

    def formatted(self) -> list[list[Formatted]]:
        """Every cell with its format. A figure with no finite value becomes the text n/a."""
        return [
            [_formatted(cell, column) for cell, column in zip(row, self.columns, strict=True)]
            for row in self.rows
        ]

    def numbers(self, column: int) -> list[float]:
        """A column's figures, with NaN for a text."""
        cells = (row[column] for row in self.rows)
        values = (cell.value if isinstance(cell, Formatted) else cell for cell in cells)
        return [math.nan if isinstance(v, str) or math.isinf(v) else float(v) for v in values]

    def values(self) -> list[list[Value]]:
        """As a formula gives it: a header row, then plain values."""
        header: list[Value] = [column.heading for column in self.columns]
        return [header, *([cell.value for cell in row] for row in self.formatted())]


def _formatted(cell: Value | Formatted, column: Column) -> Formatted:
    if isinstance(cell, Formatted):
        return Formatted(_plain(cell.value), cell.format, cell.shade, cell.bold)
    return Formatted(_plain(cell), column.format)


def _plain(value: Value) -> Value:
    if isinstance(value, (str, int)):
        return value
    return float(value) if math.isfinite(value) else NOT_AVAILABLE
