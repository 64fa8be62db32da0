"""The journey, what leaves a plan, and figures as at a later day."""

from datetime import date

import numpy as np
import pytest

from lbp_xl import InputError, call
from tests.funding.test_open_plans import DESCRIPTIONS, described
from tests.funding.typed import (
    FIXED,
    by_heading,
    by_row,
    column,
    forecast,
    riskless,
    stressed,
    uss,
    valued,
)
from tests.inputs.typed import assume, notes

TIMINGS = "start", "middle", "end"
PAYMENTS = column(np.linspace(10, 1, 30))
WORTH = sum(amount / 1.04**year for year, (amount,) in enumerate(PAYMENTS, 1))
ON_CURVE = FIXED | {"Nominal_curve": 0.04, "Valuation_basis": "market", "Paths": 512}
MATCHED = ON_CURVE | {"Growth_fraction": 0, "Hedge_ratio": 1}
GROWING = MATCHED | {"Growth_fraction": 0.3}
DATED = {"Valuation_date": date(2025, 3, 31)}


def test_uss_matures_in_year_26(data):
    plan, named = (60, 0, uss(data), 0.045), FIXED | riskless(0.045) | {"Timing": "middle"}
    durations = by_heading(call("LBP_JOURNEY", *plan, assume(**named)))["Duration"]
    assert (durations[0], durations[10]) == pytest.approx((17.864, 14.174), abs=5e-4)
    assert valued(plan, named)["Duration"] == pytest.approx(durations[0])
    named |= {"Nominal_curve": 0.04}
    assert call("LBP_JOURNEY_DETAIL", *plan, assume(**named))[1][:2] == [26, 26]


@pytest.mark.parametrize(
    ("threshold", "today", "later", "running_out"),
    [(1.1, 1.984, 3.4, 0.152), (1.25, 0, 4.19, 0.006)],
)
def test_uss_releases_its_surplus(data, threshold, today, later, running_out):
    named = MATCHED | {"Growth_fraction": 0.2, "Surplus_threshold": threshold, "Paths": 10_000}
    plan = 60, 0, uss(data)[:60], 0
    released = forecast(plan, "release", named, 0.95)
    chance = call("LBP_BANKRUPTCY", *plan[:3], assume(**named))[-1][1]
    assert released[0] == pytest.approx(today, abs=5e-5)
    assert released[10] == pytest.approx(later, rel=0.03)
    assert chance == pytest.approx(running_out, abs=0.005)


def test_with_no_growth_and_a_full_hedge_the_releases_are_worth_the_surplus():
    released = forecast(
        (1.3 * WORTH, 0, PAYMENTS, 0), "release", MATCHED | {"Surplus_threshold": 1}
    )
    assert list(released) == pytest.approx([0.3 * WORTH] + [0] * 29, abs=1e-3)
    named = MATCHED | {"Surplus_threshold": 1.1, "Rate_volatility": 0}
    released = forecast((1.3 * WORTH, 0, PAYMENTS, 0), "release", named)
    left = 0.1 * PAYMENTS[-1][0] / 1.04**30  # the margin over the last payment
    assert sum(released / 1.04 ** np.arange(30)) + left == pytest.approx(0.3 * WORTH)


@pytest.mark.parametrize("insured", [0.4, column([3] * 10)])
def test_a_buy_in_at_the_curve_leaves_the_risk_free_surplus(insured):
    price = 0.4 * WORTH if insured == 0.4 else call("LBP_PV", insured, 0.04)
    plan, named = (120, 0, PAYMENTS, 0), ON_CURVE | {"Insured_payments": insured}
    at_curve = named | {"Buy-in premium": price}
    assert valued(plan, at_curve, "risk-free")["Surplus"] == pytest.approx(120 - WORTH)
    assert forecast(plan, "surplus", at_curve)[0] == pytest.approx(120 - WORTH, rel=1e-4)
    share = np.array(insured) if insured != 0.4 else 0.4 * np.array(PAYMENTS)
    cheaper = assume(**named | {"Buy-in premium": call("LBP_PV", share.tolist(), 0.043)})
    assert "+0.30%" in " ".join(notes("read", "LBP_VALUATION", *plan, cheaper).values())


