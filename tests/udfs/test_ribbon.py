"""Each button, from the click to the cells, on an Excel in memory."""

import ast
import os
import subprocess
import sys
import zipfile
from contextlib import nullcontext
from datetime import datetime
from importlib import metadata
from itertools import product
from pathlib import Path
from types import SimpleNamespace
from xml.etree.ElementTree import fromstring

import openpyxl
import pytest
import xlwings
from hypothesis import given
from hypothesis import strategies as st

from lbp_xl.cells.addresses import Box
from lbp_xl.formulas.catalogue import FORMULAS
from lbp_xl.reports.catalogue import KINDS, templates
from lbp_xl.reports.run import as_stated, run
from lbp_xl.reports.template_layout import template_xlsx
from lbp_xl.sheets.canvas import Shape
from lbp_xl.sheets.layout import lay_out
from lbp_xl.sheets.page import Chart, Page
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.sources.xlsx_source import XlsxSource
from lbp_xl.tables.table import Column, Table
from lbp_xl.udfs import buttons, desk
from lbp_xl.udfs.excel import open_book, ribbon, self_test, writer
from lbp_xl.udfs.excel.open_book import OpenBook
from lbp_xl.udfs.excel.results import OUT_OF_DATE, write_results
from lbp_xl.udfs.excel.ribbon_xml import ribbon_xml
from lbp_xl.udfs.setup.machine import Machine
from tests.reports.filling import png
from tests.sheets.gallery import gallery
from tests.udfs import memory_excel
from tests.udfs.workbooks import edited, light, named, template, values


@pytest.fixture
def excel(tmp_path, monkeypatch):
    monkeypatch.setattr(Machine, "folder", tmp_path / "own")
    monkeypatch.setattr(desk.platformdirs, "user_documents_path", lambda: tmp_path)
    app = memory_excel.App(tmp_path)
    engine = xlwings.Engine(impl=SimpleNamespace(name="excel", apps=[app]))
    monkeypatch.setattr(xlwings.engines, "active", engine)
    return app


def press(book, tag):
    """Gives the messages shown."""
    excel = book.app
    excel._clicked, excel._alerts, settings = f"{tag}|{book.name}", [], excel._settings()
    ribbon.press(xlwings.App(impl=excel))
    assert excel._settings() == settings
    assert excel.status_bar is False
    return excel._alerts


@pytest.fixture
def paper(excel):
    return excel.books._load(light("paper"), "Plan | é.xlsx")


def cell(book, name, down=0, across=0):
    sheet, _, place = book.names(name).refers_to[1:].rpartition("!")
    box = Box.parse(place)
    return book.sheets(sheet.strip("'"))._cells[box.top + down, box.left + across]


def contents(sheet):
    return {place: cell["value"] for place, cell in sheet._cells.items() if "value" in cell}


def as_saved(value):
    return float(f"{value:.16g}") if isinstance(value, float) else value  # as XlsxWriter does


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_the_buttons_write_what_the_command_does(kind, excel, cli, tmp_path):
    content = light(kind.templates()[0].name)
    (tmp_path / "a.xlsx").write_bytes(content)
    assert cli("run", tmp_path / "a.xlsx", "--out", tmp_path / "b.xlsx").exit_code == 0
    expected = openpyxl.load_workbook(tmp_path / "b.xlsx")
    names = set(expected.sheetnames) - {"Cover"}  # only a report of its own has one
    inputs = NamedInputs.read(XlsxSource("a.xlsx", content), kind.templates()[0].input_names())
    inputs = as_stated(inputs, kind.templates()[0])
    by_study = [f"run:{s.key}" for s in kind.studies if s.wanted is None or s.wanted(inputs)]
    for tags in {"plan": (by_study, ["run"]), "db": (["run"],)}.get(kind.name, (by_study,)):
        book = excel.books._load(content, "a.xlsx")
        before = [sheet._state() for sheet in book._sheets]
        for tag in tags:
            assert [said for _, said in press(book, tag) if not said.startswith("Check")] == []
        assert [sheet._state() for sheet in book._sheets[: len(before)]] == before
        assert {sheet.name for sheet in book._sheets[len(before) :]} == names
        for sheet in expected:
            if sheet.title in names - {"Run record"}:  # it holds the time
                wanted = {(c.row, c.column): c for row in sheet.iter_rows() for c in row}
                wanted = {place: c.value for place, c in wanted.items() if c.value is not None}
                found = contents(book.sheets(sheet.title))
                if tags is by_study and (3, 1) in wanted:  # a study run alone adds the warnings
                    assert found.pop((3, 1)).startswith(wanted.pop((3, 1)))
                assert {place: as_saved(value) for place, value in found.items()} == wanted
                assert len(book.sheets(sheet.title).charts) == len(sheet._charts)
        assert any("%" in str(status) for status in excel._statuses)
        book.close()


