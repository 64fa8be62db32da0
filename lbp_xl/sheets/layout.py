"""Pages to canvases."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, groupby, pairwise

from lbp_xl.sheets import canvas as styles
from lbp_xl.sheets import drawings
from lbp_xl.sheets.canvas import Area, Canvas, Style
from lbp_xl.sheets.charts import Chart, Picture, Scatter
from lbp_xl.sheets.look import WHITE, Look, tint
from lbp_xl.sheets.money import Money
from lbp_xl.sheets.number_text import shown
from lbp_xl.sheets.page import CHART_ROWS as CHART_ROWS
from lbp_xl.sheets.page import Block, Headline, Page
from lbp_xl.sheets.plots import plot
from lbp_xl.tables.table import PROSE, TEXT, Column, Formatted, Table, Value

SUBTITLE_ROW, FIRST_BLOCK_ROW = 1, 4
COMMENT = "The actuary's comment"
PLAIN = Look(Money())
_ROW_PIXELS = 20
_LEAST_WIDTH = 114  # characters: a page of A4 or Letter on its side
_LEAST_PROSE_COLUMNS = 3


def lay_out(pages: Sequence[Page], subtitle: str, look: Look = PLAIN) -> list[Canvas]:
    bodies: dict[Table, Area] = {}
    charts: list[tuple[Canvas, int, list[Picture], int]] = []
    canvases = []
    for page in pages:
        tables = [block for block in page.blocks if isinstance(block, Table)]
        widths = column_widths(tables, page.first_width, page.width, look.money)
        large = sum(isinstance(block, Headline) for block in page.blocks)
        widths += [page.width] * (2 * large - len(widths))
        canvas = Canvas(page.name, widths, page.one_page, look=look)
        put_heading(canvas, page.title, subtitle, page.lead)
        row = FIRST_BLOCK_ROW
        for blocks in grouped(page.blocks):
            if pictures := [block for block in blocks if isinstance(block, Picture)]:
                charts.append((canvas, row, pictures, page.chart_rows))
                row += page.chart_rows * ((len(pictures) + 1) // 2)
            elif headlines := [block for block in blocks if isinstance(block, Headline)]:
                put_headlines(canvas, row, headlines)
                row += 4
            elif isinstance(block := blocks[0], Table):
                canvas.put(row, 0, block.title, styles.HEADING)
                bodies[block] = put_table(canvas, row + 1, block)
                canvas.repeated_row = row + 1
                row += len(block.rows) + 3
            else:
                canvas.paragraph(row, str(block), styles.NOTE)
                row += 2
        if page.comment:
            canvas.put(row, 0, COMMENT, styles.HEADING)
            for row, text in enumerate(page.comment.splitlines(), row + 1):  # noqa: B020
                canvas.paragraph(row, text, styles.PARAGRAPH)
            row += 2
        canvas.printed = Area(canvas.name, 0, 0, row - 1, len(widths))
        canvases.append(canvas)
    for canvas, row, pictures, rows in charts:
        put_charts(canvas, row, pictures, bodies, rows)
    return canvases


def grouped(blocks: Sequence[Block]) -> list[list[Block]]:
    """Charts that follow each other go together, as do headlines. Any other block is alone."""

    def family(numbered: tuple[int, Block]) -> object:
        index, block = numbered
        return next((kind for kind in (Picture, Headline) if isinstance(block, kind)), index)

    return [[block for _, block in group] for _, group in groupby(enumerate(blocks), family)]


def put_heading(canvas: Canvas, title: str, subtitle: str, lead: str) -> None:
    canvas.put(0, 0, title, styles.TITLE)
    canvas.put(SUBTITLE_ROW, 0, subtitle, styles.SUBTITLE)
    canvas.paragraph(2, lead, styles.LEAD)


def cells_of(table: Table, money: Money | None) -> list[list[Formatted]]:
    return money.cells(table) if money else table.formatted()


def figure_of(headline: Headline, money: Money | None) -> Formatted:
    alone = Table("", [Column("")], [[Formatted(headline.value, headline.format)]])
    return cells_of(alone, money)[0][0]


def column_widths(
    tables: Sequence[Table], first: float, other: float, money: Money | None = None
) -> list[float]:
    """Enough columns for every table, each wide enough that no number shows as ####."""
    widths = [first]
    for table in tables:
        prose = table.columns[-1].format == PROSE
        needed = len(table.columns) + (_LEAST_PROSE_COLUMNS - 1 if prose else 0)
        widths += [other] * (needed - len(widths))
        for row in cells_of(table, money):
            for column, cell in enumerate(row):
                if cell.format != PROSE:
                    widths[column] = max(widths[column], min(_characters(cell) + 1, 60))
    while sum(widths) < _LEAST_WIDTH:
        widths.append(other)
    return widths


def _characters(cell: Formatted) -> float:
    if isinstance(cell.value, str):
        return 0.9 * len(cell.value)
    return len(f"{cell.value:.6g}" if cell.format == "General" else shown(cell.value, cell.format))


