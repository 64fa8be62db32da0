"""The fixed strategy of Das et al., 4.3: AA bonds against the payments, and a little stock."""

import math
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass

import numpy as np

from lbp_xl.compiled.elementary import exps, few_exps
from lbp_xl.compiled.lanes import by_group
from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.economy.factors import AARate, Economy
from lbp_xl.economy.market.dynamics import lasting
from lbp_xl.economy.market.model import Market, fit
from lbp_xl.economy.market.paths import Series
from lbp_xl.economy.scenarios import Rows, Simulation
from lbp_xl.economy.vasicek import Vasicek
from lbp_xl.errors import require
from lbp_xl.limits import MAX_YEARS
from lbp_xl.projection.levers import Lever
from lbp_xl.solvency.fund import Fund, Ledger, Needs, Outcome, Strategy
from lbp_xl.solvency.kernels import ladder as ladder_kernel
from lbp_xl.solvency.kernels.ladder import VALUE, Curve, Groups, Markets, Rules
from lbp_xl.solvency.kernels.ladder_rules import CASH, SERIES_TERMS
from lbp_xl.solvency.plan import Funding, Plan
from lbp_xl.solvency.ratios import mean_yield

_LEAST_IN_SINGLE = 1e-15  # of a payment: near 1e-38, single precision loses its digits
_WORTH_SCREENING = 500_000  # paths times years: fewer gain too little to wait for a second kernel
STOCK_FRACTION = Lever("Stock fraction", "strategy.stock_fraction", (-0.05, -0.025, 0.1, 0.2), 0, 1)
_OWN_LEVERS = (
    STOCK_FRACTION,
    Lever("Years of bonds", "strategy.years_of_bonds", (-4, -2, 5, 25), 0, MAX_YEARS),
    Lever("Stock return", "economy.stock.drift", (-0.03, -0.01, 0.01, 0.03)),
    Lever("Stock volatility", "economy.stock.volatility", (-0.15, -0.05, 0.05, 0.15), 0),
)
_AA_LEVERS = (
    Lever("AA mean", "economy.aa.mean", (-0.02, -0.01, 0.01, 0.02)),
    Lever("AA reversion", "economy.aa.reversion", (-0.4, -0.2, 0.2, 0.4), 0, relative_to=0.5),
    Lever("AA volatility", "economy.aa.volatility", (-0.015, -0.01, 0.01, 0.02), 0),
)
_CREDIT_LEVERS = (
    Lever("Credit spread", "strategy.credit_spread", (-0.005, -0.0025, 0.0025, 0.005)),
    Lever("Default loss", "strategy.default_loss", (-0.002, -0.001, 0.001, 0.004), 0),
)


