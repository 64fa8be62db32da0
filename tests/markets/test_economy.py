"""The economy by itself: its prices, its paths, bounded increases and estimation."""

from dataclasses import astuple, fields, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtri

from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.increases import Increases
from lbp_xl.economy.market.dynamics import Dynamics, Part, loadings
from lbp_xl.economy.market.estimation import estimate
from lbp_xl.economy.market.forwards import forward_increases, forward_index
from lbp_xl.economy.market.model import Market, breakeven_between
from lbp_xl.economy.market.paths import Paths
from lbp_xl.economy.market.stream import Stream
from lbp_xl.economy.sampling import Simulation
from lbp_xl.errors import InputError
from lbp_xl.solvency.plan import Plan
from lbp_xl.solvency.ratios import present_value
from tests.markets.cases import ANNUAL, CALM, FLAT, SLOPED
from tests.markets.plain import Plain


def futures(market, steps, paths=20_000):
    return Paths(market, Simulation(paths, sampling="plain"), np.arange(paths), steps)


def errors_off(samples, expected):
    """The most standard errors by which a row's mean misses."""
    error = samples.std(axis=1) / np.sqrt(samples.shape[1])
    return np.max(abs(samples.mean(axis=1) - expected) / np.maximum(error, 1e-12))


@pytest.mark.parametrize("timing", Timing)
@pytest.mark.parametrize("dynamics", [SLOPED.dynamics, Dynamics(0, 0.004, 2, 0.03, -1)])
def test_discounted_paths_return_both_curves_and_the_bounded_forwards(timing, dynamics):
    market, times, steps = replace(SLOPED, dynamics=dynamics), timing.times(40), timing.steps(40)
    paths, bounds = futures(market, steps), Increases(0.01, 0.035)
    deflator, nominal = paths.deflator(), SLOPED.nominal.discount(times)
    assert errors_off(deflator, nominal) < 3
    assert errors_off(deflator * paths.prices(), nominal / SLOPED.breakeven.discount(times)) < 3
    bounded = deflator * bounds.index(paths.prices(), steps)
    assert errors_off(bounded, nominal * forward_index(market, bounds, timing, 40)) < 3


def test_later_prices_are_the_textbooks():
    terms, plain = np.array([0.5, 1, 7, 60]), Plain(SLOPED)
    (a, b), (c, d) = SLOPED.price_terms(12.5, terms), SLOPED.increase_terms(12.5, terms)
    for real in (0, 1):
        found = np.exp(b - a * 0.02 + real * (d - c * 0.01))
        assert found == pytest.approx(plain.price(12.5, 12.5 + terms, 0.02, -0.01, real), rel=1e-10)


def test_cash_earns_the_known_rate_and_growth_its_premium():
    paths = futures(SLOPED, np.ones(5))
    bond = Plain(SLOPED).price(4.0, 5.0, paths.rate()[3], 0, 0)
    assert paths.cash()[4] == pytest.approx(1 / bond, rel=1e-10)
    assert errors_off(paths.growth().reshape(1, -1), 1.04) < 3
    logs = np.log(paths.growth()[0])
    assert logs.std() == pytest.approx(0.15, abs=0.002)
    found = np.corrcoef([logs, paths.rate()[0], paths.inflation()[0]])
    assert [found[0, 1], found[0, 2], found[1, 2]] == pytest.approx([-0.3, 0.2, 0.4], abs=0.02)


@given(
    st.sampled_from([0, 1e-9, 0.05, 3, 100]),
    st.sampled_from([0, 0.05, 0.3, 100]),
    st.sampled_from([(0.4, 0, 0), (1, 1, 1), (-1, 0.5, -0.5), (0, 0.6, 0.8)]),
    st.sampled_from([0.0, 0.5, 1.0]),
)
def test_a_steps_shocks_have_their_covariances_in_singular_cases_too(a, b, correlations, step):
    dynamics = Dynamics(a, 1.0, b, 1.0, *correlations)
    factor = loadings(dynamics, step)
    wanted = [[dynamics.covariance(one, other, np.array(step)) for one in Part] for other in Part]
    assert factor @ factor.T == pytest.approx(np.array(wanted), abs=1e-5)


@pytest.mark.parametrize(
    ("bounds", "value"), [((), 2591.8), ((0, 0.05), 2572.5), ((0, 0.025), 2300.6)]
)
def test_bounded_annuities_agree_with_a_separate_simulation(bounds, value):
    plan = Plan(0, (), (100,) * 30, increases=Increases(*bounds), market=FLAT)
    assert present_value(plan, FLAT) == pytest.approx(value, rel=0.001)


