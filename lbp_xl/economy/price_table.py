"""Vasicek prices of fixed streams of payments, tabulated by short rate.

A stream's price is a sum of terms w exp(B - r A). The table holds its Taylor polynomial at evenly
spaced rates, close enough that a look-up is exact to about 13 digits and needs no exponential.
"""

import math
from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.numerics import Floats, inlined, kernel
from lbp_xl.economy.vasicek import Vasicek
from lbp_xl.errors import require

_COEFFICIENTS = 6
_REACH = 0.02  # the most that A times the distance to a node can be
_MOST_NODES = 20_000


class PriceTable(NamedTuple):
    coefficients: Floats  # by node, stream and power
    spacing: float


def highest_rate(aa: Vasicek, years: int) -> float:
    """A rate that no path will pass: twelve standard deviations above any level it is drawn to."""
    return max(aa.start, aa.mean, 0.0) + 12 * float(aa.deviation(np.array([float(years)]))[0])


def tabulate(model: Vasicek, terms: Floats, streams: Floats, highest: float) -> PriceTable:
    """Price each row of `streams`, whose columns fall due at `terms`, from rate 0 to `highest`."""
    a, b = model.price_terms(terms)
    spacing = 2 * _REACH / max(float(a.max()), 1.0)
    nodes = math.ceil(highest / spacing) + 1
    require(
        nodes <= _MOST_NODES,
        f"Interest rates could reach {highest:.0%}. Lower AA volatility or raise AA reversion.",
    )
    coefficients = np.zeros((nodes, len(streams), _COEFFICIENTS))
    _expand(a, b, streams, spacing, coefficients)
    return PriceTable(coefficients, spacing)


@inlined
def locate(table: PriceTable, rate: float) -> tuple[int, float]:
    """The node nearest to a rate, and the rate's distance above it."""
    node = min(int(rate / table.spacing + 0.5), len(table.coefficients) - 1)
    return node, rate - node * table.spacing


@inlined
def price(table: PriceTable, at: tuple[int, float], stream: int) -> float:
    # Unsigned, so that numba does not test each index for counting from the end.
    node, row, x = np.uint64(at[0]), np.uint64(stream), at[1]
    c = table.coefficients
    square = x * x
    low = c[node, row, 0] + x * c[node, row, 1]
    middle = c[node, row, 2] + x * c[node, row, 3]
    high = c[node, row, 4] + x * c[node, row, 5]
    value: float = low + square * (middle + square * high)
    return value


@kernel
def _expand(a: Floats, b: Floats, streams: Floats, spacing: float, coefficients: Floats) -> None:
    series = np.empty(_COEFFICIENTS)
    for node in range(len(coefficients)):
        for term in range(len(a)):
            series[0] = math.exp(b[term] - node * spacing * a[term])
            for power in range(1, _COEFFICIENTS):
                series[power] = -series[power - 1] * a[term] / power
            for stream in range(len(streams)):
                if streams[stream, term] != 0:
                    for power in range(_COEFFICIENTS):
                        coefficients[node, stream, power] += streams[stream, term] * series[power]
