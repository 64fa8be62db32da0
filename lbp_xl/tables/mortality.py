"""Mortality models, life tables and forecasts as tables."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from lbp_xl.cohort import fit as fitting
from lbp_xl.cohort import life_table as life
from lbp_xl.cohort.experience import Experience
from lbp_xl.cohort.fit import Fit
from lbp_xl.cohort.forecast import Lives, Measure, TableKind, rate_percentiles
from lbp_xl.cohort.lee_carter import LeeCarter
from lbp_xl.cohort.mortality import (
    PARAMETERS,
    Mortality,
    Population,
    Sex,
    model_headings,
    sample_headings,
)
from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy import estimates
from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.estimates import Estimate
from lbp_xl.economy.sampling import Simulation
from lbp_xl.lives import table as projected
from lbp_xl.lives.table import ProjectedTable
from lbp_xl.tables.solvency import PERCENTILES, YEAR_COLUMN, percent
from lbp_xl.tables.table import PERCENT, TEXT, YEAR, Column, Formatted, Table, Value

AGE_COLUMN = Column("Age", YEAR)
DEATH_RATE, PARAMETER = "0.00000", "0.00000"
INTERVAL = (0.025, 0.5, 0.975)
# Percentiles at every age need every path in memory, so a larger run gives them from this many.
_MOST_CURVES = 100_000


def percentile_columns(levels: Sequence[float], format: str, errors: str | None) -> list[Column]:
    columns = [Column(f"{percent(level)} percentile", format) for level in levels]
    return columns + [Column(f"Std error at {percent(p)}", errors) for p in levels if errors]


def percentile_cells(figures: Sequence[Estimate]) -> list[float]:
    return [figure.value for figure in figures] + [figure.standard_error for figure in figures]


def _of(sex: Sex, heading: str) -> str:
    return heading if sex is Sex.TOTAL else f"{sex.title()} {heading[0].lower()}{heading[1:]}"


def populations(mortality: Mortality) -> dict[Sex, Population]:
    if mortality.unisex:
        return {Sex.TOTAL: mortality.model(Sex.TOTAL)}
    both = (Sex.MALE, mortality.male), (Sex.FEMALE, mortality.female)
    return {sex: model for sex, model in both if model}


def fitted_mortality(fits: Mapping[Sex, Fit]) -> Mortality:
    correlation = fitting.correlation(*fits.values()) if len(fits) == 2 else 1.0
    return Mortality.of({sex: fit.model for sex, fit in fits.items()}, correlation)


def model_table(models: Mapping[Sex, Population], correlation: float) -> Table:
    """In the form that the assumption "Mortality model" takes."""
    fitted = {sex: model for sex, model in models.items() if isinstance(model, LeeCarter)}
    if fitted:
        return _fitted_table(fitted, correlation)
    return _projected_table({s: m for s, m in models.items() if isinstance(m, ProjectedTable)})


def _projected_table(tables: Mapping[Sex, ProjectedTable]) -> Table:
    base_year = next(iter(tables.values())).base_year
    years = range(max(len(table.q[0]) for table in tables.values()))
    q = ["q"] if base_year is None else [f"{projected.Q_IN} {base_year + n}" for n in years]
    columns = [Column(projected.SEX, TEXT), Column(projected.AGE, YEAR)]
    columns += [*(Column(heading, "0.000000") for heading in q), Column(projected.LATER, "0.00%")]
    rows: list[list[Value]] = []
    for sex, table in tables.items():
        by_year = table.probabilities(np.array(table.ages)[:, None], np.add(years, base_year or 0))
        by_age = zip(table.ages, by_year.tolist(), table.later, strict=True)
        rows += [[str(sex), age, *rates, later] for age, rates, later in by_age]
    return Table("Mortality table", columns, rows)


def _fitted_table(models: Mapping[Sex, LeeCarter], correlation: float) -> Table:
    columns = [Column("Age", "General")]
    ages = sorted({age for model in models.values() for age in model.ages})
    labels: list[Value] = [*PARAMETERS[: 4 + len(models)], *ages]
    rows: list[list[Value | Formatted]] = [[label] for label in labels]
    for index, (sex, model) in enumerate(models.items()):
        columns += [Column(heading, PARAMETER) for heading in model_headings(sex)]
        error = "" if model.drift_error is None else model.drift_error
        year = Formatted(model.year, YEAR)
        singles = year, model.k, model.drift, model.volatility, error, "" if index else correlation
        cells: dict[Value, Sequence[Value | Formatted]] = {
            name: (value, "", "") for name, value in zip(PARAMETERS, singles, strict=True)
        }
        actual = model.actual or [0.0] * len(model.ages)
        for age, a, b, rate in zip(model.ages, model.a, model.b, actual, strict=True):
            cells[age] = a, b, rate or ""
        for label, row in zip(labels, rows, strict=True):
            row += cells.get(label, ("", "", ""))
    for sex, model in models.items():
        for number, sample in enumerate(model.samples, 1):
            columns += [Column(heading, PARAMETER) for heading in sample_headings(sex, number)]
            trend = zip(PARAMETERS[1:4], (sample.k, sample.drift, sample.volatility), strict=True)
            cells = {name: (value, "") for name, value in trend}
            cells |= zip(sample.ages, zip(sample.a, sample.b, strict=True), strict=True)
            for label, row in zip(labels, rows, strict=True):
                row += cells.get(label, ("", ""))
    return Table("Lee-Carter model", columns, rows)


def index_table(fits: Mapping[Sex, Fit]) -> Table:
    years = next(iter(fits.values())).experience.years.tolist()
    columns = [YEAR_COLUMN, *(Column(_of(sex, "k"), "0.000") for sex in fits)]
    rows = list(zip(years, *(fit.k for fit in fits.values()), strict=True))
    return Table("The mortality index k", columns, rows)


def life_table(observed: Mapping[Sex, Experience], year: int, discount: Curve) -> Table:
    rates = {sex: seen.period_rates(year, whole_life=True) for sex, seen in observed.items()}
    return _life_table(rates, year, discount)


def model_life_table(mortality: Mortality, year: int, discount: Curve) -> Table:
    """That year's rates on the central forecast."""
    rates = {
        sex: Lives(model.ages[0], year, mortality, table=TableKind.PERIOD).rates(sex)
        for sex, model in populations(mortality).items()
    }
    return _life_table(rates, year, discount)


