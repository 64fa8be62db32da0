"""Simulated futures of the market economy. Each step is exact."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Literal

import numpy as np

from lbp_xl.compiled.elementary import exp, exps
from lbp_xl.compiled.numerics import Floats, Integers, kernel
from lbp_xl.economy.conventions import by_step
from lbp_xl.economy.market.dynamics import Part, loadings
from lbp_xl.economy.market.model import Market, fit
from lbp_xl.economy.sampling import Factor, Simulation
from lbp_xl.economy.streams import Risk, lognormals

_RISKS = (Risk.AA_RATE, Risk.INFLATION, Risk.INFLATION_WITHIN, Risk.RETURN, Risk.RATE_WITHIN)


def _once(method: Callable[["Paths"], Floats]) -> Callable[["Paths"], Floats]:
    """Before Python 3.12, `cached_property` makes every thread wait for the others."""

    @wraps(method)
    def kept(paths: "Paths") -> Floats:
        if method.__name__ not in paths.kept:
            paths.kept[method.__name__] = method(paths)
        return paths.kept[method.__name__]

    return kept


class Paths:
    """Each series has a row for the end of every step, and a column for every numbered path.

    Only the random numbers that a series needs are drawn, and all series share them.
    """

    def __init__(
        self, market: Market, simulation: Simulation, paths: Integers, steps: Floats
    ) -> None:
        self.market, self._simulation, self._paths, self.steps = market, simulation, paths, steps
        self._fit = fit(market, steps)
        lengths, which = np.unique(steps, return_inverse=True)
        self._loadings = np.array([loadings(market.dynamics, float(n)) for n in lengths])[which]
        self.kept: dict[str, Floats] = {}

    def simulated(self, factor: Factor) -> Floats:
        """Another random quantity, on these paths and steps."""
        return factor.simulate(self._simulation, self._paths, self.steps)

    @_once
    def rate(self) -> Floats:
        """How far the short rate stands from the course that today's curve sets: x."""
        return self._reverting(Part.RATE, self.market.dynamics.rate_reversion)

    @_once
    def inflation(self) -> Floats:
        """How far inflation stands from the course that today's breakeven curve sets: y."""
        return self._reverting(Part.INFLATION, self.market.dynamics.inflation_reversion)

    @_once
    def prices(self) -> Floats:
        """The price index, 1 today."""
        index, weights = self._shocks(Part.INFLATION_INTEGRAL), _next(self._fit.inflation_weight)
        _compound(self._fit.prices, 1.0, weights, self.inflation(), index)
        return index

    def deflator(self) -> Floats:
        """The path's own discount factor. Its mean is today's price."""
        deflator, weights = self._shocks(Part.RATE_INTEGRAL), _next(self._fit.rate_weight)
        _compound(self._fit.deflator, -1.0, weights, self.rate(), deflator)
        return deflator

    def cash(self) -> Floats:
        """What 1 grows to over each step, at the zero rate known at its start."""
        rate = self.rate()
        cash = np.empty_like(rate)
        cash[0], cash[1:] = 0.0, rate[:-1]
        lognormals(-_next(self._fit.discount), _next(self._fit.rate_weight), cash)
        return cash

    def growth(self) -> Floats:
        """What the growth asset earns over each step, as a multiple of what cash does."""
        if script := self.market.script:
            logs = by_step(np.log(script.growth)[: len(self.steps)], float(self.steps[0]))
            return np.repeat(exps(logs)[:, None], len(self._paths), axis=1)
        premium, volatility = self.market.growth_premium, self.market.growth_volatility
        factors, steps = self._shocks(Part.GROWTH), self.steps
        median = (math.log1p(premium) - volatility**2 / 2) * steps
        lognormals(median, np.full(len(steps), float(volatility)), factors)
        return factors

    def return_shocks(self) -> Floats:
        """Standard normals with the growth asset's correlations, for any lognormal return."""
        shocks: Floats = self._shocks(Part.GROWTH)
        shocks /= np.sqrt(np.where(self.steps > 0, self.steps, 1.0))[:, None]
        return shocks

    def _reverting(self, part: Part, reversion: float) -> Floats:
        if script := self.market.script:
            shifts = script.rate_shifts if part is Part.RATE else script.inflation_shifts
            by_date = np.append(0.0, shifts)[np.cumsum(self.steps).astype(np.int64)]
            return np.repeat(by_date[:, None], len(self._paths), axis=1)
        levels = self._shocks(part)
        _revert(exps(-reversion * self.steps), levels)
        return levels

    def _shocks(self, part: Part) -> Floats:
        total, first = np.empty((len(self.steps), len(self._paths))), True
        for risk, weights in zip(_RISKS, self._loadings[:, part].T, strict=True):
            if weights.any():
                if risk.name not in self.kept:
                    self.kept[risk.name] = self._simulation.shocks(risk, self._paths, len(weights))
                _add(weights.copy(), self.kept[risk.name], first, total)
                first = False
        return np.zeros_like(total) if first else total


@dataclass(frozen=True)
class Series:
    """One series of `Paths`, as a factor."""

    market: Market
    name: Literal["rate", "inflation", "prices", "deflator", "cash", "growth"]

    def simulate(self, simulation: Simulation, paths: Integers, steps: Floats) -> Floats:
        series: Floats = getattr(Paths(self.market, simulation, paths, steps), self.name)()
        return series


def _next(table: Floats) -> Floats:
    """From each date to the next."""
    return table.diagonal(1).copy()


@kernel
def _add(weights: Floats, draws: Floats, first: bool, total: Floats) -> None:
    for step, weight in enumerate(weights):
        source, row = draws[step], total[step]
        for i in range(len(row)):
            row[i] = weight * source[i] + (0.0 if first else row[i])


@kernel
def _revert(memory: Floats, shocks: Floats) -> None:
    for step in range(1, len(shocks)):
        kept, before, row = memory[step], shocks[step - 1], shocks[step]
        for i in range(len(row)):
            row[i] += kept * before[i]


@kernel
def _compound(drift: Floats, sign: float, weights: Floats, levels: Floats, shocks: Floats) -> None:
    """Turn the shocks to an integral into exp(drift + sign * integral)."""
    integral = np.zeros(shocks.shape[1])
    for step in range(len(shocks)):
        weight, centre = weights[step] if step else 0.0, drift[step + 1]
        before, row = levels[max(step - 1, 0)], shocks[step]
        for i in range(len(row)):
            integral[i] += weight * before[i] + row[i]
            row[i] = exp(centre + sign * integral[i])
