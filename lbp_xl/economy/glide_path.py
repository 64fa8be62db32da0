"""Returns that change from year to year, as a portfolio's do along a glide path."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.economy.asset_classes import AssetClasses, Portfolio
from lbp_xl.economy.conventions import by_step as by_step
from lbp_xl.economy.sampling import Simulation
from lbp_xl.economy.streams import Risk
from lbp_xl.economy.streams import lognormals as lognormals
from lbp_xl.errors import require


@dataclass(frozen=True)
class ReturnsByYear:
    """The portfolio held in each year from year 1. The last is held from then on."""

    portfolios: tuple[Portfolio, ...]

    def __post_init__(self) -> None:
        require(self.portfolios, "Expected a portfolio for at least one year.")

    @classmethod
    def constant(cls, mean: float, volatility: float) -> "ReturnsByYear":
        return cls((Portfolio(mean, volatility),))

    @classmethod
    def glide(
        cls,
        classes: AssetClasses,
        years: Sequence[int],
        portfolios: Sequence[Portfolio],
        straight: bool = True,
    ) -> "ReturnsByYear":
        """Between the years listed, weights move in a straight line or else stay as they were."""
        require(
            len(years) == len(portfolios) > 0
            and years[0] == 1
            and all(before < after for before, after in pairwise(years)),
            "A glide path needs a portfolio for each year listed, and years that rise from 1.",
        )
        held = []
        for year in range(1, years[-1]):
            row = bisect_right(years, year) - 1
            share = straight * (year - years[row]) / (years[row + 1] - years[row])
            ends = zip(portfolios[row].weights, portfolios[row + 1].weights, strict=True)
            held.append(classes.portfolio([a + share * (b - a) for a, b in ends]))
        return cls((*held, portfolios[-1]))

    def over(self, years: int) -> list[Portfolio]:
        return [self.portfolios[min(year, len(self.portfolios) - 1)] for year in range(years)]

    def log_moments(self, years: int) -> tuple[Floats, Floats]:
        """The mean and standard deviation of log(1 + return) in each year, if it is normal."""
        laws = [portfolio.lognormal for portfolio in self.over(years)]
        means = [law.drift - law.volatility**2 / 2 for law in laws]
        return np.array(means), np.array([law.volatility for law in laws])

    def simulate(self, simulation: Simulation, paths: Integers, steps: Floats) -> Floats:
        """What 1 grows to over each step, on the same draws as a fixed mix."""
        means, deviations = self.log_moments(len(steps))
        growth = simulation.shocks(Risk.RETURN, paths, len(steps))
        lognormals(by_step(means, steps[0]), np.sqrt(by_step(deviations**2, steps[0])), growth)
        return growth

    @property
    def in_words(self) -> str:
        first, last = (
            f"a mean return of {_percent(p.mean)} and a volatility of {_percent(p.volatility)}"
            for p in (self.portfolios[0], self.portfolios[-1])
        )
        if len(set(self.portfolios)) == 1:
            return f"a portfolio with {first}"
        return f"a portfolio that moves from {first} to {last} by year {len(self.portfolios)}"


def _percent(share: float) -> str:
    return f"{math.floor(1e4 * share + 0.5) / 100:g}%"
