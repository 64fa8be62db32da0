import io
import os
import struct
import zipfile
from datetime import datetime

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from lbp_xl import InputError
from lbp_xl.inputs.schedules import schedule as schedules
from lbp_xl.sources import files
from lbp_xl.sources.table_file import TableFile, read_table
from lbp_xl.sources.text_file import TextFormat

PAID = (1234.5, 20000, 0, 987.25)
OLE = bytes.fromhex("D0CF11E0A1B11AE1")


def payments(content, name="plan.csv", **stated):
    content = content.encode() if isinstance(content, str) else content
    return schedules.read_payments(TableFile(name, content, TextFormat(**stated)).read()).amounts


def workbook(fill, **options):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, options) as book:
        fill(book, book.add_worksheet("Flows"))
    return content.getvalue()


@pytest.mark.parametrize(
    ("encoding", "separator", "marks", "layout"),
    [
        ("utf-8", ",", ",.", "{}"),
        ("utf-8-sig", ";", ".,", "{} €"),
        ("utf-16", "\t", ",.", "${}"),
        ("utf-16-le", "\t", " ,", "{}"),
        ("utf-16-be", "|", "'.", "{}"),
        ("utf-32", ",", ".,", "{}"),
        ("cp1252", ",", ",.", "£{}"),
        ("cp1252", ";", "\xa0,", "{}\xa0€"),
        ("cp850", ",", ",.", "£{}"),
        ("mac_roman", ";", ".,", "{} €"),
        ("cp1250", ";", "\xa0,", "{} zł"),
        ("cp1251", ";", "\xa0,", "{}"),
        ("cp932", ",", ",.", "{}円"),
        ("gbk", ",", ",.", "{}元"),
    ],
)
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_csv_as_it_is_written_around_the_world(encoding, separator, marks, layout, ending):
    lines = ["Plan of 2024, as valued", "", f"YEAR{separator}Payments"]
    for year, amount in enumerate(PAID, 2025):
        text = layout.format(f"{amount:,.2f}".translate(str.maketrans(",.", marks)))
        lines.append(f"31.12.{year}{separator}" + (f'"{text}"' if separator in text else text))
    assert payments(ending.join(lines).encode(encoding)) == PAID


@pytest.mark.parametrize(
    "text",
    [
        "1234.5\n20000\n0\n987.25",
        "Zahlungen\n1234,5\n20000\n0\n987,25\n",
        "1.234,50\n20.000,00\n0,00\n987,25",
        "1234,50\n20000,00\n0,00\n987,25",
        '"1,234.5"\n"20,000"\n-\n987.25',
        "1234.5,20000,0,987.25",
        '"Year","Paid"\n"","-"\n"1","1234.5"\n"2","20000"\n"3","0"\n"4","987.25"',
        "Year;2025;2026;2027;2028\nPaid;1234,5;20000;0;987,25",
        "sep=;\n1;1234,5\n2;20.000\n3;0\n4;987,25",
        "Year  Benefit payments\n   1  1234.5\n   2   20000\n   3       0\n   4  987.25",
        "1 1234.5\n2 20000\n3 0\n4 987.25",
        ',,\n,Year,"Paid\nout",\n,1, 1234.5,\n,2,2e4,\n,3,0,\n,4,="987.25",\n,,\n\x1a',
    ],
)
def test_other_shapes_of_text(text):
    assert payments(text) == PAID


def test_years_and_whole_amounts_are_not_one_number():
    assert payments("2025,100\n2026,110") == payments("1,100\n2,110") == (100, 110)
    assert payments("Year,Paid\n1,100\n5,110") == (100, 110)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("2025;1.234\n2026;2.345", r"\(B1\).*could be 1234 or 1\.234"),
        ("2025;1,5\n2026;2,5\n2027;3.5", r"\(B3\).*another decimal mark"),
        ("Year,Paid\n2025,1,234\n2026,2,345", "row 2: found 3 fields under 2 headings"),
        ('Year,Paid\n2025,"5\n' + "2026,5\n" * 30, "never closed"),
        (" \n", "is empty"),
        (b"%PDF\x00\x01\x02", "not a text file"),
        ("<html><table><tr><td>5", "web page"),
        ("5\n6".encode("utf-16")[:-1], "cut short"),
    ],
)
def test_text_that_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        payments(content)


def test_what_cannot_be_detected_can_be_stated():
    assert payments("2025;1.234\n2026;2.345", decimal_mark=",") == (1234, 2345)
    assert payments("2025:5\n2026:6", separator=":") == (5, 6)
    named = TableFile("a.csv", "Год;Выплаты\n1;5".encode("cp1251"), TextFormat("cp1251"))
    assert named.read().rows[0] == ("Год", "Выплаты")


