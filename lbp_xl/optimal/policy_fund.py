"""A fund that follows a policy through simulated economies.

The policy was made for payments as projected. Where prices turn out higher by some ratio, all
later payments are too, so the fund reads the policy at its wealth over that ratio.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.elementary import exp
from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats, Integers, inlined, kernel
from lbp_xl.economy.factors import AARate, Economy, Lognormal
from lbp_xl.economy.market.model import Market
from lbp_xl.economy.market.paths import Series
from lbp_xl.economy.scenarios import Simulation
from lbp_xl.economy.streams import Risk
from lbp_xl.economy.vasicek import Vasicek
from lbp_xl.optimal.policy import Policy
from lbp_xl.solvency.fund import ROUNDING, Fund, Ledger, Outcome
from lbp_xl.solvency.plan import Funding, Plan

_CENTRING = Simulation(paths=2**14, seed=0)


@dataclass(frozen=True)
class _Shocks:
    """Those behind every lognormal return, so that all strategies meet the same markets."""

    def simulate(self, simulation: Simulation, paths: Integers, steps: Floats) -> Floats:
        return simulation.shocks(Risk.RETURN, paths, len(steps))


@dataclass(frozen=True)
class _RateSurprise:
    """What the short rate at the start of each step earns over it, less its average."""

    model: Vasicek | Market

    def simulate(self, simulation: Simulation, paths: Integers, steps: Floats) -> Floats:
        if isinstance(self.model, Market):  # its factor averages 0
            rates = Series(self.model, "rate").simulate(simulation, paths, steps)
            average = np.zeros(len(steps))
        else:
            rates = AARate(self.model).simulate(simulation, paths, steps)
            average = _average_rates(self.model, tuple(steps))
        surprise = np.zeros_like(rates)
        surprise[1:] = (rates - average[:, None])[:-1] * steps[1:, None]
        return surprise


@kept(16)
def _average_rates(model: Vasicek, steps: tuple[float, ...]) -> Floats:
    """By simulation, as the floor at 0 leaves no closed form."""
    rates = AARate(model).simulate(_CENTRING, np.arange(_CENTRING.paths), np.array(steps))
    return np.array([math.fsum(year) / len(year) for year in rates])


class _Markets(NamedTuple):
    median: Floats  # of each portfolio's log return a year
    volatility: Floats
    steps: Floats
    # By path and year.
    shocks: Floats
    rates: Floats  # no rows unless returns move with rates
    prices: Floats  # over those projected
    stops: Integers  # by path, the first year with no contribution


class PolicyFund(Fund):
    # With more money a policy takes less risk, and may miss the rally that would have saved it.
    monotone = False

    def __init__(
        self,
        plan: Plan,
        economy: Economy,
        simulation: Simulation,
        portfolios: tuple[Lognormal, ...],
        with_rates: bool,
    ) -> None:
        super().__init__(plan, economy, simulation)
        self._volatility = np.array([each.volatility for each in portfolios], np.float64)
        self._median = np.array([each.drift for each in portfolios]) - self._volatility**2 / 2
        self._shocks = self.scenarios(economy.correlated(_Shocks()))
        rates = _RateSurprise(economy.market or economy.aa)
        self._rates = self.scenarios(rates) if with_rates else None

    @abstractmethod
    def policy(self, funding: Funding) -> Policy: ...

    def project(self, funding: Funding, paths: Integers, with_assets: bool = False) -> Outcome:
        return self.run(self.policy(funding), funding, paths, with_assets, carry_on=False)[0]

    def run(
        self, policy: Policy, funding: Funding, paths: Integers, with_assets: bool, carry_on: bool
    ) -> tuple[Outcome, Integers]:
        """The outcome up to each path's first miss, and how many paths miss each payment."""
        outcome = Outcome.blank(len(paths), self.plan.years, with_assets)
        missed = np.zeros(self.plan.years, np.int64)
        flows = float(funding.assets), funding.contributions, self.projected
        _project(policy, self._markets(paths), *flows, carry_on, outcome, missed)
        return outcome, missed

    def ledger(self, funding: Funding, paths: Integers) -> Ledger:
        assets = np.full(len(paths), float(funding.assets))
        return _Ledger(self.policy(funding), self._markets(paths), assets, funding.contributions)

    def _markets(self, paths: Integers) -> _Markets:
        rates = np.empty((0, 0)) if self._rates is None else self._rates[paths]
        steps = self.plan.timing.steps(self.plan.years)
        by_path = self._shocks[paths], rates, self.surprise(paths), self.sponsor_stops(paths)
        return _Markets(self._median, self._volatility, steps, *by_path)


@dataclass
class _Ledger:
    policy: Policy
    markets: _Markets
    assets: Floats
    contributions: Floats

    def collect(self, year: int) -> Floats:
        _grow_all(self.policy, self.markets, year, self.assets)
        self.assets += self.contributions[year] * (year < self.markets.stops)
        return self.assets

    def pay(self, year: int, payments: Floats) -> None:
        self.assets = np.maximum(self.assets - payments, 0.0)


@inlined
def _reached(amounts: Floats, row: int, wealth: float) -> int:
    """How many of a row's amounts the wealth has reached. Counting beats a search that branches."""
    count = 0
    for index in range(amounts.shape[1] - 1):
        count += amounts[row, index] <= wealth
    return count


@kernel
def _grow_all(policy: Policy, markets: _Markets, year: int, assets: Floats) -> None:
    """In separate passes over the paths, so that the counting and the exponentials vectorise."""
    work, reached = np.empty(len(assets)), np.zeros(len(assets), np.int64)
    for path in range(len(assets)):
        work[path] = assets[path] / (markets.prices[path, year - 1] if year else 1.0)
    for switch in policy.switches[year]:
        for path in range(len(assets) if switch < math.inf else 0):
            reached[path] += switch <= work[path]
    step, portfolios = markets.steps[year], policy.portfolios[year]
    for path in range(len(assets)):
        held = np.uint64(portfolios[np.uint64(reached[path])])
        risk = markets.volatility[held] * math.sqrt(step) * markets.shocks[path, year]
        rate = markets.rates[path, year] if len(markets.rates) else 0.0
        work[path] = markets.median[held] * step + risk + rate
    for path in range(len(assets)):
        assets[path] *= exp(work[path])


@kernel
def _project(
    policy: Policy,
    markets: _Markets,
    opening: float,
    contributions: Floats,
    projected: Floats,
    carry_on: bool,
    outcome: Outcome,
    missed: Integers,
) -> None:
    years, held = len(projected), np.full(len(markets.shocks), opening)
    for year in range(years):
        _grow_all(policy, markets, year, held)
        may_skip = policy.skips[year, 0] < math.inf
        for path in range(len(held)):
            failed = outcome.ruin[path] < years
            if failed and not carry_on:
                missed[year] += 1
                continue
            prices = markets.prices[path, year]
            paid_in = contributions[year] * (year < markets.stops[path])
            assets = held[path] + paid_in
            payment = projected[year] * prices
            skips = (
                may_skip and payment > 0 and _reached(policy.skips, year, assets / prices) % 2 == 1
            )
            if skips or assets < payment * (1 - ROUNDING):
                missed[year] += 1
                if not failed:
                    outcome.ruin[path] = year
                    outcome.unpaid[path] = payment if skips else payment - assets
                held[path] = assets if carry_on else 0.0
            else:
                held[path] = max(assets - payment, 0.0)
            if outcome.assets.size:
                outcome.assets[path, year] = held[path]
