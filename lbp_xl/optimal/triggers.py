"""What a board could adopt in place of the dynamic policy: one fixed strategy, or three triggers.

They are chosen on paths of their own, so that their figures on the plan's paths are not flattered.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from lbp_xl.compiled.kept import kept
from lbp_xl.errors import NoAnswer
from lbp_xl.optimal.dynamic import Dynamic
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.market.hedge import Mandate
from lbp_xl.solvency.market.hedged import Hedged, Step
from lbp_xl.solvency.market.values import resources_ratio
from lbp_xl.solvency.multiples import sam
from lbp_xl.solvency.plan import Funding

_PATHS, _OTHER_SEED = 2048, 1_000_003
_HEDGES, _MOST_SWEEPS = (1.0, 0.75, 0.5, 0.25, 0.0), 3
_LEVEL_MOVES, _GROWTH_MOVES, _HEDGE_MOVES = (-0.04, -0.01, 0.01, 0.04), (-0.1, 0.1), (-0.25, 0.25)
Rows = list[list[float]]  # funded ratio, growth fraction and hedge ratio; the first is the start


@dataclass(frozen=True)
class Simpler:
    fixed: Hedged
    triggers: Hedged


@kept(4)
def simpler_strategies(model: Model, policy: Dynamic, max_bankruptcy: float) -> Simpler:
    simulation = model.simulation.with_paths(min(model.simulation.paths, _PATHS))
    model = replace(
        model, simulation=replace(simulation, seed=(simulation.seed + _OTHER_SEED) % 2**63)
    )

    def multiple(strategy: Hedged | Dynamic) -> float:
        try:
            return sam(replace(model, strategy=strategy), max_bankruptcy, confirm=False).value
        except NoAnswer:
            return 0.0

    fractions = {min(tenths / 10, policy.most_growth) for tenths in range(11)}
    tried = [Hedged(growth, hedge) for growth, hedge in product(sorted(fractions), _HEDGES)]
    if policy.buffer:
        with_buffer = (replace(each, buffer=policy.buffer) for each in tried)
        tried = [each for each in with_buffer if Mandate.of(model.plan, each).keeps_buffer]
    # Few are cut, so they are ranked without the buffer, which is far quicker.
    fixed = max(tried, key=lambda each: multiple(replace(each, buffer=None)))

    scale = multiple(policy) or 1.0
    start, most = resources_ratio(model.plan) / scale, policy.most_growth
    levels = [
        round(min(start, 0.94) + share * (1 - min(start, 0.94)), 2) for share in (0.4, 0.75, 1)
    ]
    rows = [
        [0.0, most, 0.75],
        *([at, round(most * part, 2), 1.0] for at, part in zip(levels, (0.6, 0.3, 0), strict=True)),
    ]
    best = _as_strategy(_improved(model, rows, policy, scale), policy)
    return Simpler(fixed, best)


def _as_strategy(rows: Rows, policy: Dynamic) -> Hedged:
    (_, growth, hedge), *steps = rows
    return Hedged(growth, hedge, None, tuple(Step(*row) for row in steps), buffer=policy.buffer)


def _improved(model: Model, rows: Rows, policy: Dynamic, scale: float) -> Rows:
    """One figure at a time, to fail least on the money that the dynamic policy just gets by on."""
    funding, paths = Funding.of(model.plan.scaled(1 / scale)), np.arange(model.simulation.paths)

    def failures(tried: Rows) -> int:
        fund = replace(model, strategy=_as_strategy(tried, policy)).fund()
        return int((fund.project(funding, paths).ruin < model.plan.years).sum())

    least = failures(rows)
    for _ in range(_MOST_SWEEPS):
        before = least
        for row, column in product(range(len(rows)), range(3)):
            for tried in _neighbours(rows, row, column, policy.most_growth):
                if (count := failures(tried)) < least:
                    least, rows = count, tried
        if least == before:
            break
    return rows


def _neighbours(rows: Rows, row: int, column: int, most_growth: float) -> Iterator[Rows]:
    """Those in which each step still comes later, and takes no more risk, than the one before."""
    for move in (_LEVEL_MOVES, _GROWTH_MOVES, _HEDGE_MOVES)[column] if row or column else ():
        tried = np.array(rows)
        tried[row, column] = round(tried[row, column] + move, 2)
        levels, growth, hedge = np.diff(tried, axis=0).T
        in_order = levels.min() > 0 and growth.max() <= 0 and hedge.min() >= 0
        if in_order and tried.min() >= 0 and tried[0, 1] <= most_growth and tried[-1, 2] <= 1:
            yield tried.tolist()
