"""A discount rate or a curve: one rate, terms and values, or a table as it was downloaded."""

from collections.abc import Mapping, Sequence
from datetime import date

from lbp_xl.cells.choosing import named_column
from lbp_xl.cells.grid import Cell, Grid
from lbp_xl.cells.headings import (
    Headed,
    filled_columns,
    filled_rows,
    is_words,
    labelled_rows,
    one_column,
    rough_number,
    title_of,
    titles_above,
)
from lbp_xl.cells.kinds import CALENDAR_YEAR, RATE, key
from lbp_xl.cells.meaning import Meaning, meaning
from lbp_xl.cells.shapes import LongTable, with_dates_as_headings
from lbp_xl.cells.terms import named_term, read_term, require_one_term_each, rough_term, series_term
from lbp_xl.cells.text_dates import possible_dates
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.economy.conventions import Compounding
from lbp_xl.economy.curves import Curve, CurveType
from lbp_xl.errors import InputError
from lbp_xl.inputs.curves.agreeing import confirmed
from lbp_xl.inputs.curves.history import History, day_wanted, quoted_day
from lbp_xl.inputs.curves.maturities import by_maturity, require_no_coupons
from lbp_xl.inputs.curves.quotes import (
    MOST_TERMS,
    Conventions,
    Heading,
    Quoted,
    Rates,
    Setting,
    curve_of,
    question_level,
    rate_reader,
    settled,
)
from lbp_xl.inputs.curves.segments import segment_rates

_SHAPE = "one rate, or terms and values side by side"


def read_curve(grid: Grid, kind: CurveType | Setting, compounding: Compounding | Setting) -> Curve:
    """For discounting amounts that are in the same money as the curve, whichever that is."""
    quoted = read_discounting(grid, kind, compounding)
    if quoted.rates is Rates.REAL:
        grid.warn(
            "These rates are real, so the amounts that they value are taken to rise with inflation."
        )
    return quoted.curve


def read_discounting(
    grid: Grid,
    kind: CurveType | Setting,
    compounding: Compounding | Setting,
    wanted: Rates | None = None,
) -> Quoted:
    quoted = read_quoted(grid, kind, compounding, wanted)
    if quoted.rates is Rates.INFLATION:
        grid.refuse(
            "the heading says that these are rates of inflation; expected rates to discount at, "
            "nominal or real."
        )
    return quoted


def read_quoted(
    grid: Grid,
    kind: CurveType | Setting,
    compounding: Compounding | Setting,
    wanted: Rates | None = None,
) -> Quoted:
    """One figure is a flat rate, and a publisher's table is what it is, whatever `kind` says.

    Of several curves side by side, one whose heading says that it is `wanted` is taken.
    """
    if grid.blank:
        grid.refuse("found a blank; expected a rate, or terms and values side by side.")
    conventions = Conventions(kind, compounding, wanted)
    try:
        return _flat(grid, conventions) or segment_rates(grid) or _read_table(grid, conventions)
    except InputError as error:
        if str(error).startswith(grid.name):
            raise
        grid.refuse(str(error))  # from the bootstrap, which knows no cells


def _flat(grid: Grid, conventions: Conventions) -> Quoted | None:
    """One rate, alone, or with a label above it or at its left."""
    if min(grid.height, grid.width) > 1:
        return None
    if grid.height == grid.width == 1:  # a sheet may hold thousands of these
        compounding = Compounding(settled(grid, conventions.compounding, None, "Compounding"))
        rate = RATE.read(grid.single())
        question_level([grid.single()], [rate], conventions.wanted)
        return Quoted(Curve.flat(rate, compounding), None)
    rows = filled_rows(grid, 3)
    *labels, cell = (grid.cell(r, c) for r in rows for c in filled_columns(grid, rows)[:3])
    alone = grid.width == 1 and not labels
    labelled = len(labels) == 1 and is_words(labels[0].value) and not named_term(labels[0].value)
    if not (alone or labelled):
        return None
    heading = Heading(meaning(labels[0].value if labels else None))
    rate = rate_reader(grid, [cell], heading)(cell)
    question_level([cell], [rate], heading.rates or conventions.wanted)
    return Quoted(Curve.flat(rate, heading.compounding(grid, conventions)), heading.rates)


