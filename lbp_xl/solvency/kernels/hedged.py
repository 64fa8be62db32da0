"""Fast paths for a hedged fund with no collateral buffer. `market/swaps.py` has the formula."""

from typing import NamedTuple

from lbp_xl.compiled.numerics import Floats, Integers, kernel
from lbp_xl.solvency.fund import ROUNDING, Outcome
from lbp_xl.solvency.market.exposure import Exposure


class Book(NamedTuple):
    exposure: Exposure
    contributions: Floats
    stops: Integers
    promised: Floats  # the value of the later contributions; no rows without de-risking steps
    levels: Floats  # the steps' funded ratios
    holdings: Floats  # by steps taken
    assets: Floats  # this and the rest are by path
    stage: Integers  # steps taken
    held: Floats  # the three parts of `holdings`


@kernel
def net_flows(held: Floats, exposure: Exposure, first: int, net: Floats) -> None:
    """For the paths from `first` on: the fund's return, and the payment less the swap's gain."""
    for year in range(len(exposure.cash)):
        growth, rates, inflation = held[year, 0], held[year, 1], held[year, 2]
        returns, outgo = net[0, year], net[1, year]
        cash, factor = exposure.cash[year, first:], exposure.growth[year, first:]
        payment, gain = exposure.payment[year, first:], exposure.gain[year, first:]
        for i in range(len(returns)):
            returns[i] = cash[i] * (1 + growth * (factor[i] - 1))
        for i in range(len(outgo)):
            outgo[i] = payment[i] - rates * gain[i]
        if len(exposure.inflation_gain):
            inflation_gain = exposure.inflation_gain[year, first:]
            for i in range(len(outgo)):
                outgo[i] -= (inflation - rates) * inflation_gain[i]


@kernel
def _collect(book: Book, year: int) -> None:
    exposure, assets, contribution = book.exposure, book.assets, book.contributions[year]
    cash, factor, gain = exposure.cash[year], exposure.growth[year], exposure.gain[year]
    growth, rates, inflation = book.held[0], book.held[1], book.held[2]
    for i in range(len(assets)):
        grown = assets[i] * cash[i] * (1 + growth[i] * (factor[i] - 1))
        assets[i] = grown + rates[i] * gain[i] + contribution * (year < book.stops[i])
    for i in range(len(assets) if len(exposure.inflation_gain) else 0):
        assets[i] += (inflation[i] - rates[i]) * exposure.inflation_gain[year, i]


@kernel
def _derisk(book: Book, year: int) -> None:
    for i in range(len(book.assets) if len(book.levels) else 0):
        resources = book.assets[i] + book.promised[year, i] * (year < book.stops[i])
        liability, stage = book.exposure.liability[year, i], book.stage[i]
        while stage < len(book.levels) and resources >= book.levels[stage] * liability:
            stage += 1
            book.stage[i] = stage
            for part in range(3):
                book.held[part, i] = book.holdings[stage, part]


@kernel
def project(book: Book, outcome: Outcome) -> None:
    years, assets, (ruin, unpaid, _) = len(book.contributions), book.assets, outcome
    for year in range(years):
        _collect(book, year)
        payment = book.exposure.payment[year]
        for i in range(len(assets)):
            left = assets[i] - payment[i]
            fails = (left < -ROUNDING * payment[i]) & (ruin[i] == years)
            ruin[i] = year if fails else ruin[i]
            unpaid[i] = -left if fails else unpaid[i]
            assets[i] = max(left, 0.0) if ruin[i] == years else 0.0
        _derisk(book, year)
        for i in range(len(assets) if outcome.assets.size else 0):
            outcome.assets[i, year] = assets[i]
