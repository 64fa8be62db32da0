"""All that happens to a plan whatever its fund does: members, markets and the mortality index.

Every strategy and contribution rate is run on the same futures. Column 0 of an array is today,
and column n the end of year n.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lbp_xl.cohort.members import Indices, Members, Totals
from lbp_xl.cohort.mortality import Risk, Sex
from lbp_xl.cohort.plan import CohortPlan
from lbp_xl.compiled.elementary import exp, exps
from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats, Integers, for_each_block, kernel
from lbp_xl.economy.scenarios import Simulation
from lbp_xl.economy.streams import normals

_KEPT_BYTES = 160 * 2**20
# Normal shocks have no floor of their own. These keep pay, prices and discount factors positive.
_LOWEST_GROWTH, _LOWEST_DISCOUNT_RATE = 0.01, -0.5


class Futures(NamedTuple):
    """By path and year. Growth is what 1 becomes over the year that ends there."""

    alive: Floats
    payroll: Floats
    benefits: Floats
    liability: Floats
    mortality_index: Floats  # equation (12)
    discount_rate: Floats
    equity_growth: Floats
    bond_growth: Floats
    male_departure: Floats  # k less its central forecast; for everyone, if one model serves both
    female_departure: Floats

    def rows(self, paths: Integers) -> "Futures":
        return Futures(*(each.take(paths, axis=0) for each in self))


class Generator:
    """Draws any numbered paths of a plan. Without `valued`, their liability has no columns."""

    def __init__(self, plan: CohortPlan, seed: int, valued: bool = True) -> None:
        self._plan, self._seed, self._valued = plan, seed, valued
        self._members = [Members(plan, group) for group in plan.groups]
        self._weights = _index_weights(self._members, plan.years)

    def __getitem__(self, paths: Integers) -> Futures:
        plan, markets, seed = self._plan, self._plan.markets, self._seed
        shape = len(paths), plan.years + 1

        def shocks(risk: Risk, deviation: float, years: int = plan.years) -> Floats:
            """No draws are made for a risk that is switched off, or for years that it is over."""
            drawn = np.zeros(shape)
            if deviation:
                drawn[:, 1 : years + 1] = deviation * normals(seed, risk, paths, years)
            return drawn

        working = max(plan.retirement_age - plan.age, 0)
        indices = Indices(
            shocks(Risk.SALARY, markets.salary_volatility, working),
            shocks(Risk.INFLATION, markets.inflation_volatility),
            shocks(Risk.DISCOUNT, markets.discount_volatility),
        )
        equity, bond = shocks(Risk.EQUITY, markets.equity_volatility), np.ones(shape)
        median = markets.equity_return - markets.equity_volatility**2 / 2
        means = markets.salary_growth, markets.inflation, markets.discount_drift, median
        starts = float(markets.discount_start), float(markets.real_yield)
        _evolve(np.array(means, np.float64), *starts, indices, equity, bond)

        liability = np.zeros(shape if self._valued else (len(paths), 0))
        totals = Totals(
            np.zeros(shape), np.zeros(shape), np.zeros(shape), liability, np.zeros(shape)
        )
        departures = {
            sex: plan.mortality.departures(sex, plan.start, plan.years, seed, paths)
            for sex in {members.group.sex for members in self._members}
        }
        errors, drawn_for = np.empty(0), None
        for members, weights in zip(self._members, self._weights, strict=True):
            group = members.group
            if group.age != drawn_for:
                errors = plan.mortality.errors(group.age, members.years, seed, paths)
                drawn_for = group.age
            departure, ahead = departures[group.sex], np.arange(members.years)
            of_fit = plan.mortality.fit_errors(
                group.sex, group.age + ahead, plan.start + ahead, departure[:, : len(ahead)], paths
            )
            noise = plan.mortality.tied_to_index(
                errors, group.sex, plan.start, members.years, seed, paths
            )
            members.add_to(totals, indices, departure, noise + of_fit, weights)
        by_sex = np.zeros((2, *shape))
        for sex, departure in departures.items():
            by_sex[int(sex is Sex.FEMALE), :, 1:] = departure
        return Futures(*totals, indices.discount_rate, equity, bond, *by_sex)


def _index_weights(everyone: list[Members], years: int) -> Floats:
    """K times G of equation (12): each age's share of those expected alive, by the sexes' shares
    of that age today."""
    weights = np.zeros((len(everyone), years))
    for row, members in zip(weights, everyone, strict=True):
        peers = [other for other in everyone if other.group.age == members.group.age]
        sex_share = members.group.head_count / sum(peer.group.head_count for peer in peers)
        alive = np.sum([peer.expected_alive for peer in peers], axis=0)
        row[: members.years] = sex_share * np.maximum(alive, 1e-300)  # so that they have a sum
    shares: Floats = weights / weights.sum(axis=0)
    return shares


def index_forecast(plan: CohortPlan) -> tuple[Floats, Floats]:
    """For men and for women, by year: their part of the mortality index on the central forecast,
    and how far its logarithm moves with k."""
    everyone = [Members(plan, group) for group in plan.groups]
    levels, moves = np.zeros((2, 2, plan.years + 1))
    for members, weights in zip(everyone, _index_weights(everyone, plan.years), strict=True):
        part = weights[: members.years] * exps(members.basis.log_rates)
        place = int(members.group.sex is Sex.FEMALE), slice(1, members.years + 1)
        levels[place] += part
        moves[place] += part * members.basis.sensitivity
    return levels, np.divide(moves, levels, out=np.zeros(levels.shape), where=levels > 0)


def expected(plan: CohortPlan) -> Futures:
    """The one future in which pay, prices and returns grow at their means, and mortality follows
    its central forecast. Each array is that one row."""
    certain = replace(plan, markets=plan.markets.certain(), mortality=plan.mortality.certain())
    return Generator(certain, 0)[np.arange(1)]


def _is_kept(plan: CohortPlan, paths: int) -> bool:
    return paths * (plan.years + 1) * 8 * len(Futures._fields) <= _KEPT_BYTES


def seconds_to_draw(plan: CohortPlan, paths: int, runs: float, valued: bool = True) -> float:
    """Roughly, on a two-core machine, to refuse long work up front."""
    spans = [plan.last_age - group.age for group in plan.groups]
    a_path = 100e-9 * plan.years + sum(span * (30e-9 + valued * 0.6e-9 * span) for span in spans)
    return paths * a_path * (1 if _is_kept(plan, paths) else runs)


class Source:
    """Index it with path numbers. Futures are kept and shared when small, else drawn on demand."""

    def __init__(self, plan: CohortPlan, simulation: Simulation) -> None:
        small = _is_kept(plan, simulation.paths)
        self._futures = _all_paths(plan, simulation) if small else Generator(plan, simulation.seed)

    def __getitem__(self, paths: Integers) -> Futures:
        kept = self._futures
        if isinstance(kept, Generator):
            return kept[paths]
        if len(paths) and np.array_equal(paths, np.arange(paths[0], paths[0] + len(paths))):
            return Futures(*(each[paths[0] : paths[-1] + 1] for each in kept))  # with no copy
        return kept.rows(paths)


@kept(4)
def _all_paths(plan: CohortPlan, simulation: Simulation) -> Futures:
    generator = Generator(plan, simulation.seed)
    kept = Futures(*(np.empty((simulation.paths, plan.years + 1)) for _ in Futures._fields))

    def fill(block: slice) -> None:
        for whole, part in zip(kept, generator[np.arange(block.start, block.stop)], strict=True):
            whole[block] = part

    for_each_block(simulation.paths, fill, size=256)
    return kept


@kernel
def _evolve(
    means: Floats,
    discount_start: float,
    real_yield: float,
    indices: Indices,
    equity: Floats,
    bond: Floats,
) -> None:
    """Turns shocks, in place, into the indices and into each year's growth."""
    salary_growth, inflation, discount_drift, equity_median = means[0], means[1], means[2], means[3]
    for path in range(len(equity)):
        salaries, prices = indices.salaries[path], indices.prices[path]
        discount_rate = indices.discount_rate[path]
        salaries[0], prices[0], discount_rate[0], equity[path, 0] = 1.0, 1.0, discount_start, 1.0
        for now in range(1, equity.shape[1]):
            rise = max(1 + inflation + prices[now], _LOWEST_GROWTH)
            prices[now] = prices[now - 1] * rise
            bond[path, now] = rise * (1 + real_yield)
            salaries[now] = salaries[now - 1] * max(
                1 + salary_growth + salaries[now], _LOWEST_GROWTH
            )
            moved = discount_rate[now - 1] + discount_drift + discount_rate[now]
            discount_rate[now] = max(moved, _LOWEST_DISCOUNT_RATE)
            equity[path, now] = exp(equity_median + equity[path, now])
