"""One curve quoted in several ways side by side, such as spot rates and their discount factors."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from lbp_xl.cells.grid import Reading
from lbp_xl.cells.headings import Headed, rough_number
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.economy.conventions import Compounding
from lbp_xl.economy.curves import Curve, CurveType
from lbp_xl.errors import InputError
from lbp_xl.inputs.curves.quotes import Conventions, Heading, rate_reader

_RATE_ROUNDING, _MOST_PRICE_ROUNDING = 0.00005, 0.0005


def confirmed(
    headed: Headed,
    rows: Sequence[int],
    terms: Sequence[float],
    headings: Mapping[int, Heading],
    conventions: Conventions,
) -> tuple[int, Conventions] | None:
    """The column of spot rates, and how to read it, if every other column is the same curve.

    Discount factors also show how the rates are compounded.
    """
    kinds = {_kind(heading): column for column, heading in headings.items()}
    if len(kinds) < len(headings) or None in kinds or CurveType.SPOT not in kinds:
        return None
    if len({heading.rates for heading in headings.values()} - {None}) > 1:
        return None
    rows = [row for _, row in sorted(zip(terms, rows, strict=True))]
    quiet = replace(headed.grid, reading=Reading(headed.grid.reading.decimal_mark))
    misfits = {}
    with suppress(InputError):  # a column that cannot be read confirms nothing
        quotes = {}
        for kind, column in kinds.items():
            cells = [quiet.cell(row, column) for row in rows]
            read = rate_reader(quiet, cells, headings[column]) if kind != CurveType.PRICE else None
            quotes[kind] = [read(cell) if read else rough_number(cell.value) for cell in cells]
        misfits = {each: _misfit(sorted(terms), quotes, each) for each in Compounding}
    best = min(misfits, key=misfits.__getitem__, default=None)
    if best is None or not misfits[best] <= 1:
        return None
    spot = kinds[CurveType.SPOT]
    others = headed.names([column for column in headings if column != spot])
    headed.grid.note(f"The spot rates agree with {others}.")
    compounding = best if CurveType.PRICE in kinds else conventions.compounding
    return spot, replace(conventions, kind=CurveType.SPOT, compounding=compounding)


def _kind(heading: Heading) -> CurveType | None:
    own = heading.stated()[0]
    if fact := own.which(*(Fact[kind.name] for kind in CurveType)):
        return CurveType[fact.name]
    return CurveType.SPOT if Fact.RATE in own else None


def _misfit(
    terms: Sequence[float], quotes: Mapping[CurveType | None, Sequence[float]], how: Compounding
) -> float:
    """The widest gap between the columns' discount factors, over what rounding could explain."""
    times, prices = np.array(terms), quotes.get(CurveType.PRICE, ())
    places = next((n for n in range(12) if all(round(x, n) == x for x in prices)), 12)
    factors = {
        kind: Curve.from_quotes(terms, own, kind, how).discount(times)
        for kind, own in quotes.items()
        if kind
    }
    spot = factors[CurveType.SPOT]
    room = 2 * _RATE_ROUNDING * times * spot + min(0.5 / 10**places, _MOST_PRICE_ROUNDING)
    return max(float(np.max(np.abs(each - spot) / room)) for each in factors.values())
