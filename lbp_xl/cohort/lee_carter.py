"""The Lee-Carter model: ln m(x, t) = a(x) + b(x) k(t), where k is a random walk with drift.

Lee and Carter, "Modeling and Forecasting U.S. Mortality", JASA 87 (1992).
"""

import math
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import pairwise

import numpy as np

from lbp_xl.cohort.life_table import OLDEST_AGE
from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.errors import require

# The rise of mortality with age is measured over this many of a model's oldest years of age.
_SLOPE_YEARS = 10
_LEAST_OLDEST_AGE = 80


class JumpOff(StrEnum):
    FITTED = "fitted"
    ACTUAL = "actual"


@dataclass(frozen=True)
class LeeCarter:
    """One population. Each of `ages` starts a group that runs up to the next.

    The last group is as wide as the one before. `k` is the index in `year`, from which forecasts
    jump off, and `actual` holds that year's observed central rates, 0 where there is none.
    `samples` are fits to resampled data, at the same ages.
    """

    ages: tuple[int, ...]
    a: tuple[float, ...]
    b: tuple[float, ...]
    year: int
    k: float
    drift: float
    volatility: float
    drift_error: float | None = None
    actual: tuple[float, ...] | None = None
    samples: tuple["LeeCarter", ...] = ()

    def __post_init__(self) -> None:
        sizes = {len(each) for each in (self.ages, self.a, self.b, self.actual or self.a)}
        require(len(sizes) == 1 and len(self.ages) > 1, "Expected a and b for two or more ages.")
        require(all(x < y for x, y in pairwise((-1, *self.ages))), "The ages must rise from 0 up.")
        numbers = *self.a, *self.b, self.k, self.drift, self.volatility, self.drift_error or 0
        require(all(map(math.isfinite, numbers)), "The mortality model must hold finite numbers.")
        require(self.volatility >= 0, "The volatility of k cannot be negative.")

    def certain(self) -> "LeeCarter":
        return replace(self, volatility=0.0, samples=())

    def log_rates(self, ages: Integers, years: Integers, jump_off: JumpOff) -> Floats:
        """The central forecast: ln m at those single ages and years if k follows its drift."""
        levels = np.array(self.a) + np.array(self.b) * self.k
        if jump_off == JumpOff.ACTUAL:
            require(
                self.actual and any(self.actual),
                'Jump-off is "actual", but the mortality model holds no actual rates. Fit a model '
                'with LBP_LEE_CARTER, or set Jump-off to "fitted".',
            )
            actual = np.array(self.actual)
            np.log(actual, out=levels, where=actual > 0)
        moved = self.sensitivity(ages) * self.drift * (years - self.year)
        forecast: Floats = self._by_single_age(levels, ages) + moved
        return forecast

    def sensitivity(self, ages: Integers) -> Floats:
        """b at single ages. Past the oldest group it stays level, as in the 1992 paper."""
        return np.interp(ages, self._centres, self.b)

    @property
    def _centres(self) -> Floats:
        """The single age in the middle of each group."""
        starts = np.array(self.ages, np.float64)
        widths = np.diff(starts)
        centres: Floats = starts + (np.append(widths, widths[-1]) - 1) / 2
        return centres

    def _by_single_age(self, levels: Floats, ages: Integers) -> Floats:
        """Straight lines between the groups' centres, continued at both ends.

        Past the oldest group that is Gompertz's law, and it stops at a central rate of 1.
        """
        centres = self._centres
        require(
            ages.min() >= self.ages[0],
            f"The mortality model starts at age {self.ages[0]}, and age {ages.min()} is needed.",
        )
        require(
            self.ages[-1] >= _LEAST_OLDEST_AGE,
            f"The mortality model stops at age {self.ages[-1]}; it must reach "
            f"{_LEAST_OLDEST_AGE} to be extended to {OLDEST_AGE}.",
        )
        old = centres >= min(centres[-1] - _SLOPE_YEARS, centres[-2])
        offsets = centres[old] - centres[old].mean()
        rise = max(float((offsets * levels[old]).sum() / (offsets**2).sum()), 0.0)
        above = np.minimum(rise * np.maximum(ages - centres[-1], 0), max(-levels[-1], 0))
        first_slope = (levels[1] - levels[0]) / (centres[1] - centres[0])
        below = first_slope * np.minimum(ages - centres[0], 0)
        by_age: Floats = np.interp(ages, centres, levels) + above + below
        return by_age


# Table 1 of Lee and Carter: the United States, both sexes, 1933-87. Age, a and b.
# fmt: off
_TABLE_1 = (
    (0, -3.64109, .09064), (1, -6.70581, .11049), (5, -7.51064, .09179), (10, -7.55717, .08358),
    (15, -6.76012, .04744), (20, -6.44334, .05351), (25, -6.40062, .05966), (30, -6.22909, .06173),
    (35, -5.91325, .05899), (40, -5.51323, .05279), (45, -5.09024, .04458), (50, -4.65680, .03830),
    (55, -4.25497, .03382), (60, -3.85608, .02949), (65, -3.47313, .02880), (70, -3.06117, .02908),
    (75, -2.63023, .03240), (80, -2.20498, .03091), (85, -1.79960, .03091), (90, -1.40963, .03091),
    (95, -1.03655, .03091), (100, -0.68035, .03091), (105, -0.34105, .03091),
)
# fmt: on
UNITED_STATES_1992 = LeeCarter(
    ages=tuple(age for age, _, _ in _TABLE_1),
    a=tuple(a for _, a, _ in _TABLE_1),
    b=tuple(b for _, _, b in _TABLE_1),
    year=1990,
    k=-11.41,
    drift=-0.365,
    volatility=0.652,
)
