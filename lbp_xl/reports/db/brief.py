"""What every page of a plan's report starts from."""

from dataclasses import dataclass
from functools import cached_property

from lbp_xl.funding.bases import OnBasis, valuation
from lbp_xl.inputs.funding.assumptions import CANDIDATES
from lbp_xl.inputs.funding.candidates import PlanGrids, candidate_inputs
from lbp_xl.inputs.funding.scheme import FundingInputs
from lbp_xl.inputs.solvency.plan import PlanInputs
from lbp_xl.reports.plan.summary import Summary
from lbp_xl.sources.workbook import NamedInputs


@dataclass(frozen=True)
class Brief:
    named: NamedInputs
    funding: FundingInputs
    limit: float  # on bankruptcy
    grids: PlanGrids
    summary: Summary

    @property
    def inputs(self) -> PlanInputs:
        return self.funding.inputs

    @cached_property
    def bases(self) -> dict[str, OnBasis]:
        return valuation(self.funding.scheme, self.funding.margins)

    @cached_property
    def candidates(self) -> dict[str, FundingInputs]:
        """The plan as it stands comes first."""
        return candidate_inputs(self.inputs.assumptions[CANDIDATES], self.funding, self.grids)

    @property
    def is_open(self) -> bool:
        """Are benefits still being earned, under a policy that pays for them?"""
        scheme = self.funding.scheme
        accruing = scheme.normal_costs.any() or (scheme.counted and scheme.counted.open_years)
        return bool(accruing and scheme.policy.responds)
