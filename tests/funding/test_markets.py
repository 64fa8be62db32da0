"""Forecasts and value at risk in the market economy."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtri

from lbp_xl.economy.increases import Increases
from lbp_xl.economy.market.paths import Paths
from lbp_xl.economy.scenario_set import ScenarioSet
from lbp_xl.funding.forecast import kept_course
from lbp_xl.funding.policy import Policy
from lbp_xl.funding.valuation import position
from lbp_xl.funding.value_at_risk import split, surplus_risk
from lbp_xl.solvency.changing_mix import ScenarioMix
from lbp_xl.solvency.ladder import Ladder
from lbp_xl.solvency.market.hedged import Hedged
from lbp_xl.solvency.mix import Mix
from lbp_xl.solvency.plan import Funding
from lbp_xl.solvency.ratios import present_value
from tests.funding.cases import PAYMENTS, TIMINGS, market, scheme, with_model

ON_MARKET = Policy(basis="market")
_PAYMENTS = [
    {"basis": "fixed"},
    {"basis": "real"},
    {"basis": "projected", "increases": Increases(share=0.6)},
    {"basis": "real", "increases": Increases(0, 0.05)},
]


@pytest.mark.parametrize("timing", TIMINGS)
@pytest.mark.parametrize("payments", _PAYMENTS)
def test_a_fully_funded_and_fully_hedged_plan_stays_so(timing, payments):
    own = scheme(ON_MARKET, Hedged(0, 1), market(), paths=64, timing=timing, **payments)
    value = present_value(own.model.plan, own.model.economy.market)
    course = kept_course(with_model(own, plan=replace(own.model.plan, assets=value)))
    np.testing.assert_allclose(course.liability[0], value)
    assert np.ptp(course.liability[10]) > 0.1 * value
    exact = timing != "middle" or "increases" not in payments or payments["basis"] == "real"
    np.testing.assert_allclose(
        course.assets, course.liability, 0, value * (1e-9 if exact else 1e-3)
    )


def test_under_a_schedule_the_discount_rate_does_not_move_the_assets():
    one, other = (
        kept_course(scheme(None, Hedged(0.2, 1), market(), 64, rate, timing="middle")).assets
        for rate in (0.02, 0.09)
    )
    np.testing.assert_array_equal(one, other)


@pytest.mark.parametrize("timing", TIMINGS)
def test_the_liability_is_each_payment_priced_on_the_paths_curve(timing):
    policy = Policy("open", basis="market", margin=0.01)
    own = scheme(policy, economy=market(), paths=50, timing=timing, contributions=(1,) * 20)
    plan = replace(own.model.plan, compounding="continuous")
    own, economy = with_model(own, plan=plan), own.model.economy.market
    steps = np.ones(30) if timing != "start" else plan.timing.steps(30)
    x = Paths(economy, own.model.simulation, np.arange(50), steps).rate()[7 - (timing != "start")]
    terms = plan.times[:23]
    a, b = economy.price_terms(7, terms)
    prices = np.exp(b - 0.01 * terms - a * x[:, None])
    expected = prices @ (np.array(PAYMENTS) - plan.contributions)[7:]
    # The economy reads values from a table. Mid-year, half of each payment is moved either way too.
    error = 5e-4 if timing == "middle" else 1e-4
    np.testing.assert_allclose(kept_course(own).liability[7], expected, error)


@pytest.mark.parametrize(
    "strategy", [Hedged(0.4, 0.5, 0.8, ((1.1, 0.1, 1),)), Ladder(indexed=True)]
)
@pytest.mark.parametrize("timing", TIMINGS)
def test_a_schedule_runs_dry_as_the_solvency_engine_says(strategy, timing):
    flows = {"assets": 110, "contributions": (3,) * 5, "basis": "real", "timing": timing}
    own = scheme(ON_MARKET, strategy, market(), paths=4000, **flows)
    ruin = own.model.fund().ruin_years(Funding.of(own.model.plan), np.arange(4000))
    dry = kept_course(own).ruin
    assert 0.05 < np.mean(ruin < 30) < 0.9
    assert np.mean(dry < 30) == pytest.approx(np.mean(ruin < 30), abs=0.02)
    if timing != "middle":  # a swap may empty the fund on the eve of the first day's payment
        assert set(ruin - dry) <= {0, int(timing == "start")}


def test_growth_alone_has_the_lognormals_value_at_risk_and_volatility():
    own = scheme(None, Mix(0.06, 0.11), paths=16_000)
    found, sigma = split(own), math.sqrt(math.log1p((0.11 / 1.06) ** 2))
    expected = 60 * 1.06 * math.exp(-(sigma**2) / 2) * -math.expm1(ndtri(0.05) * sigma)
    year = found["Total"][0]
    assert abs(year.value_at_risk.value - expected) < 3 * year.value_at_risk.standard_error < 0.4
    assert abs(year.volatility.value - 6.6) < 3 * year.volatility.standard_error < 0.2
    assert list(found) == ["Growth assets", "Rates", "Inflation", "Diversification", "Total"]
    assert found["Growth assets"][1].value_at_risk.value == found["Total"][1].value_at_risk.value
    for name in ("Rates", "Inflation", "Diversification"):
        assert [(r.value_at_risk.value, r.volatility.value) for r in found[name]] == [(0, 0)] * 2


@pytest.mark.parametrize("timing", TIMINGS)
def test_a_hedge_removes_its_share_of_the_risk_from_rates_and_inflation(timing):
    def risks(*holding):
        economy = market(growth_rate_correlation=0.3)
        own = scheme(ON_MARKET, Hedged(*holding), economy, 2000, basis="real", timing=timing)
        own = with_model(own, plan=replace(own.model.plan, assets=position(own).liability))
        return {name: each[0].value_at_risk.value for name, each in split(own).items()}

    bare, half, rates_only = risks(0.4, 0), risks(0.4, 0.5), risks(0.4, 1, 0)
    assert min(bare["Rates"], bare["Inflation"], bare["Growth assets"]) > 3
    assert half["Growth assets"] == pytest.approx(bare["Growth assets"])
    for name in ("Rates", "Inflation"):
        assert half[name] == pytest.approx(bare[name] / 2, rel=0.01)
    assert rates_only["Rates"] < 0.02 * bare["Rates"]
    assert rates_only["Inflation"] == pytest.approx(bare["Inflation"], rel=0.02)
    assert bare["Diversification"] < 0
    assert sum(bare.values()) == pytest.approx(2 * bare["Total"])


def test_the_users_scenarios_are_split_into_returns_and_inflation():
    returns, inflation = np.random.default_rng(1).normal(0.03, 0.02, (2, 400, 30))
    strategy = ScenarioMix(ScenarioSet(returns, inflation))
    own = scheme(None, strategy, paths=400, basis="real", inflation_estimate=0)
    found = {name: each[0].volatility.value for name, each in split(own).items()}
    owed = 5 + sum(payment / 1.05**k for k, payment in enumerate(PAYMENTS[1:], 1))
    assert found["Growth assets"] == pytest.approx(60 * returns[:, 0].std())
    assert found["Inflation"] == pytest.approx(owed * inflation[:, 0].std())


class _Longevity:
    """One shock, known after a year, moves all later payments by the same share."""

    def _news(self, simulation, paths):
        return 1 + 0.02 * simulation.shocks(33, paths, 1)

    def simulate(self, simulation, paths, steps):
        return np.repeat(self._news(simulation, paths), len(steps), axis=0)

    def seconds(self, paths):
        return 0

    def revalued(self, simulation, paths, values, years=None):
        return np.vstack((np.ones(len(paths)), self.simulate(simulation, paths, values[1:])))


def test_longevity_and_the_sponsor_have_bars_when_they_are_present():
    own = scheme(None, Mix(0.05, 0), paths=4000, contributions=(2,) * 9, sponsor_failure=0.03)
    own = with_model(own, economy=replace(own.model.economy, payment_risk=_Longevity()))
    found = split(own)
    owed = 1.05 * position(own).liability
    assert found["Longevity"][0].volatility.value == pytest.approx(0.02 * owed, rel=0.03)
    # 3% fail in a year, too few to reach 1 in 20. Of those that fail in three, it is in year 2.
    lost = [each.value_at_risk.value for each in found["Sponsor"]]
    assert lost == pytest.approx([0, 2 * 1.05 + 2])


def test_the_standard_error_of_value_at_risk_is_its_spread_over_seeds():
    own = scheme(Policy("layered"), paths=2000, liabilities=PAYMENTS[:6], assets=25)
    found = [
        surplus_risk(with_model(own, simulation=replace(own.model.simulation, seed=seed)))[1]
        for seed in range(60)
    ]
    for figures in ([f.value_at_risk for f in found], [f.volatility for f in found]):
        stated = math.sqrt(np.mean([figure.standard_error**2 for figure in figures]))
        assert 0.75 < stated / np.std([figure.value for figure in figures]) < 1.4
