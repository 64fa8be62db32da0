"""Cases: a plan with something changed. Candidates, sensitivities, the grid of hedges, stresses and
the steps of a waterfall are all lists of them.

A draw depends only on its seed, risk, path and year. So cases with one `Simulation` meet the same
futures, and little of a difference between two is noise.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from lbp_xl.compiled.numerics import in_parallel
from lbp_xl.errors import at
from lbp_xl.progress import SILENT, Progress

_Subject = TypeVar("_Subject")
_Found = TypeVar("_Found")
SMALL = 50_000  # paths. So few cannot keep the cores busy alone; more, side by side, cost memory.


class Case(NamedTuple, Generic[_Subject]):
    name: str  # for an error to start with; empty if it needs none
    subject: _Subject


def run_cases(
    cases: Sequence[Case[_Subject]],
    measure: Callable[[_Subject], _Found],
    doing: str = "",
    progress: Progress = SILENT,
    side_by_side: bool = False,
) -> Iterator[_Found]:
    """The measure of each case, in their order. `doing` is what the progress bar calls them."""

    def run(case: Case[_Subject]) -> _Found:
        if not case.name:
            return measure(case.subject)
        with at(case.name):
            return measure(case.subject)

    found = in_parallel(run, cases) if side_by_side else map(run, cases)
    for _ in progress.each(doing, cases):
        yield next(found)
