"""The ladder a step at a time on plain arrays, for programs that were written against it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.lanes import by_group
from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.solvency.kernels import ladder
from lbp_xl.solvency.kernels.ladder import Groups, Markets, Rules
from lbp_xl.solvency.kernels.ladder_rules import (
    CASH,
    HELD,
    INFLATION,
    OWED,
    PRICED,
    RATE,
    STOCK,
    SURPRISE,
)


class Book(NamedTuple):
    """What some paths hold and face on one date. The last index is always the path."""

    face: Floats  # this and the next three are by year of maturity
    coupon: Floats
    zero: Floats  # the price of 1 at maturity
    annuity: Floats  # the price of 1 a year until then
    stock: Floats
    cash: Floats
    owed: Floats
    surprise: Floats
    rate: Floats
    spare: Floats  # what `holdings` last gave
    ends: Integers  # no maturity from ends[HELD] on is held, or from ends[PRICED] on is priced
    inflation: Floats = np.zeros(0)


@contextmanager
def _in_groups(rules: Rules, book: Book, year: int) -> Iterator[Groups]:
    """What is done to the groups is copied back to the book."""
    paths, groups = len(book.cash), Groups.blank(rules, len(book.cash))
    tables = ladder.FACE, ladder.COUPON, ladder.ZERO, ladder.ANNUITY
    rows = STOCK, CASH, OWED, SURPRISE, RATE, ladder.VALUE, INFLATION
    views = [groups.tables[t :: ladder.TABLES, : len(book.face)].swapaxes(0, 1) for t in tables]
    arrays = zip([*book[:-2], book.inflation], [*views, *map(groups.now, rows)], strict=True)
    pairs = [(own, view) for own, view in arrays if own.size]
    for own, view in pairs:
        view[:] = by_group(own)
    groups.ends[:] = book.ends[HELD], year + 1
    yield groups
    for own, view in pairs:
        own[:] = view.reshape(*own.shape[:-1], -1)[..., :paths]
    book.ends[:] = groups.ends[:, HELD].max(), groups.ends[:, PRICED].min()


def open_book(rules: Rules, assets: float, paths: int) -> Book:
    face, coupon, zero, annuity = np.zeros((4, len(rules.projected), paths))
    stock, cash, owed, surprise, rate, spare, inflation = np.zeros((7, paths))
    ends = np.zeros(2, np.int64)
    book = Book(
        face, coupon, zero, annuity, stock, cash, owed, surprise, rate, spare, ends, inflation
    )
    with _in_groups(rules, book, -1) as groups:
        ladder.open_groups(rules, float(assets), groups)
    return book


def collect(
    rules: Rules, markets: Markets, first: int, book: Book, year: int, contribution: float
) -> None:
    """Move the paths from `first` on to the year's date, and gather their income in `cash`."""
    with _in_groups(rules, book, year) as groups:
        ladder.collect_groups(rules, markets, first, groups, year, float(contribution))


def holdings(rules: Rules, book: Book, year: int) -> Floats:
    """Stock and unmatured bonds at market value."""
    with _in_groups(rules, book, year) as groups:
        ladder.value_groups(rules, groups, year)
    return book.spare


def settle(rules: Rules, book: Book, year: int) -> None:
    """Invest the `cash` that the payment leaves, or sell. Leaves what is unpaid in `owed`."""
    with _in_groups(rules, book, year) as groups:
        ladder.settle_groups(rules, groups, year)