def test_a_journey_says_that_its_duration_leaves_out_a_buy_in():
    named = assume(**GROWING | {"Insured_payments": column([3] * 10), "Buy-in premium": 24})
    said = notes("warning", "LBP_JOURNEY", 120, 0, PAYMENTS, 0, named)
    assert "leaves out the insured payments" in said["Insured payments"]


def test_a_quote_is_the_buy_out_liability():
    named = GROWING | {"Buy-out quote": 1.06 * WORTH, "Buy-out loading": 0.02}
    assert valued((100, 0, PAYMENTS, 0), named, "buy-out")["Liability"] == pytest.approx(
        1.06 * WORTH
    )
    assert call("LBP_BUYOUT_DETAIL", 100, 0, PAYMENTS, assume(**named))[1][0] == pytest.approx(
        1.06 * WORTH
    )
    released = forecast((1.2 * WORTH, 0, PAYMENTS, 0), "release", named | {"Endgame": "buy out"})
    assert list(released) == pytest.approx([0.14 * WORTH] + [0] * 29, abs=0.01)


@pytest.mark.parametrize("timing", TIMINGS)
def test_a_sold_plan_pays_nothing_and_cannot_run_out(timing):
    named, paid = GROWING | {"Timing": timing}, column([0.2] * 30)
    sold = named | {"Endgame": "buy out"}
    assert list(forecast((1.1 * WORTH, paid, PAYMENTS, 0), "contribution", sold)) == [0] * 30
    plan = 0.9 * WORTH, paid, PAYMENTS
    chances = [call("LBP_BANKRUPTCY", *plan, assume(**each))[-1][1] for each in (sold, named)]
    assert 0 < chances[0] < chances[1]
    sam = call("LBP_SAM", *plan, 0.1, assume(**sold))
    assert call("LBP_FAM", *plan, [[30, 0.1]], assume(**sold)) == pytest.approx(sam, rel=1e-3)
    scaled = assume(**sold | {"Multiplier": 1.0001 / sam})
    assert call("LBP_BANKRUPTCY", *plan, scaled)[-1][1] == pytest.approx(0.1, abs=0.005)


@pytest.mark.parametrize("timing", TIMINGS)
@pytest.mark.parametrize("leaving", [{"Endgame": "buy out"}, {"Surplus_threshold": 1.02}])
def test_a_formula_with_its_own_sale_says_that_it_leaves_the_exit_out(timing, leaving):
    named = GROWING | {"Timing": timing, "Buy-out margin": -0.004}
    plan = 0.95 * WORTH, 0, PAYMENTS
    for formula, arguments in (("LBP_BUYOUT", plan), ("LBP_INOCULATION", (*plan, 1.1))):
        own = assume(**named | leaving)
        assert call(formula, *arguments, own) == call(formula, *arguments, assume(**named))
        assert "left out" in " ".join(notes("warning", formula, *arguments, own).values())


@pytest.mark.parametrize("timing", TIMINGS)
def test_a_threshold_out_of_reach_leaves_the_shortfall_and_sensitivities(timing):
    named = FIXED | {"Portfolio_return": 0.05, "Portfolio_volatility": 0.06, "Paths": 512}
    named, plan = named | {"Timing": timing}, (85, 0, PAYMENTS)
    far = named | {"Surplus_threshold": 5, "Funding_rate": 0.04}
    plain, with_exit = (call("LBP_SHORTFALL", *plan, 0.04, assume(**n)) for n in (named, far))
    for own, usual in zip(with_exit[1:], plain[1:], strict=True):
        assert own[1] == pytest.approx(usual[1], rel=0.06 if timing == "middle" else 1e-6)
    near = far | {"Surplus_threshold": 1.3}
    table = by_heading(call("LBP_SENSITIVITY", *plan, 0.1, None, assume(**near)))
    assert pytest.approx(call("LBP_SAM", *plan, 0.1, assume(**near)), rel=1e-4) in table["SAM"]


