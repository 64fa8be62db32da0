"""Mortality tables and Lee-Carter fits, what they forecast, and the payments to members."""

from lbp_xl.cells.assumptions import Assumptions
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import PROBABILITY, YEARS
from lbp_xl.cohort import life_table as life
from lbp_xl.cohort.forecast import Lives
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.sampling import Simulation
from lbp_xl.errors import require
from lbp_xl.formulas.declaration import Family, require_quick
from lbp_xl.inputs.curves.curve import read_curve, read_discounting
from lbp_xl.inputs.curves.quotes import Rates, Setting
from lbp_xl.inputs.lives import terms
from lbp_xl.inputs.lives.hedges import FOR_HEDGES, read_hedges, read_longevity_model
from lbp_xl.inputs.lives.longevity import FOR_LONGEVITY
from lbp_xl.inputs.lives.plan import FOR_MEMBERS, FOR_MONEY, read_member_plan, read_money
from lbp_xl.inputs.mortality import model as names
from lbp_xl.inputs.mortality.model import (
    FOR_FIT,
    FOR_FORECAST,
    FOR_LIVES,
    Risks,
    fit_populations,
    read_lives,
    read_mortality,
    read_populations,
)
from lbp_xl.inputs.mortality.standard import FOR_TABLE, read_standard
from lbp_xl.inputs.simulation import PATHS, PRECISION, SEED
from lbp_xl.inputs.solvency.assumptions import (
    CURVE_TYPE,
    FOR_MODEL,
    PAYMENTS_COMPOUNDING,
)
from lbp_xl.inputs.solvency.plan import PlanInputs, read_probabilities
from lbp_xl.limits import MAX_CELL_SECONDS
from lbp_xl.lives.annuity import Annuity
from lbp_xl.lives.hedges import compare_hedges
from lbp_xl.tables import mortality as tables
from lbp_xl.tables.lives import hedge_table, payments_table
from lbp_xl.tables.solvency import PERCENTILES
from lbp_xl.tables.table import Table

family = Family(
    "Mortality",
    {
        "data": "Death rates, probabilities or deaths: a Human Mortality Database or Social "
        "Security table with its title lines, or ages down the side and years along the top.",
        "exposures": "Person-years lived, laid out like the data. Needed with deaths.",
        "female_data": "The women's table, where it is separate. The first is then the men's.",
        "female_exposures": "The women's exposures, where they are separate.",
        "age": "Exact age, in whole years.",
        "year": "The calendar year.",
        "years": "How many years to forecast, past a fitted model's jump-off or from First year.",
        "discount_rate": "One rate (4% is 0.04), or terms and values side by side.",
        "probabilities": "One row or column of probabilities, from 0 to 1.",
        "model": "A base table, or the table that LBP_MORTALITY_TABLE or LBP_LEE_CARTER gives. If "
        "omitted, the assumption Mortality model; failing that, Lee and Carter's 1992 model of the "
        "United States.",
        "base_table": "Ages with q beside them, for one sex or both, with any titles: typed, a "
        "sheet of the ONS life tables, or an XTbML file pasted a line to a cell.",
        "improvement": "The yearly fall in q: one rate, rates by age, or ages down and years "
        "across, for one sex or both. Its last year holds from then on.",
        "assets": "Market value of the plan's assets today.",
        "contributions": "Future contributions, as for LBP_SAM. 0 for none.",
        "liabilities": "Future benefit payments, such as LBP_MEMBER_PAYMENTS gives.",
        "max_bankruptcy": "Highest acceptable probability of ever missing a payment, from 0 to 1.",
        "members": "A row for each pensioner or deferred member, with headings: Sex, Age or Date "
        "of birth, Pension, and others such as Count, Retirement age, Spouse fraction and "
        "Spouse age.",
    },
)
_MORE_DATA = ("exposures", "female_data", "female_exposures")
_FOR_DISCOUNT = (PAYMENTS_COMPOUNDING, CURVE_TYPE)
_FOR_ANNUITY = (*FOR_LIVES, *terms.FOR_ANNUITY, *_FOR_DISCOUNT)
_FOR_RISK = (names.FIRST_YEAR, PATHS, SEED)
_FOR_SAM = tuple(each for each in FOR_MODEL if each is not PRECISION)
_FOR_HEDGES = tuple(
    {
        each.name: each
        for each in (
            *FOR_MEMBERS,
            names.VOLATILITY,
            *_FOR_SAM,
            CURVE_TYPE,
            *FOR_LONGEVITY,
            *FOR_HEDGES,
        )
    }.values()
)
_HEDGE_SEARCHES = 60  # in runs of all paths
_KEPT_PATHS = 60_000  # with more, each search draws the members' lives again
_SECONDS_A_PATH, _SECONDS_A_RESAMPLED_RATE = 8e-6, 3e-6


