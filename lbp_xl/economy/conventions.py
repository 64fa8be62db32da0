"""How rates are quoted, and when in a year its cash flows fall."""

import math
from enum import StrEnum

import numpy as np

from lbp_xl.compiled.numerics import Floats


class Compounding(StrEnum):
    CONTINUOUS = "continuous"
    ANNUAL = "annual"
    SEMI_ANNUAL = "semi-annual"

    @property
    def periods(self) -> int:
        """A year, for the two that are not continuous."""
        return 2 if self is Compounding.SEMI_ANNUAL else 1

    def force(self, rate: float) -> float:
        """The continuously compounded equivalent of a rate quoted this way."""
        if self is Compounding.CONTINUOUS:
            return rate
        return self.periods * math.log1p(rate / self.periods)

    def quoted(self, force: float) -> float:
        """The inverse of `force`."""
        if self is Compounding.CONTINUOUS:
            return force
        return self.periods * math.expm1(force / self.periods)


class Timing(StrEnum):
    END = "end"
    MIDDLE = "middle"
    START = "start"

    @property
    def first_step(self) -> float:
        """Years from today to the first year's flows."""
        return {Timing.END: 1.0, Timing.MIDDLE: 0.5, Timing.START: 0.0}[self]

    def times(self, years: int) -> Floats:
        """Years from today to each year's flows."""
        return self.first_step + np.arange(years, dtype=np.float64)

    def steps(self, years: int) -> Floats:
        """Years to each year's flows from those before."""
        return np.diff(self.times(years), prepend=0.0)


def by_step(yearly: Floats, first_step: float) -> Floats:
    """Totals over each step between payments, of something that accrues evenly within a year.

    A step to a mid-year payment spans half of one year and half of the next. Years run down.

    >>> by_step(np.array([2.0, 4.0, 8.0]), 0.5)
    array([1., 3., 6.])
    """
    totals = first_step * yearly
    totals[1:] += (1 - first_step) * yearly[:-1]
    return totals
