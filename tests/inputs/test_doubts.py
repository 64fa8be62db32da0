"""What is not understood is refused or named, and each remedy that a message gives works."""

# ruff: noqa: E501 (a case stays on one line)
import re

import pytest

from lbp_xl import InputError, call
from lbp_xl.book.options import Options, read_inputs, read_settings
from lbp_xl.inputs.schedules.schedule import read_payments
from lbp_xl.reports.run import as_stated
from lbp_xl.sources.table_file import TableFile
from tests.inputs.as_typed.test_blind import (
    A4,
    AGES,
    YEARS,
    curve,
    down,
    due,
    factor,
    level_q,
    paid_in,
)
from tests.inputs.typed import (
    LEVEL,
    RUNS,
    annuity,
    assume,
    mean_return,
    need,
    notes,
    pv,
    worst_need,
)

RISING = [["Year", "Run A", "Run B"], *([y, 100 * 1.02**t, 107 * 1.02**t] for t, y in enumerate(YEARS, 1))]  # fmt: skip
CLASSES = [["Class", "Mean, 5y", "Mean, 25y", "Volatility", None, None], ["A", 0.05, 0.07, 0.2, 1, 0], ["B", 0.03, 0.04, 0.1, 0, 1]]  # fmt: skip
MEMBERS = [["Sex", "Age", "Pension (2025)", "Annual pension"], ["M", 70, 900, 950]]
SCALES = [["Age", "Slow", "Fast"], *([x, 0.01, 0.0] for x in AGES)]
LISTED = [["Scenario", "Year", "Cautious", "Bold"]] + [
    [s, t, 0.01, rate] for s, run in enumerate(RUNS, 1) for t, rate in enumerate(run, 1)
]


def xtbml(code, *tables):
    """Pasted a line to a cell. A table is a rate, or a rate for each duration."""
    lines = ["<XTbML>", f'<ContentClassification><ContentType tc="{code}"/>']
    lines += ["<TableName>Ferrymen</TableName></ContentClassification>"]
    for rates in tables:
        axes = ["Age", "Duration"] if isinstance(rates, list) else ["Age"]
        lines += [
            "<Table><MetaData>",
            *(f"<AxisDef><AxisName>{a}</AxisName></AxisDef>" for a in axes),
        ]
        if axes[1:]:
            row = "".join(f'<Y t="{d}">{q}</Y>' for d, q in enumerate(rates, 1))
            values = [f'<Axis t="{x}"><Axis>{row}</Axis></Axis>' for x in AGES]
        else:
            values = ["<Axis>", *(f'<Y t="{x}">{rates}</Y>' for x in AGES), "</Axis>"]
        lines += ["</MetaData><Values>", *values, "</Values></Table>"]
    return [[line] for line in [*lines, "</XTbML>"]]


def first_pension(members, **named):
    given = assume(First_year=2027, Timing="start", **named)
    return call("LBP_MEMBER_PAYMENTS", members, level_q(["Age", "q"], 0.06), given)[1][1]


def fam(limits, **named):
    given = assume(Liability_basis="fixed", Scenario_returns=RUNS, **named)
    return 500 / call("LBP_FAM", 500, 0, LEVEL[:6], limits, given)


def improved(scale, **named):
    return factor(level_q(["Age", "q"], 0.06), Base_year=2020, Mortality_improvement=scale, **named)


@pytest.mark.parametrize(
    ("calculate", "table", "named", "want"),
    [
        (lambda t, **n: pv(t, 0.04, **n), down(["Year", "Ours", "Theirs"], 100, 7), {}, A4),
        (lambda t, **n: pv(t, 0.04, **n), down(["Year", "Fund balance"], 100), {}, A4),
        (lambda t, **n: pv(t, 0.04, **n), down(["Year", "APV", "APV"], 100, 7), {}, A4),
        (lambda t, **n: pv(t, 0.04, **n), down(["Year", "Best estimate", "Prudent"], 100, 60), {"Amount_columns": "add"}, A4),
        (lambda t, **n: pv(t, 0.04, **n), RISING, {"Amount_columns": "add"}, 2.07 * annuity(0.04, growth=0.02)),
        (paid_in, down(["Year", "Salaries", "Employer", "Member"], 200, 18, 7), {"Amount_columns": "add"}, A4 / 4),
        (lambda t, **n: pv(LEVEL, t, **n), curve(["Term", "Gilts + 0.5%", "Gilts"], lambda t: 0.04, lambda t: 0.035), {}, A4),
        (factor, level_q(["Age", "Disabled retiree", "Retiree"], 0.09, 0.05), {}, due(0.05)),
        (factor, xtbml(78, [0.02, 0.03], 0.06), {}, due(0.06)),
        (improved, SCALES, {}, due(0.06)),
        (mean_return, CLASSES, {}, 0.042),
        (first_pension, MEMBERS, {}, 950),
        (fam, [["Year", "Ours", "Theirs"], [5, 0.25, 0.01], [6, 0.25, 0.02]], {}, worst_need()),
    ],
)  # fmt: skip
def test_the_remedy_in_a_refusal_gives_the_right_value(calculate, table, named, want):
    with pytest.raises(InputError) as refusal:
        calculate(table, **named)
    (words,) = re.findall(r'"Columns", such as "(.+?)"', str(refusal.value))
    assert calculate(table, Columns=words, **named) == pytest.approx(want)


