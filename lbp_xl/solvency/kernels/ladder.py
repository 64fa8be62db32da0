"""Moving paths through the years under the ladder's rules, a group of lanes at a time."""

import math
from typing import NamedTuple, cast

import numpy as np

from lbp_xl.compiled.kernel_cache import uncompiled
from lbp_xl.compiled.lanes import (
    any_positive,
    bare,
    blank_tables,
    greater,
    in_single,
    lane_rows,
    width,
)
from lbp_xl.compiled.numerics import Floats, Integers, called, inlined, kernel
from lbp_xl.compiled.second_core import compiling_too
from lbp_xl.economy.scenarios import Rows, rehearse
from lbp_xl.limits import MAX_YEARS
from lbp_xl.solvency.fund import ROUNDING, Outcome
from lbp_xl.solvency.kernels import ladder_rules as rule
from lbp_xl.solvency.kernels.ladder_rules import (
    CASH,
    HELD,
    INFLATION,
    OWED,
    PRICED,
    RATE,
    STOCK,
    SURPRISE,
    Aims,
    Holdings,
    Prices,
)

# A group's tables, as in `Holdings`; and rows of NOW beyond those that the rules use.
FACE, COUPON, ZERO, ANNUITY, PAR_COUPON, NOW, TABLES = range(7)
VALUE, _STOPS, _LASTED, _UNPAID, _ROWS = range(INFLATION + 1, INFLATION + 6)
# Tables by year: from `Markets`, and the contributions.
_GROWTH, _SURPRISE, _RATE, _INFLATION, _UPLIFT, _PAID_IN, _DRAWN = range(7)
_UNREAD = Rows.of(np.zeros((1, 1)))
# NumPy's whole numbers: a helper is compiled afresh for each of Python's that it is given.
_TODAY, _ZERO, _ONE = (cast(int, np.int64(n)) for n in (-1, 0, 1))


class Curve(NamedTuple):
    """1 due at the payment date n + 1 from now costs exp(b[n] - a[n] rate + c[n] inflation)."""

    a: Floats
    b: Floats
    first_coupon: float  # the share of a year's interest that is earned by the next date
    # From term `series_from` on, a price is the one before times a short series in r - `centre`,
    # which costs a third of an exponential.
    series_from: int
    centre: float
    series: Floats
    c: Floats = np.zeros(MAX_YEARS)
    b_by_date: Floats = np.zeros((0, 0))  # if it changes: today is row 0, and the last row holds on


class Rules(NamedTuple):
    projected: Floats  # each year's payment, as projected today
    stock_fraction: float
    years_of_bonds: int
    rate_today: float
    curve_today: Curve
    curve: Curve  # on a payment date
    # By date, the index that the bonds are projected to have reached: 1 unless they are indexed.
    levels: Floats = np.ones(MAX_YEARS + 1)
    negative_coupons: bool = True  # or else a bond with a negative yield has none, and costs more
    uplifted: bool = False  # is `Markets.uplift` read?
    indexed: bool = False  # is `Markets.inflation`?


class Markets(NamedTuple):
    stock_growth: Rows
    surprise: Rows
    aa_rate: Rows  # in the market economy, x
    inflation: Rows = _UNREAD
    uplift: Rows = _UNREAD  # what 1 of face value becomes in the step, by indexation and defaults
    stops: Integers = np.zeros(0, np.int64)  # the first year with no contribution, if any


def in_single_precision(rules: Rules) -> Rules:
    """Rules on which `project` is twice as quick, and right to about five digits.

    It then gives NaN as `unpaid` for a path on which amounts grow too large to hold.
    """
    today, later = (
        each._replace(series=each.series.astype(np.float32))
        for each in (rules.curve_today, rules.curve)
    )
    return rules._replace(curve_today=today, curve=later)


def project(
    rules: Rules, markets: Markets, assets: float, contributions: Floats, outcome: Outcome
) -> None:
    room = Groups.blank(rules, 2 * width(rules.curve.series.dtype))
    with np.errstate(over="ignore"):  # in single precision, which then gives NaN
        room.tables[TABLES + NOW, CASH] = assets
        room.drawn[_PAID_IN, : len(contributions)] = contributions[:, None]
    _project(rules, markets, len(contributions), outcome, *room)


