"""The cohort study: summary, strategies, success by age, fans and single paths."""

import math
from dataclasses import dataclass, replace

from lbp_xl.cells.kinds import PROBABILITY
from lbp_xl.cohort import outlook, success
from lbp_xl.cohort.futures import expected
from lbp_xl.cohort.outlook import Measure
from lbp_xl.cohort.plan import CohortPlan
from lbp_xl.cohort.success import Gains, Investment
from lbp_xl.economy.estimates import Estimate
from lbp_xl.inputs.cohort.assumptions import STRATEGY
from lbp_xl.inputs.cohort.plan import COHORT_COLUMNS, GLIDE_COLUMNS, CohortInputs
from lbp_xl.progress import Progress
from lbp_xl.reports.cohort.mortality import described
from lbp_xl.reports.cohort.templates import TARGET_AGE, TARGET_PROBABILITY
from lbp_xl.reports.plan.summary import answer_or_reason, figure_row
from lbp_xl.reports.study import Findings, Study, read_assumptions
from lbp_xl.reports.wording import amount, chance, finite
from lbp_xl.sheets.charts import Bars, Fan, Reference
from lbp_xl.sheets.page import Block, Chart, Headline, Page, question
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.tables import cohort as tables
from lbp_xl.tables.solvency import PERCENTILES, percent
from lbp_xl.tables.table import (
    FINE_PERCENT,
    NOT_AVAILABLE,
    PERCENT,
    PROSE,
    TEXT,
    YEAR,
    Column,
    Table,
)

_NOUNS = {
    Measure.ASSETS: "assets are",
    Measure.LIABILITY: "liability is",
    Measure.FUNDED_STATUS: "funding level is",
}
_HIGHEST_CHARTED = 3.0  # funding level: in a plan's last years the ratio explodes
_RETIRED_YEARS = 10  # how far ahead a range is quoted if all have retired


@dataclass(frozen=True)
class _Answers:
    """A text in place of the rate says why there is none."""

    inputs: CohortInputs
    age: int
    probability: float
    success: Estimate
    rate: Estimate | str
    gains: Gains
    liability: float


def _run(named: NamedInputs, progress: Progress) -> Findings:
    given = read_assumptions(named)
    inputs = replace(CohortInputs.read(given, compared=True), strategy=Investment(given[STRATEGY]))
    model, probability = inputs.model, PROBABILITY.read(named[TARGET_PROBABILITY].single())
    age = min(inputs.age(named[TARGET_AGE]), model.plan.last_age)
    answers = _Answers(
        inputs,
        age,
        probability,
        success.success(model, age),
        answer_or_reason(lambda: success.required_rate(model, age, probability)),
        Gains.of(inputs.alternatives, age),
        float(expected(model.plan).liability[0, 0]),
    )
    compared = tables.comparison(inputs, age, probability, progress.part(0.3, 0.8))
    by_age = tables.success_by_strategy(inputs)
    progress.say("Ranges", 0.8)
    lead = "Each strategy meets the same futures. With several cohorts, the age is the youngest's."
    title = "How long does the money last?"
    fans = {measure: tables.fan_table(model, measure, PERCENTILES) for measure in Measure}
    pages = [
        _summary(answers, by_age),
        _strategies(answers, compared),
        _funding_level(answers, fans[Measure.FUNDED_STATUS]),
    ]
    appendix = [
        _key_figures(answers),
        *_as_used(inputs),
        Page("Success by age", title, lead, [by_age], first_width=8, width=16),
        *(_range(answers, measure, table) for measure, table in fans.items()),
        *_paths(answers),
    ]
    pages += [replace(page, appendix=True) for page in appendix]
    return Findings(pages, _headline(answers, compared))


STUDY = Study("cohort", "Cohort plan", "Success by age, the glide path and the bond.", _run, 3)


def _headline(answers: _Answers, compared: Table) -> dict[str, object]:
    figures: dict[str, object] = {"target_age": answers.age, "liability": answers.liability}
    estimates = {"success": answers.success, "contribution_rate_needed": answers.rate}
    for name, found in (
        estimates | {f"{n}_gain": g for n, g in vars(answers.gains).items()}
    ).items():
        figures[name] = figures[f"{name}_interval"] = None
        if isinstance(found, Estimate):
            figures[name] = found.value
            figures[f"{name}_interval"] = [finite(found.low), finite(found.high)]
    by_strategy = {str(name).lower(): share for name, share, *_ in compared.values()[1:]}
    return {**figures, "success_by_strategy": by_strategy}


def _points(gain: Estimate) -> str:
    """A change in probability, to follow its cause in a sentence."""
    if gain.low <= 0 <= gain.high:
        return "makes no measurable difference"
    return f"{'adds' if gain.value > 0 else 'takes away'} {100 * abs(gain.value):.1f} points"


