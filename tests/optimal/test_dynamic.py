"""The best growth fraction and hedge on today's markets."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lbp_xl import call
from lbp_xl.compiled import kept
from tests.funding.typed import MARKET, by_heading, by_row, column, forecast, uss_today
from tests.inputs.typed import assume

DYNAMIC = MARKET | {"Strategy": "dynamic", "Paths": 2000}
PAYMENTS = column(np.linspace(6, 2, 20))


def test_uss_needs_an_eighth_less_than_under_a_fixed_strategy(data):
    named = DYNAMIC | {"Collateral_buffer": 0.03, "Paths": 10_000}
    found = call("LBP_SAM", 60, 0, uss_today(data), 0.1, assume(**named))
    assert found > 1.182 - 0.01


@settings(max_examples=8, deadline=None, derandomize=True)
@given(
    years=st.integers(5, 30),
    paid=st.sampled_from([0, 1, 3]),
    limit=st.sampled_from([0.03, 0.1, 0.3]),
    premium=st.floats(0.01, 0.06),
    timing=st.sampled_from(["start", "middle", "end"]),
    other=st.sampled_from(
        [{}, {"Indexation_cap": 0.035}, {"Liability_basis": "fixed"}, {"Collateral_buffer": 0.03}]
    ),
)
def test_it_is_never_worse_than_the_best_fixed_strategy(years, paid, limit, premium, timing, other):
    plan = 3 * years, column([paid] * 4), column(np.linspace(6, 2, years)), limit
    named = MARKET | other | {"Growth_premium": premium, "Timing": timing, "Paths": 1000}
    settings = [[0, 0.1, 0.3, 0.6]], [[0.5, 1]]
    grid = by_heading(call("LBP_HEDGE_GRID", *plan, *settings, assume(**named)))
    _, _, high = call("LBP_SAM_DETAIL", *plan, assume(**named, Strategy="dynamic"))[1][:3]
    assert high >= max(grid["95% low"])


def test_it_is_the_same_on_any_number_of_threads(monkeypatch):
    def on(threads):
        monkeypatch.setattr("numba.config.NUMBA_NUM_THREADS", threads)
        kept.forget()
        named = assume(**DYNAMIC | {"Collateral_buffer": 0.03, "Paths": 5000})
        return call("LBP_DYNAMIC_GRID", 60, 0, PAYMENTS, "growth fraction", named)

    assert on(1) == on(3)


def test_its_triggers_can_be_pasted_and_give_the_sam_that_is_reported():
    named = MARKET | {"Paths": 512}
    arguments = 60, 0, PAYMENTS, 0.1
    detail = by_row(call("LBP_DYNAMIC_DETAIL", *arguments, assume(**named)))
    dynamic, triggers, fixed = detail.values()
    assert dynamic["SAM"] > fixed["SAM"] < triggers["SAM"]
    named |= {"De-risking steps": call("LBP_DYNAMIC_STEPS", *arguments, assume(**named))}
    today = [value for heading, value in triggers.items() if "today" in heading]
    named |= dict(zip(("Growth_fraction", "Hedge_ratio"), today, strict=True))
    assert call("LBP_SAM", *arguments, assume(**named)) == pytest.approx(triggers["SAM"], rel=1e-3)


def test_a_forecast_holds_what_sam_holds():
    named = assume(**DYNAMIC | {"Paths": 256})
    after_payment = call("LBP_ASSET_PERCENTILES", 62, 0, PAYMENTS, 0.25, named)
    found = forecast((62, 0, PAYMENTS, 0.04), "assets", DYNAMIC | {"Paths": 256}, 0.25)
    assert list(found[1:]) == pytest.approx([row[1] for row in after_payment[1:-1]], abs=1e-6)


@pytest.mark.parametrize("timing", ["start", "end"])
def test_uncertain_contributions_have_the_spread_that_is_given(timing):
    named = {"Liability_basis": "fixed", "Portfolio_return": 0, "Portfolio_volatility": 0}
    named |= {"Contribution_volatility": 0.3, "Timing": timing, "Paths": 4096}
    plan, deviation = (50, column([10] * 3), PAYMENTS), np.sqrt(np.log(1.09))
    upper = 10 * np.exp(deviation - deviation**2 / 2)
    assert forecast((*plan, 0.04), "contribution", named, 0.8413)[0] == pytest.approx(
        upper, rel=0.01
    )
    assets = call("LBP_ASSET_PERCENTILES", *plan, 0.8413, assume(**named))
    assert assets[1][1] == pytest.approx(50 - 6 + upper, abs=0.1)
