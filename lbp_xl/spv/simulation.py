"""Present values path by path, on simulated returns or on the user's scenarios."""

import math
from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.elementary import exp, log
from lbp_xl.compiled.numerics import Floats, Integers, for_each_block, kernel
from lbp_xl.economy.glide_path import lognormals
from lbp_xl.economy.sampling import Sampling, Simulation
from lbp_xl.economy.scenario_set import ScenarioSet
from lbp_xl.spv.model import NORMAL_FLOOR, Law, SpvModel

# Not the solvency engine's, so that each engine is an independent check of the other.
_RETURN_RISK, _INFLATION_RISK = 10, 11
_NO_SURPRISE = np.empty((0, 0))


class Trials(NamedTuple):
    totals: Floats  # the plain sum of discounted net flows
    needed: Floats  # more, on a path whose assets must be ready before a later receipt


def simulate(model: SpvModel) -> Trials:
    commitment, steps = model.commitment, model.steps
    payments = np.array(commitment.payments) if model.own_inflation else commitment.median_payments
    contributions = np.array(commitment.contributions)
    trials = Trials(np.zeros(model.paths), np.zeros(model.paths))
    supplied = _supplied(model)
    # Independent paths, so that the plain formulas for standard errors hold.
    sampler = Simulation(model.paths, model.simulation.seed, Sampling.PLAIN)

    def draw(risk: int, paths: Integers) -> Floats:
        return sampler.shocks(risk, paths, commitment.years)

    def run(block: slice) -> None:
        paths = np.arange(block.start, block.stop)
        discounts = draw(_RETURN_RISK, paths) if supplied is None else supplied[0].take(paths, 1)
        surprises = _NO_SURPRISE
        if supplied is not None and model.own_inflation:
            surprises = supplied[1].take(paths, 1)
        elif model.uncertain_payments:
            surprises = draw(_INFLATION_RISK, paths)
            _surprise(steps.shared, steps.own, discounts, surprises)
        if supplied is None and model.law is Law.LOGNORMAL:
            lognormals(-steps.means, -steps.deviations, discounts)
        elif supplied is None:
            _normal_discounts(steps.spans, steps.means, steps.deviations, discounts)
        totals, needed = trials.totals[block], trials.needed[block]
        _accumulate(payments, contributions, discounts, surprises, totals, needed)

    for_each_block(model.paths, run)
    return Trials(trials.totals, trials.totals) if commitment.borrowing else trials


def _supplied(model: SpvModel) -> tuple[Floats, Floats] | None:
    """The discount over each step of the user's scenarios, and the surprise at its end."""
    scenarios, commitment = model.returns, model.commitment
    if not isinstance(scenarios, ScenarioSet):
        return None
    timing, years = commitment.timing, commitment.years
    surprises = _NO_SURPRISE
    if model.own_inflation and commitment.indexation:
        prices = scenarios.prices(timing, years)
        if commitment.indexation.centred:
            level = [math.fsum(year.tolist()) / len(year) for year in prices]
        else:
            level = [(1 + commitment.indexation.median) ** t for t in timing.times(years).tolist()]
        surprises = prices / np.array(level)[:, None]
    return 1 / scenarios.growth(timing, years), surprises


@kernel
def _surprise(shared: Floats, own: Floats, return_shocks: Floats, shocks: Floats) -> None:
    logs = np.zeros(shocks.shape[1])
    for step in range(len(shared)):
        with_return, alone = shared[step], own[step]
        returns, row = return_shocks[step], shocks[step]
        for path in range(len(row)):
            logs[path] += with_return * returns[path] + alone * row[path]
            row[path] = exp(logs[path])


@kernel
def _normal_discounts(spans: Floats, means: Floats, deviations: Floats, shocks: Floats) -> None:
    for step in range(len(spans)):
        span, growth, deviation, row = spans[step], 1 + means[step], deviations[step], shocks[step]
        if span == 1:
            for path in range(len(row)):
                row[path] = 1 / max(growth + deviation * row[path], NORMAL_FLOOR)
        else:
            for path in range(len(row)):
                row[path] = exp(-span * log(max(growth + deviation * row[path], NORMAL_FLOOR)))


@kernel
def _accumulate(
    payments: Floats,
    contributions: Floats,
    discounts: Floats,
    surprises: Floats,
    totals: Floats,
    needed: Floats,
) -> None:
    discount, ones = np.ones(len(totals)), np.ones(len(totals))
    needed[:] = -np.inf
    for year in range(len(payments)):
        payment, contribution, row = payments[year], contributions[year], discounts[year]
        prices = surprises[year] if len(surprises) else ones
        for path in range(len(totals)):
            discount[path] *= row[path]
            totals[path] += (payment * prices[path] - contribution) * discount[path]
        for path in range(len(totals)):
            owed = totals[path] if payment * prices[path] > contribution else -np.inf
            needed[path] = max(needed[path], owed)
    for path in range(len(totals)):
        if not (needed[path] > -np.inf and totals[path] == totals[path]):
            needed[path] = totals[path]  # contributions cover each year's payment: all is surplus
