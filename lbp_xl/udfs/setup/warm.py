"""Running all of the engine once. numba keeps what it compiles, so no later call has to wait."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import product

from lbp_xl.cells.assumptions import Assumption
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import Choice
from lbp_xl.errors import InputError
from lbp_xl.formulas.catalogue import FAMILIES, FORMULAS
from lbp_xl.formulas.declaration import Formula
from lbp_xl.progress import SILENT, Progress
from lbp_xl.reports.catalogue import KINDS
from lbp_xl.reports.run import run_inputs
from lbp_xl.reports.study import WorkbookKind
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.udfs.answers import answer
from lbp_xl.udfs.samples import Rows, light_inputs, sample

# Choices that decide which kernels run. Any other only changes their arguments.
_STRATEGY, _METHODS = "Strategy", ("FAM basis", "Sampling", "SPV method", "Return distribution")
_SCREENED = {_STRATEGY: "ladder", "Paths": "100000"}  # only a large search uses single precision
# What a strategy needs, and the templates' examples leave out.
_TABLES: dict[str, Rows] = {
    "optimal": [["Portfolios", 0.04, 0.05], [None, 0.08, 0.15]],
    "hedged": [
        ["Nominal curve", 0.04],
        ["Growth fraction", 0.4],
        ["Hedge ratio", 0.8],
        ["De-risking steps", 1.0, 0.2, 0.9],
    ],
    "mix": [["Portfolio return", 0.06], ["Portfolio volatility", 0.1]],
}


def warm(progress: Progress = SILENT) -> None:
    for step in progress.each("Compiling", list(steps())):
        step()


def steps() -> Iterator[Callable[[], object]]:
    yield from (partial(sample, name) for name in FORMULAS)
    yield partial(_vary, FORMULAS["LBP_SAM"], _SCREENED)
    for family in FAMILIES:
        tried: set[object] = set()
        for formula in family.formulas:
            for settings in _settings(formula):
                if settings not in tried:
                    tried.add(settings)
                    yield partial(_vary, formula, dict(settings))
    for kind in KINDS.values():
        for template, study in product(kind.templates(), kind.studies):
            yield partial(_study, kind, template.name, study.key)


def _options(assumption: Assumption) -> list[tuple[str, str]]:
    options = assumption.kind.options if isinstance(assumption.kind, Choice) else ()
    return [(assumption.name, option) for option in options]


def _settings(formula: Formula) -> list[tuple[tuple[str, str], ...]]:
    """Each strategy with each option of each method."""
    strategies = [o for a in formula.assumptions if a.name == _STRATEGY for o in _options(a)]
    methods = [o for a in formula.assumptions if a.name in _METHODS for o in _options(a)]
    return [each for each in product(*filter(None, (strategies, methods))) if each]


def _vary(formula: Formula, settings: dict[str, str]) -> object:
    arguments = [*sample(formula.name).arguments]
    arguments += [[[None]]] * (len(formula.arguments) - len(arguments))
    rows: Rows = [[name, option] for name, option in settings.items()]
    rows += _TABLES.get(settings.get(_STRATEGY, ""), [])
    named = {row[0] for row in rows} - {None}
    rows += [row for row in arguments[-1] if len(row) > 1 and row[0] not in named]
    width = max(map(len, rows))
    table = [row + [None] * (width - len(row)) for row in rows]
    return answer(formula.name, [*arguments[:-1], table])


def _study(kind: WorkbookKind, template: str, study: str) -> None:
    grids = {name: Grid.of(name, rows) for name, rows in light_inputs(template).items()}
    with suppress(InputError):  # as when a study needs data that its template cannot ship
        run_inputs(kind, NamedInputs("The example", grids), study)
