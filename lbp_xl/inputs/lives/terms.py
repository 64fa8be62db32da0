"""Assumptions to the terms of a pension."""

from dataclasses import replace

from lbp_xl.cells import kinds
from lbp_xl.cells.assumptions import Assumption, Assumptions, choice
from lbp_xl.cells.kinds import Number
from lbp_xl.cohort.forecast import Lives
from lbp_xl.cohort.life_table import OLDEST_AGE
from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.curves import Curve
from lbp_xl.errors import require
from lbp_xl.inputs.mortality.kinds import AGE
from lbp_xl.inputs.mortality.model import ANNUITY_TIMING, read_female_share
from lbp_xl.inputs.solvency.conventions import TIMING
from lbp_xl.lives.annuity import Annuity, Couples, PensionTerms, SpouseStart

_RISE = Number("a yearly rise from -20% to 30%", -0.2, 0.3, "0.00%")

INCREASE = Assumption(
    "Pension increase", _RISE, 0.0, "Yearly rise of a pension in payment, from year 2."
)
DEFERRED_INCREASE = Assumption(
    "Deferred increase", _RISE, None, "The same before it starts. If blank, Pension increase."
)
DEFERRED_TO = Assumption(
    "Deferred to age", AGE, None, "The age at which the annuity starts. If blank, at once."
)
FREQUENCY = Assumption(
    "Annuity frequency", kinds.whole(1, 12), 1, "Instalments a year: 1, 2, 3, 4, 6 or 12."
)
SPOUSE_FRACTION = Assumption(
    "Spouse fraction",
    kinds.FRACTION,
    0.0,
    "The share of the pension that a spouse draws after the member's death. If not all are "
    "married, multiply by the share who are.",
)
SPOUSE_AGE = Assumption("Spouse age", AGE, None, "If blank, as Spouse age gap says.")
AGE_GAP = Assumption(
    "Spouse age gap",
    Number("whole years from -30 to 30", -30, 30, "0", whole=True),
    3,
    "Where a spouse's age is not given: the years by which a man is older than his wife.",
)
SPOUSE_START = choice(
    "Spouse start",
    SpouseStart,
    PensionTerms.spouse_start,
    "When a spouse's pension starts, if a deferred member dies: when the member's would have, or "
    "at once.",
)
FOR_TERMS = (INCREASE, DEFERRED_INCREASE, SPOUSE_FRACTION, AGE_GAP, SPOUSE_START)
FOR_ANNUITY = (ANNUITY_TIMING, FREQUENCY, DEFERRED_TO, *FOR_TERMS, SPOUSE_AGE)


def read_terms(given: Assumptions, timing: Timing, deferred: bool, spouses: bool) -> PensionTerms:
    """`spouses` says whether any deferred pension has a spouse's share."""
    increase = given[INCREASE]
    waiting = given[DEFERRED_INCREASE] if deferred and given.given(DEFERRED_INCREASE) else increase
    terms = PensionTerms(timing, increase, waiting)
    return replace(terms, spouse_start=given[SPOUSE_START]) if spouses else terms


def read_annuity(lives: Lives, discount: Curve, given: Assumptions) -> tuple[Lives, Annuity]:
    """With a spouse's share, the lives become couples."""
    deferment, fraction = max((given[DEFERRED_TO] or 0) - lives.age, 0), given[SPOUSE_FRACTION]
    terms = read_terms(given, given[ANNUITY_TIMING], deferment > 0, deferment * fraction > 0)
    if (
        given.given(TIMING)
        and not given.given(ANNUITY_TIMING)
        and given.peek(TIMING) != terms.timing
    ):
        given.warn(
            f'The annuity is paid in advance, though "Timing" is {given.peek(TIMING)}: that is for '
            'schedules. Set "Annuity timing" too.',
            ANNUITY_TIMING,
        )
    annuity = Annuity(discount, terms, deferment, given[FREQUENCY], fraction)
    if not fraction:
        return lives, annuity
    mortality = lives.mortality
    require(
        mortality.male and mortality.female,
        f'{given.place}: "Spouse fraction" needs a mortality model for both sexes.',
    )
    women = lives.female_share
    if given.given(SPOUSE_AGE):
        wife = husband = given[SPOUSE_AGE]
    else:
        gap, women = given[AGE_GAP], read_female_share(given, mortality, apart=True)
        wife, husband = (min(max(lives.age + years, 0), OLDEST_AGE - 1) for years in (-gap, gap))
    return Couples(lives.age, lives.year, mortality, women, lives.table, wife, husband), annuity
