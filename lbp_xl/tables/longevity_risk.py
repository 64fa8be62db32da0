"""A cohort plan in the solvency and present-value engines, with and without mortality risk."""

import math
from collections.abc import Sequence

import numpy as np

from lbp_xl.cohort import longevity_risk
from lbp_xl.cohort.longevity_risk import MortalityRisk, PresentValues
from lbp_xl.cohort.plan import CohortPlan
from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.factors import Lognormal
from lbp_xl.economy.sampling import Simulation
from lbp_xl.solvency import multiples
from lbp_xl.solvency.fund import Model
from lbp_xl.spv.discounting import CashFlows
from lbp_xl.spv.distribution import Sample
from lbp_xl.tables.present_values.percentiles import percentile_table
from lbp_xl.tables.solvency import estimate_cells, estimate_columns
from lbp_xl.tables.table import FINE_PERCENT, RATIO, RATIO_ERROR, TEXT, Column, Table, Value

_SECTIONS = 10


def sam_table(model: Model, plan: CohortPlan, max_bankruptcy: float) -> Table:
    cases = {"Without": model, "With": MortalityRisk(plan).added_to(model)}
    rows = [
        [f"{name} mortality risk", *estimate_cells(multiples.sam(case, max_bankruptcy))]
        for name, case in cases.items()
    ]
    columns = [Column("Case", TEXT), *estimate_columns("SAM", RATIO, RATIO_ERROR)]
    return Table("Solvency asset multiple", columns, rows)


def present_value_table(
    plan: CohortPlan,
    returns: Lognormal,
    timing: Timing,
    simulation: Simulation,
    levels: Sequence[float],
) -> Table:
    values = PresentValues.of(plan, returns, timing, simulation)
    flows = CashFlows(longevity_risk.expected_payments(plan), timing.times(plan.years))
    samples = values.returns_only, values.both_risks, values.mortality_only
    tables = [percentile_table(Sample(sample), flows, levels) for sample in samples]
    security, cash = tables[0].columns[0], tables[0].columns[1].format
    columns = [
        security,
        Column("Without mortality risk", cash),
        Column("With mortality risk", cash),
        Column("Extra for mortality risk", FINE_PERCENT),
        Column("Mortality risk alone", cash),
        Column("Implied rate without", FINE_PERCENT),
        Column("Implied rate with", FINE_PERCENT),
        Column("Std error without", cash),
        Column("Std error with", cash),
        Column("Std error of extra", FINE_PERCENT),
        Column("Std error alone", cash),
    ]
    extra = _extra(values.returns_only, values.both_risks, levels)
    # The two percentiles err together, so the extra's error comes from its spread over sections.
    errors = np.full(len(levels), math.nan)
    if simulation.paths >= _SECTIONS:
        sections = zip(*(np.array_split(s, _SECTIONS) for s in samples[:2]), strict=True)
        extras = [_extra(without, with_risk, levels) for without, with_risk in sections]
        errors = np.std(extras, axis=0, ddof=1) / math.sqrt(_SECTIONS)
    rows: list[list[Value]] = []
    for more, error, without, both, alone in zip(
        extra, errors, *(table.values()[1:] for table in tables), strict=True
    ):
        figures = without[1], both[1], more, alone[1], without[2], both[2]
        rows.append([without[0], *figures, without[4], both[4], error, alone[4]])
    return Table("Assets needed today to pay the benefits", columns, rows)


def _extra(without: Floats, with_risk: Floats, levels: Sequence[float]) -> list[float]:
    pairs = zip(*(Sample(each).percentiles(levels) for each in (without, with_risk)), strict=True)
    return [after.value / before.value - 1 if before.value else math.nan for before, after in pairs]
