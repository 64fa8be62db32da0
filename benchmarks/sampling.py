"""What each way of sampling does to the error of SAM: base case, 10,000 paths, 200 seeds."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from benchmarks.measure import Figure, new_seed, paths, ratio, size
from benchmarks.solvency import BASE_CASE
from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.economy import sobol
from lbp_xl.economy.estimates import Estimate
from lbp_xl.economy.sampling import Sampling, Simulation
from lbp_xl.economy.streams import normals_by_year
from lbp_xl.solvency import multiples
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.ladder import Ladder
from lbp_xl.solvency.plan import Funding, Plan

_PLAN, _LIMIT, _SEEDS = Plan(*BASE_CASE), 0.2, size(200, 2)


class _Antithetic(Simulation):
    def shocks(self, risk: int, paths: Integers, years: int) -> Floats:
        return normals_by_year(self.seed, risk, paths // 2, years) * (1 - 2 * (paths % 2))


def _sam(simulation: Simulation, limit: float = _LIMIT) -> Estimate:
    return multiples.sam(Model(_PLAN, Ladder(), simulation=simulation), limit)


def _with_controls(simulation: Simulation) -> Estimate:
    """Failure is regressed on nine averages of the shocks, whose true means are 0."""
    every, model = np.arange(simulation.paths), Model(_PLAN, Ladder(), simulation=simulation)
    funding = Funding.of(_PLAN.scaled(1 / _sam(simulation).value))
    failed = model.fund().ruin_years(funding, every) < _PLAN.years
    years = np.arange(_PLAN.years)
    weights = np.array([0.9**years * years**power for power in range(3)])
    controls = np.vstack([weights @ simulation.shocks(r, every, _PLAN.years) for r in sobol.RISKS])
    slopes = np.linalg.lstsq(controls.T, failed - failed.mean())[0]
    return _sam(simulation, _LIMIT + float(slopes @ controls.mean(axis=1)))


def _plain(seed: int) -> Simulation:
    return Simulation(seed=seed, sampling=Sampling.PLAIN)


def figures() -> Iterator[Figure]:
    truth = np.mean([_sam(Simulation(paths(2_000_000), 10**6 + run)).value for run in range(2)])

    def trial(method: Callable[[int], Estimate], seeds: int = _SEEDS) -> tuple[float, float]:
        found = [method(seed) for seed in range(seeds)]
        error = math.sqrt(np.mean([(each.value - truth) ** 2 for each in found]))
        return error, 100 * float(np.mean([each.low <= truth <= each.high for each in found]))

    def plain(seed: int) -> Estimate:
        return _sam(_plain(seed))

    def default(seed: int) -> Estimate:
        return _sam(Simulation(seed=seed))

    (plain_error, plain_cover), (error, cover) = trial(plain), trial(default)
    yield Figure("Error of SAM, plain sampling", plain_error, "root mean square")
    yield Figure("Error of SAM, Sobol", error, "root mean square")
    time = ratio(lambda: default(10**7 + new_seed()), lambda: plain(10**7 + new_seed()), 41)
    name = "Sobol's error over plain's, for the same time"
    yield Figure(name, error / plain_error * math.sqrt(time), "times", at_most=2 / 3)
    # These two are given their extra work free, and still lose.
    for name, method in {
        "Antithetic pairs": lambda seed: _sam(_Antithetic(seed=seed, sampling=Sampling.PLAIN)),
        "Control variates": lambda seed: _with_controls(_plain(seed)),
    }.items():
        yield Figure(
            f"{name} over plain, for the same paths", trial(method)[0] / plain_error, "times"
        )
    precise = trial(lambda seed: _sam(replace(Simulation(seed=seed), precision=0.001)))[1]
    for name, share in {
        "Sobol": cover,
        "Sobol, 1,000 seeds": trial(default, 5 * _SEEDS)[1],
        "Sobol to a precision of 0.001": precise,
        "plain": plain_cover,
    }.items():
        yield Figure(f"95% intervals that cover, {name}", share, "%", at_most=98, at_least=92)
