"""The retirement bond: equation (15) of Mantilla-Garcia et al.

It pays 1 a year in today's money, in arrears, for a fixed term from retirement. The cost-of-living
adjustment (COLA) runs from today, not from retirement. On a real curve, a COLA of 0 gives an
inflation-linked income. Given the chance of being alive at each payment, it is a life annuity.
"""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.errors import require

_NEWTON_STEPS = 6


class Discounting(Protocol):
    def discount(self, times: Floats) -> Floats: ...


@dataclass(frozen=True)
class RetirementBond:
    """
    >>> from lbp_xl.economy.curves import Compounding, Curve
    >>> round(RetirementBond().price(10, Curve.flat(0.02, Compounding.ANNUAL)), 9)
    20.0
    """

    cola: float = 0.02
    payout_years: int = 20
    payments_per_year: int = 1
    alive: tuple[float, ...] | None = None  # at each payment, of those who reach retirement

    def __post_init__(self) -> None:
        require(self.cola > -1 and self.payout_years >= 1, f"{self}: the bond would pay nothing.")
        require(
            self.payments_per_year in (1, 2, 3, 4, 6, 12),
            f"Payments per year: found {self.payments_per_year}; expected 1, 2, 3, 4, 6 or 12.",
        )

    @property
    def payment_months(self) -> range:
        """Months from retirement to each payment."""
        step = 12 // self.payments_per_year
        return range(step, 12 * self.payout_years + 1, step)

    def indexation(self, years: Floats) -> Floats:
        growth: Floats = (1 + self.cola) ** years
        return growth

    def price(self, years_to_retirement: float, curve: Discounting) -> float:
        return math.fsum(self._values(years_to_retirement, curve)[1])

    def duration(self, years_to_retirement: float, curve: Discounting) -> float:
        """Fisher-Weil: the fall in the log price as all continuous spot rates rise together."""
        times, values = self._values(years_to_retirement, curve)
        return math.fsum(times * values) / math.fsum(values)

    def level_yield(self, years_to_retirement: float, prices: Floats) -> Floats:
        """The one continuous rate that gives each price, of a bond that pays for a term."""
        times = years_to_retirement + np.array(self.payment_months)[:, None] / 12
        amounts = self.indexation(times) / self.payments_per_year
        rates = np.zeros(len(prices))
        for _ in range(_NEWTON_STEPS):  # on the log price, which is convex and nearly straight
            values = amounts * np.exp(-rates * times)
            total = values.sum(axis=0)
            rates += np.log(total / prices) * total / (times * values).sum(axis=0)
        return rates

    def _values(self, years_to_retirement: float, curve: Discounting) -> tuple[Floats, Floats]:
        require(years_to_retirement >= 0, "The years to retirement cannot be negative.")
        times = years_to_retirement + np.array(self.payment_months) / 12
        with np.errstate(over="ignore", invalid="ignore"):
            values = self.indexation(times) * curve.discount(times) / self.payments_per_year
            values *= self.alive or 1.0
            require_sound(values.sum(keepdims=True))
        return times, values


def require_sound(prices: Floats) -> None:
    """Within these bounds no later sum or ratio can overflow."""
    require(
        ((prices > 1e-70) & (prices < 1e70)).all(),
        "The retirement bond's price is too large or too small to hold. Check the rates and COLA.",
    )
