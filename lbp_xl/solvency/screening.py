"""Letting a rough fund set aside the paths that are far from deciding a search.

Rounding can mislead it only about a path that all but fails at the funding tried. That matters only
if the search ends close to that funding, so such trials are run again on the exact fund.
"""

from collections.abc import Callable, Iterable

import numpy as np

from lbp_xl.compiled.numerics import Integers
from lbp_xl.solvency.search import Outcomes

CLOSE = 2e-4  # of all the funding
_FEW = 96  # paths, which take no longer on the exact fund


class Screen:
    """Stands in for the `exact` outcomes. `money` gives all the funding at a multiple."""

    def __init__(self, exact: Outcomes, rough: Outcomes, money: Callable[[float], float]) -> None:
        self._exact, self._rough, self._money = exact, rough, money
        self._rough_runs: list[tuple[float, Integers, Integers]] = []
        self._near: set[int] = set()

    def __call__(self, multiple: float, paths: Integers) -> Integers:
        if len(paths) <= _FEW or self._close_to([multiple]):
            self._near.update(paths.tolist())
            return self._exact(multiple, paths)
        found = self._rough(multiple, paths)
        self._rough_runs.append((multiple, paths, found))
        return found

    def misled(self, answers: Iterable[float]) -> bool:
        """Was any rough run wrong at a funding close to one of these multiples?"""
        runs = self._close_to(answers)
        return any((self._exact(x, paths) != found).any() for x, paths, found in runs)

    def on_all(self, multiple: float, paths: int) -> Integers:
        """At an answer. The paths that the search came down to are run on the exact fund."""
        found = self._rough(multiple, np.arange(paths))
        near = np.array(sorted(self._near), np.int64)
        found[near] = self._exact(multiple, near)
        return found

    def _close_to(self, multiples: Iterable[float]) -> list[tuple[float, Integers, Integers]]:
        sums = [self._money(multiple) for multiple in multiples]
        return [
            run
            for run in self._rough_runs
            if any(abs(self._money(run[0]) - each) <= CLOSE * each for each in sums)
        ]
