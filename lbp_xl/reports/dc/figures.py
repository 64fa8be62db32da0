"""Figures 1 to 5 of Mantilla-Garcia et al., and the sheets of data behind them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.dc.backtest import Backtest, Measure
from lbp_xl.dc.markets import History, Simulated, month_name
from lbp_xl.sheets.page import Chart, Page
from lbp_xl.tables.savings.accounts import Filled, from_columns
from lbp_xl.tables.table import FINE_PERCENT, PERCENT, TEXT, Table, money_format

_YEAR = "0.00"


def allocation(result: Backtest) -> Table:
    columns: list[Filled] = [(str(r), PERCENT, share) for r, share in result.equity_share.items()]
    if isinstance(result.source, Simulated):
        columns += [(f"SE, {r}", FINE_PERCENT, e) for r, e in result.equity_share_error.items()]
    return from_columns("Average share in equities", ("Age", _YEAR, result.saver.ages), *columns)


def _years(first_month: int, count: int) -> Floats:
    """The end of December 1996 is 1997.00."""
    return (first_month + 1 + np.arange(count)) / 12


@dataclass(frozen=True)
class _Example:
    """One cohort's months."""

    name: str
    axis: str
    table: Table

    @classmethod
    def of(cls, result: Backtest, number: int) -> "_Example":
        cohort, source, ages = result.cohort(number), result.source, result.saver.ages
        name, time = f"future {number + 1:,}", ("Age", _YEAR, ages)
        if isinstance(source, History):
            start = source.first_month + number
            name = f"retiring {month_name(start + len(ages) - 1)}"
            time = "Year", _YEAR, _years(start, len(ages))
        # A total loss has no logarithm, and shows as n/a from then on.
        with np.errstate(divide="ignore"):
            columns: list[Filled] = [
                (asset, PERCENT, np.cumsum(np.log(np.append(1, growth))))
                for asset, growth in cohort.growth.items()
            ]
        affordable = cohort.affordable[:, 0]
        cash = money_format(float(affordable[-1]))
        for rule, course in cohort.courses.items():
            income, floor = course.securable[:, 0], course.floor[:, 0]
            columns += [
                (f"{rule} income", cash, income / 12),
                (f"{rule} ratio", PERCENT, income / affordable),
            ]
            if not rule.glides:
                columns += [
                    (f"{rule} floor", cash, floor / 12),
                    (f"{rule} floor ratio", PERCENT, floor / affordable),
                ]
        return cls(name, time[0], from_columns(f"The cohort {name}", time, *columns))

    def chart(self, title: str, y_title: str, *headings: str) -> Chart:
        known = [column.heading for column in self.table.columns]
        series = [known.index(heading) for heading in headings]
        return Chart(f"{title}: {self.name}", self.table, series, self.axis, y_title)


def pages(result: Backtest, shares: Table) -> Iterator[Page]:
    examples = [_Example.of(result, number) for number in (0, result.cohorts - 1)]
    rates = _rates(result)
    assets = [column.heading for column in examples[0].table.columns[1:4]]
    returns = [each.chart("Returns", "Cumulative log return", *assets) for each in examples]
    yield Page(
        "Markets",
        "What did the markets do? (Figures 1 and 2)",
        "The retirement bond swings widely in money as interest rates move, and not at all in "
        "income. Returns are for the first cohort and the last; 69% on this scale is a doubling.",
        [*returns, rates],
        one_page=True,
    )
    protected = [rule for rule in result.saver.rules if not rule.glides]
    incomes = [
        each.chart(rule, "Income a month", f"{rule} income", "TDF income", f"{rule} floor")
        for rule in protected
        for each in examples
    ]
    lead = (
        "Securable income and its floor, beside the target date fund's, for the first cohort and "
        "the last. Incomes are in the income profile's money, and rise at the COLA from the "
        "cohort's first month."
    )
    yield Page("Income paths", "How does the income build up? (Figure 3)", lead, incomes, True)
    ratios = [
        each.chart(rule, "Funding ratio", f"{rule} ratio", "TDF ratio", f"{rule} floor ratio")
        for rule in protected
        for each in examples
    ]
    lead = "Securable over affordable income, for the same two cohorts. It never breaks the floor."
    yield Page("Ratio paths", "How does the funding ratio move? (Figure 4)", lead, ratios, True)

    if isinstance(result.source, History):
        yield _cohorts(result, result.source)
    data = {"Rates": rates.table, "First cohort": examples[0].table}
    data |= {"Last cohort": examples[1].table, "Allocation": shares}
    for name, table in data.items():
        lead = "The figures behind the charts, month by month."
        yield Page(f"Data, {name.lower()}", f"Chart data: {name}", lead, [table], first_width=9)


def _rates(result: Backtest) -> Chart:
    source = result.source
    if isinstance(source, History):
        named = zip(("Level", "Slope", "Curvature"), source.factors.T, strict=True)
        time = "Year", _YEAR, _years(source.first_month, len(source.factors))
        title = "Nelson-Siegel factors (slope is short less long)"
    else:
        months, ends = result.saver.horizon.months, (0, result.cohorts - 1)
        paths = [source.short_rates(months, slice(n, n + 1))[:, 0] for n in ends]
        named = zip((f"Future {n + 1:,}" for n in ends), paths, strict=True)
        time, title = ("Age", _YEAR, result.saver.ages), "Short rate"
    table = from_columns(title, time, *((name, FINE_PERCENT, rates) for name, rates in named))
    return Chart(title, table, range(1, len(table.columns)), time[0], "Rate")


def _cohorts(result: Backtest, history: History) -> Page:
    first, rules = history.first_month + result.saver.horizon.months, result.saver.rules
    table = from_columns(
        "Funding ratio at retirement",
        ("Retires", TEXT, [month_name(first + number) for number in range(result.cohorts)]),
        ("Year", _YEAR, _years(first, result.cohorts)),
        *((str(rule), PERCENT, result.samples[Measure.FINAL_RATIO, rule]) for rule in rules),
    )
    chart = Chart(table.title, table, range(2, len(rules) + 2), "Year of retirement", "Ratio", x=1)
    lead = "The same saver, starting one month later each time."
    title = "How did each cohort fare?"
    return Page("Cohorts", title, lead, [chart, table], first_width=12, width=14.6)
