"""A portfolio of asset classes whose bonds move with the rates that move the liability.

Over a step it earns cash * X plus, for each class, its weight times (Z - cash). Z is the path's
return on a zero-coupon bond of the class's duration. X is lognormal, with the mean and the variance
that leave the first year's return those of the portfolio.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.elementary import exp
from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats, kernel
from lbp_xl.economy import asset_classes
from lbp_xl.economy.asset_classes import AssetClasses
from lbp_xl.economy.conventions import by_step
from lbp_xl.economy.factors import Factor, Lognormal
from lbp_xl.economy.market.dynamics import Part, lasting, loadings
from lbp_xl.economy.market.model import Market
from lbp_xl.economy.market.paths import Paths
from lbp_xl.economy.streams import lognormals
from lbp_xl.errors import require
from lbp_xl.projection.levers import RETURN_STEPS, VOLATILITY_STEPS, Lever
from lbp_xl.solvency.market.values import market_of
from lbp_xl.solvency.plan import Plan
from lbp_xl.solvency.ratios import mean_yield

_PREMIUM_TERM = 10.0  # a class's mean is taken as a premium over the zero rate of this term


class Holding(NamedTuple):
    """What is known of a class beyond its returns."""

    duration: float = 0.0
    indexed: bool = False
    collateral: bool = False
    fee: float = 0.0


class _Bond(NamedTuple):
    weight: float
    duration: float
    indexed: bool


@dataclass(frozen=True)
class Allocation:
    """`weights` has a row for each year from year 1, and the last holds from then on.

    The shifts, for sensitivities, are added to every year's mean return and volatility.
    """

    classes: AssetClasses
    weights: tuple[tuple[float, ...], ...]
    holdings: tuple[Holding, ...]
    return_shift: float = 0.0
    volatility_shift: float = 0.0
    fitted: Market | None = None  # that X is fitted to, if not the one in which it is run

    def __post_init__(self) -> None:
        require(len(self.holdings) == len(self.classes.names), "Expected a holding for each class.")
        require(min(map(min, self.weights)) >= 0, "An allocation's weights cannot be negative.")

    def _held(self, year: int) -> Iterator[tuple[float, Holding]]:
        return zip(self.weights[min(year, len(self.weights) - 1)], self.holdings, strict=True)

    def after_fees(self, year: int = 0) -> asset_classes.Portfolio:
        gross = self.classes.portfolio([weight for weight, _ in self._held(year)])
        mean = gross.mean - math.fsum(w * held.fee for w, held in self._held(year))
        volatility = max(gross.volatility + self.volatility_shift, 0.0)
        return replace(gross, mean=mean + self.return_shift, volatility=volatility)

    def collateral(self, year: int, rise: float) -> float:
        marked = ((w, held.duration) for w, held in self._held(year) if held.collateral)
        return math.fsum(w * math.exp(-rise * duration) for w, duration in marked)

    def durations(self) -> tuple[float, float]:
        timed = [(weight * held.duration, held.indexed) for weight, held in self._held(0)]
        return math.fsum(d for d, _ in timed), math.fsum(d for d, indexed in timed if indexed)

    def a_year_on(self) -> "Allocation":
        return replace(self, weights=self.weights[1:] or self.weights)

    def fitted_to(self, market: Market) -> "Allocation":
        return replace(self, fitted=market)

    @property
    def levers(self) -> tuple[Lever, ...]:
        return (
            Lever("Shift in returns", "strategy.portfolio.return_shift", RETURN_STEPS),
            Lever("Shift in volatility", "strategy.portfolio.volatility_shift", VOLATILITY_STEPS),
        )

    @property
    def in_words(self) -> str:
        count, today = sum(weight > 0 for weight in self.weights[0]), self.after_fees()
        moving = f", changing until year {len(self.weights)}" if self.weights[1:] else ""
        return (
            f"{count} asset class{'es' if count > 1 else ''} with a mean return of "
            f"{today.mean:.2%} and a volatility of {today.volatility:.1%}{moving}"
        )

    def compound_return(self, plan: Plan) -> float:
        market, today = market_of(plan, "An allocation"), self.after_fees()
        return (1 + today.geometric_mean) * (1 + mean_yield(plan, market)) / _ten_years(market) - 1

    def covariance_with(self, plan: Plan, rates: Floats, inflation: Floats) -> tuple[Floats, float]:
        """Of each class's return with the change in some payments' value, and that one's variance.

        Those are the values of the payments, on the plan's dates, that follow each curve.
        """
        market = market_of(plan, "The surplus")
        owed = np.zeros_like(_shocks(_Bond(1.0, 0.0, False), market))
        for time, whole, indexed in zip(plan.times.tolist(), rates, inflation, strict=True):
            nominal, real = (_shocks(_Bond(1.0, time, each), market) for each in (False, True))
            owed += whole * nominal + indexed * (real - nominal)
        owed /= float(market.discount(np.ones(1))[0])
        return (self._loadings(market) * owed).sum(axis=1), math.fsum(owed**2)

    def bond_covariance(self, market: Market) -> Floats:
        """Of the classes' returns, as far as rates and inflation move them."""
        held = self._loadings(market)
        covariance: Floats = (held[:, None] * held).sum(axis=2)
        return covariance

    def _loadings(self, market: Market) -> Floats:
        """By class, as `_shocks` gives them, but on the value at the year's end."""
        held = [_shocks(_Bond(1.0, h.duration, h.indexed), market) for h in self.holdings]
        return np.array(held) / float(market.discount(np.ones(1))[0])

    def bond_volatility(self, market: Market, year: int = 0) -> float:
        """What rates and inflation alone give the portfolio."""
        bonds = _bonds(self, year)
        weights = np.array([bond.weight for bond in bonds])
        return math.sqrt(math.fsum((np.outer(weights, weights) * _covariance(bonds, market)).flat))

    def own_return(self, market: Market, year: int) -> Lognormal:
        """X, over a year."""
        whole, cash = self.after_fees(year), 1 / float(market.discount(np.ones(1))[0])
        left = max(whole.volatility**2 - self.bond_volatility(market, year) ** 2, 0.0)
        # Where X is correlated with the bonds, its variance counts that too.
        growth = loadings(market.dynamics, 1.0)[Part.GROWTH]
        shared = math.fsum(
            b.weight * math.fsum(growth * _shocks(b, market)) for b in _bonds(self, year)
        )
        deviation = math.sqrt(shared**2 + left / cash**2) - shared if left else 0.0
        return Lognormal.from_moments((1 + whole.mean) / _ten_years(market) - 1, deviation)

    def over_cash(self, futures: Paths) -> Floats:
        market, steps = futures.market, futures.steps
        means, deviations, bonds = _prepared(self, market, tuple(steps.tolist()))
        if market.script:
            growth = futures.growth()
        else:
            lognormals(means, deviations, growth := futures.return_shocks())
        none = np.empty((0, 0))
        for indexed, terms in bonds:
            prices = (futures.inflation(), futures.prices()) if indexed else (none, none)
            _add_bond(terms, futures.rate(), *prices, growth)
        return growth


