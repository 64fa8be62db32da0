"""A user's assumptions put where the template has a place for each, with room made for them."""

from dataclasses import replace

from lbp_xl.cells.assumptions import has_figures
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.headings import is_figure
from lbp_xl.reports.filling import Contents, filled_size
from lbp_xl.reports.template import ASSUMPTIONS, Block, Field, LiveSheet, Template

_FORMER_HEADINGS = ("Term, years", "Value")


def placed(template: Template, contents: Contents) -> tuple[Template, Contents]:
    if not template.stand_ins:
        return template, contents
    ranges, given = dict(contents.ranges), dict(contents.assumptions.get(ASSUMPTIONS, {}))
    for assumption, places in template.stand_ins.items():
        if (grid := given.pop(assumption.name, None)) is None:
            continue
        single = grid.height * grid.width == 1
        place = next((each for each in places if isinstance(each, Field) == single), places[0])
        own = ranges.get(place.name)
        if isinstance(place, Block) and own and has_figures(own) and own.rows != grid.rows:
            grid.refuse(f"this is given at {own.place} too. Give it once.")
        if isinstance(place, Field) and not single:  # remarks beside it
            grid = grid.part(grid.name, range(1), range(1)) if grid.height == 1 else grid
        if isinstance(place, Field) and grid.height > 1:
            grid.refuse_shape("one value")
        ranges |= {each.name: Grid(each.name, ()) for each in places} | {place.name: grid}
    for block in (each for each in template.blocks if each.stands_for):
        ranges[block.name] = _headed(block, ranges.get(block.name, Grid(block.name, ())))
    sheets = [
        sheet
        if isinstance(sheet, LiveSheet)
        else replace(sheet, blocks=[_with_room(each, ranges) for each in sheet.blocks])
        for sheet in template.sheets
    ]
    assumptions = {**contents.assumptions, ASSUMPTIONS: given}
    return replace(template, sheets=sheets), Contents(ranges, assumptions)


def _headed(block: Block, grid: Grid) -> Grid:
    """With headings just where the block's name takes them in, or where they are the user's."""
    grid = grid.trimmed()
    if not block.named_headings:
        return replace(grid, rows=grid.rows[grid.rows[:1] == (_FORMER_HEADINGS,) :])
    if grid.rows and not any(map(is_figure, grid.rows[0])):
        return grid
    width = max(grid.width, len(block.columns))
    rows = (tuple(heading for heading, _ in block.columns), *grid.rows)
    return replace(grid, rows=tuple((*row, *[None] * (width - len(row))) for row in rows))


def _with_room(block: Block, ranges: dict[str, Grid]) -> Block:
    height, width = filled_size(ranges.get(block.name, Grid(block.name, ())))
    columns = [*block.columns, *[("", None)] * (width - len(block.columns))]
    return replace(block, columns=columns, rows=(), room=max(block.room, height))
