"""From central death rates, m, to probabilities of death, q, and what follows from them.

The force of mortality is constant within a year of age, so q = 1 - exp(-m). Rates run along the
last axis of every array, from the age in question to the end of the table.
"""

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.curves import Curve

OLDEST_AGE = 120  # nobody outlives this birthday


def death_probability(central_rates: Floats) -> Floats:
    return -np.expm1(-central_rates)


def central_rate(death_probabilities: Floats) -> Floats:
    """Infinite where death is certain."""
    with np.errstate(divide="ignore"):
        return -np.log1p(-death_probabilities)


def survival(central_rates: Floats) -> Floats:
    """The share alive today, after one year, and so on: one more entry than there are rates."""
    alive = np.ones((*central_rates.shape[:-1], central_rates.shape[-1] + 1))
    alive[..., 1:] = np.exp(-np.cumsum(central_rates, axis=-1))
    return alive


def years_lived(central_rates: Floats) -> Floats:
    """In each year, for each life at the start of the table."""
    dying = central_rates > 0
    share = death_probability(central_rates) / np.where(dying, central_rates, 1.0)
    return survival(central_rates)[..., :-1] * np.where(dying, share, 1.0)


def life_expectancy(central_rates: Floats) -> Floats:
    """Complete: it counts the part of a year lived in the year of death.

    >>> float(life_expectancy(np.full(2000, 0.05)).round(9))
    20.0
    """
    expectancy: Floats = years_lived(central_rates).sum(axis=-1)
    return expectancy


def annuity_factor(central_rates: Floats, discount: Curve, timing: Timing) -> Floats:
    """The value of 1 a year for life. Paid at the start of each year, it is the annuity-due."""
    alive = survival(central_rates)
    if timing is Timing.MIDDLE:
        alive = alive[..., :-1] * np.exp(-central_rates / 2)
    elif timing is Timing.END:
        alive = alive[..., 1:]
    factor: Floats = (alive * discount.discount(timing.times(alive.shape[-1]))).sum(axis=-1)
    return factor