def _ten_years(market: Market) -> float:
    return float(market.discount(np.array([_PREMIUM_TERM]))[0] ** (-1 / _PREMIUM_TERM))


def _bonds(allocation: Allocation, year: int) -> list[_Bond]:
    """Two nominal and two indexed, so that the work does not grow with the classes.

    They have the weight and the first three moments of the durations that they stand for.
    """
    found = []
    for indexed in (False, True):
        own = [
            (w, h.duration)
            for w, h in allocation._held(year)
            if h.duration and h.indexed is indexed
        ]
        total = math.fsum(weight for weight, _ in own)
        mean = math.fsum(w * d for w, d in own) / total if total else 0.0
        variance, third = (
            math.fsum(w * (d - mean) ** n for w, d in own) / (total or 1) for n in (2, 3)
        )
        if variance < 1e-9:
            found += [_Bond(total, mean, indexed), _Bond(0.0, mean, indexed)]
            continue
        middle = third / variance / 2
        low, high = (middle + side * math.sqrt(middle**2 + variance) for side in (-1, 1))
        shares = high / (high - low), -low / (high - low)
        found += [
            _Bond(total * s, mean + d, indexed) for s, d in zip(shares, (low, high), strict=True)
        ]
    return found


def _shocks(bond: _Bond, market: Market) -> Floats:
    """The log of its return in the first year, as weights on independent standard normals."""
    dynamics, left = market.dynamics, np.array(max(bond.duration - 1, 0.0))
    parts = loadings(dynamics, 1.0)
    shocks: Floats = -lasting(dynamics.rate_reversion, left) * parts[Part.RATE]
    if bond.indexed and bond.duration:
        shocks += lasting(dynamics.inflation_reversion, left) * parts[Part.INFLATION]
        shocks += parts[Part.INFLATION_INTEGRAL]
    return shocks


