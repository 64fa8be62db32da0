"""Cells to a list of members."""

from datetime import date

import numpy as np

from lbp_xl.cells.assumptions import Assumption, Assumptions
from lbp_xl.cells.kinds import Cells, Number
from lbp_xl.cells.text_dates import read_dates
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.cohort.life_table import OLDEST_AGE
from lbp_xl.cohort.mortality import Mortality, Sex
from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.inputs.lives.columns import Column, Flags, in_years
from lbp_xl.inputs.lives.listing import EXPECTED, STATUSES, Listing, count_rows, status_code
from lbp_xl.inputs.lives.pensions import read_pensions, read_spouse_fractions
from lbp_xl.inputs.lives.terms import AGE_GAP
from lbp_xl.inputs.mortality.kinds import AGE
from lbp_xl.inputs.mortality.words import SEX_EXPECTED, sex_named
from lbp_xl.lives.membership import SEXES, Membership, cohort_of

RETIREMENT_AGE = Assumption(
    "Retirement age",
    AGE,
    None,
    "Of members whose row gives none. If blank, their pensions are in payment.",
)
AGE_DATE = Assumption(
    "Age date",
    Cells("a date", single=True),
    None,
    "The day on which ages are taken from dates of birth. If blank, 1 January of First year.",
)
_ANY_AGE = Number(f"an age from 0 to {OLDEST_AGE - 1}", 0, OLDEST_AGE - 0.501, "0")
_BIRTH_YEAR = Number("a year of birth, of four digits", 1800, 2400, "0")
_COUNT = Number("a count of 0 or more", 0, 1e9, "0")
_YOUNG_PENSIONER, _AGES_AGREE = 50, 1.01
_LONGEST_RETIRED = 45  # for a year of two digits
_DATES = Fact.BIRTH_DATE, Fact.BIRTH_YEAR, Fact.SPOUSE_BIRTH_DATE, Fact.RETIREMENT_DATE


