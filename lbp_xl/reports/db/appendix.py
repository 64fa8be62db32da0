"""The other templates' studies, on this one's inputs. Each runs if its own inputs are filled in."""

from collections.abc import Callable
from dataclasses import replace

from lbp_xl.cells.assumptions import Assumption, has_figures
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import key
from lbp_xl.inputs.benefits.assumptions import (
    ACCRUED_LIABILITY,
    ACCRUED_PAYMENTS,
    AS_AT,
    INSURED,
    NEW_ACCRUAL,
    NORMAL_COST_RATE,
)
from lbp_xl.inputs.funding.assumptions import CANDIDATES, PAYROLL, POLICY
from lbp_xl.inputs.markets.assumptions import NOMINAL_CURVE
from lbp_xl.inputs.markets.economy import is_market
from lbp_xl.inputs.portfolios.asset_classes import ASSET_CLASSES
from lbp_xl.inputs.portfolios.choices import PORTFOLIOS
from lbp_xl.inputs.portfolios.mix import filled_sources
from lbp_xl.inputs.solvency.assumptions import BASIS, COMPOUNDING, FAM_BASIS
from lbp_xl.inputs.solvency.cash_flows import is_filled
from lbp_xl.inputs.solvency.strategies import STRATEGY
from lbp_xl.progress import Progress
from lbp_xl.reports import optimal, plan, spv
from lbp_xl.reports import template as spec
from lbp_xl.reports.db import names
from lbp_xl.reports.optimal import templates as optimal_names
from lbp_xl.reports.plan import templates as plan_names
from lbp_xl.reports.spv import names as spv_names
from lbp_xl.reports.spv.disclosures import risk
from lbp_xl.reports.study import Findings, Study, read_assumptions
from lbp_xl.sheets.page import Page
from lbp_xl.sources.workbook import NamedInputs

Test = Callable[[NamedInputs], bool]
_SALE_THRESHOLD = 1.3


def _table(named: NamedInputs, assumption: Assumption, used: bool = True) -> Grid:
    grid: Grid | None = read_assumptions(named).used_if(used)[assumption]
    return grid if grid and has_figures(grid) else Grid(assumption.name, ())


def _with(named: NamedInputs, grids: dict[str, Grid]) -> NamedInputs:
    """Where families differ in a default, a blank keeps the meaning that the sheet shows."""
    given = read_assumptions(named)
    usual = {
        key(each.name): Grid.of(each.name, each.default)
        for each in (BASIS, COMPOUNDING, FAM_BASIS)
        if not given.given(each)
    }
    return replace(named, grids={**named.grids, **grids}, overrides={**named.overrides, **usual})


def for_solvency(named: NamedInputs) -> NamedInputs:
    if not named[plan_names.SALE_THRESHOLD].blank:
        return named
    usual = Grid.of(plan_names.SALE_THRESHOLD, _SALE_THRESHOLD)
    return replace(named, grids={**named.grids, usual.name: usual})


def _for_present_values(named: NamedInputs) -> NamedInputs:
    low_risk, payroll = named[plan_names.TREASURY_CURVE], _table(named, PAYROLL)
    if low_risk.blank:
        low_risk = _table(named, NOMINAL_CURVE)
    grids = {
        spv_names.BENEFITS: named[plan_names.LIABILITIES],
        spv_names.LOW_RISK_CURVE: low_risk,
        spv_names.NORMAL_COST: named[names.SERVICE_COST],
        spv_names.ACCRUED: _table(named, ACCRUED_PAYMENTS)
        if named.optional(spv_names.ACCRUED).blank
        else named[spv_names.ACCRUED],
        spv_names.PAYROLL: payroll if payroll.height * payroll.width == 1 else Grid("Payroll", ()),
    }
    return _with(named, grids)


def _for_policies(named: NamedInputs) -> NamedInputs:
    portfolios = _table(named, PORTFOLIOS)
    classes = _table(named, ASSET_CLASSES) if portfolios.blank else Grid("", ())
    return _with(
        named, {optimal_names.PORTFOLIOS: portfolios, optimal_names.ASSET_CLASSES: classes}
    )


