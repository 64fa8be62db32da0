import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lbp_xl import InputError, call
from tests.dc import reference

TERMS = [0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30]
FACTORS = 0.05, -0.02, 0.015


def curve(decay=0.7308):
    return [[term, reference.spot(FACTORS, term, decay)] for term in TERMS]


@given(st.floats(0, 45), st.floats(-0.02, 0.12), st.sampled_from([1, 2, 4, 12]))
def test_price_on_a_flat_curve_is_a_deferred_growing_annuity(years, rate, per_year):
    ratio = 1.02 * math.exp(-rate)
    step = ratio ** (1 / per_year)
    expected = ratio**years * sum(step**h for h in range(1, 20 * per_year + 1)) / per_year
    price = call("LBP_RETIREMENT_BOND", years, rate, [["Payments per year", per_year]])
    assert price == pytest.approx(expected, rel=1e-11)


def test_a_real_curve_with_no_cola_gives_the_annuity_certain():
    real = [["COLA", 0], ["Compounding", "annual"], ["Payout years", 25]]
    expected = 1.015**-10 * (1 - 1.015**-25) / 0.015
    assert call("LBP_RETIREMENT_BOND", 10, 0.015, real) == pytest.approx(expected, rel=1e-12)


def test_duration_is_the_sensitivity_to_a_parallel_shift():
    up, down = (
        call("LBP_RETIREMENT_BOND", 12.5, [[term, rate + shift] for term, rate in curve()])
        for shift in (1e-6, -1e-6)
    )
    expected = math.log(down / up) / 2e-6
    assert call("LBP_RETIREMENT_DURATION", 12.5, curve()) == pytest.approx(expected, rel=1e-7)


def test_fits_recover_a_nelson_siegel_curve():
    _, _, fixed, _ = call("LBP_NELSON_SIEGEL", curve())
    assert fixed[1:] == pytest.approx([*FACTORS, 0.7308, 0], abs=1e-12)
    _, _, fixed, free = call("LBP_NELSON_SIEGEL", curve(decay=0.31))
    assert free[1:] == pytest.approx([*FACTORS, 0.31, 0], abs=1e-6)
    assert fixed[-1] > 1e-4


@given(st.lists(st.floats(1e-6, 0.1), min_size=10, max_size=10))  # a 0 is refused as a blank
def test_each_fit_is_at_least_as_close_as_the_one_before(rates):
    _, *rows = call("LBP_NELSON_SIEGEL", np.column_stack([TERMS, rates]))
    by_data, fixed, free = (row[-1] for row in rows)
    assert free <= fixed + 1e-9
    assert fixed <= by_data + 1e-12


@pytest.mark.parametrize(
    ("quotes", "short", "medium"),
    [
        ({0.25: 0.02, 1: 0.025, 2: 0.03, 5: 0.032, 10: 0.035}, 0.02, 0.03),
        ({1: 0.025, 3: 0.031, 5: 0.032, 10: 0.035}, 0.025, 0.032),
    ],
)
def test_data_based_factors_price_as_the_paper_does(quotes, short, medium):
    factors = 0.035, short - 0.035, 2 * medium - short - 0.035
    rows = list(quotes.items())
    assert call("LBP_NELSON_SIEGEL", rows)[1][1:4] == pytest.approx(factors)
    expected = reference.bond_price(lambda term: reference.spot(factors, term), 35)
    price = call("LBP_RETIREMENT_BOND", 35, rows, [["Curve fit", "data-based"]])
    assert price == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((-1, 0.03), "years_to_retirement: found -1"),
        ((2050, 0.03), "years from 0 to 90"),
        ((10, 0.03, [["Payments per year", 5]]), "expected 1, 2, 3, 4, 6 or 12"),
        ((10, [[2, 0.03], [5, 0.04]], [["Curve fit", "data-based"]]), "curve: .* 10 years or more"),
        ((10, [[2, 0.03], [5, 0.04]], [["Curve fit", "least squares"]]), "at least 3 terms"),
        ((90, -0.5, [["COLA", 0.99], ["Payout years", 60]]), "too large or too small"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        call("LBP_RETIREMENT_BOND", *arguments)
