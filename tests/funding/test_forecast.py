"""The forecast against a plain implementation, closed forms and the laws that it must keep."""

import math
from dataclasses import replace
from functools import cache
from unittest import mock

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lbp_xl.compiled.kept import forget
from lbp_xl.economy.conventions import Compounding, Timing
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.factors import AARate, Economy
from lbp_xl.economy.sampling import Simulation
from lbp_xl.economy.scenario_set import ScenarioSet
from lbp_xl.economy.vasicek import Vasicek
from lbp_xl.errors import InputError
from lbp_xl.funding import fans, forecast
from lbp_xl.funding.fans import fan
from lbp_xl.funding.forecast import Projection, kept_course
from lbp_xl.funding.measures import Measure
from lbp_xl.funding.policy import Policy
from lbp_xl.solvency.bankruptcy import bankruptcy_estimates
from lbp_xl.solvency.changing_mix import ScenarioMix
from lbp_xl.solvency.ladder import Ladder
from lbp_xl.solvency.mix import Mix
from lbp_xl.solvency.plan import Funding
from lbp_xl.solvency.ratios import funded_ratio
from tests.funding import plain
from tests.funding.cases import PAYMENTS, POLICIES, TIMINGS, scheme, uss_payments, with_model

_CURVE = Curve.from_quotes([1, 5, 20], [0.02, 0.04, 0.05], "spot", Compounding.ANNUAL)
_policies = st.builds(
    Policy,
    st.sampled_from(POLICIES),
    st.integers(1, 25),
    st.sampled_from([0, 0.03]),
    st.integers(1, 6),
    st.sampled_from([(), (0.4,) * 6]),
    st.sampled_from([(), (2.0,) * 9]),
    st.sampled_from(["fixed", "market"]),
    st.sampled_from([0, 0.01]),
    instalments=st.sampled_from([(), (1.5,) * 4 + (0.5,) * 8]),
    deferred_gains=st.sampled_from([0, -4]),
)


@given(_policies, st.sampled_from(TIMINGS), st.floats(5, 70), st.integers(0, 99))
def test_every_path_is_that_of_a_plain_implementation(policy, timing, assets, seed):
    random, years, paths = np.random.default_rng(seed), 14, 3
    returns, inflation = random.normal(
        [[[0.06]], [[0.02]]], [[[0.15]], [[0.02]]], (2, paths, years)
    )
    costs, payments = (0.5,) * 8 + (0.0,) * 6, PAYMENTS[:years]
    own = scheme(policy, ScenarioMix(ScenarioSet(returns, inflation)), paths=paths)
    plan = replace(own.model.plan, assets=assets, contributions=costs, liabilities=payments)
    plan = replace(
        plan, basis="real", timing=timing, inflation_estimate=0, compounding="continuous"
    )
    own = replace(with_model(own, plan=plan), discount=_CURVE)
    course, aa = kept_course(own), own.model.economy.aa
    assert forecast.planned_contributions(own)[0] == pytest.approx(course.contribution[0, 0])
    steps = Timing("start" if timing == "start" else "end").steps(years)
    rates = AARate(aa).simulate(own.model.simulation, np.arange(paths), steps)
    rates = rates if timing == "start" else np.vstack(([aa.start] * paths, rates))

    for path in range(paths):

        def discount(t, term, path=path):
            if policy.basis == "fixed":
                later, now = _CURVE.discount(np.array([t + term, t]))
                return later / now
            price = replace(aa, start=rates[t, path]).discount(np.array([float(term)]))[0]
            return price * math.exp(-policy.margin * term)

        prices = np.cumprod([1, *(1 + inflation[path])])
        wait, cached = plan.timing.first_step, cache(discount)
        rows = plain.forecast(assets, costs, payments, returns[path], prices, wait, cached, policy)
        np.testing.assert_allclose(np.array(course[:3])[..., path].T, rows, 1e-9, 1e-9)


@pytest.mark.parametrize("timing", TIMINGS)
@pytest.mark.parametrize("method", ["closed", "layered"])
@pytest.mark.parametrize(("growth", "smoothing"), [(0, 1), (0.03, 5)])
def test_at_the_discount_rate_a_deficit_is_gone_on_its_last_day(timing, method, growth, smoothing):
    policy = Policy(method, 12, growth, smoothing)
    own = scheme(policy, Mix(0.05, 0), paths=1, assets=40, contributions=(1,) * 20, timing=timing)
    course = kept_course(own)
    surplus = (course.assets - course.liability)[:, 0]
    assert (surplus[:12] < -1).all()
    np.testing.assert_allclose(surplus[12:], 0, atol=1e-10)
    np.testing.assert_allclose(course.contribution[12:20], 1, atol=1e-10)
    assert course.ruin[0] == 30


