"""The report for trustees: a page for each question that the inputs can answer."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from lbp_xl.cells.assumptions import table
from lbp_xl.cells.record import notes_on
from lbp_xl.errors import NoAnswer
from lbp_xl.funding.policy import Scheme
from lbp_xl.inputs.funding.assumptions import CANDIDATES, VAR_LEVEL
from lbp_xl.inputs.funding.candidates import read_candidates
from lbp_xl.inputs.funding.scheme import FundingInputs
from lbp_xl.progress import Progress
from lbp_xl.reports.cohort import members
from lbp_xl.reports.db import basis, hedging, names
from lbp_xl.reports.db.appendix import for_solvency
from lbp_xl.reports.db.safety import safety
from lbp_xl.reports.db.settling import from_example
from lbp_xl.reports.db.words import translated
from lbp_xl.reports.funding.candidates import candidate_findings
from lbp_xl.reports.funding.forecast import DIVERSIFIED, forecast_findings
from lbp_xl.reports.funding.studies import read_funding
from lbp_xl.reports.named_files import read_named_file
from lbp_xl.reports.plan import templates as plan
from lbp_xl.reports.plan.summary import Summary
from lbp_xl.reports.plan.valuation import Valuation
from lbp_xl.reports.saving import require_input_workbook
from lbp_xl.reports.study import Findings, Study
from lbp_xl.reports.wording import amount, share
from lbp_xl.sheets.charts import Bars
from lbp_xl.sheets.page import Block, Page
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.sources.xlsx_source import XlsxSource
from lbp_xl.tables.solvency import percent
from lbp_xl.tables.table import Table


@dataclass(frozen=True)
class Brief:
    named: NamedInputs
    funding: FundingInputs
    limit: float  # on bankruptcy
    summary: Summary


# Each gives its pages, or else the input that it needs.
Question = Callable[[Brief, Progress], Findings | str]
_CURVE = "a yield curve"
_PRICED = f"{_CURVE}, for a price at today's rates"
_ADDS = {"rates": "Interest rates add", "inflation": "Inflation adds"}


def _forecast(brief: Brief, progress: Progress) -> Findings:
    found = forecast_findings(brief.funding, progress)
    level, sponsor, *others = found.pages
    at_risk = found.headline.get("value_at_risk")
    if isinstance(at_risk, dict) and at_risk["Total"] > 0:
        odds = percent(1 - brief.funding.inputs.assumptions[VAR_LEVEL])
        loss = f"There is a {odds} chance that one year leaves the plan over"
        level = replace(level, lead=f"{level.lead} {loss} {amount(at_risk['Total'])} worse off.")
    scheme = brief.funding.scheme
    first, rest = level.lead.split(". ", 1)
    if (on_first_page := share(brief.summary.funded_ratio)) not in first:
        ways = ["is at the discount rate, not market rates"] * (scheme.discount is None)
        ways += ["counts no normal cost still to come"] * (
            scheme.policy.responds and any(scheme.normal_costs)
        )
        why = f" (the first page's {on_first_page} {' and '.join(ways)})" if ways else ""
        level = replace(level, lead=f"{first}{why}. {rest}")
    if not scheme.policy.responds:
        sponsor = replace(sponsor, title="Contributions as scheduled", appendix=True)
    elif promised := sum(scheme.model.plan.contributions):
        instead = f"This funding policy takes the place of the {amount(promised)} now promised."
        sponsor = replace(sponsor, lead=f"{sponsor.lead} {instead}")
    others = [page if page.appendix else _without_idle_risks(page, scheme) for page in others]
    return replace(found, pages=[level, sponsor, *others])


def _without_idle_risks(page: Page, scheme: Scheme) -> Page:
    (bars,) = (block for block in page.blocks if isinstance(block, Bars))
    sizes = zip(bars.table.rows, bars.table.numbers(bars.value), strict=True)
    kept = [row for row, size in sizes if size]
    idle = [str(row[0]).lower() for row in bars.table.rows if row not in kept]
    idle = [name for name in idle if name in ("rates", "inflation")]
    causes = {
        "rates": "the liability is valued at a fixed rate" if scheme.discount else "",
        "inflation": "" if scheme.model.plan.indexed else "the payments do not follow prices",
    }
    lead = page.lead
    if idle and kept:
        because = " and ".join(filter(None, map(causes.get, idle)))
        adds = "Interest rates and inflation add" if idle[1:] else _ADDS[idle[0]]
        lead += f" {adds} nothing here{because and ', as '}{because}."
    note = DIVERSIFIED
    if len(kept) == 2:
        kept, note = kept[:1], "No other source moves this measure. Other risks remain."
    if scheme.discount and "rates" in idle:
        note += " Interest rates still change what the payments would cost to secure."
    elif scheme.discount:
        note += " The liability is valued at a fixed rate, so bonds or a hedge show as a risk."
    table = replace(bars.table, rows=kept or bars.table.rows)
    bars = replace(bars, table=table)
    if len(kept) == 1:  # one bar would say nothing
        spans = list(zip(("Over one year", "Over three years"), kept[0][1:3], strict=True))
        bars = Bars("Value at risk", Table("", table.columns[:2], spans), 1, bars.value_title)
    return replace(page, lead=lead, blocks=[bars, table, note])


def _hedging(brief: Brief, progress: Progress) -> Findings | str:
    inputs = brief.funding.inputs
    if not inputs.markets:
        return _CURVE
    return Findings([hedging.hedging(inputs, brief.limit, brief.summary.sam, progress)])


def _buy_out(brief: Brief, progress: Progress) -> Findings | str:
    inputs = brief.funding.inputs
    return Findings([hedging.buying_out(inputs)]) if inputs.markets else _PRICED


def _candidates(brief: Brief, progress: Progress) -> Findings | str:
    named, funding = brief.named, brief.funding
    grids = named[plan.ASSETS], named[plan.CONTRIBUTIONS], named[plan.LIABILITIES]
    schemes = read_candidates(funding.inputs.assumptions[CANDIDATES], funding, grids)
    if len(schemes) == 1:
        return "strategies to compare"
    return candidate_findings(funding, schemes, brief.limit, progress)


def _changes(brief: Brief, progress: Progress) -> Findings | str:
    if not brief.named.text(names.LAST_VALUATION).strip('"'):
        return "last time's inputs, in a workbook made from the template"
    from lbp_xl.reports.funding.changes import since  # which reads any kind of workbook

    folder = getattr(brief.named, "folder", None)
    path, content = read_named_file(brief.named, names.LAST_VALUATION, folder)
    require_input_workbook(path.name, content)
    found = since(XlsxSource(path.name, content), brief.named, progress)
    page, *others = found.pages
    pages = [page, *(replace(each, appendix=True) for each in others)]
    return Findings(pages, {"changes": found.headline})


def _longevity(brief: Brief, progress: Progress) -> Findings:
    """Without members, the page on what is left out says so."""
    if not brief.funding.scheme.model.economy.payment_risk:
        return Findings([])
    valuation = Valuation.read(for_solvency(brief.named))
    return members.pages(valuation.inputs, brief.limit, valuation.discount)


_QUESTIONS: dict[str, Question] = {
    "How might the funding level move?": _forecast,
    "What if members live longer?": _longevity,
    hedging.HEDGING: _hedging,
    "Which strategy should we choose?": _candidates,
    hedging.BUY_OUT: _buy_out,
    "What has changed since last time?": _changes,
}


def _answers(brief: Brief, progress: Progress) -> Iterator[tuple[str, Findings | str]]:
    for index, (asked, question) in enumerate(_QUESTIONS.items()):
        part = progress.part(index / len(_QUESTIONS), (index + 1) / len(_QUESTIONS))
        try:
            yield asked, question(brief, part)
        except NoAnswer as reason:  # one question with no answer should not cost the others
            yield asked, Findings([Page(asked.rstrip("?")[:31], asked, str(reason), [])])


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
    valuation = Valuation.read(for_solvency(named))
    funding, limit = read_funding(named)
    summary = Summary.of(valuation, progress.part(0, 0.2))
    brief = Brief(named, funding, limit, summary)
    pages, figures = [safety(summary, brief.funding)], summary.headline()
    unanswered = {}
    if not brief.funding.scheme.policy.responds:
        unanswered["What might the sponsor have to pay?"] = "a funding policy"
    for asked, found in _answers(brief, progress.part(0.2, 1)):
        if isinstance(found, str):
            unanswered[asked] = found
        else:
            pages += found.pages
            figures |= found.headline
    notes = notes_on([*named.grids.values(), *named.overrides.values()], (), ())
    pages.append(
        basis.assumed(summary, brief.funding, notes, "Nominal curve" in from_example(named))
    )
    pages.append(basis.left_out(summary, brief.funding, unanswered))

    pages = _errors_aside(pages)

    terms = named[names.TERMS].single()
    if not terms.blank:
        listed = table(brief.funding.inputs.assumptions, CANDIDATES)
        own = {value for row in (listed.rows if listed else ()) for value in row}
        pages = [translated(page, names.DIALECTS.read(terms), own) for page in pages]
    return Findings(pages, figures)


STUDY = Study(
    "trustees", "For trustees", "A page for each question that the inputs can answer.", _run, 8
)
