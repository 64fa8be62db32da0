"""The sheets for investments, markets, funding, and the strategies and stresses to try."""

from dataclasses import replace

from lbp_xl.cells import kinds
from lbp_xl.inputs.markets.assumptions import HEDGE
from lbp_xl.inputs.portfolios.allocation import HEADINGS
from lbp_xl.inputs.spv.commitment import LEVEL
from lbp_xl.limits import MAX_YEARS
from lbp_xl.reports import template as spec
from lbp_xl.reports.db import names
from lbp_xl.reports.db.places import Kind, Places
from lbp_xl.reports.plan import templates as plan
from lbp_xl.reports.spv import names as spv
from lbp_xl.reports.template import Block, InputSheet

_WIDTHS, _CLASSES, _STEPS = (24, 13, 62), 12, 12
_Columns = list[tuple[str, Kind]]


def investments(at: Places) -> InputSheet:
    strategy = at.assumed(
        "Strategy",
        "mix: one portfolio, or the Allocation. hedged: growth assets and a hedge. ladder: bonds "
        "against the payments. If blank, it follows what you fill in.",
    )
    fields = [
        *at.section("Strategy", strategy),
        *at.section(
            "One portfolio",
            at.assumed("Portfolio return", "The arithmetic mean return a year."),
            at.assumed("Portfolio volatility", "The standard deviation of a year's return."),
        ),
        *at.section(
            "Growth and a hedge",
            at.assumed("Growth fraction", "The share of the assets that is in growth assets."),
            at.assumed("Hedge ratio", "The share of the interest rate risk that is hedged."),
            "Inflation hedge ratio, Collateral buffer, Growth premium, Growth volatility",
        ),
        *at.section("Asset classes", "Class means, Frontier candidates"),
    ]
    numbers = range(1, _CLASSES + 1)
    held: _Columns = [("Class", None), ("Weight", kinds.FRACTION)]
    held += [(heading, None) for heading in HEADINGS[1:]]
    classes: _Columns = [("Name", None), ("Mean", kinds.RATE), ("Volatility", kinds.VOLATILITY)]
    classes += [(f"Corr. with {number}", kinds.CORRELATION) for number in numbers]
    glide: _Columns = [("From year", plan.ANY_YEAR)]
    glide += [(f"Class {number}", kinds.FRACTION) for number in numbers]
    steps: _Columns = [("At an RFFR of", kinds.Number("a funded ratio", 0.01, 5, "0%"))]
    steps += [("In growth", kinds.FRACTION), ("Hedged", HEDGE)]
    correlated = "The first row is class 1. One triangle of correlations is enough."
    blocks = [
        at.table("Allocation", "Each of the Asset classes, and its weight.", held, _CLASSES, True),
        at.table("Asset classes", correlated, classes, _CLASSES, True),
        at.table("Glide path", "Weights from year 1. The last row holds on.", glide, 10, True),
        at.table("De-risking steps", "If hedged. A step is never undone.", steps, 6, True),
        at.by_year("Growth fraction", _STEPS, kinds.FRACTION),
        at.by_year("Hedge ratio", _STEPS, HEDGE),
    ]
    lead = (
        "Describe the assets in one way: as one portfolio, as growth assets and a hedge, or as an "
        "allocation to asset classes, in the tables at the right."
    )
    return InputSheet("Investments", lead, fields, widths=_WIDTHS, blocks=blocks)


def markets(at: Places) -> InputSheet:
    fields = [
        *at.section(
            "What the curves hold",
            at.assumed("Market curve type", "Of the nominal, inflation and real curves."),
            at.assumed("Curve type", "Of the discount curve."),
            at.assumed("Treasury curve type", "Of the Treasury curve."),
        ),
        *at.section("Pension increases", "Indexed share, Indexation floor, Indexation cap"),
        *at.section("An insurer's price", "Buy-out quote, Buy-out margin, Buy-out loading"),
    ]
    own = (
        plan.curve_block(plan.DISCOUNT_CURVE, "Discount curve", "In place of the discount rate."),
        plan.curve_block(plan.TREASURY_CURVE, "Treasury curve", "If not the nominal curve."),
    )
    blocks = [
        at.curve("Nominal curve", "Government yields."),
        at.curve("Inflation curve", "Breakeven inflation."),
        at.curve("Real curve", "In place of inflation's."),
        *(replace(block, width=11) for block in own),
    ]
    lead = (
        "Yields on the valuation date, or on the day that the figures are as at. Without a nominal "
        "curve the papers' markets are used, and nothing can be hedged."
    )
    return InputSheet("Markets", lead, fields, widths=_WIDTHS, blocks=blocks)


