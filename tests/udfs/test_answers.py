import pytest

from lbp_xl.economy import scenarios
from lbp_xl.formulas.catalogue import FORMULAS
from lbp_xl.udfs import answers
from lbp_xl.udfs.answers import Failure, answer
from lbp_xl.udfs.samples import sample

PLAN = 80, [[5]] * 3, [[6]] * 20


@pytest.fixture
def calls(monkeypatch):
    made, calculate = [], answers.calculate
    monkeypatch.setattr(answers, "KEPT", answers.LRUCache(100, answers.KEPT.getsizeof))
    monkeypatch.setattr(answers, "calculate", lambda *call: made.append(call) or calculate(*call))
    return made


def test_a_repeated_call_is_not_calculated_again(calls):
    first, second = (answer("LBP_PV", [[[110.0]], 0.1]) for _ in range(2))
    assert first == second == pytest.approx(100)
    assert len(calls) == 1


def test_a_result_of_0_and_an_error_are_kept_too(calls):
    for _ in range(2):
        assert answer("LBP_FUNDED_RATIO", [0, [[110.0]], 0.1]) == 0
        assert answer("LBP_PV", [[[110.0]], "x"]).error == "#VALUE!"
    assert len(calls) == 2


def test_true_is_not_answered_as_1():
    assert answer("LBP_PV", [[[1.0]], 0.0]) == 1
    assert "TRUE" in answer("LBP_PV", [[[True]], 0.0]).cause


def test_the_cache_is_bounded_and_forgets_the_oldest(calls):
    for amount in (*range(1, 50), 49, 1):
        answer("LBP_PV", [[[amount]], 0.1])
    assert len(answers.KEPT) < 10
    assert len(calls) == 50


def test_a_table_too_large_to_keep_is_still_given(calls):
    assert len(answer("LBP_BANKRUPTCY", [80, 0, [[1]] * 100])) == 101


def test_a_fault_is_an_error_value_and_is_not_kept(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(answers, "calculate", lambda *call: bytearray(2**62))
        failure = answer("LBP_PV", [[[7.0]], 0.0])
    assert failure.error == "#N/A"
    assert "MemoryError" in failure.cause
    assert answer("LBP_PV", [[[7.0]], 0.0]) == 7


def test_formulas_on_one_plan_share_their_scenarios():
    assumptions = [["Seed", 31415]]
    answer("LBP_SAM", [*PLAN, 0.2, assumptions])
    drawn = scenarios.all_paths.misses
    assert isinstance(answer("LBP_FAM", [*PLAN, [[20, 0.2], [None, None]], assumptions]), float)
    assert isinstance(answer("LBP_BANKRUPTCY", [*PLAN, assumptions]), list)
    assert scenarios.all_paths.misses == drawn > 0


def test_every_formula_has_a_sample_that_answers():
    """The tests of every host rest on these."""
    results = {name: sample(name).result for name in FORMULAS}
    assert {name: found for name, found in results.items() if isinstance(found, Failure)} == {}
