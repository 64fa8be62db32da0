"""From downloaded files to a workbook that the backtest can run on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from lbp_xl.cells.grid import Grid
from lbp_xl.errors import require
from lbp_xl.inputs.dc.history import gather_series, years_within
from lbp_xl.progress import Progress
from lbp_xl.reports.dc.backtest import STUDY
from lbp_xl.reports.dc.month_ends import Rows, month_end_tables
from lbp_xl.reports.dc.template import EXAMPLE_NAMES, MARKETS, dc_template
from lbp_xl.reports.run import Report, read_named, run_inputs, workbook_kind
from lbp_xl.reports.template import TITLE
from lbp_xl.reports.template_layout import template_xlsx
from lbp_xl.sources.files import read_bytes
from lbp_xl.sources.table_file import TableFile
from lbp_xl.sources.xlsx_source import XlsxSource

_ALL_MONTHS = range(12 * 1800, 12 * 2401)


def _sheet(file: TableFile) -> Grid:
    """Goyal and Welch have sheets for months, quarters and years; FRED adds one of notes."""
    require(not file.name.lower().endswith(".zip"), f"Unzip {file.name}, and give the file in it.")
    if not file.is_workbook:
        return file.read()
    book = XlsxSource(file.name, file.content)
    names = [name for name in book.sheet_names if name.casefold() != "readme"]
    names = [name for name in names if name.casefold() == "monthly"] or names
    return book.table(names[0] if len(names) == 1 else None, None)


@dataclass(frozen=True)
class Downloads:
    """The month ends of yields, equity returns and the CPI."""

    tables: Sequence[Rows]

    @classmethod
    def read(cls, paths: Sequence[Path], from_year: int | None, to_year: int | None) -> "Downloads":
        series = gather_series(_sheet(TableFile.open(path)) for path in paths)
        return cls(month_end_tables(series, years_within(_ALL_MONTHS, from_year, to_year)))

    def template_xlsx(self) -> bytes:
        return template_xlsx(dc_template(self.tables))

    def run(self, inputs: Path | None, progress: Progress) -> Report:
        """Backtest this history on the assumptions of a user's DC template, or else the paper's."""
        contents: dict[str, object] = dict(zip(MARKETS, self.tables, strict=True))
        if inputs:
            source = XlsxSource(inputs.name, read_bytes(inputs))
        else:
            source = XlsxSource("The DC template", template_xlsx(dc_template()))
            contents |= dict.fromkeys(EXAMPLE_NAMES)
            contents[TITLE] = "Backtest with the assumptions of Mantilla-Garcia et al."
        kind = workbook_kind(source)
        named = read_named(source, kind)
        grids = {name: Grid.of(name, content) for name, content in contents.items()}
        return run_inputs(kind, replace(named, grids={**named.grids, **grids}), STUDY.key, progress)
