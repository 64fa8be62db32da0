"""The one way to say which of a range's columns or tables is meant: the assumption Columns."""

import re
from collections.abc import Sequence
from dataclasses import replace

from lbp_xl.cells.grid import Cell, Grid
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.synonyms import input_key, key
from lbp_xl.cells.vocabulary import Fact

COLUMNS_NAME, PLUS = "Columns", " + "
_WORD = re.compile(r"(?:\bnon[- ]?)?[^\W_]+")  # a non-annuitant is no kind of annuitant


def read_choices(cell: Cell) -> dict[str, tuple[str, ...]]:
    """Each input, and the headings named for it.

    >>> read_choices(Cell("payments: Actives + Retirees; curve: AA", ""))
    {'payments': ('Actives', 'Retirees'), 'curve': ('AA',)}
    """
    choices: dict[str, tuple[str, ...]] = {}
    for entry in filter(str.strip, cell.text.split(";")):
        name, _, headings = (part.strip() for part in entry.partition(":"))
        if not (name and headings) or input_key(name) in map(input_key, choices):
            cell.refuse(
                'each input once, with a colon and its heading, such as "payments: Retirees; '
                'contributions: Employer + Member"'
            )
        choices[name] = tuple(heading.strip() for heading in headings.split(PLUS))
    return choices


def with_own_columns(grid: Grid, *names: str) -> Grid:
    """With the columns that Columns names for it, by any of these names. An option counts first."""
    for name, headings in () if grid.reading.columns else grid.reading.choices:
        if input_key(name) in map(input_key, names):
            return replace(grid, reading=replace(grid.reading, columns=headings))
    return grid


def named_columns(grid: Grid) -> tuple[str, ...]:
    """The headings that the user has named. Asking records that they counted."""
    if any(headings == grid.reading.columns for _, headings in grid.reading.choices):
        grid.heed(COLUMNS_NAME)
    return grid.reading.columns


def named_column(grid: Grid) -> str:
    """For a reader that adds nothing, so that "Gilts + 0.5%" is one heading. Empty if none."""
    return PLUS.join(named_columns(grid))


def remedy(grid: Grid, heading: str) -> str:
    """How to name a column of this range, as a message says it."""
    name = grid.name.partition(" in ")[0]
    return f'in the assumption "{COLUMNS_NAME}", such as "{name}: {heading}"'


def matches(wanted: str, headings: Sequence[Sequence[str]]) -> list[int]:
    """Of columns with these headings: those with just that name, or else with all its words.

    >>> matches("annuitant", [["Healthy annuitant"], ["Male annuitant"], ["Non-annuitant"]])
    [1]
    """

    def words(text: str) -> set[str]:
        return set(map(key, _WORD.findall(text.casefold())))

    def names(own: Sequence[str]) -> set[str]:
        sexless = (meaning(each).bare(Fact.MALE, Fact.FEMALE).text for each in own)
        return set(map(key, (*own, *sexless, " ".join(own), ", ".join(own))))

    asked = words(wanted)
    return [n for n, own in enumerate(headings) if asked and key(wanted) in names(own)] or [
        n for n, own in enumerate(headings) if asked and asked <= words(" ".join(own))
    ]
