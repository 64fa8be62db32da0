"""How much of each year's payment has been earned, in a plan whose members are still in service."""

import hashlib
from dataclasses import dataclass, field

import numpy as np

from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.errors import require

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Accrual:
    """Shares of each year's payment, with a column for each year.

    Row t of `earned` is what service has earned by the start of year t, counted from 0. The last
    row holds from then on. `expenses` are the rest: they are paid whatever happens, and are never
    owed in advance.
    """

    earned: Floats = field(compare=False, repr=False)
    expenses: Floats = field(compare=False, repr=False)
    digest: str = field(init=False)  # so that results can be kept by the value of their model

    def __post_init__(self) -> None:
        digest = hashlib.sha256()
        for name in ("earned", "expenses"):
            shares = np.array(getattr(self, name), np.float64)
            shares.flags.writeable = False
            object.__setattr__(self, name, shares)
            digest.update(repr(shares.shape).encode() + shares.tobytes())
        require(
            self.earned.min() >= 0
            and np.all(np.diff(self.earned, axis=0) >= -_ROUNDING)
            and np.allclose(self.earned[-1] + self.expenses, 1),
            "What is earned cannot fall, and with the expenses it must come to all the payments.",
        )
        object.__setattr__(self, "digest", digest.hexdigest())

    @classmethod
    def of(cls, earned: Floats, expenses: Floats) -> "Accrual":
        """From amounts, laid out as the shares are."""
        whole = earned[-1] + expenses
        shares = np.divide(earned, whole, out=np.ones(earned.shape), where=whole > 0)
        return cls(shares, np.divide(expenses, whole, out=np.zeros(len(whole)), where=whole > 0))

    @property
    def open_years(self) -> int:
        """The years of service still to come."""
        return len(self.earned) - 1

    def by(self, years: Integers | int) -> Floats:
        """The row for the start of a year, or one for each of several."""
        rows: Floats = self.earned[np.minimum(years, self.open_years)]
        return rows

    def paid(self, stops: Integers) -> Floats:
        """By path and year, the share that is paid if service stops at the start of those years."""
        return self.by(stops) + self.expenses

    def resized(self, years: int) -> "Accrual":
        """Cut to that many years, or carried on through years with no payment."""
        more = max(years - len(self.expenses), 0)
        earned = np.pad(self.earned, ((0, 0), (0, more)), constant_values=1.0)
        return Accrual(earned[:, :years], np.pad(self.expenses, (0, more))[:years])


def layers(shape: Floats, sizes: Floats, years: int) -> Floats:
    """What service has added to each year's payment: a row for today, and one after each year.

    Year t's service adds `sizes[t]` times the `shape`, t years later.

    >>> layers(np.array([0.0, 1.0]), np.array([1.0, 2.0]), 3)[-1]
    array([0., 1., 2.])
    """
    added = np.zeros((len(sizes) + 1, years))
    for year, size in enumerate(sizes[:years]):
        part = shape[: years - year]
        added[year + 1, year : year + len(part)] = size * part
    return np.cumsum(added, axis=0)


def earned_evenly(accrued: Floats, whole: Floats, effort: Floats) -> Floats:
    """The rows of `Accrual.of`, if each year earns what is left in proportion to its `effort`.

    A payment is fully earned by the end of its own year.
    """
    done = np.cumsum(np.append(0.0, effort))
    needed = done.take(np.arange(1, len(whole) + 1), mode="clip")
    shares = np.divide(
        done[:, None], needed, out=np.ones((len(done), len(whole))), where=needed > 0
    )
    shares[0] = 0.0
    earned: Floats = accrued + np.minimum(shares, 1.0) * (whole - accrued)
    return earned
