"""A pension of 1 a year: its increases, deferment and instalments, and a spouse's share.

The force of mortality is constant within each year of age, and a member and a spouse die
independently.
"""

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from lbp_xl.cohort.forecast import Lives
from lbp_xl.cohort.life_table import OLDEST_AGE
from lbp_xl.cohort.mortality import Sex
from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.curves import Curve
from lbp_xl.errors import require

FREQUENCIES = (1, 2, 3, 4, 6, 12)
PAST_THE_END = 1e4  # a central rate that leaves nobody alive at the next instalment


class SpouseStart(StrEnum):
    """When a spouse's pension starts, if the member dies before retiring."""

    AT_RETIREMENT = "at retirement"
    AT_ONCE = "at once"


@dataclass(frozen=True)
class PensionTerms:
    """Increases are granted on each anniversary of today, so year 1 has none but `opening_rise`."""

    timing: Timing = Timing.START
    increase: float = 0.0
    deferred_increase: float = 0.0
    spouse_start: SpouseStart = SpouseStart.AT_RETIREMENT
    opening_rise: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "timing", Timing(self.timing))
        object.__setattr__(self, "spouse_start", SpouseStart(self.spouse_start))

    def amounts(self, deferments: Integers, years: int) -> tuple[Floats, Floats]:
        """By deferment and year, what 1 today pays a living member, and a bereaved spouse."""
        year, waiting = np.arange(years), deferments[..., None]
        deferred = np.minimum(year, waiting)
        grown = (1.0 + self.deferred_increase) ** deferred * (1.0 + self.increase) ** (
            year - deferred
        )
        grown *= 1.0 + self.opening_rise
        own = np.where(year >= waiting, grown, 0.0)
        return own, grown if self.spouse_start is SpouseStart.AT_ONCE else own


def alive_at(central_rates: Floats, years: int, fractions: Floats) -> Floats:
    """The share alive at those fractions of each year in turn. Nobody outlives the rates."""
    rates = np.full((*central_rates.shape[:-1], years), PAST_THE_END)
    rates[..., : central_rates.shape[-1]] = central_rates[..., :years]
    before = np.zeros(rates.shape)
    np.cumsum(rates[..., :-1], axis=-1, out=before[..., 1:])
    alive: Floats = np.exp(-(before[..., None] + rates[..., None] * fractions))
    return alive.reshape(*rates.shape[:-1], -1)


@dataclass(frozen=True)
class Annuity:
    """A measure for `Lives`; with a spouse's fraction, for `Couples`.

    >>> from lbp_xl.economy.conventions import Compounding
    >>> halving = np.full(60, np.log(2))
    >>> float(Annuity(Curve.flat(0, Compounding.ANNUAL), deferment=1)(halving).round(9))
    1.0
    """

    discount: Curve
    terms: PensionTerms = PensionTerms()
    deferment: int = 0
    frequency: int = 1
    spouse_fraction: float = 0.0

    def __post_init__(self) -> None:
        require(
            self.frequency in FREQUENCIES,
            f"Annuity frequency: found {self.frequency}; expected 1, 2, 3, 4, 6 or 12.",
        )

    def __call__(self, central_rates: Floats) -> Floats:
        years = central_rates.shape[-1] + 1
        fractions = (np.arange(self.frequency) + self.terms.timing.first_step) / self.frequency
        discount = self.discount.discount((np.arange(years)[:, None] + fractions).ravel())
        own, spouses = (
            np.repeat(amounts, self.frequency) * discount / self.frequency
            for amounts in self.terms.amounts(np.array(self.deferment), years)
        )
        alive = alive_at(central_rates, years, fractions)
        if self.spouse_fraction:
            member, spouse = alive
            values = member * own + self.spouse_fraction * spouse * (1 - member) * spouses
        else:
            values = alive * own
        factor: Floats = values.sum(axis=-1)
        return factor


@dataclass(frozen=True)
class Couples(Lives):
    """Each with a spouse of the other sex. A measure gets the member's rates over the spouse's."""

    wife_age: int = 0
    husband_age: int = 0

    def _shares(self) -> list[tuple[Sex, float]]:
        both = (Sex.MALE, 1 - self.female_share), (Sex.FEMALE, self.female_share)
        return [(sex, share) for sex, share in both if share > 0]

    def rates(self, sex: Sex, seed: int = 0, paths: Integers | None = None) -> Floats:
        member = Lives(self.age, self.year, self.mortality, table=self.table)
        spouse = replace(member, age=self.wife_age if sex is Sex.MALE else self.husband_age)
        each = member.rates(sex, seed, paths), spouse.rates(sex.opposite, seed, paths)
        years = OLDEST_AGE - min(member.age, spouse.age)
        both = np.full((2, *each[0].shape[:-1], years), PAST_THE_END)
        for row, rates in zip(both, each, strict=True):
            row[..., : rates.shape[-1]] = rates
        return both
