"""A plan and its choice of portfolios, ready to be solved at any level of funding."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.factors import Lognormal
from lbp_xl.errors import NoAnswer, require
from lbp_xl.optimal import recursion
from lbp_xl.optimal.grid import Grid, certain_wealth, copy_years, lay_grid, ranges, shared_from
from lbp_xl.optimal.growth import RISKLESS, by_risk, growth
from lbp_xl.optimal.policy import Policy
from lbp_xl.optimal.recursion import Decisions, Rule
from lbp_xl.solvency.plan import Funding, Plan

MAX_PORTFOLIOS = 200
SMALLEST_LIMIT = 1e-6  # returns are followed to a chance of one in a billion a year
FURTHEST = 40.0  # in logs, how far from a first guess a multiple is sought
OUT_OF_REACH = (
    "No multiple of the assets and contributions reaches the target: the plan has too little "
    "before a payment falls due."
)
NOTHING_NEEDED = (
    "The limits are met with no assets at all, so there is no least multiple. Use a limit below "
    "100% on a year by which something is owed."
)

_growth = kept(16)(growth)  # a search solves many plans with one set of portfolios


@dataclass(frozen=True)
class Choices:
    """The portfolios that a plan may hold, numbered from 0. `density` multiplies the nodes."""

    portfolios: tuple[Lognormal, ...]
    density: int = 1

    def __post_init__(self) -> None:
        object.__setattr__(self, "portfolios", tuple(self.portfolios))
        count = len(self.portfolios)
        require(1 <= count <= MAX_PORTFOLIOS, f"Expected 1 to {MAX_PORTFOLIOS} portfolios.")
        require(self.density >= 1, "The grid's density must be 1 or more.")

    @property
    def by_risk(self) -> list[int]:
        return by_risk(self.portfolios)

    @property
    def all_riskless(self) -> bool:
        return all(each.volatility < RISKLESS for each in self.portfolios)

    def only(self, *numbers: int) -> "Choices":
        return Choices(tuple(self.portfolios[number] for number in numbers), self.density)


class Tail(NamedTuple):
    """How to avoid bankruptcy from some row on, and the values in that row."""

    grid: Grid
    decisions: Decisions
    row: int
    values: Floats


class Problem:
    """Payments are as projected: inflation is not a state of the recursion.

    Only the first `horizon` years count towards being safe for certain.
    """

    def __init__(
        self, plan: Plan, choices: Choices, rule: Rule, density: int, horizon: int | None = None
    ) -> None:
        self.plan, self.choices, self.rule = plan, choices, rule
        projected, portfolios = plan.projected_payments, choices.portfolios
        self.unit = float(projected.max())
        self.payments = projected / self.unit
        self._counted = np.where(np.arange(plan.years) < (horizon or plan.years), self.payments, 0)
        first_step = plan.timing.first_step
        contributions = np.array(plan.contributions) / self.unit
        self._ranges = ranges(self.payments, contributions, first_step, portfolios)
        self.spacing = self._ranges.spacing(portfolios, density * choices.density)
        self.other = _growth(portfolios, 1.0, self.spacing, first=False)
        self.first = _growth(portfolios, first_step, self.spacing, first=True)

    @property
    def work(self) -> float:
        """Of one solution, in nodes times portfolios. The flows cost about ten portfolios."""
        nodes = float((self._ranges.high - self._ranges.low).sum()) / self.spacing
        return nodes * (len(self.choices.portfolios) + (20 if self.other.certain else 10))

    def funding(self, multiple: float) -> Funding:
        return Funding(multiple * self.plan.assets, multiple * np.array(self.plan.contributions))

    def funded(self, funding: Funding, like: "Funded | None" = None) -> "Funded":
        """It reuses what it can from `like`, whose plan may differ in its funding alone."""
        contributions, certain = funding.contributions / self.unit, self._certain
        safe = certain_wealth(self._counted, contributions, *certain)
        money = funding.assets / self.unit, contributions, self.payments
        grid = lay_grid(
            *money, self._ranges, self.spacing, certain, safe, like.grid if like else None
        )
        return Funded(self, grid, Decisions.blank(grid), like.tail if like else None)

    @property
    def _certain(self) -> tuple[float, float]:
        return self.first.certain, self.other.certain

    @property
    def discounts(self) -> Floats:
        """At the best median return: a rough price of 1 at each year's flows."""
        best = max(each.drift - each.volatility**2 / 2 for each in self.choices.portfolios)
        return np.array([math.exp(-best * time) for time in self.plan.times])

    def first_guess(self) -> float:
        """Of the log of the multiple needed."""
        funding = self.plan.assets + math.fsum(self.discounts * self.plan.contributions)
        if not funding:
            raise NoAnswer(OUT_OF_REACH)
        owed = math.fsum(self.discounts * self._counted)
        return math.log(owed) + math.log(self.unit) - math.log(funding)

    @cached_property
    def certain_multiple(self) -> float:
        """The least that meets every payment whatever the returns; infinite if none does."""
        needed = most = 0.0  # valued at the latest flows, as far as they are sure to last
        held = self.plan.assets / self.unit
        for year, payment in enumerate(self._counted):
            sure = self._certain[year > 0]
            needed = needed * sure + float(payment)
            held = held * sure + self.plan.contributions[year] / self.unit
            if needed:
                most = max(most, needed / held if held else math.inf)
        return most

    def safest_policy(self) -> Policy:
        return Policy.fixed(self.choices.by_risk[0], self.plan.years)


