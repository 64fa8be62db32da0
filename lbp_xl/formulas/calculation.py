"""The one door through which all hosts calculate."""

import difflib
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import cache
from itertools import chain, repeat

from lbp_xl.cells.addresses import Origin
from lbp_xl.cells.assumptions import Assumption, Assumptions
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import key
from lbp_xl.cells.reading import FOR_READING, as_asked, require_inputs
from lbp_xl.cells.record import Kind, Note, notes_on
from lbp_xl.cells.text_dates import DAY_ZERO, USUAL_DAY_ZERO
from lbp_xl.errors import InputError, require
from lbp_xl.formulas import panel
from lbp_xl.formulas.declaration import ASSUMPTIONS, Family, Formula
from lbp_xl.formulas.families import families
from lbp_xl.tables.table import PROSE, TEXT, Column, Table, Value

Result = Value | list[list[Value]]
Origins = Sequence[Origin | None]
CHECK_NAME, NOTES_NAME, WARNINGS_NAME = _ABOUT_CALLS = "LBP_CHECK", "LBP_NOTES", "LBP_WARNINGS"


def assumptions_of(some: Iterable[Family]) -> tuple[Assumption, ...]:
    """One for each name: the first that is declared."""
    own: list[Assumption] = []
    for family in some:
        own += [each for formula in family.formulas for each in formula.assumptions]
        own += family.for_reports
    return tuple({each.name: each for each in reversed([*FOR_READING, *own])}.values())


def assumption_names(some: Iterable[Family]) -> frozenset[str]:
    return frozenset(each.name for each in assumptions_of(some))


def find(name: str) -> Formula:
    wanted, names = str(name).strip().upper(), []
    for formula in (formula for family in families() for formula in family.formulas):
        if formula.name == wanted:
            return formula
        names.append(formula.name)
    nearest = difflib.get_close_matches(wanted, [*names, *_ABOUT_CALLS], 1, cutoff=0)[0]
    raise InputError(f'There is no formula "{name}". The nearest is {nearest}.')


def calculate(
    name: str, arguments: Sequence[object], origins: Origins = (), day_zero: date = USUAL_DAY_ZERO
) -> Result:
    """`origins` say where each argument stands, and `day_zero` where its workbook's dates start."""
    token = DAY_ZERO.set(day_zero)
    try:
        if (wanted := str(name).strip().upper()) in (CHECK_NAME, NOTES_NAME):
            found = _notes(arguments, origins)
            return _verdict(found) if wanted == CHECK_NAME else _as_table(found).values()
        if wanted == WARNINGS_NAME:
            return _warnings(arguments, origins)
        formula = find(name)
        result = evaluate(formula, _grids(formula, arguments, origins))
    finally:
        DAY_ZERO.reset(token)
    return (
        _in_cells(result, (USUAL_DAY_ZERO - day_zero).days) if isinstance(result, Table) else result
    )


def _in_cells(table: Table, shift: int) -> list[list[Value]]:
    """With its dates counted as the workbook counts them."""
    values = table.values()
    for row, cells in zip(values[1:], table.formatted() if shift else (), strict=False):
        for column, cell in enumerate(cells):
            if cell.format.startswith("yyyy") and not isinstance(cell.value, str):
                row[column] = cell.value + shift
    return values


def check(formula_name: object = None, *arguments: object) -> str:
    return _verdict(_notes((formula_name, *arguments), ()))


def notes(formula_name: object = None, *arguments: object) -> Table:
    return _as_table(_notes((formula_name, *arguments), ()))


def warnings(calls: object = None, *inputs: object) -> str:
    return _warnings((calls, *inputs), ())


def _warnings(arguments: Sequence[object], origins: Origins) -> str:
    listed, *inputs = arguments or [None]
    values, places = [None, *inputs], [None, *origins[1:], *[None] * len(inputs)]
    found = []
    for name, numbers in panel.read_calls(Grid.of("calls", listed).single(), inputs):
        own = find(name).arguments
        assumed = own[-1].name == ASSUMPTIONS and any(numbers[len(own) - 1 :])
        given = [name, *(values[number] for number in numbers)]
        found.append((assumed, _notes(given, [None, *(places[number] for number in numbers)])))
    return panel.in_words(found)


def _verdict(found: Sequence[Note]) -> str:
    return next((note.sentence for note in found if note.kind is Kind.ERROR), "OK")


