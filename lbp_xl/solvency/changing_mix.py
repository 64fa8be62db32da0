"""The mix strategy along a glide path, or on the user's own scenarios."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.asset_classes import Portfolio
from lbp_xl.economy.factors import Economy
from lbp_xl.economy.glide_path import ReturnsByYear, by_step
from lbp_xl.economy.sampling import Simulation
from lbp_xl.economy.scenario_set import ScenarioSet, years_of_returns
from lbp_xl.errors import require
from lbp_xl.projection.levers import RETURN_STEPS, VOLATILITY_STEPS, Lever
from lbp_xl.solvency.fund import Fund, Needs, Strategy
from lbp_xl.solvency.kernels.linear import drawn
from lbp_xl.solvency.market.allocation import GivenReturns
from lbp_xl.solvency.market.hedged import Hedged
from lbp_xl.solvency.mix import Mix, MixFund
from lbp_xl.solvency.plan import Plan
from lbp_xl.solvency.ratios import mean_rate

LEVERS = (
    Lever("Shift in returns", "strategy.return_shift", RETURN_STEPS),
    Lever("Shift in volatility", "strategy.volatility_shift", VOLATILITY_STEPS),
)


@dataclass(frozen=True)
class GlideMix(Strategy):
    """The shifts, for sensitivities, are added to every year's mean return and volatility."""

    returns: ReturnsByYear
    return_shift: float = 0.0
    volatility_shift: float = 0.0

    @property
    def _shifted(self) -> ReturnsByYear:
        shifted = tuple(
            Portfolio(p.mean + self.return_shift, max(p.volatility + self.volatility_shift, 0.0))
            for p in self.returns.portfolios
        )
        return ReturnsByYear(shifted)

    def fund(self, plan: Plan, economy: Economy, simulation: Simulation) -> Fund:
        growth = drawn(economy.correlated(self._shifted), plan, simulation)
        return MixFund(plan, economy, simulation, growth)

    def levers(self, plan: Plan) -> Iterator[Lever]:
        return iter(LEVERS)

    def hedged(self, ratio: float, plan: Plan, economy: Economy) -> Strategy:
        returns = economy.correlated(self._shifted)
        own = GivenReturns(returns, self.in_words, self.compound_return(plan, economy))
        return Hedged(1.0, ratio, portfolio=own)

    def a_year_on(self) -> Strategy:
        held = self.returns.portfolios
        return replace(self, returns=ReturnsByYear(held[1:] or held))

    def compound_return(self, plan: Plan, economy: Economy) -> float:
        means, _ = self._shifted.log_moments(plan.years)
        return mean_rate(plan, np.cumsum(by_step(means, plan.timing.first_step)))

    def seconds_a_path(self, years: int) -> float:
        return Mix(0, 0).seconds_a_path(years)

    @property
    def in_words(self) -> str:
        return self.returns.in_words


@dataclass(frozen=True)
class ScenarioMix(Strategy):
    """Payments follow the scenarios' inflation, if they have any, and else the economy's."""

    scenarios: ScenarioSet

    def fund(self, plan: Plan, economy: Economy, simulation: Simulation) -> Fund:
        require(
            simulation.paths <= self.scenarios.count,
            f"{self.scenarios.count:,} scenarios are too few for {simulation.paths:,} paths.",
        )
        growth = np.ascontiguousarray(self.scenarios.growth(plan.timing, plan.years).T)
        own = self.scenarios.inflation is not None and plan.indexed
        prices = self.scenarios.prices(plan.timing, plan.years) if own else None
        return MixFund(plan, economy, simulation, growth, prices)

    @property
    def needs(self) -> Needs:
        return Needs(brings_inflation=self.scenarios.inflation is not None)

    def stilled(self, returns: bool, inflation: bool) -> Strategy:
        def averaged(rates: Floats) -> Floats:
            return np.broadcast_to(rates.mean(axis=0), rates.shape)

        earned, prices = self.scenarios.returns, self.scenarios.inflation
        prices = averaged(prices) if inflation and prices is not None else prices
        return ScenarioMix(ScenarioSet(averaged(earned) if returns else earned, prices))

    def covers(self, plan: Plan) -> bool:
        return len(self.scenarios.returns[0]) >= years_of_returns(plan.timing, plan.years)

    def compound_return(self, plan: Plan, economy: Economy) -> float:
        logs = np.log(self.scenarios.growth(plan.timing, plan.years))
        return mean_rate(plan, np.cumsum(logs.mean(axis=1)))

    def seconds_a_path(self, years: int) -> float:
        return 4 * Mix(0, 0).seconds_a_path(years)

    @property
    def in_words(self) -> str:
        return self.scenarios.in_words

    @property
    def own_paths(self) -> int:
        return self.scenarios.count
