"""The checks on the figures themselves: each slip draws a warning, and sound plans draw none."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lbp_xl import call
from lbp_xl.cells.assumptions import Assumptions
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import key
from lbp_xl.inputs.solvency.plan import PlanInputs
from lbp_xl.sources.table_file import read_table
from tests.inputs.typed import assume

FIXED = {"Liability_basis": "fixed", "Compounding": "annual"}
MIX = {"Portfolio_return": 0.06, "Portfolio_volatility": 0.1, "Paths": 64}


def run_off(peak=8, width=16, years=55):
    return [50 * math.exp(-(((t - peak) / width) ** 2)) for t in range(years)]


def dated(amounts, heading="Year"):
    return [[heading, "Amount"], *([2027 + t, amount] for t, amount in enumerate(amounts))]


def doubts(formula, *arguments):
    notes = call("LBP_NOTES", formula, *arguments)
    return " ".join(note for kind, _, note in notes if kind in ("warning", "error"))


def of_plan(payments=None, paid_in=0, assets=600, rate=0.04, **named):
    payments = payments or dated(run_off())
    return doubts("LBP_RATIO_DETAIL", assets, paid_in, payments, rate, assume(**FIXED | named))


def of_risks(**named):
    named = FIXED | MIX | {"Funding_policy": "layered"} | named
    return doubts("LBP_FUNDING_RISKS", 600, 0, dated(run_off()), 0.04, None, assume(**named))


@given(st.integers(0, 20), st.integers(10, 25), st.floats(0.3, 1.5), st.randoms())
def test_a_run_off_with_some_noise_draws_no_warning(peak, width, funded, random):
    amounts = [x * random.uniform(0.95, 1.05) for x in run_off(peak, width, 90)]
    assets = funded * sum(x / 1.04**t for t, x in enumerate(amounts, 1))
    assert of_plan(dated(amounts), assets=assets) == ""


@given(st.integers(0, 25), st.sampled_from([0.01, 0.1, 10, 1000]))
def test_a_misplaced_digit_is_named_by_its_row(year, factor):
    amounts = run_off()
    amounts[year] *= factor
    assert f"row {max(year, 1) + 2}, column 1" in doubts("LBP_PV", dated(amounts), 0.04)


@given(st.integers(3, 25), st.sampled_from([0.001, 0.5, 1.6, 4, 1000]))
def test_a_tail_from_another_paste_is_named_by_its_first_row(year, factor):
    amounts = [x * factor if t >= year else x for t, x in enumerate(run_off())]
    said = doubts("LBP_PV", dated(amounts), 0.04)
    assert f"row {year + 2}, column 1" in said
    assert said.count("Check") == 1


def test_payments_may_build_up_steeply():
    assert "Check" not in doubts("LBP_PV", dated([37 * t * 1.04**t for t in range(20)]), 0.04)
    assert doubts("LBP_PV", dated([t * t * 0.85**t for t in range(1, 60)]), 0.04) == ""


def test_a_year_of_nothing_among_payments():
    assert "row 7" in of_plan(dated([0 if t == 5 else x for t, x in enumerate(run_off())]))


@pytest.mark.parametrize(
    "amounts",
    [
        [12] * 7 + [0] * 20,
        [12 * 1.03**t for t in range(9)],
        [30] * 5 + [4] * 20,
        [4] * 5 + [15] * 5,
        [60] + [5] * 12,
        [5] * 4 + [32] + [5] * 6,
        [20 * 1.03**t for t in range(6)] + [3.5, 1, 1, 1, 1],
    ],
)
def test_recovery_plans_step_and_end_in_peace(amounts):
    assert of_plan(paid_in=dated(amounts)) == ""


def test_but_contributions_may_slip_too():
    assert "contributions, row 6" in of_plan(paid_in=dated([8] * 4 + [80] + [8] * 5))
    cost = [6 * 0.95**t * (5 if t > 11 else 1) for t in range(20)]
    assert "Normal cost in assumptions, row 14" in of_risks(Normal_cost=dated(cost))


def test_payments_that_stop_while_rising():
    rising = dated([30 * 1.04**t for t in range(25)])
    assert "row 26, column 1: the payments stop while still rising" in of_plan(rising)
    given = Assumptions("assumptions", {key("Accrued liability"): Grid.of("", 900)})
    liabilities = Grid.of("liabilities", rising)
    PlanInputs.read(Grid.of("assets", 600), None, liabilities, given)
    assert liabilities.reading.warnings == {}
    assert doubts("LBP_PV", rising, 0.04) == ""  # a value of any cash flows
    assert of_plan(dated([30] * 25)) == of_plan(dated([30] * 24 + [630])) == ""


@pytest.mark.parametrize(("assets", "said"), [(7000, "even at 2%"), (45, "even at 7%")])
def test_a_funded_ratio_beyond_belief(assets, said):
    assert said in of_plan(assets=assets)


def test_a_thin_fund_is_believed_where_contributions_pay():
    assert of_plan(paid_in=dated([35] * 30), assets=45) == of_plan(assets=0) == ""


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("Portfolio_return", 0.068),
        ("Portfolio_volatility", 0.12),
        ("Amortisation_growth", 0.03),
        ("Funded_ratio_threshold", 0.6),
    ],
)
def test_a_hundredth_of_what_is_likely(name, meant):
    assert f"enter {meant:g}." in of_risks(**{name: meant / 100})
    assert of_risks(**{name: meant}) == ""


def test_curves_and_classes_may_be_a_hundredth_too():
    low = [[1, 0.0003], [20, 0.00045]]
    assert "If you mean 4.5%" in of_plan(rate=low)
    assert of_plan(rate=[["Term", "Real yield"], *low], Liability_basis="real") == ""
    classes = [["Shares", 0.0007, 0.16, 1, 0], ["Bonds", 0.0004, 0.05, 0, 1]]
    assert "If you mean 7%" in doubts("LBP_PORTFOLIO", classes, [[0.5, 0.5]])


@pytest.mark.parametrize(
    "named",
    [
        {"Contribution_threshold": 40e6},
        {"Contribution_threshold": 0.3},
        {"Contribution_jump": 0.012},
        {"Contribution_cap": 45_000},
        {"Existing_instalments": dated([9000] * 10)},
        {"Normal_cost": dated([0.14] * 10)},
    ],
)
def test_an_amount_in_another_unit(named):
    assert "in another unit" in of_risks(**named)


def test_a_threshold_in_the_right_unit():
    assert of_risks(Contribution_threshold=40) == ""
    assert of_risks(Contribution_threshold=0.3, Payroll=90) == ""


@pytest.mark.parametrize("name", ["Valuation_date", "Curve_date"])
def test_cash_flows_that_start_before_the_valuation_date(name):
    by_day = [[f"{2027 + t}-03-31", x] for t, x in enumerate(run_off())]
    assert "valued as if 2027" in of_plan(**{name: "2029-06-30"})
    assert "is over by" in of_plan(**{name: "2027-12-31"})
    assert "is over by" in of_plan(by_day, **{name: "2027-03-31"})
    assert "is over by" in of_plan(dated(run_off(), "Year ending"), **{name: "2027-06-30"})
    assert of_plan(by_day, Timing="start", **{name: "2027-03-31"}) == ""
    assert of_plan(**{name: "2026-12-31"}) == of_plan(**{name: "2027-01-01"}) == ""


@pytest.mark.parametrize(
    ("where", "assets", "payments", "paid_in"),
    [
        (("uss_2017_cashflows.csv",), 60e9, "accrued at", None),
        (("uss_2017_cashflows.csv",), 2e9, "projected to be", None),
        (("nc_tsers_planinfo_av2016.xlsx", "GASBcashflow", "B8:I107"), 64e6, "5", "3 + 4"),
        (("dallas_reason_model_inputs.xlsx", "Benefit Payments", "A2:D58"), 2e3, "2 + 3 + 4", None),
        (("florida_funding.csv", None, "A3:GZ32"), 180e9, None, None),
    ],
)
def test_real_plans_draw_no_warning(data, where, assets, payments, paid_in):
    rows = read_table(data / "plans" / where[0], *where[1:]).rows
    if payments is None:
        rows = [read_table(data / "plans" / where[0]).rows[0], *rows]
        payments, paid_in = "total_ben_payment + total_refund", "nc_legacy + nc_new"
    columns = f"liabilities: {payments}" + (f"; contributions: {paid_in}" if paid_in else "")
    assert of_plan(rows, rows if paid_in else 0, assets, Columns=columns) == ""
