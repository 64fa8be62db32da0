"""A plan run forward with a valuation at the start of every year.

A fund that has run out starts again only if a funding policy and a sponsor stand behind it.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol, runtime_checkable

import numpy as np

from lbp_xl.compiled.kept import kept, make_room
from lbp_xl.compiled.numerics import Floats, Integers, for_each_block
from lbp_xl.funding.benefits import Valued, Valuer
from lbp_xl.funding.holdings import holdings
from lbp_xl.funding.policy import Scheme, ValuationBasis
from lbp_xl.funding.rates import cost_curve
from lbp_xl.funding.sponsor import Sponsor, planned_contributions
from lbp_xl.projection import loop
from lbp_xl.projection.lives import Revalued
from lbp_xl.projection.loop import Course
from lbp_xl.projection.schedule import Scheduled, contributing_years, contribution_noise
from lbp_xl.solvency.plan import Funding

LARGEST_KEPT = 250 * 10**6  # bytes
_BLOCK = 2048
# A fund that is short by this share of the largest payment has met it: the rest is rounding.
_ROUNDING = 1e-10
ExitOnPaths = Callable[[Integers, Integers | None, int], loop.Exit]  # given stops and years too


@runtime_checkable
class ValuedExit(Protocol):
    """A model's `ExitRule`, as a forecast uses it."""

    def prepared(self, scheme: Scheme) -> ExitOnPaths: ...


class Projection:
    """A scheme on its scenarios, ready to run any of the paths."""

    def __init__(self, scheme: Scheme, horizon: int | None = None) -> None:
        self.scheme, plan, rule = scheme, scheme.model.plan, scheme.model.exit
        self._valuer = Valuer(scheme, horizon)
        self._worth = cost_curve(scheme).discount(plan.times)
        self._negligible = _ROUNDING * float(plan.projected_payments.max())
        self._funding = Funding(plan.assets, planned_contributions(scheme))
        self._exit = rule.prepared(scheme) if isinstance(rule, ValuedExit) else None

    def blank(self, years: int, paths: int) -> Course:
        return Course.blank(years, paths, self.scheme.service.follows_prices, bool(self._exit))

    def run(
        self, paths: Integers, course: Course, years: int, funding: Funding | None = None
    ) -> Floats:
        """Run the plan's first `years`, and fill `course` with as many of the last as it holds.

        `funding` takes the place of the plan's assets and schedule. Gives the assets at the end.
        """
        scheme, valuer, funding = self.scheme, self._valuer, funding or self._funding
        plan, simulation = scheme.model.plan, scheme.model.simulation
        futures = valuer.futures(paths, years)
        stops = contributing_years(plan.sponsor_failure, simulation, paths, plan.years)
        benefits = Valued(valuer, futures, stops if plan.sponsor_failure else None)
        contributions: loop.Contributions
        if scheme.policy.responds:
            contributions = Sponsor(scheme, stops, benefits.prices)
        else:
            noise = contribution_noise(plan.contribution_volatility, simulation, paths, plan.years)
            contributions = Scheduled(funding.contributions[:, None] * noise, stops)
        fund = holdings(valuer.fund, valuer.dates, funding.contributions, paths, futures.inflation)
        exit_ = self._exit(paths, benefits.stops, years) if self._exit else None
        parts = loop.Parts(benefits, contributions, fund, exit_)
        return loop.run(parts, funding.assets, self._worth[:years], self._negligible, course)

    def for_all_paths(self, work: Callable[[slice, Course], None]) -> None:
        years = self.scheme.model.plan.years

        def run(block: slice) -> None:
            course = self.blank(years, block.stop - block.start)
            self.run(np.arange(block.start, block.stop), course, years)
            work(block, course)

        for_each_block(self.scheme.model.simulation.paths, run, _BLOCK)

    def gathered(self, first: int, end: int) -> Course:
        """All paths, with the rows of years `first` to `end` - 1."""
        paths = self.scheme.model.simulation.paths
        whole = self.blank(end - first, paths)

        def run(block: slice) -> None:
            self.run(np.arange(block.start, block.stop), whole.part(block), end)

        for_each_block(paths, run, _BLOCK)
        return whole


def seconds_needed(scheme: Scheme) -> float:
    """Roughly, on a two-core machine, to refuse long work up front."""
    model, years = scheme.model, scheme.model.plan.years
    a_year = 40e-9 + 1e-9 * scheme.policy.amortisation_years * scheme.policy.responds
    if scheme.policy.basis is ValuationBasis.MARKET:
        a_year += 2e-9 * (years + scheme.policy.amortisation_years)
    paths, risk = model.simulation.paths, model.economy.payment_risk
    lives = 2 * risk.seconds(paths) if isinstance(risk, Revalued) else 0.0
    return paths * (a_year * years + model.strategy.seconds_a_path(years)) + lives


def fixed_paths(scheme: Scheme) -> Scheme:
    """A forecast runs the paths that it is given, whatever the precision asked of SAM."""
    simulation = scheme.model.simulation
    model = replace(scheme.model, simulation=simulation.with_paths(simulation.paths))
    return replace(scheme, model=model)


def _bytes(scheme: Scheme) -> int:
    model = scheme.model
    series = 3 + scheme.service.follows_prices + bool(model.exit)
    return (series * model.plan.years + 4) * model.simulation.paths * 8


def kept_course(scheme: Scheme) -> Course | None:
    """All paths and years, simulated once and kept. None if they are too many to hold."""
    return _whole_course(fixed_paths(scheme)) if _bytes(scheme) <= LARGEST_KEPT else None


@kept(16)
def _whole_course(scheme: Scheme) -> Course:
    make_room(_bytes(scheme))
    course = Projection(scheme).gathered(0, scheme.model.plan.years)
    for array in course:
        array.flags.writeable = False
    return course


def for_all_paths(scheme: Scheme, work: Callable[[slice, Course], None]) -> None:
    """Hand `work` the whole forecast, a block of paths at a time, on all cores."""
    course = kept_course(scheme)
    if course is None:
        return Projection(scheme).for_all_paths(work)
    for_each_block(len(course.ruin), lambda block: work(block, course.part(block)), 4 * _BLOCK)
