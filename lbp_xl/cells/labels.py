"""The labels that ages and parts of a year go by: 65-69, 110+, 1962-01, Q3 2027."""

import re

from lbp_xl.cells.kinds import as_float, key
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.text_dates import DAY_FIRST, possible_dates
from lbp_xl.cells.vocabulary import TIME_UNITS, Fact

_AGES = re.compile(r"(\d{1,3})(?:\s*[-\u2013]\s*(\d{1,3})|\s*(\+))?")
_OPEN_ENDED = re.compile(r"(?:<=?|\u2264|>=|\u2265)? ?(\d{1,4}) ?\+?")
_YEAR_MONTH = re.compile(r"([0-9]{4})[-/:mM]?([0-9]{2})")
_MONTH_YEAR = re.compile(r"(?:[^\W\d_]{3,10}\.?[- /][0-9]{2}(?:[0-9]{2})?|[0-9]{1,2}[-/][0-9]{4})")
_PERIOD = re.compile(r"(?:(\d{4})\W*)?([^\W\d]+)\W*(\d{1,4})(?:\W+(\d{4}))?")
_YEAR_RETURN = re.compile(r"year(\d{1,3})return")
_MARKED_PERCENT = re.compile(r"\s*[\d.]+\s*%\s*")
_A_YEAR_BY_LETTER = {"m": 12, "q": 4, "k": 4, "h": 2}


def age_group(value: object) -> tuple[int, int | None, bool] | None:
    """The first age of a label, its last if it names one, and whether it is open.

    >>> age_group(65), age_group("65-69"), age_group("110+")
    ((65, None, False), (65, 69, False), (110, None, True))
    """
    found = _AGES.fullmatch(f"{value:g}" if isinstance(value, float) else f"{value!s:.20}")
    return (int(found[1]), int(found[2]) if found[2] else None, bool(found[3])) if found else None


def without_open_end(value: object) -> object:
    """An age or a year, though written as 110+ or <=20."""
    found = _OPEN_ENDED.fullmatch(value) if isinstance(value, str) else None
    return int(found[1]) if found else value


def month_in(value: object) -> tuple[int, int] | None:
    """The year and month of a label with no day.

    >>> month_in(192607), month_in("1962-01"), month_in("Jan 1962")
    ((1926, 7), (1962, 1), (1962, 1))
    """
    text = value if isinstance(value, str) else f"{as_float(value):.8g}"
    if found := _YEAR_MONTH.fullmatch(text):
        year, month = map(int, found.groups())
        return (year, month) if 1800 <= year <= 2400 and 1 <= month <= 12 else None
    first = possible_dates(f"1 {text}").get(DAY_FIRST) if _MONTH_YEAR.fullmatch(text) else None
    return (first.year, first.month) if first else None


def period_in(value: object) -> tuple[int, int] | None:
    """How many such periods make a year, and this one's number: from the year 0, if it is dated.

    >>> period_in("Month 7"), period_in("2027-Q3")
    ((12, 7), (4, 8111))
    """
    found = _PERIOD.fullmatch(meaning(value).without(Fact.PERCENT).text.strip(" ()"))
    if not found:
        return None
    unit = meaning(found[2]).time_unit
    a_year = round(TIME_UNITS[unit][1]) if unit else _A_YEAR_BY_LETTER.get(found[2], 1)
    return (a_year, a_year * int(found[1] or found[4] or 0) + int(found[3])) if a_year > 1 else None


def year_of_return(label: str) -> int | None:
    """
    >>> year_of_return("Year 2 return"), year_of_return("Later return")
    (2, None)
    """
    found = _YEAR_RETURN.fullmatch(key(label))
    return int(found[1]) if found else None


def is_marked_percent(text: str) -> bool:
    return bool(_MARKED_PERCENT.fullmatch(text))
