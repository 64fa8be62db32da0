"""The mortality study, and the report on a fit."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from statistics import fmean

import numpy as np

from lbp_xl.cohort import life_table as life
from lbp_xl.cohort.fit import Fit
from lbp_xl.cohort.forecast import Lives, Measure
from lbp_xl.cohort.mortality import Mortality, Sex
from lbp_xl.cohort.plan import DeathProbability
from lbp_xl.economy.conventions import Compounding, Timing
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.sampling import Simulation
from lbp_xl.inputs.cohort.plan import CohortInputs
from lbp_xl.inputs.mortality.model import NOISE_CORRELATION, is_standard
from lbp_xl.progress import Progress
from lbp_xl.reports.study import Findings, Study, read_assumptions
from lbp_xl.sheets.charts import Fan
from lbp_xl.sheets.page import Chart, Page, question
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.tables import mortality as tables
from lbp_xl.tables.table import PERCENT, TEXT, YEAR, Column, Table, Value

_FORECAST_YEARS = 60
_UNUSUAL_STEPS = 2.5  # how far off its trend, in yearly standard deviations, a jump-off is doubted
_RECENT_YEARS = 3


def _run(named: NamedInputs, progress: Progress) -> Findings:
    model = CohortInputs.read(read_assumptions(named)).model
    plan, markets = model.plan, model.plan.markets
    youngest = [cohort for cohort in plan.cohorts if cohort.age == plan.age]
    women = sum(c.female_share * c.head_count for c in youngest) / sum(
        c.head_count for c in youngest
    )
    today = Lives(plan.age, plan.start, plan.mortality, min(women, 1.0))
    age = max(plan.retirement_age, plan.age)
    retired = replace(today, age=age, year=plan.start + age - plan.age)
    net = Curve.flat((1 + markets.discount_start) / (1 + markets.inflation) - 1, Compounding.ANNUAL)
    measures: dict[str, Measure] = {
        "Life expectancy": life.life_expectancy,
        "Indexed annuity": partial(life.annuity_factor, discount=net, timing=Timing.END),
    }
    detail = tables.detail_table(retired, measures, model.simulation)
    (_, years, _, low, high, *_), (_, annuity, _, _, dear, *_) = detail.values()[1:]
    lead = f"At {age}, in {retired.year}, the youngest cohort can expect {years:.1f} more years."
    if not isinstance(low, str) and not isinstance(high, str) and not isinstance(dear, str):
        lead += (
            f" Future mortality puts that between {low:.1f} and {high:.1f}, 19 times in 20; at the "
            f"upper end its pensions cost {dear / float(annuity) - 1:.1%} more than expected."
        )
    note = (
        "The annuity is 1 a year, paid at the end of each year, rising with mean inflation and "
        "discounted at today's rate. The intervals are for the cohort as a whole, not for one life."
    )
    if plan.death_probability is DeathProbability.CENTRAL_RATE:
        note += " These figures take q = 1 - exp(-m); the plan's own results take q = m."
    if plan.last_age < life.OLDEST_AGE:
        note += f" They run to {life.OLDEST_AGE}; the plan stops paying at {plan.last_age}."
    progress.say("Survival", 0.5)
    survival = _survival("Survival by age", note, today, model.simulation, detail)
    fan = next(block for block in survival.blocks if isinstance(block, Fan))
    survival = replace(survival, blocks=[b for b in survival.blocks if b is not fan])
    appendix = survival, _death_rates(plan.mortality, age, retired.year), model_page(plan.mortality)
    pages = [question("Length of life", "How long will they live?", lead, [fan])]
    pages += [replace(page, appendix=True) for page in appendix]
    return Findings(pages, {"life_expectancy_at_retirement": years})


STUDY = Study("mortality", "Mortality", "Survival, life expectancy and death rates.", _run)


def _survival(
    title: str, lead: str, lives: Lives, simulation: Simulation, *above: Table | str
) -> Page:
    table = tables.survival_table(lives, simulation)
    chart = Fan("Share alive at each age", table, range(2, 7), "Age", "Share alive", y_highest=1)
    return Page("Survival", title, lead, [*above, chart, table], first_width=16, width=14)


def _death_rates(mortality: Mortality, age: int, year: int) -> Page:
    """At least as far as `year`."""
    years = max(_FORECAST_YEARS, year - mortality.year)
    table = tables.rate_forecast(mortality, age, years, first=int(is_standard(mortality)))
    charts = [
        Chart(
            f"Death rate at {age}" + ("" if sex is Sex.TOTAL else f", {sex}"),
            table,
            [1 + 4 * index + column for column in range(3)],
            "Year",
            "Central death rate",
        )
        for index, sex in enumerate(tables.populations(mortality))
    ]
    lead = (
        f"{described(mortality)} The central rate m is deaths for each year lived; the "
        "probability of dying within a year is q = 1 - exp(-m)."
    )
    return Page(
        "Death rates", "How fast will mortality fall?", lead, [*charts, table], first_width=8
    )


def described(mortality: Mortality) -> str:
    if not (mortality.noise_correlation and mortality.noise):
        return _source(mortality)
    return (
        f"{_source(mortality)} Each year's noise has a correlation of "
        f"{mortality.noise_correlation:g} with that year's change in the trend."
    )


def _source(mortality: Mortality) -> str:
    if is_standard(mortality):
        return f"Mortality follows a standard table, and is uncertain from {mortality.year + 1}."
    samples = len(mortality.models[0].samples)
    return (
        f"Mortality follows a Lee-Carter model, from the {mortality.jump_off} rates of "
        f"{mortality.year}" + (f", with {samples:,} bootstrap samples." if samples else ".")
    )


def model_page(mortality: Mortality) -> Page:
    table = tables.model_table(tables.populations(mortality), mortality.correlation)
    title, lead = (
        ("The mortality table", "After its last year, q falls at the rate in the last column.")
        if is_standard(mortality)
        else (
            "The Lee-Carter model",
            "The logarithm of the central death rate is a + b k, and k is a random walk.",
        )
    )
    lead += ' This table, with its headings, can be pasted as the assumption "Mortality model".'
    return Page("Mortality model", title, lead, [table], first_width=16, width=14)


def fit_warnings(fits: Mapping[Sex, Fit]) -> list[str]:
    """A forecast carries on from the last year for ever, so an unusual one matters."""
    for fit in fits.values():
        steps = np.diff(fit.k)
        usual, recent = steps[:-_RECENT_YEARS], steps[-_RECENT_YEARS:]
        if (
            len(usual) > 5
            and np.abs(recent - usual.mean()).max() > _UNUSUAL_STEPS * usual.std() + 1e-6
        ):
            return [
                f"Mortality moved unusually in the last {_RECENT_YEARS} years of the data, as it "
                f"does in a pandemic. Forecasts start from {fit.experience.years[-1]} and take "
                "such moves as lasting: consider fitting to an earlier year."
            ]
    return []


def _noise_page(fits: Mapping[Sex, Fit], age: int) -> list[Page]:
    """None if the model fits the rates exactly."""
    found = {
        sex: {
            int(at): float(correlation)
            for at, correlation in zip(fit.experience.ages, fit.noise_correlations, strict=True)
            if not math.isnan(correlation)
        }
        for sex, fit in fits.items()
    }
    older = [each for own in found.values() for at, each in own.items() if at >= age]
    if not older:
        return []
    rows: list[list[Value]] = [
        [at, *(own.get(at, math.nan) for own in found.values())]
        for at in sorted({at for own in found.values() for at in own})
    ]
    columns = [Column("Age", YEAR), *(Column(sex.title(), "0.00") for sex in found)]
    table = Table("Correlation of a year's residual with its change in k", columns, rows)
    steps = len(next(iter(fits.values())).k) - 1
    lead = (
        f"From age {age} the correlation averages {fmean(older):.2f}, a guide to the assumption "
        f'"{NOISE_CORRELATION.name}". At any one age, chance alone gives about '
        f"{steps**-0.5:.2f} either way."
    )
    chart = Chart("Correlation by age", table, range(1, len(columns)), "Age", "Correlation")
    title = "Does the noise move with the index?"
    return [Page("Noise", title, lead, [chart, table], first_width=8)]


def fit_findings(
    fits: Mapping[Sex, Fit], age: int = 65, mortality: Mortality | None = None
) -> Findings:
    """`mortality` is the fits' model, where it has bootstrap samples."""
    mortality = mortality or tables.fitted_mortality(fits)
    year, models = mortality.year + 1, {sex: fit.model for sex, fit in fits.items()}
    age = max(age, *(model.ages[0] for model in models.values()))
    rows: list[list[Value]] = []
    figures: dict[str, object] = {}
    for sex, fit in fits.items():
        seen, model = fit.experience, models[sex]
        lives = Lives(age, year, mortality, float(sex is Sex.FEMALE))
        expectancy = float(lives.central(life.life_expectancy))
        span = [int(end) for each in (seen.years, model.ages) for end in (each[0], each[-1])]
        numbers = fit.explained, model.drift, model.volatility, expectancy
        rows.append([sex.title(), str(fit.method), *span, *numbers])
        keys = "explained", "drift", "volatility", f"life_expectancy_at_{age}"
        figures[sex] = {"method": str(fit.method), **dict(zip(keys, numbers, strict=True))}
    columns = [
        *(Column(heading, TEXT) for heading in ("Population", "Method")),
        *(Column(heading, YEAR) for heading in ("From year", "To year", "From age", "To age")),
        Column("Variance explained", PERCENT),
        *(Column(heading, "0.000") for heading in ("Drift of k", "Volatility of k")),
        Column(f"Life expectancy at {age}", "0.00"),
    ]
    summary, index = Table("The fit", columns, rows), tables.index_table(fits)
    whole = tables.model_table(models, mortality.correlation)
    by_age = Table(
        "a and b by age", whole.columns, [r for r in whole.rows if isinstance(r[0], int)]
    )
    each = range(len(fits))
    charts = [
        Chart("a: mean log death rate", by_age, [1 + 3 * i for i in each], "Age", "a"),
        Chart("b: response to the index", by_age, [2 + 3 * i for i in each], "Age", "b"),
        Chart("k: the mortality index", index, [1 + i for i in each], "Year", "k"),
    ]
    who = {Sex.MALE: " for men", Sex.FEMALE: " for women", Sex.TOTAL: ""}
    outlook = " and ".join(
        f"{row[-1]:.1f} years{who[sex]}" for sex, row in zip(fits, rows, strict=True)
    )
    warnings = fit_warnings(fits)
    lead = " ".join(
        [f"At {age} in {year}, with future improvement, life expectancy is {outlook}.", *warnings]
    )
    women = 0.5 if mortality.male and mortality.female else float(mortality.male is None)
    mix = "" if len(fits) == 1 else "Half are men, and half women. "
    spread = f"{mix}The percentiles are of the whole cohort's survival, as mortality may turn out."
    pages = [
        Page("Fit", "Lee-Carter fit", lead, [summary, *charts], one_page=True, first_width=12),
        model_page(mortality),
        _survival("Survival", spread, Lives(age, year, mortality, women), Simulation()),
        _death_rates(mortality, age, year),
        Page(
            "Index",
            "The mortality index",
            "It sums to 0 over the years fitted.",
            [index],
            first_width=8,
        ),
        Page(
            "Age pattern",
            "The age pattern",
            "b sums to 1 over the ages fitted.",
            [by_age],
            first_width=8,
        ),
        *_noise_page(fits, age),
    ]
    return Findings(pages, {"jump_off_year": mortality.year, **figures, "warnings": warnings})
