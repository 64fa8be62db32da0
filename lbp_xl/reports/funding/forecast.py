"""The pages of a forecast: the funding level, the sponsor's bill, and the risks to the surplus."""

import math
from collections.abc import Mapping
from dataclasses import replace

from lbp_xl.funding.measures import Measure
from lbp_xl.funding.policy import Method, Policy, Scheme, ValuationBasis
from lbp_xl.funding.risks import Event, Risks, risks
from lbp_xl.funding.sponsor import years_to_pay_off
from lbp_xl.funding.value_at_risk import (
    BENCHMARK_FALL,
    TOTAL,
    LongevityYardsticks,
    Source,
    longevity_yardsticks,
)
from lbp_xl.inputs.funding.assumptions import VAR_LEVEL
from lbp_xl.inputs.funding.scheme import FundingInputs
from lbp_xl.progress import SILENT, Progress
from lbp_xl.reports.contents import Question
from lbp_xl.reports.study import Findings
from lbp_xl.reports.wording import amount, chance, finite, share
from lbp_xl.sheets.charts import Bars, Fan, Reference
from lbp_xl.sheets.page import Block, Page, question
from lbp_xl.tables.funding import forecast as tables
from lbp_xl.tables.funding.allocations import OF_THE_TOTAL, with_classes
from lbp_xl.tables.solvency import percent
from lbp_xl.tables.table import Table

_BANDS = range(1, 6)
_LOW, _MEDIAN, _HIGH = 1, 3, 5  # columns of a forecast's table
_QUOTED_YEAR = 11  # ten years on
DIVERSIFIED = (
    "Each source is measured alone. They seldom all strike at once, so the total is not their "
    "sum: the difference is diversification."
)


def forecast_findings(funding: FundingInputs, progress: Progress = SILENT) -> Findings:
    parts = [level_findings(funding)]
    progress.say("Funding forecast", 0.5)
    parts += [sponsor_findings(funding), risk_findings(funding)]
    pages = sorted((page for part in parts for page in part.pages), key=lambda page: page.appendix)
    return Findings(pages, {name: each for part in parts for name, each in part.headline.items()})


def _by_year(name: str, table: Table, found: Risks) -> Page:
    lead = f"Over {found.simulation.paths:,} simulated futures, as far as the Risk horizon."
    rows = table.rows[: found.thresholds.horizon]
    return Page(name, name, lead, [replace(table, rows=rows)], first_width=8, appendix=True)


def level_findings(funding: FundingInputs) -> Findings:
    ratios = tables.forecast_table(funding, Measure.FUNDED_RATIO)
    found = risks(funding.scheme, funding.thresholds)
    pages = [
        _level_page(funding, ratios, found),
        _by_year("Funded ratio by year", ratios, found),
        _by_year("Funding risks by year", tables.risks_by_year(funding, found, amount), found),
    ]
    headline: dict[str, object] = {
        "funding_policy": str(funding.scheme.policy.method),
        "funding_risks": as_headline(tables.summary_lines(funding, found)),
    }
    return Findings(pages, headline, _range_of_ratios(funding, ratios, found))


def sponsor_findings(funding: FundingInputs) -> Findings:
    measure = Measure.SPONSOR_RATE if funding.payroll else Measure.SPONSOR_CONTRIBUTION
    paid, found = tables.forecast_table(funding, measure), risks(funding.scheme, funding.thresholds)
    summary = tables.with_years_to_pay_off(
        tables.risks_summary(funding, found, amount), funding.scheme
    )
    lead = f"Over {found.simulation.paths:,} simulated futures. Contributions are the sponsor's."
    pages = [
        _sponsor_page(funding, paid, found),
        Page("Funding risks", summary.title, lead, [summary], first_width=58, appendix=True),
        _by_year("Contributions by year", paid, found),
    ]
    return Findings(pages, {}, _range_of_bills(funding, paid, found))


def risk_findings(funding: FundingInputs) -> Findings:
    """Its one page is for the appendix if only one source moves the surplus."""
    scheme = funding.scheme
    if scheme.model.plan.years == 1:
        return Findings([])
    level = funding.inputs.assumptions[VAR_LEVEL]
    split = tables.value_at_risk_table(scheme, level)
    by_source = {str(row[0]): loss for row, loss in zip(split.rows, split.numbers(1), strict=True)}
    said = "Under these assumptions the surplus a year from now is not at risk."
    if by_source[TOTAL] > 0:
        said = (
            f"There is a {percent(1 - level)} chance that a year from now the surplus or deficit "
            f"is over {amount(by_source[TOTAL])} worse than its middle outcome."
        )
    page = _surplus_page(funding, split, said, longevity_yardsticks(scheme, level))
    return Findings([page], {"value_at_risk": by_source}, said)


