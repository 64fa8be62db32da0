"""SAM and FAM as each assumption moves (Das et al., Tables 2-6)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from lbp_xl.economy.estimates import Estimate
from lbp_xl.errors import InputError, NoAnswer
from lbp_xl.progress import SILENT, Progress
from lbp_xl.projection.cases import SMALL
from lbp_xl.projection.cases import Case as Changed
from lbp_xl.projection.cases import run_cases as run_each
from lbp_xl.solvency import multiples
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.precision import with_paths
from lbp_xl.solvency.requirement import Limits
from lbp_xl.solvency.sensitivity import Lever, levers
from lbp_xl.tables.solvency import UNKNOWN
from lbp_xl.tables.table import (
    FINE_PERCENT,
    RATIO,
    RATIO_ERROR,
    TEXT,
    Column,
    Formatted,
    Table,
    Value,
)

# By the last word of a lever's name, as the assumption itself is shown. The rest are rates.
_FORMATS = {
    "fraction": "0.0%",
    "ratio": "0.0%",
    "bonds": "0",
    "volatility": "0.00#%",
    "reversion": "0.0###",
}
_SHIFT = "+0.00%;-0.00%;0.00%"


@dataclass(frozen=True)
class Case:
    lever: Lever
    setting: float
    own: bool  # the plan's own setting
    sam: Estimate
    fam: Estimate

    @property
    def shown(self) -> Formatted:
        usual = _FORMATS.get(self.lever.name.split()[-1], FINE_PERCENT)
        return Formatted(self.setting, _SHIFT if self.lever.name.startswith("Shift") else usual)


def settings(model: Model) -> list[tuple[Lever, float]]:
    found = [(lever, value) for lever in levers(model) for value in lever.settings(model)]
    if not found:
        fixed = not model.plan.indexed
        payments = "fixed payments" if fixed else "the scenarios' own inflation"
        raise NoAnswer(
            f"With {payments} and the assets in {model.strategy.in_words}, there is no "
            "single assumption to vary."
        )
    return found


def run_cases(
    model: Model,
    max_bankruptcy: float,
    limits: Limits | None,
    progress: Progress = SILENT,
    sam_only: Sequence[tuple[Lever, float]] = (),
) -> list[Case]:
    """The levers' settings, then any in `sam_only`, which get no FAM.

    The plan's own SAM must have an answer. Any other figure that has none is unknown.
    """

    if model.simulation.precision:  # all cases must run on the same paths
        model = with_paths(model, multiples.sam(model, max_bankruptcy).paths)

    @cache  # the plan's own case comes up once for each lever
    def solve(case: Model, limits: Limits | None) -> tuple[Estimate, Estimate]:
        sam = fam = UNKNOWN
        try:
            sam = multiples.sam(case, max_bankruptcy)
            fam = multiples.fam(case, limits) if limits else UNKNOWN
        except InputError as refusal:
            if case == model and (sam is UNKNOWN or not isinstance(refusal, NoAnswer)):
                raise
        return sam, fam

    solve(model, limits)
    changes = [(lever, value, limits) for lever, value in settings(model)]
    changes += [(lever, value, None) for lever, value in sam_only]
    listed = [Changed("", (lever.set(model, value), fam)) for lever, value, fam in changes]
    small = model.simulation.paths <= SMALL
    solved = run_each(listed, lambda job: solve(*job), "Sensitivity", progress, small)
    return [
        Case(lever, value, value == lever.current(model), *figures)
        for (lever, value, _), figures in zip(changes, solved, strict=True)
    ]


def sensitivity_table(cases: Sequence[Case], with_fam: bool) -> Table:
    columns = [Column("Assumption", TEXT), Column("Setting")]
    for name in ("SAM", "FAM") if with_fam else ("SAM",):
        columns += [Column(name, RATIO), Column(f"Std error of {name}", RATIO_ERROR)]
    rows: list[list[Value | Formatted]] = []
    for case in cases:
        figures = [case.sam.value, case.sam.standard_error]
        figures += [case.fam.value, case.fam.standard_error] if with_fam else []
        rows.append(
            [
                case.lever.name,
                replace(case.shown, bold=case.own),
                *figures,
                "as assumed" if case.own else "",
            ]
        )
    return Table("One assumption changed at a time", [*columns, Column("Note", TEXT)], rows)
