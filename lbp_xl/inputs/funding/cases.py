"""A table of cases: names of inputs down, and a headed column of changes for each case."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from lbp_xl.cells.assumptions import NOT_SET, Assumption, Assumptions, table
from lbp_xl.cells.grid import Cell, Grid, Reading, describe
from lbp_xl.cells.headings import filled_columns, filled_rows
from lbp_xl.cells.kinds import AMOUNT, key
from lbp_xl.cells.shapes import without_remarks
from lbp_xl.cells.synonyms import nearest_names
from lbp_xl.errors import InputError
from lbp_xl.inputs.benefits.assumptions import AS_AT, BROUGHT
from lbp_xl.inputs.funding import assumptions as names
from lbp_xl.inputs.funding.scheme import FundingInputs
from lbp_xl.inputs.markets.assumptions import FOR_BUYOUT
from lbp_xl.inputs.portfolios.allocation import read_classes, weight_key
from lbp_xl.inputs.portfolios.asset_classes import ASSET_CLASSES
from lbp_xl.inputs.simulation import FOR_SIMULATION
from lbp_xl.inputs.solvency.assumptions import FIRST_YEAR, FOR_FORECAST
from lbp_xl.inputs.solvency.plan import PlanInputs
from lbp_xl.inputs.solvency.strategies import STRATEGY

MOST_CASES, _MOST_ROWS = 12, 300
_ASSETS, _RATE = "Assets", "Discount rate"  # arguments that a case may change too
_SHARED = (
    *(*FOR_SIMULATION, FIRST_YEAR, AS_AT),
    *(*names.FOR_THRESHOLDS, names.VAR_LEVEL, names.CANDIDATES),
)
CHANGEABLE = tuple(a for a in (*FOR_FORECAST, *BROUGHT, *FOR_BUYOUT) if a not in _SHARED)
PlanGrids = tuple[Grid, Grid, Grid]  # assets, contributions and liabilities
Changes = dict[str, Grid]  # by the input's own name


@dataclass(frozen=True)
class CaseReader:
    """`noun` is what the user calls a case. `own_row` names a row that only this kind has."""

    base: FundingInputs
    plan: PlanGrids
    noun: str
    reserved: str  # the name of the unchanged case
    own_row: Callable[[str], str | None] = lambda _: None

    def columns(self, grid: Grid) -> dict[str, Changes]:
        """By the name of each case. A blank changes nothing."""
        known = self._known()
        own = (row[0] for row in grid.rows[:_MOST_ROWS] if self.own_row(str(row[0])))
        grid = without_remarks(grid, {*known, *map(key, own)})
        rows = filled_rows(grid, _MOST_ROWS + 1)
        if len(rows) > _MOST_ROWS:
            grid.refuse(f"found more than the limit of {_MOST_ROWS} rows.")
        columns = filled_columns(grid, rows)
        if len(rows) < 2 or len(columns) < 2:
            grid.refuse_shape(
                f"names of assumptions down, and a headed column of values for each {self.noun}"
            )
        (top, *body), (left, *others) = rows, columns
        labels, corner = self._labels(grid.cell(row, left) for row in body), grid.cell(top, left)
        if key(corner.value) in known or self.own_row(corner.text):
            corner.refuse(f"a row of the {self._plural}' names above the first assumption")
        used = [c for c in others if any(grid.rows[row][c] is not None for row in body)]
        if len(used) > MOST_CASES:
            grid.refuse(f"found {len(used)} {self._plural}; the limit is {MOST_CASES}.")
        found: dict[str, Changes] = {}
        for column in used:
            heading = grid.cell(top, column)
            if heading.blank or heading.text in (self.reserved, *found):
                heading.refuse(f"a name for this {self.noun}, unlike the others")
            found[heading.text] = {
                label: grid.part(
                    f"{label} in {grid.name}", range(r, r + 1), range(column, column + 1)
                )
                for label, r in zip(labels, body, strict=True)
                if grid.rows[r][column] is not None
            }
        if empty := [str(grid.rows[top][column]) for column in others if column not in used]:
            grid.note(f"Left out, as they change nothing: {', '.join(empty)}.")
        return found

    @property
    def _plural(self) -> str:
        return self.noun + ("es" if self.noun.endswith("s") else "s")

    def _classes(self) -> tuple[str, ...]:
        given = self.base.inputs.assumptions.used_if(False)
        return read_classes(given).names if table(given, ASSET_CLASSES) else ()

    def _known(self) -> dict[str, str]:
        own = (*self._classes(), *(each.name for each in CHANGEABLE), _ASSETS, _RATE)
        return {key(name): name for name in own}

    def _labels(self, cells: Iterable[Cell]) -> list[str]:
        known = self._known()
        labels: list[str] = []
        for cell in cells:
            if any(key(cell.value) == each.key for each in _SHARED):
                cell.refuse(f"an assumption that can differ: all {self._plural} share this one")
            if not isinstance(cell.value, str):
                cell.refuse("the name of an assumption")
            label = self.own_row(cell.value) or known.get(key(cell.value))
            if label is None:
                near = nearest_names(cell.value, known.values())
                raise InputError(
                    f"{cell.place}: found {describe(cell.value)}, which a {self.noun} cannot "
                    "change." + (f' The nearest that it can is "{near[0]}".' if near else "")
                )
            if label in labels:
                cell.refuse("each assumption once")
            labels.append(label)
        return labels

    def changed(self, name: str, changes: Mapping[str, Grid], source: Grid) -> FundingInputs:
        """The plan with those changes. Any doubts are recorded on their `source`."""
        base, given, said = self.base, self.base.inputs.assumptions, Reading()
        changed: list[Assumption] = [each for each in CHANGEABLE if each.name in changes]
        own_names = {_ASSETS, _RATE, *(each.name for each in changed)}
        keys = {label: key(label) if label in own_names else weight_key(label) for label in changes}
        values = {**given.values, **{keys[label]: value for label, value in changes.items()}}
        if changes.keys() - own_names and STRATEGY not in changed:
            values[STRATEGY.key] = Grid.of(STRATEGY.name, "allocation")
        values = {k: v.recorded_in(said) for k, v in values.items() if v.rows != ((NOT_SET,),)}
        own = Assumptions(given.place, values, said)
        own.check(changed)
        if _ASSETS in changes:
            AMOUNT.read(changes[_ASSETS].single())
        grids = (
            changes.get(_ASSETS, self.plan[0]),
            *self.plan[1:],
            changes.get(_RATE, base.discount_rate),
        )
        assets, contributions, liabilities, rate = (each.recorded_in(said) for each in grids)
        funding = FundingInputs.read(PlanInputs.read(assets, contributions, liabilities, own), rate)

        case = f'{self.noun.capitalize()} "{name}"'
        idle = [e.name for e in changed if own.given(e) and e.name not in said.asked]
        if _RATE in changes and funding.scheme.discount is None:
            idle.append(_RATE)
        if idle:
            source.warn(f"{case} sets {', '.join(idle)}, which has no effect on it.")
        elif funding.scheme == base.scheme:
            source.warn(f"{case} is the same as the plan as it stands.")
        of_plan = given.reading.copy()
        for each in (*given.values.values(), *self.plan, base.discount_rate):
            of_plan.add(each.reading)
        _say_what_is_new(case, said, of_plan, source)
        for asked, default in said.asked.items():  # what only a case uses is still used
            given.reading.asked.setdefault(asked, default)
        return funding


def _say_what_is_new(case: str, said: Reading, of_plan: Reading, source: Grid) -> None:
    """Under the case's name, all that was said of it and not of the plan as it stands."""
    blank_cost = names.NORMAL_COST.name  # one warning will do, though its ratios differ
    for doubt, about in said.warnings.items():
        repeated = about == blank_cost and blank_cost in of_plan.warnings.values()
        if doubt not in of_plan.warnings and not repeated:
            source.warn(f"{case}: {doubt}")
    for how in said.notes:
        if how not in of_plan.notes:
            source.note(f"{case}: {how}")