def test_sam_and_a_forecast_release_against_one_liability():
    """Under a policy, a blank normal cost is the contributions, which come off the liability."""
    paid = column([2] * 10)
    named = FIXED | {"Portfolio_return": 0.05, "Portfolio_volatility": 0.1, "Paths": 512}
    named |= {"Surplus_threshold": 1.2, "Funding_rate": 0.04, "Funding_policy": "layered"}
    blank, stated = (
        call("LBP_BANKRUPTCY", 110, paid, PAYMENTS, assume(**each))[-1][1]
        for each in (named, named | {"Normal_cost": paid})
    )
    assert blank == stated > 0


def test_margins_growth_and_hedges_by_year():
    plan, still = (120, 0, PAYMENTS, 0), MATCHED | {"Rate_volatility": 0, "Growth_volatility": 0}
    margins = [["Year", "Margin"], [1, 0.02], [5, 0]]
    found = forecast(plan, "liability", still | {"Valuation_margin": margins})
    wanted = [call("LBP_PV", PAYMENTS[y:], 0.04 + max(0.02 - 0.005 * y, 0)) for y in range(7)]
    assert list(found[:7]) == pytest.approx(wanted, rel=1e-4)

    named = still | {"Growth_fraction": [[1, 0.6], [4, 0]], "Growth_premium": 0.05}
    assets = forecast(plan, "assets", named)
    earned = (assets[1:6] + np.array(PAYMENTS)[:5, 0]) / assets[:5] / 1.04
    assert list(earned) == pytest.approx([1.03, 1.02, 1.01, 1, 1])

    fall = [["", "Fall"], ["Rate shift", -0.01]]
    for first, other in ((0.5, 1), (1, 0.5)):
        by_year, flat = (
            stressed(plan, "surplus", fall, MATCHED | {"Hedge_ratio": each})["Fall"][1]
            for each in ([[1, first], [3, other]], first)
        )
        assert by_year == pytest.approx(flat)


def test_the_contribution_for_a_target_reaches_it():
    named = GROWING | {"Target_year": 8, "Target_chance": 0.75, "Paths": 2000}
    needed = call("LBP_JOURNEY_DETAIL", 80, 0, PAYMENTS, 0, assume(**named))[1][3]
    reached = call("LBP_JOURNEY_DETAIL", 80, column([needed] * 7), PAYMENTS, 0, assume(**named))
    assert reached[1][2] == pytest.approx(0.75, abs=0.002)


@pytest.mark.parametrize("timing", TIMINGS)
@pytest.mark.parametrize("day", [date(2025, 6, 30), date(2026, 3, 31), date(2026, 12, 31)])
@pytest.mark.parametrize("description", ["closed", *DESCRIPTIONS])
def test_the_liability_as_at_a_later_day_has_rolled_forward(description, day, timing):
    """With interest and the normal cost, less the payments."""
    payments, named = described(description) if description != "closed" else (PAYMENTS, FIXED)
    plan, named = (100, 0, payments, 0.05), named | DATED | riskless(0.05) | {"Timing": timing}
    whole, part = divmod((day - DATED["Valuation_date"]).days / 365, 1)
    start, end = forecast(plan, "liability", named)[int(whole) : int(whole) + 2]
    net_flow = end / 1.05 - start
    later = named | {"As_at": day}
    found = valued(plan, later)["Liability"]
    assert found == pytest.approx((start + part * net_flow) * 1.05**part, rel=1e-3)
    assert forecast(plan, "liability", later)[0] == pytest.approx(found)


