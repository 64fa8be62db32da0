from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lbp_xl import InputError, call
from lbp_xl.cells.grid import Grid, Origin, Reading
from lbp_xl.inputs.schedules import alignment
from lbp_xl.inputs.schedules import schedule as schedules

AMOUNTS = [1200.5, 1350, 0, 990.25, 410]
YEARS = range(2025, 2030)
CLEAN = [[year, amount] for year, amount in zip(YEARS, AMOUNTS, strict=True)]
ADD = [["Amount columns", "add"]]


def turned(rows):
    return [list(line) for line in zip(*rows, strict=True)]


def grid_of(rows, **reading):
    return Grid("payments", Grid.of("", rows).rows, Origin("Sheet", 1, 1), Reading(**reading))


def read(rows, **reading):
    schedule = schedules.read_payments(grid_of(rows, **reading))
    return [year.number for year in schedule.years], list(schedule.amounts)


def labelled(label):
    return [[label(year), amount] for year, amount in CLEAN]


LABELS = {
    "numbers": lambda y: y,
    "text": str,
    "dates": lambda y: date(y, 3, 31),
    "serials": lambda y: (date(y, 3, 31) - date(1899, 12, 30)).days,
    "spelt dates": lambda y: f"31 March {y}",
    "day or month first": lambda y: f"01/04/{y}",
    "short dates": lambda y: f"31-Mar-{y % 100}",
    "months": lambda y: f"Jun-{y % 100}",
    "numbered months": lambda y: f"06/{y}",
    "footnotes": lambda y: {2025: "2025 (1)", 2026: "2026\u00b2"}.get(y, y),
    "fiscal": lambda y: f"FY{y}",
    "short fiscal": lambda y: f"fy {y % 100}",
    "straddling": lambda y: f"{y}/{(y + 1) % 100}",
    "long straddling": lambda y: f"{y}\u2013{y + 1}",
    "short straddling": lambda y: f"{y % 100}/{(y + 1) % 100}",
    "dutch": lambda y: f"Boekjaar {y}",
    "german": lambda y: f"GJ {y}",
    "year end": lambda y: f"Y/E 31 March {y}",
    "estimates": lambda y: f"{y}E",
    "and later": lambda y: "2029 & Later" if y == 2029 else y,
    "plus": lambda y: "2029+" if y == 2029 else y,
}
SPELLINGS = {
    "number": lambda x: x,
    "dollars": lambda x: f"${x:,.2f}" if x else "-",
    "brackets": lambda x: f"({x:,.2f})" if x else "$ -",
    "negative": lambda x: -x,
    "euros": lambda x: f"{x:,.2f} €".translate(str.maketrans(",.", ".,")),
}


@pytest.mark.parametrize("label", LABELS.values(), ids=LABELS)
def test_years_however_they_are_labelled(label):
    rows = labelled(label)
    for form in (rows, rows[::-1], turned(rows), [["Year", "Benefits"], *rows]):
        assert read(form) == (list(YEARS), AMOUNTS)


@settings(max_examples=300)
@given(
    amounts=st.lists(st.integers(1, 10**9).map(lambda c: c / 100), min_size=3, max_size=12),
    label=st.sampled_from(sorted(set(LABELS) - {"and later", "plus"})),
    spelling=st.sampled_from(sorted(SPELLINGS)),
    first=st.sampled_from([1, 2025]),
    mess=st.sets(
        st.sampled_from(["fall", "title", "header", "total", "note", "margin", "spacer", "turn"])
    ),
)
def test_every_ordinary_form_equals_the_clean_one(amounts, label, spelling, first, mess):
    years, spell = range(first, first + len(amounts)), SPELLINGS[spelling]
    name = LABELS[label] if first > 1 else lambda y: f"Year {y}" if label == "text" else y
    rows = [[name(year), spell(amount)] for year, amount in zip(years, amounts, strict=True)]
    rows = rows[::-1] if "fall" in mess else rows
    rows = [["Year", "Benefit payments"]] * ("header" in mess) + rows
    rows = [["Projection of 2024", None], [None, None]] * ("title" in mess) + rows
    rows += [["Total", spell(sum(amounts))]] * ("total" in mess)
    rows += [[None, None], ["Source: the actuary", None]] * ("note" in mess)
    if "spacer" in mess:
        rows = [[year, None, amount] for year, amount in rows]
    if "margin" in mess:
        blank = [None] * (len(rows[0]) + 2)
        rows = [blank, *([None, *row, ""] for row in rows), blank]
    grid = grid_of(turned(rows) if "turn" in mess else rows)
    schedule = schedules.read_payments(grid)
    assert [year.number for year in schedule.years] == list(years)
    assert list(schedule.amounts) == amounts
    # Amounts drawn at random may well look odd. Their form must draw no doubt.
    assert [each for each in grid.reading.warnings if "slip of a digit" not in each] == []


