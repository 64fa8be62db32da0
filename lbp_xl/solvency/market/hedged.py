"""Cash and growth assets, with a swap that hedges the market value of the payments."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple, Protocol

import numpy as np

from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.economy.factors import Economy, Lognormal
from lbp_xl.economy.market.model import Market
from lbp_xl.economy.scenarios import Rows, Simulation
from lbp_xl.errors import require
from lbp_xl.projection.levers import RETURN_STEPS, SHARE_STEPS, VOLATILITY_STEPS, Lever
from lbp_xl.solvency.fund import ROUNDING, Fund, Needs, Outcome, Strategy
from lbp_xl.solvency.kernels import buffered
from lbp_xl.solvency.kernels.hedged import Book, net_flows, project
from lbp_xl.solvency.kernels.linear import Flows
from lbp_xl.solvency.market.exposure import GrowthAsset
from lbp_xl.solvency.market.swaps import Held, Rule, SwapFund, SwapLedger
from lbp_xl.solvency.market.values import market_of, resources_ratio
from lbp_xl.solvency.plan import Funding, Plan
from lbp_xl.solvency.ratios import mean_yield

HIGHEST_HEDGE_RATIO = 2.0
GROWTH_LEVERS = (
    Lever("Growth premium", "economy.market.growth_premium", RETURN_STEPS),
    Lever("Growth volatility", "economy.market.growth_volatility", VOLATILITY_STEPS, 0),
)
_AT_A_STEP = 1e-4  # a search ends this close to a jump in the chance of bankruptcy


class Step(NamedTuple):
    """What is held for good once RFFR has reached `funded_ratio`."""

    funded_ratio: float
    growth_fraction: float
    hedge_ratio: float
    inflation_hedge_ratio: float | None = None  # if None, as the strategy has it


class Portfolio(GrowthAsset, Protocol):
    """A plan's own investments, as the growth asset under a hedge."""

    @property
    def in_words(self) -> str: ...

    @property
    def levers(self) -> tuple[Lever, ...]: ...

    def compound_return(self, plan: Plan) -> float: ...

    def collateral(self, year: int, rise: float) -> float:
        """The share of it that could be posted, once continuous rates have risen by that much."""

    def durations(self) -> tuple[float, float]:
        """Today's, of the whole portfolio: to nominal rates, and to breakeven inflation."""

    def a_year_on(self) -> "Portfolio": ...

    def fitted_to(self, market: Market) -> "Portfolio": ...


