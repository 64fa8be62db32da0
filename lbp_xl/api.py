"""The names of the engine that are promised for good. `lbp_xl` hands them out when asked."""

from lbp_xl.economy.curves import Curve as Curve
from lbp_xl.economy.estimates import Estimate as Estimate
from lbp_xl.economy.market.model import Market as Market
from lbp_xl.economy.sampling import Simulation as Simulation
from lbp_xl.optimal.dynamic import Dynamic as Dynamic
from lbp_xl.solvency.bankruptcy import bankruptcy_curve as bankruptcy_curve
from lbp_xl.solvency.fund import Model as Model
from lbp_xl.solvency.ladder import Ladder as Ladder
from lbp_xl.solvency.market.hedged import Hedged as Hedged
from lbp_xl.solvency.mix import Mix as Mix
from lbp_xl.solvency.multiples import fam as fam
from lbp_xl.solvency.multiples import lump_sum as lump_sum
from lbp_xl.solvency.multiples import sam as sam
from lbp_xl.solvency.plan import Plan as Plan
from lbp_xl.solvency.ratios import funded_ratio as funded_ratio
from lbp_xl.solvency.ratios import present_value as present_value
from lbp_xl.solvency.ratios import risk_free_funded_ratio as risk_free_funded_ratio
from lbp_xl.solvency.requirement import Limits as Limits
