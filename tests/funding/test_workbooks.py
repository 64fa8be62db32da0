"""The funding study and lbp-xl compare, from the command line to a results workbook."""

import json
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from lbp_xl.cli import commands
from lbp_xl.tables.solvency import FIXED_CONTRIBUTIONS
from tests.reports.filling import WORKBOOKS, cells, filled

RELEASED = Path(__file__).with_name("client-19cf0f0.xlsx")


@pytest.fixture
def lbp(tmp_path, monkeypatch):
    """In an empty folder. Gives the JSON, or for a refusal its message."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, status=0):
        arguments = [*map(str, arguments), "--json", "--no-pdf"]
        result = CliRunner().invoke(commands, arguments, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.output if status else json.loads(result.stdout)

    return invoke


def saved(name, template="client", assumptions=(), **inputs):
    Path(name).write_bytes(filled(template, assumptions, **inputs))
    return name


def words(path, sheet):
    rows = openpyxl.load_workbook(path)[sheet].iter_rows(values_only=True)
    return " ".join(value for row in rows for value in row if isinstance(value, str))


def test_north_carolina_under_its_schedule_and_under_a_layered_policy(data, lbp):
    Path("basis.csv").write_text(
        "Liability basis,fixed,\nTiming,middle\nCompounding,annual\nStrategy,mix\nPaths,2000\n"
        "Portfolio return,7.8%\nPortfolio volatility,12%\nFunded ratio threshold,40%\n"
        "Amortisation years,12\nSmoothing years,5\nCandidates,,Open\n,Funding policy,open\n"
    )
    plan = data / "plans/nc_tsers_planinfo_av2016.xlsx"
    options = "--sheet GASBcashflow --range B6:I107 --payments F --payments G --assets C8"
    options += " --discount-rate 7.2% --assumptions basis.csv --contributions D --out out.xlsx"
    fixed = lbp("run", plan, *options.split(), "--contributions", "E")
    risks = {key: line["value"] for key, line in fixed["funding_risks"].items()}
    assert risks["running_out"] == pytest.approx(fixed["bankruptcy_by_year"]["2046"], abs=0.02)
    assert any('"Open": "Normal cost" is blank' in each for each in fixed["warnings"])
    layered = lbp("run", plan, *options.split(), "--set", "Funding policy=layered")
    policy = {key: line["value"] for key, line in layered["funding_risks"].items()}
    assert policy["running_out"] == 0 < 0.3 < risks["running_out"]
    assert policy["low_funding"] < 0.03 < 0.35 < risks["low_funding"]
    assert policy["peak_95"] > 2.5 * risks["peak_95"]
    assert layered["candidates"]["As it stands"]["low_funding"]["value"] == policy["low_funding"]
    assert "spread over its own 12 years" in words("out.xlsx", "Funding level")
    assert FIXED_CONTRIBUTIONS in words("out.xlsx", "Candidates")


def test_last_years_workbook_may_be_from_the_first_release(lbp):
    book = openpyxl.load_workbook(RELEASED)
    later = {
        name: [[cell.value for cell in row] for row in cells(book, name)[1:]]
        for name in ("Liabilities", "Contributions")
    }
    this = saved("this.xlsx", Assets=900_000, Discount_rate=0.055, **later)
    before = RELEASED.read_bytes(), Path(this).read_bytes()
    found = lbp("compare", RELEASED, this)
    assert (found["years_apart"], found["warnings"]) == (1, [])
    for figure in ("funded_ratio", "sam", "assets", "liability"):
        steps = {name: step[figure] for name, step in found["steps"].items()}
        assert sum(steps.values()) == pytest.approx(
            found["after"][figure] - found["before"][figure]
        )
    moved = [name for name, step in found["steps"].items() if step["funded_ratio"] or step["sam"]]
    assert moved == ["Time and cash flows", "Asset returns", "Rates"]
    assert found["after"]["assets"] == 900_000
    assert FIXED_CONTRIBUTIONS in words("this changes.xlsx", "What changed")
    assert (RELEASED.read_bytes(), Path(this).read_bytes()) == before


def test_the_template_for_a_defined_benefit_plan_is_compared_too(lbp):
    Path("last.xlsx").write_bytes((RELEASED.parents[1] / "released/e9f376d/uk.xlsx").read_bytes())
    book = openpyxl.load_workbook("last.xlsx")
    for cell in sum(cells(book, "Normal_cost_table")[:3], ()):
        cell.value = cell.value if isinstance(cell.value, str) else None
    book.save("this.xlsx")
    found = lbp("compare", "last.xlsx", "this.xlsx")
    moved = [name for name, step in found["steps"].items() if step["funded_ratio"] or step["sam"]]
    assert moved == ["Contributions"]
    assert any("Only one workbook gives a Normal cost" in each for each in found["warnings"])


def test_without_calendar_years_the_time_between_must_be_said(lbp):
    last = saved("last.xlsx", "paper", {"Paths": 200})
    this = saved("this.xlsx", "paper", {"Paths": 200}, Plan_name="Another")
    same = lbp("compare", last, this)
    assert ["different names" in same["warnings"][0], "same date" in same["warnings"][1]] == [1, 1]
    assert not any(step["sam"] for step in same["steps"].values())
    assert lbp("compare", last, this, "--years", 1)["steps"]["Time and cash flows"]["assets"] > 0


def test_workbooks_that_cannot_be_compared_are_refused_with_the_reason(lbp):
    this, quick = saved("this.xlsx", assumptions={"Paths": 100}), {"Paths": 100}
    lbp("compare", this, this, "--out", "results.xlsx")
    openpyxl.Workbook().save("blank.xlsx")
    reasons = {
        saved(
            "a.xlsx", Money_unit="£ thousands"
        ): 'in "£ thousands", and the other in "$ thousands"',
        saved("b.xlsx", Money_unit="$m"): "b.xlsx and this.xlsx cannot be compared",
        saved("c.xlsx", "paper", Money_unit=None): "calendar years",
        saved("d.xlsx", assumptions=quick, Assets="lots"): "d.xlsx: Assets",
        WORKBOOKS / "dc.xlsx": "Only valuations of a defined benefit plan",
        "results.xlsx": "holds results",
        "blank.xlsx": "not an LBP template",
        "missing.xlsx": "missing.xlsx",
    }
    for last, reason in reasons.items():
        assert reason in lbp("compare", last, this, status=2)
    assert "is an input" in lbp("compare", this, this, "--out", this, status=2)
    assert "not a results workbook" in lbp("compare", this, this, "--out", "a.xlsx", status=2)
    assert not Path("this changes.xlsx").exists()
