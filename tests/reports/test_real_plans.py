"""Real plans, from their files to a report whose pages agree with each other."""

import csv
import json
import math
import re
from datetime import datetime

import openpyxl
import pypdf
import pytest
from click.testing import CliRunner

from lbp_xl.cells.grid import Grid
from lbp_xl.cli import commands
from lbp_xl.reports.catalogue import blank_templates
from lbp_xl.reports.filling import Contents
from lbp_xl.reports.placing import placed
from lbp_xl.reports.template import serial
from lbp_xl.reports.template_layout import template_xlsx
from lbp_xl.sources.table_file import TableFile, read_table

US = {"Liability basis": "fixed", "Timing": "middle", "Compounding": "annual", "Terms": "US"}
MIXES = {
    "As it is": (0.3, 0.2, 0.3, 0.1, 0.1),
    "Bonds": (0.15, 0.1, 0.65, 0.05, 0.05),
    "Equities": (0.45, 0.3, 0.1, 0.05, 0.1),
    "Private": (0.25, 0.15, 0.2, 0.15, 0.25),
}
CLASSES = (
    *("US Equity - Large Cap", "Non-US Equity - Developed", "US Corporate Bonds - Core"),
    *("Real Estate", "Private Equity"),
)


def run(folder, file, options, settings):
    """The JSON, and the text of each page after the contents by its title."""
    arguments = ["run", str(file), *options, "--out", str(folder / "out.xlsx"), "--json"]
    for name, value in {"Paths": 512, "Appendix": "no", **settings}.items():
        arguments += ["--set", f"{name}={value}"]
    result = CliRunner().invoke(commands, arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    texts = (
        page.extract_text().split("\n", 1) for page in pypdf.PdfReader(folder / "out.pdf").pages
    )
    return json.loads(result.stdout), {title: " ".join(text.split()) for title, text in texts}


def written(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def test_floridas_first_figures_are_its_own(data, tmp_path):
    columns = {
        "payments": "BJ BM",
        "contributions": "BH AW AX",
        "normal-cost": "AT AU",
        "payroll": "C D",
    }
    options = [
        each for flag, own in columns.items() for c in own.split() for each in (f"--{flag}", c)
    ]
    options += ["--range", "A3:BM32", "--assets", "180226405000", "--discount-rate", "6.7%"]
    options += ["--table", f"Amortisation bases={data / 'plans/florida_amortisation_bases.csv'}"]
    settings = {
        "Accrued liability": 217434441000,
        "Amortisation growth": "3.25%",
        "Money unit": "$",
    }
    settings |= {"Portfolio return": "7.4%", "Portfolio volatility": "12%"}
    found, pages = run(tmp_path, data / "plans/florida_funding.csv", options, US | settings)
    assert found["valuation"]["funding"]["funded_ratio"] == pytest.approx(0.82887699)
    assert pages["In brief"].startswith("The plan is 83% funded, with a deficit of $37.2bn")
    assert "has 83% of its liability" in pages["How might the funded ratio move?"]
    assert re.search(
        r"by 2052 is .* stops there, with \$\d+bn still owed", pages["Will the money last?"]
    )
    assert "7 of the bases" in pages["For the actuary: check these before you sign"]


@pytest.mark.filterwarnings("ignore:DrawingML")
def test_north_carolina_with_four_allocations(data, tmp_path):
    file = data / "plans/nc_tsers_planinfo_av2016.xlsx"
    book = openpyxl.load_workbook(file, data_only=True)
    # Its liability is the market assets, the losses not yet recognised, and the bases outstanding.
    deferred = sum(row[0].value for row in book["Init_unrecReturn"]["C7:C10"]) / 1000
    bases = [(row[0].value / 1000, row[1].value) for row in book["Init_amort"]["F8:G15"]]
    liability = 64_246_524 - deferred + sum(balance for balance, _ in bases)
    # The file has no normal cost. This multiple of what members pay makes its liabilities agree.
    cost = [(row[0].value, 1.67 * row[2].value) for row in book["GASBcashflow"]["B8:D107"]]
    others = list(MIXES)[1:]
    tables = {
        "Amortisation bases": [("Balance", "Years left"), *bases],
        "Normal cost": cost,
        "Allocation": zip(CLASSES, MIXES["As it is"], strict=True),
        "Candidates": [("Class", *others), *zip(CLASSES, *map(MIXES.get, others), strict=True)],
    }
    options = ["--sheet", "GASBcashflow", "--range", "B6:I107", "--assets", "C8", "--payments", "F"]
    options += ["--contributions", "D", "--contributions", "E", "--column", "Expenses=G"]
    options += ["--discount-rate", "7.2%"]
    options += ["--table", f"Asset classes={data / 'market/horizon_cma_survey_2017.xlsx'}"]
    for name, rows in tables.items():
        options += ["--table", f"{name}={written(tmp_path / f'{name}.csv', rows)}"]
    settings = {"Accrued liability": liability, "Deferred gains": deferred, "Smoothing years": 5}
    settings |= {"Amortisation years": 12, "Class column": "20-year", "Money unit": "$ thousands"}
    found, pages = run(tmp_path, file, options, US | settings)
    assert found["warnings"] == []
    assert pages["In brief"].startswith("The plan is 86% funded, with a deficit of $10.3bn")
    assert "On smoothed assets of $67.4bn it is 90% funded" in pages["Where does the plan stand?"]
    assert pages["How do the allocations compare?"].startswith('"Bonds" moves the surplus least')
    assert "Private" in pages["Where might each allocation lead?"]
    assert "Private Equity" in pages["Which risks matter most?"]


def test_uss_on_the_banks_curves_has_one_value_for_each_quantity(data, tmp_path):
    options = ["--payments", "B", "--assets", "45e9"]
    for kind in ("nominal", "inflation"):
        options += [f"--{kind}-curve", f"{data}/curves/boe_{kind}_2025-04.xlsx::4. spot curve"]
    options += ["--table", f"Return history={data / 'market/F-F_Research_Data_Factors.CSV'}"]
    settings = US | {"Liability basis": "projected", "Terms": "UK", "Money unit": "£"}
    settings |= {"Inflation estimate": "2.5%", "Curve date": "2025-04-01", "Replay from": 2008}
    settings |= {"Growth fraction": "40%", "Hedge ratio": "80%", "Collateral buffer": "3%"}
    settings |= {"Valuation basis": "market", "Valuation margin": "1%", "Funding policy": "layered"}
    found, pages = run(tmp_path, data / "plans/uss_2017_cashflows.csv", options, settings)

    def printed(pattern):
        """Each figure that matches, and on how many pages."""
        each = [set(re.findall(pattern, text)) for text in pages.values()]
        return set().union(*each), sum(map(bool, each))

    bases = found["valuation"]
    ratio, sam = f"{bases['funding']['funded_ratio']:.0%}", f"{found['sam']:.0%}"
    assert found["funded_ratio"] == bases["funding"]["funded_ratio"]
    assert printed(r"The scheme (?:is|has) (\d+%) (?:funded,|of its liability)") == ({ratio}, 3)
    assert printed(r"(?:The scheme has|and it has) (\d+%)(?: of what it needs|\.)") == ({sam}, 2)
    assert printed(r"runs out of money by 2117 is (\S+),") == ({f"{found['bankruptcy']:.1%}"}, 2)
    price = f"£{bases['buy-out']['liability'] / 1e9:.1f}bn"
    assert printed(r"(?:price today is about|Buy-out) (£[\d.]+bn)") == ({price}, 3)
    assert "2008 replayed" in pages["What if things go badly?"]


def test_uss_is_carried_forward_to_the_last_day_of_the_curves(data, tmp_path):
    flows = [row[:2] for row in read_table(data / "plans/uss_2017_cashflows.csv").rows[1:]]
    curves = {
        f"{kind.title()} curve": TableFile.open(data / f"curves/boe_{kind}_2025-04.xlsx").read(
            "4. spot curve", None
        )
        for kind in ("nominal", "inflation")
    }
    last_day = max(row[0] for row in curves["Nominal curve"].rows if isinstance(row[0], datetime))

    def saved(name, day, assets, more, **fields):
        given = {"Liability basis": "projected", "Timing": "middle", "Compounding": "annual"}
        given |= {"Growth fraction": 0.3, "Hedge ratio": 0.8, "Inflation estimate": 0.025}
        given |= {"Valuation basis": "market", "Valuation margin": 0.01, "Paths": 512, **more}
        for curve, history in curves.items():
            terms = next(row for row in history.rows if str(row[0]).startswith("years"))
            rates = next(row for row in history.rows if row[0] == day)
            pairs = zip(terms[1:], rates[1:], strict=True)
            given[curve] = [[term, math.expm1(rate / 100)] for term, rate in pairs if rate]
        fields |= {"Assets": assets, "Max_bankruptcy": 0.1, "Money_unit": "£", "Terms": "UK"}
        fields |= {"Liabilities": [[year, paid] for year, (_, paid) in enumerate(flows, 1)]}
        fields |= {"Valuation_date": serial(datetime(2025, 4, 1))}
        ranges, listed = ({n: Grid.of(n, v) for n, v in each.items()} for each in (fields, given))
        contents = Contents(ranges, {"Assumptions": listed})
        (tmp_path / name).write_bytes(template_xlsx(*placed(blank_templates()["uk"], contents)))
        return tmp_path / name

    saved("april.xlsx", datetime(2025, 4, 1), 42e9, {})
    update = saved(
        "later.xlsx", last_day, 41.5e9, {"As at": serial(last_day)}, Last_valuation="april.xlsx"
    )
    found, pages = run(tmp_path, update, [], {})
    changes = found["changes"]
    assert changes["years_apart"] == pytest.approx((last_day - datetime(2025, 4, 1)).days / 365)
    moved = sum(step["funded_ratio"] for step in changes["steps"].values())
    assert changes["before"]["funded_ratio"] + moved == pytest.approx(found["funded_ratio"])
    assert changes["steps"]["Time and cash flows"]["liability"] != 0
    # The hedge is of 80% of the payments at the curve itself, where they are worth more.
    assert 0.8 < changes["hedge_gains"]["Rates"] / changes["steps"]["Rates"]["liability"] < 1.2
    assert "last time's hedge would have" in pages["What has changed since last time?"]
    assert found["warnings"] == []
