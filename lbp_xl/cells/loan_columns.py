"""Which columns of a list of debts hold each one's balance today, and its years left."""

import re

from lbp_xl.cells.headings import Headed

_PAST = re.compile(r"initial|original|establish|payment|instal|prior|previous|date|fiscal|ending")
# The surest words first.
_BALANCE = r"balance|outstanding|unamorti", r"amount|\bua+l\b|unfunded|liability|base"
_YEARS = (
    r"(years?|period|term).*(remain|left)|(remain|left).*(years?|period|term)",
    r"years|period|term|remain",
)


def balances_and_periods(headed: Headed, figures: list[int]) -> tuple[list[int], list[int]]:
    """Of the columns of `figures`, those whose headings say so most surely."""

    def headed_as(patterns: tuple[str, str], among: list[int]) -> list[int]:
        found = ([c for c in among if re.search(each, headed.text(c))] for each in patterns)
        return next(filter(None, found), [])

    current = [column for column in figures if not _PAST.search(headed.text(column))]
    balances = headed_as(_BALANCE, current)
    periods = headed_as(_YEARS, [column for column in current if column not in balances])
    return balances, periods
