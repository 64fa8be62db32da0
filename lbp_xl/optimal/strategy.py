"""Optimal policies as strategies for the solvency engine."""

import threading
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import ndtr

from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats, Integers, for_each_block
from lbp_xl.economy.factors import Economy
from lbp_xl.economy.scenarios import Simulation
from lbp_xl.economy.streams import normals
from lbp_xl.optimal.policy import Policy
from lbp_xl.optimal.policy_fund import PolicyFund
from lbp_xl.optimal.problem import Choices, Funded
from lbp_xl.optimal.sam import bankruptcy_problem
from lbp_xl.solvency.fund import Fund, Model, Needs, Outcome, Strategy
from lbp_xl.solvency.plan import Funding, Plan

_WHICH_POLICY = 20  # a source of risk
_SECONDS_A_YEAR = 40e-9
_RERUNS = 10  # a search must confirm its answer on all paths, several times over
_KEPT_BITS = 11


@dataclass(frozen=True)
class Optimal(Strategy):
    """Each year, the portfolio that makes bankruptcy least likely if inflation is as estimated.

    The policy depends on the contributions to come, so it is solved afresh for each funding that
    a search tries. With `with_rates`, returns move one for one with the short rate.
    """

    choices: Choices
    with_rates: bool = False
    solving: float = field(default=0.0, compare=False)  # seconds a path that go on the policies

    def fund(self, plan: Plan, economy: Economy, simulation: Simulation) -> Fund:
        return _OptimalFund(plan, economy, simulation, self)

    @property
    def needs(self) -> Needs:
        return Needs(projection=True, short_rate=self.with_rates)

    def compound_return(self, plan: Plan, economy: Economy) -> float:
        if self.with_rates:
            return super().compound_return(plan, economy)
        return max(each.compound_return for each in self.choices.portfolios)

    def seconds_a_path(self, years: int) -> float:
        return _RERUNS * _SECONDS_A_YEAR * years + self.solving

    @property
    def in_words(self) -> str:
        count = len(self.choices.portfolios)
        rates = ", with returns that move with the short rate" if self.with_rates else ""
        if count == 1:
            return f"the one portfolio given{rates}"
        return f"whichever of {count} portfolios makes bankruptcy least likely each year{rates}"


class _OptimalFund(PolicyFund):
    def __init__(self, plan: Plan, economy: Economy, simulation: Simulation, own: Optimal) -> None:
        super().__init__(plan, economy, simulation, own.choices.portfolios, own.with_rates)
        self._choices, self._lock = own.choices, threading.Lock()
        self.monotone = len(own.choices.portfolios) == 1

    def policy(self, funding: Funding) -> Policy:
        if self.monotone:
            return Policy.fixed(0, self.plan.years)
        # Contributions that agree to 0.1% share a policy, or a search would solve a hundred times.
        # They are rounded down, so that a fund which the policy takes to be safe is safe.
        largest = max(self.plan.liabilities)
        fraction, twos = np.frexp(funding.contributions / largest * (1 + 1e-12))
        rounded = largest * np.ldexp(np.floor(np.ldexp(fraction, _KEPT_BITS)), twos - _KEPT_BITS)
        with self._lock:
            return _policy(
                replace(self.plan, assets=0, contributions=tuple(rounded)), self._choices
            )


@kept(256)
def _policy(plan: Plan, choices: Choices) -> Policy:
    latest = _latest(replace(plan, contributions=()), choices)
    funded = bankruptcy_problem(plan, choices).funded(Funding.of(plan), latest[0])
    funded.avoid_bankruptcy()
    latest[0] = funded
    return funded.policy()


@kept(1)
def _latest(payments: Plan, choices: Choices) -> list[Funded | None]:
    """Room for the last solution with these payments, from which the next one starts."""
    return [None]


@dataclass(frozen=True, eq=False)
class Following(Strategy):
    """Given policies, whatever the funding. Each path draws one, with its share as the chance.

    With `carry_on`, a fund that misses a payment keeps its money.
    """

    choices: Choices
    policies: tuple[Policy, ...]
    shares: tuple[float, ...] = (1.0,)
    carry_on: bool = False
    with_rates: bool = False

    def fund(self, plan: Plan, economy: Economy, simulation: Simulation) -> "_FollowingFund":
        return _FollowingFund(plan, economy, simulation, self)

    def seconds_a_path(self, years: int) -> float:
        return _SECONDS_A_YEAR * years

    @property
    def in_words(self) -> str:
        return "the portfolios of a given policy"


class _FollowingFund(PolicyFund):
    def __init__(
        self, plan: Plan, economy: Economy, simulation: Simulation, own: Following
    ) -> None:
        super().__init__(plan, economy, simulation, own.choices.portfolios, own.with_rates)
        self._own = own

    def policy(self, funding: Funding) -> Policy:
        """For a ledger, whose caller decides who pays: the likeliest policy's portfolios."""
        return self._own.policies[int(np.argmax(self._own.shares))]

    def project(self, funding: Funding, paths: Integers, with_assets: bool = False) -> Outcome:
        return self.run_each(funding, paths, with_assets)[0]

    def run_each(
        self, funding: Funding, paths: Integers, with_assets: bool = False
    ) -> tuple[Outcome, Integers]:
        own, years = self._own, self.plan.years
        chance = ndtr(normals(self.simulation.seed, _WHICH_POLICY, paths, 1)[:, 0])
        drawn = np.searchsorted(np.cumsum(own.shares)[:-1], chance)
        outcome, missed = Outcome.blank(len(paths), years, with_assets), np.zeros(years, np.int64)
        for number in np.unique(drawn):
            these, policy = drawn == number, own.policies[number]
            part, counts = self.run(policy, funding, paths[these], with_assets, own.carry_on)
            for whole, found in zip(outcome, part, strict=True):
                whole[these] = found
            missed += counts
        return outcome, missed


def missed_shares(model: Model) -> Floats:
    """By year, the share of paths that miss the payment under a `Following` strategy."""
    assert isinstance(model.strategy, Following)
    fund = model.strategy.fund(model.plan, model.economy, model.simulation)
    funding, counts = Funding.of(model.plan), []

    def count(block: slice) -> None:
        counts.append(fund.run_each(funding, np.arange(block.start, block.stop))[1])

    for_each_block(fund.paths, count, 4096)
    return np.asarray(np.sum(counts, axis=0) / fund.paths, np.float64)
