"""Curves and surveys as their publishers give them, against values worked out apart."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from lbp_xl import InputError, call
from lbp_xl.economy.conventions import Compounding
from lbp_xl.economy.curves import CurveType
from lbp_xl.inputs.curves.curve import read_quoted
from lbp_xl.sources.table_file import read_table
from tests.inputs.typed import assume, notes, pv

YEARS_3_TO_40 = [[0], [0], *[[100]] * 38]


def bank(data, which, sheet="4. spot curve"):
    return read_table(data / f"curves/boe_{which}_2025-04.xlsx", sheet)


def test_the_bank_of_englands_curves_value_fixed_and_indexed_payments(data):
    day = {"Curve_date": "2025-04-01"}
    nominal, real = (bank(data, which).rows for which in ("nominal", "real"))
    assert pv(YEARS_3_TO_40, nominal, **day) == pytest.approx(1491.1119, abs=5e-5)
    indexed = pv(YEARS_3_TO_40, real, Liability_basis="real", **day)
    assert indexed == pytest.approx(2635.2594, abs=5e-5)


def test_the_banks_three_curves_know_what_they_are(data):
    found = {}
    for which in ("nominal", "real", "inflation"):
        grid = bank(data, which)
        grid = replace(grid, reading=replace(grid.reading, curve_date=date(2025, 4, 1)))
        quoted = read_quoted(grid, CurveType.PAR, Compounding.ANNUAL)
        found[quoted.rates] = -10 * np.log(quoted.curve.discount(np.array([10.0]))[0])
    percent = {"nominal": 4.62127, "real": 1.17792, "inflation": 3.44335}
    assert found == pytest.approx(percent, abs=5e-6)


@pytest.mark.parametrize(
    ("which", "sheet", "cause"),
    [
        ("inflation", "4. spot curve", "rates of inflation"),
        ("real", "4. spot curve", "fixed by default"),
        ("nominal", "2. fwd curve", "Select the spot curve"),
    ],
)
def test_the_wrong_sheet_is_refused(data, which, sheet, cause):
    with pytest.raises(InputError, match=cause):
        pv(YEARS_3_TO_40, bank(data, which, sheet).rows)


def test_the_short_end_alone_draws_a_warning(data):
    rows = bank(data, "nominal", "3. spot, short end").rows
    assert "ends at 5 years" in notes("warning", "LBP_PV", YEARS_3_TO_40, rows)["discount_rate"]


@pytest.mark.parametrize("day", ["2019-12-01", "2019-12-31"])
def test_the_treasurys_hqm_history(data, day):
    rows = read_table(data / "curves/hqm_spot_rates.csv").rows
    assert pv([[100]] * 40, rows, Curve_date=day) == pytest.approx(2177.4250, abs=5e-5)


def test_freds_tips_files_side_by_side_price_their_bonds_at_par(data):
    files = [read_table(data / f"curves/DFII{term}.csv").rows for term in (10, 20, 30)]
    height = max(map(len, files))
    rows = [
        sum(each, ())
        for each in zip(*(f + ((None, None),) * (height - len(f)) for f in files), strict=True)
    ]
    for term, file in zip((10, 20, 30), files, strict=True):
        coupon = dict(file)["2019-06-28"] / 2
        flows = [[coupon]] * term
        named = {"Curve_date": "2019-06-28", "Liability_basis": "real"}
        coupons = sum(pv(flows, rows, Timing=timing, **named) for timing in ("middle", "end"))
        assert coupons + pv([[term, 100], [None, None]], rows, **named) == pytest.approx(100)


def test_horizons_survey_as_it_was_converted(data):
    rows = read_table(data / "market/horizon_cma_survey_2017.xlsx").rows
    weights = [["US Equity - Large Cap", 0.6], ["US Corporate Bonds - Core", 0.4]]
    with pytest.raises(InputError, match=r"10-year arithmetic.*20-year arithmetic.*Columns"):
        call("LBP_PORTFOLIO", rows, weights)
    mean, risk, _ = call("LBP_PORTFOLIO", rows, weights, assume(Class_column="20-year"))[1]
    assert mean == pytest.approx(0.6 * 0.0912 + 0.4 * 0.0459)
    stocks, bonds = 0.6 * 0.1658, 0.4 * 0.055
    assert risk**2 == pytest.approx(stocks**2 + bonds**2 + 2 * 0.13 * stocks * bonds, rel=1e-3)
