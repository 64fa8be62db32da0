"""The assumptions of the funding forecasts. Defaults are read from the engine's own."""

from dataclasses import replace

from lbp_xl.cells import kinds
from lbp_xl.cells.assumptions import Assumption, choice
from lbp_xl.cells.kinds import RATE, Cells, Number
from lbp_xl.funding.bases import Margins
from lbp_xl.funding.policy import Method, Policy, ValuationBasis
from lbp_xl.funding.risks import JUMP_YEARS, Thresholds
from lbp_xl.funding.value_at_risk import LEVEL

_BY_YEAR = Cells("an amount, or one for each year", "#,##0.00")
_AMOUNT_OR_SHARE = replace(kinds.AMOUNT, format="General")

POLICY = choice(
    "Funding policy",
    Method,
    Policy.method,
    "schedule: contributions as given. Under the others they are the normal cost, and instalments "
    "are added. layered: each new gain or loss has its own period. open: the whole deficit has a "
    "new period each year. closed: it has what is left of the first period. fixed rate: the "
    "Sponsor rate, whatever happens.",
)
AMORTISATION = Assumption(
    "Amortisation years",
    kinds.YEARS,
    Policy.amortisation_years,
    "Years over which a deficit is paid off.",
)
GROWTH = Assumption(
    "Amortisation growth",
    RATE,
    Policy.growth,
    "Yearly rise in instalments: 0 for level amounts, payroll growth for a level share of it.",
)
SMOOTHING = Assumption(
    "Smoothing years",
    kinds.YEARS,
    Policy.smoothing_years,
    "Years over which investment gains and losses are recognised. 1 is market value.",
)
CORRIDOR = Assumption(
    "Smoothing corridor",
    Number("a share of market value from 0 to under 80%, such as 20%", 0, 0.7999, "0%"),
    None,
    "Smoothed assets stay within this share of market value, either side.",
)
FLOOR = Assumption(
    "Contribution floor",
    _BY_YEAR,
    None,
    "The least that a policy asks of the sponsor: an amount or a share of Payroll, or by year.",
)
CAP = Assumption("Contribution cap", _BY_YEAR, None, "The same for the most that it asks.")
NORMAL_COST = Assumption(
    "Normal cost",
    Cells("an amount for each year", "#,##0.00"),
    None,
    "By year: the cost of service that the payments hold but that is not yet worked. It comes off "
    "the liability. A funding policy pays it in place of the contributions, which SAM keeps.",
)
INSTALMENTS = Assumption(
    "Existing instalments",
    Cells("an amount for each year", "#,##0.00"),
    None,
    "Layered: by year, the net instalments that earlier valuations have set.",
)
BASES = Assumption(
    "Amortisation bases",
    Cells("rows of a balance and the years left"),
    None,
    "Layered: each base's balance today and its years left, as a valuation report lists them.",
)
DEFERRED = Assumption(
    "Deferred gains",
    replace(kinds.AMOUNT, expected="an amount", lowest=-kinds.AMOUNT.highest),
    Policy.deferred_gains,
    "Market assets less smoothed assets today; negative for losses. They are recognised evenly.",
)
BASIS = choice(
    "Valuation basis",
    ValuationBasis,
    Policy.basis,
    "fixed: the discount rate, at every valuation. market: each path's curve, plus the margin.",
)
MARGIN = Assumption(
    "Valuation margin",
    RATE,
    Policy.margin,
    "Added to the curve's rates on the market basis. One figure, or rows of a year and a figure.",
    by_year=True,
)

