"""Cells to a mortality model: fitted to data, or read from a table."""

from collections.abc import Mapping
from dataclasses import replace
from enum import IntEnum
from typing import Any

from lbp_xl.cells import kinds
from lbp_xl.cells.assumptions import Assumption, Assumptions, choice, filled_table
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import Cells
from lbp_xl.cohort import fit as fitting
from lbp_xl.cohort.experience import GROUPS_1992, Experience
from lbp_xl.cohort.fit import Fit, Method
from lbp_xl.cohort.forecast import Lives, TableKind
from lbp_xl.cohort.lee_carter import UNITED_STATES_1992, JumpOff, LeeCarter
from lbp_xl.cohort.mortality import CORRELATION as CORRELATION
from lbp_xl.cohort.mortality import DRIFT_ERROR as DRIFT_ERROR
from lbp_xl.cohort.mortality import INDEX as INDEX
from lbp_xl.cohort.mortality import JUMP_OFF_YEAR as JUMP_OFF_YEAR
from lbp_xl.cohort.mortality import K_DRIFT as K_DRIFT
from lbp_xl.cohort.mortality import K_VOLATILITY as K_VOLATILITY
from lbp_xl.cohort.mortality import PARAMETERS as PARAMETERS
from lbp_xl.cohort.mortality import (
    Mortality,
    Sex,
)
from lbp_xl.cohort.mortality import model_headings as model_headings
from lbp_xl.economy.conventions import Timing
from lbp_xl.errors import InputError
from lbp_xl.inputs.mortality.by_age import has_years
from lbp_xl.inputs.mortality.experience import Values, read_experience
from lbp_xl.inputs.mortality.fitted import is_fitted, read_fitted
from lbp_xl.inputs.mortality.kinds import AGE as AGE
from lbp_xl.inputs.mortality.kinds import DATA_YEAR as DATA_YEAR
from lbp_xl.inputs.mortality.kinds import (
    DEVIATION,
    STEP,
)
from lbp_xl.inputs.mortality.kinds import LAST_AGE_KIND as LAST_AGE_KIND
from lbp_xl.inputs.mortality.standard import FOR_TABLE, is_projected, read_projected, read_standard
from lbp_xl.inputs.simulation import SEED
from lbp_xl.lives.bootstrap import bootstrapped
from lbp_xl.lives.table import ProjectedTable

VALUES = choice(
    "Mortality values",
    (Values.CENTRAL_RATES, Values.PROBABILITIES, Values.DEATHS),
    None,
    "What the data are: m, q, or counts of deaths. Needed unless the data say so themselves.",
)
METHOD = choice(
    "Fit method",
    Method,
    None,
    "svd: least squares on log rates. svd to deaths: then k matches each year's deaths. poisson: "
    "maximum likelihood. If blank, poisson where there are exposures, else svd.",
)
FIT_SEX = choice(
    "Fit sex",
    ("each", *Sex),
    "each",
    "each: men and women apart, where the data have both. total: the two together.",
)
FROM_YEAR = Assumption("Fit from year", DATA_YEAR, None, "If blank, the first in the data.")
TO_YEAR = Assumption(
    "Fit to year", DATA_YEAR, None, "Forecasts jump off from it. If blank, the last in the data."
)
FROM_AGE = Assumption("Fit from age", AGE, 0, "The youngest age fitted.")
TO_AGE = Assumption(
    "Fit to age", LAST_AGE_KIND, 100, "The oldest age fitted. Older ages follow Gompertz's law."
)
GROUPS = choice(
    "Fit age groups",
    ("as given", "five years"),
    "as given",
    "five years: 0, 1-4, 5-9 and so on to 85+, as Lee and Carter had them.",
)
SAMPLES = Assumption(
    "Bootstrap samples",
    kinds.whole(0, 1000),
    0,
    "Such as 200: the model also holds that many fits to resampled data, and every interval and "
    "simulation from it includes the uncertainty of the fit.",
)
FOR_FIT = (VALUES, METHOD, FIT_SEX, FROM_YEAR, TO_YEAR, FROM_AGE, TO_AGE, GROUPS)

