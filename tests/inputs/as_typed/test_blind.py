"""Forty model-written ranges, each with its value fixed before the readers were consulted."""

# ruff: noqa: E501 (a case stays on one line)
import math

import pytest

from lbp_xl import call
from tests.inputs.typed import LEVEL, annuity, assume, case, outcome, pv

YEARS = list(range(2027, 2057))
AGES = list(range(55, 121))
PLAIN = {"Liability_basis": "fixed", "Compounding": "annual"}
HUMP = [round(40 * math.exp(-(((t - 9) / 14) ** 2)), 4) for t in range(50)]


def down(headings, *amounts):
    """Thirty years of level amounts."""
    return [list(headings), *([year, *amounts] for year in YEARS)]


def across(rows):
    return [list(row) for row in zip(*rows, strict=True)]


def level_q(headings, *rates):
    return [list(headings), *([x, *(1 if x == 120 else q for q in rates)] for x in AGES)]


def due(q):
    """An annuity-due at 3% from 70 to 120, with one q at every age."""
    ratio = (1 - q) / 1.03
    return (1 - ratio**51) / (1 - ratio)


def factor(table, **named):
    return call("LBP_ANNUITY_FACTOR", 70, 2027, 0.03, table, assume(**named))


def paid_in(table, **named):
    detail = call("LBP_RATIO_DETAIL", 900, table, down(["Year", "Benefits"], 100), 0.04,
                  assume(**PLAIN, **named))  # fmt: skip
    return detail[1][1]


def pensions(members):
    table = level_q(["Age", "Male", "Female"], 0.06, 0.04)
    return call("LBP_MEMBER_PAYMENTS", members, table, assume(First_year=2027, Timing="start"))[1][
        1
    ]


def ratio(rows):
    return call("LBP_FUNDED_RATIO", 1500, LEVEL, 0.04, rows)


def warns(*arguments):
    return float(any(row[0] in ("warning", "error") for row in call("LBP_NOTES", *arguments)))


def valued(amounts, assets=600, rate=0.04):
    table = [["Year", "Pensions"], *([2027 + t, paid] for t, paid in enumerate(amounts))]
    return warns("LBP_FUNDED_RATIO", assets, table, rate, assume(**PLAIN))


def curve(headings, *columns):
    return [list(headings), *([t, *(column(t) for column in columns)] for t in range(1, 31))]


A4 = annuity(0.04)
STATUS = ["Scheme year", "Actives", "Deferreds", "Pensioners", "Dependants", "All members"]
LONG_PAYMENTS = [["Year", "Status", "Cashflow"]] + [
    [year, status, paid] for year in YEARS for status, paid in [("Deferred", 35), ("Pensioner", 65)]
]
LONG_Q = [["Gender", "Age", "qx"]] + [
    [sex, x, 1 if x == 120 else q] for sex, q in [("Male", 0.06), ("Female", 0.04)] for x in AGES
]
LONG_CURVES = [["Date", "Maturity", "Spot rate"]] + [
    [day, t, rate]
    for day, rate in [("2026-09-30", 0.05), ("2026-12-31", 0.04)]
    for t in (1, 10, 30)
]
TURNED_CURVES = curve(["Maturity", "31 Dec 2026", "31 Dec 2025"], lambda t: 0.04, lambda t: 0.047)

