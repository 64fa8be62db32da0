"""How much of some extra funding keeps failures within limits, with a 95% interval."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial
from itertools import pairwise

import numpy as np
from scipy.special import stdtrit

from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.economy.estimates import TAIL, Estimate, binomial_quantile, paths_allowed
from lbp_xl.economy.sobol import REPLICATES
from lbp_xl.errors import NoAnswer, require
from lbp_xl.solvency import search
from lbp_xl.solvency.each_year import last_broken, unaffordable
from lbp_xl.solvency.fund import Fund
from lbp_xl.solvency.plan import Funding
from lbp_xl.solvency.screening import Screen
from lbp_xl.solvency.search import Crossing, FullTrial, NarrowingTrial, Outcomes, Trial

_PILOT_PATHS = 512
_JUMPY = search.DOUBLING // 2**11  # 0.03% of the funding
_COARSE, _FINE, _FINER = (search.DOUBLING // 2**halvings for halvings in (8, 14, 17))
_BLIND_TRIES = search.probes(search.point(1.0), search.point(1.0), search.DOUBLING // 2)


class FamBasis(StrEnum):
    CUMULATIVE = "cumulative"
    EACH_YEAR = "each year"


@dataclass(frozen=True)
class Limits:
    """Rows of year and highest probability. Each holds after the row before, up to its own year.

    Years after the last row are free. `skipping` matters on the each-year basis only.
    """

    rows: tuple[tuple[int, float], ...]
    basis: FamBasis = FamBasis.CUMULATIVE
    skipping: bool = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "basis", FamBasis(self.basis))
        years = [0, *(year for year, _ in self.rows)]
        require(self.rows, "Expected at least one limit.")
        require(all(a < b for a, b in pairwise(years)), "Limits' years must be 1 or more and rise.")
        require(all(0 <= p <= 1 for _, p in self.rows), "A limit must be from 0 to 1.")

    def in_force(self, horizon: int) -> list[tuple[int, float]]:
        """The rows that cover some year of the plan, cut at its last."""
        reached = 1 + sum(year < horizon for year, _ in self.rows)
        return [(min(year, horizon), limit) for year, limit in self.rows[:reached]]

    def tests(self, horizon: int) -> tuple[Integers, Floats]:
        """The years in which failures are counted, and the share allowed in each."""
        ends = np.array([year for year, _ in self.rows])
        years = np.unique(np.minimum(ends, horizon))
        if self.basis is FamBasis.EACH_YEAR:
            years = np.arange(1, years[-1] + 1)
        return years, np.array([p for _, p in self.rows], np.float64)[np.searchsorted(ends, years)]


@dataclass(frozen=True)
class Requirement:
    multiple: Estimate
    binding: tuple[int, float] | None  # the year and limit that any less would break


def least_multiple(
    fund: Fund,
    base: Funding,
    extra: Funding,
    limits: Limits,
    confirm: bool = True,
    lasting: bool = False,
) -> Requirement:
    """The least x at which `base` plus x times `extra` meets the limits; infinite if none does.

    With `lasting`, they must be met at every higher x too. Without `confirm`, it is taken on trust
    that more money brings no path to bankruptcy.
    """
    years, shares = limits.tests(fund.plan.years)
    if limits.basis is FamBasis.CUMULATIVE:
        crossing, low, high = _cumulative(fund, base, extra, years, shares, confirm, lasting)
    else:
        funding = partial(base.plus, other=extra)
        crossing, low, high = _each_year(fund, funding, shares, limits.skipping, lasting)
    value = _amount(crossing)
    estimate = Estimate(value, min(low, value), max(high, value))
    if crossing.failures_below is None:
        return Requirement(estimate, None)

    allowed, failures = _allowed(shares, fund.paths), crossing.failures_below.sum(axis=0)
    broken = int(np.argmax(failures > allowed))
    year, share = int(years[broken]), float(shares[broken])
    if allowed[broken] == 0 and failures[broken] == 1 and fund.paths > 1:
        raise NoAnswer(
            f"{fund.paths:,} paths cannot measure the limit of {100 * share:g}% in year {year}: "
            "the answer would rest on the one worst path. "
            + ("Raise Paths, or the limit." if share else "Use a limit above 0.")
        )
    return Requirement(estimate, (year, share))


def _allowed(shares: Floats, paths: int) -> Integers:
    return np.array([paths_allowed(share, paths) for share in shares])


def _amount(crossing: Crossing) -> float:
    if crossing.point > search.LARGEST:
        return math.inf
    return 0.0 if crossing.point == search.SMALLEST else search.multiple(crossing.point)


def _cumulative(
    fund: Fund,
    base: Funding,
    extra: Funding,
    years: Integers,
    shares: Floats,
    confirm: bool,
    lasting: bool,
) -> tuple[Crossing, float, float]:
    """At the true answer the share of paths that fail is the limit, give or take its sampling
    error. So the answers for the most and the fewest failures that are likely bound it, whatever
    the distribution of returns (Woodruff's interval)."""
    outcomes = fund.first_failures(base, extra, years)
    tries = _BLIND_TRIES
    if fund.paths >= 8 * _PILOT_PATHS:
        # Bracket the answer on a few paths, so that most of the rest are run only once.
        few = max(_PILOT_PATHS, fund.paths // 64)
        pilot = NarrowingTrial.start(outcomes, few, len(years))
        likely = _likely_failures(shares, few, np.full(len(shares), few), TAIL)
        low, high = (search.bisect(pilot, np.maximum(n, 0), tries, _COARSE) for n in likely)
        tries = search.probes(low.point - _COARSE, high.point, 8 * _COARSE)

    allowed, checked = _allowed(shares, fund.paths), confirm and not fund.monotone
    find = partial(_crossings, fund, shares=shares, tries=tries, higher=lasting and checked)
    if rough := fund.rough():
        held, unit = (each.assets + each.contributions.sum() for each in (base, extra))
        roughly = rough.first_failures(base, extra, years)
        screen = Screen(outcomes, roughly, lambda x: float(held + x * unit))
        crossings, _ = find(screen)
        answers = [search.multiple(each.point) for each in crossings]
        if not screen.misled(answers) and not (checked and _harmed(screen, crossings[0], fund)):
            return _with_ends(*crossings)
    (crossing, low, high), everyone = find(outcomes)
    if checked:
        crossing = _confirmed(crossing, everyone, allowed, fund.jumpy)
    return _with_ends(crossing, low, high)


def _crossings(
    fund: Fund, outcomes: Outcomes, shares: Floats, tries: list[int], higher: bool
) -> tuple[list[Crossing], Trial]:
    """The answer and the ends of its interval, and the trial that found them.

    With `higher`, fundings above the answer are looked at too.
    """
    everyone: Trial = NarrowingTrial.start(outcomes, fund.paths, len(shares))
    allowed = _allowed(shares, fund.paths)
    crossing = search.bisect(everyone, allowed, tries)
    if higher:
        some = np.arange(min(fund.paths, _PILOT_PATHS))

        def on_some(x: float) -> Integers:
            return _failures(outcomes(x, some), len(shares))

        doubts = search.suspects(on_some, _allowed(shares, len(some)), crossing.point)
        if (broken := search.first_broken(everyone, allowed, doubts)) is not None:
            everyone = FullTrial(everyone.failures)
            tries = search.probes(broken, broken + search.STRIDE, search.STRIDE)
            crossing = search.bisect(everyone, allowed, tries)
    effective = np.full(len(shares), fund.paths)
    if crossing.failures is not None:
        effective = fund.simulation.effective_paths(crossing.failures)
    likely = _likely_failures(shares, fund.paths, effective, TAIL)
    return [crossing, *(search.bisect(everyone, each, tries, _FINER) for each in likely)], everyone


def _failures(outcomes: Integers, limits: int) -> Integers:
    return np.bincount(outcomes, minlength=limits + 1).cumsum()[:-1]


def _with_ends(crossing: Crossing, low: Crossing, high: Crossing) -> tuple[Crossing, float, float]:
    """The ends are found less finely than the answer, so they are rounded outwards."""
    lowest = max(low.point - _FINER + 1, search.SMALLEST)
    return crossing, _amount(replace(low, point=lowest)), _amount(high)


def _harmed(screen: Screen, crossing: Crossing, fund: Fund) -> bool:
    """Does a run of all paths at the answer count other failures than the search did?"""
    if crossing.failures is None:
        return False
    counted = crossing.failures.sum(axis=0)
    found = screen.on_all(search.multiple(crossing.point), fund.paths)
    return not np.array_equal(_failures(found, len(counted)), counted)


def _likely_failures(
    shares: Floats, paths: int, effective: Integers, tail: float
) -> list[Integers]:
    """The counts that give the low end of the interval, and the high end."""
    most, fewest = [], []
    for share, size in zip(shares, map(int, effective), strict=True):
        # Any one limit can push the low end too high, so they share its tail (Bonferroni).
        most.append(binomial_quantile(1 - tail / len(shares), size, share) * paths // size)
        # No number of paths can confirm a limit of 0. All that can be asked is that none fails.
        fewest.append(binomial_quantile(tail, size, share) * paths // size - 1 if share else 0)
    return [np.array(most), np.array(fewest)]


def _confirmed(crossing: Crossing, everyone: Trial, allowed: Integers, jumpy: bool) -> Crossing:
    """Check on all paths an answer that assumed more money never harms, and mend it if wrong.

    It is a large part of a search's time, but more money can harm a path of the ladder.
    """
    if crossing.failures is None:
        return crossing
    found = everyone.failures(search.multiple(crossing.point))
    if np.array_equal(found.sum(axis=0), crossing.failures.sum(axis=0)):
        return crossing
    nearby = search.probes(crossing.point, crossing.point, _JUMPY if jumpy else _FINE)
    return search.bisect(FullTrial(everyone.failures), allowed, nearby, _JUMPY if jumpy else 1)


def _each_year(
    fund: Fund, funding: Callable[[float], Funding], shares: Floats, skipping: bool, lasting: bool
) -> tuple[Crossing, float, float]:
    """Paths are ranked against each other, so failures cannot be counted as separate events. The
    interval comes from the spread of the answer over the replicates, each solved by itself."""
    skips = shares if skipping else np.zeros_like(shares)

    def trial(paths: Integers) -> FullTrial:
        return FullTrial(lambda x: unaffordable(fund, funding(x), skips, paths))

    def by_replicate(tries: list[int]) -> tuple[list[float], list[int]]:
        """Their answers, and the points to try next."""
        answers, next_ = [], tries
        for replicate in range(REPLICATES if size else 0):
            own = trial(replicate + REPLICATES * np.arange(size))
            found = search.bisect(own, _allowed(shares, size), next_, _FINE)
            answers.append(_amount(found))
            next_ = search.probes(found.point, found.point, _COARSE)
        return answers, next_

    def raised(crossing: Crossing, doubts: list[int], step: int) -> Crossing:
        broken = search.first_broken(everyone, allowed, doubts)
        if broken is None:
            return crossing
        return search.bisect(everyone, allowed, search.probes(broken, broken + step, step))

    size = min(fund.paths // REPLICATES, 2 * _PILOT_PATHS)
    everyone, allowed = trial(np.arange(fund.paths)), _allowed(shares, fund.paths)
    answers, tries = by_replicate(_BLIND_TRIES)
    first = crossing = search.bisect(everyone, allowed, tries)
    if lasting and (skipping or not fund.monotone):
        some = np.arange(min(fund.paths, _PILOT_PATHS))
        doubts = search.suspects(trial(some).count, _allowed(shares, len(some)), crossing.point)
        crossing = raised(crossing, doubts, search.STRIDE)
    if lasting and not skipping and crossing.point < search.LARGEST:
        doubt = last_broken(fund, funding, allowed, crossing.point)
        crossing = raised(crossing, [] if doubt is None else [doubt], _FINER)
    if crossing.point - first.point > _COARSE:
        answers, _ = by_replicate(search.probes(crossing.point, crossing.point, _COARSE))
    if not answers or math.inf in answers:
        return crossing, 0.0, math.inf
    error = float(np.std(answers, ddof=1)) * math.sqrt(size / fund.paths)
    reach = float(stdtrit(REPLICATES - 1, 1 - TAIL)) * error
    return crossing, max(_amount(crossing) - reach, 0.0), _amount(crossing) + reach
