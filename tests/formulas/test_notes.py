"""LBP_NOTES, and errors that name the cell as the user sees it."""

import pytest

from lbp_xl import InputError, call
from lbp_xl.cells.addresses import Origin
from lbp_xl.formulas.calculation import calculate
from tests.inputs.typed import LEVEL, annuity, assume, flat, headed, notes, pv

MIX = {"Portfolio_return": 0.06, "Portfolio_volatility": 0.1, "Paths": 500}
PLAN = 1500, 0, LEVEL
GLIDE = {"Asset_classes": [["Stock", 0.07, 0.15]], "Glide_path": [[1, 1]], "Paths": 500}


@pytest.mark.parametrize(
    "returns", [MIX, GLIDE, {"Scenario_returns": [[r / 100] * 30 for r in range(20)]}]
)
@pytest.mark.parametrize("formula", ["LBP_SAM", "LBP_LUMP_SUM"])
def test_the_inputs_of_the_mix_choose_it(formula, returns):
    chosen, ladder = (
        call(formula, *PLAN, 0.2, assume(Strategy=s, **returns)) for s in ("mix", "ladder")
    )
    assert call(formula, *PLAN, 0.2, assume(**returns)) == chosen != ladder


def test_beside_a_chosen_strategy_they_are_unused():
    given = assume(Strategy="ladder", **MIX)
    assert call("LBP_CHECK", "LBP_SAM", *PLAN, 0.2, given) == "OK"
    unused = notes("unused", "LBP_SAM", *PLAN, 0.2, given)
    assert set(unused) == {"Portfolio return", "Portfolio volatility"}


def test_a_curve_column_is_unused_only_if_it_names_nothing():
    for name, unused in (("Gilts", set()), ("Swaps", {"Curve column"})):
        given = assume(Curve_column=name)
        assert set(notes("unused", "LBP_PV", LEVEL, flat("Gilts", 0.04), given)) == unused


def test_notes_come_gravest_first_under_a_header():
    header, *rows = call("LBP_NOTES", "LBP_RFFR", 5, 0, headed("Benefits"), 0, assume(Seed=7))
    assert header == ["Kind", "Input", "Note"]
    assert list(dict.fromkeys(row[0] for row in rows)) == ["warning", "unused", "default", "read"]
    assert "2026 to 2055" in next(row[2] for row in rows if row[0] == "read")


def test_a_call_with_no_answer_gives_its_cause():
    (row,) = call("LBP_NOTES", "LBP_PV", LEVEL, 7)[1:]
    assert row == ["error", "", call("LBP_CHECK", "LBP_PV", LEVEL, 7)]


def test_the_papers_rates_are_named_with_their_value_and_date_even_if_typed():
    for named in ({}, {"AA_mean": 0.035}):
        found = notes("default", "LBP_SAM", *PLAN, 0.2, assume(Paths=500, **named))
        assert "3.5%" in found["AA mean"]
        assert "(2025)" in found["AA mean"]
    assert "AA mean" not in notes("default", "LBP_SAM", *PLAN, 0.2, assume(Paths=500, AA_mean=0.05))
    assert "AA mean" not in notes("default", "LBP_SAM", *PLAN, 0.2, assume(**MIX))


def test_figures_that_could_stand_side_by_side_on_different_bases():
    assert "LBP_SAM takes real" in notes("default", "LBP_PV", LEVEL, 0.04)["Liability basis"]
    ratio = notes("default", "LBP_FUNDED_RATIO", 1500, LEVEL, 0.04)
    assert "LBP_PV takes annual" in ratio["Compounding"]
    given = assume(Inflation_estimate=0.045, **MIX)
    assert "Inflation mean" in notes("warning", "LBP_SAM", *PLAN, 0.2, given)["Inflation estimate"]


@pytest.mark.parametrize(("skipping", "warned"), [("allowed", True), ("never", False)])
def test_a_policy_that_skips_payments(skipping, warned):
    given = assume(FAM_basis="each year", Skip_payments=skipping, **MIX)
    limits = [[10, 0.1], [20, 0.1], [30, 0.2]]
    assert ("Skip payments" in notes("warning", "LBP_FAM", *PLAN, limits, given)) == warned


@pytest.mark.parametrize(
    ("payments", "doubt"),
    [
        ([2026, 51, 53, 55], "looks like a year"),
        ([0, 51, 53, 55], "valuation date"),
        ([[2025, 0], [2026, 51], [2027, 53]], "valuation date"),
        ([["31/12/2025", 0], ["31/12/2026", 51], ["31/12/2027", 53]], "valuation date"),
    ],
)
def test_a_first_row_that_may_be_no_payment(payments, doubt):
    assert doubt in notes("warning", "LBP_PV", payments, 0.04)["payments"]


