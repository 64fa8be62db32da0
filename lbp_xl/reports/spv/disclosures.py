"""The studies that supply figures for GASB 67, ASOP 4 and ASOP 51."""

from dataclasses import replace

from lbp_xl.economy.curves import Curve
from lbp_xl.inputs.spv import disclosures as cells
from lbp_xl.progress import Progress
from lbp_xl.reports.spv import names
from lbp_xl.reports.spv.present_values import odds
from lbp_xl.reports.spv.valuation import Valuation
from lbp_xl.reports.study import Findings, Study
from lbp_xl.reports.wording import amount, finite
from lbp_xl.sheets.page import Chart, ChartKind, Page
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.spv.risk_measures import asset_shock, benefits
from lbp_xl.tables.present_values import disclosures as tables
from lbp_xl.tables.present_values import spv as spv_tables
from lbp_xl.tables.solvency import percent
from lbp_xl.tables.table import Table

_NO_CLAIM = "These figures support the actuary's disclosure; they do not by themselves comply."
_NEEDS_ACCRUED = "This page needs the accrued benefits, on the Cash flows sheet."
_SHIFTS = tuple(step / 200 for step in range(-4, 5))
_HEADLINE_SHOCK = -0.2
_LEADING = 8  # columns of a table of percentiles, before its other implied rates
_SHOCK_COSTS = 4  # the first column of a table of shocks that is of the loss and its cost
Blocks = list[str | Table | Chart]


def _gasb(named: NamedInputs, progress: Progress) -> Findings:
    valuation = Valuation.read(named)
    name, title = "GASB 67", "Which discount rate does the projection give?"
    if named[names.MUNICIPAL_RATE].blank:
        return Findings([Page(name, title, "This page needs the municipal bond rate.", [])])
    fund = valuation.fund(names.BENEFITS)
    rates = named[names.DISCOUNT_RATE], named[names.MUNICIPAL_RATE]
    projection = cells.read_projection(fund, named[names.BENEFITS], named[names.EXPENSES], *rates)
    rate, depletion = projection.single_rate, projection.depletion
    if depletion is None:
        lead = f"The fund is projected to cover every benefit, so the rate is {rate:.2%}."
    else:
        year = f"year {depletion}" if fund.first_year is None else fund.label(depletion)
        lead = (
            f"The fund is projected to fall short in {year}. The single equivalent rate is "
            f"{rate:.2%}, against an expected return of {percent(valuation.rate)}."
        )
    liability: Table | str = "The liability at this rate needs the accrued benefits."
    if names.ACCRUED in valuation.streams:
        curve = Curve.flat(rate, fund.plan.compounding)
        moved = tables.rate_sensitivity(valuation.fund(names.ACCRUED), curve, with_assets=True)
        liability = replace(moved, title="Accrued benefits at this rate, and one point either side")
    rolled = tables.projection_table(fund, projection)
    blocks: Blocks = [
        tables.gasb_table(fund, projection),
        Chart("Projected assets", rolled, [7], "Year", "Closing assets"),
        Chart("Benefits", rolled, [8, 9], "Year", "Amount a year"),
        liability,
        "That liability is the total pension liability only if the accrued benefits were "
        "attributed by the entry age method; level-percent shares are not recalculated as the "
        f"rate moves. Sufficiency is tested on {valuation.given[cells.SUFFICIENCY]}. {_NO_CLAIM}",
    ]
    detail = "Each year's flows, with the fund rolled forward at the expected return."
    pages = [
        Page(name, title, lead, blocks, one_page=True, first_width=26),
        Page(
            "GASB projection",
            "The projection, year by year",
            detail,
            [rolled],
            first_width=7,
            width=11,
        ),
    ]
    return Findings(
        pages, {"gasb_rate": rate, "depletion_year": depletion and fund.label(depletion)}
    )


