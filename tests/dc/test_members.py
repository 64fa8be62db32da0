import math
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lbp_xl import InputError, call
from lbp_xl.formulas.dc import family
from tests.dc import markets, reference

RETIRES = date(2040, 12, 31)
DAYS = [date(year, 12, 31) for year in (2020, 2021, 2022, 2023)]
# Contributions buy 100, 25, 0 and 50. Assets could buy 100, 175, 140 and 200.
PRICED = [
    ["Date", "Contribution", "Assets", "Bond price"],
    [DAYS[0], None, 1000, 10],
    [DAYS[1], 200, 1400, 8],
    [DAYS[2], 0, 1400, 10],
    [DAYS[3], 600, 2400, 12],
]
LAST = [["Bond price basis", "last date"]]


def columns(formula, *arguments):
    header, *rows = call(formula, *arguments)
    return {name: list(values) for name, *values in zip(header, *rows, strict=True)}


def test_the_account_worked_by_hand():
    found = columns("LBP_DC_ACCOUNT", PRICED, RETIRES, 0, 0, LAST)
    assert found["Age"] == pytest.approx([45, 46, 47, 48])
    assert found["Date"][0] == 44196
    assert found["Affordable income"] == pytest.approx([100, 125, 125, 175])
    assert found["Securable income"] == pytest.approx([100, 175, 140, 200])
    assert found["Secured income"] == pytest.approx([70, 87.5, 87.5, 122.5])
    assert found["Liability"] == pytest.approx([1000, 1000, 1250, 2100])
    assert found["Surplus"] == pytest.approx([0, 400, 150, 300], abs=1e-9)
    assert found["Funding ratio"] == pytest.approx([1, 1.4, 1.12, 8 / 7])
    newest_first = [["Title", None, None, None], PRICED[0], *PRICED[:0:-1]]
    assert call("LBP_DC_FUNDING_RATIO", newest_first, RETIRES, LAST) == pytest.approx(8 / 7)


def test_fees_worked_by_hand():
    found = columns("LBP_DC_FEES", PRICED, RETIRES, [*LAST, ["Asset fee", 0.01]])
    assert found["Excess coverage"] == pytest.approx([300, 700, 525, 930])
    assert found["Fee on assets"] == pytest.approx([10, 14, 14, 24])
    assert found["On coverage, to date"] == pytest.approx([0, 7, 12.25, 21.55])
    crashed = [*PRICED[:-1], [DAYS[3], 600, 1200, 12]]
    found = columns("LBP_DC_FEES", crashed, RETIRES, [*LAST, ["Coverage fee", 0.02]])
    assert found["Fee on coverage"][-1] == pytest.approx(-5.4)


def test_the_fee_on_contributions_spares_the_opening_balance_and_is_shown_only_if_set():
    found = columns("LBP_DC_FEES", PRICED, RETIRES, [*LAST, ["Contribution fee", 0.05]])
    assert found["Fee on contribution"] == pytest.approx([0, 10, 0, 30])
    assert found["On contributions, to date"] == pytest.approx([0, 10, 10, 40])
    assert "Fee on contribution" not in columns("LBP_DC_FEES", PRICED, RETIRES, LAST)


def test_the_db_rule_counts_years_with_a_contribution():
    found = columns("LBP_DC_ACCRUAL", PRICED, RETIRES, 1000, [*LAST, ["Earlier service", 28]])
    assert found["Service"] == pytest.approx([28, 29, 29, 30])
    assert found["DB replacement rate"][-1] == pytest.approx(0.6)  # Appendix C's example
    assert found["DB income"][-1] == pytest.approx(600)
    assert found["Securable replacement rate"][-1] == pytest.approx(0.2)
    assert found["Benefit factor bought"][-1] == pytest.approx(0.175 / 30)


