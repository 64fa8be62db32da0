"""The risks that a board tracks: a low funded ratio, a high or jumping bill, and the cost."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.economy.estimates import Estimate, percentiles, share_error
from lbp_xl.economy.sampling import Simulation, tally
from lbp_xl.errors import require
from lbp_xl.funding.forecast import fixed_paths, for_all_paths
from lbp_xl.funding.measures import Measure, measured
from lbp_xl.funding.policy import Scheme, by_year
from lbp_xl.funding.rates import cost_curve
from lbp_xl.funding.statistics import mean, percentile
from lbp_xl.funding.valuation import position
from lbp_xl.projection.loop import Course
from lbp_xl.solvency.plan import Funding

JUMP_YEARS = 5
_ROUNDING = 1e-9  # a figure this close to a threshold is on it


class Event(StrEnum):
    LOW_FUNDING = "low funding"
    HIGH_CONTRIBUTION = "high contribution"
    JUMP = "jump"
    FULL_FUNDING = "full funding"
    RUNNING_OUT = "running out"


@dataclass(frozen=True)
class Thresholds:
    """With a `payroll`, by year, `contribution` and `jump` are shares of it, and else amounts.

    Years with no payroll are then not tested. `settled` fills in whatever is None.
    """

    funded_ratio: float | None = None
    contribution: float | None = None
    jump: float | None = None
    payroll: tuple[float, ...] = ()
    horizon: int = 30

    def __post_init__(self) -> None:
        require(self.horizon >= 1, "The Risk horizon must be at least a year.")

    def settled(self, scheme: Scheme) -> "Thresholds":
        plan, liability = scheme.model.plan, position(scheme).liability
        three_quarters = max(round(15 * plan.assets / liability), 1) / 20
        level, jump = (float(f"{share * liability:.2g}") for share in (0.05, 0.02))
        if self.payroll:
            level, jump = 0.3, 0.1
        defaults = {"funded_ratio": min(three_quarters, 1.0), "contribution": level, "jump": jump}
        unset = {name: value for name, value in defaults.items() if getattr(self, name) is None}
        return replace(self, horizon=min(self.horizon, plan.years), **unset)  # type: ignore[arg-type]

    def units(self, years: int) -> Floats:
        """What contributions are measured against; NaN in a year with no payroll."""
        if not self.payroll:
            return np.ones(years)
        payroll = by_year(self.payroll, years)
        return np.where(payroll > 0, payroll, math.nan)


@dataclass(frozen=True, eq=False)
class Risks:
    """By path: the year of each event, from 0, or `years` if it never comes; and the costs."""

    thresholds: Thresholds
    simulation: Simulation
    years: int
    first: dict[Event, Integers]
    cost: Floats  # the value today of all that the sponsor pays
    unmet: Floats  # and of all that the fund could not pay
    peak: Floats  # the highest contribution within the horizon, as the thresholds measure it
    released: Floats  # the value today of all that is released
    sale: Integers  # the year of a buy-out

    def chances(self, event: Event) -> tuple[Floats, Floats]:
        """That it has come by each year, and the standard errors."""
        paths = np.arange(self.simulation.paths)
        counts = tally(paths, self.first[event], self.years + 1).cumsum(axis=1)[:, :-1]
        shares = counts.sum(axis=0) / len(paths)
        return shares, share_error(shares, self.simulation.effective_paths(counts))

    def chance(self, event: Event, years: int | None = None) -> Estimate:
        """Within that many years, or else within the horizon."""
        years = min(years or self.thresholds.horizon, self.years)
        come = (self.first[event] < years).astype(np.float64)
        return Estimate.of(mean, come, float(self.chances(event)[1][years - 1]))

    def full_funding_year(self, level: float = 0.5) -> Estimate:
        """Counted from 1. Infinite if that share of the paths never gets there."""
        first = self.first[Event.FULL_FUNDING]
        return order_statistic(np.where(first < self.years, first + 1.0, math.inf), level)


def order_statistic(sample: Floats, level: float) -> Estimate:
    error = percentiles(sample, [level])[0].standard_error
    return Estimate.of(percentile(level), sample, error)


@kept(16)
def risks(scheme: Scheme, thresholds: Thresholds) -> Risks:
    """Contributions here are the sponsor's."""
    thresholds = thresholds.settled(scheme)
    model, plan, curve = scheme.model, scheme.model.plan, cost_curve(scheme)
    factors, units, paths = (
        curve.discount(plan.times),
        thresholds.units(plan.years),
        model.simulation.paths,
    )
    first, sale = {event: np.empty(paths, np.int64) for event in Event}, np.empty(paths, np.int64)
    cost, unmet, peak, released = np.zeros((4, paths))

    def keep(block: slice, course: Course) -> None:
        def in_each_year(measure: Measure) -> Floats:
            return np.array([measured(scheme, course, measure, year) for year in range(plan.years)])

        amounts = in_each_year(Measure.SPONSOR_CONTRIBUTION)
        paid = amounts / units[:, None]
        if thresholds.payroll and len(course.wages):
            paid /= course.wages
        for event, happens in _events(
            course, in_each_year(Measure.FUNDED_RATIO), paid, thresholds
        ).items():
            first[event][block] = np.where(happens.any(axis=0), happens.argmax(axis=0), plan.years)
        first[Event.RUNNING_OUT][block], unmet[block], sale[block] = (
            course.ruin,
            course.unmet,
            course.sale,
        )
        peak[block] = np.fmax.reduce(paid[: thresholds.horizon], axis=0)
        for factor, contribution in zip(factors, amounts, strict=True):
            cost[block] += factor * contribution
        for factor, release in zip(
            curve.discount(np.arange(len(course.release), dtype=float)), course.release, strict=True
        ):
            released[block] += factor * release

    for_all_paths(scheme, keep)
    if not scheme.policy.responds and not model.exit:
        # Valuations fall between mid-year payments, so they see those only approximately. Whether
        # each can be paid is judged on its own day, as it is for SAM.
        fund = fixed_paths(scheme).model.fund()
        first[Event.RUNNING_OUT] = fund.ruin_years(Funding.of(plan), np.arange(paths))
    return Risks(thresholds, model.simulation, plan.years, first, cost, unmet, peak, released, sale)


def _events(
    course: Course, ratio: Floats, paid: Floats, limits: Thresholds
) -> dict[Event, np.ndarray]:
    low, high, jump = (x or 0.0 for x in (limits.funded_ratio, limits.contribution, limits.jump))
    lowest = np.full_like(paid, math.nan)  # of the years just before
    for lag in range(1, JUMP_YEARS + 1):
        np.fmin(lowest[lag:], paid[:-lag], out=lowest[lag:])
    # A plan that has run dry is not made whole by having nothing left to pay.
    whole = (ratio >= 1 - _ROUNDING) & (course.assets > 0)
    return {
        Event.LOW_FUNDING: ratio < low - _ROUNDING,
        Event.HIGH_CONTRIBUTION: paid > high * (1 + _ROUNDING),
        Event.JUMP: paid - lowest > jump * (1 + _ROUNDING),
        Event.FULL_FUNDING: whole,
    }
