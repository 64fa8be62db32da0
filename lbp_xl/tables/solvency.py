"""The solvency engine's results as tables."""

import math
from collections.abc import Sequence

from lbp_xl.economy import estimates
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.estimates import Estimate
from lbp_xl.errors import NoAnswer
from lbp_xl.progress import SILENT, Progress
from lbp_xl.solvency import bankruptcy, multiples, ratios
from lbp_xl.solvency.inoculation import inoculation_curves
from lbp_xl.solvency.plan import Plan
from lbp_xl.solvency.requirement import Limits
from lbp_xl.tables.subjects import DatedPlan
from lbp_xl.tables.table import (
    FINE_PERCENT,
    PERCENT,
    RATIO,
    RATIO_ERROR,
    TEXT,
    YEAR,
    Column,
    Formatted,
    Table,
    Value,
    money_format,
)

PERCENTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
BANKRUPTCY_LIMITS = (0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5)
YEAR_COLUMN = Column("Year", YEAR)
_PATHS = Column("Paths", "#,##0")
UNKNOWN = Estimate(math.nan, math.nan, math.nan)
FIXED_CONTRIBUTIONS = (
    "SAM takes the contributions as fixed: it does not count on the sponsor paying more after a "
    "bad year."
)


def percent(share: float) -> str:
    return f"{100 * share:.6g}%"


def money(plan: Plan) -> str:
    return money_format(max(plan.assets, *plan.liabilities))


def estimate_columns(name: str, format: str, error_format: str) -> list[Column]:
    ends = [Column("95% low", format), Column("95% high", format)]
    return [Column(name, format), *ends, Column("Standard error", error_format)]


def estimate_cells(estimate: Estimate) -> list[Value]:
    return [estimate.value, estimate.low, estimate.high, estimate.standard_error]


def ratio_detail(plan: Plan, discount: Curve, funded_ratio: float | None = None) -> Table:
    """`funded_ratio` is given where a valuation states the liability."""
    figures = {
        Column("Value of payments", money(plan)): ratios.present_value(plan, discount),
        Column("Value of contributions", money(plan)): ratios.contributions_value(plan, discount),
        Column("Funded ratio", RATIO): funded_ratio or ratios.funded_ratio(plan, discount),
        Column("Augmented ratio", RATIO): ratios.augmented_ratio(plan, discount),
    }
    return Table("Funded ratios", list(figures), [list(figures.values())])


def sam_detail(inputs: DatedPlan, max_bankruptcy: float) -> Table:
    sam = multiples.sam(inputs.model(), max_bankruptcy)
    columns = [*estimate_columns("SAM", RATIO, RATIO_ERROR), Column("Multiple needed", RATIO)]
    return Table("SAM", [*columns, _PATHS], [[*estimate_cells(sam), 1 / sam.value, sam.paths]])


def fam_detail(inputs: DatedPlan, limits: Limits) -> Table:
    fam = multiples.fam(inputs.model(), limits)
    columns = [*estimate_columns("FAM", RATIO, RATIO_ERROR), Column("Multiple needed", RATIO)]
    columns += [Column("Binding year", YEAR), Column("Binding limit", PERCENT), _PATHS]
    binding = [inputs.label(fam.binding_year), fam.binding_limit]
    return Table("FAM", columns, [[*estimate_cells(fam), 1 / fam.value, *binding, fam.paths]])


def sam_curve(inputs: DatedPlan, limits: Sequence[float], progress: Progress = SILENT) -> Table:
    """A limit with no answer shows n/a. If none has one, the cause is raised."""
    rows, refusals = [], []
    for limit in progress.each("SAM by limit", limits):
        try:
            rows.append([limit, *estimate_cells(multiples.sam(inputs.model(), limit))])
        except NoAnswer as refusal:
            rows.append([limit, *estimate_cells(UNKNOWN)])
            refusals.append(refusal)
    if len(refusals) == len(limits):
        raise refusals[-1]
    columns = [Column("Bankruptcy limit", PERCENT), *estimate_columns("SAM", RATIO, RATIO_ERROR)]
    return Table("SAM against the bankruptcy limit", columns, rows)


def funding_detail(inputs: DatedPlan, max_bankruptcy: float, years: int) -> Table:
    model, amount = inputs.model(), money(inputs.plan)
    yearly = multiples.level_contribution(model, max_bankruptcy, years)
    rows = [
        ["Lump sum", *estimate_cells(multiples.lump_sum(model, max_bankruptcy))],
        ["Each year", *estimate_cells(yearly)],
    ]
    columns = [Column("Paid as", TEXT), *estimate_columns("Amount", amount, amount)]
    return Table("Extra money that reaches the target", columns, rows)


def bankruptcy_table(inputs: DatedPlan) -> Table:
    curve = bankruptcy.bankruptcy_estimates(inputs.model())
    columns = [
        Column("Cumulative probability", FINE_PERCENT),
        Column("Standard error", FINE_PERCENT),
    ]
    rows = list(zip(inputs.labels, curve.probabilities, curve.standard_errors, strict=True))
    return Table("Probability of bankruptcy by year", [YEAR_COLUMN, *columns], rows)


def inoculation_table(inputs: DatedPlan, threshold: float) -> Table:
    curves = inoculation_curves(inputs.model(with_treasury=True), threshold)
    columns = [YEAR_COLUMN, Column("Sold", FINE_PERCENT), Column("Bankrupt", FINE_PERCENT)]
    rows = list(zip(inputs.labels, curves.sold, curves.bankrupt, strict=True))
    return Table("Sale to an insurer", columns, rows)


def _percentile_columns(levels: Sequence[float], format: str) -> list[Column]:
    return [
        Column(f"{prefix}{percent(level)}{suffix}", format)
        for prefix, suffix in (("", " percentile"), ("Std error at ", ""))
        for level in levels
    ]


def _values_then_errors(figures: Sequence[Estimate]) -> list[float]:
    return [figure.value for figure in figures] + [figure.standard_error for figure in figures]


def asset_percentiles(inputs: DatedPlan, levels: Sequence[float]) -> Table:
    by_year = bankruptcy.asset_percentiles(inputs.model(), levels)
    rows = [
        [year, *_values_then_errors(figures)]
        for year, figures in zip(inputs.labels, by_year, strict=True)
    ]
    columns = [YEAR_COLUMN, *_percentile_columns(levels, money(inputs.plan))]
    return Table("Assets after each year's payment", columns, rows)


def shortfall_table(inputs: DatedPlan, discount: Curve, real: bool = False) -> Table:
    model = inputs.model()
    found = bankruptcy.shortfalls(model, discount, real)
    amount = money(inputs.plan)
    samples = (found.year + inputs.label(0), found.first_unpaid, found.present_value)
    figures = [[estimates.mean(s), *estimates.percentiles(s, PERCENTILES)] for s in samples]
    rows: list[list[Value | Formatted]] = []
    for name, *row in zip(("Mean", *PERCENTILES), *figures, strict=True):
        label = name if isinstance(name, str) else f"{percent(name)} percentile"
        year, *others = _values_then_errors(row)
        rows.append([label, Formatted(year, "0.0" if name == "Mean" else YEAR), *others])
    columns = [
        Column("If bankrupt", TEXT),
        Column("Year", YEAR),
        Column("Unpaid that year", amount),
        Column("Value today of all unpaid", amount),
        Column("Std error of year", "0.00"),
        Column("Std error of unpaid", amount),
        Column("Std error of value", amount),
    ]
    failing = f"{len(found.year):,} of {model.simulation.paths:,} paths"
    return Table(f"Timing and size, on the {failing} that fail", columns, rows)
