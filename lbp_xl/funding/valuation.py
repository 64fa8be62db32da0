"""Today's valuation on the funding basis, from which every forecast and page starts."""

import math
from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.errors import NoAnswer
from lbp_xl.funding.policy import Scheme, by_year
from lbp_xl.funding.rates import valuation_curve
from lbp_xl.projection.lives import Revalued
from lbp_xl.solvency.ratios import mean_yield

_NOTABLE_SHORTFALL = 0.001


class Position(NamedTuple):
    """Today's values on the valuation basis."""

    payments: float  # all of them, earned or not
    liability: float
    beyond: float = 0.0  # of a stated liability, the part that these payments do not explain


def position(scheme: Scheme) -> Position:
    plan, stated = scheme.model.plan, scheme.service.liability
    factors = valuation_curve(scheme).discount(plan.times)
    values, lives = plan.projected_payments * factors, 1.0
    if isinstance(risk := scheme.model.economy.payment_risk, Revalued):  # a swap has its premium
        lives = float(risk.revalued(scheme.model.simulation, np.arange(1), values)[0, 0])
    payments, cost = lives * math.fsum(values), math.fsum(scheme.normal_costs * factors)
    counted = lives * math.fsum(values * scheme.counted.earned[0]) if scheme.counted else payments
    if stated is not None:
        return Position(payments, stated, stated - (counted - cost))
    if cost >= counted:
        raise NoAnswer(
            f"The normal cost is worth {cost:,.6g} and the payments {counted:,.6g}, which leaves "
            "no liability. Under a Funding policy, give the normal cost alone, without deficit "
            "contributions, and include the benefits that it buys in the payments."
        )
    return Position(payments, counted - cost)


class Costs(NamedTuple):
    """By year, on the day that contributions are paid, as today's valuation expects them."""

    normal: Floats
    expenses: Floats


def expected_costs(scheme: Scheme) -> Costs:
    plan, counted = scheme.model.plan, scheme.counted
    if counted is None:
        return Costs(scheme.normal_costs, np.zeros(plan.years))
    factors, projected = valuation_curve(scheme).discount(plan.times), plan.projected_payments
    earning = (np.diff(counted.earned, axis=0) * projected * factors).sum(axis=1)
    normal = scheme.normal_costs + by_year(tuple(earning), plan.years) / factors
    return Costs(normal, counted.expenses * projected)


def expected_liabilities(scheme: Scheme) -> Floats:
    """At the start of each year and at the end of the last, if all turns out as assumed."""
    plan, costs, curve = scheme.model.plan, expected_costs(scheme), valuation_curve(scheme)
    flows = (costs.normal + costs.expenses - plan.projected_payments) * curve.discount(plan.times)
    rolled = position(scheme).liability + np.cumsum(np.append(0.0, flows))
    liabilities: Floats = rolled / curve.discount(np.arange(plan.years + 1.0))
    return liabilities


def shortfall_in_returns(scheme: Scheme) -> str:
    """A sentence, if the valuation counts on more than the investments can be expected to earn."""
    model = scheme.model
    earned = model.strategy.compound_return(model.plan, model.economy)
    assumed = mean_yield(model.plan, valuation_curve(scheme))
    if not earned < assumed - _NOTABLE_SHORTFALL:
        return ""
    return (
        f"The investments cannot be expected to compound at over {earned:.2%} a year, which is "
        f"under the discount rate of {assumed:.2%}. So the funded ratio is flattered, and losses "
        "are likely."
    )
