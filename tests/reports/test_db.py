"""The template for a defined benefit plan, and its report."""

import io
import re
import zipfile
from functools import cache

import pypdf
import pytest
from click.testing import CliRunner

from lbp_xl import InputError
from lbp_xl.cli import commands
from lbp_xl.funding.valuation import position
from lbp_xl.reports import db
from lbp_xl.reports.catalogue import templates
from lbp_xl.reports.db.words import in_dialect
from lbp_xl.reports.funding.studies import read_funding
from lbp_xl.reports.run import as_stated, read_named, run
from lbp_xl.reports.template_layout import template_xlsx
from lbp_xl.sheets.number_text import shown
from lbp_xl.sources.xlsx_source import XlsxSource
from lbp_xl.tables.table import Table
from tests.reports.filling import cells, opened, png

MARKUP = '=1+1 #panic("x") *b* _i_ $x$ <r>y</r> @a [c] `d` &A \\ // "q" --'
QUESTIONS = [
    *("In brief", "Standing", "Safety", "Funding level", "Cost to the sponsor", "Stresses"),
    *("Risk to the surplus", "Candidates", "Hedging", "Journey", "Run on or buy out"),
    *("Assumed", "Left out", "Statement"),
]


@cache
def blank(name):
    return template_xlsx(templates()[name])


def edited(name, assumptions=(), **inputs):
    book = opened(blank(name))
    for defined, content in inputs.items():
        rows = content if isinstance(content, list) else [[content]]
        for index, row in enumerate(cells(book, defined)):
            for cell, value in zip(
                row, rows[index] if index < len(rows) else [None] * 9, strict=False
            ):
                cell.value = value
                if isinstance(value, str):
                    cell.data_type = "s"
    values = {row[0].value: row[1] for row in cells(book, "Assumptions")}
    for label, value in {"Paths": 256, **dict(assumptions)}.items():
        values[label].value = value
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def report(name, assumptions=(), folder=None, **inputs):
    content = edited(name, assumptions, **{"Appendix": "no", **inputs})
    return run(XlsxSource("plan.xlsx", content), folder=folder)


def pdf_pages(found):
    reader = pypdf.PdfReader(io.BytesIO(found.pdf()), strict=True)
    return [re.sub(r"[\s\u200b]", "", page.extract_text()) for page in reader.pages]


def page_of(found, name):
    (page,) = (page for page in found.pages if page.name == name)
    return page


@pytest.fixture(scope="module")
def us():
    return report("us", Appendix=None)


@pytest.fixture(scope="module")
def uk():
    return report(
        "uk", Appendix="yes", Plan_name=MARKUP, Firm=MARKUP, Comments=[["Safety", MARKUP]]
    )


def test_each_question_has_one_page_and_the_methods_come_after(uk):
    main = [page for page in uk.pages if not page.appendix]
    assert [page.name for page in main] == QUESTIONS
    printed = pdf_pages(uk)
    for page, text in zip(uk.pages[: len(main) + 1], printed[2:], strict=False):
        assert text.startswith(page.title.replace(" ", ""))
    assert not re.search(
        r"Dasetal|Table\d|Mindlin|[\u03b1-\u03c9]", "".join(printed[2 : len(main) + 2])
    )
    assert uk.warnings == []


def test_the_workbook_and_the_pdf_hold_the_same_figures(uk):
    text, book = "".join(pdf_pages(uk)), opened(uk.xlsx())
    compared = 0
    for page, canvas in zip(uk.pages, uk.canvases, strict=True):
        if page.appendix and any(
            len(block.rows) > 60 for block in page.blocks if isinstance(block, Table)
        ):
            continue  # its table by year is left to the workbook
        for row in book[canvas.name].iter_rows(min_row=3, max_row=canvas.printed.height):
            filled = [cell for cell in row if cell.value is not None]
            texts = [re.sub(r"\s", "", shown(c.value, c.number_format)) for c in filled]
            large = filled and filled[0].font.size > 20
            table = sum(cell.data_type == "n" for cell in filled) > 1 and not large
            assert all(each in text for each in (["".join(texts)] if table else texts)), texts
            compared += len(texts)
    assert compared > 1000


def test_markup_stays_text_in_both(uk):
    cover, _, _, _, first, *_ = pdf_pages(uk)
    assert MARKUP.replace(" ", "") in cover
    assert "comment" + MARKUP.replace(" ", "") in first
    book = opened(uk.xlsx())
    assert book["Cover"]["A1"].value == MARKUP
    assert MARKUP in [row[0] for row in book["Safety"].values]
    assert "f" not in {cell.data_type for sheet in book for row in sheet.rows for cell in row}


@pytest.mark.parametrize("name", ["us", "uk"])
def test_the_live_answers_are_the_reports(name):
    book = opened(blank(name), data_only=True)
    live = [row[5] for row in book["Plan"].iter_rows(min_row=6, max_row=10, values_only=True)]
    found = run(XlsxSource("plan.xlsx", blank(name)), "solvency").headline
    funded = live.pop(3)
    names = "sam", "bankruptcy", "lump_sum", "rffr"
    assert live == pytest.approx([found[each] for each in names], rel=1e-12)
    named = as_stated(read_named(XlsxSource("plan.xlsx", blank(name)), db.KIND), templates()[name])
    scheme = read_funding(named)[0].scheme
    assert funded == pytest.approx(scheme.model.plan.assets / position(scheme).liability)


