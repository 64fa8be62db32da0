"""Hedged SAM in the market economy."""

from collections.abc import Iterator

from benchmarks.measure import Figure, in_y, new_seed, peak_megabytes, ratio, size
from lbp_xl import call

_HEDGED = [["Inflation curve", 0.03], ["Growth fraction", 0.4], ["Hedge ratio", 0.8]]
_BOUNDS = [["Indexation floor", 0], ["Indexation cap", 0.05]]


def sam(paths: int = 100_000, years: int = 80, more: list[list[object]] | None = None) -> float:
    """With a new seed and a new curve, so that it draws its scenarios and tabulates its values."""
    seed = new_seed()
    run = [["Nominal curve", 0.04 + 1e-9 * seed], ["Paths", size(paths, 256)], ["Seed", seed]]
    return call("LBP_SAM", 60, 0, [1.2] * years, 0.1, [*run, *_HEDGED, *(more or [])])


def figures() -> Iterator[Figure]:
    name = "Hedged SAM, 100,000 paths of 80 years, indexed payments, new curve and seed"
    yield Figure(name, in_y(sam), "Y", at_most=3)
    yield Figure("The same with a floor and a cap", in_y(lambda: sam(more=_BOUNDS)), "Y", at_most=6)
    growth = ratio(lambda: sam(1_000_000), sam, 3)
    yield Figure("Its time at 1,000,000 paths over 100,000", growth, "times", at_most=11)
    growth = ratio(lambda: sam(years=140), lambda: sam(years=35), 5)
    yield Figure("Its time at 140 years over 35", growth, "times", at_most=5)
    memory = peak_megabytes("from benchmarks.markets import sam; sam()")
    yield Figure("Its memory at 100,000 paths", memory, "MB", at_most=500)
