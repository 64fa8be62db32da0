"""Lee and Carter (1992), and "Assisting Defined-Benefit Pension Funds".

docs/methods/validation/longevity-bond.md sets out these figures.
"""

import numpy as np
import pytest

from lbp_xl import call
from lbp_xl.cells.grid import Grid
from lbp_xl.cohort.fit import fit
from lbp_xl.cohort.lee_carter import UNITED_STATES_1992
from lbp_xl.cohort.mortality import Mortality
from lbp_xl.inputs.mortality.experience import read_experience
from lbp_xl.sources.table_file import read_table
from tests.cohort.helpers import assumptions

RISKS = "Salary", "Cohort inflation", "Discount", "Cohort equity", "Mortality"
CERTAIN = [*([f"{risk} volatility", 0] for risk in RISKS), ["Mortality noise", 0], ["Paths", 1]]


@pytest.fixture(scope="module")
def united_states(data):
    return read_table(data / "mortality" / "hmd_USA_Mx_1x1.txt")


def test_a_refit_on_1933_to_1987_gives_lee_and_carters_table_1(united_states):
    given = [["Fit sex", "total"], ["Fit to year", 1987], ["Fit age groups", "five years"]]
    table = call("LBP_LEE_CARTER", united_states.rows, 0, 0, 0, given)
    ages, a, b = np.array([row[:3] for row in table[6:]]).T
    assert table[3][:2] == ["Drift", pytest.approx(-0.365, abs=0.015)]
    assert tuple(ages) == UNITED_STATES_1992.ages[:18]
    np.testing.assert_allclose(a, UNITED_STATES_1992.a[:18], atol=0.03)
    np.testing.assert_allclose(b, UNITED_STATES_1992.b[:18], atol=0.004)


def test_the_default_noise_is_that_of_the_same_years(united_states):
    seen = read_experience(united_states, Grid("", ()), None)["total"]
    residuals = fit(seen.between((0, 100), (1933, 1987)), "svd").residuals[25:]
    assert np.diff(residuals).std() / 2**0.5 == pytest.approx(Mortality.noise, abs=0.005)


def test_on_expected_returns_the_papers_fund_is_empty_at_71():
    assert [call("LBP_COHORT_SUCCESS", age, CERTAIN) for age in (70, 71)] == [1, 0]


@pytest.mark.parametrize(("growth", "cover"), [(0.09, 4.7), (0.03, 14.7)])
def test_assets_over_the_first_years_benefits(growth, cover):
    """As an independent calculation has them: 60/40, with a contribution at 25 as well."""
    given = [["Salary growth", growth], ["Cohort strategy", "fixed mix"], ["Cohort assets", 6e8]]
    headings, *rows = call("LBP_COHORT_PATH", 1, None, CERTAIN + given)
    at_66 = dict(zip(headings, rows[41], strict=True))
    assert at_66["Assets"] / at_66["Benefits due"] + 1 == pytest.approx(cover, abs=0.05)


def test_the_papers_claim_does_not_follow_from_its_assumptions():
    assert call("LBP_COHORT_SUCCESS", 70) == pytest.approx(0.488, abs=0.015)
    assert call("LBP_COHORT_SUCCESS", 90) < 0.001
    assert call("LBP_COHORT_RATE", 90, 0.999) == pytest.approx(0.71, abs=0.025)
    assert call("LBP_COHORT_RATE", 110, 0.7) == pytest.approx(0.711, abs=0.006)


def test_section_2_1s_fit_to_1945_to_2012_against_plain_least_squares(united_states):
    """The paper prints none of its estimates."""
    years = [["Fit sex", "total"], ["Fit from year", 1945], ["Fit to year", 2012]]
    table = call("LBP_LEE_CARTER", united_states.rows, 0, 0, 0, years)
    seen = read_experience(united_states, Grid("", ()), None)["total"]
    seen = seen.between((0, 100), (1945, 2012))
    logs = np.log(seen.rates)
    centred = logs - logs.mean(axis=1, keepdims=True)
    b = np.linalg.eigh(centred @ centred.T)[1][:, -1]
    b, k = b / b.sum(), b @ centred * b.sum()
    steps, residuals = np.diff(k), centred - np.outer(b, k)
    singles = [2012, k[-1], steps.mean(), steps.std(ddof=1)]
    assert [row[1] for row in table[1:5]] == pytest.approx(singles)
    assert [row[2] for row in table[6:]] == pytest.approx(b)
    by_age = [np.corrcoef(each[1:], steps)[0, 1] for each in residuals]
    assert fit(seen, "svd").noise_correlations == pytest.approx(by_age)
    assert np.mean(by_age[65:]) == pytest.approx(0.30, abs=0.005)

    refitted = assumptions({"Paths": 500}, **{"Mortality model": table})
    assert call("LBP_COHORT_SUCCESS", 90, refitted) == 0
