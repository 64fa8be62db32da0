"""What a longevity swap or bond does to a plan's SAM, and the most that it is worth paying."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cache, partial

import numpy as np
from numpy.typing import NDArray

from lbp_xl.cohort.bond import LongevityBond
from lbp_xl.cohort.life_table import OLDEST_AGE
from lbp_xl.compiled.elementary import exps
from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats, Integers, blocks
from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.estimates import Estimate
from lbp_xl.economy.factors import Factor
from lbp_xl.economy.sampling import Simulation
from lbp_xl.economy.scenarios import Scenarios
from lbp_xl.errors import require
from lbp_xl.lives.membership import COHORTS, SEXES, MemberPlan
from lbp_xl.lives.risk import LongevityRisk, Swap, departures
from lbp_xl.solvency import multiples
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.plan import Funding
from lbp_xl.solvency.requirement import Limits, least_multiple

_NONE = Estimate(math.nan, math.nan, math.nan)
_MOST_PRICING_PATHS = 100_000
_PREMIUM_STEP, _MOST_ROUNDS, _SETTLED = 0.05, 8, 1e-5
_PREMIUMS = -0.95, 10.0  # a break-even premium is looked for between these


class Case(StrEnum):
    CERTAIN = "No longevity risk"
    TREND = "Trend risk only"
    UNHEDGED = "Unhedged"
    SWAP = "Longevity swap"
    ORDINARY_BOND = "Ordinary bond, same mean coupons"
    BOND = "Longevity bond"
    BOND_LINK = "Longevity bond, over the ordinary"


@dataclass(frozen=True)
class IndexBond:
    """The bond of equation (13), bought today. Its full coupon is a share, `cover`, of each year's
    expected pensions. The bounds are multiples of the index as it is forecast today."""

    cover: float = 0.25
    premium: float = 0.0
    term: int = LongevityBond.term
    lower: float = LongevityBond.lower
    upper: float = LongevityBond.upper

    def __post_init__(self) -> None:
        LongevityBond(term=self.term, lower=self.lower, upper=self.upper)
        require(0 <= self.cover <= 1, "Bond cover must be from 0 to 1.")

    def shares(self, plan: MemberPlan, seed: int, paths: Integers, years: int) -> Floats:
        """Of the full coupon, by year and path."""
        weights, sensitivities = _index_forecast(plan)
        moves = sensitivities[..., None] * departures(plan, seed, paths)
        index = (weights[..., None] * exps(moves.ravel()).reshape(moves.shape)).sum(axis=0)
        shares, term = np.zeros((years, len(paths))), min(self.term, years, plan.years)
        shares[:term] = np.clip((self.upper - index[:term]) / (self.upper - self.lower), 0, 1)
        return shares


@kept(4)
def _index_forecast(plan: MemberPlan) -> tuple[Floats, Floats]:
    """By sex and year: its share of the members' expected death rate, and how that moves with k."""
    members, ages = plan.members, np.arange(OLDEST_AGE)[:, None] + np.arange(plan.years)
    heads = np.bincount(members.cohorts, members.counts * (members.pensions > 0), COHORTS)
    dying = heads[:, None] * (plan.alive(0.0) * plan.central_rates)[:COHORTS]
    dying = dying.reshape(2, OLDEST_AGE, -1) * (ages < OLDEST_AGE) + 1e-300
    slopes = [
        plan.mortality.model(sex).sensitivity(ages) if own.any() else np.zeros(ages.shape)
        for sex, own in zip(SEXES, heads.reshape(2, -1), strict=True)
    ]
    levels = dying.sum(axis=1)
    return levels / levels.sum(axis=0), (dying * slopes).sum(axis=1) / levels


@dataclass(frozen=True)
class _Hedged:
    """Payments net of a hedge. Every case reads the one simulation of the members."""

    risk: LongevityRisk
    timing: Timing
    swap: Swap = Swap()  # noqa: RUF009 (frozen)
    bond: IndexBond | None = None
    fixed_shares: tuple[float, ...] | None = None  # of the bond's coupon, in place of the index's

    @property
    def known_today(self) -> float:
        return replace(self.risk, swap=self.swap).known_today

    def simulate(self, simulation: Simulation, paths: Integers, steps: Floats) -> Floats:
        factor = Scenarios(self.risk, self.timing, len(steps), simulation)[paths].T
        paid = 1 + self.swap.applied(factor - 1, self.risk.covered)
        if self.bond:
            if self.fixed_shares is None:
                shares = self.bond.shares(self.risk.plan, simulation.seed, paths, len(steps))
            else:
                shares = np.array(self.fixed_shares)[:, None]
            paid = np.maximum(paid - self.bond.cover * self.risk.covered[:, None] * shares, 0.0)
        return np.ascontiguousarray(paid)


@dataclass(frozen=True)
class Outcome:
    """The change and the break-even are against the unhedged plan, but for `Case.BOND_LINK`. A
    premium is NaN where there is none."""

    sam: Estimate
    change: Estimate
    premium: float = math.nan
    break_even: Estimate = _NONE


@dataclass(frozen=True)
class _Solved:
    needed: Estimate  # the multiple of assets and contributions: 1 over SAM
    failing: NDArray[np.bool_]