def test_every_cell_has_the_look_of_its_canvas_and_every_chart_its_series(paper):
    report = run(OpenBook(xlwings.Book(impl=paper)), "solvency")
    write_results(OpenBook(xlwings.Book(impl=paper)), report.canvases, report.fingerprint)
    for canvas in report.canvases:
        sheet = paper.sheets(canvas.name)
        for (row, column), entry in canvas.entries.items():
            found, style = sheet._cells[row + 1, column + 1], entry.style
            assert found.get("LbpNumberFormat", "General") == style.format
            assert (found["size"], found.get("bold", False)) == (style.size, style.bold)
            assert found.get("fill") == style.fill
            assert bytes(found.get("colour", (0, 0, 0))).hex() == style.colour[1:].lower()
            assert (found.get("wrap", False), found.get("rule", False)) == (style.wrap, style.rule)
            assert ("indent" if "LbpIndent" in found else found["align"]) == style.align
            assert found.get("merged", (column + 1,) * 2) == (column + 1, column + entry.span)
        for drawing, chart in zip(canvas.drawings, sheet._charts, strict=True):
            series = [given for name, given in chart._calls if name == "LbpSeries"]
            assert [(s["xPlace"], s["yPlace"]) for s in series] == [
                (writer.reference(s.x), writer.reference(s.y)) for s in drawing.series
            ]
            assert [s["earlier"] for s in series] == list(range(len(series)))
            assert chart._calls[-1][1]["label"] == drawing.title


def test_every_kind_of_chart_is_drawn_as_its_series_ask(excel):
    book, canvases = excel.books.add(), lay_out(gallery(), "Inputs a")
    write_results(OpenBook(xlwings.Book(impl=book)), canvases, "a")
    seen = set()
    for canvas in canvases:
        for drawing, chart in zip(canvas.drawings, book.sheets(canvas.name)._charts, strict=True):
            drawn = [given for name, given in chart._calls if name == "LbpSeries"]
            labelled = [given["which"] for name, given in chart._calls if name == "LbpLabels"]
            assert labelled == [n for n, series in enumerate(drawing.series, 1) if series.label]
            keys = chart._calls[-1][1]["keys"]
            for series, asked, key in zip(drawing.series, drawn, keys, strict=True):
                filled = series.shape.name.endswith(("COLUMN", "BAR", "AREA"))
                assert (asked["kind"], asked["dash"] == 0) == (series.shape, filled)
                assert (asked["colour"] < 0, key == "1") == (series.colour is None, series.keyed)
                seen.add(series.shape)
    assert seen == set(Shape)


