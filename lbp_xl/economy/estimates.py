"""Simulated figures with their sampling error."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, field

import numpy as np
from scipy.special import bdtr

from lbp_xl.compiled.numerics import Floats, Integers

REPLICATES = 16  # path p is in replicate p modulo this
TAIL = 0.025  # each side of a 95% interval
_Z = 1.959963984540054


@dataclass(frozen=True)
class Estimate:
    """A figure and its 95% interval. An end is 0 or infinite if the paths are too few to set it."""

    value: float
    low: float
    high: float
    _: KW_ONLY
    # Its value on each of some independent groups of the paths. Two figures on the same paths share
    # their groups, so the error of a difference allows for all that they have in common.
    by_replicate: Floats | None = field(default=None, compare=False, repr=False)
    known_error: float | None = field(default=None, compare=False, repr=False)

    @property
    def reach(self) -> float:
        return (self.high - self.low) / 2

    @property
    def standard_error(self) -> float:
        """What a normal estimate with an interval this wide would have."""
        return self.reach / _Z if self.known_error is None else self.known_error

    @classmethod
    def normal(cls, value: float, standard_error: float) -> "Estimate":
        return cls(value, value - _Z * standard_error, value + _Z * standard_error)

    @staticmethod
    def exact(value: float) -> "Estimate":
        return Estimate.replicated(value, np.full(REPLICATES, value), 0.0)

    @staticmethod
    def of(
        statistic: Callable[[Floats], float], sample: Floats, error: float | None = None
    ) -> "Estimate":
        """A statistic of a value for each path. `error` is given where a better one is known."""
        enough = len(sample) >= REPLICATES
        parts = [
            statistic(sample[r::REPLICATES]) if enough else math.nan for r in range(REPLICATES)
        ]
        return Estimate.replicated(statistic(sample), np.array(parts, np.float64), error)

    @staticmethod
    def replicated(value: float, by_replicate: Floats, error: float | None = None) -> "Estimate":
        if error is None and np.isfinite(by_replicate).all():
            error = float(np.std(by_replicate - by_replicate[0], ddof=1)) / math.sqrt(REPLICATES)
        error = math.nan if error is None else error
        ends = value - _Z * error, value + _Z * error
        return Estimate(value, *ends, by_replicate=by_replicate, known_error=error)

    def __sub__(self, other: "Estimate") -> "Estimate":
        """Its error is unknown unless both have replicates."""
        with np.errstate(invalid="ignore"):
            return Estimate.replicated(self.value - other.value, self._parts - other._parts)

    def plus(self, constant: float) -> "Estimate":
        return Estimate.replicated(
            self.value + constant, self._parts + constant, self.standard_error
        )

    @property
    def _parts(self) -> Floats:
        return np.full(REPLICATES, math.nan) if self.by_replicate is None else self.by_replicate


def share_error(shares: Floats, paths: int | Integers) -> Floats:
    """The binomial standard error of shares of the paths."""
    return np.sqrt(shares * (1 - shares) / paths)


def share_interval(share: float, paths: int) -> Estimate:
    """Wilson's interval, which does not shrink to nothing when no path, or every path, counts."""
    pull = _Z**2 / paths
    reach = math.sqrt(pull * share * (1 - share) + pull**2 / 4)
    low, high = ((share + pull / 2 + side * reach) / (1 + pull) for side in (-1, 1))
    return Estimate(share, max(min(low, share), 0.0), min(max(high, share), 1.0))


def paths_allowed(probability: float, paths: int) -> int:
    """The most paths that make up no more than a share."""
    return math.floor(probability * paths + 1e-7)  # 0.29 * 100 falls just short of 29


def binomial_quantile(level: float, paths: int, probability: float) -> int:
    """The least count that a binomial draw stays at or under with chance `level`."""
    return bisect_left(range(paths), level, key=lambda count: bdtr(count, paths, probability))


def percentiles(sample: Floats, levels: Sequence[float]) -> list[Estimate]:
    """Order statistics, with intervals from the binomial distribution of their ranks."""
    ordered = np.concatenate(([-math.inf], np.sort(sample), [math.inf]))
    size = len(sample)
    return [
        Estimate(
            float(ordered[max(size - paths_allowed(1 - level, size), 1)]),
            float(ordered[binomial_quantile(TAIL, size, level)]),
            float(ordered[binomial_quantile(1 - TAIL, size, level) + 1]),
        )
        for level in levels
    ]


def mean(sample: Floats) -> Estimate:
    size = len(sample)
    error = float(sample.std(ddof=1)) / math.sqrt(size) if size > 1 else math.inf
    return Estimate.normal(float(sample.mean()), error)
