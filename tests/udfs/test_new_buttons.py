"""The buttons that ask something, and the files that Report leaves, on an Excel in memory."""

from datetime import datetime

import pytest

from lbp_xl.reports.carrying import carry
from lbp_xl.udfs import buttons
from lbp_xl.udfs.excel import ribbon
from lbp_xl.udfs.inserting import search
from tests.reports.filling import cells, opened
from tests.reports.test_blank_template import SMALL, blank, typed
from tests.udfs.test_ribbon import excel, press  # noqa: F401
from tests.udfs.workbooks import light

pytestmark = pytest.mark.usefixtures("excel")


@pytest.fixture
def load(request, tmp_path):
    books = request.getfixturevalue("excel").books
    return lambda content: books._load(content, str(tmp_path / "plan.xlsx"))


@pytest.mark.parametrize(
    ("wanted", "name"),
    [("funded ratio", "LBP_FUNDED_RATIO"), ("lbp_sam", "LBP_SAM"), ("stresses", "LBP_STRESS")],
)
def test_a_search_finds_the_formula(wanted, name):
    assert name in [each.name for each in search(wanted)[:3]]


def test_a_formula_is_entered_with_the_workbooks_own_names(load):
    book = load(light("paper"))
    book.app._typed = ["lbp_sam", "1", *["USUAL"] * 5]
    assert press(book, "insert") == []
    assert (
        book.app._entered == "=LBP_SAM(Assets,Contributions,Liabilities,Max_bankruptcy,Assumptions)"
    )
    book.app._typed = ["zzz"]
    assert "No formula matches" in press(book, "insert")[0][1]


def test_carrying_forward_makes_a_new_file_that_names_the_old(load, tmp_path):
    book = load(carry(typed(blank(), **SMALL)).content)
    book.app._typed = ["2026-06-30", "2027-06-30"]
    assert "after the Valuation date" in press(book, "forward")[0][1]
    assert "Enter that day's Assets" in press(book, "forward")[0][1]
    new = opened((tmp_path / "plan as at 2027-06-30.xlsx").read_bytes(), data_only=True)
    found = [cells(new, name)[0][0].value for name in ("As_at", "Last_valuation", "Assets")]
    assert found == [datetime(2027, 6, 30), "plan.xlsx", None]
    assert "the Assets" in new["Plan"]["A4"].value


def test_the_plain_name_is_the_latest_report_unless_it_is_the_users_file(
    load, tmp_path, monkeypatch
):
    shown = []
    monkeypatch.setattr(buttons.webbrowser, "open", lambda url: shown.append(url) or True)
    book = load(light("paper"))
    assert "no report yet" in press(book, "pdf")[0][1]
    press(book, "report")
    first = (tmp_path / "plan results.pdf").read_bytes()
    press(book, "report")
    (kept,) = tmp_path.glob("plan results 2*.pdf")
    assert kept.read_bytes() == first
    assert kept.with_suffix(".xlsx").exists()
    press(book, "pdf")
    (tmp_path / "plan results.xlsx").write_bytes(b"mine")
    assert "stays as it was" in press(book, "report")[0][1]
    assert (tmp_path / "plan results.xlsx").read_bytes() == b"mine"
    press(book, "pdf")
    assert shown == [(tmp_path / f"plan results{n}.pdf").as_uri() for n in ("", " (2)")]


def test_a_stopped_run_saves_nothing(load, tmp_path, monkeypatch):
    monkeypatch.setattr(ribbon, "_escape_pressed", lambda: True)
    book = load(light("paper"))
    book.app._answer = "yes"
    assert press(book, "report")[-1] == ("info", "Stopped.")
    assert list(tmp_path.glob("plan results*")) == []