def test_one_range_serves_two_inputs_and_either_name_of_each():
    table = down(["Year", "In", "Out", "Fees"], 25, 97, 3)
    given = assume(Liability_basis="fixed", Compounding="annual")
    given += assume(Columns="Benefits: Out + Fees; contributions: In; Members: Pension")
    assert call("LBP_AUGMENTED_RATIO", A4, table, table, 0.04, given) == pytest.approx(1.25)
    assert need(Scenarios=LISTED, Columns="Scenarios: Bold") == pytest.approx(worst_need())


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("Retirees", "a colon and its heading"),
        ("payments: Retirees; liabilities: Total", "each input once"),
        ("paymnets: Retirees", 'not the name of an input. The nearest is "payments"'),
        ("payments: Widows", 'no figures under "Widows"'),
    ],
)
def test_a_choice_that_names_nothing_is_never_passed_over(words, cause):
    with pytest.raises(InputError, match=cause):
        pv(down(["Year", "Actives", "Retirees", "Total"], 30, 70, 100), 0.04, Columns=words)


def test_tables_are_named_whole_and_for_each_sex():
    headings = "Male annuitant", "Female annuitant", "Male non-annuitant", "Female non-annuitant"
    table = level_q(["Age", *headings], 0.06, 0.04, 0.03, 0.02)
    for named in ({"Table_name": "annuitant"}, {"Columns": "model: Annuitant"}):
        assert factor(table, Female_share=1, **named) == pytest.approx(due(0.04))
    mixed = {"Columns": "model: Male non-annuitant + Female annuitant", "Female_share": 0}
    assert factor(table, **mixed) == pytest.approx(due(0.03))


@pytest.mark.parametrize(
    "heading",
    ["Projected payroll", "Market value of assets", "AAL", "Defined benefit obligation", "Liability (BOY)",
     "Technical provisions", "Service cost rate", "Employer (%)", "Number of pensioners", "Loonsom"],
)  # fmt: skip
def test_another_quantity_is_neither_taken_nor_added(heading):
    with pytest.raises(InputError, match="by its heading"):
        paid_in(down(["Year", heading], 100))
    with pytest.raises(InputError, match="cannot be added"):
        pv(down(["Year", "Pensions", "Refunds", heading], 90, 10, 5), 0.04, Amount_columns="add")


@pytest.mark.parametrize(
    "heading",
    ["Liabilities", "Liability cash flows", "PBO payments", "Pensioner payroll", "Final salary section",
     "Cash flows (technical provisions)", "Benefits paid from assets", "Deficit recovery", "UAL payment"],
)  # fmt: skip
def test_a_cash_flow_may_mention_another_quantity(heading):
    assert pv(down(["Year", heading], 100), 0.04) == pytest.approx(A4)
    assert notes("warning", "LBP_PV", down(["Year", heading], 100), 0.04) == {}


def test_a_column_that_is_left_unused_is_named_until_the_choice_is_confirmed():
    table = down(["Year", "Payroll", "Benefit payments"], 700, 100)
    assert pv(table, 0.04) == pytest.approx(A4)
    said = notes("warning", "LBP_PV", table, 0.04)["payments"]
    assert 'not column 2 "Payroll"' in said
    confirmed = assume(Columns=re.findall(r'such as "(.+?)"', said)[0])
    assert notes("warning", "LBP_PV", table, 0.04, confirmed) == {}
    with pytest.raises(InputError, match="found amounts in"):  # benefits are not paid in
        paid_in(table)


def test_a_large_column_that_is_not_understood_is_doubted():
    table = down(["Year", "Benefits", "MVF"], 100, 1900)
    assert "far larger" in notes("warning", "LBP_PV", table, 0.04, assume(Amount_columns="add"))["payments"]  # fmt: skip


@pytest.mark.parametrize("heading", ["Remaining period", "Years left", "Year established"])
def test_bases_are_not_a_schedule(heading):
    first = 2021 if "established" in heading else 1
    with pytest.raises(InputError, match="amortisation bases"):
        paid_in([[heading, "Payment"], *([first + n, 5] for n in range(3))])


def test_years_left_tell_a_list_of_bases_from_the_schedule_of_one():
    def table(*left):
        return [
            ["Year", "Years left", "Payment"],
            *([2027 + t, n, 100] for t, n in enumerate(left)),
        ]

    with pytest.raises(InputError, match="amortisation bases"):
        pv(table(7, 8, 9), 0.04, Columns="payments: Payment")
    assert pv(table(3, 2, 1), 0.04, Columns="payments: Payment") == pytest.approx(annuity(0.04, 3))


