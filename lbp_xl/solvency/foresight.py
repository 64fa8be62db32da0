"""Taking several steps of a bisection in one run.

A search ends with some twenty trials of the one path that decides it. A fund that moves a group of
paths in the time of one can try that path at every multiple that the next few steps may ask for.
"""

from bisect import bisect
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.solvency import search
from lbp_xl.solvency.search import Outcomes


class Foresight:
    """Stands in for `outcomes`. `side_by_side` runs up to `lanes` paths, each at its multiple."""

    def __init__(
        self, outcomes: Outcomes, side_by_side: Callable[[Floats, Integers], Integers], lanes: int
    ) -> None:
        self._outcomes, self._side_by_side, self._lanes = outcomes, side_by_side, lanes
        self._tried = [search.SMALLEST - 1, search.LARGEST + 1]
        self._foreseen: dict[float, dict[int, int]] = {}  # by multiple and path

    def __call__(self, multiple: float, paths: Integers) -> Integers:
        point, few = search.point(multiple), 0 < 3 * len(paths) <= self._lanes
        place = bisect(self._tried, point)
        around = self._tried[max(place - 1, 0) : place + 1]
        if around[0] != point:
            self._tried.insert(place, point)
        if few and multiple not in self._foreseen and around[0] < point == sum(around) // 2:
            self._look_between(around[0], around[-1], paths)
        known = self._foreseen.get(multiple, {})
        if few and all(path in known for path in paths.tolist()):
            return np.array([known[path] for path in paths.tolist()], np.int64)
        return self._outcomes(multiple, paths)

    def _look_between(self, low: int, high: int, paths: Integers) -> None:
        points = [low, high]
        while (2 * len(points) - 3) * len(paths) <= self._lanes:
            points = sorted(points + [(a + b) // 2 for a, b in pairwise(points)])
        multiples = [search.multiple(point) for point in points[1:-1]]
        found = self._side_by_side(np.repeat(multiples, len(paths)), np.tile(paths, len(multiples)))
        for multiple, row in zip(
            multiples, found.reshape(len(multiples), -1).tolist(), strict=True
        ):
            self._foreseen[multiple] = dict(zip(paths.tolist(), row, strict=True))
