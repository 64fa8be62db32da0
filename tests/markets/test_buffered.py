"""The fast path under a collateral buffer gives the loop's very numbers."""

import numpy as np
import pytest

from lbp_xl import call
from lbp_xl.solvency.fund import Fund
from lbp_xl.solvency.market.hedged import _HedgedFund

GIVEN = {"Nominal curve": 0.04, "Inflation curve": 0.03, "Growth fraction": 0.7, "Paths": 500}
GIVEN |= {"Hedge ratio": 1, "Collateral buffer": 0.04}


@pytest.mark.parametrize(
    "more", [{}, {"Inflation hedge ratio": 0.3, "Timing": "middle"}, {"Sponsor failure": 0.1}]
)
def test_every_trial_of_a_search_equals_the_loop(monkeypatch, more):
    fast, failures = _HedgedFund.project, []

    def both(fund, funding, paths, with_assets=False):
        found, slow = (each(fund, funding, paths, with_assets) for each in (fast, Fund.project))
        assert np.array_equal(found.ruin, slow.ruin)
        assert np.array_equal(found.unpaid, slow.unpaid)
        failures.append(found.unpaid.any())
        return found

    monkeypatch.setattr(_HedgedFund, "project", both)
    call("LBP_SAM", 40, [2] * 5, [2] * 25, 0.2, list((GIVEN | more).items()))
    assert any(failures)
