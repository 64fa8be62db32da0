"""Das et al. (2025), section 4.

Where a printed figure does not follow from the paper's text, the test is against a separate
implementation of that text, marked as the check. docs/methods/validation/das.md lists the
differences.
"""

import math

import numpy as np
import pytest

from lbp_xl import call
from tests.published.das_tables import AUGMENTED, FIGURE_4, FUNDED, RFFR_GAP, SENSITIVITY
from tests.solvency.base_case import CELLS, LIMITS, named

MANY = named(paths=200_000)
CHECKED = {("Inflation estimate", 0): 0.739, ("Inflation mean", 0.05): 0.534}
CHECKED["AA reversion", 0.1] = 0.736


def test_table_1():
    rates = np.linspace(0.01, 0.10, 19)
    funded = [call("LBP_FUNDED_RATIO", 80, CELLS[2], rate) for rate in rates]
    augmented = [call("LBP_AUGMENTED_RATIO", *CELLS, rate) for rate in rates]
    assert funded == pytest.approx(FUNDED, abs=0.0006)
    assert augmented == pytest.approx(AUGMENTED, abs=0.0006)


def test_figure_1():
    curve = call("LBP_BANKRUPTCY", *CELLS, MANY)
    found = [curve[year][1] for year in (20, 25, 30)]
    assert found == pytest.approx([0.162, 0.574, 0.819], abs=0.015)


def test_bankruptcy_at_the_multiple_that_sam_gives():
    curve = call("LBP_BANKRUPTCY", *CELLS, [*MANY, ["Multiplier", 1.346]])
    assert [curve[25][1], curve[30][1]] == pytest.approx([0.0364, 0.200], abs=0.01)


@pytest.mark.parametrize("given", [MANY, None, named(sampling="plain", paths=100_000)])
def test_sam_and_fam(given):
    assert call("LBP_SAM", *CELLS, 0.2, given) == pytest.approx(0.743, abs=0.005)
    fam, *_, year, limit, _ = call("LBP_FAM_DETAIL", *CELLS, LIMITS, given)[1]
    assert fam == pytest.approx(0.704, abs=0.012)
    assert (year, limit) == (25, 0.015)


def test_the_sam_rows_of_tables_2_to_6():
    rows = call("LBP_SENSITIVITY", *CELLS, 0.2, 0, named(paths=40_000))[1:]
    ours = {(name, setting): sam for name, setting, sam, *_ in rows}
    assert len(ours) == 55
    for name, (settings, sams, _) in SENSITIVITY.items():
        for setting, printed in zip(settings, sams, strict=True):
            found, cell = ours[name, setting], (name, setting)
            if cell in CHECKED:
                assert found == pytest.approx(CHECKED[cell], abs=0.01), cell
            elif printed:
                assert found == pytest.approx(printed / 1000, abs=0.02), cell


def test_rffr():
    assert call("LBP_RFFR", *CELLS) == pytest.approx(0.579, abs=0.0006)  # the check
    assert call("LBP_RFFR", *CELLS, 0.02) == pytest.approx(0.601, abs=0.0006)


@pytest.mark.parametrize(
    ("threshold", "sold", "bankrupt"), [(1.3, 0.11, 0.808), (1.1, 0.16, 0.795)]
)
def test_figures_2_and_3_against_the_check(threshold, sold, bankrupt):
    table = call("LBP_INOCULATION", *CELLS, threshold, MANY)
    assert table[20][1] == pytest.approx(sold, abs=0.005)  # given to the whole point
    assert table[30][2] == pytest.approx(bankrupt, abs=0.005)


@pytest.mark.parametrize(
    ("threshold", "sold", "saved", "neither"),
    [(1.3, 0.08, 0.001, 0.0123), (1.1, 0.12, 0.005, 0.006)],
)
def test_one_gap_in_rffr_accounts_for_all_that_is_printed_of_figures_2_and_3(
    threshold, sold, saved, neither
):
    """A diagnosis of the paper, not a reading of its text. `saved` is the fall in bankruptcy."""
    given = named(paths=40_000)
    table = call("LBP_INOCULATION", *CELLS, RFFR_GAP * threshold, given)
    unsold = call("LBP_BANKRUPTCY", *CELLS, given)[30][1]
    assert table[20][1] == pytest.approx(sold, abs=0.005)
    assert unsold - table[30][2] == pytest.approx(saved, abs=0.001)
    assert 1 - sum(table[30][1:3]) == pytest.approx(neither, abs=0.001)  # the paper's own error


def test_figure_4():
    """The text's two claims: more money brings more sales, and leaves at most 2.5% with neither."""
    cases = (named(paths=8_000, multiplier=alpha) for alpha in FIGURE_4)
    curves = np.array([call("LBP_INOCULATION", *CELLS, 1.3, given)[1:] for given in cases])
    sold, bankrupt = curves[..., 1], curves[..., 2]
    assert (np.diff(sold[:, 9:], axis=0) > 0).all()
    assert (np.diff(bankrupt[:, -1]) < 0).all()
    assert (1 - sold[:, -1] - bankrupt[:, -1]).max() <= 0.025


@pytest.mark.parametrize(
    ("drift", "volatility", "skipping", "check"),
    [
        (0.046, 0.0439, "allowed", 0.849),
        (0.086, 0.157, "allowed", 0.875),
        (0.046, 0.0439, "never", 0.730),
        (0.086, 0.157, "never", 0.691),
    ],
)
def test_each_year_fam_of_one_portfolio_against_the_check(drift, volatility, skipping, check):
    """Portfolios 0 and 20 of Table 7, under the limits and the steady inflation of section 5."""
    given = named(
        strategy="mix",
        portfolio_return=math.expm1(drift),
        portfolio_volatility=math.exp(drift) * math.sqrt(math.expm1(volatility**2)),
        liability_basis="fixed",
        fam_basis="each year",
        skip_payments=skipping,
        paths=20_000,
    )
    payments = np.array(CELLS[2]) * 1.03 ** np.arange(1, 31)
    fam = call("LBP_FAM", *CELLS[:2], payments, [[10, 0.005], [20, 0.05], [30, 0.1]], given)
    assert fam == pytest.approx(check, abs=0.01)
