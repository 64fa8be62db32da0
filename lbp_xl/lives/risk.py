"""Longevity risk in a plan's payments: the trend of mortality, and the luck of who lives."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from lbp_xl.cohort.life_table import OLDEST_AGE, central_rate, death_probability
from lbp_xl.cohort.mortality import Risk, Samples, Span
from lbp_xl.compiled.elementary import exps, log
from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats, Integers, kernel
from lbp_xl.economy.sampling import Simulation
from lbp_xl.economy.streams import normals_by_year
from lbp_xl.errors import require
from lbp_xl.lives import luck
from lbp_xl.lives.annuity import PAST_THE_END, alive_at
from lbp_xl.lives.membership import COHORTS, SEXES, MemberPlan, streams
from lbp_xl.lives.survivors import Draws, Roll, add_payments

_STEP = 5.0  # of k, over which a value's slope and curvature are measured: about 15% of m
_DRIFT_STEP = 0.01  # the same, of its yearly drift
_NOTHING = 1e-100  # a payment this small is none


@dataclass(frozen=True)
class Swap:
    """For a share of the members' pensions, the plan pays their expected amounts and a premium on
    those, and is paid the actual amounts."""

    share: float = 0.0
    premium: float = 0.0

    def __post_init__(self) -> None:
        require(
            0 <= self.share <= 1 and self.premium > -1,
            f"{self}: expected a share from 0 to 1, and a premium above -100%.",
        )

    def applied(self, surprise: Floats, covered: Floats) -> Floats:
        """What is left of a surprise, by year and path, in payments of which that share are the
        members'."""
        return (1 - self.share) * surprise + self.share * self.premium * covered[:, None]


@dataclass(frozen=True)
class LongevityRisk:
    """For `Economy.payment_risk`: what is paid for each 1 of `schedule`.

    Where the schedule is more than the members' expected payments, the rest carries no risk. Where
    it is less, all of it moves in proportion to theirs.
    """

    plan: MemberPlan
    schedule: tuple[float, ...]
    with_luck: bool = True
    swap: Swap = Swap()

    @cached_property
    def expected(self) -> Floats:
        """The members' payments in each year of the schedule."""
        return _resized(self.plan.expected_payments, len(self.schedule))

    @cached_property
    def _scale(self) -> Floats:
        """What 1 more paid to the members adds to the year's factor."""
        larger = np.maximum(self.expected, self.schedule)
        return np.divide(1, larger, out=np.zeros(len(larger)), where=self.expected > _NOTHING)

    @property
    def covered(self) -> Floats:
        """The share of each year's payment that is the members'."""
        return self.expected * self._scale

    @property
    def known_today(self) -> float:
        """The first year's factor before any death, which is the swap's premium."""
        return 1 + self.swap.share * self.swap.premium * float(self.covered[0])

    def simulate(self, simulation: Simulation, paths: Integers, steps: Floats) -> Floats:
        """A row for each year, a column for each path."""
        paid = _lives(self.plan, self.with_luck).payments(simulation.seed, paths, len(steps))
        surprise = _resized(paid, len(self.schedule)) * self._scale[:, None] - self.covered[:, None]
        return 1 + _resized(self.swap.applied(surprise, self.covered), len(steps))

    def revalued(
        self,
        simulation: Simulation,
        paths: Integers,
        values: Floats,
        after_payment: bool = False,
        years: int | None = None,
    ) -> Floats:
        """By year and path, what multiplies the value at the start of the year of the payments
        from then on, given who has died and where k stands. `values` are today's, of each payment.

        With `years`, only that many rows are worked out.
        """
        weights = _resized(_resized(values, len(self.schedule)) * self._scale, self.plan.years)
        valuation = _valuation(self.plan, self.with_luck, tuple(weights))
        whole = np.cumsum(values[::-1])[::-1]
        share = np.divide(1, whole, out=np.zeros(len(whole)), where=whole > _NOTHING)[:years]
        covered, rows = _resized(valuation.central, len(share)) * share, len(share)
        found = _resized(valuation.on(simulation.seed, paths, rows), rows) * share[:, None]
        factors = 1 + self.swap.applied(found - covered[:, None], covered)
        # Just after a payment, that year's deaths are known, as they are at the next valuation.
        return np.vstack([factors[1:], factors[-1:]]) if after_payment else factors

    def news_only(self) -> "LongevityRisk":
        return self._over(Span.NEWS)

    def level_only(self) -> "LongevityRisk | None":
        mortality = self.plan.mortality
        resampled = any(model.samples for model in mortality.models)
        if self.plan.first_year - 1 <= mortality.year and not resampled:
            return None
        return replace(self._over(Span.LEVEL), with_luck=False)

    def _over(self, span: Span) -> "LongevityRisk":
        mortality = replace(self.plan.mortality, span=span)
        return replace(self, plan=replace(self.plan, mortality=mortality))

    def rise_if_deaths_fall(self, fall: float) -> Floats:
        plan, rates = self.plan, self.plan.central_rates
        lighter = central_rate((1 - fall) * death_probability(rates))
        lighter = np.where(rates < PAST_THE_END, lighter, rates)  # a table still ends where it did
        alive = alive_at(lighter, plan.years, np.array([plan.terms.timing.first_step]))
        paid = _resized(plan.streams(plan.members).paid(alive), len(self.schedule))
        return (1 - self.swap.share) * (paid - self.expected) * self._scale

    def seconds(self, paths: int) -> float:
        """Roughly, on a two-core machine, to refuse long work up front."""
        return paths * self.plan.years * (4e-9 * len(self.plan.members.cohorts_used) + 1e-6)


