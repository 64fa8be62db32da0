from datetime import date

import numpy as np
import pytest

from lbp_xl import InputError, call
from lbp_xl.cells.grid import Grid, Reading
from lbp_xl.economy.conventions import Compounding
from lbp_xl.economy.curves import CurveType
from lbp_xl.inputs.curves.curve import read_curve

CLEAN = [[0.5, 0.02], [1, 0.025], [5, 0.03], [10, 0.04]]
TREASURY = [
    ["Date", "3 Mo", "6 Mo", "1 Yr", "2 Yr", "10 Yr"],
    ["06/25/2024", 5.4, 5.3, 5.1, 4.6, 4.2],
    ["06/21/2024", None, 5.0, 5.0, 5.0, 5.0],
    ["06/19/2024", "ND", "ND", "ND", "ND", "ND"],
]


def curve(rows, kind="spot", compounding="annual", **reading):
    grid = Grid("curve", Grid.of("", rows).rows, None, Reading(**reading))
    return read_curve(grid, CurveType(kind), Compounding(compounding))


def turned(rows):
    return list(zip(*rows, strict=True))


@pytest.mark.parametrize(
    "rows",
    [
        CLEAN,
        CLEAN[::-1],
        turned(CLEAN),
        [["Rate", "Term"], [None, "-"], *(row[::-1] for row in CLEAN)],
        [["Curve at year end", None], ["Term", "Spot rate"], *CLEAN, [None, None], ["Source", ""]],
        turned([["Term", "Rate"], *CLEAN]),
        [[None, term, None, rate] for term, rate in CLEAN],
        [["6M", "2%"], ["1 yr", "2,5 %"], ["5 Years", "3%"], ["10Y", "4%"]],
        [["Term", "Rate (%)"], *([term, 100 * rate] for term, rate in CLEAN)],
        [["Term", "Rate (%)"], *CLEAN],
        [["Months", "Rate"], *([12 * term, rate] for term, rate in CLEAN)],
        [["Tenor (mths)", "Rate"], *([12 * term, rate] for term, rate in CLEAN)],
        [["Term", "Rate"], ["(days)", None], *([365 * term, rate] for term, rate in CLEAN)],
        [["Quarter", "Rate"], [None, "%"], *([4 * term, 100 * rate] for term, rate in CLEAN)],
        [["As at", date(2024, 12, 31)], ["Term", "Annual effective rate"], *CLEAN],
        *([["Term", day], *CLEAN] for day in (date(2024, 12, 31), "31/12/2024", 45657, 2024)),
        *(
            [[heading, "Rate"], *([12 * term, rate] for term, rate in CLEAN)]
            for heading in ("Looptijd (maanden)", "Restlaufzeit in Monaten", "term_months")
        ),
        [["6 Monate", 0.02], ["1 J", 0.025], ["5 jaar", 0.03], ["10 Jahre", 0.04]],
        [["Term", "Rate"], ["-", "-"], *CLEAN],
        [["Term", "Gilts + 50 bps"], *CLEAN],
        [["Term", "Price inflation + 2%"], *CLEAN],
        [["Term", "Spot (from par yields)"], *CLEAN],
        [["Term", "Rate, converted from semi-annual"], *CLEAN],
        [["Bootstrapped from the Treasury par yield curve", None], ["Term", "Rate"], *CLEAN],
        [["Smith-Wilson, ultimate forward rate 3.3%", None], ["Term", "Rate"], *CLEAN],
        [
            ["Zero-coupon yields", None, None, None, None],
            ["Date", "6 Mo", "1 Yr", "5 Yr", "10 Yr"],
            ["2024-06-25", 0.02, 0.025, 0.03, 0.04],
        ],
        [["Date", "6m", "1y", "5y", "10y"], ["2024-06-25", 0.02, 0.025, 0.03, 0.04]],
    ],
)
def test_ordinary_forms_of_a_curve(rows):
    terms, rates = np.array(CLEAN).T
    assert curve(rows).discount(terms) == pytest.approx((1 + rates) ** -terms, rel=1e-14)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[1, 2.5], [2, 3]], r"row 1, column 2: found 2.5.*for 2.5%, enter 0.025"),
        ([[1, 0.02], [1, 0.03]], "row 2, column 1.*longer than the one before"),
        ([[1, 0.02], [2, None], [3, 0.03]], "row 2, column 2: found a blank"),
        ([[1, 0.02], ["two", "x y"], [3, 0.03]], 'row 2, column 1: found the text "two"'),
        ([[1, "#N/A"], [2, 0.03]], "error value #N/A"),
        ([[1, "-"], [2, 0.03]], 'found the text "-"'),
        ([[1, 0.98], [2, 0.95]], 'set the curve type to "price"'),
        ([["Term", "Forward rate"], *CLEAN], 'heading says "forward".*"spot"'),
        ([["Term", "Forward (from zero curve)"], *CLEAN], 'heading says "forward"'),
        ([["term", "forward_rate"], *CLEAN], 'heading says "forward"'),
        ([["Laufzeit", "Terminzins"], *CLEAN], 'heading says "forward"'),
        ([["Term", "AA", "Gilts"], [1, 0.02, 0.01]], '"AA", column 3 "Gilts".*"curve: AA"'),
        ([["One-year forward rates", None], ["Term", "Rate"], *CLEAN], 'says "forward"'),
        ([["Term", "Continuously compounded"], *CLEAN], 'Set "Compounding" to "continuous"'),
        ([["Term", "Spot, semi-annual"], *CLEAN], 'Set "Compounding" to "semi-annual"'),
        ([["Term", "Yield (bp)"], [1, 0.2], [2, 0.25]], "basis points"),
        ([["Month-end curve", None], *CLEAN], 'row 2, column 1.*"Years" or "Months"'),
        ([["Period (monthly)", "Rate"], *CLEAN], 'row 2, column 1.*"Years" or "Months"'),
        ([[1, 0.05], [10, 0.2], [30, 0.7]], "row 3.*could be 0.7% or 70%"),
        ([*CLEAN, [20, 0]], "row 5, column 2: found 0; expected a rate near 4"),
        ([["Before", "After"], [0.065, 0.045]], "row 2, column 1.*looks like a rate"),
        ([["Date", "6 Mo", "5 Yr"], ["2024-06-25", 0.053, 0.043]], "could be 0.043% or 4.3%"),
        ([["Date", "6m", 1, 5], ["2024-06-25", 0.02, 0.03, 0.04]], "column 3.*with its unit"),
        ([0.02, 0.03, 0.04], "only one column"),
        ([["08/15/2030", 80.0]], '"Curve date"'),
        ([["Date", "5 YR", "10 YR"], ["2024-06-25", 2.1, 2.0]], r"for 2.1%"),
    ],
)
def test_curves_that_are_refused(rows, message):
    with pytest.raises(InputError, match=message):
        curve(rows)


