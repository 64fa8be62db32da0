"""The report's first page and its last: the summary, and the actuary's statement."""

from collections.abc import Mapping

from lbp_xl import __version__
from lbp_xl.funding.bases import FUNDING
from lbp_xl.reports import template as spec
from lbp_xl.reports.contents import QUALIFICATIONS, STATEMENT, Question
from lbp_xl.reports.db.brief import Brief
from lbp_xl.reports.db.safety import safety_headlines
from lbp_xl.reports.db.standing import position_headlines, position_in_words
from lbp_xl.sheets.page import Block, Page
from lbp_xl.tables.table import PROSE, TEXT, Column, Table

_MOST_ANSWERS = 11
_LINE = "_" * 45


def in_brief(brief: Brief, answers: Mapping[Question, str]) -> Page:
    rows = [
        (asked.value, said)
        for asked, said in answers.items()
        if said and asked is not Question.STANDING
    ]
    lead = f"{position_in_words(brief.bases[FUNDING])} {answers.get(Question.STANDING, '')}".strip()
    columns = Column("Question", TEXT), Column("Answer", PROSE)
    table = Table("", columns, rows[:_MOST_ANSWERS])
    lasting = [] if brief.funding.still_owed else safety_headlines(brief.summary)[:2]
    blocks: list[Block] = [*position_headlines(brief), *lasting, table]
    return Page("In brief", "In brief", lead, blocks, one_page=True, first_width=46)


def statement(brief: Brief) -> Page:
    named = brief.named
    usual = (
        "I have prepared this report for those responsible for the plan, to help them understand "
        "its risks. It rests on the data and assumptions that it describes, which I consider "
        "reasonable for that purpose. What happens will differ from what is projected, perhaps by "
        "a great deal. It should not be used for any other purpose, or passed on in part."
    )
    rows = [
        ("Signed", _LINE),
        ("Name", named.text(spec.ACTUARY) or _LINE),
        ("Qualifications", named.text(QUALIFICATIONS) or _LINE),
        ("Firm", named.text(spec.FIRM) or _LINE),
        ("Date", _LINE),
    ]
    table = Table("", (Column("", TEXT), Column("", PROSE)), rows)
    note = f"The figures were calculated with lbp-xl {__version__}."
    lead = named.text(STATEMENT) or usual
    return Page("Statement", "The actuary's statement", lead, [table, note], True, 18)
