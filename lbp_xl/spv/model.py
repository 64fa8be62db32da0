"""What a stochastic present value depends on.

With D(t) the discount along one path of returns and S(t) the surprise in prices, the present value
is the sum over years of (payment * S(t) - contribution) * D(t): the assets today that would meet
every payment on that path (Mindlin 2021, section 3; Jones 2019, equation 3).
"""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.asset_classes import Portfolio, arithmetic_mean
from lbp_xl.economy.conventions import Compounding, Timing
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.glide_path import ReturnsByYear, by_step
from lbp_xl.economy.sampling import Simulation
from lbp_xl.economy.scenario_set import ScenarioSet
from lbp_xl.errors import require
from lbp_xl.limits import MAX_YEARS
from lbp_xl.spv.discounting import CashFlows

# A normal return can fall below -100%, where nothing can be discounted. 1 + R is held at this.
NORMAL_FLOOR = 0.1
_LEAST_HEADROOM = 3  # standard deviations above the floor; nearer, it would shape the answer


class Law(StrEnum):
    LOGNORMAL = "lognormal"  # Mindlin
    NORMAL = "normal"  # Jones


class Method(StrEnum):
    EXACT = "exact"
    SIMULATION = "simulation"
    LOGNORMAL = "lognormal"
    INVERSE_GAMMA = "inverse gamma"
    THREE_MOMENTS = "three moments"


@dataclass(frozen=True)
class Indexation:
    """Payments move with prices. A year's inflation is lognormal, and independent of other years'.

    The correlation is between the year's shock to inflation and its shock to the return.
    With `centred`, the payments given are their means, and not their medians.
    """

    median: float  # effective over a year
    volatility: float = 0.0
    correlation: float = 0.0
    centred: bool = False

    def __post_init__(self) -> None:
        require(
            self.median > -1 and self.volatility >= 0 and abs(self.correlation) <= 1,
            "Expected inflation above -100%, a volatility of 0 or more, and a correlation from -1 "
            "to 1.",
        )

    @property
    def log_deviation(self) -> float:
        mean = arithmetic_mean(self.median, self.volatility)
        return Portfolio(mean, self.volatility).lognormal.volatility


@dataclass(frozen=True)
class Commitment:
    """Payments as projected, and fixed contributions, from year 1.

    A negative payment is a receipt. Unless `borrowing` is allowed, money received cannot meet an
    earlier payment: the assets must cover the greatest running total of the present value.
    """

    payments: tuple[float, ...]
    contributions: tuple[float, ...] = ()
    timing: Timing = Timing.END
    indexation: Indexation | None = None
    compounding: Compounding = Compounding.ANNUAL  # of the rates implied
    borrowing: bool = False

    def __post_init__(self) -> None:
        require(
            all(map(math.isfinite, (*self.payments, *self.contributions))),
            "Payments and contributions must be finite.",
        )
        require(any(amount > 0 for amount in self.payments), "There is nothing to pay.")
        years = max(len(np.trim_zeros(each, "b")) for each in (self.payments, self.contributions))
        require(years <= MAX_YEARS, f"The cash flows run {years} years; the limit is {MAX_YEARS}.")
        for name in ("payments", "contributions"):
            amounts = (*map(float, getattr(self, name)), *[0.0] * years)
            object.__setattr__(self, name, amounts[:years])
        object.__setattr__(self, "timing", Timing(self.timing))
        object.__setattr__(self, "compounding", Compounding(self.compounding))

    @property
    def years(self) -> int:
        return len(self.payments)

    @property
    def median_payments(self) -> Floats:
        """What is paid if the indexation's law brings no surprise."""
        indexation = self.indexation
        drag = indexation.log_deviation**2 / 2 if indexation and indexation.centred else 0.0
        times = self.timing.times(self.years).tolist()
        return np.array(
            [p * math.exp(-drag * t) for p, t in zip(self.payments, times, strict=True)]
        )

    @property
    def net(self) -> Floats:
        net: Floats = np.subtract(self.payments, self.contributions)
        return net

    @property
    def expected(self) -> CashFlows:
        """The net flows that a conventional valuation would discount."""
        return CashFlows(self.net, self.timing.times(self.years), self.compounding)


