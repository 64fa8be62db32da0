"""Every fast path is the one loop, and a new strategy needs nothing but its own class."""

from dataclasses import dataclass

import numpy as np
import pytest

from lbp_xl import call
from lbp_xl.compiled import kept
from lbp_xl.inputs.solvency import strategies
from lbp_xl.inputs.solvency.plan import PlanInputs
from lbp_xl.projection.levers import RETURN_STEPS, Lever
from lbp_xl.solvency.fund import Fund, Needs, Strategy
from lbp_xl.solvency.plan import Funding
from tests.funding.typed import (
    ALLOCATED,
    FIXED,
    MARKET,
    by_heading,
    column,
    forecast,
    riskless,
)
from tests.inputs.typed import assume, notes

PLAN = 62, column([1] * 6), column(np.linspace(7, 3, 16))
HEDGED = MARKET | {"Growth_fraction": 0.5, "Hedge_ratio": 0.7}
STRATEGIES = {
    "ladder": {},
    "market ladder": MARKET | {"Ladder_bonds": "indexed"},
    "mix": {"Portfolio_return": 0.06, "Portfolio_volatility": 0.12},
    "hedged": HEDGED | {"Indexation_cap": 0.04},
    "steps": HEDGED | {"De-risking steps": [[0.95, 0.3, 0.9], [1.02, 0, 1]]},
    "allocation": ALLOCATED | {"Hedge_ratio": 0.3},
    "optimal": {"Strategy": "optimal", "Portfolios": [[0.03, 0.04], [0.07, 0.16]]},
}


def model_read(monkeypatch, named):
    found, read = [], PlanInputs.model_under
    monkeypatch.setattr(
        PlanInputs, "model_under", lambda *given: found.append(read(*given)) or found[-1]
    )
    call("LBP_BANKRUPTCY", *PLAN, assume(**named))
    return found[-1]


@pytest.mark.parametrize("timing", ["start", "middle", "end"])
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_fast_path_is_the_loop(monkeypatch, strategy, timing):
    named = STRATEGIES[strategy] | {"Timing": timing, "Sponsor_failure": 0.05, "Paths": 256}
    fund = model_read(monkeypatch, named).fund()
    funding, paths = Funding.of(fund.plan), np.arange(256)
    fast = fund.project(funding, paths, with_assets=True)
    plain = fund.through_loop(fund.ledger(funding, paths), funding, paths, with_assets=True)
    assert 0 < np.mean(fast.ruin < 16) < 1
    assert fast.ruin.tolist() == plain.ruin.tolist()
    assert fast.unpaid == pytest.approx(plain.unpaid, abs=1e-6)
    assert fast.assets == pytest.approx(plain.assets, abs=1e-6)


@pytest.mark.parametrize("timing", ["start", "middle", "end"])
@pytest.mark.parametrize("strategy", ["ladder", "mix", "hedged", "allocation"])
def test_on_a_schedule_a_forecast_runs_out_as_bankruptcy_does(strategy, timing):
    named = STRATEGIES[strategy] | {"Timing": timing, "Sponsor_failure": 0.05, "Paths": 512}
    chances = [row[1] for row in call("LBP_BANKRUPTCY", *PLAN, assume(**named))[1:]]
    risks = by_heading(call("LBP_FUNDING_RISKS", *PLAN, 0.05, "by year", assume(**named)))
    assert next(cells for heading, cells in risks.items() if "runs out" in heading) == chances
    if timing != "middle":  # the loop's own count, which a policy or an exit would use
        far = assume(**named, Surplus_threshold=5, Funding_rate=-0.2)
        own = [row[1] for row in call("LBP_BANKRUPTCY", *PLAN, far)[1:]]
        if timing == "start" and "Hedge_ratio" in named:
            # Swaps that use up the assets at a year's end count then, not a day later.
            assert all(a <= b <= c for a, b, c in zip(chances, own, [*chances[1:], 1], strict=True))
            own, chances = own[-1], chances[-1]
        assert own == chances


