"""Market yield curves.

The logarithm of the discount factor is linear between terms, so the forward rate is flat there.
The first forward rate holds from today, and the last holds for ever.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.conventions import Compounding
from lbp_xl.errors import require


class CurveType(StrEnum):
    SPOT = "spot"
    FORWARD = "forward"
    PAR = "par"
    PRICE = "price"


@dataclass(frozen=True)
class Curve:
    """Discount factors at rising terms, in years.

    >>> curve = Curve.from_quotes([1, 2], [0.02, 0.03], CurveType.FORWARD, Compounding.ANNUAL)
    >>> float(round(1 / curve.discount(np.array([3.0]))[0], 6))  # 1.02 * 1.03 * 1.03
    1.082118
    """

    terms: tuple[float, ...]
    log_discounts: tuple[float, ...]

    @classmethod
    def flat(cls, rate: float, compounding: Compounding | str) -> "Curve":
        """One rate at every term. `compounding` is "annual", "semi-annual" or "continuous"."""
        return cls((1.0,), (-Compounding(compounding).force(rate),))

    @classmethod
    def from_quotes(
        cls,
        terms: Sequence[float],
        quotes: Sequence[float],
        kind: CurveType | str,
        compounding: Compounding | str,
    ) -> "Curve":
        """A forward rate runs from the term before to its own; a price is of 1 due at its term."""
        require(len(terms) == len(quotes) > 0, "A curve needs one quote for each term.")
        require(
            all(earlier < later for earlier, later in pairwise([0.0, *terms])),
            "A curve's terms must be above 0 and rise.",
        )
        kind = CurveType(kind)
        if kind is CurveType.PRICE:
            return cls(tuple(terms), tuple(math.log(price) for price in quotes))
        if kind is CurveType.PAR and compounding == Compounding.SEMI_ANNUAL:
            return cls.from_half_yearly_par(terms, quotes)
        forces = np.array([Compounding(compounding).force(rate) for rate in quotes])
        if kind is CurveType.SPOT:
            return cls(tuple(terms), tuple(-forces * terms))
        if kind is CurveType.FORWARD:
            return cls(tuple(terms), tuple(-np.cumsum(forces * np.diff(terms, prepend=0.0))))
        curve = cls((), ())
        for term, force in zip(terms, forces, strict=True):
            curve = curve._with_par_bond(term, force)
        return curve

    @classmethod
    def from_half_yearly_par(cls, terms: Sequence[float], yields: Sequence[float]) -> "Curve":
        """In half years, these are bonds with one coupon a period. Bills pay simple interest."""
        per_period = [
            rate / 2 if term >= 0.5 else (1 + rate * term) ** (0.5 / term) - 1
            for term, rate in zip(terms, yields, strict=True)
        ]
        periods = [2 * term for term in terms]
        curve = cls.from_quotes(periods, per_period, CurveType.PAR, Compounding.ANNUAL)
        return cls(tuple(terms), curve.log_discounts)

    @classmethod
    def from_segments(cls, rates: Sequence[float]) -> "Curve":
        """The three annual rates of 26 USC 430(h)(2): under 5 years, under 20, and beyond."""
        terms = 5 - 1e-9, 5.0, 20 - 1e-9, 20.0, 21.0
        spots = [rates[segment] for segment in (0, 1, 1, 2, 2)]
        return cls.from_quotes(terms, spots, CurveType.SPOT, Compounding.ANNUAL)

    def plus(self, force: float) -> "Curve":
        """With a continuous rate added at every term."""
        pairs = zip(self.terms, self.log_discounts, strict=True)
        return Curve(self.terms, tuple(log - force * term for term, log in pairs))

    def discount(self, times: Floats) -> Floats:
        """The price today of 1 due at each time."""
        terms = np.array((0.0, *self.terms))
        logs = np.array((0.0, *self.log_discounts))
        last_forward = (logs[-2] - logs[-1]) / (terms[-1] - terms[-2])
        beyond = np.maximum(times - terms[-1], 0.0)
        factors: Floats = np.exp(np.interp(times, terms, logs) - last_forward * beyond)
        return factors

    def _with_par_bond(self, term: float, force: float) -> "Curve":
        """This curve, extended so that a bond with yearly coupons at the given yield costs 1."""
        from scipy.optimize import brentq  # slow to import, and only par curves need it

        dates = term - np.arange(math.ceil(term), dtype=np.float64)[::-1]
        flows = np.expm1(force * np.diff(dates, prepend=0.0))
        flows[-1] += 1

        def extended(log_discount: float) -> Curve:
            return Curve((*self.terms, term), (*self.log_discounts, log_discount))

        def premium(log_discount: float) -> float:
            return math.fsum(flows * extended(log_discount).discount(dates)) - 1

        lowest, highest = -200.0, 50.0
        require(
            premium(lowest) < 0 < premium(highest),
            f"no discount factor prices the {term:g}-year bond at par, given the shorter yields.",
        )
        return extended(brentq(premium, lowest, highest, xtol=1e-15))
