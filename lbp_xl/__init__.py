"""Solvency of liability-based plans, for spreadsheets and for Python."""

import sys
from typing import Any

from lbp_xl import moved
from lbp_xl.errors import InputError, NoAnswer

sys.meta_path.insert(0, moved.Forwarder())

__version__ = "0.3.0"
__all__ = ["InputError", "NoAnswer", "__version__", "call", "frame"]


def call(formula: str, *arguments: object) -> Any:
    """Calculate an ``LBP_`` formula on what cells hold: numbers, text, None, lists of rows.

    Arrays, and pandas frames and series, stand for ranges too. The result is a number, a text, or
    a list of rows under a header row. Bad input raises `InputError`.

    >>> round(call("LBP_PV", [[100], [100]], 0.05), 2)
    185.94
    """
    # Imported here so that `import lbp_xl` does not pay for numba.
    from lbp_xl.formulas.calculation import calculate

    if any(each.__module__.startswith("pandas") for a in arguments for each in type(a).__mro__):
        from lbp_xl.formulas.frames import as_cells

        arguments = tuple(map(as_cells, arguments))
    return calculate(formula, arguments)


def frame(formula: str, *arguments: object) -> Any:
    """As `call`, but a table comes as a pandas frame, with NaN where a figure is not available.

    >>> frame("LBP_BANKRUPTCY", 8, 0, [5, 5]).columns.tolist()
    ['Year', 'Cumulative probability', 'Standard error']
    """
    from lbp_xl.formulas.frames import as_frame

    return as_frame(call(formula, *arguments))
