"""The efficient portfolio that meets the payments, at a security level, with the least assets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from lbp_xl.economy.asset_classes import Portfolio
from lbp_xl.economy.estimates import Estimate
from lbp_xl.economy.frontier import Frontier
from lbp_xl.economy.glide_path import ReturnsByYear
from lbp_xl.spv.model import Method, SpvModel
from lbp_xl.spv.present_value import PresentValue

SCAN = 21  # portfolios tried first, so that the search starts beside the lowest of any dips
REFINEMENTS = 20  # at most
# Places on the frontier. Neighbours differ by far more than rounding, so every machine picks alike.
PLACES = 2000
_TIE = 1e-10


@dataclass(frozen=True)
class Choice:
    portfolio: Portfolio
    assets: Estimate
    method: Method


def holding(model: SpvModel, portfolio: Portfolio) -> PresentValue:
    """The model's payments, funded by this portfolio in every year."""
    return PresentValue(replace(model, returns=ReturnsByYear((portfolio,))))


def along_frontier(
    model: SpvModel, frontier: Frontier, levels: Sequence[float]
) -> list[list[Choice]]:
    """A row for each of `SCAN` evenly spaced portfolios, with a choice for each level."""
    return [_choices(model, portfolio, levels) for portfolio in frontier.portfolios(SCAN)]


def least_assets(model: SpvModel, frontier: Frontier, levels: Sequence[float]) -> list[Choice]:
    """One for each level. Simulated portfolios are compared on the same random numbers."""
    scan = along_frontier(model, frontier, levels)
    return [
        _refined(model, frontier, level, [row[index] for row in scan])
        for index, level in enumerate(levels)
    ]


def _choices(model: SpvModel, portfolio: Portfolio, levels: Sequence[float]) -> list[Choice]:
    value = holding(model, portfolio)
    return [Choice(portfolio, assets, value.method) for assets in value.percentiles(list(levels))]


def _refined(model: SpvModel, frontier: Frontier, level: float, scan: list[Choice]) -> Choice:
    @cache
    def at(place: int) -> Choice:
        if place % step == 0:
            return scan[place // step]
        return _choices(model, frontier.at(place / PLACES), [level])[0]

    step = PLACES // (SCAN - 1)
    start = step * first_least([choice.assets.value for choice in scan])
    return at(descend(lambda place: at(place).assets.value, start, step // 2, PLACES))


def first_least(amounts: Sequence[float]) -> int:
    """Of amounts that differ only by rounding, the first."""
    return next(i for i, amount in enumerate(amounts) if not lower(min(amounts), amount))


def lower(amount: float, other: float) -> bool:
    return amount < other - _TIE * abs(other)


def descend(needed: Callable[[int], float], start: int, step: int, highest: int) -> int:
    """The best whole number near `start`, by steps that halve."""
    while True:
        around = [start, max(start - step, 0), min(start + step, highest)]
        start = next((each for each in around if lower(needed(each), needed(start))), start)
        if step == 1:
            return start
        step = (step + 1) // 2
