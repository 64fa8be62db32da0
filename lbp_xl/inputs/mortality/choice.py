"""Which of a range's columns by age are meant, for each sex."""

from collections.abc import Sequence

from lbp_xl.cells.assumptions import Assumption, Assumptions
from lbp_xl.cells.choosing import PLUS, matches, named_column, remedy
from lbp_xl.cells.grid import Cell, Grid
from lbp_xl.cells.kinds import Cells
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.cohort.mortality import Sex
from lbp_xl.inputs.mortality.base_table import QUANTITIES
from lbp_xl.inputs.mortality.by_age import Series, find_series

_MOST_LISTED = 12
TABLE_NAME = Assumption(
    "Table name",
    Cells("words of a table's title or heading", single=True),
    None,
    "Which of several base tables to take, such as Healthy Annuitant.",
)


def chosen_tables(grid: Grid, given: Assumptions) -> dict[Sex, list[Series]]:
    """For each sex, one column, or one for each year."""
    found = find_series(grid)
    usable = next(filter(None, (holding(found, kind) for kind in QUANTITIES)), None)
    if not usable:
        what = "an improvement scale" if holding(found, Fact.IMPROVEMENT) else "no table"
        grid.refuse(f"found {what}; expected a mortality model, or ages with q beside them.")
    name = Cell(named_column(grid) or None, grid.place)
    if name.blank and given.given(TABLE_NAME):
        name = given[TABLE_NAME].single()
    if not name.blank:
        # A column whose heading is not understood may be named too.
        unknown = [series for series in holding(found, None) if series not in usable]
        usable = named_series(name, usable, unknown)
    tables = by_sex(usable)
    for columns in tables.values():
        years = [series.year or 0 for series in columns]
        yearly = len(years) > 2 and years == list(range(years[0], years[0] + len(years)))
        if len(columns) > 1 and not yearly:
            grid.refuse(
                f"found several tables: {listing(columns)}. Name one {how_to_name(columns)}, "
                'or set "Table name" to words that only one of them has.'
            )
    read = {id(series) for columns in tables.values() for series in columns}
    unread = [series for series in found if id(series) not in read]
    if Sex.TOTAL in tables and name.blank and (unknown := holding(unread, None)):
        grid.warn(f"One table serves both sexes. These columns are not read: {listing(unknown)}.")
    elif unread:
        grid.note(f"Not read: {listing(unread)}.")
    return tables


def named_series(
    name: Cell, usable: Sequence[Series], unknown: Sequence[Series] = ()
) -> list[Series]:
    """The men's table and the women's may be named apart, with a plus between them."""
    named: list[Series] = []
    for words in name.text.split(PLUS):
        own = _matching(words, usable) or _matching(words, unknown)
        if not own:
            name.refuse(f"words that name one of the tables: {listing(usable)}")
        named += own
    return named


def _matching(words: str, found: Sequence[Series]) -> list[Series]:
    """Each sex apart, as only one's heading may be just these words."""
    groups = ([series for series in found if series.sex is sex] for sex in Sex)
    return [own[n] for own in groups for n in matches(words, [series.names for series in own])]


def how_to_name(rivals: Sequence[Series]) -> str:
    """By the last, which of a select table is the ultimate. Words that serve both sexes lead."""
    last = rivals[-1]
    sexless = (meaning(each).bare(Fact.MALE, Fact.FEMALE).text for each in reversed(last.names))
    for words in (*sexless, *reversed(last.names), last.label):
        if ";" not in words and _matching(words, rivals) == [last]:
            return remedy(last.grid, words)
    return remedy(last.grid, "its heading")


def holding(found: Sequence[Series], quantity: Fact | None) -> list[Series]:
    return [series for series in found if series.quantity is quantity]


def by_sex(found: Sequence[Series]) -> dict[Sex, list[Series]]:
    """Beside men's and women's, one for both is not needed. Beside one of them, it is a rival."""
    groups = {sex: own for sex in Sex if (own := [s for s in found if s.sex is sex])}
    if len(groups) == 2 and Sex.TOTAL in groups:
        return {Sex.TOTAL: list(found)}
    return {sex: own for sex, own in groups.items() if sex is not Sex.TOTAL} or groups


def listing(found: Sequence[Series]) -> str:
    labels = [f'"{s.label[-120:]}"' if s.label else f"column {s.column + 1}" for s in found]
    return "; ".join(labels[:_MOST_LISTED]) + ("; and more" if labels[_MOST_LISTED:] else "")
