"""The market economy's results as tables."""

import math
from collections.abc import Sequence
from dataclasses import astuple, replace

import numpy as np

from lbp_xl.compiled.numerics import Integers
from lbp_xl.economy.estimates import share_error
from lbp_xl.economy.increases import Increases
from lbp_xl.economy.market.estimation import Estimates
from lbp_xl.progress import SILENT, Progress
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.market.audit import TERMS, Audit
from lbp_xl.solvency.market.hedge import Mandate, held_throughout, sam_by_hedge
from lbp_xl.solvency.market.hedged import Hedged
from lbp_xl.solvency.market.sale import BuyOut
from lbp_xl.solvency.market.swaps import cuts_by_year
from lbp_xl.solvency.market.values import market_of
from lbp_xl.solvency.plan import Basis, Plan
from lbp_xl.solvency.ratios import present_value
from lbp_xl.tables.solvency import (
    UNKNOWN,
    YEAR_COLUMN,
    estimate_cells,
    estimate_columns,
    money,
)
from lbp_xl.tables.subjects import DatedPlan
from lbp_xl.tables.table import (
    FINE_PERCENT,
    PERCENT,
    PROSE,
    RATIO,
    RATIO_ERROR,
    TEXT,
    WHOLE_PERCENT,
    YEAR,
    Column,
    Formatted,
    Table,
    Value,
    money_format,
)

GROWTH_FRACTIONS = (0.0, 0.1, 0.2, 0.4, 0.6, 0.8)
HEDGE_RATIOS = (0.0, 0.25, 0.5, 0.75, 1.0)
BEST, SHORT, TODAY, NEVER = "best", "short of collateral", "today", "never"
_TIMES = "0.00"


def curve_table(plan: Plan) -> Table:
    """On the plan's own dates. Rates are effective over a year."""
    market, times = market_of(plan, "A table of curves"), plan.times[plan.times > 0]
    prices, index = market.discount(times), market.forward_prices(times)
    rates = (growth ** (1 / times) - 1 for growth in (1 / prices, index, 1 / (prices * index)))
    columns = [Column(name, FINE_PERCENT) for name in ("Nominal", "Breakeven inflation", "Real")]
    columns = [Column("Term", "0.0"), *columns, Column("Price of 1", "0.00000")]
    columns += [Column(f"{kind} one-year rate", FINE_PERCENT) for kind in ("Forward", "Median")]
    rows = zip(times, *rates, prices, *market.one_year_rates(times), strict=True)
    return Table("Today's curves as used", columns, list(rows))


def hedge_table(inputs: DatedPlan, held: Mandate) -> Table:
    plan, each = inputs.plan, held.payments
    small = money_format(float(max(each.pv01.max(), each.ie01.max())))
    columns = [YEAR_COLUMN, Column("Term", "0.0")]
    columns += [Column("Forward payment", money(plan)), Column("Value", money(plan))]
    columns += [Column(name, small) for name in ("PV01", "IE01", "PV01 to hedge", "IE01 to hedge")]
    hedges = held.hedge_ratio * each.pv01, held.inflation_hedge_ratio * each.ie01
    figures = plan.times, plan.earned_payments, each.value, each.pv01, each.ie01, *hedges
    return Table("The hedge by term", columns, list(zip(inputs.labels, *figures, strict=True)))


def hedge_detail(plan: Plan, held: Mandate) -> Table:
    each = held.payments
    value, pv01, ie01 = (math.fsum(figures) for figures in (each.value, each.pv01, each.ie01))
    cash, small = money_format(value), money_format(max(pv01, ie01))
    figures = {
        Column("Value of payments", cash): value,
        Column("Duration", "0.0"): math.fsum(each.value * plan.times) / value,
        Column("PV01", small): pv01,
        Column("IE01", small): ie01,
        Column("Growth fraction", PERCENT): held.growth_fraction,
        Column("Hedge ratio", PERCENT): held.hedge_ratio,
        Column("Inflation hedge ratio", PERCENT): held.inflation_hedge_ratio,
        Column("PV01 to hedge", small): held.hedge_ratio * pv01,
        Column("IE01 to hedge", small): held.inflation_hedge_ratio * ie01,
        Column("Value hedged", cash): held.notional,
        Column("Leverage", _TIMES): held.leverage,
        Column("Leverage of the hedge", _TIMES): held.hedge_leverage,
    }
    for name, change in zip(("floor", "cap"), bounds_values(plan), strict=True):
        figures[Column(f"Value of the {name}", cash)] = change
    figures[Column("Headroom", FINE_PERCENT)] = held.headroom
    for risk, share in zip(("rates", "inflation"), held.whole_hedge, strict=True):
        figures[Column(f"Whole hedge of {risk}", PERCENT)] = share
    return Table("The hedge today", list(figures), [list(figures.values())])


def bounds_values(plan: Plan) -> tuple[float, float]:
    """What the floor adds to the payments' market value, and what the cap then takes off."""
    market, own = market_of(plan, "A cap's value"), plan.increases
    if not (plan.indexed and own.bounded):
        return 0.0, 0.0
    # The same promises in today's money, as projected amounts depend on the bounds.
    indexed = plan.earned_payments * plan.projected_parts[1] / plan.projected_index
    promised = replace(plan, liabilities=tuple(indexed), basis=Basis.REAL, accrual=None)
    free, floored, both = (
        present_value(replace(promised, increases=Increases(*bounds)), market)
        for bounds in ((), (own.floor,), (own.floor, own.cap))
    )
    return floored - free, floored - both


