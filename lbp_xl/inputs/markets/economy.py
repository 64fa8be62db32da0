"""Cells to the market economy."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from lbp_xl.cells.assumptions import Assumption, Assumptions, table
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.headings import is_figure, is_words
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.economy.conventions import Compounding
from lbp_xl.economy.curves import Curve, CurveType
from lbp_xl.economy.factors import Economy
from lbp_xl.economy.market.dynamics import Dynamics
from lbp_xl.economy.market.model import Market, breakeven_between
from lbp_xl.errors import InputError, at
from lbp_xl.inputs.curves.curve import read_quoted
from lbp_xl.inputs.curves.history import History
from lbp_xl.inputs.curves.quotes import Rates, Setting
from lbp_xl.inputs.markets import assumptions as names
from lbp_xl.inputs.solvency.assumptions import CURVE_TYPE, INFLATION_ESTIMATE
from lbp_xl.solvency.fund import Strategy

_HOLDS = dict(zip(names.CURVES, (Rates.NOMINAL, Rates.INFLATION, Rates.REAL), strict=True))
_SHORT_CURVE = 10  # years
_QUOTED_TERM, _VISIBLE_DRIFT = 30, 0.0005
_LOWEST_BREAKEVEN = -0.005


@dataclass(frozen=True)
class MarketInputs:
    """The market is read with the plan, before it is known which of its parts will count."""

    market: Market
    given: Assumptions
    # The record of what each curve asked for, kept back until that curve is used.
    for_nominal: Mapping[str, str]
    for_breakeven: Mapping[str, str]
    horizon: float  # years to the last payment

    @classmethod
    def read(
        cls, given: Assumptions, compounding: Assumption, horizon: float
    ) -> "MarketInputs | None":
        """None in the paper's economy."""
        first, second = given.used_if(False), given.used_if(False)
        if not is_market(first):
            return None
        nominal = _curve(first, names.NOMINAL_CURVE, compounding, horizon)
        if nominal is None:
            raise InputError(
                f'{given.place}: "{names.NOMINAL_CURVE.name}" is needed, because "Economy" is '
                '"market". One rate will do.'
            )
        breakeven = _breakeven(second, nominal, compounding, horizon)
        _question_together(given, breakeven, horizon)
        figures = [given.peek(each) for each in (*names.DYNAMICS, *names.FOR_GROWTH[:2])]
        with at(given.place):
            market = Market(nominal, breakeven, Dynamics(*figures[:-2]), *figures[-2:])
        return cls(market, given, first.reading.asked, second.reading.asked, horizon)

    def use_curves(self, breakeven: bool) -> None:
        """The nominal one always counts: it is what switches this economy on."""
        self.given.reading.asked.update(
            {**self.for_nominal, **(self.for_breakeven if breakeven else {})}
        )

    def use_under(self, strategy: Strategy, with_rates: bool, with_inflation: bool) -> None:
        """For a simulation. Inflation depends on rates too, through their covariance."""
        with_rates |= strategy.needs.curve or strategy.needs.short_rate
        with_inflation |= strategy.needs.inflation
        linked = not strategy.own_paths and any(map(self.given.given, names.GROWTH_CORRELATIONS))
        if not (with_rates or with_inflation or linked):
            return
        self.use_curves(breakeven=with_inflation)
        self.use(*names.OF_RATES, *(names.OF_INFLATION if with_inflation else ()))
        if not strategy.own_paths:
            self.use(*names.GROWTH_CORRELATIONS)
        if strategy.needs.growth_asset:
            self.use(names.GROWTH_PREMIUM, names.GROWTH_VOLATILITY)
        if with_rates and self.drift_of_rates:
            self.given.note(self.drift_of_rates, names.NOMINAL_CURVE)

    @property
    def drift_of_rates(self) -> str:
        """A sentence on what follows from having no term premium, if it can be seen."""
        years = min(int(self.horizon), _QUOTED_TERM)
        forward, median = (
            float(x[0]) for x in self.market.one_year_rates(np.array([years], float))
        )
        if median - forward < _VISIBLE_DRIFT:
            return ""
        return (
            f"There is no term premium, so the median one-year rate drifts above today's forward "
            f"rate: in {years} years it is {median:.2%} against {forward:.2%}. Returns on cash, "
            "and on growth assets that earn a premium over cash, rise with it."
        )

    def use(self, *assumptions: Assumption) -> None:
        papers = {
            names.INFLATION_REVERSION: Economy.inflation.reversion,
            names.INFLATION_VOLATILITY: Economy.inflation.volatility,
        }
        for each in assumptions:
            # Templates fill in the paper's figures.
            if self.given[each] == papers.get(each):
                self.given.warn(
                    f"{each.name} is {each.shown(papers[each])}, as in Das et al. Clear it for the "
                    f"market economy's {each.shown(each.default)}, unless it is your own figure.",
                    each,
                )


def is_market(given: Assumptions) -> bool:
    return (
        given[names.ECONOMY] or ("market" if table(given, names.NOMINAL_CURVE) else "")
    ) == "market"


def use_paper(given: Assumptions) -> None:
    """Record that the paper's economy counted, and say so if another was half described."""
    if given[names.ECONOMY] is None:
        for each in (names.INFLATION_CURVE, names.REAL_CURVE):
            if table(given.used_if(False), each):
                given.warn(
                    f'{each.name} is not used without a "Nominal curve", which switches the market '
                    "economy on.",
                    each,
                )