@dataclass(eq=False)
class Funded:
    """A problem at one level of funding. It holds the decisions of its latest `optimise`."""

    problem: Problem
    grid: Grid
    decisions: Decisions
    tail: Tail | None = None

    def optimise(self, utilities: Floats) -> float:
        """The most utility that any policy collects on average. `utilities` add up to 1."""
        of = self.problem
        rule = int(of.rule)
        return recursion.backward(self.grid, of.first, of.other, utilities, rule, self.decisions)

    def avoid_bankruptcy(self) -> None:
        """The years after the last contribution are solved once for all fundings."""
        of, grid, years = self.problem, self.grid, len(self.grid.payments)
        if len(of.choices.portfolios) == 1 and of.rule is not Rule.MAY_SKIP:
            return self.follow(0)
        utilities = np.zeros(years)
        utilities[-1] = 1.0
        how = grid, of.first, of.other, utilities, int(of.rule), self.decisions
        row, tail = int(np.flatnonzero(grid.contributions).max(initial=0)) + 1, self.tail
        if tail and tail.row == row >= shared_from(grid, tail.grid):
            for known, own in zip(tail.decisions, self.decisions, strict=True):
                copy_years(known, own, row)
        else:
            values = recursion.step_back(*how, years, row, np.zeros(grid.states[-1] + 1))
            kept = Decisions(self.decisions.portfolio.copy(), self.decisions.gain.copy())
            tail = self.tail = Tail(grid, kept, row, values)
        recursion.step_back(*how, row, 0, tail.values)

    def follow(self, portfolio: int) -> None:
        """Hold one portfolio throughout, and make every payment that can be made."""
        self.decisions.portfolio[:] = portfolio
        self.decisions.gain[:] = 1.0

    def missed(self, rations: Floats | None = None) -> Floats:
        """By year, the chance of [0] being unable to pay, bankrupt or not, and [1] passing over.

        With `rations`, as `recursion.forward` takes them, the decisions are changed first.
        """
        of, rations = self.problem, np.empty((0, 2)) if rations is None else rations
        steps = of.first, of.other
        missed = recursion.forward(self.grid, *steps, int(of.rule), self.decisions, rations)
        return np.minimum(missed.cumsum(axis=0) if of.rule is Rule.BANKRUPT else missed, 1.0)

    def ruined(self) -> Floats:
        """As `missed`, if the first miss were final."""
        of = self.problem
        how = int(Rule.BANKRUPT), self.decisions, np.empty((0, 2))
        return recursion.forward(self.grid, of.first, of.other, *how).cumsum(axis=0)

    def policy(self) -> Policy:
        return Policy.of(self.grid, self.decisions, self.problem.unit)
