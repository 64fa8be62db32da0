"""Passes the LBP_ formulas from LibreOffice Basic to lbp-xl's worker.

This file is copied into a LibreOffice profile and runs in LibreOffice's own Python, which may be
old and has the standard library alone.
"""

from __future__ import annotations

import json
import os
import re
import struct
import subprocess
from collections import deque
from contextlib import suppress
from typing import Any

# These two are filled in as the file is copied.
COMMAND: list[str] = []
MENU_COMMAND: list[str] = []

# Calc holds an error value as a NaN with the error's number in its lowest bits.
_NAN = 0x7FF8 << 48
_ERRORS = {
    "#NUM!": 503,
    "#VALUE!": 519,
    "#NULL!": 521,
    "#REF!": 524,
    "#NAME?": 525,
    "#DIV/0!": 532,
    "#N/A": 32767,
}
_BLANK_ROWS_KEPT = 2  # a range of one row can mean something else than a taller one
_LONG_RANGE = 1000  # rows or columns; a longer one is read only as far as its sheet is in use
_ABOUT_ANOTHER = ("LBP_CHECK", "LBP_NOTES")
_NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)
_worker: subprocess.Popen[bytes] | None = None
_failures: deque[str] = deque(maxlen=1000)


def call(name: str, arguments: tuple[Any, ...]) -> Any:
    given = [getattr(each, "CellRange", each) for each in arguments]
    book = _book(given)
    alone = name in _ABOUT_ANOTHER and all(each is None for each in given[1:])
    reply = (alone and _about(book, name, given[0])) or _request(book, name, given)
    if "value" in reply:
        return _for_basic(reply["value"])
    if name == "LBP_CHECK":
        return reply["cause"]
    _failures.append(f"{name}: {reply['cause']}")
    return struct.unpack("<d", struct.pack("<Q", _NAN | _ERRORS[reply["error"]]))[0]


def failures() -> tuple[str, ...]:
    """The causes of the errors given since this was last asked."""
    causes = tuple(dict.fromkeys(_failures))
    _failures.clear()
    return causes


def _is_range(content: Any) -> bool:
    return hasattr(content, "RangeAddress")


def _book(given: list[Any]) -> Any:
    """Only its forms lead from a sheet to its workbook."""
    for cells in filter(_is_range, given):
        return cells.Spreadsheet.DrawPage.Forms.Parent
    import uno

    services = uno.getComponentContext().ServiceManager
    return services.createInstance("com.sun.star.frame.Desktop").getCurrentComponent()


def _request(book: Any, name: str, given: list[Any]) -> Any:
    """As lbp_xl/udfs/exchange.py takes it."""
    day = getattr(book, "NullDate", None)
    places = [f"{day.Year}-{day.Month:02}-{day.Day:02}" if day else "1899-12-30"]
    places += map(_place, given)
    return _ask(json.dumps([name, [_cells(each) for each in given], places]).encode() + b"\n")


def _place(content: Any) -> str:
    if not _is_range(content):
        return ""
    at = content.RangeAddress
    return f"{at.StartRow + 1},{at.StartColumn + 1},{content.Spreadsheet.Name}"


def _about(book: Any, name: str, cell: Any) -> Any:
    """The reply on the formula in a cell; None if it is not one cell with a formula."""
    if not _is_range(cell) or cell.Rows.Count * cell.Columns.Count > 1:
        return None
    formula = re.sub(r"^\{(=.*)\}$", r"\1", cell.getCellByPosition(0, 0).getFormula())
    if not formula.startswith("="):
        return None
    # An array constant as Excel writes it: {1;2|3;4} is {1,2;3,4}. Commas part arguments too.
    marks = {";": ",", "|": ";"}
    formula = re.sub(r""""[^"]*"|'[^']*'|[;|]""", lambda m: marks.get(m[0], m[0]), formula)
    reply = _request(book, "references", [formula])
    if "value" not in reply:
        return reply
    wanted = [line.partition("\t")[2] for line in reply["value"].splitlines()]
    ranges = [_referred(book, cell.Spreadsheet, each) for each in wanted]
    return _request(book, "about", [name, formula, cell, *ranges])


def _referred(book: Any, sheet: Any, reference: str) -> Any:
    for names in (sheet.NamedRanges, book.NamedRanges):
        if names.hasByName(reference):
            return names.getByName(reference).ReferredCells
    with suppress(Exception):
        if "." in reference:
            return book.Sheets.getCellRangesByName(reference)[0]
        return sheet.getCellRangeByName(reference)
    return None


def _cells(content: Any) -> Any:
    if _is_range(content):
        return _values(content)
    if not isinstance(content, tuple):
        return _value(content)
    return [[_value(each) for each in row] for row in content]


def _values(cells: Any) -> Any:
    at = cells.RangeAddress
    bottom, right = at.EndRow - at.StartRow, at.EndColumn - at.StartColumn
    if max(bottom, right) > _LONG_RANGE:
        cursor = cells.Spreadsheet.createCursor()
        cursor.gotoEndOfUsedArea(False)
        last = cursor.RangeAddress
        bottom = min(bottom, max(last.EndRow - at.StartRow, -1) + _BLANK_ROWS_KEPT)
        right = min(right, max(last.EndColumn - at.StartColumn, _LONG_RANGE))
    rows = [list(row) for row in cells.getCellRangeByPosition(0, 0, right, bottom).getDataArray()]
    for down, row in enumerate(rows):
        for across, value in enumerate(row):
            if value is None:  # as an error value comes; a blank comes as ""
                row[across] = _error(cells.getCellByPosition(across, down).getError())
            elif value == "":
                row[across] = None
    return rows if bottom or right else rows[0][0]


def _value(value: Any) -> Any:
    if value == value:
        return value
    return _error(struct.unpack("<Q", struct.pack("<d", value))[0] & 0xFFFF)


def _error(number: int) -> str:
    return next((text for text, own in _ERRORS.items() if own == number), "#VALUE!")


def _for_basic(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_for_basic, value))
    return value if isinstance(value, str) else float(value)


def _ask(request: bytes) -> Any:
    global _worker
    problem = "it stopped without an answer"
    for _ in range(2):  # the first may go to a worker that has died since the last call
        try:
            _worker = _worker or _start()
            assert _worker.stdin
            assert _worker.stdout
            _worker.stdin.write(request)
            _worker.stdin.flush()
            return json.loads(_worker.stdout.readline())
        except (OSError, ValueError) as error:
            if _worker is None:
                problem = str(error)
            _stop()
    return {"error": "#N/A", "cause": f"lbp-xl did not answer ({problem}). Install it again."}


def _environment() -> dict[str, str]:
    # LibreOffice points these at its own Python and libraries.
    foreign = ("PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH")
    return {key: value for key, value in os.environ.items() if key not in foreign}


def menu_start() -> str:
    """How the menu's script is to start its process."""
    return json.dumps([MENU_COMMAND, _environment(), _NO_WINDOW])


def _start() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        COMMAND,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=_environment(),
        creationflags=_NO_WINDOW,
    )


def _stop() -> None:
    global _worker
    if _worker:
        with suppress(OSError), _worker:  # closes the pipes and reaps it
            _worker.kill()
    _worker = None


g_exportedScripts = (call, failures)