def _interest_rates(named: NamedInputs, progress: Progress) -> Findings:
    valuation = Valuation.read(named)
    name, title = "ASOP 4", "What are the accrued benefits worth at other rates?"
    if names.ACCRUED not in valuation.streams:
        return Findings([Page(name, title, _NEEDS_ACCRUED, [])])
    fund, curve = valuation.fund(names.ACCRUED), valuation.curve
    flows = benefits(fund.plan)
    lower, own, higher = (flows.measured(curve, shift) for shift in (-0.01, 0.0, 0.01))
    lead = (
        f"At {percent(valuation.rate)} the accrued benefits are worth {amount(own.value)}: "
        f"{amount(lower.value)} at one point less, and {amount(higher.value)} at one point more."
    )
    ldrom, difference = None, ""
    measure: Table | str = "The low-default-risk obligation measure needs the curve."
    if not named[names.LOW_RISK_CURVE].blank:
        low_risk = cells.read_low_risk_curve(fund, named[names.LOW_RISK_CURVE])
        measure, ldrom = tables.ldrom_table(fund, curve, low_risk), flows.value(low_risk)
        lead += f" On the low-default-risk curve they are worth {amount(ldrom)}."
        difference = (
            "The difference between the two bases is the saving that the funding basis expects "
            "from taking investment risk. "
            if ldrom > own.value
            else "The funding basis expects no more than low-default-risk bonds yield. "
        )
    moved = tables.rate_sensitivity(fund, curve, _SHIFTS, with_assets=True)
    axes = "Discount rate", "Liability"
    blocks: Blocks = [
        Chart(moved.title, moved, [2], *axes, ChartKind.POINTS, x=1, y_from_zero=False),
        moved,
        measure,
        f"{difference}No future accruals or contributions are counted, so this is not the "
        f"risk-free funded ratio. {_NO_CLAIM}",
    ]
    headline = {
        "accrued_liability": own.value,
        "accrued_liability_one_point_lower": lower.value,
        "accrued_liability_one_point_higher": higher.value,
        "duration": own.modified_duration,
        "convexity": own.convexity,
        "ldrom": ldrom,
    }
    return Findings([Page(name, title, lead, blocks, True, first_width=22, width=13)], headline)


def risk(named: NamedInputs, progress: Progress, stochastic: bool = True) -> Findings:
    """A report that has simulated results of its own leaves out the `stochastic` ones."""
    valuation = Valuation.read(named)
    name, title = "ASOP 51", "How exposed is the plan?"
    if names.ACCRUED not in valuation.streams:
        return Findings([Page(name, title, _NEEDS_ACCRUED, [])])
    fund, curve, rate = valuation.fund(names.ACCRUED), valuation.curve, valuation.rate
    optional = names.PAYROLL, names.RETIRED, names.NORMAL_COST
    payroll, retired, normal_cost = (cells.optional_amount(named[each]) for each in optional)
    years = valuation.given[cells.AMORTISATION]
    bad = asset_shock(fund.plan, rate, _HEADLINE_SHOCK, normal_cost or 0.0, years)
    of_payroll = f", or {bad.yearly_cost / payroll:.1%} of today's payroll" if payroll else ""
    lead = (
        f"A return of {_HEADLINE_SHOCK:.0%} in year 1 would leave the assets {amount(bad.loss)} "
        f"below what is expected. Making that good over {years} years would cost "
        f"{amount(bad.yearly_cost)} a year{of_payroll}."
    )
    shocks = tables.shock_table(fund, rate, cells.SHOCKS, normal_cost, payroll)
    maturity = tables.maturity_table(fund, curve, payroll, retired)
    headline = {"loss_from_20_percent_fall": finite(bad.loss)}
    if not stochastic:
        kept = [0, *range(_SHOCK_COSTS, len(shocks.columns))]
        costs = Table(
            shocks.title,
            [shocks.columns[i] for i in kept],
            [[r[i] for i in kept] for r in shocks.rows],
        )
        note = f"Stress tests and simulated results are on the earlier pages. {_NO_CLAIM}"
        return Findings([Page(name, title, lead, [maturity, costs, note], True, 24, 15)], headline)
    value = valuation.value(names.BENEFITS, net=True)
    lead += (
        " The chance that today's assets and the contributions pay all benefits, up to "
        f"{valuation.fund(names.BENEFITS).last_year}, is {odds(value, valuation.assets)}."
    )
    levels = spv_tables.percentiles(value, (0.05, 0.25, 0.5, 0.75, 0.95))
    levels = Table(
        "Assets needed for all benefits, with the contributions",
        levels.columns[:_LEADING],
        [row[:_LEADING] for row in levels.rows],
    )
    points = ChartKind.POINTS
    blocks: Blocks = [
        maturity,
        Chart("Funded ratio after a shock", shocks, [3], "Return in year 1", "Ratio", points),
        Chart("Assets needed", levels, [1], "Security level", "Assets", points),
        shocks,
        levels,
        f"The assets are in {valuation.assets_in_words}. {value.method_in_words} Longevity, other "
        f"demographic risk and contribution risk are not measured here. {_NO_CLAIM}",
    ]
    page = Page(name, title, lead, blocks, one_page=True, first_width=24, width=15)
    return Findings([page], headline)


STUDIES = (
    Study("gasb", "GASB 67", "The projection, depletion year and single equivalent rate.", _gasb),
    Study(
        "asop4",
        "ASOP 4",
        "The low-default-risk obligation, duration, and the liability as the rate moves.",
        _interest_rates,
    ),
    Study("asop51", "ASOP 51", "Maturity measures, an asset shock and stochastic results.", risk),
)
