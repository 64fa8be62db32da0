"""Terms in years, from labels such as 10, "6 Mo" or the Federal Reserve's RIFLGFCY10_N.B."""

import math
import re
from collections.abc import Sequence, Set
from dataclasses import dataclass

from lbp_xl.cells.grid import Cell
from lbp_xl.cells.headings import Headed, rough_number
from lbp_xl.cells.kinds import CALENDAR_YEAR, Number, as_float
from lbp_xl.cells.meaning import Meaning, meaning
from lbp_xl.cells.text_dates import possible_dates
from lbp_xl.cells.vocabulary import TIME_UNITS, Fact
from lbp_xl.limits import MAX_YEARS

_TERM = Number(f"a term in years, above 0 and up to {MAX_YEARS}", 1e-6, MAX_YEARS, "0.##")
_IN_YEARS = {"d": 1 / 365, "w": 7 / 365, "m": 1 / 12, "mo": 1 / 12, "y": 1.0, "j": 1.0, "": 1.0}
_SPELT = re.compile(r"(?P<count>\d{1,4}(?:[.,]\d{1,4})?)[- ]?(?P<unit>[a-z]+)\.?")
_UNITS = f"(?P<percent>{Fact.PERCENT.value})|(?P<decimal>{Fact.DECIMAL.value})"
_UNIT = re.compile(rf"(?: (?:{Fact.RATE.value}))?(?:[, (]*(?:{_UNITS})\)?)?$", re.IGNORECASE)
# Treasury constant maturities in the H.15 release and in FRED. Indexed bonds have other codes.
_CONSTANT_MATURITY = (
    re.compile(r"(?:h15/h15/)?riflgfc(?P<unit>[my])(?P<count>\d\d)_n\.\w+"),
    re.compile(r"[dw]?gs(?P<count>\d\d?)(?P<unit>mo?)?"),
)
_FITTED_ZERO = re.compile(r"sveny(?P<count>\d\d)(?P<unit>)")
_IN_HUNDREDTHS = re.compile(r"zc(\d{3,5})yr")  # the Bank of Canada's ZC025YR is three months
# The same publishers' TIPS yields, at constant maturities, and the breakevens that they imply.
_OTHER_SERIES = (
    (Fact.REAL, re.compile(r"[dw]?fii(?P<count>\d\d?)")),
    (Fact.REAL, re.compile(r"(?:h15/h15/)?riflgfcy(?P<count>\d\d)_xii_n\.\w+")),
    (Fact.INFLATION, re.compile(r"t(?P<count>\d\d?)yiem?")),
)


def is_constant_maturity(value: object) -> bool:
    patterns = *_CONSTANT_MATURITY, *(pattern for _, pattern in _OTHER_SERIES)
    return any(pattern.fullmatch(str(value).casefold()) for pattern in patterns)


def is_fitted_zero(value: object) -> bool:
    """A column of the Federal Reserve's fitted zero-coupon yields."""
    return bool(_FITTED_ZERO.fullmatch(str(value).casefold()))


def named_term(value: object) -> float | None:
    """In years, if the value is text that names a term.

    >>> [named_term(text) for text in ("6 Mo", "10 Yr", "RIFLGFCM03_N.B", "DGS30", "Date")]
    [0.5, 10.0, 0.25, 30.0, None]
    """
    if isinstance(value, str) and len(value) <= 40:
        text = " ".join(value.casefold().split())
        if found := _IN_HUNDREDTHS.fullmatch(text):
            return int(found[1]) / 100
        for pattern in (_SPELT, *_CONSTANT_MATURITY, _FITTED_ZERO):
            if found := pattern.fullmatch(text):
                count, unit = float(found["count"].replace(",", ".")), found["unit"] or ""
                if unit in _IN_YEARS:
                    return count * _IN_YEARS[unit]
                if named := meaning(unit).time_unit:
                    return count * (1 / TIME_UNITS[named][1])
    return None


