"""The study of a sale to an insurer: Figures 2-5 of Das et al. for any plan."""

from dataclasses import replace

from lbp_xl.economy.estimates import share_error
from lbp_xl.progress import Progress
from lbp_xl.reports.plan.valuation import Valuation
from lbp_xl.reports.study import Findings, Study
from lbp_xl.reports.wording import chance
from lbp_xl.sheets.page import Chart, Page
from lbp_xl.solvency.inoculation import inoculation_curves
from lbp_xl.solvency.plan import Basis
from lbp_xl.solvency.ratios import risk_free_funded_ratio
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.tables.solvency import YEAR_COLUMN, percent
from lbp_xl.tables.table import PERCENT, Column, Table

_MULTIPLIERS = (1.2, 1.4, 1.6, 1.8)
_THRESHOLD_STEP, _ESTIMATE_STEP = 0.2, 0.01


def _run(named: NamedInputs, progress: Progress) -> Findings:
    valuation = Valuation.read(named)
    model, threshold = valuation.inputs.model(with_treasury=True), valuation.threshold
    plan, economy = model.plan, model.economy
    by_estimate = plan.indexed and plan.basis is Basis.REAL and not economy.market
    step = -_THRESHOLD_STEP if threshold > 1 + _THRESHOLD_STEP else _THRESHOLD_STEP
    other, top = threshold + step, _MULTIPLIERS[-1]
    cases = [(f"Sold at {level:g}", plan, level) for level in (threshold, other)]
    cases += [(f"Funding x{alpha:g}", plan.scaled(alpha), threshold) for alpha in _MULTIPLIERS]
    if by_estimate:
        for move in (-_ESTIMATE_STEP, _ESTIMATE_STEP):
            estimate = plan.inflation_estimate + move
            richer = replace(plan.scaled(top), inflation_estimate=estimate)
            cases.append((f"x{top:g}, inflation {percent(estimate)}", richer, threshold))
    curves = [
        inoculation_curves(replace(model, plan=case), level)
        for _, case, level in progress.each("Sale to an insurer", cases)
    ]

    headings = [f"Bankrupt if sold at {level:g}" for level in (threshold, other)]
    headings += [heading for heading, _, _ in cases]
    shares = [curves[0].bankrupt, curves[1].bankrupt, *(curve.sold for curve in curves)]
    table = Table(
        "Cumulative probabilities: of bankruptcy in the first two columns, then of a sale",
        [YEAR_COLUMN, *(Column(heading, PERCENT) for heading in headings)],
        list(zip(valuation.inputs.labels, *shares, strict=True)),
    )
    figures = [
        ("Bankruptcy, when a sale is possible", [1, 2]),
        ("Sale, by threshold", [3, 4]),
        ("Sale, with more assets and contributions", [3, 5, 6, 7, 8]),
    ]
    if by_estimate:
        figures.append((f"Sale at funding x{top:g}, by inflation estimate", [8, 9, 10]))
    charts = [Chart(title, table, own, "Year", "Cumulative probability") for title, own in figures]

    paths, sold, bankrupt = model.simulation.paths, curves[0].sold[-1], curves[0].bankrupt[-1]
    lead = (
        f"If an insurer takes the plan once its risk-free funded ratio reaches {threshold:g}, the "
        f"chance of a sale by {valuation.inputs.last_year} is {chance(sold, paths)}, and of "
        f"bankruptcy first {chance(bankrupt, paths)}."
    )
    own = economy.market.nominal if economy.market else economy.treasury
    source = "the nominal curve" if economy.market else "the Treasury model"
    if valuation.treasury != own:
        modelled, market = (risk_free_funded_ratio(plan, on) for on in (own, valuation.treasury))
        lead += (
            f" This is on {source}, where today's ratio is {modelled:.3f}, and not on "
            f"the Treasury curve, where it is {market:.3f}."
        )
    worst_error = max(share_error(share, paths).max() for share in shares)
    note = (
        "Each future's ratio is on its own curve."
        if economy.market
        else "Treasury rates here come from the model, even if a market curve gives today's RFFR."
    )
    note += (
        f" No standard error on this sheet is above about {100 * worst_error:.2f} percentage "
        "points."
    )
    if plan.basis is not Basis.REAL and not economy.market:
        note += f" Payments are {plan.basis}, so the inflation estimate has no effect on them."
    if model.exit:
        note += " This sale takes the place of the plan's own releases or buy-out."
    title = "When could an insurer take the plan over?"
    page = Page("Sale to an insurer", title, lead, [*charts, note, table], first_width=8, width=11)
    return Findings([page], {"sold": float(sold), "bankrupt_before_sale": float(bankrupt)})


STUDY = Study("insurer", "Sale to an insurer", "When RFFR reaches the threshold for a sale.", _run)
