"""An Excel in memory, as an engine under xlwings' own App, Book, Sheet and Range.

So the code under test calls xlwings' real methods, which check their arguments. Values come as COM
gives them, and typed text is read as Excel reads it.
"""

import io
import re
from collections import defaultdict
from copy import deepcopy
from datetime import UTC, datetime
from decimal import Decimal
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import xlsxwriter
from xlwings import base_classes

from lbp_xl.cells.addresses import Box
from lbp_xl.udfs.excel.server import calculate
from lbp_xl.udfs.excel.vba_source import modules
from lbp_xl.udfs.sheet_xml import address

ERRORS = {"#N/A": -2146826246, "#VALUE!": -2146826273, "#NUM!": -2146826252, "#SPILL!": -2146826243}
VBA_FUNCTIONS = {
    name: parameters.split(", ") if parameters else []
    for text in modules().values()
    for name, parameters in re.findall(r"Public Function (\w+)\((.*)\)", text)
}


class ComError(Exception):
    pass


def stored(key):
    """A property of each cell of a range."""

    def put(self, value):
        for cell in self._changing():
            cell[key] = value

    return property(lambda self: self._first().get(key), put)


class App:
    def __init__(self, folder):
        self._folder, self._books, self._clicked = folder, [], ""
        self._alerts, self._statuses, self._changes, self._fail_at = [], [], 0, None
        self.screen_updating = self.display_alerts = self.enable_events = True
        self.calculation, self.pid, self._answer = "automatic", 1, "no"
        self.engine = SimpleNamespace(
            type="desktop", name="excel", prepare_xl_data_element=lambda value, _: value
        )

    books = property(lambda self: Books(self))
    status_bar = property(
        lambda self: self._statuses[-1], lambda self, text: self._statuses.append(text)
    )

    def activate(self, steal_focus=False):
        pass

    def calculate(self):
        self._statuses.append("calculated")
        for book in self._books:
            book._calculate()

    def alert(self, prompt, title, buttons, mode, callback):
        self._alerts.append((mode, prompt))
        return self._answer

    def run(self, macro, args):
        name = macro.removeprefix("'lbp.xlam'!")
        given = dict(zip(VBA_FUNCTIONS[name], args, strict=True))
        assert all(type(value) in (str, int, float, bool) for value in args), args
        if name == "LbpClicked":
            return self._clicked
        book = self.books(given.pop("bookName"))
        if name == "LbpSaveCopy":
            (self._folder / "copy.tmp").write_bytes(book._xlsx())
            return f"OK{self._folder / 'copy.tmp'}"
        if name == "LbpChooseFile":
            return f"OK{self._chosen}"
        if name == "LbpPrompt":
            return "OK" + self._typed.pop(0).replace("USUAL", given["usual"])
        if name == "LbpEnter":
            self._entered = given["text"]
            return "OK"
        if name == "LbpRelease":
            self._books[:] = [each for each in self._books if each.name != given["other"]]
            return "OK"
        if name == "LbpSheetNames":
            return "OK" + "/".join([*(sheet.name for sheet in book._sheets), *book._chart_sheets])
        if name == "LbpPlainSheet":
            plain = (s for s in (book._active, *book._sheets) if not book._own_names(s))
            book._active = next(plain)
            return "OK"
        if name == "LbpFolder":
            return "OK" + book.fullname.rpartition("/")[0]
        try:
            if name == "LbpAddSheet":
                book.sheets.add(None, book._sheets[-1], given["sheetName"])
                return "OK"
            self._change()
        except ComError as error:
            return f"Error 1004: {error}"
        sheet = book.sheets(given.pop("sheetName"))
        if "chartName" in given:
            sheet.charts(given.pop("chartName"))._calls.append((name, given))
        elif "place" in given:
            for cell in Range(sheet, Box.parse(given["place"]))._changing():
                cell[name] = given.get("pattern", True)
        return "OK"

    def _change(self):
        self._changes += 1
        if self._changes == self._fail_at:
            raise ComError("Excel refused")

    def _settings(self):
        return self.screen_updating, self.display_alerts, self.enable_events, self.calculation


