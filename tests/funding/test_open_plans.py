"""Open plans, against figures worked out apart and against real valuations."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lbp_xl import InputError, call
from tests.funding.typed import (
    FIXED,
    by_heading,
    column,
    forecast,
    growing,
    riskless,
    rows_of,
    stressed,
    uss,
    valued,
)
from tests.inputs.typed import assume, notes


def steady(rows=30, **changed):
    named = FIXED | {
        "Timing": "start",
        "Accrued_liability": 1500,
        "Normal_cost": growing(43.925, 0.03, rows),
        "Payroll": growing(350, 0.03, rows),
        "Member_rate": 0.06,
        "Funding_policy": "layered",
        "Amortisation_growth": 0.03,
        "Smoothing_years": 5,
    }
    return (1200, 0, growing(100, 0.03, rows), 0.07), named | riskless(0.07) | changed


@pytest.mark.parametrize("rows", [30, 100])
def test_a_steady_plan_and_its_stresses_whatever_its_rows(rows):
    plan, named = steady(rows)
    assert valued(plan, named)["Funded ratio"] == pytest.approx(0.8)
    assert forecast(plan, "liability", named)[20] == pytest.approx(2709.2, abs=0.05)
    stresses = [["", "Low", "Crash"], ["Year 1 return", None, -0.2], ["Later return", 0.05, None]]
    ratios, rates = (stressed(plan, m, stresses, named) for m in ("funded ratio", "sponsor rate"))
    wanted = {"Baseline": (0.88118, 0.12559), "Low": (0.74434, 0.1636), "Crash": (0.72167, 0.19137)}
    for name, (ratio, rate) in wanted.items():
        found = ratios[name][10], rates[name][0], rates[name][10]
        assert found == pytest.approx((ratio, 0.12559, rate), abs=1e-5)


def test_a_steady_plan_under_a_mix():
    plan, named = steady(Portfolio_return=0.0767, Portfolio_volatility=0.12, Paths=10_000)
    wanted = {"funded ratio": (0.529, 0.883, 1.527), "sponsor rate": (0, 0.124, 0.229)}
    for measure, percentiles in wanted.items():
        table = call("LBP_FORECAST", *plan, measure, [[0.05, 0.5, 0.95]], assume(**named))
        assert table[11][1:4] == pytest.approx(percentiles, rel=0.02, abs=0.01)


def test_uss_open_for_twenty_years(data):
    named = FIXED | {"Timing": "middle", "New_accrual": uss(data, 2), "Open_years": 20}
    plan, named = (60, 0, uss(data), 0.045), named | {"Payroll_growth": 0.03} | riskless(0.045)
    today = valued(plan, named)
    assert (today["Normal cost"], today["Liability"]) == pytest.approx((1.46331, 49.4586), rel=4e-6)
    assert list(forecast(plan, "liability", named)[[10, 40]]) == pytest.approx(
        [71.4622, 81.2653], 1e-6
    )


def test_florida_rolls_forward_as_its_own_model_does(data):
    own = by_heading(rows_of(data / "plans" / "florida_funding.csv"))

    def flows(*headings):
        added = np.sum([np.array(own[heading], float) for heading in headings], axis=0)
        return [[int(year), amount] for year, amount in zip(own["year"], added, strict=True)][1:]

    named = FIXED | riskless(0.067)
    named |= {
        "Timing": "middle",
        "Accrued_liability": float(own["total_aal"][0]),
        "Normal_cost": flows("nc_legacy", "nc_new"),
        "Amortisation_bases": rows_of(data / "plans" / "florida_amortisation_bases.csv"),
        "Amortisation_growth": 0.0325,
        "Smoothing_years": 5,
        "Smoothing_corridor": 0.2,
        "Deferred_gains": float(own["total_mva"][0]) - float(own["total_ava"][0]),
    }
    plan = float(own["total_mva"][0]), 0, flows("total_ben_payment", "total_refund"), 0.067
    liabilities, ratios = (np.array(own[heading], float) for heading in ("total_aal", "fr_mva"))
    assert valued(plan, named)["Funded ratio"] == pytest.approx(ratios[0])
    assert list(forecast(plan, "liability", named)) == pytest.approx(liabilities[:-1], rel=1e-9)
    found = forecast(plan, "funded ratio", named)[[10, 20]]
    assert list(found) == pytest.approx(ratios[[10, 20]], abs=0.005)
    said = notes("warning", "LBP_FORECAST", *plan, "assets", 0.5, assume(**named))
    assert "7 of the bases" in " ".join(said.values())


def test_san_jose_pays_off_a_base():
    bases = [["Outstanding balance", "Remaining period"], [752_667, 19]]
    named = FIXED | riskless(0.06625) | {"Accrued_liability": 2_752_667, "Normal_cost": 0}
    named |= {"Amortisation_bases": bases, "Amortisation_growth": 0.0275}
    paid = forecast((2_000_000, 0, column([200_000] * 30), 0.06625), "contribution", named)
    assert paid[0] == pytest.approx(57_745, abs=0.5)  # the valuation prints 57,747
    assert paid[18] == pytest.approx(paid[0] * 1.0275**18)
    assert paid[19] == pytest.approx(0, abs=1e-3)


_EARNED = np.linspace(100, 2, 60)
_TO_EARN = np.append(np.zeros(5), np.linspace(2, 0.5, 30))
DESCRIPTIONS = {
    "a liability to roll forward": (
        growing(100, 0.02, 25),
        {"Accrued_liability": 2500, "Normal_cost_rate": 0.15},
    ),
    "a year's accrual": (column(_EARNED), {"New_accrual": column(_TO_EARN)}),
    "a closed group and entrants": (
        column(_EARNED),
        {"Normal_cost": column(np.linspace(20, 2, 10)), "Normal_cost_rate": 0.15},
    ),
}


def described(description, **changed):
    payments, named = DESCRIPTIONS[description]
    pay = {"Payroll": 200, "Payroll_growth": 0.02, "Open_years": 12}
    return payments, FIXED | pay | named | changed


@pytest.mark.parametrize("description", DESCRIPTIONS)
@settings(max_examples=12, deadline=None, derandomize=True)
@given(
    rate=st.floats(0.02, 0.08),
    funded=st.floats(0.6, 1),
    timing=st.sampled_from(["start", "middle", "end"]),
    basis=st.sampled_from(["fixed", "real"]),
    smoothing=st.integers(1, 5),
    expenses=st.sampled_from([0, 3]),
)
def test_with_every_assumption_met_no_gain_or_loss_arises(
    description, rate, funded, timing, basis, smoothing, expenses
):
    """So the deficit runs off as a loan does, and year 1 is the valuation."""
    payments, named = described(description, Timing=timing, Liability_basis=basis, **riskless(rate))
    named |= {"Funding_policy": "layered", "Amortisation_years": 10, "Smoothing_years": smoothing}
    named |= {f"Inflation_{each}": 0.02 for each in ("start", "mean")}
    named |= {"Inflation_volatility": 0, "Inflation_estimate": float(np.expm1(0.02))}
    named |= {"Expenses": expenses, "Member_rate": 0.01}
    liability = valued((1000, 0, payments, rate), named)["Liability"]
    plan, left = (funded * liability, 0, payments, rate), np.maximum(10 - np.arange(20), 0)
    owed = (1 - funded) * liability * (1 - (1 + rate) ** -left) / (1 - (1 + rate) ** -10)
    assert list(forecast(plan, "surplus", named)[:20]) == pytest.approx(-owed, abs=1e-7 * liability)
    assert forecast(plan, "liability", named)[0] == pytest.approx(liability)


@pytest.mark.parametrize("timing", ["start", "middle", "end"])
@pytest.mark.parametrize("description", list(DESCRIPTIONS)[1:])
def test_the_valuation_is_year_1_of_a_forecast_on_the_market_basis(description, timing):
    payments, named = described(description, Timing=timing, Liability_basis="real", Paths=16)
    named |= {"Nominal_curve": [[1, 0.03], [30, 0.045]], "Indexation_cap": 0.04}
    named |= {"Valuation_basis": "market", "Valuation_margin": 0.01, "Expenses": 2}
    plan = 1000, 0, payments, 0
    liability = valued(plan, named)["Liability"]
    assert forecast(plan, "liability", named)[0] == pytest.approx(liability, rel=2e-4)
    for name, course in list(stressed(plan, "liability", None, named).items())[1:]:
        assert course[0] == pytest.approx(liability, rel=1e-9), name


def test_a_sponsor_that_fails_at_once_leaves_only_what_is_earned():
    payments, named = described("a year's accrual", Sponsor_failure=1, **riskless(0.05))
    closed, paid = FIXED | riskless(0.05), column([20] * 12)
    assert call("LBP_SAM", 1000, paid, payments, 0.1, assume(**named)) == pytest.approx(
        call("LBP_SAM", 1000, 0, payments, 0.1, assume(**closed)), rel=1e-4
    )
    for measure in ("liability", "assets"):
        found = forecast((1500, paid, payments, 0.05), measure, named)
        assert list(found) == pytest.approx(
            list(forecast((1500, 0, payments, 0.05), measure, closed))
        )


def test_only_what_is_earned_is_bought_out_or_hedged():
    payments, named = described("a year's accrual", Nominal_curve=0.04, Paths=16)
    earned = call("LBP_PV", payments, 0.04)
    assert valued((1000, 0, payments, 0.06), named, "buy-out")["Liability"] == pytest.approx(earned)
    assert call("LBP_BUYOUT_DETAIL", 1000, 0, payments, assume(**named))[1][0] == pytest.approx(
        earned
    )
    assert call("LBP_HEDGE_DETAIL", 1000, 0, payments, assume(**named))[1][0] == pytest.approx(
        earned
    )


def test_a_statutory_rate_pays_off_the_deficit_or_never_does():
    def years(rate):
        plan, named = steady(Funding_policy="fixed rate", Sponsor_rate=rate)
        assert list(forecast(plan, "sponsor rate", named)) == pytest.approx([rate] * 30)
        return call("LBP_FUNDING_RISKS", *plan, None, assume(**named))[-1][1]

    assert (years(0.1256), years(0.07)) == (20, "never")


@pytest.mark.parametrize(
    "cap",
    [
        "14%",
        [["Year", "% of payroll"], *([year, 0.14] for year in range(1, 31))],
        [["Year", "Cap (% of payroll)"], *([year, 14] for year in range(1, 31))],
        [["Year", "Share of payroll"], *([year, "14%"] for year in range(1, 31))],
        [["Year", *range(1, 31)], ["Percent of pay", *[14] * 30]],
    ],
)
def test_a_cap_as_a_share_of_payroll(cap):
    plan, named = steady(Contribution_cap=cap, Portfolio_return=0.03)
    rates = forecast(plan, "sponsor rate", named)
    assert (rates[0], rates[10], max(rates)) == pytest.approx((0.12559, 0.14, 0.14), abs=1e-5)


def test_a_corridor_brings_a_loss_forward():
    def second_year(**changed):
        plan, named = steady(**changed)
        crash = [["", "Crash"], ["Year 1 return", -0.3]]
        return stressed(plan, "contribution", crash, named)["Crash"][1]

    assert second_year() < second_year(Smoothing_corridor=0.2) < second_year(Smoothing_years=1)
    assert second_year(Smoothing_corridor=0) == pytest.approx(second_year(Smoothing_years=1))


def test_payments_that_stop_early_give_no_duration():
    plan, named = steady()
    first = call("LBP_JOURNEY", *plan, assume(**named))[1]
    assert first[1] == valued(plan, named)["Duration"]
    assert not isinstance(first[1], float)
    said = notes("warning", "LBP_SAM", 1200, growing(65, 0.03, 30), plan[2], 0.1, assume(**named))
    assert "up to year 30 only" in said["Accrued liability"]


_LEVEL = column([100] * 40)


@pytest.mark.parametrize(
    ("named", "said"),
    [
        ({"Accrued_payments": column([90, 120])}, "year 2 these are 120.*payment of 100"),
        ({"Accrued_payments": column([50] * 40), "New_accrual": column([1] * 9)}, "2,000.*4,000"),
        ({"Accrued_liability": 900, "Valuation_basis": "market"}, "market basis.*New accrual"),
        ({"Normal_cost": column([30] * 5), "Normal_cost_rate": 0.1, "Payroll": 200}, "30.*20"),
        ({"Normal_cost_rate": 0.1, "Payroll": 200}, "does not say what the payments hold"),
        ({"Member_rate": 0.1}, '"Payroll" is needed'),
        ({"Accrued_liability": 900, "Sponsor_failure": 0.01}, 'Give "Accrued payments"'),
        ({"Member_rate": 0.1, "Payroll": 200}, "are 10.*is 20"),
        (
            {"Amortisation_bases": [[100, 5], [50, 9]], "Existing_instalments": column([7, 7])},
            "give 7 and.* 30",
        ),
    ],
)
def test_inputs_that_contradict_each_other_are_refused(named, said):
    with pytest.raises(InputError, match=said):
        forecast((900, column([10] * 5), _LEVEL, 0.05), "assets", FIXED | named)


@pytest.mark.parametrize(
    ("named", "said"),
    [
        ({"Accrued_liability": 900, "Accrued_payments": _LEVEL}, "is 900.*worth 1,715.9"),
        (
            {"Normal_cost": column([20] * 5), "Payroll": 200, "Payroll_growth": 0.03},
            "two different",
        ),
    ],
)
def test_inputs_that_may_not_agree_draw_a_warning(named, said):
    arguments = 900, column([20] * 5), _LEVEL, 0.05, "share of payroll", 0.5
    given = assume(**FIXED | riskless(0.05) | {"Payroll": 200} | named)
    assert re.search(said, " ".join(notes("warning", "LBP_FORECAST", *arguments, given).values()))
