"""Statistics of a value for each path, for `Estimate.of`. They are the same on every machine."""

import math
from collections.abc import Callable

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.estimates import paths_allowed


def mean(sample: Floats) -> float:
    return math.fsum(sample.tolist()) / len(sample)


def deviation(sample: Floats) -> float:
    shifted = sample - sample[0]  # so that a constant has none at all
    return math.sqrt(mean((shifted - mean(shifted)) ** 2))


def percentile(level: float) -> Callable[[Floats], float]:
    """The order statistic of `estimates.percentiles`."""

    def statistic(sample: Floats) -> float:
        rank = max(len(sample) - paths_allowed(1 - level, len(sample)), 1) - 1
        return float(np.partition(sample, rank)[rank])

    return statistic