def test_each_example_has_its_own_words_and_currency(uk, us):
    assert re.match(r"The scheme is 98% funded, with a deficit of £", uk.answer)
    assert page_of(uk, "Journey").blocks[1].title == "Today's recovery plan"
    assert page_of(us, "Funding level").title == "How might the funded ratio move?"
    assert re.search(r"\$\d+m more today", page_of(us, "Safety").lead)
    assert (
        "Nothing comes from interest rates or inflation, as"
        in page_of(us, "Risk to the surplus").lead
    )
    assert in_dialect('Plan "Growth plan" is a plan.', "UK") == 'Scheme "Growth plan" is a scheme.'


def test_an_open_plan_has_its_own_list_and_its_appendix_stays_in_the_workbook(us):
    assert [page.name for page in us.pages if not page.appendix] == [
        *("In brief", "Standing", "Funding level", "Cost to the sponsor", "Stresses", "Safety"),
        *("Candidates", "GASB 67", "ASOP 4", "ASOP 51", "Assumed", "Left out", "Statement"),
    ]
    assert len(pdf_pages(us)) == 15
    assert "Run record" in opened(us.xlsx()).sheetnames
    assert us.warnings == []
    reader = pypdf.PdfReader(io.BytesIO(us.pdf()))
    assert "/StructTreeRoot" in reader.root_object
    assert b"<pdfaid:conformance>A<" in reader.xmp_metadata.stream.get_data()


def test_the_disclosures_have_the_valuations_own_figures(us):
    bases = us.headline["valuation"]
    assert us.headline["funded_ratio"] == bases["funding"]["funded_ratio"]
    assert us.headline["accrued_liability"] == pytest.approx(
        bases["funding"]["liability"], rel=1e-5
    )
    assert us.headline["ldrom"] == pytest.approx(bases["risk-free"]["liability"])
    assert us.headline["duration"] * 1.0675 == pytest.approx(bases["funding"]["duration"])


def test_the_actuary_chooses_the_pages_and_words_the_statement():
    chosen = {
        "Page_stresses": "no",
        "Page_risks": "yes",
        "Page_changes": "yes",
        "Page_hedging": "yes",
    }
    found = report(
        "us", Statement="Our recovery scheme, recognised.", Page_strategies="no", **chosen
    )
    names = {page.name for page in found.pages}
    assert {"Risk to the surplus", "Hedging"} <= names
    assert not names & {"Stresses", "Candidates"}
    assert page_of(found, "Statement").lead == "Our recovery scheme, recognised."
    assert "needs last time's inputs" in found.warnings[0]
    assert "WARNING" in pdf_pages(found)[1]
    assert "WARNING" not in found.pages[0].lead


def test_the_answers_say_what_a_trustee_would_otherwise_misread(uk):
    leads = {page.name: page.lead for page in uk.pages}
    assert "pays what the funding policy asks, the chance by 2106 is" in leads["Safety"]
    assert "It sets growth fraction to 20% and hedge ratio to 100%." in leads["Candidates"]
    assert "none meets the limit of 10%" in leads["Candidates"]
    assert "before its margin" in leads["Buy-out"]
    assert "0.000000m" not in "".join(pdf_pages(uk)[:16])


def test_a_candidate_with_fewer_assets_is_called_a_saving():
    found = report("uk", Candidates_table=[["Name", "Top-up"], ["Assets", 35]])
    (lead,) = (page.lead for page in found.pages if page.name == "Candidates")
    assert '"Top-up" starts with £395m less than the scheme has' in lead
    assert "-£" not in lead


def test_a_short_plans_funding_level_is_quoted_halfway():
    flows = {"Liabilities": [[year, 50] for year in range(2027, 2037)], "Contributions": []}
    assert "At the start of 2032" in page_of(report("uk", **flows), "Funding level").lead


def test_plain_cash_flows_as_last_times_are_refused_with_the_way_forward(tmp_path):
    (tmp_path / "last.csv").write_text("Year,Benefits\n2026,5\n")
    with pytest.raises(InputError, match=r"last\.csv is not a workbook.*a new template"):
        report("uk", folder=tmp_path, Last_valuation="last.csv")


def test_the_first_sheet_decides_and_a_copy_that_differs_is_refused():
    assert report("uk", Timing="start").headline["assumptions"]["Timing"] == "start"
    with pytest.raises(
        InputError, match=r'Timing is the text "middle" in .*Plan!B14.* only repeat'
    ):
        report("uk", {"Timing": "start"})


def test_the_date_gives_calendar_years_or_a_warning_if_it_is_not_theirs():
    flows = {"Liabilities": [[year, 90] for year in range(1, 6)], "Contributions": []}
    found = report("uk", Normal_cost_table=[], Valuation_date="31 March 2030", **flows)
    assert found.warnings == [
        "These are still the example's invented figures: Nominal curve, Inflation curve."
    ]
    assert page_of(found, "Safety").blocks[1].note.startswith("By 2034,")
    assert "valued as if 2027" in report("uk", Valuation_date="2030-03-31").warnings[0]


