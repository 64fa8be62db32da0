"""The record of a call or a run: doubts, unused inputs, defaults, and how each range was read."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum

from lbp_xl.cells.assumptions import Assumption, Assumptions, has_figures
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import Cells, key
from lbp_xl.errors import InputError

_MOST_TYPED = 12  # a longer range of assumptions is a template's list, not a few of the user's own


class Kind(StrEnum):
    """The gravest first."""

    ERROR = "error"
    WARNING = "warning"
    UNUSED = "unused"
    DEFAULT = "default"
    READ = "read"


@dataclass(frozen=True)
class Note:
    kind: Kind
    input: str
    sentence: str


def notes_on(
    grids: Iterable[Grid], given: Iterable[Assumptions], known: Iterable[Assumption]
) -> list[Note]:
    """After the calculation. `known` are the assumptions that `given` may name."""
    ranges = list(given)
    readings = [*(grid.reading for grid in grids), *(each.reading for each in ranges)]
    notes = [
        Note(kind, name.partition(" in ")[0], sentence)
        for reading in readings
        for kind, said in ((Kind.WARNING, reading.warnings), (Kind.READ, reading.notes))
        for sentence, name in said.items()
    ]
    asked = [pair for reading in readings for pair in reading.asked.items()]
    notes += [Note(Kind.DEFAULT, name, sentence) for name, sentence in asked if sentence]
    known = list(known)
    unasked = {key(each.name): each for each in known}
    for name, _ in asked:
        unasked.pop(key(name), None)
    for each in ranges:
        notes += _unused(each, unasked)
        notes += _empty(each, known)
    return sorted(dict.fromkeys(notes), key=lambda note: list(Kind).index(note.kind))


def _unused(given: Assumptions, unasked: Mapping[str, Assumption]) -> Iterator[Note]:
    """A template lists every assumption at its default. Those share a line, of a milder kind."""
    usual = []
    for name, grid in given.values.items():
        assumption = unasked.get(name)
        if assumption is None or _is_empty_table(assumption, grid):
            continue
        if len(given.values) > _MOST_TYPED and _is_default(given, assumption):
            usual.append(assumption.name)
        else:
            where = f" ({grid.origin.address(0, 0)})" if grid.origin else ""
            sentence = f"{assumption.name}{where} is given, and has no effect on this result."
            yield Note(Kind.UNUSED, assumption.name, sentence)
    if usual:
        yield Note(
            Kind.READ, "assumptions", f"Left at their defaults, and not used: {', '.join(usual)}."
        )


def _empty(given: Assumptions, known: Iterable[Assumption]) -> Iterator[Note]:
    """A template comes with empty tables. Among a few typed assumptions, one is a slip."""
    for each in known if len(given.values) <= _MOST_TYPED else ():
        if given.given(each) and _is_empty_table(each, given.values[each.key]):
            sentence = f"{each.name} has headings and no figures, so it is taken as blank."
            yield Note(Kind.WARNING, each.name, sentence)


def _is_empty_table(assumption: Assumption, grid: Grid) -> bool:
    table = isinstance(assumption.kind, Cells) and not assumption.kind.single
    return table and grid.height * grid.width > 1 and not has_figures(grid)


def _is_default(given: Assumptions, assumption: Assumption) -> bool:
    try:
        return bool(given.peek(assumption) == assumption.default)
    except InputError:  # another formula's assumption is checked only by that formula
        return False