def compile_with_scenarios() -> None:
    """Before a first answer. The two take about as long, so each gets a core."""
    if uncompiled(_project):
        with compiling_too(rehearse):
            one, none = np.ones(1), Rows.alike(np.ones(1), 0)
            curve = Curve(one, one, 1.0, 1, 0.0, np.zeros((1, rule.SERIES_TERMS)))
            rules, markets = Rules(one, 0.0, 0, 0.0, curve, curve), Markets(none, none, none)
            project(rules, markets, 0.0, one, Outcome.blank(0, 1, with_assets=False))


class Groups(NamedTuple):
    """What some groups of paths hold."""

    tables: Floats  # TABLES for each group in turn
    ends: Integers  # a row for each
    drawn: Floats  # room for one group's markets

    @classmethod
    def blank(cls, rules: Rules, paths: int) -> "Groups":
        rows, precision = max(len(rules.projected), _ROWS), rules.curve.series.dtype
        groups = math.ceil(paths / width(precision))
        tables = blank_tables(groups * TABLES + _DRAWN, rows, precision)
        return cls(tables[:-_DRAWN], np.zeros((groups, 2), np.int64), tables[-_DRAWN:])

    def now(self, row: int) -> Floats:
        """A view, by group and lane."""
        return self.tables[NOW::TABLES, row]


@inlined
def _holdings(tables: Floats, ends: Integers, group: int) -> Holdings:
    first = group * TABLES
    return Holdings(
        lane_rows(tables, first + FACE),
        lane_rows(tables, first + COUPON),
        lane_rows(tables, first + ZERO),
        lane_rows(tables, first + ANNUITY),
        lane_rows(tables, first + PAR_COUPON),
        lane_rows(tables, first + NOW),
        bare(ends[group]),
    )


@inlined
def _aims(rules: Rules) -> Aims:
    return Aims(
        bare(rules.projected),
        bare(rules.levels),
        len(rules.projected),
        rules.years_of_bonds,
        rules.stock_fraction,
        rules.negative_coupons,
    )


@inlined
def _prices(curve: Curve, year: int) -> Prices:
    dates = len(curve.b_by_date)
    b = bare(curve.b_by_date[min(year + 1, dates - 1)]) if dates else bare(curve.b)
    a, c, series = bare(curve.a), bare(curve.c), bare(curve.series)
    return Prices(a, b, c, series, curve.series_from, curve.centre, curve.first_coupon)


@called
def _read(rows: Rows, first: int, start: int, stop: int, table: Floats) -> None:
    """Some years of the paths from `first` on. The last path fills any lanes left over."""
    for lane in range(table.shape[1]):
        values, place = bare(rows.values), rows.starts[min(first + lane, len(rows.starts) - 1)]
        for year in range(start, stop):
            table[np.uint64(year), lane] = values[place + year * rows.step]


@inlined
def _draw(rules: Rules, markets: Markets, first: int, start: int, stop: int, drawn: Floats) -> None:
    _read(markets.stock_growth, first, start, stop, drawn[_GROWTH])
    _read(markets.surprise, first, start, stop, drawn[_SURPRISE])
    _read(markets.aa_rate, first, start, stop, drawn[_RATE])
    _read(markets.inflation, first, start, stop if rules.indexed else start, drawn[_INFLATION])
    _read(markets.uplift, first, start, stop if rules.uplifted else start, drawn[_UPLIFT])


@inlined
def _find_stops(stops: Integers, first: int, now: Floats) -> None:
    for lane in range(now.shape[1]):
        now[_STOPS, lane] = stops[min(first + lane, len(stops) - 1)] if len(stops) else MAX_YEARS


@inlined
def _open(aims: Aims, today: Prices, rate: float, fund: Holdings) -> None:
    """Buy the opening portfolio with the assets, which are in CASH."""
    if today.first_coupon == 0:
        # The first payment is due today, so the assets meet it before anything is bought.
        fund.face[0], fund.ends[HELD] = fund.now[CASH], 1
    else:
        fund.now[SURPRISE], fund.now[RATE] = 1.0, rate
        rule._settle(aims, today, fund, _TODAY)


@inlined
def _copy(opening: Holdings, fund: Holdings, years: int) -> None:
    for maturity in range(years):
        fund.face[maturity], fund.coupon[maturity] = (
            opening.face[maturity],
            opening.coupon[maturity],
        )
    fund.now[STOCK], fund.ends[HELD] = opening.now[STOCK], opening.ends[HELD]


