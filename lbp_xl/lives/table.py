"""A standard mortality table, projected by an improvement scale.

From base year b, q(x, y) = q(x) times the product of 1 - rate(x, k) for k from b + 1 to y. The
future departs from that by a Lee-Carter shock with no drift: ln m moves by b(x) k(t), with the b
of Lee and Carter (1992).
"""

import math
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import numpy as np

from lbp_xl.cohort.lee_carter import UNITED_STATES_1992, JumpOff
from lbp_xl.cohort.life_table import OLDEST_AGE, central_rate, death_probability
from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.errors import require

# The headings of a projected table in cells. Between them stand its q, a column for each year.
SEX, AGE, Q_IN, LATER = "Sex", "Age", "q in", "Later improvement"
_SLOPE_AGES = 10
_FITTED_STEPS = 89  # 1900 to 1989


class TableEnd(StrEnum):
    EXTEND = "extend"  # Gompertz's law, up to a central rate of 1
    HOLD = "hold"  # the last q
    CLOSE = "close"  # q is 1


@dataclass(frozen=True)
class BaseTable:
    """Probabilities of death at each single age from `first_age`."""

    first_age: int
    q: tuple[float, ...]

    def __post_init__(self) -> None:
        require(self.q and all(0 <= q <= 1 for q in self.q), "Each q must be from 0 to 1.")

    @property
    def last_age(self) -> int:
        return self.first_age + len(self.q) - 1

    def extended(self, last_age: int, rule: TableEnd) -> "BaseTable":
        beyond = np.arange(1, last_age - self.last_age + 1)
        if rule == TableEnd.EXTEND and 0 < self.q[-1] < 1:
            last = central_rate(np.array(self.q[-1]))
            rising = last * np.exp(np.minimum(_slope(self.q[-_SLOPE_AGES:]) * beyond, 50))
            more = death_probability(np.minimum(rising, max(float(last), 1.0)))
        else:
            more = np.full(len(beyond), 1.0 if rule == TableEnd.CLOSE else self.q[-1])
        return replace(self, q=(*self.q, *more.tolist()))

    def from_birth(self) -> "BaseTable":
        """Continued downwards by Gompertz's law."""
        falling = np.exp(_slope(self.q[:_SLOPE_AGES]) * np.arange(-self.first_age, 0))
        less = death_probability(central_rate(np.array(self.q[0])) * falling)
        return BaseTable(0, (*less.tolist(), *self.q))

    def rated(self, years: int) -> "BaseTable":
        """Everyone is taken to be that many years older."""
        first = self.first_age - years
        return BaseTable(max(first, 0), self.q[max(-first, 0) :])

    def scaled(self, percentage: float) -> "BaseTable":
        """A q of 1 closes the table, and stays."""
        return replace(self, q=tuple(q if q == 1 else min(q * percentage, 1.0) for q in self.q))


def _slope(q: tuple[float, ...]) -> float:
    """Of ln m on age, by least squares; never downwards."""
    ages = np.flatnonzero([0 < each < 1 for each in q])
    if len(ages) < 2:
        return 0.0
    logs, offsets = np.log(central_rate(np.array(q)[ages])), ages - ages.mean()
    return max(float((offsets * logs).sum() / (offsets**2).sum()), 0.0)


@dataclass(frozen=True)
class Improvement:
    """Yearly falls in q: a row for each age from `first_age`, a column for each year.

    The nearest age holds beyond either end, and the last year from then on. A scale with no
    `first_year` has one column, for every year.
    """

    rates: tuple[tuple[float, ...], ...] = ((0.0,),)
    first_age: int = 0
    first_year: int | None = None

    def after(self, base_year: int, ages: Integers) -> Floats:
        """By age, the rates of each year after the base year, down to at least the last."""
        rows = np.clip(ages - self.first_age, 0, len(self.rates) - 1)
        rates: Floats = np.array(self.rates, np.float64)[rows]
        if self.first_year is None:
            return rates
        require(
            self.first_year <= base_year + 1,
            f"The improvement scale starts in {self.first_year}; from a base year of {base_year} "
            f"it is needed from {base_year + 1}.",
        )
        return rates[:, min(base_year + 1 - self.first_year, rates.shape[1] - 1) :]


