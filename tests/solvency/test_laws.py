"""What must hold for any plan."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lbp_xl import call
from lbp_xl.economy import sampling, scenarios
from lbp_xl.economy.factors import Economy, PriceIndex
from lbp_xl.solvency import bankruptcy, multiples
from lbp_xl.solvency.bankruptcy import bankruptcy_curve
from lbp_xl.solvency.ladder import Ladder
from lbp_xl.solvency.mix import Mix
from lbp_xl.solvency.plan import Plan
from lbp_xl.solvency.requirement import Limits
from tests.solvency.base_case import CELLS, LIMITS, PLAN, model, named

MIX = Mix(0.06, 0.12)
plans = st.builds(
    Plan,
    st.integers(1, 80),
    st.lists(st.integers(0, 4), max_size=6),
    st.lists(st.integers(5, 9), min_size=6, max_size=20),
    st.sampled_from(["real", "fixed", "projected"]),
    st.sampled_from(["end", "middle", "start"]),
)
strategies = st.sampled_from([MIX, Ladder(), Ladder(0.7, 2)])


@pytest.mark.parametrize(
    ("formula", "more"),
    [
        ("LBP_AUGMENTED_RATIO", 0.05),
        ("LBP_RFFR", 0),
        ("LBP_SAM", 0.2),
        ("LBP_FAM", LIMITS),
        ("LBP_INOCULATION", 1.3),
    ],
)
def test_scaling_all_money_by_a_million_changes_no_ratio(formula, more):
    scaled = call(formula, *(1e6 * np.array(cells) for cells in CELLS), more)
    found = call(formula, *CELLS, more)
    assert scaled == (found if isinstance(found, list) else pytest.approx(found, rel=1e-9))


@given(plans, st.integers(0, 5), st.integers(1, 1000))
def test_the_same_added_to_a_contribution_and_its_fixed_payment_changes_nothing(plan, year, extra):
    plan, added = replace(plan, basis="fixed"), extra * np.eye(plan.years)[year]
    both = replace(
        plan, contributions=added + plan.contributions, liabilities=added + plan.liabilities
    )
    curves = [bankruptcy_curve(model(each, MIX, paths=300)) for each in (plan, both)]
    assert np.array_equal(*curves)


@given(plans, strategies, st.sampled_from([0.05, 0.2, 0.5]), st.integers(0, 99))
def test_sam_is_where_bankruptcy_crosses_its_limit(plan, strategy, limit, seed):
    def risk(alpha):
        return bankruptcy_curve(model(plan.scaled(alpha), strategy, paths=400, seed=seed))[-1]

    sam = multiples.sam(model(plan, strategy, paths=400, seed=seed), limit)
    assert risk((1 + 1e-13) / sam.value) <= limit < risk((1 - 1e-8) / sam.value)
    assert sam.low <= sam.value <= sam.high


@given(plans, strategies)
def test_more_limits_never_raise_the_multiple(plan, strategy):
    case = model(plan, strategy, paths=400)
    fam = multiples.fam(case, Limits(((5, 0.02), (150, 0.2))))
    assert fam.value <= multiples.sam(case, 0.2).value
    assert (fam.binding_year, fam.binding_limit) in [(5, 0.02), (plan.years, 0.2)]


def test_the_extra_money_just_reaches_the_target():
    lump = multiples.lump_sum(model(), 0.2).value
    yearly = multiples.level_contribution(model(), 0.2, 7).value * (np.arange(30) < 7)
    for share, enough in ((1 + 1e-12, True), (1 - 1e-7, False)):
        richer = replace(PLAN, assets=80 + share * lump)
        fed = replace(PLAN, contributions=share * yearly + PLAN.contributions)
        assert [bankruptcy_curve(model(p))[-1] <= 0.2 for p in (richer, fed)] == [enough] * 2


@pytest.mark.parametrize("strategy", [MIX, Ladder()])
def test_years_with_nothing_in_them_change_nothing(strategy):
    longer = replace(PLAN, liabilities=PLAN.liabilities + (0,) * 20)
    curve = bankruptcy_curve(model(longer, strategy))
    assert np.array_equal(curve[:30], bankruptcy_curve(model(PLAN, strategy)))
    assert curve[-1] == curve[29]


def test_projected_payments_are_real_ones_grown_by_average_prices():
    prices = PriceIndex(Economy.inflation).mean(np.ones(PLAN.years))
    projected = replace(PLAN, liabilities=tuple(prices * PLAN.liabilities), basis="projected")
    mix = Mix(0.06, 0.1)
    assert bankruptcy_curve(model(projected, mix)) == pytest.approx(
        bankruptcy_curve(model(PLAN, mix))
    )


@dataclass(frozen=True)
class Doubled:
    def simulate(self, simulation, paths, steps):
        return np.full((len(steps), len(paths)), 2.0)


@pytest.mark.parametrize("basis", ["real", "fixed"])
def test_a_payment_risk_multiplies_the_payments(basis):
    case = model(replace(PLAN, basis=basis), MIX, paths=500)
    doubled = replace(case, economy=Economy(payment_risk=Doubled()))
    assert multiples.sam(doubled, 0.2).value == pytest.approx(multiples.sam(case, 0.2).value / 2)


def test_a_run_too_large_to_keep_gives_the_same_figures(monkeypatch):
    def figures():
        return multiples.sam(model(paths=5000), 0.2), bankruptcy.asset_percentiles(model(), [0.5])

    kept = figures()
    monkeypatch.setattr(scenarios, "_LARGEST_KEPT", 0)
    monkeypatch.setattr(sampling, "_MOST_KEPT", 0)
    monkeypatch.setattr(bankruptcy, "_MOST_VALUES_HELD", 110_000)
    assert figures() == kept


def test_formulas_share_their_scenarios():
    given = named(seed=987_654)
    call("LBP_SAM", *CELLS, 0.2, given)
    drawn = scenarios.all_paths.misses
    call("LBP_FAM", 90, *CELLS[1:], LIMITS, given)
    assert scenarios.all_paths.misses == drawn


def test_one_thread_and_two_give_identical_results():
    each_year = named(fam_basis="each year", paths=3000)
    calls = [
        ["LBP_SAM_DETAIL", *CELLS, 0.2, named(paths=20_000)],
        ["LBP_FAM_DETAIL", *CELLS, LIMITS, each_year],
        ["LBP_ASSET_PERCENTILES", *CELLS],
        ["LBP_SHORTFALL", *CELLS, 0.05],
        ["LBP_INOCULATION", *CELLS, 1.3],
    ]
    here = [call(*each) for each in calls]
    code = f"import json, lbp_xl; print(json.dumps([lbp_xl.call(*each) for each in {calls}]))"
    for threads in "12":
        environment = {**os.environ, "NUMBA_NUM_THREADS": threads}
        output = subprocess.check_output([sys.executable, "-c", code], env=environment)
        assert json.loads(output) == here
