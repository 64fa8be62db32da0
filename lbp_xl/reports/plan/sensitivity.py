"""The sensitivity study: Tables 2-6 of Das et al. for any plan, and a tornado chart."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from lbp_xl.progress import Progress
from lbp_xl.reports.plan.summary import answer_or_reason
from lbp_xl.reports.plan.valuation import Valuation
from lbp_xl.reports.study import Findings, Study
from lbp_xl.sheets.page import Chart, ChartKind, Page
from lbp_xl.solvency.bankruptcy import bankruptcy_curve
from lbp_xl.solvency.ladder import STOCK_FRACTION
from lbp_xl.solvency.sensitivity import levers, varies_returns
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.tables.sensitivity import Case, run_cases, sensitivity_table
from lbp_xl.tables.solvency import FIXED_CONTRIBUTIONS
from lbp_xl.tables.table import PERCENT, RATIO, TEXT, Column, Formatted, Table, Value

_TITLE = "Which assumptions matter most?"
_CHANGE = "+0.000;-0.000;0.000"
_STOCK_FRACTIONS = (0.05, 0.075, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9)


def _run(named: NamedInputs, progress: Progress) -> Findings:
    valuation = Valuation.read(named)
    model, limits = valuation.model, valuation.limits
    # Some of the paper's steps are far longer up than down, which would decide the ranking.
    even = [(lever, value) for lever in levers(model) for value in lever.even.settings(model)]
    extra = [(lever, value) for lever, value in even if value not in lever.settings(model)]
    found = answer_or_reason(
        lambda: run_cases(model, valuation.max_bankruptcy, limits, progress.part(0, 0.9), extra)
    )
    if isinstance(found, str):
        return Findings([Page("Sensitivity", _TITLE, found, [])])
    solved = {(case.lever, case.setting): case for case in found}
    cases = [case for change, case in solved.items() if change not in extra]
    sam = next(case.sam.value for case in cases if case.own)
    tornado = _tornado([solved[change] for change in even], sam)
    chart = Chart(
        f"Change in SAM from {sam:.3f}",
        tornado,
        [3, 4],
        "Assumption",
        "Change in SAM",
        ChartKind.TORNADO,
        y_from_zero=False,
    )
    lead = (
        f"Over the steps tried, SAM moves most with {str(tornado.rows[0][0]).lower()}. Every case "
        "runs on the same random numbers, so little of a difference is sampling noise."
    ).replace("with aa ", "with AA ")
    if not varies_returns(model):
        lead += " Investment returns are not varied, and may matter more."
    if model.economy.market:
        lead += " A shift in a curve leaves today's assets as they are: no hedge gains from it."
    if caveat := model.strategy.caveat_on_sam(model.plan, sam):
        lead += f" {caveat}"
    title = "SAM and FAM as each assumption moves"
    note = (
        "Each row changes one assumption. n/a marks a setting at which there is no answer. "
        + FIXED_CONTRIBUTIONS
    )
    pages = [
        Page("Sensitivity", _TITLE, lead, [chart, tornado], one_page=True),
        Page("Sensitivity tables", title, note, [sensitivity_table(cases, limits is not None)]),
    ]
    if STOCK_FRACTION in levers(model):
        pages.append(_stock_fractions(valuation, sam, progress.part(0.9, 1)))
    return Findings(pages)


STUDY = Study("sensitivity", "Sensitivity", "SAM and FAM as each assumption moves.", _run, 6)


def _tornado(cases: Sequence[Case], sam: float) -> Table:
    """The nearest setting on each side of the plan's own, widest swing first."""
    swings = []
    for lever, group in groupby(cases, lambda case: case.lever):
        solved = [case for case in group if math.isfinite(case.sam.value)]
        own = next(index for index, case in enumerate(solved) if case.own)
        down, up = solved[max(own - 1, 0)], solved[min(own + 1, len(solved) - 1)]
        changes = down.sam.value - sam, up.sam.value - sam
        row: list[Value | Formatted] = [lever.name, down.shown, up.shown, *changes]
        swings.append((max(0, *changes) - min(0, *changes), row))
    columns = [Column("Assumption", TEXT), Column("Lower setting"), Column("Higher setting")]
    columns += [Column("At the lower setting", _CHANGE), Column("At the higher setting", _CHANGE)]
    ranked = sorted(swings, key=lambda swing: -swing[0])
    return Table("Change in SAM", columns, [row for _, row in ranked])


def _stock_fractions(valuation: Valuation, sam: float, progress: Progress) -> Page:
    """The top panel of the paper's Table 2."""
    model = valuation.model
    years = sorted({math.ceil(model.plan.years * sixths / 6) for sixths in (3, 4, 5, 6)})
    cases = [(alpha, fraction) for alpha in (1.0, 1 / sam) for fraction in _STOCK_FRACTIONS]
    rows = []
    for alpha, fraction in progress.each("Stock fraction", cases):
        case = STOCK_FRACTION.set(replace(model, plan=model.plan.scaled(alpha)), fraction)
        curve = bankruptcy_curve(case)
        rows.append([alpha, fraction, *(curve[year - 1] for year in years)])
    columns = [Column("Multiple of funding", RATIO), Column("Stock fraction", PERCENT)]
    columns += [Column(f"By {valuation.year(year)}", PERCENT) for year in years]
    lead = (
        "The probability of bankruptcy as the stock fraction changes: as the plan stands, and with "
        "the funding that just meets its limit. More stock can help a plan that is short of money "
        "and harm one that is not."
    )
    error = 50 / math.sqrt(model.simulation.paths)
    note = f"No standard error is above about {error:.2f} percentage points."
    table = Table("Probability of bankruptcy", columns, rows)
    return Page("Stock fraction", "Would more stock help?", lead, [table, note], one_page=True)
