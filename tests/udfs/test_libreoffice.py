"""The formulas in a real LibreOffice."""

import io
import re
import sys
import zipfile
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import openpyxl
import psutil
import pytest
import xlsxwriter
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.formula import ArrayFormula

import lbp_xl
from lbp_xl.formulas.catalogue import FORMULAS
from lbp_xl.reports.catalogue import templates
from lbp_xl.reports.run import run
from lbp_xl.reports.template import Call
from lbp_xl.sources.xlsx_source import XlsxSource
from lbp_xl.udfs.libreoffice import headless, menu_bar, profile, recalc
from lbp_xl.udfs.libreoffice.recalc import recalculate
from lbp_xl.udfs.samples import live_calls
from lbp_xl.udfs.sheet_xml import bare
from tests.udfs import workbooks
from tests.udfs.workbooks import direct, edited, light, named, rows_of, small, template, values

pytestmark = pytest.mark.usefixtures("libreoffice")


def expected(call, inputs):
    *stand_ins, usual = call.override or [None]
    for name in reversed(stand_ins):
        if any(isinstance(v, int | float) for row in rows_of(named(inputs, name)) for v in row):
            arguments = [name if each == usual else each for each in call.arguments]
            call, usual = replace(call, arguments=arguments), name
    given = [
        rows_of(named(inputs, a))
        if isinstance(a, str)
        else expected(a, inputs)
        if isinstance(a, Call)
        else a or 0
        for a in call.arguments
    ]
    result = direct(call.formula, given)
    return [[result[call.cell[0] - 1][call.cell[1] - 1]]] if call.cell else result


def shown(content):
    """The values of each formula that is one of the template's calls, in their order."""
    formulas, saved = openpyxl.load_workbook(io.BytesIO(content)), values(content)
    for sheet in formulas:
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            array = isinstance(cell.value, ArrayFormula)
            text = cell.value.text if array else cell.value
            if (
                "LBP_" in text
                and "ROWS(" not in text
                and not re.search('LBP_WARNINGS.".*,Assumptions', text)
            ):
                first, _, last = (cell.value.ref if array else cell.coordinate).partition(":")
                rows = rows_of(saved[sheet.title][first : last or first])
                yield [[to_excel(v) if isinstance(v, datetime) else v for v in row] for row in rows]


@pytest.mark.parametrize("name", templates())
def test_every_formula_of_a_template_equals_the_engine(name):
    content = light(name)
    done = recalculate(name, content)
    inputs = values(content)
    assert done.errors == []
    assert list(shown(done.content)) == [expected(c, inputs) for c in live_calls(templates()[name])]


@pytest.fixture(scope="module")
def all_formulas():
    return recalculate("all", workbooks.every_formula(full_size=False)).content


def test_every_formula_fills_its_range_with_the_engines_result(all_formulas):
    for name, found in zip(FORMULAS, shown(all_formulas), strict=True):
        assert found == workbooks.on_its_sheet(name), name


@pytest.mark.parametrize("years", [12, 35])
def test_recalc_fits_a_table_to_an_edited_plan_and_keeps_the_rest(years, cli, tmp_path):
    def change(book):
        for year, (label, amount) in enumerate(named(book, "Liabilities"), 1):
            label.value, amount.value = (year, 9) if year <= years else (None, None)

    content = edited(light("paper"), change)
    (tmp_path / "plan é.xlsx").write_bytes(content)
    result = cli("recalc", tmp_path / "plan é.xlsx", "--out", tmp_path / "new é.xlsx")
    assert (result.exit_code, result.stderr) == (0, "")
    new = (tmp_path / "new é.xlsx").read_bytes()
    calls = list(live_calls(templates()["paper"]))
    found, inputs, results = list(shown(new)), values(content), values(new)["Live results"]
    assert found == [expected(call, inputs) for call in calls]
    assert len(found[-1]) == years + 1
    texts = [cell.value for row in results.iter_rows() for cell in row]
    assert not any("Rows are missing" in str(text) for text in texts)
    last = [row[0] for row in results.values if row[0] is not None][-1]
    assert last == years
    assert (tmp_path / "plan é.xlsx").read_bytes() == content
    before, after = (zipfile.ZipFile(io.BytesIO(each)) for each in (content, new))
    for part in ("xl/charts/chart1.xml", "xl/styles.xml"):
        assert before.read(part) == after.read(part)
    assert b"fullCalcOnLoad" not in after.read("xl/workbook.xml")


