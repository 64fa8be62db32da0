"""How soon each limit refuses, and what a whole-column reference costs."""

import tempfile
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import xlsxwriter

from benchmarks.measure import Figure, command, peak_megabytes, python, ratio, seconds, size
from lbp_xl import InputError, call
from lbp_xl.cells.addresses import LAST_ROW
from lbp_xl.economy.asset_classes import MAX_ASSET_CLASSES
from lbp_xl.limits import MAX_CELL_SECONDS, MAX_CELLS, MAX_PATHS, MAX_YEARS
from lbp_xl.optimal.problem import MAX_PORTFOLIOS
from lbp_xl.sources.table_file import read_table

_PAYMENTS = [[2027 + year, 5 + year / 7] for year in range(80)]


def _refusal(limit: int, formula: str, *arguments: object) -> None:
    try:
        call(formula, *arguments)
    except InputError as error:
        if f"{limit:,}" in str(error):
            return
        raise
    raise AssertionError(f"{formula} did not name the limit of {limit:,}.")


def _formula_limits() -> Iterator[Figure]:
    plan, count = (80, 0, _PAYMENTS, 0.2), range(MAX_ASSET_CLASSES + 1)
    classes = [[f"Class {i}", 0.05, 0.1, *(int(i == j) for j in count)] for i in count]
    portfolios = [[0.05, 0.1]] * (MAX_PORTFOLIOS + 1)
    refusals = {
        "years": (MAX_YEARS, "LBP_PV", [1.5] * (MAX_YEARS + 1), 0.05),
        "years, in a full column": (MAX_YEARS, "LBP_PV", [[1.5]] * LAST_ROW, 0.05),
        "paths": (MAX_PATHS, "LBP_SAM", *plan, [["Paths", MAX_PATHS + 1]]),
        "portfolios": (MAX_PORTFOLIOS, "LBP_SAM_OPT", *plan, portfolios),
        "asset classes": (MAX_ASSET_CLASSES, "LBP_SAM_OPT", *plan, classes),
        "seconds": (MAX_CELL_SECONDS, "LBP_SENSITIVITY", *plan, 0, [["Paths", MAX_PATHS]]),
        "cells": (MAX_CELLS, "LBP_PV", [[1.5] * (MAX_CELLS // LAST_ROW + 1)] * LAST_ROW, 0.05),
    }
    for name, case in refusals.items():
        taken = seconds(partial(_refusal, *case), 3)
        yield Figure(f"Refusing more than {case[0]:,} {name}", taken, "s", at_most=1)


def _file_limits(folder: Path) -> Iterator[Figure]:
    """The whole command, from the start of Python."""
    large, packed = folder / "large.csv", folder / "packed.xlsx"
    with large.open("wb") as file:
        file.truncate(101 * 10**6)
    with (
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as member,
    ):
        for _ in range(size(101, 0)):
            member.write(bytes(10**7))
    for name, path in (("a file of 101 MB", large), ("1.01 GB unpacked", packed))[: size(2, 1)]:
        code = command("run", path, refusal="the limit is")
        taken = seconds(partial(python, code), 1)
        yield Figure(f"lbp-xl run refusing {name}", taken, "s", at_most=1)
        yield Figure("Its memory", peak_megabytes(code), "MB", at_most=1000)


def _whole_columns(folder: Path) -> Iterator[Figure]:
    path = folder / "plan.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(_PAYMENTS):
            sheet.write_row(number, 0, row)
    cost = ratio(lambda: read_table(path, None, "A:B"), lambda: read_table(path, None, "A1:B80"))
    yield Figure("A:B of a file, over its used rows", cost, "times", at_most=1.5)
    whole = _PAYMENTS + [[None, None] for _ in range(LAST_ROW - len(_PAYMENTS))]
    extra = seconds(lambda: call("LBP_PV", whole, 0.05)) - seconds(
        lambda: call("LBP_PV", _PAYMENTS, 0.05)
    )
    yield Figure("Extra for 1,048,576 rows passed to lbp_xl.call", extra, "s", at_most=0.1)


def figures() -> Iterator[Figure]:
    yield from _formula_limits()
    code = "from benchmarks import inputs; list(inputs._formula_limits())"
    yield Figure("Memory through all those refusals", peak_megabytes(code), "MB", at_most=1000)
    with tempfile.TemporaryDirectory() as folder:
        yield from _file_limits(Path(folder))
        yield from _whole_columns(Path(folder))
