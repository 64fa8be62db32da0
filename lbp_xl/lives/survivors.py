"""Streams of payments on simulated paths of mortality."""

from typing import NamedTuple

import numpy as np

from lbp_xl.cohort.life_table import OLDEST_AGE
from lbp_xl.cohort.mortality import HIGHEST_LOG_RATE, Samples
from lbp_xl.compiled.elementary import exp
from lbp_xl.compiled.numerics import LANES, Floats, Integers, inlined, kernel
from lbp_xl.lives.membership import COHORTS, Streams

_CERTAIN_DEATH = 200.0  # a hazard past which survivors would only slow the arithmetic


class Roll(NamedTuple):
    """The lives of a plan: its cohorts, the life that never dies, then those followed singly."""

    used: Integers  # the cohorts that hold anyone
    log_rates: Floats  # by cohort and year, on the central forecast
    samples: Samples  # each by sex, sample and age
    lead: int  # years from the model's jump-off to year 1
    followed: Integers  # the cohort of each single life


class Draws(NamedTuple):
    """Each has a column for each path."""

    paths: Integers
    departures: Floats  # of k, by sex and year
    lifetimes: Floats  # by single life: it lasts while more than this share of its cohort does


@inlined
def _choose_samples(samples: Samples, paths: Integers, chosen: Samples) -> None:
    """By sex, age and path."""
    for i in range(len(paths)):
        sample = paths[i] % samples.shift.shape[1]
        for sex in range(2):
            for age in range(OLDEST_AGE):
                chosen.shift[sex, age, i] = samples.shift[sex, sample, age]
                chosen.tilt[sex, age, i] = samples.tilt[sex, sample, age]
                chosen.sensitivity[sex, age, i] = samples.sensitivity[sex, sample, age]


@inlined
def _age_a_year(logs: Floats, fraction: float, hazards: Floats, alive: Floats, count: int) -> None:
    for i in range(count):
        rate = exp(min(logs[i], HIGHEST_LOG_RATE))
        hazard = hazards[i] + fraction * rate
        alive[i] = exp(-hazard) if hazard < _CERTAIN_DEATH else 0.0
        hazards[i] += rate


@inlined
def _add_streams(
    streams: Streams, year: int, alive: Floats, ended: Integers, total: Floats
) -> None:
    """Half the streams or more have a life that has `ended` on every path, and add nothing."""
    for stream in range(len(streams.first)):
        amount, one, other = (
            streams.amounts[stream, year],
            streams.first[stream],
            streams.second[stream],
        )
        if amount and not (ended[one] or ended[other]):
            first, second = alive[one], alive[other]
            for i in range(len(total)):
                total[i] += amount * first[i] * second[i]


@kernel
def add_payments(
    lives: Roll, streams: Streams, fraction: float, draws: Draws, totals: Floats
) -> None:
    """By year and path, the streams' amounts for those alive that far through the year."""
    for start in range(0, len(draws.paths), LANES):
        count = min(LANES, len(draws.paths) - start)
        shape = 2, OLDEST_AGE, LANES
        own_fit = Samples(np.empty(shape), np.empty(shape), np.empty(shape))
        _choose_samples(lives.samples, draws.paths[start : start + count], own_fit)
        shift, tilt, sensitivity = own_fit
        hazards, logs = np.zeros((COHORTS, LANES)), np.empty(LANES)
        alive = np.ones((COHORTS + 1 + len(lives.followed), LANES))
        ended = np.zeros(len(alive), np.int64)
        for year in range(len(totals)):
            for cohort in lives.used:
                sex, age = cohort // OLDEST_AGE, cohort % OLDEST_AGE + year
                if age > OLDEST_AGE or (age == OLDEST_AGE and fraction):
                    ended[cohort] = 1
                    for i in range(count):
                        alive[cohort, i] = 0.0
                    continue
                age, departures = min(age, OLDEST_AGE - 1), draws.departures[sex, year, start:]
                central, ahead = lives.log_rates[cohort, year], lives.lead + year
                for i in range(count):
                    of_fit = shift[sex, age, i] + tilt[sex, age, i] * ahead
                    logs[i] = central + of_fit + sensitivity[sex, age, i] * departures[i]
                _age_a_year(logs, fraction, hazards[cohort], alive[cohort], count)
            for life, cohort in enumerate(lives.followed):
                own, lifetimes = alive[COHORTS + 1 + life], draws.lifetimes[life, start:]
                ended[COHORTS + 1 + life] = ended[cohort]
                for i in range(count):
                    own[i] = alive[cohort, i] > lifetimes[i]
            _add_streams(streams, year, alive, ended, totals[year, start : start + count])
