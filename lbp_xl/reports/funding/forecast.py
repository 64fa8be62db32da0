"""The pages of a forecast: the funding level, the sponsor's bill, and the risks to the surplus."""

import math
from collections.abc import Mapping
from dataclasses import replace

from lbp_xl.funding.measures import Measure
from lbp_xl.funding.policy import Policy, Scheme, ValuationBasis
from lbp_xl.funding.risks import Event, Risks, risks
from lbp_xl.funding.value_at_risk import (
    BENCHMARK_FALL,
    DIVERSIFICATION,
    TOTAL,
    LongevityYardsticks,
    Source,
    longevity_yardsticks,
)
from lbp_xl.inputs.funding.assumptions import VAR_LEVEL
from lbp_xl.inputs.funding.scheme import FundingInputs
from lbp_xl.progress import SILENT, Progress
from lbp_xl.reports.study import Findings
from lbp_xl.reports.wording import amount, chance, finite, share
from lbp_xl.sheets.charts import Bars, Fan, Reference
from lbp_xl.sheets.page import Page
from lbp_xl.tables.funding import forecast as tables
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
    ratios = tables.forecast_table(funding, Measure.FUNDED_RATIO)
    progress.say("Funding forecast", 0.5)
    measure = Measure.SPONSOR_RATE if funding.payroll else Measure.SPONSOR_CONTRIBUTION
    paid = tables.forecast_table(funding, measure)
    found = risks(funding.scheme, funding.thresholds)
    by_year = {
        "Funded ratio by year": ratios,
        "Contributions by year": paid,
        "Funding risks by year": tables.risks_by_year(funding, found, amount),
    }
    horizon = found.thresholds.horizon
    lead = f"Over {found.simulation.paths:,} simulated futures, as far as the Risk horizon."
    pages = [_level_page(funding, ratios, found), _sponsor_page(funding, paid, found)]
    headline: dict[str, object] = {
        "funding_policy": str(funding.scheme.policy.method),
        "funding_risks": as_headline(tables.summary_lines(funding, found)),
    }
    if funding.scheme.model.plan.years > 1:
        progress.say("Value at risk", 0.7)
        level = funding.inputs.assumptions[VAR_LEVEL]
        split = tables.value_at_risk_table(funding.scheme, level)
        yardsticks = longevity_yardsticks(funding.scheme, level)
        pages.append(_surplus_page(funding.scheme, split, level, yardsticks))
        sources = (str(row[0]) for row in split.rows)
        headline["value_at_risk"] = dict(zip(sources, split.numbers(1), strict=True))
    pages += [
        Page(
            name,
            name,
            lead,
            [replace(table, rows=table.rows[:horizon])],
            first_width=8,
            appendix=True,
        )
        for name, table in by_year.items()
    ]
    return Findings(pages, headline)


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
    policy = scheme.policy
    less = ", less that of the normal cost still to come" * policy.responds
    rate = rate_in_words(policy)
    return f"The liability is the value of the payments still to come{less}, {rate}."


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


def _level_page(funding: FundingInputs, ratios: Table, found: Risks) -> Page:
    thresholds, today = found.thresholds, ratios.numbers(_MEDIAN)[0]
    lead = f"The plan has {share(today)} of its liability today."
    if quoted := _quoted(funding, ratios, thresholds.horizon):
        low, median, high = map(share, quoted[1])
        lead += f" At the start of {quoted[0]} the middle outcome is {median}"
        lead += f", and 9 futures in 10 lie between {low} and {high}." if low != high else "."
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
    note = f"Contributions are {funding.scheme.policy.in_words}. {basis_in_words(funding.scheme)}"
    if fan.y_highest:
        note += f" The chart is cut off at {percent(top)}, and may end as the median passes it."
    title = "How might the funding level move?"
    return Page("Funding level", title, lead, [fan, note], one_page=True, chart_rows=21)


def _sponsor_page(funding: FundingInputs, paid: Table, found: Risks) -> Page:
    scheme, thresholds = funding.scheme, found.thresholds

    def size(value: float) -> str:
        return f"{value:.1%} of payroll" if funding.payroll else amount(value)

    lead = f"Contributions are {scheme.policy.in_words}."
    if math.isfinite(first := paid.numbers(_MEDIAN)[0]):
        lead += f" In {year_name(funding, 1)} they are {size(first)}."
    if scheme.policy.responds and (quoted := _quoted(funding, paid, thresholds.horizon)):
        lead += (
            f" In {quoted[0]} the middle outcome is {size(quoted[1][1])}, and 1 future in 20 "
            f"needs over {size(quoted[1][2])}. The chance that they pass "
            f"{size(thresholds.contribution or 0)} by {year_name(funding, thresholds.horizon)} is "
            f"{_chance(found, Event.HIGH_CONTRIBUTION)}."
        )
    unit = "Share of payroll" if funding.payroll else "Paid in the year"
    fan = Fan("Contributions", paid, _BANDS, "Year", unit, rows=thresholds.horizon)
    blocks = fan, tables.risks_summary(funding, found, amount)
    title = "What might the sponsor have to pay?"
    return Page("Cost to the sponsor", title, lead, blocks, one_page=True, first_width=58)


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


def _surplus_page(
    scheme: Scheme, split: Table, level: float, yardsticks: LongevityYardsticks | None
) -> Page:
    by_source = {str(row[0]): loss for row, loss in zip(split.rows, split.numbers(1), strict=True)}
    total, _ = by_source.pop(TOTAL), by_source.pop(DIVERSIFICATION)
    largest = max(by_source, key=by_source.__getitem__)
    lead = (
        f"There is a {percent(1 - level)} chance that in a year the surplus or deficit is over "
        f"{amount(total)} worse than its middle outcome: the value at risk. The largest source is "
        f"{largest.lower()}, at {amount(by_source[largest])} by itself."
        if total > 0
        else "Under these assumptions the surplus a year from now is not at risk."
    )
    if yardsticks:
        lead += _beside_longevity(by_source[Source.LONGEVITY], yardsticks)
    note = DIVERSIFIED
    if scheme.policy.basis is ValuationBasis.FIXED:
        note += (
            " The discount rate is held fixed, so rates move only the assets, and bonds or a hedge "
            'show as a risk. To see what they protect, set "Valuation basis" to "market".'
        )
    bars = Bars("Value at risk over one year", split, 1, "Fall in surplus")
    title = "Which risks matter most?"
    return Page(
        "Risk to the surplus", title, lead, [bars, note, split], one_page=True, first_width=18
    )
