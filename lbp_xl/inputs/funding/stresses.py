"""Cells to stresses: the user's own, the usual set, and history replayed."""

import math
from dataclasses import replace

import numpy as np

from lbp_xl.cells import kinds
from lbp_xl.cells.assumptions import Assumption, Assumptions, table
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import Cells, Number, key
from lbp_xl.cells.labels import year_of_return
from lbp_xl.errors import at, require
from lbp_xl.funding.policy import Scheme, ValuationBasis
from lbp_xl.funding.stress import BASELINE, Stress, has_effect, run_stresses, usual_stresses
from lbp_xl.inputs.benefits.assumptions import CONTRIBUTION_VOLATILITY
from lbp_xl.inputs.dc.history import Use, gather_series, needed
from lbp_xl.inputs.dc.series import EQUITIES
from lbp_xl.inputs.funding.cases import CaseReader, Changes, PlanGrids
from lbp_xl.inputs.funding.scheme import FundingInputs
from lbp_xl.inputs.markets.assumptions import (
    GROWTH_CORRELATIONS,
    GROWTH_PREMIUM,
    GROWTH_VOLATILITY,
    OF_RATES,
    RATE_INFLATION_CORRELATION,
)
from lbp_xl.inputs.markets.history import HISTORY_TERM
from lbp_xl.inputs.portfolios.mix import PORTFOLIO_RETURN, PORTFOLIO_VOLATILITY
from lbp_xl.inputs.simulation import FOR_SIMULATION
from lbp_xl.inputs.solvency.assumptions import AA, INFLATION, SPONSOR_FAILURE
from lbp_xl.inputs.solvency.strategies import FOR_LADDER
from lbp_xl.limits import MAX_YEARS
from lbp_xl.optimal.dynamic import Dynamic
from lbp_xl.projection.loop import Course

STRESSES = Assumption(
    "Stresses",
    Cells("names of rows down, and a column of values for each stress"),
    None,
    "Laid out as Candidates are. Rows may also be Year 1 return, Year 2 return and so on, Later "
    "return, Rate shift, Inflation shift, Payments shift, Share paid and Replay from.",
)
RETURN_HISTORY = Assumption(
    "Return history", Cells("dates and monthly equity returns"), None, "For a replay, as published."
)
YIELD_HISTORY = Assumption(
    "Yield history",
    Cells("dates and government bond yields"),
    None,
    "For a replay: the curve moves in parallel as the yield of the History term did.",
)
REPLAY_YEARS = Assumption(
    "Replay years", kinds.whole(1, 50), 3, "How many years are replayed. The baseline then resumes."
)
REPLAY_SHARE = Assumption(
    "Replay share",
    kinds.FRACTION,
    1.0,
    "The share of the portfolio, or under a hedge of the growth assets, that earns the replayed "
    "equity returns. The rest earns the baseline's.",
)
_FOR_REPLAY = (RETURN_HISTORY, YIELD_HISTORY, HISTORY_TERM, REPLAY_YEARS, REPLAY_SHARE)
REPLAY_FROM = Assumption(
    "Replay from",
    kinds.CALENDAR_YEAR,
    None,
    "Adds a stress that replays history from the start of this year, such as 2008.",
)
FOR_STRESSES = (STRESSES, REPLAY_FROM, *_FOR_REPLAY)

_RETURN = Number("a return above -100% and under 100%", -0.9999, 0.9999, "0.0%")
_SHIFT = Number("a shift from -10% to 10%", -0.1, 0.1, "0.00%")
_SHARE_PAID = Number('a share from 0 to 200%, or "baseline"', 0, 2, "0%")
_ROWS = (
    "Later return",
    "Rate shift",
    "Inflation shift",
    "Payments shift",
    "Share paid",
    "Replay from",
)


def _own_row(label: str) -> str | None:
    year = year_of_return(label)
    if year and year <= MAX_YEARS:
        return f"Year {year} return"
    return next((name for name in _ROWS if key(name) == key(label)), None)


def stressed(grid: Grid, base: FundingInputs, plan: PlanGrids) -> dict[str, Course]:
    """The baseline and each stress, run. With no `grid`, the assumption or else the usual set."""
    given = base.inputs.assumptions
    own = (table(given, STRESSES) or grid) if grid.omitted else grid
    reader, stresses = CaseReader(base, plan, "stress", BASELINE, _own_row), []
    for name, changes in ({} if own.omitted else reader.columns(own)).items():
        with at(f'Stress "{name}"'):
            stresses.append(_stress(name, changes, reader, own))
    chosen = [each.name for each in stresses]
    stresses = stresses or usual_stresses(base.scheme)
    if year := given[REPLAY_FROM]:
        stresses.append(_replayed(given, f"{year} replayed", year))
    found = run_stresses(base.scheme, stresses)
    for name, course in found.items():
        if name != BASELINE and not has_effect(course, found[BASELINE]):
            say = own.warn if name in chosen else own.note
            say(f'The stress "{name}" has no effect on this plan.{_why_idle(base)}')
    return found