def test_a_second_run_reads_unsaved_inputs_and_replaces_only_our_own(paper):
    press(paper, "run:solvency")
    summary, order = paper.sheets("Summary"), list(paper._sheets)
    before, charts = contents(summary), len(summary.charts)
    summary._cells[2, 40]["value"] = "my note"
    summary.charts.add(0, 0, 9, 9, name="Chart 1")
    cell(paper, "Assets")["value"] = 95.0
    assert press(paper, "run:solvency") == []
    assert paper._sheets == order  # the very sheets: a formula that points at one still does
    after = contents(summary)
    assert after.pop((2, 40)) == "my note"
    assert after != before
    assert len(summary.charts) == charts + 1
    assert "Chart 1" in summary.charts

    def richer(book):
        named(book, "Assets")[0][0].value = 95

    fresh = paper.app.books._load(edited(light("paper"), richer), "fresh.xlsx")
    press(fresh, "run:solvency")
    assert after == contents(fresh.sheets("Summary"))


def test_other_studies_are_marked_while_their_inputs_differ(paper):
    press(paper, "run:insurer")
    subtitle = paper.sheets("Sale to an insurer")._cells[2, 1]
    current = subtitle["value"]
    for assets, shown in ((90.0, OUT_OF_DATE), (80.0, "")):
        cell(paper, "Assets")["value"] = assets
        assert press(paper, "run:solvency") == []
        assert subtitle["value"] == shown + current
        assert not contents(paper.sheets("Summary"))[2, 1].startswith(OUT_OF_DATE)


def pages(rows, fingerprint, names=("Summary", "Other")):
    table = Table("T", [Column("Year", "0"), Column("Note")], [(r, "=1+1") for r in range(rows)])
    blocks = [Chart("C", table, [0], "x", "y"), table]
    return lay_out([Page(n, "Title", "Lead", blocks) for n in names], f"Inputs {fingerprint}")


def write(book, rows, fingerprint="a", **more):
    write_results(OpenBook(xlwings.Book(impl=book)), pages(rows, fingerprint, **more), fingerprint)


def test_a_shorter_table_leaves_nothing_behind_and_text_stays_text(excel):
    book = excel.books.add()
    write(book, 9)
    write(book, 2)
    assert list(contents(book.sheets("Summary")).values()).count("=1+1") == 2


def test_a_failure_in_writing_changes_nothing_and_one_in_a_chart_keeps_the_figures(excel):
    def start():
        excel._fail_at, book = None, excel.books.add()
        write(book, 3, names=("Summary", "Old"))
        book.sheets("Summary")._sizes["columns", 2] = 33
        excel._changes = 0
        return book

    write(whole := start(), 5, "b")
    steps, written, kept = excel._changes, contents(whole.sheets("Summary")), set()
    charts = len(whole.sheets("Summary").charts) + len(whole.sheets("Other").charts)
    assert steps > 50
    for step in range(1, steps + 1):
        book = start()
        before, settings, excel._fail_at = book._state(), excel._settings(), step
        doubts = []
        try:
            write_results(OpenBook(xlwings.Book(impl=book)), pages(5, "b"), "b", warn=doubts.append)
        except (memory_excel.ComError, RuntimeError):
            assert book._state() == before, step
        else:
            (doubt,) = doubts
            drawn = len(book.sheets("Summary").charts) + len(book.sheets("Other").charts)
            assert drawn == charts - ("left out" in doubt)
            assert contents(book.sheets("Summary")) == written
            kept.add("left out" in doubt)
        assert excel._settings() == settings
    assert kept == {True, False}


def test_a_users_sheet_of_the_same_name_is_left_alone(excel):
    book = excel.books.add()
    mine = book.sheets.add(None, None, "SUMMARY")
    mine._cells[2, 1]["value"] = "Inputs a"
    for _ in range(2):
        write(book, 3, names=("Summary",))
    assert [sheet.name for sheet in book._sheets] == ["SUMMARY", "Sheet1", "Summary (LBP)"]
    assert contents(mine) == {(2, 1): "Inputs a"}
    (chart,) = book.sheets("Summary (LBP)").charts
    assert chart._calls[0][1]["yPlace"].startswith("='Summary (LBP)'!")


