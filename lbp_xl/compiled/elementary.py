"""exp and log for kernels, within two units in the last place.

The C library's are calls, which stop a loop from vectorising, and their last digit differs from
one system to the next. These use only arithmetic that IEEE 754 fixes to the bit.
"""

import math

import numpy as np

from lbp_xl.compiled.lanes import Value, greater, in_single, lesser, two_to_the
from lbp_xl.compiled.numerics import Floats, inlined, kernel

_LOG2_E = 1.4426950408889634
# log(2) in two parts. The first ends in zeros, so that a whole multiple of it is exact.
_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD
_EXP_SERIES = tuple(1 / math.factorial(power) for power in range(2, 14))
_LOG_SERIES = tuple(2 / power for power in range(3, 27, 2))


@inlined
def _series(c: tuple[float, ...], x: Value) -> Value:
    """Twelve terms, in pairs so that the processor can work on several at once. Or six."""
    square = x * x
    low = (c[0] + c[1] * x) + square * (c[2] + c[3] * x)
    if in_single(x):
        return low + square * square * (c[4] + c[5] * x)
    middle = (c[4] + c[5] * x) + square * (c[6] + c[7] * x)
    high = (c[8] + c[9] * x) + square * (c[10] + c[11] * x)
    fourth = square * square
    return low + fourth * (middle + fourth * high)


@inlined
def exp(x: Value) -> Value:
    """Held at exp(-700) and exp(700) beyond them, so that it is never 0 or infinite.

    In single precision it is held at 80 instead.
    """
    # Adding `rounder` leaves a number's nearest whole in the lowest bits.
    most, rounder = (80.0, 1.5 * 2.0**23) if in_single(x) else (700.0, 1.5 * 2.0**52)
    x = lesser(greater(x, -most), most)
    rounded = x * _LOG2_E + rounder
    twos = rounded - rounder
    rest = (x - twos * _LN2_HIGH) - twos * _LN2_LOW
    return (1.0 + (rest + rest * rest * _series(_EXP_SERIES, rest))) * two_to_the(rounded)


@kernel
def exps(values: Floats) -> Floats:
    """`exp` of each of a row of values. NumPy's last digit depends on the processor."""
    return np.array([exp(value) for value in values])


def few_exps(values: Floats) -> Floats:
    """The same to the bit, with no kernel to compile."""
    found: Floats = getattr(exp, "py_func", exp)(values)
    return found


@inlined
def log(x: float) -> float:
    """For finite x above 1e-300."""
    bits = np.float64(x).view(np.int64)
    twos = (bits - _ROOT_HALF_BITS) >> 52
    excess = np.int64(bits - (twos << 52)).view(np.float64) - 1.0  # from -0.3 to 0.42
    ratio = excess / (excess + 2.0)
    near_one = excess - ratio * (excess - ratio * ratio * _series(_LOG_SERIES, ratio * ratio))
    value: float = twos * _LN2_HIGH + (near_one + twos * _LN2_LOW)
    return value
