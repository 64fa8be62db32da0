"""The actuary's pages on the market economy: its curves, the hedge, a buy-out and some paths."""

import math

import numpy as np

from lbp_xl.inputs.benefits.assumptions import ACCRUED_LIABILITY
from lbp_xl.inputs.benefits.service import knows_earned
from lbp_xl.inputs.markets.economy import is_market
from lbp_xl.inputs.solvency.plan import PlanInputs
from lbp_xl.progress import Progress
from lbp_xl.reports.plan.summary import answer_or_reason
from lbp_xl.reports.plan.valuation import Valuation
from lbp_xl.reports.study import Findings, Study, read_assumptions
from lbp_xl.reports.wording import amount, chance, finite, share
from lbp_xl.sheets.charts import by_group
from lbp_xl.sheets.page import Chart, ChartKind, Page
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.market.sale import buy_out
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.tables import markets as tables
from lbp_xl.tables.solvency import FIXED_CONTRIBUTIONS, percent
from lbp_xl.tables.table import TEXT, Column, Table

_SHOWN_PATHS = 5


def _run(named: NamedInputs, progress: Progress) -> Findings:
    valuation = Valuation.read(named)
    inputs = valuation.inputs
    model = inputs.market_model("The markets study", whole=True)
    if inputs.assumptions.given(ACCRUED_LIABILITY) and not knows_earned(inputs):
        return Findings([_curves(model), _paths(inputs, model)])
    parts = _hedge(inputs), _grid(valuation, progress.part(0, 0.8)), _buy_out(valuation, model)
    pages = [
        _curves(model),
        *(page for part in parts for page in part.pages),
        _paths(inputs, model),
    ]
    return Findings(pages, {name: each for part in parts for name, each in part.headline.items()})


STUDY = Study(
    "markets",
    "Markets and hedging",
    "Today's curves, the hedge by term, SAM across hedges, and the chance of a buy-out.",
    _run,
    2,
    wanted=lambda named: is_market(read_assumptions(named).used_if(False)),
)


def _curves(model: Model) -> Page:
    table = tables.curve_table(model.plan)
    lead = (
        "Every simulated future starts from these curves and prices payments as they do. Before "
        "a curve's first term its first rate is held, and after its last, its last forward rate. "
        "There is no term premium, so the median one-year rate drifts above its forward."
    )
    chart = Chart("Zero rates, effective a year", table, [1, 2, 3], "Term, years", "Rate")
    title = "What does the market expect?"
    drift = Chart("The one-year rate in the future", table, [5, 6], "Years from today", "Rate")
    blocks = chart, drift, table
    return Page("Market curves", title, lead, blocks, first_width=12, width=14, appendix=True)


def _hedge(inputs: PlanInputs) -> Findings:
    held = inputs.mandate()
    detail, terms = tables.hedge_detail(inputs.plan, held), tables.hedge_table(inputs, held)
    value, pv01, ie01 = (
        math.fsum(getattr(held.payments, name)) for name in ("value", "pv01", "ie01")
    )
    lead = (
        f"The payments earned are worth {amount(value)} at market prices. They gain {amount(pv01)} "
        "when interest rates fall by 0.01%"
        + (f", and {amount(ie01)} when breakeven inflation rises by as much. " if ie01 else ". ")
    )
    if math.isfinite(held.leverage):
        lead += (
            f"With {share(held.growth_fraction)} in growth assets and {share(held.hedge_ratio)} "
            f"hedged, the plan is exposed to {held.leverage:.2f} times its assets."
        )
    names = (column.heading for column in detail.columns)
    rows = list(zip(names, detail.formatted()[0], strict=True))
    summary = Table(detail.title, [Column("Measure", TEXT), Column("Value")], rows)
    chart = Chart("PV01 and IE01 to hedge", terms, [6, 7], "Year of payment", "For 0.01%")
    title = "What hedge would a manager be asked for?"
    page = Page("Hedge by term", title, lead, [chart, summary, terms], width=15, appendix=True)
    figures = {"market_value": value, "pv01": pv01, "ie01": ie01, "leverage": finite(held.leverage)}
    return Findings([page], figures)