@settings(max_examples=300)
@given(
    size=st.integers(3, 8),
    where=st.tuples(st.integers(0, 7), st.integers(0, 1)),
    spoilt=st.sampled_from([None, "#REF!", "n/a", "tbc", "12 m", "soon", True, -7.5, "1,2,3"]),
    first=st.sampled_from([1, 2025]),
    header=st.booleans(),
    turn=st.booleans(),
)
def test_one_spoilt_cell_is_never_passed_over(size, where, spoilt, first, header, turn):
    rows = [[first + year, 310.5 + 7 * year] for year in range(size)]
    row, column = where[0] % size, where[1]
    if (row, column, spoilt) == (size - 1, 1, None):
        return  # a year that is listed and not used
    rows[row][column] = spoilt
    rows = [["Year", "Amount"]] * header + rows
    with pytest.raises(InputError, match=r"Sheet!"):
        read(turned(rows) if turn else rows)


@pytest.mark.parametrize(
    "rows",
    [
        AMOUNTS,
        [AMOUNTS],
        np.array(AMOUNTS),
        ["Benefits", *AMOUNTS],
        ["Benefits", "$000", *AMOUNTS],
        ["Benefits", "($1,000s)", *AMOUNTS],
        ["Monthly report", *AMOUNTS],
        ["FY2025", *AMOUNTS],
        [["Projected benefit payments", None], *enumerate(AMOUNTS, 1)],
        [["Years from age 65", "Undiscounted"], *enumerate(AMOUNTS, 1)],
        [["Benefits payable from age 65", None], *enumerate(AMOUNTS, 1)],
        [["12 months to 31 March", "Paid"], *enumerate(AMOUNTS, 1)],
        [["payment_year", "amount"], *enumerate(AMOUNTS, 1)],
        [["Pensionsjahr", "Renten"], *enumerate(AMOUNTS, 1)],
        [["Anno", "Importo"], *enumerate(AMOUNTS, 1)],
        [["Benefits", *AMOUNTS, None]],
        [None, None, *AMOUNTS, None, ""],
        [*AMOUNTS, None, sum(AMOUNTS)],
        [*AMOUNTS, None, "Source: the actuary"],
        [[None, amount] for amount in AMOUNTS],
        [*([None, amount] for amount in AMOUNTS), ["Total", sum(AMOUNTS)]],
        [[f"Year {year}", amount] for year, amount in enumerate(AMOUNTS, 1)],
    ],
)
def test_amounts_from_year_one(rows):
    assert read(rows) == ([1, 2, 3, 4, 5], AMOUNTS)


@pytest.mark.parametrize(
    "rows",
    [
        [*CLEAN, [None, sum(AMOUNTS)]],
        [["Total", sum(AMOUNTS)], *CLEAN],
        [["Valued at", date(2024, 12, 31)], *CLEAN, ["Total 2025-2029", sum(AMOUNTS)]],
        [*CLEAN[:2], ["Subtotal", 2550.5], [None, None], *CLEAN[2:], ["NPV at 5%", 3500]],
        [["Year", "Paid"], *CLEAN[:2], ["Year", "Paid"], *CLEAN[2:]],
        [["Discount rate", 0.07], [date(2024, 12, 31), None], ["Year", "Paid"], *CLEAN],
        [*CLEAN, [2030, None], [2031, None]],
        [[number, *row] for number, row in enumerate(CLEAN, 1)],
        [["Year", "Term", "Paid"], *([y, y - 2024, amount] for y, amount in CLEAN)],
        [["t", "Year", "Paid"], *([y - 2025, y, amount] for y, amount in CLEAN)],
        [["Year", "Time", "Paid"], *([y, y - 2024.5, amount] for y, amount in CLEAN)],
        [["Year", "Paid"], ["(1)", "(2)"], *CLEAN, ["PV at 5% interest", 3500]],
        [["Year", "Paid"], [-1, -2], *CLEAN],
        [["Year", "1.000 €"], *CLEAN, ["Insgesamt", sum(AMOUNTS)], ["Barwert", 3500]],
        [["Valued at", "31/12/2024"], ["Year", 2024], *CLEAN],
        [["Plan A", *row, "audited"] for row in CLEAN],
        [["Paid", "Year"], *(row[::-1] for row in CLEAN)],
    ],
)
def test_what_stands_around_a_schedule(rows):
    assert read(rows) == (list(YEARS), AMOUNTS)


