"""A table of candidates: names of assumptions down, and a column of changes for each."""

from collections.abc import Iterable, Mapping

from lbp_xl.cells.assumptions import NOT_SET, Assumption, Assumptions
from lbp_xl.cells.grid import Cell, Grid, Reading, describe
from lbp_xl.cells.headings import filled_columns, filled_rows
from lbp_xl.cells.kinds import AMOUNT, key
from lbp_xl.cells.shapes import without_remarks
from lbp_xl.cells.synonyms import nearest_names
from lbp_xl.errors import InputError, at
from lbp_xl.funding.policy import Scheme
from lbp_xl.inputs.funding import assumptions as names
from lbp_xl.inputs.funding.scheme import FundingInputs
from lbp_xl.inputs.simulation import FOR_SIMULATION
from lbp_xl.inputs.solvency.assumptions import FIRST_YEAR
from lbp_xl.inputs.solvency.plan import PlanInputs

AS_IT_STANDS = "As it stands"
MOST_CANDIDATES, _MOST_ROWS = 12, 200
_ASSETS, _RATE = "Assets", "Discount rate"  # arguments that a candidate may change too
_SHARED = (*FOR_SIMULATION, FIRST_YEAR, *names.FOR_THRESHOLDS, names.VAR_LEVEL, names.CANDIDATES)
_SHAPE = "names of assumptions down, and a headed column of values for each candidate"
PlanGrids = tuple[Grid, Grid, Grid]  # assets, contributions and liabilities


def read_candidates(
    grid: Grid | None, base: FundingInputs, plan: PlanGrids
) -> list[tuple[str, Scheme]]:
    """The plan as it stands, then each candidate. A blank changes nothing."""
    if grid is None or grid.omitted:
        return [(AS_IT_STANDS, base.scheme)]
    grid = without_remarks(grid, _changeable())
    rows = filled_rows(grid, _MOST_ROWS + 1)
    if len(rows) > _MOST_ROWS:
        grid.refuse(f"found more than the limit of {_MOST_ROWS} rows.")
    columns = filled_columns(grid, rows)
    if len(rows) < 2 or len(columns) < 2:
        grid.refuse_shape(_SHAPE)
    (top, *body), (left, *others) = rows, columns
    labels = _labels(grid.cell(row, left) for row in body)
    corner = grid.cell(top, left)
    if key(corner.value) in _changeable():
        corner.refuse("a row of the candidates' names above the first assumption")
    used = [c for c in others if any(grid.rows[row][c] is not None for row in body)]
    if len(used) > MOST_CANDIDATES:
        grid.refuse(f"found {len(used)} candidates; the limit is {MOST_CANDIDATES}.")
    schemes = {AS_IT_STANDS: base.scheme}
    for column in used:
        heading = grid.cell(top, column)
        name = heading.value if isinstance(heading.value, str) else describe(heading.value)
        if heading.blank or name in schemes:
            heading.refuse("a name for this candidate, unlike the others")
        changes = {
            label: grid.part(
                f"{label} in {grid.name}", range(row, row + 1), range(column, column + 1)
            )
            for label, row in zip(labels, body, strict=True)
            if grid.rows[row][column] is not None
        }
        with at(f'Candidate "{name}"'):
            schemes[name] = _candidate(name, changes, base, plan, grid)
    if empty := [str(grid.rows[top][column]) for column in others if column not in used]:
        grid.note(f"Left out, as they change nothing: {', '.join(empty)}.")
    if not used:
        grid.warn("No candidate changes anything, so only the plan as it stands is shown.")
    return list(schemes.items())


def _changeable() -> dict[str, str]:
    own = (each.name for each in names.FOR_FORECAST if each not in _SHARED)
    return {key(name): name for name in (*own, _ASSETS, _RATE)}


def _labels(cells: Iterable[Cell]) -> list[str]:
    known = _changeable()
    labels: list[str] = []
    for cell in cells:
        found = key(cell.value)
        if any(found == key(each.name) for each in _SHARED):
            cell.refuse("an assumption that can differ: all candidates share this one")
        if not isinstance(cell.value, str):
            cell.refuse("the name of an assumption")
        if found not in known:
            near = nearest_names(cell.value, known.values())
            raise InputError(
                f"{cell.place}: found {describe(cell.value)}, which a candidate cannot change."
                + (f' The nearest that it can is "{near[0]}".' if near else "")
            )
        if known[found] in labels:
            cell.refuse("each assumption once")
        labels.append(known[found])
    return labels


def _candidate(
    name: str, changes: Mapping[str, Grid], base: FundingInputs, plan: PlanGrids, table: Grid
) -> Scheme:
    given, said = base.inputs.assumptions, Reading()
    values = {**given.values, **{key(label): value for label, value in changes.items()}}
    values = {k: v.recorded_in(said) for k, v in values.items() if v.rows != ((NOT_SET,),)}
    own = Assumptions(given.place, values, said)
    changed: list[Assumption] = [each for each in names.FOR_FORECAST if each.name in changes]
    own.check(changed)
    if _ASSETS in changes:
        AMOUNT.read(changes[_ASSETS].single())
    arguments = changes.get(_ASSETS, plan[0]), *plan[1:], changes.get(_RATE, base.discount_rate)
    assets, contributions, liabilities, rate = (each.recorded_in(said) for each in arguments)
    inputs = PlanInputs.read(assets, contributions, liabilities, own)
    scheme = FundingInputs.read(inputs, rate).scheme

    idle = [e.name for e in changed if own.given(e) and e.name not in said.asked]
    idle += [_RATE] * (_RATE in changes and scheme.discount is None)
    if idle:
        table.warn(f'Candidate "{name}" sets {", ".join(idle)}, which has no effect on it.')
    elif scheme == base.scheme:
        table.warn(f'Candidate "{name}" is the same as the plan as it stands.')
    of_plan = given.reading.copy()
    for each in (*given.values.values(), *plan, base.discount_rate):
        of_plan.add(each.reading)
    _say_what_is_new(name, said, of_plan, table)
    for asked, default in said.asked.items():  # what only a candidate uses is still used
        given.reading.asked.setdefault(asked, default)
    return scheme


def _say_what_is_new(name: str, said: Reading, of_plan: Reading, table: Grid) -> None:
    """Under the candidate's name, all that was said of it and not of the plan as it stands."""
    blank_cost = names.NORMAL_COST.name  # one warning will do, though its ratios differ
    for doubt, about in said.warnings.items():
        repeated = about == blank_cost and blank_cost in of_plan.warnings.values()
        if doubt not in of_plan.warnings and not repeated:
            table.warn(f'Candidate "{name}": {doubt}')
    for how in said.notes:
        if how not in of_plan.notes:
            table.note(f'Candidate "{name}": {how}')
