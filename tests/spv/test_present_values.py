import math
from contextlib import suppress

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from lbp_xl import InputError, NoAnswer, call
from lbp_xl.spv.present_value import present_value
from tests.spv import reference
from tests.spv.reference import HUMP, assert_are_percentiles, by_label, percentiles, settings

LEVELS = [0.05, 0.5, 0.9]
SHORT = HUMP[:12]
MEANS, VOLATILITIES = np.linspace(0.12, 0.0, 12).tolist(), np.linspace(0.25, 0.02, 12).tolist()
LINKED = {"liability_basis": "real", "inflation_estimate": 0.04, "spv_inflation_volatility": 0.06}


def detail(contributions, payments, mean, volatility, **named):
    arguments = 500, contributions, payments, 0.9, mean, volatility, settings(**named)
    return by_label(call("LBP_SPV_DETAIL", *arguments))


def assert_moments(found, sample):
    error = sample.std() / math.sqrt(len(sample))
    assert found["Mean"][0] == pytest.approx(sample.mean(), abs=4 * error + 4 * found["Mean"][1])
    assert found["Standard deviation"][0] == pytest.approx(sample.std(), rel=0.02)


@pytest.mark.parametrize("timing", ["start", "middle", "end"])
@pytest.mark.parametrize("link", [-0.6, 1.0])
def test_changing_returns_and_correlated_inflation_match_a_plain_simulation(timing, link):
    paths = reference.half_year_paths(MEANS, VOLATILITIES, 12, 60_000, (0.04, 0.06, link))
    discounts, prices = (reference.at_payments(each, timing, 12) for each in paths)
    sample = SHORT @ (discounts * prices)
    named = {**LINKED, "timing": timing, "spv_inflation_correlation": link}
    for method, count in (("exact", math.inf), ("simulation", 60_000)):
        found = percentiles(
            SHORT, LEVELS, MEANS, VOLATILITIES, spv_method=method, paths=60_000, **named
        )
        assert_are_percentiles(found, LEVELS, sample, count)
    moments = detail(0, SHORT, MEANS, VOLATILITIES, **named)
    assert_moments(moments, sample)
    assert moments["Skewness"][0] == pytest.approx(stats.skew(sample), rel=0.15)


@pytest.mark.parametrize("borrowing", ["never", "allowed"])
@pytest.mark.parametrize("inflation", [0, 0.06])
def test_late_contributions_cannot_pay_early_benefits_unless_borrowing(borrowing, inflation):
    contributions = [0] * 6 + [200] * 3 + [0] * 3
    paths = reference.half_year_paths(0.06, 0.15, 12, 60_000, (0.04, inflation, 0.5))
    discounts, prices = (reference.at_payments(each, "end", 12) for each in paths)
    running = ((np.c_[SHORT] * prices - np.c_[contributions]) * discounts).cumsum(axis=0)
    sample = running[-1] if borrowing == "allowed" else running.max(axis=0)
    named = {**LINKED, "spv_inflation_volatility": inflation, "spv_inflation_correlation": 0.5}
    found = detail(contributions, SHORT, 0.06, 0.15, spv_borrowing=borrowing, paths=60_000, **named)
    assert_are_percentiles([found["Assets needed"][0]], [0.9], sample, 60_000)
    assert_moments(found, sample)
    assert (found["Mean"][1] == 0) == (borrowing == "allowed")
    assert found["Assets needed"][1] > 0
    assert found["Method"][::2] == [
        "simulation",
        "Simulated on 60,000 paths, because more is received than paid in some year.",
    ]


def test_contributions_that_never_pass_the_payments_are_netted_exactly():
    net = percentiles([amount - 20 for amount in SHORT], LEVELS, 0.06, 0.1)
    assert percentiles(SHORT, LEVELS, 0.06, 0.1, spv_contributions=[[20]] * 12) == pytest.approx(
        net
    )
    assert percentiles([5, 5], 0.9, 0.06, 0.1, spv_contributions=[[5], [5]]) == [0]


