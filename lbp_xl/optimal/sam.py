"""The policy that makes bankruptcy least likely, and the SAM that it reaches."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import ndtri

from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats
from lbp_xl.errors import NoAnswer, require
from lbp_xl.optimal.policy import Policy
from lbp_xl.optimal.problem import (
    FURTHEST,
    NOTHING_NEEDED,
    OUT_OF_REACH,
    SMALLEST_LIMIT,
    Choices,
    Funded,
    Problem,
)
from lbp_xl.optimal.recursion import Rule
from lbp_xl.solvency.plan import Plan

_DENSITY = 2  # SAM takes few solutions, so it can afford twice FAM's nodes
_PRECISION = 1e-8  # of the multiple's log
_SOLUTIONS = 12  # about as many as a search takes
SECONDS_A_NODE = 8e-9  # for each portfolio


@dataclass(frozen=True, eq=False)
class Safest:
    """The policy for a plan with its assets and contributions multiplied by `multiple`."""

    multiple: float
    policy: Policy
    bankruptcy: Floats  # cumulative, by year

    @property
    def sam(self) -> float:
        return 1 / self.multiple


def bankruptcy_problem(plan: Plan, choices: Choices) -> Problem:
    return Problem(plan, choices, Rule.BANKRUPT, _DENSITY)


def sam_seconds(plan: Plan, choices: Choices) -> float:
    return _SOLUTIONS * SECONDS_A_NODE * bankruptcy_problem(plan, choices).work


def safest(plan: Plan, choices: Choices) -> Safest:
    """For the plan as it stands."""
    return _solve(bankruptcy_problem(plan, choices), 1.0)


@kept(512)  # a sheet asks for SAM, its detail and its grid in separate cells
def optimal_sam(plan: Plan, choices: Choices, max_bankruptcy: float) -> Safest:
    """At the least multiple for which some policy keeps bankruptcy within the limit.

    >>> from lbp_xl.economy.factors import Lognormal
    >>> plan = Plan(100, (), (0, 100), basis="fixed")
    >>> cash, stock = Lognormal(0.0, 0.0), Lognormal(0.08, 0.16)
    >>> [round(optimal_sam(plan, Choices(c), 0.2).sam, 2) for c in ([cash], [stock], [cash, stock])]
    [1.0, 0.95, 1.0]
    """
    require(0 <= max_bankruptcy <= 1, "The bankruptcy limit must be from 0 to 1.")
    if max_bankruptcy == 1:
        raise NoAnswer(NOTHING_NEEDED)
    problem = bankruptcy_problem(plan, choices)
    guess, certain = problem.first_guess(), problem.certain_multiple
    sure = Safest(certain, problem.safest_policy(), np.zeros(plan.years))
    if choices.all_riskless or max_bankruptcy == 0:
        if certain < math.inf:
            return sure
        raise NoAnswer(
            OUT_OF_REACH
            if problem.other.certain
            else "No multiple makes bankruptcy impossible, as every portfolio can lose. Use a "
            "limit above 0, or add a riskless portfolio."
        )
    require_measurable(min(max_bankruptcy, 1 - max_bankruptcy))

    latest: Funded | None = None

    @cache
    def room(log_multiple: float) -> float:
        """In normal deviates, which are nearly linear in the log of the multiple."""
        nonlocal latest
        funded = latest = problem.funded(problem.funding(math.exp(log_multiple)), latest)
        funded.avoid_bankruptcy()
        risk = min(max(funded.missed()[-1, 0], 1e-12), 1 - 1e-12)
        return float(ndtri(max_bankruptcy) - ndtri(risk))

    # The chance of bankruptcy jumps to 0 at the certain multiple, so the search stops short of it.
    highest = min(guess + FURTHEST, math.log(certain) - _PRECISION)
    found = _root(room, min(guess + 0.2, highest), guess - FURTHEST, highest)
    if found is not None:
        return _solve(problem, math.exp(found), latest)
    if certain == math.inf:
        raise NoAnswer(OUT_OF_REACH)
    return sure


def require_measurable(limit: float) -> None:
    if limit < SMALLEST_LIMIT:
        raise NoAnswer(
            "A limit so near to certainty cannot be measured while a portfolio can lose. Use "
            f"limits from {SMALLEST_LIMIT:.4%} to {1 - SMALLEST_LIMIT:.4%}."
        )


def _solve(problem: Problem, multiple: float, like: Funded | None = None) -> Safest:
    funded = problem.funded(problem.funding(multiple), like)
    funded.avoid_bankruptcy()
    return Safest(multiple, funded.policy(), funded.missed()[:, 0])


def _root(
    room: Callable[[float], float], start: float, lowest: float, highest: float
) -> float | None:
    """Just past where a rising function reaches 0; None if it has not by `highest`."""
    from scipy.optimize import brentq

    low = high = start
    step = 0.15
    while room(high) < 0:
        if high >= highest:
            return None
        low, high, step = high, min(high + step, highest), 2 * step
    while room(low) >= 0:
        if low <= lowest:
            raise NoAnswer(NOTHING_NEEDED)
        low, high, step = low - step, low, 2 * step
    return min(float(brentq(room, low, high, xtol=_PRECISION)) + _PRECISION, high)
