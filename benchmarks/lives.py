"""A list of members: the time to a schedule, how that grows, and the cost of longevity risk."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from benchmarks.measure import Figure, in_y, new_seed, paths, ratio, size
from lbp_xl import call
from lbp_xl.cells.grid import Grid
from lbp_xl.compiled import kept
from lbp_xl.formulas.calculation import evaluate, find

BASE_TABLE = [["Age", "Male", "Female"]]
BASE_TABLE += [
    [a, *(1 - np.exp(-np.exp(-10 + 0.095 * (a - lag))) for lag in (0, 3))] for a in range(120)
]
SETTINGS = [["Base year", 2010], ["Mortality improvement", 0.01], ["First year", 2026]]


def members(count: int) -> list[list[object]]:
    count = size(count, 20)
    random = np.random.default_rng(1)
    ages = random.integers(35, 96, count)
    columns = {
        "Sex": random.choice(["M", "F"], count),
        "Age": ages,
        "Pension": random.lognormal(9.5, 0.7, count).round(2),
        "Retirement age": random.choice([60, 65], count),
        "Spouse fraction": random.choice([0, 0.5, 0.5], count),
        "Spouse age": ages + random.integers(-8, 9, count),
    }
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [list(columns), *map(list, rows)]


def _schedule(count: int) -> Callable[[], object]:
    """From cells in memory: every row is checked, but no file is parsed."""
    grids = [Grid.of("cells", each) for each in (members(count), BASE_TABLE, SETTINGS)]

    def run() -> object:
        kept.forget()
        return evaluate(find("LBP_MEMBER_PAYMENTS"), [replace(grid) for grid in grids])

    return run


def _sam(count: int) -> Callable[[], object]:
    listed = members(count)
    payments = call("LBP_MEMBER_PAYMENTS", listed, BASE_TABLE, SETTINGS)
    mix = [["Portfolio return", 0.05], ["Portfolio volatility", 0.08], ["Liability basis", "fixed"]]
    rows = [*SETTINGS, *mix, ["Paths", paths(10_000)]]
    for name, table in (("Mortality model", BASE_TABLE), ("Members", listed)):
        rows += [[None if number else name, *row] for number, row in enumerate(table)]

    def run() -> object:
        given = [row + [None] * (7 - len(row)) for row in [["Seed", new_seed()], *rows]]
        return call("LBP_SAM", 2e5 * len(listed), 0, payments, 0.1, given)

    return run


def figures() -> Iterator[Figure]:
    yield Figure("LBP_MEMBER_PAYMENTS, 100,000 members", in_y(_schedule(100_000)), "Y", 10)
    more = ratio(_schedule(1_000_000), _schedule(100_000), repeats=3)
    yield Figure("The same with 1,000,000 members, over 100,000", more, "times", 12)
    yield Figure("LBP_SAM with the longevity risk of 10,000 members", in_y(_sam(10_000), 3), "Y")
