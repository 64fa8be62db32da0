"""A template described once: its inputs, their defined names, and its live formulas."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from lbp_xl.cells.assumptions import Assumption
from lbp_xl.cells.grid import Cell
from lbp_xl.cells.kinds import Choice, Number, as_float
from lbp_xl.cells.text_dates import read_dates
from lbp_xl.sheets.canvas import Canvas
from lbp_xl.sheets.page import Chart
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.tables.table import Table, Value

# Raise it when a template changes so that an older release would misread it. Every earlier
# version must go on opening.
FORMAT_VERSION = 3
# Defined names that every template has.
KIND, VERSION, TITLE, UNIT = "Workbook_kind", "Format_version", "Plan_name", "Money_unit"
ASSUMPTIONS = "Assumptions"
# Those of the Report sheet, which a workbook of version 1 lacks.
DATE, FIRM, ACTUARY, LOGO = "Valuation_date", "Firm", "Actuary", "Logo"
ACCENT, PAPER, APPENDIX, COMMENTS = "Accent_colour", "Paper_size", "Appendix", "Comments"
LAST_VALUATION = "Last_valuation"  # like the logo, a file
# A report's button leaves its fingerprint, and the inputs as they then stood, in the workbook.
LAST_REPORT, INPUTS_NOW, INPUTS_THEN = "Last_report", "Inputs_now", "Inputs_then"
TABLE = "_table"  # ends the name of a range that holds the assumption of that name
YES_OR_NO, PAPERS = Choice(("yes", "no")), Choice(("A4", "Letter"))


def serial(day: date) -> int:
    return day.toordinal() - date(1899, 12, 30).toordinal()


class _Day(Number):
    """A date, as the number that a spreadsheet holds for it."""

    def _number(self, cell: Cell) -> float:
        number = as_float(cell.value)
        return number if number == number else serial(read_dates([cell])[0])


DAY = _Day("a date, such as 2026-12-31", 10_000, 180_000, "d mmm yyyy")


@dataclass(frozen=True)
class Field:
    """One input cell. With no kind, it is free text."""

    name: str
    label: str
    kind: Number | Choice | None
    value: Value | None
    help: str
    stands_for: Assumption | None = None  # whose row among the assumptions only repeats this cell
    idle: str = ""  # a formula: while it is true, the row is greyed out
    section: str = ""  # the heading that starts here


@dataclass(frozen=True)
class Block:
    """An input range: example rows, then blank ones up to `room`."""

    name: str
    title: str
    help: str
    columns: Sequence[tuple[str, Number | Choice | None]]
    rows: Sequence[Sequence[Value | None]]
    room: int
    width: float = 15  # of each column, in characters
    named_headings: bool = False  # the defined name takes in the row of headings
    plain_rows: int = 0  # unformatted rows after `room` that the name covers too, for long pastes
    stands_for: Assumption | None = None  # as a field does
    total: bool = False  # of its last column, shown above it
    zero_if: "Need | None" = None  # while it is blank, and this is not met, it counts as 0


@dataclass(frozen=True)
class Need:
    """What a blank template asks for. Any one of the named inputs meets it."""

    what: str
    names: Sequence[str]
    vital: bool = True  # nothing can be calculated without it


@dataclass(frozen=True)
class Call:
    """A live formula. A text argument is a defined name; None is a skipped one.

    The first range named in `override` that holds a number stands in for the last, an argument.
    `cell` picks one (row, column) of a table, counted from 1 with its header. Row 0 is the
    largest of the column.
    """

    formula: str
    arguments: Sequence["str | float | Call | None"]
    override: tuple[str, ...] | None = None
    cell: tuple[int, int] | None = None


@dataclass(frozen=True)
class Figure:
    label: str
    call: Call
    format: str
    help: str


@dataclass(frozen=True)
class InputSheet:
    """Single inputs, then the assumptions: those listed, set to `values` or their defaults."""

    name: str
    lead: str
    fields: Sequence[Field]
    assumptions: Sequence[Assumption] = ()
    values: Mapping[Assumption, Value] = field(default_factory=dict)
    assumptions_name: str = ASSUMPTIONS
    draw: Callable[["InputSheet"], Canvas] | None = None  # in place of the usual layout
    unlisted: Sequence[Assumption] = ()  # recorded in a run, but of no use without a table
    notebook: Block | None = None  # two columns of text, under the rest
    widths: tuple[float, float, float] = (27, 24, 76)
    blocks: Sequence[Block] = ()  # to the right of the single inputs
    copies: bool = False  # its range also repeats, in hidden rows, what other sheets stand for


@dataclass(frozen=True)
class RangeSheet:
    """Blocks side by side."""

    name: str
    lead: str
    blocks: Sequence[Block]
    charted: int = 0  # so many of the first blocks have a chart beside them


@dataclass(frozen=True)
class Spill:
    """A live table. One that can grow must be last on its sheet, and say how far: `room`."""

    call: Call
    room: int = 0
    title: str = ""  # if not the table's own


@dataclass(frozen=True)
class LiveSheet:
    """Figures, then charts, then tables. A chart's table is `LAST_TABLE`."""

    name: str
    lead: str
    figures: Sequence[Figure] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Spill] = ()
    beside: str = ""  # the input sheet on which its figures stand, in place of a sheet of their own


