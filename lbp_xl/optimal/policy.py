"""A policy as trustees would follow it: by year, the wealth at which each decision changes."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lbp_xl.compiled.elementary import exps
from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.optimal.grid import Grid
from lbp_xl.optimal.recursion import Decisions


class Policy(NamedTuple):
    """Row k is for the step that ends with year k's flows, counted from 0.

    Amounts rise along a row, and end with at least one infinity.
    """

    switches: Floats  # of the wealth invested at the start of the step
    portfolios: Integers  # the one held under each switch, down to the switch before
    # Of the assets with the year's contribution. The payment is passed over from the first amount
    # to the second, from the third to the fourth, and so on.
    skips: Floats

    @classmethod
    def fixed(cls, portfolio: int, years: int) -> "Policy":
        never = np.full((years, 1), math.inf)
        return cls(never, np.full((years, 1), portfolio, np.int64), never)

    @classmethod
    def of(cls, grid: Grid, decisions: Decisions, unit: float) -> "Policy":
        """A fund holds the portfolio of the nearest node."""
        chosen, gain = decisions.portfolio, decisions.gain[:, 0]
        inside = np.arange(1, chosen.shape[1]) < grid.states[:-1, None]
        years, last = _changes(chosen, inside)
        switches = _padded(
            years, unit * _wealth(grid, years, last.astype(float) + 0.5), len(chosen)
        )
        held = np.empty(switches.shape, np.int64)
        held[:] = chosen[np.arange(len(chosen)), grid.states[:-1] - 1, None]
        held[years, _places(years)] = chosen[years, last]

        years, last = _changes(gain < 0, inside)
        places = last + gain[years, last] / (gain[years, last] - gain[years, last + 1])
        edges = _wealth(grid, years, places) + grid.contributions[years]
        from_nothing = np.flatnonzero(gain[:, 0] < 0)
        firsts = np.searchsorted(years, from_nothing)
        years, edges = np.insert(years, firsts, from_nothing), np.insert(edges, firsts, 0.0)
        return cls(switches, held, _padded(years, unit * edges, len(chosen)))

    def portfolio(self, row: int, wealth: float) -> int:
        return int(self.portfolios[row, np.searchsorted(self.switches[row], wealth, "right")])

    def passed_over(self, year: int, payment: float) -> list[tuple[float, float]]:
        """The ranges of assets that could make this payment, and do not."""
        edges = [float(edge) for edge in self.skips[year]]
        bands = zip(edges[::2], edges[1::2], strict=False)
        return [(max(low, payment), high) for low, high in bands if high > max(low, payment)]


def _changes(values: NDArray[Any], inside: NDArray[np.bool_]) -> tuple[Integers, Integers]:
    """The rows and states after which a row's value changes, in order."""
    return np.divmod(np.flatnonzero((values[:, 1:] != values[:, :-1]) & inside), inside.shape[1])


def _wealth(grid: Grid, rows: Integers, places: Floats) -> Floats:
    logs = grid.origin[rows] + np.maximum(places - 1, 0.0) * grid.spacing
    return np.minimum(places, 1.0) * exps(logs)


def _places(rows: Integers) -> Integers:
    """Of each entry within its row."""
    return np.arange(len(rows)) - np.searchsorted(rows, rows)


def _padded(rows: Integers, amounts: Floats, count: int) -> Floats:
    places = _places(rows)
    padded = np.full((count, places.max(initial=-1) + 2), math.inf)
    padded[rows, places] = amounts
    return padded
