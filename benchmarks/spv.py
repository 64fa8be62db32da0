"""Stochastic present values, from cells to a number."""

import math
from collections.abc import Iterator

from benchmarks.measure import Figure, in_y, new_seed, paths, peak_megabytes
from lbp_xl import call

PAYMENTS = [100 * math.exp(-(((year - 18) / 20) ** 2) / 2) for year in range(100)]


def exact(law: str = "lognormal") -> object:
    mean = 0.06 + 1e-9 * new_seed()  # so that no kept result can answer
    return call("LBP_SPV_PCTL", PAYMENTS, 0.75, mean, 0.12, [["Return distribution", law]])


def million(law: str = "lognormal") -> object:
    assumptions = [["SPV method", "simulation"], ["Paths", paths(1_000_000)], ["Seed", new_seed()]]
    assumptions += [["Return distribution", law], ["Timing", "middle"]]
    return call("LBP_SPV_PCTL", PAYMENTS[:80], 0.75, 0.06, 0.12, assumptions)


def figures() -> Iterator[Figure]:
    for law in ("lognormal", "normal"):
        name = f"Exact percentile of 100 years, {law} returns"
        yield Figure(name, in_y(lambda law=law: exact(law)), "Y", at_most=0.2)
        name = f"A million trials of 80 years, {law} returns"
        yield Figure(name, in_y(lambda law=law: million(law), 3), "Y", at_most=5)
    memory = peak_megabytes("from benchmarks.spv import million; million()")
    yield Figure("Peak memory for a million trials of 80 years", memory, "MB", at_most=300)
