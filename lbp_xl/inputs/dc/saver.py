"""Cells to the retirement bond, the strategies and the saver of a backtest."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from lbp_xl.cells.assumptions import Assumption, Assumptions, table
from lbp_xl.cells.grid import Cell, Grid
from lbp_xl.cells.headings import is_words
from lbp_xl.cells.kinds import AMOUNT, FRACTION, Number
from lbp_xl.cohort.forecast import Lives
from lbp_xl.cohort.life_table import OLDEST_AGE
from lbp_xl.dc.account import Terms
from lbp_xl.dc.backtest import Saver
from lbp_xl.dc.bond import Discounting, RetirementBond
from lbp_xl.dc.income import Income, OwnIncome, PublishedIncome
from lbp_xl.dc.markets import Simulated
from lbp_xl.dc.nelson_siegel import Fit, NelsonSiegel
from lbp_xl.dc.strategies import ProtectionSchedule, Rule, Strategy
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.factors import Lognormal
from lbp_xl.economy.vasicek import Vasicek
from lbp_xl.errors import InputError
from lbp_xl.inputs.curves import curve as curves
from lbp_xl.inputs.curves.curve import read_curve
from lbp_xl.inputs.curves.quotes import Rates, Setting
from lbp_xl.inputs.dc import assumptions as names
from lbp_xl.inputs.mortality import model as lives
from lbp_xl.inputs.simulation import PATHS, SEED
from lbp_xl.lives.annuity import alive_at

AGE = Number("an age from 0 to 100", 0, 100, "General")
POSITIVE = Number("an amount above 0", 1e-12, AMOUNT.highest, AMOUNT.format)


def read_bond(given: Assumptions) -> RetirementBond:
    return RetirementBond(
        given[names.COLA], given[names.PAYOUT_YEARS], given[names.PAYMENTS_PER_YEAR]
    )


class Bonds:
    """The retirement bond of each member. For life, it depends on the year of retirement."""

    def __init__(self, given: Assumptions) -> None:
        self._given, self._mortality = given, None
        self._by_year: dict[int, RetirementBond] = {}
        modelled = table(given.used_if(False), lives.MODEL) is not None
        usual = "life" if modelled and not given.given(names.PAYOUT_YEARS) else "term"
        if (given[names.PAYOUT] or usual) == "life":
            given.required(lives.MODEL, '"Payout" is life')
            self._mortality = lives.read_mortality(given, None, lives.Risks.NONE)

    def after(self, years_to_retirement: float) -> RetirementBond:
        if self._mortality is None or lives.is_timeless(self._mortality):
            return self.retiring_in(0)
        today = self._given.required(lives.FIRST_YEAR, "mortality changes until retirement")
        return self.retiring_in(today + round(years_to_retirement))

    def retiring_in(self, year: int) -> RetirementBond:
        if year not in self._by_year:
            self._by_year[year] = self._bond(year)
        return self._by_year[year]

    def _bond(self, year: int) -> RetirementBond:
        given = self._given
        if self._mortality is None:
            return read_bond(given)
        age, times = given[names.RETIREMENT_AGE], given[names.PAYMENTS_PER_YEAR]
        bond = RetirementBond(given[names.COLA], OLDEST_AGE - age, times)
        women = lives.read_female_share(given, self._mortality)
        retiring = Lives(age, year, lives.known_until(self._mortality, year), women)
        parts = np.arange(1, times + 1) / times
        alive = retiring.central(lambda rates: alive_at(rates, bond.payout_years, parts))
        return replace(bond, alive=tuple(alive.tolist()))


def read_quotes(grid: Grid, given: Assumptions) -> Curve:
    return read_curve(grid, Setting(given, names.CURVE_TYPE), Setting(given, names.COMPOUNDING))


def fit_curve(curve: Curve, given: Assumptions, place: str) -> Discounting:
    fit = Fit(given[names.CURVE_FIT])
    decay = given.used_if(fit in (Fit.DATA_BASED, Fit.LEAST_SQUARES))[names.LAMBDA]
    try:
        return curve if fit is Fit.NONE else NelsonSiegel.fitted(curve, fit, decay)
    except InputError as error:
        raise InputError(f"{place}: {error}") from error


def read_discounting(grid: Grid, given: Assumptions) -> Discounting:
    settings = Setting(given, names.CURVE_TYPE), Setting(given, names.COMPOUNDING)
    quoted = curves.read_discounting(grid, *settings)
    if quoted.rates is Rates.REAL:
        because = "on a real curve it is the rise above inflation: 0 for an income that follows it"
        if cola := given.required(names.COLA, because):
            grid.warn(f"These rates are real, so the COLA of {cola:.2%} is on top of inflation.")
    return fit_curve(quoted.curve, given, grid.place)


def read_terms(given: Assumptions, idle: Collection[Assumption] = ()) -> Terms:
    """`idle` are assumptions that the result does not depend on."""
    wanted = names.PROTECTION, names.ASSET_FEE, names.COVERAGE_FEE, names.BENEFIT_FACTOR
    protection, on_assets, on_coverage, factor = (given.used_if(a not in idle)[a] for a in wanted)
    return Terms(protection, on_assets, on_assets if on_coverage is None else on_coverage, factor)


def read_strategy(
    rule: Rule,
    given: Assumptions,
    salary: float | None,
    schedule: ProtectionSchedule | None,
    idle: Collection[Assumption] = (),
) -> Strategy:
    target = salary and salary * given.used_if(rule.needs_target)[names.TARGET_REPLACEMENT]
    protection = given.used_if(not rule.glides and rule is not Rule.SCHEDULE)[names.PROTECTION]
    age_rule = given.used_if(rule.glides and names.AGE_RULE not in idle)[names.AGE_RULE]
    return Strategy(rule, protection, target, schedule, age_rule)


def _rows(grid: Grid, expected: str, first: Number) -> list[tuple[float, Cell]]:
    """Two columns, under headings or not, in the order of the first."""
    found: dict[float, Cell] = {}
    for left, right in _without_headings(grid.pairs(expected)):
        number = first.read(left)
        if number in found:
            left.refuse("a number that no row before it has")
        found[number] = right
    return sorted(found.items(), key=lambda row: row[0])


def _without_headings(rows: Iterator[tuple[Cell, Cell]]) -> Iterator[tuple[Cell, Cell]]:
    for number, row in enumerate(rows):
        if number or not all(is_words(cell.value) for cell in row):
            yield row


def read_schedule(grid: Grid) -> ProtectionSchedule | None:
    expected = "rows of years to retirement and protected share"
    rows = [] if grid.omitted else _rows(grid, expected, names.YEARS_AHEAD)[::-1]
    shares = [0.0]
    for _, cell in rows:
        shares.append(FRACTION.read(cell))
        if shares[-1] < shares[-2]:
            cell.refuse(f"at least {shares[-2]:g}, as the share cannot fall towards retirement")
    years = tuple(years for years, _ in rows)
    return ProtectionSchedule(years, tuple(shares[1:])) if rows else None


def _read_income(grid: Grid, given: Assumptions) -> Income:
    rows = [] if grid.omitted else _rows(grid, "rows of age and income a year", AGE)
    if not rows:
        return PublishedIncome(given[names.INCOME_PROFILE])
    ages = tuple(age for age, _ in rows)
    last = given[names.RETIREMENT_AGE]
    first = last - given[names.SAVING_YEARS]
    if ages[0] > first or ages[-1] < last - 1:
        grid.refuse(
            f"found ages {ages[0]:g} to {ages[-1]:g}; expected them to cover the working ages, "
            f"{first} to {last - 1}."
        )
    return OwnIncome(ages, tuple(AMOUNT.read(cell) for _, cell in rows))


def read_saver(income: Grid, schedule: Grid, given: Assumptions) -> Saver:
    return Saver(
        given[names.SAVING_YEARS],
        given[names.RETIREMENT_AGE],
        given[names.CONTRIBUTION_RATE],
        _read_income(income, given),
        read_bond(given),
        given[names.PROTECTION],
        given[names.TARGET_REPLACEMENT],
        read_schedule(schedule),
        given[names.AGE_RULE],
        given[names.INDEX_TERM],
        given[names.REPLACEMENT_TO_SECURE],
        given.used_if(given[names.SAVING_YEARS] > 1)[names.TARGET_REVISION],
    )


def read_simulated(given: Assumptions) -> Simulated:
    return Simulated(
        Vasicek(*(given[each] for each in names.TREASURY)),
        Lognormal(*(given[each] for each in names.STOCK)),
        Vasicek(*(given[each] for each in names.INFLATION)),
        given[PATHS],
        given[SEED],
    )
