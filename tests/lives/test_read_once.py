"""A list is read once, and what is kept of it never stands in for another's."""

import pytest
from click.testing import CliRunner

from lbp_xl import InputError, call
from lbp_xl.book import options
from lbp_xl.cli import commands
from lbp_xl.compiled import kept
from lbp_xl.inputs.lives import once
from lbp_xl.sources.table_file import TableFile

TABLE = [["Age", "q"], *([age, min(0.001 * 1.1 ** (age - 40), 1)] for age in range(40, 115))]
HEADINGS = ["Sex", "Age", "Pension", "Shoe size"]
MEMBERS = [HEADINGS, ["M", 55, 1, 9], ["F", 70, 2, 5]]


def answer(members=MEMBERS, **changes):
    values = {"Retirement_age": 60, "Spouse_fraction": 0.5} | changes
    given = [[name.replace("_", " "), value] for name, value in values.items()]
    arguments = members, TABLE, given
    return call("LBP_MEMBER_PAYMENTS", *arguments), call(
        "LBP_NOTES", "LBP_MEMBER_PAYMENTS", *arguments
    )


def test_a_second_reading_says_all_that_the_first_did():
    kept.forget()
    before, first = once._read.misses, answer()
    assert answer() == first
    assert "Shoe size" in str(first[1])
    assert once._read.misses == before + 1


@pytest.mark.parametrize(
    "change", [{"Retirement_age": 65}, {"Spouse_fraction": 0.6}, {"Spouse_age_gap": 5}]
)
def test_an_assumption_that_bears_on_the_list_has_it_read_again(change):
    assert answer()[0] != answer(**change)[0]


def test_true_is_not_taken_for_the_1_that_was_read_before():
    answer()
    with pytest.raises(InputError, match="TRUE"):
        answer([HEADINGS, ["M", 55, True, 9], MEMBERS[2]])


@pytest.mark.parametrize("above", ["", "Members at 1 January 2026,,\n"])
@pytest.mark.parametrize("below", ["", "Total,,100\n"])
@pytest.mark.parametrize("count", [100, 101])
def test_one_member_too_many_is_seen_from_the_ends_of_a_file(monkeypatch, above, below, count):
    monkeypatch.setattr(options, "MAX_MEMBERS", 100)
    text = above + "Sex,Age,Pension\n" + "M,70,1\n" * count + below
    file = TableFile("members.csv", text.encode())
    assert options._too_many_members(file, options.Options()) == (count > 100)


def test_a_whole_report_reads_its_list_once(tmp_path):
    for name, rows in (("members", MEMBERS), ("table", TABLE)):
        (tmp_path / f"{name}.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    words = ["run", str(tmp_path / "members.csv"), "--mortality", str(tmp_path / "table.csv")]
    words += ["--assets=60", "--discount-rate=5%", "--no-pdf", "--set=Paths=100"]
    words += ["--set=First year=2026", "--set=Portfolio return=5%", "--set=Portfolio volatility=8%"]
    kept.forget()
    before, result = once._read.misses, CliRunner().invoke(commands, words)
    assert result.exit_code == 0, result.output
    assert once._read.misses == before + 1
