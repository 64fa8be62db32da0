"""Cells to a plan's economy, with a true record of which assumptions count under its strategy."""

from dataclasses import replace

from lbp_xl.economy.factors import Economy, Lognormal
from lbp_xl.economy.vasicek import Vasicek
from lbp_xl.inputs.markets import assumptions as market_names
from lbp_xl.inputs.markets.economy import use_paper
from lbp_xl.inputs.solvency import assumptions as names
from lbp_xl.inputs.solvency.cash_flows import CashFlows
from lbp_xl.inputs.solvency.strategies import STOCK_RETURN, STOCK_VOLATILITY
from lbp_xl.solvency.fund import Strategy
from lbp_xl.solvency.plan import Basis, Plan


def use_projection(inputs: CashFlows) -> None:
    """Record what the projected payments depend on."""
    plan, given, markets = inputs.plan, inputs.assumptions, inputs.markets
    if plan.basis is Basis.FIXED:
        return
    if inputs.increasing and not markets:
        use_paper(given)
    if plan.basis is Basis.PROJECTED and not markets:
        return
    given.used_if(inputs.increasing).use(market_names.INDEXED_SHARE)
    if not plan.indexed:
        return
    if markets:
        given.use(market_names.FLOOR, market_names.CAP)
        markets.use_curves(breakeven=True)
        if plan.increases.bounded:
            markets.use(*market_names.OF_RATES, *market_names.OF_INFLATION)
        if plan.basis is Basis.PROJECTED:
            inputs.estimate()
        return
    force, (floor, cap) = inputs.estimate(), plan.increases.forces
    given.used_if(force < floor).use(market_names.FLOOR)
    given.used_if(force > cap).use(market_names.CAP)


def draws_inflation(plan: Plan, strategy: Strategy) -> bool:
    return plan.indexed and not strategy.needs.brings_inflation


def read_economy(inputs: CashFlows, strategy: Strategy, valued: bool = False) -> Economy:
    """`valued` is for work that values the payments on each path."""
    given, plan, markets = inputs.assumptions, inputs.plan, inputs.markets
    needs = strategy.needs
    if needs.projection or valued or (markets and plan.basis is Basis.PROJECTED):
        use_projection(inputs)
    # Where inflation is uncertain, any bound counts.
    given.used_if(plan.indexed).use(market_names.FLOOR, market_names.CAP)
    given.used_if(plan.basis is not Basis.FIXED).use(market_names.INDEXED_SHARE)
    inflating = draws_inflation(plan, strategy)
    with_rates = valued or needs.curve or needs.short_rate
    stock = Lognormal(
        *(given.used_if(needs.stock)[each] for each in (STOCK_RETURN, STOCK_VOLATILITY))
    )
    if markets:
        markets.use_under(strategy, with_rates, inflating or (valued and plan.indexed))
        return Economy(stock, market=markets.market)
    use_paper(given)
    if plan.indexed and plan.basis is Basis.PROJECTED and not inflating:
        given.warn(
            "Projected payments average the amounts given, so only the spread of your scenarios' "
            "inflation counts, not its average. To keep that too, give the payments in today's "
            'money and set "Liability basis" to "real".',
            names.BASIS,
        )
    if needs.market:
        inputs.market(f"The {type(strategy).__name__.lower()} strategy")
    economy = Economy(stock, _inflation(inputs, inflating), inputs.vasicek(names.AA, with_rates))
    if not valued:
        return economy
    return replace(
        economy,
        treasury=inputs.vasicek(names.TREASURY),
        spread=inputs.vasicek(names.SPREAD),
        spread_correlation=given[names.SPREAD_CORRELATION],
    )


def _inflation(inputs: CashFlows, counts: bool) -> Vasicek:
    """On the projected basis only its surprises count, not its level, unless it is bounded."""
    given, plan = inputs.assumptions, inputs.plan
    real = counts and plan.basis is Basis.REAL
    level = real or (counts and plan.increases.bounded)
    start, mean = (given.used_if(level)[each] for each in names.INFLATION[:2])
    estimate = plan.compounding.force(plan.inflation_estimate)
    if real and given.given(names.INFLATION_ESTIMATE) and abs(estimate - mean) > 0.006:
        given.warn(
            f"Simulated payments follow Inflation mean, {mean:.2%}. Funded ratios beside "
            f"them follow the Inflation estimate of {plan.inflation_estimate:.2%}.",
            names.INFLATION_ESTIMATE,
        )
    return Vasicek(start, mean, *(given.used_if(counts)[each] for each in names.INFLATION[2:]))
