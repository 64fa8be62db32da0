"""Formulas of the market economy: the hedge, a buy-out, the scenarios, and estimates."""

from lbp_xl.cells.assumptions import Assumptions
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import FRACTION, Choice
from lbp_xl.formulas import solvency
from lbp_xl.formulas.declaration import Family
from lbp_xl.inputs.benefits.assumptions import CONTRIBUTION_VOLATILITY, FOR_EXIT
from lbp_xl.inputs.benefits.service import require_earned
from lbp_xl.inputs.lives.longevity import FOR_LONGEVITY
from lbp_xl.inputs.markets import assumptions as names
from lbp_xl.inputs.markets.hedged import read_dynamic, read_scenario_numbers, read_settings
from lbp_xl.inputs.markets.history import FOR_ESTIMATES, read_estimates
from lbp_xl.inputs.portfolios.allocation import ALLOCATION
from lbp_xl.inputs.portfolios.asset_classes import ASSET_CLASSES, CLASS_MEANS
from lbp_xl.inputs.portfolios.mix import FOR_MIX
from lbp_xl.inputs.simulation import FOR_SIMULATION, PATHS, PRECISION
from lbp_xl.inputs.solvency.assumptions import FOR_PATHS, FOR_PLAN, SPONSOR_FAILURE
from lbp_xl.inputs.solvency.plan import PlanInputs, read_max_bankruptcy
from lbp_xl.inputs.solvency.strategies import STRATEGY
from lbp_xl.optimal.dynamic import Dynamic
from lbp_xl.optimal.triggers import simpler_strategies
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.market.hedge import held_throughout
from lbp_xl.solvency.market.sale import buy_out
from lbp_xl.tables import markets as tables
from lbp_xl.tables.policies import dynamic
from lbp_xl.tables.table import Table

family = Family(
    "Markets",
    {
        **solvency.ARGUMENT_HELP,
        "growth_fractions": "One row or column of shares of the assets in growth, from 0 to 1.",
        "hedge_ratios": "One row or column of hedge ratios.",
        "measure": '"growth fraction" or "hedge ratio".',
        "scenarios": "How many to write out, from the first; or the first and the last.",
        "yields": "Dates and government bond yields, daily or monthly, as published.",
        "prices": "Dates and a monthly price index, unless they are beside the yields.",
        "returns": "Dates and monthly equity returns, for the growth asset.",
    },
)
_FOR_ALLOCATION = (ALLOCATION, ASSET_CLASSES, CLASS_MEANS)
_FOR_HEDGE = (*FOR_PLAN, STRATEGY, *names.FOR_HEDGED, *_FOR_ALLOCATION)
_FOR_BUYOUT = (*FOR_PATHS, *names.FOR_BUYOUT)
_FOR_ANY_HEDGE = (
    *(*FOR_PLAN, *FOR_SIMULATION, SPONSOR_FAILURE, CONTRIBUTION_VOLATILITY, *FOR_EXIT),
    *(*names.FOR_GROWTH, *FOR_LONGEVITY, names.BUFFER),
)
_FOR_DYNAMIC = tuple(each for each in (*_FOR_ANY_HEDGE, names.MOST_GROWTH) if each is not PRECISION)
_BUYOUT_RUNS, _TRIGGER_RUNS = 6, 30


@family.formula(_FOR_HEDGE)
def hedge(assets: Grid, contributions: Grid, liabilities: Grid, assumptions: Assumptions) -> Table:
    """Table: each payment's term, forward amount, market value, PV01 and IE01, and those to hedge.

    PV01 is the rise in value when nominal zero rates fall by 0.01%; IE01, when breakeven inflation
    rises by as much. Unless the strategy is hedged, the hedge is a full one. Needs a Nominal curve.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    return tables.hedge_table(inputs, inputs.mandate(with_growth=False))


@family.formula(_FOR_HEDGE)
def hedge_detail(
    assets: Grid, contributions: Grid, liabilities: Grid, assumptions: Assumptions
) -> Table:
    """Table: the totals of LBP_HEDGE, its leverage and headroom, and a floor's and cap's worth.

    Leverage is growth assets plus the value hedged, over the assets. That of the hedge is the
    value hedged over the collateral. Headroom is the rise in yields that would use that up. The
    whole hedge counts an Allocation's bonds too.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    return tables.hedge_detail(inputs.plan, inputs.mandate())


