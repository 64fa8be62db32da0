"""Solvency of liability-based plans, for spreadsheets and for Python."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from lbp_xl import moved
from lbp_xl.errors import InputError, NoAnswer

if TYPE_CHECKING:
    from lbp_xl.api import (
        Curve,
        Dynamic,
        Estimate,
        Hedged,
        Ladder,
        Limits,
        Market,
        Mix,
        Model,
        Plan,
        Simulation,
        bankruptcy_curve,
        fam,
        funded_ratio,
        lump_sum,
        present_value,
        risk_free_funded_ratio,
        sam,
    )

sys.meta_path.insert(0, moved.Forwarder())

__version__ = "0.3.0"
__all__ = [
    "Curve",
    "Dynamic",
    "Estimate",
    "Hedged",
    "InputError",
    "Ladder",
    "Limits",
    "Market",
    "Mix",
    "Model",
    "NoAnswer",
    "Plan",
    "Simulation",
    "__version__",
    "bankruptcy_curve",
    "call",
    "fam",
    "frame",
    "funded_ratio",
    "lump_sum",
    "present_value",
    "risk_free_funded_ratio",
    "sam",
]


def __getattr__(name: str) -> Any:
    """The engine is imported only now, so that `import lbp_xl` does not pay for numba."""
    if name not in __all__:
        raise AttributeError(f"module 'lbp_xl' has no attribute {name!r}")
    return getattr(import_module("lbp_xl.api"), name)


def call(formula: str, *arguments: object) -> Any:
    """Calculate an ``LBP_`` formula on what cells hold: numbers, text, None, lists of rows.

    Arrays, and pandas frames and series, stand for ranges too. The result is a number, a text, or
    a list of rows under a header row. Bad input raises `InputError`.

    >>> round(call("LBP_PV", [[100], [100]], 0.05), 2)
    185.94
    """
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
