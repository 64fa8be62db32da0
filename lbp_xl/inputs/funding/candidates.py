"""Candidates: those of the user's table, and those from the frontier of the surplus."""

from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import key
from lbp_xl.compiled.numerics import Floats
from lbp_xl.errors import at
from lbp_xl.funding.policy import Scheme
from lbp_xl.funding.surplus import FRONTIER_FIGURES, Surplus, frontier_name
from lbp_xl.inputs.funding.assumptions import FRONTIER_CANDIDATES
from lbp_xl.inputs.funding.cases import CaseReader, Changes
from lbp_xl.inputs.funding.cases import PlanGrids as PlanGrids
from lbp_xl.inputs.funding.scheme import FundingInputs
from lbp_xl.inputs.portfolios.allocation import read_allocation
from lbp_xl.solvency.market.allocation import Allocation

AS_IT_STANDS = "As it stands"
_ONLY_SHOWN = {key(name): name for name in FRONTIER_FIGURES}


def read_candidates(
    grid: Grid | None, base: FundingInputs, plan: PlanGrids
) -> list[tuple[str, Scheme]]:
    """The plan as it stands, then each candidate."""
    return [(name, each.scheme) for name, each in candidate_inputs(grid, base, plan).items()]


def candidate_inputs(
    grid: Grid | None, base: FundingInputs, plan: PlanGrids
) -> dict[str, FundingInputs]:
    given, found = base.inputs.assumptions, {AS_IT_STANDS: base}
    reader = CaseReader(
        base, plan, "candidate", AS_IT_STANDS, lambda row: _ONLY_SHOWN.get(key(row))
    )
    cases: dict[str, tuple[Changes, Grid]] = {}
    if grid is not None and not grid.omitted:
        cases = {name: (changes, grid) for name, changes in reader.columns(grid).items()}
        if not cases:
            grid.warn("No candidate changes anything, so only the plan as it stands is shown.")
    if count := given[FRONTIER_CANDIDATES]:
        allocation, _, frontier = read_frontier(base, count)
        for number, weights in enumerate(frontier, 1):
            pairs = zip(allocation.classes.names, weights.tolist(), strict=True)
            changes = {name: Grid.of(name, weight) for name, weight in pairs}
            cases.setdefault(
                frontier_name(number), (changes, given.values[FRONTIER_CANDIDATES.key])
            )
    for name, (changes, source) in cases.items():
        own = {label: value for label, value in changes.items() if label not in FRONTIER_FIGURES}
        with at(f'Candidate "{name}"'):
            found[name] = reader.changed(name, own, source)
    return found


def read_frontier(base: FundingInputs, count: int) -> tuple[Allocation, Surplus, list[Floats]]:
    inputs = base.inputs
    found = read_allocation(inputs.assumptions, inputs.at_valuation.first_year, weighed=False)
    surplus = base.surplus(found.allocation)
    with at("The Allocation"):
        return found.allocation, surplus, surplus.frontier(count, found.least, found.most)
