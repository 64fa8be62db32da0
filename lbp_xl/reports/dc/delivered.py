"""The backtest's answer for a trustee: which strategy delivers the income?"""

from lbp_xl.dc.backtest import Backtest, Measure
from lbp_xl.dc.markets import History
from lbp_xl.dc.strategies import Rule
from lbp_xl.reports.wording import share
from lbp_xl.sheets.charts import Chart, ChartKind
from lbp_xl.sheets.page import Page, question
from lbp_xl.tables.savings.backtest import quantiles
from lbp_xl.tables.table import TEXT, WHOLE_PERCENT, Column, Table, Value

IN_WORDS = {
    Rule.TDF: "Target date fund",
    Rule.FR: "Fixed floor",
    Rule.CFR: "Rising floor",
    Rule.FR_RATCHET: "Fixed floor, gains locked",
    Rule.CFR_RATCHET: "Rising floor, gains locked",
    Rule.SCHEDULE: "Your own floor",
    Rule.HEDGED_TDF: "Retirement bonds by age",
}


def delivered(result: Backtest, over: str) -> Page:
    """`over` says what the cohorts are."""
    found = {r: quantiles(result.samples[Measure.FINAL_RATIO, r]) for r in result.saver.rules}
    rows: list[list[Value]] = [
        [f"{IN_WORDS[rule]} ({rule})", at[1], at[3], at[5]] for rule, at in found.items()
    ]
    headings = "Poor: 1 in 10 is lower", "Middle", "Good: 1 in 10 is higher"
    columns = Column("Strategy", TEXT), *(Column(name, WHOLE_PERCENT) for name in headings)
    table = Table("Income at retirement, against the risk-free income", columns, rows)
    usual, best = found[Rule.TDF], max(found, key=lambda rule: found[rule][1])
    lead = (
        f"Over {over}, a target date fund gives {share(usual[3])} of the risk-free income in the "
        f"middle outcome, and {share(usual[1])} in a poor one. "
    )
    lead += (
        "No other strategy does better in a poor outcome."
        if best is Rule.TDF
        else f'"{IN_WORDS[best]}" does best in a poor outcome, with {share(found[best][1])}; its '
        f"middle outcome is {share(found[best][3])}."
    )
    axis = "Share of the risk-free income"
    chart = Chart("Poor and middle outcomes", table, [1, 2], "", axis, ChartKind.COLUMNS)
    hedged = found[Rule.HEDGED_TDF]
    note = (
        "Changing only the target date fund's bonds, to ones that pay from retirement, takes its "
        f"poor outcome from {share(usual[1])} to {share(hedged[1])}. "
        "The risk-free income is what the contributions would have bought had each gone into "
        "government bonds that pay from retirement. A floor holds enough of those bonds to secure "
        "part of it, and puts the rest in equities. There are no fees or dealing costs. "
    )
    if isinstance(result.source, History):
        note += "The cohorts share one past, so their spread is no forecast."
    title = "Which strategy delivers the income?"
    return question("Income delivered", title, lead, [chart, table, note.strip()], 36)