@dataclass(frozen=True)
class ProjectedTable:
    """One population: q by age from `first_age`, and by year from `base_year`.

    After the last of those years it falls at the `later` rates. With no base year it is the same
    in every year. It is certain up to `year`, and k then starts its walk.
    """

    first_age: int
    q: tuple[tuple[float, ...], ...]
    later: tuple[float, ...]
    base_year: int | None = None
    year: int = 0
    volatility: float = UNITED_STATES_1992.volatility

    def __post_init__(self) -> None:
        require(
            self.first_age + len(self.q) >= OLDEST_AGE and len(self.later) == len(self.q),
            f"A projected table must reach age {OLDEST_AGE - 1}.",
        )

    @classmethod
    def of(
        cls, base: BaseTable, improvement: Improvement | None = None, base_year: int | None = None
    ) -> "ProjectedTable":
        """`base` must reach age 119: see `BaseTable.extended`.

        >>> table = ProjectedTable.of(BaseTable(118, (0.5, 0.6)), Improvement(((0.1,),)), 2020)
        >>> table.probabilities(np.array([118, 119]), np.array([2021, 2022])).round(9).tolist()
        [0.45, 0.486]
        """
        q = np.array(base.q[: OLDEST_AGE - base.first_age])[:, None]
        rates = np.zeros(q.shape)
        if improvement:
            require(base_year is not None, "An improvement scale needs the table's base year.")
            ages = base.first_age + np.arange(len(q))
            rates = np.where(q < 1, improvement.after(base_year or 0, ages), 0.0)
        factors = np.cumprod(np.column_stack([np.ones(len(q)), 1 - rates[:, :-1]]), axis=1)
        projected = tuple(map(tuple, np.minimum(q * factors, 1.0).tolist()))
        later, year = tuple(rates[:, -1].tolist()), base_year if improvement else None
        return cls(base.first_age, projected, later, year)

    @property
    def ages(self) -> tuple[int, ...]:
        return tuple(range(self.first_age, self.first_age + len(self.q)))

    @property
    def drift_error(self) -> float:
        """As for a drift that was estimated from as many years as Lee and Carter's."""
        return self.volatility / math.sqrt(_FITTED_STEPS)

    @property
    def samples(self) -> tuple[()]:
        return ()

    def certain(self) -> "ProjectedTable":
        return replace(self, volatility=0.0)

    @cached_property
    def _arrays(self) -> tuple[Floats, Floats]:
        return np.array(self.q, np.float64), np.array(self.later, np.float64)

    def probabilities(self, ages: Integers, years: Integers) -> Floats:
        require(
            ages.min() >= self.first_age,
            f"The mortality table starts at age {self.first_age}, and age {ages.min()} is needed. "
            'Give the younger ages too, or set "Table start" to "extend".',
        )
        (q, later), rows = self._arrays, ages - self.first_age
        ahead = np.zeros_like(years) if self.base_year is None else years - self.base_year
        require(
            ahead.min() >= 0,
            f"The mortality table is projected from {self.base_year}, so it has no rates for "
            f"{years.min()}.",
        )
        listed = np.minimum(ahead, q.shape[1] - 1)
        found: Floats = np.minimum(q[rows, listed] * (1 - later[rows]) ** (ahead - listed), 1.0)
        return found

    def log_rates(self, ages: Integers, years: Integers, jump_off: JumpOff) -> Floats:
        """Infinite where q is 0 or 1."""
        with np.errstate(divide="ignore"):
            logs: Floats = np.log(central_rate(self.probabilities(ages, years)))
        return logs

    def sensitivity(self, ages: Integers) -> Floats:
        return UNITED_STATES_1992.sensitivity(ages)
