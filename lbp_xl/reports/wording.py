"""Numbers as a sentence or a JSON document gives them."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from lbp_xl.sheets.money import Money
from lbp_xl.sheets.number_text import rounded

_MONEY: ContextVar[Money] = ContextVar("money")


@contextmanager
def amounts_in(money: Money) -> Iterator[None]:
    """For the length of a run, so that no study has to hand the unit down to each sentence."""
    token = _MONEY.set(money)
    try:
        yield
    finally:
        _MONEY.reset(token)


def amount(value: float) -> str:
    """With the run's currency and scale: $25.3bn."""
    return _MONEY.get(Money()).text(value)


def exact_amount(value: float) -> str:
    """For what is not simulated. Under a million, it keeps the digits that the tables show."""
    return _MONEY.get(Money()).text(value, exact=True)


def share(value: float) -> str:
    """A ratio as a whole percentage, but never rounded to 100% from either side."""
    decimals = 3 if value != 1 and rounded(value, 2) == 1 else 2
    return f"{rounded(value, decimals):,.{decimals - 2}%}"


def ratio_format(value: float) -> str:
    """The number format that shows it as `share` does."""
    return "0.0%" if "." in share(value) else "0%"


def chance(share: float, paths: int) -> str:
    """A simulated probability, never rounded to a certainty."""
    if share in (0, 1):
        return f"{share:.0%} ({'all' if share else 'none'} of {paths:,} simulated futures)"
    if not 0.001 <= share <= 0.999:
        return "under 0.1%" if share < 0.001 else "over 99.9%"
    return f"{rounded(share, 3):.1%}"


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
