"""Format version 3: blank to start, each input typed once, and the live answers the report's."""

import io
from functools import cache

import pytest
from click.testing import CliRunner

from lbp_xl import call
from lbp_xl.cells.grid import Grid
from lbp_xl.cli import commands
from lbp_xl.errors import InputError
from lbp_xl.funding.valuation import position
from lbp_xl.inputs.benefits import assumptions as benefits
from lbp_xl.inputs.funding import assumptions as funding
from lbp_xl.reports import db
from lbp_xl.reports.carrying import carry
from lbp_xl.reports.catalogue import blank_templates
from lbp_xl.reports.contents import Question
from lbp_xl.reports.db.client_form import read_form
from lbp_xl.reports.funding.studies import read_funding
from lbp_xl.reports.run import as_stated, read_named
from lbp_xl.reports.study import read_assumptions
from lbp_xl.reports.template_layout import template_xlsx
from lbp_xl.sources.xlsx_source import XlsxSource
from tests.reports.filling import cells, opened
from tests.reports.test_carrying import RELEASED

SMALL = {
    "Plan_name": "Small",
    "Valuation_date": 46387,  # 31 December 2026
    "Assets": 80,
    "Discount_rate": 0.05,
    "Max_bankruptcy": 0.2,
    "Liability_basis": "fixed",
    "Portfolio_return": 0.06,
    "Portfolio_volatility": 0.1,
    "Liabilities": [[2027 + year, 8] for year in range(15)],
    "Contributions": [[2027 + year, 2] for year in range(5)],
}


@cache
def blank(name="us"):
    return template_xlsx(blank_templates()[name])


def typed(content, **inputs):
    book = opened(content)
    for name, value in inputs.items():
        rows = value if isinstance(value, list) else [[value]]
        for row, values in zip(cells(book, name), rows, strict=False):
            for cell, each in zip(row, values, strict=False):
                cell.value = each
    book.save(output := io.BytesIO())
    return XlsxSource("plan.xlsx", output.getvalue())


def stated(source):
    return as_stated(read_named(source, db.KIND), db.KIND.templates()[0])


def test_a_blank_template_says_what_it_needs_and_a_run_says_the_same():
    book = opened(blank(), data_only=True)
    said = book["Plan"]["A4"].value
    assert said.startswith("Still needed: the Plan name; the Valuation date")
    assert not [c for sheet in book for row in sheet.values for c in row if str(c).startswith("#")]
    with pytest.raises(InputError) as refusal:
        stated(XlsxSource("plan.xlsx", blank()))
    assert str(refusal.value) == said
    assert stated(typed(blank(), **SMALL)).warnings == []


def test_the_command_gives_a_blank_only_when_asked(tmp_path):
    path = tmp_path / "plan.xlsx"
    assert CliRunner().invoke(commands, ["new", "uk", str(path), "--blank"]).exit_code == 0
    assert path.read_bytes() == blank("uk")
    refused = CliRunner().invoke(commands, ["new", "dc", str(path), "--blank"])
    assert 'no blank template "dc"' in refused.stderr


def test_every_input_of_an_open_plan_and_every_page_has_a_cell():
    template = blank_templates()["us"]
    wanted = *benefits.FOR_BENEFITS, *benefits.FOR_EXIT, *funding.FOR_POLICY
    assert [each.name for each in wanted if each not in template.stand_ins] == []
    names = list(template.input_names())
    assert len(names) == len(set(names))
    assert {question.defined_name for question in Question} <= set(names)


def test_a_message_points_to_the_cell_that_was_typed_in():
    source = typed(blank(), **SMALL, Funding_policy="layered", Amortisation_years="soon")
    with pytest.raises(InputError, match=r"Funding!B\d+"):
        read_funding(stated(source))
    with pytest.raises(InputError, match=r"Funding!B\d+.*Funding![A-Z]+\d+.*Give it once"):
        stated(typed(blank(), **SMALL, Payroll=30, Payroll_by_year=[[2027, 30]]))


def test_the_live_funded_ratio_is_the_runs_for_an_update_of_an_open_plan():
    more = {
        "As_at": 46568,
        "Funding_policy": "layered",
        "New_accrual_table": [[2035 + year, 0.2] for year in range(8)],
        "Open_years": 3,
        "Payroll_growth": 0.02,
    }
    source = typed(blank(), **SMALL, **more)
    book = opened(carry(source).content, data_only=True)
    named = stated(source)
    ranges = (named[name].rows for name in ("Assets", "Contributions", "Liabilities"))
    given = read_assumptions(named).values
    assert {"asat", "valuationdate", "newaccrual"} <= given.keys()
    rows = [[cell.value for cell in row] for row in cells(book, "Assumptions")]
    live = call("LBP_VALUATION", *ranges, 0.05, rows)[1][3]
    assert book["Plan"]["F9"].value == pytest.approx(live)
    assert 80 / position(read_funding(named)[0].scheme).liability == pytest.approx(live)


def test_a_blank_normal_cost_is_none_and_an_upgrade_writes_out_what_it_was():
    scheme = read_funding(stated(typed(blank(), **SMALL, Funding_policy="layered")))[0].scheme
    assert not scheme.normal_costs.any()
    released = (RELEASED / "e9f376d" / "uk.xlsx").read_bytes()
    old = typed(released, Normal_cost_table=[[None, None]])
    carried = carry(old)
    assert "A blank now means none" in carried.warnings[0]
    new = stated(XlsxSource("new.xlsx", carried.content))
    before, after = (read_funding(each)[0].scheme.normal_costs for each in (stated(old), new))
    assert before.any()
    assert before.tolist() == after.tolist()
    assert new.text("Appendix") == "yes"


def test_tables_longer_and_wider_than_their_places_are_carried_whole():
    curve = [["Term", "Spot", "Source"], *([term / 2, 0.04, "made up"] for term in range(1, 100))]
    changes = {"Nominal_curve_table": Grid.of("curve", curve)}
    content = carry(XlsxSource("plan.xlsx", blank()), changes=changes).content
    found = read_named(XlsxSource("plan.xlsx", content), db.KIND)["Nominal_curve_table"]
    assert [list(row) for row in found.trimmed().rows] == curve


def test_the_form_needs_no_add_in_and_its_payments_replace_all_the_old_lists():
    formulas = [c for s in opened(blank("form")) for row in s.values for c in row if "=" in str(c)]
    assert formulas
    assert all(each.startswith("=SUM(") for each in formulas)
    form = read_form(typed(blank("form"), Assets=70, Payroll=9, Liabilities=[[2028, 7], [2029, 6]]))
    own = typed(blank(), **SMALL, Payroll_by_year=[[2027, 30]])
    named = stated(XlsxSource("new.xlsx", carry(own, changes=form).content))
    assert named["Liabilities"].trimmed().rows == ((2028, 7), (2029, 6))
    assert named["Contributions"].blank
    assert [named.text(name) for name in ("Assets", "Payroll", "Plan_name")] == ["70", "9", "Small"]
    for other, problem in (("form", "has nothing filled in"), ("us", "is not a client's form")):
        with pytest.raises(InputError, match=problem):
            read_form(XlsxSource("a.xlsx", blank(other)))