@family.formula(
    (*_FOR_ANY_HEDGE, STRATEGY, *FOR_MIX, ALLOCATION),
    optional=["growth_fractions", "hedge_ratios"],
)
def hedge_grid(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    max_bankruptcy: Grid,
    growth_fractions: Grid,
    hedge_ratios: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: SAM and leverage for each growth fraction and hedge ratio, with the best one marked.

    All run on the same paths, with no de-risking. If omitted, growth fractions are 0 to 80% and
    hedge ratios 0 to 100%. A mix or an Allocation is kept, and only its hedge changes. The best
    must keep its headroom. SAM takes the contributions as fixed. Needs a Nominal curve.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    limit = read_max_bankruptcy(max_bankruptcy)
    own = inputs.under_swaps()
    growth = read_settings(
        growth_fractions, FRACTION, (1.0,) if own.portfolio else tables.GROWTH_FRACTIONS
    )
    hedges = read_settings(hedge_ratios, names.HEDGE, tables.HEDGE_RATIOS)
    model = inputs.model_under(held_throughout(own, max(growth), max(hedges)))
    return tables.hedge_grid(
        solvency.in_cell(model, len(growth) * len(hedges)), limit, growth, hedges
    )


@family.formula(FOR_PATHS)
def hedge_cuts(
    assets: Grid, contributions: Grid, liabilities: Grid, assumptions: Assumptions
) -> Table:
    """Table: year, chance that the hedge has been cut for want of collateral, standard error.

    Needs a Nominal curve, a hedge and a Collateral buffer.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    inputs.market("A hedge")
    assumptions.required(names.BUFFER, "it says when the hedge is cut")
    model = solvency.in_cell(inputs.running_on("the cuts are of a plan that runs on").model(), 2)
    for each in (PRECISION, CONTRIBUTION_VOLATILITY):
        assumptions.reading.asked.pop(each.name, None)
    return tables.cuts_table(inputs, model)


def _dynamic(inputs: PlanInputs, runs: float) -> tuple[Model, Dynamic]:
    strategy = read_dynamic(inputs.assumptions)
    inputs.market("The dynamic strategy")
    require_earned(inputs, "A hedge")
    if inputs.assumptions.peek(STRATEGY) == "dynamic":
        inputs.assumptions.use(STRATEGY)
    return solvency.in_cell(inputs.model_under(strategy), runs), strategy


@family.formula(_FOR_DYNAMIC)
def dynamic_grid(
    assets: Grid, contributions: Grid, liabilities: Grid, measure: Grid, assumptions: Assumptions
) -> Table:
    """Table: what the dynamic strategy holds, with funded ratios down and years across.

    The ratio is the assets and contributions to come over the payments, at market prices, just
    after the year before's flows. Its likely range stands under the grid. Needs a Nominal curve.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    wanted = Choice(dynamic.MEASURES).read(measure.single())
    inputs = inputs.running_on("the policy is solved for a plan that runs on")
    return dynamic.DynamicGrid.of(inputs, *_dynamic(inputs, 2)).table(wanted)


@family.formula(_FOR_DYNAMIC)
def dynamic_detail(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    max_bankruptcy: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: the dynamic strategy, the best three triggers and the best fixed strategy.

    For each: SAM, its share of the gain, today's holding, and the chance and size of a shortfall.
    The simpler two are chosen on other paths than these. Needs a Nominal curve.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    limit = read_max_bankruptcy(max_bankruptcy)
    return dynamic.gains_table(*_dynamic(inputs, _TRIGGER_RUNS), limit)


@family.formula(_FOR_DYNAMIC)
def dynamic_steps(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    max_bankruptcy: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: the three De-risking steps that come nearest to the dynamic strategy.

    LBP_DYNAMIC_DETAIL gives what is held before the first. Needs a Nominal curve.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    limit = read_max_bankruptcy(max_bankruptcy)
    triggers = simpler_strategies(*_dynamic(inputs, _TRIGGER_RUNS), limit).triggers
    assumptions.note(
        f'They start from a "Growth fraction" of {triggers.growth_fraction:.0%} and a '
        f'"Hedge ratio" of {triggers.hedge_ratio:.0%}.',
        names.STEPS,
    )
    return dynamic.steps_table(triggers)


@family.formula(_FOR_BUYOUT)
def buyout(assets: Grid, contributions: Grid, liabilities: Grid, assumptions: Assumptions) -> Table:
    """Table: year, cumulative chance of affording a buy-out, its standard error, bankrupt first.

    The assets alone must reach the insurer's price on the path's own curve. Needs a Nominal curve.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    inputs = inputs.running_on(solvency.OWN_SALE)
    model = solvency.in_cell(inputs.market_model("A buy-out"), _BUYOUT_RUNS)
    return tables.buyout_table(inputs, buy_out(model, inputs.insurer()))


@family.formula(_FOR_BUYOUT)
def buyout_detail(
    assets: Grid, contributions: Grid, liabilities: Grid, assumptions: Assumptions
) -> Table:
    """Table: the price of a buy-out today, and the median year of affording it, with its interval.

    The year is "today" if the assets already suffice, and "never" if under half the paths do.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    inputs = inputs.running_on(solvency.OWN_SALE)
    model = solvency.in_cell(inputs.market_model("A buy-out"), _BUYOUT_RUNS)
    return tables.buyout_detail(inputs, buy_out(model, inputs.insurer()))


@family.formula([each for each in FOR_PATHS if each is not PATHS])
def market_scenarios(
    assets: Grid, contributions: Grid, liabilities: Grid, scenarios: Grid, assumptions: Assumptions
) -> Table:
    """Table: a row for each scenario and year, with rates, prices, returns and the plan's flows.

    They are the paths behind SAM. Rates are yearly effective zero rates. Needs a Nominal curve.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    inputs = inputs.running_on("these rows are of a plan that runs on")
    model = inputs.market_model("A table of scenarios", whole=True)
    return tables.scenario_table(inputs, model, read_scenario_numbers(scenarios, model))


@family.formula(FOR_ESTIMATES, optional=["prices", "returns"])
def market_fit(yields: Grid, prices: Grid, returns: Grid, assumptions: Assumptions) -> Table:
    """Table: the market economy's reversions, volatilities and correlations, from history.

    Each row names an assumption and the period behind it, so the table can serve as assumptions.
    """
    found = read_estimates((yields, prices, returns), assumptions)
    labels = [each.name for each in (*names.DYNAMICS, names.GROWTH_VOLATILITY)]
    return tables.estimates_table(found.estimates, labels, found.sources)
