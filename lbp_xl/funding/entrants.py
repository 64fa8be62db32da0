"""New entrants, added to the projection of a closed group."""

import math
from dataclasses import replace

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.funding.policy import Scheme, by_year
from lbp_xl.funding.rates import valuation_curve
from lbp_xl.projection.accrual import Accrual, layers

WAIT, PAID_FOR = 20, 25  # years, in the shape that stands in where none is given
LEVEL_PENSION = np.repeat([0.0, 1.0], [WAIT, PAID_FOR])


def with_entrants(scheme: Scheme, costs: Floats, shape: Floats) -> Scheme:
    """Each year's cost buys payments of that shape, as far as they fall within the plan's years."""
    model, plan = scheme.model, scheme.model.plan
    prices, years = valuation_curve(scheme).discount(plan.times), plan.years
    worth = np.array(
        [math.fsum(by_year(tuple(shape), years - t) * prices[t:]) for t in range(len(costs))]
    )
    sizes = np.divide(costs * prices[: len(costs)], worth, out=0 * worth, where=worth > 0)
    added, projected = layers(shape, sizes, years), plan.projected_payments
    closed = plan.accrual or Accrual(np.ones((1, years)), np.zeros(years))
    starts = np.arange(max(closed.open_years, len(costs)) + 1)

    def with_added(own: Accrual) -> Accrual:
        earned = own.by(starts) * projected + added.take(starts, axis=0, mode="clip")
        return Accrual.of(earned, closed.expenses * projected)

    paid = np.array(plan.contributions) + by_year(tuple(costs * (worth > 0)), years)
    whole = plan.paying(projected + added[-1], with_added(closed))
    return replace(
        scheme,
        model=replace(model, plan=replace(whole, contributions=tuple(paid))),
        policy=replace(scheme.policy, normal_cost=tuple(scheme.normal_costs)),
        service=replace(scheme.service, counted=with_added(scheme.counted or closed)),
        closed_group=model,
    )