def test_early_contributions_keep_the_closed_forms():
    found = detail([300, 0, 0], SHORT, 0.06, 0.1)
    rate = 1.06 / (1 + (0.1 / 1.06) ** 2) - 1
    assert found["Mean"][:2] == [pytest.approx(call("LBP_PV", SHORT, rate) - 300 / (1 + rate)), 0]
    assert found["Method"][0] == "simulation"


@pytest.mark.parametrize(("volatility", "link"), [(0.1, 0.7), (0.28, 0)])
def test_normal_returns_follow_equations_4_and_6_of_jones(volatility, link):
    shocks, others = np.random.default_rng(3).standard_normal((2, 12, 100_000))
    spans = np.c_[[0.5] + [1] * 11]
    returns = shocks * volatility * np.sqrt(spans) + 0.06
    wobble = math.sqrt(math.log((1 + math.sqrt(1 + 4 * (0.06 / 1.04) ** 2)) / 2)) * bool(link)
    rises = 1.04**spans * np.exp(
        wobble * np.sqrt(spans) * (link * shocks + math.sqrt(1 - link**2) * others)
    )
    sample = SHORT @ (np.maximum(1 + returns, 0.1) ** -spans * rises).cumprod(axis=0)
    named = {**LINKED, "spv_inflation_volatility": 0.06 * bool(link), "timing": "middle"}
    named |= {"spv_inflation_correlation": link, "return_distribution": "normal", "paths": 50_000}
    assert_are_percentiles(
        percentiles(SHORT, LEVELS, 0.06, volatility, **named), LEVELS, sample, 5e4
    )
    found = detail(0, SHORT, 0.06, volatility, **named)
    assert found["Mean"][0] == pytest.approx(sample.mean(), abs=4 * sample.std() / 316)
    assert found["Method"][0] == "simulation"


def test_level_payments_have_kellisons_closed_forms():
    centre, spread = reference.log_moments(0.07, 0.15)
    m1, m2 = (math.exp(-k * centre + (k * spread) ** 2 / 2) for k in (1, 2))
    first, second = (m * (m**30 - 1) / (m - 1) for m in (m1, m2))
    variance = ((m2 + m1) * second - 2 * m2 * first) / (m2 - m1) - first**2
    assert call("LBP_SPV_MEAN", [1] * 30, 0.07, 0.15) == pytest.approx(first, rel=1e-12)
    assert call("LBP_SPV_STDEV", [1] * 30, 0.07, 0.15) ** 2 == pytest.approx(variance, rel=1e-9)


def test_a_tiny_deviation_keeps_its_digits():
    assert call("LBP_SPV_STDEV", [1], 0, 1e-10) == pytest.approx(1e-10, rel=1e-9, abs=0)


@pytest.mark.parametrize("method", ["lognormal", "inverse gamma", "three moments"])
def test_each_fit_has_the_moments_that_it_claims(method):
    scores = np.linspace(-4.7, 4.7, 400)
    values = percentiles(SHORT, stats.norm.cdf(scores), 0.06, 0.12, spv_method=method)
    weights = stats.norm.pdf(scores) / stats.norm.pdf(scores).sum()
    mean = weights @ values
    deviation = math.sqrt(weights @ (values - mean) ** 2)
    true = detail(0, SHORT, 0.06, 0.12)
    assert [mean, deviation] == pytest.approx(
        [true["Mean"][0], true["Standard deviation"][0]], rel=1e-3
    )
    skewness = weights @ (values - mean) ** 3 / deviation**3
    assert (abs(skewness / true["Skewness"][0] - 1) < 0.005) == (method == "three moments")
    row = call("LBP_SPV_TABLE", SHORT, 0.5, 0.06, 0.12, settings(spv_method=method))[1]
    assert row[3] == pytest.approx(2 * weights[200:] @ values[200:], rel=1e-4)
    assert call(
        "LBP_SPV_PROB", SHORT, row[1], 0.06, 0.12, settings(spv_method=method)
    ) == pytest.approx(0.5)


