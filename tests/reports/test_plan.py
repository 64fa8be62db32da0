import csv
import io
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from lbp_xl import InputError, call
from lbp_xl.economy.glide_path import ReturnsByYear
from lbp_xl.economy.sampling import Simulation
from lbp_xl.errors import NoAnswer
from lbp_xl.reports.catalogue import templates
from lbp_xl.reports.template_layout import calculate
from lbp_xl.reports.wording import amount, chance
from lbp_xl.solvency import multiples
from lbp_xl.solvency.changing_mix import GlideMix
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.ladder import Ladder
from lbp_xl.solvency.mix import Mix
from lbp_xl.solvency.plan import Plan
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.sources.xlsx_source import XlsxSource
from lbp_xl.tables.sensitivity import run_cases
from tests.reports.filling import WORKBOOKS, cells, filled, opened, report
from tests.solvency.base_case import CELLS, LIMITS

FEW = {"Paths": 1000}
SHORT = [[2027 + year, 130_000] for year in range(8)]


@pytest.fixture(scope="module")
def paper():
    return report((WORKBOOKS / "paper.xlsx").read_bytes())


def by_label(sheet):
    """The first row with each label. A run record names an assumption again among its notes."""
    return {row[0]: row[1:] for row in reversed(list(sheet.iter_rows(values_only=True)))}


def test_the_full_run_gives_what_the_formulas_give(paper):
    summary = by_label(opened(paper.xlsx())["Summary"])
    for label, value in {
        "Augmented ratio": call("LBP_AUGMENTED_RATIO", *CELLS, 0.05),
        "Risk-free funded ratio (RFFR)": call("LBP_RFFR", *CELLS),
        "Probability of bankruptcy": call("LBP_BANKRUPTCY", *CELLS)[-1][1],
        "Solvency asset multiple (SAM)": call("LBP_SAM", *CELLS, 0.2),
        "Funded asset multiple (FAM)": call("LBP_FAM", *CELLS, LIMITS),
        "Lump sum needed": call("LBP_LUMP_SUM", *CELLS, 0.2),
        "Or extra each year": call("LBP_LEVEL_CONTRIBUTION", *CELLS, 0.2, 10),
    }.items():
        assert summary[label][0] == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize("name", ["paper", "client"])
def test_live_formulas_carry_the_values_of_the_full_run(name):
    content = (WORKBOOKS / f"{name}.xlsx").read_bytes()
    live = by_label(opened(content, data_only=True)["Live results"])
    headline = report(content, "solvency").headline
    for label in ("Present value", "Funded ratio", "Augmented ratio", "RFFR", "SAM", "FAM"):
        assert live[label][0] == pytest.approx(headline[label.lower().replace(" ", "_")])
    for year, share in headline["bankruptcy_by_year"].items():
        assert live[int(year)][0] == pytest.approx(share)
    assert by_label(opened(content)["Live results"])["SAM"][0].text.startswith("=LBP_SAM(Assets,")


def test_the_record_has_every_assumption_and_the_charts_are_native(paper):
    book = opened(paper.xlsx())
    record = by_label(book["Run record"])
    assert (record["Seed"][0], record["Paths"][0], record["AA reversion"][0]) == (2025, 10_000, 0.5)
    assert record["First year"][:2] == ("not set", "default")
    assert book.sheetnames[:2] == ["Cover", "Summary"]
    names = zipfile.ZipFile(io.BytesIO(paper.xlsx())).namelist()
    drawn = sum(len(canvas.drawings) for canvas in paper.canvases)
    assert sum(name.startswith("xl/charts/chart") for name in names) == drawn >= 10


def test_a_blank_assumption_is_recorded_with_its_default():
    results = report(filled("paper", {**FEW, "Stock return": None}), "solvency")
    assert by_label(opened(results.xlsx())["Run record"])["Stock return"][:2] == (0.07, "default")


@pytest.mark.parametrize(
    ("inputs", "verdict"),
    [
        ({"Assets": 5000}, "Within its limit"),
        ({"Assets": 0, "Contributions": []}, "Over its limit"),
        ({"Assets": 112.5}, "Too close to call"),
        ({"Assets": 115}, "But it breaks the limit of 1.5% for year 25"),
        ({"Liabilities": [[1, 100]], "Contributions": [], "Limits": []}, "by year 1 is 100%"),
    ],
)
def test_the_verdict_at_the_extremes(inputs, verdict):
    results = report(filled("paper", FEW, **inputs))
    assert verdict in results.answer
    assert verdict in opened(results.xlsx())["Summary"]["A3"].value


def test_a_precision_governs_the_full_run():
    headline = report(filled("client", {**FEW, "Precision": 0.004}), "solvency").headline
    for name in ("sam", "fam", "bankruptcy"):
        low, high = headline[f"{name}_interval"]
        assert high - low <= 0.008
    paths = call("LBP_SAM_DETAIL", *CELLS, 0.2, [["Paths", 1000], ["Precision", 0.004]])[1][-1]
    results = report(filled("paper", {**FEW, "Precision": 0.004}), "solvency")
    assert paths > 1000
    assert f"{paths:,} for SAM" in opened(results.xlsx())["Run record"]["A3"].value


