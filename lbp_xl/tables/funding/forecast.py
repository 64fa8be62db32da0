"""A forecast's percentiles, its risks, and the value at risk of its surplus."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

from lbp_xl.economy.estimates import Estimate
from lbp_xl.funding import value_at_risk
from lbp_xl.funding.fans import fan
from lbp_xl.funding.measures import Measure
from lbp_xl.funding.policy import Method, Scheme
from lbp_xl.funding.risks import JUMP_YEARS, Event, Risks, Thresholds, order_statistic
from lbp_xl.funding.sponsor import years_to_pay_off
from lbp_xl.funding.statistics import mean
from lbp_xl.tables.solvency import PERCENTILES, YEAR_COLUMN, money, percent
from lbp_xl.tables.table import FINE_PERCENT, PERCENT, TEXT, YEAR, Column, Formatted, Table, Value

MEASURES = tuple(map(str, Measure))
VALUED = (Measure.FUNDED_RATIO, Measure.SURPLUS, Measure.LIABILITY)
TITLES = {
    Measure.FUNDED_RATIO: "Funded ratio at the start of each year",
    Measure.SURPLUS: "Surplus at the start of each year",
    Measure.ASSETS: "Assets at the start of each year",
    Measure.LIABILITY: "Liability at the start of each year",
    Measure.CONTRIBUTION: "Contribution in each year",
    Measure.SHARE_OF_PAYROLL: "Contribution in each year, as a share of payroll",
    Measure.SPONSOR_CONTRIBUTION: "The sponsor's contribution in each year",
    Measure.SPONSOR_RATE: "The sponsor's contribution in each year, as a share of payroll",
    Measure.RELEASE: "Surplus released at the start of each year",
}
NEVER = "never"
Words = Callable[[float], str]  # an amount, as a heading gives it


def plain(amount: float) -> str:
    return f"{amount:,.12g}"


class Line(NamedTuple):
    name: str
    figure: Estimate
    format: str


class DatedScheme(Protocol):
    @property
    def scheme(self) -> Scheme: ...
    @property
    def labels(self) -> list[int]: ...
    @property
    def payroll(self) -> tuple[float, ...]: ...


def units_of(funding: DatedScheme, measure: Measure) -> list[float]:
    """By year, what the measure is to be divided by."""
    payroll = funding.payroll if measure.of_payroll else ()
    units: list[float] = Thresholds(payroll=payroll).units(funding.scheme.model.plan.years).tolist()
    return units


def format_of(funding: DatedScheme, measure: Measure) -> str:
    ratio = measure.of_payroll or measure is Measure.FUNDED_RATIO
    return PERCENT if ratio else money(funding.scheme.model.plan)


def forecast_table(
    funding: DatedScheme, measure: str, levels: Sequence[float] = PERCENTILES
) -> Table:
    """Year, the percentiles, then their standard errors."""
    scheme, measure = funding.scheme, Measure(measure)
    by_year, units = fan(scheme, measure, levels), units_of(funding, measure)
    rows = [
        [year, *(e.value / unit for e in figures), *(e.standard_error / unit for e in figures)]
        for year, figures, unit in zip(funding.labels, by_year, units, strict=True)
    ]
    shown = format_of(funding, measure)
    error = FINE_PERCENT if shown == PERCENT else shown
    columns = [
        *(Column(f"{percent(level)} percentile", shown) for level in levels),
        *(Column(f"Std error at {percent(level)}", error) for level in levels),
    ]
    return Table(TITLES[measure], [YEAR_COLUMN, *columns], rows)


def event_names(thresholds: Thresholds, words: Words = plain) -> dict[Event, str]:
    """Of settled thresholds."""

    def size(value: float | None) -> str:
        return f"{percent(value or 0)} of payroll" if thresholds.payroll else words(value or 0)

    return {
        Event.LOW_FUNDING: f"Funded ratio under {percent(thresholds.funded_ratio or 0)}",
        Event.HIGH_CONTRIBUTION: f"Contribution over {size(thresholds.contribution)}",
        Event.JUMP: f"Contribution up by over {size(thresholds.jump)} within {JUMP_YEARS} years",
        Event.FULL_FUNDING: "Fully funded at least once",
        Event.RUNNING_OUT: "Fund runs out",
    }


def risks_by_year(funding: DatedScheme, risks: Risks, words: Words = plain) -> Table:
    """Year, the chance that each `Event` has come by then, then the standard errors."""
    names = event_names(risks.thresholds, words)
    chances, errors = zip(*map(risks.chances, names), strict=True)
    columns = [Column(name, PERCENT) for name in names.values()]
    columns += [Column(f"Std error: {event}", FINE_PERCENT) for event in names]
    rows = list(zip(funding.labels, *chances, *errors, strict=True))
    return Table("Chance that each has happened, by year", [YEAR_COLUMN, *columns], rows)


def summary_lines(funding: DatedScheme, risks: Risks, words: Words = plain) -> dict[str, Line]:
    """By a key that does not depend on the thresholds."""
    thresholds, amount = risks.thresholds, money(funding.scheme.model.plan)
    last = funding.labels[thresholds.horizon - 1]
    by = f"by {last}" if funding.labels[0] > 1 else f"by year {last}"
    peak = f"Highest contribution {by}" + (", of payroll" if thresholds.payroll else "")
    size, cost = PERCENT if thresholds.payroll else amount, "Value of contributions"
    funded = risks.full_funding_year().plus(funding.labels[0] - 1)
    chances = {
        event.name.lower(): Line(f"{name}, {by}", risks.chance(event), PERCENT)
        for event, name in event_names(thresholds, words).items()
    }
    return {
        **chances,
        "full_funding_year": Line("First fully funded: median year", funded, YEAR),
        "peak_median": Line(f"{peak}: median", order_statistic(risks.peak, 0.5), size),
        "peak_95": Line(f"{peak}: 1 in 20", order_statistic(risks.peak, 0.95), size),
        "contributions_mean": Line(f"{cost}: mean", Estimate.of(mean, risks.cost), amount),
        "contributions_median": Line(f"{cost}: median", order_statistic(risks.cost, 0.5), amount),
        "contributions_95": Line(f"{cost}: 1 in 20", order_statistic(risks.cost, 0.95), amount),
        "unmet_mean": Line("Value of unmet payments: mean", Estimate.of(mean, risks.unmet), amount),
    }


def value_cell(figure: Estimate, format: str) -> Formatted:
    never = format == YEAR and figure.value == math.inf
    return Formatted(NEVER if never else figure.value, format)


def error_cell(figure: Estimate, format: str) -> Formatted:
    finer = {PERCENT: FINE_PERCENT, YEAR: "0.0"}
    return Formatted(figure.standard_error, finer.get(format, format))


def risks_summary(funding: DatedScheme, risks: Risks, words: Words = plain) -> Table:
    rows: list[list[Value | Formatted]] = [
        [name, value_cell(figure, format), error_cell(figure, format)]
        for name, figure, format in summary_lines(funding, risks, words).values()
    ]
    columns = [Column("Figure", TEXT), Column("Value"), Column("Standard error")]
    return Table("Risks to the funding level and to the sponsor", columns, rows)


def with_years_to_pay_off(summary: Table, scheme: Scheme) -> Table:
    """A fixed rate has no period of its own, so the one that it implies is added."""
    if scheme.policy.method is not Method.FIXED_RATE:
        return summary
    years = value_cell(Estimate.exact(years_to_pay_off(scheme)), YEAR)
    return replace(summary, rows=[*summary.rows, ["Years to pay off the deficit", years, ""]])


def value_at_risk_table(scheme: Scheme, level: float = value_at_risk.LEVEL) -> Table:
    """A row for each source, then diversification and the total.

    Columns: value at risk over one year and three, volatility likewise, then the standard errors.
    """
    found, amount = value_at_risk.split(scheme, level), money(scheme.model.plan)
    spans = [f"{years} year{'s' * (years > 1)}" for years in value_at_risk.HORIZONS]
    headings = [f"{name}, {span}" for name in ("Value at risk", "Volatility") for span in spans]
    headings += [f"Std error: {heading[0].lower()}{heading[1:]}" for heading in headings]
    rows: list[list[Value]] = []
    for source, risks in found.items():
        absent = [Estimate.exact(math.nan)] * (len(spans) - len(risks))
        figures = [
            *(r.value_at_risk for r in risks),
            *absent,
            *(r.volatility for r in risks),
            *absent,
        ]
        rows.append([source, *(f.value for f in figures), *(f.standard_error for f in figures)])
    columns = [Column("Source", TEXT), *(Column(heading, amount) for heading in headings)]
    return Table(f"Risk to the surplus, with value at risk at {percent(level)}", columns, rows)


def with_yardsticks(split: Table, found: value_at_risk.LongevityYardsticks | None) -> Table:
    """The table of value at risk, and under its total the yardsticks, which are no part of it."""
    if found is None:
        return split
    fall = percent(value_at_risk.BENCHMARK_FALL)
    figures = {f"Benchmark: a {fall} fall in mortality": Estimate.exact(found.benchmark)}
    if found.level_doubt:
        figures["Apart: doubt about today's level of mortality"] = found.level_doubt
    blanks = [""] * (len(split.columns) // 2 - 1)
    rows: list[list[Value]] = [
        [name, f.value, *blanks, f.standard_error, *blanks] for name, f in figures.items()
    ]
    return replace(split, rows=[*split.rows, *rows])
