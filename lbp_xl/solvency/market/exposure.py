"""What each path holds in store for a hedged fund, whatever its assets and its hedge ratios.

The hedge is a swap on the payments' own value. Over a step it gains L' + P - L * cash. Its part
for rates is what it would have gained had the payments stayed at the forward amounts of a step
before; the rest is its part for inflation. Each part is worth nothing when the step begins.
"""

from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats, Integers, columns, consecutive, for_each_block, kernel
from lbp_xl.economy.factors import Factor
from lbp_xl.economy.market.paths import Paths
from lbp_xl.economy.market.stream import Stream
from lbp_xl.economy.sampling import Simulation
from lbp_xl.projection.schedule import contributing_years
from lbp_xl.solvency.kernels.linear import BLOCK_VALUES
from lbp_xl.solvency.market.values import Liability, benefits_only, liability_of, value_kept
from lbp_xl.solvency.plan import Plan

_LARGEST_KEPT = 110 * 2**20  # bytes


class GrowthAsset(Protocol):
    """A frozen dataclass: a portfolio that takes the place of the market's growth asset."""

    def over_cash(self, futures: Paths) -> Floats:
        """What it earns over each step, as a multiple of what cash does."""


class Exposure(NamedTuple):
    """A row for each year and a column for each path."""

    cash: Floats  # what 1 grows to over the step
    growth: Floats  # the growth asset's return, as a multiple of that
    payment: Floats
    gain: Floats  # on a full hedge
    inflation_gain: Floats  # the part of that for inflation; no rows unless it is asked for
    liability: Floats  # the value of the later payments
    rate: Floats  # x
    call: Floats  # what a full hedge would lose at the step's start, if rates rose by the buffer


class Exposures:
    """Index it with path numbers. Small runs are kept, so that many strategies can share them.

    With `split`, the gain for inflation is given apart. With no `buffer`, `call` has no rows.
    """

    def __init__(
        self,
        plan: Plan,
        payment_risk: Factor | None,
        simulation: Simulation,
        split: bool,
        buffer: float | None = None,
        asset: GrowthAsset | None = None,
    ) -> None:
        failure = plan.sponsor_failure if plan.accrual else 0.0
        self.plan = plan = replace(benefits_only(plan), sponsor_failure=failure)
        self.payment_risk, self.simulation = payment_risk, simulation.with_paths(simulation.paths)
        self.key = plan, payment_risk, self.simulation, split, buffer, asset
        self._streams, self._asset = _streams(plan, split), asset
        self._after_rise = liability_of(plan, buffer) if buffer else None
        self.today = self._streams.earned.today
        small = 8 * len(Exposure._fields) * plan.years * simulation.paths <= _LARGEST_KEPT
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
        plan, (liability, stale, _) = self.plan, self._streams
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
        growth = self._asset.over_cash(futures) if self._asset else futures.growth()
        payment, gain, value = np.empty((3, *rate.shape))
        found = Exposure(cash, growth, payment, gain, expected, value, rate, none)
        amounts = liability.fixed_amounts, liability.indexed_amounts
        _fill(liability.today, *amounts, fixed, indexed, index, found)
        if self._after_rise:
            calls = value - sum(self._after_rise.parts(futures, index))
            first = np.full((1, len(paths)), liability.today - self._after_rise.today)
            found = found._replace(call=np.vstack([first, calls[:-1]]))
        if plan.accrual:
            self._leave_out_new_service(found, futures, index)
        if plan.sponsor_failure:
            assert plan.accrual
            stops = contributing_years(plan.sponsor_failure, self.simulation, paths, plan.years)
            _scale(found, plan.accrual.paid(stops).T, value_kept(plan, stops), 1.0)
        if self.payment_risk:
            lives = futures.simulated(self.payment_risk)
            # Today's factor is not 1 under a longevity swap, which has its premium.
            _scale(found, lives, lives, getattr(self.payment_risk, "known_today", 1.0))
        return found

    def _leave_out_new_service(self, found: Exposure, futures: Paths, index: Floats) -> None:
        """The swap is on what was earned when the step began."""
        accrual, (earned, _, added) = self.plan.accrual, self._streams
        assert accrual
        assert added
        years = np.arange(self.plan.years)
        unearned = 1 - accrual.by(years)[years, years]
        fixed, indexed = added.parts(futures, index)
        found.gain[:] -= fixed + indexed + unearned[:, None] * found.payment
        if len(found.inflation_gain):
            found.inflation_gain[:] -= (
                indexed + (unearned * earned.indexed_amounts)[:, None] * index
            )


def _scale(found: Exposure, of_payments: Floats, of_values: Floats, today: float) -> None:
    """The swap is sized on what is known at the start of the step. It does not hedge the change."""
    found.payment[:] *= of_payments
    found.liability[:] *= of_values
    for series in (found.gain, found.inflation_gain, found.call):
        if len(series):
            series[0] *= today
            series[1:] *= of_values[:-1]


class _Streams(NamedTuple):
    earned: Liability
    stale: Stream | None  # the indexed part, with increases as they were priced a step before
    added: Liability | None  # by each year's service


@kept(4)
def _streams(plan: Plan, split: bool) -> _Streams:
    earned, years = liability_of(plan, 0.0), np.arange(plan.years)
    before = plan.accrual.by(years) if plan.accrual else np.ones(1)
    stale = added = None
    if split and plan.indexed:
        amounts = earned.indexed_amounts * before
        stale = Stream.of(earned.market, plan.timing, amounts, plan.increases, stale=True)
    if plan.accrual:
        added = Liability(plan, shares=np.maximum(plan.accrual.by(years + 1) - before, 0.0))
    return _Streams(earned, stale, added)


@kept(4, lambda source: source.key)
def _all_paths(source: Exposures) -> Exposure:
    count, years = source.simulation.paths, source.plan.years
    whole = Exposure(*(np.empty((len(part), count)) for part in source.simulate(np.arange(1))))

    def fill(block: slice) -> None:
        found = source.simulate(np.arange(block.start, block.stop))
        for series, part in zip(whole, found, strict=True):
            series[:, block] = part

    for_each_block(count, fill, BLOCK_VALUES // years)
    return whole


@kernel
def _fill(
    today: float,
    fixed_amounts: Floats,
    indexed_amounts: Floats,
    fixed: Floats,
    indexed: Floats,
    index: Floats,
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
