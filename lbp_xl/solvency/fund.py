"""What every investment strategy provides: a fund, run through simulated economies."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

import numpy as np

from lbp_xl.compiled.numerics import LANES, Floats, Integers, even_block, for_each_block
from lbp_xl.economy.factors import Economy, Factor
from lbp_xl.economy.market.model import Market
from lbp_xl.economy.scenarios import Rows, Scenarios, Simulation, largest_block
from lbp_xl.errors import require
from lbp_xl.projection import loop
from lbp_xl.projection.levers import Lever
from lbp_xl.projection.schedule import (
    BetweenPayments,
    Payments,
    Scheduled,
    WithSurprises,
    contributing_years,
    contribution_noise,
)
from lbp_xl.projection.schedule import Ledger as Ledger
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


class Fund(ABC):
    """A plan's liabilities and strategy on fixed scenarios, ready to be run with any funding."""

    # Is it certain that more money never makes a path fail sooner?
    monotone = False
    # Do paths fail and recover at the least change in funding? A fine search then only adds time.
    jumpy = False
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
        if self._other_risk is not None:
            surprise = surprise * self._other_risk[paths]
        if self.plan.accrual and self.plan.sponsor_failure:
            surprise = surprise * self.plan.accrual.paid(self.sponsor_stops(paths))
        return surprise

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
        if self.plan.accrual and self.plan.sponsor_failure:
            return Rows.of(self.surprise(paths))
        if not risks:
            return Rows.alike(np.ones(self.plan.years), len(paths))
        if len(risks) == 1 and isinstance(risks[0], Scenarios):
            return risks[0].rows(paths)
        return Rows.of(self.surprise(paths))

    def payments(self, paths: Integers) -> Floats:
        """What falls due, by year and path."""
        return np.ascontiguousarray((self.surprise(paths) * self.projected).T)

    def sponsor_stops(self, paths: Integers) -> Integers:
        """Each path's first year with no contribution, counted from 0; the horizon if none."""
        return contributing_years(
            self.plan.sponsor_failure, self.simulation, paths, self.plan.years
        )

    def project(self, funding: Funding, paths: Integers, with_assets: bool = False) -> Outcome:
        """Run one block of paths to bankruptcy or the horizon. A fund may have a faster way."""
        return self.through_loop(self.ledger(funding, paths), funding, paths, with_assets)

    def through_loop(
        self, ledger: Ledger, funding: Funding, paths: Integers, with_assets: bool
    ) -> Outcome:
        """Through the loop, from one payment to the next."""
        years = self.plan.years
        payments = Payments(self.payments(paths))
        contributions = Scheduled(funding.contributions, self.sponsor_stops(paths))
        parts = loop.Parts(payments, contributions, BetweenPayments(ledger))
        course, negligible = loop.Course.blank(years, len(paths)), ROUNDING * self.projected.max()
        last = loop.run(parts, funding.assets, np.zeros(years), float(negligible), course)
        assets = (
            np.vstack([course.assets[1:], last]).T if with_assets else np.zeros((len(paths), 0))
        )
        return Outcome(course.ruin, course.first_unpaid, assets)

    def yearly_growth(self, paths: Integers) -> Rows | None:
        """What 1 grows to over each step, unless that depends on the fund's size or a swap."""
        return None

    def risky_growth(self, paths: Integers) -> Floats | None:
        """By step and path, what 1 grows to in the assets that bear the investment risk."""
        return None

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
        places = np.searchsorted(years, np.arange(self.plan.years + 1), side="right")
        return lambda x, paths: places.take(self.ruin_years(base.plus(x, extra), paths))


class _UncertainlyFunded(Fund):
    """Another fund, whose contributions vary from year to year about those promised."""

    def __init__(self, fund: Fund) -> None:
        vars(self).update(vars(fund))
        self._fund, self.monotone, self.jumpy = fund, fund.monotone, fund.jumpy

    def ledger(self, funding: Funding, paths: Integers) -> Ledger:
        plan = self.plan
        noise = contribution_noise(plan.contribution_volatility, self.simulation, paths, plan.years)
        promised = np.arange(plan.years)[:, None] < self.sponsor_stops(paths)
        surprises = (noise - 1) * promised * funding.contributions[:, None]
        return WithSurprises(self._fund.ledger(funding, paths), surprises)


class Needs(NamedTuple):
    """What a strategy reads of the plan and the economy, and so which assumptions count."""

    projection: bool = False  # the payments as projected today
    curve: bool = False  # the price of bonds on each path
    short_rate: bool = False
    inflation: bool = False  # even where the payments do not follow it
    stock: bool = False  # the ladder's
    growth_asset: bool = False  # the market economy's
    market: bool = False  # it cannot run in the paper's economy
    brings_inflation: bool = False  # its own scenarios take the place of the economy's


class Strategy(ABC):
    """A way to invest. Subclasses are frozen dataclasses: results are kept by their value.

    A new one needs the three abstract members, and a `Fund` with a `ledger`. It then has every
    measure. The other members say what is special about it.
    """

    @property
    def needs(self) -> Needs:
        return Needs()

    def levers(self, plan: Plan) -> Iterator[Lever]:
        """The assumptions of its own that a sensitivity table should move."""
        return iter(())

    def a_year_on(self) -> "Strategy":
        """As the next valuation would describe it, if it changes by year."""
        return self

    def stilled(self, returns: bool, inflation: bool) -> "Strategy":
        """With those of its own scenarios at their averages, if it brings any."""
        return self

    def fitted_to(self, market: Market) -> "Strategy":
        """With whatever it takes from that market fixed, so that it stays in a calmer one."""
        return self

    def hedged(self, ratio: float, plan: Plan, economy: Economy) -> "Strategy | None":
        """The same investments with swaps that hedge that share; None if it cannot take them."""
        return None

    def held_today(self, plan: Plan) -> "Strategy":
        """What it holds today, as a strategy that keeps to that."""
        return self

    def growth_share(self, years: int) -> Floats | None:
        """By year, the share of the assets that a market's script moves, if it reads one."""
        return None

    def covers(self, plan: Plan) -> bool:
        """Whether it lasts as long as the plan does."""
        return True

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
    exit: "ExitRule | None" = None  # if anything leaves the plan besides benefits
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
        if self.exit:
            return self.exit.fund(self)
        fund = self.strategy.fund(self.plan, self.economy, self.simulation)
        fund.model = self
        return _UncertainlyFunded(fund) if self.plan.contribution_volatility else fund


class ExitRule(Protocol):
    """What leaves a plan besides benefits. It is a frozen dataclass, as a strategy is."""

    @property
    def releases(self) -> bool:
        """Does it take surplus from a plan that goes on? More money may then not help."""

    def fund(self, model: Model) -> Fund:
        """The model's fund under this rule."""


def _require_one_market(plan: Plan, economy: Economy) -> None:
    require(
        plan.market in (None, economy.market),
        "The plan has one market and the economy another. Give it once, or the same to both.",
    )