@inlined
def _collect(fund: Holdings, drawn: Floats, year: int, stub: float, uplifted: bool) -> None:
    """Move to the year's date, and gather the income in CASH. `stub` is today's first coupon."""
    now = fund.now
    now[STOCK] *= lane_rows(drawn, _GROWTH)[year]
    now[SURPRISE], now[RATE] = lane_rows(drawn, _SURPRISE)[year], lane_rows(drawn, _RATE)[year]
    now[INFLATION], fund.ends[PRICED] = lane_rows(drawn, _INFLATION)[year], year + 1
    if uplifted:
        rule._uplift(fund, year, lane_rows(drawn, _UPLIFT)[year])
    paid_in = lane_rows(drawn, _PAID_IN)[year] * (now[_STOPS] > year)
    now[CASH] = rule._income(fund, year, 1.0 if year else stub) + paid_in


@kernel
def _project(
    rules: Rules,
    markets: Markets,
    years: int,
    outcome: Outcome,
    tables: Floats,
    ends: Integers,
    drawn: Floats,
) -> None:
    fund, opening = _holdings(tables, ends, _ZERO), _holdings(tables, ends, _ONE)
    aims, now, by_lane = _aims(rules), fund.now, tables[NOW]
    paths, at_once = len(outcome.ruin), tables.shape[2]
    _open(aims, _prices(rules.curve_today, _TODAY), rules.rate_today, opening)
    for first in range(0, paths, at_once):
        _copy(opening, fund, years)
        _draw(rules, markets, first, _ZERO, years, drawn)
        _find_stops(markets.stops, first, by_lane)
        now[_LASTED] = now[_UNPAID] = 0.0
        solvent, lanes = now[_LASTED] + 1.0, min(at_once, paths - first)
        for year in range(years):
            stub, projected = rules.curve_today.first_coupon, aims.projected[year]
            _collect(fund, drawn, year, stub, rules.uplifted)
            now[CASH] -= projected * now[SURPRISE]
            prices = _prices(rules.curve, year)
            rule._settle(aims, prices, fund, year)
            fails = solvent * (now[OWED] > ROUNDING * projected * now[SURPRISE])
            solvent, now[_UNPAID] = solvent - fails, greater(now[_UNPAID], fails * now[OWED])
            if in_single(solvent):
                now[_UNPAID] += 0.0 * (now[CASH] + now[STOCK])  # NaN from now on, if it overflows
            now[_LASTED] += solvent
            if not any_positive(solvent):
                break
            if outcome.assets.size:
                now[VALUE] = rule._market_value(prices, fund, year) * solvent
                for lane in range(lanes):
                    outcome.assets[first + lane, year] = by_lane[VALUE, lane]
        for lane in range(lanes):
            outcome.ruin[first + lane] = by_lane[_LASTED, lane]
            outcome.unpaid[first + lane] = by_lane[_UNPAID, lane]


@kernel
def open_groups(rules: Rules, assets: float, groups: Groups) -> None:
    opening = _holdings(groups.tables, groups.ends, _ZERO)
    opening.now[CASH] = assets
    _open(_aims(rules), _prices(rules.curve_today, _TODAY), rules.rate_today, opening)
    for group in range(1, len(groups.ends)):
        _copy(opening, _holdings(groups.tables, groups.ends, group), len(rules.projected))


@kernel
def collect_groups(
    rules: Rules, markets: Markets, first: int, groups: Groups, year: int, contribution: float
) -> None:
    """Move the paths from `first` on to the year's date, and gather their income in CASH."""
    tables, ends, drawn = groups
    stub, lane_rows(drawn, _PAID_IN)[year] = rules.curve_today.first_coupon, contribution
    for group in range(len(ends)):
        own = first + group * tables.shape[2]
        _draw(rules, markets, own, year, year + 1, drawn)
        _find_stops(markets.stops, own, tables[group * TABLES + NOW])
        _collect(_holdings(tables, ends, group), drawn, year, stub, rules.uplifted)


@kernel
def value_groups(rules: Rules, groups: Groups, year: int) -> None:
    """Put the market value of stock and unmatured bonds in VALUE."""
    prices = _prices(rules.curve_today if year < 0 else rules.curve, year)
    for group in range(len(groups.ends)):
        fund = _holdings(groups.tables, groups.ends, group)
        fund.now[VALUE] = rule._market_value(prices, fund, year)


@kernel
def settle_groups(rules: Rules, groups: Groups, year: int) -> None:
    """Invest the CASH that the payment leaves, or sell to meet what it lacks."""
    aims, prices = _aims(rules), _prices(rules.curve_today if year < 0 else rules.curve, year)
    for group in range(len(groups.ends)):
        rule._settle(aims, prices, _holdings(groups.tables, groups.ends, group), year)
