"""Reading names and ranges from an .xlsx or .xlsm file, which is never written to."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import openpyxl

from lbp_xl.cells.addresses import Box, Origin
from lbp_xl.cells.grid import UNSAVED, Grid, require_room
from lbp_xl.cells.headings import is_figure
from lbp_xl.errors import InputError, require
from lbp_xl.sources.files import as_transitional, require_workbook

# A template's cell that only repeats a named one. Its reader goes to that cell, so needs no value.
REPEATS, _REPEATS = "#REPEATS", re.compile(r'=IF\((\w+)="","",\1\)|=IF\(N\("copy"\),.*')


class _Sheet:
    """The filled cells of a sheet, parsed once and only as far down as they are asked for."""

    def __init__(self, title: str, values: Any, formulas: Any, uncalculated: bool) -> None:
        for sheet in (values, formulas):
            sheet.reset_dimensions()  # some programs state a wrong size
        self._title, self._uncalculated = title, uncalculated
        self._unread = enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1)
        self._reached = self._cells = 0
        self._rows: dict[int, dict[int, object]] = {}

    def rows(self, bottom: int | None) -> dict[int, dict[int, object]]:
        while bottom is None or self._reached < bottom:
            self._reached, pair = next(self._unread, (self._reached, None))
            if pair is None:
                break
            if pair[0]:
                self._keep(*pair)
        return self._rows

    def _keep(self, cells: Any, formulas: Any) -> None:
        self._cells += len(cells)
        require_room(self._title, self._cells)
        row: dict[int, object] = {}
        for cell, formula in zip(cells, formulas, strict=True):
            missing = cell.value is None and cell.data_type != "str"
            if formula.data_type == "f" and (missing or (self._uncalculated and cell.value == 0)):
                row[formula.column] = REPEATS if _REPEATS.fullmatch(str(formula.value)) else UNSAVED
            elif cell.value is not None:
                row[cell.column] = cell.value
        if row:
            self._rows[self._reached] = row


class XlsxSource:
    def __init__(self, title: str, content: bytes) -> None:
        require_workbook(title, content)
        self.title = title
        with self._reading():
            self._content = as_transitional(content)
        self._sheets: dict[str, _Sheet] = {}
        self._values = self._load(values=True)

    def _load(self, values: bool) -> Any:
        with self._reading():
            file = io.BytesIO(self._content)
            return openpyxl.load_workbook(file, read_only=True, data_only=values, keep_links=False)

    @cached_property
    def _formulas(self) -> Any:
        """openpyxl gives a cell's formula or its value, never both."""
        return self._load(values=False)

    @cached_property
    def _uncalculated(self) -> bool:
        """XlsxWriter saves 0 for a formula, and marks the file to be calculated on opening."""
        with zipfile.ZipFile(io.BytesIO(self._content)) as archive:
            book = (
                archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
            )
        return bool(re.search(rb'fullCalcOnLoad="(1|true)"', book))

    @property
    def category(self) -> str | None:
        category: str | None = self._values.properties.category
        return category

    @property
    def sheet_names(self) -> list[str]:
        return [sheet.title for sheet in self._values.worksheets]

    def read(self, name: str) -> Grid | None:
        """The cells of a defined name and of the one row under them; None if it is not defined."""
        found = self._defined(name)
        if found is None:
            return None
        sheet, box = found
        grid = self._grid(name, sheet, box, beneath=1)
        for down, row in enumerate(grid.rows):
            if UNSAVED in row and (grid.height > 2 or not down):
                grid.cell(down, row.index(UNSAVED)).refuse("its value")
        return grid

    def defines(self, name: str) -> bool:
        return self._defined(name) is not None

    def above(self, name: str) -> Grid | None:
        found = self._defined(name)
        if found is None or found[1].top == 1 or found[1].open_ended:
            return None
        sheet, box = found
        return self._grid(name, sheet, Box(max(box.top - 200, 1), box.left, box.top - 1, box.right))

    def beside(self, name: str) -> Grid | None:
        found = self._defined(name)
        box = found and found[1].next_column
        return self._grid(name, found[0], box) if found and box else None

    def table(self, sheet: str | None, cells: str | None) -> Grid:
        """A range, a defined name or a whole sheet, without the blanks at its end."""
        title, box = self._select(sheet, cells)
        used = Box(box.top, box.left, *self._extent(title, box))
        return self._grid(self.title, title, used).trimmed()

    def longer_than(self, rows: int, sheet: str | None, cells: str | None) -> bool:
        title, box = self._select(sheet, cells)
        first = self._rows(title, min(box.bottom, box.top + 2 * rows))
        return sum(any(box.holds(number, c) for c in row) for number, row in first.items()) > rows

    def _select(self, sheet: str | None, cells: str | None) -> tuple[str, Box]:
        found = self._defined(cells) if cells and not sheet else None
        return found or (self._find_sheet(sheet), Box.parse(cells) if cells else Box())

    def _defined(self, name: str) -> tuple[str, Box] | None:
        # Copying a sheet, or moving it to another workbook, ties its names to the sheet.
        for scopes in ([self._values], self._values.worksheets):
            targets = {
                target.value
                for scope in scopes
                for key, target in scope.defined_names.items()
                if key.casefold() == name.casefold()
            }
            require(
                len(targets) < 2,
                f'The name "{name}" refers to {" and to ".join(sorted(targets))}. '
                "Keep one in the Name Manager.",
            )
            if targets:
                return self._located(name, targets.pop() or "nothing")
        return None

    def _located(self, name: str, target: str) -> tuple[str, Box]:
        broken = (
            f'The name "{name}" refers to {target}; expected one range of this workbook. '
            "Mend it in the Name Manager."
        )
        quoted, _, address = target.rpartition("!")
        sheet = quoted[1:-1].replace("''", "'") if quoted.startswith("'") else quoted
        require(sheet in self.sheet_names, broken)
        try:
            return sheet, Box.parse(address)
        except InputError as error:
            raise InputError(broken) from error

    def _find_sheet(self, wanted: str | None) -> str:
        names = self.sheet_names
        listing = ", ".join(f'"{name}"' for name in names)
        if wanted:
            found = [n for n in names if n.strip().casefold() == wanted.strip().casefold()]
            require(found, f'{self.title} has no sheet "{wanted}". Its sheets are {listing}.')
            return wanted if wanted in found else found[0]
        filled = [name for name in names if self._has_figures(name)]
        require(len(filled) < 2, f"{self.title} has several sheets; name one of {listing}.")
        require(names, f"{self.title} has no sheet of cells.")
        return (filled or names)[0]

    def _has_figures(self, sheet: str) -> bool:
        """A cover note has none."""
        values = (value for row in self._rows(sheet, 200).values() for value in row.values())
        return any(map(is_figure, values))

    def _rows(self, sheet: str, bottom: int | None) -> dict[int, dict[int, object]]:
        with self._reading():
            if sheet not in self._sheets:
                both = self._values[sheet], self._formulas[sheet]
                self._sheets[sheet] = _Sheet(f"{self.title}, {sheet}", *both, self._uncalculated)
            return self._sheets[sheet].rows(bottom)

    def _extent(self, sheet: str, box: Box) -> tuple[int, int]:
        """The last row and the last column that hold anything inside the box."""
        bottom, right = box.top, box.left
        for number, row in self._rows(sheet, box.bottom).items():
            inside = [column for column in row if box.holds(number, column)]
            if inside:
                bottom, right = number, max(right, *inside)
        return bottom, right

    def _grid(self, name: str, sheet: str, box: Box, beneath: int = 0) -> Grid:
        if box.open_ended:
            box = box.cut_to(*self._extent(sheet, box))
        require_room(name, len(box.rows) * len(box.columns))
        filled = self._rows(sheet, box.bottom + beneath)
        blank = (None,) * len(box.columns)
        rows = [
            tuple(map(filled[number].get, box.columns)) if number in filled else blank
            for number in range(box.top, box.bottom + beneath + 1)
        ]
        return Grid.of(name, rows, Origin(sheet, box.top, box.left))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about features that reading does not need
                yield
        except InputError:
            raise
        except Exception as error:  # a damaged file can fail anywhere in the XML, in any way
            raise InputError(f"{self.title} is damaged, or not a workbook ({error}).") from error
