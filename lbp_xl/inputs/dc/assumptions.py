"""The assumptions of the DC formulas. Defaults are read from the engine's own."""

from dataclasses import replace

from lbp_xl.cells import kinds
from lbp_xl.cells.assumptions import Assumption, choice
from lbp_xl.cells.kinds import RATE, Number, whole
from lbp_xl.dc.account import Terms
from lbp_xl.dc.backtest import Saver
from lbp_xl.dc.bond import RetirementBond
from lbp_xl.dc.income import PublishedIncome
from lbp_xl.dc.nelson_siegel import DECAY, Fit
from lbp_xl.dc.strategies import Rule
from lbp_xl.inputs.mortality import model as mortality
from lbp_xl.inputs.simulation import PATHS, SEED
from lbp_xl.inputs.solvency import assumptions as shared
from lbp_xl.inputs.solvency import strategies as ladder

YEARS_AHEAD = Number("a number of years from 0 to 90", 0, 90, "0.0#")
SERVICE = Number("years of service from 0 to 80", 0, 80, "0.0#")
_SMALL_RATE = Number("a rate from 0 to 20%", 0, 0.2, "0.00%")

COLA = Assumption(
    "COLA",
    RATE,
    RetirementBond.cola,
    "Yearly rise in the income, from today on. On a real curve, the rise above inflation.",
)
PAYOUT_YEARS = Assumption(
    "Payout years",
    whole(1, 60),
    RetirementBond.payout_years,
    "For how long the retirement bond pays, unless it pays for life.",
)
PAYOUT = choice(
    "Payout",
    ("term", "life"),
    None,
    "life: the income is a life annuity from Retirement age, on Mortality model. If blank, life "
    "where that is given and Payout years is not.",
)
PAYMENTS_PER_YEAR = Assumption(
    "Payments per year",
    whole(1, 12),
    RetirementBond.payments_per_year,
    "1, 2, 3, 4, 6 or 12, in arrears. The paper's backtest has 12.",
)
COMPOUNDING = replace(shared.COMPOUNDING, help="How a curve's rates and past yields are quoted.")
CURVE_TYPE = shared.CURVE_TYPE
CURVE_FIT = choice(
    "Curve fit",
    Fit,
    Fit.NONE,
    "none: the quotes, with flat forward rates between and beyond. Otherwise Nelson-Siegel: "
    "data-based as in the paper, least squares, or least squares with a free lambda.",
)
LAMBDA = Assumption(
    "Nelson-Siegel lambda",
    Number("a decay a year from 0.01 to 10", 0.01, 10, "0.0000"),
    DECAY,
    "Decay a year. Diebold and Li's 0.0609 a month is 0.7308.",
)

STRATEGY = choice(
    "DC strategy",
    Rule,
    Rule.FR,
    "TDF: target date fund. FR: secures a fixed share of affordable income. CFR: a rising share. "
    "FR* and CFR* lock in gains too. schedule: your own shares. hedged TDF: TDF with retirement "
    "bonds.",
)
PROTECTION = Assumption(
    "Protection",
    kinds.FRACTION,
    Terms.protection,
    "The paper's kappa: the share of affordable income to secure. 100% is the bond alone.",
)
TARGET_REPLACEMENT = Assumption(
    "Target replacement",
    Number("a share of salary from 1% to 300%", 0.01, 3, "0.0%"),
    Saver.target_replacement,
    "CFR: the affordable income expected by retirement, as a share of salary.",
)
TARGET_REVISION = Assumption(
    "Target revision",
    kinds.FRACTION,
    Saver.target_revision,
    "Backtest: each year, CFR takes the affordable income that it then expects as its target, if "
    "that is off the target by more than this share. If blank, it never does.",
)
REPLACEMENT_TO_SECURE = Assumption(
    "Replacement to secure",
    TARGET_REPLACEMENT.kind,
    Saver.replacement_to_secure,
    "The results show the contributions that would buy this share of salary in retirement bonds.",
)
RETIREMENT_AGE = Assumption(
    "Retirement age", whole(20, 100), Saver.retirement_age, "Age when the income starts."
)
AGE_RULE = Assumption(
    "TDF age rule",
    Number("a number from 20 to 200", 20, 200, "0"),
    Saver.age_rule,
    "The target date fund holds this less the age, in percent, in equities.",
)

