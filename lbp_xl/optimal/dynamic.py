"""The best growth fraction and hedge ratio for each year and funded ratio, on today's markets.

The state is the funded ratio at market: assets and contributions to come, over the value of the
payments. Working back from the last year, each state takes the holding that makes running out least
likely. A year has two risks, the growth assets' and the liability's, which are taken as lognormal.
The solver draws no path, so every path that the policy is run on is new to it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.elementary import exps
from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats, Integers, for_each_block, kernel
from lbp_xl.economy.estimates import Estimate, percentiles
from lbp_xl.economy.factors import Economy
from lbp_xl.economy.market.dynamics import Part, loadings
from lbp_xl.economy.market.forwards import forward_increases
from lbp_xl.economy.market.model import Market, fit
from lbp_xl.economy.sampling import Simulation
from lbp_xl.errors import require
from lbp_xl.projection.levers import SHARE_STEPS, Lever
from lbp_xl.solvency.fund import Fund, Model, Needs, Outcome, Strategy
from lbp_xl.solvency.kernels.linear import Flows
from lbp_xl.solvency.market.hedged import GROWTH_LEVERS, Hedged
from lbp_xl.solvency.market.swaps import Held, Rule, SwapFund, SwapLedger
from lbp_xl.solvency.market.values import Values, market_of, resources_ratio
from lbp_xl.solvency.plan import Plan

RATIO_STEP = 0.01
FUNDED_RATIOS = RATIO_STEP * np.arange(151)
_GROWTH_STEP, _HEDGES = 0.05, (1.0, 0.75, 0.5, 0.25, 0.0)
_TIE = 1e-9  # of two holdings that are this close, the safer is taken, on every machine


def _nodes(count: int) -> tuple[Floats, Floats]:
    """Gauss-Hermite's, rounded so that they do not depend on the machine's linear algebra."""
    draws, weights = np.polynomial.hermite_e.hermegauss(count)
    return draws.round(10), (weights / weights.sum()).round(14)


@dataclass(frozen=True)
class Dynamic(Strategy):
    """Each year, the growth fraction and hedge ratio that make running out least likely.

    The growth fraction is at most `most_growth`. With a `buffer`, the hedge is kept to what cash
    could bear if continuous rates rose by that much.
    """

    most_growth: float = 0.6
    buffer: float | None = None
    fitted: Market | None = None  # that the policy is solved for, if not the one it is run in

    def __post_init__(self) -> None:
        require(0 <= self.most_growth <= 1, "Most growth must be from 0 to 1.")

    def policy(self, plan: Plan) -> "DynamicPolicy":
        solved_for = plan.under(self.fitted) if self.fitted else plan
        return _solve(replace(solved_for, assets=0.0), self.most_growth, self.buffer)

    def fund(self, plan: Plan, economy: Economy, simulation: Simulation) -> Fund:
        return _DynamicFund(plan, economy, simulation, self)

    @property
    def needs(self) -> Needs:
        return Needs(curve=True, growth_asset=True, market=True)

    def levers(self, plan: Plan) -> Iterator[Lever]:
        yield Lever("Most growth", "strategy.most_growth", SHARE_STEPS, 0, 1)
        yield from GROWTH_LEVERS

    def fitted_to(self, market: Market) -> "Dynamic":
        return replace(self, fitted=market)

    def held_today(self, plan: Plan) -> Hedged:
        policy, state = self.policy(plan), state_reached(np.array(resources_ratio(plan)), 1.0)
        hedge = min(policy.hedge[0, state], policy.bearable[0, state])
        return Hedged(float(policy.growth[0, state]), float(hedge), buffer=self.buffer)

    def hedged(self, ratio: float, plan: Plan, economy: Economy) -> Hedged:
        return replace(self.held_today(plan), hedge_ratio=ratio)

    def growth_share(self, years: int) -> Floats:
        return np.full(years, self.most_growth)

    def compound_return(self, plan: Plan, economy: Economy) -> float:
        return Hedged(self.most_growth, 0.0).compound_return(plan, economy)

    def seconds_a_path(self, years: int) -> float:
        return 200e-9 * years

    @property
    def in_words(self) -> str:
        return (
            f"cash, swaps and up to {100 * self.most_growth:.6g}% in growth assets, chosen each "
            "year to make running out least likely"
        )


class DynamicPolicy(NamedTuple):
    """A row for each year, and a column for each of `FUNDED_RATIOS`."""

    growth: Floats
    hedge: Floats  # before any cut for collateral
    bearable: Floats  # the most that the collateral allows; infinite with no buffer


def state_reached(resources: Floats, liability: Floats | float) -> Integers:
    ratios = resources / np.maximum(liability, 1e-300)
    return np.minimum(ratios / RATIO_STEP, len(FUNDED_RATIOS) - 1.0).astype(np.int64)


def funded_ratios(model: Model, levels: Sequence[float]) -> list[list[Estimate]]:
    """By year, percentiles of the ratio from which that year's holding is chosen, with no exit."""
    plan, fund = model.plan, replace(model, exit=None).fund()
    values, years = Values(fund), np.arange(plan.years)
    ratios = np.full((plan.years, fund.paths), resources_ratio(plan))

    def keep(paths: Integers, outcome: Outcome) -> None:
        sponsored = (years < fund.sponsor_stops(paths)[:, None]) & (years < outcome.ruin[:, None])
        resources = outcome.assets + sponsored * values.contributions(paths)
        ratios[1:, paths] = (resources / np.maximum(values.price(paths), 1e-100)).T[:-1]

    fund.for_all_paths(keep, with_assets=True)
    return [percentiles(sample, levels) for sample in ratios]


