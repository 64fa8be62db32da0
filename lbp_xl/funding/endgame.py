"""What leaves a plan besides benefits: surplus that is released, and all of it on a buy-out."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.economy.curves import Curve
from lbp_xl.errors import NoAnswer, require
from lbp_xl.funding.benefits import Valued, Valuer
from lbp_xl.funding.forecast import ExitOnPaths, Projection
from lbp_xl.funding.policy import Method, Policy, Scheme, Service
from lbp_xl.projection.loop import Owed
from lbp_xl.solvency.fund import Fund, Ledger, Model, Outcome
from lbp_xl.solvency.plan import Funding


@dataclass(frozen=True)
class Endgame:
    """At the start of each year, a plan is sold if it can be, or else releases any surplus.

    Assets over `threshold` times the funding liability are released. With `buy_out`, a path is sold
    once its assets meet the value of what is earned at its curve plus `margin`, times 1 plus
    `loading`. The last three fields are the funding basis, for SAM, which has no other source.
    """

    threshold: float = math.inf
    buy_out: bool = False
    margin: float = 0.0
    loading: float = 0.0
    discount: Curve | None = None
    policy: Policy = Policy()  # noqa: RUF009 (frozen)
    service: Service = Service()  # noqa: RUF009 (frozen)

    def __post_init__(self) -> None:
        require(self.threshold >= 1, "A Surplus threshold under 100% would release from a deficit.")

    @property
    def releases(self) -> bool:
        return self.threshold < math.inf

    def prepared(self, scheme: Scheme) -> ExitOnPaths:
        insurer = Valuer(scheme.on_market(self.margin)) if self.buy_out else None

        def on_paths(paths: Integers, stops: Integers | None, years: int) -> "_Exit":
            insured = Valued(insurer, insurer.futures(paths, years), stops) if insurer else None
            return _Exit(self, insured)

        return on_paths

    def fund(self, model: Model) -> Fund:
        scheme = Scheme(model, self.discount, self.policy, service=self.service)
        cost = tuple(scheme.normal_costs)  # under a policy it may be the contributions
        policy = replace(self.policy, method=Method.SCHEDULE, normal_cost=cost)
        return _EndgameFund(replace(scheme, policy=policy))


@dataclass(frozen=True)
class _Exit:
    rule: Endgame
    insured: Valued | None

    def take(self, year: int, assets: Floats, owed: Owed) -> tuple[Floats, NDArray[np.bool_]]:
        release, sold = np.zeros(len(assets)), np.zeros(len(assets), np.bool_)
        if self.rule.releases:
            release = np.maximum(assets - self.rule.threshold * np.maximum(owed.liability, 0), 0.0)
        if self.insured:
            price = (1 + self.rule.loading) * self.insured.owed(year).liability
            sold = (assets >= price) & (price > 0)
            release = np.where(sold, assets - price, release)
        return release, sold


class _EndgameFund(Fund):
    """Its years run from one valuation to the next, so its assets are those at each year's end."""

    def __init__(self, scheme: Scheme) -> None:
        model = scheme.model
        super().__init__(model.plan, model.economy, model.simulation)
        self._projection = Projection(scheme)

    def project(self, funding: Funding, paths: Integers, with_assets: bool = False) -> Outcome:
        years = self.plan.years
        course = self._projection.blank(years if with_assets else 0, len(paths))
        last = self._projection.run(paths, course, years, funding)
        assets = (
            np.vstack([course.assets[1:], last]).T if with_assets else np.zeros((len(paths), 0))
        )
        return Outcome(course.ruin, course.first_unpaid, assets)

    def ledger(self, funding: Funding, paths: Integers) -> Ledger:
        raise NoAnswer(
            'With a "Surplus threshold" or a buy-out, FAM needs its "FAM basis" to be "cumulative".'
        )