def test_high_rates_across_and_one_rate_under_a_heading():
    for rows in ([[1, 2, 3], [0.1, 0.1, 0.1]], ["Discount rate", "10%"], ["Rate (%)", 10]):
        assert call("LBP_PV", [0, 121], rows) == pytest.approx(100)


def test_a_short_curve_of_high_rates_across():
    for rows in ([["Term", 1, 2], ["Rate", 0.09, 0.1]], [["Looptijd", 2], ["Rente", 0.1]]):
        assert call("LBP_PV", [0, 121], rows) == pytest.approx(100)


def test_discount_factors_may_start_with_today():
    assert curve([[0, 1], [1, 0.98], [2, 0.9]], "price") == curve([[1, 0.98], [2, 0.9]], "price")


def test_one_of_several_curves():
    rows = [["Term", "AA", "Gilts"], [1, 0.02, 0.01], [2, 0.02, 0.01]]
    assert call("LBP_PV", [101], rows, [["Curve column", "gilts"]]) == pytest.approx(100)


def test_very_high_rates_are_written_with_their_sign():
    for rows in ([[1, "40%"], [2, "40%"]], [["Term", "%"], [1, 40], [2, 40]]):
        assert call("LBP_PV", [140], rows) == pytest.approx(100)


def test_a_chosen_curve_has_its_own_terms():
    clean, day = curve(CLEAN), date(2030, 1, 1)
    numbered = [["No.", "Tenor (yrs)", "AA"], *([n, *row] for n, row in enumerate(CLEAN, 1))]
    dated = [["Tenor", "Maturity", "AA"], *([f"{t}Y", day, rate] for t, rate in CLEAN)]
    assert curve(numbered, curve_column="AA") == curve(dated, curve_column="AA") == clean
    two = [["Term", "Gilts", "Term", "AA"], *([t + 1, 0.01, t, rate] for t, rate in CLEAN)]
    with pytest.raises(InputError, match=r"row 2, column 3.*its own terms"):
        curve(two, curve_column="AA")


