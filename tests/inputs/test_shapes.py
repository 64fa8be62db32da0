"""Long rows, turned tables and columns that confirm each other give what the usual shape gives."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lbp_xl import InputError, call
from tests.inputs.as_typed.test_blind import A4, AGES, across, curve, down, due, factor, level_q
from tests.inputs.typed import LEVEL, RUNS, annuity, assume, mean_return, need, pv, worst_need

CLASSES = [
    ["Class", "Mean return", "Volatility", "Shares", "Bonds"],
    ["Shares", 0.07, 0.2, 1, 0.1],
    ["Bonds", 0.04, 0.1, 0.1, 1],
]
PARTS = st.lists(st.tuples(*[st.integers(1, 9999)] * 3), min_size=3, max_size=12)


@given(PARTS, st.randoms())
def test_long_rows_in_any_order_and_parts_beside_their_total(parts, random):
    want = sum(sum(row) / 1.04**t for t, row in enumerate(parts, 1))
    names = "Actives", "Deferreds", "Pensioners", "Total"
    wide = [[2027 + t, *row, sum(row)] for t, row in enumerate(parts)]
    long = [[name, row[0], x] for row in wide for name, x in zip(names, row[1:], strict=True)]
    random.shuffle(long)
    for table in ([["Year", *names], *wide], [["Status", "Year", "Benefits"], *long]):
        assert pv(table, 0.04) == pytest.approx(want)
        deferred = sum(row[1] / 1.04**t for t, row in enumerate(parts, 1))
        assert pv(table, 0.04, Columns="payments: Deferreds") == pytest.approx(deferred)


def test_a_total_beside_a_subtotal():
    headings = "Year", "Actives", "Deferreds", "Non-pensioners", "Pensioners", "Total"
    assert pv(down(headings, 10, 25, 35, 65, 100), 0.04) == pytest.approx(A4)


def test_an_error_in_long_rows_names_the_cell_that_was_typed():
    rows = [[year, group, 50] for year in (2027, 2028, 2029) for group in ("Men", "Women")]
    rows[3][2] = "#REF!"
    with pytest.raises(InputError, match="row 5, column 3: found the error value"):
        pv([["Year", "Sex", "Pensions"], *rows], 0.04, Amount_columns="add")
    with pytest.raises(InputError, match="where a row for 2028 is missing"):
        pv([["Year", "Sex", "Pensions"], *rows[:3], *rows[4:]], 0.04, Amount_columns="add")


@pytest.mark.parametrize(
    "price", [lambda t: 1.04**-t, lambda t: math.exp(-0.04 * t), lambda t: 1.02 ** (-2 * t)]
)
def test_discount_factors_show_how_their_rates_are_compounded(price):
    table = curve(["Term", "Rate", "Discount factor"], lambda t: 0.04, lambda t: round(price(t), 4))
    assert pv(LEVEL, table) == pytest.approx(sum(100 * price(t) for t in range(1, 31)))
    table[12][2] += 0.01
    with pytest.raises(InputError, match="found values in"):
        pv(LEVEL, table)


def test_dates_across_keep_their_titles_units_and_headings():
    table = [
        ["Spot rates (%)", None, None],
        [None, "Real", "Real"],
        ["Months", 46387, 46356],
        *([12 * t, 1.0, 1.5] for t in (1, 5, 30)),
    ]
    assert pv(LEVEL, table, Liability_basis="real") == pytest.approx(annuity(0.01))
    earlier = pv(LEVEL, table, Liability_basis="real", Curve_date="2026-12-01")
    assert earlier == pytest.approx(annuity(0.015))
    with pytest.raises(InputError, match="The dates run from 2026-11-30"):
        pv(LEVEL, table, Liability_basis="real", Curve_date="2026-10-01")


def test_a_row_for_each_curve_and_term():
    rows = [[name, f"{t}Y", r] for name, r in (("EUR", 0.03), ("GBP", 0.04)) for t in (1, 5, 30)]
    table = [["Currency", "Tenor", "Zero rate"], *rows]
    assert pv(LEVEL, table, Columns="discount_rate: GBP") == pytest.approx(A4)


def test_terms_in_hundredths_of_a_year():
    table = [["Date", "ZC025YR", "ZC050YR", "ZC100YR"], ["2026-12-31", 0.01, 0.02, 0.03]]
    assert pv([100], table, Timing="middle") == pytest.approx(100 / 1.02**0.5)


def test_projected_q_in_any_shape_is_the_table_with_its_scale():
    years = range(2027, 2080)
    wide = [["Age", *years], *([x, *(0.06 * 0.98 ** (y - 2027) for y in years)] for x in AGES)]
    long = [[y, row[0], q] for row in wide[1:] for y, q in zip(years, row[1:], strict=True)]
    base = [["Age", "q"], *([x, 0.06] for x in AGES)]
    want = factor(base, Mortality_improvement=0.02, Base_year=2027, Table_percentage=0.9)
    for table in (wide, across(wide), [["Year", "Age", "qx"], *long]):
        assert factor(table, Table_percentage=0.9) == pytest.approx(want)
    with pytest.raises(InputError, match="holds improvement already"):
        factor(wide, Mortality_improvement=0.02, Base_year=2027)
    one_year = factor(wide, Mortality_improvement=0.02, Base_year=2027, Table_name=2027)
    assert one_year == pytest.approx(factor(wide))
    with pytest.raises(InputError, match="year of birth"):
        factor([["By year of birth", *[None] * len(years)], *wide])


def test_an_export_with_its_particulars():
    above = [
        ["Table Name:", "Ferrymen, Female"],
        ["Comments:", "Use with a projection scale for males"],
        ["Scaling Factor:", 0],
        ["Row, Column (if applicable)->id:", "Age"],
        ["Row, Column (if applicable)->MinScaleValue:", 55],
    ]
    table = [*above, *level_q(["Row\\Column", 1], 0.04)]
    assert factor(table) == pytest.approx(due(0.04))
    with pytest.raises(InputError, match="male"):
        factor(table, Female_share=0)
    above[2][1] = 3
    with pytest.raises(InputError, match="scaling factor of 0"):
        factor(table)


def test_classes_glide_paths_and_scenarios_may_run_across():
    assert mean_return(across(CLASSES)) == pytest.approx(0.058)
    runs = [["Year", *range(1, 7)], *([f"Scenario {s}", *run] for s, run in enumerate(RUNS, 1))]
    assert need(Scenario_returns=across(runs)) == pytest.approx(worst_need())
    path = [["Year", "Shares", "Bonds"], [1, 0.8, 0.2], [4, 0.3, 0.7], [6, 0.1, 0.9]]
    usual, turned = (
        need(Asset_classes=CLASSES, Glide_path=each, Paths=64) for each in (path, across(path))
    )
    assert turned == usual


def test_titles_comments_and_remarks_among_candidates():
    plain = [["Assumption", "Safer"], ["Portfolio volatility", 0.05]]
    dressed = [
        ["Paper 4: choices", None, None],
        ["# draft", "not agreed", None],
        ["Assumption", "Safer", "Comments"],
        ["Investment", None, None],
        ["Portfolio volatility", 0.05, "More bonds"],
        ["Source: the consultant", None, None],
    ]
    given = assume(Portfolio_return=0.06, Portfolio_volatility=0.1, Paths=64)
    usual, found = (
        call("LBP_CANDIDATES", 1500, 0, LEVEL, 0.05, 0.2, each, given) for each in (plain, dressed)
    )
    assert found == usual


def test_titles_comments_and_remarks_among_assumptions():
    rows = [
        ["Basis as at", "31 March 2027", None],
        ["# agreed on 3 May", "with changes", 2027],
        ["Assumption", "Value", "Source"],
        ["Timing", "in advance", 2024],
        ["#", None, None],
        ["#Compounding", "continuous", None],
    ]
    assert call("LBP_PV", LEVEL, 0.04, rows) == pytest.approx(1.04 * A4)