@dataclass(frozen=True)
class Matching:
    """Bonds, priced on `curve`, for the payments of the first `years`, as they are projected."""

    curve: Curve
    years: int
    indexed: bool = False  # they follow prices, as the payments do

    def __post_init__(self) -> None:
        require(self.years >= 0, "The years matched must be 0 or more.")


@dataclass(frozen=True, eq=False)
class Steps:
    """The law of each step from one payment to the next, given two standard normals Z and Z'.

    Lognormal: the discount is exp(-(mean + deviation * Z)). Normal, as in equations (4) and (6) of
    Jones: it is (1 + mean + deviation * Z) ** -span. The surprise is exp(shared * Z + own * Z').
    """

    law: Law
    spans: Floats
    means: Floats
    deviations: Floats
    shared: Floats
    own: Floats

    @property
    def headroom(self) -> float:
        """How many standard deviations a normal return's mean is above its floor, at the least."""
        risky = self.deviations > 0
        room = (1 + self.means[risky] - NORMAL_FLOOR) / self.deviations[risky]
        return float(room.min(initial=math.inf))


@dataclass(frozen=True)
class SpvModel:
    commitment: Commitment
    returns: ReturnsByYear | ScenarioSet
    law: Law = Law.LOGNORMAL
    method: Method = Method.EXACT
    simulation: Simulation = field(default=Simulation())
    matching: Matching | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "law", Law(self.law))
        object.__setattr__(self, "method", Method(self.method))

    @property
    def paths(self) -> int:
        own = self.returns
        return own.count if isinstance(own, ScenarioSet) else self.simulation.paths

    @property
    def own_inflation(self) -> bool:
        """Do the payments follow inflation from the user's scenarios?"""
        supplied = isinstance(self.returns, ScenarioSet) and self.returns.inflation is not None
        return supplied and self.commitment.indexation is not None

    @property
    def uncertain_payments(self) -> bool:
        indexation = self.commitment.indexation
        return self.own_inflation or (indexation is not None and indexation.volatility > 0)

    @cached_property
    def steps(self) -> Steps:
        """A scenario set's returns have no law: for it, only the surprise is described."""
        timing, years = self.commitment.timing, self.commitment.years
        first, spans = timing.first_step, timing.steps(years)
        if isinstance(self.returns, ScenarioSet):
            means = yearly = np.zeros(years)
        elif self.law is Law.LOGNORMAL:
            means, yearly = self.returns.log_moments(years)
            means = by_step(means, first)
        else:
            held = self.returns.over(years)
            means = by_step(np.array([p.mean for p in held]), first) / np.where(spans, spans, 1)
            yearly = np.array([p.volatility for p in held])
        deviations = np.sqrt(by_step(yearly**2, first))

        indexation = self.commitment.indexation or Indexation(0.0)
        covariances = indexation.correlation * indexation.log_deviation * by_step(yearly, first)
        shared = covariances / np.where(deviations, deviations, 1)
        own = np.sqrt(np.maximum(indexation.log_deviation**2 * spans - shared**2, 0))
        steps = Steps(self.law, spans, means, deviations, shared, own)
        require(
            self.law is Law.LOGNORMAL
            or (steps.headroom >= _LEAST_HEADROOM and means.min() > NORMAL_FLOOR - 1),
            "Normal returns this volatile would too often lose nearly everything in one year: a "
            f"loss of {1 - NORMAL_FLOOR:.0%} must be {_LEAST_HEADROOM} standard deviations below "
            'the mean. Set "Return distribution" to lognormal.',
        )
        return steps