def _grid(valuation: Valuation, progress: Progress) -> Findings:
    name, title, limit = (
        "SAM by hedge",
        "Which growth and hedge give the most SAM?",
        valuation.max_bankruptcy,
    )
    own = valuation.inputs.under_swaps()
    hedged, tried = (
        valuation.inputs.model_under(own),
        (1.0,) if own.portfolio else tables.GROWTH_FRACTIONS,
    )
    table = answer_or_reason(lambda: tables.hedge_grid(hedged, limit, tried, progress=progress))
    if isinstance(table, str):
        return Findings([Page(name, title, table, [], appendix=True)])
    best = next((row for row in table.values() if row[-2] == tables.BEST), None)
    if best is None:
        return Findings([Page(name, title, "None has collateral enough.", [table], appendix=True)])
    growth, hedge, sam, *_, leverage, _, _ = best
    held = (
        "the plan's own portfolio" if own.portfolio else f"{share(float(growth))} in growth assets"
    )
    lead = (
        f"At a limit of {percent(limit)}, the best of those with collateral enough has {held} and "
        f"hedges {share(float(hedge))} of the payments, for a SAM of {sam:.3f}"
        + ("." if isinstance(leverage, str) else f" and leverage of {leverage:.2f}.")
    )
    lines = by_group(table, 0, 1, 2, "{} in growth")
    series = range(1, len(lines.columns))
    chart = Chart(
        table.title, lines, series, "Hedge ratio", "SAM", ChartKind.POINTS, y_from_zero=False
    )
    note = (
        "All run on the same paths, with no de-risking. Swaps cost nothing here, and are cut only "
        f"under a collateral buffer. {FIXED_CONTRIBUTIONS}"
    )
    page = Page(name, title, lead, [chart, note, table], first_width=16, appendix=True)
    return Findings(
        [page], {"best_hedge": {"growth_fraction": growth, "hedge_ratio": hedge, "sam": sam}}
    )


def _buy_out(valuation: Valuation, model: Model) -> Findings:
    inputs, found = valuation.inputs, buy_out(model, valuation.inputs.insurer())
    table, median = tables.buyout_table(inputs, found), found.median_year.value
    lead = f"An insurer's price today would be {amount(found.price)}. "
    if median == 0:
        lead += "The assets already cover it."
    else:
        ever = chance(found.afforded[-1], model.simulation.paths)
        lead += f"The chance that the assets reach it by {inputs.last_year} is {ever}"
        lead += (
            "."
            if median == math.inf
            else f"; half the futures do so by {valuation.year(int(median))}."
        )
    if model.exit:
        lead += " Nothing is released or sold before then."
    chart = Chart(table.title, table, [1, 3], "Year", "Cumulative probability", y_highest=1)
    detail = tables.buyout_detail(inputs, found)
    title = "When could the assets pay an insurer's price?"
    page = Page(
        "Buy-out by year",
        title,
        lead,
        [chart, detail, table],
        first_width=14,
        width=17,
        appendix=True,
    )
    return Findings(
        [page], {"buyout_price": found.price, "buyout_median_year": detail.values()[1][2]}
    )


def _paths(inputs: PlanInputs, model: Model) -> Page:
    count = min(_SHOWN_PATHS, model.simulation.paths)
    table = tables.scenario_table(inputs, model, np.arange(count))
    headings = [column.heading for column in table.columns]
    charts = [
        Chart(
            title,
            by_group(table, 0, 1, headings.index(column), "Scenario {}"),
            range(1, count + 1),
            "Year",
            "Rate",
        )
        for title, column in (
            ("10-year nominal rate", "10-year nominal"),
            ("10-year breakeven inflation", "10-year breakeven"),
        )
    ]
    lead = (
        f"The first {count} of the {model.simulation.paths:,} futures behind these figures. "
        "LBP_MARKET_SCENARIOS writes out any of them."
    )
    title = "What does one future look like?"
    return Page(
        "Market scenarios", title, lead, [*charts, table], first_width=9, width=11, appendix=True
    )
