"""What every investment strategy provides: a fund, run through simulated economies."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

import numpy as np
from scipy.special import ndtri

from lbp_xl.economy.factors import Economy, Factor
from lbp_xl.economy.market.model import Market
from lbp_xl.economy.scenarios import Rows, Scenarios, Simulation, largest_block
from lbp_xl.economy.streams import Risk
from lbp_xl.errors import require
from lbp_xl.numerics import LANES, Floats, Integers, even_block, for_each_block
from lbp_xl.solvency.plan import Funding, Plan
from lbp_xl.solvency.search import Outcomes
from lbp_xl.solvency.surprise import inflation_surprise, own_surprises

# A fund that is short by this share of a payment has met it: the difference is rounding.
ROUNDING = 1e-12


class Outcome(NamedTuple):
    """What happened on each of some paths."""

    ruin: Integers  # the year that could not be paid, counted from 0; the horizon if none
    unpaid: Floats  # how much of that year's payment was missing
    assets: Floats  # by year, after the payment; 0 once bankrupt; no columns unless asked for

    @classmethod
    def blank(cls, paths: int, years: int, with_assets: bool) -> "Outcome":
        assets = np.zeros((paths, years if with_assets else 0))
        return cls(np.full(paths, years, np.int64), np.zeros(paths), assets)


class Ledger(Protocol):
    """Some paths moved a year at a time, for rules that compare paths before they pay."""

    def collect(self, year: int) -> Floats:
        """Earn the year's return and take its contribution. Gives each path's assets."""

    def pay(self, year: int, payments: Floats) -> None:
        """Pay amounts that the paths can afford, and invest the rest. A negative one comes in."""


class Fund(ABC):
    """A plan's liabilities and strategy on fixed scenarios, ready to be run with any funding."""

    # Is it certain that more money never makes a path fail sooner?
    monotone: bool
    model: "Model | None" = None  # that it came from, so that results can be kept by its value

    def __init__(
        self, plan: Plan, economy: Economy, simulation: Simulation, prices: Floats | None = None
    ) -> None:
        """`prices`, with a row for each year, take the place of the economy's."""
        _require_one_market(plan, economy)
        self.plan = plan = plan.under(economy.market)
        self.economy, self.simulation = economy, simulation
        self.block = largest_block(simulation, plan.years)  # the most paths to run at once
        self.paths = simulation.paths
        self.projected = plan.projected_payments
        self._inflation = self._simulate_inflation(prices) if plan.indexed else None
        self._other_risk = self.scenarios(economy.payment_risk) if economy.payment_risk else None

    def _simulate_inflation(self, prices: Floats | None) -> Scenarios | Floats | None:
        if prices is None:
            return self.scenarios(inflation_surprise(self.plan, self.economy))
        return np.ascontiguousarray(own_surprises(self.plan, prices).T)

    def scenarios(self, factor: Factor) -> Scenarios:
        return Scenarios(factor, self.plan.timing, self.plan.years, self.simulation)

    def surprise(self, paths: Integers) -> Floats:
        """By path and year, what is paid for each 1 that was projected today."""
        surprise = self.inflation_surprise(paths)
        return surprise if self._other_risk is None else surprise * self._other_risk[paths]

    def inflation_surprise(self, paths: Integers) -> Floats:
        """The factor of `surprise` that is due to inflation."""
        source = self._inflation
        return np.ones((len(paths), self.plan.years)) if source is None else source[paths]

    def other_surprise(self, paths: Integers) -> Floats | None:
        """The factor that is due to the economy's `payment_risk`, if it has one."""
        return None if self._other_risk is None else self._other_risk[paths]

    def surprise_rows(self, paths: Integers) -> Rows:
        """`surprise` for a kernel, with no copy where none is needed."""
        risks = [risk for risk in (self._inflation, self._other_risk) if risk is not None]
        if not risks:
            return Rows.alike(np.ones(self.plan.years), len(paths))
        if len(risks) == 1 and isinstance(risks[0], Scenarios):
            return risks[0].rows(paths)
        return Rows.of(self.surprise(paths))

    def sponsor_stops(self, paths: Integers) -> Integers:
        """Each path's first year with no contribution, counted from 0; the horizon if none."""
        return contributing_years(
            self.plan.sponsor_failure, self.simulation, paths, self.plan.years
        )

    @abstractmethod
    def project(self, funding: Funding, paths: Integers, with_assets: bool = False) -> Outcome:
        """Run one block of paths to bankruptcy or the horizon."""

    @abstractmethod
    def ledger(self, funding: Funding, paths: Integers) -> Ledger: ...

    def for_all_paths(
        self, work: Callable[[Integers, Outcome], None], with_assets: bool = False
    ) -> None:
        """Hand `work` the plan's own outcome, a block of paths at a time, on all cores."""
        funding = Funding.of(self.plan)

        def run(block: slice) -> None:
            paths = np.arange(block.start, block.stop)
            work(paths, self.project(funding, paths, with_assets))

        for_each_block(self.paths, run)

    def ruin_years(self, funding: Funding, paths: Integers) -> Integers:
        """`Outcome.ruin` for any number of paths, on all cores."""
        if len(paths) <= 2 * LANES:  # most of a search's trials
            return self.project(funding, paths).ruin
        ruin = np.empty(len(paths), np.int64)

        def run(block: slice) -> None:
            ruin[block] = self.project(funding, paths[block]).ruin

        size = even_block(len(paths), self.block)
        for_each_block(len(paths), run, size)
        return ruin

    def rough(self) -> "Fund | None":
        """A quicker fund, if there is one. It errs by no more than a change in the funding of a
        tenth of `screening.CLOSE` would."""
        return None

    def first_failures(self, base: Funding, extra: Funding, years: Integers) -> Outcomes:
        """For a search. Given x and some paths, it gives the place in `years`, which count from 1,
        of the first by which each has failed on `base` plus x times `extra`; past them if none."""
        places = self._places(years)
        return lambda x, paths: places.take(self.ruin_years(base.plus(x, extra), paths))

    def _places(self, years: Integers) -> Integers:
        return np.searchsorted(years, np.arange(self.plan.years + 1), side="right")


