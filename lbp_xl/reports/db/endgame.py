"""A closed plan's last decades: the way to low dependency, and running on against a buy-out."""

import math
from dataclasses import replace
from itertools import groupby

from lbp_xl.cells.assumptions import NOT_SET
from lbp_xl.cells.grid import Grid
from lbp_xl.economy.estimates import Estimate
from lbp_xl.funding.bases import BUY_OUT, LOW_DEPENDENCY
from lbp_xl.funding.risks import Event, Risks, risks
from lbp_xl.funding.statistics import mean
from lbp_xl.inputs.benefits.assumptions import ENDGAME, INSURED, THRESHOLD
from lbp_xl.inputs.funding.assumptions import MATURITY_DURATION
from lbp_xl.inputs.funding.cases import CaseReader
from lbp_xl.inputs.funding.journey import JourneyInputs
from lbp_xl.inputs.solvency.plan import PlanInputs
from lbp_xl.progress import Progress
from lbp_xl.projection.cases import Case, run_cases
from lbp_xl.reports.contents import Question
from lbp_xl.reports.db.brief import Brief
from lbp_xl.reports.study import Findings
from lbp_xl.reports.wording import amount, chance, finite
from lbp_xl.sheets.charts import Bars, Chart, Reference
from lbp_xl.sheets.page import Block, Headline, Page, question
from lbp_xl.solvency.bankruptcy import cumulative_share
from lbp_xl.solvency.market.sale import Insurer, buy_out
from lbp_xl.tables import markets as tables
from lbp_xl.tables.funding.valuation import deficit_contributions, journey_table, target_table
from lbp_xl.tables.solvency import YEAR_COLUMN, money, percent
from lbp_xl.tables.table import (
    FINE_PERCENT,
    PERCENT,
    TEXT,
    WHOLE_PERCENT,
    YEAR,
    Column,
    Table,
    Value,
)

_NEEDS = "a yield curve, and the payments earned to date"
_RUN_ON, _SOLD = "Run on", "Buy out"
_USUAL_THRESHOLD, _MOST_PERIODS = 1.2, 12


def journey(brief: Brief, progress: Progress) -> Findings | str:
    if LOW_DEPENDENCY not in brief.bases:
        return _NEEDS
    funding, inputs, low = brief.funding, brief.inputs, brief.bases[LOW_DEPENDENCY]
    found = JourneyInputs.read(funding)
    target, by_year = found.target(), journey_table(funding, found.journey)
    gap = f"{amount(-low.surplus)} short of" if low.surplus < 0 else f"{amount(low.surplus)} above"
    said = f"The plan is {gap} low dependency, at which it should need no more from the sponsor."
    if target.year and target.year > 1:
        odds = chance(target.chance.value, funding.scheme.model.simulation.paths)
        said += f" The chance of being there at the start of {inputs.year(target.year)} is {odds}."
    lead = said
    if target.contribution.value > 0:
        lead += (
            f" A fixed {amount(target.contribution.value)} a year until then, in place of any "
            f"other contribution, would make it {percent(target.wanted)}."
        )
    elif target.contribution.value == 0:
        lead += f" Even with no contributions it is at least {percent(target.wanted)}."
    duration = inputs.assumptions[MATURITY_DURATION]
    note = f"Contributions are {funding.scheme.policy.in_words}."
    if target.maturity:
        when = "already" if target.maturity == 1 else f"from {inputs.year(target.maturity)}"
        lead += f" The plan is significantly mature {when}."
        note = (
            f"Significant maturity is when the payments' duration falls to {duration:g} years. "
            f"{note}"
        )
    names = YEAR_COLUMN, Column("Funding basis", PERCENT), Column("Low dependency", PERCENT)
    chances = Table("", names, [(row[0], row[4], row[5]) for row in by_year.rows])
    marked = [Reference("Target", inputs.label(target.year), upright=True)] if target.year else []
    rows = min(max(funding.thresholds.horizon, (target.year or 0) + 5), len(chances.rows))
    chart = Chart(
        "Chance of being fully funded",
        chances,
        [1, 2],
        "Start of year",
        "",
        rows=rows,
        references=marked,
        y_highest=1,
    )
    note += (
        " These figures follow ideas in the UK's funding code, and do not show compliance with it."
    )
    pages = [
        question("Journey", Question.JOURNEY.value, lead, [chart, _recovery_plan(brief), note], 16),
        Page(
            "Journey by year",
            "The journey, year by year",
            said,
            [target_table(funding, target), by_year],
            first_width=12,
            width=16,
            appendix=True,
        ),
    ]
    figures = {
        "maturity_year": target.maturity and inputs.label(target.maturity),
        "target_year": target.year and inputs.label(target.year),
        "chance": finite(target.chance.value),
        "level_contribution": finite(target.contribution.value),
    }
    return Findings(pages, {"journey": figures}, said)


