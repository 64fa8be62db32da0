"""The random quantities of the economy (Das et al., 4.2 and 4.7).

Each gives a row for the end of every step, and a column for every numbered path.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.special import expit

from lbp_xl.compiled.elementary import exp
from lbp_xl.compiled.numerics import Floats, Integers, kernel
from lbp_xl.economy.market.model import Market
from lbp_xl.economy.market.paths import Paths
from lbp_xl.economy.sampling import Factor as Factor
from lbp_xl.economy.sampling import Simulation
from lbp_xl.economy.streams import Risk, lognormals
from lbp_xl.economy.vasicek import Vasicek
from lbp_xl.errors import require


@dataclass(frozen=True)
class Lognormal:
    """Geometric Brownian motion. Simulates what 1 grows to over each step."""

    drift: float
    volatility: float

    def __post_init__(self) -> None:
        require(
            math.isfinite(self.drift) and 0 <= self.volatility < math.inf,
            f"{self}: expected a finite drift and a volatility of 0 or more.",
        )

    @classmethod
    def from_moments(cls, mean: float, deviation: float) -> "Lognormal":
        """From the arithmetic mean and standard deviation of a year's return."""
        require(mean > -1 and deviation >= 0, "Expected a mean above -1 and no negative deviation.")
        return cls(math.log1p(mean), math.sqrt(math.log1p((deviation / (1 + mean)) ** 2)))

    @property
    def compound_return(self) -> float:
        """The median return, effective over a year."""
        return math.expm1(self.drift - self.volatility**2 / 2)

    def simulate(self, simulation: Simulation, paths: Integers, steps: Floats) -> Floats:
        growth = simulation.shocks(Risk.RETURN, paths, len(steps))
        median = (self.drift - self.volatility**2 / 2) * steps
        lognormals(median, self.volatility * np.sqrt(steps), growth)
        return growth


@dataclass(frozen=True)
class PriceIndex:
    """Prices, 1 today. Over a step they grow at the inflation rate of its start.

    With an `estimate` of inflation, continuously compounded: prices over what it would make them.
    """

    inflation: Vasicek
    estimate: float = 0.0

    def simulate(self, simulation: Simulation, paths: Integers, steps: Floats) -> Floats:
        shocks = simulation.shocks(Risk.INFLATION, paths, len(steps))
        index = self.inflation.simulate(shocks, steps)
        today = np.full(len(paths), float(self.inflation.start)), np.zeros(len(paths))
        _accumulate(*today, float(self.estimate), steps, index)
        return index

    def mean(self, steps: Floats) -> Floats:
        """After each step. The log of prices and the rate of inflation are jointly normal."""
        model, means = self.inflation, []
        rate, level = model.start, 0.0
        of_rate = of_level = shared = 0.0  # the variances and the covariance
        for step, deviation in zip(steps, model.deviation(steps), strict=True):
            memory = math.exp(-model.reversion * step)
            level += (rate - self.estimate) * step
            of_level += step * (2 * shared + step * of_rate)
            shared = memory * (shared + step * of_rate)
            of_rate = memory**2 * of_rate + deviation**2
            rate = model.mean + memory * (rate - model.mean)
            means.append(math.exp(min(max(level + of_level / 2, -300.0), 300.0)))
        return np.array(means)


@dataclass(frozen=True)
class AARate:
    """The short rate of AA bonds, floored at 0."""

    model: Vasicek

    def simulate(self, simulation: Simulation, paths: Integers, steps: Floats) -> Floats:
        shocks = simulation.shocks(Risk.AA_RATE, paths, len(steps))
        return self.model.simulate(shocks, steps, floor=0.0)


@dataclass(frozen=True)
class TreasuryRate:
    """The AA rate over 1 + exp(-x), where the spread factor x is correlated with the AA rate."""

    aa: Vasicek
    spread: Vasicek
    correlation: float

    def simulate(self, simulation: Simulation, paths: Integers, steps: Floats) -> Floats:
        shared = simulation.shocks(Risk.AA_RATE, paths, len(steps))
        own = simulation.shocks(Risk.SPREAD, paths, len(steps))
        shocks = self.correlation * shared + math.sqrt(1 - self.correlation**2) * own
        share: Floats = expit(self.spread.simulate(shocks, steps))
        return share * AARate(self.aa).simulate(simulation, paths, steps)


@dataclass(frozen=True)
class _Correlated:
    returns: Factor
    market: Market

    def simulate(self, simulation: Simulation, paths: Integers, steps: Floats) -> Floats:
        shocks = Paths(self.market, simulation, paths, steps).return_shocks()
        return self.returns.simulate(_Drawn(**vars(simulation), returns=shocks), paths, steps)


@dataclass(frozen=True, kw_only=True)
class _Drawn(Simulation):
    """A simulation whose shocks to returns have been drawn already."""

    returns: Floats

    def shocks(self, risk: int, paths: Integers, years: int) -> Floats:
        return self.returns if risk == Risk.RETURN else super().shocks(risk, paths, years)


@dataclass(frozen=True)
class Economy:
    """The models together. The defaults are the base case of Das et al.

    A `market` takes the place of all their models of rates and inflation.
    """

    stock: Lognormal = field(default=Lognormal(0.07, 0.20))
    inflation: Vasicek = field(default=Vasicek(0.02, 0.025, 0.6, 0.03))
    aa: Vasicek = field(default=Vasicek(0.04, 0.035, 0.5, 0.02))
    treasury: Vasicek = field(default=Vasicek(0.02, 0.0173, 0.0698, 0.00673))
    spread: Vasicek = field(default=Vasicek(1.0, 1.011, 0.0158, 0.1328))
    spread_correlation: float = 0.57
    payment_risk: Factor | None = None  # multiplies each year's payment: mortality, say
    market: Market | None = None

    def __post_init__(self) -> None:
        require(abs(self.spread_correlation) <= 1, "Spread correlation must be from -1 to 1.")
        require(self.aa.start >= 0, "AA start cannot be negative: the AA rate is floored at 0.")

    def correlated(self, returns: Factor) -> Factor:
        """Returns whose shocks move with rates and inflation as the market's growth asset does."""
        if self.market is None:
            return returns
        dynamics = self.market.dynamics
        linked = dynamics.growth_rate_correlation or dynamics.growth_inflation_correlation
        return _Correlated(returns, self.market) if linked else returns


@kernel
def _accumulate(
    before: Floats, log_index: Floats, estimate: float, steps: Floats, rates: Floats
) -> None:
    for step, length in enumerate(steps):
        for i in range(rates.shape[1]):
            log_index[i] += (before[i] - estimate) * length
            before[i] = rates[step, i]
            # Capped so that runaway inflation gives a vast payment, not an infinite one.
            rates[step, i] = exp(min(max(log_index[i], -300.0), 300.0))
