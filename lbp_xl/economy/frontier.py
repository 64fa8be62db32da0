"""The efficient frontier: the least volatility for each mean, with no borrowing or short sales.

For any matrix A, the u >= 0 that minimises |A u|^2 + (sum(u) - 1)^2 is a multiple of the weights
that minimise |A w|^2. So non-negative least squares finds each point in finitely many steps, with
riskless and perfectly correlated classes included. A is a root of the covariance, with one more
row that pulls the mean to its target. Whatever mean results, no portfolio has it with less risk.
"""

from functools import cached_property

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.asset_classes import AssetClasses, Portfolio
from lbp_xl.errors import require

# A firm pull meets the target to about 1e-10. A faint one only breaks ties between equal risks.
_FIRM, _FAINT = 1e5, 1e-5
_DUST = 1e-8


class Frontier:
    """From the safest portfolio to the one with the highest mean.

    >>> two = AssetClasses(("Stocks", "Cash"), (0.08, 0.02), (0.2, 0.0), ((1, 0), (0, 1)))
    >>> [round(each.volatility, 6) for each in Frontier(two).portfolios(3)]
    [0.0, 0.1, 0.2]
    """

    def __init__(self, classes: AssetClasses) -> None:
        self.classes = classes
        self._means = np.array(classes.means, np.float64)
        values, vectors = np.linalg.eigh(np.array(classes.correlations, np.float64))
        risks = np.array(classes.volatilities) / (max(classes.volatilities) or 1)
        self._root = np.sqrt(np.maximum(values, 0))[:, None] * vectors.T * risks

    @cached_property
    def safest(self) -> Portfolio:
        return self._solve(self._means.max(), _FAINT)

    def at(self, share: float) -> Portfolio:
        """The portfolio whose mean is this share of the way from the safest's to the highest."""
        require(0 <= share <= 1, "A place on the frontier must be from 0 to 1.")
        if share == 0:
            return self.safest
        lowest = self.safest.mean
        return self._solve(lowest + share * (self._means.max() - lowest), _FIRM)

    def portfolios(self, count: int) -> list[Portfolio]:
        """Evenly spaced in arithmetic mean, safest first. All alike if one portfolio beats all."""
        require(count >= 2, "A frontier needs at least 2 portfolios.")
        return [self.at(index / (count - 1)) for index in range(count)]

    def _solve(self, target: float, pull: float) -> Portfolio:
        from scipy.optimize import nnls  # slow to import

        miss = pull * (self._means - target) / (np.ptp(self._means) or 1)
        matrix = np.vstack([self._root, miss, np.ones_like(miss)])
        wanted = np.zeros(len(matrix))
        wanted[-1] = 1
        found: Floats = nnls(matrix, wanted, maxiter=100 * len(matrix))[0]
        found[found < _DUST * found.sum()] = 0
        # Rounded, so that the last bits of one machine's linear algebra do not show.
        return self.classes.portfolio(np.round(found / found.sum(), 10).tolist())
