"""Studies, and the kinds of workbook that they run on."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from lbp_xl.cells.assumptions import Assumptions
from lbp_xl.cells.kinds import key
from lbp_xl.formulas.catalogue import ASSUMPTION_NAMES
from lbp_xl.progress import Progress
from lbp_xl.reports.template import ASSUMPTIONS, TABLE, Template
from lbp_xl.sheets.page import Page
from lbp_xl.sources.workbook import NamedInputs, Source


@dataclass(frozen=True)
class Located(NamedInputs):
    """With the workbook's folder, from which the paths among its inputs start."""

    folder: Path | None = None
    read_plan: Callable[[Source], NamedInputs] | None = None  # opens a workbook that it names


@dataclass(frozen=True)
class Findings:
    pages: Sequence[Page]
    headline: Mapping[str, object] = field(default_factory=dict)  # for `lbp-xl run --json`
    in_brief: str = ""  # a sentence for the summary


@dataclass(frozen=True)
class Study:
    """A part of the full run, and a ribbon button. Its key and page names are unique."""

    key: str
    label: str
    help: str
    run: Callable[[NamedInputs, Progress], Findings]
    weight: float = 1  # its share of the progress bar
    appendix: bool = False  # all its pages are there, so it is not run if that is left off
    wanted: Callable[[NamedInputs], bool] | None = None  # if a full run may go without it


@dataclass(frozen=True)
class WorkbookKind:
    """Templates with the same defined names, and the studies of their full run, in order.

    The first template says which names and assumptions the run reads and records.
    """

    name: str
    templates: Callable[[], Sequence[Template]]
    studies: Sequence[Study]


def read_assumptions(inputs: NamedInputs, name: str = ASSUMPTIONS) -> Assumptions:
    """The workbook's, under any that the run was given. A blank one restores the default."""
    own = Assumptions.read(inputs[name], ASSUMPTION_NAMES)
    tables = {
        key(defined.removesuffix(TABLE)): grid
        for defined, grid in inputs.grids.items()
        if defined.endswith(TABLE) and not grid.blank
    }
    for twice in sorted(tables.keys() & own.values.keys()):
        own.values[twice].refuse(f"this is given at {tables[twice].place} too. Give it once.")
    merged = {**own.values, **tables, **inputs.overrides}
    return replace(own, values={name: grid for name, grid in merged.items() if not grid.blank})
