"""Hidden rows that repeat, in the range that formulas take, what is typed on the other sheets."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from lbp_xl.cells.grid import Grid
from lbp_xl.reports import template as spec
from lbp_xl.reports.filling import insert_rows
from lbp_xl.reports.links import COPIED_DATE
from lbp_xl.reports.template import Block, Field, Template
from lbp_xl.sheets import canvas as styles
from lbp_xl.sheets.canvas import Area, Canvas, Entry

_Copy = tuple[str, object, str]  # a formula, its value and its number format
_OUTGROWN = "longer than its copy: press Upgrade"
_TWICE = "given both as one figure and by year"


def put_copies(canvas: Canvas, template: Template, grids: Mapping[str, Grid]) -> None:
    """At the top of the range, where no paste can run into them."""
    dated = next(each for each in template.fields if each.name == spec.DATE)
    sections: dict[str, Sequence[Field | Block]] = {COPIED_DATE: [dated]}
    sections |= {each.name: places for each, places in template.stand_ins.items()}
    rows = [
        (None if down else label, copies)
        for label, places in sections.items()
        for down, copies in enumerate(_rows(places, grids))
    ]
    whole = canvas.names[spec.ASSUMPTIONS]
    insert_rows(canvas, whole.row, len(rows))
    width = max(whole.width, 1 + max(len(copies) for _, copies in rows))
    canvas.names[spec.ASSUMPTIONS] = replace(whole, height=whole.height + len(rows), width=width)
    canvas.widths += canvas.widths[-1:] * (whole.column + width - len(canvas.widths))
    hidden = range(whole.row, whole.row + len(rows))
    canvas.entries = {at: entry for at, entry in canvas.entries.items() if at[0] not in hidden}
    for row, (label, copies) in zip(hidden, rows, strict=True):
        canvas.heights[row] = 0
        canvas.entries[row, whole.column] = Entry(label, styles.BODY)
        for column, (formula, value, format) in enumerate(copies, whole.column + 1):
            saved = value if isinstance(value, str | int | float) else " "
            canvas.entries[row, column] = Entry(saved, replace(styles.BODY, format=format))
            # N of a text is 0. By this mark a run knows that it needs no value from the cell.
            canvas.formulas[Area(canvas.name, row, column)] = f'=IF(N("copy"),"",{formula})'


def _rows(places: Sequence[Field | Block], grids: Mapping[str, Grid]) -> list[list[_Copy]]:
    field = next((each for each in places if isinstance(each, Field)), None)
    block = next((each for each in places if isinstance(each, Block)), None)
    rows = list(_table(block, grids[block.name])) if block else []
    if block and not block.named_headings and len(block.columns) == 2:
        rows[:2] = _headed_if_alone(block, rows[0], rows[1], grids[block.name])
    if field:
        name, value = field.name, grids[field.name].single().value
        if not block:
            return [
                [
                    (
                        f'IF({name}="","",{name})',
                        value,
                        field.kind.format if field.kind else "General",
                    )
                ]
            ]
        first, saved, format = rows[0][0]
        either = f'IF({name}="",{first},IF(COUNTA({block.name})>0,"{_TWICE}",{name}))'
        rows[0][0] = either, saved if value is None else value, format
    if block and block.zero_if:
        first, saved, format = rows[0][0]
        others = block.name, *block.zero_if.names
        none = all(grids[name].blank for name in others)
        rows[0][0] = f"IF(COUNTA({','.join(others)})=0,0,{first})", 0 if none else saved, format
    return rows


def _headed_if_alone(
    block: Block, first: list[_Copy], second: list[_Copy], grid: Grid
) -> list[list[_Copy]]:
    """In the range a table has no blank rows after it, so a lone year could pass for an amount."""
    alone = f"AND(COUNTA({block.name})=2,COUNTA(INDEX({block.name},1,0))=2)"
    now = None not in grid.rows[0] and grid.trimmed().height == 1
    headings: list[_Copy] = [(f'"{text}"', text, "General") for text, _ in block.columns]
    return [
        [
            (f"IF({alone},{instead[0]},{usual[0]})", (instead if now else usual)[1], usual[2])
            for instead, usual in zip(above, row, strict=True)
        ]
        for above, row in ((headings, first), (first, second))
    ]


def _table(block: Block, grid: Grid) -> Iterator[list[_Copy]]:
    """By INDEX, which stays true when rows are inserted, deleted or cut."""
    name = block.name
    bare = block.named_headings and all(v is None for row in grid.rows[1:] for v in row)
    for down, values in enumerate(grid.rows, 1):
        headings = block.named_headings and down == 1
        absent = f"COUNTA({name})=COUNTA(INDEX({name},1,0))" if headings else f"ROWS({name})<{down}"
        cells = (f"INDEX({name},{down},{across})" for across in range(1, grid.width + 1))
        yield [
            (f'IF({absent},"",IF({cell}="","",{cell}))', None if bare else value, "General")
            for cell, value in zip(cells, values, strict=True)
        ]
    copied = f"INDEX({name},1,1):INDEX({name},MIN({grid.height},ROWS({name})),{grid.width})"
    yield [(f'IF(COUNTA({name})>COUNTA({copied}),"{_OUTGROWN}","")', None, "General")]
