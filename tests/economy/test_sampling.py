import math

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr, ndtri

from lbp_xl.compiled.elementary import exp, exps, few_exps, log
from lbp_xl.economy import sampling as draws
from lbp_xl.economy import sobol
from lbp_xl.economy.sampling import Simulation
from lbp_xl.economy.streams import Risk, inverse_normal, normals

PATHS = np.arange(32_768)


def test_exp_and_log_are_within_two_units_in_the_last_place():
    rng = np.random.default_rng(1)
    xs = np.concatenate([rng.uniform(-700, 700, 2000), rng.normal(0, 0.5, 2000), [0.0]])
    expected = np.array([math.exp(x) for x in xs])
    assert (abs(exps(xs) - expected) <= 2 * np.spacing(expected)).all()
    for x in expected[expected > 1e-300]:
        assert abs(log(x) - math.log(x)) <= 2 * np.spacing(abs(math.log(x)))
    assert exp(0.0) == 1
    assert 0 < exp(-1e9) < exp(1e9) < math.inf


def test_exp_is_the_same_to_the_bit_compiled_or_not():
    rng = np.random.default_rng(2)
    xs = np.concatenate([rng.uniform(-800, 700, 2000), rng.normal(0, 0.05, 2000), [0.0]])
    assert np.array_equal(few_exps(xs), exps(xs))


@pytest.mark.parametrize("sampling", ["sobol", "plain"])
def test_kept_shocks_are_those_drawn_afresh_and_cannot_be_spoilt(sampling, monkeypatch):
    simulation, paths = Simulation(5000, sampling=sampling), np.array([4999, 0, 17, 17, 2048])
    simulation.shocks(Risk.RETURN, np.arange(5000), 12).fill(0)
    kept = simulation.shocks(Risk.RETURN, paths, 12)
    monkeypatch.setattr(draws, "_MOST_KEPT", 0)
    assert np.array_equal(kept, simulation.shocks(Risk.RETURN, paths, 12))


def test_the_inverse_normal_is_scipys():
    tails = 0.5 - 2.0 ** -np.arange(2.0, 54)
    centred = np.concatenate([np.linspace(-0.4999, 0.4999, 5000), tails, -tails])
    found = np.empty_like(centred)
    inverse_normal(centred, found)
    assert found == pytest.approx(-np.sign(centred) * ndtri(0.5 - abs(centred)), rel=1e-12)


def plain_splitmix(state, position):
    z = (state + (position + 1) * 0x9E3779B97F4A7C15) % 2**64
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
    return z ^ z >> 31


def test_a_draw_is_fixed_by_its_address():
    """Released workbooks keep their numbers only while this recipe holds."""
    stream = plain_splitmix(plain_splitmix(2025, 3), 77)
    uniforms = [((plain_splitmix(stream, year) >> 12) + 0.5) / 2**52 for year in range(5)]
    assert normals(2025, 3, np.array([4, 77]), 5)[1] == pytest.approx(ndtri(uniforms), rel=1e-13)


def test_a_sobol_path_is_fixed_by_its_address():
    """The same promise, worked from SciPy's unscrambled points."""
    point, replicate = divmod(77, 16)
    cube = stats.qmc.Sobol(9, scramble=False).random(8)
    by_index = {i ^ i >> 1: row for i, row in enumerate(cube)}  # SciPy goes in Gray code order
    averages = []
    for dimension in (2, 5, 8):
        digits = int(f"{int(by_index[point][dimension] * 2**32):032b}"[::-1], 2)
        key = plain_splitmix(plain_splitmix(2025, 1000), 16 * dimension + replicate)
        for turn in (0, 2, 4):
            digits += plain_splitmix(key, turn)
            digits ^= digits * 2 * plain_splitmix(key, turn + 1)
        averages.append(ndtri((int(f"{digits % 2**32:032b}"[::-1], 2) + 0.5) / 2**32))
    expected, turn = [], np.array([[-0.9, math.sqrt(0.19)], [math.sqrt(0.19), 0.9]])
    for shock in normals(2025, Risk.AA_RATE, np.array([77]), 6)[0]:
        for row in (2, 1, 0):
            shock, averages[row] = turn @ (shock, averages[row])
        expected.append(shock)
    found = Simulation().shocks(Risk.AA_RATE, np.array([3, 77]), 6)[:, 1]
    assert found == pytest.approx(expected, abs=1e-12)


def test_the_directions_are_scipys():
    cube = stats.qmc.Sobol(9, scramble=False).random_base2(17)
    for bit in range(17):
        digits = [int(f"{number:032b}"[::-1], 2) / 2**32 for number in sobol.DIRECTIONS[:, bit]]
        assert digits == list(cube[2 ** (bit + 1) - 1])


def test_scrambling_keeps_one_point_in_each_cell():
    replicate = 5 + 16 * np.arange(256)
    points = ndtr(sobol.points(9, np.arange(9), replicate))
    for row in points:
        assert sorted((256 * row).astype(int)) == list(range(256))
    assert len({(int(16 * x), int(16 * y)) for x, y in points[:2].T}) == 256


@pytest.mark.parametrize("sampling", ["sobol", "plain"])
def test_shocks_are_independent_standard_normals(sampling):
    simulation = Simulation(sampling=sampling)
    shocks = np.vstack([simulation.shocks(risk, PATHS, 25) for risk in list(Risk)[:4]])
    assert abs(shocks @ shocks.T / len(PATHS) - np.eye(100)).max() < 5 * math.sqrt(2 / len(PATHS))
    assert min(stats.kstest(row, "norm").pvalue for row in shocks[::9]) > 1e-4


def test_one_sobol_path_is_standard_normal_over_seeds():
    path = np.array([16])
    sums = [Simulation(seed=seed).shocks(Risk.RETURN, path, 9).sum() / 3 for seed in range(2000)]
    assert stats.kstest(sums, "norm").pvalue > 0.001
