"""Workbooks for the hosts to calculate, and what they should show."""

import io
from functools import cache
from itertools import accumulate, chain, repeat
from pathlib import Path

import openpyxl
import xlsxwriter
from openpyxl.utils import range_boundaries
from xlsxwriter.utility import xl_range

import lbp_xl
from lbp_xl.cells.addresses import Origin
from lbp_xl.formulas.calculation import calculate
from lbp_xl.formulas.catalogue import FORMULAS
from lbp_xl.reports.catalogue import templates
from lbp_xl.udfs.excel.com_values import spilled
from lbp_xl.udfs.samples import example_inputs, light_inputs, sample

FIRST_ARGUMENT = 400  # columns to the right of its call
BAD_THIRD = 'payments ({}): found the text "lots"; expected an amount.'


@cache
def template(name):
    """As committed, which is quicker than building it. Another test checks that it is fresh."""
    return (Path(__file__).parents[2] / "workbooks" / f"{name}.xlsx").read_bytes()


@cache
@cache
def light(name):
    """A template with fewer paths and portfolios, and no formula's value."""

    def change(book):
        for defined, rows in example_inputs(templates()[name]).items():
            if rows != light_inputs(name)[defined]:
                new = chain(light_inputs(name)[defined], repeat([None] * len(rows[0])))
                for cells, row in zip(named(book, defined), new, strict=False):
                    for cell, value in zip(cells, row, strict=True):
                        if cell.value != value:
                            cell.value = value

    return edited(template(name), change)


def edited(content, change=None):
    """Saved by openpyxl, which drops every formula's value: any found later was calculated."""
    book = openpyxl.load_workbook(io.BytesIO(content))
    if change:
        change(book)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def values(content):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=True)


def named(book, name):
    """The cells of a defined name, in rows."""
    ((sheet, address),) = book.defined_names[name].destinations
    left, top, right, bottom = range_boundaries(address)
    # Some names leave room for thousands of rows, which openpyxl would make one by one.
    bottom = min(bottom, max(book[sheet].max_row, top + 2))
    return tuple(book[sheet].iter_rows(top, bottom, left, right))


def rows_of(cells):
    return [[cell.value for cell in row] for row in cells]


def as_table(result):
    return result if isinstance(result, list) else [[result]]


_called = {}


def direct(name, arguments):
    """What `lbp_xl.call` gives, as rows."""
    key = repr((name, arguments))
    if key not in _called:
        _called[key] = as_table(lbp_xl.call(name, *arguments))
    return _called[key]


def on_its_sheet(name, in_vba=False):
    """What `every_formula` should show. Notes name the cells, so they depend on where those are."""
    arguments = sample(name).arguments
    lefts = accumulate((len(rows[0]) for rows in arguments), initial=FIRST_ARGUMENT + 1)
    result = calculate(name, arguments, [Origin(name[:31], 1, left) for left in lefts])
    return spilled(result) if in_vba and isinstance(result, list) else as_table(result)


def every_formula(full_size, more=lambda book: None):
    """A sheet for each formula: its call in A1, and its sample's arguments far to the right."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"strings_to_formulas": False}) as book:
        more(book)
        for name in FORMULAS:
            sheet, left, places = book.add_worksheet(name[:31]), FIRST_ARGUMENT, []
            for rows in sample(name).arguments:
                for down, row in enumerate(rows):
                    sheet.write_row(down, left, row)
                places.append(xl_range(0, left, len(rows) - 1, left + len(rows[0]) - 1))
                left += len(rows[0])
            result = (full_size and direct(name, sample(name).arguments)) or [[0]]
            call = f"={name}({','.join(places)})"
            sheet.write_array_formula(0, 0, len(result) - 1, len(result[0]) - 1, call)
    return output.getvalue()


def small(fill):
    """A workbook of one sheet, named Data."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        fill(book.add_worksheet("Data"), book)
    return output.getvalue()
