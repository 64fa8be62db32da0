"""The highest FAM over all policies and mixes of policies, with a bound that none can beat.

At given utilities for the payments, dynamic programming finds the best policy. If even that policy
breaks the limits on balance, weighing the years by their utilities, then no policy or mix meets
them all: the funding is proved too small. If not, the policy joins the master problem, which either
mixes the known policies to meet every limit or offers new utilities. Funding is tried just above
the most that has been proved too small, so the first mix that works ends the search.

Where payments may be passed over, rationing is tried first. It sets each year's utility so that the
year just meets its limit, and mostly settles on one policy in a tenth of the rounds.

A fund that must pay whenever it can may be harmed by more money, which can go on a large payment
that a poorer fund misses. Then higher fundings are tried too, and the search starts again from the
highest that is proved too small.
"""

import math
from dataclasses import dataclass

import numpy as np

from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats
from lbp_xl.errors import NoAnswer
from lbp_xl.optimal import master
from lbp_xl.optimal.goal import STEP, Goal, Policies, first_passing, multiple
from lbp_xl.optimal.problem import NOTHING_NEEDED, OUT_OF_REACH, Choices
from lbp_xl.optimal.recursion import Rule
from lbp_xl.progress import SILENT, Progress
from lbp_xl.solvency.plan import Plan
from lbp_xl.solvency.requirement import Limits

_PATIENCE = 3  # times the usual rounds, after which a wider gap is accepted
_FIRST_PRESSURE = 10.0
# In logs, between the higher fundings tried: a return's spread blurs anything narrower than itself.
_FINEST_STRIDE, _WIDEST_STRIDE = 0.005, 0.02
_RATIONING_ROUNDS, _DAMPING = 30, 0.8
# Each round magnifies the rounding error of the last. Cutting the utilities to so many bits stops
# that, so every machine takes the same route.
_UTILITY_BITS = 16
_FAR = 250  # strides, after which they lengthen
_LEAST_SCALE = 1e-7  # of a utility, to keep it clear of the ties

_Found = tuple[Policies, Floats]


@dataclass(frozen=True, eq=False)
class Optimum:
    best: Policies
    alone: Policies  # one policy, at the funding with which it meets every limit by itself
    bound: float  # on FAM: no policy or mix passes it
    goal: Goal
    utilities: Floats  # for each limit: they prove the bound

    @property
    def fam(self) -> float:
        return self.best.fam

    @property
    def gap(self) -> float:
        return self.bound - self.fam

    @property
    def mixed(self) -> bool:
        return len(self.best.policies) > 1


# A sheet asks for FAM, its detail and its grid in separate cells.
@kept(32, lambda plan, choices, limits, progress=SILENT: (plan, choices, limits))
def optimal_fam(
    plan: Plan, choices: Choices, limits: Limits, progress: Progress = SILENT
) -> Optimum:
    """At the least multiple from which some policy, or mix of policies, meets every limit."""
    goal = Goal(plan, choices, limits)
    search = _Search(goal, goal.guess)
    search.prove(search.proof)
    found = search.by_rationing() if goal.problem.rule is Rule.MAY_SKIP else None
    found = found or search.run(progress)
    if found and goal.problem.rule is Rule.CARRY_ON:
        for point in reversed(_doubts(goal, found[1], search.point)):
            again = _Search(goal, point)
            higher = again.run(SILENT, only_if_short=True)
            if again.short >= point:
                search, found = again, higher
                break
    best, utilities = found or (_certain(goal), search.proof)
    # Tried from just above the bound, as it may close a gap that the search had to widen.
    alone = best if len(best.policies) == 1 else _alone(search.goal, utilities, search.short + 1)
    if alone.multiple <= best.multiple:
        best = alone
    bound = max(1 / multiple(search.short), best.fam)
    return Optimum(best, alone, bound, search.goal, search.proof)