def funding(at: Places) -> InputSheet:
    policy = at.assumed(
        "Funding policy",
        "schedule: contributions are as entered. layered, open or closed: the normal cost, plus "
        "instalments that pay off any deficit. fixed rate: the Sponsor rate.",
    )
    expenses = at.assumed("Expenses", "A year's, if the payments leave them out.", at.amount)
    bound = "an amount a year, or a share of Payroll."
    fields = [
        *at.section("Policy", policy, "Valuation basis"),
        at.assumed("Valuation margin", "Added to the curve's rates on the market basis."),
        replace(expenses, name="Yearly_expenses"),  # the plain name is the GASB 67 list's
        *at.section(
            "Paying off a deficit",
            "Amortisation years, Amortisation growth, Smoothing years, Smoothing corridor",
            "Deferred gains",
            at.assumed("Contribution floor", f"The least that the sponsor pays: {bound}"),
            at.assumed("Contribution cap", f"The most that it pays: {bound}"),
        ),
        *at.section(
            "An open plan",
            at.assumed("Payroll", "Year 1's.", at.amount),
            "Payroll growth, Normal cost rate, Member rate, Sponsor rate, Open years",
            "Accrued liability",
        ),
        *at.section(
            "The endgame",
            "Low dependency margin, Target year, Endgame, Surplus threshold",
            at.assumed("Insured payments", "The share of the payments that a buy-in covers."),
            "Buy-in premium",
        ),
        *at.section("Risks to track", "Funded ratio threshold, Contribution threshold"),
        *at.section(
            "US disclosures",
            at.field(spv.MUNICIPAL_RATE, "Municipal bond rate", kinds.RATE, "For GASB 67."),
            at.field(spv.RETIRED, "Liability for the retired", at.amount, "For ASOP 51."),
            at.field(names.SERVICE_COST, "Service cost", at.amount, "Year 1's, for ASOP 51."),
        ),
    ]
    bases: _Columns = [("Balance", None), ("Years left", None)]
    yearly = "Payroll", "Expenses", "Contribution floor", "Contribution cap", "Insured payments"
    instalments = "Existing instalments"
    blocks = [
        at.table("Amortisation bases", "As the valuation lists them.", bases, 40, True),
        at.table(instalments, "In place of the bases.", [("Year", None), ("Amount", None)], 40),
        at.by_year("Valuation margin", _STEPS, kinds.RATE),
        *(at.by_year(name, MAX_YEARS) for name in yearly),
        at.schedule(spv.EXPENSES, "GASB 67 expenses", "For that projection only."),
        at.schedule(spv.ACCRUING, "Normal cost benefits", "For the disclosures only."),
    ]
    lead = "How the plan is valued and paid for. Fill in only what applies."
    return InputSheet("Funding", lead, fields, widths=_WIDTHS, blocks=blocks)


def strategies(at: Places) -> InputSheet:
    fields = at.section(
        "More to study",
        at.field(
            plan.FUNDING_YEARS,
            "Years of extra funding",
            kinds.YEARS,
            "For a level extra contribution. If blank, 10.",
        ),
        at.field(
            plan.SALE_THRESHOLD, "Sale threshold", kinds.MULTIPLE, "Adds a sale at this RFFR."
        ),
        at.field(spv.LEVEL, "Security level", LEVEL, "Adds the assets needed to be this sure."),
        at.field(names.OPTIMAL, "Optimal policy", spec.YES_OR_NO, "yes adds it, and takes longer."),
    )

    def cases(name: str, each: str, help: str) -> Block:
        columns: _Columns = [("Input", None), *((f"{each} {n}", None) for n in range(1, 6))]
        help = f"Type Name, then a name for each, across the first row. Below it, {help}"
        return at.table(name, help, columns, 14, width=16)

    mixes: _Columns = [("Name", None), ("Arithmetic mean", kinds.RATE)]
    mixes.append(("Volatility", kinds.VOLATILITY))
    blocks = [
        cases("Candidates", "Candidate", "name an input at the left, and give its new values."),
        cases(
            "Stresses",
            "Stress",
            "rows may be Year 1 return, Later return, Rate shift, Inflation shift, Payments shift "
            "or Share paid. If this is empty, the usual stresses are run.",
        ),
        plan.limits_block(()),
        Block(spv.MIXES, "Portfolios to compare", "At the security level.", mixes, (), 6),
    ]
    lead = "Optional. Each candidate and stress is set beside the plan as it stands."
    return InputSheet("Strategies and stresses", lead, fields, widths=(20, 9, 36), blocks=blocks)