@pytest.mark.parametrize("timing", TIMINGS)
@pytest.mark.parametrize("method", ["schedule", *POLICIES])
def test_at_the_discount_rate_the_money_balances_on_every_path(timing, method):
    """Inflation still moves the payments, and so the contributions."""
    policy, closed = Policy(method, 5, smoothing_years=3), (*PAYMENTS, 0)
    own = scheme(policy, Mix(0.05, 0), assets=95, liabilities=closed, basis="real", timing=timing)
    course, plan = kept_course(own), own.model.plan
    payments = forecast.Valuer(own).futures(np.arange(512), 31).payments
    net = (course.contribution - payments)[:30] * 1.05 ** -plan.times[:30, None]
    wet = course.ruin == 31
    assert wet.sum() > 50
    assert np.ptp(course.assets[30, wet]) > 1
    np.testing.assert_allclose(
        (95 + net.sum(axis=0))[wet], course.assets[30, wet] / 1.05**30, 0, 1e-9
    )
    owed = 95 + net.sum(axis=0) + course.unmet
    np.testing.assert_allclose(owed, course.assets[30] / 1.05**30, 0, 1e-7)


def test_a_stationary_plan_has_dufresnes_moments():
    """Dufresne (1988): F' = (1 + i)(F + C - B) and C = NC + (AL - F) / annuity, from F = AL."""
    rate, deviation, period, liability, cost, years, paths = 0.05, 0.05, 10, 100, 4, 61, 40_000
    benefit = cost + liability * rate / (1 + rate)
    payments, costs = (benefit,) * (years - 1) + (liability,), (cost + 0.0,) * (years - 1)
    # A contribution cannot be negative, so both flows are raised until the floor is out of reach.
    payments, costs = [x + 50 for x in payments], [x + 50 for x in (*costs, 0)]
    own = scheme(Policy("open", period), Mix(rate, deviation), assets=liability, timing="start")
    plan = replace(own.model.plan, contributions=tuple(costs), liabilities=tuple(payments))
    course = kept_course(with_model(own, plan=plan, simulation=Simulation(paths, sampling="plain")))
    np.testing.assert_allclose(course.liability, liability)
    k = 1 / sum((1 + rate) ** -year for year in range(period))
    a, b = (1 - k) ** 2 * ((1 + rate) ** 2 + deviation**2), (deviation / (1 + rate)) ** 2
    for year in (5, 59):
        variance = b * liability**2 * (1 - a**year) / (1 - a)
        for sample, mean, spread in (
            (course.assets[year], liability, variance),
            (course.contribution[year] - 50, cost, k**2 * variance),
        ):
            squares = (sample - sample.mean()) ** 2
            assert abs(sample.mean() - mean) < 3 * sample.std() / math.sqrt(paths)
            assert abs(squares.mean() - spread) < 3 * squares.std() / math.sqrt(paths)


@pytest.mark.parametrize(
    ("policy", "first", "ratios", "contributions"),
    [
        (Policy("layered", smoothing_years=5), 0.1645, (0.579, 0.984, 1.816), (0, 0.128, 1.58)),
        (Policy("open", growth=0.03), 0.128995, (0.579, 0.977, 1.808), (0, 0.067, 1.223)),
        (Policy("closed"), 0.1645, (0.647, 1.002, 1.815), (0, 0, 2.072)),
    ],
)
def test_uss_matches_a_separate_implementation(data, policy, first, ratios, contributions):
    own = scheme(policy, paths=20_000, rate=0.055, assets=40, timing="middle")
    own = with_model(own, plan=replace(own.model.plan, liabilities=uss_payments(data)))
    ratio, paid = (fan(own, m, (0.05, 0.5, 0.95)) for m in ("funded ratio", "contribution"))
    assert ratio[0][0].value == pytest.approx(0.951946, abs=1e-6)
    assert paid[0][0].value == pytest.approx(first, abs=1e-6)
    found = [each.value for each in (*ratio[10], *paid[10])]
    assert found == pytest.approx([*ratios, *contributions], rel=0.02, abs=0.02)


