"""How rates and inflation stray from today's curves: x and y, Ornstein-Uhlenbeck from 0.

Over any span x, y, their integrals and the growth asset's motion are jointly normal. Each is a
weighted sum of one Brownian motion's shocks, so a covariance is the integral of two weights.
"""

import math
from dataclasses import astuple, dataclass
from enum import IntEnum

import numpy as np
from scipy.special import exprel

from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats
from lbp_xl.errors import require

# Closed forms cancel badly near zero reversion, so the integrals are by Gauss-Legendre, with its
# nodes drawn towards 0, where quick reversion does all its work.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)
_SHARES, _WIDTHS = ((_NODES + 1) / 2) ** 3, 1.5 * _WEIGHTS * ((_NODES + 1) / 2) ** 2


class Part(IntEnum):
    """What a step draws. Each part needs only the draws up to its own."""

    RATE = 0
    INFLATION = 1
    INFLATION_INTEGRAL = 2
    GROWTH = 3
    RATE_INTEGRAL = 4


_MOTION = (0, 1, 1, 2, 0)  # by part: that of rates, of inflation or of growth


def lasting(reversion: float, terms: Floats) -> Floats:
    """Hull and White's B: what a departure of 1 today adds to the integral over each term."""
    weights: Floats = terms * exprel(-reversion * terms)
    return weights


@dataclass(frozen=True)
class Dynamics:
    """The defaults are round illustrative figures. Correlations are between shocks."""

    rate_reversion: float = 0.05
    rate_volatility: float = 0.009
    inflation_reversion: float = 0.3
    inflation_volatility: float = 0.012
    correlation: float = 0.4
    growth_rate_correlation: float = 0.0
    growth_inflation_correlation: float = 0.0

    def __post_init__(self) -> None:
        require(
            all(0 <= figure < math.inf for figure in astuple(self)[:4]),
            "The reversions and volatilities of rates and inflation must be finite, and 0 or more.",
        )
        a, b, c = astuple(self)[4:]
        require(
            max(abs(a), abs(b), abs(c)) <= 1 and a * a + b * b + c * c - 2 * a * b * c <= 1 + 1e-12,
            f"Rate inflation correlation ({a:g}), Growth rate correlation ({b:g}) and Growth "
            f"inflation correlation ({c:g}) are impossible together: no three risks have them.",
        )

    def covariance(self, first: Part, second: Part, spans: Floats) -> Floats:
        """Over each span, for volatilities of 1."""
        a, b, c = self.correlation, self.growth_rate_correlation, self.growth_inflation_correlation
        correlation = ((1, a, b), (a, 1, c), (b, c, 1))[_MOTION[first]][_MOTION[second]]
        distinct, places = np.unique(spans, return_inverse=True)  # tables of dates have few
        ages = distinct[:, None] * _SHARES
        products = self._weight(first, ages) * self._weight(second, ages)
        means = (products * _WIDTHS).sum(axis=-1)[places].reshape(spans.shape)
        covariances: Floats = correlation * spans * means
        return covariances

    def deviation(self, part: Part, span: float) -> float:
        unit = float(self.covariance(part, part, np.array(span)))
        return self.volatility(part) * math.sqrt(unit)

    def volatility(self, part: Part) -> float:
        return (self.rate_volatility, self.inflation_volatility, 1.0)[_MOTION[part]]

    def rate_variance(self, spans: Floats) -> Floats:
        """Of the integral of x."""
        part = Part.RATE_INTEGRAL
        return self.rate_volatility**2 * self.covariance(part, part, spans)

    def added_variance(self, spans: Floats) -> Floats:
        """The variance of the integral of x - y, less that of x."""
        rate, inflation = Part.RATE_INTEGRAL, Part.INFLATION_INTEGRAL
        own = self.inflation_volatility * self.covariance(inflation, inflation, spans)
        shared = self.rate_volatility * self.covariance(rate, inflation, spans)
        return self.inflation_volatility * (own - 2 * shared)

    def _weight(self, part: Part, ages: Floats) -> Floats:
        """What is left in a part of a shock of each age."""
        reversion = (self.rate_reversion, self.inflation_reversion, 0.0)[_MOTION[part]]
        if part in (Part.RATE_INTEGRAL, Part.INFLATION_INTEGRAL):
            return lasting(reversion, ages)
        return np.exp(-reversion * ages)


@kept(256)
def loadings(dynamics: Dynamics, step: float) -> Floats:
    """Each part's shock over a step, as weights on independent standard normals.

    Cholesky's factor, by hand because NumPy's refuses the singular cases that are valid here: a
    step of no length, no reversion, or a correlation of 1.
    """
    factor = np.zeros((len(Part), len(Part)))
    for row in Part:
        for column in list(Part)[: row + 1]:
            whole = float(dynamics.covariance(row, column, np.array(step)))
            rest = whole - math.fsum(factor[row, :column] * factor[column, :column])
            if column == row:
                factor[row, row] = math.sqrt(rest) if rest > 1e-12 * whole else 0.0
            elif factor[column, column]:
                factor[row, column] = rest / factor[column, column]
    factor *= np.array([dynamics.volatility(part) for part in Part])[:, None]
    factor.flags.writeable = False
    return factor
