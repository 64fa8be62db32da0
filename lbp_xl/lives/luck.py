"""The luck of who lives, given the death rates.

The members with the largest pensions are followed one by one. The luck of the rest is normal, with
the exact covariance of their payments from year to year on the central forecast.
"""

import math
from dataclasses import replace

import numpy as np

from lbp_xl.cohort.life_table import OLDEST_AGE
from lbp_xl.compiled.numerics import Floats, kernel
from lbp_xl.lives.membership import COHORTS, MemberPlan, Membership

MOST_FOLLOWED = 250
_ROUNDING = 1e-9  # of a year's variance: what earlier years leave of it may be only this


def followed_and_pooled(members: Membership, most: int) -> tuple[Membership, Membership]:
    """The first has a row for each member. Neither depends on the order of the rows."""
    counts, size = members.counts, members.pensions * (1 + members.spouse_fractions)
    whole = np.flatnonzero((counts % 1 == 0) & (counts > 0) & (counts <= most) & (size > 0))
    if len(whole) > most:
        whole = whole[size[whole] >= np.partition(size[whole], -most)[-most]]
    rows = members.rows(whole)
    keys = rows.counts, rows.pensions, rows.spouses, rows.deferments, rows.cohorts, -size[whole]
    ranked = whole[np.lexsort(keys)]
    chosen = ranked[np.cumsum(counts[ranked]) <= most]
    each = members.rows(np.repeat(chosen, counts[chosen].astype(np.int64)))
    rest = counts.copy()
    rest[chosen] = 0
    return replace(each, counts=np.ones(len(each.counts))), replace(members, counts=rest)


def covariance(plan: MemberPlan, members: Membership) -> Floats:
    """Of these members' total payments, by year and year."""
    married = members.spouse_fractions > 0
    keys = (members.cohorts * COHORTS + members.spouses * married) * OLDEST_AGE + members.deferments
    kinds, which = np.unique(keys, return_inverse=True)
    squares = members.counts * members.pensions**2
    own_own, own_spouse, spouse_spouse = (
        np.bincount(which, squares * members.spouse_fractions**power)[:, None] for power in range(3)
    )
    alive = plan.alive(plan.terms.timing.first_step)
    member, spouse = (alive[each] for each in np.divmod(kinds // OLDEST_AGE, COHORTS))
    own, bereaved = plan.terms.amounts(kinds % OLDEST_AGE, plan.years)
    to_member, if_dead = own * member, bereaved * spouse
    to_spouse = if_dead * (1 - member)
    # With an earlier year s and a later t, the covariance is a sum of products f(s) g(t).
    products = (
        (own_own * (own - to_member) - own_spouse * to_spouse, to_member),
        (spouse_spouse * (bereaved * (1 - member) - to_spouse), if_dead),
        (own_spouse * (to_member - own) + spouse_spouse * to_spouse, if_dead * member),
    )
    upper = np.zeros((plan.years, plan.years))
    for earlier, later in products:
        add_product(np.ascontiguousarray(earlier.T), later, upper)
    both: Floats = np.triu(upper) + np.triu(upper, 1).T
    return both


@kernel
def add_product(left: Floats, right: Floats, total: Floats) -> None:
    """A matrix product whose rounding depends on neither the processor nor the sizes."""
    for row in range(left.shape[0]):
        for inner in range(left.shape[1]):
            weight = left[row, inner]
            if weight:
                for column in range(right.shape[1]):
                    total[row, column] += weight * right[inner, column]


@kernel
def loadings(covariances: Floats) -> Floats:
    """Cholesky's factor, where some years may have no variance of their own: column s is what
    year s's news does to every year."""
    lower, left = np.zeros(covariances.shape), np.empty(len(covariances))
    for news in range(len(lower)):
        for year in range(news, len(lower)):
            left[year] = covariances[year, news]
            for before in range(news):
                left[year] -= lower[year, before] * lower[news, before]
        if left[news] > max(_ROUNDING * covariances[news, news], 1e-200):
            for year in range(news, len(lower)):
                lower[year, news] = left[year] / math.sqrt(left[news])
    return lower