def test_a_total_that_its_parts_do_not_confirm():
    table = down(["Year", "Actives", "Retirees", "Total"], 30, 70, 100)
    table[9][2] = 7
    with pytest.raises(InputError, match=r"row 10, column 4: found 100; expected the sum .* 37"):
        pv(table, 0.04)
    with pytest.raises(InputError, match="found amounts in"):
        pv(down(["Year", "Net", "Tax", "Gross"], 80, 20, 100), 0.04)


def test_a_table_of_text_is_read_or_refused():
    assert improved(xtbml(22, 0.01)) == pytest.approx(improved(0.01))
    assert improved(0.01) > due(0.06)
    with pytest.raises(InputError, match="Mortality improvement"):
        improved([["CMI"], ["to follow"]])
    with pytest.raises(InputError, match="headings and no figures"):
        improved([["Age", "Male", "Female"]])
    empty = assume(Nominal_curve=[["Term", "Rate"]])
    assert "taken as blank" in notes("warning", "LBP_PV", LEVEL, 0.04, empty)["Nominal curve"]


def test_an_average_pension_needs_its_count():
    members = [["Sex", "Age", "N", "Average pension"], ["M", 70, 30, 100]]
    with pytest.raises(InputError, match='expected "Count"'):
        first_pension(members)
    members[0][2] = "Count"
    assert first_pension(members) == 3000


@pytest.mark.parametrize("heading", ["Nominal CPI", "Inflation (nominal basis)"])
def test_inflation_is_no_discount_rate_though_called_nominal(heading):
    with pytest.raises(InputError, match="rates of inflation"):
        pv(LEVEL, curve(["Term", heading], lambda t: 0.03))


def test_annual_rates_are_not_compounded_continuously_by_default():
    arguments = A4, LEVEL, curve(["Term", "Yearly spot rate"], lambda t: 0.04)
    with pytest.raises(InputError, match='Set "Compounding" to "annual"'):
        call("LBP_FUNDED_RATIO", *arguments, assume(Liability_basis="fixed"))
    given = assume(Liability_basis="fixed", Compounding="annual")
    assert call("LBP_FUNDED_RATIO", *arguments, given) == pytest.approx(1)


@pytest.mark.parametrize(
    "headings",
    [("Current basis", "New basis"), ("IAS 19", "Funding target"), ("Central", "Stressed")],
)
def test_rival_measures_are_not_added(headings):
    with pytest.raises(InputError, match="two measures"):
        pv(down(["Year", *headings], 100, 60), 0.04, Amount_columns="add")


@pytest.mark.parametrize(
    "headings",
    [("Men", "Women"), ("Before 1997", "After 1997"), ("Actives, TP basis", "Retirees, TP basis")],
)
def test_parts_are_added_however_alike(headings):
    table = [["Year", *headings], *RISING[1:]]
    assert pv(table, 0.04, Amount_columns="add") == pytest.approx(2.07 * annuity(0.04, growth=0.02))


@pytest.mark.parametrize(
    ("calculate", "remedy", "want"),
    [
        (lambda **n: pv(down(["Year", "A", "B"], 70, 30), 0.04, **n), {"Amount columns": "add"}, A4),
        (lambda **n: pv([["1,000"]] * 30, 0.04, **n), {"Decimal mark": "point"}, 10 * A4),
        (lambda **n: pv(LEVEL, curve(["Term", "Forward"], lambda t: 0.04), **n), {"Curve type": "forward"}, A4),
        (lambda **n: pv(LEVEL, curve(["Term", "Real"], lambda t: 0.04), **n), {"Liability basis": "real"}, A4),
        (lambda **n: pv([100], [["2028-01-01", 96], ["2029-01-01", 92]], **n), {"Curve date": "2027-01-01"}, 96),
        (lambda **n: factor(level_q(["Age", "Heavy", "Light"], 0.09, 0.05), **n), {"Table name": "Light"}, due(0.05)),
    ],
)  # fmt: skip
def test_the_assumption_that_a_refusal_names_mends_it(calculate, remedy, want):
    with pytest.raises(InputError, match=f'"{next(iter(remedy))}"'):
        calculate()
    assert calculate(**remedy) == pytest.approx(want, rel=1e-4)


def test_a_run_takes_columns_by_the_name_of_the_input_or_of_its_file():
    lines = (",".join(map(str, row)) for row in down(["Year", "Ours", "Theirs"], 7, 100))
    file = TableFile("flows.csv", "\n".join(lines).encode())
    for name in ("payments", "flows.csv"):
        settings = read_settings([("Discount rate", "4%"), ("Columns", f"{name}: Theirs")], None)
        kind, inputs = read_inputs(file, Options(assets="900", settings=settings))
        grid = as_stated(inputs, kind.templates()[0])["Liabilities"]
        assert read_payments(grid).amounts == (100,) * 30
