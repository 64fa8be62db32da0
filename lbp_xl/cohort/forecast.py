"""The outlook for people of one age: death rates, survival, life expectancy and annuities."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy.special import ndtr, ndtri

from lbp_xl.cohort.life_table import OLDEST_AGE
from lbp_xl.cohort.mortality import HIGHEST_LOG_RATE, Mortality, Sex
from lbp_xl.compiled.numerics import Floats, Integers, for_each_block
from lbp_xl.economy.scenarios import Simulation
from lbp_xl.errors import require

# From central rates, age by age along the last axis, to a figure for one life.
Measure = Callable[[Floats], Floats]
_HALVINGS = 40


class TableKind(StrEnum):
    COHORT = "cohort"  # each age in the year in which it is reached
    PERIOD = "period"  # every age in the one year


@dataclass(frozen=True)
class Lives:
    """People who are exactly `age` at the start of `year`, of whom a share are women."""

    age: int
    year: int
    mortality: Mortality = Mortality()  # noqa: RUF009 (frozen)
    female_share: float = 0.5
    table: TableKind = TableKind.COHORT

    def __post_init__(self) -> None:
        object.__setattr__(self, "table", TableKind(self.table))
        require(0 <= self.age < OLDEST_AGE, f"The age must be from 0 to {OLDEST_AGE - 1}.")
        require(0 <= self.female_share <= 1, "The female share must be from 0 to 1.")

    def central(self, measure: Measure) -> Floats:
        """On the central forecast.

        >>> from lbp_xl.cohort.life_table import life_expectancy
        >>> float(Lives(0, 1990, table="period").central(life_expectancy).round())
        76.0
        """
        return np.asarray(sum(share * measure(self.rates(sex)) for sex, share in self._shares()))

    def simulated(self, measure: Measure, simulation: Simulation) -> Floats:
        """A row for each path. It is the average over very many lives, not one life's luck."""
        found = np.zeros((simulation.paths, *self.central(measure).shape))

        def fill(block: slice) -> None:
            paths = np.arange(block.start, block.stop)
            for sex, share in self._shares():
                found[block] += share * measure(self.rates(sex, simulation.seed, paths))

        for_each_block(simulation.paths, fill)
        return found

    def _shares(self) -> list[tuple[Sex, float]]:
        return self.mortality.shares(self.female_share)

    def rates(self, sex: Sex, seed: int = 0, paths: Integers | None = None) -> Floats:
        """Central death rates from this age on: a row for each path, or else the forecast."""
        mortality, ages = self.mortality, np.arange(self.age, OLDEST_AGE)
        by_cohort = self.table is TableKind.COHORT
        years = self.year + (ages - self.age) * by_cohort
        logs = mortality.central(sex, ages, years)
        if paths is not None:
            steps = len(ages) if by_cohort else 1
            departures = mortality.departures(sex, self.year, steps, seed, paths)
            logs = logs + mortality.model(sex).sensitivity(ages) * departures
            errors = mortality.errors(self.age, len(ages), seed, paths)
            logs += mortality.tied_to_index(errors, sex, self.year, steps, seed, paths)
            logs += mortality.fit_errors(sex, ages, years, departures, paths)
        rates: Floats = np.exp(np.minimum(logs, HIGHEST_LOG_RATE))
        return rates


def rate_percentiles(
    mortality: Mortality, sex: Sex, age: int, years: Integers, levels: Sequence[float]
) -> Floats:
    """By year and level, the central death rate at one age.

    Exact: ln m is normal, or with bootstrap samples an equal mixture of normals.
    """
    central = mortality.central(sex, np.full(len(years), age), years)
    shift, tilt, sensitivity = (each[:, age, None, None] for each in mortality.samples(sex))
    means = central[:, None] + shift + tilt * (years - mortality.year)[:, None]
    from_index = sensitivity * mortality.index_deviation(sex, years)[:, None]
    from_step = sensitivity * mortality.model(sex).volatility * (years > mortality.year)[:, None]
    covariance = mortality.noise_correlation * mortality.noise * from_step
    spreads = np.sqrt(np.maximum(from_index**2 + mortality.noise**2 + 2 * covariance, 0))
    each = means + spreads * ndtri(levels)
    low, high = each.min(axis=0), each.max(axis=0)
    for _ in range(_HALVINGS if len(each) > 1 else 0):
        middle = (low + high) / 2
        under = ndtr((middle - means) / np.maximum(spreads, 1e-100)).mean(axis=0) < levels
        low, high = np.where(under, middle, low), np.where(under, high, middle)
    rates: Floats = np.exp(np.minimum(high, HIGHEST_LOG_RATE))
    return rates
