"""Scrambled Sobol points, spent on the slow swings of each source of risk.

Whether a plan fails depends mostly on a few long averages of each factor's shocks. Three such
averages a factor (discrete Laguerre functions, which fade over some twenty years) come from a
Sobol point; everything else stays pseudo-random. They are mixed in by rotations, so each path by
itself has exactly the independent normal shocks that the models assume, and a path does not
depend on the plan, the horizon or the number of paths.

Path i is point i // 16 of replicate i % 16. The replicates are scrambled independently, so their
spread measures the sampling error.

Antithetic pairs and control variates gain far less: benchmarks/sampling.py measures them.
"""

import math

import numpy as np
from numpy.typing import NDArray

from lbp_xl.compiled.numerics import Floats, Integers, inlined, kernel
from lbp_xl.economy.estimates import REPLICATES as REPLICATES
from lbp_xl.economy.streams import Risk, centred_fraction, inverse_normal, splitmix

RISKS = (Risk.RETURN, Risk.INFLATION, Risk.AA_RATE)
_SOURCES, _AVERAGES = len(RISKS), 3
_MEMORY = 0.9  # the weight of a year's shock in the first average, over the year before's
_BITS = 32
_SWAPS = tuple((np.uint64(2**k), np.uint64((2**_BITS - 1) // (2 ** (2**k) + 1))) for k in range(5))
_TURNS = 3
_SCRAMBLING = 1000  # stands where a risk's number does, in the address of a draw

# Sobol's construction after its first dimension: a primitive polynomial, and its initial numbers
# (Joe and Kuo 2008).
_POLYNOMIALS = (
    *((3, (1,)), (7, (1, 3)), (11, (1, 3, 1)), (13, (1, 1, 1)), (19, (1, 1, 3, 3))),
    *((25, (1, 3, 5, 13)), (37, (1, 1, 5, 5, 17)), (41, (1, 1, 5, 5, 5))),
)


def _directions() -> NDArray[np.uint64]:
    """By dimension and bit of the index. Digits are reversed: the first is the lowest bit."""
    rows = [[1] * _BITS]
    for polynomial, initial in _POLYNOMIALS:
        numbers, degree = list(initial), len(initial)
        while len(numbers) < _BITS:
            number = numbers[-degree]
            for lag in range(1, degree + 1):
                number ^= (polynomial >> (degree - lag) & 1) * numbers[-lag] << lag
            numbers.append(number)
        rows.append(numbers)
    flipped = [[int(f"{m:0{k}b}"[::-1], 2) for k, m in enumerate(row, 1)] for row in rows]
    return np.array(flipped, np.uint64)


DIRECTIONS = _directions()


def stratify(seed: int, risk: Risk, paths: Integers, shocks: Floats) -> None:
    """Mix each path's Sobol point into its pseudo-random shocks, which have a row a year."""
    _rotate(points(seed, RISKS.index(risk) + _SOURCES * np.arange(_AVERAGES), paths), shocks)


def points(seed: int, dimensions: Integers, paths: Integers) -> Floats:
    """Standard normal coordinates: a row for each dimension, a column for each path."""
    centred, coordinates = np.empty((2, len(dimensions), len(paths)))
    _fill(seed, DIRECTIONS, dimensions, paths, centred)
    inverse_normal(centred.reshape(-1), coordinates.reshape(-1))
    return coordinates


@inlined
def _reversed(digits: np.uint64) -> np.uint64:
    """The lowest 32 bits, by swapping ever larger parts."""
    for shift, mask in _SWAPS:
        digits = (digits >> shift) & mask | (digits & mask) << shift
    return digits


@inlined
def _scrambled(digits: np.uint64, keys: NDArray[np.uint64], replicate: int) -> np.uint64:
    """Nested scrambling by a hash: in a sum or product, a bit depends only on those below it."""
    for turn in range(_TURNS):
        place = 2 * (replicate * _TURNS + turn)
        digits += keys[place]
        digits ^= digits * (keys[place + 1] << np.uint64(1))
    return digits


@kernel
def _fill(
    seed: int,
    directions: NDArray[np.uint64],
    dimensions: Integers,
    paths: Integers,
    centred: Floats,
) -> None:
    source, last_point = splitmix(np.uint64(seed), _SCRAMBLING), 0
    digits, keys = np.empty(len(paths), np.uint64), np.empty(2 * _TURNS * REPLICATES, np.uint64)
    for i in range(len(paths)):
        last_point |= paths[i] // REPLICATES
    for row in range(len(dimensions)):
        for k in range(len(keys)):
            replicate, part = k // (2 * _TURNS), k % (2 * _TURNS)
            keys[k] = splitmix(splitmix(source, dimensions[row] * REPLICATES + replicate), part)
        for i in range(len(paths)):
            digits[i] = 0
        bit = 0
        while last_point >> bit:
            direction, flag = directions[dimensions[row], bit], REPLICATES << bit
            for i in range(len(paths)):
                digits[i] ^= direction if paths[i] & flag else np.uint64(0)
            bit += 1
        for i in range(len(paths)):
            digits[i] = _scrambled(digits[i], keys, paths[i] % REPLICATES)
        for i in range(len(paths)):
            fraction = _reversed(digits[i]) << np.uint64(52 - _BITS)
            centred[row, i] = centred_fraction(fraction, 2.0 ** -(_BITS + 1))


@kernel
def _rotate(averages: Floats, shocks: Floats) -> None:
    """A rotation of two independent standard normals gives two more. Uses up `averages`."""
    share = math.sqrt(1 - _MEMORY**2)
    for year in range(len(shocks)):
        for row in range(len(averages) - 1, -1, -1):
            for i in range(shocks.shape[1]):
                average, shock = averages[row, i], shocks[year, i]
                shocks[year, i] = share * average - _MEMORY * shock
                averages[row, i] = _MEMORY * average + share * shock
