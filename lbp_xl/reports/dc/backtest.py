"""The strategies compared, on a market history or on simulated markets."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lbp_xl.dc.backtest import (
    BOND_INDEX,
    EQUITIES,
    RETIREMENT_BOND,
    Backtest,
    Measure,
    backtest,
    profile_name,
)
from lbp_xl.dc.markets import History, month_name
from lbp_xl.dc.strategies import Rule
from lbp_xl.dc.targets import AT_MOST, LEVEL, ON_AVERAGE
from lbp_xl.economy.estimates import share_error
from lbp_xl.inputs.dc import saver as dc
from lbp_xl.inputs.dc.history import ReadHistory, gather_series, read_history
from lbp_xl.progress import Progress
from lbp_xl.reports.dc import figures, template
from lbp_xl.reports.dc.delivered import delivered
from lbp_xl.reports.study import Findings, Study, read_assumptions
from lbp_xl.reports.wording import finite
from lbp_xl.sheets.page import Chart, Page
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.tables.savings.backtest import panel, quantiles
from lbp_xl.tables.table import PERCENT, PROSE, TEXT, Column, Table, Value

_MEANINGS = {
    Rule.TDF: "Target date fund: equities by age, and a bond index. No floor.",
    Rule.FR: "Secures a fixed share of affordable income.",
    Rule.CFR: "Secures a share that rises towards retirement.",
    Rule.FR_RATCHET: "FR, and locks in part of its best surplus.",
    Rule.CFR_RATCHET: "CFR, and locks in part of its best surplus.",
    Rule.SCHEDULE: "Your own protection schedule.",
    Rule.HEDGED_TDF: "TDF's glide path, with retirement bonds. No floor.",
}
_RISK = Measure.RETURN, Measure.VOLATILITY, Measure.CORRELATION, Measure.RELATIVE_DRAWDOWN
_RATIOS = (
    *(Measure.FINAL_RATIO, Measure.EARLY_VOLATILITY, Measure.LATE_VOLATILITY),
    *(Measure.EARLY_DRAWDOWN, Measure.LATE_DRAWDOWN),
)


def _run(named: NamedInputs, progress: Progress) -> Findings:
    given = read_assumptions(named)
    saver = dc.read_saver(named[template.INCOME], named[template.SCHEDULE], given)
    series = gather_series(named[name] for name in template.MARKETS)
    read = read_history(series, given) if series else None
    result = backtest(saver, read.history if read else dc.read_simulated(given), progress)
    allocation = figures.allocation(result)
    behind = [
        _summary(result, allocation),
        _asset_risk(result),
        _secured(result),
        _ratios(result),
        _contributions(result),
        *([_sources(read)] if read else []),
        *figures.pages(result, allocation),
    ]
    pages = [delivered(result, _over(result)), *(replace(page, appendix=True) for page in behind)]
    spread: dict[str, dict[str, list[float | None]]] = {}
    for (measure, subject), sample in result.samples.items():
        spread.setdefault(measure.name.lower(), {})[subject] = [*map(finite, quantiles(sample))]
    markets = "history" if read else "simulated"
    return Findings(pages, {"backtest": {"markets": markets, "cohorts": result.cohorts, **spread}})


STUDY = Study(
    "dc-backtest", "DC backtest", "Target-income strategies against a target date fund.", _run
)


def _median(result: Backtest, measure: Measure, subject: str) -> float:
    return float(np.median(result.samples[measure, subject]))


def _over(result: Backtest) -> str:
    source = result.source
    if not isinstance(source, History):
        return f"{result.cohorts:,} simulated futures (no market history was given)"
    first = month_name(source.first_month + result.saver.horizon.months)
    if result.cohorts == 1:
        return f"the one cohort, which retires in {first}"
    return f"{result.cohorts:,} cohorts retiring from {first} to {month_name(source.last_month)}"


def _summary(result: Backtest, allocation: Table) -> Page:
    source, saver = result.source, result.saver
    final = {rule: result.samples[Measure.FINAL_RATIO, rule] for rule in saver.rules}
    if isinstance(source, History):
        basis = (
            "The cohorts overlap and share one past. They are not independent trials, and their "
            "spread is no forecast. "
        )
    else:
        error = share_error(np.array([0.5]), result.cohorts)[0]
        basis = (
            "The markets are simulated from the assumptions for stock, Treasury rates and "
            "inflation. The standard errors of the percentiles are on the next four sheets; that "
            f"of a share of futures is at most {error:.1%}. "
        )
    tdf, fr, cfr = (quantiles(final[rule]) for rule in (Rule.TDF, Rule.FR, Rule.CFR))
    lead = (
        f"Over {_over(result)}, the target date fund ends with a median of {tdf[3]:.0%} of the "
        f"income that the contributions could afford without risk, and {tdf[1]:.0%} at the 10th "
        f"percentile. FR ends with {fr[3]:.0%} and {fr[1]:.0%}; CFR with {cfr[3]:.0%} and "
        f"{cfr[1]:.0%}."
    )
    if saver.schedule:
        broken = int((result.samples[Measure.HELD_BACK, Rule.SCHEDULE] > 0).sum())
        lead += (
            f" Your schedule breaks condition (14) in {broken:,} of them; there its floor rises "
            "only as fast as contributions allow."
            if broken
            else " Your schedule meets condition (14) throughout."
        )
    rows: list[list[Value]] = []
    for rule, ratios in final.items():
        least, low, _, median, _, high, _ = quantiles(ratios)
        beats = "" if rule is Rule.TDF else float((ratios > final[Rule.TDF]).mean())
        rows.append([str(rule), least, low, median, high, beats, _MEANINGS[rule]])
    shares = (Column(name, PERCENT) for name in ("Least", "10%", "Median", "90%", "Beats TDF"))
    columns = Column("Strategy", TEXT), *shares, Column("What it does", PROSE)
    secured = _median(result, Measure.SECURED_SHARE, profile_name(saver.income))
    if secured < saver.protection and saver.target_revision is None:
        basis += (
            f"CFR secures a median of only {secured:.0%} of affordable income, as contributions "
            'fall short of its target: a lower "Target replacement" would secure more. '
        )
    basis += (
        f"Each saver pays in {saver.contribution_rate:.1%} of pay, monthly, for "
        f"{saver.saving_years} years to age {saver.retirement_age}. Protection is "
        f"{saver.protection:.0%}. There are no fees or dealing costs. Method: Mantilla-Garcia, "
        'Garcia-Huitrón, Martellini and Martinez-Carrasco, "Back to the Funding Ratio!" (2022).'
    )
    # The hedged TDF's line would hide the TDF's.
    series = [n for n, rule in enumerate(final, 1) if rule is not Rule.HEDGED_TDF]
    blocks: list[Table | Chart | str] = [
        Table("Funding ratio at retirement", columns, rows),
        Chart("Average share in equities (Figure 5)", allocation, series, "Age", "Of assets"),
        basis,
    ]
    title = "How do the strategies compare in full?"
    return Page("Strategies", title, lead, blocks, one_page=True, first_width=12, width=11.5)


def _panels(
    result: Backtest, name: str, title: str, lead: str, blocks: Sequence[Table | str]
) -> Page:
    width = 13 if isinstance(result.source, History) else 9.5
    return Page(name, title, lead, blocks, one_page=True, first_width=24, width=width)


def _asset_risk(result: Backtest) -> Page:
    index, equities = (
        (_median(result, Measure.VOLATILITY, a), _median(result, Measure.RELATIVE_DRAWDOWN, a))
        for a in (BOND_INDEX, EQUITIES)
    )
    lead = (
        f"In money, the bond index has a median volatility of {index[0]:.1%}, against "
        f"{equities[0]:.1%} for equities. In the income that they buy, its deepest fall has a "
        f"median of {index[1]:.0%}, against {equities[1]:.0%}."
    )
    tables = [panel(result, measure, "Asset") for measure in _RISK]
    return _panels(result, "Asset risk", "Which asset is safe? (Table 1)", lead, tables)


def _secured(result: Backtest) -> Page:
    bond = _median(result, Measure.REPLACEMENT, RETIREMENT_BOND)
    lead = (
        f"In retirement bonds alone, the contributions replace a median of {bond:.0%} of final "
        f"pay. CFR secures more than {result.saver.protection:.0%} of affordable income where that "
        "overshoots its target, and less where it falls short."
    )
    tolerance = result.saver.target_revision
    if tolerance is not None:
        lead += f" Each year it revises a target that it expects to miss by over {tolerance:.0%}."
    blocks: list[Table | str] = [
        panel(result, Measure.SECURED_SHARE, "Income profile"),
        panel(result, Measure.REPLACEMENT, "Strategy"),
        "The replacement rate is the income at retirement over the pay then. Pay follows prices, "
        "but the bond's income rises only at the COLA, so inflation above it lowers the rate.",
    ]
    if result.saver.schedule:
        blocks.append(panel(result, Measure.HELD_BACK, "Of affordable income"))
    if tolerance is not None:
        blocks.append(panel(result, Measure.REVISED_TARGET, "Strategy"))
    return _panels(result, "Secured share", "How much is secured? (Table 2)", lead, blocks)


def _contributions(result: Backtest) -> Page:
    usual, most, level = (
        _median(result, Measure.SECURING_RATE, way) for way in (ON_AVERAGE, AT_MOST, LEVEL)
    )
    lead = (
        f"To secure {result.saver.replacement_to_secure:.0%} of the final pay expected at the "
        f"outset, in equal monthly parts, takes a median of {usual:.1%} of pay over a career, and "
        f"{most:.1%} in its dearest month. A level {level:.1%} would have bought the same, but "
        "that rate is known only at retirement."
    )
    note = (
        "Every contribution buys retirement bonds, so the income is certain and the cost is not. "
        "Expected final pay is the income profile's, rising at the COLA from the first month: "
        "inflation above the COLA leaves the income a smaller share of actual pay."
    )
    blocks: list[Table | str] = [panel(result, Measure.SECURING_RATE, "Contributions"), note]
    title = "What would a certain income cost? (Appendix C)"
    return _panels(result, "Cost to secure", title, lead, blocks)


def _ratios(result: Backtest) -> Page:
    tdf, fr, cfr = (
        _median(result, Measure.LATE_DRAWDOWN, rule) for rule in (Rule.TDF, Rule.FR, Rule.CFR)
    )
    lead = (
        f"In the last {min(10, result.saver.saving_years)} years, the deepest fall of the funding "
        f"ratio has a median of {tdf:.0%} under the target date fund, {fr:.0%} under FR and "
        f"{cfr:.0%} under CFR."
    )
    tables = [panel(result, measure, "Strategy") for measure in _RATIOS]
    title = "How steady is the funding ratio? (Table 3)"
    return _panels(result, "Funding ratios", title, lead, tables)


def _sources(read: ReadHistory) -> Page:
    first, last = (month_name(m) for m in (read.history.first_month, read.history.last_month))
    lead = f"Month ends from {first} to {last}. Nothing was filled in."
    if read.opening:
        lead += f" The yields of {read.opening.stamp} stand for the first."
    rows = [
        [
            use.series.name,
            *map(month_name, (use.months[0], use.months[-1])),
            use.series.source + (use.missing and f". Missing, and left out: {use.missing}."),
        ]
        for use in read.uses
    ]
    columns = *(Column(name, TEXT) for name in ("Series", "From", "To")), Column("Source", PROSE)
    note = (
        "As in the paper, the yields are taken as spot rates, and the curve beyond them is "
        "Nelson-Siegel's. Monthly averages, as in FRED's GS series, understate volatility."
    )
    blocks: list[Table | str] = [note, Table("Series used", columns, rows)]
    return Page("History used", "Which history is this?", lead, blocks, True, first_width=20)
