import io
import posixpath
import re
import zipfile
from xml.etree.ElementTree import fromstring

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lbp_xl import InputError
from lbp_xl.reports.catalogue import templates
from lbp_xl.udfs.client_copy import client_copy
from lbp_xl.udfs.excel.addin import build_addin
from lbp_xl.udfs.libreoffice import headless, recalc
from tests.udfs.workbooks import edited, small, template, values


def parts(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: archive.read(name) for name in archive.namelist()}


def zipped(files):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return output.getvalue()


def assert_whole(files):
    """What makes Excel offer a repair: a part that is listed, or linked to, and absent."""
    listed = {each.get("PartName") for each in fromstring(files["[Content_Types].xml"])} - {None}
    assert {name.lstrip("/") for name in listed} <= set(files)
    for name in (name for name in files if name.endswith(".rels")):
        for link in fromstring(files[name]):
            target = posixpath.join("/", posixpath.dirname(name), "..", link.get("Target"))
            assert link.get("TargetMode") or posixpath.normpath(target).lstrip("/") in files


@pytest.mark.parametrize("name", templates())
def test_a_template_keeps_every_value_and_chart_and_no_formula(name):
    copy = client_copy(name, template(name))
    assert copy.warnings == []
    with_formulas = openpyxl.load_workbook(io.BytesIO(copy.content))
    for old, new in zip(values(template(name)), with_formulas, strict=True):
        assert [[v or 0 for v in row] for row in new.values] == [
            [v or 0 for v in r] for r in old.values
        ]
    before, after = parts(template(name)), parts(copy.content)
    assert_whole(after)
    for part in before:
        if "worksheets/sheet" in part:
            assert not re.search(rb"<f[ >/]| cm=", after[part])
        elif re.search("charts|drawings|styles", part) and not part.endswith(".rels"):
            assert after[part] == before[part]


@pytest.fixture(scope="module")
def tangled():
    """As Excel would save one, with a macro, a button, a link to the add-in and a hidden sheet."""

    def fill(sheet, book):
        book.calc_on_load = False
        project = parts(build_addin())["xl/vbaProject.bin"]
        book.add_vba_project(io.BytesIO(project), is_stream=True)
        sheet.insert_button("F1", {"macro": "Go"})
        sheet.insert_textbox("F5", 'My macro="note"')
        sheet.write_formula("A1", "=[1]!LBP_PV(1,0)", None, 1.5)
        sheet.write_formula("A2", '="=1+"&1', None, " =1+1 ")
        sheet.write_formula("A3", "=1/0", None, "#DIV/0!")
        sheet.write_formula("A4", "=1>0", None, True)
        sheet.add_table("C1:C2", {"columns": [{"header": "PV", "formula": "=LBP_PV(1,0)"}]})
        book.define_name("Gone", "=[1]!LBP_PV(1,0)")
        book.define_name("Kept", "=Data!$A$1")
        book.add_worksheet("Workings").hide()

    files = parts(small(fill))
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = f'<Relationship Id="rId99" Type="{kinds}/externalLink" Target="externalLinks/e.xml"/>'
    for part, end, new in (
        ("xl/_rels/workbook.xml.rels", "</Relationships>", link),
        (
            "xl/workbook.xml",
            "<definedNames>",
            '<externalReferences><externalReference r:id="rId99"/></externalReferences>',
        ),
        (
            "[Content_Types].xml",
            "</Types>",
            '<Override PartName="/xl/externalLinks/e.xml" ContentType="application/vnd.'
            'openxmlformats-officedocument.spreadsheetml.externalLink+xml"/>',
        ),
    ):
        files[part] = files[part].replace(end.encode(), (new + end).encode())
    files["xl/externalLinks/e.xml"] = (
        '<externalLink xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
        f'<externalBook xmlns:r="{kinds}" r:id="rId1"/></externalLink>'
    )
    files["xl/externalLinks/_rels/e.xml.rels"] = (
        '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
        f'<Relationship Id="rId1" Type="{kinds}/externalLinkPath" TargetMode="External" '
        r'Target="file:///C:\Users\ann\XLSTART\lbp.xlam"/></Relationships>'
    )
    return zipped(files)


def test_macros_links_and_buttons_go(tangled, cli, tmp_path):
    (tmp_path / "a.xlsm").write_bytes(tangled)
    result = cli("client-copy", tmp_path / "a.xlsm", "--out", tmp_path / "b.xlsx")
    assert "Error values stand in Data!A3." in result.stderr
    assert "Hidden sheets go with it: Workings." in result.stderr
    files = parts((tmp_path / "b.xlsx").read_bytes())
    assert_whole(files)
    everything = b"".join([*files.values(), *(name.encode() for name in files)])
    for trace in (b"vbaProject", b"macroEnabled", b"external", b"LBP_", b"ann", b"FmlaMacro"):
        assert trace in b"".join(parts(tangled).values())
        assert trace not in everything.replace(b"Kannada", b"")
    assert b'My macro="note"' in everything
    book = openpyxl.load_workbook(tmp_path / "b.xlsx")
    found = [(cell.value, cell.data_type) for cell in book["Data"]["A"]]
    assert found == [(1.5, "n"), (" =1+1 ", "s"), ("#DIV/0!", "e"), (True, "b")]
    assert list(book.defined_names) == ["Kept"]


