"""Nelson and Siegel's curve, with the three factors of Diebold and Li (2006).

With x = decay * term, the continuous spot rate is
level + slope (1 - exp(-x)) / x + curvature ((1 - exp(-x)) / x - exp(-x)).
"""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy.special import exprel

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.curves import Curve
from lbp_xl.errors import require

DECAY = 0.7308  # Diebold and Li's lambda of 0.0609 a month
# The terms behind the data-based factors. The second of a pair stands in until the first is quoted.
SHORT_TERMS, MEDIUM_TERMS, LONG_TERM = (0.25, 1.0), (2.0, 5.0), 10.0
# These put the hump between about 7 months and 30 years.
_DECAYS = 0.06, 3.0


class Fit(StrEnum):
    NONE = "none"
    DATA_BASED = "data-based"
    LEAST_SQUARES = "least squares"
    FREE_LAMBDA = "free lambda"


def spot_rates(factors: Floats, terms: Floats, decay: float) -> Floats:
    """A rate for each term, from one set of three factors or from a row of them for each date."""
    rates: Floats = (factors[..., None, :] * _loadings(terms, decay)).sum(axis=-1)
    return rates


def _loadings(terms: Floats, decay: float) -> Floats:
    slope = exprel(-decay * terms)
    return np.stack([np.ones_like(slope), slope, slope - np.exp(-decay * terms)], axis=-1)


def data_based(short: Floats, medium: Floats, long: Floats) -> Floats:
    """The paper calls long less short the slope. The model's coefficient is its negative."""
    return np.stack([long, short - long, 2 * medium - short - long], axis=-1)


def least_squares(terms: Floats, rates: Floats, decay: float) -> Floats:
    factors, _, rank, _ = np.linalg.lstsq(_loadings(terms, decay), rates, rcond=1e-8)
    require(rank == 3, "a least squares fit needs at least 3 terms, well apart.")
    return np.asarray(factors, np.float64)


@dataclass(frozen=True)
class NelsonSiegel:
    level: float
    slope: float
    curvature: float
    decay: float = DECAY

    @classmethod
    def fitted(cls, curve: Curve, fit: Fit, decay: float = DECAY) -> "NelsonSiegel":
        """From a market curve's continuous spot rates. A flat curve is its own fit."""
        terms, rates = _quotes(curve)
        if len(terms) == 1:
            return cls(float(rates[0]), 0.0, 0.0, decay)
        if fit is Fit.DATA_BASED:
            factors = data_based(*_three_rates(curve))
        else:
            decay = _best_decay(terms, rates) if fit is Fit.FREE_LAMBDA else decay
            factors = least_squares(terms, rates, decay)
        level, slope, curvature = factors.tolist()
        return cls(level, slope, curvature, decay)

    def rates(self, terms: Floats) -> Floats:
        return spot_rates(np.array([self.level, self.slope, self.curvature]), terms, self.decay)

    def discount(self, times: Floats) -> Floats:
        return np.exp(-times * self.rates(times))

    def error(self, curve: Curve) -> float:
        """Root mean square, of the spot rates at the curve's terms."""
        terms, rates = _quotes(curve)
        return float(np.sqrt(np.mean((self.rates(terms) - rates) ** 2)))


def _quotes(curve: Curve) -> tuple[Floats, Floats]:
    terms = np.array(curve.terms, np.float64)
    return terms, -np.array(curve.log_discounts) / terms


def _three_rates(curve: Curve) -> Floats:
    require(
        curve.terms[0] <= SHORT_TERMS[1] and curve.terms[-1] >= LONG_TERM,
        "the data-based factors need terms from 1 year or less to 10 years or more.",
    )
    short = SHORT_TERMS[curve.terms[0] > SHORT_TERMS[0]]
    medium = MEDIUM_TERMS[MEDIUM_TERMS[0] not in curve.terms and MEDIUM_TERMS[1] in curve.terms]
    terms = np.array([short, medium, LONG_TERM])
    rates: Floats = -np.interp(terms, curve.terms, curve.log_discounts) / terms
    return rates


def _best_decay(terms: Floats, rates: Floats) -> float:
    from scipy.optimize import minimize_scalar  # slow to import

    require(len(terms) >= 5, "fitting lambda too needs at least 5 terms.")

    def error(decay: float) -> float:
        loadings = _loadings(terms, decay)
        factors = np.asarray(np.linalg.lstsq(loadings, rates, rcond=1e-8)[0], np.float64)
        return float(np.sum((spot_rates(factors, terms, decay) - rates) ** 2))

    # The error has several local minima, so each one that a grid shows is refined.
    grid = np.geomspace(*_DECAYS, 60)
    errors = np.array([np.inf, *map(error, grid), np.inf])
    dips = np.flatnonzero((errors[1:-1] <= errors[:-2]) & (errors[1:-1] <= errors[2:])).tolist()
    spans = ((grid[max(dip - 1, 0)], grid[min(dip + 1, len(grid) - 1)]) for dip in dips)
    found = (minimize_scalar(error, bounds=span, options={"xatol": 1e-9}) for span in spans)
    return float(min(found, key=lambda result: result.fun).x)
