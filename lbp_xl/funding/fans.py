"""Percentiles of a forecast, year by year."""

import math
from collections.abc import Sequence

import numpy as np

from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import in_parallel
from lbp_xl.economy.estimates import Estimate, percentiles
from lbp_xl.funding.forecast import Projection, fixed_paths, kept_course
from lbp_xl.funding.measures import Measure, measured
from lbp_xl.funding.policy import Scheme
from lbp_xl.projection.loop import Course

_MOST_VALUES_HELD = 20_000_000  # of each of assets, liability and contribution
_USUAL = tuple(Measure)[:5]  # a run that is too large to keep finds these together
Fan = list[list[Estimate]]


def fan(scheme: Scheme, measure: Measure, levels: Sequence[float]) -> Fan:
    """By year, the percentiles at `levels`. Year 1 is today."""
    if course := kept_course(scheme):
        return _fan(scheme, course, Measure(measure), tuple(levels))
    together = _USUAL if measure in _USUAL else (Measure(measure),)
    return _large_fans(fixed_paths(scheme), together, tuple(levels))[Measure(measure)]


def runs_needed(scheme: Scheme) -> int:
    """How many times the paths are simulated."""
    return math.ceil(scheme.model.plan.years / (_MOST_VALUES_HELD // scheme.model.simulation.paths))


@kept(8)
def _large_fans(
    scheme: Scheme, measures: tuple[Measure, ...], levels: tuple[float, ...]
) -> dict[Measure, Fan]:
    """The run is repeated for some years at a time, to bound its memory."""
    years, projection = scheme.model.plan.years, Projection(scheme)
    span = math.ceil(years / runs_needed(scheme))
    fans: dict[Measure, Fan] = {measure: [] for measure in measures}
    for first in range(0, years, span):
        course = projection.gathered(first, min(first + span, years))
        for measure, rows in fans.items():
            rows += _fan(scheme, course, measure, levels, first)
        del course  # before the next is made
    return fans


@kept(16)
def _ranks(paths: int, levels: tuple[float, ...]) -> list[Estimate]:
    """Where each percentile and the ends of its interval stand, the same in every year."""
    return percentiles(np.arange(paths, dtype=np.float64), levels)


def _fan(
    scheme: Scheme, course: Course, measure: Measure, levels: tuple[float, ...], first: int = 0
) -> Fan:
    ranks = _ranks(len(course.ruin), levels)

    def of_year(year: int) -> list[Estimate]:
        ordered = np.sort(measured(scheme, course, measure, year, first))

        def at(rank: float) -> float:
            return float(ordered[int(rank)]) if math.isfinite(rank) else rank

        return [Estimate(at(rank.value), at(rank.low), at(rank.high)) for rank in ranks]

    return list(in_parallel(of_year, range(len(course.assets))))