def as_headline(lines: Mapping[str, tables.Line]) -> dict[str, object]:
    return {
        key: {"name": name, "value": finite(of.value), "standard_error": finite(of.standard_error)}
        for key, (name, of, _) in lines.items()
    }


def year_name(funding: FundingInputs, number: int) -> str:
    return funding.inputs.year(number)


def rate_in_words(policy: Policy) -> str:
    if policy.basis is not ValuationBasis.MARKET:
        return "at the discount rate"
    margin = f" {'plus' if policy.margin > 0 else 'less'} {percent(abs(policy.margin))}"
    return "on the market rates of the day" + margin * bool(policy.margin)


def basis_in_words(scheme: Scheme) -> str:
    rate = rate_in_words(scheme.policy)
    if scheme.service.liability is not None:
        return "The liability is the valuation's own, rolled forward at the discount rate."
    if scheme.normal_costs.any():
        less = "less that of the normal cost still to come"
        return f"The liability is the value of the payments still to come, {less}, {rate}."
    return f"The liability is the value of the payments earned, {rate}."


def _quoted(funding: FundingInputs, table: Table, horizon: int) -> tuple[str, list[float]] | None:
    """A later year that has figures, with its low, median and high."""
    columns = [table.numbers(column) for column in (_LOW, _MEDIAN, _HIGH)]
    halfway = funding.scheme.model.plan.years // 2 + 1  # near the end, any surplus is a huge ratio
    for number in range(min(_QUOTED_YEAR, horizon, halfway), 1, -1):
        figures = [column[number - 1] for column in columns]
        if all(map(math.isfinite, figures)):
            return year_name(funding, number), figures
    return None


def _chance(found: Risks, event: Event) -> str:
    return chance(found.chance(event).value, found.simulation.paths)


def _range_of_ratios(funding: FundingInputs, ratios: Table, found: Risks) -> str:
    if not (quoted := _quoted(funding, ratios, found.thresholds.horizon)):
        return ""
    low, median, high = map(share, quoted[1])
    spread = f", and 9 futures in 10 lie between {low} and {high}" if low != high else ""
    return f"At the start of {quoted[0]} the middle outcome is {median}{spread}."


def _level_page(funding: FundingInputs, ratios: Table, found: Risks) -> Page:
    thresholds, today = found.thresholds, ratios.numbers(_MEDIAN)[0]
    spread = _range_of_ratios(funding, ratios, found)
    lead = f"The plan has {share(today)} of its liability today. {spread}".strip()
    lead += (
        f" The chance of being under {percent(thresholds.funded_ratio or 0)} at some valuation by "
        f"{year_name(funding, thresholds.horizon)} is {_chance(found, Event.LOW_FUNDING)}."
    )
    top = max(2.0, math.ceil(3 * today) / 2)
    reached = max(x for x in ratios.numbers(_HIGH)[: thresholds.horizon] if math.isfinite(x))
    fan = Fan(
        "Funded ratio",
        ratios,
        _BANDS,
        "Start of year",
        "Assets over liability",
        rows=thresholds.horizon,
        references=[Reference("Fully funded", 1.0)],
        y_highest=top if reached > top else None,
    )
    note = f"Contributions are {funding.scheme.policy.in_words}."
    if funding.scheme.model.exit:
        note += " Each year's ratio is before any surplus is released."
    if fan.y_highest:
        note += f" The chart is cut off at {percent(top)}, and may end as the median passes it."
    title = Question.FUNDED_RATIO.value
    return Page("Funding level", title, lead, [fan, note], one_page=True, chart_rows=21)


def _size(funding: FundingInputs, value: float) -> str:
    return f"{value:.1%} of payroll" if funding.payroll else amount(value)


def _range_of_bills(funding: FundingInputs, paid: Table, found: Risks) -> str:
    said, scheme = [], funding.scheme
    if math.isfinite(first := paid.numbers(_MEDIAN)[0]):
        said.append(f"In {year_name(funding, 1)} the sponsor pays {_size(funding, first)}.")
    if scheme.policy.method is Method.FIXED_RATE:
        years = years_to_pay_off(scheme)
        if years == math.inf:
            said.append("If all turns out as assumed, that fixed rate never pays off the deficit.")
        elif years:
            said.append(
                f"If all turns out as assumed, that pays off the deficit in {years:g} years."
            )
    elif scheme.policy.responds and (quoted := _quoted(funding, paid, found.thresholds.horizon)):
        _, median, high = (_size(funding, each) if each else "nothing" for each in quoted[1])
        worst = f", and 1 future in 20 needs over {high}" if quoted[1][2] else ""
        said.append(f"In {quoted[0]} the middle outcome is {median}{worst}.")
    return " ".join(said)


