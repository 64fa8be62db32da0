"""Which of a schedule's columns of figures are its cash flows."""

import math
from collections.abc import Sequence
from itertools import accumulate

from lbp_xl.cells.choosing import PLUS, named_columns
from lbp_xl.cells.headings import Headed, adds_up_as_rounded, rough_number
from lbp_xl.cells.kinds import key
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.synonyms import input_key
from lbp_xl.cells.vocabulary import Fact

# What stands beside cash flows in a valuation: by any words of a heading, and by its subject.
_NOT_YEARLY = {
    Fact.RUNNING_TOTALS: "running totals",
    Fact.DISCOUNTED: "present values",
    Fact.PART_OF_A_YEAR: "amounts for part of a year",
}
_NOT_FLOWS: dict[Fact | None, str] = {
    Fact.PAYROLL: "payroll",
    Fact.BALANCE: "balances",
    Fact.RATIO: "rates",
    Fact.HEADS: "numbers of people",
}


def other_quantity(headed: Headed, column: int, among_others: bool) -> str | None:
    """What a column holds, if its heading says that this is not what its input expects."""
    heading = headed.meaning(column)
    if other := heading.first(*_NOT_YEARLY):
        return _NOT_YEARLY[other]
    if Fact.OF_PAY in heading and heading.says(Fact.PERCENT, Fact.RATE):
        return "shares of pay"
    if heading.bracketed.bare().only(Fact.PERCENT) or heading.text.endswith(" %"):
        return "percentages"
    if among_others and Fact.NOT_MONEY in heading:
        return "no amounts"
    subject = heading.subject
    if input_key(headed.grid.name) == "payroll":
        if subject is Fact.FLOW and Fact.PAYROLL not in heading:
            return "something other than payroll"
        return None if subject is Fact.PAYROLL else _NOT_FLOWS.get(subject)
    # A basis, a group of members or a title may borrow a balance's name: "Deficit", "TP basis".
    borrowed = heading.text.endswith("basis") or (among_others and heading.only(Fact.PART))
    titled = len(headed.rows) == 1 and len(heading.text.split()) > 6 and Fact.FLOW in heading
    return None if borrowed or titled else _NOT_FLOWS.get(subject)


def chosen_columns(headed: Headed, rows: Sequence[int], columns: Sequence[int]) -> list[int]:
    """Those named; else the only cash flow, or a total that its parts confirm; else all, added."""
    grid = headed.grid
    if wanted := named_columns(grid):
        return _named(headed, wanted, columns)
    if len(columns) == 1:
        return list(columns)
    flows = [column for column in columns if not other_quantity(headed, column, True)]
    plain = len(flows) == 1 and _is_expected(headed, flows[0])
    if (found := flows[0] if plain else _total(headed, rows, flows)) is not None:
        parts, others = ([c for c in each if c != found] for each in (flows, columns))
        if parts:
            grid.note(f"{headed.name(found)} is confirmed by its parts: {headed.names(parts)}.")
        _name_unread(headed, found, [column for column in others if column not in parts])
        return [found]
    if not grid.reading.add_columns:
        likeliest = [c for c in flows if headed.meaning(c).only(Fact.TOTAL)] or flows
        grid.refuse(
            f"found amounts in {headed.names(columns)}. Select one with its years, or name it "
            f"{headed.remedy(columns, *likeliest[:1])}. To add "
            'them all, set the assumption "Amount columns" to "add".'
        )
    grid.heed("Amount columns")
    return list(columns)


def _name_unread(headed: Headed, read: int, unread: Sequence[int]) -> None:
    """Factors and present values are workings. Any other column might be a misnamed cash flow."""
    workings = Fact.NOT_MONEY, Fact.DISCOUNTED, Fact.RUNNING_TOTALS
    if all(headed.meaning(column).says(*workings) for column in unread):
        if unread:
            headed.grid.note(f"Not read, as they are workings: {headed.names(unread)}.")
        return
    headed.grid.warn(
        f"{headed.grid.name}: only {headed.name(read)} is read, and not {headed.names(unread)}. To "
        f"confirm that, name it {headed.remedy([read, *unread], read)}."
    )


