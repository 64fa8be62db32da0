import io
import zipfile

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from lbp_xl import InputError
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.sources.xlsx_source import XlsxSource


def saved(rows, **names):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for name, cells in names.items():
        book.defined_names[name] = DefinedName(name, attr_text=f"Sheet!{cells}")
    book.save(file)
    return file.getvalue()


def named(rows, **names):
    return NamedInputs.read(XlsxSource("plan.xlsx", saved(rows, **names)), names)


def test_a_figure_just_right_of_a_table_is_refused():
    rows = [["Existing instalments", 2027, 2028, 2029], [None, 5, 5, 5]]
    with pytest.raises(InputError, match=r"Sheet!D1\): found 2029; .* just right of the range"):
        named(rows, Assumptions="A1:C2")
    assert named(rows, Assumptions="A1:D2")["Assumptions"].width == 4


def test_remarks_and_other_ranges_may_stand_there():
    assert named([["Seed", 1, 7], ["Paths", 64, "Enough"]], Listed="A1:B2")["Listed"].width == 2
    both = named([[1, 9, 1, 4], [2, 9, 2, 4]], Out="A1:B2", In="C1:D2")
    assert both["In"].rows == ((1, 4), (2, 4))


def test_strict_open_xml():
    usual, file = saved([["Year", "Pensions"], [2027, 12.5]]), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(usual)) as parts, zipfile.ZipFile(file, "w") as strict:
        for name in parts.namelist():
            text = parts.read(name).decode()
            for part in ("spreadsheetml", "officeDocument", "drawingml"):
                old = f"http://schemas.openxmlformats.org/{part}/2006/"
                text = text.replace(old, f"http://purl.oclc.org/ooxml/{part}/")
            strict.writestr(name, text)
    table = XlsxSource("plan.xlsx", file.getvalue()).table(None, None)
    assert table.rows == (("Year", "Pensions"), (2027, 12.5))
