"""A template's live formulas: their text, and the values that the file is saved with."""

from collections.abc import Mapping
from dataclasses import replace

from lbp_xl.cells.grid import Grid
from lbp_xl.errors import InputError
from lbp_xl.formulas.calculation import find, with_notes
from lbp_xl.reports.template import Call
from lbp_xl.tables.table import Table, Value


def overridden(call: Call) -> Call:
    assert call.override
    stand_in, *_, usual = call.override
    arguments = [stand_in if argument == usual else argument for argument in call.arguments]
    return replace(call, arguments=arguments, override=None)


def _passed_over(call: Call) -> Call:
    """Without its first stand-in."""
    assert call.override
    return replace(call, override=call.override[1:] if len(call.override) > 2 else None)


def arguments_text(call: Call) -> str:
    return ",".join(
        formula_text(a) if isinstance(a, Call) else "0" if a is None else str(a)
        for a in call.arguments
    )


def formula_text(call: Call) -> str:
    if call.override:
        options = formula_text(overridden(call)), formula_text(_passed_over(call))
        return f"IF(COUNT({call.override[0]})>0,{options[0]},{options[1]})"
    text = f"{call.formula}({arguments_text(call)})"
    if not call.cell:
        return text
    picked = f"INDEX({text},{call.cell[0]},{call.cell[1]})"
    return picked if call.cell[0] else f"MAX({picked})"


class Calculator:
    """On a template's example, each call once."""

    def __init__(self, grids: Mapping[str, Grid], users_own: bool = False) -> None:
        """A user's inputs, unlike an example's, may leave a formula with no answer."""
        self._grids, self._users_own = grids, users_own
        self._done: dict[str, Value | Table] = {}

    def _argument(self, argument: str | float | Call | None) -> Grid:
        if isinstance(argument, str):
            return self._grids[argument]
        value = self.result(argument) if isinstance(argument, Call) else argument
        return Grid.of("argument", value.values() if isinstance(value, Table) else value)

    def _outcome(self, call: Call) -> Value | Table:
        while call.override:
            call = _passed_over(call) if self._grids[call.override[0]].blank else overridden(call)
        text = formula_text(replace(call, cell=None, override=None))
        if text not in self._done:
            given, formula = [self._argument(each) for each in call.arguments], find(call.formula)
            given += [Grid(argument.name, ()) for argument in formula.arguments[len(given) :]]
            try:
                self._done[text] = with_notes(formula, given)[0]
            except InputError:
                if not self._users_own:
                    raise
                self._done[text] = "#VALUE!"
        return self._done[text]

    def result(self, call: Call) -> Value | Table:
        result = self._outcome(call)
        if call.cell and isinstance(result, Table):
            row, column = call.cell
            return result.values()[row - 1][column - 1] if row else max(result.numbers(column - 1))
        return result
