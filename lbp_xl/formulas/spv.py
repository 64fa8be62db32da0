"""Stochastic present values."""

import math
from dataclasses import replace

from lbp_xl.cells.assumptions import Assumptions
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import AMOUNT, RATE, VOLATILITY
from lbp_xl.economy.asset_classes import Portfolio
from lbp_xl.economy.frontier import Frontier
from lbp_xl.economy.glide_path import ReturnsByYear
from lbp_xl.errors import require
from lbp_xl.formulas.declaration import Family, require_quick
from lbp_xl.formulas.solvency import SCHEDULE_HELP
from lbp_xl.inputs.portfolios.asset_classes import CLASS_MEANS, CLASSES_HELP, read_asset_classes
from lbp_xl.inputs.solvency.assumptions import PAYMENTS_COMPOUNDING
from lbp_xl.inputs.spv.commitment import (
    FOR_COMMITMENT,
    FOR_SPV,
    LAW,
    LEVEL,
    MATCHED_YEARS,
    SEARCH,
    SpvInputs,
    read_levels,
    read_mixes,
)
from lbp_xl.spv import moments
from lbp_xl.spv.allocation import Scope, Search
from lbp_xl.spv.distribution import TOO_LARGE
from lbp_xl.spv.model import SpvModel
from lbp_xl.spv.present_value import PresentValue, present_value
from lbp_xl.tables.present_values import spv as tables
from lbp_xl.tables.present_values.allocation import allocations_table
from lbp_xl.tables.present_values.percentiles import SECURITY_LEVELS
from lbp_xl.tables.table import Table

family = Family(
    "Stochastic present values",
    {
        "payments": f"Future payments: {SCHEDULE_HELP} To net off contributions, set the "
        "assumption SPV contributions.",
        "contributions": f"Future contributions, netted off the payments: {SCHEDULE_HELP} 0 for "
        "none.",
        "assets": "Market value of the assets today.",
        "probability": "How sure to be of meeting every payment, above 0 and below 1.",
        "probabilities": "One row or column of security levels, above 0 and below 1. If 0 or "
        "blank, seven from 5% to 95%.",
        "mean_return": 'Arithmetic mean return a year: one number, or one for each year. Or "glide '
        'path", "scenarios" or "portfolio", to take the returns from the assumptions.',
        "volatility": "Standard deviation of a year's return: one number, or one for each year. 0 "
        "if the returns come from the assumptions.",
        "mean": "Arithmetic mean of a year's return.",
        "deviation": "Standard deviation of a year's return.",
        "mixes": "Rows of name, arithmetic mean return and volatility.",
        "asset_classes": CLASSES_HELP,
    },
)


def _value(
    payments: Grid,
    mean_return: Grid,
    volatility: Grid,
    assumptions: Assumptions,
    for_moments: bool = False,
) -> PresentValue:
    inputs = SpvInputs.read(payments, assumptions)
    return _quick(inputs.model(inputs.returns(mean_return, volatility), for_moments))


def _quick(model: SpvModel) -> PresentValue:
    value = present_value(model)
    require_quick(value.seconds)
    return value


@family.formula(FOR_SPV)
def spv_pctl(
    payments: Grid, probability: Grid, mean_return: Grid, volatility: Grid, assumptions: Assumptions
) -> float | Table:
    """Assets that fund the payments with that probability. A range of probabilities spills.

    The answers take the range's shape, with no header. LBP_SPV_TABLE gives the method used and
    any sampling error.
    """
    value = _value(payments, mean_return, volatility, assumptions)
    answers = [each.value for each in value.percentiles(read_levels(probability))]
    require(all(map(math.isfinite, answers)), TOO_LARGE)
    return tables.Spilled.of(answers, probability.height == 1) if answers[1:] else answers[0]


@family.formula(FOR_SPV)
def spv_mean(
    payments: Grid, mean_return: Grid, volatility: Grid, assumptions: Assumptions
) -> float:
    """Mean of the stochastic present value. In closed form where there is one, by any method."""
    return _value(payments, mean_return, volatility, assumptions, for_moments=True).mean.value


@family.formula(FOR_SPV)
def spv_stdev(
    payments: Grid, mean_return: Grid, volatility: Grid, assumptions: Assumptions
) -> float:
    """Standard deviation of the stochastic present value. In closed form where there is one."""
    return _value(payments, mean_return, volatility, assumptions, for_moments=True).deviation.value


