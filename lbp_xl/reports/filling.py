"""A template's input sheets, with a user's inputs in place of the example."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date

from lbp_xl.cells.grid import Grid
from lbp_xl.cells.headings import filled_columns, filled_rows
from lbp_xl.cells.kinds import key
from lbp_xl.reports.template import Template, serial
from lbp_xl.sheets import canvas as styles
from lbp_xl.sheets.canvas import Area, Canvas, Entry

_DATE = "yyyy-mm-dd"


@dataclass(frozen=True)
class Contents:
    """An input that is not here is left blank."""

    ranges: Mapping[str, Grid]  # by defined name
    assumptions: Mapping[str, Mapping[str, Grid]] = field(default_factory=dict)  # by range, name

    def fill(self, template: Template, canvases: Mapping[str, Canvas]) -> None:
        homes = {name: canvas for canvas in canvases.values() for name in canvas.names}
        lists = {sheet.assumptions_name for sheet in template.assumption_sheets}
        for name in lists:
            _fill_assumptions(homes[name], name, self.assumptions.get(name, {}))
        for name in set(template.input_names()) - lists:
            _fill_range(homes[name], name, self.ranges.get(name, Grid(name, ())))


def _write(canvas: Canvas, row: int, column: int, value: object) -> None:
    entry = canvas.entries.get((row, column)) or Entry(None, styles.INPUT)
    if isinstance(value, date):
        style = entry.style if "yyyy" in entry.style.format else replace(entry.style, format=_DATE)
        value, entry = serial(value), replace(entry, style=style)
    if isinstance(value, bool) or not isinstance(value, str | int | float | None):
        value = str(value)
    canvas.entries[row, column] = replace(entry, value=value)
    canvas.widths += canvas.widths[-1:] * (column + 1 - len(canvas.widths))


def _clear(canvas: Canvas, area: Area) -> None:
    top, left, bottom, right = area.corners
    for (row, column), entry in canvas.entries.items():
        if top <= row <= bottom and left <= column <= right:
            canvas.entries[row, column] = replace(entry, value=None)


def filled_size(grid: Grid) -> tuple[int, int]:
    rows = filled_rows(grid)
    return (rows[-1] + 1, filled_columns(grid, rows)[-1] + 1) if rows else (0, 0)


def _paste(canvas: Canvas, top: int, left: int, grid: Grid) -> None:
    for row, values in enumerate(grid.rows, top):
        for column, value in enumerate(values, left):
            if value is not None:
                _write(canvas, row, column, value)


def insert_rows(canvas: Canvas, before: int, count: int) -> None:
    """As a spreadsheet does: a range that they fall inside grows."""

    def moved(area: Area) -> Area:
        if area.row >= before:
            return replace(area, row=area.row + count)
        return replace(area, height=area.height + count * (area.row + area.height > before))

    def lower(row: int) -> int:
        return row + count * (row >= before)

    above = {c: replace(e, value=None) for (r, c), e in canvas.entries.items() if r == before - 1}
    canvas.entries = {(lower(row), column): e for (row, column), e in canvas.entries.items()}
    canvas.entries |= {(before + n, c): e for n in range(count) for c, e in above.items()}
    canvas.heights = {lower(row): height for row, height in canvas.heights.items()}
    canvas.names = {name: moved(area) for name, area in canvas.names.items()}
    canvas.formulas = {moved(area): text for area, text in canvas.formulas.items()}
    canvas.validations = {moved(area): kind for area, kind in canvas.validations.items()}
    canvas.highlights = [replace(each, area=moved(each.area)) for each in canvas.highlights]


def _fill_range(canvas: Canvas, name: str, grid: Grid) -> None:
    area, (height, width) = canvas.names[name], filled_size(grid)
    _clear(canvas, area)
    area = replace(area, height=max(area.height, height), width=max(area.width, width))
    others = (other for each, other in canvas.names.items() if other.row == area.row)
    if any(area.column < other.column < area.column + area.width for other in others):
        grid.refuse(f"found {width} columns, which is more than the template has room for.")
    canvas.names[name] = area
    _paste(canvas, area.row, area.column, grid)


def _fill_assumptions(canvas: Canvas, name: str, given: Mapping[str, Grid]) -> None:
    whole = canvas.names[name]
    left, width = whole.column, max([whole.width, *(filled_size(g)[1] + 1 for g in given.values())])
    canvas.names[name] = whole = replace(whole, width=width)

    def labels() -> dict[str, int]:
        rows = range(whole.row, whole.row + canvas.names[name].height)
        found = ((row, canvas.entries.get((row, left))) for row in rows)
        return {key(entry.value): row for row, entry in found if entry and entry.value}

    for row in range(whole.row, whole.row + whole.height):
        first = canvas.entries.get((row, left + 1))
        if not (first and first.style.colour == styles.HEADER.colour):  # a table keeps its headings
            _clear(canvas, Area(canvas.name, row, left + 1, 1, width - 1))
    for label, grid in given.items():
        if key(label) not in labels():  # at the top, where no table can take it for its own
            insert_rows(canvas, whole.row, 1)
            canvas.names[name] = replace(whole, height=canvas.names[name].height + 1)
            canvas.put(whole.row, left, label, styles.INPUT)
        top, rows = labels()[key(label)], labels().values()
        end = min((row for row in rows if row > top), default=whole.row + canvas.names[name].height)
        gap = 3 if end - top > 4 else 0  # the rows between tables are not for figures
        if (short := filled_size(grid)[0] - (end - top - gap)) > 0:
            insert_rows(canvas, max(end - gap - 1, top + 1), short)
        if (header := canvas.entries.get((top, left + 1))) and header.value:
            headed = any(isinstance(value, str) for value in grid.rows[0][1:])
            top += not headed
            _clear(canvas, Area(canvas.name, top, left + 1, 1, width - 1))
        _paste(canvas, top, left + 1, grid)
    for area in canvas.formulas:  # a link to a blank needs a value too
        if canvas.entries[area.row, area.column].value is None:
            _write(canvas, area.row, area.column, " ")
