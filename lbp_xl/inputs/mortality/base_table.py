"""A column by age to probabilities of death, whichever function of the life table it holds."""

import numpy as np

from lbp_xl.cells.kinds import Number
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.cohort.life_table import death_probability
from lbp_xl.compiled.numerics import Floats
from lbp_xl.inputs.mortality.by_age import Series
from lbp_xl.inputs.mortality.kinds import DEATH_PROBABILITY
from lbp_xl.inputs.mortality.words import MU, L, M, P, Q
from lbp_xl.lives.table import BaseTable

# In order of preference. None is a column whose heading does not say.
QUANTITIES: dict[Fact | None, tuple[Number, str]] = {
    Q: (DEATH_PROBABILITY, "q"),
    None: (DEATH_PROBABILITY, "q"),
    M: (Number("a central death rate from 0 to 12", 0, 12, "0.0000"), "m, as q = 1 - exp(-m),"),
    P: (Number("a probability of survival from 0 to 1", 0, 1, "0.0000"), "p, as q = 1 - p,"),
    L: (Number("a number of survivors", 0, 1e12, "0"), "Survivors, as q = their fall in a year,"),
    MU: (Number("a force from 0 to 12", 0, 12, "0.0000"), "The force, as q = 1 - exp(-force),"),
}
# Past this age every table of human lives rises, and up to the next none is over a half.
_RISING_FROM, _MOST_LIVE_TO, _SMOOTHED = 60, 75, 5


def read_base_table(series: Series, whose: str) -> BaseTable:
    grid, (kind, how) = series.grid, QUANTITIES[series.quantity]
    first, figures = series.read(kind)
    q = _as_probabilities(series, first, np.array(figures))
    _require_shape(series, first, q)
    table = BaseTable(first, tuple(q.tolist()))
    grid.note(f"{how} for {whose} aged {first} to {table.last_age}.")
    if table.last_age >= 90 and q.max() < 0.05:
        grid.warn(f"q is under 5% at every age to {table.last_age}. Is this a base table?")
    return table


def _as_probabilities(series: Series, first: int, figures: Floats) -> Floats:
    if series.quantity is MU:
        series.grid.warn(
            "Each force of mortality is taken to hold through its year of age. If they are at "
            "exact ages, that understates q by about 5%: give q instead."
        )
    if series.quantity in (M, MU):
        return death_probability(figures)
    if series.quantity is not L:
        return 1 - figures if series.quantity is P else figures
    if (rising := np.diff(figures) > 0).any():
        series.grid.refuse(f"the survivors rise after age {first + rising.argmax()}.")
    alive = figures[: np.count_nonzero(figures) + 1]
    if len(alive) < 2:
        series.grid.refuse("found survivors at under two ages; expected a life table.")
    return 1 - alive[1:] / alive[:-1]


def _require_shape(series: Series, first: int, q: Floats) -> None:
    """Survival and deaths out of 1 born lie between 0 and 1 too. A last q may close the table."""

    def refuse(found: str) -> None:
        series.grid.refuse(
            f"{found}, so these cannot be probabilities of death. Give q, or head the column with "
            'what it holds: "mx", "px" or "lx".'
        )

    if (high := q[:-1][: max(_MOST_LIVE_TO + 1 - first, 0)] > 0.5).any():
        refuse(f"q would be {q[high.argmax()]:.3g} at age {first + high.argmax()}")
    old = q[max(_RISING_FROM - first, 0) : -1]
    if len(old) >= 2 * _SMOOTHED:
        means = np.convolve(old, np.ones(_SMOOTHED), "valid")
        if means[-1] < means.max() / 2 or (np.diff(old) < 0).all():
            refuse("the figures fall with age among the old")
