"""The funding formulas, as a user calls them."""

import numpy as np
import pytest

import lbp_xl
from lbp_xl import InputError
from tests.funding.cases import PAYMENTS

LIABILITIES = [[2027 + year, amount] for year, amount in enumerate(PAYMENTS)]
COST = [[2027 + year, 1] for year in range(10)]
_USUAL = {
    "Liability basis": "fixed",
    "Compounding": "annual",
    "Strategy": "mix",
    "Portfolio return": 0.06,
    "Portfolio volatility": 0.11,
    "Funding policy": "layered",
    "Paths": 400,
}


def table(**changed):
    """A list of rows stands beside its name."""
    rows = []
    for name, value in {**_USUAL, **{k.replace("_", " "): v for k, v in changed.items()}}.items():
        lines = value if isinstance(value, list) else [[value]]
        rows += [[None if at else name, *line] for at, line in enumerate(lines)]
    width = max(map(len, rows))
    return [row + [None] * (width - len(row)) for row in rows]


def arguments(*question, rate=0.05, assets=50, **changed):
    return assets, COST, LIABILITIES, rate, *question, table(**changed)


def forecast(measure, probabilities=None, **changed):
    return lbp_xl.call("LBP_FORECAST", *arguments(measure, probabilities, **changed))


def notes(formula, *question, **changed):
    found = lbp_xl.call("LBP_NOTES", formula, *arguments(*question, **changed))[1:]
    return [(kind, f"{name}: {sentence}") for kind, name, sentence in found]


def test_a_forecast_has_a_row_a_year_and_starts_from_todays_figures():
    rows = forecast("Funded Ratio")
    assert rows[0][:2] + rows[0][-1:] == ["Year", "5% percentile", "Std error at 95%"]
    assert [row[0] for row in rows[1:]] == list(range(2027, 2057))
    owed = sum(x / 1.05**k for k, x in enumerate(PAYMENTS, 1)) - (1 - 1.05**-10) / 0.05
    assert rows[1][1:] == pytest.approx([50 / owed] * 5 + [0] * 5)
    today = {"surplus": 50 - owed, "assets": 50, "liability": owed}
    today["contribution"] = 1 + (owed - 50) * 0.05 / (1 - 1.05**-20)
    for measure, value in today.items():
        assert forecast(measure, 0.5)[1] == pytest.approx([2027, value, 0])


def test_a_schedule_is_paid_as_given_and_nothing_is_deducted():
    schedule = {"Funding_policy": "schedule"}
    assert [row[1] for row in forecast("contribution", 0.9, **schedule)[1:]] == [1] * 10 + [0] * 20
    ratio = lbp_xl.call("LBP_FUNDED_RATIO", 50, LIABILITIES, 0.05, table())
    assert forecast("funded ratio", 0.5, **schedule)[1][1] == pytest.approx(ratio)


def test_floors_and_caps_are_an_amount_or_by_year():
    caps = [["Year", "Contribution cap"], [2027, 1.5], [2029, 1.6]]
    rows = forecast("contribution", [0, 1], Contribution_floor=1.4, Contribution_cap=caps)
    lowest, highest = np.array([row[1:3] for row in rows[1:]]).T
    assert lowest.min() == 1.4
    assert (highest[0], highest[2]) == (1.5, 1.6)
    assert min(highest[1], highest[3]) > 2


def test_a_normal_cost_takes_the_place_of_the_contributions():
    own = forecast("contribution", Normal_cost=[["Year", "Normal cost"], [2027, 2], [2028, 2]])
    same = 50, [[2027, 2], [2028, 2]], LIABILITIES, 0.05, "contribution", None, table()
    assert own == lbp_xl.call("LBP_FORECAST", *same)


def test_a_policy_carries_on_from_its_existing_instalments_and_deferred_gains():
    def first_year(**changed):
        return forecast("contribution", 0.5, Smoothing_years=5, **changed)[1][1]

    annuity, fresh = (1 - 1.05**-20) / 0.05, first_year()
    assert first_year(Deferred_gains=-3) == pytest.approx(fresh - 3 / annuity)
    existing = first_year(Existing_instalments=[[2027, 2], [2028, 2]])
    assert existing == pytest.approx(fresh + 2 - (2 / 1.05 + 2 / 1.05**2) / annuity)


def test_with_a_payroll_contributions_are_a_share_of_it():
    paid = np.array(forecast("contribution")[1:])[:, 1:]
    shares = np.array(forecast("share of payroll", Payroll=20, Payroll_growth=0.03)[1:])[:, 1:]
    np.testing.assert_allclose(shares, paid / (20 * 1.03 ** np.arange(30))[:, None])
    short = forecast("share of payroll", 0.5, Payroll=[["Year", "Payroll"], [2027, 20], [2028, 9]])
    assert [short[2][1], short[3][1]] == [pytest.approx(paid[1, 2] / 9), "n/a"]
    headings = lbp_xl.call("LBP_FUNDING_RISKS", *arguments("by year", Payroll=20))[0]
    assert headings[2] == "Contribution over 30% of payroll"


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        (
            {"Contribution_floor": 3, "Contribution_cap": 2},
            "cap, 2, is under the Contribution floor",
        ),
        (
            {"Contribution_floor": 3, "Contribution_cap": 2, "Funding_policy": "schedule"},
            "Contribution cap in assumptions",
        ),
        ({"rate": None}, 'discount_rate: found a blank, but the Funding policy "layered" needs'),
        ({"rate": 0}, 'discount_rate: found 0, but the Funding policy "layered" needs'),
        ({"Funding_policy": "layerd"}, '"open", "closed" or "fixed rate"'),
        ({"Smoothing_years": 0}, "Smoothing years"),
        ({"Contribution_cap": "30%"}, '"Payroll" is needed, because "Contribution cap"'),
        ({"Normal_cost": 3}, "an amount for each year, or 0 for none"),
        ({"Normal_cost": [[2027, 1], [2090, 1]]}, "runs past the plan's last year, 2056"),
        ({"Normal_cost": [[2027, 50], [2028, 50]]}, "leaves no liability"),
        (
            {"Paths": 2_000_000, "Valuation_basis": "market", "Amortisation_years": 99},
            "the limit for a cell",
        ),
    ],
)
def test_bad_input_is_refused_by_name(changed, message):
    with pytest.raises(InputError, match=message):
        forecast("assets", **changed)


