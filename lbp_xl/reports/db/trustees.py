"""The report for trustees: a page for each question that is asked, and that the inputs answer."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from lbp_xl.cells.record import notes_on
from lbp_xl.errors import NoAnswer
from lbp_xl.inputs.solvency.strategies import STRATEGY
from lbp_xl.progress import Progress
from lbp_xl.reports import template as spec
from lbp_xl.reports.cohort import members
from lbp_xl.reports.contents import QUALIFICATIONS, STATEMENT, Question
from lbp_xl.reports.db import appendix, basis, closing, endgame, investing, names
from lbp_xl.reports.db.brief import Brief
from lbp_xl.reports.db.hedging import hedging
from lbp_xl.reports.db.safety import safety
from lbp_xl.reports.db.settling import from_example
from lbp_xl.reports.db.standing import standing
from lbp_xl.reports.db.stresses import stresses
from lbp_xl.reports.db.words import translated
from lbp_xl.reports.funding import forecast
from lbp_xl.reports.funding.changes import since
from lbp_xl.reports.funding.studies import read_with_grids
from lbp_xl.reports.house import chooses_pages
from lbp_xl.reports.named_files import read_named_file
from lbp_xl.reports.plan.summary import Summary
from lbp_xl.reports.plan.valuation import Valuation
from lbp_xl.reports.saving import require_input_workbook
from lbp_xl.reports.study import Findings, Located, Study
from lbp_xl.sheets.page import Block, Page
from lbp_xl.solvency.market.hedge import Mandate
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.sources.xlsx_source import XlsxSource
from lbp_xl.tables.table import Table


class Asked(NamedTuple):
    """How a question is answered, and whether it is asked when its cell is blank."""

    answer: Callable[[Brief, Progress], Findings | str]  # its pages, or else the input it needs
    usual: Callable[[Brief], bool] = lambda _: True
    always_run: bool = False  # programs read its figures, so unasked it is in the appendix


def _sponsor(brief: Brief, progress: Progress) -> Findings:
    found = forecast.sponsor_findings(brief.funding)
    if brief.funding.scheme.policy.responds:
        return found
    first, *others = found.pages
    return Findings([replace(first, title="Contributions as scheduled", appendix=True), *others])


def _changes(brief: Brief, progress: Progress) -> Findings | str:
    named = brief.named
    if not (
        named.text(names.LAST_VALUATION).strip('"')
        and isinstance(named, Located)
        and named.read_plan
    ):
        return "last time's inputs, in a workbook made from the template"
    path, content = read_named_file(named, names.LAST_VALUATION, named.folder)
    require_input_workbook(path.name, content)
    found = since(named.read_plan(XlsxSource(path.name, content)), named, progress)
    page, *others = found.pages
    pages = [page, *(replace(each, appendix=True) for each in others)]
    return Findings(pages, {"changes": found.headline}, found.in_brief)


def _longevity(brief: Brief, progress: Progress) -> Findings:
    """Without members, the page on what is left out says so."""
    if not brief.funding.scheme.model.economy.payment_risk:
        return Findings([])
    valuation = brief.summary.valuation
    return members.pages(valuation.inputs, brief.limit, valuation.discount)


def _is_closed(brief: Brief) -> bool:
    return not brief.is_open


def _has_hedging(brief: Brief) -> bool:
    """A workbook from before the pages were chosen keeps its page."""
    model = brief.funding.scheme.model
    held = model.plan.market and Mandate.under(model.plan, model.strategy)
    return _is_closed(brief) or bool(held and held.hedge_ratio) or not chooses_pages(brief.named)


_QUESTIONS = {
    Question.STANDING: Asked(standing, always_run=True),
    Question.SAFETY: Asked(safety),
    Question.FUNDED_RATIO: Asked(
        lambda brief, _: forecast.level_findings(brief.funding), always_run=True
    ),
    Question.SPONSOR: Asked(_sponsor),
    Question.STRESSES: Asked(stresses),
    Question.RISKS: Asked(lambda brief, _: forecast.risk_findings(brief.funding), always_run=True),
    Question.LONGEVITY: Asked(_longevity),
    Question.STRATEGIES: Asked(investing.candidates),
    Question.ALLOCATIONS: Asked(investing.allocations),
    Question.HEDGING: Asked(hedging, _has_hedging),
    Question.BEST_POLICY: Asked(
        investing.best_policy, lambda brief: brief.inputs.assumptions.peek(STRATEGY) == "dynamic"
    ),
    Question.JOURNEY: Asked(endgame.journey, _is_closed),
    Question.ENDGAME: Asked(
        endgame.run_on_or_buy_out, lambda brief: _is_closed(brief) or not chooses_pages(brief.named)
    ),
    Question.CHANGES: Asked(_changes),
    Question.DISCLOSURES: Asked(
        lambda brief, progress: appendix.disclosures(brief.named, progress),
        lambda brief: brief.named.text(names.TERMS).upper() != "UK",
        always_run=True,
    ),
}


def _in_order(brief: Brief) -> list[Question]:
    """An open plan's board asks first what it must pay, and then whether the money lasts."""
    order = list(_QUESTIONS)
    if brief.is_open:
        order.remove(Question.SAFETY)
        order.insert(order.index(Question.STRESSES) + 1, Question.SAFETY)
    return order


