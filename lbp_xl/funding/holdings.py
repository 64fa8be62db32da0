"""The assets of some paths, taken from one valuation to the next under any strategy."""

import numpy as np

from lbp_xl.compiled.numerics import Floats, Integers, kernel
from lbp_xl.economy.conventions import Timing
from lbp_xl.funding.whole_years import WholeYears, rows_by_year
from lbp_xl.projection.loop import Investments
from lbp_xl.solvency.fund import Fund
from lbp_xl.solvency.plan import Funding


def holdings(
    fund: Fund, dates: WholeYears, planned: Floats, paths: Integers, inflation: Floats
) -> Investments:
    """A strategy that looks ahead counts on the `planned` contributions.

    `inflation` is what prices grow by within each year, over what was projected.
    """
    if growth := fund.yearly_growth(paths):
        return _Rebalanced(rows_by_year(growth, fund.plan.years), dates.timing)
    return _Managed(fund, dates, planned, paths, inflation)


class _Rebalanced:
    """Its return does not depend on its size, and accrues evenly within a year."""

    def __init__(self, growth: Floats, timing: Timing) -> None:
        self._growth, self._timing = growth, timing

    def run_year(
        self, year: int, assets: Floats, contribution: Floats, payment: Floats
    ) -> tuple[Floats, Floats]:
        # With flows at the start of the year, the first step is of no length.
        step = min(year + (self._timing is Timing.START), len(self._growth) - 1)
        return _grow(self._growth[step], self._timing.first_step, assets, contribution, payment)


@kernel
def _grow(
    growth: Floats, wait: float, assets: Floats, contribution: Floats, payment: Floats
) -> tuple[Floats, Floats]:
    closing, unmet = np.empty(len(assets)), np.empty(len(assets))
    for i in range(len(assets)):
        before = growth[i] if wait == 1 else np.sqrt(growth[i]) if wait else 1.0
        after = 1.0 if wait == 1 else before if wait else growth[i]
        left = assets[i] * before + (contribution[i] - payment[i])
        closing[i], unmet[i] = max(left, 0.0) * after, max(-left, 0.0)
    return closing, unmet


class _Managed:
    """Through the strategy's ledger, which sees each flow as `WholeYears` restates it."""

    def __init__(
        self, fund: Fund, dates: WholeYears, planned: Floats, paths: Integers, inflation: Floats
    ) -> None:
        self._dates, self._inflation = dates, inflation
        self._fund, self._paths, self._first = fund, paths, float(planned[0])
        self._planned = dates.restated(planned)

    def _open(self, assets: float) -> None:
        """With what every path has today, after any release."""
        dates, self._opening = self._dates, assets
        if dates.timing is Timing.MIDDLE:
            first = dates.early[0] * (self._first - dates.first_payment)
            self._opening = max(assets + float(first), 0.0)
        self._ledger = self._fund.ledger(Funding(self._opening, self._planned), self._paths)
        if dates.timing is Timing.START:
            self._collected = self._ledger.collect(0).copy()

    def run_year(
        self, year: int, assets: Floats, contribution: Floats, payment: Floats
    ) -> tuple[Floats, Floats]:
        dates, middle = self._dates, self._dates.timing is Timing.MIDDLE
        if not year:
            self._open(float(assets[0]))
        half = np.sqrt(self._inflation[year]) if middle else 1.0
        after_early = assets + dates.early[year] * (contribution - payment / half)
        invested = np.maximum(after_early, 0.0)
        late = dates.late[year] * (contribution - payment * half)
        step = year + (dates.timing is Timing.START)  # the ledger's year that ends with this one
        if step:
            self._ledger.pay(step - 1, self._collected - invested)
        elif middle:  # a ledger opens with one sum for all paths
            late += (invested - self._opening) * dates.late[0] / dates.early[0]
        left = invested + late
        if step < len(self._planned):
            self._collected = self._ledger.collect(step).copy()
            left = self._collected - self._planned[step] + late
        closing = np.maximum(left, 0.0)
        weight = 2.0 if middle else 1.0  # each half goes back to the middle of the year
        unmet = np.zeros(len(assets))
        for short, worth in ((invested - after_early, dates.early), (closing - left, dates.late)):
            unmet += short / (weight * worth[year] or 1.0)
        return closing, unmet