CLEAR = [
    case("total first", pv, down(["FYE", "Total benefits", "Retirees", "Actives"], 100, 70, 30), 0.04, want=A4),
    case("four statuses and all members", pv, down(STATUS, 10, 25, 55, 10, 100), 0.04, want=A4),
    case("parts and total, across", pv, across(down(["Jaar", "Slapers", "Gepensioneerden", "Totaal"], 45, 55, 100)), 0.04, want=A4),
    case("employer, employee, total", paid_in, down(["Year", "ER", "EE", "Total contributions"], 18, 7, 25), want=A4 / 4),
    case("expected outgo", pv, down(["Year ending 5 April", "Expected benefit outgo (£000s)"], 100), 0.04, want=A4),
    case("deficit repair", paid_in, down(["Year", "Deficit repair contributions"], 12), want=0.12 * A4),
    case("payments beside their factors and values", pv,
         [["Year", "Cash flow", "Discount factor", "PV"], *([y, 100, 1.04**-t, 100 * 1.04**-t] for t, y in enumerate(YEARS, 1))], 0.04, want=A4),
    case("two kinds of benefit, added", pv, down(["Year", "Pensions", "Lump sums"], 88, 12), 0.04, Amount_columns="add", want=A4),
    case("factors, then their rates in percent", pv, LEVEL, curve(["Tenor", "DF", "Spot (%)"], lambda t: 1.04**-t, lambda t: 4.0), want=A4),
    case("spots beside their forwards", pv, LEVEL, curve(["Year", "Spot rate", "1y forward"], lambda t: 0.04, lambda t: 0.04), want=A4),
    case("a named curve of two", pv, LEVEL, curve(["Term", "Gilts", "Swaps"], lambda t: 0.045, lambda t: 0.04), Curve_column="Swaps", want=A4),
    case("a name within another", pv, LEVEL, curve(["Term", "AAA", "AA"], lambda t: 0.035, lambda t: 0.04), Curve_column="AA", want=A4),
    case("year ends across", pv, LEVEL, TURNED_CURVES, Curve_date="2026-12-31", want=A4),
    case("a row for each date and term", pv, LEVEL, LONG_CURVES, Curve_date="2026-12-31", want=A4),
    case("a rate net of RPI", pv, LEVEL, curve(["Term", "Discount rate net of RPI"], lambda t: 0.01), Liability_basis="real", want=annuity(0.01)),
    case("a row for each sex and age", factor, LONG_Q, Female_share=1, want=due(0.04)),
    case("ages across", factor, across(level_q(["Age", "Males", "Females"], 0.06, 0.04)), Female_share=0, want=due(0.06)),
    case("older British codes", factor, level_q(["x", "PMA92", "PFA92"], 0.06, 0.04), Female_share=1, want=due(0.04)),
    case("q_x and q_y", factor, level_q(["x", "q_x", "q_y"], 0.06, 0.04), Female_share=1, want=due(0.04)),
    case("retiree within disabled retiree", factor, level_q(["Age", "Disabled retiree", "Retiree"], 0.09, 0.05), Table_name="Retiree", want=due(0.05)),
    case("French sexes", factor, level_q(["Age", "Hommes", "Femmes"], 0.06, 0.04), Female_share=1, want=due(0.04)),
    case("an annual annuity", pensions, [["Member ID", "Gender", "Age", "Annual annuity"], [1001, "M", 72, 5400], [1002, "F", 68, 3100]], want=8500),
    case("a count of pensioners", pensions, [["Age", "Sex", "No. of pensioners", "Average annual pension"], [75, "M", 12, 2000]], want=24000),
    case("in advance", pv, LEVEL, 0.04, Timing="In advance", want=1.04 * A4),
    case("beginning of year", pv, LEVEL, 0.04, Timing="BOY", want=1.04 * A4),
    case("half-yearly compounding", pv, LEVEL, 0.04, Compounding="Half-yearly", want=annuity(1.02**2 - 1)),
    case("a comment line among assumptions", ratio,
         [["Funding basis 2026", None, None], ["# agreed with the trustees", None, None], ["Liability basis", "fixed", "see SFP"], ["Compounding", "annually", None]], want=1500 / A4),
    case("a dropped digit", valued, [paid / 10 if t == 12 else paid for t, paid in enumerate(HUMP)], want=1),
    case("a change of units part-way", valued, [paid * 1000 if t > 29 else paid for t, paid in enumerate(HUMP)], want=1),
    case("only the first ten years", valued, [30 * 1.05**t for t in range(10)], want=1),
    case("a discount rate divided twice", valued, HUMP, rate=0.00045, want=1),
    case("assets fifteen times the liability", valued, HUMP, assets=8000, want=1),
    case("a sound run-off", valued, HUMP, want=0),
]  # fmt: skip

# A refusal that names the cause is as good as the value. Where there is no value, only it will do.
DOUBTFUL = [
    case("salaries beside contributions", paid_in, down(["Year", "Pensionable salaries", "Employer", "Employee"], 200, 18, 7), Amount_columns="add", want=A4 / 4),
    case("a fund beside benefits", pv, down(["Year", "Market value of assets", "Benefits"], 1800, 100), 0.04, Amount_columns="add", want=A4),
    case("a row for each year and status", pv, LONG_PAYMENTS, 0.04, Amount_columns="add", want=A4),
    case("two bases", pv, down(["Year", "Technical provisions basis", "Buy-out basis"], 100, 109), 0.04, Amount_columns="add", want=None),
    case("payroll for contributions", paid_in, down(["Year", "Covered payroll"], 200), want=None),
    case("a rate for contributions", paid_in, down(["Year", "Employer contribution rate"], 0.185), want=None),
    case("a balance for payments", pv, down(["Year", "Closing fund balance"], 1800), 0.04, want=None),
]  # fmt: skip


@pytest.mark.parametrize(("calculate", "want"), CLEAR)
def test_a_clear_range_gives_its_value(calculate, want):
    assert calculate() == pytest.approx(want)


@pytest.mark.parametrize(("calculate", "want"), DOUBTFUL)
def test_a_doubtful_range_is_never_misread(calculate, want):
    assert outcome(calculate) in (None, pytest.approx(want))
