"""One plan valued on each basis: funding, low dependency, risk-free and buy-out."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.curves import Curve
from lbp_xl.funding.policy import Scheme
from lbp_xl.funding.rates import valuation_curve
from lbp_xl.funding.valuation import expected_costs, position
from lbp_xl.solvency.plan import Plan

FUNDING, LOW_DEPENDENCY, RISK_FREE, BUY_OUT = "funding", "low dependency", "risk-free", "buy-out"
AGREEMENT = 0.02  # two figures for one liability that are further apart than this are in doubt


class Margins(NamedTuple):
    """Over the nominal curve, as it is quoted, and what an insurer then adds to its price."""

    low_dependency: float = 0.005
    buy_out: float = 0.0
    loading: float = 0.0


@dataclass(frozen=True)
class OnBasis:
    """Of the benefits earned to date. A figure that the inputs do not give is NaN."""

    assets: float
    liability: float
    normal_cost: float  # year 1's
    duration: float  # Macaulay's

    @property
    def surplus(self) -> float:
        return self.assets - self.liability

    @property
    def funded_ratio(self) -> float:
        return self.assets / self.liability


def knows_earned_payments(scheme: Scheme) -> bool:
    """Can what has been earned be valued at other rates than the funding basis's?"""
    plan, today = scheme.model.plan, position(scheme)
    closed_group = scheme.closed_group.plan if scheme.closed_group else plan
    if closed_group.accrual and closed_group.accrual.open_years:
        return True
    return not scheme.normal_costs.any() and abs(today.beyond) <= AGREEMENT * today.liability


def valuation(scheme: Scheme, margins: Margins = Margins()) -> dict[str, OnBasis]:  # noqa: B008
    """On each basis that the inputs allow."""
    found = {FUNDING: _on(scheme, 0.0)}
    if scheme.model.plan.market and knows_earned_payments(scheme):
        found[LOW_DEPENDENCY] = _on(scheme.on_market(margins.low_dependency), 0.0)
        found[RISK_FREE] = _on(scheme.on_market(0.0), 0.0)
        found[BUY_OUT] = _on(scheme.on_market(margins.buy_out), margins.loading)
    return found


def _on(scheme: Scheme, loading: float) -> OnBasis:
    plan, today, counted = scheme.model.plan, position(scheme), scheme.counted
    flows = plan.projected_payments * (counted.earned[0] if counted else 1) - scheme.normal_costs
    group = scheme.solvency_model.plan
    if group.accrual and group.accrual.open_years:  # what is earned is known, payment by payment
        flows = plan.earned_payments
    duration = durations(plan, flows, valuation_curve(scheme))[0]
    if abs(today.beyond) > AGREEMENT * today.liability:  # when the rest falls due is not known
        duration = math.nan
    cost = float(expected_costs(scheme).normal[0])
    return OnBasis(
        plan.assets, (1 + loading) * today.liability, (1 + loading) * cost, float(duration)
    )


def durations(plan: Plan, flows: Floats, curve: Curve) -> Floats:
    """Macaulay's, at the start of each year, of the flows from then on. NaN once none is left."""
    values = flows * curve.discount(plan.times)
    later, timed = (np.cumsum(each[::-1])[::-1] for each in (values, values * plan.times))
    mean_times = np.divide(timed, later, out=np.full(plan.years, math.nan), where=later > 0)
    found: Floats = mean_times - np.arange(plan.years)
    return found
