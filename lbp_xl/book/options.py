"""A run's inputs from a template or a plain cash-flow file, and from the command's options."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from lbp_xl.cells.assumptions import Assumptions
from lbp_xl.cells.grid import Grid, Reading
from lbp_xl.cells.kinds import key
from lbp_xl.cells.reading import VALUATION_DATE
from lbp_xl.cells.synonyms import offer
from lbp_xl.cells.text_numbers import POINT, written
from lbp_xl.errors import InputError, require
from lbp_xl.formulas.catalogue import ASSUMPTION_NAMES
from lbp_xl.inputs.lives.listing import Listing
from lbp_xl.inputs.lives.longevity import MEMBERS
from lbp_xl.inputs.markets.assumptions import NOMINAL_CURVE
from lbp_xl.inputs.mortality.model import MODEL
from lbp_xl.inputs.schedules.layout import MOST_LINES, find_layout
from lbp_xl.inputs.solvency import assumptions as conventions
from lbp_xl.limits import MAX_MEMBERS, MAX_YEARS
from lbp_xl.reports import db
from lbp_xl.reports import run as full_run
from lbp_xl.reports import template as spec
from lbp_xl.reports.catalogue import templates
from lbp_xl.reports.plan import templates as plan
from lbp_xl.reports.study import WorkbookKind
from lbp_xl.sources.table_file import TableFile
from lbp_xl.sources.workbook import NamedInputs

# What a template asks for and a plain file may leave unsaid.
_PLAIN_DEFAULTS = {plan.MAX_BANKRUPTCY: 0.2, plan.FUNDING_YEARS: 10, plan.SALE_THRESHOLD: 1.3}
_MOST_OTHER_LINES = 21  # in a list of members: titles, headings and a total
_CELL = re.compile(r"\$?[A-Za-z]{1,3}\$?[0-9]+")


@dataclass(frozen=True)
class Options:
    """All of it is values, so that it can go to a machine that sees none of the files."""

    sheet: str | None = None
    cells: str | None = None
    payments: tuple[str, ...] = ()  # columns, by letter or heading
    contributions: tuple[str, ...] = ()
    contributions_table: Grid | None = None  # if they are not in the file
    assets: str | None = None  # an amount, or the address of a cell of the file
    settings: Mapping[str, Grid] = field(default_factory=dict)  # by the key of a name
    ranges: Mapping[str, Grid] = field(default_factory=dict)  # by defined name
    normal_cost: tuple[str, ...] = ()  # this and the payroll are columns too
    payroll: tuple[str, ...] = ()
    columns: tuple[tuple[str, tuple[str, ...]], ...] = ()  # those of other assumptions, by name

    @property
    def names_columns(self) -> bool:
        return any(
            (self.payments, self.contributions, self.normal_cost, self.payroll, self.columns)
        )


def typed(option: str, text: str) -> Grid:
    """A value from the command line, where the decimal mark is a point."""
    number = written(text)
    value = number.value(POINT) if number and not (number.percent or number.dash) else None
    return Grid.of(option, text if value is None else value)


def assumption_named(option: str, name: str) -> str:
    known = {key(each): each for each in ASSUMPTION_NAMES}
    near = "" if key(name) in known else offer(name, ASSUMPTION_NAMES)
    require(key(name) in known, f'{option}: "{name}" is not an assumption. {near}'.strip())
    return known[key(name)]


def read_settings(pairs: Sequence[tuple[str, str]], table: Grid | None) -> dict[str, Grid]:
    """From a table of names and values, and then from NAME=VALUE options. The last one counts."""
    fields = [each for template in templates().values() for each in template.fields]
    names = {*ASSUMPTION_NAMES, *(f.name for f in fields), *(f.label for f in fields)}
    known = {key(name): name for name in sorted(names)}
    settings = dict(Assumptions.read(table, names).values) if table else {}
    texts = {key(text) for f in fields if f.kind is None for text in (f.name, f.label)}
    for name, text in pairs:
        if key(name) not in known:
            near = offer(name, known.values())
            raise InputError(f'--set: "{name}" is not an assumption. {near}'.strip())
        # It goes last, as an input may also have been set under its other name.
        settings.pop(key(name), None)
        settings[key(name)] = (Grid.of if key(name) in texts else typed)(known[key(name)], text)
    return settings


def read_inputs(file: TableFile, options: Options) -> tuple[WorkbookKind, NamedInputs]:
    whole_workbook = file.is_workbook and not (options.sheet or options.cells)
    if whole_workbook and any(map(file.workbook.defines, (spec.VERSION, spec.KIND))):
        require(
            not (options.names_columns or options.contributions_table),
            f"{file.name} is a template, which holds its own cash flows. To take others from it, "
            "add --sheet.",
        )
        kind = full_run.workbook_kind(file.workbook)
        return kind, _with_options(file, full_run.read_named(file.workbook, kind), kind, options)
    require(
        not (whole_workbook and file.workbook.category == full_run.RESULTS_CATEGORY),
        f"{file.name} holds results. Run the workbook that they came from.",
    )
    kind = db.PLAIN
    template = kind.templates()[0]
    if key(MODEL.name) in options.settings and key(MEMBERS.name) not in options.settings:
        options, unset = _listed(file, options), _blank(file, template)
    else:
        unset = _plain(file, options, template)
    inputs = _with_options(file, unset, kind, options)
    _require_basis(inputs)
    return kind, inputs


def _fresh(grid: Grid, columns: tuple[str, ...] = ()) -> Grid:
    """A copy with notes of its own: one table may serve two inputs, or many plans."""
    reading = Reading(grid.reading.decimal_mark, columns=columns, notes=dict(grid.reading.notes))
    return replace(grid, reading=reading)


def _blank(file: TableFile, template: spec.Template) -> NamedInputs:
    grids = {name: Grid(name, ()) for name in template.input_names()}
    for name, value in _PLAIN_DEFAULTS.items():
        grids[name] = Grid.of(name, value)
        grids[name].note("The default for a plain file.")
    grids[spec.TITLE] = Grid.of(spec.TITLE, file.name.rpartition(".")[0] or file.name)
    return NamedInputs(file.name, grids)


def _too_many_members(file: TableFile, options: Options) -> bool:
    """Reading so long a list takes half a minute. Its two ends show which lines are not members."""
    if not file.longer_than(MAX_MEMBERS, options.sheet, options.cells):
        return False
    others = _MOST_OTHER_LINES
    if not (file.is_workbook or options.cells):
        with suppress(InputError):  # the whole list's reader will say what is wrong
            ends = file.abridged(2 * others)
            others = max(ends.lines_with_figures - len(Listing(ends.read()).rows), 0)
    return not others or file.longer_than(MAX_MEMBERS + others, options.sheet, options.cells)


def _listed(file: TableFile, options: Options) -> Options:
    """For a file of members, whose expected payments are then the liabilities."""
    require(
        not _too_many_members(file, options),
        f"{file.name}: found more than the limit of {MAX_MEMBERS:,} members.",
    )
    require(
        not options.names_columns,
        f"With --mortality, {file.name} lists members. If it holds cash flows, add --members.",
    )
    fixed = {key(conventions.BASIS.name): Grid.of(conventions.BASIS.name, "fixed")}
    members = {key(MEMBERS.name): file.read(options.sheet, options.cells)}
    paid = {plan.CONTRIBUTIONS: options.contributions_table} if options.contributions_table else {}
    settings = {**fixed, **options.settings, **members}
    return replace(options, settings=settings, ranges={**options.ranges, **paid})


def _plain(file: TableFile, options: Options, template: spec.Template) -> NamedInputs:
    require(
        not file.longer_than(MOST_LINES, options.sheet, options.cells),
        f"{file.name}: found over {MOST_LINES:,} rows; the limit is {MAX_YEARS} years. If there "
        "is more in it than the cash flows, add --range.",
    )
    table = file.read(options.sheet, options.cells)
    grids = dict(_blank(file, template).grids)
    for name, columns in (("Normal_cost", options.normal_cost), ("Payroll", options.payroll)):
        if columns:
            flag = name.lower().replace("_", "-")
            require(options.payments, f"--{flag} needs --payments, to say which column is which.")
            grids[name + spec.TABLE] = _fresh(table, columns)
    for name, columns in options.columns:
        require(options.payments, "--column needs --payments, to say which column is which.")
        grids[name.replace(" ", "_") + spec.TABLE] = _fresh(table, columns)
    grids[plan.LIABILITIES] = _fresh(table, options.payments)
    if options.contributions_table:
        grids[plan.CONTRIBUTIONS] = _fresh(options.contributions_table, options.contributions)
    elif options.contributions:
        require(options.payments, "--contributions needs --payments, to say which column is which.")
        grids[plan.CONTRIBUTIONS] = _fresh(table, options.contributions)
        require(not table.blank, f"{file.name}: found no cash flows.")
        paid, received = (find_layout(grids[n]) for n in (plan.LIABILITIES, plan.CONTRIBUTIONS))
        both = sorted({*paid.amount_columns} & {*received.amount_columns})
        require(
            not both, f"{paid.headed.names(both)} is named for both payments and contributions."
        )
    return NamedInputs(file.name, grids)


def _with_options(
    file: TableFile, inputs: NamedInputs, kind: WorkbookKind, options: Options
) -> NamedInputs:
    template = kind.templates()[0]
    given = {name: _fresh(grid) for name, grid in options.ranges.items()}
    settings = {name: _fresh(grid) for name, grid in options.settings.items()}
    own = {key(text): each.name for each in template.fields for text in (each.name, each.label)}
    assumptions = set(map(key, ASSUMPTION_NAMES))
    for name, grid in settings.items():
        if name in own or name not in assumptions:
            given[own.get(name, grid.name)] = grid
    if options.assets and _CELL.fullmatch(options.assets) and not written(options.assets):
        given[plan.ASSETS] = replace(file.read(options.sheet, options.assets), name="--assets")
    elif options.assets:
        given[plan.ASSETS] = typed("--assets", options.assets)
    for name, grid in given.items():
        require(
            name in template.input_names(),
            f'{file.name} has no input "{name.replace("_", " ")}", which an option sets.',
        )
        grid.note("Given as an option." if grid.height < 2 else f"From {grid.name}.")
    if plan.DISCOUNT_RATE in given and plan.DISCOUNT_CURVE in inputs.grids:
        require(plan.DISCOUNT_CURVE not in given, "Give a discount rate or a curve, not both.")
        given[plan.DISCOUNT_CURVE] = Grid(plan.DISCOUNT_CURVE, ())  # or it would take precedence
    overrides = {name: grid for name, grid in settings.items() if name in assumptions}
    if VALUATION_DATE.key in own:  # the cover's date is checked in its place
        overrides.pop(VALUATION_DATE.key, None)
    return NamedInputs(inputs.title, {**inputs.grids, **given}, overrides)


def _require_basis(inputs: NamedInputs) -> None:
    lead = f"{inputs.title} is not an LBP template, so it is read as plain cash flows, which need"
    require(not inputs[plan.ASSETS].blank, f"{lead} --assets.")
    require(
        not (inputs[plan.DISCOUNT_RATE].blank and inputs[plan.DISCOUNT_CURVE].blank)
        or key(NOMINAL_CURVE.name) in inputs.overrides,
        f"{lead} --discount-rate or --curve.",
    )
    # A template shows these three beside the cash flows. Here nothing else would.
    if key(conventions.BASIS.name) not in inputs.overrides:
        inputs[plan.ASSETS].warn(
            "The payments are taken to be in today's money, and are grown with inflation. If they "
            'already hold it, set "Liability basis" to "projected" or "fixed".'
        )
    unsaid = [
        a
        for a in (conventions.TIMING, conventions.COMPOUNDING)
        if key(a.name) not in inputs.overrides
    ]
    if unsaid:
        taken = " and ".join(f'{each.name} is "{each.default}"' for each in unsaid)
        inputs[plan.ASSETS].warn(f"{taken}, by default.")
