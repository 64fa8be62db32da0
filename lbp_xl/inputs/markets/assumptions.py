"""The assumptions of the market economy. Defaults are read from the engine's own."""

from dataclasses import replace

from lbp_xl.cells import kinds
from lbp_xl.cells.assumptions import Assumption, choice
from lbp_xl.cells.kinds import CORRELATION, RATE, VOLATILITY, Cells, Number
from lbp_xl.economy.curves import CurveType
from lbp_xl.economy.market.dynamics import Dynamics
from lbp_xl.economy.market.model import Market
from lbp_xl.optimal.dynamic import Dynamic
from lbp_xl.solvency.market.hedged import HIGHEST_HEDGE_RATIO

ILLUSTRATIVE = "a round illustrative figure"
REVERSION = Number("a speed of reversion from 0 to 100", 0, 100, "0.0###")
_CURVE = Cells("one rate, or terms and values side by side", "0.00%")
# Narrow, so that 0.9 for 0.9% is refused.
_SMALL_VOLATILITY = replace(VOLATILITY, expected="a volatility from 0 to 20%", highest=0.2)

ECONOMY = choice(
    "Economy",
    ("paper", "market"),
    None,
    "paper: the models of Das et al. market: fitted to today's curves. If blank, market where a "
    "Nominal curve is given.",
)
NOMINAL_CURVE = Assumption(
    "Nominal curve", _CURVE, None, "Today's risk-free curve, for the market economy."
)
INFLATION_CURVE = Assumption(
    "Inflation curve",
    _CURVE,
    None,
    "Market: breakeven inflation. With neither this nor a Real curve, the Inflation estimate.",
)
REAL_CURVE = Assumption("Real curve", _CURVE, None, "Market: real yields, in its place.")
MARKET_CURVE_TYPE = choice(
    "Market curve type", CurveType, None, "What those curves' values are. If blank, Curve type."
)


def _illustrative(name: str, kind: Number, default: float, help: str) -> Assumption:
    return Assumption(name, kind, default, f"Market: {help}", ILLUSTRATIVE)


RATE_REVERSION = _illustrative(
    "Rate reversion",
    REVERSION,
    Dynamics.rate_reversion,
    "speed a year at which the short rate returns to the course that today's curve sets.",
)
RATE_VOLATILITY = _illustrative(
    "Rate volatility", _SMALL_VOLATILITY, Dynamics.rate_volatility, "yearly, of the short rate."
)
# The paper's economy has these two names too, with its own defaults.
INFLATION_REVERSION = _illustrative(
    "Inflation reversion", REVERSION, Dynamics.inflation_reversion, "the same for inflation."
)
INFLATION_VOLATILITY = _illustrative(
    "Inflation volatility", _SMALL_VOLATILITY, Dynamics.inflation_volatility, "yearly."
)
RATE_INFLATION_CORRELATION = _illustrative(
    "Rate inflation correlation", CORRELATION, Dynamics.correlation, "of their shocks."
)
GROWTH_RATE_CORRELATION = _illustrative(
    "Growth rate correlation",
    CORRELATION,
    Dynamics.growth_rate_correlation,
    "of shocks to rates with the growth asset's, the mix's or the stock's.",
)
GROWTH_INFLATION_CORRELATION = _illustrative(
    "Growth inflation correlation",
    CORRELATION,
    Dynamics.growth_inflation_correlation,
    "the same for shocks to inflation.",
)
GROWTH_PREMIUM = _illustrative(
    "Growth premium",
    RATE,
    Market.growth_premium,
    "the growth asset's mean return over cash. Cash drifts above today's forward rates: see "
    "LBP_NOTES.",
)
GROWTH_VOLATILITY = _illustrative(
    "Growth volatility", VOLATILITY, Market.growth_volatility, "of the log of that return."
)
OF_RATES = (RATE_REVERSION, RATE_VOLATILITY)
OF_INFLATION = (INFLATION_REVERSION, INFLATION_VOLATILITY, RATE_INFLATION_CORRELATION)
GROWTH_CORRELATIONS = (GROWTH_RATE_CORRELATION, GROWTH_INFLATION_CORRELATION)
DYNAMICS = (*OF_RATES, *OF_INFLATION, *GROWTH_CORRELATIONS)  # as the fields of `Dynamics` run

