"""The market value of what a plan has still to pay and receive, today and on each path."""

import math
from dataclasses import replace

import numpy as np

from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.market.model import Market
from lbp_xl.economy.market.paths import Paths
from lbp_xl.economy.market.stream import Stream
from lbp_xl.errors import require
from lbp_xl.projection.lives import Revalued
from lbp_xl.solvency.fund import Fund
from lbp_xl.solvency.plan import Plan


def market_of(plan: Plan, needed_by: str) -> Market:
    require(plan.market, f'{needed_by} needs the market economy: give a "Nominal curve".')
    assert plan.market
    return plan.market


Margin = float | tuple[float, ...]  # continuous. If it is by year, the last holds from then on.


class Liability:
    """What a plan has earned, as two streams, one fixed and one indexed. Either may be None.

    `shares` take the place of what is earned just after each payment, with a row for each.
    """

    def __init__(self, plan: Plan, margin: Margin = 0.0, shares: Floats | None = None) -> None:
        self.market = market = market_of(plan, "A value on each path")
        projected, (fixed, indexed) = plan.projected_payments, plan.projected_parts
        self.fixed_amounts = projected * fixed
        self.indexed_amounts = projected * indexed / plan.projected_index  # in today's money
        prices = market.discount(plan.times) * np.exp(-np.atleast_1d(margin)[0] * plan.times)
        self.today = math.fsum(plan.earned_payments * prices)
        if shares is None:
            shares = plan.accrual.by(np.arange(1, plan.years + 1)) if plan.accrual else np.ones(1)
        self.fixed = self.indexed = None
        if self.fixed_amounts.any():
            self.fixed = Stream.of(market, plan.timing, self.fixed_amounts * shares, None, margin)
        if plan.indexed:
            amounts = self.indexed_amounts * shares
            self.indexed = Stream.of(market, plan.timing, amounts, plan.increases, margin)

    def parts(self, futures: Paths, index: Floats) -> tuple[Floats, Floats]:
        """The values of the two, just after each payment. `index` is where increases stand."""
        rate = futures.rate()
        fixed = self.fixed.at(rate) if self.fixed else np.zeros(rate.shape)
        if not self.indexed:
            return fixed, np.zeros(rate.shape)
        return fixed, index * self.indexed.at(rate, futures.inflation())


@kept(8)
def liability_of(plan: Plan, margin: Margin) -> Liability:
    return Liability(plan, margin)


def benefits_only(plan: Plan) -> Plan:
    """Without its money, so that plans which differ only in that share what is kept."""
    return replace(plan, assets=0.0, contributions=(), contribution_volatility=0.0)


def value_kept(plan: Plan, stops: Integers) -> Floats:
    """By year and path, the share of the value earned that is left if service stops in `stops`.

    It is judged at today's prices, just after each payment.
    """
    assert plan.accrual
    values = plan.projected_payments * market_of(plan, "Accrual").discount(plan.times)
    later = np.cumsum((plan.accrual.earned * values)[:, :0:-1], axis=1)[:, ::-1]
    later, years = np.pad(later, ((0, 0), (0, 1))), np.arange(plan.years)[:, None]
    rows = np.minimum(years + 1, plan.accrual.open_years)
    whole, left = later[rows, years], later[np.minimum(rows, stops), years]
    shares: Floats = np.divide(left, whole, out=np.ones(left.shape), where=whole > 0)
    return shares


@kept(16)
def contribution_stream(market: Market, timing: Timing, amounts: tuple[float, ...]) -> Stream:
    return Stream.of(market, timing, np.array(amounts))


class Values:
    """By path and year, just after that year's flows, for the paths that a fund runs on.

    `margin` is added to the curve that discounts the payments. With `whole`, they are all valued,
    earned or not.
    """

    def __init__(self, fund: Fund, margin: Margin = 0.0, whole: bool = False) -> None:
        plan = replace(benefits_only(fund.plan), accrual=None if whole else fund.plan.accrual)
        self._fund, self._liability, self._whole = fund, liability_of(plan, margin), whole
        self.today = self._liability.today

    def price(self, paths: Integers) -> Floats:
        """The value of what is earned, given all that is known by then of members and sponsor."""
        fund, values = self._fund, self.payments(paths)
        plan, lives = fund.plan, fund.economy.payment_risk
        if isinstance(lives, Revalued):
            today = plan.projected_payments * self._liability.market.discount(plan.times)
            values *= lives.revalued(fund.simulation, paths, today, after_payment=True).T
        elif (members := fund.other_surprise(paths)) is not None:
            values *= members
        if plan.accrual and plan.sponsor_failure and not self._whole:
            values *= value_kept(plan, fund.sponsor_stops(paths)).T
        return values

    def payments(self, paths: Integers) -> Floats:
        """At market prices, with the members and the sponsor as projected today."""
        plan, liability, futures = self._fund.plan, self._liability, self._futures(paths)
        values = np.zeros((plan.years, len(paths)))
        if liability.fixed:
            values += liability.fixed.at(futures.rate())
        if liability.indexed:
            # The fund's own index, which the user's scenarios may have set.
            fixed, indexed = plan.projected_parts
            index = (self._fund.inflation_surprise(paths) - fixed) * plan.projected_index / indexed
            values += index.T * liability.indexed.at(futures.rate(), futures.inflation())
        return values.T

    def contributions(self, paths: Integers) -> Floats:
        plan = self._fund.plan
        stream = contribution_stream(self._liability.market, plan.timing, plan.contributions)
        return stream.at(self._futures(paths).rate()).T

    def _futures(self, paths: Integers) -> Paths:
        plan = self._fund.plan
        steps = plan.timing.steps(plan.years)
        return Paths(self._liability.market, self._fund.simulation, paths, steps)


def resources_ratio(plan: Plan) -> float:
    """Assets and promised contributions over what is earned, all at today's market prices."""
    prices = market_of(plan, "A hedge").discount(plan.times)
    earned = math.fsum(plan.earned_payments * prices)
    return (plan.assets + math.fsum(prices * plan.contributions)) / earned if earned else math.inf
