"""A reviewer's look along a schedule, for a year or a tail that does not belong to it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from lbp_xl.cells.grid import Grid
from lbp_xl.cells.years import Year

_FEWEST_YEARS, _NEARBY, _MOST_SLIPS = 6, 4, 3
_MATERIAL = 0.03  # of the schedule's usual size
_OUT_OF_LINE = 6  # times the usual unevenness of the years nearby
# Factors, as logarithms. Where steps are usual, only a misplaced digit stands out.
_JUMP, _DOUBLE, _DIGIT, _UNIT = map(math.log, (1.4, 1.9, 7.5, 300))


@dataclass(frozen=True)
class _Step:
    """From one year to the next, against the steps nearby."""

    surprise: float  # the logarithm of the factor by which it differs from them
    level: bool  # are they all 0?
    after_level: bool


def question_shape(
    grid: Grid, years: Sequence[Year], amounts: Sequence[float], smooth: bool
) -> None:
    """`smooth` is for benefits. Contributions step, pause and end as their sponsors agree."""
    count = len(amounts)
    if count < _FEWEST_YEARS or years[-1].number - years[0].number >= count:
        return
    steps = _odd_steps(amounts[:-1] if years[-1].and_later else amounts)
    lone = {n for n in steps if n + 1 in steps and _cancel(steps[n], steps[n + 1])}
    jumps = [n for n in steps if n not in lone and n - 1 not in lone]
    if len(lone) + len(jumps) > _MOST_SLIPS:
        return  # lumpy by nature, as a small plan's payments are
    doubts = {
        n: "is out of line with both years beside it" for n in lone if _is_slip(steps[n], smooth)
    }
    doubts |= {
        n: "breaks the run of the years before it"
        for n in jumps
        if _is_break(steps[n], smooth, at_end=n in (1, count - 1), last=n == count - 1)
    }
    holes = [n for n in range(1, count - 1) if not amounts[n] and amounts[n - 1] and amounts[n + 1]]
    if smooth and len(holes) == 1 and amounts[holes[0] + 1] > _MATERIAL * max(amounts):
        doubts[holes[0]] = "stands between years with payments"
    for n in sorted(doubts):
        grid.warn(
            f"{years[n].cell.place}: {amounts[n]:,.8g}, after {amounts[n - 1]:,.8g}, {doubts[n]}. "
            "Check for a slip of a digit or a unit, or rows left from another paste."
        )


def _odd_steps(amounts: Sequence[float]) -> dict[int, _Step]:
    """By the index of the later year."""
    pairs = enumerate(pairwise(amounts), 1)
    growth = {n: math.log(b) - math.log(a) for n, (a, b) in pairs if a > 0 and b > 0}
    size = sorted(amounts)[-1 - len(amounts) // 10]  # not the largest, which may be the slip
    found = {}
    for n, own in growth.items():
        nearby = [growth[k] for k in range(n - _NEARBY, n + _NEARBY + 1) if k in growth and k != n]
        if len(nearby) < 3 or abs(amounts[n] - amounts[n - 1]) < _MATERIAL * size:
            continue
        before = growth.get(n - 1, math.inf if n > 1 else 0)  # a rise from nothing
        if before > own > growth.get(n + 1, 0) > 0:
            continue  # a steep start that eases, as of the benefits that one year's service buys
        usual = median(nearby)
        uneven = median(abs(each - usual) for each in nearby)
        if abs(own - usual) > max(_JUMP, _OUT_OF_LINE * uneven):
            found[n] = _Step(own - usual, usual == uneven == 0, not growth.get(n - 1))
    return found


def _cancel(into: _Step, out: _Step) -> bool:
    return abs(into.surprise + out.surprise) < abs(into.surprise) / 3


def _is_slip(step: _Step, smooth: bool) -> bool:
    """One year alone. A special contribution is seldom just ten times the others."""
    digits = abs(step.surprise) / math.log(10)
    misplaced = abs(step.surprise) > _DIGIT and abs(digits - round(digits)) < 0.05
    return misplaced or (smooth and abs(step.surprise) > (_DOUBLE if step.level else _JUMP))


def _is_break(step: _Step, smooth: bool, at_end: bool, last: bool) -> bool:
    """A first year may hold arrears or a lump sum, and a last may repay a bond."""
    size = abs(step.surprise)
    if size > _UNIT:
        return True
    if at_end:
        return smooth and size > _DIGIT and not (last and (step.level or step.surprise < 0))
    if smooth:
        return size > (_DIGIT if step.level else _JUMP)
    return step.surprise > (_DIGIT if step.after_level else _DOUBLE)