@pytest.mark.parametrize("text", ["=1+1", "+SUM(A1)", "@x", "<r><t>x</t></r>", "http://a.example"])
def test_the_users_text_stays_text(text):
    book = opened(report(filled("paper", FEW, Plan_name=text), "insurer").xlsx())
    assert by_label(book["Run record"])["Plan name"][2].strip() == text
    every = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in every)


def test_the_optimal_strategy_in_a_full_run():
    given = {**FEW, "Strategy": "optimal", "Frontier portfolios": 3}
    short = {"Assets": 50, "Liabilities": [[year, 10] for year in range(1, 7)], "Contributions": []}
    found = report(filled("glide", given, **short), "solvency").headline
    assert found["assumptions"]["Strategy"] == "optimal"
    assert found["sam_interval"][0] < found["sam"] < 1 < found["sam"] * 1.3


def test_a_newer_format_is_refused():
    with pytest.raises(InputError, match="format version 99"):
        report(filled("paper", Format_version=99))


def test_a_sentence_rounds_as_the_cell_beside_it_does():
    assert chance(0.8135, 10_000) == "81.4%"
    assert [amount(x) for x in (1.0005, 304_450, 0, 0.012345)] == [
        "1.001",
        "304,500",
        "0",
        "0.01235",
    ]
    assert chance(0.0002, 10_000) == "under 0.1%"


@pytest.mark.filterwarnings("ignore:DrawingML")
def test_north_carolina_in_the_client_template(data):
    source = openpyxl.load_workbook(data / "plans/nc_tsers_planinfo_av2016.xlsx", data_only=True)
    rows = [[cell.value for cell in row] for row in source["GASBcashflow"]["B8:I107"]]

    def headline(payments, **assumptions):
        given = {
            "Liability basis": "fixed",
            "Portfolio return": 0.078,
            "Portfolio volatility": 0.12,
        }
        content = filled(
            "client",
            given | assumptions,
            Assets=rows[0][1],
            Discount_rate=0.072,
            Liabilities=[[row[0], payments(row)] for row in rows],
            Contributions=[[row[0], row[2] + row[3]] for row in rows],
        )
        return report(content, "solvency").headline

    found = headline(lambda row: row[4] + row[5], Paths=50_000)
    curve = list(found["bankruptcy_by_year"].values())
    # The references are plain simulations of 400,000 paths; 0.006 is three standard errors.
    assert [curve[19], curve[29], curve[99]] == pytest.approx([0.076, 0.350, 0.540], abs=0.006)
    assert found["sam"] == pytest.approx(0.771, abs=0.003)
    assert found["augmented_ratio"] == pytest.approx(1.000, abs=0.0005)
    for timing, value in (("middle", 86_080_489), ("end", 83_139_486)):
        benefits = headline(lambda row: row[4], Timing=timing, **FEW)
        assert benefits["present_value"] == pytest.approx(value, abs=0.5)


@pytest.mark.parametrize(("timing", "billions"), [("middle", 67.511), ("end", 66.458)])
def test_uss_in_the_client_template(data, timing, billions):
    def column(name, index):
        with (data / "plans" / name).open(encoding="utf-8-sig") as file:
            return [float(row[index]) for row in list(csv.reader(file))[1:] if row[index]]

    content = filled(
        "client",
        {**FEW, "Liability basis": "fixed", "Curve type": "forward", "Timing": timing},
        Assets=60e9,
        Contributions=[],
        Liabilities=list(enumerate(column("uss_2017_cashflows.csv", 1), 2018)),
        Discount_curve=list(enumerate(column("uss_2017_discount_forwards.csv", 2), 1)),
    )
    value = report(content, "solvency").headline["present_value"]
    assert value / 1e9 == pytest.approx(billions, abs=0.0005)


def test_inflation_that_the_scenarios_replace_is_not_shown_as_harmless():
    given = [["Strategy", "mix", None], ["Scenario returns", 0.05, 0.02], [None, 0.01, 0.07]]
    plan = 100, 0, [[50], [50]], 0.5, 0
    assert call("LBP_SENSITIVITY", *plan, given)[1][0] == "Inflation mean"
    given += [["Scenario inflation", 0.02, 0.03], [None, 0.04, 0.01]]
    with pytest.raises(NoAnswer, match="the scenarios' own inflation"):
        call("LBP_SENSITIVITY", *plan, given)


def test_a_tornado_with_no_bar_for_returns_says_so():
    optimal = filled("glide", {"Paths": 200, "Strategy": "optimal"}, Liabilities=SHORT)
    assert "returns are not" in report(optimal, "sensitivity").answer
    assert "returns are not" not in report(filled("glide", FEW), "sensitivity").answer


def test_the_tornado_moves_inflation_as_far_up_as_down():
    real = {**FEW, "Liability basis": "real"}
    content = filled("client", real)
    rows = by_label(opened(report(content, "sensitivity").xlsx())["Sensitivity"])
    assert rows["Inflation mean"][:2] == pytest.approx((0.015, 0.035))
    raised = filled("client", {**real, "Inflation mean": 0.035})
    before, after = (report(each, "solvency").headline["sam"] for each in (content, raised))
    assert rows["Inflation mean"][3] == pytest.approx(after - before)