def _covariance(bonds: Sequence[_Bond], market: Market) -> Floats:
    shocks = np.array([_shocks(bond, market) for bond in bonds])
    cash = 1 / float(market.discount(np.ones(1))[0])
    covariance: Floats = cash**2 * np.expm1((shocks[:, None] * shocks).sum(axis=2))
    return covariance


@kept(16)
def _prepared(
    allocation: Allocation, market: Market, steps: tuple[float, ...]
) -> tuple[Floats, Floats, list[tuple[bool, Floats]]]:
    """By step: the mean and deviation of log X, and the terms of each bond for `_add_bond`."""
    listed, starts = len(allocation.weights), np.cumsum((0.0, *steps))
    laws = [
        allocation.own_return(allocation.fitted or market, year)
        for year in range(min(listed, len(steps)))
    ]
    laws += laws[-1:] * (len(steps) - len(laws))
    means = by_step(np.array([law.drift - law.volatility**2 / 2 for law in laws]), steps[0])
    deviations = np.sqrt(by_step(np.array([law.volatility**2 for law in laws]), steps[0]))
    held = [_bonds(allocation, year) for year in range(listed)]
    bonds = []
    for place, first in enumerate(held[0]):
        own = [held[min(int(start), listed - 1)][place] for start in starts[:-1]]
        if any(bond.weight for bond in own):
            terms = [_terms(*each, market) for each in zip(own, starts, steps, strict=False)]
            bonds.append((first.indexed, np.array(terms)))
    return means, deviations, bonds


def _terms(bond: _Bond, start: float, step: float, market: Market) -> list[float]:
    """Its weight, and log(Z / cash) as a constant and slopes on x and y before and after."""
    term = max(bond.duration, step)
    (whole, short), (bought, cash) = market.price_terms(start, np.array([term, step]))
    (left,), (sold,) = market.price_terms(start + step, np.array([term - step]))
    terms = [bond.weight, sold - bought + cash, whole - short, -left, 0.0, 0.0]
    if bond.indexed:
        (before,), (priced,) = market.increase_terms(start, np.array([term]))
        (after,), (repriced,) = market.increase_terms(start + step, np.array([term - step]))
        terms[1] += repriced - priced
        terms[4:] = -before, after
    return terms


@kernel
def _add_bond(
    terms: Floats, rate: Floats, inflation: Floats, prices: Floats, growth: Floats
) -> None:
    """A nominal bond has no rows of inflation or prices."""
    zeros, ones = np.zeros(rate.shape[1]), np.ones(rate.shape[1])
    for step in range(len(rate)):
        weight, level, row = terms[step, 0], terms[step, 1], growth[step]
        x, was_x, on_was_x, on_x = (
            rate[step],
            rate[step - 1] if step else zeros,
            terms[step, 2],
            terms[step, 3],
        )
        if not len(prices):
            for i in range(len(row)):
                row[i] += weight * (exp(level + on_was_x * was_x[i] + on_x * x[i]) - 1)
            continue
        y, was_y = inflation[step], inflation[step - 1] if step else zeros
        index, was_index = prices[step], prices[step - 1] if step else ones
        on_was_y, on_y = terms[step, 4], terms[step, 5]
        for i in range(len(row)):
            logs = level + on_was_x * was_x[i] + on_x * x[i] + on_was_y * was_y[i] + on_y * y[i]
            row[i] += weight * (exp(logs) * index[i] / was_index[i] - 1)


@dataclass(frozen=True)
class GivenReturns:
    """A mix under a hedge: it keeps the returns that it was given, and has no collateral marked."""

    returns: Factor
    in_words: str
    compound: float
    levers: tuple[Lever, ...] = ()

    def over_cash(self, futures: Paths) -> Floats:
        if futures.market.script:
            return futures.growth()
        return futures.simulated(self.returns) / futures.cash()

    def compound_return(self, plan: Plan) -> float:
        return self.compound

    def collateral(self, year: int, rise: float) -> float:
        return 0.0

    def durations(self) -> tuple[float, float]:
        return 0.0, 0.0

    def a_year_on(self) -> "GivenReturns":
        return self

    def fitted_to(self, market: Market) -> "GivenReturns":
        return self