def _as_table(found: Sequence[Note]) -> Table:
    columns = Column("Kind", TEXT), Column("Input", TEXT), Column("Note", PROSE)
    return Table("Notes", columns, [(str(note.kind), note.input, note.sentence) for note in found])


def _notes(arguments: Sequence[object], origins: Origins) -> list[Note]:
    """On a call whose first argument names its formula."""
    try:
        name = Grid.of("formula_name", arguments[0] if arguments else None).single()
        if not isinstance(name.value, str) or name.value.upper() in _ABOUT_CALLS:
            name.refuse('the name of a formula in quotes, such as "LBP_SAM"')
        formula = find(name.value)
        return with_notes(formula, _grids(formula, arguments[1:], origins[1:]))[1]
    except InputError as error:
        return [Note(Kind.ERROR, "", str(error))]


def with_notes(formula: Formula, grids: Sequence[Grid]) -> tuple[float | Table, list[Note]]:
    """The result, and the record of this one call."""
    grids = [replace(g, reading=g.reading.blank()) for g in grids]
    result = evaluate(formula, grids)
    if formula.arguments[-1].name != ASSUMPTIONS:
        return result, notes_on(grids, (), ())
    known = _known(formula, grids[-1])
    given = Assumptions.read(grids[-1], (each.name for each in known))
    # A reader that serves many formulas may ask for more than this one declares.
    declared = [*FOR_READING, *formula.assumptions]
    declared += [more for each in filter(given.given, declared) for more in each.brings()]
    for name in set(given.reading.asked) - {each.name for each in declared}:
        del given.reading.asked[name]
    return result, notes_on(grids, [given], (*known, *formula.assumptions))


def _grids(formula: Formula, arguments: Sequence[object], origins: Origins) -> list[Grid]:
    given, most = list(arguments), len(formula.arguments)
    while len(given) > most and given[-1] is None:  # LBP_CHECK's unused slots
        given.pop()
    least = sum(not argument.optional for argument in formula.arguments)
    require(least <= len(given) <= most, f"Found {len(given)} arguments for {formula.signature}.")
    given += [None] * (most - len(given))
    marked = (origin and replace(origin, argument=True) for origin in origins)
    placed = zip(formula.arguments, given, chain(marked, repeat(None)), strict=False)
    return [Grid.of(argument.name, value, origin) for argument, value, origin in placed]


@cache
def _of_family(title: str | None) -> tuple[Assumption, ...]:
    """Of one family, or of all."""
    if title is None:
        return assumptions_of(families())
    return assumptions_of([next(family for family in families() if family.title == title)])


def _known(formula: Formula, grid: Grid) -> tuple[Assumption, ...]:
    """The other families are imported only if the range may hold a name of theirs."""
    own = _of_family(formula.family)
    named = {key(row[0]) for row in grid.rows if row[0] is not None}
    # Names may also be indented, or run across.
    down = named and (grid.width <= 2 or len(named) > 1)
    return (
        own if grid.omitted or (down and named <= {each.key for each in own}) else _of_family(None)
    )


def _input_names(formula: Formula) -> Iterator[str]:
    """This formula's arguments, then those of the others that may share its assumptions."""
    for each in chain([formula], (other for family in families() for other in family.formulas)):
        yield from (argument.name for argument in each.arguments)
        yield from (assumption.name for assumption in each.assumptions)


def evaluate(formula: Formula, grids: Sequence[Grid]) -> float | Table:
    inputs: list[Grid | Assumptions] = list(grids)
    if formula.arguments[-1].name == ASSUMPTIONS:
        known = [] if grids[-1].omitted else [each.name for each in _known(formula, grids[-1])]
        assumptions = Assumptions.read(grids[-1], known)
        if any(map(assumptions.given, FOR_READING)):
            require_inputs(assumptions, chain(known, _input_names(formula)))
            grids = [as_asked(grid, assumptions) for grid in grids]
            assumptions = Assumptions.read(grids[-1], known)
        assumptions.check(formula.assumptions)
        inputs = [*grids[:-1], assumptions]
    try:
        result = formula.function(*inputs)
    except (OverflowError, ZeroDivisionError):
        result = math.inf
    if isinstance(result, Table):
        return result
    require(math.isfinite(result), "The result is too large to hold. Check the rates and amounts.")
    return float(result)
