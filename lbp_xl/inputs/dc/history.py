"""Series to one unbroken market history."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from lbp_xl.cells.assumptions import Assumptions
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.terms import term_name
from lbp_xl.compiled.numerics import Floats
from lbp_xl.dc import nelson_siegel
from lbp_xl.dc.markets import History, month_name
from lbp_xl.dc.nelson_siegel import LONG_TERM, MEDIUM_TERMS, SHORT_TERMS, Fit
from lbp_xl.economy.conventions import Compounding
from lbp_xl.errors import InputError, at, require
from lbp_xl.inputs.dc import assumptions as names
from lbp_xl.inputs.dc.series import (
    CPI,
    EQUITIES,
    KNOWN_HEADINGS,
    Quote,
    Series,
    read_series,
)
from lbp_xl.limits import MAX_YEARS

AllSeries = Mapping[float | str, Series]
_GAPS_NAMED = 5


def gather_series(grids: Iterable[Grid]) -> AllSeries:
    """It does not matter which table holds which series."""
    found: dict[float | str, Series] = {}
    for grid in grids:
        some = [] if grid.omitted else read_series(grid)
        if not (some or grid.omitted):
            grid.refuse(
                f"found no monthly or month-end values; expected dates, then {KNOWN_HEADINGS}."
            )
        for series in some:
            other = found.setdefault(series.subject, series)
            require(
                other is series,
                f"The {series.name} is given twice: {other.source} and {series.source}. Keep one.",
            )
    return found


@dataclass(frozen=True)
class Use:
    """A series, and the months for which it is used."""

    series: Series
    months: range

    @property
    def missing(self) -> str:
        return _spans([month for month in self.months if month not in self.series.quotes])

    def values(self) -> list[float]:
        if self.missing:
            raise InputError(
                f"The {self.series.name} ({self.series.source}) has no value for "
                f"{self.missing}. Nothing is filled in: add what is missing, or set "
                '"History from" or "History to" to leave it out.'
            )
        return [self.series.quotes[month].value for month in self.months]


def _spans(months: Sequence[int]) -> str:
    runs = [[m for _, m in run] for _, run in groupby(enumerate(months), lambda p: p[1] - p[0])]
    texts = [" to ".join(map(month_name, sorted({run[0], run[-1]}))) for run in runs]
    return ", ".join(texts[:_GAPS_NAMED]) + (" and more" if len(texts) > _GAPS_NAMED else "")


@dataclass(frozen=True)
class ReadHistory:
    history: History
    uses: Sequence[Use]
    opening: Quote | None  # the quote that stands for the first month end, if one does


def read_history(found: AllSeries, given: Assumptions) -> ReadHistory:
    """Over the months that all the series span. A gap inside them is refused."""
    (long,), (equities,), (cpi,) = (needed(found, each) for each in (LONG_TERM, EQUITIES, CPI))
    opening = long.opening
    found = {subject: _opened(series, opening) for subject, series in found.items()}
    data_based = given[names.HISTORY_FIT] == Fit.DATA_BASED
    chains = [needed(found, *terms) for terms in (SHORT_TERMS, MEDIUM_TERMS) if data_based]
    chains.append([found[LONG_TERM]])
    months = _common_months([*chains, [equities], [cpi]], given)

    force = np.vectorize(Compounding(given[names.COMPOUNDING]).force)
    decay = given[names.LAMBDA]
    by_chain = [_uses(chain, months) for chain in chains]
    rates = [force([value for use in chain for value in use.values()]) for chain in by_chain]
    uses = [use for chain in by_chain for use in chain]
    if data_based:
        factors = nelson_siegel.data_based(*rates)
    else:
        yields = {term: series for term, series in found.items() if isinstance(term, float)}
        factors = np.array([_fit(yields, month, force, decay) for month in months])
        spans = (Use(each, _within(each, months)) for _, each in sorted(yields.items()))
        uses = [use for use in spans if use.months]
    uses += [Use(equities, months[1:]), Use(cpi, months)]
    returns, prices = (np.array(use.values()) for use in uses[-2:])
    opened = opening if opening and opening.stamp.month == months[0] + 1 else None
    return ReadHistory(History(months[0], factors, returns, prices, decay), uses, opened)


def _within(series: Series, months: range) -> range:
    return range(max(min(series.quotes), months[0]), min(max(series.quotes), months[-1]) + 1)


def needed(found: AllSeries, *subjects: float | str) -> list[Series]:
    series = [found[subject] for subject in subjects if subject in found]
    wanted = " or ".join(s if isinstance(s, str) else f"{term_name(s)} yield" for s in subjects)
    held = ", ".join(each.name for each in found.values())
    require(series, f"The history has no {wanted}. It has: {held}. It takes {KNOWN_HEADINGS}.")
    return series


def _opened(series: Series, opening: Quote | None) -> Series:
    """H.15 starts on 2 January 1962, which the paper takes as the end of 1961."""
    if not (opening and series.opening and series.opening.stamp == opening.stamp):
        return series
    return replace(series, quotes={opening.stamp.month - 1: series.opening, **series.quotes})


def _common_months(chains: Sequence[Sequence[Series]], given: Assumptions) -> range:
    # A month's return starts from the end of the month before.
    first = max(min(min(s.quotes) - (s.subject == EQUITIES) for s in chain) for chain in chains)
    last = min(max(max(s.quotes) for s in chain) for chain in chains)
    from_year, to_year = given[names.HISTORY_FROM], given[names.HISTORY_TO]
    months = years_within(range(first, last + 1), from_year, to_year)
    spans = "; ".join(
        f"{s.name} {month_name(min(s.quotes))} to {month_name(max(s.quotes))}"
        for chain in chains
        for s in chain
    )
    chosen = " in the years chosen" if from_year or to_year else ""
    require(len(months) > 1, f"The series have no months in common{chosen}: {spans}.")
    require(
        len(months) <= 12 * MAX_YEARS + 1,
        f'The history is longer than the limit of {MAX_YEARS} years. Set "History from".',
    )
    return months


def years_within(months: range, from_year: int | None, to_year: int | None) -> range:
    """The month ends from the start of one year to the end of another."""
    start = max(months.start, 12 * from_year - 1) if from_year else months.start
    return range(start, min(months.stop, 12 * to_year + 12) if to_year else months.stop)


def _uses(chain: Sequence[Series], months: range) -> list[Use]:
    """The second series stands in only before the first begins, never in its gaps."""
    switch = min(max(min(chain[0].quotes), months.start), months.stop)
    uses = Use(chain[-1], range(months.start, switch)), Use(chain[0], range(switch, months.stop))
    return [use for use in uses if use.months]


def _fit(yields: Mapping[float, Series], month: int, force: np.vectorize, decay: float) -> Floats:
    quoted = {term: s.quotes[month].value for term, s in yields.items() if month in s.quotes}
    terms = sorted(quoted)
    with at(f"The yields of {month_name(month)}"):
        return nelson_siegel.least_squares(
            np.array(terms), force([quoted[term] for term in terms]), decay
        )