def as_nominal_curve(
    grid: Grid, kind: Assumption, given: Assumptions
) -> tuple[Assumption, Rates] | None:
    """How to read a curve that is the Nominal curve over again, so that it means one thing.

    None if it is another curve, or if the user has given it a type of its own in `kind`.
    """
    nominal: Grid | None = given.peek(names.NOMINAL_CURVE)
    if nominal is None or len(figures := _figures(nominal)) < 2 or figures != _figures(grid):
        return None
    market_kind = _curve_type(given)
    if grid.name == nominal.name or kind is market_kind or not given.given(kind):
        return market_kind, Rates.NOMINAL
    if given.peek(kind) != given.peek(market_kind):
        grid.warn(
            f'This has the figures of the Nominal curve, but "{kind.name}" is {given.peek(kind)} '
            f'and "{market_kind.name}" is {given.peek(market_kind)}. One curve is read in two ways.'
        )
    return None


def _figures(grid: Grid) -> list[object]:
    return [value for row in grid.rows for value in row if is_figure(value)]


def _curve_type(given: Assumptions) -> Assumption:
    return names.MARKET_CURVE_TYPE if given.given(names.MARKET_CURVE_TYPE) else CURVE_TYPE


def _breakeven(
    given: Assumptions, nominal: Curve, compounding: Assumption, horizon: float
) -> Curve:
    inflation, real = (_curve(given, each, compounding, horizon) for each in names.CURVES[1:])
    if inflation and real:
        raise InputError(
            f'{given.place}: found both "Inflation curve" and "Real curve"; expected one. With the '
            "Nominal curve, either gives the other."
        )
    if real:
        return breakeven_between(nominal, real)
    return inflation or Curve.flat(given[INFLATION_ESTIMATE], Compounding(given[compounding]))


def _curve(
    given: Assumptions, assumption: Assumption, compounding: Assumption, horizon: float
) -> Curve | None:
    grid, wanted = table(given, assumption), _HOLDS[assumption]
    if grid is None:
        return None
    kind = _curve_type(given)
    quoted = read_quoted(grid, Setting(given, kind), Setting(given, compounding), wanted)
    if quoted.rates not in (None, wanted):
        (home,) = (each.name for each, rates in _HOLDS.items() if rates is quoted.rates)
        grid.refuse(
            f"the heading says that these are {quoted.rates} rates; expected {wanted} ones. Give "
            f'them as "{home}".'
        )
    if wanted is Rates.INFLATION and len(quoted.curve.terms) > 1:
        _question_inflation(grid, quoted.curve, given, kind)
    _state_extension(grid, quoted.curve, horizon)
    return quoted.curve


def _question_together(given: Assumptions, breakeven: Curve, horizon: float) -> None:
    tables = {each: grid for each in names.CURVES if (grid := table(given.used_if(False), each))}
    if len(tables) < 2:
        return
    second = list(tables)[1]
    histories = [History.find(grid, _HOLDS[each]) for each, grid in tables.items()]
    days = [history.quotes()[0] for history in histories if history]
    if len(set(days)) > 1:
        given.warn(
            f"The Nominal curve is of {days[0]}, and the {second.name} of {days[1]}. Give curves "
            'of one day, or set "Curve date".',
            second,
        )
    term = max(horizon, _SHORT_CURVE)
    average = float(breakeven.discount(np.array(term))) ** (-1 / term) - 1
    if average < _LOWEST_BREAKEVEN:
        given.warn(
            f"These curves mean that prices fall by {-average:.1%} a year for {term:g} years. "
            "Check that each curve is under its own name.",
            second,
        )


def _question_inflation(grid: Grid, curve: Curve, given: Assumptions, kind: Assumption) -> None:
    """Inflation also comes as forecasts for each year, and as levels of an index."""
    said = [meaning(value) for row in grid.rows[:3] for value in row[:20] if is_words(value)]
    # The kind was asked for only if the table did not state its own.
    taken = given.peek(kind) if kind.name in given.reading.asked else None
    priced = taken == CurveType.PRICE or (taken is None and any(Fact.PRICE in h for h in said))
    if priced and curve.log_discounts[-1] > 0:
        grid.refuse(
            "these look like levels of a price index, which as prices of 1 would mean deflation. "
            "Give breakeven rates, or 1 over each level."
        )
    by_year = any(heading.only(Fact.ONLY_YEARS) for heading in said)
    breakeven = any(heading.says(Fact.SPOT, Fact.INFLATION_CURVE) for heading in said)
    confirmed = kind is names.MARKET_CURVE_TYPE
    if taken == CurveType.SPOT and by_year and not (breakeven or confirmed):
        grid.warn(
            "These are read as spot rates, each the average from today to its year. If each is "
            'one year\'s inflation, set "Market curve type" to "forward", which the Nominal curve '
            "follows too unless it is one rate."
        )


def _state_extension(grid: Grid, curve: Curve, horizon: float) -> None:
    terms, logs = (0.0, *curve.terms), (0.0, *curve.log_discounts)
    if terms[1] > 1:
        grid.note(f"It starts at {terms[1]:.4g} years, and its first rate is held before that.")
    if terms[-1] < horizon and terms != (0.0, 1.0):
        forward = math.expm1((logs[-2] - logs[-1]) / (terms[-1] - terms[-2]))
        short = terms[-1] < _SHORT_CURVE and horizon > 2 * terms[-1]
        (grid.warn if short else grid.note)(
            f"It ends at {terms[-1]:.4g} years, and its last forward rate, {forward:.2%} a year, "
            "is held from there."
        )
