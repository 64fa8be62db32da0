"""Cells to an investment strategy."""

from lbp_xl.cells import kinds
from lbp_xl.cells.assumptions import Assumption, Assumptions, choice
from lbp_xl.cells.kinds import RATE, VOLATILITY
from lbp_xl.economy.factors import Economy
from lbp_xl.economy.glide_path import ReturnsByYear
from lbp_xl.errors import InputError, require
from lbp_xl.inputs.markets.assumptions import FOR_HEDGED, GROWTH_FRACTION, HEDGE_RATIO
from lbp_xl.inputs.markets.hedged import describes_hedged, read_dynamic, read_hedged
from lbp_xl.inputs.portfolios.allocation import ALLOCATION, describes_allocation, read_allocation
from lbp_xl.inputs.portfolios.choices import FOR_OPTIMAL, read_optimal
from lbp_xl.inputs.portfolios.mix import FOR_MIX, RETURN_SOURCE, Source, filled_sources, read_mix
from lbp_xl.limits import MAX_YEARS
from lbp_xl.solvency.changing_mix import GlideMix
from lbp_xl.solvency.fund import Strategy
from lbp_xl.solvency.ladder import Ladder
from lbp_xl.solvency.mix import Mix
from lbp_xl.solvency.plan import Plan

DAS = "the figure of Das et al. (2025), not today's market"
STRATEGY = choice(
    "Strategy",
    ("ladder", "mix", "optimal", "hedged", "allocation", "dynamic"),
    "ladder",
    "If blank, mix, hedged or allocation where its inputs are given. ladder: bonds against the "
    "payments, and some stock. mix: one rebalanced portfolio. hedged: cash, growth assets and "
    "swaps. allocation: asset classes, and any swaps. optimal: each year, the safest of the "
    "Portfolios. dynamic: each year, the safest growth fraction and hedge ratio.",
)
STOCK_FRACTION = Assumption(
    "Stock fraction",
    kinds.FRACTION,
    Ladder.stock_fraction,
    "Ladder: share of spare money put in stock once the near years are covered.",
)
YEARS_OF_BONDS = Assumption(
    "Years of bonds",
    kinds.whole(0, MAX_YEARS),
    Ladder.years_of_bonds,
    "Ladder: years of payments covered by bonds before any stock is bought.",
)
STOCK_RETURN = Assumption(
    "Stock return", RATE, Economy.stock.drift, "Ladder: the stock's drift a year, continuous.", DAS
)
STOCK_VOLATILITY = Assumption(
    "Stock volatility",
    VOLATILITY,
    Economy.stock.volatility,
    "Ladder: standard deviation of the stock's log return a year.",
    DAS,
)
LADDER_BONDS = choice(
    "Ladder bonds",
    ("nominal", "indexed"),
    "nominal",
    "Ladder: indexed bonds follow prices, and need the market economy.",
)
CREDIT_SPREAD = Assumption(
    "Credit spread",
    kinds.Number("a spread from -5% to 20%", -0.05, 0.2, "0.00%"),
    Ladder.credit_spread,
    "Ladder: what its bonds yield over the economy's curve, continuous.",
)
DEFAULT_LOSS = Assumption(
    "Default loss",
    kinds.Number("a yearly loss from 0 to 20%", 0, 0.2, "0.00%"),
    Ladder.default_loss,
    "Ladder: the share of its bonds lost to defaults a year, continuous.",
)
FOR_LADDER = (
    *(STOCK_FRACTION, YEARS_OF_BONDS, STOCK_RETURN, STOCK_VOLATILITY),
    *(LADDER_BONDS, CREDIT_SPREAD, DEFAULT_LOSS),
)
# The mix and the optimal strategy both read the asset classes.
FOR_STRATEGY = tuple(
    dict.fromkeys((STRATEGY, *FOR_MIX, *FOR_LADDER, *FOR_OPTIMAL, *FOR_HEDGED, ALLOCATION))
)
WITH_SWAPS = ("hedged", "allocation", "dynamic")


def chosen_strategy(given: Assumptions) -> str:
    """An input switches on what it describes."""
    if describes_allocation(given) and given.peek(STRATEGY) not in ("optimal", "dynamic"):
        return _beside_allocation(given)
    if given.given(STRATEGY):
        return str(given[STRATEGY])
    mix, hedged = given.given(RETURN_SOURCE) or filled_sources(given), describes_hedged(given)
    require(
        not (mix and hedged),
        f'{given.place}: found inputs for both the mix and the hedged strategy. Set "Strategy" to '
        "say which to use.",
    )
    return "mix" if mix else "hedged" if hedged else str(given[STRATEGY])


def _beside_allocation(given: Assumptions) -> str:
    """An allocation is a mix, and may be hedged, so it serves those if they lack inputs."""
    sources = set(filled_sources(given)) - {Source.GLIDE_PATH}
    described = {"mix": bool(sources), "hedged": given.given(GROWTH_FRACTION)}
    if given.given(STRATEGY):
        return str(given[STRATEGY]) if described.get(given[STRATEGY], True) else "allocation"
    for name in filter(described.get, described):
        raise InputError(
            f"{given.place}: found both an Allocation and inputs for the {name} strategy. Set "
            '"Strategy" to say which to use.'
        )
    return "allocation"


def _read_allocation(given: Assumptions, plan: Plan, first_year: int | None) -> Strategy:
    allocation = read_allocation(given, first_year).allocation
    if plan.market:
        bonds, whole = allocation.bond_volatility(plan.market), allocation.after_fees().volatility
        if bonds > whole:
            given.warn(
                f"Rates and inflation alone give the bonds a volatility of {bonds:.1%} of the "
                f"assets, and the Asset classes give the whole portfolio {whole:.1%}. The higher "
                "stands: check the durations, the volatilities and Rate volatility.",
                ALLOCATION,
            )
    if plan.market or given.peek(HEDGE_RATIO):
        return read_hedged(given, plan, first_year, portfolio=allocation)
    if any(holding.duration for holding in allocation.holdings):
        given.warn('Durations have no effect without a "Nominal curve".', ALLOCATION)
    first, *later = map(allocation.after_fees, range(len(allocation.weights)))
    return GlideMix(ReturnsByYear((first, *later))) if later else Mix(first.mean, first.volatility)


def read_strategy(given: Assumptions, plan: Plan, first_year: int | None) -> Strategy:
    chosen = chosen_strategy(given)
    if chosen == "ladder":
        indexed, credit = (
            given[LADDER_BONDS] == "indexed",
            (given[CREDIT_SPREAD], given[DEFAULT_LOSS]),
        )
        return Ladder(given[STOCK_FRACTION], given[YEARS_OF_BONDS], indexed, *credit)
    if chosen == "optimal":
        return read_optimal(given, plan)
    if chosen == "hedged":
        return read_hedged(given, plan, first_year)
    if chosen == "allocation":
        return _read_allocation(given, plan, first_year)
    if chosen == "dynamic":
        return read_dynamic(given)
    return read_mix(given, plan, first_year)


def passed_over(given: Assumptions) -> list[str]:
    """Another strategy's assumptions, set by a user who has left the ladder in place unawares."""
    if given.given(STRATEGY) or chosen_strategy(given) != "ladder":
        return []
    return [each.name for each in FOR_STRATEGY if each not in FOR_LADDER and given.given(each)]
