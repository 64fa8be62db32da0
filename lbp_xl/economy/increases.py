"""Increases to payments: prices, with each year's rise bounded, on a share of the payments."""

import math
from dataclasses import dataclass

import numpy as np

from lbp_xl.compiled.elementary import exp
from lbp_xl.compiled.numerics import Floats, kernel
from lbp_xl.errors import require


@dataclass(frozen=True)
class Increases:
    """`floor` and `cap` are effective over a year, and apply pro rata to a shorter step.

    `share` is the part of each amount, as it is given, that has increases at all.
    """

    floor: float | None = None
    cap: float | None = None
    share: float = 1.0

    def __post_init__(self) -> None:
        require(
            all(bound is None or -1 < bound < math.inf for bound in (self.floor, self.cap)),
            "Indexation floor and Indexation cap must be finite and above -100%.",
        )
        if self.floor is not None and self.cap is not None:
            require(
                self.floor <= self.cap,
                f"Indexation floor, {self.floor:.2%}, is above Indexation cap, {self.cap:.2%}.",
            )
        require(0 <= self.share <= 1, "Indexed share must be from 0 to 1.")

    @property
    def bounded(self) -> bool:
        return self.floor is not None or self.cap is not None

    @property
    def forces(self) -> tuple[float, float]:
        """The bounds, continuously compounded. One that is absent is too far off to bind."""
        return (
            -600.0 if self.floor is None else math.log1p(self.floor),
            600.0 if self.cap is None else math.log1p(self.cap),
        )

    def index(self, prices: Floats, steps: Floats) -> Floats:
        """What 1 of indexed payment has grown to, given prices with a row for each step.

        >>> Increases(0, 0.05).index(np.array([[1.1], [1.0], [1.02]]), np.ones(3))[:, 0]
        array([1.05 , 1.05 , 1.071])
        """
        if not self.bounded:
            return prices
        index = np.empty(prices.shape)
        _bound(*self.forces, steps, np.ascontiguousarray(prices), index)
        return index


@kernel
def _bound(floor: float, cap: float, steps: Floats, prices: Floats, index: Floats) -> None:
    before, level = np.ones(prices.shape[1]), np.ones(prices.shape[1])
    for step, length in enumerate(steps):
        least, most = exp(floor * length), exp(cap * length)
        for i in range(len(level)):
            level[i] *= min(max(prices[step, i] / before[i], least), most)
            before[i], index[step, i] = prices[step, i], level[i]
