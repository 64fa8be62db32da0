"""Chosen paths written out in full: the economy, and the plan in it."""

from dataclasses import dataclass

import numpy as np

from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.economy.market.paths import Paths
from lbp_xl.projection.schedule import contribution_noise
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.market.values import Values, market_of
from lbp_xl.solvency.plan import Funding
from lbp_xl.solvency.precision import with_paths

TERMS = (1.0, 10.0, 30.0)


@dataclass(frozen=True)
class Audit:
    """By path and year. Returns are over the step that ends with the year's flows."""

    rate: Floats  # x
    inflation: Floats  # y
    nominal: list[Floats]  # continuous zero rates, for each of `TERMS`
    breakeven: list[Floats]
    prices: Floats
    deflator: Floats
    cash_return: Floats
    growth_return: Floats
    contribution: Floats
    payment: Floats
    liability: Floats  # the value of the later payments
    assets: Floats  # after the flows; 0 once bankrupt

    @classmethod
    def of(cls, model: Model, paths: Integers) -> "Audit":
        model = with_paths(model, max(int(paths.max()) + 1, model.strategy.own_paths or 0))
        plan, fund, terms = model.plan, model.fund(), np.array(TERMS)
        market = market_of(plan, "A table of scenarios")
        futures = Paths(market, model.simulation, paths, plan.timing.steps(plan.years))
        x, y, cash = futures.rate().T, futures.inflation().T, futures.cash().T
        nominal, breakeven = np.empty((2, len(terms), *x.shape))
        for year, time in enumerate(plan.times):
            (a, b), (c, d) = market.price_terms(time, terms), market.increase_terms(time, terms)
            nominal[:, :, year] = ((x[:, year, None] * a - b) / terms).T
            breakeven[:, :, year] = ((y[:, year, None] * c + d) / terms).T
        sponsored = np.arange(plan.years) < fund.sponsor_stops(paths)[:, None]
        return cls(
            x,
            y,
            list(nominal),
            list(breakeven),
            futures.prices().T,
            futures.deflator().T,
            cash - 1,
            cash * futures.growth().T - 1,
            sponsored
            * np.array(plan.contributions)
            * contribution_noise(
                plan.contribution_volatility, model.simulation, paths, plan.years
            ).T,
            fund.surprise(paths) * fund.projected,
            Values(fund).price(paths),
            fund.project(Funding.of(plan), paths, with_assets=True).assets,
        )