@pytest.mark.parametrize(
    ("paid", "years"),
    [
        ([0, 0, 0, 1] * 3, 3),  # paid yearly and valued quarterly
        ([0, 1] * 6, 3),
        ([1] * 4 + [0] * 3 + [1] * 5, 2.25),  # a break of three quarters
        ([0] * 11 + [1], 1),
    ],
)
def test_rows_that_only_value_the_account_are_no_break_in_service(paid, years):
    days = [date(2020 + quarter // 4, 3 * (quarter % 4) + 1, 1) for quarter in range(13)]
    rows = [[day, each, 1000, 10] for day, each in zip(days, [0, *paid], strict=True)]
    found = columns("LBP_DC_ACCRUAL", [PRICED[0], *rows], RETIRES, 1000, LAST)
    assert found["Service"][-1] == pytest.approx(years, abs=1e-3)


def test_allocations_worked_by_hand():
    """The best surplus is 50, and the target of 400 leaves 120 unprotected."""
    arguments = PRICED, RETIRES, 400, [[30, 0.5], [0, 0.5]]
    found = columns("LBP_DC_ALLOCATION", *arguments, LAST)
    floors = [0, 122.5, 55, 157.5, 90, 87.5]
    assert found["Strategy"] == ["TDF", "FR", "CFR", "FR*", "CFR*", "schedule", "hedged TDF"]
    assert found["Secured income"] == pytest.approx([*floors, 0])
    assert found["Equity share"] == pytest.approx([0.52, *(1 - f / 200 for f in floors[1:]), 0.52])
    assert found["In bonds"][1:-1] == pytest.approx([12 * floor for floor in floors[1:]])
    secured = call("LBP_DC_SECURED_INCOME", *arguments, [*LAST, ["DC strategy", "cfr*"]])
    assert secured == pytest.approx(90)
    bare = columns("LBP_DC_ALLOCATION", PRICED, RETIRES, 0, 0, LAST)["Floor"]
    assert [value == "n/a" for value in bare] == [False, False, True, False, True, True, False]


def test_an_account_below_its_floor_secures_only_what_it_can_buy():
    crashed = [*PRICED[:-1], [DAYS[3], 600, 1200, 12]]
    _, _, fr, *_ = call("LBP_DC_ALLOCATION", crashed, RETIRES, 0, 0, LAST)
    assert fr[1:] == pytest.approx([100, 122.5, 0.7, 0, 0, 1200])


def test_a_schedule_that_rises_with_no_contribution_breaks_condition_14():
    found = columns("LBP_DC_PROTECTION", PRICED, RETIRES, [[20, 0.5], [17, 0.65]], LAST)
    assert found["Condition (14)"] == ["met", "met", "broken", "met"]
    assert found["Scheduled share"] == pytest.approx([0.5, 0.55, 0.6, 0.65])
    assert found["Share that can be secured"] == pytest.approx([0.5, 0.55, 0.55, 0.65])


def test_yields_and_every_basis_of_price_give_one_account():
    rates, rows = [0.03, 0.05, 0.02, 0.04], [row[:3] for row in PRICED[1:]]

    def account(heading, values, *given):
        table = [[*PRICED[0][:3], heading], *([*r, v] for r, v in zip(rows, values, strict=True))]
        return columns("LBP_DC_ACCOUNT", table, RETIRES, 0, 0, given or 0)["Affordable income"]

    first = [reference.bond_price(lambda _, r=r: r, 20, n) for n, r in enumerate(rates)]
    prices = {
        "first date": first,
        "last date": [price / 1.02**3 for price in first],
        "each date": [call("LBP_RETIREMENT_BOND", 20 - n, r) for n, r in enumerate(rates)],
    }
    on_yields = account("10-year", rates)
    assert on_yields[0] == pytest.approx(1000 / first[0] * 1.02**3)
    for basis, values in prices.items():
        assert account("Bond price", values, ["Bond price basis", basis]) == pytest.approx(
            on_yields
        )


def test_on_real_yields_the_liability_grows_with_prices():
    history = [
        ["Date", "Contribution", "Assets", "Price index", 10],
        [DAYS[0], 1000, 1000, 200, 0.01],
        [DAYS[1], 0, 1000, 220, 0.01],
    ]
    found = columns("LBP_DC_ACCOUNT", history, RETIRES, 0, 0, [["COLA", 0]])
    assert found["Liability"][-1] == pytest.approx(1000 * 1.1 * math.exp(0.01))


def edited(table, row, column, value):
    rows = [list(each) for each in table]
    rows[row][column] = value
    return rows


@pytest.mark.parametrize(
    ("history", "given", "message"),
    [
        (PRICED, 0, '"Bond price basis" is needed'),
        (PRICED[1:], LAST, 'found no heading "Date"'),
        (PRICED[:1], LAST, "headings only"),
        (edited(PRICED, 0, 3, "Bond prise"), LAST, 'column 4: found the text "Bond prise"'),
        (edited(PRICED, 0, 3, "DGS10"), LAST, 'yields such as "10-year"'),
        (edited(PRICED, 0, 3, "10-year"), LAST, "row 2, column 4: .*for 10%, enter 0.1"),
        (edited(PRICED, 2, 0, DAYS[0]), LAST, "row 3, column 1: .* dates in order"),
        (edited(PRICED, 2, 1, None), LAST, "row 3, column 2: found a blank"),
        (edited(PRICED, 2, 1, -5), LAST, "row 3, column 2: found -5"),
        (edited(PRICED, 1, 2, 0), LAST, "an opening balance above 0"),
        (edited(PRICED, 3, 3, None), LAST, "row 4, .* neither a bond price nor yields"),
        (edited(PRICED, 4, 0, date(2041, 1, 1)), LAST, "retirement_date: .* on or after"),
        (PRICED, [*LAST, ["DC strategy", "CFR"]], "salary: found none"),
        (PRICED, [*LAST, ["DC strategy", "schedule"]], "needs rows of years"),
    ],
)
def test_faults_in_a_history_are_named(history, given, message):
    with pytest.raises(InputError, match=message):
        call("LBP_DC_ACCOUNT", history, RETIRES, 0, 0, given)


MEMBERS = [
    ["Member", "Years to retirement", "Assets", "Affordable income", "Salary", "Service"],
    ["Ann", 0, 3000, 100, 400, 30],
    [1002, 10, 1000, None, 100, 5],
    ["Cy", 10, 100, 20, 100, 10],
]


def test_the_plan_is_the_sum_of_its_members():
    near, far = (reference.bond_price(lambda _: 0.03, years) for years in (0, 10))
    found = columns("LBP_DC_PLAN", MEMBERS, 0.03, 0, [["DC strategy", "CFR"]])
    liabilities = [100 * near, 1000, 20 * far]
    assert found["Member"] == ["Plan", "Ann", "1002", "Cy"]
    assert found["Liability"] == pytest.approx([sum(liabilities), *liabilities])
    assert found["Funding ratio"][:3] == pytest.approx([4100 / sum(liabilities), 30 / near, 1])
    assert found["Secured income"] == pytest.approx([1000 / far - 30, 0, 1000 / far - 30, 0])
    assert found["Equity share"][0] == pytest.approx((3100 + 30 * far) / 4100)
    assert found["DB liability"][0] == pytest.approx(240 * near + 30 * far)
    assert found["DB replacement rate"][0] == pytest.approx(270 / 600)


def test_a_member_of_the_plan_agrees_with_the_history():
    history = edited(PRICED, 0, 3, "10-year")
    for row, rate in zip(history[1:], (0.03, 0.05, 0.03, 0.025), strict=True):
        row[3] = rate
    ratchet = [["DC strategy", "FR*"]]
    own = columns("LBP_DC_ACCOUNT", history, RETIRES, 0, 0, ratchet)
    affordable = own["Affordable income"]
    best = max(a - b for a, b in zip(own["Securable income"], affordable, strict=True))
    table = [[*MEMBERS[0][1:4], "Best surplus"], [17, 2400, affordable[-1], best]]
    plan = columns("LBP_DC_PLAN", table, 0.025, 0, ratchet)
    for name in ("Liability", "Secured income", "Funding ratio"):
        assert plan[name][0] == pytest.approx(own[name][-1])
    assert plan["DB liability"][0] == "n/a"


@pytest.mark.parametrize(
    ("members", "message"),
    [
        (edited(MEMBERS, 3, 0, "Total"), "Leave out a row of totals"),
        (edited(MEMBERS, 3, 0, "Ann"), "row 4, column 1: .* no other row has"),
        (edited(MEMBERS, 0, 3, "Affordable"), "each heading once"),
        (edited(MEMBERS, 2, 2, 0), "row 3, column 3: found 0"),
        (edited(MEMBERS, 2, 4, None), "row 3, column 5: found a blank"),
    ],
)
def test_faults_in_a_plan_are_named(members, message):
    with pytest.raises(InputError, match=message):
        call("LBP_DC_PLAN", members, 0.03, 0, [["DC strategy", "CFR"]])


GOOD = {
    "years_to_retirement": [[10]],
    "curve": [[0.25, 0.03], [1, 0.03], [2, 0.035], [5, 0.04], [10, 0.04]],
    "history": [[*row, None if n else "5-year"] for n, row in enumerate(PRICED)],
    "retirement_date": [[RETIRES]],
    "salary": [[400]],
    "schedule": [[20, 0.5], [0, 0.7]],
    "members": MEMBERS,
    "yields": markets.daily()[:46],
    "equities": markets.french()[:18],
    "cpi": markets.cpi()[:16],
    "income": [[64, 100], [65, 100]],
}
ODD = st.sampled_from(
    [
        *(None, True, "", "x", "#N/A", "-", "7%", "1,234", "Date", "Assets", "RF", "DGS10", "CPI"),
        *(0, -1, 0.99, -0.5, 90, 1e-12, 1e-300, 1e30, 1e308, 10**400, math.inf, math.nan, 200001),
        *(date(1, 1, 1), date(9999, 12, 31), date(2000, 1, 2), "0000-01", "Jan-00", 2500),
    ]
)


@pytest.mark.parametrize("formula", family.formulas, ids=lambda formula: formula.name)
@settings(max_examples=60)
@given(data=st.data())
def test_no_damaged_input_gives_nan_or_another_error(formula, data):
    arguments = [GOOD[argument.name] for argument in formula.arguments[:-1]]
    for _ in range(data.draw(st.integers(0, 2))):
        which = data.draw(st.integers(0, len(arguments) - 1))
        table = arguments[which]
        row, column = (data.draw(st.integers(0, len(part) - 1)) for part in (table, table[0]))
        arguments[which] = edited(table, row, column, data.draw(ODD))
    assumptions = {"Bond price basis": "each date", "Saving years": 1}
    name = data.draw(st.sampled_from([each.name for each in formula.assumptions]))
    assumptions[name] = data.draw(st.just(assumptions.get(name)) | ODD)
    try:
        result = call(formula.name, *arguments, list(assumptions.items()))
    except InputError:
        return
    values = [value for row in result for value in row] if isinstance(result, list) else [result]
    assert all(isinstance(value, str) or math.isfinite(value) for value in values)