def test_recalc_drops_a_link_that_was_only_to_the_add_in_and_keeps_macros(tangled, libreoffice):
    files = parts(recalc.recalculate("a.xlsm", tangled).content)
    assert_whole(files)
    assert not any("external" in name for name in files)
    assert files["xl/vbaProject.bin"] == parts(tangled)["xl/vbaProject.bin"]
    assert values(zipped(files))["Data"]["A1"].value == 1


def test_it_shows_its_values_where_there_is_no_add_in(libreoffice, tmp_path):
    script = """
def work(desktop, url):
    book = load(desktop, url, 0)
    book.calculateAll()
    sheet = book.Sheets.getByName("Live results")
    found = sheet.getCellRangeByName("B6:B12").getDataArray(), sheet.Charts.Count
    book.close(True)
    return found
"""
    (tmp_path / "a.xlsx").write_bytes(client_copy("a", template("paper")).content)
    without = {headless.profile.MODULE: b'<script:module xmlns:script="none"/>'}
    job = recalc.JOB.read_text() + script, (tmp_path / "a.xlsx").as_uri()
    cells, charts = headless.run_script(*job, without)
    assert cells == [
        [cell.value] for (cell,) in values(template("paper"))["Live results"]["B6:B12"]
    ]
    assert charts > 0


def test_what_has_no_value_or_cannot_be_cut_loose_is_refused():
    with pytest.raises(InputError, match=r"Live results!A\d+: found a formula saved with no value"):
        client_copy("a", edited(template("paper")))
    with pytest.raises(InputError, match="Data!A1: found a formula saved with no value"):
        client_copy("a", small(lambda sheet, book: sheet.write("A1", "=1+1")))
    rule = {"validate": "list", "source": "=[1]Lists!$A$1:$A$5"}
    with pytest.raises(InputError, match="On the sheet Data"):
        client_copy("a", small(lambda sheet, book: sheet.data_validation("A1", rule)))


@pytest.mark.parametrize("command", ["recalc", "client-copy"])
def test_no_file_is_overwritten_unasked(command, cli, tmp_path):
    for name in ("a.xlsx", "b.xlsx"):
        (tmp_path / name).write_bytes(template("paper"))
    (tmp_path / "c.xlsx").write_text("year,amount")
    for file, options, message in (
        ("a.xlsx", ["a.xlsx", "--force"], "is the input"),
        ("a.xlsx", ["b.xlsx"], "--force"),
        ("a.xlsx", ["new.csv"], "ends in .xlsx"),
        ("c.xlsx", ["new.xlsx"], "not an .xlsx"),
        ("gone.xlsx", ["new.xlsx"], "Cannot read"),
    ):
        result = cli(command, tmp_path / file, "--out", tmp_path / options[0], *options[1:])
        assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
    assert (tmp_path / "b.xlsx").read_bytes() == template("paper")
    assert len(list(tmp_path.iterdir())) == 3


SOUND = parts(small(lambda sheet, book: sheet.write_row("A1", [1, "a", 2.5])))


@given(
    st.sampled_from(sorted(SOUND)), st.integers(0, 900), st.sampled_from([b"", b"9", b"<", None])
)
def test_a_damaged_file_is_refused_or_copied_and_never_crashes(part, place, new):
    files = dict(SOUND)
    if new is None:
        del files[part]
    else:
        files[part] = files[part][:place] + new + files[part][place + 1 :]
    try:
        assert zipfile.is_zipfile(io.BytesIO(client_copy("a.xlsx", zipped(files)).content))
    except InputError as error:
        assert str(error).endswith(".")  # noqa: PT017


def test_the_authors_folder_is_not_sent():
    files = parts(template("paper"))
    folder = (
        b'<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/'
        b'2006"><mc:Choice Requires="x15"><x15ac:absPath url="C:/Clients/Rival/" xmlns:x15ac="http:'
        b'//schemas.microsoft.com/office/spreadsheetml/2010/11/ac"/></mc:Choice></mc:AlternateContent>'
    )
    files["xl/workbook.xml"] = files["xl/workbook.xml"].replace(
        b"<bookViews>", folder + b"<bookViews>"
    )
    assert b"Rival" in files["xl/workbook.xml"]
    book = parts(client_copy("plan.xlsx", zipped(files)).content)["xl/workbook.xml"]
    assert not re.search(b"Rival|AlternateContent", book)
