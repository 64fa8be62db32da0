"""A portfolio rebalanced to a fixed mix, with lognormal returns."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.economy.factors import Economy, Lognormal
from lbp_xl.economy.scenarios import Rows, Scenarios, Simulation
from lbp_xl.projection.levers import RETURN_STEPS, VOLATILITY_STEPS, Lever
from lbp_xl.solvency.fund import Fund, Ledger, Outcome, Strategy
from lbp_xl.solvency.kernels.linear import Flows, LinearFund, drawn, project
from lbp_xl.solvency.market.allocation import GivenReturns
from lbp_xl.solvency.market.hedged import Hedged
from lbp_xl.solvency.plan import Funding, Plan


@dataclass(frozen=True)
class Mix(Strategy):
    """The arithmetic mean and standard deviation of the portfolio's yearly return."""

    mean_return: float
    volatility: float

    def fund(self, plan: Plan, economy: Economy, simulation: Simulation) -> Fund:
        returns = Lognormal.from_moments(self.mean_return, self.volatility)
        growth = drawn(economy.correlated(returns), plan, simulation)
        return MixFund(plan, economy, simulation, growth)

    def levers(self, plan: Plan) -> Iterator[Lever]:
        yield Lever("Portfolio return", "strategy.mean_return", RETURN_STEPS)
        yield Lever("Portfolio volatility", "strategy.volatility", VOLATILITY_STEPS, 0)

    def hedged(self, ratio: float, plan: Plan, economy: Economy) -> Strategy:
        returns = economy.correlated(Lognormal.from_moments(self.mean_return, self.volatility))
        own = GivenReturns(returns, self.in_words, self.compound_return(plan, economy))
        return Hedged(1.0, ratio, portfolio=own)

    def compound_return(self, plan: Plan, economy: Economy) -> float:
        return Lognormal.from_moments(self.mean_return, self.volatility).compound_return

    def seconds_a_path(self, years: int) -> float:
        return 12e-9 * years

    @property
    def in_words(self) -> str:
        return (
            f"a rebalanced mix with a mean return of {100 * self.mean_return:.6g}% and a "
            f"volatility of {100 * self.volatility:.6g}%"
        )


class Growth(Protocol):
    def __getitem__(self, paths: Integers) -> Floats:
        """By path and year, what 1 grows to over the step that ends with that year's flows."""


class MixFund(LinearFund):
    def __init__(
        self,
        plan: Plan,
        economy: Economy,
        simulation: Simulation,
        growth: Growth,
        prices: Floats | None = None,
    ) -> None:
        super().__init__(plan, economy, simulation, prices)
        self.growth = growth

    def project(self, funding: Funding, paths: Integers, with_assets: bool = False) -> Outcome:
        outcome = Outcome.blank(len(paths), self.plan.years, with_assets)
        project(funding.assets, funding.contributions, self.flows(paths), outcome)
        return outcome

    def ledger(self, funding: Funding, paths: Integers) -> Ledger:
        assets, stops = np.full(len(paths), float(funding.assets)), self.sponsor_stops(paths)
        return _MixLedger(assets, funding.contributions, stops, self.growth[paths])

    def yearly_growth(self, paths: Integers) -> Rows:
        source = self.growth
        return source.rows(paths) if isinstance(source, Scenarios) else Rows.of(source[paths])

    def risky_growth(self, paths: Integers) -> Floats:
        return self.growth[paths].T

    def flows(self, paths: Integers) -> Flows:
        surprise, growth = self.surprise_rows(paths), self.yearly_growth(paths)
        return Flows(self.projected, surprise, growth, self.sponsor_stops(paths))


@dataclass
class _MixLedger:
    assets: Floats
    contributions: Floats
    stops: Integers
    growth: Floats

    def collect(self, year: int) -> Floats:
        self.assets *= self.growth[:, year]
        self.assets += self.contributions[year] * (year < self.stops)
        return self.assets

    def pay(self, year: int, payments: Floats) -> None:
        self.assets = np.maximum(self.assets - payments, 0.0)
