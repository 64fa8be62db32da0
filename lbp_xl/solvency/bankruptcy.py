"""When a plan runs dry, by how much, and what it holds along the way."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.estimates import Estimate, percentiles, share_error, share_interval
from lbp_xl.economy.increases import Increases
from lbp_xl.economy.sampling import tally
from lbp_xl.errors import NoAnswer
from lbp_xl.solvency.fund import Fund, Model, Outcome
from lbp_xl.solvency.plan import Funding
from lbp_xl.solvency.precision import to_precision

_MOST_VALUES_HELD = 25_000_000


def cumulative_share(event_years: Integers, horizon: int) -> Floats:
    """The share of paths whose event has come by each year. Years count from 0."""
    counts = np.bincount(event_years, minlength=horizon)[:horizon]
    return np.cumsum(counts) / float(len(event_years))


@dataclass(frozen=True)
class Bankruptcy:
    """The probability of having missed a payment by each year (Das et al., Figure 1)."""

    probabilities: Floats
    effective_paths: Integers  # by year, the independent paths that would be as precise
    paths: int

    @property
    def standard_errors(self) -> Floats:
        return share_error(self.probabilities, self.effective_paths)

    @property
    def estimates(self) -> list[Estimate]:
        by_year = zip(self.probabilities, self.effective_paths, strict=True)
        return [share_interval(float(share), int(paths)) for share, paths in by_year]


def bankruptcy_estimates(model: Model) -> Bankruptcy:
    return to_precision(model, _bankruptcy, lambda found: max(e.reach for e in found.estimates))


def bankruptcy_curve(model: Model) -> Floats:
    return bankruptcy_estimates(model).probabilities


def _bankruptcy(model: Model) -> Bankruptcy:
    paths = np.arange(model.simulation.paths)
    ruin = model.fund().ruin_years(Funding.of(model.plan), paths)
    counts = tally(paths, ruin, model.plan.years + 1).cumsum(axis=1)[:, :-1]
    effective = model.simulation.effective_paths(counts)
    return Bankruptcy(counts.sum(axis=0) / len(paths), effective, len(paths))


def asset_percentiles(model: Model, levels: Sequence[float]) -> list[list[Estimate]]:
    """By year, percentiles of assets at market value after the payment. Bankrupt paths hold 0."""
    fund = model.fund()
    # A large run is repeated for a few years at a time, to bound its memory.
    span = _MOST_VALUES_HELD // fund.paths
    return [
        by_level
        for first in range(0, model.plan.years, span)
        for by_level in _percentiles(fund, slice(first, first + span), levels)
    ]


def _percentiles(fund: Fund, years: slice, levels: Sequence[float]) -> list[list[Estimate]]:
    assets = np.empty((len(fund.projected[years]), fund.paths))

    def keep(paths: Integers, outcome: Outcome) -> None:
        assets[:, paths] = outcome.assets[:, years].T

    fund.for_all_paths(keep, with_assets=True)
    return [percentiles(sample, levels) for sample in assets]


@dataclass(frozen=True)
class Shortfalls:
    """One entry for each path that goes bankrupt."""

    year: Floats  # counted from 1
    first_unpaid: Floats  # the part of that year's payment that is missing, in that year's money
    present_value: Floats  # the sum today that, earning the discount rate, would pay all the rest


def shortfalls(model: Model, discount: Curve, real: bool = False) -> Shortfalls:
    """With `real`, the curve is a real one made nominal at projected inflation, and each path
    puts its own inflation in the place of that."""
    plan, fund = model.plan, model.fund()
    prices = replace(model, plan=replace(plan, increases=Increases())).fund() if real else None
    factors = discount.discount(plan.times)
    years = np.arange(plan.years)
    found = np.empty((3, fund.paths))

    def keep(paths: Integers, outcome: Outcome) -> None:
        ruin = outcome.ruin[:, None]
        received = (years < fund.sponsor_stops(paths)[:, None]) * np.array(plan.contributions)
        net_payments = fund.surprise(paths) * fund.projected - received
        owed = np.where(years > ruin, net_payments, (years == ruin) * outcome.unpaid[:, None])
        if prices:
            owed /= prices.inflation_surprise(paths)
        # The peak, not the total: a late contribution cannot meet an earlier payment.
        needed = np.cumsum(owed * factors, axis=1).max(axis=1)
        found[:, paths] = outcome.ruin + 1, outcome.unpaid, needed

    fund.for_all_paths(keep)
    bankrupt = found[0] <= plan.years
    if not bankrupt.any():
        raise NoAnswer(f"None of the {fund.paths:,} paths goes bankrupt, so there is no shortfall.")
    return Shortfalls(*found[:, bankrupt])