def test_a_share_needs_a_payroll_and_a_measure_must_be_known():
    with pytest.raises(InputError, match='"Payroll" is needed'):
        forecast("share of payroll")
    with pytest.raises(InputError, match=r'measure: .*"funded ratio", "surplus"'):
        forecast("deficit")


def test_the_notes_say_what_had_no_effect():
    def unused(**changed):
        found = notes("LBP_FORECAST", "surplus", None, **changed)
        return {text.partition(":")[0] for kind, text in found if kind == "unused"}

    extras = {
        "Smoothing_years": 5,
        "Contribution_cap": 3,
        "Valuation_margin": 0.01,
        "AA_mean": 0.05,
    }
    assert unused(**extras) == {"Valuation margin", "AA mean"}
    on_market = {"Funding_policy": "schedule", "Valuation_basis": "market"}
    assert unused(**extras, **on_market) == {"Smoothing years", "Contribution cap"}
    said = notes("LBP_FORECAST", "assets", None, **on_market)
    assert any(text.startswith("discount_rate: Not used") for _, text in said)


CANDIDATES = [
    ["Assumption", "Safer", "Top up", None, "Fixed"],
    ["Portfolio return", 0.045, None, None, None],
    ["Portfolio volatility", 0.04, None, None, None],
    ["Assets", None, 60, None, None],
    ["Funding policy", None, None, None, "schedule"],
]


def test_each_candidate_has_the_figures_of_its_own_run():
    shared = {"Funded_ratio_threshold": 0.6, "Contribution_threshold": 3, "Contribution_jump": 1}
    rows = lbp_xl.call("LBP_CANDIDATES", *arguments(0.2, CANDIDATES, **shared))
    assert rows[0][1:7] == [
        *("As it stands", "Safer", "Top up", "Fixed"),
        *("Safer: difference", "Safer: std error of difference"),
    ]
    found = {row[0]: row[1:] for row in rows[1:]}
    safer = {"Portfolio_return": 0.045, "Portfolio_volatility": 0.04}
    for column, changed in enumerate([{}, safer, {"assets": 60}, {"Funding_policy": "schedule"}]):
        own = arguments(None, **shared, **changed)
        for name, value, _ in lbp_xl.call("LBP_FUNDING_RISKS", *own)[1:]:
            assert found[name][column] == value
        assert rows[1][1 + column] == lbp_xl.call("LBP_SAM", *own[:3], 0.2, own[-1])
    sam, cost = rows[1][1:], rows[-1][1:]
    assert sam[4] == sam[1] - sam[0]
    assert sam[8:10] == [0, 0]  # a policy does not move SAM
    assert cost[2] == pytest.approx(found["Value of contributions: mean"][2] + 10)
    assert (
        lbp_xl.call("LBP_CANDIDATES", *arguments(0.2, None, **shared, Candidates=CANDIDATES))
        == rows
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[None, "A"], ["Seed", 1]], "all candidates share this one"),
        ([[None, "A"], ["Smothing years", 1]], 'The nearest that it can is "Smoothing years"'),
        ([["Assets", 1], ["Smoothing years", 1]], "a row of the candidates' names"),
        ([[None, "A", "A"], ["Assets", 1, 2]], "a name for this candidate"),
        ([[None, "A", None], ["Assets", 1, 2]], "a name for this candidate"),
        ([[None, "A"], ["Assets", 1], ["assets", 2]], "each assumption once"),
        ([[None, "A"], ["Portfolio return", 6]], 'Candidate "A": Portfolio return in candidates'),
        ([[None, *"abcdefghijklm"], ["Assets", *range(13)]], "the limit is 12"),
    ],
)
def test_a_bad_table_of_candidates_is_refused(rows, message):
    with pytest.raises(InputError, match=message):
        lbp_xl.call("LBP_CANDIDATES", *arguments(0.2, rows))


def test_a_candidate_that_changes_nothing_draws_a_warning():
    rows = [[None, "A", "B", "C"], ["Stock fraction", 0.5, None, None]]
    rows += [["Portfolio return", None, 0.06, None], ["Funding policy", None, None, "open"]]
    found = notes("LBP_CANDIDATES", 0.2, rows, Funding_policy="schedule", Smoothing_years=3)
    warnings = " ".join(text for kind, text in found if kind == "warning")
    assert '"A" sets Stock fraction, which has no effect' in warnings
    assert '"B" is the same as the plan as it stands' in warnings
    assert '"C": "Normal cost" is blank' in warnings
    assert not [text for kind, text in found if kind == "unused"]
