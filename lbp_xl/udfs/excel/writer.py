"""Copying a canvas onto a sheet that is open in Excel."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import replace
from datetime import UTC
from itertools import groupby
from typing import Any

from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.datetime import from_excel
from xlsxwriter.utility import xl_range_abs
from xlwings import Range, Sheet

from lbp_xl.cells.addresses import Box
from lbp_xl.sheets import canvas as styles
from lbp_xl.sheets.canvas import Canvas, Drawing, Entry, Shape, Style
from lbp_xl.sheets.page import ChartKind
from lbp_xl.sheets.xlsx_charts import reference as reference
from lbp_xl.udfs.excel import open_book
from lbp_xl.udfs.excel.open_book import ask_vba, cells_of
from lbp_xl.udfs.sheet_xml import address

CHART_TYPES = {
    ChartKind.LINES: Shape.XY_LINE,
    ChartKind.POINTS: Shape.XY_MARKED,
    ChartKind.COLUMNS: Shape.COLUMN,
    ChartKind.TORNADO: Shape.BAR,
}
_XY = Shape.XY_LINE, Shape.XY_MARKED, Shape.XY_POINT
_DOTS = {Shape.XY_MARKED: 5, Shape.XY_POINT: 9}  # their size in points
# Excel's MsoLineDashStyle and XlDataLabelPosition.
_DASHES = {"solid": 1, "square_dot": 2, "round_dot": 3, "dash": 4, "dash_dot": 5, "long_dash": 7}
_SIDES = {"above": 0, "below": 1, "left": -4131, "right": -4152}
_POINTS_A_PIXEL = 0.75
_DATES = 1462, 2958465  # 1904 to 9999
_PLAIN = Style()


def extent(canvas: Canvas) -> Box:
    """The cells that it takes, those under its charts included."""
    chart_rows = (
        d.row + int(d.height * _POINTS_A_PIXEL / styles.ROW_POINTS) for d in canvas.drawings
    )
    bottom = max(*chart_rows, *(row for row, _ in canvas.entries), 1)
    return Box(1, 1, bottom + 1, max(len(canvas.widths), 2))


def as_text(text: str) -> str:
    """Excel takes what follows an apostrophe as it is: never as a formula, a number or a date."""
    return f"'{text}"


def _typed(entry: Entry) -> object:
    if entry.value is None or isinstance(entry.value, str):
        return as_text(entry.value) if entry.value else ""
    if is_date_format(entry.style.format) and _DATES[0] <= entry.value <= _DATES[1]:
        # As a serial number it would be four years out in a workbook that counts from 1904.
        return from_excel(entry.value).replace(tzinfo=None if open_book.ON_MAC else UTC)
    return float(entry.value)


def write_cells(sheet: Sheet, canvas: Canvas) -> None:
    """Onto cells that are clear."""
    box = extent(canvas)
    rows: list[list[object]] = [[""] * box.right for _ in box.rows]
    for (row, column), entry in canvas.entries.items():
        rows[row][column] = _typed(entry)
    whole = cells_of(sheet, box)
    whole.raw_value = rows
    whole.font.name, whole.font.size = styles.FONT, _PLAIN.size
    whole.vertical_alignment = "center"
    _apply_styles(sheet, canvas)
    spans = {(row, c): (c, e.span) for (row, c), e in canvas.entries.items() if e.span > 1}
    for _, block in rectangles(spans):
        right = block.left + spans[block.top - 1, block.left - 1][1] - 1
        cells_of(sheet, replace(block, right=right)).merge(across=True)
    set_sizes(
        sheet,
        canvas.widths,
        [canvas.heights.get(row, styles.ROW_POINTS) for row in range(box.bottom)],
    )
    repeated = canvas.repeated_row is not None and not canvas.one_page
    titles = f"${(canvas.repeated_row or 0) + 1}:${(canvas.repeated_row or 0) + 1}" * repeated
    printed = xl_range_abs(*canvas.printed.corners) if canvas.printed else ""
    ask_vba(sheet.book, "LbpPage", sheet.name, canvas.look.letter, canvas.one_page, titles, printed)


def set_sizes(sheet: Sheet, widths: list[float], heights: list[float]) -> None:
    for width, box in rectangles({(0, column): width for column, width in enumerate(widths)}):
        cells_of(sheet, box).column_width = width
    for height, box in rectangles({(row, 0): height for row, height in enumerate(heights)}):
        cells_of(sheet, box).row_height = height


def rectangles(cells: Mapping[tuple[int, int], Hashable]) -> Iterator[tuple[Any, Box]]:
    """Blocks of equal value that cover the cells, counted from 0. Each call to Excel is slow."""
    growing: dict[tuple[int, int, Hashable], Box] = {}
    placed = sorted(cells)
    runs = groupby(enumerate(placed), lambda n: (n[1][0], n[1][1] - n[0], cells[n[1]]))
    for (row, _, value), run in runs:
        columns = [column + 1 for _, (_, column) in run]
        key = columns[0], columns[-1], value
        above = growing.get(key)
        if above and above.bottom != row:
            yield value, above
        top = above.top if above and above.bottom == row else row + 1
        growing[key] = Box(top, columns[0], row + 1, columns[-1])
    yield from ((key[2], box) for key, box in growing.items())


def _align(cells: Range, align: Any) -> None:
    cells.horizontal_alignment = "left" if align == "indent" else align
    if align == "indent":
        ask_vba(cells.sheet.book, "LbpIndent", cells.sheet.name, cells.address)


def _rule(cells: Range, _: bool) -> None:
    sides: Any = ["edge_bottom", "inside_horizontal"] if cells.shape[0] > 1 else ["edge_bottom"]
    cells.borders.set(sides, line_style="continuous", weight="thin", color=styles.RULE)


_SETTERS: dict[str, Callable[[Range, Any], None]] = {
    "size": lambda cells, size: cells.font.set(size=size),
    "bold": lambda cells, bold: cells.font.set(bold=bold),
    "colour": lambda cells, colour: cells.font.set(color=colour),
    "fill": lambda cells, fill: setattr(cells, "color", fill),
    "wrap": lambda cells, wrap: setattr(cells, "wrap_text", wrap),
    "align": _align,
    "rule": _rule,
}


def _apply_styles(sheet: Sheet, canvas: Canvas) -> None:
    def blocks(aspect: str) -> Iterator[tuple[Any, Box]]:
        usual = None if aspect == "align" else getattr(_PLAIN, aspect)  # a number goes right
        return rectangles(
            {
                (row, column + across): getattr(entry.style, aspect)
                for (row, column), entry in canvas.entries.items()
                if getattr(entry.style, aspect) != usual
                for across in range(entry.span)
            }
        )

    for aspect, apply in _SETTERS.items():
        for value, box in blocks(aspect):
            apply(cells_of(sheet, box), value)
    for pattern, box in blocks("format"):
        ask_vba(sheet.book, "LbpNumberFormat", sheet.name, address(box), pattern)


def _rgb(colour: str) -> int:
    return int.from_bytes(bytes.fromhex(colour[1:]), "little")


def draw(
    sheet: Sheet, canvas: Canvas, drawing: Drawing, name: str, homes: Mapping[str, str]
) -> list[str]:
    """Gives Excel's complaints about its look. `homes` gives the sheet of each canvas."""
    # A column's width in points depends on the screen and on the workbook's font.
    scale = cells_of(sheet, Box(1, 1, 1, len(canvas.widths))).width / canvas.pixels
    top, height = sheet.range((drawing.row + 1, 1)).top, drawing.height * _POINTS_A_PIXEL
    sheet.charts.add(
        drawing.left * scale, top, drawing.width * scale, height, name=name, style=None
    )

    def ask(function: str, *arguments: object) -> None:
        ask_vba(sheet.book, function, sheet.name, name, *arguments)

    complaints = []

    def style(function: str, *arguments: object) -> None:
        try:
            ask(function, *arguments)
        except RuntimeError as error:
            complaints.append(str(error))

    for index, series in enumerate(drawing.series):
        places = (reference(replace(a, sheet=homes[a.sheet])) for a in (series.x, series.y))
        label = '="' + series.name.replace('"', '""') + '"'
        colour = _rgb(series.colour) if series.colour else -1
        dash = _DASHES[series.dash] if series.shape in (*_XY, Shape.LINE) else 0
        weight = 0.0 if series.shape is Shape.XY_POINT else float(series.weight)
        dot = _DOTS.get(series.shape, 0)
        ask("LbpSeries", index, int(series.shape), label, *places, colour, dash, weight, dot)
        if series.label:
            style("LbpLabels", index + 1, _SIDES[series.side] if series.label == "name" else "")
    shape = drawing.series[0].shape
    for which, axis in enumerate((drawing.x, drawing.y), 1):
        steps = (axis.step, None) if which == 2 or shape in _XY else (None, axis.step)
        numbers = ("" if n is None else float(n) for n in (axis.lowest, axis.highest, *steps))
        style("LbpAxis", which, axis.title, axis.format, *numbers, _rgb(styles.RULE))
    keys = "".join(str(int(series.keyed)) for series in drawing.series)
    style("LbpChart", int(shape), str(drawing.title), _rgb(canvas.look.accent), keys)
    return complaints
