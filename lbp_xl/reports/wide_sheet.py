"""The layout of a sheet whose range of assumptions holds tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from lbp_xl.cells.assumptions import Assumption
from lbp_xl.cells.kinds import Cells
from lbp_xl.reports.template import Block, InputSheet
from lbp_xl.sheets import canvas as styles
from lbp_xl.sheets import layout
from lbp_xl.sheets.canvas import Area, Canvas

_HELP, _DEFAULT, _NAME, _VALUE = range(4)
_NOTE = replace(styles.NOTE, rule=True)
_SPARE_ROWS = 3
_SUBTITLE = "Blue figures on cream are inputs. To lengthen a table, insert rows inside it."


@dataclass(frozen=True)
class WideSheet:
    """An `InputSheet.draw`: single assumptions and then tables, all in the range a formula takes.

    A table is named for its assumption. The explanations stand at the left, outside the range.
    """

    tables: Sequence[Block]
    sections: Mapping[Assumption, str] = field(default_factory=dict)  # by their first assumption
    defaults_heading: str = "Default"
    # These two are by an assumption's name.
    idle: Mapping[str, str] = field(default_factory=dict)  # while this is true, it is greyed out
    names: Mapping[str, str] = field(default_factory=dict)  # a defined name for its value
    blank_defaults: bool = False  # a value is shown only where it is set

    def __call__(self, sheet: InputSheet) -> Canvas:
        return _draw(sheet, self)


def _draw(sheet: InputSheet, wide: WideSheet) -> Canvas:
    width = max((len(table.columns) for table in wide.tables), default=1)
    canvas = Canvas(sheet.name, [52, 13, 25, 15, *[10] * (width - 1)])
    layout.put_heading(canvas, sheet.name, _SUBTITLE, sheet.lead)
    row = canvas.repeated_row = layout.FIRST_BLOCK_ROW
    headings = "What it is", wide.defaults_heading, "  Assumption", "Value", *[""] * (width - 1)
    for column, text in enumerate(headings):
        canvas.header(row, column, text, right=column in (_DEFAULT, _VALUE))
    top = row = row + 1
    for assumption in sheet.assumptions:
        if assumption in wide.sections:
            canvas.put(row, _HELP, wide.sections[assumption], styles.HEADING)
            row += 1
        if _put_single(canvas, row, assumption, sheet, wide):
            row += 1
    for _ in range(_SPARE_ROWS):
        canvas.put(row, _HELP, "Spare: a name and its value.", _NOTE)
        canvas.put(row, _NAME, None, replace(styles.INPUT, align="indent"))
        canvas.put(row, _VALUE, None, styles.INPUT)
        row += 1
    for table in wide.tables:
        if table.name in wide.names:
            body = Area(sheet.name, row + 3, _VALUE, table.room, len(table.columns))
            canvas.names[wide.names[table.name]] = body
        row = _put_table(canvas, row + 1, table)
    area = canvas.names[sheet.assumptions_name] = Area(sheet.name, top, _NAME, row - top, width + 1)
    for down in range(top, row):
        for column in range(_NAME, _NAME + area.width):
            if (down, column) not in canvas.entries:
                canvas.put(down, column, None, styles.Style())
    return canvas


def _put_single(
    canvas: Canvas, row: int, assumption: Assumption, sheet: InputSheet, wide: WideSheet
) -> bool:
    """False if it has no row of its own."""
    kind, default = assumption.kind, assumption.default
    if isinstance(kind, Cells) and not wide.idle.keys() >= {assumption.name}:
        return False
    if wide.blank_defaults and assumption in sheet.unlisted:
        return False
    value = sheet.values.get(assumption, None if wide.blank_defaults else default)
    shown = replace(_NOTE, format=kind.format, align="right", wrap=False)
    shown = replace(shown, bold=value != default and not wide.blank_defaults)
    canvas.put(row, _HELP, assumption.help, _NOTE)
    canvas.put(row, _DEFAULT, default, shown)
    canvas.put(row, _NAME, assumption.name, replace(styles.BODY, align="indent"))
    canvas.put(row, _VALUE, value, replace(styles.INPUT, format=kind.format))
    cell = Area(canvas.name, row, _VALUE)
    if not isinstance(kind, Cells):
        canvas.validations[cell] = kind
    if assumption.name in wide.names:
        canvas.names[wide.names[assumption.name]] = cell
    if when := wide.idle.get(assumption.name):
        canvas.grey_out(Area(canvas.name, row, _HELP, 1, _VALUE + 1), when)
    return True


def _put_table(canvas: Canvas, row: int, table: Block) -> int:
    """The headings stand in the range, beside the name. Gives the row after the table."""
    canvas.put(row, _HELP, table.title, styles.HEADING)
    canvas.put(row + 1, _HELP, table.help, styles.NOTE, span=2)
    canvas.put(row + 1, _NAME, table.name, replace(styles.BODY, align="indent"))
    for index, (heading, kind) in enumerate(table.columns):
        column = _VALUE + index
        canvas.header(row + 1, column, heading, right=True)
        style = replace(styles.INPUT, format=kind.format if kind else "General")
        for down in range(table.room):
            value = table.rows[down][index] if down < len(table.rows) else None
            canvas.put(row + 2 + down, column, value, style)
        if kind:
            canvas.validations[Area(canvas.name, row + 2, column, table.room)] = kind
    return row + 2 + table.room
