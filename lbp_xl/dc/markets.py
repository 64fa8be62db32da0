"""What each cohort meets, month by month: a window of history, or a simulated future."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import logsumexp

from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats
from lbp_xl.dc.bond import RetirementBond, require_sound
from lbp_xl.dc.nelson_siegel import DECAY, spot_rates
from lbp_xl.economy.factors import Lognormal
from lbp_xl.economy.streams import normals_by_year
from lbp_xl.economy.vasicek import Vasicek
from lbp_xl.errors import require

_RATE_RISK, _EQUITY_RISK, _INFLATION_RISK = 40, 41, 42
_REACH = 8  # standard deviations of the short rate over which the bond's price is fitted
_DEGREE = 40


def month_name(month: int) -> str:
    """Months are numbered 12 * year + 0 to 11."""
    return f"{month // 12}-{month % 12 + 1:02}"


@dataclass(frozen=True)
class Horizon:
    """What decides which prices a cohort needs."""

    months: int
    bond: RetirementBond
    index_years: int  # the bond index is a zero of this term, rolled monthly


@dataclass(frozen=True)
class Markets:
    """A column for each cohort. Levels have a row for each date, growth for each month between."""

    bond_price: Floats  # of 1 a year in the money of the cohort's first date
    price_level: Floats  # 1 on that date
    equity_growth: Floats
    index_growth: Floats


@dataclass(frozen=True, eq=False)
class History:
    """Consecutive month ends, and the equity market's total return between them."""

    first_month: int
    factors: Floats  # Nelson-Siegel, a row for each month end
    equity_returns: Floats
    cpi: Floats
    decay: float = DECAY

    def __post_init__(self) -> None:
        require(
            len(self.factors) == len(self.cpi) == len(self.equity_returns) + 1,
            "A history needs factors and the CPI at each month end, and a return between each two.",
        )

    @property
    def last_month(self) -> int:
        return self.first_month + len(self.equity_returns)

    def cohorts(self, horizon: Horizon) -> int:
        months = len(self.equity_returns)
        require(
            months >= horizon.months,
            f"The history has too few years: from the end of {month_name(self.first_month)} to "
            f"{month_name(self.last_month)} is {months} months, and one cohort saves for "
            f'{horizon.months}. Supply a longer history, or lower "Saving years".',
        )
        return months - horizon.months + 1

    def markets(self, horizon: Horizon, cohorts: slice) -> Markets:
        months, bond, count = horizon.months, horizon.bond, cohorts.stop - cohorts.start
        dates = slice(cohorts.start, cohorts.stop + months)
        due, index_term = bond.payment_months, 12 * horizon.index_years
        terms = np.arange(max(months + due.stop, index_term + 1)) / 12
        discount = np.exp(-terms * spot_rates(self.factors[dates], terms, self.decay))
        values = discount * (bond.indexation(terms) / bond.payments_per_year)
        price = np.empty((months + 1, count))
        for now in range(months + 1):
            wait = months - now
            payments = slice(wait + due.start, wait + due.stop, due.step)
            price[now] = values[now : now + count, payments].sum(axis=1)
        price *= bond.indexation(terms[: months + 1, None])
        require_sound(price)

        when = np.arange(months + 1)[:, None] + np.arange(count)
        index_growth = discount[1:, index_term - 1] / discount[:-1, index_term]
        cpi, returns = self.cpi[dates][when], self.equity_returns[dates][when[:-1]]
        return Markets(price, cpi / cpi[0], 1 + returns, index_growth[when[:-1]])


@dataclass(frozen=True)
class Simulated:
    """Vasicek rates with no term premium, lognormal equities, Vasicek inflation: independent."""

    rates: Vasicek
    equities: Lognormal
    inflation: Vasicek
    paths: int
    seed: int

    def cohorts(self, horizon: Horizon) -> int:
        longest = max(horizon.months // 12 + horizon.bond.payout_years, horizon.index_years)
        self.rates.require_sound_prices("Treasury", longest)
        return self.paths

    def short_rates(self, months: int, cohorts: slice) -> Floats:
        return self._vasicek(self.rates, _RATE_RISK, months, cohorts)

    def markets(self, horizon: Horizon, cohorts: slice) -> Markets:
        months = horizon.months
        rates = self.short_rates(months, cohorts)
        middle, reach, coefficients = _log_prices(self.rates, horizon)
        x = (rates - middle) / reach
        price = np.exp(
            [chebyshev.chebval(row, each) for row, each in zip(x, coefficients, strict=True)]
        )
        require_sound(price)

        a, b = self.rates.price_terms(horizon.index_years - np.array([0, 1 / 12]))
        index_growth = np.exp(b[1] - a[1] * rates[1:] - b[0] + a[0] * rates[:-1])
        drift, volatility = self.equities.drift, self.equities.volatility
        shocks = self._shocks(_EQUITY_RISK, months, cohorts)
        equity_growth = np.exp((drift - volatility**2 / 2) / 12 + volatility / 12**0.5 * shocks)
        inflation = self._vasicek(self.inflation, _INFLATION_RISK, months, cohorts)
        price_level = np.exp((np.cumsum(inflation, axis=0) - inflation) / 12)
        return Markets(price, price_level, equity_growth, index_growth)

    def _shocks(self, risk: int, months: int, cohorts: slice) -> Floats:
        return normals_by_year(self.seed, risk, np.arange(cohorts.start, cohorts.stop), months)

    def _vasicek(self, model: Vasicek, risk: int, months: int, cohorts: slice) -> Floats:
        rates = np.full((months + 1, cohorts.stop - cohorts.start), float(model.start))
        rates[1:] = model.simulate(self._shocks(risk, months, cohorts), np.full(months, 1 / 12))
        return rates


@kept(4)
def _log_prices(model: Vasicek, horizon: Horizon) -> tuple[float, float, Floats]:
    """Each month's log bond price, as a Chebyshev series in (short rate - middle) / reach.

    A price is a sum of hundreds of exponentials. Its logarithm is nearly linear in the rate.
    """
    bond, months = horizon.bond, horizon.months
    deviation = float(model.deviation(np.array([months / 12]))[0])
    middle = (model.start + model.mean) / 2
    reach = abs(model.start - model.mean) / 2 + _REACH * deviation + 1e-4
    nodes = chebyshev.chebpts1(_DEGREE + 1)
    due = np.array(bond.payment_months)
    a, b = model.price_terms(np.arange(months + due[-1] + 1) / 12)
    log_discounts = b - a * (middle + reach * nodes[:, None])
    amounts = bond.indexation((months + due) / 12) / bond.payments_per_year
    logs = np.array(
        [logsumexp(log_discounts[:, wait + due], 1, amounts) for wait in range(months, -1, -1)]
    )
    # At these nodes the polynomials are orthogonal, so each coefficient is a mean.
    coefficients = 2 * (logs[:, :, None] * chebyshev.chebvander(nodes, _DEGREE)).mean(axis=1)
    coefficients[:, 0] /= 2
    needed = np.flatnonzero(np.abs(coefficients).max(axis=0) > 1e-11)
    return middle, reach, coefficients[:, : needed.max(initial=0) + 1]