def test_a_level_glide_path_is_as_sensitive_as_its_mix():
    model = Model(Plan(80, (), (5,) * 20, "fixed"), Mix(0.06, 0.1), simulation=Simulation(500))
    glide = replace(model, strategy=GlideMix(ReturnsByYear.constant(0.06, 0.1)))
    fixed, moving = ([case.sam.value for case in run_cases(m, 0.2, None)] for m in (model, glide))
    assert len(set(fixed)) == 9
    assert moving == pytest.approx(fixed)


def test_the_sentences_of_a_new_plan_agree_with_its_tables():
    content = filled(
        "client",
        FEW,
        Assets=0,
        Max_bankruptcy=1,
        Liabilities=[[2027 + year, 100 * (year > 4)] for year in range(25)],
        Contributions=[[2029 + year, 400] for year in range(20)],
    )
    book = opened(report(content, "solvency").xlsx())
    assert "the assets last to the end" in book["Asset range"]["A3"].value
    assert "needs 0" not in book["Summary"]["A3"].value
    # The template's third limit starts after year 30.
    limits = [row[:2] for row in book["SAM by limit"].iter_rows(values_only=True)][-2:]
    assert limits == [(2046, 0.01), (2051, 0.1)]


def test_the_year_in_which_the_median_path_runs_out(paper):
    sheet = opened(paper.xlsx())["Asset range"]
    assert "nothing is left by year 24" in sheet["A3"].value
    assert by_label(sheet)[23][2] > 0 == by_label(sheet)[24][2]


def test_a_sale_says_that_it_is_not_priced_on_the_market_curve():
    curve = [[1, 0.09], [30, 0.09]]
    said = report(filled("paper", FEW, Treasury_curve=curve), "insurer").answer
    assert f"today's ratio is {call('LBP_RFFR', *CELLS):.3f}" in said
    assert f"where it is {call('LBP_RFFR', *CELLS, curve):.3f}" in said


def test_an_axis_does_not_call_thousands_of_millions_millions():
    payments = [[2027 + year, 5e6] for year in range(20)]
    content = filled("client", FEW, Assets=62e6, Liabilities=payments, Contributions=[])
    (sheet,) = (c for c in report(content, "solvency").canvases if c.name == "Asset range")
    assert all('"$"#,##0,,"bn"' in drawing.y.format for drawing in sheet.drawings)


@pytest.mark.parametrize("blank", ["Liability basis", "Compounding", "First year"])
def test_no_blank_parts_the_live_results_from_the_run(blank):
    payments = [[2030 + year, 70_000] for year in range(22)]  # contributions start in 2027
    content = filled("client", {**FEW, "First year": 2027, blank: None}, Liabilities=payments)
    template = templates()["client"]
    grids = NamedInputs.read(XlsxSource("plan", content), template.input_names()).grids
    headline = report(content, "solvency").headline
    for figure in template.sheets[-1].figures[:4]:
        assert calculate(figure.call, grids) == headline[figure.label.lower().replace(" ", "_")]


def test_the_ratios_detail_has_one_calendar():
    given = [["Liability basis", "fixed"], ["Compounding", "annual"]]
    paid_in, paid_out = [[2027, 11], [2028, 0]], [[2028, 121], [2029, 133.1]]
    found = call("LBP_RATIO_DETAIL", 150, paid_in, paid_out, 0.1, given)[1]
    assert found == pytest.approx([200, 10, 0.75, 0.8])


def test_the_record_lists_a_glide_path_and_says_what_scenarios_replace():
    book = opened(
        filled("glide", {"Return source": "scenarios"}, Liabilities=[[2027, 9e5]], Contributions=[])
    )
    rows = cells(book, "Assumptions")
    starts = {row[0].value: index for index, row in enumerate(rows)}
    for number in (1, 2, 3):
        row = rows[starts["Scenarios"] + number][1:]
        for cell, value in zip(row, (number, 1, number / 50, 0.02), strict=False):
            cell.value = value
    rows[starts["Asset classes"] + 1][2].value = 0.07123
    output = io.BytesIO()
    book.save(output)
    sheet = opened(report(output.getvalue(), "solvency").xlsx())["Run record"]
    assert "3 scenarios take the place of Paths and Sampling, and of the" in sheet["A3"].value
    listed = {row[:2]: row[3] for row in sheet.iter_rows(values_only=True)}
    assert "0.07123" in listed["Asset classes", "row 2"]
    assert ("Glide path", "row 2") in listed


def test_each_varied_case_is_what_its_own_confirmed_search_gives():
    model = Model(Plan(80, (5, 4, 3, 2, 1), (5,) * 30), Ladder(), simulation=Simulation(1000))
    for case in run_cases(model, 0.2, None):
        assert case.sam == multiples.sam(case.lever.set(model, case.setting), 0.2)
