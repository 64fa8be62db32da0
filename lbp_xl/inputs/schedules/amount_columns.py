"""Whether a schedule's columns are yearly cash flows that may be added, and match their totals."""

import math
from collections.abc import Sequence
from itertools import combinations

from lbp_xl.cells.headings import adds_up, is_total, rough_number, titles_above
from lbp_xl.cells.meaning import Meaning, meaning
from lbp_xl.cells.synonyms import input_key
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.inputs.schedules.choice import is_sum, other_quantity
from lbp_xl.inputs.schedules.layout import Layout

_FAR_LARGER = 4


def require_cash_flows(layout: Layout) -> None:
    """By their headings, unless the user has named the columns."""
    grid, headed = layout.grid, layout.headed
    if grid.reading.columns:
        return
    headings = {column: headed.meaning(column) for column in layout.amount_columns}
    for column, heading in headings.items():
        several = len(headings) > 1
        if other := other_quantity(headed, column, several):
            flows = [c for c in headings if not other_quantity(headed, c, several)]
            grid.refuse(
                f"{headed.name(column)} holds {other}, by its heading"
                + (
                    f", so it cannot be added. Select only the cash flows, or name them "
                    f"{headed.remedy(list(headings), *flows)}."
                    if flows
                    else "; expected each year's amount. If these are that, leave the heading "
                    f"out, or name it {headed.remedy([column])}."
                )
            )
        _question_heading(layout, column, heading)
    _require_one_scale([layout])
    paid_in = [c for c in headings if Fact.PAID_IN in headings[c]]
    paid_out = [c for c in headings if Fact.PAID_OUT in headings[c] and c not in paid_in]
    if paid_in and paid_out:
        grid.refuse(
            f"{headed.name(paid_in[0])} is paid in and {headed.name(paid_out[0])} is paid out, so "
            "they cannot be added. Select them apart."
        )


def _question_heading(layout: Layout, column: int, heading: Meaning) -> None:
    grid, name = layout.grid, layout.headed.name(column)
    words = meaning(titles_above(grid, min(layout.rows)))
    if Fact.OBLIGATION in heading and Fact.FLOW not in words:
        grid.warn(
            f"{grid.name}, {name} is read as each year's cash flow, though it may be a liability. "
            'If it is a cash flow, put "payments" in its heading.'
        )
    own = input_key(grid.name)
    if own == "contributions" and Fact.PAID_OUT in heading and Fact.PAID_IN not in words:
        grid.warn(f"{grid.name}, {name} is read as money paid in, though it is headed as benefits.")


def require_parts(layout: Layout, amounts: Sequence[Sequence[float]]) -> None:
    """Columns that are added must be parts of one cash flow, and not rival measures of it."""
    grid, headed, columns = layout.grid, layout.headed, layout.amount_columns
    if grid.reading.columns or len(columns) < 2:
        return
    said = [meaning(f"{headed.text(c)} {headed.under(c).text}") for c in columns]
    for a, b in combinations(range(len(columns)), 2):
        names = f"{headed.name(columns[a])} and {headed.name(columns[b])}"
        groups = {said[n].part(Fact.PART).text for n in (a, b)}
        parts = len(groups) > 1
        measures = said[a].part(Fact.MEASURE).text, said[b].part(Fact.MEASURE).text
        alike = not parts and said[a].text and said[b].text and _are_alike(amounts[a], amounts[b])
        if measures[0] != measures[1] and not (parts and all(groups)) and (all(measures) or alike):
            grid.refuse(
                f"{names} are two measures, by their headings, so they cannot be added. Name one "
                f"{headed.remedy(columns, columns[a])}."
            )
        if alike and len(set(amounts[a])) > 2 and not all(Fact.PAID_IN in each for each in said):
            grid.refuse(
                f"{names} are so alike that they may be one cash flow on two measures. Name one, "
                f"or all that are to be added, {headed.remedy(columns, *columns)}."
            )
    sizes = [abs(math.fsum(each)) for each in amounts]
    for column, heading, size in zip(columns, said, sizes, strict=True):
        unknown = heading.text and not heading.says(Fact.FLOW, Fact.PART)
        if unknown and size > _FAR_LARGER * (sum(sizes) - size) > 0:
            grid.warn(
                f"{grid.name}, {headed.name(column)} is added as a cash flow, but is far larger "
                "than the rest. If it is a payroll or a balance, leave it out."
            )


def _are_alike(one: Sequence[float], other: Sequence[float]) -> bool:
    """Within a third of each other in all but the small years. Equal ones may be matching."""
    least = max(map(abs, one), default=0) / 4
    pairs = [(a, b) for a, b in zip(one, other, strict=True) if abs(a) > least]
    return len(pairs) > 4 and one != other and all(0.75 < b / a < 4 / 3 for a, b in pairs)


def require_pair(payments: Layout, contributions: Layout) -> None:
    """By their headings: in one unit, and the right way round."""
    _require_one_scale([payments, contributions])
    out, in_ = (each.headed.meaning(each.amount_columns[0]) for each in (payments, contributions))
    if Fact.PAID_IN in out and Fact.PAID_OUT in in_ and Fact.PAID_IN not in in_:
        payments.grid.refuse(
            f"these are headed as contributions, and {contributions.grid.place} as benefits. Give "
            "the contributions first."
        )


def _require_one_scale(layouts: Sequence[Layout]) -> None:
    scales = {
        scale: f"{layout.grid.name}, {layout.headed.name(column)}"
        for layout in layouts
        for column in layout.amount_columns
        if (
            scale := layout.headed.meaning(column).which(
                Fact.THOUSANDS, Fact.MILLIONS, Fact.BILLIONS
            )
        )
    }
    if len(scales) > 1:
        units = (f"{place} is in {scale.name.lower()}" for scale, place in scales.items())
        layouts[0].grid.refuse(f"{', and '.join(units)}. Put all in the unit of the assets.")


def require_no_total(layout: Layout, amounts: Sequence[Sequence[float]]) -> None:
    """Adding a column to its own parts would count them twice."""
    if len(amounts) < 2:
        return
    headings = list(map(layout.headed.meaning, layout.amount_columns))
    for index, column in enumerate(layout.amount_columns):
        # Two equal columns may be members' and employers' contributions.
        named = Fact.TOTAL in headings[index] and not all(Fact.TOTAL in each for each in headings)
        if is_sum(amounts, index, 2 - named) or headings[index].only(Fact.TOTAL):
            layout.grid.refuse(
                f"{layout.headed.name(column)} is a total of other amounts, so adding it would "
                "count them twice. Select either the total or its parts."
            )


def check_totals(layout: Layout, amounts: Sequence[Sequence[float]]) -> None:
    """A total that the amounts do not reach suggests that the selection misses some."""
    if not layout.totals or (len(layout.totals) > 1 and layout.totals[-1] < max(layout.rows)):
        return
    row = layout.totals[-1]
    labels = [meaning(v) for v in layout.grid.rows[row] if is_total(v)]
    if any(label.says(Fact.PRESENT_VALUE, Fact.NO_FLOW, Fact.SUBTOTAL) for label in labels):
        return
    for column, parts in zip(layout.amount_columns, amounts, strict=True):
        cell = layout.grid.cell(row, column)
        stated = rough_number(cell.value)
        if math.isfinite(stated) and not adds_up(stated, parts):
            layout.grid.warn(
                f"{cell.place}: the total is {stated:,.10g}, but the amounts that were read add "
                f"up to {math.fsum(parts):,.10g}."
            )