def _resized(by_year: Floats, years: int) -> Floats:
    resized = np.zeros((years, *by_year.shape[1:]))
    resized[: len(by_year)] = by_year[:years]
    return resized


def departures(plan: MemberPlan, seed: int, paths: Integers) -> Floats:
    """Of k, by sex, year and path."""
    found = np.zeros((2, plan.years, len(paths)))
    for female in set((plan.members.cohorts_used // OLDEST_AGE).tolist()):
        drawn = plan.mortality.departures(SEXES[female], plan.first_year, plan.years, seed, paths)
        found[female] = drawn.T
    return found


@kernel
def _logs(values: Floats) -> Floats:
    return np.array([log(max(value, 1e-300)) for value in values])


def _exps(values: Floats) -> Floats:
    return exps(values.ravel()).reshape(values.shape)


class _Lives:
    """All that can be worked out before any path is drawn."""

    def __init__(self, plan: MemberPlan, with_luck: bool) -> None:
        self.plan, members = plan, plan.members
        self.streams, followed = plan.streams(members), np.zeros(0, np.int64)
        self.loadings = np.zeros((plan.years, 0))
        if with_luck:
            each, pooled = luck.followed_and_pooled(members, luck.MOST_FOLLOWED)
            own = COHORTS + 1 + np.arange(len(each.counts))
            single = streams(each, own, own + len(own), plan.terms, plan.years)
            self.streams = plan.streams(pooled).plus(single)
            followed = np.append(each.cohorts, each.spouses)
            if pooled.counts.any():
                self.loadings = luck.loadings(luck.covariance(plan, pooled))
        mortality = plan.mortality
        sexes = [
            mortality.samples(sex if model else sex.opposite)
            for sex, model in zip(SEXES, (mortality.male, mortality.female), strict=True)
        ]
        samples = Samples(
            *(np.array(np.broadcast_arrays(*two)) for two in zip(*sexes, strict=True))
        )
        logs = _logs(plan.central_rates.ravel()).reshape(plan.central_rates.shape)
        lead, nothing = plan.first_year - mortality.year, np.zeros(samples.shift.shape)
        if mortality.span is Span.NEWS:
            samples, lead = samples._replace(shift=nothing), 1
        if mortality.span is Span.LEVEL:
            samples = samples._replace(
                shift=samples.shift + (lead - 1) * samples.tilt, tilt=nothing
            )
        self.roll = Roll(members.cohorts_used, logs, samples, lead, followed)

    def draws(self, seed: int, paths: Integers) -> tuple[Draws, Floats]:
        """With the news of each year for those who are pooled."""
        lifetimes = ndtr(normals_by_year(seed, Risk.LIFETIME, paths, len(self.roll.followed)))
        news = normals_by_year(seed, Risk.POOLED_LUCK, paths, self.loadings.shape[1])
        return Draws(paths, departures(self.plan, seed, paths), lifetimes), news

    def payments(self, seed: int, paths: Integers, years: int) -> Floats:
        years = min(years, self.plan.years)
        (draws, news), paid = self.draws(seed, paths), np.zeros((years, len(paths)))
        add_payments(self.roll, self.streams, self.plan.terms.timing.first_step, draws, paid)
        luck.add_product(self.loadings[:years], news, paid)
        return np.maximum(paid, 0.0)


class _Valuation:
    """The value, at the start of each year, of the payments from then on times their `weights`.

    Survivors are counted exactly. The effect of k on the years to come is that on the expected
    survivors, with its logarithm quadratic in k. An uncertain drift is learnt from k.
    """

    def __init__(self, lives: _Lives, weights: Floats) -> None:
        self._lives, self._weights, plan = lives, weights, lives.plan
        cohorts = np.append(np.arange(COHORTS + 1), lives.roll.followed)
        self._pairs = cohorts[lives.streams.first], cohorts[lives.streams.second]
        alive = plan.alive(0.0)
        both_alive = alive[self._pairs[0]] * alive[self._pairs[1]]
        self._streams = lives.streams._replace(amounts=self._annuities(plan.central_rates))
        self.central: Floats = (self._streams.amounts * both_alive).sum(axis=0)

        ages = np.minimum(np.arange(OLDEST_AGE)[:, None] + np.arange(plan.years), OLDEST_AGE - 1)

        def moves(of_k: Floats | float) -> Floats:
            """Of the value's logarithm by sex and year, as k moves up and then down by this."""
            found = np.zeros((2, 2, plan.years))
            for side, female in np.ndindex(2, 2):
                rates, rows = plan.central_rates.copy(), female * OLDEST_AGE + np.arange(OLDEST_AGE)
                sensitivity = lives.roll.samples.sensitivity[female].mean(axis=0)[ages]
                rates[rows] *= _exps(sensitivity * (-of_k if side else of_k))
                moved = (self._annuities(rates) * both_alive).sum(axis=0)
                found[side, female] = _logs(moved) - _logs(self.central)
            return found * (self.central > _NOTHING)

        up, down = moves(_STEP)
        slopes = (up - down) / (2 * _STEP)
        self._curvatures = np.minimum((up + down) / (2 * _STEP**2), 0.0)[..., None]
        if plan.mortality.uncertain_drift:
            years = np.arange(plan.years)
            up, down = moves(_DRIFT_STEP * (years + 1.0))
            of_drift = (up - down) / (2 * _DRIFT_STEP) - years * slopes  # from each valuation on
            seen = plan.mortality.uncertain_years(plan.first_year, plan.years) - 1
            for female in set((plan.members.cohorts_used // OLDEST_AGE).tolist()):
                learnt = plan.mortality.drift_learnt(SEXES[female], seen)
                slopes[female] += of_drift[female] * learnt
        self._slopes = slopes[..., None]

        to_come = np.cumsum((weights[:, None] * lives.loadings)[::-1], axis=0)[::-1]
        self._known_news = np.tril(to_come, -1 if plan.terms.timing.first_step else 0)

    def _annuities(self, rates: Floats) -> Floats:
        """By stream and year, its value if both its lives are alive at the start of the year."""
        forces, fraction = (
            rates[self._pairs[0]] + rates[self._pairs[1]],
            self._lives.plan.terms.timing.first_step,
        )
        surviving = _exps(-np.minimum(forces, 200))
        values = (
            self._lives.streams.amounts * self._weights * _exps(-np.minimum(fraction * forces, 200))
        )
        for year in reversed(range(values.shape[1] - 1)):
            values[:, year] += surviving[:, year] * values[:, year + 1]
        return values

    def on(self, seed: int, paths: Integers, years: int) -> Floats:
        years = min(years, len(self.central))
        draws, news = self._lives.draws(seed, paths)
        values = np.zeros((years, len(paths)))
        add_payments(self._lives.roll, self._streams, 0.0, draws, values)
        luck.add_product(self._known_news[:years], news, values)
        known = np.zeros((2, years, len(paths)))
        known[:, 1:] = draws.departures[:, : years - 1]
        slopes, curvatures = self._slopes[:, :years], self._curvatures[:, :years]
        outlook = (known * (slopes + curvatures * known)).sum(axis=0)
        return np.maximum(values, 0.0) * _exps(outlook)


@kept(4)
def _lives(plan: MemberPlan, with_luck: bool) -> _Lives:
    return _Lives(plan, with_luck)


@kept(4)
def _valuation(plan: MemberPlan, with_luck: bool, weights: tuple[float, ...]) -> _Valuation:
    return _Valuation(_lives(plan, with_luck), np.array(weights))
