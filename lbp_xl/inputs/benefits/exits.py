"""Cells to what leaves a plan besides benefits."""

import math
from collections.abc import Callable

from lbp_xl.cells.assumptions import Assumptions
from lbp_xl.economy.curves import Curve
from lbp_xl.funding.endgame import Endgame
from lbp_xl.funding.policy import Policy, Scheme, ValuationBasis
from lbp_xl.inputs.benefits.as_at import at_valuation, carried
from lbp_xl.inputs.benefits.assumptions import ENDGAME, THRESHOLD
from lbp_xl.inputs.benefits.insurance import read_buy_out_terms
from lbp_xl.inputs.benefits.service import require_earned
from lbp_xl.inputs.funding.assumptions import BASIS
from lbp_xl.inputs.funding.basis import read_basis
from lbp_xl.inputs.simulation import SEED
from lbp_xl.inputs.solvency.assumptions import AA
from lbp_xl.inputs.solvency.cash_flows import CashFlows
from lbp_xl.inputs.solvency.economy import use_projection
from lbp_xl.solvency.fund import Model


def leaves_at_market_prices(given: Assumptions) -> bool:
    at_market = given.given(THRESHOLD) and given.peek(BASIS) == ValuationBasis.MARKET
    return bool(at_market or given.peek(ENDGAME) == "buy out")


def read_exit(flows: CashFlows, model: Model, discount: Callable[[], Curve]) -> Endgame | None:
    """`discount` reads the rate of the fixed basis, if that is needed."""
    given, terms = flows.assumptions, (0.0, 0.0)
    threshold, sold = given[THRESHOLD], given[ENDGAME] == "buy out"
    if sold:
        flows.market("A buy-out")
        require_earned(flows, "A buy-out")
        terms = read_buy_out_terms(flows)
    if threshold is None:
        unvalued = Policy(basis=ValuationBasis.MARKET)
        return Endgame(math.inf, True, *terms, policy=unvalued) if sold else None
    policy, service = read_basis(flows.at_valuation)
    curve = discount() if policy.basis is ValuationBasis.FIXED else None
    use_projection(flows)
    given.used_if(curve is None and not flows.markets).use(*AA, SEED)
    scheme = carried(flows, Scheme(at_valuation(flows, model), curve, policy, service=service))
    return Endgame(threshold, sold, *terms, curve, scheme.policy, scheme.service)