@pytest.mark.parametrize("description", DESCRIPTIONS)
def test_actual_inflation_raises_pay_with_the_benefits(description):
    payments, named = described(description, Liability_basis="real", Inflation_estimate=0.02)
    named |= DATED | {"As_at": date(2026, 3, 31)}
    expected, actual = (
        valued((100, 0, payments, 0.05), named | {"Actual_inflation": rate}) for rate in (0.02, 0.1)
    )
    for figure in ("Liability", "Normal cost"):
        assert actual[figure] == pytest.approx(expected[figure] * 1.1 / 1.02)


def test_a_closed_period_ends_on_the_same_day_as_at_a_later_one():
    named = FIXED | DATED | riskless(0.04) | {"Funding_policy": "closed", "Amortisation_years": 6}
    paid = forecast((60, 0, PAYMENTS, 0.04), "contribution", named | {"As_at": date(2027, 3, 31)})
    assert [amount > 1e-9 for amount in paid[:6]] == [True] * 4 + [False] * 2


def test_a_buy_in_as_at_a_later_day_is_of_the_payments_then_left():
    later = ON_CURVE | DATED | {"As_at": date(2025, 9, 30)}
    whole = valued((120, 0, PAYMENTS, 0), later)
    named = later | {"Insured_payments": 0.4, "Buy-in premium": 0.4 * whole["Liability"]}
    assert valued((120, 0, PAYMENTS, 0), named)["Surplus"] == pytest.approx(whole["Surplus"])
    said = notes("read", "LBP_VALUATION", 120, 0, PAYMENTS, 0, assume(**named))
    assert "0.00% over the curve" in " ".join(said.values())


def test_candidates_may_end_in_different_ways():
    cases = [
        ["", "Release", "Sell", "Buy in"],
        ["Surplus threshold", 1.3, None, None],
        ["Endgame", None, "buy out", None],
        ["Insured payments", None, None, 0.5],
        ["Buy-in premium", None, None, WORTH / 2],
    ]
    table = by_row(call("LBP_CANDIDATES", WORTH, 0, PAYMENTS, 0, 0.1, cases, assume(**GROWING)))
    for name, *changes in list(zip(*cases, strict=True))[1:]:
        own = {row[0]: value for row, value in zip(cases[1:], changes, strict=True) if value}
        alone = call("LBP_SAM", WORTH, 0, PAYMENTS, 0.1, assume(**GROWING | own))
        assert table["SAM, with contributions fixed"][name] == pytest.approx(alone, rel=1e-3)


def test_a_low_threshold_is_named_as_the_reason_for_no_sam():
    with pytest.raises(InputError, match='over the "Surplus threshold" is released'):
        call("LBP_SAM", WORTH, 0, PAYMENTS, 0.1, assume(**GROWING, Surplus_threshold=1))
    arguments = WORTH, 0, PAYMENTS, 0, 0.1, [["", "All"], ["Surplus threshold", 1]]
    said = notes("read", "LBP_CANDIDATES", *arguments, assume(**GROWING))
    assert '"All": No amount of money' in said["Candidates"]


@pytest.mark.parametrize(
    ("named", "said"),
    [
        (DATED | {"As_at": date(2025, 3, 30)}, "no earlier than the Valuation date, 2025-03-31"),
        ({"As_at": date(2025, 3, 30)}, "Valuation date"),
        ({"Insured_payments": column([5, 11]), "Buy-in premium": 9}, "year 2 these are 11.*9.68"),
        ({"Insured_payments": 0.5}, "Buy-in premium"),
        ({"Insured_payments": 0.5, "Buy-in premium": 130}, "130.*120"),
        ({"Surplus_threshold": 0.95}, "release money from a plan in deficit"),
        ({"Endgame": "buy out", "Buy-out quote": 1e5}, "100,000.*check its unit"),
    ],
)
def test_what_cannot_be_is_refused(named, said):
    with pytest.raises(InputError, match=said):
        forecast((120, 0, PAYMENTS, 0), "assets", GROWING | named)
