import pytest

from lbp_xl import InputError, call

CLEAN = [["Timing", "middle"], ["Liability basis", "real"], ["Inflation estimate", 0.02]]
PLAN = 80, [5, 4], [5] * 30


@pytest.mark.parametrize(
    "rows",
    [
        CLEAN,
        [["TIMING ", "Middle"], ["liability_basis", "REAL"], ["inflationestimate", "2%"]],
        [["Basis of 2025", None], ["Assumption", "Value"], *CLEAN, [None, None]],
        [[None, name, None, value] for name, value in CLEAN],
        [[*row, "as agreed with the trustees"] for row in CLEAN],
        [*([*row, None] for row in CLEAN), ["First year", None, "If blank, the earliest."]],
        [*([*row, None] for row in CLEAN), ["Curve date", "2024-06-25", "agreed"]],
        [["Assumptions", None, None], *([None, *row] for row in CLEAN)],
        [["Annahme", "Wert"], *([f"{name}:", value] for name, value in CLEAN)],
        [*CLEAN, ["First year", "not set"]],
        list(zip(*CLEAN, strict=True)),
        [*CLEAN, ["Paths", 500], ["Compounding", None]],
        CLEAN + [[None, None]] * 5000,
    ],
)
def test_ordinary_forms_of_the_assumptions(rows):
    assert call("LBP_PV", [100], 0.05, rows) == pytest.approx(100 * (1.02 / 1.05) ** 0.5)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["Stock volatilty", 0.2]], 'row 1|column 1.*not an assumption.*"Stock volatility"'),
        ([["Stock volatility", -0.2]], "Stock volatility.*found -0.2; expected a volatility"),
        ([["Stock return", 7]], r"for 7%, enter 0\.07"),
        ([["Stock return", 0.5, "%"]], "found more beside"),
        ([["Stock return", 0.07, 0.08]], "found more beside"),
        ([["Timing", "end", "middle"]], "found more beside"),
        ([["Timing", "end"], [None, 0.03]], "found more beside or under"),
        ([["Timing=middle", None]], 'found the text "Timing=middle"'),
        ([["Seed", 1, None, "Timing", "middle"]], '"Timing"; expected every name in the first'),
        ([["COLA", 0.02, "Timing", "middle"]], '"Timing"; expected every name in the first'),
        ([["Name", "Base", "Stress"], ["Stock return", None, 0.02]], "found more beside"),
        ([["Seed", 1, None], ["Timing", None, "midway"]], "found a blank, then more"),
        ([["Seed", 1, None], ["Timing", None, "mid-year"]], "found more beside"),
        ([["Timing", "soon"]], '"end", "middle" or "start"'),
        ([["Seed", 1], ["seed", 2]], "set twice"),
        ([["Paths", 2_000_001]], "limit of 2,000,000"),
        ([["Paths", "#REF!"]], "error value #REF!"),
        ([["#REF!", None]], "error value #REF!"),
        (["Timing", "end"], "two columns"),
    ],
)
def test_assumptions_that_are_refused(rows, message):
    with pytest.raises(InputError, match=message):
        call("LBP_SAM", *PLAN, 0.2, rows)


@pytest.mark.parametrize("probability", [-0.1, 1.5, 20, "often", "#N/A", None])
def test_a_probability_outside_0_to_1(probability):
    with pytest.raises(InputError, match=r"max_bankruptcy: found .*probability from 0 to 1"):
        call("LBP_SAM", *PLAN, probability)


def test_check_gives_the_cause_in_words():
    assert call("LBP_CHECK", "lbp_pv", [5, 5], 0.05) == "OK"
    assert "payments, row 2: found the text" in call("LBP_CHECK", "LBP_PV", [5, "x", 5], 0.05)
    assert "The nearest is LBP_SAM" in call("LBP_CHECK", "LBP_SAMM")


def test_limits_with_headings_or_across():
    limits, few = [[20, 0.05], [25, 0.1], [30, 0.2]], [["Paths", 200]]
    headed = [["Up to", "Limit"], ["Year 20", "5%"], [25, "10%"], [30, "20%"]]
    forms = limits, headed, list(zip(*limits, strict=True))
    assert len({call("LBP_FAM", *PLAN, form, few) for form in forms}) == 1


def test_a_title_alone_sets_nothing():
    assert call("LBP_PV", [105], 0.05, [[None, "Assumptions", None]]) == pytest.approx(100)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[20, 0.05], ["21+", 0.2]], "row 2, column 1.*the last year"),
        ([[20, 0.05], ["Total", 0.2]], "row 2, column 1.*the last year"),
        ([["From year", "Limit"], [1, 0.05], [21, 0.2]], 'heading is "from year"'),
        ([["Months", "Limit"], [12, 0.05], [120, 0.2]], 'heading is "months"'),
        ([["Year", "Probability of success"], [20, 0.95]], "probability of bankruptcy"),
        ([["Year", "Limit (%)"], [20, 0.5], [30, 1]], "could be 1% or 100%"),
    ],
)
def test_limits_that_mean_something_else(rows, message):
    with pytest.raises(InputError, match=message):
        call("LBP_FAM", *PLAN, rows)


@pytest.mark.parametrize(
    "rows",
    [
        [[None, "COLA", 0.02], [None, "Timing", "start"]],
        [["COLA", "Timing"], [0.02, "start"]],
    ],
)
def test_another_familys_name_is_known_wherever_the_names_stand(rows):
    assert call("LBP_PV", [100], 0.05, rows) == 100


def test_names_across_with_a_first_blank_do_not_pass_for_a_table():
    with pytest.raises(InputError, match="could head a table"):
        call("LBP_PV", [100], 0.05, [["Paths", "COLA", "Timing"], [None, 0.02, "start"]])


def test_a_value_under_its_name_does_not_pass_for_a_title():
    with pytest.raises(InputError, match=r'row 2.*"middle".*beside its name'):
        call("LBP_PV", [100], 0.05, [["Timing", None], ["middle", None]])


def test_text_like_no_name_is_not_quoted():
    pasted = [["Members", None], ["Jacqueline Okonkwo", 71]]
    cause = call("LBP_CHECK", "LBP_PV", [1], 0, pasted)
    assert "row 2, column 1: found text, which is not an assumption" in cause
    assert "Okonkwo" not in cause
