"""The add-in's own VBA, run by two interpreters with only LbpTransport and LbpHost swapped.

LibreOffice calls it from cells, but has no Value2 and no error values in VBA. pyOpenVBA's model of
Excel has both, but calls no VBA from cells.
"""

import io
import re
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication

import lbp_xl
from lbp_xl.formulas.catalogue import FORMULAS
from lbp_xl.udfs.excel.vba_source import literal, modules
from lbp_xl.udfs.libreoffice import headless, profile, recalc
from tests.reports.filling import WORKBOOKS
from tests.udfs import workbooks

# LbpHost, with its answers set by the test.
HOST = """
Public wizard As Boolean, protectedView As Boolean, from1904 As Boolean

Public Function CallingBook() As Object
End Function

Public Function CountsFrom1904(ByVal book As Object) As Boolean
    CountsFrom1904 = from1904
End Function

Public Function InWizard() As Boolean
    InWizard = wizard
End Function

Public Function InProtectedView(Optional ByVal bookName As String = "") As Boolean
    InProtectedView = protectedView
End Function
"""
THROUGH_LIBREOFFICE = """
Public Function Ask(ByVal formulaName As String, ByVal given, ByVal places) As Variant
    Dim bridge, flat(), i, a(), b(), rows, r, c
    ReDim flat(UBound(given) + 2)
    flat(0) = formulaName
    flat(1) = Join(places, "/")
    For i = 0 To UBound(given)
        flat(i + 2) = given(i)
    Next i
    Set bridge = GetDefaultContext().getValueByName( _
        "/singletons/com.sun.star.script.provider.theMasterScriptProviderFactory" _
        ).createScriptProvider("").getScript( _
        "vnd.sun.star.script:lbp_xl_bridge.py$call?language=Python&location=user")
    rows = bridge.invoke(Array("calculate", flat), a, b)
    Ask = rows
    If Not IsArray(rows) Then Exit Function
    ReDim flat(UBound(rows), UBound(rows(0)))
    For r = 0 To UBound(rows)
        For c = 0 To UBound(rows(0))
            flat(r, c) = rows(r)(c)
        Next c
    Next r
    Ask = flat
End Function

Public Function Unrounded(ByVal source As Range) As Variant
    Unrounded = source.Value
End Function
"""
READ = """
def work(desktop, job):
    book = load(desktop, job["url"], 4)
    book.calculateAll()
    found = [read(book, place) for place in job["ranges"]]
    book.close(True)
    return found
"""
EXTRA = {
    '=LBP_CHECK("LBP_PV",D1:D2,"x")': lbp_xl.call("LBP_CHECK", "LBP_PV", [1, 2], "x"),
    "=LBP_PV(D1:D2,0)": 231,
    "=LBP_PV(E1:E5000,0)": 231,
    "=LBP_PV({1,10;2,20},0)": 30,
    '=LBP_CHECK("LBP_PV",D1:D4,0)': workbooks.BAD_THIRD.format("Extra!D3"),
    "=IF(LBP_PV(Flows,0)=1,1,0)": 0,
    "=LBP_CHECK(A6)": workbooks.BAD_THIRD.format("Extra!D3"),
    "=LBP_CHECK(A2)": "OK",
}


def test_the_wrappers_give_the_engines_results_in_libreoffice(libreoffice, tmp_path):
    with ExcelFile.create_new(tmp_path / "macros.xlsm") as macros:
        ours = {name: modules()[name] for name in ("LbpCells", "LbpFormulas")}
        for name, text in {**ours, "LbpHost": HOST, "LbpTransport": THROUGH_LIBREOFFICE}.items():
            macros.vba_project().add_module(name, text.replace("\n", "\r\n"))
        macros.save()
    project = zipfile.ZipFile(tmp_path / "macros.xlsm").read("xl/vbaProject.bin")

    def more(book):
        book.add_vba_project(io.BytesIO(project), is_stream=True)
        sheet = book.add_worksheet("Extra")
        for row, formula in enumerate(EXTRA):
            sheet.write_formula(row, 0, formula)
        sheet.write_column("D1", [110, 121, "lots", 5])
        sheet.write_column("E1", [110, 121])
        book.define_name("Flows", "=Extra!$D$1:$D$4")

    (tmp_path / "a.xlsm").write_bytes(workbooks.every_formula(full_size=True, more=more))
    wanted = {name: workbooks.on_its_sheet(name, in_vba=True) for name in FORMULAS}
    wanted = {name[:31]: rows for name, rows in wanted.items()}
    wanted["Extra"] = [[value] for value in EXTRA.values()]
    # The profile has no LBP_ functions of its own, which could answer in the VBA's place.
    files = profile.contents(Path(sys.executable))
    files[profile.MODULE] = files[profile.MODULE].replace(b"LBP_", b"OFF_")
    files[profile.BRIDGE] = files[profile.BRIDGE].replace(
        b"lbp_xl.udfs.libreoffice.worker", b"tests.udfs.vba_worker"
    )
    # The checkout goes first: some other package may have installed a `tests` of its own.
    files[profile.BRIDGE] = files[profile.BRIDGE].replace(b"sys.argv[1] in sys.path or ", b"")
    ranges = [[name, 1, 1, len(rows), len(rows[0])] for name, rows in wanted.items()]
    job = {"url": (tmp_path / "a.xlsm").as_uri(), "ranges": ranges}
    found = headless.run_script(recalc.JOB.read_text() + READ, job, files)
    for (name, rows), shown in zip(wanted.items(), found, strict=True):
        assert shown == rows, name


