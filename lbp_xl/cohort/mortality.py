"""Future mortality of men and women: its central forecast, and simulated departures from it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import IntEnum, StrEnum
from functools import cached_property, partial
from typing import NamedTuple, Protocol

import numpy as np

from lbp_xl.cohort.lee_carter import UNITED_STATES_1992, JumpOff, LeeCarter
from lbp_xl.cohort.life_table import OLDEST_AGE
from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.economy.streams import normals
from lbp_xl.errors import InputError, require
from lbp_xl.limits import MAX_PATHS

# A central rate of 150 leaves nobody alive. The caps keep wild assumptions finite.
LOWEST_LOG_RATE, HIGHEST_LOG_RATE = -30.0, 5.0


class Risk(IntEnum):
    """The numbers enter the draws: never change one."""

    INDEX = 30
    FEMALE_INDEX = 31
    DRIFT = 32
    FEMALE_DRIFT = 33
    NOISE = 34
    SALARY = 35
    INFLATION = 36
    DISCOUNT = 37
    EQUITY = 38
    LIFETIME = 130
    POOLED_LUCK = 131
    RESAMPLING = 132
    FEMALE_RESAMPLING = 133
    FIRST_STEP = 138
    FEMALE_FIRST_STEP = 139


class Sex(StrEnum):
    MALE = "male"
    FEMALE = "female"
    TOTAL = "total"

    @property
    def opposite(self) -> "Sex":
        return {Sex.MALE: Sex.FEMALE, Sex.FEMALE: Sex.MALE}.get(self, self)


class Span(StrEnum):
    """Which years' uncertainty a simulation holds, where the data end before its first year."""

    ALL = "all"
    NEWS = "news"  # from the first year on
    LEVEL = "level"  # up to the first year, so that the trend is certain from there


class Population(Protocol):
    """A Lee-Carter model, or a standard table with a shock of the same form. See `LeeCarter`."""

    @property
    def ages(self) -> tuple[int, ...]: ...
    @property
    def year(self) -> int: ...
    @property
    def volatility(self) -> float: ...
    @property
    def drift_error(self) -> float | None: ...
    @property
    def samples(self) -> tuple[LeeCarter, ...]: ...
    def certain(self) -> "Population": ...
    def log_rates(self, ages: Integers, years: Integers, jump_off: JumpOff) -> Floats: ...
    def sensitivity(self, ages: Integers) -> Floats: ...


class Samples(NamedTuple):
    """By bootstrap sample and age: its ln m is the central forecast's, plus `shift`, plus `tilt`
    for each year since the jump-off, plus `sensitivity` times the departure of k.

    Path p follows sample p modulo their number. A model with none is its own one sample.
    """

    shift: Floats
    tilt: Floats
    sensitivity: Floats


