"""Whether the hot loops were compiled to the processor's vector instructions."""

import re
from collections.abc import Iterator

import numba
import numpy as np

from benchmarks.measure import Figure
from lbp_xl.economy import sobol, streams, vasicek


def figures() -> Iterator[Figure]:
    row, rows = np.ones(1), np.ones((1, 1))
    for name, kernel, arguments in (
        ("normal draws", streams.inverse_normal, (row, row)),
        ("Sobol rotations", sobol._rotate, (rows, rows)),
        ("returns", streams.lognormals, (row, row, rows)),
        ("rates", vasicek._simulate, (0.0, row, row, row, 0.0, rows, rows)),
    ):
        # Compiled afresh, as code from numba's cache cannot be inspected.
        fresh = numba.njit(error_model="numpy")(kernel.py_func)
        fresh.compile(tuple(map(numba.typeof, arguments)))
        (code,) = fresh.inspect_llvm().values()
        lanes = max(map(int, re.findall(r"fmul <(\d+) x double>", code)), default=1)
        yield Figure(f"Numbers multiplied at once in {name}", lanes, "lanes", at_least=2)
