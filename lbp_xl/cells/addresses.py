"""Places on a sheet, in A1 notation. Rows and columns count from 1."""

import re
from dataclasses import dataclass, replace

from lbp_xl.errors import InputError

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
_CORNER = re.compile(r"([A-Z]{0,3})([1-9][0-9]{0,6})?")


def column_letters(column: int) -> str:
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**i for i, letter in enumerate(reversed(letters)))


@dataclass(frozen=True)
class Origin:
    """The top left cell of a range. A text file has no sheet."""

    sheet: str
    row: int
    column: int
    turned: bool = False  # the range's rows are the sheet's columns
    argument: bool = False  # of a formula: not a file's table, nor a template's two columns

    def moved(self, down: int, across: int) -> "Origin":
        down, across = (across, down) if self.turned else (down, across)
        return replace(self, row=self.row + down, column=self.column + across)

    def address(self, down: int, across: int) -> str:
        there = self.moved(down, across)
        cell = f"{column_letters(there.column)}{there.row}"
        return f"{self.sheet}!{cell}" if self.sheet else cell


@dataclass(frozen=True)
class Box:
    """A range; by default, a whole sheet."""

    top: int = 1
    left: int = 1
    bottom: int = LAST_ROW
    right: int = LAST_COLUMN

    @classmethod
    def parse(cls, text: str) -> "Box":
        """From "B8", "B8:I107", "A:C" or "3:4", with or without dollar signs."""
        ends = text.replace("$", "").strip().upper().split(":")
        first, last = _CORNER.fullmatch(ends[0]), _CORNER.fullmatch(ends[-1])
        if (
            first
            and last
            and all(ends)
            and (len(ends) == 2 or (len(ends) == 1 and all(first.groups())))
        ):
            top, bottom = sorted((int(first[2] or 1), int(last[2] or LAST_ROW)))
            left, right = sorted(
                (column_number(first[1]) or 1, column_number(last[1]) or LAST_COLUMN)
            )
            if bottom <= LAST_ROW and right <= LAST_COLUMN:
                return cls(top, left, bottom, right)
        raise InputError(f'"{text}" is not a range; expected one such as B8:I107 or A:C.')

    @property
    def rows(self) -> range:
        return range(self.top, self.bottom + 1)

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)

    @property
    def open_ended(self) -> bool:
        return self.bottom == LAST_ROW or self.right == LAST_COLUMN

    @property
    def next_column(self) -> "Box | None":
        """The cells just to its right; None if it has an open end."""
        return None if self.open_ended else replace(self, left=self.right + 1, right=self.right + 1)

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def cut_to(self, bottom: int, right: int) -> "Box":
        """With an open end closed at the last row or column in use."""
        return replace(
            self,
            bottom=bottom if self.bottom == LAST_ROW else self.bottom,
            right=right if self.right == LAST_COLUMN else self.right,
        )