@dataclass(frozen=True)
class Ladder(Strategy):
    """Cover `years_of_bonds` first; put `stock_fraction` of what is left in stock.

    The bonds yield `credit_spread` over the economy's curve, and lose `default_loss` of their face
    value. Both are continuous rates a year, so that equal ones cancel.
    """

    stock_fraction: float = 0.10
    years_of_bonds: int = 5
    indexed: bool = False
    credit_spread: float = 0.0
    default_loss: float = 0.0

    def __post_init__(self) -> None:
        require(0 <= self.stock_fraction <= 1, "Stock fraction must be from 0 to 1.")
        require(self.years_of_bonds >= 0, "Years of bonds cannot be negative.")
        require(0 <= self.default_loss < 1, "Default loss must be from 0 to under 100%.")
        require(abs(self.credit_spread) < 1, "Credit spread must be between -100% and 100%.")

    def fund(self, plan: Plan, economy: Economy, simulation: Simulation) -> Fund:
        ladder_kernel.compile_with_scenarios()
        return _LadderFund(plan, economy, simulation, self)

    @property
    def needs(self) -> Needs:
        return Needs(projection=True, curve=True, inflation=self.indexed, stock=True)

    def levers(self, plan: Plan) -> Iterator[Lever]:
        yield from _OWN_LEVERS
        yield from () if plan.market else _AA_LEVERS
        yield from _CREDIT_LEVERS if self.credit_spread or self.default_loss else ()

    def compound_return(self, plan: Plan, economy: Economy) -> float:
        bonds = (1 + mean_yield(plan, economy.market or economy.aa)) * math.exp(
            self.credit_spread - self.default_loss
        )
        # The share in stock varies by path, so take that which compounds fastest.
        stock = economy.stock
        share = min(max((stock.drift - math.log(bonds)) / (stock.volatility**2 or 1e-12), 0), 1)
        share = share if self.stock_fraction else 0.0
        gain = share * (stock.drift - math.log(bonds)) - (share * stock.volatility) ** 2 / 2
        return bonds * math.exp(gain) - 1

    def seconds_a_path(self, years: int) -> float:
        return (15e-9 + 0.5e-9 * years) * years

    @property
    def in_words(self) -> str:
        bonds = "indexed bonds" if self.indexed else "bonds"
        credit = ""
        if self.credit_spread or self.default_loss:
            credit = (
                f"; the bonds yield {100 * self.credit_spread:.6g}% more than the curve and lose "
                f"{100 * self.default_loss:.6g}% a year to defaults"
            )
        return (
            f"a ladder of {bonds} that covers {self.years_of_bonds} years first, with "
            f"{100 * self.stock_fraction:.6g}% of the rest in stock{credit}"
        )


def _aa_curve(aa: Vasicek, spread: float, first_step: float, years: int) -> Curve:
    terms = first_step + np.arange(years, dtype=np.float64)
    a, b = aa.price_terms(terms)
    b -= spread * terms
    steps, centre = np.diff(a, prepend=0.0), max(aa.mean, 0.0)
    # Eight terms are right to 11 digits at this reach, and to 15 at a third of it.
    farthest = abs(aa.start - centre) + 8 * float(aa.deviation(np.array([float(years)]))[0])
    series_from = max(np.count_nonzero(steps * farthest > 0.15), 1 if first_step == 1 else 2)
    series = np.empty((years, SERIES_TERMS))
    series[:, 0] = few_exps(np.diff(b, prepend=0.0) - steps * centre)
    for power in range(1, SERIES_TERMS):
        series[:, power] = series[:, power - 1] * -steps / power
    return Curve(a, b, first_step, int(series_from), float(centre), series)


def _market_curve(market: Market, ladder: Ladder, plan: Plan, first_step: float) -> Curve:
    """Nominal prices, or real ones for indexed bonds."""
    fitted, years = fit(market, plan.timing.steps(plan.years)), plan.years
    dates = np.append(0.0, plan.times)
    logs = fitted.discount - ladder.credit_spread * (dates - dates[:, None])
    logs += ladder.indexed * fitted.increase
    b = np.zeros((years + 1, years))
    for date in range(years):
        b[date, : years - date] = logs[date, date + 1 :]
    terms, dynamics = first_step + np.arange(years, dtype=np.float64), market.dynamics
    a, c = lasting(dynamics.rate_reversion, terms), lasting(dynamics.inflation_reversion, terms)
    return Curve(a, b[0], first_step, years, 0.0, np.zeros((1, 8)), ladder.indexed * c, b)


@dataclass(frozen=True)
class _IndexedUplift:
    market: Market
    default_loss: float

    def simulate(self, simulation: Simulation, paths: Integers, steps: Floats) -> Floats:
        prices = Series(self.market, "prices").simulate(simulation, paths, steps)
        prices[1:] /= prices[:-1].copy()
        prices *= exps(-self.default_loss * steps)[:, None]
        return prices