PAYROLL = Assumption(
    "Payroll", _BY_YEAR, None, "Year 1's, or by year. Contributions are then shown as its share."
)
PAYROLL_GROWTH = Assumption(
    "Payroll growth", RATE, None, "For a payroll of one amount. If blank, Amortisation growth."
)
LOW_RATIO = Assumption(
    "Funded ratio threshold",
    Number("a funded ratio above 0 and up to 500%", 1e-9, 5, "0%"),
    None,
    "The funded ratio not to fall under. If blank, about three quarters of today's.",
)
HIGH_CONTRIBUTION = Assumption(
    "Contribution threshold",
    _AMOUNT_OR_SHARE,
    None,
    "The contribution not to pass: a share of Payroll if that is given (30% if blank), and "
    "otherwise an amount (about 5% of today's liability).",
)
JUMP = Assumption(
    "Contribution jump",
    _AMOUNT_OR_SHARE,
    None,
    f"The rise within {JUMP_YEARS} years that counts as a jump, measured in the same way (10% of "
    "Payroll, or about 2% of today's liability).",
)
HORIZON = Assumption(
    "Risk horizon", kinds.YEARS, Thresholds.horizon, "Years over which a summary counts each risk."
)
VAR_LEVEL = Assumption(
    "Value at risk level",
    Number("a probability above 50% and under 100%", 0.5001, 0.9999, "0.0%"),
    LEVEL,
    "At 95%, value at risk is the loss that is passed 1 time in 20.",
)
CANDIDATES = Assumption(
    "Candidates",
    Cells("names of assumptions down, and a column of values for each candidate"),
    None,
    "A table: names of assumptions down, and a headed column of changes for each candidate.",
)
FRONTIER_CANDIDATES = Assumption(
    "Frontier candidates",
    kinds.whole(2, 8),
    None,
    "Adds this many candidates from the frontier of the surplus, safest first. It needs Asset "
    "classes, and keeps to any Least and Most weights of the Allocation.",
)

LOW_MARGIN = Assumption(
    "Low dependency margin",
    Number("a margin on yields from -3% to 5%", -0.03, 0.05, "0.00%"),
    Margins().low_dependency,
    "Added to the Nominal curve's rates, for the low dependency basis.",
)
MATURITY_DURATION = Assumption(
    "Maturity duration",
    Number("a duration from 1 to 50 years", 1, 50, "0.0"),
    10.0,
    "The plan is significantly mature from the first year that starts at or under this duration.",
)
MATURITY_CURVE = Assumption(
    "Maturity curve",
    Cells("one rate, or terms and values side by side", "0.00%"),
    None,
    "For that duration, where a rule fixes the curve. If blank, the low dependency basis.",
)
TARGET_YEAR = Assumption(
    "Target year",
    Cells("a year", single=True),
    None,
    "By its start the plan is to be fully funded on that basis. If blank, the year of maturity.",
)
TARGET_CHANCE = Assumption(
    "Target chance",
    Number("a probability from 1% to 99%", 0.01, 0.99, "0%"),
    0.75,
    "The chance with which a level contribution is to reach the target.",
)

CONTRIBUTIONS_PAID = Assumption(
    "Contributions paid",
    kinds.AMOUNT,
    None,
    "For what changed: all that was paid in since the last valuation. If blank, as it projected.",
)
PAYMENTS_MADE = Assumption(
    "Payments made", kinds.AMOUNT, None, "The same for all that was paid out, expenses included."
)
ACTUAL_INFLATION = Assumption(
    "Actual inflation", RATE, None, "The same for the rise in prices, as an average a year."
)

FOR_CHANGES = (CONTRIBUTIONS_PAID, PAYMENTS_MADE, ACTUAL_INFLATION)
FOR_POLICY = (
    *(POLICY, AMORTISATION, GROWTH, SMOOTHING, FLOOR, CAP, NORMAL_COST, BASIS, MARGIN),
    *(INSTALMENTS, BASES, DEFERRED, CORRIDOR),
)
FOR_PAYROLL = (PAYROLL, PAYROLL_GROWTH)
FOR_THRESHOLDS = (*FOR_PAYROLL, LOW_RATIO, HIGH_CONTRIBUTION, JUMP, HORIZON)
FOR_CANDIDATES = (CANDIDATES, FRONTIER_CANDIDATES)
FOR_JOURNEY = (LOW_MARGIN, MATURITY_CURVE)
FOR_TARGET = (MATURITY_DURATION, TARGET_YEAR, TARGET_CHANCE)