@dataclass(frozen=True)
class Hedged(Strategy):
    """A share of the assets in growth, the rest in cash, and swaps on a share of the payments.

    Without an `inflation_hedge_ratio`, inflation is hedged as far as rates are. `later` has what is
    added to the growth fraction and to the hedge ratio in each year after the first, and the last
    holds from then on. With a `buffer`, the hedge is kept to what the collateral could bear if
    continuous rates rose by that much. A `portfolio` takes the place of the market's growth asset.
    """

    growth_fraction: float
    hedge_ratio: float
    inflation_hedge_ratio: float | None = None
    steps: tuple[Step, ...] = ()
    later: tuple[tuple[float, float], ...] = ()
    buffer: float | None = None
    portfolio: Portfolio | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "steps", tuple(Step(*step) for step in self.steps))
        for growth, *ratios in self.holdings:
            require(0 <= growth <= 1, "Growth fraction must be from 0 to 1.")
            require(
                all(0 <= ratio <= HIGHEST_HEDGE_RATIO for ratio in ratios),
                f"Hedge ratio and Inflation hedge ratio must be from 0 to {HIGHEST_HEDGE_RATIO:g}.",
            )
        require(
            not (self.steps and self.later),
            "Give De-risking steps, or a Growth fraction and Hedge ratio by year, but not both.",
        )
        require(self.buffer is None or self.buffer > 0, "The Collateral buffer must be above 0.")
        levels = [0.0, *(step.funded_ratio for step in self.steps)]
        require(
            all(lower < higher for lower, higher in pairwise(levels)),
            "The funded ratios of the De-risking steps must be above 0 and rise.",
        )

    @property
    def holdings(self) -> list[tuple[float, float, float]]:
        """The growth fraction and the two hedge ratios: at first, and after each step."""
        rows = [(self.growth_fraction, self.hedge_ratio, None), *(step[1:] for step in self.steps)]
        return [
            (
                growth,
                rates,
                next(r for r in (own, self.inflation_hedge_ratio, rates) if r is not None),
            )
            for growth, rates, own in rows
        ]

    def held_at(self, funded_ratio: float) -> tuple[float, float, float]:
        return self.holdings[sum(funded_ratio >= step.funded_ratio for step in self.steps)]

    def by_year(self, years: int) -> Floats:
        """The growth fraction and the two hedge ratios in each year, before any step."""
        added = np.array([(0.0, 0.0), *self.later]).take(np.arange(years), axis=0, mode="clip")
        follows = self.inflation_hedge_ratio is None
        held = np.array(self.holdings[0]) + added[:, [0, 1, 1]] * (1, 1, follows)
        return np.asarray(np.clip(held, 0, (1, HIGHEST_HEDGE_RATIO, HIGHEST_HEDGE_RATIO)))

    def collateral(self, year: int, growth: Floats | float, rise: float) -> Floats | float:
        """The share of the assets that could be posted after that rise in continuous rates."""
        return (
            1 - growth + growth * (self.portfolio.collateral(year, rise) if self.portfolio else 0)
        )

    @property
    def needs(self) -> Needs:
        own = self.portfolio
        indexed = bool(own and own.durations()[1])
        return Needs(curve=True, inflation=indexed, growth_asset=own is None, market=True)

    def levers(self, plan: Plan) -> Iterator[Lever]:
        hedge = Lever("Hedge ratio", "strategy.hedge_ratio", SHARE_STEPS, 0, HIGHEST_HEDGE_RATIO)
        if self.portfolio:
            yield from (*self.portfolio.levers, hedge)
        else:
            yield Lever("Growth fraction", "strategy.growth_fraction", SHARE_STEPS, 0, 1)
            yield from (hedge, *GROWTH_LEVERS)
        if plan.indexed and self.inflation_hedge_ratio is not None:
            yield replace(
                hedge, name="Inflation hedge ratio", field="strategy.inflation_hedge_ratio"
            )

    def hedged(self, ratio: float, plan: Plan, economy: Economy) -> "Hedged":
        growth = self.held_at(resources_ratio(plan))[0]
        later = tuple((added, 0.0) for added, _ in self.later)
        return Hedged(growth, ratio, None, (), later, self.buffer, self.portfolio)

    def fitted_to(self, market: Market) -> "Hedged":
        return replace(self, portfolio=self.portfolio and self.portfolio.fitted_to(market))

    def growth_share(self, years: int) -> Floats:
        return self.by_year(years)[:, 0]

    def a_year_on(self) -> "Hedged":
        _, (growth, rates, _), *_ = self.by_year(2).tolist()
        first = self.later[0] if self.later else (0.0, 0.0)
        later = tuple((g - first[0], h - first[1]) for g, h in self.later[1:])
        own = self.portfolio and self.portfolio.a_year_on()
        return replace(self, growth_fraction=growth, hedge_ratio=rates, later=later, portfolio=own)

    def fund(self, plan: Plan, economy: Economy, simulation: Simulation) -> Fund:
        return _HedgedFund(plan, economy, simulation, self)

    def compound_return(self, plan: Plan, economy: Economy) -> float:
        market = market_of(plan, "The hedged strategy")
        if self.portfolio:
            return self.portfolio.compound_return(plan)
        factor = 1 + market.growth_premium
        deviation = factor * math.sqrt(math.expm1(market.growth_volatility**2))
        over_cash = max(
            Lognormal.from_moments(growth * (factor - 1), growth * deviation).compound_return
            for growth, _, _ in (*self.holdings, *self.by_year(len(self.later) + 1))
        )
        return (1 + mean_yield(plan, market)) * (1 + over_cash) - 1

    def caveat_on_sam(self, plan: Plan, sam: float) -> str:
        if not (self.steps and 0 < sam < math.inf):
            return ""
        scaled = resources_ratio(plan) / sam
        passed = [step for step in self.steps if scaled >= step.funded_ratio * (1 - _AT_A_STEP)]
        if not passed:
            return ""
        step = passed[-1]
        said = (
            f"SAM scales the plan's money until it just meets the limit. It then has {scaled:.1%} "
            f"of the payments' market value, and takes the de-risking step at "
            f"{100 * step.funded_ratio:.4g}% on the first day. "
        )
        if scaled <= step.funded_ratio * (1 + _AT_A_STEP):
            return said + "Reaching that step is what meets the limit, so little else moves SAM."
        return said + "So what the plan holds before that step does not move SAM."

    def seconds_a_path(self, years: int) -> float:
        return (80e-9 if self.steps or self.buffer else 20e-9) * years

    @property
    def in_words(self) -> str:
        growth, rates, inflation = (f"{100 * share:.6g}%" for share in self.holdings[0])
        hedged = f"{rates} of the payments' interest-rate"
        hedged += (
            " and inflation risk"
            if rates == inflation
            else f" risk and {inflation} of their inflation risk"
        )
        count = len(self.steps)
        steps = f", de-risking in {count} step{'s' * (count > 1)}" if count else ""
        if self.later:
            last, ratio, _ = (
                f"{100 * each:.6g}%" for each in self.by_year(len(self.later) + 1)[-1]
            )
            steps = f", moving to {last} and {ratio} by year {len(self.later) + 1}"
        held = self.portfolio.in_words if self.portfolio else f"cash and {growth} in growth assets"
        if self.portfolio and not self.by_year(len(self.later) + 1)[:, 1:].any():
            return held
        return f"{held}, with swaps that hedge {hedged}{steps}"