def _life_table(to_the_end: Mapping[Sex, Floats], year: int, discount: Curve) -> Table:
    columns = [AGE_COLUMN]
    youngest = life.OLDEST_AGE - min(map(len, to_the_end.values()))
    ages = range(youngest, life.OLDEST_AGE)
    figures: list[Sequence[float]] = [ages]
    for sex, own in to_the_end.items():
        rates = own[-len(ages) :]
        columns += [
            Column(_of(sex, "Central rate m"), DEATH_RATE),
            Column(_of(sex, "Probability q"), DEATH_RATE),
            Column(_of(sex, "Survivors"), DEATH_RATE),
            Column(_of(sex, "Life expectancy"), "0.00"),
            Column(_of(sex, "Annuity-due"), "0.0000"),
        ]
        tails = [rates[start:] for start in range(len(rates))]
        figures += [
            rates.tolist(),
            life.death_probability(rates).tolist(),
            life.survival(rates)[:-1].tolist(),
            [float(life.life_expectancy(tail)) for tail in tails],
            [float(life.annuity_factor(tail, discount, Timing.START)) for tail in tails],
        ]
    return Table(f"Life table for {year}", columns, list(zip(*figures, strict=True)))


def rate_forecast(mortality: Mortality, age: int, years: int, first: int = 0) -> Table:
    """From `first` to `years` years after the jump-off."""
    calendar = mortality.year + np.arange(first, years + 1)
    columns = [YEAR_COLUMN]
    figures: list[Iterable[float]] = [calendar.tolist()]
    for sex in populations(mortality):
        low, middle, high = rate_percentiles(mortality, sex, age, calendar, INTERVAL).T
        headings = "Central rate m", "m, 95% low", "m, 95% high", "Probability q"
        columns += [Column(_of(sex, heading), DEATH_RATE) for heading in headings]
        figures += [middle, low, high, life.death_probability(middle)]
    return Table(f"Death rates at age {age}", columns, list(zip(*figures, strict=True)))


def survival_table(
    lives: Lives, simulation: Simulation, levels: Sequence[float] = PERCENTILES
) -> Table:
    few = simulation.with_paths(min(simulation.paths, _MOST_CURVES))
    central, curves = lives.central(life.survival), lives.simulated(life.survival, few)
    columns = [AGE_COLUMN, Column("Central forecast", PERCENT)]
    rows = [
        [age, middle, *percentile_cells(estimates.percentiles(sample, levels))]
        for age, (middle, sample) in enumerate(zip(central, curves.T, strict=True), lives.age)
    ]
    title = f"Share alive at each age, of those aged {lives.age} in {lives.year}"
    return Table(title, columns + percentile_columns(levels, PERCENT, "0.000%"), rows)


def detail_table(lives: Lives, measures: Mapping[str, Measure], simulation: Simulation) -> Table:
    """The interval is of the true figure, given how mortality may turn out."""
    headings = "Central forecast", "Mean", "95% low", "95% high", "Standard deviation"
    errors = "Std error of mean", "Std error of low", "Std error of high"
    columns = [Column("Figure", TEXT), *(Column(heading, "0.000") for heading in headings)]
    rows: list[list[Value]] = []
    for name, measure in measures.items():
        sample = lives.simulated(measure, simulation)
        figures = [estimates.mean(sample), *estimates.percentiles(sample, INTERVAL[::2])]
        spread = float(sample.std(ddof=1)) if len(sample) > 1 else math.nan
        cells = percentile_cells(figures)
        rows.append([name, float(lives.central(measure)), *cells[:3], spread, *cells[3:]])
    columns += [Column(heading, "0.0000") for heading in errors]
    return Table(f"Aged {lives.age} in {lives.year}", columns, rows)
