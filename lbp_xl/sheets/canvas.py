"""A sheet with every decision made: what is in each cell, how it looks, where charts stand.

Rows and columns count from 0. Writers copy a canvas and decide nothing.
"""

import math
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import lru_cache

from lbp_xl.cells.kinds import Choice, Number
from lbp_xl.sheets.charts import ChartKind
from lbp_xl.sheets.look import GREY as GREY
from lbp_xl.sheets.look import INK as INK
from lbp_xl.sheets.look import NAVY as NAVY
from lbp_xl.sheets.look import RULE as RULE
from lbp_xl.sheets.look import Look
from lbp_xl.sheets.plots import Axis as Axis
from lbp_xl.tables.table import Value

FONT = "Calibri"
ROW_POINTS = 15.0
LINES = tuple(map(Look().line, range(8)))
BARS = tuple(map(Look().bar, range(6)))


@dataclass(frozen=True)
class Style:
    format: str = "General"
    size: float = 10
    bold: bool = False
    colour: str = "#000000"
    fill: str | None = None
    align: str = "left"
    wrap: bool = False
    rule: bool = False  # a thin line under the cell


# A canvas puts its own accent in place of NAVY.
TITLE = Style(size=18, bold=True, colour=NAVY)
SUBTITLE = Style(size=9, colour=GREY)
LEAD = Style(size=12, fill=Look().wash, wrap=True)
NOTE = Style(size=9, colour=GREY, wrap=True)
PARAGRAPH = Style(wrap=True)
LARGE = Style(size=24, bold=True, colour=NAVY)
HEADING = Style(size=11, bold=True, colour=NAVY)
HEADER = Style(bold=True, colour="#FFFFFF", fill=NAVY, wrap=True)
BODY = Style(rule=True)
INPUT = Style(colour="#0000FF", fill="#FFF9E5", align="right", rule=True)


@dataclass(frozen=True)
class Area:
    sheet: str
    row: int
    column: int
    height: int = 1
    width: int = 1

    @property
    def corners(self) -> tuple[int, int, int, int]:
        return self.row, self.column, self.row + self.height - 1, self.column + self.width - 1


@dataclass(frozen=True)
class Entry:
    value: Value | None  # a text is always text; None is an empty, formatted cell
    style: Style
    span: int = 1  # columns merged
    depth: int = 1  # rows merged, in a template


class Shape(IntEnum):
    """How a series is drawn, numbered as Excel's XlChartType. XY has an axis of numbers."""

    XY_LINE = 75
    XY_MARKED = 74
    XY_POINT = -4169
    LINE = 4
    COLUMN = 51
    BAR = 57  # across the page, overlapping, with the first on top
    STACKED_COLUMN = 52
    STACKED_AREA = 76


@dataclass(frozen=True)
class Series:
    name: str
    x: Area
    y: Area
    shape: Shape = Shape.XY_LINE
    colour: str | None = NAVY  # None is not seen: it only lifts what is stacked on it
    dash: str = "solid"
    weight: float = 2.0  # of a line, in points
    keyed: bool = True  # it has an entry in the legend
    label: str = ""  # "value" or "name", beside each bar or point
    side: str = "above"  # of a point, on which its name stands; or below, left or right


@dataclass(frozen=True)
class Drawing:
    title: str
    kind: ChartKind
    series: tuple[Series, ...]
    x: Axis
    y: Axis
    row: int
    left: int  # this and the size are in pixels
    width: int
    height: int


@dataclass(frozen=True)
class Highlight:
    """Colours that cells take while a formula is true."""

    area: Area
    when: str
    colour: str
    fill: str


@dataclass(frozen=True)
class Logo:
    image: bytes
    row: int
    scale: float


@dataclass
class Canvas:
    name: str
    widths: list[float]  # in characters
    one_page: bool = False
    entries: dict[tuple[int, int], Entry] = field(default_factory=dict)
    heights: dict[int, float] = field(default_factory=dict)  # in points
    drawings: list[Drawing] = field(default_factory=list)
    repeated_row: int | None = None  # printed atop each later page
    # Templates only. A formula's entries hold its calculated values.
    formulas: dict[Area, str] = field(default_factory=dict)
    names: dict[str, Area] = field(default_factory=dict)
    validations: dict[Area, Number | Choice] = field(default_factory=dict)
    highlights: list[Highlight] = field(default_factory=list)
    # Reports only.
    printed: Area | None = None  # if not all: the figures behind its charts stand below this
    look: Look = field(default_factory=Look)
    logo: Logo | None = None  # this and `links`, to other sheets, are on a cover only
    links: dict[tuple[int, int], str] = field(default_factory=dict)

    @property
    def pixels(self) -> int:
        return sum(int(7 * width + 5) for width in self.widths)

    @property
    def landscape(self) -> bool:
        return True  # every sheet, so that a reader never turns the page round

    def put(self, row: int, column: int, value: Value | None, style: Style, span: int = 1) -> None:
        """Set a cell, and make its row tall enough: merged cells do not fit themselves."""
        self.entries[row, column] = Entry(
            value, _accented(style, self.look.accent, self.look.wash), span
        )
        lines = 1
        if style.wrap and isinstance(value, str):
            room = (
                sum(self.widths[column : column + span]) * (11 if style.bold else 12) / style.size
            )
            lines = _lines(value, room)
        needed = math.ceil(lines * style.size * 1.3 + (10 if style is LEAD else 2))
        if needed > self.heights.get(row, ROW_POINTS):
            self.heights[row] = min(needed, 400)

    def grey_out(self, area: Area, when: str) -> None:
        self.highlights.append(Highlight(area, f"={when}", "#A6A6A6", "#F5F5F5"))

    def paragraph(self, row: int, text: str, style: Style) -> None:
        self.put(row, 0, text, style, len(self.widths))

    def header(self, row: int, column: int, text: str, right: bool, span: int = 1) -> None:
        self.put(row, column, text, replace(HEADER, align="right" if right else "left"), span)


@lru_cache(maxsize=1024)
def _accented(style: Style, accent: str, wash: str) -> Style:
    if accent == NAVY:
        return style
    own = {NAVY: accent, LEAD.fill: wash}
    fill = style.fill and own.get(style.fill, style.fill)
    return replace(style, colour=own.get(style.colour, style.colour), fill=fill)


def _lines(text: str, room: float) -> int:
    r"""How many it takes when wrapped, its own line breaks counted.

    >>> _lines("Year\n\nBenefits paid", 10)
    4
    """
    if "\n" in text:
        return sum(_lines(line, room) for line in text.split("\n"))
    lines, used = 1, -1
    for word in text.split():
        used += 1 + len(word)
        if used > room and used > len(word):
            lines, used = lines + 1, len(word)
    return lines