MODEL = Assumption(
    "Mortality model",
    Cells("a base table, or that of LBP_MORTALITY_TABLE or LBP_LEE_CARTER, with its headings"),
    None,
    "If blank, Lee and Carter's 1992 model of the United States, which jumps off from 1990.",
)
JUMP_OFF = choice(
    "Jump-off",
    JumpOff,
    Mortality.jump_off,
    "Forecasts start from the model's fitted rates for its last year, or from the actual ones.",
)
DRIFT = Assumption(
    "Mortality drift", STEP, None, "Yearly change in k, for both sexes. If blank, the model's."
)
VOLATILITY = Assumption(
    "Mortality volatility",
    DEVIATION,
    None,
    "Standard deviation of that change, for both sexes. If blank, the model's; for a standard "
    "table 0.652, which moves a pensioner's death rate by about 2% a year.",
)
NOISE = Assumption(
    "Mortality noise",
    kinds.VOLATILITY,
    Mortality.noise,
    "Standard deviation of the error in each year's log death rate at each age.",
)
NOISE_CORRELATION = Assumption(
    "Noise correlation",
    kinds.CORRELATION,
    Mortality.noise_correlation,
    "Between that error, at every age, and the same year's change in k. The report on a fit "
    "measures it by age.",
)
DRIFT_UNCERTAINTY = choice(
    "Drift uncertainty",
    ("excluded", "included"),
    "excluded",
    "included: each path also draws its own drift, from the model's Drift error. For a standard "
    "table that is 0.106 times the Mortality volatility.",
)
FEMALE_SHARE = Assumption(
    "Female share",
    kinds.FRACTION,
    Lives.female_share,
    "Of the lives today. 0 is all men. If blank with a table of one sex, all are of that sex.",
)
FIRST_YEAR = Assumption(
    "First year",
    kinds.CALENDAR_YEAR,
    None,
    "The calendar year that is year 1. A standard table is taken as certain until then.",
)
FOR_CENTRAL = (JUMP_OFF, DRIFT, *FOR_TABLE, MODEL)
_FOR_RISK = (VOLATILITY, NOISE, NOISE_CORRELATION, DRIFT_UNCERTAINTY)
FOR_FORECAST = (JUMP_OFF, DRIFT, *_FOR_RISK, *FOR_TABLE, MODEL)

TABLE_KIND = choice(
    "Life table",
    TableKind,
    Lives.table,
    "cohort: mortality goes on improving as the person ages. period: one year's rates at all ages.",
)
ANNUITY_TIMING = choice(
    "Annuity timing", Timing, Timing.START, "When in each year it pays. start: the annuity-due."
)
FOR_LIVES = (FEMALE_SHARE, TABLE_KIND, *FOR_FORECAST)


class Risks(IntEnum):
    """How much of a model's randomness a calculation uses."""

    NONE = 0
    TREND = 1
    TREND_AND_NOISE = 2


def read_populations(
    data: Grid, exposures: Grid, female_data: Grid, female_exposures: Grid, given: Assumptions
) -> dict[Sex, Experience]:
    """The sexes that "Fit sex" asks for."""
    stated = given[VALUES] and Values(given[VALUES])
    found = read_experience(data, exposures, stated)
    if not female_data.omitted:
        women = read_experience(female_data, female_exposures, stated)
        found = {
            Sex.MALE: _only(found, Sex.MALE, data),
            Sex.FEMALE: _only(women, Sex.FEMALE, female_data),
        }
    elif not female_exposures.omitted:
        female_exposures.refuse("found exposures, but no female data to go with them.")
    if given[FIT_SEX] == "each":
        return {sex: found[sex] for sex in (Sex.MALE, Sex.FEMALE) if sex in found} or found
    sex = Sex(given[FIT_SEX])
    if sex not in found and list(found) != [Sex.TOTAL]:
        data.refuse(f'"Fit sex" is {sex}, but the data are {" and ".join(found)}.')
    return {sex: found.get(sex) or found[Sex.TOTAL]}


def read_models(fits: Mapping[Sex, Fit], given: Assumptions) -> dict[Sex, LeeCarter]:
    if not (samples := given[SAMPLES]):
        return {sex: fit.model for sex, fit in fits.items()}
    return {sex: bootstrapped(fit, sex, samples, given[SEED]) for sex, fit in fits.items()}


def _only(found: Mapping[Sex, Experience], sex: Sex, grid: Grid) -> Experience:
    if sex not in found and list(found) != [Sex.TOTAL]:
        grid.refuse(
            f"found {' and '.join(found)} data; expected {sex}. Give the men's first, and the "
            "women's second."
        )
    return found.get(sex) or found[Sex.TOTAL]


