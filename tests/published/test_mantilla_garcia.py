"""Mantilla-Garcia et al. (2022), Tables 1 to 3, from the public files as downloaded."""

import numpy as np
import pytest

from lbp_xl import call
from lbp_xl.dc.backtest import Measure
from lbp_xl.sources.table_file import read_table

PAPER = [["Payments per year", 12], ["History to", 2019]]
# Measure, subject, the paper's least, percentiles and greatest, and the tolerance, in percent.
ROWS = [
    (Measure.RETURN, "Retirement bond", [3.14, 3.79, 5.96, 8.68, 11.58, 16.4, 21.2], 0.3),
    (Measure.VOLATILITY, "Retirement bond", [31.76, 33.82, 36.25, 40.4, 43.65, 47.41, 49.6], 0.5),
    (Measure.RELATIVE_DRAWDOWN, "Equities", [74.82, 79.41, 84.85, 91.51, 95.73, 96.88, 97.68], 0.6),
    (Measure.FINAL_RATIO, "TDF", [24.2, 28.6, 36.2, 55.2, 82.5, 132.9, 143.5], 2.5),
    (Measure.FINAL_RATIO, "FR", [79.7, 80.8, 82.1, 94.4, 101.1, 141.2, 155.4], 1.5),
    # Above the median, CFR depends on how its target is deflated, which the paper does not say.
    (Measure.FINAL_RATIO, "CFR", [85.9, 90.9, 96.5, 112], 4),
]


@pytest.fixture(scope="module")
def files(data):
    names = "FRB_H15.csv", "PredictorData2022.xlsx", "CPIAUCNS.csv", "F-F_Research_Data_Factors.CSV"
    return [read_table(data / "market" / name).rows for name in names]


def run(yields, equities, cpi, assumptions=PAPER):
    _, *rows = call("LBP_DC_BACKTEST", yields, equities, cpi, 0, 0, assumptions)
    return {(row[0], row[1]): (100 * np.array(row[2:9]), row[-1]) for row in rows}


@pytest.fixture(scope="module")
def found(files):
    return run(*files[:3])


@pytest.mark.parametrize(("measure", "subject", "paper", "tolerance"), ROWS)
def test_rows_that_follow_from_the_text(found, measure, subject, paper, tolerance):
    ours, cohorts = found[measure, subject]
    assert cohorts == 277
    assert ours[: len(paper)] == pytest.approx(paper, abs=tolerance)


def test_cfr_matches_an_independent_working_with_the_target_in_first_year_money(found):
    check = [85.2, 90.9, 97.4, 108.6, 116.9, 167.1, 176.2]
    assert found[Measure.FINAL_RATIO, "CFR"][0] == pytest.approx(check, abs=0.06)


def test_the_papers_switch_to_the_3_month_yield_in_1997_matches_that_working_too(files):
    early = [(*r[:2], None, *r[3:]) if "1962" < str(r[0]) < "1997" else r for r in files[0]]
    found = run(early, *files[1:3])
    check = [25.2, 29.3, 36.7, 55.4, 81.5, 134.4, 144.2]
    assert found[Measure.FINAL_RATIO, "TDF"][0] == pytest.approx(check, abs=0.06)


def test_frenchs_market_is_close_to_the_s_and_p(files, found):
    theirs, cohorts = run(files[0], files[3], files[2])[Measure.RETURN, "Equities"]
    assert cohorts == 277
    assert theirs == pytest.approx(found[Measure.RETURN, "Equities"][0], abs=0.5)


def test_section_4_2_the_glide_path_is_steadier_with_the_retirement_bond(found):
    """The paper gives the claim, and no figures."""
    for measure in (Measure.EARLY_VOLATILITY, Measure.LATE_VOLATILITY, Measure.LATE_DRAWDOWN):
        assert (found[measure, "hedged TDF"][0] < found[measure, "TDF"][0]).all()