class Collection:
    def __init__(self, owner, items):
        self._owner, self._items = owner, items

    def __call__(self, key):
        if isinstance(key, int):
            return self._items[key - 1]
        return {item.name.lower(): item for item in self._items}[key.lower()]

    def __len__(self):
        return len(self._items)

    def __iter__(self):
        return iter(self._items)

    def __contains__(self, key):
        return any(item.name.lower() == key.lower() for item in self._items)


class Books(Collection):
    def __init__(self, app):
        super().__init__(app, app._books)
        self.app = app

    def add(self):
        book = Book(self._owner, f"Book{len(self) + 1}")
        book.sheets.add(None, None, "Sheet1")
        return book

    def open(self, fullname, *options):
        return self._load(Path(fullname).read_bytes(), str(fullname))

    def _load(self, content, fullname):
        saved = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
        book = Book(self._owner, fullname)
        for old in saved:
            sheet = book.sheets.add(None, book._sheets[-1] if book._sheets else None, old.title)
            for cell in (cell for row in old.iter_rows() for cell in row if cell.value is not None):
                number = type(cell.value) is int
                sheet._cells[cell.row, cell.column]["value"] = (
                    float(cell.value) if number else cell.value
                )
        for name, target in saved.defined_names.items():
            book.names.add(name, f"={target.value}")
        book._active = book._sheets[0]
        if "self-test" in fullname:  # elsewhere the saved values will do, and take no time
            book._live = live_formulas(content)
        return book


def live_formulas(content):
    return [
        (sheet.title, cell.row, cell.column, text)
        for sheet in openpyxl.load_workbook(io.BytesIO(content))
        for row in sheet.iter_rows()
        for cell in row
        if cell.data_type == "f"
        for text in [getattr(cell.value, "text", cell.value)]
        if "LBP_" in text and "ROWS(" not in text
    ]


class Book:
    def __init__(self, app, fullname):
        self.app, self.fullname, self.name = app, fullname, Path(fullname).name
        self._sheets, self._names, self._active, self._chart_sheets = [], [], None, []
        self._live = []
        app._books.append(self)

    def _calculate(self):
        """As Python, in which a template's formulas happen to be written too."""

        def named(name):
            sheet, _, place = self.names(name).refers_to[1:].rpartition("!")
            return self.sheets(sheet.strip("'")).range(place).api.Value2

        def flat(rows):
            return [value for row in rows for value in row if isinstance(value, int | float)]

        def index(rows, row, column):
            if isinstance(rows, str):  # an error, in the branch of an IF that is not taken
                return rows
            return rows[row - 1][column - 1] if row else [[each[column - 1]] for each in rows]

        def one_or_all(name):
            def calculated(*given):
                rows = calculate(name, given)
                return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows

            return calculated

        words = {
            "IF": lambda test, one, other: one if test else other,
            "COUNT": lambda rows: len(flat(rows)),
            "INDEX": index,
            "MAX": lambda rows: max(flat(rows)),
        }
        for sheet, top, left, text in self._live:
            own = {name: one_or_all(name) for name in re.findall(r"LBP_\w+", text)}
            ranges = {n.name: named(n.name) for n in self._names if n.name in text}
            found = eval(text[1:], words | own | ranges)
            for r, row in enumerate(found if isinstance(found, list | tuple) else [[found]]):
                for c, value in enumerate(row):
                    value = value if isinstance(value, str) else float(value)
                    self.sheets(sheet)._cells[top + r, left + c]["value"] = value

    sheets = property(lambda self: Sheets(self, self._sheets))
    names = property(lambda self: Names(self, self._names))

    def activate(self):
        pass

    def close(self):
        self.app._books.remove(self)

    def _own_names(self, sheet):
        return [name.name for name in self._names if name.name.startswith(f"'{sheet.name}'!")]

    def _state(self):
        names = {name.name: name.refers_to for name in self._names}
        return [sheet._state() for sheet in self._sheets], names, self._active.name

    def _xlsx(self):
        output = io.BytesIO()
        with xlsxwriter.Workbook(output) as saved:
            saved.calc_on_load = False
            for sheet in self._sheets:
                new = saved.add_worksheet(sheet.name)
                for (row, column), cell in sheet._cells.items():
                    if "formula" in cell:
                        new.write_formula(row - 1, column - 1, cell["formula"], None, cell["value"])
                    else:
                        new.write(row - 1, column - 1, cell.get("value"))
        return output.getvalue()