def _summary(answers: _Answers, by_age: Table) -> Page:
    model, found, target = answers.inputs.model, answers.success, answers.probability
    plan, paths, cash = model.plan, model.simulation.paths, tables.money(model.plan)
    rate = answers.rate.value if isinstance(answers.rate, Estimate) else NOT_AVAILABLE
    close = found.low < target < found.high
    verdict = (
        "Too close to call"
        if close
        else "On target"
        if found.value >= target
        else "Short of target"
    )
    lead = (
        f"{verdict}: the chance that the fund pays every benefit through age {answers.age} is "
        f"{chance(found.value, paths)}, against a target of {percent(target)}."
    )
    if isinstance(answers.rate, Estimate):
        lead += (
            f" The target needs contributions of {answers.rate.value:.1%} of salaries, and the "
            f"plan pays {percent(model.policy.contribution_rate)}."
        )
    own = 1 + list(Investment).index(answers.inputs.strategy)
    chart = Chart(
        "Chance of having paid every benefit",
        by_age,
        [own],
        "Age of the youngest members" if len(plan.cohorts) > 1 else "Age",
        "Chance",
        y_from_zero=False,
        references=[Reference("Target", target)],
        y_highest=1,
    )
    blocks: list[Block] = [
        Headline("Chance of paying in full", found.value, PERCENT, f"Through age {answers.age}."),
        Headline("Contributions needed", rate, PERCENT, "Of salaries, to reach the target."),
        Headline("Assets", model.policy.assets, cash, f"At the start of {plan.start}."),
        Headline("Liability", answers.liability, cash, _valued(plan)),
        chart,
    ]
    return question("Cohort summary", "Will the fund outlive its members?", lead, blocks)


def _valued(plan: CohortPlan) -> str:
    service = "service so far" if plan.liability_measure == "accrued" else "all service"
    return f"For {service}, discounted at {percent(plan.markets.discount_start)}."


def _key_figures(answers: _Answers) -> Page:
    model, found = answers.inputs.model, answers.success
    plan, paths, cash = model.plan, model.simulation.paths, tables.money(model.plan)
    gains, points = answers.gains, tables.POINTS
    rows = [
        figure_row("Assets", model.policy.assets, cash, "Market value today."),
        figure_row("Liability", answers.liability, cash, _valued(plan)),
        figure_row("Probability of success", found, PERCENT, f"Through age {answers.age}."),
        figure_row("Contribution rate needed", answers.rate, FINE_PERCENT, "To reach the target."),
        figure_row("Gain from the glide path", gains.glide_path, points, "Over the fixed mix."),
        figure_row("Gain from the bond", gains.bond, points, "Over the glide path alone."),
        figure_row("Of which its yield", gains.bond_yield, points, "From its average coupons."),
        figure_row("Of which its hedge", gains.bond_hedge, points, "From their link to mortality."),
    ]
    numbers = map(Column, ("Value", "95% low", "95% high"))
    table = Table(
        "Key figures", [Column("Measure", TEXT), *numbers, Column("What it means", PROSE)], rows
    )
    heads = sum(cohort.head_count for cohort in plan.cohorts)
    basis = (
        f"Based on {paths:,} simulated futures for {heads:,.0f} members from {plan.start}, with "
        f"the assets on the {answers.inputs.strategy} strategy. Ages are those of the youngest "
        f"cohort, which is {plan.age} today. Gains are changes in the probability of success. The "
        "95% intervals show sampling error only, not doubt about the assumptions. "
        + described(plan.mortality)
    )
    note = (
        "The bond's yield is measured with a bond that is bought by the same rules but pays each "
        "year's average coupon in every future. The hedge is what the link to mortality adds to "
        "that. A bond counts only through its cash flows, so buying one lowers the funded status, "
        "and the glide path then holds more equity: that effect is part of the yield. Coupons due "
        f"after age {plan.last_age} are lost."
    )
    bond = answers.inputs.alternatives.bond.policy.bond
    if bond and bond.least_share:
        note += f" However high mortality is, {percent(bond.least_share)} of the coupon is due."
    blocks = table, _bond_yields(answers), note
    return Page("Key figures", "The figures, with their sampling error", basis, blocks, True)


def _bond_yields(answers: _Answers) -> Table:
    model = answers.inputs.alternatives.bond
    assert model.policy.bond
    ages, yields = model.policy.bond.purchase_ages(model.plan), success.bond_yields(model)
    markets = model.plan.markets
    indexed = (1 + markets.inflation) * (1 + markets.real_yield) - 1
    return Table(
        "What the longevity bond earns",
        [
            Column("Purchase", TEXT),
            Column("At age", YEAR),
            Column("Yield on average coupons", FINE_PERCENT),
            Column("Indexed bonds earn", FINE_PERCENT),
        ],
        [(*row, indexed) for row in zip(("First", "Second", "Third"), ages, yields, strict=True)],
    )


