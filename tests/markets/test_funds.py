"""Strategies in the market economy, against laws and against a plain calculation."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.factors import Economy, Lognormal
from lbp_xl.economy.increases import Increases
from lbp_xl.economy.market.paths import Paths
from lbp_xl.errors import InputError
from lbp_xl.solvency.bankruptcy import bankruptcy_curve
from lbp_xl.solvency.fund import Fund, Model
from lbp_xl.solvency.inoculation import inoculation_curves
from lbp_xl.solvency.ladder import Ladder
from lbp_xl.solvency.market.exposure import Exposures
from lbp_xl.solvency.market.hedge import Mandate, Sensitivities, sam_by_hedge
from lbp_xl.solvency.market.hedged import Hedged
from lbp_xl.solvency.market.sale import Insurer, buy_out
from lbp_xl.solvency.mix import Mix
from lbp_xl.solvency.multiples import sam
from lbp_xl.solvency.plan import Funding, Plan
from lbp_xl.solvency.ratios import risk_free_funded_ratio
from lbp_xl.solvency.sensitivity import levers
from tests.markets.cases import CALM, FLAT, PLAN, SLOPED, model
from tests.markets.plain import Plain

STEPS = ((1.05, 0.3, 0.8), (1.2, 0.1, 1.0, 0.9))
FUNDED = replace(PLAN, contributions=(2,) * 10, increases=Increases(share=0.7))


def run(case, paths=20):
    return case.fund().project(Funding.of(case.plan), np.arange(paths), with_assets=True)


def futures(case, paths=20):
    steps = case.plan.timing.steps(case.plan.years)
    return Paths(case.economy.market, case.simulation, np.arange(paths), steps)


@pytest.mark.parametrize(
    ("deflate", "hedge", "rffr", "multiple", "bankrupt"),
    [
        (1.025, 0, 1.0304, 0.925, 0.146),
        (1.025, 0.8, 1.0304, 1.023, 0.083),
        (1, 0.8, 1.1334, 1.121, 0.035),
    ],
)
def test_uss_agrees_with_a_separate_implementation(data, deflate, hedge, rffr, multiple, bankrupt):
    file = data / "plans" / "uss_2017_cashflows.csv"
    payments = np.loadtxt(file, delimiter=",", skiprows=1, usecols=1, encoding="utf-8-sig") / 1e9
    amounts = tuple(payments / deflate ** np.arange(1, 101))
    plan = Plan(60, (), amounts, "fixed" if deflate == 1 else "real")
    case = model(Hedged(0.4, hedge), plan, FLAT, 40_000)
    assert risk_free_funded_ratio(plan, FLAT) == pytest.approx(rffr, abs=5e-5)
    assert sam(case, 0.1).value == pytest.approx(multiple, abs=0.01)
    assert bankruptcy_curve(case)[-1] == pytest.approx(bankrupt, abs=0.01)


@pytest.mark.parametrize("timing", Timing)
@pytest.mark.parametrize(
    ("basis", "increases"),
    [("real", Increases()), ("fixed", Increases()), ("projected", Increases(0, 0.025, 0.6))],
)
def test_a_full_hedge_with_no_growth_makes_sam_the_rffr(timing, basis, increases):
    plan = replace(PLAN, timing=timing, basis=basis, increases=increases)
    for limit in (0.01, 0.5, 0.9):
        found = sam(model(Hedged(0, 1), plan), limit).value
        assert found == pytest.approx(risk_free_funded_ratio(plan, SLOPED), rel=1e-8)


@pytest.mark.parametrize("timing", Timing)
@pytest.mark.parametrize(
    ("strategy", "growth"),
    [
        (Hedged(0, 0.3, 0.9), 1.04),
        (Hedged(1, 0.5), 1.04 * 1.04),
        (Mix(0.05, 0), 1.05),
        (Ladder(0, 40), 1.04),
        (Ladder(0, 40, indexed=True), 1.04),
        (Ladder(0, 40, True, credit_spread=0.015, default_loss=0.005), 1.04 * np.exp(0.01)),
    ],
)
def test_with_no_volatility_sam_is_plain_arithmetic(timing, strategy, growth):
    market = replace(FLAT, dynamics=CALM, growth_volatility=0)
    plan, times = replace(PLAN, timing=timing, increases=Increases(0, 0.025)), timing.times(30)
    needed = np.sum(plan.liabilities * (1.025 / growth) ** times)
    case = model(strategy, plan, market, 4, stock=Lognormal(np.log(growth), 0))
    assert sam(case, 0.5).value == pytest.approx(95 / needed, rel=1e-8)


@pytest.mark.parametrize("strategy", [Hedged(0.4, 0.7, 0.3), Ladder(indexed=True), Mix(0.05, 0.1)])
def test_bounds_too_wide_to_bind_change_nothing(strategy):
    wide = replace(PLAN, increases=Increases(-0.9, 5))
    assert run(model(strategy, wide)).assets == pytest.approx(run(model(strategy)).assets, abs=1e-5)


def test_projected_payments_go_back_to_todays_money_at_the_bounded_estimate():
    capped = replace(
        PLAN, increases=Increases(0, 0.025), compounding="annual", inflation_estimate=0.04
    )
    grown = tuple(PLAN.liabilities * 1.025 ** np.arange(1, 31))
    projected = replace(capped, basis="projected", liabilities=grown)
    for strategy in (Hedged(0.4, 0.5), Ladder()):
        assert run(model(strategy, projected)).assets == pytest.approx(
            run(model(strategy, capped)).assets
        )


def plain_hedged(case, x, y, prices, growth):
    """One path, pricing every payment on every date."""
    plan, own, plain = case.plan, case.strategy, Plain(case.economy.market)
    amounts, times, share = np.array(plan.liabilities), plan.times, plan.increases.share
    assets, before, held, found = plan.assets, (0.0, 0.0, 0.0, 1.0), -1, []

    def forwards(first, now, x, y, index):
        nominal, real = (plain.price(now, times[first:], x, y, real) for real in (0, 1))
        return amounts[first:] * (1 - share + share * index * real / nominal), nominal

    for year, now in enumerate(zip(times, x, y, prices, strict=True)):
        old, old_prices = forwards(year, *before)
        new, new_prices = forwards(year, *now)
        ratio = (assets + plan.contributions[year:] @ old_prices) / (old @ old_prices)
        held = max(held, sum(ratio >= step[0] for step in own.steps))
        g, rates, inflation = own.holdings[held]
        cash = 1 / old_prices[0]
        swaps = (
            rates * (old @ new_prices - old @ old_prices * cash)
            + inflation * (new - old) @ new_prices
        )
        assets = (
            assets * cash * (1 + g * (growth[year] - 1)) + swaps - new[0] + plan.contributions[year]
        )
        found.append(assets)
        before = now
    return found


@pytest.mark.parametrize("timing", Timing)
@pytest.mark.parametrize(
    "strategy", [Hedged(0.5, 0.8), Hedged(0.5, 0.3, 1.1), Hedged(0.6, 0.4, steps=STEPS)]
)
def test_the_hedged_fund_agrees_path_by_path_with_a_plain_one(timing, strategy):
    case = model(strategy, replace(FUNDED, timing=timing))
    found, paths = run(case, 8), futures(case, 8)
    series = paths.rate(), paths.inflation(), paths.prices(), paths.growth()
    for path, own in enumerate(np.transpose(series, (2, 0, 1))):
        assert found.assets[path] == pytest.approx(plain_hedged(case, *own), rel=2e-4, abs=0.05)


def test_steps_that_are_always_or_never_reached_leave_one_holding():
    steps = ((0.01, 0.2, 0.9), (1e9, 0.0, 0.0))
    assert sam(model(Hedged(0.8, 0.1, steps=steps)), 0.1).value == pytest.approx(
        sam(model(Hedged(0.2, 0.9)), 0.1).value, rel=1e-8
    )


def test_each_part_of_the_hedge_is_worth_nothing_when_it_is_struck():
    case = model(Hedged(0, 1), replace(PLAN, increases=Increases(0, 0.04)), paths=20_000)
    exposure = Exposures(case.plan, None, case.simulation, split=True)[np.arange(20_000)]
    deflator = futures(case, 20_000).deflator()
    for gain in (exposure.gain, exposure.inflation_gain):
        worth = (gain * deflator).sum(axis=0)
        assert abs(worth.mean()) < 3 * worth.std() / 20_000**0.5


@dataclass(frozen=True)
class Doubled:
    def simulate(self, simulation, paths, steps):
        return np.full((len(steps), len(paths)), 2.0)


@pytest.mark.parametrize("strategy", [Hedged(0.4, 0), Mix(0.05, 0.1)])
def test_a_payment_risk_multiplies_the_payments(strategy):
    doubled = sam(model(strategy, payment_risk=Doubled()), 0.1).value
    assert doubled == pytest.approx(sam(model(strategy), 0.1).value / 2)


@pytest.mark.parametrize(
    "strategy", [Hedged(0.5, 0.8, 0.4), Hedged(0.6, 0.4, steps=STEPS), Ladder(indexed=True)]
)
def test_a_ledger_follows_its_fund(strategy):
    case, paths = model(strategy, replace(FUNDED, assets=110, sponsor_failure=0.1)), np.arange(20)
    fund, expected = case.fund(), run(case)
    ledger, payments = (
        fund.ledger(Funding.of(case.plan), paths),
        fund.surprise(paths) * fund.projected,
    )
    solvent = expected.ruin == 30
    assert solvent.any()
    for year in range(30):
        left = ledger.collect(year) - payments[:, year]
        assert left[solvent] == pytest.approx(expected.assets[solvent, year])
        ledger.pay(year, payments[:, year] * solvent)


@pytest.mark.parametrize("strategy", [Hedged(0.5, 0.8, 0.4), Mix(0.05, 0.12)])
def test_critical_multiples_give_what_running_each_funding_does(strategy):
    fund = model(strategy, replace(FUNDED, sponsor_failure=0.1)).fund()
    base, extra, years = Funding(20.0, np.ones(30)), Funding.of(fund.plan), np.array([5, 20, 30])
    quick, slow = (
        fund.first_failures(base, extra, years),
        Fund.first_failures(fund, base, extra, years),
    )
    for multiple in (0.01, 0.4, 0.7, 1.5):
        assert np.array_equal(quick(multiple, np.arange(1000)), slow(multiple, np.arange(1000)))


def test_a_path_is_the_same_in_a_kept_run_and_a_large_one():
    few, many = (run(model(Hedged(0.5, 0.8), paths=n)).assets for n in (50, 500_000))
    assert np.array_equal(few, many)


@pytest.mark.parametrize("indexed", [False, True])
@pytest.mark.parametrize("timing", Timing)
def test_a_ladder_of_bonds_trades_at_fair_prices(timing, indexed):
    """Whatever it buys and sells, its deflated assets and payments average what it started with."""
    case = model(Ladder(0, 30, indexed), replace(PLAN, timing=timing, assets=80), paths=8000)
    found, deflator = run(case, 8000), futures(case, 8000).deflator().T
    paid = case.fund().surprise(np.arange(8000)) * case.plan.projected_payments
    assert (found.ruin > 5).all()
    worth = (paid * deflator)[:, :6].sum(axis=1) + (found.assets * deflator)[:, 5]
    assert abs(worth.mean() - 80) < 3 * worth.std() / 8000**0.5


def test_indexed_bonds_are_the_safer_match_for_indexed_payments():
    nominal, indexed = (sam(model(Ladder(0, 30, each)), 0.02).value for each in (False, True))
    assert nominal < 0.95 * indexed < risk_free_funded_ratio(PLAN, SLOPED)


def test_a_spread_and_losses_work_in_the_papers_economy_but_indexed_bonds_do_not():
    plain, wide, lossy = (
        sam(Model(PLAN, Ladder(credit_spread=spread, default_loss=loss)), 0.1).value
        for spread, loss in ((0, 0), (0.01, 0), (0, 0.01))
    )
    assert lossy < plain < wide
    with pytest.raises(InputError, match="Nominal curve"):
        Model(PLAN, Ladder(indexed=True)).fund()


def test_the_mix_takes_the_growth_correlations_and_keeps_its_own_law():
    case = model(Mix(0.06, 0.1), paths=20_000)
    growth = case.fund().growth[np.arange(20_000)][:, 0]
    assert (growth.mean(), growth.std()) == pytest.approx((1.06, 0.1), abs=0.002)
    with_rates = np.corrcoef(np.log(growth), futures(case, 20_000).rate()[0])[0, 1]
    assert with_rates == pytest.approx(-0.3, abs=0.02)
    fixed = model(Mix(0.06, 0.1), replace(PLAN, basis="fixed"), FLAT)
    assert sam(fixed, 0.1) == sam(replace(fixed, economy=Economy()), 0.1)


@pytest.mark.parametrize(
    "strategy", [Hedged(0.4, 0.6, 0.5), Ladder(credit_spread=0.005), Mix(0.05, 0.1)]
)
def test_every_lever_moves_sam(strategy):
    case = model(strategy, replace(FUNDED, sponsor_failure=0.05), paths=200)
    own = sam(case, 0.2).value
    for lever in levers(case):
        assert sam(lever.set(case, lever.settings(case)[-1]), 0.2).value != own, lever.name


def test_sensitivities_of_one_payment():
    plan = Plan(50, (), (0,) * 9 + (100,), compounding="annual", market=FLAT)
    found, value = Sensitivities.of(plan), 100 * (1.03 / 1.04) ** 10
    assert (found.value[9], found.pv01[9], found.ie01[9]) == pytest.approx(
        (value, value * 10 / 1.04e4, value * 10 / 1.03e4), rel=1e-6
    )
    assert Sensitivities.of(replace(plan, basis="fixed")).ie01[9] == 0
    assert (
        0
        < Sensitivities.of(replace(plan, increases=Increases(0, 0.025))).ie01[9]
        < found.ie01[9] / 2
    )
    held = Mandate.of(plan, Hedged(0.9, 0.1, steps=((0.5, 0.4, 0.8),)))
    assert (held.leverage, held.hedge_leverage) == pytest.approx(
        (0.4 + 0.8 * value / 50, 0.8 * value / 30)
    )


def test_the_grid_holds_each_pairs_own_sam():
    found = sam_by_hedge(model(Ladder()), 0.1, [Hedged(0.5, 0.2), Hedged(0, 1)])
    assert found[0] == sam(model(Hedged(0.5, 0.2)), 0.1)
    assert found[1].value == pytest.approx(risk_free_funded_ratio(PLAN, SLOPED))


def test_with_no_volatility_a_buy_out_comes_in_the_year_that_arithmetic_says():
    market = replace(FLAT, dynamics=CALM, growth_volatility=0)
    plan, insurer = Plan(90, (), (5,) * 30, "fixed"), Insurer(-0.005, 0.03)
    case = model(Hedged(0.25, 0.5), plan, market, 64)
    assets, year = 90.0, 0

    def price(year):
        return 1.03 * sum(5 * (np.exp(0.005) / 1.04) ** term for term in range(1, 31 - year))

    while assets < price(year):
        assets, year = assets * 1.04 * 1.01 - 5, year + 1
    found = buy_out(case, insurer)
    assert 1 < year == found.median_year.value == found.afforded.argmax()
    assert found.price == pytest.approx(price(0))
    assert buy_out(replace(case, plan=plan.scaled(2)), insurer).median_year.value == 0
    assert buy_out(replace(case, plan=plan.scaled(0.5)), insurer).median_year.value == np.inf


def test_a_sale_is_on_each_paths_own_curve():
    case = model(Mix(0.05, 0.1), replace(FUNDED, increases=Increases()))
    paths, plain, dues = futures(case, 1000), Plain(SLOPED), np.arange(2.0, 31)[:, None]
    state = 1.0, dues, paths.rate()[0], paths.inflation()[0]
    owed = paths.prices()[0] * (PLAN.liabilities[1:] @ plain.price(*state, 1))
    held = run(case, 1000).assets[:, 0] + FUNDED.contributions[1:] @ plain.price(*state, 0)
    threshold = 1.1 * risk_free_funded_ratio(case.plan, SLOPED)
    expected = np.mean(held >= threshold * owed)
    assert 0.1 < inoculation_curves(case, threshold).sold[0] == pytest.approx(expected, abs=0.002)