def test_a_results_sheet_that_is_renamed_is_kept(excel):
    book = excel.books.add()
    write(book, 3, names=("Summary",))
    kept, mark = book.sheets("Summary"), book.names("LBP_results_Summary")
    kept.name, mark.refers_to = "Base", mark.refers_to.replace("Summary", "Base")
    before = kept._state()
    write(book, 4, "b", names=("Summary",))
    assert kept._state() == before
    assert "Summary" in book.sheets


def test_a_kept_sheet_s_chart_is_not_changed_under_its_figures(paper):
    def rename(name):
        mark = paper.names(f"LBP_results_{name}")
        paper.sheets(name).name = f"Old_{name}"
        mark.refers_to = mark.refers_to.replace(name, f"Old_{name}")

    press(paper, "run:solvency")
    rename("Summary")
    assert press(paper, "run:solvency") == []  # the same inputs change nothing
    cell(paper, "Assets")["value"] = 95.0
    before = paper._state()
    ((mode, said),) = press(paper, "run:solvency")
    assert (mode, paper._state()) == ("critical", before)
    assert 'A chart on "Old_Summary" draws on the sheet "Bankruptcy"' in said
    rename("Bankruptcy")
    for assets in (95.0, 99.0):
        cell(paper, "Assets")["value"] = assets
        assert press(paper, "run:solvency") == []


def test_results_do_not_grow_over_the_users_cells(excel):
    book = excel.books.add()
    write(book, 3)
    book.sheets("Other")._cells[29, 2]["value"] = 0.0
    before = book._state()
    with pytest.raises(ribbon.InputError, match="Other!B29 holds something of yours"):
        write(book, 20)
    assert book._state() == before


@pytest.mark.parametrize(
    "moved", ["$A$2:$H$26", "$B$1:$I$25", "$A$1:$H$26", "$A$1:$H$24", "$A$1:$I$25"]
)
def test_results_are_not_written_under_formulas_that_have_followed_moved_cells(excel, moved):
    book = excel.books.add()
    write(book, 3)
    mark = book.names("LBP_results_Other")
    assert mark.refers_to == "=Other!$A$1:$H$25"
    mark.refers_to = f"=Other!{moved}"  # as Excel does when a row or column comes or goes
    before = book._state()
    with pytest.raises(ribbon.InputError, match='inserted or deleted on the sheet "Other"'):
        write(book, 3, "b")
    assert book._state() == before


@pytest.mark.parametrize("rewritten", ["=1.0E+00", "=TRUE", "=#REF!"])
def test_nothing_rests_on_how_excel_gives_back_the_size(excel, rewritten):
    book = excel.books.add()
    write(book, 3, names=("Other",))
    (size,) = (name for name in book._names if name.name.startswith("LBP_size_"))
    size.refers_to = rewritten
    write(book, 30, "b", names=("Other",))
    assert len(book._names) == 2
    assert size not in book._names


@pytest.mark.parametrize(("more_rows", "form"), [(0, "={}"), (1, "={}"), (0, "={:.3E}")])
def test_the_size_that_the_first_release_kept_is_still_read(excel, more_rows, form):
    book = excel.books.add()
    write(book, 3, names=("Other",))
    mark, size = book._names
    box = Box.parse(mark.refers_to.rpartition("!")[2])
    size.name = "LBP_size_Other"
    size.refers_to = form.format((box.bottom + more_rows) * 100_000 + box.right)
    with pytest.raises(ribbon.InputError, match="inserted") if more_rows else nullcontext():
        write(book, 3, "b", names=("Other",))
    assert (size in book._names) == bool(more_rows)


def test_a_run_from_a_copied_results_sheet_leaves_the_copy_and_its_names(paper):
    press(paper, "run:insurer")
    copy = paper.sheets.add(None, None, "Kept")
    own = paper.names.add("'Kept'!LBP_results_Sale_to_an_insurer", "='Kept'!$A$1:$B$2")
    assert paper._active is copy
    assert press(paper, "run:insurer") == []
    assert (own.refers_to, contents(copy)) == ("='Kept'!$A$1:$B$2", {})


