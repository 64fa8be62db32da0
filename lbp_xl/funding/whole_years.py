"""A plan restated on the dates of its valuations, a whole year apart.

The solvency engine steps from one payment to the next, but a valuation falls at the start of a
year. For a mid-year plan the two never meet. So half of each flow is moved to the start of its
year and half to the end, each with interest. That keeps its value, and its duration too, so a
hedge or a ladder built for the restated payments fits the true ones.
"""

from dataclasses import dataclass, replace

import numpy as np

from lbp_xl.compiled.numerics import Floats, kernel, transpose
from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.scenarios import Rows, read_year
from lbp_xl.projection.accrual import Accrual
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.plan import Plan


def by_year_first(by_path: Floats) -> Floats:
    """From a row for each path to a row for each year."""
    if by_path.flags.f_contiguous:
        return by_path.T
    turned = np.empty(by_path.shape[::-1])
    transpose(by_path, turned)
    return turned


@kernel
def rows_by_year(rows: Rows, years: int) -> Floats:
    found = np.empty((years, len(rows.starts)))
    for year in range(years):
        read_year(rows, 0, year, found[year])
    return found


@dataclass(frozen=True, eq=False)
class WholeYears:
    """`early` and `late` are what 1 of a year's flow comes to at the year's start and end."""

    model: Model  # with start or end timing
    timing: Timing  # the plan's own
    early: Floats
    late: Floats
    first_payment: float  # as projected, before it is restated

    @classmethod
    def of(cls, model: Model, curve: Curve) -> "WholeYears":
        plan = model.plan
        ends = curve.discount(np.arange(plan.years + 1.0))
        due, late = curve.discount(plan.times), plan.timing.first_step
        worth = (1 - late) * due / ends[:-1], late * due / ends[1:]
        split = cls(model, plan.timing, *worth, float(plan.projected_payments[0]))
        if plan.timing is not Timing.MIDDLE:
            return split
        return replace(split, model=replace(model, plan=split._at_year_ends(plan)))

    def _at_year_ends(self, plan: Plan) -> Plan:
        unit = replace(plan, timing=Timing.END, liabilities=(1.0,) * plan.years)
        if plan.accrual:
            parts = (*plan.accrual.earned, plan.accrual.expenses)
            *earned, expenses = (self.restated(plan.projected_payments * part) for part in parts)
            unit = replace(unit, accrual=Accrual.of(np.array(earned), expenses))
        return replace(
            unit,
            contributions=tuple(self.restated(np.array(plan.contributions))),
            liabilities=tuple(self.restated(plan.projected_payments) / unit.projected_payments),
        )

    def restated(self, flows: Floats) -> Floats:
        """On the dates of `model`. For a mid-year plan, that leaves out what is due today."""
        if self.timing is not Timing.MIDDLE:
            return flows
        restated: Floats = self.late * flows + np.append((self.early * flows)[1:], 0.0)
        return restated

    def at_starts(self, on_dates: Floats, today: float) -> Floats:
        """From a row for each date of `model` to one for the start of each year."""
        if self.timing is Timing.START:
            return on_dates
        return np.concatenate((np.full_like(on_dates[:1], today), on_dates[:-1]))