class Names(Collection):
    snapshot = base_classes.Names.snapshot

    def add(self, name, refers_to):
        self._owner.app._change()
        assert re.fullmatch(r"(.+!)?[^\W\d][\w.]*", name)
        own = self._owner._active and f"'{self._owner._active.name}'!{name}"
        name = own if own and own in self else name  # Excel prefers the active sheet's own
        if name not in self:
            self._items.append(Name(self._items, name))
        self(name).refers_to = refers_to
        return self(name)


class Name:
    def __init__(self, home, name):
        self._home, self.name, self.refers_to = home, name, None

    def delete(self):
        self._home.remove(self)


class Sheets(Collection):
    active = property(lambda self: self._owner._active)

    def add(self, before=None, after=None, name=None):
        self._owner.app._change()
        assert len(name) <= 31
        self._owner._active = sheet = Sheet(self._owner, name)
        self._items.insert(self._items.index(after) + 1 if after else 0, sheet)
        return sheet


class Sheet:
    def __init__(self, book, name):
        self.book, self.name, self.visible, self.show_gridlines = book, name, True, True
        self._cells, self._sizes, self._charts, self._protected = defaultdict(dict), {}, [], False

    charts = property(lambda self: Charts(self, self._charts))

    @property
    def used_range(self):
        return Range(self, Box(1, 1, *map(max, zip(*self._cells, strict=True))))

    def range(self, arg1, arg2=None):
        if isinstance(arg1, str):
            return Range(self, Box.parse(arg1))
        return Range(self, Box(*arg1, *(arg2 or arg1)))

    def activate(self):
        self.book._active = self

    def delete(self):
        assert not self.book.app.display_alerts, "Excel would ask the user"
        self.book._sheets.remove(self)

    def copy(self, before, after):
        new = self.book.sheets.add(before, after, f"{self.name[:27]} (2)")
        new._cells, new._sizes = deepcopy((self._cells, self._sizes))
        new._charts += [Chart(new._charts, chart.name, chart._box) for chart in self._charts]

    def _state(self):
        cells = {
            place: {key: value for key, value in cell.items() if value is not False}
            for place, cell in self._cells.items()
            if cell
        }
        sizes = {key: size for key, size in self._sizes.items() if size != 15}
        return self.name, cells, sizes, [chart.name for chart in self._charts]


class Charts(Collection):
    def add(self, left, top, width, height, name=None, **options):
        self._owner.book.app._change()
        self._items.append(Chart(self._items, name, (left, top, width, height)))
        return self._items[-1]


class Chart:
    def __init__(self, home, name, box):
        self._home, self.name, self._box, self._calls = home, name, box, []

    def delete(self):
        self._home.remove(self)


class Cells:
    def __init__(self, sheet, box):
        self._sheet, self._box = sheet, box

    def _first(self):
        return self._sheet._cells.get((self._box.top, self._box.left), {})

    def _changing(self):
        if self._sheet._protected:
            raise ComError("The cell you're trying to change is on a protected sheet.")
        self._sheet.book.app._change()
        return [self._sheet._cells[place] for place in product(self._box.rows, self._box.columns)]


class Font(Cells):
    name, size, bold, color = map(stored, ("font", "size", "bold", "colour"))


class Borders(Cells):
    def set(self, which, *, line_style, weight, color):
        assert "inside_horizontal" not in which or len(self._box.rows) > 1
        cells = self._changing()
        for cell in cells if "inside_horizontal" in which else cells[-len(self._box.columns) :]:
            cell["rule"] = True