def test_a_question_that_the_inputs_cannot_answer_is_named_not_drawn():
    found = report("us", Funding_policy="schedule", Candidates_table=[], Nominal_curve=[])
    assert [page.name for page in found.pages] == [
        *(
            "In brief",
            "Standing",
            "Safety",
            "Funding level",
            "Stresses",
            "GASB 67",
            "ASOP 4",
            "ASOP 51",
        ),
        *("Assumed", "Left out", "Statement"),
    ]
    left_out = str(page_of(found, "Left out").blocks[0].rows)
    assert all(words in left_out for words in ("a funding policy", "strategies", "curve"))


def test_last_times_workbook_adds_what_changed(tmp_path):
    (tmp_path / "last.xlsx").write_bytes(edited("uk", Assets=360))
    found = report("uk", folder=tmp_path, Last_valuation="last.xlsx")
    (page,) = (page for page in found.pages if page.name == "What changed")
    assert "rose" in page.lead
    assert len(pdf_pages(found)) == 17


def test_the_firms_logo_colour_and_comments(tmp_path):
    (tmp_path / "logo.png").write_bytes(png())
    comments = [["what does hedging buy", "Agreed."], ["Nowhere", "Lost?"]]
    house = {"Logo": "logo.png", "Accent_colour": "#7a1f5c", "Comments": comments}
    found = report("uk", folder=tmp_path, **house)
    assert {page.name: page.comment for page in found.pages if page.comment} == {
        "Hedging": "Agreed.",
        "In brief": "Lost?",
    }
    assert 'comment for "Nowhere"' in found.warnings[0]
    assert opened(found.xlsx())["Safety"]["A1"].font.color.rgb == "FF7A1F5C"
    assert "xl/media/image1.png" in zipfile.ZipFile(io.BytesIO(found.xlsx())).namelist()
    assert "/XObject" in pypdf.PdfReader(io.BytesIO(found.pdf())).pages[0]["/Resources"]
    assert "has no logo" in report("uk", Logo="logo.png").warnings[0]
    with pytest.raises(InputError, match="a colour such as"):
        report("uk", Accent_colour="mauve")


def test_a_run_replaces_only_its_own_untouched_pdf(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    quick = ["run", "--set", "Paths=64", "--set", "Appendix=no", "--set", "Stock fraction=20%"]

    def printed(*more):
        result = CliRunner().invoke(commands, [*quick, *more], catch_exceptions=False)
        assert 'not used in this run: "Stock fraction"' in result.stderr
        assert (
            "WARNING"
            not in pypdf.PdfReader(result.stdout.split("Wrote ")[-1].strip())
            .pages[2]
            .extract_text()
        )
        return result.stdout.splitlines()[-1]

    assert printed() == printed("uk") == "Wrote lbp-results.pdf"
    pdf = tmp_path / "lbp-results.pdf"
    signed = pdf.read_bytes() + b"% signed"
    pdf.write_bytes(signed)
    assert printed("--force") == "Wrote lbp-results (2).pdf"
    assert pdf.read_bytes() == signed


def test_chances_that_are_compared_run_to_one_date(us):
    found, said = us, page_of(us, "Safety").lead
    fixed, policy = found.headline["bankruptcy"], found.headline["funding_risks"]["running_out"]
    dated = re.findall(r"by (\d{4}) is ([\d.]+%)", said)
    assert [year for year, _ in dated] == ["2106", "2106"]
    assert dated[0][1] == f"{fixed:.1%}"
    assert policy["name"].endswith("2056")
    assert float(dated[1][1][:-1]) > 5 > 100 * policy["value"]
    assert re.search(r"By 2056 the two chances are 2\d\.\d% and 0% ", said)


def test_the_ldrom_reads_the_nominal_curve_as_the_market_does():
    def ldrom(**assumptions):
        content = edited("us", **assumptions)
        return run(XlsxSource("plan.xlsx", content), "asop4").headline["ldrom"]

    par = ldrom(Market_curve_type="par")
    assert par == pytest.approx(ldrom(Curve_type="par"))
    assert ldrom() / par == pytest.approx(1.0125, abs=0.0005)


def test_a_crash_is_not_called_the_cheapest_candidate():
    table = [["Name", "Crash", "Steadier"], ["Assets", 1e6], ["Portfolio volatility", None, 0.08]]
    found = report("us", Candidates_table=table)
    (lead,) = (page.lead for page in found.pages if page.name == "Candidates")
    assert re.findall(r'"Crash" (\w+)', lead) == ["starts"]
    costs = {name: own["cost"]["value"] for name, own in found.headline["candidates"].items()}
    assert costs["Crash"] > costs["As it stands"]


def test_the_drift_of_rates_stands_among_the_assumptions(uk):
    (page,) = (page for page in uk.pages if page.name == "Assumed")
    assert "no term premium" in dict(page.blocks[0].rows)["Future interest rates"]
