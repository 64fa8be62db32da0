"""The bond ladder of Das et al., 4.3, one rule to a function.

Bonds are bought at par. A year is covered when the face value and last coupon of the bonds that
mature in it reach its projected payment. Year -1 is today.

Each amount is in `Lanes`, for a few paths at once. A path that a rule does not concern goes through
it with nothing to spend or nothing owed.
"""

from typing import NamedTuple

from lbp_xl.compiled.elementary import exp
from lbp_xl.compiled.lanes import Lanes, any_positive, greater, in_single, lesser
from lbp_xl.compiled.numerics import Floats, Integers, called, inlined
from lbp_xl.solvency.fund import ROUNDING

STOCK, CASH, OWED, SURPRISE, RATE, INFLATION = range(6)  # rows of `Holdings.now`
HELD, PRICED = range(2)  # places in `Holdings.ends`
SERIES_TERMS = 8
_PRICED_AT_ONCE = 4  # maturities, when the ladder grows


class Prices(NamedTuple):
    """`ladder.Curve` on one date, as bare arrays."""

    a: Floats
    b: Floats
    c: Floats
    series: Floats
    series_from: int
    centre: float
    first_coupon: float


class Aims(NamedTuple):
    """What the rules need of `ladder.Rules`, with bare arrays."""

    projected: Floats
    levels: Floats
    years: int
    years_of_bonds: int
    stock_fraction: float
    at_par: bool  # as in the paper, whose bonds are not indexed and may have negative coupons


class Holdings(NamedTuple):
    """What some paths hold and face on one date, as rows of lanes."""

    face: Floats  # this and the next four are by year of maturity
    coupon: Floats
    zero: Floats  # the price of 1 at maturity
    annuity: Floats  # the price of 1 a year until then
    par_coupon: Floats
    now: Floats
    ends: Integers  # no maturity from ends[HELD] on is held, or from ends[PRICED] on is priced


@inlined
def _quote(fund: Holdings, maturity: int, zero: Lanes, annuity: Lanes) -> None:
    fund.zero[maturity], fund.annuity[maturity] = zero, annuity
    fund.par_coupon[maturity] = (1.0 - zero) / annuity


@called
def _price_until(prices: Prices, fund: Holdings, year: int, end: int) -> None:
    rate, start = fund.now[RATE], fund.ends[PRICED]
    series_from = max(min(year + 1 + prices.series_from, end), start)
    for maturity in range(start, series_from):
        term = maturity - year - 1
        zero = exp(prices.b[term] - prices.a[term] * rate + prices.c[term] * fund.now[INFLATION])
        # A short first period earns part of a coupon. The bond that matures then has no other
        # coupon, so its whole interest counts as one.
        weight = prices.first_coupon if term == 1 else 1.0
        _quote(fund, maturity, zero, weight * fund.annuity[maturity - 1] + zero if term else zero)
    if series_from < end:
        c, x = prices.series, rate - prices.centre
        zero, annuity = fund.zero[series_from - 1], fund.annuity[series_from - 1]
        square = x * x
        for maturity in range(series_from, end):
            k = SERIES_TERMS * (maturity - year - 1)
            ratio = c[k] + c[k + 1] * x + square * (c[k + 2] + c[k + 3] * x)
            if not in_single(x):
                rest = c[k + 4] + c[k + 5] * x + square * (c[k + 6] + c[k + 7] * x)
                ratio = ratio + square * square * rest
            zero = zero * ratio
            annuity = annuity + zero
            _quote(fund, maturity, zero, annuity)
    fund.ends[PRICED] = max(start, end)


@inlined
def _gap(fund: Holdings, maturity: int, payment: Lanes) -> Lanes:
    """How far a year is from being covered."""
    gap = payment - fund.face[maturity] - fund.coupon[maturity]
    uncovered: Lanes = gap * (gap > ROUNDING * payment)
    return uncovered


@inlined
def _buy_at_par(fund: Holdings, maturity: int, gap: Lanes, money: Lanes) -> Lanes:
    rate = fund.par_coupon[maturity]
    bought = lesser(gap / (1.0 + rate), money)
    fund.face[maturity] += bought
    fund.coupon[maturity] += bought * rate
    return money - bought


@inlined
def _buy_at_or_above_par(fund: Holdings, maturity: int, gap: Lanes, money: Lanes) -> Lanes:
    rate, price = greater(fund.par_coupon[maturity], 0.0), greater(fund.zero[maturity], 1.0)
    spent = lesser(price * gap / (1.0 + rate), money)
    fund.face[maturity] += spent / price
    fund.coupon[maturity] += spent / price * rate
    return money - spent


