"""The member's study: a one-page statement in income, and the figures behind it."""

from dataclasses import replace
from datetime import date

from lbp_xl.dc.strategies import Rule
from lbp_xl.inputs.dc import assumptions as names
from lbp_xl.inputs.dc import saver as dc
from lbp_xl.inputs.dc.members import Member, has_rows
from lbp_xl.progress import Progress
from lbp_xl.reports.dc import template
from lbp_xl.reports.dc.delivered import IN_WORDS
from lbp_xl.reports.study import Findings, Study, read_assumptions
from lbp_xl.reports.wording import exact_amount as amount
from lbp_xl.sheets.page import Chart, Page
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.tables.savings import accounts as tables
from lbp_xl.tables.table import PERCENT, PROSE, TEXT, Column, Formatted, Table, Value


def _run(named: NamedInputs, progress: Progress) -> Findings:
    if not has_rows(named[template.HISTORY]):
        lead = "There is no statement, as the member's history is empty."
        return Findings([Page("Statement", "Your retirement income", lead, [])])
    ranges = template.HISTORY, template.RETIREMENT_DATE, template.SALARY, template.SCHEDULE
    history, retirement, salary, schedule = (named[name] for name in ranges)
    member = Member.read(history, retirement, salary, schedule, read_assumptions(named))
    at, account = member.positions, tables.account(member)
    headline = {
        "funding_ratio": at.funding_ratio[-1],
        "affordable_income": at.affordable[-1],
        "securable_income": at.securable[-1],
        "secured_income": member.course(member.rule).secured[-1],
        "equity_share": member.course(member.rule).equity_share[-1],
    }
    behind = [
        _account(member, account),
        _fees(member),
        _accrual(member),
        *([_protection(member)] if member.schedule else []),
    ]
    pages = [_statement(member, named.text(template.MEMBER_NAME), account)]
    pages += [replace(page, appendix=True) for page in behind]
    return Findings(pages, {"member": {name: float(value) for name, value in headline.items()}})


STUDY = Study("dc-member", "DC statement", "A member's account, stated in income.", _run, 0.2)


