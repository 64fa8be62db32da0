"""Limits on missed payments, and the lattice of multiples on which they are tried.

On a lattice, the answer does not depend on the route taken to it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.errors import NoAnswer
from lbp_xl.optimal.policy import Policy
from lbp_xl.optimal.problem import FURTHEST, NOTHING_NEEDED, Choices, Funded, Problem
from lbp_xl.optimal.recursion import Rule
from lbp_xl.optimal.sam import SECONDS_A_NODE, require_measurable
from lbp_xl.solvency.plan import Plan
from lbp_xl.solvency.requirement import FamBasis, Limits

STEP = 0.0005  # from one point of the lattice to the next, in the log of the multiple
_ROUNDING = 1e-9  # by which a probability may pass its limit
_FIRST_REACH = 200  # points


def multiple(point: int) -> float:
    return math.exp(point * STEP)


@dataclass(frozen=True, eq=False)
class Policies:
    """One of these is drawn today, with its share as the chance, and is followed for good."""

    multiple: float  # of the assets and contributions
    policies: tuple[Policy, ...]
    shares: tuple[float, ...]
    unable: Floats  # by year, the chance that the payment cannot be made
    passed_over: Floats  # and that it could be made, but is not

    @property
    def fam(self) -> float:
        return 1 / self.multiple

    @property
    def missed(self) -> Floats:
        return self.unable + self.passed_over


class Goal:
    """A plan's limits, on the `years`, counted from 0, in which they can be broken."""

    def __init__(self, plan: Plan, choices: Choices, limits: Limits) -> None:
        years, shares = limits.tests(plan.years)
        owed = np.array(plan.liabilities) > 0
        rule = Rule.MAY_SKIP if limits.skipping else Rule.CARRY_ON
        if limits.basis is FamBasis.CUMULATIVE:
            rule, owed = Rule.BANKRUPT, np.logical_or.accumulate(owed)
        counts = owed[years - 1] & (shares < 1)
        if not counts.any():
            raise NoAnswer(NOTHING_NEEDED)
        self.years, self.limits = years[counts] - 1, shares[counts]
        if not choices.all_riskless:
            require_measurable(min(self.limits.min(), 1 - self.limits.max()))
        self.problem = Problem(plan, choices, rule, 1, int(self.years[-1]) + 1)
        self.guess = round(self.problem.first_guess() / STEP)
        self.points = range(
            self.guess - round(FURTHEST / STEP), self.guess + round(FURTHEST / STEP)
        )

    @property
    def highest(self) -> float:
        """No point from here on is tried: it is out of reach, or safe for certain."""
        return min(self.points[-1], math.log(self.problem.certain_multiple) / STEP)

    @property
    def rounds(self) -> int:
        """About as many solutions as a search takes."""
        return 40 + len(self.years) * (1 if self.problem.rule is Rule.CARRY_ON else 4)

    @property
    def seconds(self) -> float:
        """Roughly, to refuse long work up front."""
        return self.rounds * SECONDS_A_NODE * self.problem.work

    def funded(self, point: int, like: Funded | None = None) -> Funded:
        return self.problem.funded(self.problem.funding(multiple(point)), like)

    def optimise(self, funded: Funded, utilities: Floats) -> float:
        """The best policy's room under the limits on balance, weighing each by its utility."""
        most = funded.optimise(self.by_year(utilities))
        return most - math.fsum(utilities * (1 - self.limits - _ROUNDING))

    def room(self, missed: Floats) -> Floats:
        room: Floats = self.limits + _ROUNDING - missed[self.years].sum(axis=1)
        return room

    def by_year(self, by_limit: Floats, elsewhere: float = 0.0) -> Floats:
        values = np.full(self.problem.plan.years, elsewhere)
        values[self.years] = by_limit
        return values


def first_passing(
    margin: Callable[[int], float], points: range, start: int, slope: float = 0.0
) -> tuple[int, float]:
    """The first point at which a rising function is not negative, and its slope there.

    That is the first of `points` if all pass, and the one after them if none does.
    """
    low = high = None
    point, reach = start, _FIRST_REACH
    while True:
        value = margin(point)
        low, high = ((point, value), high) if value < 0 else (low, (point, value))
        if low and high:
            width = high[0] - low[0]
            slope = (high[1] - low[1]) / width
            if width == 1:
                return high[0], slope
            inset = max(1, width // 8)  # so that a crooked function cannot stall the secant
            aim = low[0] + math.ceil(-low[1] / slope)
            point = min(max(aim, low[0] + inset), high[0] - inset)
        elif point == points[-1 if low else 0]:
            return points.stop if low else point, slope
        else:
            jump = max(math.ceil(min(abs(value) / slope, reach)), 1) if slope else reach
            point = min(point + jump, points[-1]) if low else max(point - jump, points[0])
            slope, reach = slope / 2, 2 * reach
