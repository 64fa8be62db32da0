"""The least multiple of some funding at which few enough paths fail.

Multiples lie on a fixed lattice, the doubles with 32 bits of mantissa, numbered in order. The
answer is the first lattice point that passes, so it does not depend on the route taken to it.
Where more money can harm, `suspects` says where to look for a higher one that fails.
"""

import struct
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from lbp_xl.compiled.numerics import Integers
from lbp_xl.economy.sampling import tally
from lbp_xl.economy.sobol import REPLICATES

_DROPPED_BITS = 20

Outcomes = Callable[[float, Integers], Integers]  # as `Fund.first_failures` gives


def point(multiple: float) -> int:
    bits: int = struct.unpack("<q", struct.pack("<d", multiple))[0]
    return bits >> _DROPPED_BITS


def multiple(point: int) -> float:
    value: float = struct.unpack("<d", struct.pack("<q", point << _DROPPED_BITS))[0]
    return value


# Passing at the smallest is taken as needing nothing; failing at the largest, as out of reach.
SMALLEST, LARGEST = point(2.0**-40), point(2.0**40)
DOUBLING = point(2.0) - point(1.0)
STRIDE, _STRIDES = DOUBLING // 8, 48  # of a look at higher multiples: up to 64 times


class Trial(Protocol):
    def failures(self, multiple: float) -> Integers:
        """A column for each limit, and a row for each replicate if they are counted apart."""

    def beside(self, multiple: float, above: bool) -> "Trial":
        """The trial to use on one side of a multiple that has been tried."""


@dataclass(frozen=True)
class FullTrial:
    """Counts afresh each time."""

    count: Callable[[float], Integers]

    def failures(self, multiple: float) -> Integers:
        return np.atleast_2d(self.count(multiple))

    def beside(self, multiple: float, above: bool) -> Trial:
        return self


@dataclass(frozen=True)
class NarrowingTrial:
    """Runs only the paths that end differently at the two ends of the bracket.

    A path's outcome is the first limit that it counts against, or the number of limits if none.
    It counts against every later limit too. Runs are remembered, so that searches for nearby
    targets share them for as long as they go the same way.
    """

    outcomes: Outcomes
    paths: Integers
    at_low: Integers
    at_high: Integers
    decided: Integers  # by replicate, how many of the other paths have each outcome
    _runs: dict[float, tuple[Integers, Integers]] = field(default_factory=dict)
    _sides: dict[tuple[float, bool], Trial] = field(default_factory=dict)

    @classmethod
    def start(cls, outcomes: Outcomes, paths: int, limits: int) -> "NarrowingTrial":
        worst, best = (np.broadcast_to(np.int64(end), paths) for end in (0, limits))
        nobody = np.zeros((REPLICATES, limits + 1), np.int64)
        return cls(outcomes, np.arange(paths), worst, best, nobody)

    def failures(self, multiple: float) -> Integers:
        return self._run(multiple)[1].cumsum(axis=1)[:, :-1]

    def beside(self, multiple: float, above: bool) -> Trial:
        if (multiple, above) not in self._sides:
            found, everyone = self._run(multiple)
            low, high = (found, self.at_high) if above else (self.at_low, found)
            paths, decided, (open_,) = self.paths, self.decided, (low != high).nonzero()
            if len(open_) < len(paths):
                paths, low, high = paths[open_], low[open_], high[open_]
                decided = everyone - tally(paths, found[open_], everyone.shape[1])
            self._sides[multiple, above] = NarrowingTrial(self.outcomes, paths, low, high, decided)
        return self._sides[multiple, above]

    def _run(self, multiple: float) -> tuple[Integers, Integers]:
        if multiple not in self._runs:
            found = self.outcomes(multiple, self.paths) if len(self.paths) else self.paths
            everyone = self.decided + tally(self.paths, found, self.decided.shape[1])
            self._runs[multiple] = found, everyone
        return self._runs[multiple]


@dataclass(frozen=True)
class Crossing:
    """Where failures come within what is allowed. `point` is past LARGEST if they never do."""

    point: int
    failures_below: Integers | None  # as `Trial.failures` gives them
    failures: Integers | None


def probes(low: int, high: int, first_step: int) -> list[int]:
    """Points to try: the two guesses, then ever further out on both sides."""
    points, step = [low, high], first_step
    while step < LARGEST - SMALLEST:
        points += [low - step, high + step]
        step *= 4
    return [min(max(probe, SMALLEST), LARGEST) for probe in (*points, SMALLEST, LARGEST)]


def suspects(pilot: Callable[[float], Integers], allowed: Integers, start: int) -> list[int]:
    """Points above `start`, highest first, at which more money has brought a few paths more
    failures, and half as many as they are allowed. It looks until none of them fails."""
    found: list[int] = []
    fewest = pilot(multiple(min(start, LARGEST)))
    # At fixed points, so that searches share any policies that a strategy solves for them.
    for higher in range((start // STRIDE + 1) * STRIDE, LARGEST, STRIDE)[:_STRIDES]:
        failures = pilot(multiple(higher))
        fewest = np.minimum(fewest, failures)
        if ((failures > fewest) & (2 * failures > allowed)).any():
            found.insert(0, higher)
        if not failures.any():
            break
    return found


def first_broken(trial: Trial, allowed: Integers, points: Iterable[int]) -> int | None:
    broken = (p for p in points if (trial.failures(multiple(p)).sum(axis=0) > allowed).any())
    return next(broken, None)


def bisect(
    trial: Trial, allowed: Integers, first_tries: Sequence[int], precision: int = 1
) -> Crossing:
    """`allowed` is the most failures under each limit. `precision` is in lattice points."""
    low, high = SMALLEST - 1, LARGEST + 1
    at_low = at_high = None
    tries = iter(first_tries)
    while high - low > precision:
        middle = next((probe for probe in tries if low < probe < high), (low + high) // 2)
        failures = trial.failures(multiple(middle))
        met = bool((failures.sum(axis=0) <= allowed).all())
        if met:
            high, at_high = middle, failures
        else:
            low, at_low = middle, failures
        trial = trial.beside(multiple(middle), above=not met)
    return Crossing(high, at_low, at_high)
