"""How many futures are simulated, how they are drawn, and what error that leaves."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Protocol

import numpy as np
from scipy.special import ndtri, stdtrit

from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats, Integers, blocks, columns
from lbp_xl.economy import sobol
from lbp_xl.economy.estimates import TAIL
from lbp_xl.economy.sobol import REPLICATES
from lbp_xl.economy.streams import Risk, normals_by_year
from lbp_xl.errors import require
from lbp_xl.limits import MAX_PATHS

# With fewer paths than this on one side of an event, the replicates' spread says too little.
_FEWEST_MEASURED = 2 * REPLICATES
_MOST_KEPT = 1_200_000  # draws of one risk. The market economy has five.


class Sampling(StrEnum):
    SOBOL = "sobol"
    PLAIN = "plain"


@dataclass(frozen=True)
class Simulation:
    """With a `precision`, figures that heed it add paths, up to `most_paths`, to reach it."""

    paths: int = 10_000
    seed: int = 2025
    sampling: Sampling = Sampling.SOBOL
    precision: float | None = None
    most_paths: int = MAX_PATHS

    def __post_init__(self) -> None:
        require(1 <= self.paths <= MAX_PATHS, f"Paths must be from 1 to {MAX_PATHS:,}.")
        require(0 <= self.seed < 2**63, "The seed must be a whole number, 0 or more.")
        object.__setattr__(self, "sampling", Sampling(self.sampling))
        require(self.precision is None or self.precision > 0, "Precision must be above 0.")

    def with_paths(self, paths: int) -> "Simulation":
        """Exactly that many."""
        return replace(self, paths=paths, precision=None, most_paths=MAX_PATHS)

    def shocks(self, risk: int, paths: Integers, years: int) -> Floats:
        """Standard normals: a row for each year, a column for each of the numbered paths."""
        if self.paths * years <= _MOST_KEPT and paths.max(initial=0) < self.paths:
            return columns(_all_shocks(self.seed, self.sampling, risk, self.paths, years), paths)
        return _shocks(self.seed, self.sampling, risk, paths, years)

    def effective_paths(self, counts: Integers) -> Integers:
        """How many independent paths would measure each event's probability as well as these do.

        `counts` has a row for each replicate and a column for each event. The result allows for
        the doubt in a spread of 16 (Korn and Graubard's adjustment), and is never more than 25
        times the paths.
        """
        total = counts.sum(axis=0)
        if self.sampling is Sampling.PLAIN:
            return np.full(len(total), self.paths)
        sizes = (self.paths + REPLICATES - 1 - np.arange(REPLICATES)) // REPLICATES
        share = total / self.paths
        scatter = ((counts - sizes[:, None] * share) ** 2).sum(axis=0)
        doubt = (stdtrit(REPLICATES - 1, TAIL) / ndtri(TAIL)) ** 2 * REPLICATES / (REPLICATES - 1)
        binomial = np.maximum(total * (1 - share), 1)
        gain = binomial / np.maximum(doubt * scatter, binomial / 25)
        measured = np.minimum(total, self.paths - total) >= _FEWEST_MEASURED
        effective: Integers = np.rint(self.paths * np.where(measured, gain, 1)).astype(np.int64)
        return effective


class Factor(Protocol):
    """A random quantity."""

    def simulate(self, simulation: Simulation, paths: Integers, steps: Floats) -> Floats:
        """Its values: a row for the end of every step, and a column for every numbered path."""


def _shocks(seed: int, sampling: Sampling, risk: int, paths: Integers, years: int) -> Floats:
    shocks = normals_by_year(seed, risk, paths, years)
    if sampling is Sampling.SOBOL and risk in sobol.RISKS:
        sobol.stratify(seed, Risk(risk), paths, shocks)
    return shocks


@kept(8)
def _all_shocks(seed: int, sampling: Sampling, risk: int, paths: int, years: int) -> Floats:
    """A study's cases differ in their assumptions, and all run on the same random numbers."""
    shocks = np.empty((years, paths))
    for block in blocks(paths):
        shocks[:, block] = _shocks(seed, sampling, risk, np.arange(block.start, block.stop), years)
    return shocks


def tally(paths: Integers, outcomes: Integers, kinds: int) -> Integers:
    """How many of the paths have each outcome, 0 to `kinds` - 1: a row for each replicate."""
    cells = (paths & (REPLICATES - 1)) * kinds + outcomes
    return np.bincount(cells, minlength=REPLICATES * kinds).reshape(REPLICATES, kinds)