OWN_ADD_IN = r'"C:\me\lbp.xlam"'
SCRIPTED = """
Public reply As Variant
Public sent As Variant
Public sentPlaces As Variant
Public wanted As String

Public Function Ask(ByVal formulaName As String, ByVal given, ByVal places) As Variant
    sent = given
    sentPlaces = places
    If CStr(reply) = "down" Then Err.Raise 1000, "test", "blocked"
    Ask = IIf(formulaName = "references", wanted, reply)
End Function
"""
# A cell that holds =LBP_PV(1,0), as the model cannot calculate one.
FAILING_CELL = """
Public HasArray As Boolean
Public Value As Variant
Public Sub Calculate()
    Value = LBP_PV(1, 0)
End Sub
"""


@pytest.fixture
def excel():
    app = ExcelApplication()
    app.add_workbook()
    texts = modules()
    start = texts["LbpTransport"].index("Public Function Unrounded")
    unrounded = texts["LbpTransport"][start:].partition("End Function")[0] + "End Function"
    app.add_module(SCRIPTED + unrounded, name="LbpTransport")
    app.add_module(HOST, name="LbpHost")
    app.add_module(FAILING_CELL, name="FailingCell", kind="class")
    app.add_module("Public Sub StartButton()\nreply = LbpClicked()\nEnd Sub", name="Launcher")
    for name in ("LbpCells", "LbpFormulas", "LbpRepair", "LbpSheets", "LbpRibbon"):
        app.add_module(texts[name].replace("ThisWorkbook.FullName", OWN_ADD_IN), name=name)

    def run(*lines):
        name = f"Trial{len(trials)}"
        trials.append(name)
        body = "\n".join([*lines[:-1], f"{name} = {lines[-1]}"])
        app.add_module(f"Function {name}()\n{body}\nEnd Function", name=f"M{name}")
        return app.run(name)

    trials = []
    app.vba = run
    return app


@pytest.mark.parametrize(
    ("reply", "error", "cause"),
    [
        ("#VALUE! bad rate", 2015, "bad rate"),
        ("#NUM! no multiple", 2036, "no multiple"),
        ("down", 2042, "lbp-xl did not answer (blocked). Install it again."),
    ],
)
def test_a_failure_is_a_real_error_value_and_its_cause_is_at_hand(excel, reply, error, cause):
    excel.vba(f'reply = "{reply}"', "0")
    assert excel.vba("IsError(LBP_PV(1, 0))") is True
    assert excel.vba("CStr(LBP_PV(1, 0))") == f"Error {error}"
    assert excel.vba('LBP_CHECK("LBP_PV", 1, 0)') == cause
    assert excel.vba("Explanation(New FailingCell)") == f"LBP_PV: {cause}"


def test_explain_forgets_earlier_errors(excel):
    excel.vba('reply = "#NUM! old"', "IsError(LBP_PV(1, 0))")
    excel.vba("LbpExplain Nothing", 'Range("A1").Formula = "=1/0"', "LbpExplain Nothing", "0")
    fine, foreign = (str(dialog) for dialog in excel.dialogs)
    assert "holds no error" in fine
    assert "No LBP_ formula in this cell failed" in foreign


