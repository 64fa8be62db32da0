"""Putting a report into the user's open workbook: all of it or none, and only in our own cells.

A defined name marks the cells that a run wrote on each sheet. The next run clears and fills those
same cells, so formulas that point at them keep working. A second name spells out their size, which
shows whether rows or columns have since been inserted or deleted. A results sheet that the user
renames or copies is no longer ours.
"""

import re
import secrets
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import product

from xlwings import Range, Sheet

from lbp_xl.cells.addresses import Box, Origin
from lbp_xl.errors import InputError
from lbp_xl.progress import SILENT, Progress
from lbp_xl.sheets import canvas as styles
from lbp_xl.sheets.canvas import Area, Canvas, Drawing
from lbp_xl.sheets.layout import SUBTITLE_ROW
from lbp_xl.udfs.excel import writer
from lbp_xl.udfs.excel.open_book import OpenBook, ask_vba, cells_of

OUT_OF_DATE = "OUT OF DATE: the inputs have changed. Run this study again.  |  "
_MARK, _SIZE, _CHART = "LBP_results_", "LBP_size_", "LBP chart "
_ALARM = "#C00000"
_LONGEST_SHEET_NAME, _ALIAS = 31, " (LBP)"


@dataclass(frozen=True)
class _Placed:
    canvas: Canvas
    name: str  # of its sheet
    earlier: Box | None  # what the last run wrote there


def _mark(sheet: str, start: str = _MARK) -> str:
    return start + re.sub(r"\W", "_", sheet)


def _size_name(sheet: str, box: Box) -> str:
    """In the name itself: Excel may rewrite what a name refers to."""
    return f"{_mark(sheet, _SIZE)}.{len(box.rows)}x{len(box.columns)}"


def _size_names(source: OpenBook, sheet: str) -> list[str]:
    return [name for name in source.names if name.partition(".")[0] == _mark(sheet, _SIZE)]


def _resized(source: OpenBook, sheet: str, box: Box) -> bool:
    names = _size_names(source, sheet)
    if names != [_mark(sheet, _SIZE)]:
        return bool(names) and _size_name(sheet, box) not in names
    # The first release kept the size as the name's value. One that cannot be read proves nothing.
    digits = re.fullmatch(r"=\s*(\d+)\s*", str(source.names[names[0]].refers_to))
    return digits is not None and divmod(int(digits[1]), 100_000) != (box.bottom, box.right)


def own_sheets(source: OpenBook) -> dict[str, Box]:
    marks = {name: each for name, each in source.names.items() if name.startswith(_MARK)}
    places = ((name, source.locate(str(each.refers_to))) for name, each in marks.items())
    return dict(place for name, place in places if place and name == _mark(place[0]))


def out_of_date(source: OpenBook, fingerprint: str) -> list[str]:
    return [
        name
        for name, box in own_sheets(source).items()
        if f"Inputs {fingerprint}" not in str(_subtitle(source.sheets[name], box).raw_value)
    ]


def _subtitle(sheet: Sheet, box: Box) -> Range:
    return sheet.range((box.top + SUBTITLE_ROW, box.left))


