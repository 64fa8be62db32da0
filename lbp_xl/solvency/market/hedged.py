"""Cash and a growth asset, with a swap that hedges the payments' market value.

With g in growth and a hedge ratio of h, over each step

    A' = A * cash * (1 + g * (factor - 1)) + h * (L' + P - L * cash) - P + contribution.

The plan is bankrupt once A' is negative, whether from a payment or from a loss on the swap.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lbp_xl.economy.factors import Economy, Factor, Lognormal
from lbp_xl.economy.scenarios import Rows, Scenarios, Simulation
from lbp_xl.errors import require
from lbp_xl.numerics import Floats, Integers, kernel
from lbp_xl.solvency.fund import ROUNDING, Fund, Ledger, Outcome, Strategy
from lbp_xl.solvency.kernels.linear import Flows, LinearFund
from lbp_xl.solvency.market.exposure import Exposure, Exposures
from lbp_xl.solvency.market.values import contribution_stream, market_of
from lbp_xl.solvency.plan import Funding, Plan
from lbp_xl.solvency.ratios import augmented_ratio, mean_yield, present_value

HIGHEST_HEDGE_RATIO = 2.0
_AT_A_STEP = 1e-4  # a search ends this close to a jump in the chance of bankruptcy


class Step(NamedTuple):
    """What is held for good once RFFR has reached `funded_ratio`."""

    funded_ratio: float
    growth_fraction: float
    hedge_ratio: float
    inflation_hedge_ratio: float | None = None  # if None, as the strategy has it


@dataclass(frozen=True)
class Hedged(Strategy):
    """Without an `inflation_hedge_ratio`, inflation is hedged as far as rates are."""

    growth_fraction: float
    hedge_ratio: float
    inflation_hedge_ratio: float | None = None
    steps: tuple[Step, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "steps", tuple(Step(*step) for step in self.steps))
        for growth, *ratios in self.holdings:
            require(0 <= growth <= 1, "Growth fraction must be from 0 to 1.")
            require(
                all(0 <= ratio <= HIGHEST_HEDGE_RATIO for ratio in ratios),
                f"Hedge ratio and Inflation hedge ratio must be from 0 to {HIGHEST_HEDGE_RATIO:g}.",
            )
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

    def fund(self, plan: Plan, economy: Economy, simulation: Simulation) -> Fund:
        return _HedgedFund(plan, economy, simulation, self)

    def compound_return(self, plan: Plan, economy: Economy) -> float:
        market = market_of(plan, "The hedged strategy")
        factor = 1 + market.growth_premium
        deviation = factor * math.sqrt(math.expm1(market.growth_volatility**2))
        over_cash = max(
            Lognormal.from_moments(growth * (factor - 1), growth * deviation).compound_return
            for growth, _, _ in self.holdings
        )
        return (1 + mean_yield(plan, market)) * (1 + over_cash) - 1

    def caveat_on_sam(self, plan: Plan, sam: float) -> str:
        if not (self.steps and 0 < sam < math.inf):
            return ""
        scaled = augmented_ratio(plan, market_of(plan, "The hedged strategy")) / sam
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
        return (80e-9 if self.steps else 20e-9) * years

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
        return f"cash and {growth} in growth assets, with swaps that hedge {hedged}{steps}"


class _HedgedFund(LinearFund):
    def __init__(self, plan: Plan, economy: Economy, simulation: Simulation, own: Hedged) -> None:
        super().__init__(plan, economy, simulation)
        self._own, self._market = own, market_of(self.plan, "The hedged strategy")
        # A richer path de-risks sooner, and may miss the returns that would have saved it.
        self.monotone = self.linear = not own.steps
        self._holdings = np.array(own.holdings, np.float64)
        self._levels = np.array([step.funded_ratio for step in own.steps], np.float64)
        split = any(rates != inflation for _, rates, inflation in own.holdings)
        self._exposures = Exposures(self.plan, economy.payment_risk, simulation, split)
        self._today = present_value(self.plan, self._market)

    def scenarios(self, factor: Factor) -> Scenarios:
        """The exposures hold the payments, so these are drawn only for those who ask."""
        return Scenarios(factor, self.plan.timing, self.plan.years, self.simulation, keep=False)

    def flows(self, paths: Integers) -> Flows:
        net = np.empty((2, self.plan.years, len(paths)))
        _net(self._holdings[0], *self._exposures.run_of(paths), net)
        growth, outgo = (Rows.of(each.T) for each in net)
        return Flows(np.ones(self.plan.years), outgo, growth, self.sponsor_stops(paths))

    def project(self, funding: Funding, paths: Integers, with_assets: bool = False) -> Outcome:
        outcome = Outcome.blank(len(paths), self.plan.years, with_assets)
        _project(self._open(funding, paths), outcome)
        return outcome

    def ledger(self, funding: Funding, paths: Integers) -> Ledger:
        return _HedgedLedger(self._open(funding, paths))

    def _open(self, funding: Funding, paths: Integers) -> "_Book":
        plan, exposure, stage = self.plan, self._exposures[paths], 0
        promised = np.empty((0, len(paths)))
        if self._own.steps:
            amounts = tuple(funding.contributions.tolist())
            promised = contribution_stream(self._market, plan.timing, amounts).at(exposure.rate)
            to_come = math.fsum(funding.contributions * self._market.discount(plan.times))
            stage = int(np.count_nonzero(funding.assets + to_come >= self._levels * self._today))
        return _Book(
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


class _Book(NamedTuple):
    exposure: Exposure
    contributions: Floats
    stops: Integers
    promised: Floats  # the value of the later contributions; no rows without de-risking steps
    levels: Floats  # the steps' funded ratios
    holdings: Floats  # by steps taken
    assets: Floats  # this and the rest are by path
    stage: Integers  # steps taken
    held: Floats  # the three parts of `holdings`


@dataclass(frozen=True)
class _HedgedLedger:
    book: _Book

    def collect(self, year: int) -> Floats:
        _collect(self.book, year)
        return self.book.assets.copy()

    def pay(self, year: int, payments: Floats) -> None:
        self.book.assets[:] = np.maximum(self.book.assets - payments, 0.0)
        _derisk(self.book, year)


@kernel
def _net(held: Floats, exposure: Exposure, first: int, net: Floats) -> None:
    """For the paths from `first` on: the fund's return, and the payment less the swap's gain."""
    growth, rates, inflation = held[0], held[1], held[2]
    for year in range(len(exposure.cash)):
        returns, outgo = net[0, year], net[1, year]
        cash, factor = exposure.cash[year, first:], exposure.growth[year, first:]
        payment, gain = exposure.payment[year, first:], exposure.gain[year, first:]
        for i in range(len(returns)):
            returns[i] = cash[i] * (1 + growth * (factor[i] - 1))
        for i in range(len(outgo)):
            outgo[i] = payment[i] - rates * gain[i]
        if len(exposure.inflation_gain):
            inflation_gain = exposure.inflation_gain[year, first:]
            for i in range(len(outgo)):
                outgo[i] -= (inflation - rates) * inflation_gain[i]


@kernel
def _collect(book: _Book, year: int) -> None:
    exposure, assets, contribution = book.exposure, book.assets, book.contributions[year]
    cash, factor, gain = exposure.cash[year], exposure.growth[year], exposure.gain[year]
    growth, rates, inflation = book.held[0], book.held[1], book.held[2]
    for i in range(len(assets)):
        grown = assets[i] * cash[i] * (1 + growth[i] * (factor[i] - 1))
        assets[i] = grown + rates[i] * gain[i] + contribution * (year < book.stops[i])
    for i in range(len(assets) if len(exposure.inflation_gain) else 0):
        assets[i] += (inflation[i] - rates[i]) * exposure.inflation_gain[year, i]


@kernel
def _derisk(book: _Book, year: int) -> None:
    for i in range(len(book.assets) if len(book.levels) else 0):
        resources = book.assets[i] + book.promised[year, i] * (year < book.stops[i])
        liability, stage = book.exposure.liability[year, i], book.stage[i]
        while stage < len(book.levels) and resources >= book.levels[stage] * liability:
            stage += 1
            book.stage[i] = stage
            for part in range(3):
                book.held[part, i] = book.holdings[stage, part]


@kernel
def _project(book: _Book, outcome: Outcome) -> None:
    years, assets, (ruin, unpaid, _) = len(book.contributions), book.assets, outcome
    for year in range(years):
        _collect(book, year)
        payment = book.exposure.payment[year]
        for i in range(len(assets)):
            left = assets[i] - payment[i]
            fails = (left < -ROUNDING * payment[i]) & (ruin[i] == years)
            ruin[i] = year if fails else ruin[i]
            unpaid[i] = -left if fails else unpaid[i]
            assets[i] = max(left, 0.0) if ruin[i] == years else 0.0
        _derisk(book, year)
        for i in range(len(assets) if outcome.assets.size else 0):
            outcome.assets[i, year] = assets[i]
