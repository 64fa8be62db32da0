"""The DC template."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from lbp_xl.cells import kinds
from lbp_xl.cells.assumptions import Assumption
from lbp_xl.cells.grid import Cell
from lbp_xl.cells.kinds import Number
from lbp_xl.cells.terms import term_name
from lbp_xl.cells.text_dates import read_dates
from lbp_xl.inputs.dc import assumptions as names
from lbp_xl.inputs.dc import members as dc_members
from lbp_xl.inputs.dc import saver as dc
from lbp_xl.inputs.dc.months import DAY_ZERO
from lbp_xl.inputs.simulation import PATHS
from lbp_xl.reports.dc import example
from lbp_xl.reports.plan.templates import curve_block, title_fields
from lbp_xl.reports.template import (
    ASSUMPTIONS,
    LAST_TABLE,
    Block,
    Call,
    Field,
    Figure,
    InputSheet,
    LiveSheet,
    RangeSheet,
    Spill,
    Template,
)
from lbp_xl.sheets.page import Chart
from lbp_xl.tables.savings.accounts import DATE_FORMAT
from lbp_xl.tables.table import RATIO, Value

MEMBER_NAME, RETIREMENT_DATE, SALARY = "Member_name", "Retirement_date", "Salary"
HISTORY, MEMBERS, CURVE = "Member_history", "Members", "Bond_curve"
INCOME, SCHEDULE = "Own_income", "Protection_schedule"
MARKETS = "Yield_history", "Equity_history", "CPI_history"
EXAMPLE_NAMES = MEMBER_NAME, RETIREMENT_DATE, SALARY, HISTORY, MEMBERS, CURVE, SCHEDULE

Rows = Sequence[Sequence[Value | None]]


class _Date(Number):
    """A sheet holds a date as a count of days, but a file's reader gives it as a date."""

    def read(self, cell: Cell) -> float:
        return (read_dates([cell], earliest=2000)[0] - DAY_ZERO).days


_DATE = _Date("a date", 20_000, 182_622, DATE_FORMAT)
_AMOUNT = replace(kinds.AMOUNT, format="#,##0")
_LEVEL = Number("a number above 0", 1e-9, 1e9, "0.000")
_ROOM = 150
_VALUES: Mapping[Assumption, Value] = {
    names.PAYMENTS_PER_YEAR: 12,
    names.EARLIER_SERVICE: example.EARLIER_SERVICE,
    names.COVERAGE_FEE: 0.015,
    names.CONTRIBUTION_FEE: 0.05,
    PATHS: 2_000,
    **dict(zip(names.STOCK, (0.08, 0.16), strict=True)),
    **dict(zip(names.TREASURY, (0.04, 0.05, 0.08, 0.012), strict=True)),
    **dict(zip(names.INFLATION, (0.02, 0.02, 0.6, 0.01), strict=True)),
    names.STRATEGY: "FR*",
}


def dc_template(markets: Sequence[Rows] = ((), (), ())) -> Template:
    """`markets` fills the sheets of yields, equity returns and the CPI."""
    fields = [
        *title_fields("Example DC Plan (invented)", "$"),
        Field(MEMBER_NAME, "Member", None, "Example member", "Heads the statement."),
        Field(RETIREMENT_DATE, "Retirement date", _DATE, example.RETIREMENT, "The member's."),
        Field(SALARY, "Salary", _AMOUNT, example.SALARY, "A year, on the history's last date."),
    ]
    lead = (
        "Three parts, each of which may be left empty: one member's history, for a statement in "
        "income; a table of members, for the plan's funding ratio; and a market history, to "
        "backtest the strategies. With no market history they are compared on simulated markets."
    )
    sheets: list[InputSheet | RangeSheet | LiveSheet] = [
        InputSheet("Inputs", lead, fields, names.ALL, _VALUES),
        _history(),
        _members(),
        _tables(),
        *_live(),
        *map(_market, MARKETS, markets),
    ]
    return Template("dc", "dc", "Defined contribution: funding ratio and secured income", sheets)


def _history() -> RangeSheet:
    columns = [
        (dc_members.DATE, _DATE),
        (dc_members.CONTRIBUTION, _AMOUNT),
        (dc_members.ASSETS, _AMOUNT),
        (dc_members.BOND_PRICE, _LEVEL),
        (dc_members.PRICE_INDEX, _LEVEL),
        *((term_name(term), dc_members.YIELD) for term in example.TERMS),
    ]
    help = (
        "Give each row a bond price, or yields for as many terms as you have; you may retype the "
        "terms. Fill in the price index only if the yields are real."
    )
    lead = (
        "A row for each date, at any spacing. Assets include that date's contribution, and the "
        "first are the opening balance. For more room, insert rows inside the table."
    )
    block = Block(
        HISTORY, "The account", help, columns, example.HISTORY, _ROOM, 11.5, named_headings=True
    )
    return RangeSheet("Member history", lead, [block])


