"""A closed plan's way to low dependency: when it matures, and its chances of being funded."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lbp_xl.compiled.numerics import Floats, Integers, for_each_block
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.estimates import Estimate, percentiles, share_error
from lbp_xl.economy.sampling import tally
from lbp_xl.errors import NoAnswer
from lbp_xl.funding.bases import durations, knows_earned_payments
from lbp_xl.funding.benefits import Valued, Valuer
from lbp_xl.funding.forecast import Projection, fixed_paths, for_all_paths
from lbp_xl.funding.policy import Method, Scheme
from lbp_xl.funding.rates import valuation_curve
from lbp_xl.funding.valuation import expected_liabilities
from lbp_xl.projection.loop import Course
from lbp_xl.projection.schedule import contributing_years
from lbp_xl.solvency.plan import Funding

_ROUNDING = 1e-9
_MOST_ROUNDS, _SETTLED = 12, 1e-6


@dataclass(frozen=True, eq=False)
class OnTheWay:
    """On one basis, at the start of each year."""

    liability: Floats  # if rates and prices follow today's forward rates
    funded: Floats  # the chance of being fully funded then
    standard_errors: Floats


@dataclass(frozen=True, eq=False)
class Journey:
    durations: Floats
    funding: OnTheWay
    low_dependency: OnTheWay | None

    def maturity(self, duration: float) -> int | None:
        """The first year, counted from 1, that starts at or under that duration."""
        years = np.flatnonzero(self.durations <= duration)
        return int(years[0]) + 1 if len(years) else None


def _liabilities(valuer: Valuer, scheme: Scheme, paths: Integers, years: int) -> Floats:
    plan, stops = scheme.model.plan, None
    if plan.sponsor_failure:
        stops = contributing_years(plan.sponsor_failure, scheme.model.simulation, paths, plan.years)
    benefits = Valued(valuer, valuer.futures(paths, years), stops)
    return np.array([benefits.owed(year).liability for year in range(years)])


def journey(scheme: Scheme, margin: float | None, maturity_curve: Curve | None = None) -> Journey:
    """`margin` is that of the low dependency basis; None if the inputs do not allow that basis."""
    scheme = fixed_paths(scheme)
    plan, simulation = scheme.model.plan, scheme.model.simulation
    low = None if margin is None else scheme.on_market(margin)
    valuer, counts = low and Valuer(low), []

    def count(block: slice, course: Course) -> None:
        paths, sold = (
            np.arange(block.start, block.stop),
            course.sale < np.arange(plan.years)[:, None],
        )
        owed = [
            course.liability,
            *([_liabilities(valuer, scheme, paths, plan.years)] if valuer else []),
        ]
        funded = (
            sold | ((course.assets >= (1 - _ROUNDING) * each) & (course.assets > 0))
            for each in owed
        )
        counts.append([[tally(paths, year * 1, 2)[:, 1] for year in each] for each in funded])

    for_all_paths(scheme, count)

    def progress(basis: Scheme, funded: Integers) -> OnTheWay:
        shares = funded.sum(axis=1) / simulation.paths
        errors = share_error(shares, simulation.effective_paths(funded.T))
        return OnTheWay(_along_forwards(basis), shares, errors)

    totals = np.sum(counts, axis=0)
    curve = maturity_curve or valuation_curve(low or scheme)
    on_low = progress(low, totals[1]) if low else None
    return Journey(_durations(scheme, curve), progress(scheme, totals[0]), on_low)


def _durations(scheme: Scheme, curve: Curve) -> Floats:
    """Of what is earned by the start of each year. NaN if the inputs do not say what that is."""
    plan = scheme.model.plan
    if not knows_earned_payments(scheme):
        return np.full(plan.years, math.nan)
    years = np.arange(plan.years)
    earned = plan.accrual.by(years) if plan.accrual else np.ones((plan.years, 1))
    return np.array([durations(plan, plan.projected_payments * earned[y], curve)[y] for y in years])


def _along_forwards(scheme: Scheme) -> Floats:
    """The liability at the start of each year, with each valuation's own margin."""
    policy = scheme.policy
    found = expected_liabilities(scheme)[:-1]
    for year, margin in enumerate(policy.later_margins[: len(found) - 1], 1):
        later = replace(scheme, policy=replace(policy, margin=margin))
        found[year:] = expected_liabilities(later)[year:-1]
    return np.maximum(found, 0.0)


def contribution_for_target(scheme: Scheme, margin: float, year: int, chance: float) -> Estimate:
    """The least level contribution, paid in place of any other in each year before `year`, that
    gives that chance of being fully funded on the low dependency basis at its start."""
    if year < 2:
        raise NoAnswer("The target year has come, so there is no year left to contribute in.")
    policy = replace(scheme.policy, method=Method.SCHEDULE, normal_cost=tuple(scheme.normal_costs))
    scheme = fixed_paths(replace(scheme, policy=policy, model=replace(scheme.model, exit=None)))
    plan, count = scheme.model.plan, scheme.model.simulation.paths
    projection, valuer = Projection(scheme), Valuer(scheme.on_market(margin))
    paying, target = np.arange(plan.years) < year - 1, np.empty(count)

    def value(block: slice) -> None:
        target[block] = _liabilities(valuer, scheme, np.arange(block.start, block.stop), year)[-1]

    def shortfall(amount: float) -> Estimate:
        """What is lacking at the target, on the path that decides the chance."""
        course = projection.blank(1, count)
        funding = Funding(plan.assets, np.where(paying, amount, 0.0))

        def run(block: slice) -> None:
            projection.run(np.arange(block.start, block.stop), course.part(block), year, funding)

        for_each_block(count, run, 2048)
        return percentiles(target - course.assets[0], [chance])[0]

    for_each_block(count, value)
    low, at_low = 0.0, shortfall(0.0).value
    if at_low <= 0:
        return Estimate(0.0, 0.0, 0.0)
    high = float(plan.projected_payments.max()) + at_low / (year - 1)
    while (found := shortfall(high)).value > 0:
        if high > 1e6 * at_low:
            raise NoAnswer("No contribution gives that chance, as the sponsor may fail first.")
        low, at_low, high = high, found.value, 4 * high
    at_high, slope, amount = found.value, (at_low - found.value) / (high - low), high
    for _ in range(_MOST_ROUNDS):  # by secants, as the shortfall is all but linear
        amount = low + (high - low) * at_low / (at_low - at_high)
        found = shortfall(amount)
        if abs(found.value) <= _SETTLED * slope * amount:
            break
        if found.value > 0:
            low, at_low, at_high = amount, found.value, at_high / 2
        else:
            high, at_high, at_low = amount, found.value, at_low / 2
    error = found.standard_error / slope
    return Estimate.normal(amount, error if math.isfinite(error) else math.inf)


@dataclass(frozen=True)
class Target:
    """Years count from 1, and are None if the plan never matures."""

    maturity: int | None
    year: int | None
    chance: Estimate  # of being fully funded on the low dependency basis at its start
    wanted: float  # the chance that the contribution gives
    contribution: Estimate
