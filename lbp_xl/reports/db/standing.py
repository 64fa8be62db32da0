"""Where the plan stands: its assets, its liability and its deficit, on each basis."""

import math
from dataclasses import asdict

from lbp_xl.funding.bases import BUY_OUT, FUNDING, LOW_DEPENDENCY, RISK_FREE, OnBasis
from lbp_xl.funding.sponsor import smoothed_assets
from lbp_xl.inputs.benefits.insurance import buy_in_margin
from lbp_xl.progress import Progress
from lbp_xl.reports.contents import Question
from lbp_xl.reports.db.brief import Brief
from lbp_xl.reports.funding.forecast import basis_in_words
from lbp_xl.reports.study import Findings
from lbp_xl.reports.wording import amount, finite, ratio_format, share
from lbp_xl.sheets.charts import Bars
from lbp_xl.sheets.page import Block, Headline, question
from lbp_xl.tables.funding.valuation import valuation_table
from lbp_xl.tables.solvency import money, percent
from lbp_xl.tables.table import TEXT, Column, Formatted, Table


def position_in_words(own: OnBasis) -> str:
    gap = f"{'a deficit' if own.surplus < 0 else 'a surplus'} of {amount(abs(own.surplus))}"
    return (
        f"The plan is {share(own.funded_ratio)} funded, with {gap}: it has {amount(own.assets)} "
        f"against a liability of {amount(own.liability)}."
    )


def position_headlines(brief: Brief) -> list[Headline]:
    own, cash = brief.bases[FUNDING], money(brief.inputs.plan)
    return [
        Headline(
            "Funded ratio", own.funded_ratio, ratio_format(own.funded_ratio), "At market value."
        ),
        Headline(
            "Deficit" if own.surplus < 0 else "Surplus",
            abs(own.surplus),
            cash,
            "On the funding basis.",
        ),
    ]


def standing(brief: Brief, progress: Progress) -> Findings:
    # No insurer is near for an open plan, and it means to go on relying on its sponsor.
    shown = (FUNDING, RISK_FREE) if brief.is_open else tuple(brief.bases)
    bases = {name: on for name, on in brief.bases.items() if name in shown}
    cash = money(brief.inputs.plan)
    own, whole = bases[FUNDING], valuation_table(brief.funding, bases)
    rows = [
        (
            name.capitalize(),
            on.liability,
            on.surplus,
            Formatted(on.funded_ratio, ratio_format(on.funded_ratio)),
        )
        for name, on in bases.items()
    ]
    sizes = [
        ("Assets", own.assets),
        *((f"Liability: {name}", on.liability) for name, on in bases.items()),
    ]
    chart = Bars(
        "Assets, and the benefits earned to date",
        Table("", [Column("", TEXT), Column("Today", cash)], sizes),
        1,
        "",
    )
    blocks: list[Block] = [*position_headlines(brief)]
    if own.normal_cost:
        blocks.append(
            Headline("Normal cost", own.normal_cost, cash, "Of the coming year's service.")
        )
    if math.isfinite(own.duration):
        blocks.append(
            Headline("Duration", own.duration, "0.0", "The payments' mean term, in years.")
        )
    blocks += [chart, Table("", whole.columns[:4], rows), " ".join(_notes(brief))]
    page = question("Standing", Question.STANDING.value, position_in_words(own), blocks, 18)
    figures = {
        name: {
            key: finite(value)
            for key, value in {
                **asdict(on),
                "surplus": on.surplus,
                "funded_ratio": on.funded_ratio,
            }.items()
        }
        for name, on in brief.bases.items()
    }
    dearest = bases.get(BUY_OUT)
    said = f"At an insurer's price it is {share(dearest.funded_ratio)} funded." if dearest else ""
    return Findings([page], {"valuation": figures}, said)


def _notes(brief: Brief) -> list[str]:
    scheme, plan, own = brief.funding.scheme, brief.inputs.plan, brief.bases[FUNDING]
    notes = [basis_in_words(scheme)]
    if (smoothed := smoothed_assets(scheme)) != own.assets:
        notes.append(
            f"On smoothed assets of {amount(smoothed)} it is {share(smoothed / own.liability)} "
            "funded."
        )
    if RISK_FREE in brief.bases and brief.is_open:
        notes.append("The risk-free basis is at the yields of government bonds.")
    elif RISK_FREE in brief.bases:
        margins = brief.funding.margins
        bare = ", with nothing for its margin" if not (margins.buy_out or margins.loading) else ""
        notes.append(
            f"The risk-free basis is at the yields of government bonds, and {LOW_DEPENDENCY} at "
            f"those plus {percent(margins.low_dependency)}. Buy-out is an insurer's price{bare}."
        )
    if brief.inputs.uninsured:
        notes.append(
            "The insurance policy and the payments that it meets are left out of both sides."
        )
    if math.isfinite(margin := buy_in_margin(brief.inputs)):
        notes.append(
            f"Its premium of {amount(plan.premium_paid)} yields {margin:+.2%} over government "
            "bonds."
        )
    return notes
