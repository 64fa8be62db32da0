"""Funds whose assets are linear in their funding, until they fail.

Each path then has one critical multiple, the least at which it survives, and one pass finds it.
"""

from abc import abstractmethod
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import LANES, Floats, Integers, even_block, for_each_block, kernel
from lbp_xl.economy.factors import Economy, Factor
from lbp_xl.economy.scenarios import Rows, Scenarios, Simulation, read_year
from lbp_xl.solvency.fund import ROUNDING, Fund, Outcome
from lbp_xl.solvency.plan import Funding, Plan
from lbp_xl.solvency.search import Outcomes

_MOST_VALUES_HELD = 25_000_000
BLOCK_VALUES = 32_000  # in each of the arrays that must share the cache
_MOST_KEPT = 1_500_000  # values of a factor; one pass over more is quicker than storing them


class Flows(NamedTuple):
    """Each year, assets grow, take a contribution, and pay `projected` times `surprise`."""

    projected: Floats
    surprise: Rows
    growth: Rows
    stops: Integers  # the first year with no contribution


def drawn(factor: Factor, plan: Plan, simulation: Simulation) -> Scenarios:
    keep = simulation.paths * plan.years <= _MOST_KEPT
    return Scenarios(factor, plan.timing, plan.years, simulation, keep)


class LinearFund(Fund):
    monotone = linear = True

    def __init__(
        self, plan: Plan, economy: Economy, simulation: Simulation, prices: Floats | None = None
    ) -> None:
        super().__init__(plan, economy, simulation, prices)
        self.block = BLOCK_VALUES // plan.years

    def scenarios(self, factor: Factor) -> Scenarios:
        return drawn(factor, self.plan, self.simulation)

    @abstractmethod
    def flows(self, paths: Integers) -> Flows: ...

    def critical_multiples(self, base: Funding, extra: Funding, years: Integers) -> Floats:
        """For each of `years` and each path, the least x at which `base` plus x times `extra`
        lasts through that year; infinite if none does."""
        found = np.empty((len(years), self.paths))
        sums = np.array([base.assets, extra.assets], np.float64)
        contributions = np.array([base.contributions, extra.contributions], np.float64)

        def run(block: slice) -> None:
            flows = self.flows(np.arange(block.start, block.stop))
            _critical(sums, contributions, flows, years, block.start, found)

        for_each_block(self.paths, run, even_block(self.paths, self.block))
        return found

    def first_failures(self, base: Funding, extra: Funding, years: Integers) -> Outcomes:
        if not self.linear or len(years) * self.paths > _MOST_VALUES_HELD:
            return super().first_failures(base, extra, years)
        solve = _kept_multiples if self.model else LinearFund.critical_multiples
        critical = solve(self, base, extra, years)
        return lambda x, paths: _years_passed(critical, x, paths)


def _key(fund: LinearFund, base: Funding, extra: Funding, years: Integers) -> Hashable:
    amounts = ((each.assets, each.contributions.tobytes()) for each in (base, extra))
    return fund.model, *amounts, years.tobytes()


# SAM at any other limit is another quantile of the same multiples.
_kept_multiples = kept(16, _key)(LinearFund.critical_multiples)


@kernel
def project(opening: float, contributions: Floats, flows: Flows, outcome: Outcome) -> None:
    projected, surprise, growth, _ = flows
    years, paths = len(contributions), len(outcome.ruin)
    for first in range(0, paths, LANES):
        lanes = min(LANES, paths - first)
        ruin, unpaid = outcome.ruin[first : first + lanes], outcome.unpaid[first : first + lanes]
        assets, returns, surprises = np.full(lanes, opening), np.empty(lanes), np.empty(lanes)
        stops = flows.stops[first : first + lanes]
        for year in range(years):
            read_year(growth, first, year, returns)
            read_year(surprise, first, year, surprises)
            expected, contribution = projected[year], contributions[year]
            for i in range(lanes):
                payment = expected * surprises[i]
                left = assets[i] * returns[i] + (contribution * (year < stops[i]) - payment)
                fails = (left < -ROUNDING * payment) & (ruin[i] == years)
                ruin[i] = year if fails else ruin[i]
                unpaid[i] = -left if fails else unpaid[i]
                assets[i] = max(left, 0.0) if ruin[i] == years else 0.0
            for i in range(lanes if outcome.assets.size else 0):
                outcome.assets[first + i, year] = assets[i]


@kernel
def _critical(
    sums: Floats, contributions: Floats, flows: Flows, years: Integers, offset: int, found: Floats
) -> None:
    for first in range(0, len(flows.stops), LANES):
        stops = flows.stops[first : first + LANES]
        lanes, tested = len(stops), 0
        held, unit, least = np.full(lanes, sums[0]), np.full(lanes, sums[1]), np.zeros(lanes)
        returns, surprises = np.empty(lanes), np.empty(lanes)
        for year in range(years[-1]):
            read_year(flows.growth, first, year, returns)
            read_year(flows.surprise, first, year, surprises)
            expected, given, each = (
                flows.projected[year],
                contributions[0, year],
                contributions[1, year],
            )
            for i in range(lanes):
                payment, sponsored = expected * surprises[i], 1.0 * (year < stops[i])
                held[i] = held[i] * returns[i] + (given * sponsored - payment)
                unit[i] = unit[i] * returns[i] + each * sponsored
                short = -held[i] - ROUNDING * abs(payment)
                least[i] = short / unit[i] if short > least[i] * unit[i] else least[i]
            if year + 1 == years[tested]:
                for i in range(lanes):
                    found[tested, offset + first + i] = least[i]
                tested += 1


@kernel
def _years_passed(critical: Floats, multiple: float, paths: Integers) -> Integers:
    passed = np.zeros(len(paths), np.int64)
    for least in critical:
        for i in range(len(paths)):
            passed[i] += least[paths[i]] <= multiple
    return passed
