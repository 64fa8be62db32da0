"""A template laid out on sheets, with its live formulas calculated."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime

from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import Cells, Choice, Number
from lbp_xl.reports import status
from lbp_xl.reports import template as spec
from lbp_xl.reports.copies import put_copies
from lbp_xl.reports.filling import Contents
from lbp_xl.reports.live_calls import Calculator, formula_text
from lbp_xl.reports.live_notes import Panel, panel
from lbp_xl.reports.placing import placed
from lbp_xl.reports.template import Call, InputSheet, LiveSheet, RangeSheet, Template
from lbp_xl.sheets import canvas as styles
from lbp_xl.sheets import layout
from lbp_xl.sheets.canvas import Area, Axis, Canvas, Drawing, Series
from lbp_xl.sheets.charts import ChartKind
from lbp_xl.sheets.xlsx import to_xlsx
from lbp_xl.tables.table import PROSE, TEXT, Column, Formatted, Table, Value

_CREATED = datetime(2026, 1, 1)  # fixed, so that a template is the same file each time
_INPUTS_NOTE = "Blue figures on cream are inputs. Rates and probabilities are typed as 7% or 0.07."
_LIVE_NOTE = (
    "With the add-in, these follow the inputs. Without it, or in a client copy, they do not."
)
_HELP = replace(styles.NOTE, rule=True, align="indent")
_SPARE_ASSUMPTIONS, _NOTES_ROWS, _CHART_WIDTH = 3, 5, 58


def template_xlsx(template: Template, contents: Contents | None = None) -> bytes:
    return to_xlsx(lay_out(template, contents), template.title, "LBP template", _CREATED)


def lay_out(template: Template, contents: Contents | None = None) -> list[Canvas]:
    canvases: dict[str, Canvas] = {}
    if contents:
        template, contents = placed(template, contents)
    for sheet in template.all_sheets:
        if isinstance(sheet, InputSheet) and sheet.draw:
            canvases[sheet.name] = sheet.draw(sheet)
        elif isinstance(sheet, InputSheet):
            canvases[sheet.name] = _input_sheet(template, sheet, first=not canvases)
        elif isinstance(sheet, RangeSheet):
            canvases[sheet.name] = _range_sheet(sheet)
    if contents:
        contents.fill(template, canvases)
    for sheet in template.assumption_sheets:
        if sheet.copies:
            put_copies(canvases[sheet.name], template, _grids(canvases))
            status.put_snapshots(canvases[sheet.name], template, _grids(canvases))
            for alias, name in template.aliases.items():
                home = next(each for each in canvases.values() if name in each.names)
                home.names[alias] = home.names[name]
    grids = _grids(canvases)
    _put_totals(template, canvases, grids)
    live = [sheet for sheet in template.sheets if isinstance(sheet, LiveSheet)]
    if not live:
        return list(canvases.values())
    calculator = Calculator(grids, users_own=bool(contents))
    notes = panel(live, grids)
    needs = status.Needs(template, grids)
    for sheet in live:
        if sheet.beside:
            _put_answers(canvases[sheet.beside], sheet, calculator, notes, needs)
        else:
            canvases[sheet.name] = _live_sheet(sheet, calculator, notes)
    return [canvases[s.name] for s in template.all_sheets if s.name in canvases]


def _grids(canvases: Mapping[str, Canvas]) -> dict[str, Grid]:
    return {
        name: _contents(name, canvas, area)
        for canvas in canvases.values()
        for name, area in canvas.names.items()
    }


def _put_totals(
    template: Template, canvases: Mapping[str, Canvas], grids: Mapping[str, Grid]
) -> None:
    for block in (each for each in template.blocks if each.total):
        canvas = next(each for each in canvases.values() if block.name in each.names)
        row, left = layout.FIRST_BLOCK_ROW - 1, canvas.names[block.name].column
        total = sum(r[1] for r in grids[block.name].rows if isinstance(r[1], int | float))
        kind = block.columns[1][1]
        style = replace(styles.SUBTITLE, align="right", format=kind.format if kind else "General")
        canvas.put(row, left, "Total", style)
        canvas.put(row, left + 1, total, style)
        canvas.formulas[Area(canvas.name, row, left + 1)] = f"=SUM(INDEX({block.name},0,2))"


def _contents(name: str, canvas: Canvas, area: Area) -> Grid:
    top, left, bottom, right = area.corners
    columns = range(left, right + 1)
    found = ([canvas.entries.get((r, c)) for c in columns] for r in range(top, bottom + 1))
    return Grid.of(name, [[entry.value if entry else None for entry in row] for row in found])


def _put_input(
    canvas: Canvas, row: int, column: int, value: Value | None, kind: Number | Choice | None
) -> None:
    style = replace(styles.INPUT, format=kind.format if kind else "General", wrap=not kind)
    canvas.put(row, column, value, style)


def _input_sheet(template: Template, sheet: InputSheet, first: bool) -> Canvas:
    canvas = Canvas(sheet.name, list(sheet.widths))
    layout.put_heading(canvas, template.title if first else sheet.name, _INPUTS_NOTE, sheet.lead)
    row = layout.FIRST_BLOCK_ROW

    def start_section(heading: str) -> None:
        nonlocal row
        for column, text in enumerate((heading, "Value", "  What it is")):
            canvas.header(row, column, text, right=column == 1)
        row += 1

    def put_line(label: str, value: Value | None, kind: Number | Choice | None, help: str) -> Area:
        nonlocal row
        canvas.put(row, 0, label, styles.BODY if label else styles.INPUT)
        _put_input(canvas, row, 1, value, kind)
        canvas.put(row, 2, help, _HELP)
        area = Area(sheet.name, row, 1)
        if kind:
            canvas.validations[area] = kind
        row += 1
        return area

    if sheet.fields:
        for index, each in enumerate(sheet.fields):
            if each.section or not index:
                start_section(each.section or "Input")
            canvas.names[each.name] = put_line(each.label, each.value, each.kind, each.help)
            if each.idle:
                canvas.grey_out(Area(sheet.name, row - 1, 0, 1, 3), each.idle)
        row += 1
    if sheet.assumptions:
        start_section("Assumption")
        top = row
        for a in sheet.assumptions:
            if not isinstance(a.kind, Cells) and a not in sheet.unlisted:  # no table fits here
                put_line(a.name, sheet.values.get(a, a.default), a.kind, a.help)
        for _ in range(_SPARE_ASSUMPTIONS):
            put_line("", None, None, "Spare: a name and its value.")
        canvas.names[sheet.assumptions_name] = Area(sheet.name, top, 0, row - top, 2)
        row += 1
    if block := sheet.notebook:
        _put_notebook(canvas, row, block)
    if first:
        marks: dict[str, Value] = {spec.KIND: template.kind, spec.VERSION: spec.FORMAT_VERSION}
        for down, (name, value) in enumerate(marks.items(), row):
            canvas.put(down, 0, name.replace("_", " "), styles.SUBTITLE)
            canvas.put(down, 1, value, replace(styles.SUBTITLE, align="right"))
            canvas.names[name] = Area(sheet.name, down, 1)
    if sheet.blocks:
        canvas.widths.append(3)
        _put_blocks(canvas, sheet.blocks)
    return canvas


def _put_notebook(canvas: Canvas, row: int, block: spec.Block) -> None:
    canvas.put(row, 0, block.title, styles.HEADING)
    canvas.paragraph(row + 1, block.help, styles.NOTE)
    for column, (heading, _) in enumerate(block.columns):
        canvas.header(row + 2, column, heading, right=False, span=column + 1)
        for down in range(row + 3, row + 3 + block.room):
            canvas.put(
                down, column, None, replace(styles.INPUT, align="left", wrap=True), column + 1
            )
            canvas.heights[down] = 30
    canvas.names[block.name] = Area(canvas.name, row + 3, 0, block.room, 2)


def _range_sheet(sheet: RangeSheet) -> Canvas:
    canvas = Canvas(sheet.name, [], repeated_row=layout.FIRST_BLOCK_ROW + 2)
    if charted := sheet.blocks[: sheet.charted]:
        _put_blocks(canvas, charted)
        _put_chart(canvas, charted)
        layout.put_heading(canvas, sheet.name, _INPUTS_NOTE, sheet.lead)
        _put_blocks(canvas, sheet.blocks[sheet.charted :])
        return canvas
    _put_blocks(canvas, sheet.blocks)
    canvas.widths[-1] = max(100 - sum(canvas.widths), 1)
    layout.put_heading(canvas, sheet.name, _INPUTS_NOTE, sheet.lead)
    return canvas


def _put_chart(canvas: Canvas, blocks: Sequence[spec.Block]) -> None:
    """Of their second columns against their first, in a column of its own."""
    series = []
    for block, (colour, dash) in zip(blocks, styles.LINES, strict=False):
        years = replace(canvas.names[block.name], width=1)
        amounts = replace(years, column=years.column + 1)
        series.append(Series(block.title, years, amounts, colour=colour, dash=dash))
    axes = Axis("Year", "General"), Axis("Amount", "#,##0", 0)
    place = layout.FIRST_BLOCK_ROW + 3, canvas.pixels, 7 * _CHART_WIDTH - 15, 280
    canvas.drawings.append(Drawing("As entered", ChartKind.LINES, tuple(series), *axes, *place))
    canvas.widths.append(_CHART_WIDTH)


def _put_blocks(canvas: Canvas, blocks: Sequence[spec.Block]) -> None:
    """In new columns at the right."""
    top = layout.FIRST_BLOCK_ROW + 3
    for block in blocks:
        left, width = len(canvas.widths), len(block.columns)
        canvas.widths += [*[block.width] * width, 3]
        canvas.put(top - 3, left, block.title, styles.HEADING)
        canvas.put(top - 2, left, block.help, styles.NOTE, width)
        for index, (heading, kind) in enumerate(block.columns):
            canvas.header(top - 1, left + index, heading, right=True)
            for down in range(block.room):
                value = block.rows[down][index] if down < len(block.rows) else None
                _put_input(canvas, top + down, left + index, value, kind)
            if kind:
                canvas.validations[Area(canvas.name, top, left + index, block.room)] = kind
        above = int(block.named_headings)
        height = above + block.room + block.plain_rows
        canvas.names[block.name] = Area(canvas.name, top - above, left, height, width)


def calculate(call: Call, grids: Mapping[str, Grid]) -> Value | Table:
    return Calculator(grids).result(call)


def _put_answers(
    canvas: Canvas, sheet: LiveSheet, calculator: Calculator, notes: Panel, needs: status.Needs
) -> None:
    """To the right of the inputs, with the notes under them."""
    left, row = len(canvas.widths) + 1, layout.FIRST_BLOCK_ROW
    canvas.widths += [2, 32, 14]
    canvas.put(2, left, sheet.lead, styles.NOTE, 2)
    canvas.header(row, left, sheet.name, right=False)
    canvas.header(row, left + 1, "", right=True)
    for row, figure in enumerate(sheet.figures, layout.FIRST_BLOCK_ROW + 1):
        value = " " if needs.waiting else calculator.result(figure.call)
        assert not isinstance(value, Table)
        large = replace(styles.HEADING, size=13, format=figure.format, align="right", rule=True)
        canvas.put(row, left, figure.label, replace(styles.BODY, wrap=True))
        canvas.put(row, left + 1, value, large)
        canvas.formulas[Area(canvas.name, row, left + 1)] = needs.once_met(
            formula_text(figure.call)
        )
    status.put_last_report(canvas, row + 1, left)
    needs.put(canvas, layout.FIRST_BLOCK_ROW - 1, left + 2)
    said = " " if needs.waiting else notes.text
    Panel(needs.once_met(notes.formula[1:]), said).put(canvas, row + 3, left, 2, _NOTES_ROWS)


def _live_sheet(sheet: LiveSheet, calculator: Calculator, notes: Panel) -> Canvas:
    rows: list[list[Value | Formatted]] = []
    for figure in sheet.figures:
        value = calculator.result(figure.call)
        assert not isinstance(value, Table)
        rows.append([figure.label, Formatted(value, figure.format, bold=True), figure.help])
    columns = Column("Figure", TEXT), Column("Value"), Column("What it is", PROSE)
    figures = Table("", columns, rows)
    results = (calculator.result(spill.call) for spill in sheet.tables)
    tables = [t if isinstance(t, Table) else Table("", [Column(str(t))], [[t]]) for t in results]
    # Wider than the example needs: the user's amounts may be in billions.
    canvas = Canvas(sheet.name, layout.column_widths([figures, *tables], 30, 17))
    layout.put_heading(canvas, sheet.name, _LIVE_NOTE, sheet.lead)
    notes.put(canvas, layout.FIRST_BLOCK_ROW - 1, 0, len(canvas.widths))
    canvas.heights[layout.FIRST_BLOCK_ROW - 1] = 54

    row = layout.FIRST_BLOCK_ROW
    if rows:
        layout.put_table(canvas, row, figures)
        for down, figure in enumerate(sheet.figures, row + 1):
            canvas.formulas[Area(sheet.name, down, 1)] = "=" + formula_text(figure.call)
        row += len(rows) + 2
    chart_row = row
    row += layout.CHART_ROWS * ((len(sheet.charts) + 1) // 2)
    for spill, table in zip(sheet.tables, tables, strict=True):
        canvas.put(row, 0, spill.title or table.title, styles.HEADING)
        body = _put_spill(canvas, row + 1, spill, table)
        row += body.height + 3
    if sheet.charts and len(table.columns) > 1:
        charts = [replace(chart, table=table) for chart in sheet.charts]
        layout.put_charts(canvas, chart_row, charts, {table: body})
        # The inputs will change, so the axes must be free to follow.
        canvas.drawings = [
            replace(d, x=Axis(d.x.title, d.x.format), y=Axis(d.y.title, d.y.format, _floor(d.y)))
            for d in canvas.drawings
        ]
    return canvas


def _floor(axis: Axis) -> float | None:
    return 0 if axis.lowest == 0 else None


def _put_spill(canvas: Canvas, row: int, spill: spec.Spill, table: Table) -> Area:
    """Gives the area that the table's body may come to fill."""
    assert table.columns[-1].format != PROSE, "Excel cannot spill into merged cells"
    body = layout.put_table(canvas, row, table)
    whole = replace(body, row=row, height=body.height + 1)
    canvas.formulas[whole] = "=" + formula_text(spill.call)
    canvas.repeated_row = row
    last = row + body.height
    for down in range(last + 1, row + 1 + spill.room):
        for column in range(body.width):
            style = canvas.entries[last, column].style
            canvas.put(down, column, None, replace(style, rule=False))
    if spill.room:
        # In LibreOffice a table keeps its size, and would hide its later rows without a word.
        size = f"ROWS({formula_text(spill.call)})"
        shown = f"COUNTA(A{row + 1}:A{row + 1 + spill.room})"
        advice = "Rows are missing: enlarge this array."
        warning = Area(canvas.name, row - 1, 2)
        canvas.formulas[warning] = f'=IF({size}>{shown},"{advice}"," ")'
        canvas.put(row - 1, 2, " ", replace(styles.HEADING, colour="#C00000"))
    return replace(body, height=max(body.height, spill.room))