_BOUND = replace(RATE, expected="a yearly increase from -50% to 50%", highest=0.5)
FLOOR = Assumption(
    "Indexation floor", _BOUND, None, "The least increase in any one year, such as 0."
)
CAP = Assumption("Indexation cap", _BOUND, None, "The most, such as 5%. Neither is continuous.")
INDEXED_SHARE = Assumption(
    "Indexed share", kinds.FRACTION, 1.0, "The part of each payment that has increases at all."
)

HEDGE = Number(f"a hedge ratio from 0 to {HIGHEST_HEDGE_RATIO:g}", 0, HIGHEST_HEDGE_RATIO, "0.0%")
GROWTH_FRACTION = Assumption(
    "Growth fraction",
    kinds.FRACTION,
    None,
    "Hedged: share of the assets in growth; the rest is cash. Or rows of a year and a share.",
    by_year=True,
)
HEDGE_RATIO = Assumption(
    "Hedge ratio",
    HEDGE,
    None,
    "Share of the earned payments' value that swaps hedge. Or rows of a year and a share.",
    by_year=True,
)
BUFFER = Assumption(
    "Collateral buffer",
    Number("a rise in yields from 0.1% to 20%", 0.001, 0.2, "0.0%"),
    None,
    "Each year's hedge is cut to what the collateral could bear if yields rose by this much.",
)
MOST_GROWTH = Assumption(
    "Most growth", kinds.FRACTION, Dynamic.most_growth, "Dynamic: the highest growth fraction."
)
INFLATION_HEDGE_RATIO = Assumption(
    "Inflation hedge ratio", HEDGE, None, "Hedged: the same for inflation. If blank, Hedge ratio."
)
STEPS_SHAPE = "rows of a funded ratio, a growth fraction and a hedge ratio"
STEPS = Assumption(
    "De-risking steps",
    Cells(STEPS_SHAPE),
    None,
    f"Hedged: {STEPS_SHAPE}, then if wanted one for inflation. Once RFFR reaches a row, the plan "
    "switches to it for good.",
)

BUYOUT_MARGIN = Assumption(
    "Buy-out margin",
    Number(
        'a margin on yields from -3% to 3% (for a share of the price, "Buy-out loading")',
        -0.03,
        0.03,
        "0.00%",
    ),
    0.0,
    "What an insurer adds to the curve's yields to price the payments. Below 0 makes it dearer.",
    "the price is the payments' value on the curve itself",
)
BUYOUT_LOADING = Assumption(
    "Buy-out loading",
    Number("a share of the price from -50% to 50%", -0.5, 0.5, "0.0%"),
    0.0,
    "What it then adds for expenses, as a share of that value.",
)
BUYOUT_QUOTE = Assumption(
    "Buy-out quote",
    replace(kinds.AMOUNT, expected="a price above 0", lowest=1e-12),
    None,
    "An insurer's price today for all that is earned, from which the margin is solved.",
)

CURVES = (NOMINAL_CURVE, INFLATION_CURVE, REAL_CURVE)
FOR_INCREASES = (FLOOR, CAP, INDEXED_SHARE)
FOR_PRICES = (ECONOMY, *CURVES, MARKET_CURVE_TYPE, *OF_RATES, RATE_INFLATION_CORRELATION)
FOR_GROWTH = (GROWTH_PREMIUM, GROWTH_VOLATILITY, *GROWTH_CORRELATIONS)
FOR_HEDGED = (GROWTH_FRACTION, HEDGE_RATIO, INFLATION_HEDGE_RATIO, STEPS, BUFFER, MOST_GROWTH)
FOR_BUYOUT = (BUYOUT_MARGIN, BUYOUT_LOADING, BUYOUT_QUOTE)
# Of no use without a Nominal curve.
MARKET_ONLY = (*FOR_PRICES, *FOR_GROWTH, *FOR_HEDGED, *FOR_BUYOUT)
