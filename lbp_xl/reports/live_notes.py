"""The warnings and unused inputs that stand beside every template's live figures.

They are one call of LBP_WARNINGS, with nothing around it to catch an error. So wherever the figures
cannot be calculated, neither can the panel, and it never vouches for figures that it has not seen.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from xlsxwriter.utility import xl_rowcol_to_cell

from lbp_xl.cells.grid import Grid
from lbp_xl.formulas.calculation import WARNINGS_NAME, calculate, find
from lbp_xl.formulas.panel import ALARM, MOST_INPUTS
from lbp_xl.reports.template import ASSUMPTIONS, Call, LiveSheet
from lbp_xl.sheets import canvas as styles
from lbp_xl.sheets.canvas import Area, Canvas, Entry, Highlight

_PANEL = replace(styles.PARAGRAPH, colour=styles.GREY)


@dataclass(frozen=True)
class Panel:
    formula: str
    text: str

    def put(self, canvas: Canvas, row: int, column: int, span: int, depth: int = 1) -> None:
        canvas.entries[row, column] = Entry(self.text, _PANEL, span, depth)
        area = Area(canvas.name, row, column)
        canvas.formulas[area] = self.formula
        alarmed = f'=LEFT({xl_rowcol_to_cell(row, column)},{len(ALARM)})="{ALARM}"'
        canvas.highlights.append(Highlight(area, alarmed, "#9C0006", "#FFE3E0"))


def _ranges(call: Call) -> list[str]:
    return [each for each in (*call.arguments, *(call.override or ())) if isinstance(each, str)]


def _reach(call: Call) -> set[str]:
    """The ranges and assumptions that it may read."""
    own = find(call.formula).assumptions if ASSUMPTIONS in call.arguments else ()
    return {*_ranges(call), *(f"assumption {each.name}" for each in own)}


def _covering(sheets: Sequence[LiveSheet]) -> list[Call]:
    """Few calls that between them read all that any does, as each is calculated a second time.

    One with a figure among its arguments is a paper's example, and not the user's plan.
    """
    calls = [figure.call for sheet in sheets for figure in sheet.figures]
    calls += [spill.call for sheet in sheets for spill in sheet.tables]
    calls = [c for c in calls if all(each is None or isinstance(each, str) for each in c.arguments)]
    chosen, left = [], set[str]().union(*map(_reach, calls))
    while left:
        chosen.append(max(calls, key=lambda call: len(_reach(call) & left)))
        left -= _reach(chosen[-1])
    return chosen


def panel(sheets: Sequence[LiveSheet], grids: Mapping[str, Grid]) -> Panel:
    calls = _covering(sheets)
    inputs = list(dict.fromkeys(name for call in calls for name in _ranges(call)))
    assert len(inputs) <= MOST_INPUTS, inputs

    def numbered(call: Call, argument: object) -> str:
        options = call.override if call.override and argument == call.override[-1] else [argument]
        return "|".join(str(inputs.index(str(each)) + 1 if each else 0) for each in options)

    listed = " ".join(
        f"{c.formula.removeprefix('LBP_')}({','.join(numbered(c, each) for each in c.arguments)})"
        for c in calls
    )
    text = calculate(WARNINGS_NAME, [listed, *(grids[name].rows for name in inputs)])
    return Panel(f'={WARNINGS_NAME}("{listed}",{",".join(inputs)})', str(text))
