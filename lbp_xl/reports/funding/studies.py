"""The funding studies of a plan workbook, or of plain files."""

from lbp_xl.inputs.funding.assumptions import CANDIDATES
from lbp_xl.inputs.funding.candidates import PlanGrids, read_candidates
from lbp_xl.inputs.funding.scheme import FundingInputs
from lbp_xl.inputs.solvency.plan import PlanInputs, read_max_bankruptcy
from lbp_xl.progress import Progress
from lbp_xl.reports.funding.candidates import candidate_findings
from lbp_xl.reports.funding.forecast import forecast_findings
from lbp_xl.reports.study import Findings, Study, read_assumptions
from lbp_xl.sources.workbook import NamedInputs


def read_with_grids(named: NamedInputs) -> tuple[FundingInputs, float, PlanGrids]:
    """With the limit on bankruptcy, and the ranges from which a case is read afresh."""
    from lbp_xl.reports.plan import templates as names  # its package lists these studies

    plan = named[names.ASSETS], named[names.CONTRIBUTIONS], named[names.LIABILITIES]
    inputs = PlanInputs.read(*plan, read_assumptions(named))
    rate = named[names.DISCOUNT_RATE if named[names.DISCOUNT_CURVE].blank else names.DISCOUNT_CURVE]
    limit = read_max_bankruptcy(named[names.MAX_BANKRUPTCY])
    return FundingInputs.read(inputs, rate), limit, plan


def read_funding(named: NamedInputs) -> tuple[FundingInputs, float]:
    """With the limit on bankruptcy."""
    return read_with_grids(named)[:2]


def _run(named: NamedInputs, progress: Progress) -> Findings:
    funding, limit, plan = read_with_grids(named)
    schemes = read_candidates(funding.inputs.assumptions[CANDIDATES], funding, plan)
    own = 1 / len(schemes)
    found = forecast_findings(funding, progress.part(0, own))
    if len(schemes) == 1:
        return found
    more = candidate_findings(funding, schemes, limit, progress.part(own, 1))
    return Findings([*found.pages, *more.pages], {**found.headline, **more.headline})


STUDY = Study(
    "forecast",
    "Funding forecast",
    "The funded ratio and contributions under the funding policy, their risks, and any candidates.",
    _run,
)
