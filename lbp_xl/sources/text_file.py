"""CSV and text files, in the encodings and separators that spreadsheets write."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, pairwise

from lbp_xl.cells.grid import Grid, Origin, Reading, require_room
from lbp_xl.cells.text_numbers import COMMA, POINT, written
from lbp_xl.errors import InputError, require

_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Digits are the same in all of these. They differ in headings, and in the signs beside numbers.
_CODE_PAGES = ("cp1252", "mac_roman", "cp850", "cp1250", "cp1251", "cp932", "gbk", "latin-1")
_BESIDE_DIGITS = re.compile(r"[£€¥\uffe5] ?\d|\d[ \xa0]?(?:[£€円元年]|zł|Kč)|\d[\xa0\u2019]\d")
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_ONE_COLUMN = "\x1f"  # a separator that no file holds
_SAMPLE = 500
_NO_NUMBER = re.compile(r"[A-Za-z]{4}|[0-9]{4}-[0-9]{2}-|[A-Za-z]$")  # to save time
_WHOLE = re.compile(r"(?!000$)-?[0-9]{1,15}")
_DECIMAL = re.compile(r"-?[0-9]{1,15}\.[0-9]{1,30}")


@dataclass(frozen=True)
class TextFormat:
    """What the user has said of a text file. What is None is worked out from the file."""

    encoding: str | None = None
    separator: str | None = None
    decimal_mark: str | None = None


def text_grid(name: str, content: bytes, stated: TextFormat) -> Grid:
    """Plain numbers become numbers. Dates, "7%", dashes and anything in doubt stay text."""
    text, encoding = _decoded(name, content, stated.encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    require(text.strip(), f"{name} is empty.")
    require(not re.search("[\0-\x08]", text), f"{name} is not a text file or an .xlsx workbook.")
    markup = re.match(r"\s*<(?:\?xml|!doctype|html|table)", text, re.IGNORECASE)
    require(not markup, f"{name} is a web page or XML. Open it, and save it as .xlsx or CSV.")
    require_room(name, text.count("\n"))
    declared = re.match(r'"?sep=(.)"?[,;]*\n', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    separator = stated.separator or (declared[1] if declared else _separator(text))
    require_room(name, 0 if separator == " " else text.count(separator))
    try:
        rows = list(_split(text, separator))
    except csv.Error as error:
        raise InputError(f"{name} has a quotation mark that is never closed ({error}).") from error
    if separator == COMMA:
        _require_quoted_commas(name, rows)
    width = max(map(len, rows), default=0)
    require_room(name, width * len(rows))
    padded = tuple(
        (*(f.strip() or None for f in row), *[None] * (width - len(row))) for row in rows
    )
    grid = Grid(name, padded, Origin("", 1, 1), Reading(stated.decimal_mark))
    split = f"separated by {SEPARATORS.get(separator, repr(separator))}"
    grid.note(f"Text in {encoding}, {'one column' if separator == _ONE_COLUMN else split}.")
    # A spreadsheet separates with commas only where the comma is not the decimal mark.
    return _with_numbers(grid, POINT if separator in (COMMA, " ") else None)


def _decoded(name: str, content: bytes, stated: str | None) -> tuple[str, str]:
    encoding = stated or next((code for mark, code in _MARKED if content.startswith(mark)), None)
    start = content[:2000]
    if not encoding and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        if encoding or content.isascii() or content.startswith(codecs.BOM_UTF8):
            return content.decode(encoding or "utf-8"), encoding or "utf-8"
    except LookupError as error:
        raise InputError(f'There is no encoding "{encoding}". Try cp1252 or utf-8.') from error
    except UnicodeError as error:
        raise InputError(
            f"{name} is not text in {encoding or 'utf-8'}, or is cut short."
        ) from error

    def sense(page: str) -> int:
        text = content[:200_000].decode(page, "replace")
        return len(_BESIDE_DIGITS.findall(text)) - 2 * text.count("\ufffd")

    # UTF-8 is seldom valid by chance, though Chinese for yuan happens to be.
    valid = "\ufffd" not in content.decode("utf-8", "replace")
    page = max(("utf-8", "gbk") if valid else _CODE_PAGES, key=sense)
    return content.decode(page, "replace"), page


def _split(text: str, separator: str) -> Iterator[list[str]]:
    lines = io.StringIO(text)
    if separator == " ":
        # Two spaces part columns; one may be inside a heading or a date.
        wide = sum("  " in line.strip() for line in islice(io.StringIO(text), _SAMPLE))
        gap = re.compile(r"\s{2,}|\t|(?<=\d) (?=-\d)" if wide > 1 else r"\s+")
        yield from (gap.split(line.strip()) for line in lines)
        return
    quoted = '"' in text
    for number, row in enumerate(csv.reader(lines, delimiter=separator, skipinitialspace=True), 1):
        if quoted and any(field.count("\n") > 20 for field in row):
            raise csv.Error(f"in row {number}")
        yield row


def _separator(text: str) -> str:
    """The first that parts most lines with digits. A comma comes late: it may be in numbers."""
    outside_quotes = re.sub(r'"[^"]*"', '"0"', text[:200_000])
    lines = [line for line in outside_quotes.split("\n")[:_SAMPLE] if line.strip()]
    data = [line for line in lines if len(re.findall(r"\d", line)) > len(re.findall("[a-z]", line))]
    data = data or lines
    if _one_column_of_numbers(data, [line for line in lines if line not in data]):
        return _ONE_COLUMN
    for separator in SEPARATORS:
        parted = sum(separator in (line.strip() if separator == " " else line) for line in data)
        if 2 * parted > len(data) or (parted and separator == ";" and ";" in lines[0]):
            return separator
    return _ONE_COLUMN


def _one_column_of_numbers(data: list[str], headings: list[str]) -> bool:
    """Is 1234,5 on a line one number? Not if a heading has two fields, or 1235,5 comes next."""
    if any("\t" in line or not written(line) for line in data):
        return False
    if headings and re.search(r",\S", headings[-1]):
        return False
    starts = [re.match(r" *(\d{1,6})[, ] *\S", line) for line in data]
    firsts = [int(start[1]) for start in starts if start]
    steps = {abs(after - before) for before, after in pairwise(firsts)}
    years = all(1900 <= first <= 2400 for first in firsts)
    return len(firsts) < len(data) or not (steps <= {1} or years)


def _require_quoted_commas(name: str, rows: list[list[str]]) -> None:
    """An unquoted 1,234 would shift every column after it."""
    numeric = (i for i, row in enumerate(rows) if any(written(field) for field in row))
    first = next(numeric, 0)
    width = len(rows[first - 1]) if first else 0
    if width < 2:
        return
    for number, row in enumerate(rows[first:], first + 1):
        if len(row) > width and row[width].strip().replace(POINT, "").isdigit():
            raise InputError(
                f"{name}, row {number}: found {len(row)} fields under {width} headings. If a "
                "number holds a comma, put it in quotes; otherwise give every column a heading."
            )


def _with_numbers(grid: Grid, usual_mark: str | None) -> Grid:
    columns = []
    for index, column in enumerate(zip(*grid.rows, strict=True)):
        mark = grid.decimal_mark(index) or usual_mark
        numbers = {text: _number(text, mark) for text in set(column)}
        if mark == COMMA and any(
            isinstance(number, float) and COMMA in text for text, number in numbers.items()
        ):
            grid.note("Decimal comma.")
        columns.append([numbers[text] for text in column])
    return replace(grid, rows=tuple(zip(*columns, strict=True)))


def _number(text: str | None, mark: str | None) -> object:
    if text is None or _NO_NUMBER.match(text):
        return text
    if _WHOLE.fullmatch(text):
        return int(text)
    if mark == POINT and _DECIMAL.fullmatch(text):
        return float(text)
    number = written(re.sub(r'^="(.*)"$', r"\1", text))
    value = number.value(mark) if number and not (number.percent or number.dash) else None
    # What is left as text must not pass later under the other mark.
    if value is None and mark and number and number.value(mark) is None:
        return f"{text} (with another decimal mark than its column)"
    return text if value is None else value
