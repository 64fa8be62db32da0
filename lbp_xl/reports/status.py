"""What the first sheet says with no add-in: what is still needed, and whether a report is stale."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from xlsxwriter.utility import xl_rowcol_to_cell

from lbp_xl.cells.grid import Grid
from lbp_xl.cells.headings import is_figure
from lbp_xl.reports import template as spec
from lbp_xl.reports.template import Need, Template
from lbp_xl.sheets import canvas as styles
from lbp_xl.sheets.canvas import Area, Canvas, Entry, Highlight

_NEEDED, _COMPLETE = "Still needed: ", "All that a report needs is entered."
_NONE, _CURRENT = "No report yet.", "The last report is of these inputs."
_STALE = "OUT OF DATE: the inputs have changed since the last report."
_AMBER, _RED = ("#7F4F00", "#FFEBB0"), ("#9C0006", "#FFE3E0")
_NAMES_A_CELL, _LONGEST_TEXT = 40, 32_000


def _mark(canvas: Canvas, area: Area, start: str, colours: tuple[str, str]) -> None:
    when = f'=LEFT({xl_rowcol_to_cell(area.row, area.column, True, True)},{len(start)})="{start}"'
    canvas.highlights.append(Highlight(area, when, *colours))


@dataclass(frozen=True)
class Needs:
    template: Template
    grids: Mapping[str, Grid]

    def _is_headed(self, name: str) -> bool:
        return any(each.name == name and each.named_headings for each in self.template.blocks)

    def _is_met(self, need: Need) -> bool:
        return any(
            is_figure(value) if self._is_headed(name) else value is not None
            for name in need.names
            for row in self.grids[name].rows
            for value in row
        )

    def _unmet(self, need: Need) -> str:
        counts = (f"COUNT{'' if self._is_headed(name) else 'A'}({name})" for name in need.names)
        return f"{'+'.join(counts)}=0"

    @property
    def waiting(self) -> bool:
        return not all(self._is_met(need) for need in self.template.needs if need.vital)

    def once_met(self, formula: str) -> str:
        """A blank template shows no errors."""
        unmet = ",".join(self._unmet(need) for need in self.template.needs if need.vital)
        return f'=IF(OR({unmet})," ",{formula})'

    def put(self, canvas: Canvas, row: int, span: int) -> None:
        needs = self.template.needs
        listed = "&".join(f'IF({self._unmet(need)},"; {need.what}","")' for need in needs)
        unmet = "; ".join(need.what for need in needs if not self._is_met(need))
        said, area = f"{_NEEDED}{unmet}." if unmet else _COMPLETE, Area(canvas.name, row, 0)
        canvas.entries[row, 0], canvas.heights[row] = Entry(said, styles.PARAGRAPH, span), 32
        canvas.formulas[area] = (
            f'=IF({listed}="","{_COMPLETE}","{_NEEDED}"&MID({listed},3,999)&".")'
        )
        _mark(canvas, area, _NEEDED, _AMBER)


def put_snapshots(canvas: Canvas, template: Template, grids: Mapping[str, Grid]) -> None:
    """The inputs as text, in the first hidden rows, and room to keep them as a report saw them."""
    copied = {each.name for places in template.stand_ins.values() for each in places}
    names = [name for name in template.input_names() if name not in {*copied, spec.ASSUMPTIONS}]
    parts = [names[start : start + _NAMES_A_CELL] for start in range(0, len(names), _NAMES_A_CELL)]
    top = canvas.names[spec.ASSUMPTIONS].row
    for row, part in enumerate([*parts, [spec.ASSUMPTIONS]], top):
        # Blanks count, so that a figure that moves is a change. But the wide range has too many.
        dense, inputs = part == [spec.ASSUMPTIONS], ",".join(part)
        values = (value for name in part for cells in grids[name].rows for value in cells)
        saved = "|".join(_as_joined(each) for each in values if not dense or each is not None)
        joined = f'_xlfn.TEXTJOIN("|",{str(dense).upper()},{inputs})'
        # Past the longest text that a cell holds, a total and a count stand in for it.
        rough = f'IFERROR(SUM({inputs})&"|"&COUNTA({inputs}),"error")'
        canvas.formulas[Area(canvas.name, row, 0)] = f'=IFERROR("["&{joined}&"]","["&{rough})'
        canvas.entries[row, 0] = Entry(f"[{saved[:_LONGEST_TEXT]}]", styles.Style())
        canvas.entries[row, 1] = Entry(None, styles.Style())
    canvas.names[spec.INPUTS_NOW] = Area(canvas.name, top, 0, len(parts) + 1)
    canvas.names[spec.INPUTS_THEN] = Area(canvas.name, top, 1, len(parts) + 1)


def _as_joined(value: object) -> str:
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def put_last_report(canvas: Canvas, row: int, left: int) -> None:
    canvas.put(row, left, "Fingerprint of the last report", styles.BODY)
    canvas.put(row, left + 1, None, replace(styles.BODY, align="right"))
    canvas.names[spec.LAST_REPORT] = Area(canvas.name, row, left + 1)
    same = f"SUMPRODUCT(1-EXACT({spec.INPUTS_NOW},{spec.INPUTS_THEN}))=0"
    area = Area(canvas.name, row + 1, left)
    canvas.entries[row + 1, left] = Entry(_NONE, styles.PARAGRAPH, 2)
    canvas.heights[row + 1] = max(canvas.heights.get(row + 1, 0), 28)
    canvas.formulas[area] = (
        f'=IF({spec.LAST_REPORT}="","{_NONE}",IF({same},"{_CURRENT}","{_STALE}"))'
    )
    _mark(canvas, area, _STALE[:11], _RED)
