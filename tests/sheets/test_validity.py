"""Every kind of file that we write: against Microsoft's Open XML SDK, and Excel's limits."""

import io
import json
import re
import subprocess
import zipfile
from functools import cache
from pathlib import Path

import openpyxl
import pytest

from lbp_xl.reports.catalogue import templates
from lbp_xl.reports.run import run
from lbp_xl.sources.xlsx_source import XlsxSource
from lbp_xl.udfs.client_copy import client_copy
from lbp_xl.udfs.excel.addin import build_addin
from tests.reports.filling import WORKBOOKS
from tests.reports.test_db import edited

VALIDATOR = Path(__file__).parents[2] / "build/ooxml/node_modules/.bin/ooxml-validator"
FILES = [*(f"{name}.xlsx" for name in templates()), "results.xlsx", "copy.xlsx", "lbp.xlam"]


@cache
def content(name):
    if name == "lbp.xlam":
        return build_addin()
    if name == "results.xlsx":
        return run(XlsxSource("plan.xlsx", edited("us"))).xlsx()
    if name == "copy.xlsx":
        return client_copy(name, content("client.xlsx")).content
    return (WORKBOOKS / name).read_bytes()


@pytest.fixture
def faults(need, tmp_path):
    need(VALIDATOR.exists(), "The Open XML validator is not installed: see .ci/run.")

    def validate(name, written):
        (tmp_path / name).write_bytes(written)
        done = subprocess.run([VALIDATOR, tmp_path / name], capture_output=True, text=True)
        assert done.returncode in (0, 1), done.stderr
        return json.loads(done.stdout)["errors"]

    return validate


def lengths(written):
    """What Excel limits, its text, and the most characters that it takes."""
    book = openpyxl.load_workbook(io.BytesIO(written))
    for sheet in book.worksheets:
        yield "sheet name", sheet.title, 31
        for rule in sheet.data_validations.dataValidation:
            yield "validation", rule.formula1 or "", 255
            yield "validation message", rule.error or "", 255
        for cell in sheet._cells.values():
            yield "number format", cell.number_format, 255
            text = getattr(cell.value, "text", cell.value)
            if cell.data_type != "f":
                yield "cell", str(text), 32767
                continue
            # Before Excel 2021 a dynamic array is entered again through FormulaArray.
            yield "formula", text, 8192 if isinstance(cell.value, str) else 255
            yield from (("text in a formula", each, 255) for each in re.findall('"([^"]*)"', text))


@pytest.mark.parametrize("name", FILES)
def test_it_is_valid_and_within_excels_limits(name, faults):
    assert faults(name, content(name)) == []
    if name.endswith(".xlsx"):
        assert [text for _, text, most in lengths(content(name)) if len(text) > most] == []


def test_both_checks_can_fail(faults):
    spoilt = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content("us.xlsx"))) as old,
        zipfile.ZipFile(spoilt, "w") as new,
    ):
        for part in old.namelist():
            new.writestr(part, old.read(part).replace(b"<sheetData>", b"<sheetData><stray/>"))
    assert faults("spoilt.xlsx", spoilt.getvalue())
    released = Path(__file__).parents[1] / "released/e9f376d/us.xlsx"
    assert any(len(text) > most for _, text, most in lengths(released.read_bytes()))


@pytest.mark.parametrize("name", templates())
def test_no_figure_of_a_template_would_show_an_at_sign(name):
    with zipfile.ZipFile(WORKBOOKS / f"{name}.xlsx") as book:
        sheets = b"".join(book.read(part) for part in book.namelist() if "worksheets/s" in part)
    calls = re.findall(rb"<c ([^>]*)><f[^>]*>([^<]*LBP_[^<]*)", sheets)
    assert calls
    # The choice among three discount rates is too long for an older Excel to enter as an array.
    plain = b"LBP_WARNINGS|ROWS|LBP_VALUATION"
    assert [f for cell, f in calls if b'cm="1"' not in cell and not re.search(plain, f)] == []