def test_a_history_with_a_term_for_every_month():
    rows = [["Date", *(f"{m}m" for m in range(1, 601))], ["2024-06-25", *[0.03] * 600]]
    assert curve(rows).terms[-1] == pytest.approx(50)


def test_only_prices_of_zero_coupon_bonds_pass_for_strips():
    today = date(2024, 1, 15)
    rows = [["Maturity", "Coupon", "Price"], ["1/15/28", 4.25, 99], ["1/15/30", 4, 97]]
    with pytest.raises(InputError, match=r"row 2, column 2.*no coupon"):
        curve(rows, curve_date=today, curve_column="Price")
    with pytest.raises(InputError, match="found 60; expected a rate"):
        curve([["Maturity", "Yield"], ["1/15/28", 60], ["1/15/30", 90]], curve_date=today)


@pytest.mark.parametrize("convention", [("spot", "continuous"), ("par", "annual")])
def test_treasury_yields_price_their_bonds_at_par(convention):
    discount = curve(TREASURY, *convention).discount
    assert discount(np.array([0.25]))[0] == pytest.approx(1 / (1 + 0.054 / 4))
    for years, coupon in [(0.5, 0.053), (1, 0.051), (2, 0.046), (10, 0.042)]:
        factors = discount(np.arange(0.5, years + 0.1, 0.5))
        assert coupon / 2 * factors.sum() + factors[-1] == pytest.approx(1, abs=1e-12)


def test_the_curve_date_picks_the_last_trading_day():
    sunday = [["Curve date", "23 June 2024"]]
    assert call("LBP_PV", [0, 1], TREASURY, sunday) == pytest.approx(1.025**-4)
    for day in (date(2024, 6, 20), date(2024, 7, 31)):
        with pytest.raises(InputError, match="dates run from 2024-06-21 to 2024-06-25"):
            curve(TREASURY, curve_date=day)


def test_the_federal_reserves_fitted_zero_yields():
    rows = [["Date", "BETA0", "SVENY01", "SVENY02"], ["2024-06-25", 3.9, 5.0, 4.5]]
    assert curve(rows).discount(np.array([2.0]))[0] == pytest.approx(np.exp(-0.09))


def test_strips_by_maturity_date():
    rows = [["Maturity", "Price"], ["1/15/28", "84,125"], ["1/15/28", "85,875"], ["1/15/25", 97]]
    found = curve(rows, curve_date=date(2024, 1, 15))
    assert found.terms == (366 / 365.25, 4)
    assert found.discount(np.array(found.terms)) == pytest.approx([0.97, 0.85])
    with pytest.raises(InputError, match=r"row 4.*after the curve date"):
        curve(rows, curve_date=date(2025, 2, 1))
    with pytest.raises(InputError, match=r"row 5.*a price near 97"):
        curve([*rows, ["1/15/25", 9.7]], curve_date=date(2024, 1, 15))


def test_eiopas_rates_are_decimals_however_high():
    terms = [[1, 0.55], [2, 0.42], [3, 0.35]]
    head = [[None, "Turkey"], ["LLP", 9], ["UFR", 5], ["CRA", 10], ["VA", None]]
    found = curve(head + terms).discount(np.array([1.0, 3.0]))
    assert found == pytest.approx([1 / 1.55, 1.35**-3])