@given(st.binary(max_size=60) | st.text('0123456789,.;"\t\n -e%', max_size=60).map(str.encode))
def test_no_bytes_raise_anything_else(content):
    try:
        amounts = payments(content)
    except InputError as error:
        amounts = str(error)
    assert amounts


def test_sheets_ranges_and_names(tmp_path):
    def fill(book, sheet):
        day = book.add_format({"num_format": "d mmm yyyy"})
        sheet.write_row("B2", ["Year", "Paid"])
        sheet.write_datetime("B3", datetime(2025, 3, 31), day)
        sheet.write("C3", 5)
        sheet.write_blank("F900", None, day)
        book.add_worksheet("Notes").write_row("A1", ["Draft", 2])
        book.define_name("Paid", "=Flows!$B:$C")

    path = tmp_path / "plan.xlsx"
    path.write_bytes(workbook(fill, date_1904=True))
    rows = (("Year", "Paid"), (datetime(2025, 3, 31), 5))
    assert read_table(path, "flows", "B2:C50").rows == rows
    assert read_table(path, "Flows", "b:c").rows == read_table(path, None, "paid").rows
    assert read_table(path, "Flows").cell(2, 2).place == "plan.xlsx (Flows!C3)"
    for sheet, message in ((None, "several sheets"), ("Flow", 'no sheet "Flow"')):
        with pytest.raises(InputError, match=f'{message}.*"Flows", "Notes"'):
            read_table(path, sheet)


def test_a_cover_note_is_not_a_second_table():
    def fill(book, cover):
        cover.write("A1", "Read me")
        book.add_worksheet().write_column("A1", PAID)

    assert payments(workbook(fill), "plan.xlsx") == PAID


def test_formulas_that_were_never_calculated():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in ([1, 5], [2, "=B1"], [3, 5]):
        book.active.append(row)
    book.save(content)
    zeros = workbook(lambda _, sheet: sheet.write_column("B1", [5, "=B1", 5]))
    for saved in (content.getvalue(), zeros):
        with pytest.raises(InputError, match=r"B2\): found a formula saved with no value"):
            payments(saved, "plan.xlsx")


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def sound():
    return workbook(lambda _, sheet: sheet.write_column("A1", PAID))


def with_sheet(change):
    archive = zipfile.ZipFile(io.BytesIO(sound()))
    members = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    return zipped(members | {sheet: change(members[sheet])})


def test_a_sheet_that_states_a_wrong_size():
    assert payments(with_sheet(lambda xml: xml.replace(b"A1:A4", b"A1:A2")), "plan.xlsx") == PAID


def oversized():
    content = bytearray(zipped({"xl/sharedStrings.xml": "x"}))
    struct.pack_into("<I", content, content.index(b"PK\x01\x02") + 24, 1_000_000_001)
    return bytes(content)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: OLE + bytes(600), "old .xls format"),
        (lambda: OLE + "EncryptedPackage".encode("utf-16-le"), "is encrypted"),
        (lambda: sound()[:-200], "cut short"),
        (lambda: b"", "cut short"),
        (lambda: zipped({"content.xml": ""}), ".ods format"),
        (lambda: zipped({"xl/workbook.bin": ""}), ".xlsb format"),
        (lambda: zipped({"word/document.xml": ""}), "damaged, or not a workbook"),
        (lambda: with_sheet(lambda xml: xml[:-150]), "damaged, or not a workbook"),
        (oversized, r"unpacks to 1\.1 GB; the limit is 1 GB"),
    ],
)
def test_workbooks_that_cannot_be_read(make, message):
    with pytest.raises(InputError, match=f"plan.xlsx .*{message}"):
        payments(make(), "plan.xlsx")


def test_files_that_cannot_be_opened(tmp_path, monkeypatch):
    path = tmp_path / "plan.csv"
    with pytest.raises(InputError, match="No such file"):
        files.read_bytes(path)
    with path.open("wb") as file:
        file.truncate(100_000_001)
    with pytest.raises(InputError, match="is 101 MB; the limit is 100 MB"):
        files.read_bytes(path)
    path.write_text("5")

    def locked(*_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(type(path), "open", locked)
    with pytest.raises(InputError, match="may be locked"):
        files.read_bytes(path)


def test_a_failed_write_leaves_the_file_as_it_was(tmp_path, monkeypatch):
    path = tmp_path / "results.xlsx"
    files.write_whole(path, b"earlier")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        files.write_whole(path, b"later")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"earlier"]
