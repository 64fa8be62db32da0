"""Allocations, collateral and stresses, through cells."""

from itertools import product

import numpy as np
import pytest

from lbp_xl import InputError, call
from tests.funding.typed import (
    ALLOCATED,
    ALLOCATION,
    CLASSES,
    MARKET,
    by_heading,
    by_row,
    column,
    riskless,
    rows_of,
    stressed,
    uss_today,
    valued,
)
from tests.inputs.typed import assume, notes

PAYMENTS = column(np.linspace(5, 1, 30))
PLAN = 85, 0, PAYMENTS, 0
AT_MARKET = {"Valuation_basis": "market", "Paths": 512}
MATCHED = MARKET | AT_MARKET | {"Growth_fraction": 0, "Hedge_ratio": 1}
SHIFTS = [["", "Up", "Down", "Prices"], ["Rate shift", 0.01, -0.02, None]]
SHIFTS += [["Inflation shift", None, -0.01, 0.025]]


@pytest.mark.parametrize(
    ("named", "sam"),
    [
        (ALLOCATED | {"Allocation": [row[:2] for row in ALLOCATION]}, 0.894),
        (ALLOCATED, 1.017),
        (ALLOCATED | {"Hedge_ratio": 0.5}, 1.009),
        (MARKET | {"Growth_fraction": 0.1, "Hedge_ratio": 1}, 1.034),
    ],
)
def test_sam_of_uss(data, named, sam):
    found = call("LBP_SAM", 60, 0, uss_today(data), 0.1, assume(**named))
    assert found == pytest.approx(sam, abs=0.01)


@pytest.mark.parametrize(("growth", "hedge", "headroom"), [(0.6, 1, 0.030254), (0.7, 0.9, 0.02327)])
def test_headroom_of_uss(data, growth, hedge, headroom):
    arguments = 60, 0, uss_today(data), assume(**MARKET, Growth_fraction=growth, Hedge_ratio=hedge)
    assert by_heading(call("LBP_HEDGE_DETAIL", *arguments))["Headroom"][0] == pytest.approx(
        headroom, abs=5e-7
    )
    warned = "expects headroom" in " ".join(
        notes("warning", "LBP_HEDGE_DETAIL", *arguments).values()
    )
    assert warned == (headroom < 0.025)


def test_the_best_hedge_keeps_its_buffer_and_a_thin_one_is_cut():
    named = MARKET | {"Collateral_buffer": 0.04, "Paths": 512}
    grid = by_heading(call("LBP_HEDGE_GRID", *PLAN[:3], 0.3, [[0.5, 0.9]], 1, assume(**named)))
    assert grid["SAM"][1] > grid["SAM"][0]
    assert grid["Note"] == ["best", "short of collateral"]
    cuts = [
        call("LBP_HEDGE_CUTS", *PLAN[:3], assume(**named, Growth_fraction=g, Hedge_ratio=1))
        for g in (0.1, 0.5, 0.9)
    ]
    assert cuts[0][1][1] == 0 < cuts[1][10][1] < cuts[2][1][1] == 1


def test_with_no_curve_an_allocation_is_its_mix():
    weights = [row[:2] for row in ALLOCATION]
    mean, volatility = call("LBP_PORTFOLIO", CLASSES, [row[1:] for row in weights[1:]])[1][:2]
    own, mix = (
        call("LBP_SAM", *PLAN[:3], 0.1, assume(Paths=512, **named))
        for named in (
            {"Asset_classes": CLASSES, "Allocation": weights},
            {"Portfolio_return": mean, "Portfolio_volatility": volatility},
        )
    )
    assert own == pytest.approx(mix)


def test_a_candidate_changes_weights_by_name():
    named, cases = ALLOCATED | AT_MARKET, [["", "Safer"], ["Equities", 0.2], ["Linkers", 0.45]]
    table = by_row(call("LBP_CANDIDATES", *PLAN, 0.1, cases, assume(**named)))
    safer = [[row[0], dict(cases[1:]).get(row[0], row[1]), *row[2:]] for row in ALLOCATION]
    alone = call("LBP_SAM", *PLAN[:3], 0.1, assume(**named | {"Allocation": safer}))
    assert table["SAM, with contributions fixed"]["Safer"] == pytest.approx(alone, rel=1e-4)
    with pytest.raises(InputError, match=r"Safer.*80"):
        call("LBP_CANDIDATES", *PLAN, 0.1, cases[:2], assume(**named))
    with pytest.raises(InputError, match="Gold"):
        call("LBP_CANDIDATES", *PLAN, 0.1, [*cases, ["Gold", 0.1]], assume(**named))


@pytest.mark.parametrize(
    ("last", "said"), [(["Cash", 0.2], "110"), (["Gold", 0.1], "Gold"), (["Credit", 0.1], "Credit")]
)
def test_an_allocation_that_cannot_be_is_refused(last, said):
    named = ALLOCATED | {"Allocation": [*(row[:2] for row in ALLOCATION[:-1]), last]}
    with pytest.raises(InputError, match=said):
        call("LBP_SAM", *PLAN[:3], 0.1, assume(**named))