def test_cells_reach_the_engine_unharmed(excel):
    excel.vba(
        'Range("A1").Value = 1.23456789',
        'Range("A1").NumberFormat = "$#,##0.00"',
        'Range("A2").Value = DateSerial(2030, 6, 30)',
        'Range("A3").Formula = "=NA()"',
        "reply = 1",
        'LBP_PV(Range("A1:A5000"), Range("A1"))',
    )
    assert excel.vba('CDbl(Range("A1").Value)') == 1.2346
    assert excel.vba("sent(0)(1, 1)") == excel.vba("sent(1)") == 1.23456789
    assert excel.vba("TypeName(sent(0)(2, 1))") == "Date"
    assert excel.vba("CStr(sent(0)(3, 1))") == "Error 2042"
    assert excel.vba("IsEmpty(sent(2))") is True
    assert excel.vba('PartInUse(Range("A:B")).Address') == "$A$1:$B$5"
    assert excel.vba('PartInUse(Range("A9:A9999")).Address') == "$A$9:$A$10"
    assert excel.vba('reply = LBP_PV(Range("A1:A2,C1:C2"), 0)', "sent(0)") == "#REF!"


def test_each_range_goes_with_its_place(excel):
    excel.vba('ActiveSheet.Name = "Cash, flows"', "reply = 1", 'LBP_PV(Range("B20:B22"), 0.1)')
    assert excel.vba('Join(sentPlaces, "/")') == "1899-12-30/20,2,Cash, flows//"


def test_check_of_a_cell_sends_its_formula_and_the_ranges_that_python_asks_for(excel):
    excel.vba(
        'Range("A1").Formula = "=IF(TRUE,1,LBP_PV(Flows,Rates!C3,Gone))"',
        'Worksheets.Add.Name = "Rates"',
        'Worksheets("Rates").Range("C3").Value = 0.1',
        'ActiveWorkbook.Names.Add "Flows", "=Rates!$B$7:$B$9"',
        'wanted = vbTab & "Flows" & vbLf & "Rates" & vbTab & "C3" & vbLf & vbTab & "Gone"',
        'reply = "OK"',
        "0",
    )
    assert excel.vba('LBP_NOTES(Worksheets("Sheet1").Range("A1"))') == "OK"
    assert excel.vba('Join(sentPlaces, "/")') == "1899-12-30////7,2,Rates/3,3,Rates/"
    assert excel.vba('sent(0) & Left(sent(1), 3) & sent(2) & "/" & sent(4)') == "LBP_NOTES=IF1/0.1"


def test_the_wizard_starts_no_calculation(excel):
    assert excel.vba("wizard = True", "reply = 5", "CStr(LBP_PV(1, 0))") == "Error 2042"
    assert excel.vba("IsEmpty(sent)") is True


@pytest.mark.parametrize("place", ["A2", "A1:B3"])
def test_an_argument_that_is_not_yet_calculated_starts_no_calculation(excel, place):
    call = f'LbpCall("LBP_PV", Array(CellsOf(Range("{place}"))), Array(""))'
    probe = f"Public Function Probe()\nProbe = CStr({call})\nEnd Function"
    # Excel reads such a cell as empty.
    empty = 'found = Range("D1").Resize(source.Rows.Count, source.Columns.Count).Value2'
    text = modules()["LbpCells"].replace("found = Unrounded(source)", empty)
    excel.add_module(text.replace("Public Function", "Private Function") + probe, name="Changed")
    assert excel.vba("reply = 5", "Probe()") == "5"
    assert excel.vba('Range("A2").Formula = "=1+1"', "sent = Empty", "Probe()") == "Error 2042"
    assert excel.vba("IsEmpty(sent)") is True


def test_a_workbook_that_counts_from_1904_sends_true_dates_and_says_so(excel):
    excel.vba('Range("A1").NumberFormat = "yyyy-mm-dd"', 'Range("A1").Value2 = 46202', "0")
    excel.vba("from1904 = True", "reply = 1", 'LBP_PV(Range("A1:A2"), Range("A1"))')
    dates = 'Format(sent(0)(1, 1), " yyyy-mm-dd") & Format(sent(1), " yyyy-mm-dd")'
    assert excel.vba(f"sentPlaces(0) & {dates}") == "1904-01-01 2030-06-30 2030-06-30"


def test_with_only_a_protected_view_open_each_button_says_so(excel):
    clicks = "LbpPress Nothing", "LbpExplain Nothing", "LbpRepairFormulas Nothing"
    excel.vba("protectedView = True", "ActiveWorkbook.Close False", *clicks, "0")
    assert ["Enable Editing" in str(dialog) for dialog in excel.dialogs] == [True] * 3