def test_short_schedules():
    assert read(5) == ([1], [5])
    assert read([[5, 4]]) == ([1, 2], [5, 4])
    assert read([[3, 100], [None, None]]) == ([3], [100])
    assert read([["Year", "Paid"], [2025, 100]]) == ([2025], [100])
    assert read([[date(2025, 1, 1), 100]]) == read([["FY2025", 100]]) == ([2025], [100])
    assert read([[1, 5], [2, 6]]) == ([1, 2], [5, 6])
    assert read([[2025, 2026], [5, 6]]) == ([2025, 2026], [5, 6])
    assert read([[5, 100], [10, 101]]) == ([5, 10], [100, 101])
    assert read([[1, 2000], [2, 2001], [3, 2002]]) == ([1, 2, 3], [2000, 2001, 2002])
    assert read([[2025, 3], [2030, 4], [2035, 5]]) == ([2025, 2030, 2035], [3, 4, 5])
    two = [["t", "Year", "Paid"], [1, 2027, 5], [2, 2028, 6]]
    assert read(two) == read([[y, t, x] for t, y, x in two]) == ([2027, 2028], [5, 6])
    for heading in ("Geschäftsjahr", "Looptijd (jaren)", "PlanYear"):
        assert read([[heading, "Paid"], [3, 100], [4, 200]]) == ([3, 4], [100, 200])
    assert read([1, 2, 3]) == ([1, 2, 3], [1, 2, 3])


def test_a_total_under_bare_amounts():
    amounts = [5] * 15 + [4] * 15
    assert read([*amounts, 135])[1] == amounts


