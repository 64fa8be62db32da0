"""Known cash flows at known rates: implied rates, duration and convexity."""

import math
from dataclasses import dataclass

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.conventions import Compounding
from lbp_xl.economy.curves import Curve
from lbp_xl.errors import require

# Continuous rates between which a root is sought, closer together where rates are found in life.
_USUAL = -0.1, 0.5
_FORCES = np.concatenate(([-3, -1, -0.3], np.linspace(*_USUAL, 61), [0.7, 1, 2, 5]))


@dataclass(frozen=True, eq=False)
class CashFlows:
    """Amounts, the years from today at which they fall, and how rates on them are quoted."""

    amounts: Floats
    times: Floats
    compounding: Compounding = Compounding.ANNUAL

    def value(self, curve: Curve) -> float:
        return math.fsum(self.amounts * curve.discount(self.times))

    def implied_rate(self, value: float) -> float:
        """The one discount rate that gives this present value; NaN if none does, or several.

        >>> round(CashFlows(np.array([0, 121.0]), np.array([1.0, 2.0])).implied_rate(100), 12)
        0.1
        """
        from scipy.optimize import brentq  # slow to import

        def excess(force: float) -> float:
            return float(np.sum(self.amounts * np.exp(-force * self.times))) - value

        if not (math.isfinite(value) and np.any(self.amounts * self.times)):
            return math.nan
        above = np.array([excess(force) > 0 for force in _FORCES])
        crossings = np.flatnonzero(above[:-1] != above[1:])
        if len(crossings) > 1:  # flows of both signs have further roots at absurd rates
            lows = _FORCES[crossings]
            crossings = crossings[(lows >= _USUAL[0]) & (lows < _USUAL[1])]
        if len(crossings) != 1:
            return math.nan
        force = float(brentq(excess, *_FORCES[crossings[0] :][:2], xtol=1e-15))
        return self.compounding.quoted(force)

    def measured(self, curve: Curve, shift: float = 0.0) -> "Measurement":
        """With `shift` added to every spot rate, as quoted."""
        later = self.times > 0
        times, amounts = self.times[later], self.amounts[later]
        factors = curve.discount(times)
        require(np.all(factors > 0), "The curve's rates are too high to discount these payments.")
        forces = -np.log(factors) / times
        if self.compounding is Compounding.CONTINUOUS:
            factors, slopes, bends = np.exp(-(forces + shift) * times), times, times**2
        else:
            periods = self.compounding.periods
            growth = np.exp(forces / periods) + shift / periods
            require(np.all(growth > 0), "A shifted rate falls to -100% or below.")
            factors = growth ** -(periods * times)
            slopes, bends = times / growth, times * (times + 1 / periods) / growth**2
        values = amounts * factors
        value = math.fsum(values) + math.fsum(self.amounts[~later])
        return Measurement(value, *(math.fsum(values * w) / value for w in (times, slopes, bends)))


@dataclass(frozen=True)
class Measurement:
    value: float
    macaulay_duration: float  # the mean time to payment, weighted by present value
    modified_duration: float  # -(dV / di) / V
    convexity: float  # (d2V / di2) / V