def _strategies(answers: _Answers, compared: Table) -> Page:
    gains = answers.gains
    lead = (
        f"Against the fixed mix, the glide path {_points(gains.glide_path)} in the chance of "
        f"success through age {answers.age}. Buying the longevity bond as well "
        f"{_points(gains.bond)}."
    )
    if not all(part.low <= 0 <= part.high for part in (gains.bond_yield, gains.bond_hedge)):
        lead += f" Its yield {_points(gains.bond_yield)}; its hedge {_points(gains.bond_hedge)}."
    bars = Bars(f"Chance of paying in full through {answers.age}", compared, 1, "Chance")
    note = (
        "The fixed mix keeps the same share in equities. The glide path holds less of them as the "
        "members age and as funding improves. The longevity bond pays more if members live longer."
    )
    title = "Do the glide path and the bond help?"
    return question("Strategies", title, lead, [bars, compared, note])


def _charted(answers: _Answers) -> int:
    """Past the target age little is owed, and a surplus that compounds would flatten a chart."""
    return max(answers.age - answers.inputs.model.plan.age, 1) + 1


def _spread(answers: _Answers, measure: Measure, table: Table) -> str:
    plan = answers.inputs.model.plan
    ahead = plan.retirement_age - plan.age if plan.age < plan.retirement_age else _RETIRED_YEARS
    row = table.values()[1:][min(ahead, len(table.rows) - 1)]
    shown = (lambda value: f"{value:.0%}") if measure is Measure.FUNDED_STATUS else amount
    low, middle, high = (
        "unbounded" if isinstance(row[i], str) else shown(float(row[i])) for i in (1, 3, 5)
    )
    lead = (
        f"In {plan.start + int(row[0]) - plan.age}, at age {row[0]}, the {_NOUNS[measure]} "
        f"{middle} in the middle future, and from {low} to {high} in nine futures out of ten."
    )
    if measure is not Measure.LIABILITY:
        lead += " A fund that has failed holds 0, and longevity bonds are not counted."
    return lead


def _funding_level(answers: _Answers, table: Table) -> Page:
    rows = _charted(answers)
    highest = max(math.inf if isinstance(r[5], str) else r[5] for r in table.values()[1 : rows + 1])
    today = table.values()[1][3]
    ceiling = max(_HIGHEST_CHARTED, 0 if isinstance(today, str) else 1.5 * today)
    fan = Fan(
        "Assets over the liability",
        table,
        range(1, 6),
        "Age",
        "Funding level",
        rows=rows,
        references=[Reference("Fully funded", 1)],
        y_highest=ceiling if highest > ceiling else None,
    )
    lead = _spread(answers, Measure.FUNDED_STATUS, table)
    return question("Funding level", "How might the funding level move?", lead, [fan])


def _range(answers: _Answers, measure: Measure, table: Table) -> Page:
    name, blocks = measure.capitalize(), list[Block]([table])
    if measure is not Measure.FUNDED_STATUS:
        blocks.insert(
            0, Fan(f"{name} by age", table, range(1, 6), "Age", name, rows=_charted(answers))
        )
    lead, title = _spread(answers, measure, table), f"{name}: the range of futures"
    return Page(f"Range of {measure}", title, lead, blocks, first_width=8, width=16)


def _paths(answers: _Answers) -> list[Page]:
    model, age = answers.inputs.model, answers.age
    good, failing = outlook.typical_paths(model, success.years_to(model, age))
    leads = {
        "Good path": f"Of the futures that pay through age {age}, the median by assets then.",
        "Failing path": f"Of the futures that fail by age {age}, the median by age at failure.",
    }
    pages = []
    for (name, lead), path in zip(leads.items(), (good, failing), strict=True):
        title = f"One {name.lower()}"
        if path is None:
            pages.append(
                Page(name, title, f"No simulated future is of this kind through age {age}.", [])
            )
            continue
        table = tables.path_table(model, path)
        ruin = model.plan.age + int(outlook.history(model, path).accounts.ruin[0])
        lead += f" It fails at {ruin}." if ruin <= model.plan.last_age else " It never fails."
        charts = [
            Chart("Assets and liability", table, [1, 2], "Age", "Amount", rows=_charted(answers)),
            Chart("Cash flows", table, [6, 5, 7], "Age", "Amount a year", rows=_charted(answers)),
        ]
        pages.append(Page(name, title, lead, [*charts, table], first_width=6, width=10))
    return pages


def _as_used(inputs: CohortInputs) -> list[Page]:
    plan, gliding = inputs.model.plan, inputs.under(Investment.GLIDE_PATH).policy.glide_path
    members = Table(
        "Cohorts",
        [Column(heading, kind.format) for heading, kind in COHORT_COLUMNS.items()],
        [tuple(vars(cohort).values()) for cohort in plan.cohorts],
    )
    corners = Table(
        "Glide path",
        [Column(heading, kind.format) for heading, kind in GLIDE_COLUMNS.items()],
        gliding.rows,
    )
    payroll = math.fsum(g.payroll for g in plan.groups if g.age < plan.retirement_age)
    lead = (
        f"The payroll today is {amount(payroll)}. Salaries and pensions are for each head. Equity "
        "shares follow straight lines between the glide path's rows."
    )
    return [
        Page(
            "Plan as used",
            "Members and glide path",
            lead,
            [corners, members],
            first_width=12,
            width=16,
        )
    ]
