"""Equally likely futures from the user's own generator."""

import hashlib
from dataclasses import dataclass, field

import numpy as np

from lbp_xl.compiled.elementary import log
from lbp_xl.compiled.numerics import Floats, kernel
from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.glide_path import by_step
from lbp_xl.economy.streams import lognormals
from lbp_xl.errors import require
from lbp_xl.limits import MAX_PATHS


@dataclass(frozen=True)
class ScenarioSet:
    """Each year's portfolio return and inflation: a row for a scenario, a column for a year.

    Rates are effective over their year, and accrue evenly within it. What the methods give has a
    row for each step between payments, and a column for each scenario.
    """

    returns: Floats = field(compare=False, repr=False)
    inflation: Floats | None = field(default=None, compare=False, repr=False)
    digest: str = field(init=False)  # so that results can be kept by the value of their model

    def __post_init__(self) -> None:
        digest = hashlib.sha256()
        for name in ("returns", "inflation") if self.inflation is not None else ("returns",):
            rates = np.array(getattr(self, name), np.float64)
            require(
                rates.ndim == 2 and rates.size and rates.shape == np.shape(self.returns),
                "Scenario returns and inflation need the same rows of scenarios and columns of "
                "years.",
            )
            require(len(rates) <= MAX_PATHS, f"The limit is {MAX_PATHS:,} scenarios.")
            require(
                np.all((rates > -1) & (rates < np.inf)),
                f"Scenario {name} must be finite and above -100%.",
            )
            rates.flags.writeable = False
            object.__setattr__(self, name, rates)
            digest.update(repr(rates.shape).encode() + rates.tobytes())
        object.__setattr__(self, "digest", digest.hexdigest())

    @property
    def count(self) -> int:
        return len(self.returns)

    @property
    def in_words(self) -> str:
        return f"a portfolio that earns the returns of the {self.count:,} scenarios supplied"

    def growth(self, timing: Timing, years: int) -> Floats:
        """What 1 grows to over each step."""
        return _exponentials(_logs(self.returns, timing, years))

    def prices(self, timing: Timing, years: int) -> Floats:
        """The price index at the end of each step; 1 today."""
        assert self.inflation is not None
        return _exponentials(np.cumsum(_logs(self.inflation, timing, years), axis=0))


def years_of_returns(timing: Timing, years: int) -> int:
    """A last payment at the start of its year needs no return for that year."""
    return years - (timing is Timing.START)


def _logs(rates: Floats, timing: Timing, years: int) -> Floats:
    needed = years_of_returns(timing, years)
    require(
        rates.shape[1] >= needed,
        f"The scenarios run {rates.shape[1]} years, and the cash flows need {needed}.",
    )
    logs = np.ones((years, len(rates)))
    logs[:needed] += rates[:, :needed].T
    _take_logs(logs.reshape(-1))
    return by_step(logs, timing.first_step)


def _exponentials(logs: Floats) -> Floats:
    lognormals(np.zeros(len(logs)), np.ones(len(logs)), logs)
    return logs


@kernel
def _take_logs(values: Floats) -> None:
    for index in range(len(values)):
        values[index] = log(values[index])
