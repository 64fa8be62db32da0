"""Stresses beside the baseline, and what the futures that fail have in common."""

from collections.abc import Mapping

from lbp_xl.funding.failures import what_failures_share
from lbp_xl.funding.measures import Measure, measured
from lbp_xl.projection.loop import Course
from lbp_xl.solvency.fund import Model
from lbp_xl.tables.funding.forecast import TITLES, DatedScheme, format_of, units_of
from lbp_xl.tables.solvency import YEAR_COLUMN
from lbp_xl.tables.table import FINE_PERCENT, TEXT, Column, Table, Value


def stress_table(funding: DatedScheme, found: Mapping[str, Course], measure: Measure) -> Table:
    rows: list[list[Value]] = [
        [
            label,
            *(measured(funding.scheme, each, measure, year)[0] / unit for each in found.values()),
        ]
        for year, (label, unit) in enumerate(
            zip(funding.labels, units_of(funding, measure), strict=True)
        )
    ]
    columns = (Column(name, format_of(funding, measure)) for name in found)
    return Table(TITLES[measure], [YEAR_COLUMN, *columns], rows)


def failures_table(model: Model) -> Table:
    years, traits = what_failures_share(model)
    headings = "Futures that fail", "The others", "Std error: fail", "Std error: others"
    rows: list[list[Value]] = [
        [name, *(each.value for each in trait), *(each.standard_error for each in trait)]
        for name, trait in traits.items()
    ]
    columns = (
        Column(f"Median, first {years:g} years", TEXT),
        *(Column(h, FINE_PERCENT) for h in headings),
    )
    return Table("What the futures that fail have in common", columns, rows)