CELLS = {
    '=LBP_PV(D1:D2,"x")': "#VALUE!",
    '=LBP_CHECK("LBP_PV",D1:D2,"x")': lbp_xl.call("LBP_CHECK", "LBP_PV", [110, 121], "x"),
    '=LBP_CHECK("LBP_PV",D1:D2,0.1)': "OK",
    "=SUM(A1,1)": "#VALUE!",
    "=LBP_SAM(80,0,E1:E30,0)": "#NUM!",
    "=LBP_PV(D1:D2,0.1,0,5)": "#VALUE!",
    "=LBP_PV(D1:D2)": "#VALUE!",
    "=LBP_PV(D1:D3,1/0)": "#DIV/0!",
    "=ROUND([1]!LBP_PV(D1:D2,0.1),6)": 200,
    "=ROUND(_xludf.LBP_PV(D1:D5000,0.1),6)": 200,
    "=ROUND(LBP_AUGMENTED_RATIO(100,,D1:D2,0,G1:H1),6)": round(100 / 231, 6),
    "=LBP_PV({1,10;2,20},0)": 30,
    "=A9>1": True,
    '=" a<"&D1': " a<110",
}


def test_errors_links_and_omitted_arguments(cli, tmp_path):
    def fill(sheet, book):
        sheet.write_column("A1", CELLS)
        sheet.write_column("D1", [110, 121])
        sheet.write_column("E1", [5] * 30)
        sheet.write_row("G1", ["Liability basis", "fixed"])
        sheet.protect("secret")
        sheet.write_array_formula("J1:J1", "=LBP_BANKRUPTCY(80,0,D1:D2)")

    (tmp_path / "a.xlsx").write_bytes(small(fill))
    result = cli("recalc", tmp_path / "a.xlsx", "--out", tmp_path / "b.xlsx")
    sheet = values((tmp_path / "b.xlsx").read_bytes())["Data"]
    assert dict(zip(CELLS, (cell.value for cell in sheet["A"]), strict=False)) == CELLS
    assert [cell.data_type for cell in sheet["A"][:2]] == ["e", "s"]
    assert rows_of(sheet["J1:L3"]) == lbp_xl.call("LBP_BANKRUPTCY", 80, 0, [110, 121])
    assert sheet.protection.sheet
    assert result.exit_code == 0
    assert "Data!A1, Data!A4" in result.stderr
    assert 'LBP_PV: discount_rate: found the text "x"' in result.stderr


def test_a_message_names_the_cell_and_check_and_notes_take_a_cell():
    bad = workbooks.BAD_THIRD.format("Cash flows!B22")
    formulas = {
        "=LBP_PV('Cash flows'!B20:B23,0.1)": "#VALUE!",
        "=LBP_CHECK(A1)": bad,
        "=IFERROR(LBP_PV(Flows,5%),-1)": -1,
        "=LBP_CHECK(A3)": bad,
        '=LBP_CHECK("LBP_PV",Flows,0.1)': bad,
        "=INDEX(LBP_NOTES(A1),2,3)": bad,
        '=LBP_PV({1,10;2,20},C1,{"Seed",3})': 30,
        "=LBP_CHECK(A7)": "OK",
        '=INDEX(LBP_NOTES(A7),2,1)&" "&INDEX(LBP_NOTES(A7),2,2)': "unused Seed",
        '=MID(LBP_CHECK("LBP_PV",C1:C3,0),10,40)': "(Data!C2): found the error value #DIV/0!",
        "=LBP_PV(E1,0)": 2000,
        "=LBP_PV(F:F,0)": 7,
    }

    def fill(sheet, book):
        sheet.write_column("A1", formulas)
        sheet.write_column("C1", [0, "=1/0", 1])
        sheet.write_column("E1", [*(f"=E{row + 1}+1" for row in range(1, 2000)), 1])
        sheet.write_column("F1", [3, 4])
        book.add_worksheet("Cash flows").write_column("B20", [110, 121, "lots", 5])
        book.define_name("Flows", "='Cash flows'!$B$20:$B$23")

    sheet = values(recalculate("a.xlsx", small(fill)).content)["Data"]
    assert dict(zip(formulas, (cell.value for cell in sheet["A"]), strict=False)) == formulas


@pytest.mark.parametrize("from_1904", [False, True])
def test_dates_mean_the_same_in_either_date_system(from_1904):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"date_1904": from_1904}) as book:
        sheet = book.add_worksheet("Data")
        sheet.write_array_formula("A1:A1", "=LBP_BANKRUPTCY(80,0,M1:N2)")
        for row in range(2):
            sheet.write_row(row, 12, [datetime(2031 + row, 6, 30), 5])
    sheet = values(recalculate("a.xlsx", output.getvalue()).content)["Data"]
    assert [cell.value for cell in sheet["A"][1:]] == [2031, 2032]