class _LadderFund(Fund):
    # More money changes what is bought, so a richer path can, rarely, fail first.
    monotone = False
    _exact: "_LadderFund | None" = None  # that this one is the rough copy of

    def __init__(
        self, plan: Plan, economy: Economy, simulation: Simulation, ladder: Ladder
    ) -> None:
        aa, market, years = economy.aa, economy.market, plan.years
        first_steps = plan.timing.first_step, 1.0
        if market:
            today, later = (_market_curve(market, ladder, plan, step) for step in first_steps)
        else:
            require(
                not ladder.indexed,
                'Indexed Ladder bonds need the market economy: give a "Nominal curve".',
            )
            aa.require_sound_prices("AA", years)
            today, later = (
                _aa_curve(aa, ladder.credit_spread, step, years) for step in first_steps
            )
        super().__init__(plan, economy, simulation)
        self._stock_growth = self.scenarios(economy.correlated(economy.stock))
        self._rate = self.scenarios(Series(market, "rate") if market else AARate(aa))
        self._survival = few_exps(-ladder.default_loss * plan.timing.steps(years))
        self._indexed, index = None, np.ones(years + 1)
        if market and ladder.indexed:
            uplift = _IndexedUplift(market, ladder.default_loss)
            self._indexed = self.scenarios(Series(market, "inflation")), self.scenarios(uplift)
            index[1:] = market.forward_prices(plan.times)
        self._rules = Rules(
            self.projected,
            float(ladder.stock_fraction),
            int(ladder.years_of_bonds),
            0.0 if market else float(aa.start),
            today,
            later,
            index,
            negative_coupons=not market,
            uplifted=bool(ladder.indexed or ladder.default_loss),
            indexed=bool(ladder.indexed),
        )

    def _markets(self, paths: Integers) -> Markets:
        growth, rates = self._stock_growth.rows(paths), self._rate.rows(paths)
        inflation = uplift = Rows.alike(self._survival, len(paths))
        if self._indexed:
            inflation, uplift = (each.rows(paths) for each in self._indexed)
        surprise, stops = self.surprise_rows(paths), self.sponsor_stops(paths)
        return Markets(growth, surprise, rates, inflation, uplift, stops)

    def project(self, funding: Funding, paths: Integers, with_assets: bool = False) -> Outcome:
        outcome = Outcome.blank(len(paths), self.plan.years, with_assets)
        markets = self._markets(paths)
        ladder_kernel.project(self._rules, markets, funding.assets, funding.contributions, outcome)
        if self._exact and (lost := np.isnan(outcome.unpaid)).any():
            again = self._exact.project(funding, paths[lost], with_assets)
            for whole, part in zip(outcome, again, strict=True):
                whole[lost] = part
        return outcome

    def risky_growth(self, paths: Integers) -> Floats:
        return self._stock_growth[paths].T

    def rough(self) -> Fund | None:
        tiny = (self.projected[self.projected > 0] < _LEAST_IN_SINGLE).any()
        if tiny or self.paths * self.plan.years < _WORTH_SCREENING:
            return None
        rough = copy(self)
        rough._rules, rough._exact = ladder_kernel.in_single_precision(self._rules), self
        return rough

    def ledger(self, funding: Funding, paths: Integers) -> Ledger:
        groups = Groups.blank(self._rules, len(paths))
        ladder_kernel.open_groups(self._rules, funding.assets, groups)
        markets = self._markets(paths)
        return _LadderLedger(self._rules, markets, funding.contributions, groups, len(paths))


@dataclass(frozen=True)
class _LadderLedger:
    rules: Rules
    markets: Markets
    contributions: Floats
    groups: Groups
    paths: int

    def collect(self, year: int) -> Floats:
        rules, groups = self.rules, self.groups
        ladder_kernel.collect_groups(rules, self.markets, 0, groups, year, self.contributions[year])
        ladder_kernel.value_groups(rules, groups, year)
        return (groups.now(CASH) + groups.now(VALUE)).ravel()[: self.paths]

    def pay(self, year: int, payments: Floats) -> None:
        cash = self.groups.now(CASH)
        cash -= by_group(payments)
        ladder_kernel.settle_groups(self.rules, self.groups, year)