class _Comparison:
    """Cases on the same paths. The error of a difference comes from the paths that fail in just
    one of two cases, and from how fast failures fall as money is added."""

    def __init__(self, model: Model, risk: LongevityRisk, limit: float) -> None:
        self._model, self._limits = model, Limits(((model.plan.years, limit),))
        self._paths = np.arange(model.simulation.paths)
        multiples.sam(self._with(risk), limit)  # which says why, if there is none
        self.unhedged = self.solve(risk)
        needed = self.unhedged.needed
        reach = min(max(2 * needed.reach / needed.value, 1e-6), 0.2)
        fund, funding = self._with(risk).fund(), Funding.of(model.plan)
        poorer, richer = (
            fund.ruin_years(funding.plus(needed.value * share - 1, funding), self._paths)
            for share in (1 - reach, 1 + reach)
        )
        saved = int((poorer < model.plan.years).sum() - (richer < model.plan.years).sum())
        self._money_a_path = 2 * reach / max(saved, 1)

    def _with(self, factor: Factor | None) -> Model:
        return replace(self._model, economy=replace(self._model.economy, payment_risk=factor))

    def solve(self, factor: Factor | None, price: float = 0.0) -> _Solved:
        """The price comes out of the assets today."""
        fund, funding = self._with(factor).fund(), Funding.of(self._model.plan)
        spent = price / funding.assets if price else 0.0
        base = Funding(0.0, spent * funding.contributions)
        more = least_multiple(fund, base, funding, self._limits).multiple
        ruin = fund.ruin_years(base.plus(min(more.value, 1e12), funding), self._paths)
        needed = Estimate(spent + more.value, spent + more.low, spent + more.high)
        return _Solved(needed, ruin < self._model.plan.years)

    def _relative_error(self, solved: _Solved, against: _Solved) -> float:
        return math.sqrt((solved.failing != against.failing).sum()) * self._money_a_path

    def outcome(self, solved: _Solved, against: _Solved | None = None) -> Outcome:
        needed, against = solved.needed, against or self.unhedged
        sam = Estimate(*(1 / x if x else math.inf for x in (needed.value, needed.high, needed.low)))
        change = sam.value - 1 / against.needed.value
        return Outcome(
            sam, Estimate.normal(change, sam.value * self._relative_error(solved, against))
        )

    def priced(
        self, at: Callable[[float], _Solved], premium: float, against: _Solved | None = None
    ) -> Outcome:
        """The money needed is all but linear in the premium: a few secants find the break-even."""
        against = against or self.unhedged
        given, target = at(premium), against.needed.value
        outcome = replace(self.outcome(given, against), premium=premium)
        slope = (at(premium + _PREMIUM_STEP).needed.value - given.needed.value) / _PREMIUM_STEP
        solved = given
        for _ in range(_MOST_ROUNDS if slope > 0 else 0):
            step = (target - solved.needed.value) / slope
            if abs(step) < _SETTLED * target / slope:
                error = self._relative_error(solved, against) * target / slope
                return replace(outcome, break_even=Estimate.normal(premium + step, error))
            premium += step
            if not _PREMIUMS[0] < premium < _PREMIUMS[1]:
                break
            before, solved = solved.needed.value, at(premium)
            if abs(step) > _PREMIUM_STEP and (solved.needed.value - before) / step > 0:
                slope = (solved.needed.value - before) / step
        return outcome


def compare_hedges(
    model: Model, max_bankruptcy: float, discount: Curve, swap: Swap, bond: IndexBond
) -> dict[Case, Outcome]:
    """`model` has a `LongevityRisk`. A bond costs its mean coupons at `discount`, and a premium.

    The ordinary bond pays those means for certain. It shows how much of the longevity bond's
    effect comes just from holding a bond in place of the plan's other assets.
    """
    found, plan, simulation = model.economy.payment_risk, model.plan, model.simulation
    if not isinstance(found, LongevityRisk):
        raise TypeError("Expected a model whose payment_risk is a LongevityRisk.")
    risk = replace(found, swap=Swap())
    model = replace(model, simulation=simulation.with_paths(simulation.paths))
    cases, hedged = _Comparison(model, risk, max_bankruptcy), _Hedged(risk, plan.timing)
    outcomes = {Case.CERTAIN: cases.outcome(cases.solve(None))}
    if risk.with_luck:
        outcomes[Case.TREND] = cases.outcome(cases.solve(replace(risk, with_luck=False)))
    outcomes[Case.UNHEDGED] = cases.outcome(cases.unhedged)
    outcomes[Case.SWAP] = cases.priced(
        lambda premium: cases.solve(replace(hedged, swap=Swap(swap.share, premium))), swap.premium
    )
    paths = min(simulation.paths, _MOST_PRICING_PATHS)
    means = np.zeros(plan.years)
    for block in blocks(paths):
        some = np.arange(block.start, block.stop)
        means += bond.shares(risk.plan, simulation.seed, some, plan.years).sum(axis=1) / paths
    coupons = bond.cover * risk.covered * means * plan.projected_payments
    fair = math.fsum(coupons * discount.discount(plan.times))
    if fair and plan.assets:
        indexed = replace(hedged, bond=bond)
        ordinary = replace(indexed, fixed_shares=tuple(means.tolist()))

        @cache
        def buying(factor: _Hedged, premium: float) -> _Solved:
            return cases.solve(factor, fair * (1 + premium))

        outcomes[Case.ORDINARY_BOND] = cases.priced(partial(buying, ordinary), 0.0)
        for case, against in ((Case.BOND, None), (Case.BOND_LINK, buying(ordinary, 0.0))):
            outcomes[case] = cases.priced(partial(buying, indexed), bond.premium, against)
    return outcomes
