"""The cohort engine's results as tables."""

import math
from collections.abc import Sequence

import numpy as np

from lbp_xl.cohort import outlook, success
from lbp_xl.cohort.fund import CohortModel
from lbp_xl.cohort.futures import expected
from lbp_xl.cohort.outlook import Measure
from lbp_xl.cohort.plan import CohortPlan
from lbp_xl.cohort.success import Investment
from lbp_xl.economy.estimates import Estimate, share_error
from lbp_xl.errors import NoAnswer
from lbp_xl.progress import SILENT, Progress
from lbp_xl.tables.mortality import AGE_COLUMN, DEATH_RATE, percentile_cells, percentile_columns
from lbp_xl.tables.solvency import UNKNOWN, YEAR_COLUMN, estimate_cells, estimate_columns
from lbp_xl.tables.subjects import CohortPolicies
from lbp_xl.tables.table import FINE_PERCENT, PERCENT, TEXT, Column, Table, Value, money_format

POINTS = "+0.0%;-0.0%;0.0%"


def money(plan: CohortPlan) -> str:
    return money_format(float(expected(plan).benefits.max()))


def ages(plan: CohortPlan) -> range:
    return range(plan.age, plan.last_age + 1)


def success_table(model: CohortModel) -> Table:
    curve = success.success_curve(model)
    errors = share_error(curve, model.simulation.paths)
    columns = [
        Column("Probability of success", FINE_PERCENT),
        Column("Standard error", FINE_PERCENT),
    ]
    rows = list(zip(ages(model.plan), curve, errors, strict=True))
    return Table(
        "Probability of paying every benefit through each age", [AGE_COLUMN, *columns], rows
    )


def success_by_strategy(inputs: CohortPolicies) -> Table:
    curves = [success.success_curve(inputs.under(strategy)) for strategy in Investment]
    errors = [share_error(curve, inputs.model.simulation.paths) for curve in curves]
    columns = [Column(strategy.capitalize(), FINE_PERCENT) for strategy in Investment]
    columns += [Column(f"Std error, {strategy}", FINE_PERCENT) for strategy in Investment]
    rows = list(zip(ages(inputs.model.plan), *curves, *errors, strict=True))
    return Table(
        "Probability of paying every benefit through each age", [AGE_COLUMN, *columns], rows
    )


def rate_detail(model: CohortModel, age: int, probability: float) -> Table:
    columns = estimate_columns("Contribution rate", FINE_PERCENT, "0.000%")
    rate = success.required_rate(model, age, probability)
    return Table("Contribution rate that reaches the target", columns, [estimate_cells(rate)])


def comparison(
    inputs: CohortPolicies, age: int, probability: float, progress: Progress = SILENT
) -> Table:
    """A strategy that no rate brings to the target shows n/a."""
    rows: list[list[Value]] = []
    for strategy in progress.each("Strategies", list(Investment)):
        model = inputs.under(strategy)
        chance = success.success(model, age).value
        error = float(share_error(np.array(chance), model.simulation.paths))
        try:
            rate = success.required_rate(model, age, probability)
        except NoAnswer:
            rate = UNKNOWN
        rows.append([strategy.capitalize(), chance, rate.value, error, rate.standard_error])
    columns = [
        Column("Strategy", TEXT),
        Column(f"Success through {age}", PERCENT),
        Column("Contribution rate needed", FINE_PERCENT),
        Column("Std error of success", FINE_PERCENT),
        Column("Std error of rate", FINE_PERCENT),
    ]
    return Table("The strategies on the same futures", columns, rows)


def gains_table(gains: success.Gains, age: int) -> Table:
    parts: dict[str, Estimate] = {
        "Glide path over fixed mix": gains.glide_path,
        "Bond over glide path alone": gains.bond,
        "Of which its yield": gains.bond_yield,
        "Of which its hedge": gains.bond_hedge,
    }
    columns = [Column("Step", TEXT), *estimate_columns("Change", POINTS, FINE_PERCENT)]
    rows = [[name, *estimate_cells(gain)] for name, gain in parts.items()]
    return Table(f"Change in the probability of success through {age}", columns, rows)


def fan_table(model: CohortModel, measure: Measure, levels: Sequence[float]) -> Table:
    format = PERCENT if measure is Measure.FUNDED_STATUS else money(model.plan)
    by_age = enumerate(outlook.fan(model, measure, levels), model.plan.age)
    rows = [[age, *percentile_cells(figures)] for age, figures in by_age]
    columns = [AGE_COLUMN, *percentile_columns(levels, format, format)]
    return Table(f"{measure.capitalize()} after each year's cash flows", columns, rows)


def path_table(model: CohortModel, path: int) -> Table:
    """Paths are numbered from 0 here, and from 1 for the user."""
    found, cash = outlook.history(model, path), money(model.plan)
    futures, accounts = found.futures, found.accounts
    # A failed fund holds nothing and receives nothing. Members go on being owed their benefits.
    running = np.arange(model.plan.years + 1) <= accounts.ruin[0]
    contributions = model.policy.contribution_rate * futures.payroll * running
    figures = (
        ("Assets", cash, accounts.assets),
        ("Liability", cash, futures.liability),
        ("Funded status", PERCENT, outlook.funded_status(accounts.assets, futures.liability)),
        ("Members alive", "#,##0", futures.alive),
        ("Contributions", cash, contributions),
        ("Benefits due", cash, futures.benefits),
        ("Bond coupons", cash, accounts.coupons),
        ("Bonds bought", cash, accounts.purchases),
        ("Equity share", PERCENT, accounts.equity_weight),
        ("Equity return", PERCENT, futures.equity_growth - 1),
        ("Indexed bond return", FINE_PERCENT, futures.bond_growth - 1),
        ("Discount rate", FINE_PERCENT, futures.discount_rate),
        ("Mortality index", DEATH_RATE, futures.mortality_index),
    )
    columns = [AGE_COLUMN, *(Column(heading, format) for heading, format, _ in figures)]
    rows = list(zip(ages(model.plan), *(values[0] for _, _, values in figures), strict=True))
    return Table(f"Path {path + 1:,}, year by year", columns, rows)


def schedule(plan: CohortPlan, title: str, heading: str, amounts: Sequence[float]) -> Table:
    column = Column(heading, money_format(max(filter(math.isfinite, amounts), default=0)))
    return Table(title, [YEAR_COLUMN, column], list(enumerate(amounts, plan.start)))
