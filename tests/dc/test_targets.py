"""Securing a replacement rate, and revising CFR's target."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from lbp_xl import call
from lbp_xl.dc.backtest import Cohorts, Measure, Saver, backtest
from lbp_xl.dc.bond import RetirementBond
from lbp_xl.dc.income import OwnIncome
from lbp_xl.dc.markets import Simulated
from lbp_xl.dc.strategies import Rule, Strategy, follow
from lbp_xl.dc.targets import AT_MOST, LEVEL, ON_AVERAGE
from lbp_xl.economy.factors import Lognormal
from lbp_xl.economy.vasicek import Vasicek
from tests.cohort.helpers import column
from tests.dc import reference

SAVER = Saver(6, bond=RetirementBond(0.02, 10), target_replacement=0.05)
RISKY = Simulated(
    Vasicek(0.03, 0.05, 0.1, 0.015), Lognormal(0.07, 0.2), Vasicek(0.02, 0.03, 0.5, 0.02), 40, 3
)
AT_THE_COLA = Vasicek(np.log(1.02), np.log(1.02), 0.5, 0)


def test_a_member_who_pays_what_is_asked_each_year_ends_with_the_target():
    settings = [["Bond price basis", "last date"], ["Replacement to secure", 0.6]]
    history, bonds = [["Date", "Contribution", "Assets", "Bond price"]], 100.0
    parts = []
    for year, price in enumerate((10, 14, 9, 12), 2020):
        history.append([date(year, 12, 31), 0, bonds * price, price])
        table = call("LBP_DC_ACCRUAL", history, date(2024, 12, 31), 1000, settings)
        assert column(table, "To secure: at once")[-1] == pytest.approx((600 - bonds) * price)
        assert column(table, "Cost of a year's DB accrual")[-1] == pytest.approx(20 * price)
        parts.append(column(table, "To secure: this year")[-1] / price)
        bonds += parts[-1]
    assert parts == pytest.approx([125] * 4)


def test_nothing_is_asked_of_an_account_with_enough_and_all_that_is_missing_at_retirement():
    history = [["Date", "Contribution", "Assets", "Bond price"], [date(2024, 12, 31), 0, 900, 10]]
    asked = [call("LBP_DC_ACCRUAL", history, date(2024, 12, 31), pay)[1][-1] for pay in (100, 200)]
    assert asked == pytest.approx([0, 500])


def test_with_rates_and_inflation_at_the_cola_every_way_costs_the_same():
    """The bond then costs 10 years' income in each month's money, and 73 months pay in."""
    still = replace(RISKY, rates=AT_THE_COLA, inflation=AT_THE_COLA, paths=2)
    found = backtest(replace(SAVER, income=OwnIncome((59, 65), (500, 500))), still).samples
    for way in (ON_AVERAGE, AT_MOST, LEVEL):
        assert found[Measure.SECURING_RATE, way] == pytest.approx(0.7 * 10 * 12 / 73)


def test_the_level_rate_buys_the_replacement_rate_and_a_career_break_pays_nothing():
    saver = replace(SAVER, income=OwnIncome((59, 60, 62, 63), (100, 0, 0, 900)))
    found = backtest(saver, RISKY).samples
    level, usual, most = (found[Measure.SECURING_RATE, w] for w in (LEVEL, ON_AVERAGE, AT_MOST))
    paying = Cohorts.run(replace(saver, contribution_rate=level[5]), RISKY, slice(5, 6))
    assert paying.affordable[-1] == pytest.approx(0.7 * 900)
    assert (usual < most).all()
    assert np.isfinite(most).all()


def plain_targets(saver, markets, cohort):
    pay, targets = saver.income.at(saver.ages), []
    prices, levels = markets.bond_price[:, cohort], markets.price_level[:, cohort]
    target, affordable = saver.target_replacement * pay[-1], 0.0
    for now in range(73):
        affordable += 0.124 * pay[now] / 12 * levels[now] / prices[now]
        if now in (12, 24, 36, 48, 60):

            def price(month, rate):
                return reference.bond_price(lambda _: rate, 6, month / 12, years=10)

            rate = brentq(lambda r, now=now: price(now, r) - prices[now], -0.5, 0.5, xtol=1e-14)
            expected = affordable + sum(
                0.124 * pay[m] / 12 * levels[now] * 1.02 ** ((m - now) / 12) / price(m, rate)
                for m in range(now + 1, 73)
            )
            target = expected if abs(expected / target - 1) > saver.target_revision else target
        targets.append(target)
    return targets


def test_revised_targets_agree_with_a_plain_working():
    saver = replace(SAVER, target_revision=0.04)
    cohorts = Cohorts.run(saver, RISKY, slice(0, 6))
    for cohort in range(6):
        plain = plain_targets(saver, cohorts.markets, cohort)
        assert cohorts.targets[:, cohort] == pytest.approx(plain, rel=1e-9)
    assert set(np.sign(np.diff(cohorts.targets[::12], axis=0)).ravel()) == {-1, 0, 1}


def test_in_steady_markets_one_revision_secures_just_the_protected_share():
    still = replace(RISKY, rates=Vasicek(0.05, 0.05, 0.5, 0), inflation=AT_THE_COLA, paths=4)
    found = backtest(replace(SAVER, target_replacement=1, target_revision=0.1), still).samples
    assert found[Measure.SECURED_SHARE, "average"] == pytest.approx(0.7)
    assert found[Measure.SECURED_SHARE, "college"] == pytest.approx(0.7)


# What a contribution buys, the growth of equities over the bond's, and the target.
STEP = st.tuples(st.floats(0, 50), st.just(0.0) | st.floats(0.2, 4), st.floats(1, 500))


@pytest.mark.parametrize("rule", [Rule.CFR, Rule.CFR_RATCHET])
@settings(max_examples=60, derandomize=True)
@given(path=st.lists(STEP, min_size=2, max_size=20), kappa=st.floats(0, 1))
def test_whatever_the_revisions_the_floor_is_never_broken_and_never_falls(rule, path, kappa):
    bought, equities, targets = np.array(path).T[:, :, None]
    strategy, ages = Strategy(rule, kappa, targets[0, 0]), np.arange(float(len(path)))
    accounts = strategy, bought, equities[1:], equities[1:], ages
    course = follow(*accounts, targets)
    assert (course.securable >= course.floor - 1e-9).all()
    assert (np.diff(course.floor, axis=0) >= 0).all()
    unrevised = follow(*accounts, np.full_like(targets, strategy.target))
    assert unrevised.floor == pytest.approx(follow(*accounts).floor, rel=1e-6, abs=1e-6)
