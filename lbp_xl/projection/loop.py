"""The one loop, which steps a block of paths through the years and asks each part in turn.

1. The benefits say what is owed, and what falls due in the year.
2. The exit takes out any surplus, or ends the path.
3. The contributions are set.
4. The investments earn their return, take the contribution and make the payment.

The fifth part, the economy, is behind the first and the last. A fund that cannot pay holds 0, and
what it left unpaid is counted apart. Fused kernels do the same work faster for a plan on a schedule
with no exit, and a test holds each of them equal to this.
"""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from lbp_xl.compiled.numerics import Floats, Integers, kernel


class Owed(NamedTuple):
    """In one year. Each has a value for each path, or one for all."""

    payment: Floats
    liability: Floats  # at the start of the year
    cost: Floats  # of the year's service and expenses, on the day that contributions are paid
    wages: Floats  # pay, over what was projected today


class Benefits(Protocol):
    def owed(self, year: int) -> Owed: ...


class Exit(Protocol):
    def take(self, year: int, assets: Floats, owed: Owed) -> tuple[Floats, NDArray[np.bool_]]:
        """What is released at the start of the year, and the paths that are sold then."""


class Contributions(Protocol):
    @property
    def restarts(self) -> Integers:
        """By path, the year from which a fund that has run out stays empty."""

    def due(self, year: int, assets: Floats, owed: Owed) -> Floats: ...

    def observe(self, year: int, opening: Floats, closing: Floats, net_flow: Floats) -> None:
        """Take note of how the year turned out."""


class Investments(Protocol):
    def run_year(
        self, year: int, assets: Floats, contribution: Floats, payment: Floats
    ) -> tuple[Floats, Floats]:
        """The assets a year on, and what the fund could not pay. It then holds 0."""


class Parts(NamedTuple):
    """Of a plan, on one block of paths."""

    benefits: Benefits
    contributions: Contributions
    investments: Investments
    exit: Exit | None = None


class Course(NamedTuple):
    """What happened on some paths. The first five have a row a year and a column a path."""

    assets: Floats  # at market value, at the start of the year and before any release
    liability: Floats  # on the same day
    contribution: Floats  # paid in the year
    wages: Floats  # no rows unless pay is uncertain
    release: Floats  # no rows unless there is an exit
    ruin: Integers  # the first year that could not be paid, from 0; the years run if none
    sale: Integers  # the same for the year of a buy-out
    first_unpaid: Floats  # what was missing in the year of ruin
    unmet: Floats  # the value today of all that could not be paid

    @classmethod
    def blank(cls, years: int, paths: int, wages: bool = False, release: bool = False) -> "Course":
        assets, liability, paid = (np.empty((years, paths)) for _ in range(3))
        pay, released = (np.empty((years if kept else 0, paths)) for kept in (wages, release))
        (ruin, sale), (first, unmet) = np.empty((2, paths), np.int64), np.empty((2, paths))
        return cls(assets, liability, paid, pay, released, ruin, sale, first, unmet)

    def part(self, paths: slice) -> "Course":
        return Course(*(whole[..., paths] for whole in self))  # type: ignore[arg-type]


def run(parts: Parts, opening: float, worth: Floats, negligible: float, course: Course) -> Floats:
    """Fill `course` with as many of the last years as it holds. Gives the assets at the end.

    `worth` is the value today of 1 due with the flows of each year that is to be run. A fund that
    is short by a `negligible` amount has paid: the rest is rounding.
    """
    benefits, contributions, investments, exit_ = parts
    years, assets = len(worth), np.full(len(course.ruin), float(opening))
    course.ruin[:], course.sale[:], course.first_unpaid[:], course.unmet[:] = years, years, 0.0, 0.0
    for year in range(years):
        owed, shown, running = benefits.owed(year), assets, None
        if exit_:
            # Once sold, a plan holds an insurer's policy that is worth its liability.
            shown = np.where(course.sale < year, owed.liability, assets)
            release, sold = exit_.take(year, assets, owed)
            course.sale[sold & (course.sale == years)] = year
            running = course.sale > year
            assets = (assets - release) * running
        contribution = contributions.due(year, assets, owed)
        payment = owed.payment
        if running is not None:
            contribution, payment = contribution * running, payment * running
        if (row := year - years + len(course.assets)) >= 0:
            course.assets[row], course.liability[row] = shown, owed.liability
            course.contribution[row] = contribution
            if len(course.wages):
                course.wages[row] = owed.wages
            if len(course.release):
                course.release[row] = release

        closing, unmet = investments.run_year(year, assets, contribution, payment)
        if running is not None:
            closing, unmet = closing * running, unmet * running
        net = contribution - payment
        rules = year, negligible, float(worth[year]), contributions.restarts
        failures = course.ruin, course.first_unpaid, course.unmet
        _count_unmet(*rules, assets, net, closing, unmet, *failures)
        contributions.observe(year, assets, closing, net + unmet)
        assets = closing
    return assets


@kernel
def _count_unmet(
    year: int,
    negligible: float,
    worth: float,
    restarts: Integers,
    opening: Floats,
    net: Floats,
    closing: Floats,
    unmet: Floats,
    ruin: Integers,
    first_unpaid: Floats,
    unmet_value: Floats,
) -> None:
    for i in range(len(net)):
        ended = (ruin[i] < year) & (restarts[i] <= year) & (opening[i] == 0)
        short = max(-net[i], 0.0) if ended else unmet[i]
        unmet[i] = short if short > negligible else 0.0
        closing[i] = 0.0 if ended else closing[i]
        first_unpaid[i] = unmet[i] if ruin[i] > year else first_unpaid[i]
        ruin[i] = min(ruin[i], year) if short > negligible else ruin[i]
        unmet_value[i] += worth * unmet[i]