def test_a_chart_sheet_keeps_its_name(excel):
    book = excel.books.add()
    book._chart_sheets.append("summary")
    write(book, 3, names=("Summary",))
    assert book._sheets[-1].name == "Summary (LBP)"


def set_cell(name, value, *offset):
    return lambda book: cell(book, name, *offset).update(value=value)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (set_cell("Liabilities", 7.0, -1, 1), "just above the range"),
        (set_cell("Assets", "lots"), 'found the text "lots"'),
        (
            set_cell("Liabilities", -2146826243, 4, 1),
            "Cash flows!B12): found the error value #SPILL!",
        ),
        (lambda book: setattr(book.names("Assets"), "refers_to", "=#REF!$B$8"), "Name Manager"),
        (lambda book: book.names("Liabilities").delete(), 'no range named "Liabilities"'),
        (lambda book: book._names.clear(), "not an LBP template"),
        (lambda book: setattr(book.sheets("Run record"), "_protected", True), "protected"),
    ],
)
def test_a_failed_run_says_why_and_changes_nothing(paper, spoil, message):
    write(paper, 3, names=("Run record",))
    spoil(paper)
    before = paper._state()
    ((mode, said),) = press(paper, "run:solvency")
    assert mode == "critical"
    assert message in said
    assert "Traceback" not in said
    assert paper._state() == before


def test_an_open_workbook_is_read_as_its_file_is(excel):
    def change(book):
        named(book, "Assets")[0][0].value = 80.123456789
        named(book, "Liabilities")[0][0].value = datetime(2030, 6, 30)
        book["Inputs"].defined_names["Limits"] = book.defined_names.pop("Limits")

    content = edited(template("paper"), change)
    book = excel.books._load(content, "a.xlsx")
    book.names.add("Inputs!limits", "=" + values(content)["Inputs"].defined_names["Limits"].value)
    cell(book, "Assets")["LbpNumberFormat"] = "$#,##0"
    opened, saved = OpenBook(xlwings.Book(impl=book)), XlsxSource("a.xlsx", content)
    for name in (*templates()["paper"].input_names(), "Absent"):
        assert (opened.read(name), opened.above(name)) == (saved.read(name), saved.above(name))
    book.names.add("Whole", "='Cash flows'!$A:$B")
    assert OpenBook(xlwings.Book(impl=book)).read("Whole").trimmed().height == 37


@pytest.mark.parametrize("missing", [type("Keyword", (), {})(), ""])
def test_a_mac_s_missing_value_is_an_error_and_not_a_blank(monkeypatch, missing):
    rows = [[1.23456789, missing], [missing, ""]]
    get = {"value2": rows, "string_value": [["$1.23", "#N/A"], ["#ÜBERLAUF!", ""]]}
    api = SimpleNamespace(**{key: SimpleNamespace(get=each.copy) for key, each in get.items()})
    monkeypatch.setattr(open_book, "ON_MAC", True)
    found = open_book.values_of(SimpleNamespace(api=api, raw_value=[[1.2346, missing], rows[1]]))
    assert found == [[1.23456789, "#N/A"], ["#VALUE!", ""]]


def test_a_doubt_about_the_inputs_is_said(paper):
    cell(paper, "Assets")["value"] = 80e6
    ((mode, said),) = press(paper, "run:insurer")
    assert (mode, said.startswith("Check the inputs.")) == ("info", True)


def test_manual_calculation_is_brought_up_to_date_and_stays_manual(paper):
    paper.app.calculation = "manual"
    press(paper, "run:solvency")
    assert paper.app._statuses[0] == "calculated"


def test_new_template_opens_one_and_never_overwrites(excel, tmp_path):
    book = excel.books.add()
    (tmp_path / "LBP paper.xlsx").write_text("mine")
    assert press(book, "new:paper") == []
    assert excel._books[-1].name == "LBP paper (2).xlsx"
    assert (tmp_path / "LBP paper (2).xlsx").read_bytes() == template_xlsx(templates()["paper"])
    assert (tmp_path / "LBP paper.xlsx").read_text() == "mine"