class MemberList(Listing):
    @property
    def has_dates(self) -> bool:
        return self.has(*_DATES)

    def read(self, mortality: Mortality, first_year: int, given: Assumptions) -> Membership:
        day = None
        if self.has_dates:
            day = _age_date(first_year, given)
        if day and self.has(*_DATES[:-1]):
            self.grid.note(f"Ages are to the nearest birthday on {day.day} {day:%B %Y}.")
        ages, ages_from = self._ages(Fact.OWN_AGE, Fact.BIRTH_DATE, day)
        assert ages_from
        ages_from.refuse_any(np.isnan(ages), "an age or a date of birth")
        counts = np.nan_to_num(self.numbers(Fact.HEAD_COUNT, _COUNT), nan=1.0)
        pensions, status = read_pensions(self, counts), self._statuses()
        fractions = read_spouse_fractions(self, pensions, counts, status[Fact.BEREAVED], given)
        paid = counts * pensions > 0
        married = paid & (fractions > 0)
        female = self._female(needed=not mortality.unisex or bool(married.any()))
        spouse_female = 1 - female
        spouse_ages, spouse_ages_from = np.zeros(len(ages)), None
        if married.any():
            if Fact.SPOUSE_SEX in self.columns:
                stated = _sexes(self.columns[Fact.SPOUSE_SEX])
                spouse_female = np.where(np.isnan(stated), spouse_female, stated)
            spouse_ages, spouse_ages_from = self._ages(Fact.SPOUSE_AGE, Fact.SPOUSE_BIRTH_DATE, day)
            unknown = married & np.isnan(spouse_ages)
            if unknown.any():
                gap = given[AGE_GAP]
                usual = np.clip(ages + gap * (female - spouse_female), 0, OLDEST_AGE - 1)
                spouse_ages = np.where(unknown, usual, spouse_ages)
                self.grid.note(
                    f"In {count_rows(unknown)} with no spouse's age, men are {gap} years older."
                )
        self._require_rates(mortality, paid, female, ages, ages_from, "a member")
        spouses = spouse_female, spouse_ages, spouse_ages_from or ages_from
        self._require_rates(mortality, married, *spouses, "a spouse")
        members = Membership(
            cohort_of(_whole(female), _whole(ages)),
            pensions,
            counts,
            self._deferments(ages, status, day, given),
            np.where(married, fractions, 0.0),
            cohort_of(_whole(spouse_female * married), _whole(np.where(married, spouse_ages, 0))),
        )
        self.warn_of_repeats()
        deferred, total = counts[members.deferments > 0].sum(), (counts * pensions).sum()
        self.grid.note(
            f"{counts.sum():,.0f} members, {deferred:,.0f} of them deferred, with pensions of "
            f"{total:,.0f} a year. Nothing more accrues."
        )
        return members

    def _ages(self, age: Fact, birth: Fact, day: date | None) -> tuple[Floats, Column | None]:
        """Whole, with the column to blame for them."""
        ages, born = self.numbers(age, _ANY_AGE), self.columns.get(birth)
        if (ages % 1 > 0).any():
            self.grid.note("Ages are rounded to whole years.")
        if not born and age is Fact.OWN_AGE:
            born = self.columns.get(Fact.BIRTH_YEAR)
        if born and day:
            if self.has(birth):
                exact = born.years_before(day, "birth")
            else:
                self.grid.note("Each member is taken as born on 1 July of their year of birth.")
                exact = in_years(day) - born.numbers(_BIRTH_YEAR) - 0.5
            born.refuse_any(
                (exact < 0) | (exact > _ANY_AGE.highest),
                f"a date of birth that gives {_ANY_AGE.expected} in {day.year}",
            )
            born.refuse_any(
                np.abs(exact - ages) > _AGES_AGREE,
                f"a date of birth that agrees with the row's age on {day}",
            )
            ages = np.where(np.isnan(ages), exact, ages)
        return np.floor(ages + 0.5), self.columns.get(age) or born

    def _female(self, needed: bool) -> Floats:
        column = self.columns.get(Fact.SEX)
        if column is None:
            if needed:
                self.grid.refuse(f'found no column "Sex"; expected {EXPECTED}.')
            return np.zeros(len(self.rows))
        female = _sexes(column)
        column.refuse_any(np.isnan(female), SEX_EXPECTED)
        if not needed:
            self.grid.note("Men and women take the same rates: the model has only one set.")
        return female

    def _statuses(self) -> dict[Fact, Flags]:
        codes = np.full(len(self.rows), np.nan)
        if column := self.columns.get(Fact.STATUS):
            expected = '"pensioner", "widow", "deferred" or "active". Leave out those who have died'
            codes = column.coded(status_code, expected)
            column.refuse_any(codes == STATUSES.index(Fact.DEAD), expected)
        return {fact: codes == code for code, fact in enumerate(STATUSES)}

    def _retirement_ages(self, ages: Floats, day: date | None) -> Floats:
        """A member's own date counts before an age, which may be the plan's normal one."""
        starts, column = (
            self.numbers(Fact.RETIREMENT_AGE, AGE),
            self.columns.get(Fact.RETIREMENT_DATE),
        )
        if not (column and day):
            return starts
        dated = ages + np.floor(0.5 - column.years_before(day, "retirement", _LONGEST_RETIRED))
        column.refuse_any(
            (dated < 0) | (dated >= OLDEST_AGE), "a date of retirement within the member's life"
        )
        self.grid.note("Pensions start a whole number of years from now, nearest to their dates.")
        if (apart := np.abs(np.maximum(dated, ages) - np.maximum(starts, ages)) > 1).any():
            self.grid.warn(
                f"The retirement date and age disagree in {count_rows(apart)}, and the date is "
                f"taken. The first is row {self.first(apart)}."
            )
        return np.where(np.isnan(dated), starts, dated)

    def _deferments(
        self, ages: Floats, statuses: dict[Fact, Flags], day: date | None, given: Assumptions
    ) -> Integers:
        starts, status = self._retirement_ages(ages, day), self.columns.get(Fact.STATUS)
        active, deferred = statuses[Fact.ACTIVE], statuses[Fact.DEFERRED]
        retired = statuses[Fact.PENSIONER] | statuses[Fact.BEREAVED]
        if active.any():
            self.grid.warn(
                f"Active members, in {count_rows(active)}, are taken as deferred: their future "
                "service and pay rises are left to your valuation system."
            )
        unknown = np.isnan(starts) & ~retired
        if unknown.any() and given.given(RETIREMENT_AGE):
            starts[unknown] = given[RETIREMENT_AGE]
        elif status and (waiting := unknown & (active | deferred)).any():
            self.columns.get(Fact.RETIREMENT_AGE, status).refuse_any(
                waiting, 'a retirement age for this member, in its column or as "Retirement age"'
            )
        elif (young := unknown & (ages < _YOUNG_PENSIONER)).any():
            self.grid.warn(
                f"Members under {_YOUNG_PENSIONER} with no retirement age, in {count_rows(young)}, "
                f"are taken as pensioners. The first is row {self.first(young)}."
            )
        return _whole(np.where(retired, 0, np.fmax(starts - ages, 0)))

    def _require_rates(
        self,
        mortality: Mortality,
        who: Flags,
        female: Floats,
        ages: Floats,
        blamed: Column,
        life: str,
    ) -> None:
        for code, model in enumerate((mortality.male, mortality.female)):
            own, sex = who & (female == code), SEXES[code]
            if model is None:
                self.columns.get(Fact.SEX, blamed).refuse_any(
                    own, f"{life} who is not {sex}, as the mortality model has no {sex} rates"
                )
            else:
                blamed.refuse_any(
                    own & (ages < model.ages[0]),
                    f"{life} aged {model.ages[0]} or more, where the mortality model starts. Give "
                    'a base table the younger ages, or set "Table start" to "extend"',
                )


def _sexes(column: Column) -> Floats:
    codes = {Sex.MALE: 0, Sex.FEMALE: 1, Sex.TOTAL: None, None: None}
    return column.coded(lambda value: codes[sex_named(value)], SEX_EXPECTED)


def _age_date(first_year: int, given: Assumptions) -> date:
    if not given.given(AGE_DATE):
        return date(first_year, 1, 1)
    cell = given[AGE_DATE].single()
    (day,) = read_dates([cell], first_year - 50)
    if not first_year - 1 <= day.year <= first_year:
        cell.refuse(f"the day on which year 1 starts, in {first_year - 1} or {first_year}")
    return day


def _whole(figures: Floats) -> Integers:
    return figures.astype(np.int64)
