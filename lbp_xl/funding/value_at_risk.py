"""Value at risk and volatility of the surplus, and what they come from.

Value at risk is the median surplus less that which 1 path in 20 falls under. Each source is run
alone, on the same paths. Diversification is the whole less the sum of the sources. Only news
counts: doubt about how mortality stands today is no event of the coming year, and is shown apart.
"""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from enum import StrEnum
from functools import partial
from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.numerics import Floats, Integers, for_each_block
from lbp_xl.economy.estimates import Estimate
from lbp_xl.economy.market.dynamics import Dynamics
from lbp_xl.economy.sampling import Simulation
from lbp_xl.economy.scenarios import Scenarios
from lbp_xl.economy.streams import Risk
from lbp_xl.errors import require
from lbp_xl.funding.forecast import Projection
from lbp_xl.funding.measures import Measure, measured
from lbp_xl.funding.policy import Scheme
from lbp_xl.funding.rates import valuation_curve
from lbp_xl.funding.statistics import deviation, percentile
from lbp_xl.projection.lives import Revalued
from lbp_xl.solvency.fund import Model

LEVEL, HORIZONS = 0.95, (1, 3)
DIVERSIFICATION, TOTAL = "Diversification", "Total"
BENCHMARK_FALL = 0.2  # Solvency II's longevity shock: Delegated Regulation 2015/35, article 138


class Source(StrEnum):
    GROWTH = "Growth assets"
    RATES = "Rates"
    INFLATION = "Inflation"
    LONGEVITY = "Longevity"
    SPONSOR = "Sponsor"


_SHOCKS = {Source.GROWTH: Risk.RETURN, Source.RATES: Risk.AA_RATE, Source.INFLATION: Risk.INFLATION}


@dataclass(frozen=True)
class SurplusRisk:
    years: int
    value_at_risk: Estimate
    volatility: Estimate

    def less(self, others: Sequence["SurplusRisk"]) -> "SurplusRisk":
        at_risk, volatility = self.value_at_risk, self.volatility
        for other in others:
            at_risk, volatility = at_risk - other.value_at_risk, volatility - other.volatility
        return SurplusRisk(self.years, at_risk, volatility)


def surplus_risk(
    scheme: Scheme, level: float = LEVEL, horizons: Sequence[int] = HORIZONS
) -> list[SurplusRisk]:
    """For each horizon that ends before the plan does."""
    require(0.5 < level < 1, "The Value at risk level must be above 50% and under 100%.")
    horizons = [years for years in horizons if years < scheme.model.plan.years]
    require(horizons, "The plan has no payments after the horizon of the value at risk.")
    model = replace(scheme.model, exit=None)  # surplus that is taken out is not lost
    if isinstance(lives := model.economy.payment_risk, Revalued):
        model = replace(model, economy=replace(model.economy, payment_risk=lives.news_only()))
    end = max(horizons) + 1
    course = Projection(replace(scheme, model=model), end).gathered(0, end)
    shortfall = partial(_shortfall, level)
    surpluses = ((years, measured(scheme, course, Measure.SURPLUS, years)) for years in horizons)
    return [
        SurplusRisk(n, Estimate.of(shortfall, s), Estimate.of(deviation, s)) for n, s in surpluses
    ]


def split(
    scheme: Scheme, level: float = LEVEL, horizons: Sequence[int] = HORIZONS
) -> dict[str, list[SurplusRisk]]:
    """By source, then diversification and the total."""
    total = surplus_risk(scheme, level, horizons)
    alone = {
        str(source): surplus_risk(
            replace(scheme, model=_only(scheme.model, source)), level, horizons
        )
        for source in sources(scheme.model)
    }
    rest = [whole.less(parts) for whole, *parts in zip(total, *alone.values(), strict=True)]
    return {**alone, DIVERSIFICATION: rest, TOTAL: total}


class LongevityYardsticks(NamedTuple):
    """Two rises in today's liability, to read beside the value at risk from longevity."""

    benchmark: float  # if death rates fell by `BENCHMARK_FALL` at once
    level_doubt: Estimate | None  # from the years since the data ended; None for a standard table


def longevity_yardsticks(scheme: Scheme, level: float = LEVEL) -> LongevityYardsticks | None:
    """None for a plan with no members. The doubt is at the same level as the value at risk."""
    model, lives = scheme.model, scheme.model.economy.payment_risk
    if not isinstance(lives, Revalued):
        return None
    values = model.plan.projected_payments * valuation_curve(scheme).discount(model.plan.times)
    benchmark = math.fsum(values * lives.rise_if_deaths_fall(BENCHMARK_FALL))
    if (doubt := lives.level_only()) is None:
        return LongevityYardsticks(benchmark, None)
    factors = Scenarios(doubt, model.plan.timing, model.plan.years, model.simulation, keep=False)
    worth = np.empty(model.simulation.paths)

    def value(block: slice) -> None:
        worth[block] = (factors[np.arange(block.start, block.stop)] * values).sum(axis=1)

    for_each_block(len(worth), value)
    return LongevityYardsticks(benchmark, Estimate.of(partial(_shortfall, level), -worth))


def _shortfall(level: float, surplus: Floats) -> float:
    return percentile(0.5)(surplus) - percentile(1 - level)(surplus)


def sources(model: Model) -> list[Source]:
    present = {
        Source.LONGEVITY: model.economy.payment_risk is not None,
        Source.SPONSOR: model.plan.sponsor_failure + model.plan.contribution_volatility > 0,
    }
    return [source for source in Source if present.get(source, True)]


@dataclass(frozen=True)
class _Quiet(Simulation):
    """Some shocks are 0. Prices still allow for them, so today's figures do not move."""

    quiet: frozenset[int] = frozenset()

    def shocks(self, risk: int, paths: Integers, years: int) -> Floats:
        if risk in self.quiet:
            return np.zeros((years, len(paths)))
        return super().shocks(risk, paths, years)


def _only(model: Model, source: Source) -> Model:
    plan, strategy, economy = model.plan, model.strategy, model.economy
    if economy.market:
        strategy = strategy.fitted_to(economy.market)
    if source is not Source.SPONSOR:
        plan = replace(plan, sponsor_failure=0.0, contribution_volatility=0.0)
    if source is not Source.LONGEVITY:
        economy = replace(economy, payment_risk=None)
    strategy = strategy.stilled(source is not Source.GROWTH, source is not Source.INFLATION)
    quiet = frozenset(risk for each, risk in _SHOCKS.items() if each is not source)
    if economy.market:
        # Its sources share their shocks, so they are stilled by their volatilities instead.
        dynamics = _only_dynamics(economy.market.dynamics, source)
        economy = replace(economy, market=replace(economy.market, dynamics=dynamics))
        plan = plan.under(economy.market)
        if source is Source.GROWTH:
            return Model(plan, strategy, economy, model.simulation)
        quiet = frozenset({Risk.RETURN})
    return Model(plan, strategy, economy, _Quiet(**asdict(model.simulation), quiet=quiet))


def _only_dynamics(dynamics: Dynamics, source: Source) -> Dynamics:
    if source is not Source.RATES:
        dynamics = replace(dynamics, rate_volatility=0.0)
    if source is not Source.INFLATION:
        dynamics = replace(dynamics, inflation_volatility=0.0)
    if source is not Source.GROWTH:
        dynamics = replace(dynamics, growth_rate_correlation=0.0, growth_inflation_correlation=0.0)
    return dynamics
