"""The liability of a DC account, and what follows from it: equations (1) to (7)."""

from dataclasses import dataclass

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.dc.strategies import Course, Strategy, best_surplus, equity_share
from lbp_xl.errors import require


@dataclass(frozen=True)
class Terms:
    """What the manager is paid a year, and the DB plan that the account is compared with."""

    protection: float = 0.7
    asset_fee: float = 0.005
    coverage_fee: float = 0.005
    benefit_factor: float = 0.02


@dataclass(frozen=True)
class Positions:
    """One account at many dates, or many accounts at one date.

    Incomes are a year, in the money in which the bond pays 1. Amounts are of their own date.
    """

    years_to_retirement: Floats
    bond_price: Floats
    assets: Floats
    affordable: Floats
    best_surplus: Floats
    service: Floats

    @property
    def securable(self) -> Floats:
        return self.assets / self.bond_price

    @property
    def liability(self) -> Floats:
        return self.affordable * self.bond_price

    @property
    def funding_ratio(self) -> Floats:
        return self.assets / self.liability

    @property
    def surplus(self) -> Floats:
        return self.assets - self.liability

    def excess_coverage(self, terms: Terms) -> Floats:
        return self.assets - terms.protection * self.liability

    def fee_on_assets(self, terms: Terms) -> Floats:
        return terms.asset_fee * self.assets

    def fee_on_coverage(self, terms: Terms) -> Floats:
        """Negative below the protected level: the manager pays in (footnote 13)."""
        return terms.coverage_fee * self.excess_coverage(terms)

    def db_replacement(self, terms: Terms) -> Floats:
        """Equation (2), as a share of salary."""
        return terms.benefit_factor * self.service

    def cost_to_secure(self, income: float) -> Floats:
        """The lump sum that would secure it, with all the assets put into retirement bonds."""
        return np.maximum(income * self.bond_price - self.assets, 0)

    def contribution_to_secure(self, income: float) -> Floats:
        """Appendix C: the price of an equal part of that for each year left, or for the last."""
        return self.cost_to_secure(income) / np.maximum(self.years_to_retirement, 1)

    def allocate(self, strategy: Strategy, floor: Floats, retirement_age: float) -> Course:
        """Add the ratchet to `floor`. An account run some other way may be below the result."""
        floor = floor + strategy.ratchet * self.best_surplus
        if strategy.rule.glides:
            share = strategy.glide(retirement_age - self.years_to_retirement)
        else:
            share = equity_share(self.securable, floor)
        return Course(self.securable, floor, share)


def account_history(
    years_to_retirement: Floats,
    contributions: Floats,
    assets: Floats,
    bond_prices: Floats,
    earlier_service: float = 0.0,
) -> Positions:
    """Assets include that date's contribution. The prices are of one and the same bond.

    The first assets are an opening balance, which counts as a contribution (footnote 11).
    """
    paid = np.concatenate(([max(assets[0], contributions[0])], contributions[1:]))
    require(paid[0] > 0, "An account must open with a balance or a contribution above 0.")
    affordable = np.cumsum(paid / bond_prices)
    return Positions(
        years_to_retirement,
        bond_prices,
        assets,
        affordable,
        best_surplus(assets / bond_prices, affordable),
        earlier_service + _service(years_to_retirement, paid),
    )


def _service(years_to_retirement: Floats, paid: Floats) -> Floats:
    """Each contribution after the opening earns the period that it ends.

    That period runs back over rows that only value the account, as far as the usual gap between
    contributions and at most a year. What is left of a longer gap is a break in service.
    """
    paying = paid > 0
    earned = -np.diff(years_to_retirement, prepend=years_to_retirement[0]) * paying
    later = np.flatnonzero(paying)[1:]
    if len(later):
        gaps = -np.diff(years_to_retirement[paying])
        usual = min(float(np.quantile(gaps, 0.5, method="lower")), 1.0)
        earned[later] = np.maximum(earned[later], np.minimum(gaps, usual))
    return np.cumsum(earned)
