"""Right sums on the right basis: what a reviewing actuary would check first."""

import math
import re

import numpy as np
import pytest

from lbp_xl import InputError, call
from lbp_xl.cohort.lee_carter import UNITED_STATES_1992
from lbp_xl.economy.factors import Economy
from lbp_xl.economy.sampling import Simulation
from lbp_xl.funding.changes import Snapshot, Step, changes
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.mix import Mix
from lbp_xl.solvency.multiples import sam
from lbp_xl.solvency.plan import Plan
from tests.funding.cases import PAYMENTS, market, scheme
from tests.inputs.typed import LEVEL, annuity, assume, notes

FIXED = {"Liability_basis": "fixed", "Timing": "end", "Compounding": "annual"}
CERTAIN = {**FIXED, "Portfolio_return": 0.05, "Portfolio_volatility": 0, "Paths": 32}


def cell(table, row, heading):
    """Where the first row and the first column that start with these words meet."""
    place = next(k for k, name in enumerate(table[0]) if name.startswith(heading))
    return next(each[place] for each in table if str(each[0]).startswith(row))


def test_a_blank_normal_cost_draws_both_ratios_and_the_remedy_gives_the_lower():
    owed, paid = annuity(0.05), annuity(0.05, 10) * 0.3
    plan = 0.9 * owed, [[30]] * 10, LEVEL, 0.05, "funded ratio", 0.5
    blank, none = (
        assume(**CERTAIN, Funding_policy="layered", **cost) for cost in ({}, {"Normal_cost": 0})
    )
    kept = 0.9 * owed / (owed - paid)
    assert call("LBP_FORECAST", *plan, blank)[1][1] == pytest.approx(kept)
    warning = notes("warning", "LBP_FORECAST", *plan, blank)["Normal cost"]
    assert re.findall(r"[\d.]+%", warning) == [f"{kept:.1%}", "90.0%"]
    assert call("LBP_FORECAST", *plan, none)[1][1] == pytest.approx(0.9)
    assert notes("warning", "LBP_FORECAST", *plan, none) == {}


def candidates(table, assets=200, **named):
    named = {**CERTAIN, "Funding_policy": "open", **named}
    return assets, 0, LEVEL[:10], 0.05, 0.2, table, assume(**named)


@pytest.mark.parametrize("years", [1, 5, 40])
def test_with_no_risk_a_deficit_costs_the_same_whether_or_not_benefits_are_missed(years):
    table = call("LBP_CANDIDATES", *candidates([["Name", "Own"], ["Amortisation years", years]]))
    assert cell(table, "Cost", "Own") == pytest.approx(annuity(0.05, 10) - 200, rel=1e-6)


def test_a_loss_of_assets_is_no_saving_and_a_lump_sum_is_a_cost():
    table = call("LBP_CANDIDATES", *candidates([["Name", "Crash", "Top-up"], ["Assets", 150, 260]]))
    assert cell(table, "Cost", "Crash: difference") == pytest.approx(50)
    assert cell(table, "Cost", "Top-up: difference") == pytest.approx(0, abs=1e-6)


def test_a_candidate_that_cannot_earn_its_discount_rate_is_named():
    table = [["Name", "Swings", "Ample"], ["Portfolio volatility", 0.2, 0.01]]
    said = notes("read", "LBP_CANDIDATES", *candidates(table))
    compound = 1.05 / math.sqrt(1 + (0.2 / 1.05) ** 2) - 1
    assert re.search(f'"Swings": [^"]*{compound:.2%}[^"]*5.00%', said["candidates"])
    assert "Ample" not in said["candidates"]
    assert "compound" not in said.get("discount_rate", "")


def test_a_warning_about_one_candidate_names_it():
    said = notes("warning", "LBP_CANDIDATES", *candidates([["Name", "Typo"], ["Assets", 2e9]]))
    assert list(said) == ["candidates"]
    assert said["candidates"].startswith('Candidate "Typo": ')