@family.formula(FOR_SPV)
def spv_prob(
    payments: Grid, assets: Grid, mean_return: Grid, volatility: Grid, assumptions: Assumptions
) -> float:
    """Probability that the assets suffice to meet every payment."""
    value = _value(payments, mean_return, volatility, assumptions)
    return value.distribution.probability(AMOUNT.read(assets.single())).value


@family.formula(FOR_SPV)
def spv_table(
    payments: Grid,
    probabilities: Grid,
    mean_return: Grid,
    volatility: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: security level, assets needed, implied discount rate, mean of the tail beyond.

    Then their standard errors, and the method used. At the implied rate, the payments less any SPV
    contributions are worth the assets needed: it is the return that the assets must earn. The last
    columns then give the rate for the payments alone.
    """
    value = _value(payments, mean_return, volatility, assumptions)
    levels = read_levels(probabilities, SECURITY_LEVELS)
    assumptions[PAYMENTS_COMPOUNDING]  # of the implied rates
    require_quick(value.seconds * (1 + len(levels) / value.model.commitment.years))
    return tables.percentiles(value, levels)


@family.formula(FOR_SPV)
def spv_detail(
    assets: Grid,
    contributions: Grid,
    payments: Grid,
    probability: Grid,
    mean_return: Grid,
    volatility: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: assets needed, shortfall, chance that the assets suffice, moments, greatest payout.

    Each with its standard error. The row Method says why, if the value had to be simulated. The
    greatest payout is the multiple of the payments that the assets and contributions fund with that
    probability: give payments of 1 a year to get a DC account's income.
    """
    inputs = SpvInputs.read(payments, assumptions, contributions)
    value = _quick(inputs.model(inputs.returns(mean_return, volatility)))
    held, level = AMOUNT.read(assets.single()), LEVEL.read(probability.single())
    return tables.detail(value, held, level, inputs.payout(value, held, level))


@family.formula(FOR_COMMITMENT)
def spv_compare(
    payments: Grid, probabilities: Grid, mixes: Grid, assumptions: Assumptions
) -> Table:
    """Table: portfolios side by side, with the assets needed at each security level.

    Then the mean, the deviation, the long-term yield and the value at that yield. Give it all
    benefits, the accrued benefits, or the coming year's accrual, for the present value of
    benefits, the accrued liability, or the normal cost.
    """
    inputs = SpvInputs.read(payments, assumptions)
    portfolios = read_mixes(mixes, inputs.inflation)
    models = [inputs.model(ReturnsByYear((each,))) for each in portfolios.values()]
    require_quick(sum(PresentValue(model).seconds for model in models))
    return tables.comparison(models[0], portfolios, read_levels(probabilities, SECURITY_LEVELS))


@family.formula((*FOR_COMMITMENT, CLASS_MEANS, SEARCH))
def least_assets(
    payments: Grid, probabilities: Grid, asset_classes: Grid, assumptions: Assumptions
) -> Table:
    """Table: for each security level, the efficient portfolio that needs the least assets.

    The portfolio is held throughout, with no short sales. With a Matching curve, the years bought
    on it are searched too, unless Matched years is set. SPV search can ask for a glide path.
    """
    inputs = SpvInputs.read(payments, assumptions)
    frontier = Frontier(read_asset_classes(asset_classes, assumptions, inputs.inflation))
    levels = read_levels(probabilities, SECURITY_LEVELS)
    model = inputs.model(ReturnsByYear((frontier.at(1),)))
    if not assumptions.given(MATCHED_YEARS):
        model = replace(model, matching=inputs.matching)
    searched = model.matching is not None and not model.matching.years
    scope = Scope(searched, assumptions[SEARCH] == "glide path")
    require_quick(scope.valuations(len(levels)) * PresentValue(model).seconds)
    if not (model.matching or scope.glide_path):
        return tables.least_assets_table(model, frontier, levels)
    search = Search(model, frontier, levels)
    found = [search.best(level, scope) for level in levels]
    return allocations_table(model, frontier.classes, levels, found, scope.glide_path)


@family.formula((LAW,))
def long_term_yield(mean: Grid, deviation: Grid, assumptions: Assumptions) -> float:
    """Jones's long-term yield, 1 / E[1 / (1 + R)] - 1, compounded annually.

    Fixed year-end payments discounted at it give the mean of their stochastic present value.
    """
    portfolio = Portfolio(RATE.read(mean.single()), VOLATILITY.read(deviation.single()))
    return moments.long_term_yield(portfolio, assumptions[LAW])