def put_headlines(canvas: Canvas, row: int, headlines: Sequence[Headline]) -> None:
    """Three rows, shared out as evenly as the columns allow."""
    edges, count = [0, *accumulate(canvas.widths)], len(headlines)
    starts = [0]
    for index in range(1, count + 1):
        free = range(starts[-1] + 1, len(edges) - (count - index))
        starts.append(min(free, key=lambda at: abs(edges[at] - edges[-1] * index / count)))
    for headline, (left, right) in zip(headlines, pairwise(starts), strict=True):
        figure, span = figure_of(headline, canvas.look.money), right - left
        room = 8 * (edges[right] - edges[left]) // (_characters(figure) + 1)  # or it shows as ####
        large = replace(styles.LARGE, format=figure.format, size=min(styles.LARGE.size, room))
        canvas.put(row, left, figure.value, large, span)
        canvas.put(row + 1, left, headline.label, replace(styles.PARAGRAPH, bold=True), span)
        canvas.put(row + 2, left, headline.note, styles.NOTE, span)


def put_table(canvas: Canvas, row: int, table: Table) -> Area:
    """Write a table from its header row down. Gives the area of its body."""
    rest = len(canvas.widths) - len(table.columns) + 1
    spans = [rest if column.format == PROSE else 1 for column in table.columns]
    right = [i > 0 and column.format != PROSE for i, column in enumerate(table.columns)]
    body = cells_of(table, canvas.look.money)
    for i, column in enumerate(table.columns):
        indent = "  " if column.format == PROSE else ""
        if body and body[0][i].shade is not None:
            canvas.put(row, i, column.heading, replace(styles.HEADER, align="center"))
        else:
            canvas.header(row, i, indent + column.heading, right[i], spans[i])
    for down, cells in enumerate(body, row + 1):
        for i, cell in enumerate(cells):
            style = _style(cell, right[i], canvas.look.accent)
            if cell.format == PROSE and len(cells) == 2:  # the sentences are the table
                style = replace(style, size=styles.BODY.size, colour=styles.BODY.colour)
            canvas.put(down, i, cell.value, style, spans[i])
    return Area(canvas.name, row + 1, 0, len(table.rows), len(table.columns))


def _style(cell: Formatted, right: bool, accent: str) -> Style:
    long = isinstance(cell.value, str) and len(cell.value) > 60
    return _body_style(str(cell.format), cell.bold, cell.shade, long, right, accent)


@lru_cache(maxsize=1024)  # a report has thousands of cells in a few dozen styles
def _body_style(
    format: str, bold: bool, shade: float | None, long: bool, right: bool, accent: str
) -> Style:
    if format == PROSE:
        return replace(styles.NOTE, rule=True, align="indent")
    # Excel's text format would turn a formula later typed or spilled there into text.
    format = "General" if format == TEXT else format
    style = replace(styles.BODY, format=format, bold=bold, align="right" if right else "left")
    if long:
        style = replace(style, wrap=True)
    if shade is None:
        return style
    colour = WHITE if shade > 0.55 else style.colour
    return replace(style, fill=tint(accent, shade), colour=colour, align="center", rule=False)


@dataclass
class _Behind:
    """Writes a chart's figures, a column at a time, under all that the sheet holds."""

    canvas: Canvas
    title: str
    row: int = 0
    column: int = 0

    def __call__(self, heading: str, values: Sequence[Value], format: str) -> Area:
        canvas = self.canvas
        if not self.column:
            bottom = max(row for row, _ in canvas.entries)
            self.row = max(bottom, canvas.printed.height if canvas.printed else 0) + 3
            canvas.put(self.row - 1, 0, f"Behind the chart: {self.title}", styles.SUBTITLE)
        if self.column == len(canvas.widths):
            canvas.widths.append(canvas.widths[-1])
        style = replace(styles.SUBTITLE, align="right" if self.column else "left")
        canvas.put(self.row, self.column, heading, replace(style, wrap=True, rule=True))
        for down, value in enumerate(values, self.row + 1):
            known = isinstance(value, str) or math.isfinite(value)
            canvas.put(down, self.column, value if known else None, replace(style, format=format))
        self.column += 1
        return Area(canvas.name, self.row + 1, self.column - 1, max(len(values), 1))


def put_charts(
    canvas: Canvas,
    row: int,
    charts: Sequence[Picture],
    bodies: Mapping[Table, Area],
    rows: int = CHART_ROWS,
) -> None:
    """Two to a row; an odd one out has the whole width."""
    for index, chart in enumerate(charts):
        alone = index == len(charts) - 1 and index % 2 == 0
        width = canvas.pixels // (1 if alone else 2)
        found, write = plot(chart, canvas.look), _Behind(canvas, chart.title)
        if isinstance(chart, Chart) and chart.table in bodies:
            drawing = drawings.on_table(found, chart, bodies[chart.table], write)
        else:
            drawing = drawings.written_out(found, write, _value_format(chart, canvas.look.money))
        top, left = row + rows * (index // 2), width * (index % 2)
        height = rows * _ROW_PIXELS - 14
        canvas.drawings.append(replace(drawing, row=top, left=left, width=width - 6, height=height))


def _value_format(chart: Picture, money: Money | None) -> str:
    """A bar's label takes the format of its cell."""
    if isinstance(chart, Chart | Scatter):
        column = chart.y if isinstance(chart, Scatter) else chart.series[0]
    else:
        column = getattr(chart, "value", 0)
    cells = (row[column] for row in cells_of(chart.table, money))
    sizes = ((abs(c.value), str(c.format)) for c in cells if not isinstance(c.value, str))
    return max(sizes, default=(0, "General"))[1]
