"""What each path holds in store for a hedged fund, whatever its assets and its hedge ratios.

The hedge is a swap on the payments' own value. Over a step it gains L' + P - L * cash. Its part
for rates is what it would have gained had the payments stayed at the forward amounts of a step
before; the rest is its part for inflation. Each part is worth nothing when the step begins.
"""

import threading
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from lbp_xl.economy.factors import Factor
from lbp_xl.economy.market.paths import Paths
from lbp_xl.economy.market.stream import Stream
from lbp_xl.economy.sampling import Simulation
from lbp_xl.numerics import Floats, Integers, columns, consecutive, for_each_block, kernel
from lbp_xl.solvency.kernels.linear import BLOCK_VALUES
from lbp_xl.solvency.market.values import Liability
from lbp_xl.solvency.plan import Plan

_KEPT_BYTES = 96 * 2**20


class Exposure(NamedTuple):
    """A row for each year and a column for each path."""

    cash: Floats  # what 1 grows to over the step
    growth: Floats  # the growth asset's return, as a multiple of that
    payment: Floats
    gain: Floats  # on a full hedge
    inflation_gain: Floats  # the part of that for inflation; no rows unless it is asked for
    liability: Floats  # the value of the later payments
    rate: Floats  # x


class Exposures:
    """Index it with path numbers. Small runs are kept, so that many strategies can share them.

    With `split`, the gain for inflation is given apart.
    """

    def __init__(
        self, plan: Plan, payment_risk: Factor | None, simulation: Simulation, split: bool
    ) -> None:
        self.plan = plan = replace(plan, assets=0.0, contributions=(), sponsor_failure=0.0)
        self.payment_risk, self.simulation = payment_risk, simulation.with_paths(simulation.paths)
        self.key = plan, payment_risk, self.simulation, split
        self._streams = _streams(plan, split)
        small = 8 * len(Exposure._fields) * plan.years * simulation.paths <= _KEPT_BYTES
        self._kept = _all_paths(self) if small else None

    def __getitem__(self, paths: Integers) -> Exposure:
        if self._kept is None:
            return self.simulate(paths)
        return Exposure(*(columns(part, paths) for part in self._kept))

    def run_of(self, paths: Integers) -> tuple[Exposure, int]:
        """Only to be read, and so with no copy if it is kept. The paths start at that column."""
        if self._kept is not None and consecutive(paths):
            return self._kept, int(paths[0])
        return self[paths], 0

    def simulate(self, paths: Integers) -> Exposure:
        plan, (liability, stale) = self.plan, self._streams
        steps = plan.timing.steps(plan.years)
        futures = Paths(liability.market, self.simulation, paths, steps)
        rate, cash, none = futures.rate(), futures.cash(), np.empty((0, len(paths)))
        fixed = liability.fixed.at(rate) if liability.fixed else none
        index = indexed = expected = none
        if liability.indexed:
            index = plan.increases.index(futures.prices(), steps)
            indexed = liability.indexed.at(rate, futures.inflation())
        if stale:
            before = np.vstack([np.zeros(len(paths)), futures.inflation()[:-1]])
            expected = stale.at(rate, before)
        risk = none
        if self.payment_risk:
            risk = np.array(self.payment_risk.simulate(self.simulation, paths, steps), order="C")
        payment, gain, value = np.empty((3, *rate.shape))
        found = Exposure(cash, futures.growth(), payment, gain, expected, value, rate)
        amounts = liability.fixed_amounts, liability.indexed_amounts
        opening = getattr(self.payment_risk, "known_today", 1.0)  # a longevity swap's premium
        _fill(liability.today, *amounts, fixed, indexed, index, risk, opening, found)
        return found


@lru_cache(maxsize=4)
def _streams(plan: Plan, split: bool) -> tuple[Liability, Stream | None]:
    liability = Liability(plan)
    if not (split and plan.indexed):
        return liability, None
    amounts = liability.indexed_amounts
    return liability, Stream.of(liability.market, plan.timing, amounts, plan.increases, stale=True)


def _bytes(kept: Exposure) -> int:
    return sum(part.nbytes for part in kept)


@cached(LRUCache(_KEPT_BYTES, _bytes), key=lambda source: source.key, lock=threading.Lock())
def _all_paths(source: Exposures) -> Exposure:
    count, years = source.simulation.paths, source.plan.years
    kept = Exposure(*(np.empty((len(part), count)) for part in source.simulate(np.arange(1))))

    def fill(block: slice) -> None:
        found = source.simulate(np.arange(block.start, block.stop))
        for whole, part in zip(kept, found, strict=True):
            whole[:, block] = part

    for_each_block(count, fill, BLOCK_VALUES // years)
    return kept


@kernel
def _fill(
    today: float,
    fixed_amounts: Floats,
    indexed_amounts: Floats,
    fixed: Floats,
    indexed: Floats,
    index: Floats,
    risk: Floats,
    opening: float,
    found: Exposure,
) -> None:
    """`inflation_gain` comes in holding the stale stream's values. Absent arrays have no rows."""
    paths = found.cash.shape[1]
    before, zeros, ones = np.full(paths, today), np.zeros(paths), np.ones(paths)
    for year in range(len(found.cash)):
        cash, payment = found.cash[year], found.payment[year]
        gain, value = found.gain[year], found.liability[year]
        fixed_amount, amount = fixed_amounts[year], indexed_amounts[year]
        fixed_value = fixed[year] if len(fixed) else zeros
        level, unit_value = (index[year], indexed[year]) if len(index) else (zeros, zeros)
        for i in range(paths):
            payment[i] = fixed_amount + amount * level[i]
        for i in range(paths):
            value[i] = fixed_value[i] + unit_value[i] * level[i]
        for i in range(paths):
            gain[i] = value[i] + payment[i] - before[i] * cash[i]
            before[i] = value[i]
        if len(found.inflation_gain):
            part, last_level = found.inflation_gain[year], index[year - 1] if year else ones
            for i in range(paths):
                part[i] = level[i] * (amount + unit_value[i]) - last_level[i] * part[i]
        if len(risk):
            # The swap is sized on the members known at the start of the step. It does not hedge
            # their number.
            known = risk[year - 1] if year else opening * ones
            for i in range(paths):
                gain[i] *= known[i]
                payment[i] *= risk[year, i]
                value[i] *= risk[year, i]
            for i in range(paths if len(found.inflation_gain) else 0):
                found.inflation_gain[year, i] *= known[i]