@pytest.mark.parametrize("compounding", ["annual", "semi-annual", "continuous"])
def test_the_implied_rate_gives_the_percentile_back(compounding):
    named = settings(compounding=compounding, timing="middle", **LINKED)
    for _, assets, rate, *_ in call("LBP_SPV_TABLE", HUMP, 0, 0.06, 0.12, named)[1:]:
        assert call("LBP_PV", HUMP, rate, named) == pytest.approx(assets, rel=1e-10)


@pytest.mark.parametrize("paid_in", [[20, 15, 10], [0, 0, 90], [0] * 40 + [300]])
def test_with_contributions_the_implied_rate_still_gives_the_percentile_back(paid_in):
    rows = [["SPV contributions", 1, paid_in[0]], *([None, *x] for x in enumerate(paid_in[1:], 2))]
    header, *table = call("LBP_SPV_TABLE", HUMP, 0, 0.06, 0.12, rows)
    assert header[8] == "Rate on payments less contributions"
    for _, assets, leading, *_, net_rate, net_error, rate, _ in table:
        assert leading == net_rate
        assert call("LBP_PV", HUMP, rate, rows) == pytest.approx(assets, rel=1e-10)
        received = np.dot(paid_in, (1 + net_rate) ** -np.arange(1.0, len(paid_in) + 1))
        assert call("LBP_PV", HUMP, net_rate) - received == pytest.approx(assets, rel=1e-10)
        assert 0 <= net_error < 0.002


@pytest.mark.parametrize("method", ["exact", "simulation"])
def test_projected_payments_average_what_was_projected(method):
    named = settings(
        **LINKED | {"liability_basis": "projected"}, timing="middle", spv_method=method
    )
    assert call("LBP_SPV_MEAN", [100] * 30, 0, 0, named) == pytest.approx(3000, rel=1e-12)
    nearly_all = call("LBP_SPV_TABLE", [100] * 30, 0.001, 0, 0, named)[1][3]
    assert nearly_all == pytest.approx(3000, rel=0.007)  # uncentred, it is 2.5% more


def test_real_returns_value_real_payments_as_they_stand():
    real, value = settings(liability_basis="real"), 100 / 1.02 + 100 / 1.02**2
    assert call("LBP_SPV_MEAN", [100, 100], [["Real return"], [0.02]], 0, real) == pytest.approx(
        value
    )
    mixes = [["Name", "Real return (%)", "Volatility (%)"], ["Linkers", 2, 0]]
    assert call("LBP_SPV_COMPARE", [100, 100], 0.5, mixes, real)[1][1] == pytest.approx(value)
    classes = [["Class", "Real return", "Volatility", "Linkers"], ["Linkers", 0.02, 0, 1]]
    assert call("LBP_LEAST_ASSETS", [100, 100], 0.5, classes, real)[1][1] == pytest.approx(value)
    with pytest.raises(InputError, match="nominal returns"):
        call("LBP_SPV_COMPARE", [100, 100], 0.5, mixes)


def test_the_defaults_are_fixed_payments_and_annual_compounding():
    assert percentiles([0, 121], 0.5, 0.1, 0) == pytest.approx(100)
    assert percentiles([100], 0.5, 0, 0, liability_basis="real") == pytest.approx(103)