def _discount(grid: Grid, given: Assumptions) -> Curve:
    return read_curve(grid, Setting(given, CURVE_TYPE), Setting(given, PAYMENTS_COMPOUNDING))


def _annuity(lives: Lives, discount_rate: Grid, given: Assumptions) -> tuple[Lives, Annuity]:
    settings = Setting(given, CURVE_TYPE), Setting(given, PAYMENTS_COMPOUNDING)
    quoted = read_discounting(discount_rate, *settings)
    lives, annuity = terms.read_annuity(lives, quoted.curve, given)
    if quoted.rates is Rates.REAL:
        if annuity.terms.increase or annuity.terms.deferred_increase:
            discount_rate.warn("These rates are real, so the increases are on top of inflation.")
        else:
            discount_rate.note("These rates are real, so the annuity rises with inflation.")
    return lives, annuity


def _simulation(given: Assumptions, runs: int = 1) -> Simulation:
    require_quick(runs * _SECONDS_A_PATH * given[PATHS])
    return Simulation(given[PATHS], given[SEED])


@family.formula(FOR_TABLE, optional=["improvement"])
def mortality_table(base_table: Grid, improvement: Grid, assumptions: Assumptions) -> Table:
    """Table: a standard table as a model: q by sex and age in each year, then its later fall.

    From Base year b, q in year y is the base table's times the product of 1 - rate over the years
    b + 1 to y. Give the whole table to other formulas as their model, or as the assumption
    Mortality model.
    """
    return tables.model_table(read_standard(base_table, improvement, assumptions), 1.0)


@family.formula((*FOR_MEMBERS, *FOR_MONEY))
def member_payments(members: Grid, model: Grid, assumptions: Assumptions) -> Table:
    """Table: year and the expected payments to a list of members, as a schedule.

    Each year's go to those alive at its end, middle or start, as Timing says: middle suits monthly
    pensions. Nothing more accrues, so active members' future service stays with your valuation
    system.
    """
    if model.omitted:
        assumptions.required(names.MODEL, "the argument model is blank")
    plan = read_member_plan(members, model, assumptions)
    return payments_table(plan, read_money(plan, members, assumptions))


