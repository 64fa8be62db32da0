"""The assumptions of the cohort formulas. Defaults are read from the engine's own."""

from dataclasses import replace

from lbp_xl.cells import kinds
from lbp_xl.cells.assumptions import Assumption, choice
from lbp_xl.cells.kinds import AMOUNT, FRACTION, RATE, VOLATILITY, Cells, Number
from lbp_xl.cohort.bond import Bounds, LongevityBond, Payoff
from lbp_xl.cohort.fund import Policy
from lbp_xl.cohort.plan import Cohort, CohortPlan, DeathProbability, LiabilityMeasure, Markets
from lbp_xl.cohort.success import Investment
from lbp_xl.inputs.lives.longevity import FOR_LONGEVITY
from lbp_xl.inputs.markets.assumptions import MARKET_ONLY
from lbp_xl.inputs.mortality import model as mortality
from lbp_xl.inputs.mortality.model import AGE, LAST_AGE_KIND
from lbp_xl.inputs.simulation import PATHS, PRECISION, SEED
from lbp_xl.inputs.solvency import assumptions as solvency_assumptions
from lbp_xl.inputs.solvency.strategies import LADDER_BONDS

MONEY = replace(AMOUNT, format="#,##0")
HEADS = Number("a head count of 0 or more", 0, 1e12, "#,##0")
SERVICE = Number("years of service, from 0 to 100", 0, 100, "0.0")
FUNDED_STATUS = Number("a funded status from 0 to 1,000%", 0, 10, "0%")
_BOUND = Number("a number from 0 to 10", 0, 10, "0.00#")
_FINE_RATE = replace(RATE, format="0.00#%")

COHORT_AGE = Assumption("Cohort age", AGE, Cohort.age, "Of every member, today.")
SIZE = Assumption("Cohort size", HEADS, Cohort.head_count, "Members today.")
SALARY = Assumption("Cohort salary", MONEY, Cohort.salary, "Each member's, today.")
PAST_SERVICE = Assumption("Cohort service", SERVICE, Cohort.service, "Years already served.")
COHORTS = Assumption(
    "Cohorts",
    Cells("rows of Age, Head count, Salary, Service, Pension and Female share"),
    None,
    "Takes the place of Cohort age, size, salary and service. Amounts are for each head. Give a "
    "salary and service, or else a yearly pension, in payment or deferred.",
)
RETIREMENT_AGE = Assumption(
    "Retirement age", AGE, CohortPlan.retirement_age, "The first pension is paid a year later."
)
ACCRUAL_RATE = Assumption(
    "Accrual rate",
    Number("a rate from 0 to 10%", 0, 0.1, "0.00#%"),
    CohortPlan.accrual_rate,
    "Pension for each year of service, as a share of the last salary.",
)
LAST_AGE = Assumption("Last age", LAST_AGE_KIND, CohortPlan.last_age, "Of the last pension paid.")
FIRST_YEAR = replace(
    solvency_assumptions.FIRST_YEAR,
    help="The calendar year that is year 1. If blank, the one after a fitted model's jump-off.",
)
DEATH_PROBABILITY = choice(
    "Death probability",
    DeathProbability,
    CohortPlan.death_probability,
    "From the central rate m. constant force: 1 - exp(-m). central rate: m itself, as the paper "
    "has it, which overstates deaths at old ages.",
)
FOR_MEMBERS = (
    *(COHORT_AGE, SIZE, SALARY, PAST_SERVICE, mortality.FEMALE_SHARE, COHORTS),
    *(RETIREMENT_AGE, ACCRUAL_RATE, LAST_AGE, FIRST_YEAR),
)

ASSETS = Assumption("Cohort assets", MONEY, Policy.assets, "The fund's market value today.")
CONTRIBUTION_RATE = Assumption(
    "Contribution rate",
    replace(FRACTION, expected="a share of salary from 0 to under 100%", highest=RATE.highest),
    Policy.contribution_rate,
    "Share of salaries, paid in at the end of each year.",
)
STRATEGY = choice(
    "Cohort strategy",
    Investment,
    Investment.GLIDE_PATH_AND_BOND,
    "How the fund is invested. What is not in equity is in inflation-indexed bonds.",
)
FIXED_EQUITY = Assumption("Fixed equity share", FRACTION, 0.6, "In the fixed mix.")
GLIDE_PATH = Assumption(
    "Cohort glide path",
    Cells("rows of From age, Funded status and Equity share"),
    None,
    "The rows of one age hold up to the next age. The share is a straight line between them, and "
    "level beyond. If blank, the paper's Table 1.",
)
MEASURE = choice(
    "Liability measure",
    LiabilityMeasure,
    CohortPlan.liability_measure,
    "Behind funded status. all service: every future benefit. accrued: for service so far.",
)
FOR_FUND = (ASSETS, CONTRIBUTION_RATE, STRATEGY, FIXED_EQUITY, GLIDE_PATH, MEASURE)


