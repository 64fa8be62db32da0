import numba
import numpy as np
import pytest

from lbp_xl.compiled import numerics
from lbp_xl.compiled.numerics import for_each_block, in_parallel


def test_blocks_cover_everything_once_even_when_nested():
    counts = np.zeros((7, 1000))

    def row(index):
        for_each_block(1000, lambda block: np.add.at(counts[index], block, 1), 64)

    for_each_block(4, lambda rows: row(rows.start), 1)
    list(in_parallel(row, range(4, 7)))
    assert (counts == 1).all()


@pytest.mark.parametrize("failing", [0, 1, 19])
def test_a_failure_in_any_block_reaches_the_caller(failing):
    with pytest.raises(ZeroDivisionError):
        for_each_block(20, lambda block: 1 / (block.start - failing), 1)


def test_a_private_helper_runs_in_a_kernel_and_in_python():
    @numerics.inlined
    def _halved(amount):
        return amount / 2

    assert numba.njit(lambda amount: _halved(amount) + 1)(3.0) == 2.5
    assert _halved(3.0) == 1.5
