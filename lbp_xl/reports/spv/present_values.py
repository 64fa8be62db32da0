"""The study of how much the plan must hold."""

from dataclasses import replace

from lbp_xl.errors import InputError
from lbp_xl.progress import Progress
from lbp_xl.reports.spv import names
from lbp_xl.reports.spv.valuation import STREAMS, Valuation
from lbp_xl.reports.study import Findings, Study
from lbp_xl.reports.wording import amount, chance, finite
from lbp_xl.sheets.page import Chart, Page
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.spv.distribution import UNKNOWN
from lbp_xl.spv.model import Method, SpvModel
from lbp_xl.spv.present_value import PresentValue
from lbp_xl.tables.present_values import spv as tables
from lbp_xl.tables.present_values.percentiles import SECURITY_LEVELS
from lbp_xl.tables.solvency import percent
from lbp_xl.tables.table import PERCENT, Column, Table, Value

_CHART_LEVELS = tuple(step / 40 for step in range(2, 39))
_WIDE_LEVELS = (0.01, *SECURITY_LEVELS, 0.99)


def odds(value: PresentValue, assets: float) -> str:
    """The chance that the assets suffice, for a sentence."""
    share = value.distribution.probability(assets).value
    if value.method is Method.SIMULATION:
        return chance(share, value.model.paths)
    return chance(min(max(share, 1e-9), 1 - 1e-9), 0)


def _run(named: NamedInputs, progress: Progress) -> Findings:
    valuation = Valuation.read(named)
    value, net = (valuation.value(names.BENEFITS, each) for each in (False, True))
    curve = tables.percentiles(value, _CHART_LEVELS)
    pages = [_summary(valuation, value, net, curve), _liabilities(valuation)]
    progress.say("Methods", 0.5)
    pages.append(_distribution(value, curve))
    needed, assets = value.percentile(valuation.level), valuation.assets
    headline = {
        "security_level": valuation.level,
        "assets_needed": needed.value,
        "assets_needed_standard_error": finite(needed.standard_error),
        "spv_method": str(value.method),
        "spv_mean": finite(value.mean.value),
        "spv_stdev": finite(value.deviation.value),
        "probability_sufficient": value.distribution.probability(assets).value,
        "assets_needed_with_contributions": net.percentile(valuation.level).value,
        "probability_with_contributions": net.distribution.probability(assets).value,
    }
    return Findings(pages, headline)


STUDY = Study("spv", "Assets needed", "How much to hold to be sure of paying the benefits.", _run)


def _summary(valuation: Valuation, value: PresentValue, net: PresentValue, curve: Table) -> Page:
    level, assets = valuation.level, valuation.assets
    needed = value.percentile(level).value
    lead = (
        f"To be {percent(level)} sure of paying all benefits with no more contributions, the plan "
        f"needs {amount(needed)}. It holds {amount(assets)}, and the chance that this lasts to "
        f"{valuation.fund(names.BENEFITS).last_year} is {odds(value, assets)}."
    )
    if net.model != value.model:
        lead += (
            f" With the contributions it needs {amount(max(net.percentile(level).value, 0))}, and "
            f"the chance is {odds(net, assets)}."
        )
    inputs = valuation.inputs(names.BENEFITS)
    alone, with_contributions = (
        tables.detail(each, assets, level, inputs.payout(each, assets, level))
        for each in (value, net)
    )
    x = "Security level"
    blocks: list[str | Table | Chart] = [
        Chart("Assets needed, with no more contributions", curve, [1], x, "Assets"),
        Chart("The discount rate that this implies", curve, [2], x, "Rate"),
        replace(alone, title="With no more contributions"),
        replace(with_contributions, title="With the contributions"),
        f"The assets are in {valuation.assets_in_words}. {_uncertainty(value.model)} "
        "Mortality and other experience are as assumed.",
    ]
    return Page("Assets needed", "How much must the plan hold?", lead, blocks, True, width=14)


def _uncertainty(model: SpvModel) -> str:
    if model.uncertain_payments:
        return "Returns and inflation are uncertain."
    if model.commitment.indexation is None:
        return "Only returns are uncertain: the payments are fixed, whatever inflation does."
    return "Only returns are uncertain: inflation is as estimated."


def _liabilities(valuation: Valuation) -> Page:
    blocks: list[str | Table | Chart] = []
    sums = []
    for stream in valuation.streams:
        value = valuation.value(stream)
        blocks.append(replace(tables.percentiles(value, SECURITY_LEVELS), title=STREAMS[stream]))
        sums.append(f"{STREAMS[stream].lower()} {amount(value.percentile(valuation.level).value)}")
    lead = f"At a security level of {percent(valuation.level)}: {'; '.join(sums)}."
    note = (
        "Each implied rate discounts the expected payments to the assets needed. The mean of the "
        "tail is what is needed on average when that is not enough. Percentiles of separate "
        "streams do not add up."
    )
    title = "What does each level of security cost?"
    return Page("Security levels", title, lead, [note, *blocks], True, first_width=14, width=14)


def _distribution(value: PresentValue, curve: Table) -> Page:
    cash = tables.money(value.model)
    columns, found = [Column("Security level", PERCENT)], []
    for method in Method:
        columns.append(Column(method.capitalize(), cash))
        try:
            other = PresentValue(replace(value.model, method=method))
        except InputError:  # a fit that does not apply
            other = None
        applies = other is not None and other.method is method
        at = other.distribution.percentiles(_WIDE_LEVELS) if other and applies else None
        found.append(at or [UNKNOWN] * len(_WIDE_LEVELS))
    simulated = found[list(Method).index(Method.SIMULATION)]
    rows: list[list[Value]] = [
        [level, *(each.value for each in by_method), sampled.standard_error]
        for level, sampled, *by_method in zip(_WIDE_LEVELS, simulated, *found, strict=True)
    ]
    columns.append(Column("Std error of simulation", cash))
    methods = Table("Assets needed by each method", columns, rows)
    lead = f"All benefits, with no more contributions. {value.method_in_words}"
    title = "The whole distribution"
    return Page("Distribution", title, lead, [methods, curve], first_width=14, width=14)
