"""The search for least assets, extended to the years matched and to a glide path.

A glide path moves its weights in a straight line from one efficient portfolio to another, and then
holds that one. The search scans years and portfolios, and descends from the two lowest dips by
steps that halve. It works on whole numbers, so every machine takes the same route.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from lbp_xl.economy.asset_classes import Portfolio
from lbp_xl.economy.estimates import Estimate
from lbp_xl.economy.frontier import Frontier
from lbp_xl.economy.glide_path import ReturnsByYear
from lbp_xl.spv.least_assets import PLACES, REFINEMENTS, SCAN, first_least, lower
from lbp_xl.spv.matching import split
from lbp_xl.spv.model import Method, SpvModel
from lbp_xl.spv.present_value import PresentValue

_SCANNED_YEARS, _STARTS = 9, 2
_STRIDE = PLACES // (SCAN - 1)
_GLIDE_STEPS = (320, 160, 80, 40, 20)  # in places: the last is 1% of the frontier


@dataclass(frozen=True)
class Scope:
    """What is searched besides the portfolio."""

    matched_years: bool = False
    glide_path: bool = False

    def valuations(self, levels: int) -> int:
        """About as many as a search takes."""
        return SCAN + levels * (REFINEMENTS + 70 * self.matched_years + 150 * self.glide_path)


@dataclass(frozen=True)
class Allocation:
    assets: Estimate
    method: Method
    matched_years: int
    matching_cost: float
    first: Portfolio | None  # held in year 1; None if the bonds leave it nothing to do
    last: Portfolio | None  # held from `last_year` on
    last_year: int


class _Point(NamedTuple):
    matched: int
    first: int  # places on the frontier
    last: int
    last_year: int


class Search:
    """It keeps what it has valued. Simulated choices are compared on the same random numbers."""

    def __init__(self, model: SpvModel, frontier: Frontier, levels: Sequence[float]) -> None:
        self.model, self.classes, self.levels = model, frontier.classes, list(levels)
        self.years = max(year for year, owed in enumerate(model.commitment.payments, 1) if owed > 0)
        self.portfolio = cache(lambda place: frontier.at(place / PLACES))
        self.found: dict[_Point, tuple[list[Estimate], Method]] = {}

    def best(self, level: float, scope: Scope) -> Allocation:
        """At one of the search's levels."""
        index = self.levels.index(level)

        def needed(point: _Point) -> float:
            return self._value(point)[0][index].value

        matched = [min(self.model.matching.years, self.years) if self.model.matching else 0]
        if scope.matched_years:
            matched = evenly(self.years, _SCANNED_YEARS)
        row = [_Point(matched[0], place, place, 1) for place in range(0, PLACES + 1, _STRIDE)]
        tops = [row[first_least([needed(point) for point in row])]]
        for years in matched[1:]:  # the best portfolio moves little from one to the next
            start = tops[-1]._replace(matched=years)
            tops.append(self._descend(start, [(0, _STRIDE, _STRIDE, 0)], needed))
        profile = [math.inf, *map(needed, tops), math.inf]
        dips = [top for at, top in enumerate(tops) if needed(top) <= min(profile[at : at + 3])]
        ends = [self._refined(dip, scope, needed) for dip in sorted(dips, key=needed)[:_STARTS]]
        point = ends[first_least([needed(end) for end in ends])]

        cost, rest = split(self._model(point))
        idle = not any(rest.commitment.payments) and not any(rest.commitment.contributions)
        first, last = (None if idle else self.portfolio(at) for at in (point.first, point.last))
        last_year = 1 if point.first == point.last else point.last_year
        assets, method = self._value(point)
        return Allocation(assets[index], method, point.matched, cost, first, last, last_year)

    def _refined(self, point: _Point, scope: Scope, needed: Callable[[_Point], float]) -> _Point:
        places, years = _STRIDE, math.ceil(self.years / (_SCANNED_YEARS - 1))
        while places > 1:
            places, years = (places + 1) // 2, (years + 1) // 2
            moves = [(0, places, places, 0), (years * scope.matched_years, 0, 0, 0)]
            point = self._descend(point, moves, needed)
        if not scope.glide_path or self.years < 2:
            return point
        point, years = point._replace(last_year=max(self.years // 2, 2)), self.years // 2
        for places in _GLIDE_STEPS:
            years = (years + 1) // 2
            moves = [(0, places, 0, 0), (0, 0, places, 0), (0, 0, 0, years)]
            moves.append(((years + 1) // 2 * scope.matched_years, 0, 0, 0))
            point = self._descend(point, moves, needed)
        return point

    def _descend(
        self,
        point: _Point,
        moves: list[tuple[int, int, int, int]],
        needed: Callable[[_Point], float],
    ) -> _Point:
        """Make each move, either way, for as long as any needs less."""
        lowest = 0, 0, 0, min(point.last_year, 2)
        highest = self.years, PLACES, PLACES, self.years
        while True:
            start = point
            for move in moves:
                for sign in (1, -1):
                    parts = zip(point, move, lowest, highest, strict=True)
                    tried = _Point(
                        *(min(max(x + sign * d, low), high) for x, d, low, high in parts)
                    )
                    if lower(needed(tried), needed(point)):
                        point = tried
                        break
            if point == start:
                return point

    def _value(self, point: _Point) -> tuple[list[Estimate], Method]:
        point = point._replace(last_year=1) if point.first == point.last else point
        if point not in self.found:
            value = PresentValue(self._model(point))
            self.found[point] = value.percentiles(self.levels), value.method
        return self.found[point]

    def _model(self, point: _Point) -> SpvModel:
        matching = self.model.matching and replace(self.model.matching, years=point.matched)
        return replace(self.model, returns=self._returns(point), matching=matching)

    def _returns(self, point: _Point) -> ReturnsByYear:
        """As `ReturnsByYear.glide`, with no weights: along a line, the variance is a parabola."""
        first, last = self.portfolio(point.first), self.portfolio(point.last)
        if point.first == point.last:
            return ReturnsByYear((first,))
        halves = [(a + b) / 2 for a, b in zip(first.weights, last.weights, strict=True)]
        start, end = first.volatility**2, last.volatility**2
        sag = 2 * (start + end) - 4 * self.classes.portfolio(halves).volatility ** 2
        held = []
        for year in range(point.last_year):
            share = year / (point.last_year - 1)
            variance = start + share * (end - start) - share * (1 - share) * sag
            mean = first.mean + share * (last.mean - first.mean)
            held.append(Portfolio(mean, math.sqrt(max(variance, 0.0))))
        return ReturnsByYear(tuple(held))


def evenly(years: int, count: int) -> list[int]:
    """At most so many whole numbers, from 0 to `years`."""
    return sorted({round(years * index / (count - 1)) for index in range(count)})
