"""The templates of each release, as that release wrote them."""

from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from lbp_xl.book.options import Options, read_inputs, read_settings
from lbp_xl.cli import commands
from lbp_xl.reports.carrying import carry
from lbp_xl.reports.record import RECORD_KEYS
from lbp_xl.reports.run import run_inputs
from lbp_xl.sources.table_file import TableFile
from lbp_xl.sources.xlsx_source import XlsxSource
from tests.reports.filling import cells, opened

RELEASED = Path(__file__).parents[1] / "released"
TEMPLATES = [(path.stem, path.parent.name) for path in sorted(RELEASED.glob("*/*.xlsx"))]


def lightened(name, release="19cf0f0"):
    """With few paths, portfolios and years, so that the same studies take little time."""
    book = openpyxl.load_workbook(RELEASED / release / f"{name}.xlsx")
    for row in cells(book, "Assumptions"):
        if row[0].value == "Paths":
            row[1].value = 128
    if name == "optimal":
        for row in cells(book, "Portfolios")[3:]:
            row[0].value = row[1].value = None
    if name.startswith("spv"):
        cells(book, "Retired_liability")[0][0].value /= 10
        streams = (
            "Benefits",
            "Accrued_benefits",
            "Normal_cost_benefits",
            "Contributions",
            "Expenses",
        )
        for row in (row for stream in streams for row in cells(book, stream)[6:]):
            row[0].value = row[1].value = None
    return book


def saved(book, path):
    book.save(path)
    return path.read_bytes()


def figures(content, **settings):
    options = Options(settings=read_settings(list(settings.items()), None))
    report = run_inputs(*read_inputs(TableFile("plan.xlsx", content), options))
    return {name: value for name, value in report.headline.items() if name not in RECORD_KEYS}


@pytest.mark.parametrize(("name", "release"), TEMPLATES)
def test_a_released_template_runs_and_gives_the_same_figures_once_carried(name, release, tmp_path):
    old = saved(lightened(name, release), tmp_path / "old.xlsx")
    before, after = figures(old), figures(carry(XlsxSource("old.xlsx", old)).content)
    assert before
    assert {figure: after.get(figure) for figure in before} == before


def test_tables_longer_than_the_templates_and_assumptions_that_it_does_not_list(tmp_path):
    book = lightened("glide")
    rows = cells(book, "Assumptions")
    sheet, left = rows[0][0].parent, rows[0][0].column
    top = next(row[0].row for row in rows if row[0].value == "Scenarios")
    lines = [(s, year, (20 * s + year) / 1000) for s in range(1, 5) for year in range(1, 81)]
    for down, line in enumerate(lines, top + 1):
        for across, value in enumerate(line, left + 1):
            sheet.cell(down, across, value)
    name = book.defined_names["Assumptions"]
    name.value = f"{name.value.rpartition('$')[0]}${top + len(lines)}"
    next(row for row in rows if row[0].value == "Return source")[1].value = "scenarios"
    spare = next(
        row for row in rows if row[0].value is None and row[0].fill.fgColor.rgb[2:] == "FFF9E5"
    )
    spare[0].value, spare[1].value = "Decimal mark", "point"
    old = saved(book, tmp_path / "old.xlsx")
    new = carry(XlsxSource("old.xlsx", old)).content
    assert figures(new, Appendix="no")["sam"] == figures(old)["sam"]
    carried = [[cell.value for cell in row[:4]] for row in cells(opened(new), "Assumptions")]
    assert ["Decimal mark", "point"] in [row[:2] for row in carried]
    assert [tuple(row[1:]) for row in carried if row[3] is not None][-len(lines) :] == lines


def test_the_command_leaves_the_old_file_and_any_other_alone(tmp_path):
    book = lightened("client")
    cells(book, "Assets")[0][0].value = "not known yet"
    old = tmp_path / "old.xlsx"
    before = saved(book, old)

    def upgrade(*more):
        return CliRunner().invoke(commands, ["upgrade", str(old), *more])

    assert upgrade().exit_code == 0
    new = opened((tmp_path / "old upgraded.xlsx").read_bytes(), data_only=True)
    assert cells(new, "Assets")[0][0].value == "not known yet"
    assert "Example County" not in str([*new["Plan"].values])
    assert cells(new, "Nominal_curve")[0][1].value is None
    assert "exists" in upgrade().stderr
    assert "is the input" in upgrade("--out", str(old), "--force").stderr
    assert old.read_bytes() == before
