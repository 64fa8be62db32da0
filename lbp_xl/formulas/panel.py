"""LBP_WARNINGS: the notes of several calls as one text, to stand beside their figures."""

import re
from collections.abc import Iterator, Sequence

from lbp_xl.cells.grid import Cell, Grid
from lbp_xl.cells.headings import is_figure
from lbp_xl.cells.record import Kind, Note

MOST_INPUTS = 19  # Excel's dialog has help for 20 arguments
ALARM, CALM = "CHECK: ", "No warnings."
_UNUSED = " Given, but not used by the live figures: "
_CALL = re.compile(r"\s*(?:LBP_)?(\w+)\(([\d,| ]*)\)\s*", re.IGNORECASE)
_SHAPE = 'formulas and the numbers of their inputs, such as "PV(1,2) SAM(3,0,1,4)"'


def read_calls(listed: Cell, inputs: Sequence[object]) -> Iterator[tuple[str, list[int]]]:
    """Each formula's name, and the number of the input for each argument; 0 for none."""
    if not isinstance(listed.value, str) or _CALL.sub("", listed.value):
        listed.refuse(_SHAPE)
    for name, arguments in _CALL.findall(listed.value):
        options = [
            [int(number[:9]) for number in re.findall(r"\d+", each)] or [0]
            for each in arguments.split(",")
        ]
        if max(map(max, options)) > len(inputs):
            listed.refuse(f"no number above {len(inputs)}, as that many inputs follow")
        yield f"LBP_{name.upper()}", [_first_filled(each, inputs) for each in options]


def _first_filled(options: Sequence[int], inputs: Sequence[object]) -> int:
    for number in filter(None, options[:-1]):
        if any(is_figure(value) for row in Grid.of("", inputs[number - 1]).rows for value in row):
            return number
    return options[-1]


def in_words(calls: Sequence[tuple[bool, Sequence[Note]]]) -> str:
    """Each warning once, then the assumptions that every call leaves unused.

    A call is whether it was given the assumptions, and its notes.
    """
    grave = (n for _, notes in calls for n in notes if n.kind in (Kind.ERROR, Kind.WARNING))
    warnings = " ".join(dict.fromkeys(note.sentence for note in grave))
    unused = [[n.input for n in notes if n.kind is Kind.UNUSED] for given, notes in calls if given]
    by_all = [name for each in unused[:1] for name in each if all(name in u for u in unused)]
    said = ALARM + warnings if warnings else CALM
    return f"{said}{_UNUSED}{', '.join(by_all)}." if by_all else said
