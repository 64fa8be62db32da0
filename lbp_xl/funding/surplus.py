"""A year's risk to the surplus under any weights of some asset classes, in closed form."""

import math
from dataclasses import dataclass

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.asset_classes import WEIGHT_ROUNDING
from lbp_xl.errors import require
from lbp_xl.funding.policy import Scheme, ValuationBasis
from lbp_xl.funding.valuation import position
from lbp_xl.solvency.market.allocation import Allocation
from lbp_xl.solvency.market.hedge import Sensitivities

FRONTIER_FIGURES = "Mean return", "Volatility of the assets", "Volatility of the surplus"
_FIRM, _FAINT, _RIDGE = 1e4, 1e-5, 1e-10
_BLENDS = 0.1, 0.25, 0.5, 0.75, 0.9, 0.99
_DECIMALS = 4  # of a weight, so that one machine's linear algebra does not show


def frontier_name(number: int) -> str:
    return f"Frontier {number}"


@dataclass(frozen=True, eq=False)
class Surplus:
    """All is for each 1 of assets. The liability is net of any swaps."""

    means: Floats  # of the classes, after fees
    covariance: Floats
    with_liability: Floats  # each class's covariance with it
    liability_variance: float
    of_bonds: Floats | None = None  # the covariance that rates and inflation alone give the classes

    @classmethod
    def of(cls, scheme: Scheme, allocation: Allocation, hedges: tuple[float, float]) -> "Surplus":
        """`hedges` are the ratios of the swaps on rates and on inflation."""
        plan, classes = scheme.model.plan, allocation.classes
        means = np.array(classes.means) - [each.fee for each in allocation.holdings]
        if not (plan.market and plan.assets):
            return cls(means, classes.covariance, np.zeros(len(means)), 0.0)
        payments, (rates, inflation) = Sensitivities.of(plan), hedges
        moves = 0.0
        if scheme.policy.basis is ValuationBasis.MARKET:
            moves = position(scheme).liability / math.fsum(payments.value)
        # A floor or a cap leaves a payment less than fully indexed.
        indexed = payments.ie01 / np.maximum(payments.pv01, 1e-300)
        values = payments.value / plan.assets
        net = (moves - rates) * values, (moves - inflation) * indexed * values
        bonds = allocation.bond_covariance(plan.market)
        return cls(means, classes.covariance, *allocation.covariance_with(plan, *net), bonds)

    def covariance_under(self, weights: Floats) -> Floats:
        """Where the bonds alone vary more than the classes say, that stands, as when simulated."""
        if self.of_bonds is None:
            return self.covariance
        excess = math.fsum((np.outer(weights, weights) * (self.of_bonds - self.covariance)).flat)
        return self.of_bonds if excess > 0 else self.covariance

    def variances(self, weights: Floats) -> Floats:
        """What each class adds to the variance, and last the liability. They sum to it."""
        own = weights * (
            (self.covariance_under(weights) * weights).sum(axis=1) - self.with_liability
        )
        return np.append(own, self.liability_variance - math.fsum(weights * self.with_liability))

    def volatility(self, weights: Floats) -> float:
        return math.sqrt(max(math.fsum(self.variances(weights)), 0.0))

    def frontier(self, count: int, least: Floats, most: Floats) -> list[Floats]:
        """The weights with the least risk, for means evenly spaced from the safest's up."""
        require(
            math.fsum(least) <= 1 + WEIGHT_ROUNDING and math.fsum(most) >= 1 - WEIGHT_ROUNDING,
            f"the least weights add up to {math.fsum(least):.1%} and the most to "
            f"{math.fsum(most):.1%}, so no allocation adds up to 100%.",
        )
        boldest = least.copy()
        for index in np.argsort(-self.means, kind="stable"):
            boldest[index] += min(most[index] - least[index], max(1 - math.fsum(boldest), 0.0))
        highest = math.fsum(boldest * self.means)
        safest = self._least_risk(highest, _FAINT, least, most)
        targets = np.linspace(math.fsum(safest * self.means), highest, count)[1:]
        return [safest, *(self._least_risk(target, _FIRM, least, most) for target in targets)]

    def _least_risk(self, mean: float, pull: float, least: Floats, most: Floats) -> Floats:
        found = self._solved(self.covariance, mean, pull, least, most)
        if self.of_bonds is None or self.covariance_under(found) is self.covariance:
            return found
        # The larger of two variances is least where some blend of them is.
        blends = (share * self.of_bonds + (1 - share) * self.covariance for share in _BLENDS)
        others = (self._solved(blend, mean, pull, least, most) for blend in blends)
        return min((found, *others), key=self.volatility)

    def _solved(
        self, covariance: Floats, mean: float, pull: float, least: Floats, most: Floats
    ) -> Floats:
        from scipy.optimize import lsq_linear  # slow to import

        count = len(self.means)
        root = np.linalg.cholesky(covariance + _RIDGE * np.eye(count))
        matrix = np.vstack([root.T, pull * (self.means - mean), np.full(count, _FIRM)])
        wanted = np.append(np.linalg.solve(root, self.with_liability), [0.0, _FIRM])
        bounds = least, np.maximum(most, least + 1e-12)
        found = lsq_linear(matrix, wanted, bounds, "bvls", 1e-15, max_iter=50 * count)
        weights: Floats = np.abs(found.x.round(_DECIMALS))
        free = np.argmax(np.minimum(weights - least, most - weights))
        weights[free] = round(weights[free] + 1 - math.fsum(weights), _DECIMALS)
        return weights