def unused_in_stresses(scheme: Scheme) -> list[Assumption]:
    """Nothing is drawn, so volatilities count only in a median return or in the price of a cap."""
    plan, fixed = scheme.model.plan, scheme.policy.basis is ValuationBasis.FIXED
    unused = [*FOR_SIMULATION, SPONSOR_FAILURE, CONTRIBUTION_VOLATILITY]
    if isinstance(scheme.model.strategy, Dynamic):  # its policy is solved for the whole market
        return unused
    unused += GROWTH_CORRELATIONS
    if not (plan.market and plan.increases.bounded):
        unused += [*OF_RATES, RATE_INFLATION_CORRELATION, *INFLATION[2:]]
    if not plan.market:
        unused += [*INFLATION, *(AA if fixed else ())]
    if fixed:
        unused += [
            *FOR_LADDER,
            PORTFOLIO_RETURN,
            PORTFOLIO_VOLATILITY,
            GROWTH_PREMIUM,
            GROWTH_VOLATILITY,
        ]
    return unused


def _why_idle(base: FundingInputs) -> str:
    return "" if base.inputs.markets else ' Without a "Nominal curve", no curve can be shifted.'


def _stress(name: str, changes: Changes, reader: CaseReader, source: Grid) -> Stress:
    base, own = (
        reader.base,
        {label: grid.single() for label, grid in changes.items() if _own_row(label)},
    )
    stress = Stress(name)
    if cell := own.get("Replay from"):
        stress = _replayed(base.inputs.assumptions, name, int(kinds.CALENDAR_YEAR.read(cell)))
    years = {year: cell for label, cell in own.items() if (year := year_of_return(label))}
    if years:
        require(not stress.returns, "it both replays history and sets returns. Keep one.")
        if max(years) > base.inputs.plan.years:
            years[max(years)].refuse(f"no return after the last year, {base.inputs.plan.years}")
        listed = (years.get(year) for year in range(1, max(years) + 1))
        stress = replace(stress, returns=tuple(_RETURN.read(c) if c else math.nan for c in listed))
    if cell := own.get("Later return"):
        stress = replace(stress, later_return=_RETURN.read(cell))
    if cell := own.get("Rate shift"):
        stress = replace(
            stress, rate_shifts=tuple(x + _SHIFT.read(cell) for x in stress.rate_shifts)
        )
    if cell := own.get("Inflation shift"):
        stress = replace(stress, inflation_shifts=(_SHIFT.read(cell),))
    if cell := own.get("Payments shift"):
        stress = replace(stress, payments_shift=_RETURN.read(cell))
    if cell := own.get("Share paid"):
        held = key(cell.value) == "baseline"
        stress = replace(stress, share_paid=None if held else _SHARE_PAID.read(cell))
    if (
        not base.inputs.markets
        and own.keys() & {"Rate shift", "Inflation shift"}
        and len(changes) > 1
    ):
        source.warn(f'The shifts in the stress "{name}" have no effect.{_why_idle(base)}')
    if assumed := {label: grid for label, grid in changes.items() if label not in own}:
        scheme = reader.changed(name, assumed, source).scheme
        same = scheme.model.plan.years == base.scheme.model.plan.years
        require(same, "its plan runs another number of years.")
        stress = replace(stress, scheme=scheme)
    return stress


def _replayed(given: Assumptions, name: str, year: int) -> Stress:
    given.required(RETURN_HISTORY, "history is to be replayed")
    grids = [grid for each in (RETURN_HISTORY, YIELD_HISTORY) if (grid := table(given, each))]
    series, count = gather_series(grids), int(given[REPLAY_YEARS])
    (equities,), first = needed(series, EQUITIES), 12 * year

    def monthly(use: Use) -> list[float]:
        require(not use.missing, f"The {use.series.name} has no value for {use.missing}.")
        return use.values()

    months = np.array(monthly(Use(equities, range(first, first + 12 * count)))).reshape(count, 12)
    returns = tuple(math.prod((1 + each).tolist()) - 1 for each in months)
    stress = Stress(name, returns, exposure=given[REPLAY_SHARE])
    said = f"{name}: equities return {', '.join(f'{each:.1%}' for each in returns)}"
    if any(isinstance(subject, float) for subject in series):
        (yields,) = needed(series, float(given[HISTORY_TERM]))
        start, *ends = monthly(Use(yields, range(first - 1, first + 12 * count, 12)))
        stress = replace(stress, rate_shifts=tuple(round(end - start, 12) for end in ends))
        said += f", and rates move to {', '.join(f'{each:+.2%}' for each in stress.rate_shifts)}"
    given.note(f"{said}. Inflation is as in the baseline.", REPLAY_FROM)
    return stress