def test_years_of_two_digits_run_past_the_century():
    rows = [[f"31-Mar-{year % 100:02}", 1] for year in range(2018, 2118)]
    assert read(rows)[0] == read(rows[::-1])[0] == list(range(2018, 2118))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([*CLEAN[:2], *CLEAN[3:]], r"A3\): the years jump from 2026 to 2028"),
        ([*CLEAN[:2], *CLEAN[1:]], r"A3\): the year 2026 is repeated; see also .*A2"),
        ([CLEAN[0], CLEAN[2], CLEAN[1]], r"A3\): found 2026; expected a year after 2027"),
        ([CLEAN[0], [2026, None], CLEAN[2]], r"B2\): found a blank.*enter 0"),
        ([5, None, 5], r"A2\): found a blank.*enter 0"),
        ([5, -4, 5], r"A2\): found -4.*mixed signs"),
        ([-5, 4, -5], r"A2\): found 4.*mixed signs"),
        ([5, "#DIV/0!", 5], r"A2\): found the error value #DIV/0!"),
        (["#N/A", 5, 5], r"A1\): found the error value #N/A"),
        (["n/a", 5, 5], r'A1\): found the text "n/a"'),
        (["5 million", 5, 5], r'A1\): found the text "5 million"'),
        (["about 5", 5, 5], r'A1\): found the text "about 5"'),
        ([5, 5, "soon"], r'A3\): found the text "soon"'),
        ([5, "five", 5], r'A2\): found the text "five"'),
        ([5, float("nan"), 5], r"A2\): found nan"),
        (list(YEARS), r"A1\).*years with no amounts"),
        (["Year", 1, 2, 3], r"A2\).*no amounts|A2\).*there are none"),
        ([[year, None] for year in (1, 2, 3)], r"A1\).*years with no amounts"),
        ([f"FY{year}" for year in YEARS], r"A1\).*there are none"),
        ([*CLEAN, ["Thereafter", 900]], r'A6\): found the text "Thereafter"; expected a year'),
        ([*CLEAN, ["Total after 2029", 900]], r"A6\).*expected a year"),
        ([*CLEAN, [None, 900]], r"A6\): found a blank; expected a year"),
        ([*CLEAN, ["2030-2034", 900]], r"A6\).*several years"),
        ([["2025+", 1], [2026, 1], [2027, 1]], r"A1\).*later years are listed"),
        ([[0, 1], [1, 5], [2, 5]], r"A1\): found 0.*The first year is 1"),
        ([[1, 5], [2, 5], [2027, 5]], r"A3\).*same kind of year"),
        ([[date(2025, m, 1), 5] for m in (1, 2, 3)], r"A2\): the year 2025 is repeated"),
        ([[date(2025, 1, 1), 5], [date(2026, 7, 1), 5]], r"A2\).*anniversary"),
        ([[f"Q{q} 2025", 5] for q in (1, 2, 3)], r'A1\): found the text "Q1 2025"'),
        ([["Month", "Paid"], [1, 5], [2, 5]], r'A2\).*heading is "month"'),
        ([["Age", "Paid"], [65, 5], [66, 5]], r'A2\).*heading is "age"'),
        ([["Age (years)", "Paid"], [35, 5], [36, 5]], r'A2\).*heading is "age \(years'),
        ([["Month", "Paid"], ["number", "$"], [1, 5], [2, 5]], r'A3\).*heading is "month"'),
        ([["Half-year", "Paid"], [1, 5], [2, 5]], r'A2\).*heading is "half-year"'),
        ([["Maand", "Uitkering"], [1, 5], [2, 5]], r'A2\).*heading is "maand"'),
        ([["Halbjahr", "Renten"], [1, 5], [2, 5]], r'A2\).*heading is "halbjahr"'),
        ([["proj_month", "paid"], [1, 5], [2, 5]], r'A2\).*heading is "proj month"'),
        ([["First 12 months", None], [1, 5], [2, 5]], r'A2\).*heading is "first 12'),
        ([["Lebensjahr", "Rente"], [65, 5], [66, 5]], r'A2\).*heading is "lebensjahr"'),
        (["1.000 €", *AMOUNTS], r"A1\).*If it is a heading"),
        ([["FY", "Paid"], [25, 5], [26, 5]], r"A2\).*four digits"),
        ([["Actives", "Pensioners"], [12, 50], [18, 48]], r'A2\).*heading is "actives"'),
        ([["Dec-24", 3], ["Jun-25", 5], ["Jun-26", 5]], r"A2\).*anniversary of Dec-24"),
        ([*CLEAN, ["Total subsequent years", 900]], r"A6\).*expected a year"),
        ([*CLEAN, ["PV of payments from 2030", 900]], r"A6\).*expected a year"),
        ([["Year", "Monthly benefit"], *CLEAN], "column B.*part of a year"),
        ([["Year", "Cumulative benefits"], *CLEAN], "column B.*running totals"),
        ([["Year", "Present value of benefits"], *CLEAN], "column B.*present values"),
        ([*AMOUNTS, sum(AMOUNTS), 3500], r"A6\).*sum of those before it"),
        ([52, 55, 57, 60, 58, 283], r"A6\).*sum of those before it"),
        ([*([None, x] for x in AMOUNTS), ["Liability", 3500]], r'A6\).*"Liability"'),
        ([["Assets", 3500], *([None, x] for x in AMOUNTS)], r'A1\).*"Assets"'),
        ([["Contributions", "Benefits"], [3, 5], [2, 5], [1, 5]], r"several columns"),
        ([[9, 5], [8, 5], [7, 5]], r"A2\).*count down to 1"),
        ([[1, 100], [200, 5]], r"A2\): found 200; expected a year"),
        ([[1, 2], [5, 7]], "could run down or across"),
        ([[2025, 100]], "could be two amounts"),
        ([10] * 11 + [110], r"A12\).*sum of the others"),
        ([sum(AMOUNTS) + 5, *AMOUNTS, 5], r"A1\).*sum of the others"),
        ([[*row, 3] for row in CLEAN], r'amounts in column B, column C.*"Amount columns"'),
        ([0, 0], "nothing to pay"),
        ([None, None], "nothing to pay"),
        ([1.5] * 151, "151 years; the limit is 150"),
    ],
)
def test_named_and_never_guessed(rows, message):
    with pytest.raises(InputError, match=message):
        read(rows)


def test_a_cell_of_a_table_that_runs_across_keeps_its_address():
    with pytest.raises(InputError, match=r"payments \(Sheet!C2\)"):
        read(turned([CLEAN[0], CLEAN[1], [2027, "#REF!"], CLEAN[3]]))


SEVERAL = [["Year", "Benefits", "Expenses"], [2025, 100, 3], [2026, 110, 4], [2027, 90, None]]


