"""Carrying the inputs of an earlier workbook into today's template, as a new file."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from lbp_xl.cells.assumptions import Assumptions, has_figures
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import as_float, key
from lbp_xl.errors import InputError
from lbp_xl.formulas.catalogue import ALL_ASSUMPTIONS
from lbp_xl.funding.policy import Method
from lbp_xl.inputs.benefits.assumptions import NEW_ACCRUAL, NORMAL_COST_RATE
from lbp_xl.inputs.funding.assumptions import NORMAL_COST, POLICY
from lbp_xl.inputs.funding.basis import read_method
from lbp_xl.inputs.markets.assumptions import NOMINAL_CURVE
from lbp_xl.inputs.solvency.assumptions import PAYMENTS_BASIS, PAYMENTS_COMPOUNDING
from lbp_xl.inputs.solvency.optimal import FAM_BASIS
from lbp_xl.reports import db
from lbp_xl.reports import template as spec
from lbp_xl.reports.contents import Question
from lbp_xl.reports.db import names
from lbp_xl.reports.filling import Contents
from lbp_xl.reports.left_behind import corrected_since, left_behind
from lbp_xl.reports.links import is_version_3, without_copies
from lbp_xl.reports.optimal import templates as optimal
from lbp_xl.reports.optimal.brief import Brief
from lbp_xl.reports.plan import templates as plan
from lbp_xl.reports.run import format_version, read_named, workbook_kind
from lbp_xl.reports.spv import names as spv
from lbp_xl.reports.study import read_assumptions
from lbp_xl.reports.template_layout import template_xlsx
from lbp_xl.sources.workbook import NamedInputs, Source

_BY_KEY = {key(each.name): each for each in ALL_ASSUMPTIONS}
_LIMIT = 0.2
_RENAMED = {
    spv.BENEFITS: plan.LIABILITIES,
    spv.LOW_RISK_CURVE: plan.TREASURY_CURVE,
    spv.NORMAL_COST: names.SERVICE_COST,
}
Grids = dict[str, Grid]


@dataclass(frozen=True)
class Carried:
    content: bytes
    warnings: list[str]
    notices: Sequence[str] = ()  # what was left behind, and what has been corrected since


def carry(
    source: Source, content: bytes = b"", changes: Mapping[str, Grid] | None = None
) -> Carried:
    """A plan of cash flows goes into the one template. Any other goes into today's of its kind.

    `content` is the whole of the workbook, in which to look for what is left behind. `changes`
    take the place of its inputs of those names.
    """
    kind = workbook_kind(source)
    template, old = kind.templates()[0], read_named(source, kind)
    old = without_copies(old, template)
    ranges = dict(old.grids)
    lists = {
        s.assumptions_name: _given(old, s.assumptions_name) for s in template.assumption_sheets
    }
    version = format_version(source)
    notices = [*left_behind(content, kind)] if content else []
    notices += corrected_since(version, old, lists.get(spec.ASSUMPTIONS, {}))
    warnings: list[str] = []
    if kind.name in ("plan", "spv", "optimal"):
        given = lists[spec.ASSUMPTIONS]
        if kind.name != "plan":
            more = _from_present_values if kind.name == "spv" else _from_policies
            warnings = more(old, ranges, given)
        lists[spec.ASSUMPTIONS] = {
            n: grid for n, grid in given.items() if not _is_stand_in(n, grid)
        }
        template = db.KIND.templates()[0]
    if template.kind == db.KIND.name:
        if not is_version_3(old):
            warnings += _as_then_meant(ranges, lists[spec.ASSUMPTIONS])
        for assumption, places in template.stand_ins.items():
            if any(each.name in (changes or ()) for each in places):
                lists[spec.ASSUMPTIONS].pop(assumption.name, None)
                ranges |= {each.name: Grid(each.name, ()) for each in places}
        ranges |= changes or {}
        for name in changes or ():
            lists[spec.ASSUMPTIONS].pop(name, None)
        if key(old.text(names.TERMS)) == key("UK"):
            template = db.KIND.templates()[1]
        first, *others = template.sheets
        lead = " ".join([f"Carried over from {source.title}.", *warnings])
        sheets = replace(first, lead=lead), *others
        template = replace(template, title="Defined benefit plan", sheets=sheets)
    return Carried(template_xlsx(template, Contents(ranges, lists)), warnings, notices)


def _as_then_meant(ranges: Grids, given: Grids) -> list[str]:
    """Writes out the blanks whose meaning changed with version 3."""

    def blank(name: str) -> bool:
        return name not in ranges or ranges[name].blank

    if blank(spec.APPENDIX):
        ranges[spec.APPENDIX] = Grid.of(spec.APPENDIX, "yes")
    if NOMINAL_CURVE.name in given and has_figures(given[NOMINAL_CURVE.name]):
        for page in (Question.HEDGING, Question.ENDGAME):  # an open plan had these too
            ranges[page.defined_name] = Grid.of(page.defined_name, "yes")
    costed = {NORMAL_COST.name, NORMAL_COST_RATE.name, NEW_ACCRUAL.name} & given.keys()
    if costed or not blank(names.NORMAL_COST) or blank(plan.CONTRIBUTIONS):
        return []
    with suppress(InputError):  # a policy that cannot be read is refused when it is run
        assumed = Assumptions("", {key(name): grid for name, grid in given.items()})
        if read_method(assumed) is not Method.SCHEDULE:
            ranges[names.NORMAL_COST] = ranges[plan.CONTRIBUTIONS]
            return [
                "Its normal cost was blank, which meant all the contributions. A blank now means "
                "none, so they are entered as the normal cost: check that they are."
            ]
    changed = () if blank(names.CANDIDATES) else ranges[names.CANDIDATES].rows
    if any(key(row[0]) == POLICY.key for row in changed):
        return [
            "A blank normal cost now means none. Under a candidate's funding policy it meant all "
            "the contributions, so that candidate's figures will differ."
        ]
    return []


def _given(old: NamedInputs, name: str) -> Grids:
    """Without tables that have only their headings, and those that have a range of their own."""
    values = read_assumptions(replace(old, grids={name: old[name]}), name).values
    kept = (n for n, grid in values.items() if grid.height * grid.width == 1 or has_figures(grid))
    return {_BY_KEY[each].name: values[each] for each in kept}


def _is_stand_in(name: str, grid: Grid) -> bool:
    """A paper's figure that was only listed must not pass for the user's own."""
    assumption = _BY_KEY[key(name)]
    return bool(assumption.source) and as_float(grid.rows[0][0]) == assumption.default


def _state(given: Grids, name: str, value: object) -> None:
    given.setdefault(name, Grid.of(name, value))


def _from_present_values(old: NamedInputs, ranges: Grids, given: Grids) -> list[str]:
    ranges |= {new: old[name] for name, new in _RENAMED.items()}
    if not old[spv.PAYROLL].blank:
        given["Payroll"] = old[spv.PAYROLL]
    for each in (PAYMENTS_BASIS, PAYMENTS_COMPOUNDING):
        _state(given, each.name, each.default)
    _state(given, "Strategy", "mix")
    ranges[plan.MAX_BANKRUPTCY] = Grid.of(plan.MAX_BANKRUPTCY, _LIMIT)
    return [f"It had no bankruptcy limit, so {_LIMIT:.0%} is entered: set your own."]


def _from_policies(old: NamedInputs, ranges: Grids, given: Grids) -> list[str]:
    classes = old[optimal.ASSET_CLASSES]
    name, grid = (
        ("Portfolios", old[optimal.PORTFOLIOS]) if classes.blank else ("Asset classes", classes)
    )
    given[name] = grid.trimmed()
    _state(given, FAM_BASIS.name, FAM_BASIS.default)
    _state(given, "Strategy", "optimal")
    safest = min(Brief.read(old).given.choices.portfolios, key=lambda each: each.volatility)
    rate = round(safest.drift, 4)
    ranges |= {plan.DISCOUNT_RATE: Grid.of("", rate), names.OPTIMAL: Grid.of("", "yes")}
    return [
        f"It had no discount rate, so the safest portfolio's {rate:.2%} is entered: set your own."
    ]