def _filled(*defined: str) -> Test:
    return lambda named: not any(named[name].blank for name in defined)


def _accrued_in_a_mix(named: NamedInputs) -> bool:
    mixed = filled_sources(read_assumptions(named).used_if(False))
    return bool(mixed) and _filled(spv_names.ACCRUED, plan_names.DISCOUNT_RATE)(named)


def _with_classes(named: NamedInputs) -> bool:
    return _filled(spv_names.LEVEL)(named) and not _table(named, ASSET_CLASSES, used=False).blank


def _optimal(named: NamedInputs) -> bool:
    cell = named[names.OPTIMAL].single()
    return not cell.blank and spec.YES_OR_NO.read(cell) == "yes"


_WANTED: dict[str, Test] = {
    "solvency": _filled(),
    # A stated liability may go with payments that stop early, which no insurer would price.
    "insurer": lambda named: (
        _filled(plan_names.SALE_THRESHOLD)(named)
        and not read_assumptions(named).given(ACCRUED_LIABILITY)
    ),
    # Under a policy each case is solved afresh, which is left to the study's button.
    "sensitivity": lambda named: (
        read_assumptions(named).peek(STRATEGY) not in ("optimal", "dynamic")
    ),
    "markets": lambda named: is_market(read_assumptions(named).used_if(False)),
    "spv": _filled(spv_names.LEVEL),
    "mixes": _filled(spv_names.LEVEL, spv_names.MIXES),
    "frontier": _with_classes,
    "optimal": _optimal,
    "risk_caps": _optimal,
}


_DISCLOSED: dict[str, Test] = {
    "gasb": _filled(spv_names.MUNICIPAL_RATE),
    "asop4": _filled(spv_names.ACCRUED, plan_names.DISCOUNT_RATE),
    "asop51": _accrued_in_a_mix,
}


def disclosures(named: NamedInputs, progress: Progress) -> Findings | str:
    """The first page of each that the inputs allow is for the report, under its standard's name."""
    inputs = _for_present_values(named)
    wanted = [
        each for each in spv.KIND.studies if _DISCLOSED.get(each.key, lambda _: False)(inputs)
    ]
    if wanted and not _as_given(named):
        return "the cash flows as they stand on the valuation date, with all future service in them"
    pages: list[Page] = []
    figures: dict[str, object] = {}
    for study in wanted:
        found = (
            risk(inputs, progress, stochastic=False)
            if study.key == "asop51"
            else study.run(inputs, progress)
        )
        first, *others = found.pages
        pages += [
            replace(first, title=f"{study.label}: {first.title}"),
            *(replace(each, appendix=True) for each in others),
        ]
        figures |= found.headline
    return Findings(pages, figures)


def _as_given(named: NamedInputs) -> bool:
    """The present-value studies read the payments as typed, and nothing that alters them."""
    given = read_assumptions(named)
    layered = is_filled(given, NEW_ACCRUAL) and not given.given(NORMAL_COST_RATE)
    return not (given.given(AS_AT) or is_filled(given, INSURED) or layered)


def _adapted(study: Study, view: Callable[[NamedInputs], NamedInputs]) -> Study:
    """One whose pages the trustees' report already has is left to its own button."""
    return replace(
        study,
        run=lambda named, progress: study.run(view(named), progress),
        appendix=True,
        wanted=lambda named: (
            _WANTED.get(study.key, lambda _: False)(named)
            and (view is not _for_present_values or _as_given(named))
        ),
    )


def _asks_for_forecast(named: NamedInputs) -> bool:
    return any(map(read_assumptions(named).given, (POLICY, CANDIDATES)))


def _alone(study: Study) -> Study:
    wanted = _asks_for_forecast if study.key == "forecast" else study.wanted
    return replace(_adapted(study, for_solvency), appendix=False, wanted=wanted)


SOLVENCY_ALONE = tuple(map(_alone, plan.KIND.studies))
_VIEWS = (plan.KIND, for_solvency), (spv.KIND, _for_present_values), (optimal.KIND, _for_policies)
STUDIES = tuple(_adapted(study, view) for kind, view in _VIEWS for study in kind.studies)