def _answers(brief: Brief, progress: Progress) -> Iterator[tuple[Question, Findings | str]]:
    for index, question in enumerate(_in_order(brief)):
        asked, cell = _QUESTIONS[question], brief.named.optional(question.defined_name).single()
        wanted = asked.usual(brief) if cell.blank else spec.YES_OR_NO.read(cell) == "yes"
        if not (wanted or asked.always_run):
            continue
        part = progress.part(index / len(_QUESTIONS), (index + 1) / len(_QUESTIONS))
        try:
            found = asked.answer(brief, part)
        except NoAnswer as reason:  # one question with no answer should not cost the others
            found = Findings(
                [Page(question.value.rstrip("?")[:31], question.value, str(reason), [])]
            )
        if isinstance(found, str):
            if not cell.blank:
                brief.named[question.defined_name].warn(
                    f'The page "{question.value}" needs {found}.'
                )
        elif not wanted:
            found = Findings([replace(page, appendix=True) for page in found.pages], found.headline)
        elif found.pages and not cell.blank:
            found = replace(
                found, pages=[replace(found.pages[0], appendix=False), *found.pages[1:]]
            )
        yield question, found


def _errors_aside(pages: list[Page]) -> list[Page]:
    """A trustee's table has no standard errors. The appendix has it whole."""
    whole: list[Block] = []

    def brief(block: Block) -> Block:
        if not isinstance(block, Table):
            return block
        kept = [i for i, column in enumerate(block.columns) if " error" not in column.heading]
        if len(kept) == len(block.columns):
            return block
        whole.append(block)
        rows = [[row[i] for i in kept] for row in block.rows]
        return Table(block.title, [block.columns[i] for i in kept], rows)

    def tidied(page: Page) -> Page:
        notes_last = sorted(page.blocks, key=lambda block: isinstance(block, str))
        return page if page.appendix else replace(page, blocks=[*map(brief, notes_last)])

    pages = [*map(tidied, pages)]
    title, lead = "How precise are the figures?", "The report's tables, with their standard errors."
    return [*pages, Page("Precision", title, lead, whole, first_width=40, appendix=True)]


def _run(named: NamedInputs, progress: Progress) -> Findings:
    valuation = Valuation.read(appendix.for_solvency(named))
    brief = Brief(named, *read_with_grids(named), Summary.of(valuation, progress.part(0, 0.2)))
    pages: list[Page] = []
    figures, answers, unanswered = brief.summary.headline(), {}, {}
    if not brief.funding.scheme.policy.responds:
        unanswered[Question.SPONSOR.value] = "a funding policy"
    for question, found in _answers(brief, progress.part(0.2, 1)):
        if isinstance(found, str):
            unanswered[question.value] = found
        else:
            pages += found.pages
            figures |= found.headline
            answers[question] = found.in_brief
    notes = notes_on([*named.grids.values(), *named.overrides.values()], (), ())
    pages = [
        closing.in_brief(brief, answers),
        *pages,
        basis.assumed(brief, notes, "Nominal curve" in from_example(named)),
        basis.left_out(brief, unanswered),
        closing.statement(brief),
    ]
    pages = _errors_aside(pages)
    terms = named[names.TERMS].single()
    if not terms.blank:
        given = brief.inputs.assumptions.values.values()
        own = {value for grid in given if grid.height < 300 for row in grid.rows for value in row}
        own |= {named.text(each) for each in (STATEMENT, QUALIFICATIONS, spec.ACTUARY, spec.FIRM)}
        pages = [translated(page, names.DIALECTS.read(terms), own) for page in pages]
    return Findings(pages, figures)


STUDY = Study(
    "trustees", "For trustees", "A page for each question that the inputs can answer.", _run, 8
)