def _recovery_plan(brief: Brief) -> Table | str:
    """Years in a row that have the same amount share a line."""
    due = [
        (label, float(f"{paid:.6g}"))
        for label, paid in zip(
            brief.inputs.labels, deficit_contributions(brief.funding), strict=True
        )
    ]
    runs = [
        (paid, [label for label, _ in run])
        for paid, run in groupby(due, lambda each: each[1])
        if paid
    ]
    rows: list[list[Value]] = [
        [f"{years[0]} to {years[-1]}" if years[1:] else str(years[0]), paid, paid * len(years)]
        for paid, years in runs
    ]
    if later := runs[_MOST_PERIODS:]:
        rows[_MOST_PERIODS:] = [[f"To {later[-1][1][-1]}", "", sum(p * len(y) for p, y in later)]]
    cash = money(brief.inputs.plan)
    columns = Column("Years", TEXT), Column("Each year", cash), Column("In all", cash)
    return (
        Table("Today's recovery plan", columns, rows) if rows else "No recovery plan is in force."
    )


def _ways(brief: Brief) -> dict[str, dict[str, object]]:
    """What each changes. The plan's own threshold stands, or else a usual one is shown."""
    threshold = brief.inputs.assumptions.peek(THRESHOLD) or _USUAL_THRESHOLD
    run_on: dict[str, object] = {ENDGAME.name: "run on", THRESHOLD.name: NOT_SET}
    ways = {
        _RUN_ON: run_on,
        f"Run on, releasing over {percent(threshold)}": run_on | {THRESHOLD.name: threshold},
        _SOLD: run_on | {ENDGAME.name: "buy out"},
    }
    if brief.inputs.plan.premium_paid:
        ways["Run on, with no buy-in"] = run_on | {INSURED.name: NOT_SET}
    return ways


