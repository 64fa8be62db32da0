"""The assumptions that say how other ranges are to be read. Every formula takes them."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from lbp_xl.cells.assumptions import Assumption, Assumptions, choice
from lbp_xl.cells.choosing import COLUMNS_NAME, read_choices, with_own_columns
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import Cells
from lbp_xl.cells.synonyms import input_key, offer
from lbp_xl.cells.text_dates import read_dates
from lbp_xl.cells.text_numbers import COMMA, POINT

AMOUNT_COLUMNS = choice(
    "Amount columns", ("one", "add"), "one", "add: a schedule's columns of amounts are added."
)
DECIMAL_MARK = choice(
    "Decimal mark", ("point", "comma"), None, "Of numbers held as text. If blank, as they show."
)
CURVE_DATE = Assumption(
    "Curve date",
    Cells("a date", single=True),
    None,
    "The day to take from a history of curves, or on which bonds were quoted.",
)
CURVE_COLUMN = Assumption(
    "Curve column",
    Cells("a heading", single=True),
    None,
    "Which of several curves side by side to take.",
)
CLASS_COLUMN = Assumption(
    "Class column",
    Cells("a heading", single=True),
    None,
    "Which of several columns of means to take, such as 20-year.",
)
COLUMNS = Assumption(
    COLUMNS_NAME,
    Cells("inputs, each with a colon and a heading", single=True),
    None,
    'Which column or table of a range is meant, such as "payments: Actives + Retirees; curve: AA".',
)
VALUATION_DATE = Assumption(
    "Valuation date",
    Cells("a date", single=True),
    None,
    "Cash flows that start before it, or over a year after it, draw a warning.",
)
FOR_READING = (
    *(COLUMNS, AMOUNT_COLUMNS, DECIMAL_MARK, VALUATION_DATE),
    *(CURVE_DATE, CURVE_COLUMN, CLASS_COLUMN),
)


def decimal_mark(given: Assumptions) -> str | None:
    return {"point": POINT, "comma": COMMA, None: None}[given[DECIMAL_MARK]]


def as_asked(grid: Grid, given: Assumptions, name: str = "") -> Grid:
    """The grid, set to be read as the assumptions ask. `name` is that of the input that it is."""
    if not any(map(given.given, FOR_READING)) and _as_at(given) is None:
        return grid
    given = given.used_if(False)  # a reader that heeds one says so
    day, column = given[CURVE_DATE] or _as_at(given), given[CURVE_COLUMN]
    reading = replace(
        grid.reading,
        decimal_mark=decimal_mark(given) or grid.reading.decimal_mark,
        add_columns=given[AMOUNT_COLUMNS] == "add" or grid.reading.add_columns,
        curve_date=read_dates([day.single()], 1962)[0] if day else grid.reading.curve_date,
        curve_column=column.single().text if column else grid.reading.curve_column,
        choices=tuple(_choices(given).items()),
    )
    return with_own_columns(replace(grid, reading=reading), grid.name, name)


def _as_at(given: Assumptions) -> Grid | None:
    """An update's curves are those of its own day."""
    as_at: Grid | None = given.peek(replace(CURVE_DATE, name="As at"))
    return as_at


def _choices(given: Assumptions) -> dict[str, tuple[str, ...]]:
    return read_choices(given.peek(COLUMNS).single()) if given.given(COLUMNS) else {}


def require_inputs(given: Assumptions, names: Iterable[str]) -> None:
    """A choice for a mistyped input would be lost. `names` are taken only as far as needed."""
    unknown = {input_key(name): name for name in _choices(given)}
    seen = []
    for name in chain(given.values, names) if unknown else ():
        seen.append(name)
        unknown.pop(input_key(name), None)
        if not unknown:
            return
    for name in unknown.values():
        problem = f'"{name}" is not the name of an input. {offer(name, seen)}'
        given.peek(COLUMNS).refuse(problem.strip())
