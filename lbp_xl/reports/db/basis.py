"""What was assumed, and what the model leaves out, in plain words."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from lbp_xl.cells.record import Kind, Note
from lbp_xl.funding.valuation import expected_costs
from lbp_xl.inputs.benefits.service import accrues_by_layers, open_years
from lbp_xl.inputs.funding.scheme import FundingInputs
from lbp_xl.reports.db.brief import Brief
from lbp_xl.reports.funding.forecast import rate_in_words
from lbp_xl.reports.plan.summary import Summary
from lbp_xl.reports.wording import amount
from lbp_xl.sheets.page import Page
from lbp_xl.solvency.plan import Basis
from lbp_xl.tables.solvency import percent
from lbp_xl.tables.table import PROSE, TEXT, Column, Table

Row = tuple[str, str]
_WORDS = (
    "A future is one simulated course of markets. Growth assets are shares and the like. "
    "Volatility is the size of a typical year's swing. A swap is a contract that gains when the "
    "payments' cost rises, and loses when it falls. Normal cost pays for benefits being earned."
)


def _page(name: str, title: str, lead: str, heading: str, rows: list[Row]) -> Page:
    table = Table("", [Column("Subject", TEXT), Column(heading, PROSE)], rows)
    return Page(name, title, lead, [table], one_page=True, first_width=20)


def assumed(brief: Brief, notes: list[Note], example: bool) -> Page:
    """`example` is whether the curve is still a template's."""
    summary, funding = brief.summary, brief.funding
    lead = (
        f"The figures come from {summary.paths:,} simulated futures, and are only as good as these "
        "assumptions."
    )
    rows = [*_assumptions(summary, funding)]
    if example:
        rows.append(("Illustrative curves", "The curves are an example's, not those of any day."))
    if any(note.kind is Kind.DEFAULT for note in notes):
        said = (
            "Some market figures were not given, such as how far rates and returns may move. "
            "Illustrative ones stand in for them, and are not today's. The actuary's run record "
            "lists them."
        )
        rows.append(("Illustrative figures", said))
    page = _page("Assumed", "What was assumed?", lead, "Assumption", rows)
    return replace(page, blocks=[*page.blocks, _WORDS])


def _assumptions(summary: Summary, funding: FundingInputs) -> Iterator[Row]:
    valuation, model = summary.valuation, summary.valuation.model
    plan, year = model.plan, valuation.year
    paying = [number for number, paid in enumerate(plan.contributions, 1) if paid]
    yield "Assets", f"{amount(plan.assets)} at market value, in {model.strategy.in_words}."
    yield (
        "Payments",
        f"{amount(plan.projected_payments[0])} in {year(1)}, at most "
        f"{amount(max(plan.projected_payments))} a year, and projected to {year(plan.years)}. They "
        f"fall at the {plan.timing} of each year.",
    )
    yield "Pension increases", _increases(funding)
    yield (
        "Contributions",
        f"{amount(sum(plan.contributions))} is promised in all, the last in {year(paying[-1])}."
        if paying
        else "None is promised.",
    )
    policy = funding.scheme.policy
    if policy.responds:
        yield "Funding policy", f"In the forecasts, contributions are {policy.in_words}."
    if opened := _service(funding):
        yield "Future service", opened
    rate = valuation.discount_basis if funding.scheme.discount else rate_in_words(policy)
    yield "Discount rate", f"On the funding basis, the payments are valued {rate}."
    yield "Markets", _markets(funding)
    markets = funding.inputs.markets
    if markets and markets.drift_of_rates:
        yield "Future interest rates", markets.drift_of_rates
    mortality = "That of the valuation from which the payments came, with no uncertainty."
    if model.economy.payment_risk:
        mortality = (
            "Payments rise and fall with how long the listed members live, by the table given."
        )
    yield "Mortality", mortality


def _service(funding: FundingInputs) -> str:
    scheme, payroll = funding.scheme, funding.payroll
    if not (cost := float(expected_costs(scheme).normal[0])):
        return ""
    said = f"The normal cost is {amount(cost)} in {funding.inputs.year(1)}"
    said += f", or {cost / payroll[0]:.1%} of payroll." if payroll and payroll[0] else "."
    if scheme.closed_group or accrues_by_layers(funding.inputs):
        said += f" The plan stays open for {open_years(funding.inputs.assumptions)} years."
    return said


def _increases(funding: FundingInputs) -> str:
    plan = funding.inputs.plan
    if plan.basis is Basis.FIXED:
        return "Only those already in the payments, whatever inflation does."
    rule = plan.increases
    said = "Payments follow inflation"
    if rule.share < 1:
        said = f"{percent(rule.share)} of the payments follow inflation"
    bounds = (("at least", rule.floor), ("at most", rule.cap))
    limits = [f"{words} {percent(at)}" for words, at in bounds if at is not None]
    said += f", by {' and '.join(limits)} a year." if limits else ", with no cap."
    if plan.basis is Basis.PROJECTED:
        said += f" As supplied, they allow for {percent(plan.inflation_estimate)} a year."
    return said


def _markets(funding: FundingInputs) -> str:
    market = funding.inputs.plan.market
    if market is None:
        return (
            "No yield curve was given. Interest rates and inflation follow a general model, which "
            "is not fitted to today's markets."
        )
    ten = float(market.discount(np.array([10.0]))[0]) ** -0.1 - 1
    return (
        f"Interest rates and inflation start from the curves given, on which the 10-year yield is "
        f"{ten:.2%}, and then move at random."
    )


def left_out(brief: Brief, unanswered: Mapping[str, str]) -> Page:
    """`unanswered` gives the input that each question without a page would need."""
    model = brief.summary.valuation.model
    rows = [
        ("Members", "Pay, retirements, transfers and new members are as the payments assume."),
        ("Markets", "Crashes can be deeper, and come more often, than this model allows."),
        ("Investing", "There are no dealing costs, and no calls for collateral within a year."),
        ("Decisions", "Nobody changes the benefits or the strategy, beyond the rules assumed."),
        ("The wider world", "Changes in law, tax and climate, and any guarantee fund."),
    ]
    if not model.economy.payment_risk:
        rows.insert(0, ("Longevity", "Members may live longer than the payments assume."))
    if not model.plan.sponsor_failure:
        rows.insert(1, ("The sponsor", "It is taken always to pay what is asked of it."))
    if unanswered:
        rows.append(
            (
                "Not answered",
                " ".join(f"{asked} That needs {need}." for asked, need in unanswered.items()),
            )
        )
    lead = (
        "The model measures the risks that it was given. These are not among them, so the true "
        "range of outcomes is wider than the charts show."
    )
    return _page("Left out", "What does the model leave out?", lead, "Left out", rows)
