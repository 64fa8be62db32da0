"""One plan on each basis, its journey to low dependency, and its recovery plan."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from lbp_xl.funding.bases import OnBasis
from lbp_xl.funding.journey import Journey, OnTheWay, Target
from lbp_xl.funding.sponsor import planned_contributions
from lbp_xl.funding.valuation import expected_costs
from lbp_xl.tables.funding.forecast import NEVER, DatedScheme
from lbp_xl.tables.solvency import YEAR_COLUMN, money
from lbp_xl.tables.table import FINE_PERCENT, PERCENT, TEXT, YEAR, Column, Table, Value

DURATION = "0.0"


def valuation_table(funding: DatedScheme, bases: Mapping[str, OnBasis]) -> Table:
    amount = money(funding.scheme.model.plan)
    columns = [Column("Basis", TEXT), Column("Liability", amount), Column("Surplus", amount)]
    columns += [Column("Funded ratio", PERCENT), Column("Normal cost", amount)]
    rows: list[Sequence[Value]] = [
        (name, on.liability, on.surplus, on.funded_ratio, on.normal_cost, on.duration)
        for name, on in bases.items()
    ]
    return Table("The plan on each basis", [*columns, Column("Duration", DURATION)], rows)


def journey_table(funding: DatedScheme, found: Journey) -> Table:
    amount, unknown = money(funding.scheme.model.plan), np.full(len(found.durations), math.nan)
    own, low = found.funding, found.low_dependency or OnTheWay(unknown, unknown, unknown)
    figures = {
        Column("Duration", DURATION): found.durations,
        Column("Funding liability", amount): own.liability,
        Column("Low dependency liability", amount): low.liability,
        Column("Chance fully funded: funding", PERCENT): own.funded,
        Column("Chance fully funded: low dependency", PERCENT): low.funded,
        Column("Std error: funding", FINE_PERCENT): own.standard_errors,
        Column("Std error: low dependency", FINE_PERCENT): low.standard_errors,
        Column("Planned deficit contribution", amount): deficit_contributions(funding),
    }
    rows = list(zip(funding.labels, *figures.values(), strict=True))
    return Table("At the start of each year", [YEAR_COLUMN, *figures], rows)


def target_table(funding: DatedScheme, found: Target) -> Table:
    amount = money(funding.scheme.model.plan)
    maturity, year = (
        funding.labels[each - 1] if each else NEVER for each in (found.maturity, found.year)
    )
    figures: dict[Column, Value] = {
        Column("Significantly mature", YEAR): maturity,
        Column("Target year", YEAR): year,
        Column("Chance of reaching the target", PERCENT): found.chance.value,
        Column("Level contribution needed", amount): found.contribution.value,
        Column("Std error of chance", FINE_PERCENT): found.chance.standard_error,
        Column("Std error of contribution", amount): found.contribution.standard_error,
    }
    return Table("The target", list(figures), [list(figures.values())])


def deficit_contributions(funding: DatedScheme) -> list[float]:
    """By year, what today's valuation expects beyond the cost of service and expenses."""
    spare = planned_contributions(funding.scheme) - sum(expected_costs(funding.scheme))
    negligible = 1e-9 * funding.scheme.model.plan.projected_payments.max()
    return [float(each) if each > negligible else 0.0 for each in spare]
