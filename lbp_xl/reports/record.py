"""The run record: all that is needed to repeat a run."""

from datetime import datetime

from lbp_xl import __version__
from lbp_xl.cells.assumptions import NOT_SET, Assumption, Assumptions, has_figures
from lbp_xl.cells.grid import Grid, describe
from lbp_xl.cells.headings import filled_rows
from lbp_xl.cells.kinds import Cells, key
from lbp_xl.cells.record import Kind, Note, notes_on
from lbp_xl.formulas.catalogue import ALL_ASSUMPTIONS
from lbp_xl.inputs.markets.assumptions import OF_INFLATION
from lbp_xl.inputs.markets.economy import is_market
from lbp_xl.inputs.solvency.assumptions import BASIS, INFLATION_ESTIMATE
from lbp_xl.inputs.solvency.strategies import STRATEGY, chosen_strategy
from lbp_xl.reports.study import Findings, read_assumptions
from lbp_xl.reports.template import TITLE, UNIT, Field, InputSheet, Template
from lbp_xl.sheets.page import Page
from lbp_xl.solvency.plan import Basis
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.tables.table import PROSE, TEXT, Column, Formatted, Table, Value

_COLUMNS = Column("Name", TEXT), Column("Value"), Column("From", TEXT), Column("Note", PROSE)
_MOST_CELLS = 3000  # room for 50 asset classes and their correlations
NOT_USED = "Given, but not used in this run"
Row = list[Value | Formatted]
# In a run's headline, these describe the run. All others are its figures.
RECORD_KEYS = (
    "version",
    "kind",
    "name",
    "unit",
    "inputs",
    "assumptions",
    "read",
    "warnings",
    "notes",
)


def run_record(inputs: NamedInputs, template: Template, time: datetime) -> Findings:
    fingerprint, warnings = inputs.fingerprint, inputs.warnings
    about: list[Row] = [
        ["Version", __version__, "", "The release of lbp-xl that made these figures."],
        ["Run at", f"{time:%Y-%m-%d %H:%M}", "", "Universal time."],
        ["Workbook", "", "", inputs.title],
        ["Inputs", fingerprint, "", "A fingerprint of all inputs. Every sheet shows it."],
        ["Warnings", len(warnings), "", " ".join(warnings)],
    ]
    own = [f for sheet in template.sheets if isinstance(sheet, InputSheet) for f in sheet.fields]
    fields = (f for f in template.fields if f in own or not inputs.optional(f.name).blank)
    fields = (f for f in fields if not f.stands_for)  # those are among the assumptions
    rows = [_field(inputs, field) for field in fields]
    for block in template.blocks:
        grid = inputs.optional(block.name)
        filled = len(filled_rows(grid))
        size = f"{filled:,} {'row' if filled == 1 else 'rows'}"
        rows.append([block.title, size, _address(grid), _how_read(grid) or block.help])
    tables = [Table("This run", _COLUMNS, about), Table("Inputs as read", _COLUMNS, rows)]

    used: dict[str, object] = {}
    table_rows: list[Row] = []
    for sheet in template.assumption_sheets:
        given = read_assumptions(inputs, sheet.assumptions_name)
        rows = []
        # The two economies have their own defaults under the same names.
        own_defaults = {a.name: a for a in OF_INFLATION if is_market(given.used_if(False))}
        for listed in (*sheet.assumptions, *_also_given(given, template)):
            assumption = own_defaults.get(listed.name, listed)
            value = given.peek(assumption)
            note = assumption.help
            if assumption == STRATEGY:  # a blank follows the other inputs
                value = chosen_strategy(given.used_if(False))
            if isinstance(value, Grid):
                if key(assumption.name) in inputs.overrides:
                    note = f"From {value.name}. {_how_read(value)}"
                private = isinstance(assumption.kind, Cells) and assumption.kind.private
                table_rows += [] if private else _in_full(assumption.name, value)
                value = _in_brief(value)
            used.setdefault(assumption.name, value)
            shown = Formatted(NOT_SET if value is None else value, assumption.kind.format)
            source = "option" if key(assumption.name) in inputs.overrides else "workbook"
            source = source if given.given(assumption) else "default"
            rows.append([assumption.name, shown, source, note])
        tables.append(Table(sheet.assumptions_name.replace("_", " "), _COLUMNS, rows))
    if table_rows:
        tables.append(Table("Tables among the assumptions", _COLUMNS, table_rows))
    notes = run_notes(inputs, template)
    if said := [[n.input, str(n.kind), "", n.sentence] for n in notes if n.kind is not Kind.READ]:
        columns = Column("Input", TEXT), Column("Kind", TEXT), Column("", TEXT), _COLUMNS[-1]
        tables.append(Table("Warnings, unused inputs and defaults", columns, said))

    lead = "These inputs, with this seed and number of paths, give the same figures every time."
    ranges = (inputs.optional(sheet.assumptions_name) for sheet in template.assumption_sheets)
    lead = " ".join(filter(None, (lead, *map(_how_read, ranges))))
    page = Page("Run record", "Run record", lead, tables, first_width=26, width=16)
    headline = {
        "name": inputs.text(TITLE),
        "unit": inputs.text(UNIT),
        "inputs": fingerprint,
        "assumptions": used,
        "read": {name: how for name, grid in inputs.grids.items() if (how := _how_read(grid))},
        "warnings": warnings,
        "notes": [{"kind": str(n.kind), "input": n.input, "note": n.sentence} for n in notes],
    }
    return Findings([page], headline)