LAST_TABLE = Table("The sheet's last table, once it is calculated", (), ())


_REPORT_FIELDS = (
    (DATE, DAY, "For the cover."),
    (FIRM, None, "On the cover, and at the foot of each page."),
    (ACTUARY, None, "Who prepared the report."),
    (LOGO, None, "A PNG or JPEG file: its name, if it is beside this workbook, or its full path."),
    (ACCENT, None, "Such as #0B6E75, or navy, blue, teal, green, purple, red, orange or grey."),
    (PAPER, PAPERS, "If blank, A4."),
    (APPENDIX, YES_OR_NO, "no leaves off the methods, the tables by year and the run record."),
)
_COMMENTS = Block(
    COMMENTS,
    "Your comments",
    "Name a page by its sheet or its title. With no page, a comment goes on the first.",
    (("Page", None), ("Comment", None)),
    (),
    8,
)


@dataclass(frozen=True)
class Template:
    name: str  # as `lbp-xl new` takes it
    kind: str  # which studies run on it
    title: str
    sheets: Sequence[InputSheet | RangeSheet | LiveSheet]
    subject: str = ""  # what the cover calls its report, if not the title's first words
    report_values: Mapping[str, Value] = field(default_factory=dict)  # for the Report sheet
    settle: Callable[[NamedInputs], NamedInputs] | None = None  # adds what follows from its inputs
    needs: Sequence[Need] = ()
    report_fields: Sequence[Field] = ()  # for the Report sheet, after the usual ones or in place
    aliases: Mapping[str, str] = field(default_factory=dict)  # released names, for users' formulas
    reported: bool = True  # it has a Report sheet

    @property
    def all_sheets(self) -> list[InputSheet | RangeSheet | LiveSheet]:
        """Its own, then the Report sheet that every template has."""
        if not self.reported:
            return list(self.sheets)
        own = {f.name for s in self.sheets if isinstance(s, InputSheet) for f in s.fields}
        own |= {each.name for each in self.report_fields}
        fields = [
            Field(name, name.replace("_", " "), kind, self.report_values.get(name), help)
            for name, kind, help in _REPORT_FIELDS
            if name not in own
        ]
        lead = "Your firm's name and look, and your own comments. All of it is optional."
        report = InputSheet("Report", lead, [*fields, *self.report_fields], notebook=_COMMENTS)
        report = replace(report, widths=(48, 24, 70)) if self.report_fields else report
        rare = [s for s in self.sheets if isinstance(s, InputSheet) and s.copies]
        return [*(s for s in self.sheets if s not in rare), report, *rare]

    @property
    def fields(self) -> list[Field]:
        return [f for s in self.all_sheets if isinstance(s, InputSheet) for f in s.fields]

    @property
    def blocks(self) -> list[Block]:
        return [b for s in self.sheets if not isinstance(s, LiveSheet) for b in s.blocks]

    @property
    def stand_ins(self) -> dict[Assumption, list[Field | Block]]:
        """Where each assumption is typed that has a place of its own: a cell, a table, or both."""
        found: dict[Assumption, list[Field | Block]] = {}
        places: list[Field | Block] = [*self.fields, *self.blocks]
        for each in places:
            if each.stands_for:
                found.setdefault(each.stands_for, []).append(each)
        return found

    @property
    def assumption_sheets(self) -> list[InputSheet]:
        return [s for s in self.sheets if isinstance(s, InputSheet) and s.assumptions]

    def input_names(self) -> Iterator[str]:
        yield from (each.name for each in self.fields)
        yield from (block.name for block in self.blocks)
        yield COMMENTS
        yield from (sheet.assumptions_name for sheet in self.assumption_sheets)