TRAVELLED = r"""
Public Name As String, IsAddin As Boolean, Saved As Boolean, Link As String
Public Searches As Long, Refusals As Long
Public Function Names(which)
    Set Names = Me
End Function
Public Function Worksheets()
    Searches = Searches + 1
    Set Worksheets = New Collection
End Function
Public Function LinkSources(kind)
    If Link <> "" Then LinkSources = Array(Link)
End Function
Public Sub ChangeLink(old, replacement, kind)
    Refusals = Refusals - 1
    If Refusals >= 0 Then Err.Raise 1004
    Link = replacement
End Sub
"""


@pytest.fixture
def travelled(excel):
    excel.add_module(TRAVELLED, name="Travelled", kind="class")
    excel.add_module("Public plan As Object", name="Held")
    excel.vba("Set plan = New Travelled", 'plan.Name = "plan.xlsx"', "0")
    return excel


@pytest.mark.parametrize(
    ("link", "searches"), [('"C:\\ann\\lbp.xlam"', 1), ('""', 1), ('"C:\\me\\lbp.xlam"', 0)]
)
def test_opening_enters_formulas_again_only_if_they_are_not_bound(travelled, link, searches):
    travelled.vba(f"plan.Link = {link}", "RepairOnOpening plan", "RepairWaiting", "0")
    assert travelled.vba("plan.Searches") == searches


def test_a_repair_waits_out_protected_view_and_a_refusal_then_is_done_once(travelled):
    travelled.vba(
        r'plan.Link = "C:\ann\lbp.xlam"', "plan.Refusals = 1", "protectedView = True", "0"
    )
    assert travelled.vba("RepairOnOpening plan", "RepairWaiting", "plan.Refusals") == 1
    seen = [travelled.vba("protectedView = False", "RepairWaiting", "plan.Searches") for _ in "abc"]
    assert seen == [0, 1, 1]


def test_an_axis_that_refuses_a_format_fails_nothing(excel):
    labels = """Public Refusing As Boolean, Kept As String
    Public Property Let NumberFormatLocal(pattern)
        If Refusing Then Err.Raise 1004
        Kept = pattern
    End Property"""
    excel.add_module(labels, name="AxisLabels", kind="class")
    steps = "Dim a As New AxisLabels", 'FormatLabels a, "0.0%"', "a.Refusing = True"
    assert excel.vba(*steps, 'FormatLabels a, "0"', "a.Kept & Err.Number") == "0.0%0"


def test_a_button_leaves_a_sheet_that_has_its_own_copies_of_names(excel):
    excel.vba('Worksheets.Add.Name = "Copy"', 'ActiveSheet.Names.Add "Assets", "=Copy!$A$1"', "0")
    assert excel.vba("LbpPlainSheet(ActiveWorkbook.Name) & ActiveSheet.Name") == "OKSheet1"
    assert excel.vba("LbpSheetNames(ActiveWorkbook.Name)") == "OKCopy/Sheet1/"


def test_a_click_tells_python_the_button_and_the_workbook(excel):
    excel.add_module("Public Tag As String", name="Pressed", kind="class")
    clicked = excel.vba("Dim b As New Pressed", 'b.Tag = "run:solvency"', "LbpPress b", "reply")
    assert clicked == f"run:solvency|{excel.vba('ActiveWorkbook.Name')}"


def test_repair_enters_our_formulas_again_and_no_others(excel):
    # Inside IF, or the model would try to calculate them.
    formulas = {
        "A1": "=IF(TRUE,1,_xludf.LBP_PV(D1,0))",
        "A2": "=IF(TRUE,1,LBP_PV(D1,0))",
        "A3": "=D1+1",
    }
    for place, formula in formulas.items():
        excel.vba(f'Range("{place}").Formula2 = "{formula}"', "0")
    excel.vba(
        'Range("B1:C2").FormulaArray = "=IF(TRUE,1,LBP_BANKRUPTCY(1,0,D1))"',
        'Range("A4") = "LBP_"',
        "0",
    )
    assert excel.vba("EnterAgain(ActiveWorkbook)") == 3
    assert excel.vba('Range("A1").Formula2') == formulas["A2"]
    assert excel.vba('Range("C2").CurrentArray.Address') == "$B$1:$C$2"


def test_repair_leaves_a_formula_whose_cell_has_since_been_formatted_as_text(excel):
    excel.vba('Range("A1").Formula2 = "=IF(TRUE,1,LBP_PV(D1,0))"', "0")
    assert excel.vba('Range("A1").NumberFormat = "@"', "EnterAgain(ActiveWorkbook)") == 0
    assert excel.vba('Range("A1").HasFormula') is True


