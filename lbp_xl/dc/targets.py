"""A saver's target income: what securing it costs, and revising it on the way.

Appendix C and note 20 of Mantilla-Garcia et al. `pay` is a month's, before inflation, at each date
from the first to retirement. Results have a column for each cohort.
"""

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.dc.bond import RetirementBond
from lbp_xl.dc.markets import Markets

ON_AVERAGE, AT_MOST, LEVEL = (
    "Equal parts, on average",
    "Equal parts, at most",
    "Level, in hindsight",
)


def securing_rates(income: float, pay: Floats, markets: Markets) -> dict[str, Floats]:
    """The share of pay that buys `income` in retirement bonds.

    Each month with pay buys an equal part, so the share moves with the bond's price. The level
    share that buys the same is known only at retirement.
    """
    working = pay > 0
    prices = (markets.bond_price / markets.price_level)[working]
    earned = pay[working, None]
    costs = income / working.sum() * prices
    return {
        ON_AVERAGE: costs.sum(axis=0) / earned.sum(),
        AT_MOST: (costs / earned).max(axis=0),
        LEVEL: income / (earned / prices).sum(axis=0),
    }


def revised_targets(
    first: float, tolerance: float, contributions: Floats, bond: RetirementBond, markets: Markets
) -> Floats:
    """By date. On each anniversary before retirement, a target that the expected affordable income
    misses by more than `tolerance` is replaced by that income.

    `contributions` are before inflation. Those to come are expected to rise from the day at the
    COLA, and the bond's price at its yield on the day.
    """
    months = len(contributions) - 1
    bought = contributions[:, None] * markets.price_level / markets.bond_price
    affordable = np.cumsum(bought, axis=0)
    targets = np.full(bought.shape, first)
    for now in range(12, months, 12):
        price, ahead = markets.bond_price[now], np.arange(1, months - now + 1)[:, None] / 12
        rate = bond.level_yield((months - now) / 12, price / bond.indexation(np.array(now / 12)))
        to_come = contributions[now + 1 :, None] * bond.indexation(ahead) * np.exp(-rate * ahead)
        expected = affordable[now] + to_come.sum(axis=0) * markets.price_level[now] / price
        standing = targets[now - 1]
        missed = np.abs(expected - standing) > tolerance * standing
        targets[now : now + 13] = np.where(missed, expected, standing)
    return targets