def test_columns_are_added_only_when_asked():
    assert call("LBP_PV", SEVERAL, 0, ADD) == call("LBP_PV", turned(SEVERAL), 0, ADD) == 307
    assert call("LBP_PV", [row[1:] for row in SEVERAL], 0, ADD) == 307
    assert read(SEVERAL, columns=("expenses",))[1] == read(SEVERAL, columns=("C",))[1] == [3, 4]
    with pytest.raises(InputError, match='"Benefits", column 3 "Expenses"'):
        call("LBP_PV", SEVERAL, 0)
    with pytest.raises(InputError, match="named twice"):
        read(SEVERAL, columns=("B", "Benefits"))
    with pytest.raises(InputError, match=r'no figures under "Pay".*"Benefits"'):
        read(SEVERAL, columns=("Pay",))


def test_amounts_that_are_to_be_added_do_not_pass_for_years():
    assert call("LBP_PV", [["Benefits", "Expenses"], [3, 5], [2, 5], [1, 5]], 0, ADD) == 21
    with pytest.raises(InputError, match="years or amounts"):
        call("LBP_PV", [[100, 3], [110, 4], [120, 5]], 0, ADD)


def test_a_total_column_is_not_added_to_its_parts():
    rows = [[2025, 100, 3, 103], [2026, 110, 4, 114], [2027, 90, 5, 95]]
    with pytest.raises(InputError, match="column 4 is a total"):
        call("LBP_PV", rows, 0, ADD)


@pytest.mark.parametrize(
    ("heading", "figure", "message"),
    [
        ("Discount factor", lambda t, paid: 0.95**t, "no amounts"),
        ("Average age", lambda t, paid: 70 + 0.7 * t, "no amounts"),
        ("PV", lambda t, paid: paid * 0.95**t, "present values"),
        ("Contributions", lambda t, paid: 20, "paid in"),
        ("Non-pensioners", lambda t, paid: paid, "is a total"),
        ("Rounded", lambda t, paid: paid + (t == 2), "is a total"),
    ],
)
def test_what_stands_beside_payments_is_not_added(heading, figure, message):
    rows = [[2024 + t, 50 + 3 * t, 9, figure(t, 59 + 3 * t), 0, 7] for t in (1, 2, 3)]
    headings = ["Year", "Active benefits", "Deferreds", heading, "New hires", "Expenses"]
    with pytest.raises(InputError, match=f'column 4 "{heading}".* {message}'):
        call("LBP_PV", [headings, *rows], 0, ADD)


def test_a_heading_over_a_group_does_not_name_its_first_column():
    headings = [["Year", "Benefits", None, "Paid in"], [None, "Actives", "Pensioners", "Employer"]]
    rows = [*headings, [2025, 60, 40, 5], [2026, 70, 45, 6], [2027, 80, 30, 9]]
    for form in (rows, turned(rows)):
        assert read(form, columns=("Actives", "Pensioners"))[1] == [100, 115, 110]
        assert read(form, columns=("Paid in",))[1] == [5, 6, 9]
        with pytest.raises(InputError, match='may head both "Actives" and "Pensioners"'):
            read(form, columns=("Benefits",))


def test_a_clock_is_not_added_and_refunds_are():
    headings = ["Year", "t", "Benefits", "Refund of contributions", "Expenses"]
    assert call("LBP_PV", [headings, *([2025 + t, t, 90, 5, 5] for t in range(3))], 0, ADD) == 300


@pytest.mark.parametrize(
    "headings",
    [
        ("Benefits", "Contribution withdrawals"),
        ("Benefits", "Non-contributory section"),
        ("Cost of benefit accrual", "Deficit contributions"),
    ],
)
def test_columns_that_go_the_same_way_are_added(headings):
    rows = [["Year", *headings], [2025, 90, 5], [2026, 80, 9]]
    assert read(rows, add_columns=True)[1] == [95, 89]


def test_tables_side_by_side_keep_their_own_years():
    def tables(second):
        body = ([2025 + t, 5, None, second + t, 40 + 3 * t] for t in range(3))
        return [["Year", "In", None, "Year", "Out"], *body]

    assert read(tables(2025), columns=("Out",)) == ([2025, 2026, 2027], [40, 43, 46])
    assert read(tables(2027), columns=("In",)) == ([2025, 2026, 2027], [5, 5, 5])
    for reading in ({"columns": ("Out",)}, {"add_columns": True}):
        with pytest.raises(InputError, match=r"D2\): found 2027.*side by side"):
            read(tables(2027), **reading)


