"""What a run leaves on disk when the user, a client or the disk has had a hand in it."""

import re
import zipfile

import openpyxl
import pytest
from click.testing import CliRunner

from lbp_xl import InputError
from lbp_xl.cli import commands
from lbp_xl.reports.left_behind import left_behind
from lbp_xl.reports.run import Report, workbook_kind
from lbp_xl.reports.saving import is_edited
from lbp_xl.sources import files
from lbp_xl.sources.xlsx_source import XlsxSource
from tests.reports.filling import cells, png
from tests.reports.test_carrying import RELEASED, TEMPLATES
from tests.reports.test_db import edited

PLAIN = "flows.csv", "--assets", "90", "--discount-rate", "5%", "--set", "Paths=64"
BRIEF = *PLAIN, "--set", "Appendix=no", "--out", "r.xlsx"


@pytest.fixture
def lbp(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "flows.csv").write_text("Year,Payments\n1,50\n2,50\n")
    return lambda *words: CliRunner().invoke(commands, list(map(str, words)))


def named(folder, pattern):
    return sorted(path.name for path in folder.glob(pattern))


def test_results_that_the_user_has_added_to_are_kept_and_untouched_ones_replaced(lbp, tmp_path):
    lbp("run", *BRIEF)
    assert "kept as" not in lbp("run", *BRIEF).stderr
    assert named(tmp_path, "r*") == ["r.pdf", "r.xlsx"]
    book = openpyxl.load_workbook("r.xlsx")
    book.create_sheet("My working")["A1"] = "a day's work"
    book.save("r.xlsx")
    said = lbp("run", *BRIEF).stderr
    (kept,) = named(tmp_path, "r 2*.xlsx")
    assert f"kept as {kept}" in said
    assert openpyxl.load_workbook(kept)["My working"]["A1"].value == "a day's work"
    assert not is_edited(tmp_path / "r.xlsx")


def fail(*_):
    raise InputError("Stopped.")


def test_an_earlier_pdf_never_stands_beside_a_later_workbook(lbp, tmp_path, monkeypatch):
    lbp("run", *BRIEF)
    before = [(tmp_path / name).read_bytes() for name in ("r.xlsx", "r.pdf")]
    with monkeypatch.context() as patch:
        patch.setattr(files, "write_whole", fail)
        assert lbp("run", *BRIEF).exit_code == 2
    assert [(tmp_path / name).read_bytes() for name in ("r.xlsx", "r.pdf")] == before
    with monkeypatch.context() as patch:
        patch.setattr(Report, "pdf", fail)
        assert lbp("run", *BRIEF, "--assets", "80").exit_code == 2
    (aside,) = tmp_path.glob("*.pdf")
    assert (aside.name != "r.pdf", aside.read_bytes()) == (True, before[1])
    lbp("run", *BRIEF)
    assert "earlier run's PDF" in lbp("run", *BRIEF, "--no-pdf").stderr
    assert not (tmp_path / "r.pdf").exists()


def test_a_logo_that_is_damaged_inside_costs_only_the_logo(lbp, tmp_path):
    (tmp_path / "logo.png").write_bytes(png(b"not pixels"))
    done = lbp("run", *BRIEF, "--logo", "logo.png")
    assert (done.exit_code, "no logo" in done.stderr) == (0, True)
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")


def test_each_file_from_outside_the_workbooks_folder_is_named(lbp, tmp_path):
    (tmp_path / "client/art").mkdir(parents=True)
    for logo in ("private.png", "client/art/logo.png"):
        (tmp_path / logo).write_bytes(png())
    (tmp_path / "client/link.png").symlink_to(tmp_path / "private.png")
    (tmp_path / "other.xlsx").write_bytes(edited("us"))

    def outside(**inputs):
        (tmp_path / "client/plan.xlsx").write_bytes(edited("us", Appendix="no", **inputs))
        done = lbp("run", "client/plan.xlsx", "--no-pdf")
        assert "xl/media/image1.png" in zipfile.ZipFile("client/plan results.xlsx").namelist()
        return [line for line in done.stderr.splitlines() if "outside" in line]

    assert outside(Logo="art/logo.png") == []
    said = outside(Logo="link.png", Last_valuation=str(tmp_path / "other.xlsx"))
    assert sorted(re.search(r"\w+\.(png|xlsx)", each)[0] for each in said) == [
        "link.png",
        "other.xlsx",
    ]


@pytest.mark.parametrize(
    "option", ["--mortality", "--improvement", "--nominal-curve", "--treasury-curve", "--members"]
)
def test_a_named_file_with_no_figures_is_refused(lbp, tmp_path, option):
    (tmp_path / "empty.csv").write_text("Age,qx\n")
    done = lbp("run", *BRIEF, option, "empty.csv")
    assert (done.exit_code, done.stderr) == (2, "Error: empty.csv has no figures.\n")


def test_upgrade_says_what_it_left_behind_and_what_has_been_corrected(lbp):
    book = openpyxl.load_workbook(RELEASED / "e9f376d/us.xlsx")
    book.create_sheet("Workings")["A1"] = 1
    book["Plan"]["J3"] = "Ask about the 2024 transfers"
    cells(book, "Assets")[0][0].comment = openpyxl.comments.Comment("Unaudited", "A")
    book.save("old.xlsx")
    sheets, notes, corrected = lbp("upgrade", "old.xlsx").stderr.splitlines()
    assert sheets.endswith(': "Workings".')
    assert notes.endswith(f": Plan!J3, Plan!{cells(book, 'Assets')[0][0].coordinate}.")
    assert "the candidates' costs" in corrected
    assert "longevity" not in corrected


@pytest.mark.parametrize(("name", "release"), TEMPLATES)
def test_nothing_is_left_behind_from_a_template_as_it_came(name, release):
    content = (RELEASED / release / f"{name}.xlsx").read_bytes()
    assert [*left_behind(content, workbook_kind(XlsxSource(name, content)))] == []
