"""The greatest payout that an account can fund."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtri

from lbp_xl import call

SAVING, DRAWING = [[6000]] * 10, [[0]] * 10 + [[1]] * 15
VARIANCE = math.log1p((0.1 / 1.06) ** 2)
DRIFT = math.log(1.06) - VARIANCE / 2


def payout(assets, contributions, payments, level, volatility=0.1, assumptions=None):
    arguments = assets, contributions, payments, level, 0.06, volatility, assumptions
    label, multiple, error, _ = call("LBP_SPV_DETAIL", *arguments)[-1]
    assert label == "Greatest payout"
    return multiple, error


def test_one_payment_is_a_percentile_of_what_the_assets_grow_to():
    grown = 100 * math.exp(5 * DRIFT + ndtri(0.1) * math.sqrt(5 * VARIANCE))
    assert payout(100, 0, [[0]] * 4 + [[1]], 0.9) == pytest.approx((grown, 0))


def test_with_no_risk_it_is_the_annuity_that_the_savings_buy():
    saved = 50_000 * 1.06**10 + 6000 * (1.06**10 - 1) / 0.06
    annuity = (1 - 1.06**-15) / 0.06
    assert payout(50_000, SAVING, DRAWING, 0.9, 0)[0] == pytest.approx(saved / annuity)


def test_a_plain_account_that_draws_it_lasts_with_that_probability_within_the_stated_error():
    income, error = payout(50_000, SAVING, DRAWING, 0.9)
    growth = np.exp(np.random.default_rng(1).normal(DRIFT, VARIANCE**0.5, (25, 100_000)))

    def lasts(drawn):
        account = np.full(growth.shape[1], 50_000.0)
        for year, each in enumerate(growth):
            account = account * each + (6000 if year < 10 else -drawn)
        return (account >= 0).mean()

    assert lasts(income + 3 * error) < 0.9 < lasts(income - 3 * error)
    assert 0.002 < error / income < 0.01


@settings(max_examples=12, derandomize=True, deadline=None)
@given(
    assets=st.floats(20, 500),
    contributions=st.lists(st.floats(0, 30), min_size=2, max_size=6),
    payments=st.lists(st.floats(0.5, 20), min_size=6, max_size=9),
    level=st.floats(0.1, 0.9),
    matched=st.integers(0, 2),
)
def test_paying_it_needs_just_the_assets(assets, contributions, payments, level, matched):
    settings = [["SPV method", "simulation"], ["Paths", 200]]
    settings += [["Matching curve", 0.03], ["Matched years", matched]]
    multiple, _ = payout(assets, contributions, payments, level, 0.1, settings)
    scaled = [multiple * each for each in payments]
    needed = call("LBP_SPV_DETAIL", assets, contributions, scaled, level, 0.06, 0.1, settings)
    assert needed[1][1] == pytest.approx(assets, rel=1e-7)


def test_an_empty_account_cannot_draw_on_contributions_that_come_later():
    few = [["Paths", 100]]
    assert payout(0, [[0], [5]], [[1]] * 3, 0.5, 0.1, few)[0] == 0
    assert payout(0, [[0], [5]], [[1]] * 3, 0.5, 0.1, [*few, ["SPV borrowing", "allowed"]])[0] > 1


def test_where_only_the_payout_needs_more_paths_the_other_rows_still_answer():
    """The payments as given exceed the contributions, but those that can be funded do not."""
    assert payout(1, [[5]] * 3, [[10]] * 9, 0.999, 0.1, [["Paths", 100]]) == ("n/a", "n/a")
