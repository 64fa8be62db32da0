"""A plan: its assets, the contributions promised to it, and the payments that it owes."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.conventions import Compounding, Timing
from lbp_xl.economy.increases import Increases
from lbp_xl.economy.market.forwards import forward_index
from lbp_xl.economy.market.model import Market
from lbp_xl.errors import require
from lbp_xl.limits import MAX_YEARS
from lbp_xl.projection.accrual import Accrual


class Basis(StrEnum):
    REAL = "real"  # today's money; grows with inflation
    FIXED = "fixed"  # as it will be paid
    PROJECTED = "projected"  # holds growth at the inflation estimate; moves with the surprise


@dataclass(frozen=True)
class Plan:
    """Schedules start with year 1, and are padded with zeros to one length.

    Contributions are fixed amounts, and `sponsor_failure` is the chance in each year, from year 1,
    that they stop for good. `compounding` says how the inflation estimate is quoted. With a
    `market`, increases are projected at their forward prices, and not at the estimate.
    """

    assets: float
    contributions: tuple[float, ...]
    liabilities: tuple[float, ...]
    basis: Basis = Basis.REAL
    timing: Timing = Timing.END
    inflation_estimate: float = 0.03
    compounding: Compounding = Compounding.CONTINUOUS
    increases: Increases = Increases()  # noqa: RUF009 (frozen)
    sponsor_failure: float = 0.0
    market: Market | None = None
    accrual: Accrual | None = None  # if some of the payments are still to be earned
    contribution_volatility: float = 0.0  # of each year's, as a share of what is promised
    premium_paid: float = 0.0  # for a buy-in. The assets and payments are those left after it.

    def __post_init__(self) -> None:
        years = max(len(self.contributions), len(self.liabilities))
        require(years <= MAX_YEARS, f"The plan runs {years} years; the limit is {MAX_YEARS}.")
        for name in ("contributions", "liabilities"):
            amounts = tuple(map(float, getattr(self, name)))
            object.__setattr__(self, name, amounts + (0.0,) * (years - len(amounts)))
        amounts = self.assets, *self.contributions, *self.liabilities
        require(
            all(map(math.isfinite, amounts)) and min(amounts) >= 0,
            "Assets, contributions and liabilities must be finite and not negative.",
        )
        require(any(self.liabilities), "The plan has no liabilities.")
        if self.accrual and len(self.accrual.expenses) != years:
            object.__setattr__(self, "accrual", self.accrual.resized(years))
        require(0 <= self.contribution_volatility < math.inf, "A volatility cannot be negative.")
        require(0 <= self.sponsor_failure <= 1, "Sponsor failure must be from 0 to 1.")
        # Plain text is accepted for the choices, and a misspelt one must not pass as another.
        for name, kind in (("basis", Basis), ("timing", Timing), ("compounding", Compounding)):
            object.__setattr__(self, name, kind(getattr(self, name)))

    @property
    def years(self) -> int:
        return len(self.liabilities)

    @property
    def times(self) -> Floats:
        return self.timing.times(self.years)

    @property
    def estimated_prices(self) -> Floats:
        """The price index at each payment, if inflation turns out as estimated."""
        force = self.compounding.force(self.inflation_estimate)
        return np.array([math.exp(force * time) for time in self.times])

    @property
    def indexed(self) -> bool:
        """Does inflation move the payments?"""
        return self.basis is not Basis.FIXED and self.increases.share > 0

    @property
    def projected_index(self) -> Floats:
        """What 1 of indexed payment has grown to by each date, as projected today."""
        if self.market:
            return forward_index(self.market, self.increases, self.timing, self.years)
        return self._estimated_index

    @property
    def _estimated_index(self) -> Floats:
        steps = self.timing.steps(self.years)
        return self.increases.index(self.estimated_prices[:, None], steps)[:, 0]

    @property
    def projected_payments(self) -> Floats:
        """What will be paid if inflation turns out as projected."""
        payments: Floats = np.array(self.liabilities) * self._growth
        return payments

    @property
    def earned_payments(self) -> Floats:
        """The projected payments for service to date."""
        projected = self.projected_payments
        return projected * self.accrual.earned[0] if self.accrual else projected

    @property
    def projected_parts(self) -> tuple[Floats, Floats]:
        """Of each 1 of projected payment, how much is fixed and how much is indexed."""
        fixed = (1 - self.increases.share if self.indexed else 1.0) / self._growth
        return fixed, 1 - fixed

    @property
    def _growth(self) -> Floats:
        """From the amounts as given to the projected payments."""
        if not self.indexed or (self.basis is Basis.PROJECTED and not self.market):
            return np.ones(self.years)
        share, index = self.increases.share, self.projected_index
        if self.basis is Basis.PROJECTED:
            index = index / self._estimated_index
        return 1 - share + share * index

    def paying(self, projected: Floats, accrual: Accrual | None) -> "Plan":
        """This plan with other payments, which are given as they are projected to be paid."""
        unit = replace(self, liabilities=(1.0,) * len(projected), accrual=None)
        amounts = projected / unit.projected_payments[: len(projected)]
        return replace(self, liabilities=tuple(amounts.tolist()), accrual=accrual)

    def projected_at(self, inflation_estimate: float) -> "Plan":
        """The same benefits under another estimate: amounts that hold the old one are restated."""
        plan = replace(self, inflation_estimate=inflation_estimate)
        if self.basis is not Basis.PROJECTED or inflation_estimate == self.inflation_estimate:
            return plan
        rise = self.increases.share * (plan._estimated_index / self._estimated_index - 1)
        return replace(plan, liabilities=tuple(np.array(self.liabilities) * (1 + rise)))

    def under(self, market: Market | None) -> "Plan":
        return self if market == self.market else replace(self, market=market)

    def scaled(self, multiplier: float) -> "Plan":
        """The plan with assets and contributions multiplied: the paper's alpha."""
        contributions = tuple(multiplier * amount for amount in self.contributions)
        return replace(self, assets=multiplier * self.assets, contributions=contributions)


@dataclass(frozen=True)
class Funding:
    """Money that goes into a plan: a sum today, and an amount with each year's payment."""

    assets: float
    contributions: Floats

    @classmethod
    def of(cls, plan: Plan) -> "Funding":
        return cls(float(plan.assets), np.array(plan.contributions))

    def plus(self, multiple: float, other: "Funding") -> "Funding":
        return Funding(
            self.assets + multiple * other.assets,
            self.contributions + multiple * other.contributions,
        )