def test_client_copy_has_the_unsaved_values_and_warns_of_old_results(paper, tmp_path):
    press(paper, "run:solvency")
    cell(paper, "Assets").update(value=99.0, formula="=100-1")
    before = paper._state()
    ((mode, said),) = press(paper, "copy")
    copy = openpyxl.load_workbook(tmp_path / "Plan | é client copy.xlsx")
    assert [c.value for row in copy["Inputs"].iter_rows() for c in row if c.value == 99] == [99]
    assert mode == "info"
    assert "Out of date: Summary" in said
    assert paper._state() == before
    assert not (tmp_path / "copy.tmp").exists()


def test_client_copy_goes_beside_the_workbook_or_from_sharepoint_to_documents(excel, tmp_path):
    (tmp_path / "Acme").mkdir()
    for folder in (tmp_path / "Acme", "https://example.com/sites/Acme"):
        book = excel.books._load(light("paper"), f"{folder}/a.xlsx")
        press(book, "copy")
        book.close()
    copies = {path.parent for path in tmp_path.rglob("a client copy.xlsx")}
    assert copies == {tmp_path / "Acme", tmp_path}


def test_report_saves_a_workbook_and_a_pdf_and_changes_nothing(paper, tmp_path):
    before = paper._state()
    ((mode, said),) = press(paper, "report")
    assert (mode, paper._state()) == ("info", before)
    assert said == f"Saved {tmp_path / 'Plan | é results.xlsx'} and Plan | é results.pdf"
    assert (tmp_path / "Plan | é results.pdf").read_bytes().startswith(b"%PDF")
    assert "Summary" in paper.app._books[-1].sheets


def test_what_changed_compares_the_workbook_picked_with_the_open_one(paper, tmp_path, monkeypatch):
    def compare(last, this, years, progress, folder, outside):
        seen.extend(source.read("Assets").rows[0][0] for source in (last, this))
        return run(this, "insurer")

    seen, paper.app._chosen = [], ""
    monkeypatch.setattr(buttons, "compare", compare)
    assert press(paper, "changes") == []  # cancelled
    paper.app._chosen = tmp_path / "last.xlsx"
    paper.app._chosen.write_bytes(light("paper"))
    cell(paper, "Assets")["value"] = 95.0
    assert "changes.xlsx" in press(paper, "changes")[0][1]
    assert seen == [80, 95]


def test_upgrade_opens_a_new_file_with_the_unsaved_inputs(paper):
    cell(paper, "Assets")["value"] = 95.0
    before = paper._state()
    assert "upgraded.xlsx" in press(paper, "upgrade")[0][1]
    assert (cell(paper.app._books[-1], "Assets")["value"], paper._state()) == (95, before)


def test_self_test_passes_and_notices_a_wrong_number(excel, monkeypatch):
    book = excel.books.add()
    assert (
        f"passed. Tables and charts are written and rewritten. All {len(FORMULAS)}"
        in (press(book, "test")[0][1])
    )
    real = memory_excel.calculate
    monkeypatch.setattr(
        memory_excel,
        "calculate",
        lambda name, given: [[0.5]] if name == "LBP_SAM" else real(name, given),
    )
    assert "FAILED" in (said := press(book, "test")[0][1])
    assert "LBP_SAM gave 0.5" in said
    assert excel._books == [book]


def test_help_opens_a_local_page_with_every_formula(excel, monkeypatch, tmp_path):
    opened = []
    monkeypatch.setattr(buttons.webbrowser, "open", opened.append)
    assert press(excel.books.add(), "help") == []
    assert opened == [(tmp_path / "own/help.html").as_uri()]
    page = (tmp_path / "own/help.html").read_text(encoding="utf-8")
    assert all(formula.signature in page for formula in FORMULAS.values())


