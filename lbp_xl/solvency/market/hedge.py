"""The hedge that a manager would be asked for, and SAM across hedges."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.estimates import Estimate
from lbp_xl.errors import NoAnswer
from lbp_xl.progress import SILENT, Progress
from lbp_xl.projection.cases import Case, run_cases
from lbp_xl.solvency.fund import Model, Strategy
from lbp_xl.solvency.market.hedged import Hedged
from lbp_xl.solvency.market.values import market_of, resources_ratio
from lbp_xl.solvency.multiples import sam
from lbp_xl.solvency.plan import Plan
from lbp_xl.solvency.precision import with_paths

_BASIS_POINT = 1e-4
LEAST_HEADROOM = 0.025  # that the UK Pensions Regulator's guidance of April 2023 expects


@dataclass(frozen=True)
class Sensitivities:
    """For each payment. A basis point is of zero rates at every term, as the plan quotes them."""

    value: Floats
    indexed_value: Floats  # of the part that has increases
    pv01: Floats  # the rise in value when nominal rates fall, with breakeven inflation unchanged
    ie01: Floats  # the rise when breakeven inflation rises, with nominal rates unchanged
    times: Floats

    @classmethod
    def of(cls, plan: Plan) -> "Sensitivities":
        market = market_of(plan, "A hedge")

        def values(curve: str, move: float) -> Floats:
            moved = replace(market, **{curve: moved_curve(getattr(market, curve), plan, move)})  # type: ignore[arg-type]
            return replace(plan, market=moved).earned_payments * moved.discount(plan.times)

        def slope(curve: str) -> Floats:
            return (values(curve, _BASIS_POINT) - values(curve, -_BASIS_POINT)) / 2

        value = plan.earned_payments * market.discount(plan.times)
        return cls(
            value,
            value * plan.projected_parts[1],
            0.0 - slope("nominal"),
            slope("breakeven"),
            plan.times,
        )


def moved_curve(curve: Curve, plan: Plan, move: float) -> Curve:
    """With `move` added to its zero rates as the plan quotes them, on the plan's own dates."""
    terms = np.union1d(plan.times[plan.times > 0], [1.0])
    forces = -np.log(curve.discount(terms)) / terms
    quote = plan.compounding
    forces = np.array([quote.force(quote.quoted(force) + move) for force in forces])
    return Curve(tuple(terms.tolist()), tuple((-forces * terms).tolist()))


@dataclass(frozen=True)
class Mandate:
    """What the hedged strategy holds today, after any de-risking step that it has reached."""

    plan: Plan
    growth_fraction: float
    hedge_ratio: float
    inflation_hedge_ratio: float
    strategy: Hedged

    @classmethod
    def of(cls, plan: Plan, strategy: Hedged) -> "Mandate":
        return cls(plan, *strategy.held_at(resources_ratio(plan)), strategy)

    @classmethod
    def under(cls, plan: Plan, strategy: Strategy) -> "Mandate | None":
        """None if the strategy does not hold swaps."""
        held = strategy.held_today(plan)
        return cls.of(plan, held) if isinstance(held, Hedged) else None

    @property
    def assets(self) -> float:
        return self.plan.assets

    @cached_property
    def payments(self) -> Sensitivities:
        return Sensitivities.of(self.plan)

    @cached_property
    def _values(self) -> Floats:
        return self.plan.earned_payments * market_of(self.plan, "A hedge").discount(self.plan.times)

    def _is_short(self, rise: float) -> bool:
        loss = -self.hedge_ratio * math.fsum(self._values * np.expm1(-rise * self.plan.times))
        posted = self.assets * self.strategy.collateral(0, self.growth_fraction, rise)
        return bool(loss > posted * (1 + 1e-12))

    @property
    def headroom(self) -> float:
        """The parallel rise in continuous rates at which the swaps' loss uses up the collateral.

        It is infinite if no rise of up to 100% would.
        """
        low, high = 0.0, 1.0
        if not self._is_short(high):
            return math.inf
        for _ in range(60):
            middle = (low + high) / 2
            low, high = (low, middle) if self._is_short(middle) else (middle, high)
        return low

    @property
    def keeps_buffer(self) -> bool:
        """Its own, or else the least that the regulator expects."""
        return not self._is_short(self.strategy.buffer or LEAST_HEADROOM)

    @property
    def whole_hedge(self) -> tuple[float, float]:
        """The shares of the payments' rate and inflation risks that bonds and swaps meet."""
        own, each = self.strategy.portfolio, self.payments
        held = (
            self.assets * self.growth_fraction * d for d in (own.durations() if own else (0, 0))
        )
        risks = (math.fsum(values * each.times) for values in (each.value, each.indexed_value))
        rates, inflation = (
            h / risk if risk else math.nan for h, risk in zip(held, risks, strict=True)
        )
        return self.hedge_ratio + rates, self.inflation_hedge_ratio + inflation

    @property
    def notional(self) -> float:
        """The value of the payments hedged, against whichever risk is hedged further."""
        return max(
            self.hedge_ratio * math.fsum(self.payments.value),
            self.inflation_hedge_ratio * math.fsum(self.payments.indexed_value),
        )

    @property
    def leverage(self) -> float:
        """Growth assets and the hedge together, over the assets. Above 1, the plan is borrowing."""
        return self.growth_fraction + self.notional / self.assets if self.assets else math.inf

    @property
    def hedge_leverage(self) -> float:
        """The hedge over the assets that are not in growth, and so can back it."""
        collateral = float(self.strategy.collateral(0, self.growth_fraction, 0.0)) * self.assets
        if not self.notional:
            return 0.0
        return self.notional / collateral if collateral else math.inf


def held_throughout(own: Hedged, growth: float, ratio: float) -> Hedged:
    """That pair, with the strategy's own portfolio and buffer, and one ratio for both risks."""
    return Hedged(growth, ratio, buffer=own.buffer, portfolio=own.portfolio)


def sam_by_hedge(
    model: Model,
    max_bankruptcy: float,
    strategies: Sequence[Hedged],
    progress: Progress = SILENT,
) -> list[Estimate | None]:
    """All on the same paths; None where there is no answer. If none has one, it is refused."""
    market_of(model.plan, "SAM across hedges")
    if model.simulation.precision:  # the riskiest sets the paths for all
        riskiest = max(strategies, key=lambda each: (each.growth_fraction, -each.hedge_ratio))
        model = with_paths(model, sam(replace(model, strategy=riskiest), max_bankruptcy).paths)
    refusals = []

    def solve(case: Model) -> Estimate | None:
        try:
            return sam(case, max_bankruptcy)
        except NoAnswer as refusal:
            refusals.append(refusal)
            return None

    cases = [Case("", replace(model, strategy=each)) for each in strategies]
    found = list(run_cases(cases, solve, "SAM across hedges", progress))
    if not any(found):
        raise refusals[-1]
    return found
