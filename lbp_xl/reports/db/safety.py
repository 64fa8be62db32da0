"""Will the money last, and what would make it?"""

from contextlib import suppress

from lbp_xl.economy.estimates import Estimate
from lbp_xl.errors import NoAnswer
from lbp_xl.funding.risks import Event, risks
from lbp_xl.inputs.benefits.service import coverage
from lbp_xl.inputs.funding.scheme import FundingInputs
from lbp_xl.progress import Progress
from lbp_xl.reports.contents import Question
from lbp_xl.reports.db.brief import Brief
from lbp_xl.reports.plan.summary import Summary
from lbp_xl.reports.study import Findings
from lbp_xl.reports.wording import amount, chance, ratio_format, share
from lbp_xl.sheets.charts import Chart, Reference
from lbp_xl.sheets.page import Block, Headline, question
from lbp_xl.solvency.bankruptcy import bankruptcy_estimates
from lbp_xl.tables.solvency import bankruptcy_table, money, percent
from lbp_xl.tables.table import NOT_AVAILABLE, PERCENT, WHOLE_PERCENT, Column, Table

_MEASURES = (
    "The share of what the plan needs is known as SAM, the solvency asset multiple. It is of "
    "assets and contributions together, so it does not give the extra needed today."
)


def safety(brief: Brief, progress: Progress) -> Findings:
    summary, funding = brief.summary, brief.funding
    valuation = summary.valuation
    limit, curve = valuation.max_bankruptcy, bankruptcy_table(valuation.inputs)
    columns = curve.columns[0], Column("Chance of having run out", PERCENT)
    table = Table("", columns, [row[:2] for row in curve.rows])
    marked = [Reference(f"The limit, {percent(limit)}", limit)]
    chart = Chart(
        "Chance of having run out of money, by year", table, [1], "", "", references=marked
    )
    notes = ["These figures take the contributions as fixed, whatever markets do."]
    if covered := coverage(funding.inputs):
        notes.append(f"They cover {covered}.")
    if funding.scheme.closed_group:
        notes.append("Those under the funding policy count new entrants too.")
    notes.append(_MEASURES)
    notes += [text for text in (summary.sam,) if isinstance(text, str)]
    blocks: list[Block] = [*safety_headlines(summary), chart, " ".join(notes)]
    page = question("Safety", Question.SAFETY.value, _answer(summary, funding), blocks, 14)
    return Findings([page], {}, _running_out(summary, funding))


def _running_out(summary: Summary, funding: FundingInputs) -> str:
    valuation = summary.valuation
    said = (
        f"With no more than the contributions now promised, the chance that it runs out of money "
        f"by {valuation.inputs.last_year} is {chance(summary.bankruptcy.value, summary.paths)}, "
        f"against a limit of {percent(valuation.max_bankruptcy)}."
    )
    if owed := funding.still_owed:
        said += f" The projection stops there, with {amount(owed)} still owed."
    return said


def _answer(summary: Summary, funding: FundingInputs) -> str:
    valuation, risk, sam, fam = summary.valuation, summary.bankruptcy, summary.sam, summary.fam
    limit = valuation.max_bankruptcy
    within = risk.value <= limit
    breaks = within and not isinstance(fam, str) and fam.value < 1
    verdict = (
        "Only in part." if breaks else "Yes, by its own limit." if within else "Not surely enough."
    )
    if within and not breaks and funding.still_owed:
        verdict = "As far as the projection goes."
    said = [
        "It is too close to call." if risk.low < limit < risk.high else verdict,
        _running_out(summary, funding),
    ]
    if not isinstance(sam, str):
        said.append(f"The plan has {share(sam.value)} of what it needs to meet that limit.")
    lump, level, years = summary.lump_sum, summary.level_contribution, valuation.funding_years
    if not within and isinstance(lump, Estimate) and lump.value:
        extra = f"It would take {amount(lump.value)} more today"
        if isinstance(level, Estimate) and years > 1:
            extra += f", or {amount(level.value)} more a year for {years} years"
        said.append(f"{extra}.")
    if breaks and not isinstance(fam, str):
        year = valuation.year(fam.binding_year)
        said.append(f"But it breaks the limit of {percent(fam.binding_limit)} for {year}.")
    if funding.scheme.policy.responds:
        with suppress(NoAnswer):  # the forecast's own page says why
            said.append(_under_the_policy(summary, funding))
    return " ".join(said)


def _under_the_policy(summary: Summary, funding: FundingInputs) -> str:
    """Other pages give a far lower chance of running out, so this one must say why."""
    found, inputs = risks(funding.scheme, funding.thresholds), funding.inputs

    def by(years: int) -> str:
        return chance(found.chance(Event.RUNNING_OUT, years).value, found.simulation.paths)

    said = (
        "If the sponsor instead pays what the funding policy asks, the chance by "
        f"{inputs.last_year} is {by(found.years)}."
    )
    horizon = found.thresholds.horizon
    if horizon < found.years:
        fixed = bankruptcy_estimates(summary.valuation.model).estimates[horizon - 1].value
        said += (
            f" By {inputs.year(horizon)} the two chances are {chance(fixed, summary.paths)} and "
            f"{by(horizon)}."
        )
    return said


def _ratio(label: str, figure: float | Estimate | str, note: str) -> Headline:
    if isinstance(figure, str):
        return Headline(label, NOT_AVAILABLE, WHOLE_PERCENT, note)
    value = figure.value if isinstance(figure, Estimate) else figure
    return Headline(label, value, ratio_format(value), note)


def safety_headlines(summary: Summary) -> list[Headline]:
    valuation, lump = summary.valuation, summary.lump_sum
    plan, risk = valuation.model.plan, summary.bankruptcy.value
    last = valuation.year(plan.years)
    # A simulated chance is never rounded to a certainty.
    shown = risk if 0.001 <= risk <= 0.999 else "<0.1%" if risk < 0.5 else ">99.9%"
    return [
        _ratio(
            "Of what it needs",
            summary.sam,
            f"To last until {last}, within the limit (SAM).",
        ),
        Headline(
            "Chance of running out", shown, PERCENT, f"By {last}, on the contributions promised."
        ),
        Headline(
            "Extra needed today",
            lump.value if isinstance(lump, Estimate) else NOT_AVAILABLE,
            money(plan),
            "To bring that within the limit.",
        ),
    ]