@pytest.mark.parametrize("strategy", [Mix(0.06, 0.11), Ladder()])
@pytest.mark.parametrize("timing", TIMINGS)
def test_a_schedule_runs_dry_as_the_solvency_engine_says(strategy, timing):
    flows = {"assets": 95, "contributions": (5, 4, 3, 2, 1), "basis": "real", "timing": timing}
    own = scheme(None, strategy, paths=4000, sponsor_failure=0.1, **flows)
    course, model = kept_course(own), own.model
    assert course.assets[0, 0] / course.liability[0, 0] == pytest.approx(
        funded_ratio(model.plan, own.discount)
    )
    if timing == "middle":  # other steps, so other paths
        curve = bankruptcy_estimates(model)
        assert abs(np.mean(course.ruin < 30) - curve.probabilities[-1]) < 0.015
    else:
        ruin = model.fund().ruin_years(Funding.of(model.plan), np.arange(4000))
        assert 0.1 < np.mean(ruin < 30) < 0.9
        np.testing.assert_array_equal(course.ruin, ruin)


@pytest.mark.parametrize("timing", TIMINGS)
def test_a_ladder_at_a_certain_rate_earns_the_market_basis(timing):
    economy = Economy(aa=Vasicek(0.04, 0.04, 0.5, 0))
    policy = Policy("closed", 10, basis="market")
    own = scheme(policy, Ladder(0, 30), economy, paths=2, assets=30, timing=timing)
    course = kept_course(own)
    assert course.contribution[0, 0] > 4
    np.testing.assert_allclose(course.contribution[:10], course.contribution[0, 0])
    np.testing.assert_allclose(course.assets[10:], course.liability[10:])


def test_a_margin_is_added_to_the_rates_as_they_are_quoted():
    economy = Economy(aa=Vasicek(math.log(1.04), math.log(1.04), 0.5, 0))
    market = scheme(Policy(basis="market", margin=0.01), economy=economy, paths=2)
    np.testing.assert_allclose(
        kept_course(market).liability, kept_course(scheme(paths=2)).liability
    )


def test_a_failed_sponsor_pays_nothing_more_and_its_normal_cost_no_longer_counts():
    own = scheme(Policy("open", floor=(1,) * 30), paths=4000, contributions=(1,) * 30)
    failing = with_model(own, plan=replace(own.model.plan, sponsor_failure=0.1))
    course, whole = kept_course(failing), kept_course(scheme(paths=1)).liability
    paying = course.contribution > 0
    assert (paying[1:] <= paying[:-1]).all()
    assert paying.mean(axis=1) == pytest.approx(0.9 ** np.arange(1, 31), abs=0.025)
    expected = np.where(paying[:-1], kept_course(own).liability[1:], whole[1:])
    np.testing.assert_allclose(course.liability[1:], expected)


def test_a_second_measure_does_not_simulate_again():
    own = scheme(Policy("layered"), paths=333)
    with mock.patch.object(Projection, "run", autospec=True, side_effect=Projection.run) as run:
        for measure in Measure:
            fan(own, measure, (0.5,))
        fan(own, "assets", (0.1, 0.9))
    assert run.call_count == 1


def test_a_forecast_too_large_to_keep_gives_the_same_figures_on_any_threads():
    own, levels = scheme(Policy("layered", smoothing_years=5), Ladder(), paths=2500), (0.05, 0.5)
    kept = {measure: fan(own, measure, levels) for measure in Measure}
    forget()
    with (
        mock.patch.object(forecast, "LARGEST_KEPT", 1),
        mock.patch.object(forecast, "_BLOCK", 700),
        mock.patch.object(fans, "_MOST_VALUES_HELD", 2500 * 11),
        mock.patch.object(numba.config, "NUMBA_NUM_THREADS", 1),
    ):
        assert {measure: fan(own, measure, levels) for measure in Measure} == kept


def test_the_engine_refuses_what_has_no_meaning():
    with pytest.raises(InputError, match="year 2 the Contribution cap, 1, is under"):
        Policy("open", floor=(0, 2), cap=(1, 1))
    with pytest.raises(InputError, match="leaves no liability"):
        kept_course(scheme(Policy("open"), contributions=(6,) * 30))
