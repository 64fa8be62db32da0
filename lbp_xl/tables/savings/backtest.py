"""Tables 1 to 3 of Mantilla-Garcia et al.: how each measure is spread over the cohorts."""

import math
from collections.abc import Iterable

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.dc.backtest import Backtest, Measure
from lbp_xl.dc.markets import Simulated
from lbp_xl.dc.strategies import Rule
from lbp_xl.economy import estimates
from lbp_xl.tables.table import FINE_PERCENT, PERCENT, TEXT, Column, Table, Value

_LEVELS = (0.1, 0.25, 0.5, 0.75, 0.9)
_COLUMNS = (
    *(Column(name, PERCENT) for name in ("Min", *(f"{level:.0%}" for level in _LEVELS), "Max")),
    *(Column(f"SE of {level:.0%}", FINE_PERCENT) for level in _LEVELS),
)
_QUANTILES = len(_LEVELS) + 2
_BEYOND_THE_TABLES = Measure.SECURING_RATE, Measure.REVISED_TARGET


def quantiles(sample: Floats) -> list[float]:
    """The least, five percentiles and the greatest, interpolated as PERCENTILE.INC does."""
    return [float(value) for value in np.quantile(sample, (0, *_LEVELS, 1))]


def _errors(result: Backtest, sample: Floats) -> list[float]:
    """Cohorts of one history overlap, so they give no sampling error."""
    if isinstance(result.source, Simulated):
        return [each.standard_error for each in estimates.percentiles(sample, _LEVELS)]
    return [math.nan] * len(_LEVELS)


def _rows(result: Backtest, measure: Measure) -> Iterable[list[Value]]:
    for (each, subject), sample in result.samples.items():
        if each is measure:
            yield [str(subject), *quantiles(sample), *_errors(result, sample)]


def panel(result: Backtest, measure: Measure, subject: str) -> Table:
    shown = len(_COLUMNS) if isinstance(result.source, Simulated) else _QUANTILES
    rows = [row[: shown + 1] for row in _rows(result, measure)]
    return Table(str(measure), [Column(subject, TEXT), *_COLUMNS[:shown]], rows)


def all_panels(result: Backtest) -> Table:
    rows: list[list[Value]] = [
        [str(measure), *row, result.cohorts]
        for measure in Measure
        for row in _rows(result, measure)
    ]
    # Workbooks point at the rows of the paper's own tables, so the others stand under them all.
    rows.sort(key=lambda row: row[1] == Rule.HEDGED_TDF or row[0] in _BEYOND_THE_TABLES)
    columns = Column("Measure", TEXT), Column("Of", TEXT), *_COLUMNS, Column("Cohorts", "#,##0")
    return Table("Spread over the cohorts", columns, rows)
