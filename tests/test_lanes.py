import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from lbp_xl.compiled import elementary, lanes
from lbp_xl.compiled.lanes import any_positive, greater, lane_rows, lesser
from lbp_xl.compiled.numerics import kernel

PRECISIONS = np.float64, np.float32


def every_operation(tables):
    given, found = lane_rows(tables, 0), lane_rows(tables, 1)
    a, b = given[0], given[1]
    found[0], found[1], found[2], found[3] = a + b, 2.0 - a, a * 0.5 * b, a / (b * b + 1.0)
    found[4], found[5], found[6] = greater(a, b), lesser(a, 0.25), a > b
    found[7] = 1.0 if any_positive(a) else -1.0


compiled = kernel(every_operation)


@kernel
def exponentials(tables):
    lane_rows(tables, 1)[0] = elementary.exp(lane_rows(tables, 0)[0])


@pytest.mark.parametrize("precision", PRECISIONS)
@given(data=st.data())
def test_compiled_lanes_give_numpys_bits(precision, data):
    ours, numpys = (lanes.blank_tables(2, 8, precision) for _ in range(2))
    numbers = st.floats(-1024, 1024, width=32)
    ours[0, :2] = numpys[0, :2] = data.draw(
        arrays(precision, (2, lanes.width(precision)), elements=numbers)
    )
    compiled(ours)
    every_operation(numpys)
    assert np.array_equal(ours, numpys)


@pytest.mark.parametrize(("precision", "within"), [(np.float64, 4e-16), (np.float32, 4e-7)])
def test_the_exponential_is_right_to_the_last_digits_of_each_precision(precision, within):
    tables = lanes.blank_tables(2, 1, precision)
    for powers in np.random.default_rng(1).uniform(-2, 2, (200, lanes.width(precision))):
        tables[0, 0] = powers
        exponentials(tables)
        assert tables[1, 0] == pytest.approx(np.exp(tables[0, 0].astype(np.longdouble)), rel=within)


def test_the_last_path_fills_a_group():
    grouped = lanes.by_group(np.arange(18.0))
    assert grouped.tolist() == [list(range(16)), [16] + [17] * 15]
