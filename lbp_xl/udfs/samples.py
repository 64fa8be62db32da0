"""A sound call for every formula, made from the templates' example inputs.

They compile the engine at installation, and the self-test puts them through Excel.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice, product

from lbp_xl.cells.grid import Grid
from lbp_xl.formulas.calculation import Result
from lbp_xl.formulas.catalogue import CHECK, FORMULAS, NOTES, WARNINGS
from lbp_xl.formulas.declaration import ASSUMPTIONS, Formula
from lbp_xl.reports.catalogue import templates
from lbp_xl.reports.template import Call, LiveSheet, Template
from lbp_xl.reports.template_layout import calculate, lay_out
from lbp_xl.sheets.canvas import Entry
from lbp_xl.tables.table import Table
from lbp_xl.udfs.answers import Failure, answer

Rows = list[list[object]]
_Given = str | float | Call | None  # as a template passes an argument
# For an argument that no template fills: a probability, a count of years, a multiple, an age.
_LIKELY: tuple[Rows, ...] = ([[0.1]], [[10.0]], [[1.3]], [[80.0]])
_MOST_TRIES, _FEW_PATHS = 200, 2048.0
_DEATH_RATES: Rows = [
    [2000.0 + year, 60.0 + age, round(0.01 * 1.09**age * (0.98**year + year % 2 / 100), 6)]
    for year, age in product(range(8), range(41))
]
_INVENTED: dict[str, Rows] = {
    "age": [[70.0]],
    "year": [[2005.0]],
    "measure": [["assets"]],
    "candidates": [["Assumption", "More stock"], ["Stock fraction", 0.3]],
    "weights": [[0.25]] * 4,
    "weights_by_year": [[1.0, 0.4, 0.1, 0.5, 0.0], [5.0, 0.1, 0.1, 0.7, 0.1]],
    "data": [["Year", "Age", "mx"], *_DEATH_RATES],
}
_TABLE: Rows = [[60.0 + n, round(0.005 * 1.1**n, 6)] for n in range(51)]
_TABLE.insert(0, ["Age", "q"])
_MEMBERS: Rows = [["Sex", "Age", "Pension"], ["M", 70.0, 1.0], ["F", 66.0, 2.0]]
_LIVES: Rows = [
    ["Paths", 200.0, None, None],
    *([None if n else "Members", *row] for n, row in enumerate(_MEMBERS)),
    *([None if n else "Mortality model", *row, None] for n, row in enumerate(_TABLE)),
]
_PLAN: tuple[Rows, ...] = [[60.0]], [[2.0]] * 5, [[3.0]] * 20
_HEDGED: Rows = [
    ["Paths", _FEW_PATHS],
    ["Nominal curve", 0.04],
    ["Growth fraction", 0.4],
    ["Hedge ratio", 0.8],
    ["Indexation cap", 0.05],
]
_SHORT_PLAN: tuple[Rows, ...] = [[24.0]], [[0.0]], [[3.0]] * 10
_FEW: Rows = [["Paths", 256.0], ["Nominal curve", 0.04]]
_CLASSES: Rows = [
    ["Asset classes", "Bonds", 0.04, 0.05, 1.0, 0.2],
    [None, "Equities", 0.08, 0.16, 0.2, 1.0],
]
_HISTORY: Rows = [
    [
        f"{1995 + month // 12}-{month % 12 + 1:02}-01",
        round(4 + math.sin(month / 30) + math.sin(month * month) / 9, 2),
        round(100 * math.exp(month / 500 + math.sin(month / 20) / 50), 3),
    ]
    for month in range(300)
]
_HISTORY.insert(0, ["Date", "10 Yr", "CPI"])
# Calls that no template's inputs can make.
_OWN_CALLS: dict[str, tuple[Rows, ...]] = {
    **dict.fromkeys((CHECK.name, NOTES.name), ([["LBP_PV"]], [[100.0], [100.0]], [[0.05]])),
    WARNINGS.name: ([["PV(1,2)"]], [[100.0], [100.0]], [[7.0]]),
    **dict.fromkeys(("LBP_HEDGE", "LBP_HEDGE_DETAIL"), (*_PLAN, _HEDGED)),
    **dict.fromkeys(("LBP_BUYOUT", "LBP_BUYOUT_DETAIL"), (*_PLAN, _HEDGED)),
    "LBP_HEDGE_CUTS": (*_PLAN, [*_HEDGED, ["Collateral buffer", 0.03]]),
    "LBP_DYNAMIC_GRID": (*_PLAN, [["growth fraction"]], _HEDGED[:2]),
    **dict.fromkeys(("LBP_DYNAMIC_DETAIL", "LBP_DYNAMIC_STEPS"), (*_SHORT_PLAN, [[0.1]], _FEW)),
    "LBP_JOURNEY_DETAIL": (*_PLAN, [[0.05]], [*_HEDGED, ["Target year", 8.0]]),
    "LBP_SURPLUS_FRONTIER": (*_PLAN, [[0.05]], [[3.0]], _CLASSES),
    "LBP_HEDGE_GRID": (*_PLAN, [[0.1]], [[0.2, 0.6]], [[0.5, 1.0]], _HEDGED),
    "LBP_MARKET_SCENARIOS": (*_PLAN, [[2.0]], _HEDGED),
    "LBP_MARKET_FIT": (_HISTORY,),
    "LBP_MORTALITY_TABLE": (_TABLE,),
    "LBP_MEMBER_PAYMENTS": (_MEMBERS, _TABLE),
    "LBP_LONGEVITY_HEDGES": ([[50.0]], [[0.0]], [[3.0]] * 20, [[0.04]], [[0.2]], _LIVES),
}


@dataclass(frozen=True)
class Sample:
    formula: Formula
    arguments: tuple[Rows, ...]
    result: Result | Failure


def example_inputs(template: Template) -> dict[str, Rows]:
    """By defined name. Numbers are floats, as in a cell, and one blank row follows a range."""
    typed = [sheet for sheet in template.sheets if not isinstance(sheet, LiveSheet)]
    inputs = {}
    for canvas in lay_out(replace(template, sheets=typed)):
        for name, area in canvas.names.items():
            top, left, bottom, right = area.corners
            last = max((r for r, c in canvas.entries if r <= bottom and c == left), default=top)
            rows = [
                [_value(canvas.entries.get((row, column))) for column in range(left, right + 1)]
                for row in range(top, last + 1)
            ]
            while len(rows) > 2 and not any(v is not None for v in (*rows[-1], *rows[-2])):
                rows.pop()
            inputs[name] = rows
    return inputs


def _value(entry: Entry | None) -> object:
    if entry is None or entry.value in (None, ""):
        return None
    return entry.value if isinstance(entry.value, str) else float(entry.value or 0)


def lightened(name: str, rows: Rows) -> Rows:
    """Fewer paths and portfolios: the same code runs, in a fraction of the time."""
    if name == "Portfolios":
        return [*rows[:-1:10], rows[-1]]
    return [[row[0], _FEW_PATHS, *row[2:]] if row[0] == "Paths" else row for row in rows]


@cache
def light_inputs(template: str) -> dict[str, Rows]:
    inputs = example_inputs(templates()[template])
    return {name: lightened(name, rows) for name, rows in inputs.items()}


def live_calls(template: Template) -> Iterator[Call]:
    for sheet in template.sheets:
        if isinstance(sheet, LiveSheet):
            yield from (figure.call for figure in sheet.figures)
            yield from (spill.call for spill in sheet.tables)


def _argument(given: _Given, inputs: Mapping[str, Rows]) -> Rows:
    if isinstance(given, str):
        return inputs[given]
    if not isinstance(given, Call):
        return [[float(given or 0)]]
    found = calculate(given, {name: Grid.of(name, rows) for name, rows in inputs.items()})
    return [[*row] for row in found.values()] if isinstance(found, Table) else [[found]]


@cache
def sample(name: str) -> Sample:
    """The first of the likely calls that answers; if none does, the likeliest."""
    formula = FORMULAS[name]
    tried = []
    for arguments in islice(_likely_calls(formula), _MOST_TRIES):
        tried.append(Sample(formula, arguments, answer(name, arguments)))
        if not isinstance(tried[-1].result, Failure):
            return tried[-1]
    return tried[0]


def _likely_calls(formula: Formula) -> Iterator[tuple[Rows, ...]]:
    if formula.name in _OWN_CALLS:
        yield _OWN_CALLS[formula.name]
    # The plan template repeats its inputs in a range of 30,000 cells, too many for a sample.
    known = [template for template in templates().values() if not template.stand_ins]
    for template in known:
        for call in (call for call in live_calls(template) if call.formula == formula.name):
            yield tuple(_argument(each, light_inputs(template.name)) for each in call.arguments)
    offers = [(_offers(template, formula), light_inputs(template.name)) for template in known]
    offers.sort(key=lambda each: -sum(argument.name in each[0] for argument in formula.arguments))
    for offered, inputs in offers:
        options = [
            [_argument(offered[a.name], inputs)]
            if a.name in offered
            else [[[None]]]
            if a.optional
            else [_INVENTED[a.name]]
            if a.name in _INVENTED
            else _LIKELY
            for a in formula.arguments
        ]
        yield from product(*options)


def _offers(template: Template, formula: Formula) -> dict[str, _Given]:
    """What a template has for each name of argument: what it passes, else a like name."""
    names = light_inputs(template.name)
    offers: dict[str, _Given] = {name.lower().rpartition("_")[2]: name for name in names}
    offers |= {name.lower(): name for name in names}
    offers.pop(ASSUMPTIONS, None)  # another family's might not suit
    for call in live_calls(template):
        used = FORMULAS[call.formula]
        for argument, given in zip(used.arguments, call.arguments, strict=False):
            if argument.name != ASSUMPTIONS or used.family == formula.family:
                offers[argument.name] = given
    return offers