def test_the_frontier_is_no_riskier_than_any_weights_on_a_grid():
    bounded = [[*row, most] for row, most in zip(ALLOCATION, ["Most", 0.7, 1, 0.5, 1], strict=True)]
    named = ALLOCATED | {"Allocation": bounded, "Valuation_basis": "fixed"}
    table = by_heading(call("LBP_SURPLUS_FRONTIER", *PLAN[:3], 0.05, 4, assume(**named)))
    means, volatilities, *correlations = np.array([row[1:] for row in CLASSES[1:]]).T
    covariance = np.outer(volatilities, volatilities) * correlations
    steps = product(range(36), range(51), range(26))
    tried = np.array([(*each, 50 - sum(each)) for each in steps if sum(each) <= 50]) / 50
    risks = np.sqrt(((tried @ covariance) * tried).sum(axis=1))
    for *weights, mean, _, risk in list(table.values())[1:]:
        assert sum(weights) == pytest.approx(1)
        assert weights[0] <= 0.7
        assert weights[2] <= 0.5
        least = risks[tried @ means >= mean - 1e-9].min()
        assert least - 0.003 < risk <= least + 1e-5


@pytest.mark.parametrize("rates", [{}, {"Rate_volatility": 0.014}, {"Hedge_ratio": 0.5}])
def test_the_frontier_gives_the_risk_that_a_simulation_finds(rates):
    named = ALLOCATED | AT_MARKET | {"Paths": 4000} | rates
    table = by_heading(call("LBP_SURPLUS_FRONTIER", *PLAN, 3, assume(**named)))
    for *weights, _, _, risk in list(table.values())[1:]:
        held = [[r[0], w, *r[2:]] for r, w in zip(ALLOCATION, ["Weight", *weights], strict=True)]
        split = by_row(call("LBP_VALUE_AT_RISK", *PLAN, assume(**named | {"Allocation": held})))
        simulated = next(v for k, v in split["Total"].items() if k.startswith("Volatility"))
        assert risk == pytest.approx(simulated / PLAN[0], rel=0.05)


def test_value_at_risk_is_shared_among_the_classes():
    split = by_row(call("LBP_VALUE_AT_RISK", *PLAN, assume(**ALLOCATED | AT_MARKET)))
    first = {name: next(iter(row.values())) for name, row in split.items()}
    shares = {name: value for name, value in first.items() if name.startswith("Of the total")}
    assert sum(shares.values()) == pytest.approx(first["Total"])
    assert shares["Of the total: Equities"] > 0 > shares["Of the total: Linkers"]


@pytest.mark.parametrize("timing", ["start", "middle", "end"])
@pytest.mark.parametrize("bounds", [{}, {"Indexation_cap": 0.04, "Indexation_floor": 0.025}])
def test_no_shift_moves_the_surplus_of_a_matched_plan(timing, bounds):
    named = MATCHED | bounds | {"Timing": timing}
    liability = valued(PLAN, named)["Liability"]
    found = stressed((liability, *PLAN[1:]), "surplus", SHIFTS, named)
    for name in ("Baseline", *SHIFTS[0][1:]):
        assert found[name] == pytest.approx([0] * 30, abs=1e-4 * liability), name


def test_shifts_move_the_liability_as_a_new_valuation_would():
    named = MATCHED | {"Indexation_cap": 0.04, "Inflation_volatility": 0}
    found = stressed(PLAN, "liability", SHIFTS, named)
    for name, rate, prices in (("Up", 0.05, 0.03), ("Down", 0.02, 0.02), ("Prices", 0.04, 0.04)):
        later = [1.03 * x * (1 + prices) ** t for t, (x,) in enumerate(PAYMENTS[1:], 1)]
        assert found[name][1] == pytest.approx(call("LBP_PV", column(later), rate), rel=2e-3), name


def test_longer_lives_and_a_sponsor_that_pays_less():
    named = riskless(0.05) | {"Liability_basis": "fixed", "Funding_policy": "layered"}
    cases = [["", "Lives", "Half", "Held"], ["Payments shift", 0.1, None, None]]
    cases += [["Share paid", None, 0.5, "baseline"], ["Year 1 return", None, None, -0.2]]
    plan = 40, 0, PAYMENTS, 0.05
    owed, paid = (stressed(plan, each, cases, named) for each in ("liability", "contribution"))
    assert owed["Lives"][1:] == pytest.approx(1.1 * np.array(owed["Baseline"][1:]))
    assert paid["Half"][0] == pytest.approx(paid["Baseline"][0] / 2)
    assert paid["Held"] == pytest.approx(paid["Baseline"])


def test_a_stress_with_no_effect_is_named():
    arguments = *PLAN[:3], 0.05, "surplus", SHIFTS[:2], assume(**riskless(0.05))
    assert '"Up" has no effect' in notes("warning", "LBP_STRESS", *arguments)["stresses"]


def test_2008_replayed(data):
    returns, yields = (rows_of(data / "market" / name) for name in _HISTORY)
    named = MATCHED | {"Growth_fraction": 1, "Hedge_ratio": 0, "Liability_basis": "fixed"}
    named |= {"Replay_from": 2008, "Return_history": _square(returns)}
    named |= {"Yield_history": _square(yields)}
    surplus = stressed(PLAN, "surplus", None, named)["2008 replayed"]
    months = [row for row in returns if row and row[0].strip()[:4] == "2008" and len(row[0]) == 6]
    grown = np.prod([1 + (float(row[1]) + float(row[4])) / 100 for row in months[:12]])
    rate = 0.04 + 0.0225 - 0.0404  # the 10-year yield at the ends of 2008 and 2007
    owed = call("LBP_PV", PAYMENTS[1:], rate)
    assert surplus[1] == pytest.approx(85 * grown - 5 - owed, abs=1e-3 * owed)


_HISTORY = "F-F_Research_Data_Factors.CSV", "FRB_H15.csv"


def _square(rows):
    width = max(map(len, rows))
    return [[*row, *[None] * (width - len(row))] for row in rows]
