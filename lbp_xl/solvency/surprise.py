"""What inflation makes of each 1 of payment that was projected today."""

import math
from dataclasses import dataclass

import numpy as np

from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.factors import Economy, Factor, PriceIndex
from lbp_xl.economy.increases import Increases
from lbp_xl.economy.market.paths import Series
from lbp_xl.economy.sampling import Simulation
from lbp_xl.solvency.plan import Basis, Plan

_CENTRING = Simulation(paths=2**15, seed=0)


@dataclass(frozen=True)
class _Surprise:
    prices: Factor
    increases: Increases
    fixed: tuple[float, ...]
    indexed: tuple[float, ...]  # for each 1 of the index

    def simulate(self, simulation: Simulation, paths: Integers, steps: Floats) -> Floats:
        index = self.increases.index(self.prices.simulate(simulation, paths, steps), steps)
        index *= np.array(self.indexed)[:, None]
        if any(self.fixed):
            index += np.array(self.fixed)[:, None]
        return index


def inflation_surprise(plan: Plan, economy: Economy) -> Factor:
    """Payments follow prices. In the paper's economy, projected ones average their amounts."""
    increases, (fixed, indexed) = plan.increases, plan.projected_parts
    if economy.market:
        weights = tuple(fixed), tuple(indexed / plan.projected_index)
        return _Surprise(Series(economy.market, "prices"), increases, *weights)
    if plan.basis is Basis.REAL and increases == Increases():
        return PriceIndex(economy.inflation, plan.compounding.force(plan.inflation_estimate))
    prices = PriceIndex(economy.inflation)
    if plan.basis is Basis.PROJECTED:
        level = _mean_index(prices, increases, plan.timing, plan.years)
    else:
        level = plan.projected_index
    return _Surprise(prices, increases, tuple(fixed), tuple(indexed / level))


def own_surprises(plan: Plan, prices: Floats) -> Floats:
    """The same for the user's scenarios of prices. Both have a row for each year."""
    index = plan.increases.index(prices, plan.timing.steps(plan.years))
    centred = plan.basis is Basis.PROJECTED and not plan.market
    level = _means(index) if centred else plan.projected_index
    fixed, indexed = plan.projected_parts
    return fixed[:, None] + indexed[:, None] * index / level[:, None]


@kept(16)
def _mean_index(prices: PriceIndex, increases: Increases, timing: Timing, years: int) -> Floats:
    """Bounds leave no closed form, so they take a fixed simulation."""
    steps = timing.steps(years)
    if not increases.bounded:
        return prices.mean(steps)
    sample = prices.simulate(_CENTRING, np.arange(_CENTRING.paths), steps)
    return _means(increases.index(sample, steps))


def _means(rows: Floats) -> Floats:
    return np.array([math.fsum(row.tolist()) / len(row) for row in rows])
