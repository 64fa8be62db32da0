"""Allocations side by side, the frontier of the surplus, and value at risk by asset class."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.funding.surplus import FRONTIER_FIGURES, Surplus
from lbp_xl.funding.value_at_risk import TOTAL
from lbp_xl.solvency.market.allocation import Allocation
from lbp_xl.tables.table import FINE_PERCENT, PERCENT, TEXT, Column, Formatted, Table, Value

OF_THE_TOTAL = "Of the total: "


def weights_table(
    title: str, classes: Sequence[str], held: Mapping[str, tuple[Surplus, Floats]], every: bool
) -> Table:
    """A column for each allocation. Without `every`, a class that none holds is left out."""
    weights = np.array([own for _, own in held.values()]).T
    rows: list[list[Value | Formatted]] = [
        [name, *own] for name, own in zip(classes, weights, strict=True) if every or own.any()
    ]
    figures = [
        (
            math.fsum(own * risk.means),
            math.sqrt(max(math.fsum((np.outer(own, own) * risk.covariance_under(own)).flat), 0.0)),
            risk.volatility(own),
        )
        for risk, own in held.values()
    ]
    for name, values in zip(FRONTIER_FIGURES, zip(*figures, strict=True), strict=True):
        rows.append([name, *(Formatted(value, FINE_PERCENT, bold=True) for value in values)])
    return Table(title, [Column("Asset class", TEXT), *(Column(n, PERCENT) for n in held)], rows)


def with_classes(split: Table, allocation: Allocation, surplus: Surplus) -> Table:
    """The table of value at risk, and under it the total shared out as the variance is."""
    weights = np.array(allocation.weights[0])
    variances = surplus.variances(weights)
    if (whole := math.fsum(variances)) <= 0:
        return split
    total = next(row for row in split.rows if row[0] == TOTAL)
    names = *allocation.classes.names, "the liability, less any swaps"
    one_year = range(1, len(total), 2)
    rows: list[list[Value]] = []
    for name, variance in zip(names, variances.tolist(), strict=True):
        cells: list[Value] = [OF_THE_TOTAL + name, *[""] * (len(total) - 1)]
        for column in one_year:
            figure = split.numbers(column)[split.rows.index(total)] * variance / whole
            cells[column] = abs(figure) if column > len(total) // 2 else figure  # an error
        rows += [cells] if variance else []
    return replace(split, rows=[*split.rows, *rows])
