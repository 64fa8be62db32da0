import math
from dataclasses import replace

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lbp_xl.cohort import futures as drawing
from lbp_xl.cohort import members, outlook, success
from lbp_xl.cohort.bond import Coupons, LongevityBond
from lbp_xl.cohort.fund import CohortFund, CohortModel, Policy
from lbp_xl.cohort.futures import Generator, expected
from lbp_xl.cohort.glide_path import TABLE_1, GlidePath
from lbp_xl.cohort.mortality import Mortality
from lbp_xl.cohort.plan import Cohort, CohortPlan, Markets
from lbp_xl.cohort.success import Alternatives, Gains
from lbp_xl.economy.sampling import Simulation
from lbp_xl.errors import NoAnswer
from tests.cohort import plain
from tests.cohort.helpers import SEVERAL, TWO_SEXES

MARKETS = Markets(salary_growth=0.035, real_yield=0.02)
FUNDED = CohortModel(CohortPlan(markets=MARKETS), Policy(contribution_rate=0.19), Simulation(600))
MATURE = CohortModel(
    CohortPlan(SEVERAL, last_age=108, first_year=2027, markets=MARKETS, mortality=TWO_SEXES),
    Policy(6.3e8, 0.2),
    Simulation(600),
)


def changed(model, plan=(), policy=(), bond=()):
    new_bond = model.policy.bond and replace(model.policy.bond, **dict(bond))
    new_policy = replace(model.policy, **{"bond": new_bond, **dict(policy)})
    return replace(model, plan=replace(model.plan, **dict(plan)), policy=new_policy)


def certain(model):
    plan = model.plan
    return changed(
        model, {"markets": plan.markets.certain(), "mortality": plan.mortality.certain()}
    )


CASES = {
    "the paper": CohortModel(simulation=Simulation(600)),
    "funded": FUNDED,
    "equation 14": changed(FUNDED, bond={"payoff": "mortality and markets", "bounds": "today"}),
    "equation 6": changed(
        FUNDED,
        {"death_probability": "central rate", "last_age": 110},
        bond={"bounds": "absolute", "lower": 0.01, "upper": 0.06},
    ),
    "several cohorts": changed(MATURE, bond={"bounds": "today"}),
    "accrued": changed(
        MATURE,
        {"liability_measure": "accrued", "mortality": replace(TWO_SEXES, uncertain_drift=True)},
        {"bond": None},
    ),
    "tied noise, and a least coupon": changed(
        MATURE,
        {"mortality": replace(TWO_SEXES, noise=0.1, noise_correlation=-0.6)},
        bond={"least_share": 0.4, "upper": 1.0},
    ),
    "two sexes": changed(MATURE, {"cohorts": SEVERAL[:2]}, {"assets": 2.6e8}),
}


def assert_agrees(model, path, tolerance):
    rows = plain.Path(model, path).run()
    found = outlook.history(model, path)
    assert found.accounts.ruin[0] == len(rows)
    engine = found.futures._asdict() | found.accounts._asdict()
    for name in rows[-1]:
        values = [row.get(name, 0.0) for row in rows]
        scale = 1 if name == "equity_weight" else max(values)
        assert engine[name][0, : len(rows)] == pytest.approx(values, abs=tolerance * scale), name


@pytest.mark.parametrize("case", CASES)
def test_with_no_volatility_the_engine_equals_the_plain_calculation(case):
    assert_agrees(certain(CASES[case]), 0, 1e-11)


@pytest.mark.parametrize("case", CASES)
def test_random_paths_equal_the_plain_calculation(case):
    for path in (0, 1, 599):
        assert_agrees(CASES[case], path, 1e-6)  # the liability is interpolated


