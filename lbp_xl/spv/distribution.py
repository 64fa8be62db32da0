"""The distribution of a present value, however it was found."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy import estimates
from lbp_xl.economy.estimates import Estimate
from lbp_xl.errors import require
from lbp_xl.solvency.fund import ROUNDING

# No finite sum is enough for certain, and no method here resolves a tail beyond this.
LEAST_LEVEL = 1e-6
TOO_LARGE = "The result is too large to hold. Check the rates and amounts."
UNKNOWN = Estimate(math.nan, math.nan, math.nan)


def certain(value: float) -> Estimate:
    """A figure with no sampling error."""
    return Estimate(value, value, value)


class Distribution(ABC):
    """A level is a probability of having enough."""

    @abstractmethod
    def percentiles(self, levels: Sequence[float]) -> list[Estimate]:
        """The least assets that suffice at each level; `UNKNOWN` where paths are too few to say."""

    @abstractmethod
    def tail_means(self, levels: Sequence[float]) -> list[Estimate]:
        """The mean of the dearest 1 - level of the outcomes."""

    @abstractmethod
    def probability(self, assets: float) -> Estimate:
        """That the present value is no more than the assets."""


class Calculated(Distribution):
    """One that is free of sampling error."""

    def percentiles(self, levels: Sequence[float]) -> list[Estimate]:
        return [certain(self._percentile(level)) for level in _checked(levels)]

    def tail_means(self, levels: Sequence[float]) -> list[Estimate]:
        return [certain(self._tail_mean(level)) for level in _checked(levels)]

    def probability(self, assets: float) -> Estimate:
        return certain(self._probability(assets))

    @abstractmethod
    def _percentile(self, level: float) -> float: ...

    @abstractmethod
    def _tail_mean(self, level: float) -> float: ...

    @abstractmethod
    def _probability(self, assets: float) -> float: ...


@dataclass(frozen=True)
class Riskless(Calculated):
    value: float

    def _percentile(self, level: float) -> float:
        return self.value

    def _tail_mean(self, level: float) -> float:
        return self.value

    def _probability(self, assets: float) -> float:
        return float(assets >= self.value * (1 - ROUNDING))


class Sample(Distribution):
    """Present values on independent, equally likely paths.

    >>> sample = Sample(np.arange(1.0, 101.0))
    >>> sample.percentiles([0.75])[0].value, sample.tail_means([0.75])[0].value
    (75.0, 88.0)
    """

    def __init__(self, values: Floats) -> None:
        require(len(values), "A sample needs at least one path.")
        require(np.all(np.abs(values) < 1e140), TOO_LARGE)
        self.values = values

    def measures(self, level: float) -> bool:
        """Is at least one path expected on each side of this percentile?"""
        size = len(self.values)
        return size == 1 or estimates.paths_allowed(min(level, 1 - level), size) >= 1

    def percentiles(self, levels: Sequence[float]) -> list[Estimate]:
        found = estimates.percentiles(self.values, _checked(levels))
        return [e if self.measures(p) else UNKNOWN for e, p in zip(found, levels, strict=True)]

    def tail_means(self, levels: Sequence[float]) -> list[Estimate]:
        """As the percentile plus the mean excess over it, whose error is that of a plain mean."""
        means = []
        for level, cut in zip(levels, self.percentiles(levels), strict=True):
            excess = estimates.mean(np.maximum(self.values - cut.value, 0.0) / (1 - level))
            means.append(Estimate.normal(cut.value + excess.value, excess.standard_error))
        return means

    def probability(self, assets: float) -> Estimate:
        enough = int(np.count_nonzero(self.values * (1 - ROUNDING) <= assets))
        return estimates.share_interval(enough / len(self.values), len(self.values))


def _checked(levels: Sequence[float]) -> Sequence[float]:
    require(
        all(LEAST_LEVEL <= level <= 1 - LEAST_LEVEL for level in levels),
        f"A probability must be from {LEAST_LEVEL:f} to {1 - LEAST_LEVEL:f}.",
    )
    return levels
