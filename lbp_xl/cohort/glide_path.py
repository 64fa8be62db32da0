"""The share of the fund in equity, by the plan's age and last year's funded status (Table 1)."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.numerics import Floats, Integers, inlined
from lbp_xl.errors import require


class Corners(NamedTuple):
    """A glide path as a kernel takes it. `first` and `last` give each year's rows."""

    funded_status: Floats
    equity: Floats
    first: Integers
    last: Integers


@dataclass(frozen=True)
class GlidePath:
    """Rows of age, funded status and equity weight.

    The rows of one age hold from that age up to the next one listed; the first also hold before it.
    The weight is a straight line between them, and level beyond them.
    """

    rows: tuple[tuple[int, float, float], ...]

    def __post_init__(self) -> None:
        require(self.rows, "A glide path needs at least one row.")
        require(
            all(one[:2] < other[:2] for one, other in pairwise(self.rows)),
            "A glide path's rows must rise by age, and within an age by funded status.",
        )
        require(
            all(0 <= status < math.inf and 0 <= weight <= 1 for _, status, weight in self.rows),
            "A glide path needs funded statuses of 0 or more, and weights from 0 to 1.",
        )

    @classmethod
    def fixed(cls, equity: float) -> "GlidePath":
        return cls(((0, 1.0, equity),))

    def corners(self, age: int, years: int) -> Corners:
        """For the years that start at `age` and after."""
        ages, statuses, weights = (np.array(c, np.float64) for c in zip(*self.rows, strict=True))
        wanted = np.maximum(age + np.arange(years), ages[0])
        last = np.searchsorted(ages, wanted, side="right") - 1
        return Corners(statuses, weights, np.searchsorted(ages, ages[last]), last)

    def weight(self, age: int, funded_status: float) -> float:
        """The share in equity for the year that starts at that age.

        >>> round(TABLE_1.weight(60, 0.95), 12)
        0.3
        """
        return equity_weight(self.corners(age, 1), 0, float(funded_status))


TABLE_1 = GlidePath(
    ((25, 0.8, 0.6), (25, 1.1, 0.0), (75, 0.9, 0.2), (75, 1.1, 0.0), (90, 1.0, 0.0))
)


@inlined
def equity_weight(corners: Corners, year: int, funded_status: float) -> float:
    statuses, weights = corners.funded_status, corners.equity
    row, last = corners.first[year], corners.last[year]
    if funded_status <= statuses[row]:
        return float(weights[row])
    while row < last:
        if funded_status < statuses[row + 1]:
            along = (funded_status - statuses[row]) / (statuses[row + 1] - statuses[row])
            return float(weights[row] + along * (weights[row + 1] - weights[row]))
        row += 1
    return float(weights[last])
