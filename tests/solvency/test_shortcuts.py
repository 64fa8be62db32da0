"""Screening saves time, and must never change an answer."""

from copy import copy

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lbp_xl.economy.factors import Economy
from lbp_xl.economy.sampling import Simulation
from lbp_xl.solvency import ladder, multiples, search
from lbp_xl.solvency.fund import Fund, Outcome
from lbp_xl.solvency.ladder import Ladder
from lbp_xl.solvency.plan import Funding, Plan
from lbp_xl.solvency.requirement import Limits, least_multiple
from lbp_xl.solvency.screening import CLOSE
from tests.markets import cases
from tests.solvency.base_case import LIMITS, model

CASES = {
    "base": model(paths=6000),
    "in trillions": model(Plan(8e13, (), (5e12,) * 30), Ladder(0.6, 2), paths=3000),
    "ends in dust": model(Plan(60, (), tuple(5 * 0.7 ** np.arange(70))), paths=1500),
    "indexed": cases.model(Ladder(0.3, 8, True, 0.01, 0.005), paths=3000),
    "too large for single precision": model(Plan(8e40, (), (5e39,) * 30), paths=1000),
}


@pytest.fixture
def screened(monkeypatch):
    monkeypatch.setattr(ladder, "_WORTH_SCREENING", 0)


@pytest.mark.usefixtures("screened")
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_the_ladders_answers_are_those_of_the_plain_search(case, monkeypatch):
    def answers():
        limits = Limits(((20, 0.02), *LIMITS[2:]))
        return multiples.sam(case, 0.2), multiples.fam(case, limits), multiples.lump_sum(case, 0.05)

    assert case.fund().rough()
    quick = answers()
    monkeypatch.setattr(ladder._LadderFund, "rough", Fund.rough)
    assert answers() == quick


@pytest.mark.usefixtures("screened")
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_single_precision_errs_by_less_than_a_tenth_of_the_margin(case):
    fund, own = case.fund(), Funding.of(case.plan)
    nothing, years = Funding(0.0, np.zeros(case.plan.years)), np.array([case.plan.years])
    exact, rough = (each.first_failures(nothing, own, years) for each in (fund, fund.rough()))

    def needed(outcomes, path):
        trial = search.FullTrial(lambda x: 1 - outcomes(x, np.array([path])))
        return search.multiple(search.bisect(trial, np.zeros(1), []).point)

    for path in range(8):
        assert needed(rough, path) == pytest.approx(needed(exact, path), rel=CLOSE / 10)


@pytest.mark.usefixtures("screened")
def test_payments_too_small_for_single_precision_are_not_screened():
    assert model(Plan(8e-39, (), (5e-40,) * 30)).fund().rough() is None


class Needs(Fund):
    """Each path fails below its own sum, and path 0 within `harm` too."""

    monotone = False

    def __init__(self, needs, errors=None, harm=(0, 0)):
        super().__init__(Plan(1, (), (1,), "fixed"), Economy(), Simulation(len(needs)))
        self.needs, self.errors, self.harm = needs, errors, harm

    def project(self, funding, paths, with_assets=False):
        outcome = Outcome.blank(len(paths), 1, with_assets)
        outcome.ruin[funding.assets < self.needs[paths]] = 0
        outcome.ruin[(paths == 0) & (self.harm[0] < funding.assets < self.harm[1])] = 0
        return outcome

    def rough(self):
        if self.errors is None:
            return None
        rough = copy(self)
        rough.needs = self.needs * (1 + self.errors)
        return rough

    def ledger(self, funding, paths):
        raise NotImplementedError

    def least(self):
        nothing, one = Funding(0.0, np.zeros(1)), Funding(1.0, np.zeros(1))
        return least_multiple(self, nothing, one, Limits(((1, 0.2),))).multiple


@settings(max_examples=60)
@given(
    st.sampled_from([1.0, 1.0000123, 1.25, 1.37]),
    st.sampled_from([1e-6, 1e-5, 1e-4, 1e-2]),
    st.sampled_from([1000, 5000]),
    st.integers(0, 999),
)
def test_errors_as_large_as_are_allowed_change_nothing(centre, spread, paths, seed):
    rng = np.random.default_rng(seed)
    needs = centre * (1 + spread * rng.uniform(-0.8, 0.2, paths))
    found = Needs(needs, rng.uniform(-CLOSE / 10, CLOSE / 10, paths)).least()
    assert found == Needs(needs).least()
    assert found.value == pytest.approx(np.sort(needs)[paths * 4 // 5 - 1], rel=1e-9)


def test_a_screened_answer_is_mended_where_more_money_harms_a_path():
    needs = np.arange(1.0, 1001.0)
    found = Needs(needs, np.zeros(1000), harm=(799.9, 800.6)).least()
    assert found.value == pytest.approx(800.6)