def _day(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def _statement(member: Member, name: str, account: Table) -> Page:
    at, course, bond = (
        member.positions,
        member.course(member.rule),
        dc.Bonds(member.given).retiring_in(member.retirement.year),
    )
    term = "life" if bond.alive else f"{bond.payout_years} years"
    ending = (
        "are paid for life, at the price of an annuity with no insurer's margin"
        if bond.alive
        else f"stop after {term}, and do not cover a longer life"
    )
    securable, floor = at.securable[-1], course.secured[-1]
    lead = (
        f"On {_day(member.dates[-1])} your savings could buy an income of {amount(securable)} a "
        f"year, in today's money, for {term} from {_day(member.retirement)}. "
    )
    if floor == 0:
        lead += "None of it is secured: all of it moves with markets and interest rates."
    elif course.floor[-1] > securable * (1 + 1e-9):
        lead += (
            f"That is less than the {amount(course.floor[-1])} that your strategy aims to secure, "
            "so it would hold everything in retirement bonds."
        )
    else:
        lead += f"Invested as below, {amount(floor)} a year is secured, whatever markets do."
    rise = f"{100 * bond.cola:g}% a year"
    if member.price_indexed:
        rise = "inflation" + (f" plus {rise}" if bond.cola else "")
    note = (
        f"Incomes are before tax, and come from what has been paid in so far. They rise by {rise} "
        f"from now on{'' if member.price_indexed else ', which may be less than inflation'}. They "
        f"{ending}. An income is "
        "secured only while the account holds government bonds that match its payments. "
        f"The account is worth {amount(at.assets[-1])}."
    )
    chart = Chart("How your income has built up", account, [6, 5, 7], "Age", "Income a year", x=1)
    title = f"Your retirement income: {name}" if name else "Your retirement income"
    return Page("Statement", title, lead, [_incomes(member), chart, _holdings(member), note], True)


def _incomes(member: Member) -> Table:
    at, cash, salary = member.positions, tables.money(member), member.salary or float("nan")
    lines = (
        ("Securable income", at.securable[-1], "What your savings would buy today."),
        (
            "Secured income",
            member.course(member.rule).secured[-1],
            "The part that your strategy puts out of the markets' reach.",
        ),
        (
            "Affordable income",
            at.affordable[-1],
            "What your contributions would have bought with no risk. You have "
            f"{at.funding_ratio[-1]:.0%} of it.",
        ),
        (
            "From 1,000 more today",
            1000 / at.bond_price[-1],
            "What an extra contribution would add to the securable income.",
        ),
        (
            "In a salary-based plan",
            at.db_replacement(member.terms)[-1] * salary,
            f"For comparison: {100 * member.terms.benefit_factor:g}% of salary for each of your "
            f"{at.service[-1]:.1f} years.",
        ),
    )
    rows: list[list[Value | Formatted]] = [
        [label, Formatted(income, cash, bold=True), income / 12, income / salary, meaning]
        for label, income, meaning in lines
    ]
    amounts = Column("A year", cash), Column("A month", cash), Column("Of salary", PERCENT)
    columns = Column("Income", TEXT), *amounts, Column("What it means", PROSE)
    return Table("Your income in retirement", columns, rows)


def _holdings(member: Member) -> Table:
    share, income = member.course(member.rule).equity_share[-1], member.positions.securable[-1]
    bonds = "Retirement bonds", "They pay a known income from your retirement."
    if member.rule is Rule.TDF:
        bonds = "Bond fund", "Steady in value, but the income that it buys moves with rates."
    rows: list[list[Value]] = [
        [bonds[0], 1 - share, (1 - share) * income, bonds[1]],
        ["Equities", share, share * income, "For growth. This part of the income is not secured."],
    ]
    amounts = Column("Share", PERCENT), Column("Buys a year", tables.money(member))
    columns = Column("Holding", TEXT), *amounts, Column("What it does", PROSE)
    return Table(f"How your strategy invests today: {IN_WORDS[member.rule].lower()}", columns, rows)


def _account(member: Member, account: Table) -> Page:
    at = member.positions
    surplus = at.surplus[-1]
    lead = (
        f"The funding ratio is {at.funding_ratio[-1]:.1%}: assets of {amount(at.assets[-1])} "
        f"against a liability of {amount(at.liability[-1])}, a "
        f"{'surplus' if surplus >= 0 else 'shortfall'} of {amount(abs(surplus))}."
    )
    note = (
        "The liability is what the contributions would be worth had each bought retirement bonds; "
        "the opening balance counts as the first. Incomes, and the 1 a year that the bond pays, "
        "are in the money of the last date. Secured income is what the strategy would have "
        "secured with the assets then held."
    )
    charts = [
        Chart("Funding ratio", account, [10], "Age", "Assets over liability", x=1),
        Chart("Assets and liability", account, [3, 8], "Age", "Amount", x=1),
    ]
    title = "Has investing beaten the retirement bond?"
    blocks: list[Chart | Table | str] = [*charts, tables.allocation(member), note, account]
    return Page("Account", title, lead, blocks, first_width=12)


def _fees(member: Member) -> Page:
    rate, terms = member.given[names.CONTRIBUTION_FEE], member.terms
    table = tables.fees(member, rate)
    on_assets, on_coverage, *on_contributions = table.values()[-1][6:]
    lead = (
        f"Over this history {terms.asset_fee:.2%} a year of assets comes to "
        f"{amount(float(on_assets))}. {terms.coverage_fee:.2%} a year of excess coverage comes to "
        f"{amount(float(on_coverage))}."
    )
    if on_contributions:
        lead += f" {rate:.2%} of each contribution comes to {amount(float(on_contributions[-1]))}."
    note = (
        f"Excess coverage is assets less {terms.protection:.0%} of the liability. When it is "
        "negative, the manager pays in. Each period is charged on the values at its end, and "
        "no fee is taken from the assets."
    )
    charts = [Chart("The manager's fee", table, [4, 5], "Age", "Fee a year", x=1)]
    if on_contributions:
        charts.append(Chart("The fees to date", table, [6, 7, 9], "Age", "Fees paid", x=1))
    title = "What would the manager be paid?"
    return Page("Fees", title, lead, [*charts, note, table], first_width=12, width=14.6)


def _accrual(member: Member) -> Page:
    wanted = member.given.used_if(member.salary)[names.REPLACEMENT_TO_SECURE]
    table, at, terms = tables.accrual(member, wanted), member.positions, member.terms
    lead = (
        f"After {at.service[-1]:.1f} years, a DB plan with a benefit factor of "
        f"{terms.benefit_factor:.2%} would replace {at.db_replacement(terms)[-1]:.1%} of salary. "
    )
    lead += (
        f"The contributions could afford {at.affordable[-1] / member.salary:.1%}. "
        + _to_secure(member, wanted, member.salary)
        if member.salary
        else "Enter the salary to set the account beside it."
    )
    note = (
        "Every row uses the latest salary. Service is "
        f'"{names.EARLIER_SERVICE.name}" plus the time up to each contribution, less any breaks in '
        "paying. The benefit factor bought is the affordable replacement rate for each year of "
        f"service. To secure {wanted:.0%}, the whole account goes into retirement bonds, and each "
        "year left buys an equal part of what is missing, at that year's price."
    )
    series = [4, 5, 6] if member.salary else [4]
    chart = Chart("Replacement rates", table, series, "Age", "Share of salary", x=1)
    title = "How does it compare with a defined benefit?"
    return Page("DB comparison", title, lead, [chart, note, table], first_width=12, width=14.6)


def _to_secure(member: Member, replacement: float, salary: float) -> str:
    at, income = member.positions, replacement * salary
    at_once, this_year = at.cost_to_secure(income)[-1], at.contribution_to_secure(income)[-1]
    if not at_once:
        return f"The account could secure {replacement:.0%} with no more contributions."
    words = f"Securing {replacement:.0%} would take {amount(at_once)} more at once"
    if this_year < at_once:
        words += f", or yearly parts that start at {amount(this_year)}"
        words += f", {this_year / salary:.1%} of salary"
    return words + "."


def _protection(member: Member) -> Page:
    table = tables.protection(member)
    rows = zip(member.dates, table.rows, strict=True)
    broken = [day for day, row in rows if row[-1] == "broken"]
    lead = "Yes. At each date the floor rose by no more than the contribution bought."
    if broken:
        lead = (
            f"No. On {_day(broken[0])} it first asks the floor to rise by more than the "
            "contribution bought. Only the lower share shown counts as secured."
        )
    chart = Chart("Protected share", table, [2, 3], "Age", "Of affordable income", x=1)
    title = "Could your protection schedule have been kept?"
    return Page("Schedule check", title, lead, [chart, table], first_width=12, width=17)