@called
def _cover_with_bonds(
    aims: Aims, prices: Prices, fund: Holdings, year: int, first: int, end: int, money: Lanes
) -> Lanes:
    """Cover years `first` to `end` - 1 in order, while the money lasts. Gives what is left."""
    projected, levels, surprise = aims.projected, aims.levels, fund.now[SURPRISE]
    while first < end and any_positive(money):
        stop = min(max(fund.ends[HELD] + 1, first + _PRICED_AT_ONCE), end)
        if stop > fund.ends[PRICED]:
            _price_until(prices, fund, year, stop)
        if aims.at_par:
            for maturity in range(first, stop):
                gap = _gap(fund, maturity, projected[maturity] * surprise)
                money = _buy_at_par(fund, maturity, gap, money)
        else:
            for maturity in range(first, stop):
                today = projected[maturity] * (levels[year + 1] / levels[maturity + 1])
                gap = _gap(fund, maturity, today * surprise)
                money = _buy_at_or_above_par(fund, maturity, gap, money)
        fund.ends[HELD], first = max(fund.ends[HELD], stop), stop
    return money


@inlined
def _sell_bonds(fund: Holdings, maturity: int, owed: Lanes) -> Lanes:
    """Sell as much of one maturity as is needed, coupons and all. Gives what is still owed."""
    face, coupon = fund.face[maturity], fund.coupon[maturity]
    value: Lanes = face * fund.zero[maturity] + coupon * fund.annuity[maturity]
    kept = greater(0.0, 1.0 - owed / greater(value, 1e-300))
    fund.face[maturity], fund.coupon[maturity] = face * kept, coupon * kept
    return greater(owed - value, 0.0)


@inlined
def _sell_stock(fund: Holdings, most: Lanes, owed: Lanes) -> Lanes:
    sold = lesser(most, owed)
    fund.now[STOCK] -= sold
    return owed - sold


@inlined
def _sell_to_pay(prices: Prices, fund: Holdings, year: int, near_end: int, owed: Lanes) -> Lanes:
    """Step 2(b): far bonds with a slice of stock each, then stock, then near bonds."""
    held = fund.ends[HELD]
    selling = lesser(owed, 0.0)  # 0, and then 1 once a path's longest bond is reached
    for maturity in range(held - 1, near_end - 1, -1):
        if not any_positive(owed):
            return owed
        selling = greater(selling, fund.face[maturity] > 0.0)
        owed = _sell_bonds(fund, maturity, owed)
        owed = _sell_stock(fund, fund.now[STOCK] * (1 / (maturity - year)) * selling, owed)
    owed = _sell_stock(fund, fund.now[STOCK], owed)
    for maturity in range(min(held, near_end) - 1, year, -1):
        owed = _sell_bonds(fund, maturity, owed)
    return owed


@called
def _settle(aims: Aims, prices: Prices, fund: Holdings, year: int) -> None:
    """Steps 2 and 3, given the cash after the payment. Leaves what is unpaid in OWED.

    Cash goes on the near years, then its fraction on stock, then on far years, and then on stock
    again. Stock is sold to cover any near year that is left.
    """
    now, near_end = fund.now, min(year + 1 + aims.years_of_bonds, aims.years)
    owed, cash = greater(0.0 - now[CASH], 0.0), greater(now[CASH], 0.0)
    _price_until(prices, fund, year, min(fund.ends[HELD] + 1, aims.years))
    cash = _cover_with_bonds(aims, prices, fund, year, year + 1, near_end, cash)
    stock = aims.stock_fraction * cash
    cash = _cover_with_bonds(aims, prices, fund, year, near_end, aims.years, cash - stock)
    now[STOCK] = now[STOCK] + stock + cash
    now[OWED] = _sell_to_pay(prices, fund, year, near_end, owed) if any_positive(owed) else owed
    now[STOCK] = _cover_with_bonds(aims, prices, fund, year, year + 1, near_end, now[STOCK])
    while fund.ends[HELD] > 0 and not any_positive(fund.face[fund.ends[HELD] - 1]):
        fund.ends[HELD] -= 1


@inlined
def _uplift(fund: Holdings, year: int, factor: Lanes) -> None:
    for maturity in range(year, fund.ends[HELD]):
        fund.face[maturity] *= factor
        fund.coupon[maturity] *= factor


@inlined
def _income(fund: Holdings, year: int, accrued: float) -> Lanes:
    """From the bonds that mature, and that share of a year's coupon on the rest."""
    coupons = 0.0 * (fund.face[year] > 0.0)
    for maturity in range(year + 1, fund.ends[HELD]):
        coupons = coupons + fund.coupon[maturity]
    income: Lanes = fund.face[year] + fund.coupon[year] + accrued * coupons
    return income


@inlined
def _market_value(prices: Prices, fund: Holdings, year: int) -> Lanes:
    """Of the stock and the unmatured bonds."""
    _price_until(prices, fund, year, fund.ends[HELD])
    value: Lanes = fund.now[STOCK]
    for maturity in range(year + 1, fund.ends[HELD]):
        face, coupon = fund.face[maturity], fund.coupon[maturity]
        value = value + (face * fund.zero[maturity] + coupon * fund.annuity[maturity])
    return value
