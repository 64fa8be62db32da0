"""Tables of a DC member's account and of a plan's members."""

import math
from collections.abc import Iterable
from dataclasses import astuple
from datetime import date

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.dc.backtest import Saver
from lbp_xl.dc.nelson_siegel import Fit, NelsonSiegel
from lbp_xl.dc.strategies import Rule
from lbp_xl.economy.curves import Curve
from lbp_xl.errors import InputError
from lbp_xl.tables.subjects import MemberAccount, PlanAccounts
from lbp_xl.tables.table import (
    FINE_PERCENT,
    PERCENT,
    RATIO,
    TEXT,
    Column,
    Formatted,
    Table,
    Value,
    money_format,
)

DATE_FORMAT = "yyyy-mm-dd"
_DAY_ZERO = date(1899, 12, 30)  # a cell holds a date as the days since
Filled = tuple[str, str, Iterable[Value | Formatted]]  # a column: heading, format, values


def from_columns(title: str, *columns: Filled) -> Table:
    rows = list(zip(*(values for _, _, values in columns), strict=True))
    return Table(title, [Column(heading, format) for heading, format, _ in columns], rows)


def nelson_siegel(curve: Curve, decay: float) -> Table:
    rows: list[list[Value]] = []
    for fit in (Fit.DATA_BASED, Fit.LEAST_SQUARES, Fit.FREE_LAMBDA):
        try:
            model = NelsonSiegel.fitted(curve, fit, decay)
            rows.append([str(fit), *astuple(model), model.error(curve)])
        except InputError:  # too few terms for this fit
            rows.append([str(fit), *[math.nan] * 5])
    factors = (Column(name, "0.000%") for name in ("Level", "Slope", "Curvature"))
    last = Column("Lambda", "0.0000"), Column("Root mean square error", "0.000%")
    return Table("Nelson-Siegel fits", [Column("Fit", TEXT), *factors, *last], rows)