def _doubts(goal: Goal, utilities: Floats, start: int) -> list[int]:
    """The higher points at which the best policy at these utilities breaks a limit.

    It looks until the policy would meet them even if its first miss were final. A richer fund
    could hold the same portfolios, and would miss no sooner.
    """
    least = min(each.volatility for each in goal.problem.choices.portfolios)
    stride = round(min(max(least / 2, _FINEST_STRIDE), _WIDEST_STRIDE) / STEP)
    last = math.ceil(goal.highest) - 1
    doubts, point, funded = [], start, None
    while point < last:
        point = min(point + stride, last)
        funded = goal.funded(point, funded)
        goal.optimise(funded, utilities)
        if goal.room(funded.ruined()).min() >= 0:
            break
        if goal.room(funded.missed()).min() < 0:
            doubts.append(point)
        if point - start > _FAR * stride:
            stride *= 2
    return doubts


def _certain(goal: Goal) -> Policies:
    problem, never = goal.problem, np.zeros(goal.problem.plan.years)
    if problem.certain_multiple == math.inf:
        raise NoAnswer(OUT_OF_REACH)
    policy = problem.safest_policy()
    funded = problem.funded(problem.funding(problem.certain_multiple))
    funded.follow(problem.choices.by_risk[0])
    # Years after the last limit are not provided for.
    later = np.where(np.arange(len(never)) > goal.years[-1], funded.missed()[:, 0], never)
    return Policies(problem.certain_multiple, (policy,), (1.0,), later, never)


def _alone(goal: Goal, utilities: Floats, start: int) -> Policies:
    """The best policy at the mix's average utilities, passing over what the limits allow."""
    rations = None
    if goal.problem.rule is Rule.MAY_SKIP:
        utilities = _cut(utilities)
        rations = np.column_stack([goal.by_year(goal.limits), goal.by_year(utilities)])
    tried = {}

    def least_room(point: int) -> float:
        funded = goal.funded(point)
        goal.optimise(funded, utilities)
        missed = funded.missed(rations)
        room = float(goal.room(missed).min())
        if room < 0:
            return -1.0
        tried[point] = Policies(multiple(point), (funded.policy(),), (1.0,), *missed.T)
        return 1.0

    # Rationing leaves no room to steer by, so the search doubles its step and then halves it.
    point, _ = first_passing(least_room, range(start, goal.points.stop), start, slope=1.0)
    if point in tried and multiple(point) < goal.problem.certain_multiple:
        return tried[point]
    return _certain(goal)


def _cut(utilities: Floats) -> Floats:
    fractions, twos = np.frexp(utilities)
    cut: Floats = np.ldexp(np.rint(np.ldexp(fractions, _UTILITY_BITS)), twos - _UTILITY_BITS)
    return cut


@dataclass(eq=False)
class _Column:
    """A policy, known by the utilities that give it, and its room when it was last run."""

    utilities: Floats
    point: int
    room: Floats


