"""What if things go badly: stresses beside the baseline, and what failing futures share."""

import math

from lbp_xl.cells.grid import Grid
from lbp_xl.errors import NoAnswer
from lbp_xl.funding.failures import what_failures_share
from lbp_xl.funding.measures import Measure
from lbp_xl.funding.stress import BASELINE, has_effect
from lbp_xl.inputs.funding.stresses import stressed
from lbp_xl.progress import Progress
from lbp_xl.reports.contents import Question
from lbp_xl.reports.db.brief import Brief
from lbp_xl.reports.study import Findings
from lbp_xl.reports.wording import finite, share
from lbp_xl.sheets.charts import Chart, Reference
from lbp_xl.sheets.page import Block, Page, question
from lbp_xl.tables.funding.stresses import failures_table, stress_table
from lbp_xl.tables.table import TEXT, WHOLE_PERCENT, Column, Table, Value

_QUOTED_YEAR, _CHARTED_YEARS, _MOST_LINES = 11, 21, 4


def stresses(brief: Brief, progress: Progress) -> Findings | str:
    funding, inputs = brief.funding, brief.inputs
    if inputs.plan.years < 3:
        return "payments for three years or more"
    found = stressed(Grid("Stresses", ()), funding, brief.grids)
    idle = [name for name in list(found)[1:] if not has_effect(found[name], found[BASELINE])]
    if len(idle) + 1 < len(found):
        found = {name: course for name, course in found.items() if name not in idle}
    paid = Measure.SPONSOR_RATE if funding.payroll else Measure.SPONSOR_CONTRIBUTION
    ratios, bills = (stress_table(funding, found, each) for each in (Measure.FUNDED_RATIO, paid))
    later = min(_QUOTED_YEAR, inputs.plan.years // 2 + 1)
    figures = {
        name: (
            ratios.numbers(column)[1],
            ratios.numbers(column)[later - 1],
            max(filter(math.isfinite, bills.numbers(column)[:later]), default=math.nan),
        )
        for column, name in enumerate(found, 1)
    }
    paths = {name: ratios.numbers(column)[:later] for column, name in enumerate(found, 1)}
    worst = sorted(paths.keys() - {BASELINE}, key=lambda name: (min(paths[name][1:]), name))
    lowest = min(range(1, later), key=paths[worst[0]].__getitem__)
    said = (
        f'Up to {inputs.year(later)}, the hardest stress tried is "{worst[0]}". It leaves the plan '
        f"{share(paths[worst[0]][lowest])} funded at the start of {inputs.year(lowest + 1)}, "
        f"against {share(paths[BASELINE][lowest])} in the baseline."
    )
    drawn = [
        column for column, name in enumerate(found, 1) if name in (BASELINE, *worst[:_MOST_LINES])
    ]
    rows = min(_CHARTED_YEARS, max(inputs.plan.years // 2 + 1, 3))
    chart = Chart(
        "Funded ratio, under the hardest stresses",
        ratios,
        drawn,
        "Start of year",
        "",
        y_from_zero=False,
        rows=rows,
        references=[Reference("Fully funded", 1.0)],
    )
    bill = f"Sponsor's highest {'share of payroll' if funding.payroll else 'contribution'} by then"
    columns = [
        Column("Stress", TEXT),
        *(Column(f"Funded in {inputs.year(n)}", WHOLE_PERCENT) for n in (2, later)),
    ]
    listed: list[list[Value]] = [[name, *own] for name, own in figures.items()]
    table = Table("", [*columns, Column(bill, bills.columns[1].format)], listed)
    earns = "the discount rate" if funding.scheme.discount else "their middle return"
    note = (
        "Each stress is one future, with no chance attached. In the baseline the assets earn "
        f"{earns}."
    )
    note += " That is not the middle of the simulated futures, in which markets move."
    if idle:
        note += f" These have no effect on the funding basis: {', '.join(idle)}."
    shared, detail = _failures(brief)
    pages = [
        question(
            "Stresses",
            Question.STRESSES.value,
            said,
            [chart, table, f"{note} {shared}".strip()],
            40,
        ),
        Page(
            "Stresses by year",
            "Stresses, year by year",
            note,
            [*detail, ratios, bills],
            first_width=28,
            width=16,
            appendix=True,
        ),
    ]
    headline = {
        name: {"funded_ratio": finite(own[1]), "year": inputs.label(later)}
        for name, own in figures.items()
    }
    return Findings(pages, {"stresses": headline}, said)


def _failures(brief: Brief) -> tuple[str, list[Block]]:
    model = brief.summary.valuation.model
    try:
        years, traits = what_failures_share(model)
    except NoAnswer:
        return "", []
    if not traits:
        return "", []
    listed = "; ".join(
        f"{name.lower()}, {own.failing.value:.1%} against {own.lasting.value:.1%}"
        for name, own in traits.items()
    )
    said = (
        "Of the simulated futures, those in which the money runs out differ from the rest in their "
        f"first {math.ceil(years)} years. Their middle figures are: {listed}."
    )
    if model.strategy.needs.growth_asset:
        said += " The return is that of the growth assets."
    return said, [failures_table(model)]
