"""The cohort plan: its time, and how that grows with paths and with cohorts."""

from collections.abc import Callable, Iterator

from benchmarks.measure import Figure, in_y, new_seed, peak_megabytes, ratio, size
from lbp_xl import call


def _success(paths: int, ages: range | None = None) -> Callable[[], object]:
    """With a new seed each time, so that every path is drawn."""
    rows = [[None, age, 1000, 60_000, 0] for age in ages or ()]
    if rows:
        rows[0][0] = "Cohorts"

    def run() -> object:
        singles = [
            ["Paths", size(paths, 64), None, None, None],
            ["Seed", new_seed(), None, None, None],
        ]
        return call("LBP_COHORT_SUCCESS", 90, singles + rows)

    return run


def figures() -> Iterator[Figure]:
    def given() -> list[list[object]]:
        return [["Seed", new_seed()], ["Paths", size(10_000, 256)]]

    yield Figure(
        "LBP_COHORT_SUCCESS, the paper's cohort, 10,000 paths", in_y(_success(10_000)), "Y", 3
    )
    more_paths = ratio(_success(100_000), _success(25_000), repeats=3)
    yield Figure("The same with 100,000 paths, over 25,000", more_paths, "times", 4.6)
    # The same mean age, as a cohort's work grows with the years that it has to live.
    more_cohorts = ratio(
        _success(4_000, range(25, 65)), _success(4_000, range(26, 65, 4)), repeats=3
    )
    yield Figure("The same with 40 cohorts, over 10", more_cohorts, "times", 4.6)
    rate = in_y(lambda: call("LBP_COHORT_RATE", 90, 0.99, given()), repeats=3)
    yield Figure("LBP_COHORT_RATE, 10,000 paths", rate, "Y")
    code = "from benchmarks.cohort import _success; _success(500_000)()"
    yield Figure("Memory for LBP_COHORT_SUCCESS, 500,000 paths", peak_megabytes(code), "MB")
