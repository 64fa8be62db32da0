"""Reading a list of members once, though every page of a report asks for it."""

from collections.abc import Hashable
from dataclasses import replace

from lbp_xl.cells.assumptions import Assumptions
from lbp_xl.cells.grid import Grid, Reading
from lbp_xl.cells.text_dates import DAY_ZERO
from lbp_xl.cohort.mortality import Mortality
from lbp_xl.compiled.kept import kept
from lbp_xl.inputs.lives.members import AGE_DATE, RETIREMENT_AGE, MemberList
from lbp_xl.inputs.lives.terms import AGE_GAP, SPOUSE_FRACTION
from lbp_xl.inputs.mortality.model import FIRST_YEAR, is_timeless
from lbp_xl.lives.membership import Membership

_HEEDED = RETIREMENT_AGE, AGE_DATE, AGE_GAP, SPOUSE_FRACTION


def read_members(
    grid: Grid, mortality: Mortality, first_year: int | None, given: Assumptions
) -> Membership:
    """Each caller's record still gets all that was said of the list."""
    # The reader sees no other assumption, so it cannot depend on one that is not in the key.
    heeded = {each.key: given.values[each.key] for each in _HEEDED if given.given(each)}
    members, said = _read(grid, mortality, first_year, replace(given, values=heeded))
    records = grid.reading, given.reading, *(each.reading for each in heeded.values())
    for record, part in zip(records, said, strict=True):
        record.add(part)
    return members


def _key(grid: Grid, mortality: Mortality, first_year: int | None, given: Assumptions) -> Hashable:
    """It holds no cells, so no member's name outlives the call."""
    ranges = tuple(
        (name, each.name, each.origin, each.reading.blank(), each.digest)
        for name, each in (("", grid), *given.values.items())
    )
    youngest = tuple(m.ages[0] if m else None for m in (mortality.male, mortality.female))
    return ranges, youngest, mortality.unisex, is_timeless(mortality), first_year, DAY_ZERO.get()


@kept(2, _key)
def _read(
    grid: Grid, mortality: Mortality, first_year: int | None, given: Assumptions
) -> tuple[Membership, list[Reading]]:
    values = {name: each.recorded_in(Reading()) for name, each in given.values.items()}
    grid, given = grid.recorded_in(Reading()), Assumptions(given.place, values)
    listed = MemberList(grid)
    if first_year is None and (listed.has_dates or not is_timeless(mortality)):
        first_year = given.required(FIRST_YEAR, "the members' ages are at its start")
    members = listed.read(mortality, first_year or 1, given)
    return members, [grid.reading, given.reading, *(each.reading for each in values.values())]