def test_those_cases_reach_every_trigger_and_both_endings():
    fund = CohortFund(FUNDED)
    accounts = fund.accounts(fund.futures(np.array([0, 1, 599])))
    assert set(np.nonzero(accounts.purchases)[1] + 25) == {66, 90, 98}
    assert accounts.ruin.max() == 96
    assert CohortFund(CASES["the paper"]).ruin_years(np.arange(2)).max() < 60


def test_the_tabulated_liability_is_within_a_millionth_of_the_direct_one(monkeypatch):
    paths = np.arange(200)
    tabulated = Generator(MATURE.plan, 1)[paths].liability
    monkeypatch.setattr(members, "_MOST_NODES_A_SIDE", 0)
    direct = Generator(MATURE.plan, 1)[paths].liability
    assert not np.array_equal(tabulated, direct)
    np.testing.assert_allclose(tabulated, direct, rtol=1e-6)


@pytest.mark.parametrize("case", CASES)
def test_on_every_path_assets_obey_equation_9(case):
    model = CASES[case]
    fund = CohortFund(model)
    f = fund.futures(np.arange(600))
    a = fund.accounts(f)
    growth = a.equity_weight * f.equity_growth + (1 - a.equity_weight) * f.bond_growth
    flows = a.coupons - a.purchases + model.policy.contribution_rate * f.payroll - f.benefits
    rolled = a.assets[:, :-1] * growth[:, 1:] + flows[:, 1:]
    year = np.arange(1, model.plan.years + 1)
    solvent = year < a.ruin[:, None]
    np.testing.assert_allclose(a.assets[:, 1:][solvent], rolled[solvent], rtol=1e-9)
    assert (rolled[year == a.ruin[:, None]] < 0).all()
    assert not a.assets[:, 1:][~solvent].any()
    assert np.array_equal(a.ruin, fund.ruin_years())


@pytest.mark.parametrize(
    ("age", "status", "weight"),
    [
        *[
            (age, *corner)
            for age in (18, 25, 74)
            for corner in ((0, 0.6), (0.8, 0.6), (0.95, 0.3), (1.1, 0))
        ],
        *[
            (age, *corner)
            for age in (75, 89)
            for corner in ((0, 0.2), (0.9, 0.2), (1, 0.1), (1.1, 0))
        ],
        *[(90, 0, 0), (119, 0.5, 0), (25, math.inf, 0), (80, 5, 0)],
    ],
)
def test_glide_path_corners(age, status, weight):
    assert TABLE_1.weight(age, status) == pytest.approx(weight, abs=1e-15)


@given(st.integers(25, 119), st.floats(0, 2))
def test_glide_path_between_corners(age, status):
    assert TABLE_1.weight(age, status) == pytest.approx(plain.table_1(age, status), abs=1e-12)


def test_a_glide_path_of_ones_own():
    steps = GlidePath(((40, 0.5, 1.0), (40, 1.0, 0.5), (40, 1.2, 0.1), (70, 1.0, 0.3)))
    assert [steps.weight(30, s) for s in (0.2, 0.75, 1.0, 1.1, 2)] == pytest.approx(
        [1, 0.75, 0.5, 0.3, 0.1]
    )
    assert steps.weight(70, 0) == steps.weight(70, 9) == 0.3


def first_coupon(index, rise=0.0, growth=1.0, payoff="mortality"):
    """In millions, on a unit bought at 66."""
    bond, plan = (
        LongevityBond(payoff=payoff, bounds="absolute", lower=0.01, upper=0.03),
        CohortPlan(),
    )
    futures = expected(plan)
    futures.mortality_index[0, 42], futures.equity_growth[0, 42] = index, growth
    futures.discount_rate[0, 42] = futures.discount_rate[0, 41] + rise
    coupons = Coupons(plan, bond)
    return 540 * coupons.paid(futures, coupons.shares(futures))[0, 0, 0]