def series_term(value: object) -> tuple[Fact, float] | None:
    """Of a history's column: whether it is real, nominal or inflation, and its term in years.

    >>> series_term("DFII10") == (Fact.REAL, 10), series_term("5Y RPI") == (Fact.INFLATION, 5)
    (True, True)
    """
    if term := named_term(value):
        return Fact.NOMINAL, term
    text = str(value)[:60].casefold()
    for basis, pattern in _OTHER_SERIES:
        if found := pattern.fullmatch(text):
            return basis, float(found["count"])
    said = meaning(value)
    terms = [named_term(found[0]) for found in _SPELT.finditer(said.text[:60])]
    return (said.basis, terms[0]) if said.basis and len(terms) == 1 and terms[0] else None


def rough_term(value: object) -> float:
    """For finding a table's layout only. NaN for what is no term."""
    if isinstance(value, str) and "%" in value:
        return math.nan
    return named_term(value) or rough_number(value)


def read_term(cell: Cell, heading: str) -> float:
    term = named_term(cell.value)
    if term is None and (unit := _term_unit(cell, meaning(heading))) != "years":
        a_year = TIME_UNITS[unit][1]
        cell.note(f"Terms in {unit}.")
        term = Number(f"a term in {unit}", 1e-3, a_year * MAX_YEARS, "0").read(cell) / a_year
    if term is not None and not _TERM.lowest <= term <= _TERM.highest:
        cell.refuse(_TERM.expected)
    return term or _TERM.read(cell)


def _term_unit(cell: Cell, heading: Meaning) -> str:
    """A title such as "Month-end curve" names a unit without saying that the terms are in it."""
    unit = heading.time_unit
    if unit and unit != "years":
        rest = heading.without(Fact.UNDER_A_YEAR, Fact.MAYBE_MONTHS, Fact.COUNTING)
        unclear = any(map(str.isalnum, rest.text))
    else:
        unclear = not unit and Fact.OFTEN in heading
    if unclear or Fact.AGE.pattern.match(heading.text):
        cell.refuse(f'a term under a heading such as "Years" or "Months", not "{heading.text:.60}"')
    return unit or "years"


def require_one_term_each(
    headed: Headed, rows: Sequence[int], others: Set[int], terms: Sequence[float]
) -> None:
    """Of curves side by side, each may have terms of its own."""
    for column in filter(headed.labels, sorted(others)):
        for row, term in zip(rows, terms, strict=True):
            cell = headed.grid.cell(row, column)
            dated = possible_dates(cell.value) or rough_number(cell.value) >= CALENDAR_YEAR.lowest
            if not dated and (
                cell.blank or abs(read_term(cell, headed.text(column)) - term) > 0.01
            ):
                cell.refuse(f"the term of its row, {term:g}. Select one curve with its own terms")


@dataclass(frozen=True)
class YieldHeading:
    term: float  # in years
    percent: bool | None  # None if it does not say


def yield_heading(value: object) -> YieldHeading | None:
    """None for any other heading.

    >>> [yield_heading(text).term for text in ("DGS3MO", "RIFLGFCY10_N.B", "6 Mo", "2-year", 30)]
    [0.25, 10.0, 0.5, 2.0, 30.0]
    """
    term, percent = as_float(value), None
    if isinstance(value, str) and len(value) <= 60 and (unit := _UNIT.search(value)):
        label = value[: unit.start()]
        term = named_term(label) or math.nan
        if is_constant_maturity(label) or is_fitted_zero(label):
            percent = True
        if unit.lastgroup:
            percent = unit.lastgroup == "percent"
    return YieldHeading(term, percent) if 0.001 <= term <= MAX_YEARS else None


def term_name(term: float) -> str:
    months = 12 * term
    whole_months = term < 1 and math.isclose(months, round(months))
    return f"{round(months)}-month" if whole_months else f"{term:g}-year"