def hedge_grid(
    model: Model,
    max_bankruptcy: float,
    growth_fractions: Sequence[float] = GROWTH_FRACTIONS,
    hedge_ratios: Sequence[float] = HEDGE_RATIOS,
    progress: Progress = SILENT,
) -> Table:
    own = model.strategy if isinstance(model.strategy, Hedged) else Hedged(1, 1)
    tried = [held_throughout(own, g, h) for g in growth_fractions for h in hedge_ratios]
    sams = sam_by_hedge(model, max_bankruptcy, tried, progress)
    found = [(Mandate.of(model.plan, each), sam) for each, sam in zip(tried, sams, strict=True)]
    sound = [
        (sam.value, -place) for place, (held, sam) in enumerate(found) if sam and held.keeps_buffer
    ]
    best = -max(sound)[1] if sound else None
    rows: list[list[Value | Formatted]] = []
    for place, (held, sam) in enumerate(found):
        note = BEST if place == best else "" if held.keeps_buffer else SHORT
        figures = *estimate_cells(sam or UNKNOWN), held.leverage, note, held.headroom
        rows.append([held.growth_fraction, held.hedge_ratio, *figures])
    columns = [Column("Growth fraction", WHOLE_PERCENT), Column("Hedge ratio", WHOLE_PERCENT)]
    columns += [*estimate_columns("SAM", RATIO, RATIO_ERROR), Column("Leverage", _TIMES)]
    return Table(
        "SAM by growth fraction and hedge ratio",
        [*columns, Column("Note", TEXT), Column("Headroom", FINE_PERCENT)],
        rows,
    )


def cuts_table(inputs: DatedPlan, model: Model) -> Table:
    counts, simulation = cuts_by_year(model), model.simulation
    shares = counts.sum(axis=0) / simulation.paths
    errors = share_error(shares, simulation.effective_paths(counts))
    columns = [
        YEAR_COLUMN,
        Column("Hedge has been cut", PERCENT),
        Column("Standard error", FINE_PERCENT),
    ]
    rows = list(zip(inputs.labels, shares, errors, strict=True))
    return Table("Chance of a cut for want of collateral, by each year", columns, rows)


def buyout_table(inputs: DatedPlan, found: BuyOut) -> Table:
    """By the time of each year's payment. A plan that can afford it today shows 1 throughout."""
    names = "Could buy out", "Standard error", "Bankrupt first"
    shares = (each[1:] for each in (found.afforded, found.standard_errors, found.bankrupt))
    columns = [YEAR_COLUMN, *(Column(name, FINE_PERCENT) for name in names)]
    rows = list(zip(inputs.labels, *shares, strict=True))
    return Table("Chance of affording a buy-out by each year", columns, rows)


def buyout_detail(inputs: DatedPlan, found: BuyOut) -> Table:
    def when(year: float) -> Value:
        return TODAY if year == 0 else NEVER if year == math.inf else inputs.label(int(year))

    cash, median = money_format(found.price), found.median_year
    figures: dict[Column, Value] = {
        Column("Price today", cash): found.price,
        Column("Assets over price", PERCENT): inputs.plan.assets / found.price,
        Column("Median year", YEAR): when(median.value),
        Column("95% low", YEAR): when(median.low),
        Column("95% high", YEAR): when(median.high),
        Column("Chance at some time", FINE_PERCENT): found.afforded[-1],
        Column("Standard error", FINE_PERCENT): found.standard_errors[-1],
    }
    return Table("Buy-out", list(figures), [list(figures.values())])


def scenario_table(inputs: DatedPlan, model: Model, paths: Integers) -> Table:
    """Scenarios are numbered from 1. Rates are effective over a year."""
    found, plan, cash, fine = Audit.of(model, paths), model.plan, money(model.plan), "0.000%"
    series = {
        Column("Rate factor x", fine): found.rate,
        Column("Inflation factor y", fine): found.inflation,
    }
    for name, rates in (("nominal", found.nominal), ("breakeven", found.breakeven)):
        for term, rate in zip(TERMS, rates, strict=True):
            series[Column(f"{term:g}-year {name}", fine)] = np.expm1(rate)
    series |= {
        Column("Price index", "0.0000"): found.prices,
        Column("Deflator", "0.00000"): found.deflator,
        Column("Cash return", fine): found.cash_return,
        Column("Growth return", FINE_PERCENT): found.growth_return,
        Column("Contribution", cash): found.contribution,
        Column("Payment", cash): found.payment,
        Column("Value of later payments", cash): found.liability,
        Column("Assets", cash): found.assets,
    }
    figures = np.stack(list(series.values()), axis=2).tolist()
    dates = list(zip(inputs.labels, plan.times.tolist(), strict=True))
    rows = [
        [path + 1, *date, *row]
        for path, own in zip(paths.tolist(), figures, strict=True)
        for date, row in zip(dates, own, strict=True)
    ]
    columns = [Column("Scenario", "0"), YEAR_COLUMN, Column("Years from today", "0.0"), *series]
    return Table("Scenarios", columns, rows)


def estimates_table(found: Estimates, names: Sequence[str], sources: Sequence[str]) -> Table:
    """It can stand in a range of assumptions as it is.

    `names` are the assumptions for the fields of `Dynamics` and then the growth volatility, and
    `sources` says for each what it was estimated from.
    """
    figures = [*astuple(found.dynamics), found.growth_volatility or math.nan]
    rows: list[list[Value | Formatted]] = [
        [name, Formatted(figure, FINE_PERCENT if name.endswith("volatility") else RATIO), source]
        for name, figure, source in zip(names, figures, sources, strict=False)
    ]
    columns = [Column("Assumption", TEXT), Column("Value"), Column("Note", PROSE)]
    return Table("Estimated from history", columns, rows)
