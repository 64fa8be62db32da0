"""SAM and FAM (Das et al., 4.5), and the extra money that would reach a target."""

import math
from dataclasses import dataclass

import numpy as np

from lbp_xl.economy.estimates import Estimate
from lbp_xl.errors import NoAnswer, require
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.plan import Funding
from lbp_xl.solvency.precision import to_precision
from lbp_xl.solvency.requirement import Limits, least_multiple

RELEASED = (
    'No amount of money reaches the target, as all that is over the "Surplus threshold" is '
    "released. Raise the threshold, or take less risk. LBP_BANKRUPTCY gives the chance as it is."
)


@dataclass(frozen=True)
class AssetMultiple(Estimate):
    """SAM or FAM, with the limit that binds."""

    binding_year: int
    binding_limit: float
    paths: int


def sam(model: Model, max_bankruptcy: float, *, confirm: bool = True) -> AssetMultiple:
    """1 over the least multiple of assets and contributions that keeps bankruptcy in its limit.

    >>> from lbp_xl.solvency.mix import Mix
    >>> from lbp_xl.solvency.plan import Plan
    >>> plan = Plan(100, (), (0, 242), basis="fixed")  # needs 200 today, at a certain 10%
    >>> round(sam(Model(plan, Mix(0.10, 0)), 0.05).value, 6)
    0.5
    """
    return fam(model, _overall(model, max_bankruptcy), confirm=confirm)


def fam(model: Model, limits: Limits, *, confirm: bool = True) -> AssetMultiple:
    """As `sam`, with limits that change by year. They hold at every higher funding too."""
    return to_precision(
        model, lambda sized: _fam(sized, limits, confirm), lambda found: found.reach
    )


def _fam(model: Model, limits: Limits, confirm: bool) -> AssetMultiple:
    nothing = Funding(0.0, np.zeros(model.plan.years))
    own = Funding.of(model.plan)
    needed = least_multiple(model.fund(), nothing, own, limits, confirm, lasting=True)
    alpha = needed.multiple
    if needed.binding is None:
        raise NoAnswer(
            "The limits are met with no assets at all, so there is no least multiple. Use a limit "
            "below 100% on a year by which something is owed."
        )
    if alpha.value == math.inf:
        _blame_exit(model)
        raise NoAnswer(
            "No multiple of the assets and contributions reaches the target: the plan has too "
            "little before a payment falls due."
        )
    high = 1 / alpha.low if alpha.low else math.inf
    return AssetMultiple(
        1 / alpha.value, 1 / alpha.high, high, *needed.binding, model.simulation.paths
    )


def _blame_exit(model: Model) -> None:
    if model.exit and model.exit.releases:
        raise NoAnswer(RELEASED)


def lump_sum(model: Model, max_bankruptcy: float) -> Estimate:
    """The least sum, added to the assets today, that keeps bankruptcy in its limit; 0 if none."""
    return _extra(model, max_bankruptcy, today=1.0, years=0)


def level_contribution(model: Model, max_bankruptcy: float, years: int) -> Estimate:
    """The same as a fixed amount added to the contributions of each of the first `years` years."""
    horizon = model.plan.years
    require(1 <= years <= horizon, f"years: found {years}; expected 1 to the plan's {horizon}.")
    return _extra(model, max_bankruptcy, today=0.0, years=years)


def _overall(model: Model, max_bankruptcy: float) -> Limits:
    return Limits(((model.plan.years, max_bankruptcy),))


def _extra(model: Model, max_bankruptcy: float, today: float, years: int) -> Estimate:
    def reach(extra: Estimate) -> float:
        """As for SAM: the doubt, over all the money that the plan would then have."""
        times, plan = today + years, model.plan
        money = plan.assets + sum(plan.contributions) + times * extra.value
        return times * extra.reach / money if money else 0.0

    return to_precision(model, lambda sized: _least(sized, max_bankruptcy, today, years), reach)


def _least(model: Model, max_bankruptcy: float, today: float, years: int) -> Estimate:
    plan = model.plan
    unit = max(plan.liabilities)  # so that the search is the same in any currency unit
    extra = Funding(today * unit, np.where(np.arange(plan.years) < years, unit, 0.0))
    limits = _overall(model, max_bankruptcy)
    units = least_multiple(model.fund(), Funding.of(plan), extra, limits).multiple
    if units.value == math.inf:
        _blame_exit(model)
        raise NoAnswer("No amount of extra money reaches the target under these assumptions.")
    return Estimate(unit * units.value, unit * units.low, unit * units.high)