MENU = """
def work(desktop, job):
    book = load(desktop, job["url"], 0)
    assets = book.NamedRanges.getByName("Assets").ReferredCells.getCellByPosition(0, 0)
    said = []
    Calc.say = lambda self, message, failed: said.append([message, failed])
    Calc.open = lambda self, path: said.append(path)
    live = book.Sheets.getByName("Live results")
    book.CurrentController.select(live.getCellRangeByName(job["sam"]))
    for amount, items in ((95, job["sound"]), ("lots", job["spoilt"])):
        assets.setFormula(str(amount))
        for item in items:
            globals()[item]()
    book.CurrentController.select(live.getCellRangeByName(job["table"]))
    before = book.CurrentSelection.getArrayFormula()
    press_explain()
    said.append([before, book.CurrentSelection.getArrayFormula()])
    book.close(True)
    return said
"""


def test_the_menu_runs_copies_and_explains_the_workbook_as_it_stands(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DOCUMENTS_DIR", str(tmp_path))
    content = light("paper")
    (tmp_path / "é.xlsx").write_bytes(content)
    row = next(cell.row for cell in values(content)["Live results"]["A"] if cell.value == "SAM")
    job = {"url": (tmp_path / "é.xlsx").as_uri(), "sam": f"B{row}"}
    arrays = openpyxl.load_workbook(io.BytesIO(content))["Live results"].array_formulae
    job["table"] = max(arrays.values(), key=len).partition(":")[2]  # its last cell
    job["sound"] = ["press_run_solvency", "press_copy", "press_new_paper", "press_explain"]
    job["spoilt"] = ["press_explain", "press_run"]
    loading = recalc.JOB.read_text().replace('"Hidden": True', '"Hidden": False')
    script = menu_bar.script() + loading.replace("from __future__", "#") + MENU
    results, saved, copied, new, sound, explained, refused, table, formulas = headless.run_script(
        script, job
    )

    def richer(book):
        named(book, "Assets")[0][0].value = 95

    wanted = run(XlsxSource("é.xlsx", edited(content, richer)), "solvency")
    assert results == str(tmp_path / "é results.xlsx")
    assert saved == [f"Saved {results} and é results.pdf", False]
    assert wanted.fingerprint in str(list(openpyxl.load_workbook(results)["Summary"].values))
    assert copied == [f"Saved {tmp_path / 'é client copy.xlsx'}", False]
    copy = values((tmp_path / "é client copy.xlsx").read_bytes())
    assert named(copy, "Assets")[0][0].value == 95
    assert new == str(tmp_path / "LBP paper.xlsx")
    assert "holds no error" in sound[0]
    assert re.match(r'LBP_SAM: assets \(Inputs!B\d+\): found the text "lots"', explained[0])
    assert re.match(r'LBP_\w+: .*found the text "lots"', table[0])
    assert formulas[0] == formulas[1] != ""
    assert refused[1]
    assert 'found the text "lots"' in refused[0]
    assert (tmp_path / "é.xlsx").read_bytes() == content


@pytest.mark.parametrize(
    ("other", "message"),
    [("mine", "needs the cells Data!A1:C3"), ("=IFERROR(_xlfn.NEWFANGLED(1),0)", "Data!B2 uses")],
)
def test_recalc_refuses_to_overwrite_or_to_guess(other, message):
    def fill(sheet, book):
        sheet.write_array_formula("A1:A1", "=LBP_BANKRUPTCY(80,0,{5;5})")
        sheet.write("B2", other)

    with pytest.raises(lbp_xl.InputError, match=message):
        recalculate("a.xlsx", small(fill))


SESSION = """
import os, signal, time

def worker():
    for process in filter(str.isdigit, os.listdir("/proc")):
        try:
            parent = open(f"/proc/{process}/stat").read().rpartition(")")[2].split()[1]
            if int(parent) == os.getpid() and "worker" in open(f"/proc/{process}/cmdline").read():
                return int(process)
        except OSError:
            pass

def work(desktop, job):
    book = load(desktop, job["url"], 0)
    assets = book.NamedRanges.getByName("Assets").ReferredCells.getCellByPosition(0, 0)
    sam = book.Sheets.getByName("Live results").getCellRangeByName(job["sam"])
    seen = []
    for amount in (90, 100, 110):
        assets.setValue(amount)
        seen.append([sam.getValue(), worker()])
        if amount == 100:
            os.kill(worker(), signal.SIGKILL)
    book.close(True)
    return seen
"""


def test_an_edit_recalculates_and_the_worker_comes_back_and_ends_with_its_host(tmp_path, need):
    need(Path("/proc/self").exists(), "This test finds the worker in /proc.")
    (tmp_path / "a.xlsx").write_bytes(template("paper"))
    book = values(template("paper"))
    row = next(cell.row for cell in book["Live results"]["A"] if cell.value == "SAM")
    job = {"url": (tmp_path / "a.xlsx").as_uri(), "sam": f"B{row}"}
    seen = headless.run_script(recalc.JOB.read_text() + SESSION, job)
    names = "Contributions", "Liabilities", "Max_bankruptcy", "Assumptions"
    rest = [rows_of(named(book, name)) for name in names]
    assert [sam for sam, _ in seen] == [lbp_xl.call("LBP_SAM", a, *rest) for a in (90, 100, 110)]
    first, same, restarted = (worker for _, worker in seen)
    assert first == same != restarted
    left = [p for p in psutil.process_iter() if p.pid == restarted]
    for process in psutil.wait_procs(left, timeout=3)[1]:
        assert process.status() == psutil.STATUS_ZOMBIE


def test_a_worker_that_cannot_start_gives_an_error_and_says_why(tmp_path):
    script = """
def work(desktop, formulas):
    book = desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, ())
    cells = book.Sheets.getByIndex(0).getCellRangeByName("A1:B1")
    cells.setFormulaArray((tuple(formulas),))
    shown = [cells.getCellByPosition(column, 0).String for column in (0, 1)]
    book.close(True)
    return shown
"""
    formulas = ["=LBP_PV(1;0)", '=LBP_CHECK("LBP_PV";1;0)']
    value, cause = headless.run_script(script, formulas, profile.contents(tmp_path / "gone"))
    assert value == "#N/A"
    assert re.search("gone.*Install it again", cause)


@pytest.mark.parametrize(
    ("saved", "wanted"),
    [
        ("[12]!LBP_SAM(A1)+[1]Data!A1", "LBP_SAM(A1)+[1]Data!A1"),
        (r"'C:\O''Neil\lbp.xlam'!LBP_PV(A1)&lbp.xlam!LBP_PV(A1)", "LBP_PV(A1)&LBP_PV(A1)"),
        ('"[1]!LBP_PV("&[1]!OTHER(1)', '"[1]!LBP_PV("&[1]!OTHER(1)'),
    ],
)
def test_only_the_add_ins_prefix_is_removed(saved, wanted):
    assert bare(saved) == wanted


def test_a_libreoffice_that_cannot_run_the_script_is_ended_and_named(monkeypatch):
    monkeypatch.setattr(headless, "_SECONDS_TO_START", 1)
    with pytest.raises(lbp_xl.InputError, match=r"did not run.*python3-uno"):
        headless.run_script("not Python at all", None)
    children = psutil.Process().children(recursive=True)
    assert [child for child in children if "soffice" in child.name()] == []


CLIENT = """
def work(desktop, job):
    book = load(desktop, job["url"], 0)
    if "assets" in job:
        cell = book.NamedRanges.getByName("Assets").ReferredCells.getCellByPosition(0, 0)
        cell.Value = job["assets"]
    found = [read(book, place)[0][0] for place in job["ranges"]]
    if "saved" in job:
        import uno
        kind = uno.createUnoStruct("com.sun.star.beans.PropertyValue")
        kind.Name, kind.Value = "FilterName", "Calc MS Excel 2007 XML"
        book.storeToURL(job["saved"], (kind,))
    book.close(True)
    return found
"""


def test_the_warnings_follow_an_edit_and_are_fresh_when_a_client_returns_the_workbook(tmp_path):
    sent, returned = tmp_path / "sent.xlsx", tmp_path / "returned.xlsx"
    sent.write_bytes(template("us"))
    script = recalc.JOB.read_text() + CLIENT
    job = {"url": sent.as_uri(), "ranges": [["Plan", 6, 6, 6, 6], ["Plan", 13, 5, 13, 5]]}
    edited_here = headless.run_script(script, {**job, "assets": 1.56e9})
    assert edited_here[0] > 100
    assert edited_here[1].startswith("CHECK: The assets are")

    no_add_in = profile.contents(Path(sys.executable))
    no_add_in[profile.MODULE] = no_add_in[profile.MODULE].replace(b"LBP_", b"OFF_")
    seen = headless.run_script(
        script, {**job, "assets": 1.56e9, "saved": returned.as_uri()}, no_add_in
    )
    assert seen == [{"error": "#NAME?"}] * 2
    assert headless.run_script(script, {**job, "url": returned.as_uri()}) == edited_here