class _HedgedFund(SwapFund):
    def __init__(self, plan: Plan, economy: Economy, simulation: Simulation, own: Hedged) -> None:
        self._own, self._holdings = own, np.array(own.holdings, np.float64)
        self._by_year = own.by_year(plan.years)
        self._levels = np.array([step.funded_ratio for step in own.steps], np.float64)
        split = any(rates != inflation for _, rates, inflation in (*own.holdings, *self._by_year))
        super().__init__(plan, economy, simulation, split, own.buffer, own.portfolio)
        posted = [
            own.collateral(year, growth, own.buffer) if own.buffer else 0.0
            for year, growth in enumerate(self._by_year[:, 0])
        ]
        self._held: Floats = np.column_stack([self._by_year, np.array(posted)])
        # A richer path de-risks sooner or hedges more, and may miss what would have saved it.
        self.monotone = self.linear = not (own.steps or own.buffer)

    def rule(self, paths: int) -> Rule:
        own, stages = self._own, np.zeros(paths, np.int64)

        def held(year: int, ledger: SwapLedger) -> Held:
            growth, rates, inflation = self._by_year[year]
            if own.steps:
                resources, liability = ledger.standing(year)
                reached = (resources >= self._levels[:, None] * liability).sum(axis=0)
                np.maximum(stages, reached, out=stages)
                growth, rates, inflation = self._holdings[stages].T
            posted = own.collateral(year, growth, own.buffer) if own.buffer else 0.0
            return Held(growth, rates, inflation, posted)

        return held

    def flows(self, paths: Integers) -> Flows:
        net = np.empty((2, self.plan.years, len(paths)))
        net_flows(self._by_year, *self.exposures.run_of(paths), net)
        growth, outgo = (Rows.of(each.T) for each in net)
        return Flows(np.ones(self.plan.years), outgo, growth, self.sponsor_stops(paths))

    def project(self, funding: Funding, paths: Integers, with_assets: bool = False) -> Outcome:
        own, outcome = self._own, Outcome.blank(len(paths), self.plan.years, with_assets)
        if not (own.buffer or own.later):
            project(self._open(funding, paths), outcome)
        elif own.steps or with_assets:
            return super().project(funding, paths, with_assets)
        else:
            paid_in = float(funding.assets), funding.contributions, self.sponsor_stops(paths)
            negligible = float(ROUNDING * self.projected.max())
            exposure, first = self.exposures.run_of(paths)
            buffered.project(self._held, exposure, first, *paid_in, negligible, outcome)
        return outcome

    def _open(self, funding: Funding, paths: Integers) -> Book:
        exposure, stage, promised = self.exposures[paths], 0, np.empty((0, len(paths)))
        if self._own.steps:
            to_come, promised = self.promised(funding, exposure)
            reached = funding.assets + to_come >= self._levels * self.exposures.today
            stage = int(np.count_nonzero(reached))
        return Book(
            exposure,
            funding.contributions,
            self.sponsor_stops(paths),
            promised,
            self._levels,
            self._holdings,
            np.full(len(paths), float(funding.assets)),
            np.full(len(paths), stage, np.int64),
            np.repeat(self._holdings[stage, :, None], len(paths), axis=1),
        )