@family.formula(_FOR_HEDGES)
def longevity_hedges(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    discount_rate: Grid,
    max_bankruptcy: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: SAM without and with longevity risk, a swap and a bond, and the break-even premiums.

    It needs the assumptions Members and Mortality model. The discount rate prices the bond. Above
    its break-even premium a hedge lowers SAM. The last row sets the longevity bond against an
    ordinary one, and the others are against the unhedged plan. SAM takes the contributions as
    fixed.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    limit, discount = (
        PROBABILITY.read(max_bankruptcy.single()),
        inputs.discount_curve(discount_rate),
    )
    model, risk = read_longevity_model(inputs)
    paths = model.simulation.paths
    solving = _HEDGE_SEARCHES * paths * model.strategy.seconds_a_path(model.plan.years)
    require_quick(solving + risk.seconds(paths) * (2 if paths <= _KEPT_PATHS else _HEDGE_SEARCHES))
    return hedge_table(compare_hedges(model, limit, discount, *read_hedges(assumptions)))


@family.formula((*FOR_FIT, names.SAMPLES, SEED), optional=_MORE_DATA)
def lee_carter(
    data: Grid, exposures: Grid, female_data: Grid, female_exposures: Grid, assumptions: Assumptions
) -> Table:
    """Table: the Lee-Carter model fitted to the data: k and its trend, then a and b by age.

    Give the whole table to other formulas as their model, or as the assumption Mortality model.
    """
    observed = read_populations(data, exposures, female_data, female_exposures, assumptions)
    fits = fit_populations(observed, assumptions)
    correlation = tables.fitted_mortality(fits).correlation
    rates = sum(fit.experience.rates.size for fit in fits.values())
    seconds = _SECONDS_A_RESAMPLED_RATE * rates * assumptions[names.SAMPLES]
    require(
        seconds <= MAX_CELL_SECONDS,
        f"This would take about {seconds:,.0f} seconds; the limit for a cell is "
        f"{MAX_CELL_SECONDS}. Lower Bootstrap samples.",
    )
    return tables.model_table(names.read_models(fits, assumptions), correlation)


@family.formula(FOR_FIT, optional=_MORE_DATA)
def lee_carter_index(
    data: Grid, exposures: Grid, female_data: Grid, female_exposures: Grid, assumptions: Assumptions
) -> Table:
    """Table: year, and the fitted mortality index k."""
    observed = read_populations(data, exposures, female_data, female_exposures, assumptions)
    return tables.index_table(fit_populations(observed, assumptions))


@family.formula(
    (names.VALUES, names.FIT_SEX, *_FOR_DISCOUNT, *names.FOR_CENTRAL[:-1]), optional=["exposures"]
)
def life_table(
    data: Grid, year: Grid, discount_rate: Grid, exposures: Grid, assumptions: Assumptions
) -> Table:
    """Table: one year's m, q, survivors, life expectancy and annuity-due, by age and sex.

    The data may be observed mortality, a base table or a model. Every age has that year's rate.
    """
    when, discount = int(names.DATA_YEAR.read(year.single())), _discount(discount_rate, assumptions)
    if exposures.omitted and names.is_model(data):
        mortality = names.known_until(read_mortality(assumptions, data, Risks.NONE), when)
        return tables.model_life_table(mortality, when, discount)
    nothing = Grid("", ())
    observed = read_populations(data, exposures, nothing, nothing, assumptions)
    return tables.life_table(observed, when, discount)


@family.formula((*FOR_FORECAST, names.FIRST_YEAR), optional=["model"])
def mortality_forecast(age: Grid, years: Grid, model: Grid, assumptions: Assumptions) -> Table:
    """Table: year, the central death rate at one age with its 95% interval, and the probability.

    The interval is exact, not simulated.
    """
    wanted = int(names.AGE.read(age.single())), int(YEARS.read(years.single()))
    mortality = read_mortality(assumptions, model)
    if names.is_standard(mortality):
        today = assumptions.required(names.FIRST_YEAR, "a standard table is forecast from it")
        mortality = names.known_until(mortality, today - 1)
        return tables.rate_forecast(mortality, *wanted, first=1)
    return tables.rate_forecast(mortality, *wanted)


@family.formula((*FOR_LIVES, *_FOR_RISK), optional=["probabilities", "model"])
def survival(
    age: Grid, year: Grid, probabilities: Grid, model: Grid, assumptions: Assumptions
) -> Table:
    """Table: age, the share alive on the central forecast, its percentiles, their standard errors.

    With no probabilities: 5%, 25%, 50%, 75% and 95%.
    """
    lives = read_lives(age, year, model, assumptions)
    levels = read_probabilities(probabilities, PERCENTILES)
    return tables.survival_table(lives, _simulation(assumptions), levels)


@family.formula(FOR_LIVES, optional=["model"])
def life_expectancy(age: Grid, year: Grid, model: Grid, assumptions: Assumptions) -> float:
    """Years of life left at that age at the start of that year, on the central forecast."""
    return float(
        read_lives(age, year, model, assumptions, Risks.NONE).central(life.life_expectancy)
    )


@family.formula((*FOR_LIVES, *_FOR_RISK), optional=["model"])
def life_expectancy_detail(age: Grid, year: Grid, model: Grid, assumptions: Assumptions) -> Table:
    """Table: life expectancy, with its mean, 95% interval and deviation over future mortality."""
    lives, measures = (
        read_lives(age, year, model, assumptions),
        {"Life expectancy": life.life_expectancy},
    )
    return tables.detail_table(lives, measures, _simulation(assumptions))


@family.formula(_FOR_ANNUITY, optional=["model"])
def annuity_factor(
    age: Grid, year: Grid, discount_rate: Grid, model: Grid, assumptions: Assumptions
) -> float:
    """The value of 1 a year for life, on the central forecast. By default it is paid in advance.

    Assumptions add increases, deferment, instalments and a spouse's share.
    """
    lives = read_lives(age, year, model, assumptions, Risks.NONE)
    lives, annuity = _annuity(lives, discount_rate, assumptions)
    return float(lives.central(annuity))


@family.formula((*_FOR_ANNUITY, *_FOR_RISK), optional=["model"])
def annuity_factor_detail(
    age: Grid, year: Grid, discount_rate: Grid, model: Grid, assumptions: Assumptions
) -> Table:
    """Table: the factor, with its mean, 95% interval and deviation over future mortality."""
    lives = read_lives(age, year, model, assumptions)
    lives, annuity = _annuity(lives, discount_rate, assumptions)
    runs = (1 + annuity.frequency // 3) * (2 if annuity.spouse_fraction else 1)
    return tables.detail_table(lives, {"Annuity factor": annuity}, _simulation(assumptions, runs))
