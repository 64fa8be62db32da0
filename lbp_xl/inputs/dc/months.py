"""The column of days or months beside a history."""

from collections.abc import Sequence
from datetime import date, timedelta

from lbp_xl.cells import text_dates
from lbp_xl.cells.grid import Cell
from lbp_xl.cells.kinds import as_float
from lbp_xl.cells.labels import month_in
from lbp_xl.cells.text_dates import DAY_FIRST, MONTH_FIRST, possible_dates, read_dates
from lbp_xl.dc.stamp import Stamp

DAY_ZERO = text_dates.USUAL_DAY_ZERO
_EARLY_SERIALS = 2500, 20_000  # 1906 to 1954: the CPI starts in 1913


def _own_stamp(value: object) -> Stamp | None:
    """The forms that are not ordinary dates: 192607, 1962-01, Jan 1962, and early day serials."""
    number = as_float(value)
    if _EARLY_SERIALS[0] <= number < _EARLY_SERIALS[1]:
        return Stamp.of(text_dates.DAY_ZERO.get() + timedelta(days=int(number)))
    found = month_in(value)
    return Stamp(12 * found[0] + found[1] - 1) if found else None


def is_stamp(value: object) -> bool:
    return value is not None and bool(_own_stamp(value) or possible_dates(value))


def read_stamps(cells: Sequence[Cell]) -> list[Stamp]:
    own = [_own_stamp(cell.value) for cell in cells]
    dated = [cell for cell, stamp in zip(cells, own, strict=True) if not stamp]
    days = iter(_firsts_of_months(dated) or read_dates(dated))
    return [stamp or Stamp.of(next(days)) for stamp in own]


def _firsts_of_months(cells: Sequence[Cell]) -> list[date]:
    """1/1/1962, 2/1/1962 ... over more than a year is months, not the first 12 days of January."""
    for order in (DAY_FIRST, MONTH_FIRST) if len(cells) > 12 else ():
        days = []
        for cell in cells:
            day = possible_dates(cell.value).get(order)
            if not day or day.day != 1:
                break
            days.append(day)
        else:
            return days
    return []