@pytest.mark.parametrize(
    ("paid_in", "stated", "warned"), [(0, None, True), ([5], None, False), (0, 2024, False)]
)
def test_a_row_for_the_valuation_date_draws_a_warning(paid_in, stated, warned):
    grid = grid_of([[date(2024, 3, 31), 0], *labelled(LABELS["dates"])])
    received = schedules.read_contributions(Grid.of("contributions", paid_in))
    assert alignment.first_calendar_year(schedules.read_payments(grid), received, stated) == 2024
    assert any("valuation date" in warning for warning in grid.reading.warnings) == warned


def test_a_stated_decimal_mark():
    for mark, value in (("point", 3580), ("comma", 3.58)):
        stated = [["Decimal mark", mark]]
        assert call("LBP_PV", ["1,234", "2,346"], 0, stated) == pytest.approx(value)


def ratio(contributions, liabilities, **assumptions):
    rows = [["Liability basis", "fixed"], ["Compounding", "annual"], *assumptions.items()]
    return call("LBP_AUGMENTED_RATIO", 0, contributions, liabilities, 0.1, rows)


def test_schedules_are_aligned_by_their_years():
    owed = [[2026, 110], [2027, 0]]
    assert ratio([["FY2025", 100]], owed) == pytest.approx(1)
    assert ratio([["FY2027", 121]], owed) == pytest.approx(1)
    assert ratio([["FY2026", 110]], [0, 121], first_year=2025) == pytest.approx(110 / 121)
    assert ratio([55], [None, None, 110]) == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("contributions", "liabilities", "message"),
    [
        ([[2026, 5], [2027, 5]], [5, 5, 5], "cannot be aligned"),
        ([[2026, 5], [2027, 5]], [["2025/26", 5], ["2026/27", 5]], "cannot be aligned"),
        ([None, None, 3, 3], [5, 5, 5, 5], r"contributions, row 1.*cannot be aligned"),
        ([["30 June 2025", 5]], [["31 March 2025", 5]], "anniversary"),
        ([-5, -5], [5, 5], "paid in as positive"),
        ([[2026, None], [2027, None], [2028, None]], CLEAN, "years with no amounts"),
    ],
)
def test_contributions_that_do_not_fit(contributions, liabilities, message):
    with pytest.raises(InputError, match=message):
        ratio(contributions, liabilities)


@pytest.mark.parametrize(
    "heading", ["Payment as paid", "Projected payment", "Benefits (nominal)", "Nominale kasstroom"]
)
def test_inflation_is_not_added_twice_by_default(heading):
    rows = [["Year", heading], [2027, 40], [2028, 60]]
    with pytest.raises(InputError, match="already hold inflation"):
        call("LBP_FUNDED_RATIO", 50, rows, 0)
    assert call("LBP_FUNDED_RATIO", 50, rows, 0, [["Liability basis", "fixed"]]) == 0.5
    assert call("LBP_PV", rows, 0) == 100


def test_the_notes_say_how_a_schedule_was_read():
    rows = [["Year", "Outgo"], *([f"FY{y}", f"({x:,.2f})"] for y, x in CLEAN[::-1]), ["Total", -9]]
    grid = grid_of(rows)
    schedules.read_payments(grid)
    notes = " ".join(grid.reading.notes)
    for fact in ("2025 to 2029", 'column B "Outgo"', "3,950.75", "latest first", "negatives"):
        assert fact in notes
    assert list(grid.reading.warnings) == [
        "payments (Sheet!B7): the total is -9, but the amounts that were read add up to -3,950.75."
    ]


@pytest.mark.parametrize(
    ("assets", "paid_in", "warnings"),
    [(80, 5, 0), (0, 0, 0), (80_000, 5, 1), (0.08, 5, 1), (80, 5_000, 1), (80, 0.005, 1)],
)
def test_a_thousandfold_slip_draws_a_warning(assets, paid_in, warnings):
    grid = Grid.of("assets", assets)
    alignment.warn_of_units(grid, assets, [5] * 30, [paid_in] * 5)
    assert len(grid.reading.warnings) == warnings


def test_a_whole_column_keeps_only_its_used_rows():
    whole = [["Year", "Paid"], *CLEAN] + [[None, None]] * (1_048_576 - 6)
    assert Grid.of("payments", whole).height == 7
    assert call("LBP_PV", whole, 0.05) == call("LBP_PV", CLEAN, 0.05)
    whole[30_000] = [None, 12]
    with pytest.raises(InputError, match="row 30001"):
        call("LBP_PV", whole, 0.05)
    rows = [line + [""] * 16_000 for line in turned(CLEAN)]
    assert call("LBP_PV", rows, 0.05) == call("LBP_PV", CLEAN, 0.05)