def amount(value: float) -> str:
    """For a sentence. Nothing here is simulated, so it keeps the digits that the tables show."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.4g}"


def money(member: MemberAccount) -> str:
    return money_format(float(member.positions.assets.max()))


def _by_date(member: MemberAccount, title: str, *columns: Filled) -> Table:
    serials = [(day - _DAY_ZERO).days for day in member.dates]
    return from_columns(
        title, ("Date", DATE_FORMAT, serials), ("Age", "0.0", member.ages), *columns
    )


def account(member: MemberAccount) -> Table:
    at, cash = member.positions, money(member)
    return _by_date(
        member,
        "The account at each date",
        ("Contribution", cash, member.contributions),
        ("Assets", cash, at.assets),
        ("Bond price", RATIO, at.bond_price),
        ("Affordable income", cash, at.affordable),
        ("Securable income", cash, at.securable),
        ("Secured income", cash, member.course(member.rule).secured),
        ("Liability", cash, at.liability),
        ("Surplus", cash, at.surplus),
        ("Funding ratio", RATIO, at.funding_ratio),
    )


def fees(member: MemberAccount, contribution_fee: float | None = None) -> Table:
    at, terms, cash = member.positions, member.terms, money(member)
    on_assets, on_coverage = at.fee_on_assets(terms), at.fee_on_coverage(terms)
    periods = -np.diff(at.years_to_retirement, prepend=at.years_to_retirement[0])
    third: list[Filled] = []
    if contribution_fee is not None:
        charged = contribution_fee * member.contributions
        third.append(("Fee on contribution", cash, charged))
        third.append(("On contributions, to date", cash, np.cumsum(charged)))
    return _by_date(
        member,
        "The fees at each date",
        ("Assets", cash, at.assets),
        ("Excess coverage", cash, at.excess_coverage(terms)),
        ("Fee on assets", cash, on_assets),
        ("Fee on coverage", cash, on_coverage),
        ("On assets, to date", cash, np.cumsum(periods * on_assets)),
        ("On coverage, to date", cash, np.cumsum(periods * on_coverage)),
        *third,
    )


def accrual(member: MemberAccount, replacement: float = Saver.replacement_to_secure) -> Table:
    """The last two columns are what it would take to secure `replacement` of the salary."""
    at, salary, cash = member.positions, member.salary or math.nan, money(member)
    db = at.db_replacement(member.terms)
    served = np.where(at.service > 0, at.service, math.nan)
    return _by_date(
        member,
        "The account beside a DB plan",
        ("Service", "0.0", at.service),
        ("DB income", cash, db * salary),
        ("DB replacement rate", PERCENT, db),
        ("Affordable replacement rate", PERCENT, at.affordable / salary),
        ("Securable replacement rate", PERCENT, at.securable / salary),
        ("Benefit factor bought", FINE_PERCENT, at.affordable / salary / served),
        ("Cost of a year's DB accrual", cash, member.terms.benefit_factor * salary * at.bond_price),
        ("To secure: at once", cash, at.cost_to_secure(replacement * salary)),
        ("To secure: this year", cash, at.contribution_to_secure(replacement * salary)),
    )


def protection(member: MemberAccount) -> Table:
    dates = member.positions.affordable, member.positions.years_to_retirement
    strategy = member.strategy(Rule.SCHEDULE)
    return _by_date(
        member,
        "The protection schedule against condition (14)",
        ("Scheduled share", PERCENT, strategy.wanted_floor(*dates) / dates[0]),
        ("Share that can be secured", PERCENT, strategy.safe_floor(*dates) / dates[0]),
        (
            "Condition (14)",
            TEXT,
            ["broken" if gap else "met" for gap in strategy.held_back(*dates)],
        ),
    )


def allocation(member: MemberAccount) -> Table:
    at, cash = member.positions, money(member)
    rows: list[list[Value]] = []
    for rule in Rule:
        figures = [math.nan] * 6
        if member.can_follow(rule):
            course = member.course(rule)
            floor, share, assets = course.floor[-1], course.equity_share[-1], at.assets[-1]
            figures = [course.secured[-1], floor, floor / at.affordable[-1], share]
            figures += [share * assets, (1 - share) * assets]
        rows.append([str(rule), *figures])
    columns = [
        Column("Strategy", TEXT),
        Column("Secured income", cash),
        Column("Floor", cash),
        Column("Protected share", PERCENT),
        Column("Equity share", PERCENT),
        Column("In equities", cash),
        Column("In bonds", cash),
    ]
    return Table("Today's allocation under each strategy", columns, rows)


def plan(members: PlanAccounts) -> Table:
    """The plan's row comes first. Its ratios are ratios of totals."""
    at, terms = members.positions, members.terms
    cash = money_format(float(at.assets.max()))

    def summed(heading: str, values: Floats) -> Filled:
        return heading, cash, [Formatted(math.fsum(values), cash, bold=True), *values]

    def averaged(heading: str, format: str, values: Floats, weights: Floats) -> Filled:
        total = math.fsum(weights)
        mean = math.fsum(values * weights) / total if total else math.nan
        return heading, format, [Formatted(mean, format, bold=True), *values]

    db = at.db_replacement(terms)
    return from_columns(
        "The plan and its members",
        ("Member", TEXT, [Formatted("Plan", TEXT, bold=True), *members.names]),
        summed("Assets", at.assets),
        summed("Liability", at.liability),
        averaged("Funding ratio", RATIO, at.funding_ratio, at.liability),
        summed("Surplus", at.surplus),
        summed("Excess coverage", at.excess_coverage(terms)),
        summed("Fee on assets", at.fee_on_assets(terms)),
        summed("Fee on coverage", at.fee_on_coverage(terms)),
        summed("Affordable income", at.affordable),
        summed("Securable income", at.securable),
        summed("Secured income", members.course.secured),
        averaged("Equity share", PERCENT, members.course.equity_share, at.assets),
        averaged("Replacement rate", PERCENT, at.securable / members.salaries, members.salaries),
        averaged("DB replacement rate", PERCENT, db, members.salaries),
        summed("DB liability", db * members.salaries * at.bond_price),
    )
