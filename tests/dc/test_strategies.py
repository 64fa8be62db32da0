"""Laws that hold on any path, a total loss on equities included."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from lbp_xl.dc.account import account_history
from lbp_xl.dc.strategies import ProtectionSchedule, Rule, Strategy, follow

PROTECTED = [rule for rule in Rule if not rule.glides]
# The income that a contribution buys, and the growth of equities over the bond's until then.
STEP = st.tuples(st.just(0.0) | st.floats(0.01, 50), st.just(0.0) | st.floats(0.2, 4))
PATHS = st.lists(STEP, min_size=1, max_size=30)
KAPPAS = st.sampled_from([0.0, 1.0]) | st.floats(0, 1)
TARGETS = st.floats(1, 500)
SHARES = st.lists(st.floats(0, 1), min_size=3, max_size=3).map(sorted)
CRASH = [(5.0, 3.0), (5.0, 0.0), (0.0, 0.0), (5.0, 2.0)]


def run(strategy, path):
    bought = np.array([10.0, *(n for n, _ in path)])[:, None]
    equities = np.array([growth for _, growth in path])[:, None]
    ages = 65 - np.arange(len(path), -1.0, -1)
    course = follow(strategy, bought, equities, np.ones_like(equities), ages)
    return bought[:, 0], course.securable[:, 0], course.floor[:, 0], course.equity_share[:, 0]


def strategy(rule, kappa, target, shares=(0.2, 0.5, 0.9)):
    return Strategy(rule, kappa, target, ProtectionSchedule((20, 10, 0), tuple(shares)))


@pytest.mark.parametrize("rule", PROTECTED)
@settings(max_examples=100)
@given(path=PATHS, kappa=KAPPAS, target=TARGETS, shares=SHARES)
@example(path=CRASH, kappa=0.7, target=20.0, shares=[0.0, 0.1, 1.0])
def test_the_floor_is_never_broken_and_never_falls(rule, path, kappa, target, shares):
    _, securable, floor, equities = run(strategy(rule, kappa, target, shares), path)
    rounding = 1e-12 * np.maximum.accumulate(securable)
    assert (securable >= floor - rounding).all()
    assert (np.diff(floor) >= -rounding[1:]).all()
    assert ((equities >= 0) & (equities <= 1)).all()


def test_a_total_loss_leaves_exactly_the_floor():
    _, securable, floor, _ = run(Strategy(Rule.FR), [(0.0, 2.0), (0.0, 0.0)])
    assert securable == pytest.approx([10, 13, 7])
    assert floor == pytest.approx([7, 7, 7])
    _, securable, _, _ = run(Strategy(Rule.FR_RATCHET), [(0.0, 2.0), (0.0, 0.0)])
    assert securable == pytest.approx([10, 13, 9.1])


@pytest.mark.parametrize("rule", PROTECTED)
@given(path=PATHS)
def test_the_bond_alone_keeps_the_ratio_at_one(rule, path):
    bought, securable, _, equities = run(strategy(rule, 1.0, 50, (1, 1, 1)), path)
    assert securable / bought.cumsum() == pytest.approx(1, rel=1e-12)
    assert equities == pytest.approx(0, abs=1e-12)


@given(st.lists(st.tuples(st.floats(1, 1e4), st.floats(0.1, 30)), min_size=2, max_size=20))
def test_an_account_that_buys_only_bonds_has_a_ratio_of_one(rows):
    paid, prices = np.array(rows).T
    assets = [paid[0]]
    for now in range(1, len(rows)):
        assets.append(assets[-1] * prices[now] / prices[now - 1] + paid[now])
    at = account_history(30.0 - np.arange(len(rows)), paid, np.array(assets), prices)
    assert at.funding_ratio == pytest.approx(1, rel=1e-12)


@given(st.lists(st.floats(0.5, 30), min_size=3, max_size=3), st.floats(0, 500), st.floats(0, 1e4))
def test_a_contribution_leaves_the_surplus_unchanged(prices, assets, extra):
    def surplus(more):
        paid, held = np.array([100, 10, more]), np.array([100, 90, assets + more])
        return account_history(np.array([9.0, 8, 7]), paid, held, np.array(prices)).surplus[-1]

    assert surplus(extra) == pytest.approx(surplus(0.0), abs=1e-8)


@pytest.mark.parametrize("rule", [Rule.FR_RATCHET, Rule.CFR_RATCHET])
@settings(max_examples=100)
@given(path=PATHS, later=PATHS, kappa=KAPPAS, reached=st.floats(0.1, 1))
@example(path=CRASH[:1], later=CRASH, kappa=0.7, reached=1.0)
def test_ratchets_keep_the_drawdown_bound_of_appendix_h(rule, path, later, kappa, reached):
    """Once contributions have stopped, and for CFR* have reached the target."""
    target = reached * (10 + sum(n for n, _ in path))
    steps = path + [(0.0, growth) for _, growth in later]
    bought, securable, _, _ = run(strategy(rule, kappa, target), steps)
    ratio = (securable / bought.cumsum())[len(path) :]
    assert (ratio >= kappa * np.maximum.accumulate(ratio) * (1 - 1e-12)).all()


def test_without_the_ratchet_or_its_conditions_the_bound_fails():
    steps = [(0.0, 4.0), (0.0, 0.0)]
    for loose in (Strategy(Rule.FR), Strategy(Rule.CFR_RATCHET, target=30)):
        _, securable, _, _ = run(loose, steps)
        assert securable[2] < 0.7 * securable[1]


@given(PATHS, SHARES)
def test_a_schedule_is_held_back_just_as_condition_14_says(path, shares):
    own = strategy(Rule.SCHEDULE, 0.7, None, shares)
    bought, _, floor, _ = run(own, path)
    affordable, years = bought.cumsum(), np.arange(len(path), -1.0, -1)
    wanted = np.interp(years, (0, 10, 20), shares[::-1])
    kappas = [wanted[0]]
    for now in range(1, len(bought)):
        most = kappas[-1] + (1 - kappas[-1]) * bought[now] / affordable[now]
        kappas.append(min(wanted[now], most))
    assert floor / affordable == pytest.approx(kappas, abs=1e-12)
    assert own.held_back(affordable, years) == pytest.approx(wanted - kappas, abs=1e-11)
