"""Defined contribution formulas."""

from lbp_xl.cells.assumptions import Assumptions
from lbp_xl.cells.grid import Grid
from lbp_xl.dc.backtest import backtest
from lbp_xl.formulas.declaration import Family, require_quick
from lbp_xl.inputs.dc import assumptions as names
from lbp_xl.inputs.dc import saver as dc
from lbp_xl.inputs.dc.history import gather_series, read_history
from lbp_xl.inputs.dc.members import Member, Members
from lbp_xl.tables.savings import accounts as tables
from lbp_xl.tables.savings.backtest import all_panels
from lbp_xl.tables.table import Table

family = Family(
    "Defined contribution",
    {
        "years_to_retirement": "Years from today to retirement, 0 or more. It need not be whole.",
        "curve": "Government curve, nominal or real: one rate, or terms and values side by side.",
        "history": "A member's account, with headings: Date, Contribution, Assets (after that "
        'contribution), then Bond price or yields headed such as "10-year". The first assets are '
        "the opening balance. With real yields, add Price index.",
        "retirement_date": "The date on which the member retires.",
        "salary": "Pay a year on the history's last date. CFR and replacement rates need it.",
        "schedule": "Your own protection schedule: rows of years to retirement and the share of "
        "affordable income to secure.",
        "members": "A row for each member, with headings: Years to retirement, Assets, and any of "
        "Member, Affordable income, Salary, Service, Best surplus.",
        "yields": "Daily or monthly Treasury yields with dates and headings, as H.15 or FRED gives "
        "them. Omit all three histories to simulate.",
        "equities": "Monthly equity total returns with months and headings, as Goyal and Welch or "
        "French give them.",
        "cpi": "The monthly consumer price index with dates and headings, as FRED gives it.",
        "income": "Your own rows of age and pay a year, before inflation. If omitted, a published "
        "profile.",
    },
)

_NONE = Grid("", ())
_OPTIONAL = "salary", "schedule"
# What each kind of result does not depend on.
_NO_SERVICE = (names.EARLIER_SERVICE, names.BENEFIT_FACTOR)
_NO_SHARES = (*_NO_SERVICE, names.AGE_RULE)
_NO_FEES = (names.PROTECTION, names.ASSET_FEE, names.COVERAGE_FEE)
_SECONDS_A_MONTH = 7e-7  # of one simulated cohort
_REVISING = 5  # times as long, if CFR revises its target


@family.formula(names.FOR_BOND)
def retirement_bond(years_to_retirement: Grid, curve: Grid, assumptions: Assumptions) -> float:
    """Price today of 1 a year of retirement income.

    The 1 is in today's money, and rises at the COLA from today. Assets over this price are the
    income that they can secure.
    """
    years = names.YEARS_AHEAD.read(years_to_retirement.single())
    return dc.Bonds(assumptions).after(years).price(years, dc.read_discounting(curve, assumptions))


@family.formula(names.FOR_BOND)
def retirement_duration(years_to_retirement: Grid, curve: Grid, assumptions: Assumptions) -> float:
    """Duration of the retirement bond: the mean time to its payments, weighted by their value."""
    years = names.YEARS_AHEAD.read(years_to_retirement.single())
    return (
        dc.Bonds(assumptions).after(years).duration(years, dc.read_discounting(curve, assumptions))
    )


@family.formula(names.FOR_FIT)
def nelson_siegel(curve: Grid, assumptions: Assumptions) -> Table:
    """Table: level, slope, curvature, lambda and error of each Nelson-Siegel fit to a curve.

    The factors give continuous spot rates. A fit that the curve has too few terms for is n/a.
    """
    return tables.nelson_siegel(dc.read_quotes(curve, assumptions), assumptions[names.LAMBDA])


@family.formula(names.FOR_MEMBER)
def dc_funding_ratio(history: Grid, retirement_date: Grid, assumptions: Assumptions) -> float:
    """A DC account's assets, over what its contributions would be worth in retirement bonds."""
    member = Member.read(history, retirement_date, _NONE, _NONE, assumptions, _NO_SERVICE)
    return float(member.positions.funding_ratio[-1])


@family.formula(names.FOR_MEMBER, _OPTIONAL)
def dc_secured_income(
    history: Grid, retirement_date: Grid, salary: Grid, schedule: Grid, assumptions: Assumptions
) -> float:
    """Income a year that the DC strategy secures on the history's last date.

    It is the strategy's floor, or all that the assets can buy if that is less.
    """
    member = Member.read(history, retirement_date, salary, schedule, assumptions, _NO_SHARES)
    return float(member.course(member.rule).secured[-1])


