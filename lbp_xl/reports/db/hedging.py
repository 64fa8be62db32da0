"""What hedging buys, and whether there is collateral enough for it."""

import math
from dataclasses import replace

from lbp_xl.economy.estimates import Estimate
from lbp_xl.inputs.benefits.assumptions import ACCRUED_LIABILITY
from lbp_xl.inputs.benefits.service import knows_earned
from lbp_xl.progress import Progress
from lbp_xl.reports.contents import Question
from lbp_xl.reports.db.brief import Brief
from lbp_xl.reports.study import Findings
from lbp_xl.reports.wording import chance, finite, share
from lbp_xl.sheets.charts import Chart, ChartKind, Reference, by_group
from lbp_xl.sheets.page import Block, Page, question
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.market.hedge import LEAST_HEADROOM, Mandate
from lbp_xl.tables import markets as tables
from lbp_xl.tables.solvency import percent
from lbp_xl.tables.table import FINE_PERCENT, TEXT, WHOLE_PERCENT, Column, Formatted, Table, Value

_SAM, _NOTE, _HEADROOM = 2, 7, 8  # columns of the grid
_GROWTH = 0.3  # for a strategy that has no growth fraction


def hedging(brief: Brief, progress: Progress) -> Findings | str:
    inputs, now = brief.inputs, brief.summary.sam
    if not inputs.markets:
        return "a yield curve"
    if inputs.assumptions.given(ACCRUED_LIABILITY) and not knows_earned(inputs):
        return "the payments earned to date"
    model, swaps = inputs.model(), inputs.under_swaps()
    held = Mandate.under(model.plan, model.strategy)
    growth = 1.0 if swaps.portfolio else held.growth_fraction if held else _GROWTH
    ratios = sorted({*tables.HEDGE_RATIOS, *([held.hedge_ratio] if held else [])})
    grid = tables.hedge_grid(inputs.model_under(swaps), brief.limit, [growth], ratios, progress)
    sams = dict(zip(ratios, grid.numbers(_SAM), strict=True))
    known = [ratio for ratio in ratios if math.isfinite(sams[ratio])]
    own = bool(swaps.portfolio or held)
    kept = "its present investments" if own else f"cash and {share(growth)} in growth assets"
    said = (
        f"With {kept}, the plan would have {share(sams[known[0]])} of what it needs if swaps "
        f"hedged {share(known[0])} of its payments, and {share(sams[known[-1]])} if they hedged "
        f"{share(known[-1])}."
    )
    lead = [said]
    if held and isinstance(now, Estimate) and _changes_course(model, held):
        lead.append(f"Its own strategy changes course, and gives {share(now.value)}.")
    elif held and isinstance(now, Estimate):
        lead.append(
            f"As it stands, they hedge {share(held.hedge_ratio)} and it has {share(now.value)}."
        )
    collateral, pages, figures = _collateral(brief, model, held)
    lines = by_group(grid, 0, 1, _SAM)
    lines = Table(
        "", [lines.columns[0], Column("Share of what it needs", WHOLE_PERCENT)], lines.rows
    )
    marked = [Reference("Just enough", 1.0)]
    chart = Chart(
        "Share of what the plan needs (SAM)",
        lines,
        [1],
        "Hedge ratio",
        "",
        ChartKind.POINTS,
        y_from_zero=False,
        references=marked,
    )
    blocks: list[Block] = [chart, _by_ratio(grid), _note(model, held, own)]
    page = question(
        "Hedging", Question.HEDGING.value, " ".join([*lead, collateral]).strip(), blocks, 14
    )
    return Findings([page, *pages], figures, f"{said} {collateral}".strip())


def _changes_course(model: Model, held: Mandate) -> bool:
    return bool(held.strategy != model.strategy or held.strategy.steps or held.strategy.later)


def _collateral(
    brief: Brief, model: Model, held: Mandate | None
) -> tuple[str, list[Page], dict[str, object]]:
    if not (held and held.hedge_ratio):
        return "", [], {}
    said = "No rise in yields would use up the collateral."
    if held.headroom < math.inf:
        said = (
            f"Yields could rise by {100 * held.headroom:.1f} points before the collateral is used "
            "up."
        )
    figures: dict[str, object] = {"headroom": finite(held.headroom)}
    if not held.strategy.buffer:
        return said, [], figures
    cuts, years = tables.cuts_table(brief.inputs, model), brief.funding.thresholds.horizon
    said += (
        f" On the contributions promised, the chance of having to cut the hedge by "
        f"{brief.inputs.year(years)} is "
        f"{chance(cuts.numbers(1)[years - 1], model.simulation.paths)}."
    )
    if model.exit:
        said += " That is if nothing is released or sold."
    lead = f"With a buffer of {percent(held.strategy.buffer)}, on the contributions promised."
    return (
        said,
        [Page("Hedge cuts", cuts.title, lead, [cuts], first_width=8, appendix=True)],
        figures,
    )


def _by_ratio(grid: Table) -> Table:
    rows: list[list[Value | Formatted]] = [
        [
            row[1],
            row[_SAM],
            "no limit" if row[_HEADROOM] == math.inf else row[_HEADROOM],
            "no" if row[_NOTE] == tables.SHORT else "yes",
        ]
        for row in grid.rows
    ]
    headroom = replace(grid.columns[_HEADROOM], format=FINE_PERCENT)
    return Table(
        "",
        [
            grid.columns[1],
            Column("Of what it needs", WHOLE_PERCENT),
            headroom,
            Column("Collateral enough?", TEXT),
        ],
        rows,
    )


def _note(model: Model, held: Mandate | None, own: bool) -> str:
    buffer = held.strategy.buffer if held else None
    notes = [
        "A hedge gains when interest rates fall or inflation rises, as the cost of the payments "
        "does. When rates rise, its loss is met from collateral. Headroom is the rise that would "
        f"use that up, and enough is {percent(buffer or LEAST_HEADROOM)}."
    ]
    if held and held.strategy.portfolio:
        rates, inflation = held.whole_hedge
        also = (
            f", and {share(inflation)} of that from inflation" if math.isfinite(inflation) else ""
        )
        notes.append(
            f"Today, bonds and swaps together meet {share(rates)} of the risk from rates{also}."
        )
    elif own and not held:
        notes.append("None of the present investments is marked as collateral.")
    if not own:
        notes.append("These replace the present investments, which may earn more or less.")
    elif held and _changes_course(model, held):
        notes.append(
            "The line keeps today's investments throughout; the plan's own strategy changes."
        )
    return " ".join(notes)
