"""Canvases to an .xlsx file."""

import io
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cache
from typing import Any

import xlsxwriter

from lbp_xl.cells.kinds import Choice, Number
from lbp_xl.sheets import canvas as styles
from lbp_xl.sheets.canvas import Canvas, Style
from lbp_xl.sheets.xlsx_charts import native_chart, reference

_LETTER, _A4 = 1, 9
EXCEL_CALC_ID = 191029
_LONGEST_ARRAY = 255  # characters that an Excel with no dynamic arrays can enter again


def to_xlsx(canvases: Sequence[Canvas], title: str, category: str, created: datetime) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        book.set_properties({"title": title[:255], "category": category, "created": created})
        # A recalculation on opening would show #NAME? to a client who has no add-in.
        book.calc_on_load = False
        book.set_calc_mode("auto", EXCEL_CALC_ID)
        formats = cache(lambda style: book.add_format(_format(style)))
        for canvas in canvases:
            sheet = book.add_worksheet(canvas.name)
            _set_up_page(sheet, canvas)
            _write_cells(sheet, canvas, formats)
            for drawing in canvas.drawings:
                place = {"x_offset": drawing.left, "description": drawing.title}
                chart = native_chart(book, drawing, canvas.look.accent)
                sheet.insert_chart(drawing.row, 0, chart, place)
            if logo := canvas.logo:
                size = {"x_scale": logo.scale, "y_scale": logo.scale, "description": "Logo"}
                sheet.insert_image(logo.row, 0, io.BytesIO(logo.image), size)
            for name, area in canvas.names.items():
                book.define_name(name, reference(area))
            for each in canvas.highlights:
                paint = book.add_format({"font_color": each.colour, "bg_color": each.fill})
                rule = {"type": "formula", "criteria": each.when, "format": paint}
                sheet.conditional_format(*each.area.corners, rule)
            for area, kind in canvas.validations.items():
                sheet.data_validation(*area.corners, _validation(kind))
    return output.getvalue()


def _format(style: Style) -> dict[str, Any]:
    format = {
        "font_name": styles.FONT,
        "font_size": style.size,
        "font_color": style.colour,
        "bold": style.bold,
        "num_format": style.format,
        "text_wrap": style.wrap,
        "valign": "vcenter",
    }
    format |= {"align": "left", "indent": 1} if style.align == "indent" else {"align": style.align}
    format |= {"bg_color": style.fill} if style.fill else {}
    return format | ({"bottom": 1, "bottom_color": styles.RULE} if style.rule else {})


def _set_up_page(sheet: Any, canvas: Canvas) -> None:
    sheet.hide_gridlines(2)
    sheet.set_paper(_LETTER if canvas.look.letter else _A4)
    sheet.set_margins(0.5, 0.5, 0.6, 0.7)
    sheet.fit_to_pages(1, 1 if canvas.one_page else 0)
    sheet.set_footer("&L&8&A&R&8Page &P of &N")
    sheet.set_landscape()
    if canvas.printed and max(canvas.entries)[0] >= canvas.printed.height:
        sheet.print_area(*canvas.printed.corners)
    if canvas.repeated_row is not None and not canvas.one_page:
        sheet.repeat_rows(canvas.repeated_row)
    for column, width in enumerate(canvas.widths):
        sheet.set_column(column, column, width)
    for drawing in canvas.drawings:  # fixed, or LibreOffice shrinks empty rows under a chart
        for row in range(drawing.row, drawing.row + drawing.height // 20 + 1):
            sheet.set_row(row, styles.ROW_POINTS + 0.25)
    for row, height in canvas.heights.items():
        sheet.set_row(row, height)


def _write_cells(sheet: Any, canvas: Canvas, formats: Callable[[Style], Any]) -> None:
    anchors = {(area.row, area.column): area for area in canvas.formulas}
    # In reading order, so that a formula's calculated values replace the zeros that it leaves.
    for (row, column), entry in sorted(canvas.entries.items()):
        format = formats(entry.style)
        if entry.span > 1:
            sheet.merge_range(
                row, column, row + entry.depth - 1, column + entry.span - 1, None, format
            )
        area = anchors.get((row, column))
        # Excel shows any other call of an add-in as =@LBP_..., but a merged cell takes no array.
        formula = canvas.formulas[area] if area else ""
        if area and entry.span == 1 and "LBP_" in formula and len(formula) <= _LONGEST_ARRAY:
            sheet.write_dynamic_array_formula(*area.corners, formula, format, entry.value)
        elif area:
            sheet.write_formula(row, column, formula, format, entry.value)
        elif target := canvas.links.get((row, column)):
            sheet.write_url(row, column, f"internal:'{target}'!A1", format, entry.value)
        elif entry.value is None or entry.value == "":
            sheet.write_blank(row, column, None, format)
        elif isinstance(entry.value, str):
            sheet.write_string(row, column, _plain(entry.value), format)
        else:
            sheet.write_number(row, column, entry.value, format)


def _plain(text: str) -> str:
    """XlsxWriter copies a text of the form <r>...</r> into the file as markup."""
    return text + " " if text.startswith("<r>") else text


def _validation(kind: Number | Choice) -> dict[str, Any]:
    message = {"error_title": "Check this input", "error_message": f"Expected {kind.expected}."}
    if isinstance(kind, Choice):
        return {"validate": "list", "source": list(kind.options), **message}
    limits = {"criteria": "between", "minimum": kind.lowest, "maximum": kind.highest}
    return {"validate": "integer" if kind.whole else "decimal", **limits, **message}