def write_results(
    source: OpenBook,
    canvases: Sequence[Canvas],
    fingerprint: str,
    progress: Progress = SILENT,
    warn: Callable[[str], object] = lambda doubt: None,
) -> list[Sheet]:
    """A chart that Excel refuses costs no figures: `warn` is told of it."""
    book, ours = source.book, own_sheets(source)
    placed = [_place(source, canvas, ours) for canvas in canvases]
    homes = {each.canvas.name: each.name for each in placed}
    stale, active = out_of_date(source, fingerprint), book.sheets.active
    for canvas in canvases:
        _require_kept_charts_safe(source, canvas, homes, ours, stale)
    run = f"{_CHART}{secrets.token_hex(3)}"
    settings = {"screen_updating": False, "display_alerts": False, "enable_events": False}
    with book.app.properties(**settings, calculation="manual"):
        with ExitStack() as undo:
            undo.callback(active.activate)
            backups: list[Sheet] = []
            sheets = [_prepare(source, each, run, undo, backups) for each in placed]
            active.activate()  # a backup has its own copy of our name, which Excel would prefer
            pairs = list(zip(sheets, canvases, strict=True))
            for sheet, canvas in progress.each("Writing", pairs):
                writer.write_cells(sheet, canvas)
            for sheet, canvas in pairs:
                for number, drawing in enumerate(canvas.drawings, 1):
                    if doubt := _draw(sheet, canvas, drawing, f"{run}.{number}", homes):
                        warn(f'On "{sheet.name}", the chart "{drawing.title}" {doubt}')
                _claim(source, sheet, writer.extent(canvas), ours.get(sheet.name), undo)
            for name in ours.keys() - homes.values():
                _flag(_subtitle(source.sheets[name], ours[name]), name in stale, undo)
            undo.pop_all()
        for sheet in sheets:
            _delete_charts(sheet, _CHART, but=run)
        for backup in backups:
            backup.delete()
    return sheets


def _draw(sheet: Sheet, canvas: Canvas, drawing: Drawing, name: str, homes: dict[str, str]) -> str:
    """Gives what went wrong, if anything. A chart that lacks a series would mislead, so it goes."""
    try:
        complaints = writer.draw(sheet, canvas, drawing, name, homes)
    except Exception as error:  # COM and AppleScript each have errors of their own
        if name in [chart.name for chart in sheet.charts]:
            sheet.charts[name].delete()
        return f"is left out, as Excel refused it ({error})."
    return f"may look wrong ({complaints[0]})." if complaints else ""


def _place(source: OpenBook, canvas: Canvas, ours: dict[str, Box]) -> _Placed:
    """Where the user has a sheet of the same name, ours takes another."""
    names = canvas.name, canvas.name[: _LONGEST_SHEET_NAME - len(_ALIAS)] + _ALIAS
    for name in names:
        if name in ours:
            _require_unmoved(source, name, ours[name])
            _require_room(source.sheets[name], writer.extent(canvas), ours[name])
            return _Placed(canvas, name, ours[name])
    taken = ask_vba(source.book, "LbpSheetNames").casefold().split("/")
    for name in names:
        if name.casefold() not in taken:
            return _Placed(canvas, name, None)
    raise InputError(
        f'The results need a sheet named "{names[0]}" or "{names[1]}", and you have both. '
        "Rename one."
    )


def _require_unmoved(source: OpenBook, sheet: str, earlier: Box) -> None:
    """The user's formulas follow cells that move, and new results would not."""
    if (earlier.top, earlier.left) != (1, 1) or _resized(source, sheet, earlier):
        raise InputError(
            f'Rows or columns have been inserted or deleted on the sheet "{sheet}". After a run, '
            "formulas that point at it would get the wrong figures. Put it back as it was, or "
            "rename or delete the sheet."
        )


def _require_kept_charts_safe(
    source: OpenBook, canvas: Canvas, homes: dict[str, str], ours: dict[str, Box], stale: list[str]
) -> None:
    """A chart may draw on another sheet, and goes on doing so when its own is renamed or copied."""

    def heading(sheet: Sheet, row: int) -> str:
        return str(sheet.range((row + 1, 1)).raw_value).removeprefix(OUT_OF_DATE)

    drawn_on = {homes[s.y.sheet] for drawing in canvas.drawings for s in drawing.series}
    for name in sorted(drawn_on.intersection(stale) - {homes[canvas.name]}):
        twin = canvas.entries[0, 0].value, heading(source.sheets[name], SUBTITLE_ROW)
        for kept, sheet in source.sheets.items():
            if kept in ours or (heading(sheet, 0), heading(sheet, SUBTITLE_ROW)) != twin:
                continue
            if any(chart.name.startswith(_CHART) for chart in sheet.charts):
                raise InputError(
                    f'A chart on "{kept}" draws on the sheet "{name}", so this run would change '
                    f'the chart and not the figures beside it. Rename "{name}" to keep it too.'
                )


