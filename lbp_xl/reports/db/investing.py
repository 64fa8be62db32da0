"""The choice of investments: candidates, allocations side by side, and the best policy."""

import math
from dataclasses import replace

import numpy as np

from lbp_xl.funding.measures import Measure
from lbp_xl.inputs.benefits.service import require_earned
from lbp_xl.inputs.markets.hedged import read_dynamic
from lbp_xl.inputs.solvency.plan import PlanInputs
from lbp_xl.optimal.triggers import simpler_strategies
from lbp_xl.progress import Progress
from lbp_xl.reports.contents import Question
from lbp_xl.reports.db.brief import Brief
from lbp_xl.reports.funding.candidates import candidate_findings
from lbp_xl.reports.funding.studies import read_funding
from lbp_xl.reports.study import Findings, Study
from lbp_xl.reports.wording import amount, chance, finite, share
from lbp_xl.sheets.charts import Fan, Reference
from lbp_xl.sheets.page import Block, Page, question
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.tables.funding.allocations import weights_table
from lbp_xl.tables.funding.forecast import forecast_table
from lbp_xl.tables.policies import dynamic
from lbp_xl.tables.table import Table

_FANS_A_PAGE, _YEARS_A_BAND = 4, 30
_HOW_TO_READ = (
    "Find the year's column and the row of the funded ratio at market prices, counting the "
    "contributions to come. Darker is riskier. [Brackets] mark where 8 futures in 10 are."
)


def candidates(brief: Brief, progress: Progress) -> Findings | str:
    schemes = [(name, each.scheme) for name, each in brief.candidates.items()]
    if len(schemes) == 1:
        return "strategies to compare"
    return candidate_findings(brief.funding, schemes, brief.limit, progress)


def allocations(brief: Brief, progress: Progress) -> Findings:
    """It has no page unless there are two or more."""
    found = {
        name: (each, own) for name, each in brief.candidates.items() if (own := each.allocation)
    }
    if len({own.weights for _, own in found.values()}) < 2:
        return Findings([])
    held = {
        name: (each.surplus(own), np.array(own.weights[0])) for name, (each, own) in found.items()
    }
    classes = next(iter(found.values()))[1].classes.names
    risks = {name: risk.volatility(weights) for name, (risk, weights) in held.items()}
    means = {name: math.fsum(risk.means * weights) for name, (risk, weights) in held.items()}
    steadiest, boldest = min(risks, key=risks.__getitem__), max(means, key=means.__getitem__)
    said = (
        f'"{steadiest}" moves the surplus least, by {risks[steadiest]:.1%} of the assets in a '
        f'typical year, and has a mean return of {means[steadiest]:.1%}. "{boldest}" has the '
        f"highest, {means[boldest]:.1%}."
    )
    table = weights_table("", classes, held, every=False)
    pages = [question("Allocations", Question.ALLOCATIONS.value, said, [table], 36)]
    horizon, top = brief.funding.thresholds.horizon, 2.0
    fans = [
        Fan(
            name,
            forecast_table(each, Measure.FUNDED_RATIO),
            range(1, 6),
            "",
            "",
            rows=horizon,
            references=[Reference("Fully funded", 1.0)],
            y_highest=top,
        )
        for name, (each, _) in progress.each("Allocations", list(found.items()))
    ]
    lead = f"The funded ratio at the start of each year, on the same futures and up to {top:.0%}."
    for number, first in enumerate(range(0, len(fans), _FANS_A_PAGE), 1):
        name = "Allocation fans" + (f" {number}" if first else "")
        title = "Where might each allocation lead?"
        pages.append(Page(name, title, lead, fans[first : first + _FANS_A_PAGE], one_page=True))
    return Findings(pages, {}, said)


def best_policy(brief: Brief, progress: Progress) -> Findings | str:
    return _policy(brief.inputs, brief.limit, progress) if brief.inputs.markets else "a yield curve"


def _policy(inputs: PlanInputs, limit: float, progress: Progress) -> Findings:
    inputs.market("The best policy")
    require_earned(inputs, "A hedge")
    strategy = read_dynamic(inputs.assumptions)
    model = inputs.model_under(strategy)
    model = replace(model, simulation=model.simulation.with_paths(model.simulation.paths))
    progress.say("The best policy", 0.1)
    gains = dynamic.gains_table(model, strategy, limit)
    sam, kept, growth, hedge, failing, unpaid = (gains.numbers(column) for column in range(1, 7))
    said = "The best policy has no measurable gain over the best fixed strategy."
    if math.isfinite(kept[1]):
        said = (
            f"Changing course each year, the plan would have {share(sam[0])} of what it needs, "
            f"against {share(sam[2])} under the best fixed strategy. Three triggers keep "
            f"{share(kept[1])} of that gain."
        )
    lead = (
        f"{said} Today the policy asks for {share(growth[0])} in growth assets and a hedge of "
        f"{share(hedge[0])}."
    )
    if math.isfinite(unpaid[0]):
        lead += (
            f" It runs out by {inputs.last_year} in {chance(failing[0], model.simulation.paths)} "
            f"of futures, and then leaves benefits worth {amount(unpaid[0])} unpaid, on average."
        )
    steps = dynamic.steps_table(simpler_strategies(model, strategy, limit).triggers)
    note = (
        "The policy counts only whether the money lasts, so it takes more risk when far behind, "
        "and its shortfalls can be larger. A trigger is taken for good once assets and promised "
        "contributions reach that share of the payments' cost in government bonds. The triggers "
        "and the fixed strategy were chosen on other futures than these."
    )
    blocks: list[Block] = [
        replace(gains, title=""),
        replace(steps, title="The three triggers"),
        note,
    ]
    pages = [question("Best policy", Question.BEST_POLICY.value, lead, blocks, 22)]
    progress.say("Policy grids", 0.8)
    grid, years = dynamic.DynamicGrid.of(inputs, model, strategy), range(inputs.plan.years)
    for measure, name in zip(dynamic.MEASURES, ("Growth grid", "Hedge grid"), strict=True):
        bands: list[Table] = [
            grid.shaded(measure, years[at : at + _YEARS_A_BAND]) for at in years[::_YEARS_A_BAND]
        ]
        title = f"Which {measure}, by year and funded ratio?"
        pages.append(
            Page(name, title, _HOW_TO_READ, bands, first_width=12, width=6.5, appendix=True)
        )
    figures = {str(row[0]): finite(value) for row, value in zip(gains.rows, sam, strict=True)}
    return Findings(pages, {"dynamic_sam": figures}, said)


def _study(named: NamedInputs, progress: Progress) -> Findings:
    funding, limit = read_funding(named)
    return _policy(funding.inputs, limit, progress)


STUDY = Study(
    "dynamic",
    "Best policy on today's markets",
    "The growth fraction and hedge ratio for each year and funded ratio, and triggers to match.",
    _study,
    wanted=lambda _: False,  # a full run has it among the trustees' pages
)