PRICE_BASIS = choice(
    "Bond price basis",
    ("each date", "first date", "last date"),
    None,
    "Needed if a history lists bond prices: in the money of which date they buy 1 a year. "
    "LBP_RETIREMENT_BOND gives each date.",
)
EARLIER_SERVICE = Assumption(
    "Earlier service", SERVICE, 0, "Years of service before the first date of the history."
)
ASSET_FEE = Assumption(
    "Asset fee", _SMALL_RATE, Terms.asset_fee, "The manager's fee a year, on assets."
)
COVERAGE_FEE = Assumption(
    "Coverage fee",
    _SMALL_RATE,
    None,
    "The alternative: a fee a year on excess coverage. If blank, the asset fee's rate.",
)
CONTRIBUTION_FEE = Assumption(
    "Contribution fee",
    _SMALL_RATE,
    None,
    "Another alternative: the manager's share of each contribution. If blank, it is not shown.",
)
BENEFIT_FACTOR = Assumption(
    "Benefit factor",
    _SMALL_RATE,
    Terms.benefit_factor,
    "The DB plan for comparison: share of salary accrued for each year of service.",
)

SAVING_YEARS = Assumption(
    "Saving years", whole(1, 60), Saver.saving_years, "Backtest: years of monthly contributions."
)
CONTRIBUTION_RATE = Assumption(
    "Contribution rate",
    Number("a share of pay above 0 and under 100%", 1e-6, 0.9999, "0.0%"),
    Saver.contribution_rate,
    "Backtest: share of pay contributed.",
)
INCOME_PROFILE = choice(
    "Income profile",
    PublishedIncome,
    PublishedIncome.AVERAGE,
    "Backtest: US pay by age and education, in 1992 dollars. Your own rows take its place.",
)
INDEX_TERM = Assumption(
    "Bond index term",
    whole(1, 30),
    Saver.index_years,
    "Backtest: the target date fund's bonds are zeros of this many years, rolled monthly.",
)
HISTORY_FIT = choice(
    "History fit",
    (Fit.DATA_BASED, Fit.LEAST_SQUARES),
    Fit.DATA_BASED,
    "Backtest: how Nelson-Siegel is fitted to each month's yields.",
)
HISTORY_FROM = Assumption(
    "History from",
    kinds.CALENDAR_YEAR,
    None,
    "Backtest: the first calendar year to use. If blank, as early as all series allow.",
)
HISTORY_TO = Assumption(
    "History to",
    kinds.CALENDAR_YEAR,
    None,
    "Backtest: the last calendar year to use. If blank, as late as all series allow.",
)
STOCK = (
    replace(ladder.STOCK_RETURN, help="Simulated equities: drift a year, continuous."),
    replace(ladder.STOCK_VOLATILITY, help="Simulated equities: volatility of the log return."),
)
TREASURY, INFLATION = shared.TREASURY, shared.INFLATION

_PAYOUTS = (COLA, PAYOUT_YEARS, PAYMENTS_PER_YEAR)
_RULES = (PROTECTION, TARGET_REPLACEMENT, RETIREMENT_AGE, AGE_RULE)
_TERMS = (ASSET_FEE, COVERAGE_FEE, BENEFIT_FACTOR)
FOR_FIT = (COMPOUNDING, CURVE_TYPE, LAMBDA)
_FOR_LIFE = (PAYOUT, mortality.FIRST_YEAR, mortality.FEMALE_SHARE, *mortality.FOR_CENTRAL)
FOR_BOND = (*_PAYOUTS, *FOR_FIT, CURVE_FIT, RETIREMENT_AGE, *_FOR_LIFE)
FOR_PLAN = tuple(dict.fromkeys((*FOR_BOND, STRATEGY, *_RULES, *_TERMS)))
FOR_MEMBER = (*FOR_PLAN, PRICE_BASIS, EARLIER_SERVICE)
FOR_FEES, FOR_ACCRUAL = (*FOR_MEMBER, CONTRIBUTION_FEE), (*FOR_MEMBER, REPLACEMENT_TO_SECURE)
_TARGETS = (REPLACEMENT_TO_SECURE, TARGET_REVISION)
_SAVER = (*_TARGETS, SAVING_YEARS, CONTRIBUTION_RATE, INCOME_PROFILE, INDEX_TERM)
_HISTORY = (HISTORY_FROM, HISTORY_TO, HISTORY_FIT)
_SIMULATION = (PATHS, SEED, *STOCK, *TREASURY, *INFLATION)
FOR_BACKTEST = (*_PAYOUTS, COMPOUNDING, LAMBDA, *_RULES, *_SAVER, *_HISTORY, *_SIMULATION)
# For the template, which has no room for a mortality table.
ALL = tuple(a for a in dict.fromkeys((*FOR_FEES, *FOR_BACKTEST)) if a not in _FOR_LIFE)
