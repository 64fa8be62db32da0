"""Observed mortality by age and year."""

from dataclasses import dataclass, replace

import numpy as np

from lbp_xl.cohort.life_table import OLDEST_AGE, years_lived
from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.errors import InputError, require

# The groups of Lee and Carter (1992). The last is open.
GROUPS_1992 = (0, 1, *range(5, 90, 5))
_CLOSING_RATE = 0.3  # about that of age 98: few years are lived past it


@dataclass(frozen=True, eq=False)
class Experience:
    """Central death rates, a row for each age and a column for each year; NaN where unknown.

    Each age starts a group that runs up to the next. `open_ended` says that the last holds all
    older people too. Exposures are in person-years.
    """

    ages: Integers
    years: Integers
    rates: Floats
    exposures: Floats | None = None
    open_ended: bool = False

    @classmethod
    def of_deaths(
        cls, ages: Integers, years: Integers, deaths: Floats, exposures: Floats, open_ended: bool
    ) -> "Experience":
        """Where nobody was exposed the rate is unknown, not 0."""
        rates = np.divide(deaths, exposures, out=np.full(deaths.shape, np.nan), where=exposures > 0)
        return cls(ages, years, rates, exposures, open_ended)

    def between(self, ages: tuple[int, int], years: tuple[int, int]) -> "Experience":
        rows = (ages[0] <= self.ages) & (self.ages <= ages[1])
        columns = (years[0] <= self.years) & (self.years <= years[1])
        require(rows.any(), f"The data have no age from {ages[0]} to {ages[1]}.")
        cells = np.ix_(rows, columns)
        exposures = None if self.exposures is None else self.exposures[cells]
        open_ended = self.open_ended and bool(rows[-1])
        return Experience(
            self.ages[rows], self.years[columns], self.rates[cells], exposures, open_ended
        )

    def period_rates(self, year: int, whole_life: bool = False) -> Floats:
        """One year's rates at each single age from the youngest to the end of the life table.

        A group's rate holds at each of its ages, and the oldest known rate holds from there on.
        With `whole_life`, data that stop too young for that to be fair are refused.
        """
        require(
            year in self.years,
            f"The data run from {self.years[0]} to {self.years[-1]} and do not hold {year}.",
        )
        rates = self.rates[:, list(self.years).index(year)]
        dying = np.flatnonzero(rates > 0)
        require(len(dying), f"The data hold no deaths for {year}.")
        rates = rates[: dying[-1] + 1]
        unknown = np.isnan(rates)
        # The last few survivors leave gaps. Nothing that follows a gap there carries any weight.
        first_gap = int(unknown.argmax()) if unknown.any() else len(rates)
        require(
            not unknown.any() or (self.ages[first_gap] >= 100 and first_gap > dying[0]),
            f"The data have no rate for age {self.ages[min(first_gap, len(rates) - 1)]} in {year}.",
        )
        last = dying[dying < first_gap][-1]
        is_open = self.open_ended and last == len(self.ages) - 1
        require(
            not whole_life or is_open or self.ages[last] >= 100 or rates[last] >= _CLOSING_RATE,
            f"The death rates for {year} stop at age {self.ages[last]}. A life table needs them to "
            'age 100, or to end in an open group written like "85+". To extend them, fit a model '
            "with LBP_LEE_CARTER.",
        )
        group = np.searchsorted(self.ages, np.arange(self.ages[0], OLDEST_AGE), side="right") - 1
        by_age: Floats = rates[np.minimum(group, last)]
        return by_age

    def grouped(self, starts: tuple[int, ...]) -> "Experience":
        """In wider groups, the last of them open.

        Rates are weighted by exposures, or else by the person-years of each year's own life table.
        """
        missing = sorted({start for start in starts if start >= self.ages[0]} - set(self.ages))
        if missing:
            raise InputError(
                f"The data cannot be grouped: no age of theirs starts at {missing[0]}."
            )
        edges = np.flatnonzero(np.isin(self.ages, starts))
        weights = self.exposures
        if weights is None:
            lived = np.array([years_lived(self.period_rates(year)) for year in self.years]).T
            lived = np.pad(lived, ((0, 1), (0, 0)))  # for any ages past the end of the life table
            places = np.minimum(self.ages - self.ages[0], len(lived) - 1)
            weights = np.add.reduceat(lived, places)
        known = np.isfinite(self.rates) & np.isfinite(weights)
        weights = np.where(known, weights, 0.0)
        deaths = np.add.reduceat(np.where(known, self.rates, 0.0) * weights, edges)
        pooled = Experience.of_deaths(
            self.ages[edges], self.years, deaths, np.add.reduceat(weights, edges), open_ended=True
        )
        return pooled if self.exposures is not None else replace(pooled, exposures=None)
