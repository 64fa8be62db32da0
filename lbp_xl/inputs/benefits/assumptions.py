"""The assumptions that describe a plan as its valuation does, and how it may end."""

from dataclasses import replace

from lbp_xl.cells import kinds
from lbp_xl.cells.assumptions import Assumption, choice
from lbp_xl.cells.kinds import Cells, Number
from lbp_xl.inputs.funding import assumptions as funding
from lbp_xl.inputs.markets.assumptions import FOR_BUYOUT

_EACH_YEAR = Cells("an amount for each year", "#,##0.00")
_OF_PAYROLL = Number("a share of Payroll, from 0 to under 100%", 0, 0.9999, "0.00%")


def _of_service() -> tuple[Assumption, ...]:
    pay = *funding.FOR_PAYROLL, funding.GROWTH
    return (*pay, OPEN_YEARS, funding.HORIZON, funding.NORMAL_COST, NORMAL_COST_RATE)


def _of_exit() -> tuple[Assumption, ...]:
    basis = funding.POLICY, funding.BASIS, funding.MARGIN, FUNDING_RATE
    return (*basis, *FOR_BUYOUT, *_of_service())


ACCRUED_PAYMENTS = Assumption(
    "Accrued payments",
    _EACH_YEAR,
    None,
    "The part of the payments that is earned to date, where they also hold future service. Only "
    "this is hedged or bought out.",
    brings=_of_service,
)
ACCRUED_LIABILITY = Assumption(
    "Accrued liability",
    replace(kinds.AMOUNT, expected="an amount above 0", lowest=1e-12),
    None,
    "The valuation's own figure. It rolls forward with interest, normal cost and payments, so the "
    "payments may stop while the plan goes on. Fixed basis only.",
)
NEW_ACCRUAL = Assumption(
    "New accrual",
    _EACH_YEAR,
    None,
    "The payments that year 1's service will earn, where the payments hold only what is earned. "
    "Each later year adds them again, grown with payroll.",
    brings=_of_service,
)
OPEN_YEARS = Assumption(
    "Open years", kinds.whole(0, 100), None, "How long accrual goes on. If blank, the Risk horizon."
)
NORMAL_COST_RATE = Assumption(
    "Normal cost rate",
    _OF_PAYROLL,
    None,
    "As a share of Payroll. What it adds to a closed group's Normal cost is for new entrants.",
    brings=_of_service,
)
MEMBER_RATE = Assumption(
    "Member rate",
    _OF_PAYROLL,
    None,
    "The share of Payroll that members always pay. It is part of the contributions.",
    brings=_of_service,
)
SPONSOR_RATE = Assumption(
    "Sponsor rate",
    replace(_OF_PAYROLL, expected="a share of Payroll, from 0 to 200%", highest=2),
    None,
    "The share of Payroll that statute fixes for the sponsor. With no contributions, SAM takes "
    "this and the Member rate for them.",
    brings=_of_service,
)
EXPENSES = Assumption(
    "Expenses",
    Cells("an amount, or one for each year", "#,##0.00"),
    None,
    "Paid from the fund each year, and no part of the liability. A funding policy pays for them.",
)
CONTRIBUTION_VOLATILITY = Assumption(
    "Contribution volatility",
    kinds.VOLATILITY,
    0.0,
    "Of each year's scheduled contribution, as a share of it. The years are independent.",
)

PREMIUM = Assumption(
    "Buy-in premium", kinds.AMOUNT, None, "Paid today for those. Enter 0 if it is paid already."
)
INSURED = Assumption(
    "Insured payments",
    Cells("a share, or an amount for each year", "General"),
    None,
    "What an insurer takes over today: a share of the payments earned, or amounts by year.",
    brings=lambda: (PREMIUM,),
)
FUNDING_RATE = Assumption(
    "Funding rate",
    kinds.RATE,
    None,
    "The discount rate behind a Surplus threshold, in a formula that takes none.",
)
THRESHOLD = Assumption(
    "Surplus threshold",
    Number(
        "a funded ratio from 100% to 500%: a lower one would release money from a plan in deficit",
        1,
        5,
        "0%",
    ),
    None,
    "At the start of each year, assets over this multiple of the funding liability are released.",
    brings=_of_exit,
)
ENDGAME = replace(
    choice(
        "Endgame",
        ("run on", "buy out"),
        "run on",
        "buy out: each future ends once the assets meet an insurer's price. The rest is released.",
    ),
    brings=_of_exit,
)
AS_AT = Assumption(
    "As at",
    Cells("a date", "d mmm yyyy", single=True),
    None,
    "A day after the Valuation date. The assets and curves are that day's, and the cash flows are "
    "carried forward to it.",
    brings=lambda: (funding.ACTUAL_INFLATION,),
)

FOR_BENEFITS = (
    *(ACCRUED_PAYMENTS, ACCRUED_LIABILITY, NEW_ACCRUAL, EXPENSES),
    *(MEMBER_RATE, SPONSOR_RATE, INSURED, AS_AT),
)
FOR_EXIT = (THRESHOLD, ENDGAME)
BROUGHT = (OPEN_YEARS, NORMAL_COST_RATE, PREMIUM, FUNDING_RATE)
