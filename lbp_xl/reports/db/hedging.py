"""The trustees' pages that need today's curves: hedging, and a buy-out."""

import math
from dataclasses import replace

from lbp_xl.economy.estimates import Estimate
from lbp_xl.inputs.solvency.plan import PlanInputs
from lbp_xl.progress import Progress
from lbp_xl.reports.wording import amount, chance, share
from lbp_xl.sheets.charts import Bars, Chart, ChartKind, Reference, by_group
from lbp_xl.sheets.page import Block, Headline, Page, question
from lbp_xl.solvency.market.hedged import Hedged
from lbp_xl.solvency.market.sale import Insurer, buy_out
from lbp_xl.tables import markets as tables
from lbp_xl.tables.solvency import money, percent
from lbp_xl.tables.table import PERCENT, TEXT, WHOLE_PERCENT, YEAR, Column, Table

HEDGING, BUY_OUT = "What does hedging buy?", "When could we buy out?"
_GROWTH = 0.0, 0.2, 0.4, 0.6  # the plan's own takes the place of the nearest


def hedging(inputs: PlanInputs, limit: float, now: Estimate | str, progress: Progress) -> Page:
    """`now` is the plan's own SAM, or why it has none."""
    own, tried = inputs.model().strategy, list(_GROWTH)
    if isinstance(own, Hedged):
        tried[min(range(len(tried)), key=lambda i: abs(tried[i] - own.growth_fraction))] = (
            own.growth_fraction
        )
    grid = tables.hedge_grid(inputs.model_under(Hedged(1, 1)), limit, tried, progress=progress)
    sams = dict(zip(zip(*map(grid.numbers, (0, 1)), strict=True), grid.numbers(2), strict=True))
    sams = {pair: sam for pair, sam in sams.items() if math.isfinite(sam)}
    best = max(sams, key=sams.__getitem__)
    held = own.growth_fraction if isinstance(own, Hedged) else best[0]
    growth = min((pair[0] for pair in sams), key=lambda each: abs(each - held))
    line = [pair for pair in sams if pair[0] == growth]
    least, most = line[0], line[-1]
    lead = ""
    if isinstance(now, Estimate):
        how = f", hedging {share(own.hedge_ratio)}," if isinstance(own, Hedged) else ""
        lead = f"With its present strategy{how} the plan has {share(now.value)} of what it needs. "
        if isinstance(own, Hedged) and growth == held and own.hedge_ratio < most[1]:
            lead += "Hedging more would add almost nothing to that. " * bool(
                abs(sams[most] - now.value) < 0.005
            )
    lead += (
        f"With {share(growth)} in growth assets, it would have {share(sams[least])} if it hedged "
        f"{share(least[1])} of its payments, and {share(sams[most])} if it hedged {share(most[1])}."
    )
    lead += (
        " That is the safest tried."
        if best == most
        else f" The safest tried has {share(best[0])} in growth assets and hedges "
        f"{share(best[1])}, for {share(sams[best])}."
    )
    lines = by_group(grid, 0, 1, 2, "{} in growth")
    columns = [replace(column, format=WHOLE_PERCENT) for column in lines.columns]
    lines = Table("Share of what it needs", columns, lines.rows)
    chart = Chart(
        "Share of what the plan needs (SAM)",
        lines,
        range(1, len(columns)),
        "Hedge ratio",
        "",
        ChartKind.POINTS,
        y_from_zero=False,
        references=[Reference("Just enough", 1.0)],
    )
    premium = percent(inputs.plan.market.growth_premium) if inputs.plan.market else ""
    note = (
        "A hedge gains when interest rates fall or inflation rises, as the cost of the payments "
        f"does. Growth assets are taken to earn {premium} a year over cash, and the rest is in "
        "cash. Where the two shares pass 100% together, the hedge needs borrowing, which is "
        "taken to cost no more than cash earns."
    )
    if not isinstance(own, Hedged):
        note += " These replace the present investments, which may earn more or less."
    elif own.steps:
        note += " The lines take no de-risking steps."
    if isinstance(now, Estimate) and (caveat := own.caveat_on_sam(inputs.plan, now.value)):
        note += f" {caveat}"
    return question("Hedging", HEDGING, lead, [chart, lines, note], 14)


def buying_out(inputs: PlanInputs) -> Page:
    model = inputs.market_model("A buy-out")
    found, assets = buy_out(model, inputs.insurer()), inputs.plan.assets
    median, ever = found.median_year.value, found.afforded[-1]
    when = (
        "Today" if median == 0 else "No year" if median == math.inf else inputs.label(int(median))
    )
    bare = inputs.insurer() == Insurer()
    before = ", before its margin," * bare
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
        Headline(
            "Price today", found.price, money(inputs.plan), "Modelled, not an insurer's quote."
        ),
        Headline("Assets against the price", assets / found.price, WHOLE_PERCENT),
        Headline("When it is more likely than not", when, YEAR),
        chart,
        "In a buy-out an insurer takes over all the payments. Its price is their cost in "
        f"government bonds on the day, {margin}. Contributions are as now promised."
        + " The chart ends once little more happens."
        * bool(median > 0 and rows < len(table.rows)),
    ]
    return question("Buy-out", BUY_OUT, lead, blocks, 14)
