"""The plan's fund, run through simulated futures by equation (9):

    assets = last year's assets, grown + bond coupons - bond purchases + contributions - benefits

As in the paper, a longevity bond counts only through its cash flows: buying it lowers the assets,
and it cannot be sold. The fund fails in the first year that leaves it with less than nothing.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lbp_xl.cohort.bond import Coupons, LongevityBond
from lbp_xl.cohort.futures import Futures, Source
from lbp_xl.cohort.glide_path import TABLE_1, Corners, GlidePath, equity_weight
from lbp_xl.cohort.plan import CohortPlan
from lbp_xl.compiled.numerics import Floats, Integers, for_each_block, inlined, kernel
from lbp_xl.economy.scenarios import Simulation
from lbp_xl.errors import require
from lbp_xl.solvency.fund import ROUNDING


@dataclass(frozen=True)
class Policy:
    """How the plan is funded and invested.

    With `hedged` off, the bond pays each year's average coupon share on every path: it keeps its
    yield and loses its link to mortality.
    """

    assets: float = 0.0
    contribution_rate: float = 0.10
    glide_path: GlidePath = TABLE_1
    bond: LongevityBond | None = LongevityBond()  # noqa: RUF009 (frozen)
    hedged: bool = True

    def __post_init__(self) -> None:
        require(
            0 <= self.assets < math.inf and 0 <= self.contribution_rate < math.inf,
            "The assets and the contribution rate must be finite and not negative.",
        )


@dataclass(frozen=True)
class CohortModel:
    """Everything that a simulated figure depends on."""

    plan: CohortPlan = CohortPlan()  # noqa: RUF009 (frozen)
    policy: Policy = Policy()
    simulation: Simulation = Simulation()  # noqa: RUF009 (frozen)


class Accounts(NamedTuple):
    """By path, and by year if asked for. From the year of a failure on, the assets are 0."""

    ruin: Integers  # the year that could not be paid, counted from 1; past the last if none
    assets: Floats
    equity_weight: Floats  # held over the year that ends there
    coupons: Floats
    purchases: Floats


class _Triggers(NamedTuple):
    years: Integers  # counted from 1. One that is not in the plan's future never comes
    shares: Floats
    first_cover: float


class CohortFund:
    def __init__(self, model: CohortModel) -> None:
        self._model = model
        plan, bond = model.plan, model.policy.bond
        self._source = Source(plan, model.simulation)
        self._corners = model.policy.glide_path.corners(plan.age, plan.years)
        self._coupons = Coupons(plan, bond) if bond else None
        self._triggers = _Triggers(np.zeros(0, np.int64), np.zeros(0), 0.0)
        self._mean_shares = None
        if bond and self._coupons:
            shares = np.array([bond.first_share, bond.second_share, bond.third_share], np.float64)
            self._triggers = _Triggers(self._coupons.bought, shares, float(bond.first_cover))
            self._mean_shares = None if model.policy.hedged else self.mean(self._coupons.shares)

    def futures(self, paths: Integers) -> Futures:
        return self._source[paths]

    def accounts(self, futures: Futures, rate: float | None = None, full: bool = True) -> Accounts:
        """One block of paths, at the policy's contribution rate unless another is given."""
        policy = self._model.policy
        paths, columns = futures.benefits.shape
        by_year = (np.zeros((paths, columns if full else 0)) for _ in Accounts._fields[1:])
        accounts = Accounts(np.full(paths, columns, np.int64), *by_year)
        funding = float(policy.assets), float(policy.contribution_rate if rate is None else rate)
        _run(*funding, self._corners, self._triggers, futures, self.coupons(futures), accounts)
        return accounts

    def coupons(self, futures: Futures) -> Floats:
        """For each 1 spent: by path, by purchase, and by year of the bond's term."""
        if self._coupons is None:
            return np.zeros((len(futures.alive), 0, 0))
        shares = self._coupons.shares(futures) if self._mean_shares is None else self._mean_shares
        return self._coupons.paid(futures, shares)

    def ruin_years(self, paths: Integers | None = None, rate: float | None = None) -> Integers:
        """`Accounts.ruin` for any number of paths, by default all, on all cores."""
        wanted = np.arange(self._model.simulation.paths) if paths is None else paths
        ruin = np.empty(len(wanted), np.int64)

        def run(block: slice) -> None:
            ruin[block] = self.accounts(self.futures(wanted[block]), rate, full=False).ruin

        for_each_block(len(wanted), run)
        return ruin

    def mean(self, measure: Callable[[Futures], Floats]) -> Floats:
        """Over all paths, added in an order that does not depend on the threads."""
        sums: dict[int, Floats] = {}

        def add(block: slice) -> None:
            sums[block.start] = measure(self.futures(np.arange(block.start, block.stop))).sum(
                axis=0
            )

        paths = self._model.simulation.paths
        for_each_block(paths, add)
        mean: Floats = np.sum([sums[start] for start in sorted(sums)], axis=0) / paths
        return mean


@inlined
def _purchase(
    triggers: _Triggers, which: int, assets: float, benefits: float, owed: float
) -> float:
    if which == 0 and assets < triggers.first_cover * benefits:
        return 0.0
    return float(triggers.shares[which]) * (max(assets - owed, 0.0) if which == 1 else assets)


@kernel
def _run(
    opening: float,
    rate: float,
    corners: Corners,
    triggers: _Triggers,
    futures: Futures,
    coupons: Floats,
    accounts: Accounts,
) -> None:
    spent = np.zeros(len(triggers.years))
    for path in range(len(coupons)):
        assets, spent[:] = opening, 0.0
        if accounts.assets.size:
            accounts.assets[path, 0] = assets
        for now in range(1, futures.benefits.shape[1]):
            owed, benefits = futures.liability[path, now - 1], futures.benefits[path, now]
            weight = equity_weight(corners, now - 1, assets / owed if owed > 0 else math.inf)
            equity, bond = futures.equity_growth[path, now], futures.bond_growth[path, now]
            received, bought = 0.0, 0.0
            for which, then in enumerate(triggers.years):
                if then < now <= then + coupons.shape[2]:
                    received += spent[which] * coupons[path, which, now - then - 1]
            assets *= weight * equity + (1 - weight) * bond
            assets += received + rate * futures.payroll[path, now] - benefits
            if accounts.assets.size:
                accounts.equity_weight[path, now], accounts.coupons[path, now] = weight, received
            if assets < -ROUNDING * benefits:
                accounts.ruin[path] = now
                break
            assets = max(assets, 0.0)
            # Triggers that fall in one year act in turn, each on what the one before has left.
            for which, then in enumerate(triggers.years):
                if now == then:
                    owed = futures.liability[path, now]
                    spent[which] = _purchase(triggers, which, assets, benefits, owed)
                    assets -= spent[which]
                    bought += spent[which]
            if accounts.assets.size:
                accounts.assets[path, now], accounts.purchases[path, now] = assets, bought