def _require_room(sheet: Sheet, needed: Box, earlier: Box) -> None:
    contents = cells_of(sheet, needed).formula
    for row, column in product(needed.rows, needed.columns):
        if contents[row - 1][column - 1] and not earlier.holds(row, column):
            raise InputError(
                f"{Origin(sheet.name, row, column).address(0, 0)} holds something of yours, and "
                "the results now need that cell. Move it to another sheet."
            )


def _prepare(
    source: OpenBook, placed: _Placed, run: str, undo: ExitStack, backups: list[Sheet]
) -> Sheet:
    """A sheet with our cells clear, and the means to put it back as it was."""
    if placed.earlier is None:
        ask_vba(source.book, "LbpAddSheet", placed.name)
        sheet = source.book.sheets[placed.name]
        undo.callback(sheet.delete)
        sheet.show_gridlines = False
        return sheet
    sheet, needed = source.sheets[placed.name], writer.extent(placed.canvas)
    backup = sheet.copy(after=sheet)
    backups.append(backup)
    with ExitStack() as unused:
        unused.callback(backup.delete)
        cells_of(sheet, placed.earlier).clear()  # fails, changing nothing, if it is protected
        unused.pop_all()
    undo.callback(_restore, sheet, backup, (placed.earlier, needed), run)
    cells_of(sheet, needed).clear()
    return sheet


def _restore(sheet: Sheet, backup: Sheet, boxes: tuple[Box, Box], run: str) -> None:
    """If this fails in its turn, the backup is left for the user."""
    both = Box(1, 1, max(box.bottom for box in boxes), max(box.right for box in boxes))
    _delete_charts(sheet, run)
    _delete_charts(backup, "")  # they would be copied with the cells under them
    cells_of(sheet, both).clear()
    cells_of(backup, both).copy(cells_of(sheet, both))
    widths = [backup.range((1, column)).column_width or 0 for column in both.columns]
    writer.set_sizes(sheet, widths, [backup.range((row, 1)).row_height or 0 for row in both.rows])
    backup.delete()


def _delete_charts(sheet: Sheet, start: str, but: str | None = None) -> None:
    for name in [chart.name for chart in sheet.charts]:  # by name, as their numbers shift
        if name.startswith(start) and not (but and name.startswith(but)):
            sheet.charts[name].delete()


def _claim(source: OpenBook, sheet: Sheet, box: Box, earlier: Box | None, undo: ExitStack) -> None:
    def place(cells: Box) -> str:
        return writer.reference(Area(sheet.name, 0, 0, len(cells.rows), len(cells.columns)))

    names, sizes = sheet.book.names, _size_names(source, sheet.name)
    mark = names.add(_mark(sheet.name), place(box))
    if earlier:
        undo.callback(names.add, _mark(sheet.name), place(earlier))
    else:
        undo.callback(mark.delete)
    if sizes != [_size_name(sheet.name, box)]:
        for name in sizes:
            target = str(names[name].refers_to)
            names[name].delete()
            undo.callback(names.add, name, target)
        undo.callback(names.add(_size_name(sheet.name, box), "=1").delete)


def _flag(subtitle: Range, stale: bool, undo: ExitStack) -> None:
    def show(text: str) -> None:
        alarm = text.startswith(OUT_OF_DATE)
        subtitle.raw_value = writer.as_text(text)
        subtitle.font.set(bold=alarm, color=_ALARM if alarm else styles.SUBTITLE.colour)

    before = str(subtitle.raw_value or "")
    after = OUT_OF_DATE * stale + before.removeprefix(OUT_OF_DATE)
    if after != before:
        undo.callback(show, before)
        show(after)