class Strategy(ABC):
    """Subclasses are frozen dataclasses: results are kept by the value of their model."""

    @abstractmethod
    def fund(self, plan: Plan, economy: Economy, simulation: Simulation) -> Fund: ...

    @abstractmethod
    def seconds_a_path(self, years: int) -> float:
        """Roughly how long a path takes on a two-core machine, to refuse long work up front."""

    @property
    @abstractmethod
    def in_words(self) -> str:
        """To follow "with the assets in"."""

    @property
    def own_paths(self) -> int | None:
        """The number of scenarios, if the strategy brings its own."""
        return None

    def compound_return(self, plan: Plan, economy: Economy) -> float:
        """The most that the assets can be expected to compound at, effective over a year.

        It is NaN if the strategy cannot say.
        """
        return math.nan

    def caveat_on_sam(self, plan: Plan, sam: float) -> str:
        """What a reader must know to make sense of this SAM, if anything."""
        return ""


@dataclass(frozen=True)
class Model:
    """Everything that a simulated figure depends on.

    A market that is given to the plan or to the economy holds for both.
    """

    plan: Plan
    strategy: Strategy
    economy: Economy = Economy()  # noqa: RUF009 (frozen)
    simulation: Simulation = Simulation()  # noqa: RUF009 (frozen)
    # So that `replace` may bring an economy with a new market, though the plan holds the old one.
    _last_market: Market | None = field(default=None, compare=False, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        market = self.economy.market or self.plan.market
        if market != self.economy.market:
            object.__setattr__(self, "economy", replace(self.economy, market=market))
        if self.plan.market != self._last_market:
            _require_one_market(self.plan, self.economy)
        object.__setattr__(self, "plan", self.plan.under(market))
        object.__setattr__(self, "_last_market", market)

    def fund(self) -> Fund:
        fund = self.strategy.fund(self.plan, self.economy, self.simulation)
        fund.model = self
        return fund


def _require_one_market(plan: Plan, economy: Economy) -> None:
    require(
        plan.market in (None, economy.market),
        "The plan has one market and the economy another. Give it once, or the same to both.",
    )


def contributing_years(
    failure: float, simulation: Simulation, paths: Integers, years: int
) -> Integers:
    """For how many years each path's sponsor pays, if it fails with that chance in each."""
    if not failure:
        return np.full(len(paths), years, np.int64)
    failed_by = ndtri([1 - (1 - failure) ** year for year in range(1, years + 1)])
    draws = simulation.shocks(Risk.SPONSOR, paths, 1)[0]
    return np.asarray(np.searchsorted(failed_by, draws), np.int64)
