"""Present values and funded ratios: equations (1) and (2) of Das et al., and RFFR (4.7)."""

import math

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.market.model import Market
from lbp_xl.economy.vasicek import Vasicek
from lbp_xl.solvency.plan import Plan

Prices = Curve | Vasicek | Market


def present_value(plan: Plan, curve: Prices) -> float:
    """The liabilities, as projected today, discounted."""
    return math.fsum(plan.projected_payments * curve.discount(plan.times))


def contributions_value(plan: Plan, curve: Prices) -> float:
    return math.fsum(curve.discount(plan.times) * plan.contributions)


def funded_ratio(plan: Plan, curve: Curve) -> float:
    """Assets over the discounted payments that have been earned.

    >>> from lbp_xl.economy.conventions import Compounding
    >>> plan = Plan(80, (5, 4, 3, 2, 1), (5,) * 15 + (4,) * 15)
    >>> round(funded_ratio(plan, Curve.flat(0.07, Compounding.CONTINUOUS)), 3)
    1.006
    """
    return plan.assets / math.fsum(plan.earned_payments * curve.discount(plan.times))


def augmented_ratio(plan: Plan, curve: Prices) -> float:
    """Assets and discounted contributions, over discounted liabilities."""
    return (plan.assets + contributions_value(plan, curve)) / present_value(plan, curve)


def risk_free_funded_ratio(plan: Plan, treasury: Prices) -> float:
    """The augmented ratio on Treasury STRIPS, from a market curve or from the model."""
    if isinstance(treasury, Vasicek):
        treasury.require_sound_prices("Treasury", plan.years)
    if isinstance(treasury, Market):
        plan = plan.under(treasury)
    return augmented_ratio(plan, treasury)


def mean_yield(plan: Plan, curve: Prices) -> float:
    """The curve's zero rates, weighted as they move the payments' value; effective over a year."""
    return mean_rate(plan, -np.log(np.maximum(curve.discount(plan.times), 1e-300)))


def mean_rate(plan: Plan, log_growth: Floats) -> float:
    """The same, from the log of what 1 grows to by each payment. NaN if all are due today."""
    values = plan.projected_payments * np.exp(-log_growth)
    exposure = math.fsum(values * plan.times)
    return math.expm1(math.fsum(values * log_growth) / exposure) if exposure else math.nan