def _members() -> RangeSheet:
    columns = [
        (dc_members.MEMBER, None),
        (dc_members.YEARS_LEFT, names.YEARS_AHEAD),
        (dc_members.ASSETS, _AMOUNT),
        (dc_members.AFFORDABLE, _AMOUNT),
        (dc_members.SALARY, _AMOUNT),
        (dc_members.SERVICE, names.SERVICE),
        (dc_members.BEST_SURPLUS, _AMOUNT),
    ]
    help = (
        "Affordable income is what past contributions would have bought, a year in today's money; "
        "leave it blank to start from today's assets. Best surplus, for FR* and CFR*, is the most "
        "by which securable income has exceeded it."
    )
    lead = "All on one date, valued on today's curve. For more room, insert rows inside the table."
    block = Block(
        MEMBERS,
        "The plan's members",
        help,
        columns,
        example.MEMBERS,
        _ROOM,
        15,
        named_headings=True,
    )
    return RangeSheet("Members", lead, [block])


def _tables() -> RangeSheet:
    schedule = Block(
        SCHEDULE,
        "Protection schedule",
        "Your own strategy. Linear between rows.",
        [("Years to retirement", names.YEARS_AHEAD), ("Protected share", kinds.FRACTION)],
        example.SCHEDULE,
        _ROOM,
    )
    income = Block(
        INCOME,
        "Own income profile",
        "For the backtest, before inflation. If empty, the published profile.",
        [("Age", dc.AGE), ("Pay a year", _AMOUNT)],
        (),
        _ROOM,
    )
    curve = curve_block(CURVE, "Today's curve", "For the table of members.", example.CURVE)
    lead = "Only the curve is needed, and only for the table of members."
    return RangeSheet("Curve and schedules", lead, [curve, schedule, income])


# Sheet, where the file comes from, and the columns and rows that the download needs.
_DOWNLOADS = {
    MARKETS[0]: (
        "Yields",
        "Treasury constant maturity yields, daily or monthly: release H.15 at "
        "federalreserve.gov/datadownload, or DGS3MO, DGS1, DGS2, DGS5 and DGS10 at "
        "fred.stlouisfed.org.",
        16,
        25_000,
    ),
    MARKETS[1]: (
        "Equities",
        "Monthly total returns: the Monthly sheet of Goyal and Welch's PredictorData, Kenneth "
        'French\'s F-F_Research_Data_Factors, or your own under the headings "Month" and '
        '"Total return".',
        20,
        2_500,
    ),
    MARKETS[2]: ("CPI", "The monthly index CPIAUCNS, at fred.stlouisfed.org.", 6, 2_500),
}


def _market(name: str, rows: Rows) -> RangeSheet:
    sheet, lead, width, height = _DOWNLOADS[name]
    width = max(width, len(rows[0]) if rows else 0)
    padded = [[*row, *[None] * (width - len(row))] for row in rows]
    columns = [("" if column else "Paste below", None) for column in range(width)]
    help = (
        "Open the download, copy all that is filled, headings and notes included, and paste it at "
        f"the first cream cell. There is room for {height:,} rows, beyond the shading."
    )
    room = max(len(rows), 10)
    title = f"{sheet}, as downloaded"
    block = Block(name, title, help, columns, padded, room, 14, plain_rows=height - room)
    return RangeSheet(sheet, lead, [block])


def _live() -> list[LiveSheet]:
    def of_member(formula: str) -> Call:
        return Call(formula, (HISTORY, RETIREMENT_DATE, SALARY, SCHEDULE, ASSUMPTIONS))

    figures = [
        Figure(
            "Funding ratio",
            Call("LBP_DC_FUNDING_RATIO", (HISTORY, RETIREMENT_DATE, ASSUMPTIONS)),
            RATIO,
            "Assets, over what the contributions would be worth in retirement bonds.",
        ),
        Figure(
            "Secured income",
            of_member("LBP_DC_SECURED_INCOME"),
            "#,##0",
            "A year, under the DC strategy on the Inputs sheet.",
        ),
    ]
    member = LiveSheet(
        "Live member",
        "These follow the member's history. Incomes are a year, in the money of its last date. The "
        "full run adds the statement, the fees and the comparison with a DB plan.",
        figures,
        [Chart("Income a year", LAST_TABLE, [6, 5, 7], "Age", "Income", x=1)],
        [Spill(of_member("LBP_DC_ALLOCATION")), Spill(of_member("LBP_DC_ACCOUNT"), room=_ROOM)],
    )
    bond = [
        Figure(label, Call(formula, (20, CURVE, ASSUMPTIONS)), "0.00", help)
        for label, formula, help in (
            ("Retirement bond", "LBP_RETIREMENT_BOND", "Of 1 a year, 20 years from retirement."),
            ("Its duration", "LBP_RETIREMENT_DURATION", "In years."),
        )
    ]
    plan = LiveSheet(
        "Live plan",
        "These follow the table of members and today's curve.",
        bond,
        tables=[Spill(Call("LBP_DC_PLAN", (MEMBERS, CURVE, SCHEDULE, ASSUMPTIONS)), _ROOM + 1)],
    )
    return [member, plan]