@pytest.mark.parametrize(
    ("index", "paid"), [(0, 50), (0.01, 50), (0.015, 37.5), (0.03, 0), (0.9, 0)]
)
def test_bond_payoffs_at_each_corner(index, paid):
    both = "mortality and markets"
    assert first_coupon(index, 0.01, 1.3) == pytest.approx(paid)
    assert first_coupon(index, payoff=both) == pytest.approx(paid)
    moved = paid * math.exp(0.01) * (1 + math.log(1.3))
    assert first_coupon(index, 0.01, 1.3, both) == pytest.approx(moved)
    assert first_coupon(index, 0.01, 0.3, both) == 0


def test_the_first_purchase_needs_its_cover_and_pays_for_its_term():
    model = certain(changed(FUNDED, bond={"second_share": 0, "third_share": 0}))
    found = outlook.history(model, 0)
    before = found.accounts.assets[0, 41] + found.accounts.purchases[0, 41]
    cover = before / found.futures.benefits[0, 41]
    assert np.flatnonzero(found.accounts.coupons[0]).tolist() == list(range(42, 67))
    for needed, spent in ((cover - 1e-6, 0.1 * before), (cover + 1e-6, 0)):
        accounts = outlook.history(changed(model, bond={"first_cover": needed}), 0).accounts
        assert accounts.purchases.sum() == pytest.approx(spent)


def test_a_purchase_whose_age_is_past_never_comes():
    old = changed(MATURE, {"cohorts": (Cohort(92, 100, 0, 0, 1000),)}, {"assets": 1e7})
    assert np.flatnonzero(outlook.history(old, 0).accounts.purchases[0]).tolist() == [6]
    first, second, third = success.bond_yields(old)
    assert math.isnan(first)
    assert math.isnan(second)
    assert third < 0  # ten years of coupons are left


def test_the_bonds_yield_is_that_of_its_annuity():
    rate = success.bond_yields(certain(FUNDED))[0]
    assert 0.7 * 50 * (1 - (1 + rate) ** -25) / rate == pytest.approx(540)


def test_results_do_not_depend_on_threads_or_on_keeping_paths(monkeypatch):
    model = replace(
        FUNDED, simulation=Simulation(2100, 7), policy=replace(FUNDED.policy, hedged=False)
    )
    kept = CohortFund(model).ruin_years()
    monkeypatch.setattr(drawing, "_KEPT_BYTES", 0)
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 1)
    assert np.array_equal(CohortFund(model).ruin_years(), kept)
    assert 0 < (kept < 96).mean() < 1


def test_splitting_a_cohort_or_scaling_its_money_changes_nothing():
    halves = (
        Cohort(head_count=7, salary=1, female_share=0),
        Cohort(head_count=7, salary=1, female_share=1),
    )
    curve = success.success_curve(FUNDED)
    assert np.array_equal(success.success_curve(changed(FUNDED, {"cohorts": halves})), curve)
    assert (np.diff(curve) <= 0).all()


def test_simulated_means_are_the_assumed_ones():
    plan = CohortPlan(mortality=Mortality().certain())
    futures = Generator(plan, 3, valued=False)[np.arange(4000)]
    for sample, mean, deviation in (
        (np.log(futures.equity_growth[:, 1:]), 0.08 - 0.005, 0.1),
        (futures.bond_growth[:, 1:] - 1, 0.02, math.sqrt(0.00005)),
        (np.diff(futures.discount_rate), 0.0001, 0.0025),
        (
            np.diff(
                np.log(
                    futures.payroll / futures.alive,
                    where=futures.payroll > 0,
                    out=np.zeros((4000, 96)),
                )[:, 1:41]
            ),
            math.log(1.09) - 4.2e-5,
            0.01 / 1.09,
        ),
    ):
        assert sample.mean() == pytest.approx(mean, abs=4 * deviation / math.sqrt(sample.size))
        assert sample.std() == pytest.approx(deviation, rel=0.01)


