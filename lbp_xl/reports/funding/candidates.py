"""The pages that set candidates side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from lbp_xl.cells.assumptions import table
from lbp_xl.cells.grid import describe
from lbp_xl.cells.headings import filled_columns, filled_rows
from lbp_xl.cells.kinds import key
from lbp_xl.funding.candidates import assess
from lbp_xl.funding.policy import Scheme
from lbp_xl.funding.risks import Risks
from lbp_xl.funding.valuation import shortfall_in_returns
from lbp_xl.inputs.funding.assumptions import CANDIDATES, VAR_LEVEL
from lbp_xl.inputs.funding.cases import CHANGEABLE
from lbp_xl.inputs.funding.scheme import FundingInputs
from lbp_xl.progress import SILENT, Progress
from lbp_xl.reports.funding.forecast import as_headline, year_name
from lbp_xl.reports.study import Findings
from lbp_xl.reports.wording import amount, chance
from lbp_xl.sheets.charts import Scatter
from lbp_xl.sheets.page import Page
from lbp_xl.tables.funding.candidates import COST, RISK, SAM, VALUE_AT_RISK, Comparison
from lbp_xl.tables.solvency import FIXED_CONTRIBUTIONS, percent
from lbp_xl.tables.table import Table

# Where the chances of low funding differ by less, value at risk ranks the candidates.
_TELLING = 0.005


def candidate_findings(
    funding: FundingInputs,
    schemes: Sequence[tuple[str, Scheme]],
    max_bankruptcy: float,
    progress: Progress = SILENT,
) -> Findings:
    """`schemes` are as `read_candidates` gives them."""
    level = funding.inputs.assumptions[VAR_LEVEL]
    found = list(assess(schemes, funding.thresholds, max_bankruptcy, level, progress))
    compared = Comparison.of(funding, found, amount)
    brief = compared.brief()
    chances = brief.numbers(RISK)
    alike = max(chances) - min(chances) < _TELLING and funding.scheme.model.plan.years > 1
    risk = VALUE_AT_RISK if alike else RISK
    chart = Scatter(
        "Cost against risk", brief, COST, risk, "Expected cost", brief.columns[risk].heading
    )
    changes = _changes(funding)
    described = " ".join(f'"{name}" sets {said}.' for name, said in changes.items())
    note = (
        "Cost is the mean value today of the sponsor's contributions, any lump sum, and the "
        "benefits that go unpaid. SAM is the share of what it needs that the plan has. "
        f"{FIXED_CONTRIBUTIONS}"
    )
    for name, scheme in schemes:
        if shortfall := shortfall_in_returns(scheme):
            note += f' "{name}": {shortfall}'
    for caveat in dict.fromkeys(each.caveat for each in found if each.caveat):
        whose = ", ".join(f'"{each.name}"' for each in found if each.caveat == caveat)
        note += f" {whose}: {caveat}"
    if funding.scheme.policy.responds:
        note += " The other columns follow each one's funding policy."
    if _crossed(brief):
        note += (
            " A steadier strategy can have a higher SAM and yet fall short more often: SAM looks "
            "at how bad the worst futures are, not how many fall short."
        )
    same = (
        f"All candidates meet the same {found[0].risks.simulation.paths:,} futures, so a "
        "difference has an error of its own. One under twice that error may be chance."
    )
    if len({(s.discount, s.policy.margin, _deducted(s)) for _, s in schemes}) > 1:
        note += " The candidates do not all measure the liability alike: each has its own ratio."
    title = "Which strategy should we choose?"
    poorer = {each.name: -each.lump_sum for each in found if each.lump_sum < 0}
    choices = replace(brief, rows=[row for row in brief.rows if row[0] not in poorer])
    lead = in_brief = _answer(funding, found[0].risks, choices, risk, changes)
    if all(each.sam.value < 1 for each in found):
        lead += (
            f" On fixed contributions, none meets the limit of {percent(max_bankruptcy)} on "
            f"running out by {year_name(funding, funding.scheme.model.plan.years)}."
        )
    for name, loss in poorer.items():
        lead += (
            f' "{name}" starts with {amount(loss)} less than the plan has. That is a loss and not '
            "a choice, so it is not ranked."
        )
    pages = [
        Page(
            "Candidates",
            title,
            lead,
            [chart, f"{described} {note}".strip(), brief],
            one_page=True,
            width=15,
        ),
        Page(
            "Candidates in full",
            "Candidates in full",
            f"{same} {FIXED_CONTRIBUTIONS}",
            [compared.values(), compared.differences()],
            first_width=58,
            width=14,
            appendix=True,
        ),
    ]
    figures = {name: as_headline(lines) for name, lines in compared.lines.items()}
    return Findings(pages, {"candidates": figures}, in_brief)


def _changes(funding: FundingInputs) -> dict[str, str]:
    """What each candidate sets, from a table that `read_candidates` has accepted."""
    grid = table(funding.inputs.assumptions, CANDIDATES)
    if grid is None:
        return {}
    top, *body = rows = filled_rows(grid)
    left, *others = filled_columns(grid, rows)
    kinds = {key(each.name): each.kind.format for each in CHANGEABLE}
    kinds |= {key("Assets"): "", key("Discount rate"): "%"}

    def said(label: object, value: object) -> str:
        if isinstance(value, int | float):
            if key(label) == key("Assets"):
                value = amount(value)
            elif "%" in kinds[key(label)]:
                value = percent(value)
            else:
                value = f"{value:,.10g}"
        return f"{str(label).strip().lower()} to {value}"

    found = {}
    for column in others:
        pairs = [(grid.rows[row][left], grid.rows[row][column]) for row in body]
        pairs = [pair for pair in pairs if pair[1] is not None]
        each = [said(*pair) for pair in pairs if key(pair[0]) in kinds]
        if len(each) < len(pairs):
            each.insert(0, "its own allocation")
        if each:
            name = grid.rows[top][column]
            found[name if isinstance(name, str) else describe(name)] = " and ".join(each)
    return found


def _crossed(brief: Table) -> bool:
    """Whether SAM and the chance of low funding disagree on a candidate against the first."""
    (sam, risk), *others = zip(brief.numbers(SAM), brief.numbers(RISK), strict=True)
    return any(its_sam > sam and its_risk > risk for its_sam, its_risk in others)


def _deducted(scheme: Scheme) -> tuple[float, ...]:
    return tuple(scheme.normal_costs)


def _answer(
    funding: FundingInputs, risks: Risks, brief: Table, measure: int, changes: Mapping[str, str]
) -> str:
    thresholds, paths = risks.thresholds, risks.simulation.paths
    names = [str(row[0]) for row in brief.rows]
    cost, risk = (dict(zip(names, brief.numbers(at), strict=True)) for at in (COST, measure))
    safest = min(risk, key=lambda name: (risk[name], cost[name]))
    cheapest = min(cost, key=lambda name: (cost[name], risk[name]))
    level, year = percent(thresholds.funded_ratio or 0), year_name(funding, thresholds.horizon)
    what, noun = f"chance of falling under {level} funded by {year}", "a chance"
    if measure == VALUE_AT_RISK:
        what, noun = "value at risk over a year", "a value at risk"

    def shown(name: str) -> str:
        return amount(risk[name]) if measure == VALUE_AT_RISK else chance(risk[name], paths)

    answer = (
        f'"{safest}" has the lowest {what}: {shown(safest)}, at an expected cost of '
        f"{amount(cost[safest])}."
    )
    if safest in changes:
        answer += f" It sets {changes[safest]}."
    if cheapest == safest:
        return f"{answer} No candidate costs less."
    least = amount(cost[cheapest])
    tied = sum(amount(each) == amount(cost[cheapest]) for each in cost.values()) > 1
    costs = "shares the least cost" if tied else "costs least"
    return f'{answer} "{cheapest}" {costs}, {least}, with {noun} of {shown(cheapest)}.'
