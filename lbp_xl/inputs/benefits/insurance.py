"""Cells to a buy-in, and to an insurer's terms for a buy-out."""

import math
from dataclasses import replace
from typing import TypeVar

import numpy as np

from lbp_xl.cells.kinds import Number
from lbp_xl.errors import InputError, require
from lbp_xl.inputs.benefits import assumptions as names
from lbp_xl.inputs.benefits.service import require_earned, within_payments
from lbp_xl.inputs.markets.assumptions import BUYOUT_LOADING, BUYOUT_MARGIN, BUYOUT_QUOTE
from lbp_xl.inputs.solvency.cash_flows import CashFlows, is_filled, is_one_amount
from lbp_xl.inputs.solvency.economy import use_projection
from lbp_xl.projection.accrual import Accrual
from lbp_xl.solvency.market.sale import Insurer

_Flows = TypeVar("_Flows", bound=CashFlows)
_SHARE = Number(
    "a share of the payments, from 0 to under 100%, or amounts by year", 0, 0.9999, "0%"
)
_LIKELY_MARGIN = 0.03


def with_buy_in(flows: _Flows) -> _Flows:
    """The policy meets its payments exactly, so both are left out of the plan."""
    given, plan = flows.assumptions, flows.plan
    if not is_filled(given, names.INSURED):
        return flows
    grid = given[names.INSURED]
    premium = given.required(names.PREMIUM, "payments are insured (enter 0 if it is paid already)")
    if given.given(names.ACCRUED_LIABILITY):
        grid.refuse('a buy-in changes the liability, so clear "Accrued liability".')
    require_earned(flows, "A buy-in")
    use_projection(flows)
    if is_one_amount(grid):
        insured = _SHARE.read(grid.single()) * plan.earned_payments
    else:
        insured = within_payments(flows, grid, flows.other_payments(grid), plan.earned_payments)
    if np.allclose(insured, plan.earned_payments):
        grid.refuse('these are all the payments. For that, set "Endgame" to "buy out".')
    require(
        premium <= plan.assets,
        f'{given.place}: the "Buy-in premium", {premium:,.10g}, is more than the assets, '
        f"{plan.assets:,.10g}.",
    )
    whole, accrual = plan.projected_payments, plan.accrual
    if accrual:
        accrual = Accrual.of(
            np.maximum(accrual.earned * whole - insured, 0), accrual.expenses * whole
        )
    left = replace(plan, assets=plan.assets - premium, premium_paid=premium)
    flows = replace(
        flows, plan=left.paying(np.maximum(whole - insured, 0), accrual), uninsured=plan
    )
    grid.note(
        "The assets, the liability and the funded ratio leave out the policy and its payments."
    )
    return flows


def buy_in_margin(flows: CashFlows) -> float:
    """The yield over the Nominal curve that the premium implies. NaN if that is not known."""
    plan, whole = flows.plan, flows.uninsured
    if not (whole and plan.market and plan.premium_paid):
        return math.nan
    insured = whole.paying(np.maximum(whole.earned_payments - plan.earned_payments, 0), None)
    return Insurer.margin_for(insured, plan.premium_paid)


def say_buy_in_margin(flows: CashFlows) -> None:
    if not (flows.plan.market and flows.plan.premium_paid):
        return
    margin, given = buy_in_margin(flows), flows.assumptions
    if abs(margin) <= _LIKELY_MARGIN:
        given.note(f"The premium implies a yield of {margin:+.2%} over the curve.", names.PREMIUM)
    else:
        given.warn(
            f'The "Buy-in premium" implies a yield more than {_LIKELY_MARGIN:.0%} from the curve. '
            "Check it against the insured payments.",
            names.PREMIUM,
        )


def read_buy_out_terms(flows: CashFlows) -> tuple[float, float]:
    """The margin, as the curve is quoted, and the loading."""
    given, quote = flows.assumptions, flows.assumptions[BUYOUT_QUOTE]
    loading, plan = given[BUYOUT_LOADING], flows.uninsured or flows.plan
    if quote is None:
        given.used_if(given[BUYOUT_MARGIN]).use(flows.compounding)
        return given[BUYOUT_MARGIN], loading
    margin, at_curve = Insurer.margin_for(plan, quote, loading), Insurer(0, loading).price(plan)
    if not abs(margin) <= _LIKELY_MARGIN:
        raise InputError(
            f'{given.place}: the "Buy-out quote" is {quote:,.8g}, and the price on the curve is '
            f"{at_curve:,.8g}. No margin within {_LIKELY_MARGIN:.0%} gives that: check its unit."
        )
    if given.peek(BUYOUT_MARGIN) and abs(given[BUYOUT_MARGIN] - margin) > 1e-4:
        raise InputError(
            f'{given.place}: the "Buy-out quote" implies a margin of {margin:.2%}, but the '
            f'"Buy-out margin" is {given[BUYOUT_MARGIN]:.2%}. Give one of them.'
        )
    given.note(f"The quote implies a margin of {margin:+.2%} over the curve.", BUYOUT_QUOTE)
    return margin, loading
