"""Simulated paths of one factor: kept and shared when small, drawn on demand when large."""

from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import (
    Floats,
    Integers,
    even_block,
    for_each_block,
    inlined,
    transpose,
)
from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.factors import AARate, Economy, Factor, PriceIndex
from lbp_xl.economy.sampling import Simulation

__all__ = ["Rows", "Scenarios", "Simulation", "all_paths", "largest_block", "read_year"]

_LARGEST_KEPT = 48 * 2**20  # bytes. An inoculation study needs four factors at once.
_BLOCK_VALUES = 120_000  # as many as stay in the cache while they are worked on


class Rows(NamedTuple):
    """Some paths, wherever they lie, for a kernel to read without a copy."""

    values: Floats  # flat
    starts: Integers  # where each path's first year is
    step: int  # from one year to the next

    @classmethod
    def of(cls, values: Floats, paths: Integers | None = None) -> "Rows":
        """From a row for each path, stored either way round: all of them, or those numbered."""
        if not values.flags.f_contiguous:
            values = np.ascontiguousarray(values)
        flat = values.astype(np.float64, copy=False).ravel("K")
        flat.flags.writeable = False  # as kept paths are, or numba would compile twice
        chosen = np.arange(len(values)) if paths is None else paths
        if values.flags.c_contiguous:
            return cls(flat, chosen * values.shape[1], 1)
        return cls(flat, chosen, len(values))

    @classmethod
    def alike(cls, row: Floats, paths: int) -> "Rows":
        """For paths that all have the same values."""
        flat = row.view()
        flat.flags.writeable = False
        return cls(flat, np.zeros(paths, np.int64), 1)


@inlined
def read_year(rows: Rows, first: int, year: int, values: Floats) -> None:
    """Fill `values` for the paths from `first` on."""
    starts, offset = rows.starts[first:], year * rows.step
    for i in range(len(values)):
        # Unsigned, so that numba does not test each index for counting from the end.
        values[i] = rows.values[np.uint64(starts[i] + offset)]


def _small(simulation: Simulation, years: int) -> bool:
    return simulation.paths * years * 8 <= _LARGEST_KEPT


def largest_block(simulation: Simulation, years: int) -> int:
    """The most paths to ask for at once. Those drawn on demand must fit the cache."""
    return _BLOCK_VALUES // years * (2 if _small(simulation, years) else 1)


class Scenarios:
    """Index it with path numbers to get a row for each, with a column for each year."""

    def __init__(
        self, factor: Factor, timing: Timing, years: int, simulation: Simulation, keep: bool = True
    ) -> None:
        self._factor = factor
        self._simulation = simulation = simulation.with_paths(simulation.paths)
        self._steps = timing.steps(years)
        whole = keep and _small(simulation, years)
        self._kept = all_paths(factor, timing, years, simulation) if whole else None
        self._flat = None if self._kept is None else self._kept.reshape(-1)

    def __getitem__(self, paths: Integers) -> Floats:
        if self._kept is not None:
            return self._kept.take(paths, axis=0)
        rows = np.empty((len(paths), len(self._steps)))
        transpose(self._factor.simulate(self._simulation, paths, self._steps), rows)
        return rows

    def rows(self, paths: Integers) -> Rows:
        if self._flat is not None:
            return Rows(self._flat, paths * len(self._steps), 1)
        return Rows.of(self._factor.simulate(self._simulation, paths, self._steps).T)


@kept(32)
def all_paths(factor: Factor, timing: Timing, years: int, simulation: Simulation) -> Floats:
    rows = np.empty((simulation.paths, years))
    steps = timing.steps(years)

    def fill(block: slice) -> None:
        paths = np.arange(block.start, block.stop)
        transpose(factor.simulate(simulation, paths, steps), rows[block])

    size = even_block(simulation.paths, _BLOCK_VALUES // years)
    # An odd number of cache lines, or a path's years would all compete for the same few.
    for_each_block(simulation.paths, fill, size // 16 * 16 + 24)
    rows.flags.writeable = False
    return rows


def rehearse() -> None:
    """Draw a path of each of the default factors, which compiles all that they need."""
    economy = Economy()
    for factor in (economy.stock, PriceIndex(economy.inflation), AARate(economy.aa)):
        all_paths(factor, Timing.END, 2, Simulation(2))