def test_there_is_a_button_for_every_study_and_template_and_an_action_for_every_button():
    tags = {b.get("tag") for b in fromstring(ribbon_xml()).iterfind(".//*[@onAction='LbpPress']")}
    studies = {f"run:{study.key}" for kind in KINDS.values() for study in kind.studies}
    blanks = "blank:us", "blank:uk", "blank:form"
    assert tags == {
        *ribbon.ACTIONS,
        *studies,
        *(f"new:{name}" for name in templates()),
        *blanks,
    } - {
        "new",
        "blank",
    }


@pytest.mark.parametrize("engine", ["_xlwindows.py", "_xlmac.py"])
def test_the_excel_in_memory_offers_nothing_that_a_real_engine_lacks(engine, excel):
    source = Path(metadata.distribution("xlwings").locate_file(f"xlwings/{engine}"))
    classes = ast.parse(source.read_text(encoding="utf-8")).body
    real = {each.name: each for each in classes if isinstance(each, ast.ClassDef)}
    book = excel.books.add()
    sheet, cells = book.sheets(1), book.sheets(1).range("A1")
    chart = sheet.charts.add(0, 0, 1, 1, "c")
    things = excel, excel.books, book, book.sheets, book.names, book.names.add("a", "=1"), sheet
    for thing in (*things, sheet.charts, chart, cells, cells.font, cells.borders):
        nodes = list(ast.walk(real[type(thing).__name__]))
        members = {"snapshot", *(node.name for node in nodes if isinstance(node, ast.FunctionDef))}
        members |= {
            n.attr
            for n in nodes
            if isinstance(getattr(n, "ctx", None), ast.Store) and hasattr(n, "attr")
        }
        assert {name for name in dir(thing) if not name.startswith("_")} <= members, thing


@given(st.dictionaries(st.tuples(st.integers(0, 5), st.integers(0, 4)), st.booleans()))
def test_rectangles_cover_each_cell_once(cells):
    covered = [
        ((row - 1, column - 1), value)
        for value, box in writer.rectangles(cells)
        for row, column in product(box.rows, box.columns)
    ]
    assert sorted(covered) == sorted(cells.items())


def test_a_block_of_one_style_is_one_call():
    block = dict.fromkeys(product(range(2, 90), range(3)), "same")
    assert list(writer.rectangles(block)) == [("same", Box(3, 1, 90, 3))]


def test_self_test_notices_a_template_that_does_not_follow_its_inputs(excel, monkeypatch):
    monkeypatch.setattr(memory_excel.Book, "_calculate", lambda book: None)
    faults = "\n".join(self_test._template_faults(xlwings.App(impl=excel)))
    assert all(f"LBP_{name} gave" in faults for name in ("SAM", "WARNINGS", "BANKRUPTCY"))
    assert excel._books == []


@pytest.mark.parametrize("answer", ["yes", "no"])
def test_a_button_asks_before_it_reads_a_file_from_another_folder(excel, tmp_path, answer):
    (tmp_path / "client").mkdir()
    (tmp_path / "private.png").write_bytes(png())
    book = excel.books._load(light("paper"), str(tmp_path / "client/plan.xlsx"))
    cell(book, "Logo")["value"], excel._answer = "../private.png", answer
    (_, asked), (_, said) = press(book, "report")
    assert "private.png" in asked
    parts = zipfile.ZipFile(tmp_path / "client/plan results.xlsx").namelist()
    assert ("xl/media/image1.png" in parts) == ("private.png" in said) == (answer == "yes")


def test_a_button_that_cannot_even_start_leaves_its_details(tmp_path):
    (tmp_path / "xlwings.py").write_text("raise ImportError('blocked by policy')")
    variables = {**os.environ, "XDG_DATA_HOME": str(tmp_path), "PYTHONPATH": str(tmp_path)}
    command = [sys.executable, "-m", "lbp_xl.udfs.excel.ribbon", "1"]
    assert subprocess.run(command, env=variables, capture_output=True).returncode
    assert "blocked by policy" in (tmp_path / "lbp-xl/last-error.txt").read_text()
