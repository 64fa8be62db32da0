"""Cells to a journey plan: the low dependency basis, maturity, and the year that is aimed at."""

from dataclasses import dataclass

from lbp_xl.cells.assumptions import table
from lbp_xl.cells.years import read_year
from lbp_xl.funding.bases import knows_earned_payments
from lbp_xl.funding.journey import Journey, journey
from lbp_xl.inputs.funding import assumptions as names
from lbp_xl.inputs.funding.scheme import FundingInputs
from lbp_xl.inputs.schedules import alignment


@dataclass(frozen=True)
class JourneyInputs:
    funding: FundingInputs
    margin: float | None  # of the low dependency basis; None if the inputs do not allow it
    journey: Journey

    @classmethod
    def read(cls, funding: FundingInputs) -> "JourneyInputs":
        inputs, given, margin = funding.inputs, funding.inputs.assumptions, None
        if inputs.markets and knows_earned_payments(funding.scheme):
            inputs.market_model("The low dependency basis")
            given.use(inputs.compounding)
            margin = given[names.LOW_MARGIN]
        else:
            needed = "Accrued payments" if inputs.markets else "Nominal curve"
            given.note(f'The low dependency basis needs "{needed}".', names.LOW_MARGIN)
        grid = table(given, names.MATURITY_CURVE)
        curve = inputs.discount_curve(grid) if grid else None
        return cls(funding, margin, journey(funding.scheme, margin, curve))

    @property
    def maturity(self) -> int | None:
        """Counted from 1, as the target is."""
        return self.journey.maturity(self.funding.inputs.assumptions[names.MATURITY_DURATION])

    @property
    def target(self) -> int | None:
        inputs = self.funding.inputs
        if not inputs.assumptions.given(names.TARGET_YEAR):
            return self.maturity
        cell = inputs.assumptions[names.TARGET_YEAR].single()
        year = alignment.plan_year(read_year(cell), inputs.first_year)
        if year > inputs.plan.years:
            cell.refuse(f"a year no later than the plan's last, {inputs.labels[-1]}")
        return year