def run_notes(inputs: NamedInputs, template: Template) -> list[Note]:
    """Once the studies have run: what none of them asked for is unused."""
    sheets = template.assumption_sheets
    given = [read_assumptions(inputs, sheet.assumptions_name) for sheet in sheets]
    known = *ALL_ASSUMPTIONS, *(each for sheet in sheets for each in sheet.assumptions)
    return notes_on((*inputs.grids.values(), *inputs.overrides.values()), given, known)


def warn_of_idle_options(inputs: NamedInputs) -> None:
    """Once the studies have run. Whoever types an option expects it to change something."""
    grids = *inputs.grids.values(), *inputs.overrides.values()
    asked = {key(name) for grid in grids for name in grid.reading.asked}
    basis = inputs.overrides.get(key(BASIS.name))
    if basis and key(basis.single().value) == key(Basis.PROJECTED):
        asked.add(key(INFLATION_ESTIMATE.name))  # it describes them; the record says if it counted
    idle = [name for name, grid in inputs.overrides.items() if name not in asked and not grid.blank]
    if idle:
        names = {key(each.name): f'"{each.name}"' for each in ALL_ASSUMPTIONS}
        idlers = ", ".join(names.get(name, name) for name in idle)
        inputs.overrides[idle[0]].warn(f"{NOT_USED}: {idlers}.")


def _also_given(given: Assumptions, template: Template) -> list[Assumption]:
    """Those that the template does not list, from its spare rows or from options."""
    listed = {each.name for sheet in template.assumption_sheets for each in sheet.assumptions}
    found = {a.name: a for a in ALL_ASSUMPTIONS if given.given(a) and a.name not in listed}
    return [found[name] for name in sorted(found)]


def _in_brief(grid: Grid) -> str:
    if (grid.height, grid.width) != (1, 1):
        return f"{grid.height} by {grid.width} cells"
    return _as_text(grid.single().value)


def _in_full(name: str, grid: Grid) -> list[Row]:
    """A row of text for each row. None for headings alone, or for a large set of scenarios."""
    if not 1 < grid.height * grid.width <= _MOST_CELLS:
        return []
    if not has_figures(grid) or (name.endswith("curve") and grid.width > 3):  # a download
        return []
    return [
        [name, f"row {row + 1}", "", "  |  ".join(map(_as_text, grid.rows[row])).rstrip(" |")]
        for row in filled_rows(grid)
    ]


def _as_text(value: object) -> str:
    if value is None or isinstance(value, str):
        return " ".join((value or "").split())
    return describe(value).removeprefix("the date ")


def _address(grid: Grid) -> str:
    return grid.origin.address(0, 0) if grid.origin else ""


def _how_read(grid: Grid) -> str:
    return " ".join(grid.reading.notes)


def _field(inputs: NamedInputs, field: Field) -> Row:
    grid = inputs.optional(field.name)
    cell = grid.single()
    if field.kind is None:
        return [field.label, "", _address(grid), inputs.text(field.name)]
    value = NOT_SET if cell.blank else field.kind.read(cell)
    note = f"{field.help} {_how_read(grid)}".strip()
    return [field.label, Formatted(value, field.kind.format), _address(grid), note]
