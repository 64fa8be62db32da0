"""Capital market assumptions: asset classes, and the portfolios made of them.

A portfolio is rebalanced to its weights, and 1 plus its yearly return is taken as lognormal.
Equations (A4) to (A10) of Mindlin (2021), with the square root that (A5) lacks in print.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.factors import Lognormal
from lbp_xl.errors import InputError, require

MAX_ASSET_CLASSES = 200
# Weights typed to two decimals of a percent, such as three of 33.33%, miss 100% by this much.
WEIGHT_ROUNDING = 5e-4
_ROUNDING = 1e-10
_MOST_PROJECTIONS = 200


def arithmetic_mean(geometric: float, volatility: float) -> float:
    """The mean return whose median, and long-run growth rate, is `geometric`.

    >>> round(arithmetic_mean(0.07, 0.16), 4)
    0.0816
    """
    spread = math.sqrt(1 + (2 * volatility / (1 + geometric)) ** 2)
    return (1 + geometric) * math.sqrt((1 + spread) / 2) - 1


@dataclass(frozen=True)
class Portfolio:
    """The arithmetic mean and standard deviation of a year's return, and any weights behind it."""

    mean: float
    volatility: float
    weights: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        require(
            -1 < self.mean < math.inf and 0 <= self.volatility < math.inf,
            "Expected a mean return above -100% and a volatility of 0 or more.",
        )

    @property
    def lognormal(self) -> Lognormal:
        """The same return as a drift and a volatility of the logarithm."""
        return Lognormal.from_moments(self.mean, self.volatility)

    @property
    def geometric_mean(self) -> float:
        return (1 + self.mean) / math.hypot(1, self.volatility / (1 + self.mean)) - 1


@dataclass(frozen=True)
class AssetClasses:
    """Arithmetic means, standard deviations and correlations of yearly returns.

    >>> two = AssetClasses(("Stocks", "Bonds"), (0.08, 0.04), (0.16, 0.05), ((1, 0.2), (0.2, 1)))
    >>> round(two.portfolio([0.5, 0.5]).volatility, 4)
    0.0885
    """

    names: tuple[str, ...]
    means: tuple[float, ...]
    volatilities: tuple[float, ...]
    correlations: tuple[tuple[float, ...], ...]

    def __post_init__(self) -> None:
        count = len(self.names)
        require(
            1 <= count <= MAX_ASSET_CLASSES,
            f"found {count:,} asset classes; expected 1 to the limit of {MAX_ASSET_CLASSES}.",
        )
        parts = self.means, self.volatilities, self.correlations, *self.correlations
        require(
            all(len(part) == count for part in parts),
            "Each asset class needs a mean, a volatility and a correlation with every class.",
        )
        for mean, volatility in zip(self.means, self.volatilities, strict=True):
            Portfolio(mean, volatility)
        _require_possible(self.names, np.array(self.correlations, np.float64))

    @property
    def covariance(self) -> Floats:
        matrix: Floats = np.outer(self.volatilities, self.volatilities) * self.correlations
        return matrix

    def portfolio(self, weights: Sequence[float]) -> Portfolio:
        """Weights that miss 100% by no more than rounding are scaled to it."""
        count, total = len(self.names), math.fsum(weights)
        require(
            len(weights) == count,
            f"found {len(weights)} weights; expected one for each of the {count} asset classes.",
        )
        require(
            abs(total - 1) <= WEIGHT_ROUNDING,
            f"the weights add up to {100 * total:.6g}%; expected 100%.",
        )
        shares = np.array(weights, np.float64) / total
        variance = math.fsum((np.outer(shares, shares) * self.covariance).ravel())
        mean = math.fsum(shares * self.means)
        return Portfolio(mean, math.sqrt(max(variance, 0.0)), tuple(shares.tolist()))


def nearest_possible(correlations: Floats) -> Floats:
    """The nearest valid matrix that rounds to this one; this one if it is valid, or there is none.

    Alternating projections with Dykstra's correction (Higham 2002), with each entry kept within
    half a unit of the last decimal that any has, and at least the second.
    """
    everyone = range(len(correlations))
    places = next(
        (n for n in range(2, 7) if np.allclose(correlations.round(n), correlations, 0, 1e-12)), 7
    )
    reach = 0.5 / 10**places * (1 - np.eye(len(everyone)))
    least = _least_eigenvalue(correlations, everyone)
    if least >= -_ROUNDING or least < -reach.sum(axis=1).max():
        return correlations
    low, high = np.maximum(correlations - reach, -1), np.minimum(correlations + reach, 1)
    margin = reach.max() / 100  # inside the valid ones, so that the steps come to an end
    nearest, to_valid, to_bounds = correlations, 0.0, 0.0
    for _ in range(_MOST_PROJECTIONS):
        values, vectors = np.linalg.eigh(nearest + to_valid)
        valid = (vectors * np.maximum(values, margin)) @ vectors.T
        to_valid += nearest - valid
        nearest = np.clip((valid + valid.T) / 2 + to_bounds, low, high)
        to_bounds += valid - nearest
        # Rounded, so that the last bits of one processor's eigenvectors do not reach a result.
        rounded: Floats = nearest.round(places + 5)
        if _least_eigenvalue(rounded, everyone) >= 0:
            return rounded
    return correlations


def _require_possible(names: Sequence[str], matrix: Floats) -> None:
    require(
        np.all(np.abs(matrix) <= 1)
        and np.allclose(matrix, matrix.T, rtol=0, atol=_ROUNDING)
        and np.allclose(np.diag(matrix), 1, rtol=0, atol=_ROUNDING),
        "Correlations must be from -1 to 1, symmetric, and 1 on the diagonal.",
    )
    if _least_eigenvalue(matrix, range(len(names))) >= -_ROUNDING:
        return
    room = np.sqrt(1 - matrix**2)
    for i, row in enumerate(matrix):
        reaches = np.outer(room[i], room[i])
        beyond = np.triu(np.abs(matrix - np.outer(row, row)) > reaches + _ROUNDING, 1)
        for j, k in np.argwhere(beyond)[:1]:
            a, b, reach = row[j], row[k], reaches[j, k]
            raise InputError(
                f"these correlations are impossible. With {names[i]} at {a:g} to {names[j]} and "
                f"{b:g} to {names[k]}, that of {names[j]} and {names[k]} must be from "
                f"{a * b - reach:.4f} to {a * b + reach:.4f}; found {matrix[j, k]:g}."
            )
    # Drop every class without which the rest are still impossible.
    culprits = list(range(len(names)))
    for index in range(len(names)):
        rest = [other for other in culprits if other != index]
        if _least_eigenvalue(matrix, rest) < -_ROUNDING:
            culprits = rest
    raise InputError(
        f"the correlations among {', '.join(names[i] for i in culprits)} are impossible together: "
        "some holding of these would have a negative variance (least eigenvalue "
        f"{_least_eigenvalue(matrix, culprits):.2g}). If they were rounded, enter more decimals."
    )


def _least_eigenvalue(matrix: Floats, among: Sequence[int]) -> float:
    return float(np.linalg.eigvalsh(matrix[np.ix_(among, among)])[0])
