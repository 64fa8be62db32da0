"""The tutorial's own files and commands, taken from the page, give what the page says."""

import re
import shlex
import subprocess
import sys
from itertools import takewhile

import pytest
from pypdf import PdfReader

FIGURE = re.compile(r"\$[\d.]+[a-z]+|[\d.]+%")


@pytest.fixture(scope="module")
def tutorial(root, parse):
    return parse(root / "docs" / "tutorial.md")


@pytest.fixture(scope="module")
def followed(tutorial, tmp_path_factory):
    """The folder in which it was followed, and each command's outcome."""
    folder, outcomes = tmp_path_factory.mktemp("tutorial"), []
    for block in (token for token in tutorial if token.type == "fence"):
        if block.info == "sh":
            program, *arguments = shlex.split(block.content)
            assert program == "lbp-xl"
            command = [sys.executable, "-m", "lbp_xl", *arguments]
            outcomes.append(subprocess.run(command, cwd=folder, capture_output=True, text=True))
        else:
            (folder / block.info.removeprefix("csv ")).write_text(block.content, encoding="utf-8")
    return folder, outcomes


def text_of(report):
    return [" ".join(page.extract_text().split()) for page in PdfReader(report).pages]


def spans(tutorial):
    return [child for token in tutorial for child in token.children or ()]


def test_every_command_runs_with_no_warning(followed):
    _, outcomes = followed
    assert [outcome.returncode for outcome in outcomes] == [0, 0, 0], outcomes
    assert not [outcome.stderr for outcome in outcomes if "warning" in outcome.stderr.lower()]


def test_the_files_are_those_that_it_names(tutorial, followed):
    folder, _ = followed
    code = {span.content for span in spans(tutorial) if span.type == "code_inline"}
    named = {name for name in code if name.endswith((".csv", ".pdf", ".xlsx"))}
    assert {file.name for file in folder.iterdir()} == named | {"trustees.xlsx"}


def test_the_report_has_the_figures_that_it_quotes(tutorial, followed):
    folder, _ = followed
    start = [token.type for token in tutorial].index("blockquote_open")
    quote = takewhile(lambda token: token.type != "blockquote_close", tutorial[start:])
    quoted = FIGURE.findall(" ".join(token.content for token in quote))
    cover, _, _, _, answer, *_ = text_of(folder / "flows results.pdf")
    assert len(quoted) == 5
    assert set(quoted) <= set(FIGURE.findall(answer))
    assert "Harbour Works Pension Plan" in cover
    assert "Example Actuaries" in cover


def test_the_reports_have_the_pages_that_it_names(root, followed):
    folder, _ = followed
    page = " ".join((root / "docs" / "tutorial.md").read_text(encoding="utf-8").split())
    before, after = (
        re.findall(r"\*\*(.+?)\*\*", part) for part in page.partition("### 4")[2].split("It gains")
    )
    first, second = (text_of(folder / name)[1] for name in ("flows results.pdf", "trustees.pdf"))
    assert [title in first for title in before] == [True] * 3
    assert [(title in first, title in second) for title in after] == [(False, True)] * 3
    assert "Run record" not in second