class _DynamicFund(SwapFund):
    monotone = linear = False
    jumpy = True

    def __init__(self, plan: Plan, economy: Economy, simulation: Simulation, own: Dynamic) -> None:
        super().__init__(plan, economy, simulation, False, own.buffer)
        self._policy = own.policy(self.plan)
        self.block = 4096  # the loop's cost is mostly for each year, and not for each path

    def rule(self, paths: int) -> Rule:
        def held(year: int, ledger: SwapLedger) -> Held:
            state = state_reached(*ledger.standing(year))
            growth, hedge = self._policy.growth[year, state], self._policy.hedge[year, state]
            return Held(growth, hedge, hedge, 1 - growth)

        return held

    def flows(self, paths: Integers) -> Flows:
        raise TypeError("Its assets are not linear in its funding.")


class _Year(NamedTuple):
    """One step. Amounts are shares of the value earned as it begins, grown as cash is."""

    promised: float  # the contributions still to come
    received: float  # the first of them
    paid: float  # of what was earned
    added: float  # the value of the year's service
    spent: float  # what is paid that was not earned before
    call: float  # a full hedge's loss at the buffer
    deviation: float  # of the log of the liability's return over cash
    with_growth: float  # its correlation with the growth assets'
    promised_slope: float  # how the later contributions' value moves with it


def _years(plan: Plan, buffer: float | None) -> Iterator[_Year]:
    """Along today's forward rates."""
    market, steps = market_of(plan, "The dynamic strategy"), plan.timing.steps(plan.years)
    prices, fitted, dates = (
        market.discount(plan.times),
        fit(market, steps),
        np.append(0, plan.times),
    )
    values, promised = plan.projected_payments * prices, np.array(plan.contributions) * prices
    indexed = plan.projected_parts[1] * plan.indexed
    axis, logs = forward_increases(market, plan.increases, plan.timing, plan.years)
    # How each forward increase moves with y, which a floor or a cap damps.
    on_y = (logs[..., axis.side + 1] - logs[..., axis.side - 1]) / (2 * axis.spacing)
    for year, step in enumerate(steps.tolist()):
        before, after = (
            values * plan.accrual.by(y) if plan.accrual else values for y in (year, year + 1)
        )
        whole = max(math.fsum(before[year:]), 1e-300)
        shares, parts, later = (
            before[year:] / whole,
            loadings(market.dynamics, step),
            slice(year + 1, None),
        )
        on_rate = math.fsum(shares * fitted.rate_weight[year + 1, later])
        damping = on_y[year, year + 1] / fitted.inflation_weight[year, year + 1] if step else 0.0
        shocks = -on_rate * parts[Part.RATE]
        shocks += math.fsum(shares * indexed[year:] * on_y[year + 1, later]) * parts[Part.INFLATION]
        shocks += math.fsum(shares * indexed[year:]) * damping * parts[Part.INFLATION_INTEGRAL]
        variance, to_come = math.fsum(shocks**2), math.fsum(promised[later])
        own_rate = math.fsum(promised[year:] * fitted.rate_weight[year + 1, later]) / (to_come or 1)
        yield _Year(
            math.fsum(promised[year:]) / whole,
            promised[year] / whole,
            shares[0],
            math.fsum((after - before)[later]) / whole,
            (values[year] - before[year]) / whole,
            -math.fsum(shares * np.expm1(-(buffer or 0.0) * (dates[later] - dates[year]))),
            math.sqrt(variance),
            math.fsum(shocks * parts[Part.GROWTH]) / math.sqrt(variance * step)
            if variance
            else 0.0,
            -own_rate * math.fsum(shocks * parts[Part.RATE]) / variance if variance else 0.0,
        )