def test_a_sheet_is_added_last_or_not_at_all(excel):
    excel.vba("Application.DisplayAlerts = False", "0")
    assert excel.vba('LbpAddSheet(ActiveWorkbook.Name, "Summary")') == "OK"
    assert excel.vba('LbpAddSheet(ActiveWorkbook.Name, "SUMMARY")').startswith("Error 1004")
    assert excel.vba("Sheets.Count & Sheets(1).Name & Sheets(2).Name") == "2Sheet1Summary"
    assert excel.vba("LbpFolder(ActiveWorkbook.Name)") == "OK"


LINKED_BOOK = r"""
Public Changed As String
Public Function LinkSources(kind)
    LinkSources = Array("C:\Users\ann\XLSTART\LBP.xlam", "C:\plans\notlbp.xlam", _
        "https://example.com/lbp.xlam", "C:\me\lbp.xlam", "C:\plans\cash.xlsx")
End Function
Public Sub ChangeLink(old, replacement, kind)
    If replacement = "C:\me\lbp.xlam" Then Changed = Changed & old & ";"
End Sub
"""


def test_links_to_another_machines_add_in_are_changed_and_no_others(excel):
    excel.add_module(LINKED_BOOK, name="LinkedBook", kind="class")
    changed = excel.vba("Dim b As New LinkedBook", "Relink b", "b.Changed")
    assert changed == r"C:\Users\ann\XLSTART\LBP.xlam;https://example.com/lbp.xlam;"


def test_a_helper_reports_a_failure_to_python(excel):
    book = "ActiveWorkbook.Name"
    assert excel.vba(f'LbpNumberFormat({book}, "Sheet1", "A1:B2", "0.0%")') == "OK"
    assert excel.vba(f'LbpIndent({book}, "Sheet1", "$A$1:$B$2")') == "OK"
    assert excel.vba('Range("B2").NumberFormat & Range("B2").IndentLevel') == "0.0%1"
    assert excel.vba(f'LbpNumberFormat({book}, "Gone", "A1", "0")').startswith("Error 9")


@pytest.mark.parametrize("text", ["", 'say "hi"', r"C:\Users\Zoë Łuk\a&b", "two\nlines"])
def test_a_literal_is_ascii_and_means_its_text(excel, text):
    assert literal(text).isascii()
    assert excel.vba(literal(text)) == text


TEMPLATES = [*WORKBOOKS.glob("*.xlsx"), Path(__file__).parents[1] / "released/e9f376d/us.xlsx"]


@pytest.mark.parametrize("path", sorted(TEMPLATES), ids=lambda p: f"{p.parent.name}/{p.stem}")
def test_repair_enters_every_formula_of_a_real_template(path):
    cells = (cell for sheet in openpyxl.load_workbook(path) for cell in sheet._cells.values())
    formulas = [getattr(cell.value, "text", cell.value) for cell in cells if cell.data_type == "f"]
    app = ExcelApplication()
    app.open_workbook(path)
    app.add_module(HOST, name="LbpHost")
    # The model, unlike Excel, takes an array formula of any length.
    array = "        cell.CurrentArray.FormulaArray ="
    limit = "        If Len(cell.Formula) > 255 Then Err.Raise 1004\n"
    app.add_module(modules()["LbpRepair"].replace(array, limit + array), name="LbpRepair")
    app.add_module(
        "Function Trial()\nTrial = EnterAgain(ActiveWorkbook) & Refusals()\nEnd Function"
    )
    assert app.run("Trial") == str(sum("LBP_" in each for each in formulas))


def test_a_formula_that_repair_cannot_enter_is_reported(excel):
    excel.vba('Range("B2").Formula2 = "=IF(TRUE,1,LBP_PV(D1,0))"', "0")
    said = excel.vba('Range("B2").NumberFormat = "@"', "EnterAgain(ActiveWorkbook) & Refusals()")
    assert "1 could not be entered" in said
    assert "Sheet1!B2: Its cell is formatted as text." in said


def test_page_set_up_is_sent_to_the_printer_in_one_go():
    body = modules()["LbpSheets"].partition("Function LbpPage")[2].partition("End Function")[0]
    _, batched, after = re.split(r"PrintCommunication = \w+", body)
    assert re.findall(r"PrintCommunication = (\w+)", body) == ["False", "True"]
    assert len(re.findall(r"setup\.\w+ =", batched)) == 7
    assert set(re.findall(r"setup\.(\w+)", after)) == {"LeftFooter", "RightFooter"}