@dataclass(frozen=True)
class Deposit(Strategy):
    """A strategy that the product does not have: a rate that never changes."""

    rate: float = 0.05
    needs: Needs = Needs()  # noqa: RUF009 (frozen)
    in_words = "a deposit"

    def fund(self, plan, economy, simulation):
        fund = _DepositFund(plan, economy, simulation)
        fund.growth = (1 + self.rate) ** plan.timing.steps(plan.years)
        return fund

    def seconds_a_path(self, years):
        return 1e-8 * years

    def levers(self, plan):
        yield Lever("Deposit rate", "strategy.rate", RETURN_STEPS)


class _DepositFund(Fund):
    def ledger(self, funding, paths):
        return _DepositLedger(np.full(len(paths), funding.assets), funding, self.growth)


@dataclass
class _DepositLedger:
    assets: np.ndarray
    funding: Funding
    growth: np.ndarray

    def collect(self, year):
        self.assets = self.assets * self.growth[year] + self.funding.contributions[year]
        return self.assets

    def pay(self, year, payments):
        self.assets = self.assets - payments


def test_a_new_strategy_gets_every_measure(monkeypatch):
    def figures(named):
        cases = [["", "Faster"], ["Amortisation years", 3]]
        policy = named | {"Funding_policy": "layered", "Normal_cost": 0, "Amortisation_years": 9}
        side_by_side = call("LBP_CANDIDATES", 40, *PLAN[1:], 0.06, 0.1, cases, assume(**policy))
        return [
            call("LBP_SAM", *PLAN, 0.1, assume(**named)),
            *forecast((40, *PLAN[1:], 0.06), "contribution", policy),
            *(row[2] for row in side_by_side[1:] if isinstance(row[2], float)),
        ]

    as_a_mix = figures(FIXED | riskless(0.05))
    monkeypatch.setattr(strategies, "read_strategy", lambda *_: Deposit())
    assert figures(FIXED | {"Paths": 16}) == pytest.approx(as_a_mix, rel=1e-4, abs=1e-9)
    moved = by_heading(call("LBP_SENSITIVITY", *PLAN, 0.1, None, assume(**FIXED, Paths=16)))
    wanted = [
        call("LBP_AUGMENTED_RATIO", *PLAN, rate, assume(**FIXED)) for rate in moved["Setting"]
    ]
    assert set(moved["Assumption"]) == {"Deposit rate"}
    assert moved["SAM"] == pytest.approx(wanted, rel=1e-4)


@pytest.mark.parametrize(
    ("needs", "unused"),
    [
        (Needs(), {"Stock return", "AA mean"}),
        (Needs(stock=True), {"AA mean"}),
        (Needs(curve=True), {"Stock return"}),
    ],
)
def test_what_a_new_strategy_needs_decides_what_is_unused(monkeypatch, needs, unused):
    monkeypatch.setattr(strategies, "read_strategy", lambda *_: Deposit(needs=needs))
    named = assume(Liability_basis="fixed", **{"Stock return": 0.06, "AA mean": 0.05})
    assert set(notes("unused", "LBP_SAM", *PLAN, 0.1, named)) == unused


def test_what_is_kept_stays_within_its_budget(monkeypatch):
    def medians():
        held = []
        for seed in range(1, 6):
            named = STRATEGIES["mix"] | {"Paths": 2048, "Seed": seed}
            yield forecast((*PLAN, 0.05), "assets", named).tolist()
            held.append(kept.bytes_held())
        yield held

    kept.forget()
    *unbounded, held = medians()
    assert held[-1] > 2 * 10**6
    monkeypatch.setattr(kept, "BUDGET", 2 * 10**6)
    kept.forget()
    *bounded, held = medians()
    assert 0 < max(held) <= 2 * 10**6
    assert bounded == unbounded
    kept.forget()
    assert kept.bytes_held() == 0