@pytest.mark.parametrize("bond", [{}, {"coupon": 0, "first_share": 0.6, "first_cover": 14}])
def test_the_required_rate_reaches_the_target_and_less_does_not(bond):
    """The second bond is worthless, so that on some paths more money does harm."""
    model = changed(FUNDED, bond=bond)
    rate = success.required_rate(model, 100, 0.8)

    def chance(at):
        return success.success(changed(model, policy={"contribution_rate": at}), 100).value

    assert chance(rate.value) >= 0.8 > chance(rate.value * (1 - 1e-5))
    assert rate.low < rate.value < rate.high


def test_the_required_rate_in_a_certain_world_is_a_ratio_of_present_values():
    model = certain(changed(FUNDED, policy={"glide_path": GlidePath.fixed(0), "bond": None}))
    flows, discount = expected(model.plan), (1.02 * 1.02) ** -np.arange(96)
    ratio = (flows.benefits * discount).sum() / (flows.payroll * discount).sum()
    assert success.required_rate(model, 120, 1).value == pytest.approx(ratio, rel=2e-6)


def test_the_limits_of_the_required_rate():
    assert success.required_rate(FUNDED, 65, 0.99).value == 0
    assert success.required_rate(FUNDED, 100, 0).value == 0
    with pytest.raises(NoAnswer, match="one worst path"):
        success.required_rate(FUNDED, 100, 1)
    retired = changed(MATURE, {"cohorts": SEVERAL[3:]}, {"assets": 1})
    with pytest.raises(NoAnswer, match="nobody is working"):
        success.required_rate(retired, 100, 0.5)


def test_the_bonds_gain_is_its_yield_plus_its_hedge():
    alternatives = Alternatives.of(FUNDED, 0.6, LongevityBond(coupon=80))
    gains = Gains.of(alternatives, 110)
    fixed, glide, _, bond = (success.success(each, 110).value for each in alternatives.models)
    assert (gains.glide_path.value, gains.bond.value) == pytest.approx(
        (glide - fixed, bond - glide)
    )
    assert gains.bond_yield.value + gains.bond_hedge.value == pytest.approx(gains.bond.value)
    assert gains.bond_yield.low > 0


def test_with_no_mortality_risk_the_bond_is_all_yield():
    model = changed(FUNDED, {"mortality": Mortality().certain()})
    gains = Gains.of(Alternatives.of(model, 0.6, LongevityBond(coupon=80)), 110)
    assert gains.bond_hedge.value == 0
    assert gains.bond_yield.value > 0


def test_with_only_mortality_risk_the_hedge_helps():
    lives = (Cohort(65, 1000, 0, 0, 1000),)
    plan = CohortPlan(lives, markets=replace(MARKETS.certain(), discount_drift=0))
    policy = Policy(1.03 * expected(plan).liability[0, 0], 0, GlidePath.fixed(0))
    model = CohortModel(plan, policy, Simulation(2000))
    assert Gains.of(Alternatives.of(model, 0, LongevityBond()), 120).bond_hedge.low > 0.01


def test_fans_and_typical_paths():
    fund = CohortFund(FUNDED)
    futures = fund.futures(np.arange(600))
    accounts = fund.accounts(futures)
    samples = (
        accounts.assets,
        futures.liability,
        accounts.assets[:, :-1] / futures.liability[:, :-1],
    )
    for measure, sample in zip(outlook.Measure, samples, strict=True):
        fan = outlook.fan(FUNDED, measure, [0.25])
        wanted = np.quantile(sample, 0.25, axis=0, method="inverted_cdf")[:95]
        assert [figures[0].value for figures in fan] == pytest.approx(wanted)
    good, failing = outlook.typical_paths(FUNDED, 85)
    assert accounts.ruin[failing] <= 85 < accounts.ruin[good]
    left = accounts.assets[accounts.ruin > 85, 85]
    assert (left < accounts.assets[good, 85]).mean() == pytest.approx(0.5, abs=0.01)
    assert outlook.typical_paths(FUNDED, 40)[1] is None