def _sponsor_page(funding: FundingInputs, paid: Table, found: Risks) -> Page:
    scheme, thresholds = funding.scheme, found.thresholds
    lead, by = _range_of_bills(funding, paid, found), year_name(funding, thresholds.horizon)
    if scheme.policy.responds and scheme.policy.method is not Method.FIXED_RATE:
        lead += (
            f" The chance that it is asked for over {_size(funding, thresholds.contribution or 0)} "
            f"in some year by {by} is {_chance(found, Event.HIGH_CONTRIBUTION)}."
        )
    unit = "Share of payroll" if funding.payroll else "Paid in the year"
    fan = Fan("The sponsor's contribution", paid, _BANDS, "Year", unit, rows=thresholds.horizon)
    note = f"Contributions are {scheme.policy.in_words}."
    if rate := scheme.service.member_rate:
        note += f" Members pay {percent(rate)} of payroll besides."
    if scheme.policy.responds and any(funding.inputs.plan.contributions):
        note += " This takes the place of the contributions now promised."
    return question("Cost to the sponsor", Question.SPONSOR.value, lead, [fan, note])


def _beside_longevity(at_risk: float, found: LongevityYardsticks) -> str:
    said = (
        f" A year's news on longevity puts {amount(at_risk)} at risk. For comparison, a "
        f"{percent(BENCHMARK_FALL)} fall in death rates would cost {amount(found.benchmark)}."
    )
    if found.level_doubt:
        said += (
            f" Doubt about today's death rates, {amount(found.level_doubt.value)} at the same "
            "chance, is not in the total."
        )
    return said


def _idle_sources(scheme: Scheme, losses: Mapping[str, float]) -> str:
    causes = {
        Source.RATES: (
            "interest rates",
            "the liability is valued at a fixed rate" if scheme.discount else "",
        ),
        Source.INFLATION: (
            "inflation",
            "" if scheme.model.plan.indexed else "the payments do not follow prices",
        ),
    }
    idle = [cause for source, cause in causes.items() if not losses[source]]
    if not idle:
        return ""
    because = " and ".join(reason for _, reason in idle if reason)
    return (
        " Nothing comes from "
        f"{' or '.join(name for name, _ in idle)}{because and ', as '}{because}."
    )


def _surplus_page(
    funding: FundingInputs, split: Table, said: str, yardsticks: LongevityYardsticks | None
) -> Page:
    scheme, lead, held = funding.scheme, said, funding.allocation
    losses = {str(row[0]): loss for row, loss in zip(split.rows, split.numbers(1), strict=True)}
    sources = {name: loss for name, loss in losses.items() if loss and name in tuple(Source)}
    if sources:
        largest = max(sources, key=sources.__getitem__)
        lead += (
            f" The largest source is {largest.lower()}, at {amount(sources[largest])} by itself."
        )
        lead += _idle_sources(scheme, losses)
    if yardsticks:
        lead += _beside_longevity(losses[Source.LONGEVITY], yardsticks)
    note = (
        DIVERSIFIED
        if len(sources) > 1
        else "No other source moves this measure. Other risks remain."
    )
    if scheme.discount and Source.RATES in sources:
        note += " The liability is valued at a fixed rate, so bonds or a hedge show as a risk."
    elif scheme.discount:
        note += " Interest rates still change what the payments would cost to secure."
    shown = replace(
        split, rows=[row for row in split.rows if row[0] == TOTAL or losses[str(row[0])]]
    )
    blocks: list[Block] = [Bars("Value at risk over one year", shown, 1, "Fall in surplus"), shown]
    if held:
        rows = with_classes(split, held, funding.surplus(held)).rows[len(split.rows) :]
        by_class = Table(
            "",
            split.columns[:2],
            [(str(row[0]).removeprefix(OF_THE_TOTAL), row[1]) for row in rows],
        )
        blocks[1:1] = (
            [Bars("The total, by asset class", by_class, 1, "Fall in surplus")] if rows else []
        )
        blocks = blocks[1:] if rows and len(sources) < 2 else blocks  # one bar would say nothing
    aside = len(sources) < 2 and not held
    return Page(
        "Risk to the surplus", Question.RISKS.value, lead, [*blocks, note], True, 18, appendix=aside
    )
