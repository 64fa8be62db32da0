"""The assumptions that say what a schedule's years and amounts mean."""

from dataclasses import replace

from lbp_xl.cells import kinds
from lbp_xl.cells.assumptions import Assumption, choice
from lbp_xl.cells.kinds import RATE
from lbp_xl.economy.conventions import Compounding, Timing
from lbp_xl.inputs.solvency.strategies import DAS
from lbp_xl.solvency.plan import Basis, Plan

BASIS = choice(
    "Liability basis",
    Basis,
    Plan.basis,
    "real: today's money, grows with inflation. fixed: as it will be paid. projected: holds "
    "growth at the inflation estimate, and moves with the surprise.",
)
_OTHER = "the default here. {} takes {}, so set it where their figures stand side by side"
BASIS = replace(BASIS, source=_OTHER.format("LBP_PV", "fixed"))
COMPOUNDING = choice(
    "Compounding",
    Compounding,
    Plan.compounding,
    "How the discount rate, a curve's rates and the inflation estimate are quoted.",
)
COMPOUNDING = replace(COMPOUNDING, source=_OTHER.format("LBP_PV", "annual"))
TIMING = choice("Timing", Timing, Plan.timing, "When in each year its cash flows fall.")
FIRST_YEAR = Assumption(
    "First year",
    kinds.CALENDAR_YEAR,
    None,
    "The calendar year that is year 1. If blank, the earliest year in the schedules.",
)
INFLATION_ESTIMATE = Assumption(
    "Inflation estimate",
    RATE,
    Plan.inflation_estimate,
    "Yearly rate used to project payments.",
    DAS,
)
# Formulas that take `payments` follow the conventions of their own papers.
PAYMENTS_BASIS = replace(BASIS, default=str(Basis.FIXED), source=_OTHER.format("LBP_SAM", "real"))
PAYMENTS_COMPOUNDING = replace(
    COMPOUNDING, default=str(Compounding.ANNUAL), source=_OTHER.format("LBP_SAM", "continuous")
)