def _market(field: str, name: str, kind: Number, help: str) -> tuple[str, Assumption]:
    source = "a round figure" if field == "discount_start" else "the longevity paper's example"
    return field, Assumption(name, kind, getattr(Markets, field), help, source)


# By the field of `Markets` that each sets.
MARKETS = dict(
    (
        _market("salary_growth", "Salary growth", RATE, "Mean rise a year, with inflation."),
        _market("salary_volatility", "Salary volatility", VOLATILITY, "Of each year's rise."),
        _market("inflation", "Cohort inflation", RATE, "Mean a year. Pensions follow it."),
        _market(
            "inflation_volatility",
            "Cohort inflation volatility",
            VOLATILITY,
            "Of each year's inflation. The paper gives its square, 0.00005.",
        ),
        _market(
            "discount_start",
            "Discount start",
            RATE,
            "Today's discount rate for the liability, annual. The paper gives none.",
        ),
        _market("discount_drift", "Discount drift", _FINE_RATE, "Its mean change a year."),
        _market("discount_volatility", "Discount volatility", VOLATILITY, "Of each year's change."),
        _market("equity_return", "Cohort equity return", RATE, "Drift a year, continuous."),
        _market(
            "equity_volatility", "Cohort equity volatility", VOLATILITY, "Of a year's log return."
        ),
        _market(
            "real_yield", "Indexed bond yield", RATE, "What indexed bonds earn above inflation."
        ),
    )
)


def _bond(field: str, name: str, kind: Number, help: str) -> tuple[str, Assumption]:
    return field, Assumption(name, kind, getattr(LongevityBond, field), help)


# By the field of `LongevityBond` that each sets.
BOND = dict(
    (
        _bond("price", "Bond price", AMOUNT, "Of one longevity bond. Any part can be bought."),
        _bond("coupon", "Bond coupon", AMOUNT, "Its full yearly coupon. No principal is repaid."),
        _bond("term", "Bond term", kinds.YEARS, "Years of coupons."),
        (
            "payoff",
            choice(
                "Bond payoff",
                Payoff,
                LongevityBond.payoff,
                "mortality: the paper's (13). mortality and markets: (14), which also follows the "
                "discount rate and equities.",
            ),
        ),
        (
            "bounds",
            choice(
                "Index bounds",
                Bounds,
                LongevityBond.bounds,
                "at purchase, today: multiples of each year's mortality index, as forecast at that "
                "time. absolute: central death rates.",
            ),
        ),
        _bond("lower", "Index lower bound", _BOUND, "At or under it, the full coupon is paid."),
        _bond("upper", "Index upper bound", _BOUND, "From it up, the least. The paper gives none."),
        _bond(
            "least_share",
            "Least coupon",
            FRACTION,
            "The share of the coupon paid however high the index. The paper's (13) gives none, and "
            "its text says some.",
        ),
        _bond("first_age", "First purchase age", AGE, "If blank, the age of the first pension."),
        _bond(
            "first_cover",
            "First purchase cover",
            Number("a multiple from 0 to 1,000", 0, 1000, "0.0"),
            "It is made only if the assets are this many times that year's benefits.",
        ),
        _bond("first_share", "First purchase share", FRACTION, "Of the assets."),
        _bond("second_age", "Second purchase age", AGE, "It is made only if there is a surplus."),
        _bond("second_share", "Second purchase share", FRACTION, "Of assets less liability."),
        _bond("third_age", "Third purchase age", AGE, "It is always made."),
        _bond("third_share", "Third purchase share", FRACTION, "Of the assets."),
    )
)

FOR_MORTALITY = (*mortality.FOR_FORECAST, DEATH_PROBABILITY)
FOR_FLOWS = (*FOR_MEMBERS, MARKETS["salary_growth"], MARKETS["inflation"], *FOR_MORTALITY)
# SAM's own, but the expected payments hold their increases, paths are never added, and the cohorts
# are the members.
FOR_SOLVENCY = tuple(
    solvency_assumptions.PAYMENTS_BASIS if each is solvency_assumptions.BASIS else each
    for each in solvency_assumptions.FOR_MODEL
    if each not in (solvency_assumptions.FIRST_YEAR, PRECISION, *FOR_LONGEVITY)
    and each not in (*MARKET_ONLY, LADDER_BONDS)
)
ALL = (*FOR_MEMBERS, *FOR_FUND, *MARKETS.values(), *BOND.values(), *FOR_MORTALITY, PATHS, SEED)
