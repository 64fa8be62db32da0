"""The solvency study: summary, bankruptcy, assets, funding and cash flows."""

from lbp_xl.progress import Progress
from lbp_xl.reports.plan.summary import Summary, answer_or_reason
from lbp_xl.reports.plan.valuation import Valuation
from lbp_xl.reports.study import Findings, Study
from lbp_xl.reports.template import ASSUMPTIONS
from lbp_xl.reports.wording import amount, chance
from lbp_xl.sheets.charts import Fan
from lbp_xl.sheets.page import Chart, ChartKind, Page
from lbp_xl.solvency.ratios import contributions_value
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.tables import solvency as tables
from lbp_xl.tables.table import PERCENT, YEAR, Column, Table

_CHARTED_YEARS = 40


def _run(named: NamedInputs, progress: Progress) -> Findings:
    valuation = Valuation.read(named)
    summary = Summary.of(valuation, progress.part(0, 0.3))
    if valuation.model.simulation.precision:
        named[ASSUMPTIONS].note(_paths_run(summary))
    progress.say("Bankruptcy", 0.3)
    curve = tables.bankruptcy_table(valuation.inputs)
    chart = Chart("Probability of bankruptcy", curve, [1], "Year", "Cumulative probability")
    pages = [summary.page(chart), _bankruptcy(summary, chart), _shortfall(valuation)]
    progress.say("Assets", 0.4)
    pages += [_assets(valuation), _funding(summary, progress.part(0.5, 1)), _cash_flows(summary)]
    by_year = {str(year): share for year, share, _ in curve.values()[1:]}
    return Findings(pages, {**summary.headline(), "bankruptcy_by_year": by_year})


STUDY = Study("solvency", "Solvency", "Funded ratios, SAM, FAM and the bankruptcy curve.", _run, 2)


def _paths_run(summary: Summary) -> str:
    multiples = {"SAM": summary.sam, "FAM": summary.fam}
    runs = [f"{m.paths:,} for {name}" for name, m in multiples.items() if not isinstance(m, str)]
    return f"Precision took {', '.join([f'{summary.paths:,} paths for bankruptcy', *runs])}."


def _bankruptcy(summary: Summary, chart: Chart) -> Page:
    valuation = summary.valuation
    paths, limit = summary.paths, valuation.max_bankruptcy
    risk = chance(summary.bankruptcy.value, paths)
    lead = f"The chance of missing a payment by {valuation.inputs.last_year} is {risk}."
    for year, (_, share, _) in enumerate(chart.table.values()[1:], 1):
        if float(share) > limit:
            lead += f" It passes the limit of {tables.percent(limit)} in {valuation.year(year)}."
            break
    return Page("Bankruptcy", "When might the money run out?", lead, [chart, chart.table])


def _shortfall(valuation: Valuation) -> Page:
    title = "If it fails, when and by how much?"
    table = answer_or_reason(
        lambda: tables.shortfall_table(
            valuation.inputs, valuation.discount, valuation.real_discount
        )
    )
    if isinstance(table, str):
        return Page("Shortfall", title, table, [])
    _, year, _, value, *_ = table.values()[2 + tables.PERCENTILES.index(0.5)]
    when = valuation.year(int(year) - valuation.inputs.label(0))
    lead = (
        f"Where the plan fails, it has done so by {when} half the time. The payments that it "
        f"cannot make have a median value today of {amount(float(value))}."
    )
    note = (
        f"The value today is the sum that, discounted {valuation.discount_basis}, would meet every "
        "payment from the failure on, with the contributions still to come. Each column is ranked "
        "by itself, so a row is not one path."
    )
    return Page("Shortfall", title, lead, [table, note], one_page=True, first_width=20, width=16)


def _assets(valuation: Valuation) -> Page:
    table = tables.asset_percentiles(valuation.inputs, tables.PERCENTILES)
    # A plan may also hold nothing before its contributions start.
    held = max((year for year, row in enumerate(table.values()[1:], 1) if row[3]), default=0)
    lead = "Market value after each year's payment, in the money of that year. "
    lead += (
        f"On the median path nothing is left by {valuation.year(held + 1)}."
        if held < len(table.rows)
        else "On the median path the assets last to the end."
    )
    # Good outcomes compound for decades and would flatten the bands that matter.
    span = f", first {_CHARTED_YEARS} years" if len(table.rows) > _CHARTED_YEARS else ""
    median, best = (max(table.numbers(column)[:_CHARTED_YEARS]) for column in (3, 5))
    top = 2 * median if 0 < 2 * median < best else None
    unit = "The best outcomes may leave the chart" if top else ""
    fan = Fan(f"Assets{span}", table, range(1, 6), "Year", unit, rows=_CHARTED_YEARS, y_highest=top)
    return Page("Asset range", "What might the plan hold?", lead, [fan, table], first_width=8)


def _funding(summary: Summary, progress: Progress) -> Page:
    valuation, title = summary.valuation, "How much safety does the money buy?"
    inputs = valuation.inputs
    table = answer_or_reason(lambda: tables.sam_curve(inputs, tables.BANKRUPTCY_LIMITS, progress))
    if isinstance(table, str):
        return Page("SAM by limit", title, table, [])
    lead = (
        "A stricter limit on bankruptcy needs more money, so SAM falls. Where the line is at or "
        f"above 1, the plan meets that limit as it stands. {tables.FIXED_CONTRIBUTIONS}"
    )
    axes = "Highest acceptable probability of bankruptcy", "SAM"
    chart = Chart(table.title, table, [1], *axes, ChartKind.POINTS, y_from_zero=False)
    rows = valuation.limits.in_force(inputs.plan.years) if valuation.limits else ()
    limits = Table(
        "The limits by year behind FAM",
        [Column("Up to year", YEAR), Column("Highest probability", PERCENT)],
        [(inputs.label(year), limit) for year, limit in rows],
    )
    return Page("SAM by limit", title, lead, [chart, table, *[limits] * bool(rows)])


def _cash_flows(summary: Summary) -> Page:
    valuation = summary.valuation
    plan, cash = valuation.model.plan, tables.money(valuation.model.plan)
    columns = [
        tables.YEAR_COLUMN,
        Column("Years from today", "0.0"),
        Column("Payment as entered", cash),
        Column("Projected payment", cash),
        Column("Contribution", cash),
        Column("Discount factor", "0.00000"),
        Column("Treasury factor", "0.00000"),
    ]
    flows = plan.liabilities, plan.projected_payments, plan.contributions
    factors = (curve.discount(plan.times) for curve in (valuation.discount, valuation.treasury))
    rows = list(zip(valuation.inputs.labels, plan.times, *flows, *factors, strict=True))
    table = Table("Cash flows as used", columns, rows)
    lead = (
        f"Discounted {valuation.discount_basis}, the payments are worth "
        f"{amount(summary.present_value)} and the contributions "
        f"{amount(contributions_value(plan, valuation.discount))}."
    )
    chart = Chart("Payments and contributions", table, [3, 4], "Year", "Amount a year")
    title = "What goes out, and what comes in?"
    return Page("Cash flows used", title, lead, [chart, table], first_width=12, width=17)
