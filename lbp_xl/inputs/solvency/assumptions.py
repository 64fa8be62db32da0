"""The assumptions of the solvency formulas. Defaults are read from the engine's own."""

from dataclasses import astuple, replace

from lbp_xl.cells import kinds
from lbp_xl.cells.assumptions import Assumption, choice
from lbp_xl.cells.kinds import RATE, VOLATILITY, Number
from lbp_xl.economy.curves import CurveType
from lbp_xl.economy.factors import Economy
from lbp_xl.economy.vasicek import Vasicek
from lbp_xl.inputs.benefits import assumptions as benefits
from lbp_xl.inputs.funding import assumptions as funding
from lbp_xl.inputs.lives.longevity import FOR_LONGEVITY
from lbp_xl.inputs.markets import assumptions as markets
from lbp_xl.inputs.simulation import FOR_SIMULATION, PRECISION
from lbp_xl.inputs.solvency.conventions import BASIS as BASIS
from lbp_xl.inputs.solvency.conventions import COMPOUNDING as COMPOUNDING
from lbp_xl.inputs.solvency.conventions import FIRST_YEAR as FIRST_YEAR
from lbp_xl.inputs.solvency.conventions import INFLATION_ESTIMATE as INFLATION_ESTIMATE
from lbp_xl.inputs.solvency.conventions import PAYMENTS_BASIS as PAYMENTS_BASIS
from lbp_xl.inputs.solvency.conventions import PAYMENTS_COMPOUNDING as PAYMENTS_COMPOUNDING
from lbp_xl.inputs.solvency.conventions import TIMING as TIMING
from lbp_xl.inputs.solvency.strategies import DAS, FOR_STRATEGY
from lbp_xl.solvency.plan import Plan
from lbp_xl.solvency.requirement import FamBasis

MULTIPLIER = Assumption(
    "Multiplier", kinds.MULTIPLE, 1.0, "Scales the assets and contributions: the paper's alpha."
)
AMORTISATION = replace(
    funding.AMORTISATION,
    help="Years over which level payments would make good the loss from an asset shock.",
)
CURVE_TYPE = choice("Curve type", CurveType, CurveType.SPOT, "What a curve's values are.")
TREASURY_CURVE_TYPE = choice(
    "Treasury curve type", CurveType, None, "The same for RFFR's curve. If blank, Curve type."
)

FAM_BASIS = choice(
    "FAM basis",
    FamBasis,
    FamBasis.CUMULATIVE,
    "cumulative: limits are on bankruptcy by each year. each year: on missing that year's payment.",
)
SKIP_PAYMENTS = choice(
    "Skip payments",
    ("allowed", "never"),
    "allowed",
    "On the each-year basis: may a payment that the fund could make be passed over?",
)

SPONSOR_FAILURE = Assumption(
    "Sponsor failure",
    kinds.PROBABILITY,
    Plan.sponsor_failure,
    "The chance, in each year, that contributions stop for good.",
)


def _vasicek(
    name: str, what: str, default: Vasicek, start: Number = RATE, mean: Number = RATE
) -> tuple[Assumption, ...]:
    volatility = (
        VOLATILITY if mean is RATE else Number("a volatility from 0 to 10", 0, 10, "0.0###")
    )
    quoted = ", continuous" if mean is RATE else ""
    rows = (
        ("start", start, f"Today's {what}{quoted}."),
        ("mean", mean, f"Long-run {what}{quoted}."),
        ("reversion", markets.REVERSION, f"Speed a year at which the {what} returns to its mean."),
        ("volatility", volatility, f"Yearly volatility of the {what}."),
    )
    return tuple(
        Assumption(f"{name} {part}", kind, value, help, DAS)
        for (part, kind, help), value in zip(rows, astuple(default), strict=True)
    )


_FLOORED = replace(RATE, expected="a rate from 0 to under 100%", lowest=0)
_SPREAD = Number("a number from -50 to 50", -50, 50, "0.0###")
_IN_MARKET = {each.name: each.shown(each.default) for each in markets.OF_INFLATION}
INFLATION = tuple(
    replace(each, help=f"{each.help} If blank in the market economy, {_IN_MARKET[each.name]}.")
    if each.name in _IN_MARKET
    else each
    for each in _vasicek("Inflation", "inflation rate", Economy.inflation)
)
AA = _vasicek("AA", "AA short rate", Economy.aa, start=_FLOORED)
TREASURY = _vasicek("Treasury", "Treasury short rate", Economy.treasury)
SPREAD = _vasicek("Spread", "spread factor", Economy.spread, _SPREAD, _SPREAD)
SPREAD_CORRELATION = Assumption(
    "Spread correlation",
    kinds.CORRELATION,
    Economy.spread_correlation,
    "Of the spread factor x with the AA rate. Future Treasury rates are AA / (1 + exp(-x)).",
    DAS,
)


def _once(*assumptions: Assumption) -> tuple[Assumption, ...]:
    return tuple(dict.fromkeys(assumptions))


# What may change the projected payments: the bounds on increases, and the market that prices them.
FOR_INCREASES = (*markets.FOR_INCREASES, *markets.FOR_PRICES, CURVE_TYPE, *INFLATION[2:])
FOR_PLAN = (
    *(BASIS, TIMING, COMPOUNDING, INFLATION_ESTIMATE, FIRST_YEAR, MULTIPLIER),
    *(*FOR_INCREASES, *benefits.FOR_BENEFITS),
)
FOR_PAYMENTS = (PAYMENTS_BASIS, TIMING, PAYMENTS_COMPOUNDING, INFLATION_ESTIMATE, FIRST_YEAR)
FOR_MODEL = _once(
    *FOR_PLAN[:6], *FOR_SIMULATION, *FOR_STRATEGY, *INFLATION, *AA,
    SPONSOR_FAILURE, *FOR_INCREASES, *markets.FOR_GROWTH, *FOR_LONGEVITY,
    *benefits.FOR_BENEFITS, benefits.CONTRIBUTION_VOLATILITY, *benefits.FOR_EXIT,
)  # fmt: skip
# For figures that are run on Paths, whatever the Precision.
FOR_PATHS = tuple(each for each in FOR_MODEL if each is not PRECISION)
FOR_FAM = (FAM_BASIS, SKIP_PAYMENTS)
FOR_CURVES = (CURVE_TYPE, TREASURY_CURVE_TYPE)
FOR_SALE = (*TREASURY, *SPREAD, SPREAD_CORRELATION)
ALL = _once(*FOR_MODEL, *FOR_FAM, *FOR_CURVES, *FOR_SALE, *markets.FOR_BUYOUT)
FOR_FORECAST = _once(*FOR_MODEL, CURVE_TYPE, *funding.FOR_POLICY, benefits.NORMAL_COST_RATE)
