"""How likely the fund is to pay every benefit, what would make it so, and what helps."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from lbp_xl.cohort.bond import LongevityBond
from lbp_xl.cohort.fund import CohortFund, CohortModel
from lbp_xl.cohort.futures import expected
from lbp_xl.cohort.glide_path import GlidePath
from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.economy import estimates
from lbp_xl.economy.estimates import TAIL, Estimate, binomial_quantile, paths_allowed
from lbp_xl.errors import NoAnswer, require
from lbp_xl.solvency import search
from lbp_xl.spv.discounting import CashFlows

_HIGHEST_RATE = 1000.0  # times payroll. Past it, no rate is taken to be enough.
_PRECISION = search.DOUBLING // 2**20


def years_to(model: CohortModel, age: int) -> int:
    """Past the last age nothing more is owed."""
    plan = model.plan
    require(
        age >= plan.age, f"age: found {age}; expected the plan's age today, {plan.age}, or more."
    )
    return min(age, plan.last_age) - plan.age


def success_curve(model: CohortModel) -> Floats:
    """The share of paths that have paid every benefit: today, and by the end of each year."""
    ruin, columns = CohortFund(model).ruin_years(), model.plan.years + 1
    return (len(ruin) - np.cumsum(np.bincount(ruin, minlength=columns)[:columns])) / len(ruin)


def success(model: CohortModel, age: int) -> Estimate:
    """The probability that the fund pays every benefit through that age."""
    year = years_to(model, age)
    return estimates.share_interval(float(success_curve(model)[year]), model.simulation.paths)


@kept(32)  # a sheet asks for the same rate in several cells
def required_rate(model: CohortModel, age: int, probability: float) -> Estimate:
    """The least contribution rate at which the fund pays through `age` with that probability.

    At the true rate the failures are binomial, which gives the interval.
    """
    horizon, paths = years_to(model, age), model.simulation.paths
    require(0 <= probability <= 1, "The probability must be from 0 to 1.")
    fund, risk = CohortFund(model), 1 - probability
    allowed = paths_allowed(risk, paths)

    def survives(rate: float, some: Integers) -> Integers:
        return (fund.ruin_years(some, min(rate, _HIGHEST_RATE)) > horizon).astype(np.int64)

    def failures(rate: float) -> Integers:
        return np.array([paths - survives(rate, np.arange(paths)).sum()])

    unfunded = failures(0.0)[0]
    if unfunded > allowed == 0 and paths > 1 and _is_random(model):
        raise NoAnswer(
            f"{paths:,} paths cannot measure a probability of {100 * probability:.6g}%: the answer "
            "would rest on the one worst path. Lower the probability, or raise Paths."
        )
    targets = [np.array([count]) for count in (allowed, *_likely_failures(paths, risk))]
    tries = search.probes(search.point(0.1), search.point(0.4), search.DOUBLING)
    trial = search.NarrowingTrial.start(survives, paths, 1)
    found = [search.bisect(trial, target, tries, _PRECISION) for target in targets]
    # The narrowing takes it that more money never harms a path, which a trigger can make untrue.
    if found[0].failures is not None and failures(_rate(found[0]))[0] != found[0].failures.sum():
        tries = search.probes(found[0].point, found[0].point, 64 * _PRECISION)
        found[0] = search.bisect(search.FullTrial(failures), targets[0], tries, _PRECISION)
    rate, low, high = map(_rate, found)
    if unfunded <= allowed:
        rate = 0.0
    if rate == math.inf:
        working = expected(model.plan).payroll.any()
        raise NoAnswer(
            "No contribution rate reaches the target: "
            + ("the fund fails too often whatever is paid in." if working else "nobody is working.")
        )
    return Estimate(rate, min(low, rate), max(high, rate))


def _is_random(model: CohortModel) -> bool:
    futures = CohortFund(model).futures(np.arange(2))
    return any(not np.array_equal(*rows) for rows in futures)


def _likely_failures(paths: int, risk: float) -> tuple[int, int]:
    """The counts that give the low end of the interval, and the high end."""
    fewest = binomial_quantile(TAIL, paths, risk) - 1 if risk else 0
    return binomial_quantile(1 - TAIL, paths, risk), fewest


def _rate(crossing: search.Crossing) -> float:
    if crossing.point > search.LARGEST:
        return math.inf
    return 0.0 if crossing.failures_below is None else search.multiple(crossing.point)


class Investment(StrEnum):
    FIXED_MIX = "fixed mix"
    GLIDE_PATH = "glide path"
    GLIDE_PATH_AND_BOND = "glide path and bond"


@dataclass(frozen=True)
class Alternatives:
    """One plan under four policies, to be run on the same futures."""

    fixed_mix: CohortModel
    glide_path: CohortModel
    bond_yield_only: CohortModel
    bond: CohortModel

    @classmethod
    def of(cls, model: CohortModel, fixed_equity: float, bond: LongevityBond) -> "Alternatives":
        gliding = replace(model.policy, bond=None, hedged=True)
        policies = (
            replace(gliding, glide_path=GlidePath.fixed(fixed_equity)),
            gliding,
            replace(gliding, bond=bond, hedged=False),
            replace(gliding, bond=bond),
        )
        return cls(*(replace(model, policy=policy) for policy in policies))

    @property
    def models(self) -> tuple[CohortModel, ...]:
        return self.fixed_mix, self.glide_path, self.bond_yield_only, self.bond


@dataclass(frozen=True)
class Gains:
    """Changes in the probability of success. Their errors are those of paired differences."""

    glide_path: Estimate  # over the fixed mix
    bond: Estimate  # over the glide path alone: the sum of the next two
    bond_yield: Estimate
    bond_hedge: Estimate

    @classmethod
    def of(cls, alternatives: Alternatives, age: int) -> "Gains":
        horizon = years_to(alternatives.bond, age)
        fixed, glide, unhedged, bond = (
            (CohortFund(model).ruin_years() > horizon).astype(np.float64)
            for model in alternatives.models
        )
        differences = glide - fixed, bond - glide, unhedged - glide, bond - unhedged
        return cls(*map(estimates.mean, differences))


def bond_yields(model: CohortModel) -> list[float]:
    """The yearly return on each purchase, from its mean coupons over all paths; NaN if it has none.

    Coupons due after the plan's last age are lost to it.
    """
    fund = CohortFund(model)
    means = fund.mean(fund.coupons)
    return [CashFlows(c, np.arange(1.0, len(c) + 1)).implied_rate(1.0) for c in means]
