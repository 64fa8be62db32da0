"""Every assumption of every formula either changes the result or is listed as unused.

The walk starts from calls in which every assumption can tell. starts/ has a module of them for
each module of formulas: ARGUMENTS in place of the usual small ones; STARTS, each some assumptions
and the formulas to walk from them, or None for all; and IDLE, by assumption, the few formulas in
which it counts but cannot move these calls, and why.
"""

import math
from importlib import import_module

import pytest

from lbp_xl import InputError
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import Choice, Number
from lbp_xl.cells.reading import FOR_READING
from lbp_xl.formulas.calculation import evaluate, with_notes
from lbp_xl.formulas.catalogue import ALL_ASSUMPTIONS, FORMULAS
from lbp_xl.tables.table import Table
from tests.formulas.sound_calls import sound_arguments, sound_assumptions

OTHER_VALUES = {
    "Curve date": "2024-06-28",
    "Curve column": "Euro",
    "Class column": "20-year",
    "First year": 2026,
    "Surplus threshold": 1.0,
    "Collateral buffer": 0.2,
    "Frontier candidates": 2,
}
ANY_TABLE = [[0.03, 0.05], [0.07, 0.16]]  # refused where it is read, and unused where it is not


def other_values(assumption, now):
    kind = assumption.kind
    if assumption.name in OTHER_VALUES:
        return [OTHER_VALUES[assumption.name]]
    if isinstance(kind, Choice):
        return [option for option in kind.options if option != now]
    if not isinstance(kind, Number):
        return [ANY_TABLE]
    tries = [now * 0.8, now * 1.5, now * 0.1, now + 1] if now else [0.03, 0.5, 70, 2005]
    tries = [round(value) if kind.whole else value for value in tries]
    return [value for value in tries if kind.lowest <= value <= kind.highest and value != now]


def starts(formula):
    return import_module(f"tests.formulas.starts.{formula.function.__module__.split('.')[-1]}")


def figures_and_unused(formula, named):
    """None for a refusal, which tells the user as plainly as a note does."""
    values = sound_arguments(formula, starts(formula).ARGUMENTS, **named)
    grids = [Grid.of(a.name, value) for a, value in zip(formula.arguments, values, strict=True)]
    try:
        result, notes = with_notes(formula, grids)
    except InputError:
        return None, set()
    figures = sum(result.values(), []) if isinstance(result, Table) else [result]  # noqa: RUF017
    return figures, {note.input for note in notes if note.kind == "unused"}


def same(figures, others):
    return len(figures) == len(others) and all(
        a == b
        if isinstance(a, str) or isinstance(b, str)
        else math.isclose(a, b, rel_tol=1e-8, abs_tol=1e-12)
        for a, b in zip(figures, others, strict=True)
    )


def fault(formula, start, figures, assumption):
    now = (sound_assumptions(formula) | start).get(assumption.name, assumption.default)
    for value in other_values(assumption, now):
        changed, unused = figures_and_unused(formula, start | {assumption.name: value})
        moved = changed is None or not same(figures, changed)
        if moved or assumption.name in unused:
            return "listed as unused, but counts" if moved and assumption.name in unused else None
    idle, _why = starts(formula).IDLE.get(assumption.name, ((), ""))
    return None if formula.name in idle else "no effect, and no note"


def walked(formula, start):
    """Those that it declares, and any others that its readers ask for."""
    values = sound_arguments(formula, starts(formula).ARGUMENTS, **start)
    grids = [Grid.of(a.name, value) for a, value in zip(formula.arguments, values, strict=True)]
    evaluate(formula, grids)
    asked = (each for each in ALL_ASSUMPTIONS if each.name in grids[-1].reading.asked)
    return {each.name: each for each in (*asked, *FOR_READING, *formula.assumptions)}.values()


WALKS = [
    pytest.param(formula, start, id=f"{formula.name} from {label}")
    for formula in FORMULAS.values()
    if formula.assumptions
    for label, (start, some) in starts(formula).STARTS.items()
    if some is None or formula.name in some
]


@pytest.mark.parametrize(("formula", "start"), WALKS)
def test_changing_it_changes_the_result_or_draws_a_note(formula, start):
    figures, _ = figures_and_unused(formula, start)
    assert figures
    faults = {each.name: fault(formula, start, figures, each) for each in walked(formula, start)}
    assert {name: found for name, found in faults.items() if found} == {}