def _named(headed: Headed, wanted: Sequence[str], columns: Sequence[int]) -> list[int]:
    whole = PLUS.join(wanted)  # a heading may hold a plus of its own
    if any(key(whole) == key(heading) for c in columns for heading in headed.headings[c]):
        wanted = [whole]
    chosen = [headed.find(each, columns) for each in wanted]
    if len(set(chosen)) < len(chosen):
        headed.grid.refuse(f"the same amounts are named twice: {headed.names(chosen)}.")
    if others := [column for column in columns if column not in chosen]:
        headed.grid.note(f"Not read, as they are not named: {headed.names(others)}.")
    return sorted(chosen)


def _is_expected(headed: Headed, column: int) -> bool:
    """Does its heading name what this input is for? Being the last one left is not enough."""
    heading, own = headed.meaning(column), input_key(headed.grid.name)
    if own == "payroll":
        return heading.subject is Fact.PAYROLL
    if heading.subject is not Fact.FLOW:
        return False
    if own in ("payments", "accruedpayments") or "." in own:  # a plain file holds payments
        return Fact.PAID_IN not in heading
    return meaning(headed.grid.name.partition(" in ")[0]).part(Fact.FLOW).text[:4] in heading.text


def _total(headed: Headed, rows: Sequence[int], columns: Sequence[int]) -> int | None:
    """The column that is the sum of the others in every row, leaving out any subtotals."""
    if len(columns) < 3:
        return None
    said = {column: headed.meaning(column) for column in columns}
    if any(Fact.PAID_IN in each for each in said.values()) and any(
        Fact.PAID_OUT in each and Fact.PAID_IN not in each for each in said.values()
    ):
        return None
    figures = {c: [rough_number(headed.grid.rows[r][c] or 0) for r in rows] for c in columns}
    if not all(math.isfinite(x) for each in figures.values() for x in each):
        return None
    named = [c for c in columns if said[c].says(Fact.TOTAL, Fact.ALL)]
    total = max(columns, key=lambda column: abs(sum(figures[column])))
    others = [column for column in columns if column != total]
    if total not in named and not all(Fact.PART in said[c] for c in others):
        return None  # gross is net plus tax, yet either may be meant
    in_order = [figures[column] for column in others]
    for parts in (others, [c for n, c in enumerate(others) if not is_sum(in_order, n, 2)]):
        by_row = zip(*(figures[column] for column in parts), strict=True)
        if parts and all(map(adds_up_as_rounded, figures[total], by_row)):
            return total
    if named == [total] and said[total].only(Fact.TOTAL):
        _refuse_total(headed, rows, figures, total)
    return None


def _refuse_total(
    headed: Headed, rows: Sequence[int], figures: dict[int, list[float]], total: int
) -> None:
    """A total that fails in only a few rows holds a slip, or one of its parts does."""
    parts = list(zip(*(each for column, each in figures.items() if column != total), strict=True))
    wrong = [n for n, own in enumerate(parts) if not adds_up_as_rounded(figures[total][n], own)]
    if len(wrong) < len(rows) / 2:
        headed.grid.cell(rows[wrong[0]], total).refuse(
            f"the sum of the amounts beside it, {math.fsum(parts[wrong[0]]):,.10g}"
        )


def is_sum(amounts: Sequence[Sequence[float]], index: int, fewest: int) -> bool:
    """Is a column the sum of all the others, or of those just before it or just after it?"""
    total, before, after = amounts[index], amounts[:index][::-1], amounts[index + 1 :]
    whole = sum(total)
    for side in (before, after, [*before, *after]):
        parts = [each for each in side if any(each)]
        for count, reached in enumerate(accumulate(map(sum, parts)), 1):
            near = count >= fewest and math.isclose(reached, whole, rel_tol=0.01)
            if near and all(map(adds_up_as_rounded, total, zip(*parts[:count], strict=True))):
                return True
    return False
