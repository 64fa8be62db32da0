"""Cells to a journey plan: the low dependency basis, maturity, and the year that is aimed at."""

import math
from dataclasses import dataclass

from lbp_xl.cells.assumptions import table
from lbp_xl.cells.years import read_year
from lbp_xl.economy.estimates import Estimate
from lbp_xl.errors import NoAnswer
from lbp_xl.funding.bases import knows_earned_payments
from lbp_xl.funding.journey import Journey, Target, contribution_for_target, journey
from lbp_xl.inputs.benefits.assumptions import INSURED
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
        if inputs.uninsured:
            given.warn(
                "The duration leaves out the insured payments. Where a rule counts them, clear the "
                "buy-in to find the year of maturity.",
                INSURED,
            )
        grid = table(given, names.MATURITY_CURVE)
        curve = inputs.discount_curve(grid) if grid else None
        return cls(funding, margin, journey(funding.scheme, margin, curve))

    def target(self) -> Target:
        inputs, given, low = (
            self.funding.inputs,
            self.funding.inputs.assumptions,
            self.journey.low_dependency,
        )
        if low is None or self.margin is None:
            raise NoAnswer(
                'The low dependency basis needs a "Nominal curve" and "Accrued payments".'
            )
        year = maturity = self.journey.maturity(given[names.MATURITY_DURATION])
        if given.given(names.TARGET_YEAR):
            cell = given[names.TARGET_YEAR].single()
            year = alignment.plan_year(read_year(cell), inputs.first_year)
            if year > inputs.plan.years:
                cell.refuse(f"a year no later than the plan's last, {inputs.labels[-1]}")
        chance = contribution = Estimate.exact(math.nan)
        wanted = given.used_if(year and year > 1)[names.TARGET_CHANCE]
        if year:
            chance = Estimate.normal(low.funded[year - 1], low.standard_errors[year - 1])
            try:
                contribution = contribution_for_target(
                    self.funding.scheme, self.margin, year, wanted
                )
            except NoAnswer as reason:
                given.note(str(reason), names.TARGET_YEAR)
        return Target(maturity, year, chance, wanted, contribution)