def _read_table(grid: Grid, conventions: Conventions) -> Quoted:
    grid, days = with_dates_as_headings(_widened(grid), _is_term)
    if not days and (history := History.find(grid, conventions.wanted)):
        if published := history.published():
            return published
        day, quotes = history.quotes()
        grid.note(f"The row for {day}.")
        return curve_of(grid, list(quotes), list(quotes.values()), history.heading, conventions)
    if eiopa := _eiopa_body(grid):
        headed, rows, columns = eiopa
        conventions = Conventions(CurveType.SPOT, Compounding.ANNUAL)
        grid.note("EIOPA's table. Curve type and Compounding do not apply.")
    else:
        headed, rows, columns = labelled_rows(grid, _is_label, _SHAPE)
    term_column, values = _columns(headed, rows, columns, conventions.wanted, days)
    column, conventions = _chosen(headed, rows, term_column, values, conventions)
    labels, cells = ([headed.grid.cell(row, c) for row in rows] for c in (term_column, column))
    if headed.headings[column]:
        grid.note(f"Values from {headed.name(column)}.")
    others = set(columns) - {column, term_column}
    if unread := sorted(others & set(values)):
        grid.note(f"Not read: {headed.names(unread)}.")
    title = (
        title_of(headed.grid, rows[0]) if others else meaning(titles_above(headed.grid, rows[0]))
    )
    heading = Heading() if eiopa else Heading(_own(headed, column), title)
    if possible_dates(labels[0].value):
        require_no_coupons(headed, rows, others)
        return by_maturity(grid, labels, cells, heading, conventions)
    at_once = rough_number(labels[0].value) == 0 and rough_number(cells[0].value) == 1
    if at_once and len(rows) > 1 and heading.kind(grid, conventions) is CurveType.PRICE:
        rows, labels, cells = rows[1:], labels[1:], cells[1:]  # 1 today is worth 1
    terms = [read_term(cell, headed.text(term_column)) for cell in labels]
    require_one_term_each(headed, rows, others, terms)
    if max(terms) < 0.2 and not (named_term(labels[0].value) or headed.labels(term_column)):
        labels[0].refuse(f"a term in years, but this looks like a rate. Give {_SHAPE}")
    falling = len(terms) > 2 and terms[1] < terms[0]
    for cell, term, before in zip(labels[1:], terms[1:], terms, strict=False):
        if term == before or (term < before) != falling:
            cell.refuse(
                f"a term {'shorter' if falling else 'longer'} than the one before, {before:g}"
            )
    step = -1 if falling else 1
    return curve_of(grid, terms[::step], cells[::step], heading, conventions, decimals=bool(eiopa))


def _widened(grid: Grid) -> Grid:
    """A row for each date or curve, and term. Bonds of one maturity are no such table."""
    long = LongTable.find(grid, lambda v: meaning(v).only(Fact.ONLY_TERMS), Fact.DATE_OF_QUOTE)
    if long is None or any(map(series_term, grid.rows[long.top])):
        return grid
    labels = (
        grid.cell(row, long.label_column) for own in long.series.values() for row in own.values()
    )
    return long.widened() if all(map(_is_term, labels)) else grid


def _is_term(cell: Cell) -> bool:
    return 0.08 <= rough_term(cell.value) <= MOST_TERMS


def _own(headed: Headed, column: int) -> Meaning:
    return Meaning(f"{headed.text(column)} {headed.under(column).text}".strip())


def _is_label(cell: Cell) -> bool:
    """Shorter terms are rare, and would be hard to tell from rates."""
    return rough_term(cell.value) >= 0.08 or bool(possible_dates(cell.value))


def _eiopa_body(grid: Grid) -> tuple[Headed, list[int], list[int]] | None:
    """EIOPA lists each curve's parameters, which are figures too, above its rates."""
    for column in range(min(grid.width, 3)):
        labels = enumerate(meaning(row[column]) for row in grid.rows[:20])
        parameters = [row for row, label in labels if label.only(Fact.EIOPA_PARAMETER)]
        if len(parameters) >= 4:
            rows = [row for row in filled_rows(grid, MOST_TERMS) if row > parameters[-1]]
            columns = [c for c in filled_columns(grid, rows) if c >= column]
            if len(columns) > 1:
                return Headed.above(grid, parameters[0]), rows, columns
    return None


def _columns(
    headed: Headed,
    rows: Sequence[int],
    columns: Sequence[int],
    wanted: Rates | None,
    days: Mapping[int, date],
) -> tuple[int, list[int]]:
    """Of the terms, and of the values that may be meant. Calendar years are passed over."""
    grid = headed.grid

    def calendar(column: int) -> bool:
        years = (rough_number(grid.rows[row][column]) for row in rows)
        return all(CALENDAR_YEAR.lowest <= year <= CALENDAR_YEAR.highest for year in years)

    kept = [column for column in columns if not calendar(column)]
    terms, *values = kept if len(kept) > 1 else columns
    values = [c for c in values if wanted and Heading(_own(headed, c)).rates is wanted] or values
    # A column that is named may be named by its date.
    dates = {days[column] for column in values if column in days}
    asked = grid.reading.curve_date or not (grid.reading.columns or grid.reading.curve_column)
    if dates and (asked or len(dates) < len(values)):
        day = quoted_day(grid, dates, day_wanted(grid, max(dates), len(dates) > 1))
        values = [column for column in values if days.get(column) == day]
    return terms, values


def _chosen(
    headed: Headed,
    rows: Sequence[int],
    term_column: int,
    values: Sequence[int],
    conventions: Conventions,
) -> tuple[int, Conventions]:
    """The column that is named, the only one, or the one that the others confirm."""
    grid, asked = headed.grid, headed.grid.reading.curve_column
    if not named_column(grid):
        if asked and (len(values) > 1 or key(asked) in key(headed.text(values[0]))):
            grid.heed("Curve column")
            return (headed.find(asked, values) if values[1:] else values[0]), conventions
        labels = [grid.cell(row, term_column) for row in rows]
        if len(values) > 1 and all(map(_is_term, labels)):
            terms = [read_term(cell, headed.text(term_column)) for cell in labels]
            headings = {column: Heading(_own(headed, column)) for column in values}
            if found := confirmed(headed, rows, terms, headings, conventions):
                return found
    return one_column(headed, values, "values"), conventions