@dataclass(frozen=True)
class Mortality:
    """A model for each sex, or the same for both. A sex that is not needed may have none.

    `correlation` is between the two sexes' steps in k. `noise` is the standard deviation of the
    error in ln m, which is drawn afresh for each age and year, and shared by the sexes, but
    for the part that `noise_correlation` ties to that year's step in their own k.
    """

    male: Population | None = UNITED_STATES_1992
    female: Population | None = UNITED_STATES_1992
    correlation: float = 1.0
    noise: float = 0.02
    jump_off: JumpOff = JumpOff.FITTED
    uncertain_drift: bool = False
    span: Span = Span.ALL
    noise_correlation: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "jump_off", JumpOff(self.jump_off))
        require(self.models, "Expected a mortality model for at least one sex.")
        require(abs(self.correlation) <= 1, "The sexes' correlation must be from -1 to 1.")
        require(0 <= self.noise < math.inf, "Mortality noise cannot be negative.")
        require(abs(self.noise_correlation) <= 1, "Noise correlation must be from -1 to 1.")
        require(
            len({model.year for model in self.models}) == 1,
            "The male and female models must jump off from the same year.",
        )
        require(
            not self.uncertain_drift or all(m.drift_error is not None for m in self.models),
            'Drift uncertainty is "included", but the mortality model has no "Drift error" row.',
        )

    @classmethod
    def of(cls, models: Mapping[Sex, Population], correlation: float = 1.0) -> "Mortality":
        """From a model for each sex, or one for both."""
        male, female = (models.get(sex) or models.get(Sex.TOTAL) for sex in (Sex.MALE, Sex.FEMALE))
        return cls(male, female, correlation)

    @property
    def models(self) -> list[Population]:
        return [model for model in (self.male, self.female) if model]

    @property
    def year(self) -> int:
        """The last year whose mortality is known."""
        return self.models[0].year

    @property
    def unisex(self) -> bool:
        return self.male == self.female and self.correlation == 1

    def model(self, sex: Sex) -> Population:
        model = self.female if sex is Sex.FEMALE else self.male
        if model is None:
            raise InputError(
                f"The mortality model has no {sex} rates. Give both sexes, or set the female share "
                f"to {int(sex is Sex.MALE)}."
            )
        return model

    def shares(self, female_share: float) -> list[tuple[Sex, float]]:
        """The populations into which a group of lives divides."""
        if self.unisex:
            return [(Sex.TOTAL, 1.0)]
        both = (Sex.MALE, 1 - female_share), (Sex.FEMALE, female_share)
        return [(sex, share) for sex, share in both if share > 0]

    def certain(self) -> "Mortality":
        """With no risk: every path is the central forecast."""
        male, female = (m and m.certain() for m in (self.male, self.female))
        return replace(self, male=male, female=female, noise=0.0, uncertain_drift=False)

    def central(self, sex: Sex, ages: Integers, years: Integers) -> Floats:
        """ln m on the central forecast."""
        require(
            years.min() >= self.year,
            f"The mortality model jumps off from {self.year}, so it has no rates for "
            f"{years.min()}. For past years use LBP_LIFE_TABLE on the data.",
        )
        forecast = self.model(sex).log_rates(ages, years, self.jump_off)
        return np.clip(forecast, LOWEST_LOG_RATE, HIGHEST_LOG_RATE)

    def index_deviation(self, sex: Sex, years: Integers) -> Floats:
        """The standard deviation of k in each calendar year."""
        model, ahead = self.model(sex), years - self.year
        deviation: Floats = np.sqrt(
            model.volatility**2 * ahead + (self._drift_error(sex) * ahead) ** 2
        )
        return deviation

    def departures(
        self, sex: Sex, first_year: int, years: int, seed: int, paths: Integers
    ) -> Floats:
        """By path and year from `first_year`, k less its central forecast."""
        draw = partial(self._shocks, sex, seed, paths)
        steps = draw(Risk.INDEX, Risk.FEMALE_INDEX, years)
        ahead = self.uncertain_years(first_year, years)
        steps *= np.sqrt(np.diff(ahead, prepend=0))
        departures: Floats = self.model(sex).volatility * np.cumsum(steps, axis=1)
        if self.uncertain_drift:
            departures += self._drift_error(sex) * draw(Risk.DRIFT, Risk.FEMALE_DRIFT, 1) * ahead
        return departures

    def _shocks(
        self, sex: Sex, seed: int, paths: Integers, risk: Risk, own_risk: Risk, count: int
    ) -> Floats:
        shocks = normals(seed, risk, paths, count)
        if sex is Sex.FEMALE and self.correlation < 1:
            own = normals(seed, own_risk, paths, count)
            return self.correlation * shocks + math.sqrt(1 - self.correlation**2) * own
        return shocks

    def uncertain_years(self, first_year: int, years: int) -> Integers:
        """For each year from `first_year`, how many steps of k's walk it is in doubt by."""
        unseen = first_year - 1 - self.year
        if self.span is Span.LEVEL:
            return np.full(years, unseen)
        return np.arange(1, years + 1) + (unseen if self.span is Span.ALL else 0)

    def drift_learnt(self, sex: Sex, steps: Integers) -> Floats:
        """After each number of steps, the drift to expect for each 1 that k has departed."""
        doubt = self._drift_error(sex) ** 2
        if not doubt:
            return np.zeros(len(steps))
        learnt: Floats = doubt / (self.model(sex).volatility ** 2 + doubt * np.maximum(steps, 1))
        return learnt

    def samples(self, sex: Sex) -> Samples:
        """At every age from 0."""
        if sex not in self._samples:
            self._samples[sex] = _samples(self.model(sex), self.jump_off)
        return self._samples[sex]

    @cached_property
    def _samples(self) -> dict[Sex, Samples]:
        return {}

    def fit_errors(
        self, sex: Sex, ages: Integers, years: Integers, departures: Floats, paths: Integers
    ) -> Floats | float:
        """By path and age, what its bootstrap sample adds to ln m."""
        model = self.model(sex)
        if not model.samples:
            return 0.0
        own = np.ix_(paths % len(model.samples), ages)
        shift, tilt, sensitivity = (each[own] for each in self.samples(sex))
        steeper = sensitivity - model.sensitivity(ages)
        errors: Floats = shift + tilt * (years - self.year) + steeper * departures
        return errors

    def errors(self, age: int, years: int, seed: int, paths: Integers) -> Floats:
        """By path and year, the noise in ln m for those of one age in the first year."""
        return self.noise * normals(seed, Risk.NOISE, paths + age * MAX_PATHS, years)

    def tied_to_index(
        self, errors: Floats, sex: Sex, first_year: int, years: int, seed: int, paths: Integers
    ) -> Floats:
        """`errors`, each correlated with its year's step in k. With 1 year, all are of that one."""
        if not (self.noise_correlation and self.model(sex).volatility):
            return errors
        draw = partial(self._shocks, sex, seed, paths)
        steps = draw(Risk.INDEX, Risk.FEMALE_INDEX, years)
        walked = np.diff(self.uncertain_years(first_year, years), prepend=0)
        if walked[0] > 1:  # the first draw is the sum of so many steps: take the last of them
            rest = draw(Risk.FIRST_STEP, Risk.FEMALE_FIRST_STEP, 1)
            steps[:, :1] = (steps[:, :1] + math.sqrt(walked[0] - 1) * rest) / math.sqrt(walked[0])
        link = self.noise_correlation * (walked > 0)
        tied: Floats = np.sqrt(1 - link**2) * errors + link * self.noise * steps
        return tied

    def _drift_error(self, sex: Sex) -> float:
        return (self.model(sex).drift_error or 0.0) if self.uncertain_drift else 0.0


