import pytest

from lbp_xl import call
from lbp_xl.cells import likely, synonyms
from lbp_xl.cells.kinds import Choice, key
from lbp_xl.formulas.catalogue import ALL_ASSUMPTIONS, ASSUMPTION_NAMES


def refusal(name, value=1):
    return call("LBP_CHECK", "LBP_PV", [100], 0.04, [[name, value]])


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("Simulations", "Paths"),
        ("No. of simulations", "Paths"),
        ("Expected return", "Portfolio return"),
        ("Expected investment return", "Portfolio return"),
        ("Std. dev.", "Portfolio volatility"),
        ("Amortization years", "Amortisation years"),
        ("Return on portfolio", "Portfolio return"),
        ("Inflation", "Inflation estimate"),
    ],
)
def test_the_offer_for_an_unknown_name(typed, meant):
    assert f'"{meant}"' in refusal(typed).partition("The nearest")[2]


def test_nothing_is_offered_for_an_argument_or_for_what_is_like_no_name():
    assert "an argument of the formula" in refusal("Discount rate")
    assert refusal("Wilhelmina Okoro").endswith("found text, which is not an assumption.")


def test_every_name_that_is_offered_is_an_assumption():
    assert set(synonyms._ASSUMPTIONS) <= set(map(key, ASSUMPTION_NAMES))


def test_the_likely_sizes_hold_for_every_default():
    small = [
        each.name
        for each in ALL_ASSUMPTIONS
        if isinstance(each.default, float) and 0 < each.default < likely._LEAST.get(each.key, 0)
    ]
    assert small == []


def test_no_everyday_name_could_be_two_options_of_one_choice():
    for each in (each for each in ALL_ASSUMPTIONS if isinstance(each.kind, Choice)):
        keys = list(map(key, each.kind.options))
        names = [name for k in keys for name in {k, *synonyms._CHOICES.get(k, ())}]
        assert len(names) == len(set(names)), each.name


def test_a_name_that_could_mean_either_is_refused():
    assert '"fixed" or "projected"' in refusal("Liability basis", "nominal")
