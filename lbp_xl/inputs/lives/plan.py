"""Cells to a plan of pensioners and deferred members."""

import math
from dataclasses import replace

from lbp_xl.cells.assumptions import Assumptions
from lbp_xl.cells.grid import Grid
from lbp_xl.economy.conventions import Compounding, Timing
from lbp_xl.inputs.lives.members import AGE_DATE, RETIREMENT_AGE
from lbp_xl.inputs.lives.once import read_members
from lbp_xl.inputs.lives.terms import DEFERRED_INCREASE, FOR_TERMS, INCREASE, read_terms
from lbp_xl.inputs.mortality.model import (
    FIRST_YEAR,
    FOR_CENTRAL,
    Risks,
    known_until,
    read_mortality,
)
from lbp_xl.inputs.solvency.conventions import (
    INFLATION_ESTIMATE,
    PAYMENTS_BASIS,
    PAYMENTS_COMPOUNDING,
    TIMING,
)
from lbp_xl.lives.annuity import PensionTerms
from lbp_xl.lives.membership import MemberPlan
from lbp_xl.solvency.plan import Basis, Plan

FOR_MEMBERS = (FIRST_YEAR, TIMING, RETIREMENT_AGE, AGE_DATE, *FOR_TERMS, *FOR_CENTRAL)
FOR_MONEY = (PAYMENTS_BASIS, INFLATION_ESTIMATE, PAYMENTS_COMPOUNDING)
_SAME_RATE = 0.0005


def read_member_plan(
    members: Grid,
    model: Grid | None,
    given: Assumptions,
    first_year: int | None = None,
    risks: Risks = Risks.NONE,
    owed: Plan | None = None,
) -> MemberPlan:
    """`first_year` stands in for the assumption. With neither, years may count from 1.

    `owed` is the plan whose payments these are, which then sets their timing and inflation.
    """
    mortality, first_year = read_mortality(given, model, risks), given[FIRST_YEAR] or first_year
    membership = read_members(members, mortality, first_year, given)
    mortality = known_until(mortality, (first_year or 1) - 1)
    deferred = membership.deferments > 0
    spouses = membership.spouse_fractions[deferred].any()
    timing = owed.timing if owed else Timing(given[TIMING])
    terms = read_terms(given, timing, bool(deferred.any()), bool(spouses))
    if given.peek(PAYMENTS_BASIS) == Basis.PROJECTED:
        compounding = owed.compounding if owed else Compounding(given[PAYMENTS_COMPOUNDING])
        terms = _projected(terms, compounding.force(given[INFLATION_ESTIMATE]), members, given)
    return MemberPlan(membership, mortality, first_year or 1, terms)


def _projected(
    terms: PensionTerms, force: float, members: Grid, given: Assumptions
) -> PensionTerms:
    """On that basis the payments hold the inflation estimate, unless increases stand for it."""
    rise = math.expm1(force)
    if given.given(INCREASE):
        if abs(terms.increase - rise) > _SAME_RATE:
            given.warn(
                f"On the projected basis, payments are taken to hold inflation of {rise:.2%} a "
                f"year, but these rise at {terms.increase:.2%}. Leave this blank for full "
                'indexation, or set "Liability basis" to "fixed".',
                INCREASE,
            )
        return terms
    members.note("Pensions rise from today at the Inflation estimate, as the basis is projected.")
    waiting = terms.deferred_increase if given.given(DEFERRED_INCREASE) else rise
    opening = math.expm1(force * terms.timing.first_step)
    return replace(terms, increase=rise, deferred_increase=waiting, opening_rise=opening)


def read_money(plan: MemberPlan, members: Grid, given: Assumptions) -> Basis:
    """The basis of the plan's payments."""
    when = plan.terms.timing
    members.note(f"A year's pension goes to those alive at its {when}, as Timing says.")
    rising = plan.terms.increase or plan.terms.deferred_increase
    if rising and given[PAYMENTS_BASIS] == Basis.REAL:
        given.warn("On the real basis, pension increases are on top of inflation.", INCREASE)
    return Basis(given[PAYMENTS_BASIS])
