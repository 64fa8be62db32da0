"""What each heading of a list of members stands for, and the unit of a pension."""

from lbp_xl.cells.meaning import Meaning, meaning
from lbp_xl.cells.vocabulary import Fact

_HEADINGS = (
    *(Fact.SEX, Fact.OWN_AGE, Fact.BIRTH_DATE, Fact.BIRTH_YEAR, Fact.DEATH_DATE, Fact.IDENTIFIER),
    *(Fact.HEAD_COUNT, Fact.STATUS, Fact.RETIREMENT_AGE, Fact.RETIREMENT_DATE, Fact.FREQUENCY),
    *(Fact.SPOUSE_FRACTION, Fact.SPOUSE_AGE, Fact.SPOUSE_BIRTH_DATE, Fact.SPOUSE_SEX),
    *(Fact.MARITAL_STATUS, Fact.PAYMENT_FORM, Fact.PERSONAL),
)
AGES = Fact.OWN_AGE, Fact.BIRTH_DATE, Fact.BIRTH_YEAR
# The first that fits counts: "four-weekly" holds "weekly", and "half-yearly" holds "yearly".
_TIMES_A_YEAR = {
    Fact.FOUR_WEEKLY: 13,
    Fact.FORTNIGHTLY: 26,
    **dict.fromkeys((Fact.HALF_YEARLY, Fact.HALF_YEARS), 2),
    **dict.fromkeys((Fact.A_MONTH, Fact.EACH_MONTH), 12),
    **dict.fromkeys((Fact.A_WEEK, Fact.EACH_WEEK), 52),
    **dict.fromkeys((Fact.QUARTERLY, Fact.QUARTERS), 4),
    Fact.EACH_YEAR: 1,
}
_MULTIPLES = {Fact.IN_THOUSANDS: 1000, Fact.IN_MILLIONS: 1_000_000}
_UNITS = *_MULTIPLES, *_TIMES_A_YEAR, Fact.CURRENCY


def column_fact(heading: object) -> Fact | None:
    said = meaning(heading)
    forms = said, Meaning(said.text.replace("(", "").replace(")", "")), said.unbracketed
    for form in forms:
        if found := next((fact for fact in _HEADINGS if form.only(fact)), None):
            return found
        for rest in (form, form.bare(*_UNITS)):
            if rest.only(Fact.SPOUSE_PENSION):
                return Fact.SPOUSE_PENSION
            if rest.bare(Fact.TOTAL, Fact.A_HEAD).only(Fact.PENSION):
                return Fact.PENSION
            if Fact.SPOUSE in rest and rest.bare(Fact.SPOUSE).only(Fact.PENSION):
                return Fact.SPOUSE_PENSION
            if rest.only(Fact.PENSION_PART) or rest.bare(Fact.PENSION_PART).only(Fact.PENSION):
                return Fact.PENSION_PART
    return None


def periods(said: Meaning) -> set[int]:
    """How many make a year, of each period that it names."""
    found = set()
    for fact, times in _TIMES_A_YEAR.items():
        if fact in said:
            found.add(times)
            said = said.without(fact)
    return found


def frequency(value: object) -> float | None:
    """Payments a year, from a cell that says nothing else."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value if value in _TIMES_A_YEAR.values() else None
    said = meaning(value)
    return next((times for fact, times in _TIMES_A_YEAR.items() if said.only(fact)), None)


def multiple(said: Meaning) -> int:
    return next((size for fact, size in _MULTIPLES.items() if fact in said), 1)


def is_understood(said: Meaning) -> bool:
    """Is all that a heading holds in brackets a unit, or a word on whose pension it is?"""
    understood = *_UNITS, Fact.PENSION_PART, Fact.SPOUSE, Fact.TOTAL, Fact.A_HEAD
    return not said.bracketed.bare(*understood).text
