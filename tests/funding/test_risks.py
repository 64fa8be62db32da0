"""A board's risks against plain counting, and standard errors against the spread over seeds."""

import math
from dataclasses import replace

import numpy as np
import pytest

from lbp_xl.economy.estimates import Estimate
from lbp_xl.funding.candidates import assess
from lbp_xl.funding.forecast import kept_course
from lbp_xl.funding.policy import Policy
from lbp_xl.funding.risks import Event, Thresholds, risks
from lbp_xl.funding.statistics import mean
from lbp_xl.solvency.mix import Mix
from tests.funding.cases import PAYMENTS, scheme, with_model


@pytest.mark.parametrize("payroll", [(), tuple(10 * 1.03**year for year in range(12))])
def test_each_risk_is_what_plain_counting_gives(payroll):
    own = scheme(Policy("layered", 8), paths=200, contributions=(1,) * 9, assets=55)
    level, jump = (0.3, 0.15) if payroll else (4, 2)
    found = risks(own, Thresholds(0.7, level, jump, payroll, horizon=10))
    course, units = kept_course(own), payroll or [1] * 30
    for path in range(200):
        ratio = course.assets[:, path] / course.liability[:, path]
        paid = [x / unit for x, unit in zip(course.contribution[:, path], units, strict=False)]
        years = {
            Event.LOW_FUNDING: [t for t in range(30) if ratio[t] < 0.7],
            Event.FULL_FUNDING: [t for t in range(30) if ratio[t] >= 1],
            Event.HIGH_CONTRIBUTION: [t for t, x in enumerate(paid) if x > level],
            Event.JUMP: [t for t, x in enumerate(paid) for y in paid[:t][-5:] if x - y > jump],
        }
        for event, when in years.items():
            assert found.first[event][path] == min(when, default=30)
        assert found.peak[path] == max(paid[:10])
        value = sum(x / 1.05**k for k, x in enumerate(course.contribution[:, path], 1))
        assert found.cost[path] == pytest.approx(value)
    for event in years:
        assert 0.1 < found.chance(event).value == np.mean(found.first[event] < 10) < 0.95
        assert found.chances(event)[0][9] == found.chance(event).value


def test_with_no_risk_the_cost_is_the_deficit_and_full_funding_comes_on_time():
    own = scheme(Policy("closed", 12), Mix(0.05, 0), paths=32, assets=40)
    found = risks(own, Thresholds())
    np.testing.assert_allclose(found.cost, kept_course(own).liability[0, 0] - 40)
    assert found.full_funding_year().value == 13
    assert found.chance(Event.RUNNING_OUT).value == 0
    never = risks(replace(own, policy=Policy()), Thresholds())
    assert never.full_funding_year().value == math.inf
    np.testing.assert_allclose(never.unmet, found.cost)


def test_the_error_of_each_difference_is_its_spread_over_seeds():
    base = scheme(Policy("layered", 5), paths=2000, liabilities=PAYMENTS[:10], assets=36)
    other = with_model(base, strategy=Mix(0.057, 0.095))
    differences, alone = [], []
    for seed in range(50):
        seeded = with_model(base, simulation=replace(base.model.simulation, seed=seed))
        found = assess([("Now", seeded), ("Safer", other)], Thresholds(0.7, horizon=6), 0.2)
        first, second = (
            (
                a.sam,
                a.value_at_risk,
                a.risks.chance(Event.LOW_FUNDING),
                Estimate.of(mean, a.risks.cost),
            )
            for a in found
        )
        differences.append([b - a for a, b in zip(first, second, strict=True)])
        alone.append(first[0].standard_error)
    for figures in zip(*differences, strict=True):
        stated = math.sqrt(np.mean([figure.standard_error**2 for figure in figures]))
        assert 0.7 < stated / np.std([figure.value for figure in figures]) < 1.6
    assert np.mean([row[0].standard_error for row in differences]) < np.mean(alone)
