"""The defined names that this template adds to those of the plan and present-value templates."""

from lbp_xl.cells.assumptions import Assumption
from lbp_xl.cells.kinds import Choice
from lbp_xl.formulas.catalogue import ALL_ASSUMPTIONS
from lbp_xl.inputs.markets.assumptions import FOR_BUYOUT
from lbp_xl.reports.template import LAST_VALUATION as LAST_VALUATION

TERMS, OPTIMAL = "Terms", "Optimal_policy"
SERVICE_COST = "Service_cost"
NORMAL_COST, CANDIDATES = "Normal_cost_table", "Candidates_table"
DIALECTS = Choice(("US", "UK"))

_BY_NAME = {each.name: each for each in (*FOR_BUYOUT, *ALL_ASSUMPTIONS)}


def assumption(name: str) -> Assumption:
    """As the solvency formulas declare it, where families differ in its default."""
    return _BY_NAME[name]
