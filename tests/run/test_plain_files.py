import os
import signal
from pathlib import Path

import pytest
import xlsxwriter

from lbp_xl import call
from lbp_xl.cli import common
from tests.run.samples import PLAIN, QUICK, start, texts, words, worth, write_plan

FLOWS = [["Year", "Benefits", "Expenses", "Contributions"]] + [
    [year, 98, 2, 10] for year in range(2027, 2030)
]


def listing():
    return sorted(path.name for path in Path().iterdir())


def test_a_plain_file_gives_what_the_formulas_give(run):
    file = write_plan(Path("plan.csv"))
    before = file.read_bytes(), file.stat().st_mtime_ns
    found = run(file, *PLAIN, "--max-bankruptcy", "10%", "--limit", "2028=10%", "--json")
    stated = [text.split("=") for text in QUICK[1::2]]
    assert found["present_value"] == pytest.approx(worth(100))
    assert found["sam"] == call("LBP_SAM", 280, 0, [100] * 3, 0.1, stated)
    assert found["fam"] == call("LBP_FAM", 280, 0, [100] * 3, [[2, 0.1], [None, None]], stated)
    assert found["warnings"] == []
    assert (file.read_bytes(), file.stat().st_mtime_ns) == before
    assert listing() == ["plan results.pdf", "plan results.xlsx", "plan.csv"]
    record = words(texts("plan results.xlsx")["Run record"])
    assert '2027 to 2029, from column A "Year". Amounts from column B "Benefits"' in record
    assert "Timing end option" in record


def test_a_sheet_and_range_of_any_workbook(run):
    with xlsxwriter.Workbook("valuation.xlsx") as book:
        book.add_worksheet("Cover").write("A1", "Valuation")
        flows, basis = book.add_worksheet("Flows"), book.add_worksheet("Basis")
        flows.write_row("B1", ["Assets", 280])
        for number, row in enumerate(FLOWS):
            flows.write_row(3 + number, 1, row)
        basis.write_row("A1", ["Discount rate", 0.5, None, 1, 0.05])
        basis.write_row("A2", ["Plan name", "North", None, 10, 0.05])
        basis.write_row("A3", ["Timing", "start"])
    found = run(
        *("valuation.xlsx", "--sheet", "flows", "--range", "B:E", "--assets", "C1", *QUICK),
        *("--payments", "benefits", "--payments", "D", "--contributions", "Contributions"),
        *("--assumptions", "valuation.xlsx::Basis::A2:B3", "--curve", "valuation.xlsx::Basis::D:E"),
        "--json",
    )
    assert found["name"] == "North"
    assert found["assumptions"]["Timing"] == "end"
    assert found["augmented_ratio"] == pytest.approx((280 + worth(10)) / worth(100))


def test_warnings_stand_on_the_cover(run):
    write_plan(Path("plan.csv"), 100_000)
    result = run("plan.csv", *PLAIN, "--set", "Plan name==HYPERLINK(1)", "--set", "Money unit=@m")
    assert "thousandfold" in result.stderr
    sheets = texts("plan results.xlsx")
    assert "WARNING: The assets are 280 and the largest payment is 100,000" in words(
        sheets["Cover"]
    )
    assert "=HYPERLINK(1)" in [cell.value for cell in sheets["Run record"]]
    assert {cell.data_type for cells in sheets.values() for cell in cells} == {"s", "n"}


def test_defaults_that_a_plain_file_would_hide_are_warned_of(run):
    found = run(write_plan(Path("plan.csv")), *QUICK[:8], *PLAIN[-4:], "--json")
    assert "grown with inflation" in found["warnings"][0]
    assert found["warnings"][1] == 'Timing is "end" and Compounding is "continuous", by default.'


def test_an_option_that_no_study_reads_is_warned_of(run):
    file = write_plan(Path("plan.csv"))
    more = "--set", "Years of bonds=3", "--set", "Strategy=", "--treasury-curve", "5%"
    found = run(file, *PLAIN, *more, "--json")
    assert (found["kind"], found["assumptions"]["Strategy"]) == ("plan", "mix")
    assert found["rffr"] == pytest.approx(280 / worth(100))
    assert found["warnings"] == ['Given, but not used in this run: "Years of bonds".']
    assert ["unused", "Years of bonds"] in [[n["kind"], n["input"]] for n in found["notes"]]


