"""A CSV, text or XTbML file, or a sheet of a workbook, as a grid."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, zip_longest
from pathlib import Path
from typing import TYPE_CHECKING

from lbp_xl.cells.addresses import LAST_ROW, Box
from lbp_xl.cells.grid import Grid
from lbp_xl.errors import require
from lbp_xl.sources import files
from lbp_xl.sources.text_file import TextFormat, text_grid
from lbp_xl.sources.xtbml import is_xtbml, xtbml_grid

if TYPE_CHECKING:
    from lbp_xl.sources.xlsx_source import XlsxSource

_FIGURED_LINE = re.compile(rb"[0-9][^\r\n]*")


@dataclass(frozen=True)
class TableFile:
    """A file's name and bytes, which can travel to a machine that does not see the file."""

    name: str
    content: bytes
    text_format: TextFormat = TextFormat()  # noqa: RUF009 (it is frozen)

    @classmethod
    def open(cls, path: Path | str, text_format: TextFormat | None = None) -> "TableFile":
        return cls(Path(path).name, files.read_bytes(Path(path)), text_format or TextFormat())

    @property
    def is_workbook(self) -> bool:
        return files.is_workbook(self.name, self.content)

    @cached_property
    def workbook(self) -> "XlsxSource":
        from lbp_xl.sources.xlsx_source import XlsxSource  # openpyxl is slow to import

        return XlsxSource(self.name, self.content)

    def longer_than(self, rows: int, sheet: str | None, cells: str | None) -> bool:
        """Has it more filled rows than this? A huge file is not read to its end to find out."""
        if self.is_workbook:
            return self.workbook.longer_than(rows, sheet, cells)
        if cells and Box.parse(cells).bottom < LAST_ROW:
            return False
        lines = _FIGURED_LINE.finditer(self.content)
        return next(islice(lines, rows, None), None) is not None

    def abridged(self, lines: int) -> "TableFile":
        """A text file as far as that many lines with figures, and then its last line."""
        *_, cut = islice(_FIGURED_LINE.finditer(self.content), lines)
        last = self.content[-10_000:].rstrip().splitlines()[-1]
        return replace(self, content=self.content[: cut.end()] + b"\n" + last)

    @property
    def lines_with_figures(self) -> int:
        return sum(1 for _ in _FIGURED_LINE.finditer(self.content))

    def read(self, sheet: str | None = None, cells: str | None = None) -> Grid:
        if self.is_workbook:
            return self.workbook.table(sheet, cells)
        if is_xtbml(self.content):
            return xtbml_grid(self.name, self.content, sheet)
        require(not sheet, f'{self.name} is a text file, so it has no sheet "{sheet}".')
        grid = text_grid(self.name, self.content, self.text_format)
        return (grid.within(Box.parse(cells)) if cells else grid).trimmed()


def read_table(path: Path | str, sheet: str | None = None, cells: str | None = None) -> Grid:
    """The whole of a file or sheet from A1, or the `cells` such as "B8:I107" or "A:C".

    A workbook with several sheets of figures needs `sheet`, which also picks one of an XTbML
    file's tables. Blank rows and columns at the end are left out. In a text file plain numbers
    become numbers; dates, "7%" and dashes stay text.
    """
    return TableFile.open(path).read(sheet, cells)


def stacked(grids: Sequence[Grid], titles: Sequence[str] = ()) -> Grid:
    """One below another, each under its title if it is given one. One alone is left as it is."""
    if len(grids) == 1 and not titles:
        return grids[0]
    width = max(grid.width for grid in grids)
    rows: list[tuple[object, ...]] = []
    for title, grid in zip_longest(titles, grids):
        rows += [(title,)] * bool(title) + list(grid.rows)
    padded = tuple(row + (None,) * (width - len(row)) for row in rows)
    return Grid(" and ".join(grid.name for grid in grids), padded, None, grids[0].reading)