@family.formula(names.FOR_MEMBER, _OPTIONAL)
def dc_allocation(
    history: Grid, retirement_date: Grid, salary: Grid, schedule: Grid, assumptions: Assumptions
) -> Table:
    """Table: each strategy's secured income, floor, and split between equities and bonds today.

    The bonds are retirement bonds, but for TDF. A strategy that lacks its salary or schedule is
    n/a.
    """
    return tables.allocation(
        Member.read(history, retirement_date, salary, schedule, assumptions, _NO_SERVICE)
    )


@family.formula(names.FOR_MEMBER, _OPTIONAL)
def dc_account(
    history: Grid, retirement_date: Grid, salary: Grid, schedule: Grid, assumptions: Assumptions
) -> Table:
    """Table: by date, affordable, securable and secured income, liability, surplus, funding ratio.

    Incomes are a year, in the money of the last date.
    """
    return tables.account(
        Member.read(history, retirement_date, salary, schedule, assumptions, _NO_SHARES)
    )


@family.formula(names.FOR_FEES)
def dc_fees(history: Grid, retirement_date: Grid, assumptions: Assumptions) -> Table:
    """Table: by date, excess coverage, and the manager's fee on assets and on excess coverage.

    Each fee is given a year and summed to date. A Contribution fee adds that on each
    contribution. None is taken from the assets.
    """
    member = Member.read(history, retirement_date, _NONE, _NONE, assumptions, _NO_SERVICE)
    return tables.fees(member, assumptions[names.CONTRIBUTION_FEE])


@family.formula(names.FOR_ACCRUAL)
def dc_accrual(
    history: Grid, retirement_date: Grid, salary: Grid, assumptions: Assumptions
) -> Table:
    """Table: by date, what a DB plan would have accrued, and the replacement rates of both.

    Then the price of a year's DB accrual, and what must be paid in to secure the Replacement to
    secure: at once, or in this year if each year left buys an equal part. Both put the whole
    account into retirement bonds.
    """
    dc.POSITIVE.read(salary.single())
    member = Member.read(history, retirement_date, salary, _NONE, assumptions, _NO_FEES)
    return tables.accrual(member, assumptions[names.REPLACEMENT_TO_SECURE])


@family.formula(names.FOR_MEMBER)
def dc_protection(
    history: Grid, retirement_date: Grid, schedule: Grid, assumptions: Assumptions
) -> Table:
    """Table: by date, does your protection schedule rise no faster than contributions allow?

    That is the paper's condition (14). Where it is broken, only the lower share shown is secured.
    """
    return tables.protection(
        Member.read(history, retirement_date, _NONE, schedule, assumptions, _NO_SHARES)
    )


@family.formula(names.FOR_PLAN, ["schedule"])
def dc_plan(members: Grid, curve: Grid, schedule: Grid, assumptions: Assumptions) -> Table:
    """Table: liability, funding ratio, fees, incomes and allocation of a plan, then of each member.

    A member with no affordable income starts from an opening balance, at a ratio of 1. A schedule
    is not checked against condition (14), which needs each member's history.
    """
    return tables.plan(Members.read(members, curve, schedule, assumptions))


@family.formula(names.FOR_BACKTEST, ["yields", "equities", "cpi", "income", "schedule"])
def dc_backtest(
    yields: Grid, equities: Grid, cpi: Grid, income: Grid, schedule: Grid, assumptions: Assumptions
) -> Table:
    """Table: the paper's Tables 1 to 3, over every cohort in a history or on simulated markets.

    Each row is one measure of an asset, an income profile or a strategy. Standard errors (SE) are
    n/a for a history, whose cohorts overlap. At the foot are the hedged TDF, the share of pay that
    buys the Replacement to secure, and any Target revision.
    """
    saver = dc.read_saver(income, schedule, assumptions)
    series = gather_series((yields, equities, cpi))
    if series:
        return all_panels(backtest(saver, read_history(series, assumptions).history))
    simulated = dc.read_simulated(assumptions)
    runs = 1 if saver.target_revision is None else _REVISING
    require_quick(runs * simulated.paths * saver.horizon.months * _SECONDS_A_MONTH)
    return all_panels(backtest(saver, simulated))
