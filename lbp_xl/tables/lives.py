"""A list of members as tables."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from lbp_xl.cohort.life_table import OLDEST_AGE
from lbp_xl.economy import estimates
from lbp_xl.economy.sampling import Simulation
from lbp_xl.economy.scenarios import Scenarios
from lbp_xl.lives.hedges import Case, Outcome
from lbp_xl.lives.membership import MemberPlan
from lbp_xl.lives.risk import LongevityRisk, Swap
from lbp_xl.solvency.plan import Basis
from lbp_xl.tables.mortality import percentile_cells, percentile_columns
from lbp_xl.tables.solvency import PERCENTILES, YEAR_COLUMN
from lbp_xl.tables.table import (
    FINE_PERCENT,
    RATIO,
    RATIO_ERROR,
    TEXT,
    Column,
    Table,
    Value,
    money_format,
)

_MOST_FAN_PATHS = 20_000


def payments_table(plan: MemberPlan, basis: Basis) -> Table:
    """Headed so that a formula which reads it knows whether it holds inflation, and its timing."""
    amounts = np.trim_zeros(plan.expected_payments, "b").tolist() or [0.0]
    money = "in today's money" if basis is Basis.REAL else "as paid"
    column = Column(f"Payment {money}, {plan.terms.timing} of year", money_format(max(amounts)))
    rows = list(enumerate(amounts, plan.first_year))
    return Table("Expected payments to members", [YEAR_COLUMN, column], rows)


def hedge_table(outcomes: Mapping[Case, Outcome]) -> Table:
    """A hedge is worth buying, by SAM, at any premium under its break-even."""
    columns = [
        Column("Case", TEXT),
        Column("SAM", RATIO),
        Column("Change in SAM", RATIO_ERROR),
        Column("Premium", FINE_PERCENT),
        Column("Break-even premium", FINE_PERCENT),
        Column("Std error of SAM", RATIO_ERROR),
        Column("Std error of change", RATIO_ERROR),
        Column("Std error of break-even", FINE_PERCENT),
    ]
    rows: list[list[Value]] = []
    for case, found in outcomes.items():
        figures = found.sam.value, found.change.value, found.premium, found.break_even.value
        errors = (each.standard_error for each in (found.sam, found.change, found.break_even))
        rows.append([str(case), *figures, *errors])
    return Table("Longevity risk and its hedges", columns, rows)


def membership_table(plan: MemberPlan) -> Table:
    """Totals for pensioners and deferred members, of each sex."""
    members = plan.members
    female, ages = np.divmod(members.cohorts, OLDEST_AGE)
    groups = {
        f"{status}, {sex}": (female == code) & ((members.deferments > 0) == waiting)
        for waiting, status in enumerate(("Pensioners", "Deferred"))
        for code, sex in enumerate(("men", "women"))
    }
    pensions = members.counts * members.pensions
    rows: list[list[Value]] = [
        [name, members.counts[own].sum(), total, (pensions * ages)[own].sum() / total]
        for name, own in {**groups, "All": ages >= 0}.items()
        if (total := float(pensions[own].sum()))
    ]
    money = Column("Pensions a year", money_format(float(pensions.sum())))
    columns = [Column("Members", TEXT), Column("Number", "#,##0"), money]
    return Table("The members", [*columns, Column("Mean age, by pension", "0.0")], rows)


def payments_fan(risk: LongevityRisk, simulation: Simulation) -> Table:
    """Percentiles of the members' own pensions, before any swap."""
    unhedged, years = replace(risk, swap=Swap()), len(risk.schedule)
    paths = np.arange(min(simulation.paths, _MOST_FAN_PATHS))
    factors = Scenarios(unhedged, risk.plan.terms.timing, years, simulation)[paths]
    paid = risk.expected + (factors - 1) * np.maximum(risk.expected, risk.schedule)
    cash = money_format(float(risk.expected.max()))
    rows = [
        [year, *percentile_cells(estimates.percentiles(sample, PERCENTILES))]
        for year, sample in enumerate(paid.T, risk.plan.first_year)
    ]
    return Table("Pensions", [YEAR_COLUMN, *percentile_columns(PERCENTILES, cash, cash)], rows)