@pytest.mark.parametrize("timing", Timing)
def test_bounds_that_cannot_bind_or_must_bind_give_plain_arithmetic(timing):
    times = timing.times(60)
    wide = forward_index(SLOPED, Increases(-0.9, 5), timing, 60)
    assert wide == pytest.approx(SLOPED.forward_prices(times), rel=1e-9)
    assert forward_index(SLOPED, Increases(0.02, 0.02), timing, 60) == pytest.approx(1.02**times)
    calm = replace(FLAT, dynamics=CALM)
    assert forward_index(calm, Increases(0, 0.025), timing, 60) == pytest.approx(1.025**times)


@pytest.mark.parametrize("dynamics", [Dynamics(), Dynamics(0.01, 0.012, 0.05, 0.01)])
def test_tabulated_values_are_those_of_pricing_each_payment(dynamics):
    market, amounts = replace(SLOPED, dynamics=dynamics), np.linspace(5, 1, 60)
    paths, plain = futures(market, np.ones(60), 200), Plain(market)
    x, y = paths.rate(), paths.inflation()
    fixed = Stream.of(market, Timing.END, amounts).at(x)
    indexed = Stream.of(market, Timing.END, amounts, Increases()).at(x, y)
    for year in range(60):
        dues = np.arange(year + 2.0, 61)[:, None]
        for real, found in enumerate((fixed, indexed)):
            exact = amounts[year + 1 :] @ plain.price(year + 1.0, dues, x[year], y[year], real)
            assert found[year] == pytest.approx(exact, rel=5e-4)


@pytest.mark.parametrize("cap", [0.025, 0.05])
@pytest.mark.parametrize("year", [1, 10, 30])
def test_capped_values_on_a_path_agree_with_nested_simulation(year, cap):
    amounts, dynamics = np.full(60, 100.0), FLAT.dynamics
    stream = Stream.of(FLAT, Timing.END, amounts, Increases(0, cap))
    # The 1st and 99th percentiles of rates against those of inflation, and the middle.
    scores = ndtri([[0.01, 0.01, 0.5, 0.99, 0.99], [0.01, 0.99, 0.5, 0.01, 0.99]])
    x, y = (dynamics.deviation(part, year) * row for part, row in zip(Part, scores, strict=False))
    found = stream.at(np.tile(x, (60, 1)), np.tile(y, (60, 1)))[year - 1]
    for value, *state in zip(found, x, y, strict=True):
        nested, error = Plain(FLAT).nested(year, *state, amounts[year:], 0, cap)
        assert error < 0.001 * nested
        assert value == pytest.approx(nested, rel=0.005)


def test_a_real_curve_gives_breakevens_past_both_curves_ends():
    real = Curve.from_quotes([2.5, 30], [-0.02, 0.01], "spot", ANNUAL)
    market = Market(SLOPED.nominal, breakeven_between(SLOPED.nominal, real))
    times = np.arange(0.5, 100)
    assert market.discount(times) * market.forward_prices(times) == pytest.approx(
        real.discount(times)
    )


def test_impossible_settings_are_refused_by_name():
    with pytest.raises(InputError, match=r"Growth rate correlation \(0.9\).*impossible together"):
        Dynamics(growth_rate_correlation=0.9, growth_inflation_correlation=-0.9)
    with pytest.raises(InputError, match=r"Indexation floor, 3.00%, is above Indexation cap"):
        Increases(0.03, 0.02)
    with pytest.raises(InputError, match="Lower Rate volatility"):
        futures(replace(FLAT, dynamics=Dynamics(0, 0.2)), np.ones(100))


def test_estimates_recover_the_model_that_made_the_history():
    own = Dynamics(0.15, 0.01, 0.5, 0.02, 0.5, -0.3, 0.2)
    paths = futures(replace(FLAT, dynamics=own), np.full(720, 1 / 12), 100)
    yields = 0.04 + paths.rate() * (1 - np.exp(-1.5)) / 1.5
    histories = zip(yields.T, paths.prices().T, paths.growth().T[:, 1:] - 1, strict=True)
    found = [estimate(rates, 10.0, prices, returns) for rates, prices, returns in histories]
    medians = np.median(
        [[*astuple(each.dynamics), each.growth_volatility] for each in found], axis=0
    )
    allowed = [0.03, 0.0015, 0.05, 0.0015, 0.04, 0.04, 0.04, 0.004]
    assert (abs(medians - [*astuple(own), 0.15]) < allowed).all(), medians


@pytest.mark.parametrize("name", [field.name for field in fields(Market)])
def test_a_table_of_increases_is_shared_only_by_markets_that_give_the_same(name):
    other = replace(
        FLAT, growth_premium=0.01, growth_volatility=0.3, rate_shift=0.01, inflation_shift=0.01
    )
    other = replace(other, dynamics=Dynamics(inflation_volatility=0.02))
    terms = Increases(floor=0.0, cap=0.03), Timing.END, 12
    forward_increases(SLOPED, *terms)
    market = replace(SLOPED, **{name: getattr(other, name)})
    axis, table = forward_increases(market, *terms)
    own_axis, own = forward_increases.__wrapped__(market, *terms)
    assert axis == own_axis
    assert np.array_equal(table, own)