def run_on_or_buy_out(brief: Brief, progress: Progress) -> Findings | str:
    if BUY_OUT not in brief.bases:
        return _NEEDS
    funding, inputs, price = brief.funding, brief.inputs, brief.bases[BUY_OUT]
    reader, thresholds, unheard = (
        CaseReader(funding, brief.grids, "way", ""),
        funding.thresholds,
        Grid("", ()),
    )

    def run(changes: dict[str, object]) -> Risks:
        own = reader.changed("", {name: Grid.of(name, x) for name, x in changes.items()}, unheard)
        return risks(own.scheme, thresholds)

    ways = _ways(brief)
    cases = [Case(name, changes) for name, changes in ways.items()]
    found = dict(zip(ways, run_cases(cases, run, "Run on or buy out", progress), strict=True))
    figures = {
        name: (
            Estimate.of(mean, own.cost),
            Estimate.of(mean, own.released),
            own.chance(Event.RUNNING_OUT, own.years),
        )
        for name, own in found.items()
    }
    sold = cumulative_share(found[_SOLD].sale, inputs.plan.years)
    median = next((year for year, reached in enumerate(sold, 1) if reached >= 0.5), None)
    said = f"An insurer's price today is about {amount(price.liability)}, "
    if price.surplus >= 0:
        said += "which the assets already cover."
    else:
        half = (
            f"Half the futures reach it by {inputs.year(median)}."
            if median
            else "Under half the futures ever reach it."
        )
        said += f"{amount(-price.surplus)} more than the assets. {half}"
    (paid, back, _), (paid_on, back_on, _) = figures[_SOLD], list(figures.values())[1]
    lead = (
        f"{said} With a buy-out the sponsor can expect to pay {amount(paid.value)} and get back "
        f"{amount(back.value)}. Running on and releasing surplus, it pays {amount(paid_on.value)} "
        f"and gets back {amount(back_on.value)}, but keeps the risk."
    )
    cash, unpaid = money(inputs.plan), f"Members not paid in full, by {inputs.last_year}"
    columns = [
        Column("", TEXT),
        Column("Sponsor pays", cash),
        Column("Gets back", cash),
        Column(unpaid, PERCENT),
    ]
    columns += [
        Column("Std error: pays", cash),
        Column("Std error: gets back", cash),
        Column("Std error: not paid", FINE_PERCENT),
    ]
    rows: list[list[Value]] = [
        [name, *(e.value for e in own), *(e.standard_error for e in own)]
        for name, own in figures.items()
    ]
    by_year = Table(
        "",
        [YEAR_COLUMN, Column("Bought out", PERCENT)],
        list(zip(inputs.labels, sold, strict=True)),
    )
    chart = Chart(
        "Chance of having bought out",
        by_year,
        [1],
        "Start of year",
        "",
        rows=thresholds.horizon,
        references=[Reference("An even chance", 0.5)],
        y_highest=1,
    )
    sponsor = "may fail" if funding.scheme.model.plan.sponsor_failure else "is taken never to fail"
    note = (
        "Amounts are mean values today, on the funding basis and before any tax. They count the "
        "return expected from taking risk, so they favour running on. In a buy-out, what is left "
        f"after the insurer's price goes back to the sponsor, who {sponsor}. Contributions are "
        f"{funding.scheme.policy.in_words}."
    )
    page = question(
        "Run on or buy out", Question.ENDGAME.value, lead, [chart, Table("", columns, rows), note]
    )
    keys = "sponsor_pays", "gets_back", "members_not_paid"
    headline = {
        name: dict(zip(keys, (e.value for e in own), strict=True)) for name, own in figures.items()
    }
    return Findings([page, replace(_affording(inputs), appendix=True)], {"endgame": headline}, said)


def _affording(inputs: PlanInputs) -> Page:
    model = replace(inputs.market_model("A buy-out"), exit=None)
    found, assets = buy_out(model, inputs.insurer()), inputs.plan.assets
    median, ever = found.median_year.value, found.afforded[-1]
    when = (
        "Today" if median == 0 else "No year" if median == math.inf else inputs.label(int(median))
    )
    bare = inputs.insurer() == Insurer()
    before = ", before its margin," if bare else ""
    lead = f"An insurer's price today{before} would be about {amount(found.price)}"
    if median == 0:
        lead += ", which the assets already cover."
    else:
        lead += (
            f", which is {amount(found.price - assets)} more than the assets. The chance that "
            f"they reach the price by {inputs.last_year} is {chance(ever, model.simulation.paths)}"
        )
        if median < math.inf:
            lead += f", and half the futures do so by {inputs.year(int(median))}"
        lead += "."
    by_year = tables.buyout_table(inputs, found)
    table = Table(
        "", [by_year.columns[0], Column("Chance", PERCENT)], [r[:2] for r in by_year.rows]
    )
    # The chart ends once little more happens.
    rows = max(sum(each < ever - 0.005 for each in table.numbers(1)) + 3, 15)
    even = [Reference("An even chance", 0.5)]
    title = "Chance of affording a buy-out, by year"
    margin = "with nothing for the insurer's margin" if bare else "with the margin assumed"
    chart: Block = Chart(title, table, [1], "", "", rows=rows, references=even)
    if median == 0:
        columns = Column("", TEXT), Column("Today", money(inputs.plan))
        today = Table("", columns, [("Assets", assets), ("Insurer's price", found.price)])
        chart = Bars("Assets against the price", today, 1, "")
    blocks: list[Block] = [
        Headline("Price today", found.price, money(inputs.plan), ""),
        Headline("Assets against the price", assets / found.price, WHOLE_PERCENT),
        Headline("When it is more likely than not", when, YEAR),
        chart,
        "In a buy-out an insurer takes over the payments earned. Its price is their cost in "
        f"government bonds on the day, {margin}. Contributions are as now promised, and no surplus "
        "is released.",
    ]
    return question("Buy-out", "When could we buy out?", lead, blocks, 14)
