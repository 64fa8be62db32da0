from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.factors import AARate, Economy, PriceIndex
from lbp_xl.economy.scenarios import Scenarios, Simulation
from lbp_xl.economy.vasicek import Vasicek
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.kernels import ladder_book
from lbp_xl.solvency.ladder import Ladder
from lbp_xl.solvency.plan import Basis, Funding, Plan
from tests.solvency.base_case import PLAN, model
from tests.solvency.plain_ladder import PlainLadder


def compare(case, checked):
    plan, economy, paths = case.plan, case.economy, np.arange(case.simulation.paths)
    outcome = case.fund().project(Funding.of(plan), paths, with_assets=True)
    markets = [
        Scenarios(factor, plan.timing, plan.years, case.simulation)[paths]
        for factor in (economy.stock, PriceIndex(economy.inflation), AARate(economy.aa))
    ]
    if plan.basis is Basis.PROJECTED:
        mean = PriceIndex(economy.inflation).mean(plan.timing.steps(plan.years))
        markets[1] = markets[1] / mean * plan.estimated_prices
    for path in checked:
        plain = PlainLadder(plan, case.strategy, economy.aa)
        ruin, unpaid, assets = plain.run(*(market[path].tolist() for market in markets))
        assert outcome.ruin[path] == ruin
        assert outcome.unpaid[path] == pytest.approx(unpaid, rel=1e-8, abs=1e-8)
        assert outcome.assets[path] == pytest.approx(assets, rel=1e-8, abs=1e-8)
    return outcome.ruin[list(checked)]


def test_base_case_agrees_path_by_path_with_the_plain_ladder():
    ruin = compare(model(PLAN.scaled(1.15), paths=200), range(0, 200, 5))
    assert (ruin < 30).any()
    assert (ruin == 30).any()


@pytest.mark.parametrize(("basis", "timing"), list(product(Basis, Timing)))
def test_every_basis_and_timing_agrees(basis, timing):
    plan = Plan(42, (5, 0, 3), (5,) * 6 + (0,) + (4,) * 7, basis, timing, compounding="annual")
    compare(model(plan, Ladder(0.3, 3), paths=12), range(12))


amounts = st.lists(st.sampled_from([0, 1, 2.5, 7]), min_size=1, max_size=12)


@given(
    st.floats(0, 60, allow_subnormal=False),
    amounts,
    amounts.filter(any),
    st.sampled_from(Timing),
    st.builds(Ladder, st.sampled_from([0, 0.1, 0.6, 1]), st.integers(0, 14)),
    st.builds(
        Vasicek,
        st.sampled_from([0, 0.04, 0.3]),
        st.sampled_from([-0.01, 0.035]),
        st.sampled_from([0, 0.05, 0.5, 3]),
        st.sampled_from([0, 0.002, 0.02, 0.06]),
    ),
)
def test_any_plan_agrees(assets, contributions, liabilities, timing, ladder, aa):
    plan = Plan(assets, contributions, liabilities, timing=timing)
    compare(Model(plan, ladder, Economy(aa=aa), Simulation(3)), range(3))


def test_a_long_plan_agrees():
    plan = Plan(260, (), (3,) * 150, "fixed", "middle")
    compare(model(replace(plan, assets=70), Ladder(0.2, 5), paths=1), [0])


def test_a_path_does_not_depend_on_those_run_with_it():
    fund, funding = model(paths=300).fund(), Funding.of(PLAN.scaled(1.2))
    together = fund.project(funding, np.arange(300), with_assets=True)
    for path in (0, 95, 96, 299):
        alone = fund.project(funding, np.array([path]), with_assets=True)
        assert np.array_equal(alone.assets[0], together.assets[path])


def test_the_ledger_follows_the_same_rules():
    fund, funding, paths = model(paths=50).fund(), Funding.of(PLAN.scaled(2.5)), np.arange(50)
    expected = fund.project(funding, paths, with_assets=True)
    assert (expected.ruin == 30).all()
    ledger, payments = fund.ledger(funding, paths), fund.surprise(paths) * fund.projected
    for year in range(30):
        assert ledger.collect(year) - payments[:, year] == pytest.approx(expected.assets[:, year])
        ledger.pay(year, payments[:, year])


def test_the_released_book_follows_the_same_rules():
    fund, funding, paths = model(paths=21).fund(), Funding.of(PLAN.scaled(2.5)), np.arange(21)
    expected = fund.project(funding, paths, with_assets=True)
    rules, markets = fund._rules, fund._markets(paths)
    book = ladder_book.open_book(rules, funding.assets, len(paths))
    for year in range(30):
        ladder_book.collect(rules, markets, 0, book, year, funding.contributions[year])
        book.cash[:] -= rules.projected[year] * book.surprise
        ladder_book.settle(rules, book, year)
        assert not book.owed.any()
        assert np.array_equal(ladder_book.holdings(rules, book, year), expected.assets[:, year])
