"""Templates filled in as a user would fill them."""

import io
import struct
import zlib
from pathlib import Path

import openpyxl

from lbp_xl.reports.run import run
from lbp_xl.sources.xlsx_source import XlsxSource

WORKBOOKS = Path(__file__).parents[2] / "workbooks"


def cells(book, name):
    ((sheet, address),) = book.defined_names[name].destinations
    found = book[sheet][address]
    return found if isinstance(found, tuple) else ((found,),)


def filled(template, assumptions=(), **inputs):
    book = openpyxl.load_workbook(WORKBOOKS / f"{template}.xlsx")
    for name, content in inputs.items():
        rows = iter(content if isinstance(content, list) else [[content]])
        for row in cells(book, name):
            for cell, value in zip(row, next(rows, [None] * len(row)), strict=True):
                cell.value = value
                if isinstance(value, str):
                    cell.data_type = "s"
    values = {name.value: value for name, value, *_ in cells(book, "Assumptions")}
    for name, value in dict(assumptions).items():
        own = name.replace(" ", "_").replace("-", "_")
        typed_elsewhere = str(values[name].value).startswith("=")
        (cells(book, own)[0][0] if typed_elsewhere else values[name]).value = value
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def report(content, study=None):
    return run(XlsxSource("plan.xlsx", content), study)


def opened(content, **options):
    return openpyxl.load_workbook(io.BytesIO(content), **options)


def png(pixels=None):
    """Of one black pixel, unless its packed `pixels` are given."""

    def chunk(kind, data):
        check = struct.pack(">I", zlib.crc32(kind + data))
        return struct.pack(">I", len(data)) + kind + data + check

    size = chunk(b"IHDR", struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0))
    body = chunk(b"IDAT", pixels or zlib.compress(b"\0\0"))
    return b"\x89PNG\r\n\x1a\n" + size + body + chunk(b"IEND", b"")
