"""What the headings of a table by age say: whose figures they are, and of what."""

from lbp_xl.cells.grid import Cell
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.cohort.mortality import Sex

SEX_EXPECTED = 'a sex, such as "M" or "F"'
Q, M = Fact.DEATH_PROBABILITIES, Fact.DEATH_RATES
P, L, MU = Fact.SURVIVAL_PROBABILITIES, Fact.SURVIVORS, Fact.FORCE_OF_MORTALITY
_SYMBOLS = Q, P, L, MU, M, Fact.MAYBE_DEATH_RATES
_SEXES: dict[Fact | None, Sex] = {
    **dict.fromkeys((Fact.MALE, Fact.MALE_TABLE), Sex.MALE),
    **dict.fromkeys((Fact.FEMALE, Fact.FEMALE_TABLE), Sex.FEMALE),
}


def quantity(heading: object) -> Fact | None:
    """A title's "death rates" may be either kind, so only a whole heading says m."""
    said = meaning(heading).without(Fact.MALE, Fact.FEMALE)
    forms = said, said.unbracketed, said.tagged(*_SYMBOLS)[0]
    for whole in (Fact.OWN_AGE, Fact.SEX, *_SYMBOLS, Fact.LIFE_TABLE_COLUMN):
        if any(form.only(whole) for form in forms):
            return M if whole is Fact.MAYBE_DEATH_RATES else whole
    if said.only(Fact.DEATHS, Fact.EXPOSURES):
        return Fact.LIFE_TABLE_COLUMN
    return Q if said.only(Fact.MORTALITY) else said.which(Q, P, MU, Fact.IMPROVEMENT)


def sex_named(heading: object) -> Sex | None:
    said = meaning(heading)
    if (letter := said.tagged(*_SYMBOLS)[1]).only(Fact.ONLY_MALE, Fact.ONLY_FEMALE):
        return Sex.MALE if letter.only(Fact.ONLY_MALE) else Sex.FEMALE
    if said.only(Fact.BOTH_SEXES):
        return Sex.TOTAL
    if said.unbracketed.only(Fact.OF_AGE_Y):
        return Sex.FEMALE
    return _SEXES.get(
        said.which(Fact.MALE, Fact.FEMALE) or said.which(Fact.MALE_TABLE, Fact.FEMALE_TABLE)
    )


def read_sex(cell: Cell) -> Sex:
    return sex_named(cell.value) or cell.refuse(SEX_EXPECTED)