def size(axis):
    def put(self, value):
        self._changing()
        self._sheet._sizes |= {(axis, index): value for index in getattr(self._box, axis)}

    return property(
        lambda self: self._sheet._sizes.get((axis, getattr(self._box, axis)[0]), 15), put
    )


class Range(Cells):
    color, wrap_text, horizontal_alignment = map(stored, ("fill", "wrap", "align"))
    vertical_alignment = stored("vertical")
    column_width, row_height = size("columns"), size("rows")
    sheet = property(lambda self: self._sheet)
    font = property(lambda self: Font(self._sheet, self._box))
    borders = property(lambda self: Borders(self._sheet, self._box))
    shape = property(lambda self: (len(self._box.rows), len(self._box.columns)))
    row = property(lambda self: self._box.top)
    column = property(lambda self: self._box.left)
    address = property(lambda self: address(self._box))
    top = property(lambda self: sum(self._sheet._sizes["rows", r] for r in range(1, self.row)))
    width = property(
        lambda self: sum(5 * self._sheet._sizes["columns", c] for c in self._box.columns)
    )
    api = property(lambda self: Com(self))

    def __call__(self, row, column):
        return self._sheet.range((self.row + row - 1, self.column + column - 1))

    def _read(self, get):
        cells = self._sheet._cells
        rows = tuple(
            tuple(get(cells.get((r, c), {})) for c in self._box.columns) for r in self._box.rows
        )
        return rows[0][0] if self.shape == (1, 1) else rows

    @property
    def raw_value(self):
        def typed(cell):
            value = cell.get("value")
            if "$" in cell.get("LbpNumberFormat", "") and isinstance(value, float):
                return round(Decimal(value), 4)
            return value.replace(tzinfo=UTC) if isinstance(value, datetime) else value

        return self._read(typed)

    @raw_value.setter
    def raw_value(self, data):
        values = [value for row in data for value in row] if isinstance(data, list) else [data]
        for cell, value in zip(self._changing(), values, strict=True):
            assert isinstance(value, str | int | float) or value.tzinfo is UTC
            cell.pop("value", None)
            if isinstance(value, datetime):
                cell["value"] = value.replace(tzinfo=None)
            elif isinstance(value, str) and value.startswith("'"):
                cell["value"] = value[1:]
            elif value != "":  # Excel would take other text for a formula, a number or a date
                cell["value"] = f"misread {value}" if isinstance(value, str) else float(value)

    @property
    def formula(self):
        return self._read(lambda cell: cell.get("formula") or str(cell.get("value", "")))

    @formula.setter
    def formula(self, text):
        text = text if isinstance(text, str) else text[0][0]
        call = re.fullmatch(r"=(?:INDEX\()?(LBP_\w+)\((.*?)\)(?:,(\d+),(\d+)\))?", text)
        given = [self._sheet.range(place).api.Value2 for place in call[2].split(",")]
        value = calculate(call[1], given)[int(call[3] or 1) - 1][int(call[4] or 1) - 1]
        value = ERRORS.get(value.split(" ")[0], value) if isinstance(value, str) else float(value)
        self._changing()[0].update(formula=text, value=value)

    def clear(self):
        for cell in self._changing():
            cell.clear()

    def merge(self, across):
        assert across
        for cell in self._changing():
            cell["merged"] = self._box.left, self._box.right

    def copy(self, destination=None):
        assert not self._sheet._charts, "they would be copied too"
        places = product(self._box.rows, self._box.columns)
        for place, cell in zip(places, destination.impl._changing(), strict=True):
            cell.update(self._sheet._cells.get(place, {}))


class Com:
    def __init__(self, cells):
        self._cells = cells

    @property
    def Value2(self):
        def number(cell):
            value = cell.get("value")
            dated = isinstance(value, datetime)
            return float((value - datetime(1899, 12, 30)).days) if dated else value

        return self._cells._read(number)