def fit_populations(populations: Mapping[Sex, Experience], given: Assumptions) -> dict[Sex, Fit]:
    """All on the years that they share, so that they jump off together."""
    first = max(int(seen.years[0]) for seen in populations.values())
    last = min(int(seen.years[-1]) for seen in populations.values())
    for assumption in (FROM_YEAR, TO_YEAR):
        if given[assumption] is not None and not first <= given[assumption] <= last:
            raise InputError(
                f"{assumption.name} is {given[assumption]}; the data cover {first} to {last}."
            )
    years = given[FROM_YEAR] or first, given[TO_YEAR] or last
    if years[0] > years[1]:
        raise InputError(
            f"There are no years to fit: they would run from {years[0]} to {years[1]}."
        )
    fits = {}
    for sex, seen in populations.items():
        if given[GROUPS] != GROUPS.default:
            seen = seen.between((0, 999), years).grouped(GROUPS_1992)
        seen = seen.between((given[FROM_AGE], given[TO_AGE]), years)
        usual = Method.SVD if seen.exposures is None else Method.POISSON
        fits[sex] = fitting.fit(seen, given[METHOD] or usual)
    return fits


def read_mortality(
    given: Assumptions, model: Grid | None = None, risks: Risks = Risks.TREND_AND_NOISE
) -> Mortality:
    """`model`, if it is not omitted, takes the place of the assumption "Mortality model".

    A standard table still needs `known_until`.
    """
    mortality = _read_model(
        filled_table(given, MODEL) if model is None or model.omitted else model, given
    )
    fitted = not is_standard(mortality)
    changes = {"volatility": given.used_if(risks)[VOLATILITY]}
    if fitted:
        changes["drift"] = given[DRIFT]
    changes = {name: value for name, value in changes.items() if value is not None}
    male, female = (m and _changed(m, changes) for m in (mortality.male, mortality.female))
    noise = given.used_if(risks is Risks.TREND_AND_NOISE)[NOISE]
    jump_off = given[JUMP_OFF] if fitted else Mortality.jump_off
    uncertain = bool(risks) and given[DRIFT_UNCERTAINTY] == "included"
    walks = any(model and model.volatility for model in (male, female))
    tied = given.used_if(risks is Risks.TREND_AND_NOISE and noise and walks)[NOISE_CORRELATION]
    return Mortality(
        male, female, mortality.correlation, noise, jump_off, uncertain, noise_correlation=tied
    )


def _changed(model: Any, changes: Mapping[str, float]) -> Any:
    if model.samples:
        model = replace(model, samples=tuple(replace(each, **changes) for each in model.samples))
    return replace(model, **changes)


def _read_model(grid: Grid | None, given: Assumptions) -> Mortality:
    found = None
    if grid is not None and is_fitted(grid):
        found = read_fitted(grid)
    elif grid is not None and is_projected(grid):
        found = Mortality.of(read_projected(grid))
    elif grid is not None:
        found = Mortality.of(read_standard(grid, None, given))
    if found is None or all(model == UNITED_STATES_1992 for model in found.models):
        given.reading.asked[MODEL.name] = (
            "Taken as Lee and Carter's model of the United States, which jumps off from 1990."
        )
    return found or Mortality()


def is_model(grid: Grid) -> bool:
    """Or is it observed mortality?"""
    return not grid.blank and (is_fitted(grid) or is_projected(grid) or not has_years(grid))


def is_standard(mortality: Mortality) -> bool:
    return isinstance(mortality.models[0], ProjectedTable)


def is_timeless(mortality: Mortality) -> bool:
    """Is its central forecast the same in every year?"""
    return all(isinstance(m, ProjectedTable) and m.base_year is None for m in mortality.models)


def known_until(mortality: Mortality, year: int) -> Mortality:
    """A standard table is today's best estimate, so its uncertainty starts today. A fitted
    model's starts where its data end."""
    if not is_standard(mortality):
        return mortality
    male, female = (m and _changed(m, {"year": year}) for m in (mortality.male, mortality.female))
    return replace(mortality, male=male, female=female)


def read_female_share(given: Assumptions, mortality: Mortality, apart: bool = False) -> float:
    """`apart` says that the sexes differ even if their mortality does not."""
    if is_standard(mortality) and len(mortality.models) == 1 and not given.given(FEMALE_SHARE):
        sex = Sex.MALE if mortality.male else Sex.FEMALE
        given.reading.asked[FEMALE_SHARE.name] = f"All are taken as {sex}, as the table is."
        return float(mortality.male is None)
    return float(given.used_if(apart or not mortality.unisex)[FEMALE_SHARE])


def read_lives(
    age: Grid, year: Grid, model: Grid, given: Assumptions, risks: Risks = Risks.TREND_AND_NOISE
) -> Lives:
    now, when = int(AGE.read(age.single())), int(DATA_YEAR.read(year.single()))
    mortality = read_mortality(given, model, risks)
    today = given.used_if(risks and is_standard(mortality))[FIRST_YEAR] or when
    mortality = known_until(mortality, min(today, when) - 1)
    kind = given.used_if(risks or not is_timeless(mortality))[TABLE_KIND]
    return Lives(now, when, mortality, read_female_share(given, mortality), kind)
