"""Stochastic present values as tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lbp_xl.economy.asset_classes import Portfolio
from lbp_xl.economy.conventions import Compounding
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.estimates import Estimate
from lbp_xl.economy.frontier import Frontier
from lbp_xl.spv.distribution import UNKNOWN, certain
from lbp_xl.spv.least_assets import holding, least_assets
from lbp_xl.spv.model import Method, SpvModel
from lbp_xl.spv.moments import long_term_yield
from lbp_xl.spv.payout import Payout
from lbp_xl.spv.present_value import PresentValue
from lbp_xl.tables.portfolios import portfolio_cells, portfolio_columns
from lbp_xl.tables.present_values.percentiles import percentile_table
from lbp_xl.tables.solvency import percent
from lbp_xl.tables.table import (
    FINE_PERCENT,
    PERCENT,
    PROSE,
    TEXT,
    Column,
    Formatted,
    Table,
    Value,
    money_format,
)

Cells = list[Value | Formatted]


@dataclass(frozen=True, eq=False)
class Spilled(Table):
    """One answer for each cell of a range, in its shape, and so with no header row."""

    def values(self) -> list[list[Value]]:
        return super().values()[1:]

    @classmethod
    def of(cls, answers: Sequence[float], across: bool) -> "Spilled":
        rows = [list(answers)] if across else [[answer] for answer in answers]
        return cls("", [Column("")] * len(rows[0]), rows)


def money(model: SpvModel) -> str:
    return money_format(max(model.commitment.payments))


def percentiles(value: PresentValue, levels: Sequence[float]) -> Table:
    commitment = value.model.commitment
    net = commitment.expected
    gross = replace(net, amounts=np.array(commitment.payments))
    how = levels, str(value.method), net if any(commitment.contributions) else None
    return percentile_table(value.distribution, gross, *how)


def detail(value: PresentValue, assets: float, level: float, payout: Payout | None = None) -> Table:
    cash, needed = money(value.model), value.percentile(level)
    lacking = Estimate(*(each - assets for each in (needed.value, needed.low, needed.high)))
    moments = value.moments
    how = "In closed form." if moments else "From the paths."
    rows = [
        ("Assets needed", needed, cash, f"To be {percent(level)} sure of meeting every payment."),
        ("Less assets held", lacking, cash, "A shortfall; if negative, a surplus."),
        (
            "Chance that assets suffice",
            value.distribution.probability(assets),
            PERCENT,
            "That those held meet every payment.",
        ),
        ("Mean", value.mean, cash, f"Of the present value. {how}"),
        ("Standard deviation", value.deviation, cash, how),
        (
            "Skewness",
            certain(moments.skewness) if moments else UNKNOWN,
            "0.000",
            "Given where it has a closed form.",
        ),
    ]
    cells: list[Cells] = [
        [label, Formatted(e.value, format, bold=True), Formatted(e.standard_error, format), note]
        for label, e, format, note in rows
    ]
    cells.append(["Method", str(value.method), "", value.method_in_words])
    if value.cost and value.model.matching:
        bought = f"Of bonds to year {value.model.matching.years}. It is part of the assets needed."
        cells.append(["Cost of matching", Formatted(value.cost, cash, bold=True), "", bought])
    if payout:
        cells.append(_payout_row(payout, level))
    columns = (
        Column("Figure", TEXT),
        Column("Value"),
        Column("Standard error"),
        Column("Note", PROSE),
    )
    return Table("The stochastic present value", columns, cells)


def _payout_row(payout: Payout, level: float) -> Cells:
    multiple = payout.multiple
    note = f"The multiple of the payments that is funded with a chance of {percent(level)}."
    if math.isnan(multiple.value):
        note = "The paths are too few to measure it."
    elif payout.value.method is Method.SIMULATION:
        note += f" On {payout.value.model.paths:,} paths."
    format = "#,##0" if multiple.value >= 1000 else "0.000"
    figures = (
        Formatted(multiple.value, format, bold=True),
        Formatted(multiple.standard_error, format),
    )
    return ["Greatest payout", *figures, note]


def comparison(
    model: SpvModel, mixes: Mapping[str, Portfolio], levels: Sequence[float], title: str = ""
) -> Table:
    """Figure 3 of Jones. Standard errors stand at the right, if anything was simulated."""
    cash = money(model)
    labels: Cells = [Formatted(level, PERCENT) for level in levels]
    labels += ["Mean", "Standard deviation", "Long-term yield", "Value at that yield"]
    formats = [*[cash] * (len(levels) + 2), FINE_PERCENT, cash]
    found, methods = [], []
    for portfolio in mixes.values():
        value, rate = holding(model, portfolio), long_term_yield(portfolio, model.law)
        at_yield = Curve.flat(rate, Compounding.ANNUAL)
        single = value.cost + value.rest.commitment.expected.value(at_yield)
        at_levels = value.distribution.percentiles(levels)
        found.append([*at_levels, value.mean, value.deviation, certain(rate), certain(single)])
        methods.append(value.method)
    simulated = Method.SIMULATION in methods
    columns = [Column("Security level", PERCENT), *(Column(name, cash) for name in mixes)]
    columns += [Column(f"Std error: {name}", cash) for name in mixes if simulated]
    rows: list[Cells] = []
    for label, format, *each in zip(labels, formats, *found, strict=True):
        numbers = [e.value for e in each] + [e.standard_error for e in each if simulated]
        rows.append([label, *(Formatted(number, format) for number in numbers)])
    rows.append(["Method", *map(str, methods), *[""] * (len(mixes) * simulated)])
    return Table(title or "Assets needed, by portfolio", columns, rows)


def least_assets_table(model: SpvModel, frontier: Frontier, levels: Sequence[float]) -> Table:
    cash = money(model)
    columns = [
        Column("Security level", PERCENT),
        Column("Assets needed", cash),
        Column("Standard error", cash),
        Column("Method", TEXT),
        *portfolio_columns(frontier.classes),
    ]
    rows = [
        [
            level,
            c.assets.value,
            c.assets.standard_error,
            str(c.method),
            *portfolio_cells(c.portfolio),
        ]
        for level, c in zip(levels, least_assets(model, frontier, levels), strict=True)
    ]
    return Table("The efficient portfolio that needs the least assets", columns, rows)