@kept(16)
def _solve(plan: Plan, most_growth: float, buffer: float | None) -> DynamicPolicy:
    market, count = market_of(plan, "The dynamic strategy"), len(FUNDED_RATIOS)
    fractions = np.linspace(0, most_growth, math.ceil(most_growth / _GROWTH_STEP - _TIE) + 1)
    options = np.array([(growth, hedge) for growth in fractions for hedge in _HEDGES])
    (own, own_weights), (shared, shared_weights) = _nodes(11), _nodes(5)
    weights, failing = np.outer(shared_weights, own_weights).ravel(), np.zeros(count)
    policy = DynamicPolicy(*np.empty((3, plan.years, count)))
    steps = plan.timing.steps(plan.years).tolist()
    for year, step, terms in reversed(
        [*zip(range(plan.years), steps, _years(plan, buffer), strict=True)]
    ):
        terms = _Year(*(round(float(each), 10) for each in terms))
        logs = np.repeat(terms.deviation * shared - terms.deviation**2 / 2, len(own))
        apart = math.sqrt(max(1 - terms.with_growth**2, 0.0))
        draws = np.add.outer(terms.with_growth * shared, apart * own).ravel()
        median = math.log1p(market.growth_premium) - market.growth_volatility**2 / 2
        factors = exps(median * step + market.growth_volatility * math.sqrt(step) * draws)
        outcomes = weights, factors, exps(logs), exps(terms.promised_slope * logs)
        chosen, now = np.empty(count, np.int64), np.empty(count)

        def choose(block: slice) -> None:
            _choose(terms, options, *outcomes, failing, block.start, chosen[block], now[block])  # noqa: B023

        for_each_block(count, choose, 38)
        policy.growth[year], policy.hedge[year] = options[chosen].T
        cash = (1 - policy.growth[year]) * np.maximum(FUNDED_RATIOS - terms.promised, 0.0)
        policy.bearable[year] = cash / terms.call if terms.call else math.inf
        failing = now
    return policy


@kernel
def _choose(
    year: _Year,
    options: Floats,
    weights: Floats,
    factors: Floats,
    moves: Floats,
    promised_moves: Floats,
    failing_later: Floats,
    first: int,
    chosen: Integers,
    failing: Floats,
) -> None:
    """For the states from `first` on, the best option and its chance of ever running out."""
    last, left = len(failing_later) - 1, max(1 - year.paid + year.added, 0.0)
    scales = 1 / np.maximum(left * moves * RATIO_STEP, 1e-12)
    promised = (year.promised - year.received) * promised_moves
    outgo = (year.paid + year.spent) * moves - year.received
    for state in range(len(chosen)):
        assets, least = max((first + state) * RATIO_STEP - year.promised, 0.0), 2.0
        for option in range(len(options)):
            growth, hedge = options[option, 0], options[option, 1]
            if year.call > 0:
                hedge = min(hedge, (1 - growth) * assets / year.call)
            chance = 0.0
            for k in range(len(weights)):
                held = assets * (1 + growth * (factors[k] - 1)) + hedge * (moves[k] - 1) - outgo[k]
                place = min(max((held + promised[k]) * scales[k] + 1e-7, 0.0), last - 1e-9)
                node = np.uint64(place)
                low, high = failing_later[node], failing_later[node + np.uint64(1)]
                chance += weights[k] * (
                    1.0 if held < -1e-9 else low + (place - node) * (high - low)
                )
            if chance < least - _TIE:
                least, chosen[state] = chance, option
        failing[state] = least