def test_a_range_of_probabilities_spills_in_its_own_shape():
    one = call("LBP_SPV_PCTL", SHORT, 0.5, 0.06, 0.1)
    (across,) = call("LBP_SPV_PCTL", SHORT, [[0.5, 0.9]], 0.06, 0.1)
    assert call("LBP_SPV_PCTL", SHORT, [[0.5], [0.9]], 0.06, 0.1) == [[one], [across[1]]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((SHORT, 1, 0.06, 0.1), "above 0 and below 1"),
        ((SHORT, 75, 0.06, 0.1), "enter 0.75"),
        ((SHORT, None, 0.06, 0.1), "probability: found a blank"),
        ((SHORT, 0.5, None, 0.1), "mean_return: found a blank"),
        ((SHORT, 0.5, [0.06] * 5, 0.1), "one for each of 12 years"),
        ((SHORT, 0.5, [0.06] + [None] * 11, 0.1), "one for each of 12 years"),
        ((SHORT, 0.5, 0.06, [0.1] * 5 + [None] + [0.1] * 6), "volatility, row 6"),
        ((SHORT, 0.5, "glide", 0), '"glide path" or "scenarios"'),
        ((SHORT, 0.5, "portfolio", 0.1), "returns come from the portfolio"),
        ((SHORT, 0.5, 0.06, 0.4, settings(return_distribution="normal")), "Set .* to lognormal"),
        ((SHORT, 0.5, 0.06, 0.1, settings(spv_inflation_volatility=0.01)), "would change nothing"),
        (
            (SHORT, 0.5, 0.06, 0.1, settings(spv_method="lognormal", spv_contributions=[[999]])),
            "no year in which",
        ),
        (([1e30] * 150, 0.999, -0.5, 0.99, settings(spv_method="simulation")), "too large"),
    ],
)
def test_bad_input_is_refused_with_the_cause(arguments, message):
    with pytest.raises(InputError, match=message):
        call("LBP_SPV_PCTL", *arguments)


def test_a_percentile_beyond_the_paths_has_no_answer():
    with pytest.raises(NoAnswer, match="100 paths cannot measure"):
        percentiles(SHORT, 0.999, 0.06, 0.1, spv_method="simulation", paths=100)


def test_long_work_is_refused_before_it_starts():
    classes = [["A", 0.08, 0.2, 1], ["B", 0.03, 0.05, 0]]
    with pytest.raises(InputError, match="limit for a cell"):
        call("LBP_LEAST_ASSETS", HUMP, 0, classes, settings(spv_method="simulation", paths=2e6))


@given(
    st.sampled_from([[1e30] * 150, [1e-300], [1e30, 1e-300] * 5, [0] * 149 + [1], [1]]),
    st.sampled_from([-0.5, 0, 0.9999]),
    st.sampled_from([0, 1e-300, 1e-8, 0.1, 0.9999]),
    st.fixed_dictionaries(
        {
            "spv_method": st.sampled_from(
                ["exact", "simulation", "inverse gamma", "three moments"]
            ),
            "return_distribution": st.sampled_from(["lognormal", "normal"]),
            "timing": st.sampled_from(["start", "end"]),
            "inflation_estimate": st.sampled_from([-0.5, 0.9999]),
            "spv_inflation_volatility": st.sampled_from([0, 0.9999]),
            "spv_inflation_correlation": st.sampled_from([-1, 1]),
        }
    ),
    st.sampled_from([0, [1e30, 0, 1e30]]),
)
def test_extreme_inputs_give_a_number_or_a_refusal(payments, mean, volatility, named, paid_in):
    named = settings(liability_basis="real", paths=40, **named)
    for formula, *arguments in (
        ("LBP_SPV_TABLE", payments, [0.1, 0.9]),
        ("LBP_SPV_DETAIL", 1, paid_in, payments, 0.5),
    ):
        with suppress(InputError):
            rows = call(formula, *arguments, mean, volatility, named)
            assert all(isinstance(v, str) or math.isfinite(v) for row in rows for v in row)


def test_the_number_of_threads_does_not_change_a_simulation(monkeypatch):
    found = []
    for threads in (1, 3):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        present_value.cache_clear()
        found += [percentiles(SHORT, LEVELS, 0.06, 0.1, spv_method="simulation", **LINKED).tolist()]
    assert found[0] == found[1]


@pytest.mark.parametrize(("early", "needed"), [(99, 1), (100, 0), (101, -1)])
def test_a_late_contribution_is_no_part_of_a_surplus(early, needed):
    found = detail([early, 0, 1000], [0, 100], 0, 0)
    assert (found["Assets needed"][0], found["Mean"][0]) == pytest.approx((needed, needed))


def test_contributions_of_0_among_the_assumptions_are_none():
    assert detail([5] * 3, SHORT, 0.06, 0.1, spv_contributions=0) == detail(
        [5] * 3, SHORT, 0.06, 0.1
    )