class _Search:
    def __init__(self, goal: Goal, start: int) -> None:
        self.goal, problem = goal, goal.problem
        # Without passing over, risk grows with time, and a span's last year nearly always binds.
        # Other years are watched once a mix breaks their limits.
        self.watched = np.append(np.diff(goal.limits) != 0, True)
        self.watched |= problem.rule is not Rule.CARRY_ON
        # Where payments can be traded against each other, utility is close to cost.
        self.scales = np.ones(len(goal.years))
        if problem.rule is Rule.MAY_SKIP:
            costs = (problem.payments * problem.discounts)[goal.years]
            self.scales = np.maximum(costs / costs.max(), _LEAST_SCALE)
        self.centre = self.watched / self.watched.sum()  # utilities, in their scales
        self.pressure, self.slope = _FIRST_PRESSURE, 0.0
        self.columns: list[_Column] = []
        self.point, self.funded = start, goal.funded(start)
        self.short, self.proof = goal.points[0], self._utilities()  # the most proved too small

    def run(self, progress: Progress, only_if_short: bool = False) -> _Found | None:
        """The policies and their average utilities; None if it takes certainty.

        With `only_if_short`, it gives up if it leaves its start without proving that too small.
        """
        goal, rounds, start = self.goal, 0, self.point
        while self.point < goal.highest and not (only_if_short and self.short < start < self.point):
            if self.columns and not self._recentre():
                found = self._mix()
                if found:
                    return found
                continue
            rounds += 1
            progress.say("FAM", rounds / (rounds + goal.rounds / 3))
            useful = self._add_column(self._utilities())
            if not useful or (rounds > _PATIENCE * goal.rounds and rounds % 10 == 0):
                self._widen_gap()
        return None

    def by_rationing(self) -> _Found | None:
        """The last year takes what is left. None if others go short too, or it does not settle."""
        goal, utilities = self.goal, self.proof
        for round_ in range(_RATIONING_ROUNDS):
            if (balance := goal.optimise(self.funded, utilities)) < 0:
                self.prove(utilities, balance)
            if self.point >= goal.highest:
                return None
            rations = np.column_stack([goal.by_year(goal.limits), goal.by_year(utilities)])
            rations[goal.years[-1], 1] = 0.0
            missed = self.funded.missed(rations)
            broken = np.count_nonzero(goal.room(missed) < 0)
            if not broken:
                one = Policies(multiple(self.point), (self.funded.policy(),), (1.0,), *missed.T)
                return one, utilities
            if broken > 2 and round_ > 2:
                return None
            ratios = np.append(rations[goal.years[:-1], 1] / utilities[:-1], 1.0)
            utilities = utilities * (1 + _DAMPING * (np.minimum(ratios, 2.0) - 1))
            utilities = _cut(utilities / math.fsum(utilities))
        return None

    def _utilities(self) -> Floats:
        utilities: Floats = self.centre * self.scales
        return utilities / math.fsum(utilities)

    def _move_to(self, point: int) -> None:
        if point != self.point:
            self.point, self.funded = point, self.goal.funded(point, self.funded)

    def _widen_gap(self) -> None:
        """When this funding can be neither proved too small nor shown to be enough."""
        self._move_to(self.point + max(1, (self.point - self.short) // 2))

    def prove(self, utilities: Floats, known: float | None = None) -> None:
        """Find the most funding that these utilities prove too small, and move just above it."""
        start = self.point

        def balance(point: int) -> float:
            if point == start and known is not None:
                return known
            self._move_to(point)
            return self.goal.optimise(self.funded, utilities)

        first, self.slope = first_passing(balance, self.goal.points, start, self.slope)
        if first == self.goal.points[0]:
            raise NoAnswer(NOTHING_NEEDED)
        self.short, self.proof = first - 1, utilities
        if self.point != first:
            balance(first)

    def _add_column(self, utilities: Floats) -> bool:
        """Says whether the column rules these utilities out. It may not where a riskless path
        runs along a jump in value, which the grid blurs."""
        balance = self.goal.optimise(self.funded, utilities)
        if balance < 0:
            self.prove(utilities, balance)
        room = self.goal.room(self.funded.missed())
        self.columns.append(_Column(utilities, self.point, room))
        return math.fsum(room * utilities) >= 0

    def _rooms(self, scales: Floats) -> Floats:
        rooms = np.array([column.room for column in self.columns]) * scales
        return np.ascontiguousarray(rooms[:, self.watched])

    def _recentre(self) -> bool:
        moved = self.centre[self.watched]
        found, self.pressure = master.centre(self._rooms(self.scales), moved, self.pressure)
        self.centre[self.watched] = (
            _cut(moved) if self.goal.problem.rule is Rule.MAY_SKIP else moved
        )
        return found

    def _mix(self) -> _Found | None:
        """Columns from less funding stand in for themselves until here, where all are run again."""
        goal = self.goal
        shares = master.roomiest_mix(self._rooms(1 / np.maximum(goal.limits, 1e-3)))
        used = [(c, float(share)) for c, share in zip(self.columns, shares, strict=True) if share]
        stale = any(column.point != self.point for column, _ in used)
        policies, missed = [], np.zeros((goal.problem.plan.years, 2))
        utilities = np.zeros(len(goal.years))
        for column, share in used:
            goal.optimise(self.funded, column.utilities)
            own = self.funded.missed()
            column.point, column.room = self.point, goal.room(own)
            policies.append(self.funded.policy())
            missed += share * own
            utilities += share * column.utilities
        broken = goal.room(missed) < 0
        if not broken.any():
            odds = tuple(share for _, share in used)
            return Policies(multiple(self.point), tuple(policies), odds, *missed.T), utilities

        unwatched = broken & ~self.watched
        self.watched |= unwatched
        self.centre[unwatched] = 0.01
        self.centre /= math.fsum(self.centre)
        self.pressure = _FIRST_PRESSURE
        if not stale and not unwatched.any():
            self._widen_gap()
        return None
