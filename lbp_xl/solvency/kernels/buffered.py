"""The fast path for a hedged fund whose holdings are set by year, with any collateral buffer.

Its arithmetic is that of `SwapLedger`, in the same order, so that the two round alike.
"""

import numpy as np

from lbp_xl.compiled.numerics import Floats, Integers, kernel
from lbp_xl.solvency.fund import Outcome
from lbp_xl.solvency.market.exposure import Exposure


@kernel
def project(
    held: Floats,
    exposure: Exposure,
    first: int,
    opening: float,
    contributions: Floats,
    stops: Integers,
    negligible: float,
    outcome: Outcome,
) -> None:
    """`held` has a `Held` for each year. The paths start at the exposure's column `first`."""
    ruin, unpaid, years = outcome.ruin, outcome.unpaid, len(held)
    assets, gain = np.full(len(ruin), opening), np.empty(len(ruin))
    for year in range(years):
        growth, rates, inflation = held[year, 0], held[year, 1], held[year, 2]
        collateral, contribution = held[year, 3], contributions[year]
        full = exposure.gain[year, first:]
        for i in range(len(ruin)):
            gain[i] = rates * full[i]
        if len(exposure.inflation_gain):
            part = exposure.inflation_gain[year, first:]
            for i in range(len(ruin)):
                gain[i] += (inflation - rates) * part[i]
        if len(exposure.call):
            calls = exposure.call[year, first:]
            for i in range(len(ruin)):
                call, posted = rates * calls[i], collateral * assets[i]
                gain[i] *= posted / call if call > posted * (1 + 1e-9) else 1.0
        cash, factor = exposure.cash[year, first:], exposure.growth[year, first:]
        payment = exposure.payment[year, first:]
        for i in range(len(ruin)):
            grown = assets[i] * cash[i] * (1 + growth * (factor[i] - 1))
            left = grown + (gain[i] + contribution * (year < stops[i])) - payment[i]
            fails = (-left > negligible) & (ruin[i] == years)
            ruin[i] = year if fails else ruin[i]
            unpaid[i] = -left if fails else unpaid[i]
            assets[i] = max(left, 0.0)
