"""What changed between last time's workbook and this time's."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from lbp_xl import __version__
from lbp_xl.errors import InputError, at, require
from lbp_xl.funding.changes import (
    Changes,
    Experience,
    Snapshot,
    Standing,
    Step,
    changes,
    years_between,
)
from lbp_xl.inputs.benefits.as_at import years_from
from lbp_xl.inputs.funding.assumptions import FOR_CHANGES
from lbp_xl.inputs.funding.scheme import FundingInputs
from lbp_xl.progress import SILENT, Progress
from lbp_xl.reports import template as spec
from lbp_xl.reports.funding.forecast import basis_in_words
from lbp_xl.reports.funding.studies import read_funding
from lbp_xl.reports.house import as_at, in_words, valuation_date
from lbp_xl.reports.money_unit import read_money
from lbp_xl.reports.study import Findings
from lbp_xl.reports.wording import amount, finite
from lbp_xl.sheets.charts import Waterfall
from lbp_xl.sheets.page import Page
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.tables.funding import changes as tables
from lbp_xl.tables.solvency import FIXED_CONTRIBUTIONS
from lbp_xl.tables.table import PROSE, TEXT, Column, Table

_NEARLY = 0.03  # of a year, as between one quarter day and the same of a 52-week year
_STEPS = (
    "The assets earn last time's discount rate. Cash flows are as it projected, unless "
    "Contributions paid and Payments made are given.",
    "The rest of the change in assets.",
    "The discount rate or curve, and today's market rates.",
    "Inflation from now on, and since last time if Actual inflation is given.",
    "This time's benefit payments, with the effect of membership and of any other increases.",
    "This time's schedule of future contributions, or normal cost.",
    "All else: the strategy and its returns, the policy, the limit, the paths.",
)


def snapshot(funding: FundingInputs, max_bankruptcy: float) -> Snapshot:
    inputs = funding.inputs
    since = Experience(*(inputs.assumptions[each] for each in FOR_CHANGES))
    return Snapshot(
        funding.scheme, max_bankruptcy, inputs.at_valuation.first_year, since, inputs.elapsed
    )


def change_findings(
    last: Snapshot, this: Snapshot, years: float | None = None, progress: Progress = SILENT
) -> Findings:
    found = changes(last, this, years, progress)
    names = "Last time", "This time"
    if (
        found.years
        and last.first_year
        and this.first_year
        and not (found.years % 1 or last.elapsed)
    ):
        names = f"Start of {last.first_year}", f"Start of {this.first_year}"
    table = tables.waterfall_table(found, *names)
    ratio = _moved("The funded ratio", found, lambda of: of.funded_ratio)
    safety = "The share of what it needs that the plan has (SAM)"
    moved = _moved(safety, found, lambda of: of.sam.value)
    lead = f"{ratio}{_hedged(found)} {moved}"
    pages = [
        _page(
            "What changed",
            "What has changed since last time?",
            lead,
            table,
            tables.FUNDED_RATIO,
            basis_in_words(this.scheme),
        ),
        _page(
            "What changed in SAM",
            "What has made the plan safer, or less safe?",
            moved,
            table,
            tables.SAM,
            "",
        ),
    ]
    columns = Column("Step", TEXT), Column("What it holds", PROSE)
    meanings = Table("The steps", columns, list(zip(map(str, found.steps), _STEPS, strict=True)))
    method = (
        "Last time's inputs become this time's in this order, so what two causes do only together "
        f"falls to the later. Both valuations are calculated afresh by lbp-xl {__version__}."
    )
    steps = Page("The steps", "How the change is divided", method, [meanings], appendix=True)
    figures: dict[str, object] = {
        "years_apart": found.years,
        "before": _figures(found.before),
        "steps": {str(step): _figures(moved) for step, moved in found.steps.items()},
        "after": _figures(found.after),
    }
    if found.hedge_gains:
        figures["hedge_gains"] = {str(step): gain for step, gain in found.hedge_gains.items()}
    return Findings([*pages, steps], figures, ratio)


def _hedged(found: Changes) -> str:
    gain, move = found.hedge_gains.get(Step.RATES), found.steps[Step.RATES].liability
    if not (gain and move):
        return ""
    return (
        f" Rates {'raised' if move > 0 else 'cut'} the liability by {amount(abs(move))}, and last "
        f"time's hedge would have {'gained' if gain > 0 else 'lost'} about {amount(abs(gain))} on "
        "that move."
    )


def _page(name: str, title: str, lead: str, table: Table, column: int, note: str) -> Page:
    figure = table.columns[column].heading
    chart = [Waterfall(figure, table, column, figure)] * all(
        map(math.isfinite, table.numbers(column))
    )
    own = tables.part(table, column)
    return Page(name, title, lead, [*chart, f"{note} {FIXED_CONTRIBUTIONS}".strip(), own], True)


def _figures(of: Standing) -> dict[str, float | None]:
    return {
        "funded_ratio": of.funded_ratio,
        "sam": finite(of.sam.value),
        "sam_standard_error": finite(of.sam.standard_error),
        "assets": of.assets,
        "liability": of.liability,
    }


def _moved(name: str, found: Changes, figure: Callable[[Standing], float]) -> str:
    before, after = figure(found.before), figure(found.after)
    steps = {step: figure(moved) for step, moved in found.steps.items()}
    if not all(map(math.isfinite, (before, *steps.values()))):
        return f"{name} has no value at some step, so its change is not divided."
    largest = max(steps, key=lambda step: abs(steps[step]))
    start, end = f"{before:.1%}", f"{after:.1%}"
    way = "rose" if after > before else "fell"
    said = f"{name} stayed at {end}." if start == end else f"{name} {way} from {start} to {end}."
    if abs(steps[largest]) < 0.0005:
        return said
    return f"{said} Its largest step is {largest.lower()}, at {100 * steps[largest]:+.1f} points."


@dataclass(frozen=True)
class Workbook:
    named: NamedInputs
    snapshot: Snapshot

    @classmethod
    def read(cls, named: NamedInputs) -> "Workbook":
        with at(named.title):
            return cls(named, snapshot(*read_funding(named)))

    @property
    def warnings(self) -> list[str]:
        return [f"{self.named.title}: {doubt}" for doubt in self.named.warnings]

    @property
    def name(self) -> str:
        return self.named.text(spec.TITLE)

    @property
    def unit(self) -> str:
        return self.named.text(spec.UNIT)


def since(last: NamedInputs, this: NamedInputs, progress: Progress = SILENT) -> Findings:
    """For a study of `this`, among whose warnings any doubts are put."""
    old, new = Workbook.read(last), Workbook(this, snapshot(*read_funding(this)))
    findings = between(old, new, None, progress)
    for doubt in doubts_about(old, new, None):
        this[spec.ASSUMPTIONS].warn(doubt)
    return findings


def _time_between(old: Workbook, new: Workbook) -> float | None:
    """In years, if both have a valuation date."""
    start, end = (as_at(each.named) or valuation_date(each.named) for each in (old, new))
    if start is None or end is None:
        return None
    require(
        start <= end,
        f"The earlier valuation is at {in_words(start)}, and the later at {in_words(end)}. Give "
        "them the other way round.",
    )
    return years_from(start, end)


def _years(old: Workbook, new: Workbook, stated: float | None) -> float | None:
    """The dates give the time, unless the cash flows move on by about as long, or by years more."""
    time = _time_between(old, new)
    if stated is not None or time is None:
        return stated
    if not (old.snapshot.first_year and new.snapshot.first_year):
        return round(time) if abs(time - round(time)) <= _NEARLY else time
    moved = years_between(old.snapshot, new.snapshot)
    return time if _NEARLY < abs(time - moved) < 1 - _NEARLY else None


def between(old: Workbook, new: Workbook, years: float | None, progress: Progress) -> Findings:
    try:
        _require_same_unit(old.unit, new.unit)
        return change_findings(old.snapshot, new.snapshot, _years(old, new, years), progress)
    except InputError as error:
        both = f"{old.named.title} and {new.named.title}"
        raise InputError(f"{both} cannot be compared. {error}") from error


def _require_same_unit(old: str, new: str) -> None:
    one, other = read_money(old), read_money(new)
    scales = None not in (one.power, other.power) and one.power != other.power
    currencies = one.symbol and other.symbol and one.symbol != other.symbol
    require(not (scales or currencies), f'One is in "{old}", and the other in "{new}".')


def doubts_about(old: Workbook, new: Workbook, years: float | None) -> list[str]:
    doubts, since = old.warnings, new.snapshot.experience
    years, time = _years(old, new, years), _time_between(old, new)
    steps = years_between(old.snapshot, new.snapshot, years)
    if time is not None and abs(time - steps) > _NEARLY:
        doubts.append(
            f"The valuation dates are {time:.1f} years apart, but the cash flows move on by "
            f"{steps:.3g}. The difference falls to asset returns and the payments."
        )
    was, now = (each.snapshot.scheme for each in (old, new))
    if steps % 1 and was.model.plan.liabilities == now.model.plan.liabilities:
        doubts.append(
            "Time has passed but the cash flows are the same, so what has been paid is counted "
            'again. Keep the valuation date, and set "As at" to carry them forward.'
        )
    if was.service.liability is not None and was.discount != now.discount:
        doubts.append(
            'An "Accrued liability" cannot be valued at another rate, so the effect of the new '
            "discount rate falls to the payments."
        )
    if since != Experience() and not steps:
        doubts.append("No time has passed, so what was paid since, and inflation, are not used.")
    elif since != Experience() and since == old.snapshot.experience:
        names = ", ".join(each.name for each in FOR_CHANGES)
        doubts.append(f"Both workbooks have the same {names}. Check that they were updated.")
    policies = [each.snapshot.scheme.policy for each in (old, new)]
    if {policy.normal_cost is None for policy in policies if policy.responds} == {True, False}:
        doubts.append(
            "Only one workbook gives a Normal cost. The other deducts all its contributions from "
            "the liability, which moves the funded ratio."
        )
    plans = ["".join(filter(str.isalpha, each.name.casefold())) for each in (old, new)]
    if all(plans) and plans[0] != plans[1]:
        doubts.append(f'The plans have different names: "{old.name}" and "{new.name}".')
    if years is None and new.snapshot.first_year is None:
        doubts.append(
            "The cash flows have no calendar years, so both valuations are taken to be of the same "
            'date. If they are not, set "First year" in both.'
        )
    return doubts
