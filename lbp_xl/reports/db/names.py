"""The defined names that this template adds to those of the plan and present-value templates."""

from lbp_xl.cells.assumptions import Assumption
from lbp_xl.cells.kinds import Choice
from lbp_xl.formulas.catalogue import ALL_ASSUMPTIONS
from lbp_xl.inputs.markets.assumptions import FOR_BUYOUT
from lbp_xl.reports.template import LAST_VALUATION as LAST_VALUATION
from lbp_xl.reports.template import Need

TERMS, OPTIMAL = "Terms", "Optimal_policy"
SERVICE_COST = "Service_cost"
NORMAL_COST, CANDIDATES = "Normal_cost_table", "Candidates_table"
DIALECTS = Choice(("US", "UK"))

AS_AT, NOMINAL_CURVE = "As_at", "Nominal_curve_table"

DECISIVE = (  # their defaults are the papers', and seldom a real plan's
    Need("the Liability basis", ["Liability_basis"], vital=False),
    Need(
        "how the assets are invested, on Investments",
        ["Strategy", "Portfolio_return", "Growth_fraction", "Asset_classes_table"],
        vital=False,
    ),
)
NEEDS = (
    Need("the Plan name", ["Plan_name"], vital=False),
    Need("the Valuation date", ["Valuation_date"], vital=False),
    Need("the Money unit", ["Money_unit"], vital=False),
    Need("the Assets", ["Assets"]),
    Need(
        "a Discount rate, or a curve on Markets", ["Discount_rate", "Discount_curve", NOMINAL_CURVE]
    ),
    Need("the Bankruptcy limit", ["Max_bankruptcy"]),
    Need("the benefit payments, on Cash flows", ["Liabilities"]),
    *DECISIVE,
)

_BY_NAME = {each.name: each for each in (*FOR_BUYOUT, *ALL_ASSUMPTIONS)}


def assumption(name: str) -> Assumption:
    """As the solvency formulas declare it, where families differ in its default."""
    return _BY_NAME[name]
