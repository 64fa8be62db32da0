"""A fund of cash and growth assets with a swap on its payments, under any rule for what it holds.

With g in growth and a hedge ratio of h, over each step

    A' = A * cash * (1 + g * (factor - 1)) + h * (L' + P - L * cash) - P + contribution.

The plan is bankrupt once A' is negative, whether from a payment or from a loss on the swap. With a
collateral buffer, h is first cut to what the collateral could bear if rates rose by that much.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.numerics import Floats, Integers, for_each_block
from lbp_xl.economy.factors import Economy, Factor
from lbp_xl.economy.sampling import tally
from lbp_xl.economy.scenarios import Scenarios, Simulation
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.kernels.linear import LinearFund
from lbp_xl.solvency.market.exposure import Exposure, Exposures, GrowthAsset
from lbp_xl.solvency.market.values import contribution_stream, market_of
from lbp_xl.solvency.plan import Funding, Plan


class Held(NamedTuple):
    """Over one step. Each has a value for each path, or one for all."""

    growth: Floats | float
    rates: Floats | float  # this and the next are hedge ratios
    inflation: Floats | float
    collateral: Floats | float  # the share of the assets that could meet a call


Rule = Callable[[int, "SwapLedger"], Held]  # given the year


class SwapFund(LinearFund):
    def __init__(
        self,
        plan: Plan,
        economy: Economy,
        simulation: Simulation,
        split: bool,
        buffer: float | None,
        asset: GrowthAsset | None = None,
    ) -> None:
        super().__init__(plan, economy, simulation)
        self.market = market_of(self.plan, "The hedged strategy")
        self.exposures = Exposures(
            self.plan, economy.payment_risk, simulation, split, buffer, asset
        )

    def scenarios(self, factor: Factor) -> Scenarios:
        """The exposures hold the payments, so these are drawn only for those who ask."""
        return Scenarios(factor, self.plan.timing, self.plan.years, self.simulation, keep=False)

    @abstractmethod
    def rule(self, paths: int) -> Rule:
        """For a run of that many paths, which it may keep track of."""

    def ledger(self, funding: Funding, paths: Integers) -> "SwapLedger":
        return SwapLedger(self, funding, paths)

    def payments(self, paths: Integers) -> Floats:
        exposure, first = self.exposures.run_of(paths)
        return exposure.payment[:, first : first + len(paths)].copy()

    def risky_growth(self, paths: Integers) -> Floats:
        exposure = self.exposures[paths]
        return exposure.cash * exposure.growth

    def promised(self, funding: Funding, exposure: Exposure) -> tuple[float, Floats]:
        """The value of the contributions today, and of the later ones after each payment."""
        plan, amounts = self.plan, tuple(funding.contributions.tolist())
        today = math.fsum(funding.contributions * self.market.discount(plan.times))
        return today, contribution_stream(self.market, plan.timing, amounts).at(exposure.rate)


class SwapLedger:
    def __init__(self, fund: SwapFund, funding: Funding, paths: Integers) -> None:
        self._fund, self._funding, self._rule = fund, funding, fund.rule(len(paths))
        self._exposure, self._stops = fund.exposures[paths], fund.sponsor_stops(paths)
        self._promised: tuple[float, Floats] | None = None
        self.assets = np.full(len(paths), float(funding.assets))
        self.first_cut = np.full(len(paths), fund.plan.years)  # the year; the horizon if never

    def standing(self, year: int) -> tuple[Floats, Floats | float]:
        """As the step begins: assets and contributions to come, and the value of the payments."""
        self._promised = self._promised or self._fund.promised(self._funding, self._exposure)
        today, later = self._promised
        if not year:
            return self.assets + today, self._fund.exposures.today
        promised = later[year - 1] * (year - 1 < self._stops)
        return self.assets + promised, self._exposure.liability[year - 1]

    def collect(self, year: int) -> Floats:
        exposure, (growth, rates, inflation, collateral) = self._exposure, self._rule(year, self)
        gain = rates * exposure.gain[year]
        if len(exposure.inflation_gain):
            gain += (inflation - rates) * exposure.inflation_gain[year]
        if len(exposure.call):
            call, posted = rates * exposure.call[year], collateral * self.assets
            if (cut := call > posted * (1 + 1e-9)).any():
                gain[cut] *= posted[cut] / call[cut]
                self.first_cut[cut & (self.first_cut > year)] = year
        self.assets = self.assets * exposure.cash[year] * (1 + growth * (exposure.growth[year] - 1))
        self.assets += gain + self._funding.contributions[year] * (year < self._stops)
        return np.array(self.assets)

    def pay(self, year: int, payments: Floats) -> None:
        self.assets = np.maximum(self.assets - payments, 0.0)


def cuts_by_year(model: Model) -> Integers:
    """For each replicate and year, the paths whose hedge has been cut for want of collateral."""
    fund, funding = (
        model.strategy.fund(model.plan, model.economy, model.simulation),
        Funding.of(model.plan),
    )
    first = np.full(fund.paths, model.plan.years)

    def run(block: slice) -> None:
        paths = np.arange(block.start, block.stop)
        if isinstance(ledger := fund.ledger(funding, paths), SwapLedger):
            fund.through_loop(ledger, funding, paths, with_assets=False)
            first[block] = ledger.first_cut

    for_each_block(fund.paths, run)
    return tally(np.arange(fund.paths), first, model.plan.years + 1).cumsum(axis=1)[:, :-1]
