"""The Vasicek model, dx = reversion (mean - x) dt + volatility dW.

Paths use the exact transition, equation (4) of Das et al., and bond prices their equation (6).
Both are written so that they hold at and near zero reversion.
"""

import math
from dataclasses import astuple, dataclass

import numpy as np
from scipy.special import exprel

from lbp_xl.compiled.numerics import Floats, kernel
from lbp_xl.errors import require

# With little reversion the formula's convexity term grows as the cube of the term, and prices
# run away. Past this price for 1 of face value the model is no longer describing a bond.
_HIGHEST_PRICE = 100.0


@dataclass(frozen=True)
class Vasicek:
    """A mean-reverting rate, continuously compounded."""

    start: float
    mean: float
    reversion: float
    volatility: float

    def __post_init__(self) -> None:
        require(all(map(math.isfinite, astuple(self))), f"{self}: expected finite numbers.")
        require(
            self.reversion >= 0 and self.volatility >= 0,
            f"{self}: reversion and volatility cannot be negative.",
        )

    def deviation(self, horizons: Floats) -> Floats:
        """The standard deviation of the rate at each horizon."""
        spread: Floats = self.volatility * np.sqrt(
            horizons * exprel(-2 * self.reversion * horizons)
        )
        return spread

    def simulate(self, shocks: Floats, steps: Floats, floor: float = -math.inf) -> Floats:
        """The rate after each step, from normal shocks with a row a step and a column a path."""
        shocks = np.ascontiguousarray(shocks)
        rates = np.empty_like(shocks)
        memory = np.exp(-self.reversion * steps)
        pull = self.mean * (1 - memory)
        _simulate(float(self.start), memory, pull, self.deviation(steps), floor, shocks, rates)
        return rates

    def price_terms(self, terms: Floats) -> tuple[Floats, Floats]:
        """The paper's A and B: at short rate r, 1 due at a term costs exp(B - r A)."""
        decay = self.reversion * terms
        a = terms * exprel(-decay)
        # The integral of A squared, over term cubed. The closed form cancels badly near zero.
        small = decay < 0.01
        x = np.where(small, 1.0, decay)
        closed_form = (1 - 2 * exprel(-x) + exprel(-2 * x)) / x**2
        series = np.polyval([-1 / 320, 31 / 2520, -1 / 24, 7 / 60, -1 / 4, 1 / 3], decay)
        convexity = self.volatility**2 * terms**3 * np.where(small, series, closed_form) / 2
        return a, self.mean * (a - terms) + convexity

    def discount(self, times: Floats) -> Floats:
        """The price today of 1 due at each time."""
        a, b = self.price_terms(times)
        prices: Floats = np.exp(b - self.start * a)
        return prices

    def require_sound_prices(self, name: str, years: int) -> None:
        """Refuse a model whose bond prices run away within the horizon."""
        a, b = self.price_terms(np.arange(years + 1.0))
        too_high = b - self.start * a > math.log(_HIGHEST_PRICE)
        require(
            not too_high.any(),
            f"The {name} model prices 1 due in {too_high.argmax()} years above "
            f"{_HIGHEST_PRICE:g}. Raise {name} reversion or {name} mean, or lower {name} "
            "volatility.",
        )


@kernel
def _simulate(
    start: float,
    memory: Floats,
    pull: Floats,
    deviation: Floats,
    floor: float,
    shocks: Floats,
    rates: Floats,
) -> None:
    for step in range(len(shocks)):
        kept, drawn, spread = memory[step], pull[step], deviation[step]
        for i in range(shocks.shape[1]):
            before = rates[step - 1, i] if step else start
            rates[step, i] = max(floor, before * kept + (drawn + spread * shocks[step, i]))