def test_a_step_that_the_scaled_plan_takes_on_the_first_day_is_explained():
    def arguments(growth, trigger):
        hedged = {"Nominal_curve": 0.04, "Growth_fraction": growth, "Hedge_ratio": 0.5}
        steps = {"De-risking_steps": [[trigger, 0.1, 1]]}
        return 1200, 0, LEVEL, 0.05, assume(**FIXED, **hedged, **steps, Paths=512)

    assert call("LBP_SAM", *arguments(0.3, 0.8)) == pytest.approx(
        call("LBP_SAM", *arguments(0.6, 0.8)), rel=1e-4
    )
    assert "80% on the first day" in notes("read", "LBP_SAM", *arguments(0.3, 0.8))["Strategy"]
    assert "Strategy" not in notes("read", "LBP_SAM", *arguments(0.3, 3))


@pytest.mark.parametrize("economies", [(None, None), (market(), market(breakeven=0.035))])
def test_the_same_benefits_projected_at_a_new_estimate_are_all_inflation(economies):
    def valued(estimate, economy):
        payments = tuple(p * (1 + estimate) ** t for t, p in enumerate(PAYMENTS, 1))
        own = {"liabilities": payments, "basis": "projected", "inflation_estimate": estimate}
        return Snapshot(scheme(economy=economy, assets=90, paths=64, **own), 0.2, 2027)

    found = changes(*map(valued, (0.03, 0.035), economies))
    whole = found.after.funded_ratio - found.before.funded_ratio
    assert whole < -0.04
    assert found.steps[Step.INFLATION].funded_ratio == pytest.approx(whole)
    assert found.steps[Step.PAYMENTS].funded_ratio == pytest.approx(0, abs=1e-12)


CURVE = [[1, 0.03], [5, 0.04], [10, 0.045], [30, 0.05]]


def test_the_nominal_curve_given_again_is_read_as_the_market_reads_it():
    par = call("LBP_PV", LEVEL, CURVE, assume(**FIXED, Curve_type="par"))
    named = {**FIXED, "Nominal_curve": CURVE, "Market_curve_type": "par"}
    assert call("LBP_PV", LEVEL, CURVE, assume(**named)) == pytest.approx(par)
    assert call("LBP_RFFR", par, 0, LEVEL, CURVE, assume(**named)) == pytest.approx(1)
    two_ways = LEVEL, CURVE, assume(**named, Curve_type="spot")
    assert call("LBP_PV", *two_ways) > 1.005 * par
    assert "two ways" in notes("warning", "LBP_PV", *two_ways)["discount_rate"]


def test_the_implied_rate_with_contributions_is_the_return_that_the_assets_earn():
    named = assume(**FIXED, SPV_contributions=[[40]] * 10)
    table = call("LBP_SPV_TABLE", LEVEL, 0.5, 0.06, 0, named)
    assert cell(table, "0.5", "Implied discount rate") == pytest.approx(0.06)
    assert annuity(cell(table, "0.5", "Rate on payments alone")) == pytest.approx(table[1][1])


def test_a_model_keeps_its_plans_market_and_refuses_a_second():
    economy, rest = market(), (Simulation(256),)
    plan, mix = Plan(90, (), PAYMENTS), Mix(0.06, 0.1)
    own = Model(plan.under(economy.market), mix, Economy(), *rest)
    assert sam(own, 0.1) == sam(Model(plan, mix, economy, *rest), 0.1)
    assert sam(own, 0.1) != sam(Model(plan, mix, Economy(), *rest), 0.1)
    with pytest.raises(InputError, match="one market"):
        Model(own.plan, mix, market(nominal=0.05))