def _samples(model: Population, jump_off: JumpOff) -> Samples:
    ages = np.maximum(np.arange(OLDEST_AGE), model.ages[0])
    if not model.samples:
        nothing = np.zeros((1, OLDEST_AGE))
        return Samples(nothing, nothing, model.sensitivity(ages)[None])

    def in_two_years(each: Population) -> list[Floats]:
        return [each.log_rates(ages, np.array(model.year + n), JumpOff.FITTED) for n in (0, 1)]

    gaps = np.array([in_two_years(each) for each in model.samples]) - in_two_years(model)
    sensitivity = np.array([each.sensitivity(ages) * each.volatility for each in model.samples])
    # Every sample would jump off from the same actual rates.
    shift = gaps[:, 0] * (jump_off is JumpOff.FITTED)
    return Samples(shift, gaps[:, 1] - gaps[:, 0], sensitivity / (model.volatility or math.inf))


# The rows of a model's table that stand above its ages, and the columns of each population.
JUMP_OFF_YEAR, INDEX, K_DRIFT, K_VOLATILITY, DRIFT_ERROR, CORRELATION = PARAMETERS = (
    *("Jump-off year", "k", "Drift", "Volatility", "Drift error", "Correlation"),
)


def model_headings(sex: Sex) -> tuple[str, str, str]:
    if sex is Sex.TOTAL:
        return "a", "b", "Actual rate"
    return f"{sex.title()} a", f"{sex.title()} b", f"{sex.title()} rate"


def sample_headings(sex: Sex, number: int) -> tuple[str, str]:
    a, b, _ = model_headings(sex)
    return f"{a} {number}", f"{b} {number}"
