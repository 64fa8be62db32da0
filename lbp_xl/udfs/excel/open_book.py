"""A workbook that is open in Excel, saved or not: reading its names, and calling our VBA on it."""

import sys
from contextlib import suppress
from dataclasses import replace
from typing import Any

from xlwings import App, Book, Range, Sheet

from lbp_xl.cells.addresses import Box, Origin
from lbp_xl.cells.grid import ERROR_VALUES, Grid, require_room
from lbp_xl.errors import InputError, require
from lbp_xl.udfs.excel import com_values

ON_MAC = sys.platform == "darwin"
_ROWS_ABOVE = 200


def run_macro(app: App, name: str, *arguments: object) -> str:
    return str(app.macro(f"'lbp.xlam'!{name}")(*arguments))


def ask_vba(book: Book, name: str, *arguments: object) -> str:
    """Call a function of LbpSheets.bas. Gives what follows its OK."""
    reply = run_macro(book.app, name, book.name, *arguments)
    if not reply.startswith("OK"):
        raise RuntimeError(f"{name}: {reply}")
    return reply.removeprefix("OK")


def cells_of(sheet: Sheet, box: Box) -> Range:
    return sheet.range((box.top, box.left), (box.bottom, box.right))


def values_of(cells: Range) -> Any:
    """The rows of a range of two rows or more, with error values as their text."""
    if not ON_MAC:
        return com_values.with_dates(cells.api.Value2, cells.raw_value)
    rows: Any = com_values.with_dates(cells.api.value2.get(), cells.raw_value)
    shown = cells.api.string_value.get()
    return [list(map(_mac_value, *pair)) for pair in zip(rows, shown, strict=True)]


def _mac_value(value: object, shown: str) -> object:
    """AppleScript gives an error as "missing value" or as "", which must not pass for a blank."""
    if type(value).__name__ != "Keyword" and not (value == "" and shown.startswith("#")):
        return value
    return shown if shown in ERROR_VALUES or not shown else "#VALUE!"


class OpenBook:
    """A `Source`."""

    def __init__(self, book: Book) -> None:
        self.book, self.title = book, book.name
        # By name: on a Mac a sheet is otherwise held by its position, which can change.
        self.sheets = {name: book.sheets[name] for name in book.sheet_names}
        self.names = {name.name: name for name in book.names}

    def locate(self, target: str) -> tuple[str, Box] | None:
        """What a name refers to, if that is one range of this workbook."""
        quoted, _, address = target.removeprefix("=").rpartition("!")
        sheet = quoted[1:-1].replace("''", "'") if quoted.startswith("'") else quoted
        with suppress(InputError):
            return (sheet, Box.parse(address)) if sheet in self.sheets else None
        return None

    def _target(self, name: str) -> str | None:
        """As in a file: the workbook's own name, else one that is tied to a sheet."""
        alike = {
            full: defined
            for full, defined in self.names.items()
            if full.rpartition("!")[2].casefold() == name.casefold()
        }
        own = [defined for full, defined in alike.items() if "!" not in full]
        targets = sorted({str(defined.refers_to) for defined in own or alike.values()})
        require(
            len(targets) < 2,
            f'The name "{name}" stands for {" and ".join(targets)}. Keep one in the Name Manager.',
        )
        return targets[0] if targets else None

    def _defined(self, name: str) -> tuple[Sheet, Box] | None:
        target = self._target(name)
        if target is None:
            return None
        place = self.locate(target)
        if place is None:
            raise InputError(
                f'The name "{name}" refers to {target.removeprefix("=")}; expected one range of '
                "this workbook. Mend it in the Name Manager."
            )
        return self.sheets[place[0]], place[1]

    def read(self, name: str) -> Grid | None:
        found = self._defined(name)
        if found is None:
            return None
        sheet, box = found
        if box.open_ended:
            last = sheet.used_range.last_cell
            box = box.cut_to(max(last.row, box.top), max(last.column, box.left))
        return _grid(name, sheet, replace(box, bottom=box.bottom + 1))

    def above(self, name: str) -> Grid | None:
        found = self._defined(name)
        if found is None or found[1].top == 1 or found[1].open_ended:
            return None
        sheet, box = found
        return _grid(
            name, sheet, replace(box, top=max(box.top - _ROWS_ABOVE, 1), bottom=box.top - 1)
        )

    def beside(self, name: str) -> Grid | None:
        found = self._defined(name)
        box = found and found[1].next_column
        return _grid(name, found[0], box) if found and box else None


def _grid(name: str, sheet: Sheet, box: Box) -> Grid:
    require_room(name, len(box.rows) * len(box.columns))
    # A lone cell, and on a Mac a lone row, would not come as rows.
    rows = values_of(cells_of(sheet, replace(box, bottom=max(box.bottom, box.top + 1))))
    return Grid.of(name, rows[: len(box.rows)], Origin(sheet.name, box.top, box.left))