def test_the_drift_of_the_median_rate_is_stated_as_the_closed_form_has_it():
    hedged = {"Nominal_curve": 0.04, "Growth_fraction": 0.3, "Hedge_ratio": 0.5, "Paths": 64}
    named = assume(**FIXED, **hedged, Rate_reversion=0, Rate_volatility=0.005)
    said = notes("read", "LBP_SAM", 1500, 0, LEVEL, 0.1, named)["Nominal curve"]
    # Ho and Lee: the log of the price is lower by the variance times t (t + 1) / 2.
    median = 1.04 * math.exp(0.005**2 * 30 * 31 / 2) - 1
    assert f"in 30 years it is {median:.2%} against 4.00%" in said


MEN_OF_70 = [["Sex", "Age", "Pension", "Count"], ["M", 70, 1, 1000]]
Q = {age: 1.0 if age == 110 else 0.003 * 1.09 ** (age - 50) for age in range(50, 111)}
TABLE = [["Age", "qx"], *map(list, Q.items())]


def longevity(first_year, model, **named):
    """The table of value at risk, and the liability."""
    basis = {**CERTAIN, "First_year": first_year, "Portfolio_return": 0.03, "Paths": 4096}
    payments = [r[1:2] for r in call("LBP_MEMBER_PAYMENTS", MEN_OF_70, model, assume(**basis))[1:]]
    lives = assume(
        **basis, Members=MEN_OF_70, Longevity_risk="trend", Mortality_model=model, **named
    )
    value = call("LBP_PV", payments, 0.03)
    return call("LBP_VALUE_AT_RISK", value, 0, payments, 0.03, lives), value


def share_at_risk(row, *arguments, **named):
    table, value = longevity(*arguments, **named)
    return cell(table, row, "Value at risk") / value


def test_a_years_risk_is_a_years_news_and_the_unseen_years_stand_apart():
    def rate(age, year):
        return Q[age] * math.exp(-0.012 * year + 0.015 * math.sin(2.3 * year))

    rates = [["Age", *range(1981, 2011)]]
    rates += [[age, *(rate(age, year) for year in range(30))] for age in range(50, 101)]
    model = call(
        "LBP_LEE_CARTER", rates, None, None, None, assume(Mortality_values="central rates")
    )
    fresh, stale = (share_at_risk("Longevity", year, model) for year in (2011, 2027))
    assert stale == pytest.approx(fresh, rel=0.15)
    # Sixteen steps of a random walk are four times one.
    assert share_at_risk("Apart", 2027, model) == pytest.approx(4 * stale, rel=0.08)
    assert not any(row[0].startswith("Apart") for row in longevity(2011, model)[0])


def test_the_benchmark_is_the_cost_of_a_fifth_fewer_deaths():
    def value(share):
        alive = [math.prod(1 - share * Q[70 + k] for k in range(t)) for t in range(1, 41)]
        return sum(each / 1.03**t for t, each in enumerate(alive, 1))

    assert share_at_risk("Benchmark", 2027, TABLE) == pytest.approx(value(0.8) / value(1) - 1)
    swapped = share_at_risk("Benchmark", 2027, TABLE, Swap_share=0.75)
    assert swapped == pytest.approx((value(0.8) / value(1) - 1) / 4)


def test_a_standard_tables_drift_may_be_uncertain_and_a_years_news_then_tells_of_it():
    without, with_ = (
        share_at_risk("Longevity", 2027, TABLE, Drift_uncertainty=each)
        for each in ("excluded", "included")
    )
    # The step is a little wider, and moves the drift to expect by 1/90 of itself.
    paid = [math.prod(1 - Q[70 + k] for k in range(t)) / 1.03**t for t in range(1, 41)]
    slopes = UNITED_STATES_1992.sensitivity(np.arange(70, 110))
    effects = [-math.log(1 - Q[70 + t]) * slopes[t] * sum(paid[t:]) for t in range(40)]
    learnt = np.average([1 + t / 90 for t in range(40)], weights=effects)
    assert with_ / without == pytest.approx(math.sqrt(90 / 89) * learnt, rel=0.02)