def test_a_file_of_members_is_valued_on_its_mortality_table(run):
    Path("members.csv").write_text("Name,Sex,Age,Pension\nAda Quill,M,98,100\n")
    Path("table.csv").write_text("Age,q\n" + "".join(f"{age},0.5\n" for age in range(60, 101)))
    more = "--mortality", "table.csv", "--set", "Table end=hold", "--set", "First year=2027"
    found = run("members.csv", *PLAIN, *more, "--json")
    assert found["present_value"] == pytest.approx(100 * 0.5 / (1.05 - 0.5))
    sheets = texts("members results.xlsx")
    assert "Longevity" in sheets
    assert "Quill" not in str(found) + " ".join(map(words, sheets.values()))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (QUICK, "read as plain cash flows, which need --assets"),
        ((*QUICK, "--assets", "5"), "--discount-rate or --curve"),
        ((*PLAIN, "--curve", "plan.csv"), "not both"),
        ((*PLAIN, "--discount-rate", "7"), "for 7%, enter 0.07"),
        ((*PLAIN, "--assets", "lots"), 'found the text "lots"'),
        ((*PLAIN, "--max-bankruptcy", "1.5"), "a probability from 0 to 1"),
        ((*PLAIN, "--set", "Portfolio volatility=-10%"), "expected a volatility"),
        ((*PLAIN, "--set", "Timimg=end"), 'The nearest is "Timing"'),
        ((*PLAIN, "--set", "Timing"), 'expected a name, "=" and a value'),
        ((*PLAIN, "--set", "Paths=2000001"), "limit of 2,000,000"),
        ((*PLAIN, "--payments", "Pensions"), 'no figures under "Pensions"'),
        ((*PLAIN, "--contributions", "B"), "needs --payments"),
        ((*PLAIN, "--contributions", "B", "--payments", "Benefits"), "named for both"),
        ((*PLAIN, "--range", "D1:E9"), "nothing to pay"),
        ((*PLAIN, "--range", "here"), "is not a range"),
        ((*PLAIN, "--sheet", "Flows"), "is a text file"),
        ((*PLAIN, "--separator", "::"), "expected one character"),
        ((*PLAIN, "--encoding", "klingon"), "no encoding"),
        ((*PLAIN, "--treasury-curve", "none.csv"), "Cannot read none.csv"),
        ((*PLAIN, "--out", "plan.csv", "--force"), "is an input"),
        ((*PLAIN, "--out", "out.csv"), "ends in .xlsx"),
        ((*PLAIN, "--out", "none/out.xlsx"), "there is no folder"),
    ],
)
def test_bad_input_ends_with_a_message_and_no_file(run, arguments, message):
    write_plan(Path("plan.csv"))
    assert message in run("plan.csv", *arguments, status=2).stderr
    assert listing() == ["plan.csv"]


def test_a_file_of_too_many_years(run):
    with xlsxwriter.Workbook("long.xlsx") as book:
        book.add_worksheet().write_column("A1", [1.5] * 1001)
    Path("long.csv").write_text("1.5\n" * 1001)
    for name in ("long.xlsx", "long.csv"):
        assert "over 1,000 rows; the limit is 150 years" in run(name, *PLAIN, status=2).stderr
    assert run("long.csv", *PLAIN, "--range", "A1:A3", "--json")["present_value"] < 4.5


def test_only_earlier_results_are_replaced(run):
    write_plan(Path("plan.csv"))
    Path("plan results.xlsx").write_bytes(b"someone's work")
    assert "not a results workbook" in run("plan.csv", *PLAIN, status=2).stderr
    assert Path("plan results.xlsx").read_bytes() == b"someone's work"
    run("plan.csv", *PLAIN, "--force")
    assert "Wrote plan results.xlsx" in run("plan.csv", *PLAIN).stdout
    assert "holds results" in run("plan results.xlsx", status=2).stderr


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such signals.")
@pytest.mark.parametrize(("sent", "status"), [("SIGKILL", -9), ("SIGTERM", 130)])
def test_a_run_killed_while_writing_leaves_earlier_results_whole(run, sent, status):
    write_plan(Path("plan.csv"))
    run("plan.csv", *PLAIN)
    earlier = Path("plan results.xlsx").read_bytes()
    write_plan(Path("plan.csv"), 200)
    kill = f"import os; os.fsync = lambda file: os.kill(os.getpid(), {getattr(signal, sent):d})"
    process = start("plan.csv", *PLAIN, before=kill)
    _, errors = process.communicate()
    assert process.returncode == status
    assert "Traceback" not in errors
    assert Path("plan results.xlsx").read_bytes() == earlier
    drafts = [name for name in listing() if name.endswith(".part")]
    assert len(drafts) == (sent == "SIGKILL")


def test_progress_in_a_log_is_whole_lines(capsys, monkeypatch):
    with common.progress_bar() as progress:
        progress.say("Too soon to mention", 0.1)
        monkeypatch.setattr(common, "_LOG_SECONDS", 0)
        progress.say("SAM", 0.25)
        progress.say("SAM", 0.251)
    assert capsys.readouterr().err == " 25% SAM\n"


@pytest.mark.parametrize(
    ("payments", "more"),
    [
        ([100], ()),
        ([100], ("--set", "Timing=start", "--nominal-curve", "4%")),
        ([0, 0, 100], ("--assets", "0", "--nominal-curve", "4%")),
        ([100, 100, 0, 0], ("--assets", "1e5", "--discount-rate", "0", "--nominal-curve", "4%")),
        ([100] * 3, ("--set", "Portfolio volatility=0", "--set", "Funding policy=open")),
        ([100] * 3, ("--max-bankruptcy", "1", "--set", "Paths=1", "--nominal-curve", "4%")),
    ],
)
def test_a_plan_at_the_edge_still_gets_its_report(run, payments, more):
    Path("plan.csv").write_text(
        "Year,Benefits\n" + "".join(f"{y},{p}\n" for y, p in enumerate(payments, 1))
    )
    assert "chance that it runs out" in run("plan.csv", *PLAIN, *more).stdout
    assert Path("plan results.pdf").read_bytes().startswith(b"%PDF")
