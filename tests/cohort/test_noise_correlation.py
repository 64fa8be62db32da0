"""The correlation between the noise in a death rate and that year's step in k."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lbp_xl import call
from lbp_xl.cohort.experience import Experience
from lbp_xl.cohort.fit import fit
from lbp_xl.cohort.forecast import Lives, rate_percentiles
from lbp_xl.cohort.mortality import Mortality, Sex
from lbp_xl.reports.cohort.mortality import fit_findings
from tests.cohort.helpers import TWO_SEXES

PATHS = np.arange(20_000)


@settings(max_examples=8, derandomize=True, deadline=None)
@given(rho=st.floats(-1, 1), sex=st.sampled_from([Sex.MALE, Sex.FEMALE]))
def test_the_noise_keeps_its_size_and_moves_only_with_its_own_years_step(rho, sex):
    mortality = replace(TWO_SEXES, noise_correlation=rho)
    draws = sex, 1991, 3, 1, PATHS
    steps = np.diff(mortality.departures(*draws), prepend=0)
    noise = mortality.tied_to_index(mortality.errors(70, 3, 1, PATHS), *draws)
    assert noise.std(axis=0) == pytest.approx([0.02] * 3, rel=0.03)
    assert np.corrcoef(noise.T, steps.T)[:3, 3:] == pytest.approx(rho * np.eye(3), abs=0.03)


@pytest.mark.parametrize("table", ["cohort", "period"])
@pytest.mark.parametrize("year", [1991, 1994])
def test_simulated_rates_have_the_spread_of_the_closed_form(table, year):
    """From 1994 the first draw of k stands for four years, of which the noise knows only one."""
    mortality = Mortality(noise=0.03, noise_correlation=-0.8)
    logs = np.log(Lives(110, year, mortality, table=table).rates(Sex.TOTAL, 1, PATHS))
    for ahead in (0, 2):
        when, step = year + ahead * (table == "cohort"), 0.03091 * 0.652
        spread = np.sqrt(step**2 * (when - 1990) + 0.03**2 - 2 * 0.8 * 0.03 * step)
        assert logs[:, ahead].std() == pytest.approx(spread, rel=0.02)
        ends = rate_percentiles(mortality, Sex.TOTAL, 110, np.array([when]), [0.5, 0.8413447])
        assert np.log(ends[0, 1] / ends[0, 0]) == pytest.approx(spread, rel=1e-5)


@pytest.mark.parametrize("switched_off", ["Mortality noise", "Mortality volatility"])
def test_with_nothing_to_correlate_it_changes_nothing(switched_off):
    settings = [[switched_off, 0], ["Paths", 50]]
    tied = [*settings, ["Noise correlation", 0.5]]
    assert call("LBP_COHORT_PATH", 1, None, tied) == call("LBP_COHORT_PATH", 1, None, settings)


def test_the_report_on_a_fit_shows_it_unless_the_fit_is_exact():
    random, ages, years = np.random.default_rng(2), np.arange(60, 91), np.arange(1800, 2020)
    shocks = random.normal(size=len(years))
    logs = (-10 + 0.09 * ages)[:, None] + np.cumsum(0.1 * shocks - 0.3) / len(ages)
    rho = np.linspace(-0.6, 0.6, len(ages))[:, None]
    noise = 0.01 * (rho * shocks + np.sqrt(1 - rho**2) * random.normal(size=logs.shape))
    exact, noisy = (
        fit_findings({Sex.TOTAL: fit(Experience(ages, years, np.exp(each)), "svd")}).pages[-1]
        for each in (logs, logs + noise)
    )
    assert (exact.name, noisy.name) == ("Age pattern", "Noise")
    assert np.corrcoef(noisy.blocks[1].numbers(1), rho[:, 0])[0, 1] > 0.95
