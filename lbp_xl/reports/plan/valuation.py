"""A plan template's inputs, read and checked."""

from dataclasses import dataclass

from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import MULTIPLE, RATE, YEARS
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.vasicek import Vasicek
from lbp_xl.funding.policy import ValuationBasis
from lbp_xl.funding.valuation import position
from lbp_xl.inputs.benefits.assumptions import ACCRUED_LIABILITY
from lbp_xl.inputs.benefits.service import coverage
from lbp_xl.inputs.funding.assumptions import BASIS
from lbp_xl.inputs.funding.scheme import FundingInputs
from lbp_xl.inputs.solvency.plan import PlanInputs, read_max_bankruptcy
from lbp_xl.reports.plan import templates as names
from lbp_xl.reports.study import read_assumptions
from lbp_xl.reports.template import ASSUMPTIONS
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.requirement import Limits
from lbp_xl.solvency.sensitivity import has_own_inflation
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.tables.solvency import percent


@dataclass(frozen=True)
class Valuation:
    inputs: PlanInputs
    model: Model
    discount: Curve
    discount_basis: str  # in words
    treasury: Curve | Vasicek
    max_bankruptcy: float
    limits: Limits | None
    funding_years: int
    threshold: float
    real_discount: bool = False  # was `discount` given as real rates?
    liability: float | None = None  # on the funding basis, if it is not the payments at `discount`

    @classmethod
    def read(cls, named: NamedInputs) -> "Valuation":
        schedules = named[names.CONTRIBUTIONS], named[names.LIABILITIES]
        inputs = PlanInputs.read(named[names.ASSETS], *schedules, read_assumptions(named))
        on_curve = not named[names.DISCOUNT_CURVE].blank
        rate = named[names.DISCOUNT_CURVE if on_curve else names.DISCOUNT_RATE]
        inputs = inputs.valued_at(rate)
        discount = inputs.discount_curve(rate)
        limits = named[names.LIMITS]
        model = inputs.model()
        if count := model.strategy.own_paths:
            inflation = ", and of the inflation model" if has_own_inflation(model) else ""
            named[ASSUMPTIONS].note(
                f"The {count:,} scenarios take the place of Paths and Sampling{inflation}."
            )
        return cls(
            inputs,
            model,
            discount,
            "on the discount curve" if on_curve else f"at {percent(RATE.read(rate.single()))}",
            inputs.treasury(named[names.TREASURY_CURVE]),
            read_max_bankruptcy(named[names.MAX_BANKRUPTCY]),
            None if limits.blank else inputs.limits(limits),
            min(int(YEARS.read(named[names.FUNDING_YEARS].single())), inputs.plan.years),
            MULTIPLE.read(named[names.SALE_THRESHOLD].single()),
            inputs.is_real(rate),
            _own_liability(inputs, rate, typed=not named[names.DISCOUNT_RATE].blank),
        )

    @property
    def risk_free_basis(self) -> str:
        market = self.model.economy.market
        if market and self.treasury == market.nominal:
            return "the nominal curve"
        return "the Treasury curve" if isinstance(self.treasury, Curve) else "the Treasury model"

    def year(self, number: int) -> str:
        return self.inputs.year(number)


def _own_liability(inputs: PlanInputs, rate: Grid, typed: bool) -> float | None:
    given = inputs.assumptions
    at_market = given.peek(BASIS) == ValuationBasis.MARKET and not typed
    if not (at_market or coverage(inputs) or given.given(ACCRUED_LIABILITY)):
        return None
    return position(FundingInputs.read(inputs, rate, invested=False).scheme).liability