def test_sound_schedules_draw_no_warning():
    for payments in (LEVEL, [2000, 2000, 2000], [[1, 0], [2, 51], [3, 53]], headed("Benefits")):
        assert notes("warning", "LBP_PV", payments, 0.04) == {}


@pytest.mark.parametrize(("volatility", "warned"), [(None, True), (0.01, False)])
def test_an_spv_that_leaves_inflation_certain(volatility, warned):
    given = assume(Liability_basis="real", SPV_inflation_volatility=volatility)
    found = notes("warning", "LBP_SPV_PCTL", LEVEL, 0.75, 0.06, 0.1, given)
    assert ("SPV inflation volatility" in found) == warned


def test_on_a_real_curve_the_estimate_counts_only_for_fixed_amounts():
    curve, given = flat("Real yield", 0.01), {"Liability_basis": "real", "Inflation_estimate": 0.05}
    assert pv(LEVEL, curve, **given) == pytest.approx(annuity(0.01))
    assert "Inflation estimate" in notes("unused", "LBP_PV", LEVEL, curve, assume(**given))
    rffr = call("LBP_RFFR", 0, LEVEL, LEVEL, curve, assume(Compounding="annual", **given))
    assert rffr == pytest.approx(annuity(1.01 * 1.05 - 1) / annuity(0.01))


@pytest.mark.parametrize(
    ("arguments", "place"),
    [
        (([["Year", "Paid"], [2026, 5], [2027, "tbc"], [2028, 5]], 0.04), "Cash flows!B20"),
        ((LEVEL, 4), "Rates!C3"),
        ((LEVEL, 0.04, [["Seed", 1], ["Timing", "soon"]]), "Basis!F6"),
        ((LEVEL, 0.04, [["Seed", "Paths", "Timing"], [1, 9, "soon"]]), "Basis!G6"),
    ],
)
def test_an_error_names_the_cell(arguments, place):
    origins = Origin("Cash flows", 18, 1), Origin("Rates", 3, 3), Origin("Basis", 5, 5)
    with pytest.raises(InputError) as error:
        calculate("LBP_PV", arguments, origins)
    assert f"({place}): found" in str(error.value)
    assert "row " not in str(error.value)
    assert calculate("LBP_CHECK", ("LBP_PV", *arguments), (None, *origins)) == str(error.value)


def test_a_place_changes_no_answer():
    beside_a_blank = [[310.5, None], [320.5, None], [333.5, None]]
    assert calculate("LBP_PV", (beside_a_blank, 0), [Origin("Sheet1", 1, 1)]) == 964.5


def test_a_schedule_that_is_kept_gives_each_call_its_own_record():
    payments = [["Year", "Benefits"], [2031, 0], [2032, 51.25], [2033, 53], ["Total", 9]]
    first = call("LBP_NOTES", "LBP_PV", payments, 0.04)
    stated = call("LBP_NOTES", "LBP_PV", payments, 0.04, assume(First_year=2030))
    assert call("LBP_NOTES", "LBP_PV", payments, 0.04) == first
    assert [sum(row[0] == "warning" for row in rows) for rows in (first, stated)] == [2, 1]
    assert "unused" not in [row[0] for row in stated]
    assert call("LBP_PV", [1, 2, 4], 0) == 7
    assert "TRUE" in call("LBP_CHECK", "LBP_PV", [True, 2, 4], 0)


def test_a_cap_that_looks_like_a_share_of_the_payroll_is_read_as_one():
    given = assume(Funding_policy="closed", Payroll=200, Contribution_cap=0.3, **MIX)
    said = notes("read", "LBP_FORECAST", *PLAN, 0.04, "contribution", 0.5, given)
    assert "a share of Payroll, of up to 30%" in " ".join(said.values())


def test_months_that_pass_for_years_draw_a_warning():
    for rate, warned in ((0.005, True), (0.06, False)):
        given = assume(Scenario_returns=[[rate + run / 1e4] * 120 for run in range(20)])
        assert ("Scenario returns" in notes("warning", "LBP_SAM", *PLAN, 0.2, given)) == warned


def test_a_typed_default_is_unused_like_any_other_value():
    assert set(notes("unused", "LBP_PV", LEVEL, 0.04, assume(Stock_fraction=0.1))) == {
        "Stock fraction"
    }


def test_a_retirement_bond_on_a_real_curve_takes_no_default_increases():
    curve, annual = flat("Real yield", 0.01), {"Compounding": "annual", "Payout_years": 20}
    assert '"COLA" is needed' in call(
        "LBP_CHECK", "LBP_RETIREMENT_BOND", 10, curve, assume(**annual)
    )
    price = call("LBP_RETIREMENT_BOND", 10, curve, assume(COLA=0, Payments_per_year=1, **annual))
    assert price == pytest.approx(annuity(0.01, 20) / 100 / 1.01**10)
