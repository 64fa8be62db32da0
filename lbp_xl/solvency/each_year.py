"""Missed payments, counted year by year, for FAM's each-year basis (Das et al., 4.5).

A path that misses a payment keeps its money and goes on. Where skipping is allowed, the worst-off
share of paths that the year's limit permits passes over the payment even if it could pay.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from lbp_xl.compiled.numerics import Floats, Integers, blocks, for_each_block
from lbp_xl.economy.estimates import paths_allowed
from lbp_xl.solvency import search
from lbp_xl.solvency.fund import ROUNDING, Fund
from lbp_xl.solvency.plan import Funding

# Paths are ranked within batches of this size at most, as a whole batch must be held in memory.
_BATCH = 20_000
_BLOCK = 1_250  # threads meet every year, so each needs a good deal to do in between
_NARROWEST = search.DOUBLING // 2**17  # under 0.001% of the funding
_MOST_SPLITS = 300

_Misses = NDArray[np.bool_]  # by year and path


def unaffordable(fund: Fund, funding: Funding, skip_shares: Floats, paths: Integers) -> Integers:
    """For each year that has a share, how many of the paths cannot pay."""
    batches = math.ceil(len(paths) / _BATCH)
    edges = [len(paths) * batch // batches for batch in range(batches + 1)]
    counts = np.zeros(len(skip_shares), np.int64)
    for start, stop in pairwise(edges):
        skips = [paths_allowed(share, stop) - paths_allowed(share, start) for share in skip_shares]
        counts += np.count_nonzero(_run_batch(fund, funding, paths[start:stop], skips), axis=1)
    return counts


def last_broken(
    fund: Fund, funding: Callable[[float], Funding], allowed: Integers, start: int
) -> int | None:
    """With no skipping, the highest point above `start` at which a limit is broken, if any is.

    More money can harm: it may go on a payment that a poorer fund misses, and leave less for the
    next. But between two fundings, a path can newly miss a payment only after a year in which it
    pays at one of them and not at the other. That bounds the misses over a whole span of fundings.
    Spans that it does not clear are halved, the widest first.
    """

    def run(point: int, paths: Integers) -> _Misses:
        money, never = funding(search.multiple(point)), [0] * len(allowed)
        parts = blocks(len(paths), _BATCH)
        return np.hstack([_run_batch(fund, money, paths[part], never) for part in parts])

    at_start = run(start, np.arange(fund.paths))
    paths = np.flatnonzero(at_start.any(axis=0))
    if not len(paths):
        return None
    ends = at_start[:, paths], run(search.LARGEST, paths)
    spans = [_Span.of(start, search.LARGEST, paths, *ends, np.zeros_like(allowed))]
    owed, broken = fund.projected[: len(allowed)] > 0, start
    for _ in range(_MOST_SPLITS):
        spans = [
            span
            for span in spans
            if span.high > broken and span.width > _NARROWEST and span.doubtful(allowed, owed)
        ]
        if not spans:
            break
        span = max(spans, key=lambda span: (span.width, span.high))
        spans.remove(span)
        middle = (span.low + span.high) // 2
        found = run(middle, span.paths)
        if (span.decided + found.sum(axis=1) > allowed).any():
            broken = max(middle, broken)
        spans.append(_Span.of(span.low, middle, span.paths, span.at_low, found, span.decided))
        spans.append(_Span.of(middle, span.high, span.paths, found, span.at_high, span.decided))
    return None if broken == start else broken


@dataclass(frozen=True, eq=False)
class _Span:
    """Fundings between two points, and the paths that miss different payments at the two."""

    low: int
    high: int
    paths: Integers
    at_low: _Misses
    at_high: _Misses
    decided: Integers  # by year, the misses of all other paths
    most_misses: Integers

    @classmethod
    def of(
        cls, low: int, high: int, paths: Integers, below: _Misses, above: _Misses, decided: Integers
    ) -> "_Span":
        parted = np.logical_or.accumulate(below != above)
        open_ = parted[-1]
        possible = below.copy()
        possible[1:] |= parted[:-1]
        most = decided + possible.sum(axis=1)
        decided = decided + below[:, ~open_].sum(axis=1)
        return cls(low, high, paths[open_], below[:, open_], above[:, open_], decided, most)

    @property
    def width(self) -> int:
        return self.high - self.low

    def doubtful(self, allowed: Integers, owed: NDArray[np.bool_]) -> bool:
        return bool(len(self.paths) and (self.most_misses > allowed)[owed].any())


def _run_batch(fund: Fund, funding: Funding, paths: Integers, skips: list[int]) -> _Misses:
    ledgers = {part.start: fund.ledger(funding, paths[part]) for part in blocks(len(paths), _BLOCK)}
    owed = fund.payments(paths)
    assets, paid = np.empty(len(paths)), np.empty(len(paths))
    unable = np.zeros((len(skips), len(paths)), np.bool_)
    for year, skip in enumerate(skips):

        def advance(block: slice, year: int = year) -> None:
            ledger = ledgers[block.start]
            if year:
                ledger.pay(year - 1, paid[block])
            assets[block] = ledger.collect(year)

        for_each_block(len(paths), advance, _BLOCK)
        paid[:] = owed[year]
        if fund.projected[year]:
            cover = assets / owed[year]
            unable[year] = cover < 1 - ROUNDING
            paid[unable[year] | _worst_off(cover, skip)] = 0.0
    return unable


def _worst_off(cover: Floats, count: int) -> NDArray[np.bool_]:
    """Ties go by path number; np.argpartition would break them differently on each processor."""
    if count == 0:
        return np.zeros(len(cover), np.bool_)
    edge = np.partition(cover, count - 1)[count - 1]
    chosen: NDArray[np.bool_] = cover < edge
    chosen[np.flatnonzero(cover == edge)[: count - np.count_nonzero(chosen)]] = True
    return chosen
