"""Pensioners and deferred members, and the payments that they are expected to draw.

Nothing here can say who a member is. Lives of one sex and age share a survival curve, so the work
on each member is a few additions.
"""

import hashlib
from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lbp_xl.cohort.life_table import OLDEST_AGE
from lbp_xl.cohort.mortality import HIGHEST_LOG_RATE, Mortality, Sex
from lbp_xl.compiled.elementary import exps
from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.errors import require
from lbp_xl.lives.annuity import PAST_THE_END, PensionTerms, alive_at

SEXES = Sex.MALE, Sex.FEMALE
COHORTS = 2 * OLDEST_AGE


def cohort_of(female: Integers, ages: Integers) -> Integers:
    """The number of a sex and an age today: the men's ages, then the women's."""
    return female * OLDEST_AGE + ages


@dataclass(frozen=True, eq=False)
class Membership:
    """An entry for each row, which stands for `counts` members, each with that yearly pension.

    `cohorts` and `spouses` come from `cohort_of`. A spouse counts only where the fraction is above
    0. `deferments` are the years until the pension starts.
    """

    cohorts: Integers
    pensions: Floats
    counts: Floats
    deferments: Integers
    spouse_fractions: Floats
    spouses: Integers

    def __post_init__(self) -> None:
        require(len({len(each) for each in self._columns}) == 1, "Expected columns of one length.")
        require(
            all(np.isfinite(each).all() and (each >= 0).all() for each in self._columns)
            and (np.maximum(self.cohorts, self.spouses) < COHORTS).all()
            and (self.deferments < OLDEST_AGE).all(),
            f"Expected members aged under {OLDEST_AGE}, with finite amounts, none negative.",
        )

    @property
    def _columns(self) -> list[Floats]:
        return [getattr(self, column.name) for column in fields(self)]

    @cached_property
    def _digest(self) -> bytes:
        """Results are kept by the value of their inputs."""
        digest = hashlib.sha256()
        for column in self._columns:
            digest.update(np.ascontiguousarray(column, np.float64).data)
        return digest.digest()

    def __hash__(self) -> int:
        return hash(self._digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Membership) and self._digest == other._digest

    def __repr__(self) -> str:
        return f"Membership({self.counts.sum():,.0f} members)"

    def rows(self, wanted: Integers) -> "Membership":
        return Membership(*(getattr(self, column.name)[wanted] for column in fields(self)))

    @cached_property
    def cohorts_used(self) -> Integers:
        """Of members and spouses, in order."""
        paid = self.counts * self.pensions > 0
        lives = np.append(self.cohorts[paid], self.spouses[paid & (self.spouse_fractions > 0)])
        return np.flatnonzero(np.bincount(lives, minlength=COHORTS))


class Streams(NamedTuple):
    """Payments as a sum of amounts, each due in a year only if two lives are both alive.

    A life is a row of some table of survival. Row `COHORTS` never dies, and stands in where
    only one life matters. A spouse's pension is one for the spouse's life less one for both lives.
    """

    first: Integers
    second: Integers
    amounts: Floats  # by stream and year

    def plus(self, other: "Streams") -> "Streams":
        first, second = np.append(self.first, other.first), np.append(self.second, other.second)
        return Streams(first, second, np.vstack([self.amounts, other.amounts]))

    def paid(self, alive: Floats) -> Floats:
        """By year."""
        paid: Floats = (self.amounts * alive[self.first] * alive[self.second]).sum(axis=0)
        return paid


def streams(
    members: Membership, lives: Integers, spouses: Integers, terms: PensionTerms, years: int
) -> Streams:
    """`lives` and `spouses` give each row's place in the table of survival."""
    pensions = members.counts * members.pensions
    shares, alone = pensions * members.spouse_fractions, np.full(len(lives), COHORTS)
    own, bereaved = terms.amounts(np.arange(OLDEST_AGE), years)
    parts = (
        (lives, alone, pensions, own),
        (spouses, alone, shares, bereaved),
        (lives, spouses, -shares, bereaved),
    )
    pairs, amounts, size = [], [], 1 + max(lives.max(initial=COHORTS), spouses.max(initial=0))
    for first, second, weights, by_deferment in parts:
        keys = (first * size + second) * OLDEST_AGE + members.deferments
        distinct, which = np.unique(keys[weights != 0], return_inverse=True)
        totals = np.bincount(which, weights[weights != 0], len(distinct))
        pairs.append(distinct // OLDEST_AGE)
        amounts.append(totals[:, None] * by_deferment[distinct % OLDEST_AGE])
    distinct, which = np.unique(np.concatenate(pairs), return_inverse=True)
    merged = np.zeros((len(distinct), years))
    np.add.at(merged, which, np.concatenate(amounts))
    return Streams(distinct // size, distinct % size, merged)


@dataclass(frozen=True)
class MemberPlan:
    """Ages are at the start of `first_year`, which is year 1."""

    members: Membership
    mortality: Mortality
    first_year: int
    terms: PensionTerms = PensionTerms()  # noqa: RUF009 (frozen)

    def __post_init__(self) -> None:
        require(len(self.members.cohorts_used), "The members have no pensions to pay.")

    @property
    def years(self) -> int:
        """To the last birthday of the youngest life."""
        youngest = int((self.members.cohorts_used % OLDEST_AGE).min())
        return OLDEST_AGE - youngest + (self.terms.timing.first_step == 0)

    @cached_property
    def central_rates(self) -> Floats:
        """By cohort and year, with a last row for the life that never dies."""
        rates = np.full((COHORTS + 1, self.years), PAST_THE_END)
        rates[COHORTS] = 0
        for cohort in self.members.cohorts_used.tolist():
            female, age = divmod(cohort, OLDEST_AGE)
            ahead = np.arange(OLDEST_AGE - age)
            logs = self.mortality.central(SEXES[female], age + ahead, self.first_year + ahead)
            rates[cohort, : len(ahead)] = np.where(
                logs < HIGHEST_LOG_RATE, exps(logs), PAST_THE_END
            )
        return rates

    def alive(self, fraction: float) -> Floats:
        """By cohort and year, that far through the year, on the central forecast."""
        return alive_at(self.central_rates, self.years, np.array([fraction]))

    def streams(self, members: Membership) -> Streams:
        """Of these of its members, with the cohorts as lives."""
        return streams(members, members.cohorts, members.spouses, self.terms, self.years)

    @cached_property
    def expected_payments(self) -> Floats:
        """By year, on the central forecast."""
        paid = self.streams(self.members).paid(self.alive(self.terms.timing.first_step))
        return np.maximum(paid, 0.0)  # a spouse's is a difference, which can round below 0
