"""Cells to a scheme: its funding policy, its valuation basis, and the thresholds of its risks."""

from dataclasses import dataclass, replace

import numpy as np

from lbp_xl.cells.assumptions import Assumption
from lbp_xl.cells.grid import Grid
from lbp_xl.economy.curves import Curve
from lbp_xl.errors import InputError
from lbp_xl.funding.bases import Margins, knows_earned_payments
from lbp_xl.funding.entrants import LEVEL_PENSION, PAID_FOR, WAIT, with_entrants
from lbp_xl.funding.later import flows_later
from lbp_xl.funding.policy import Policy, Scheme, ValuationBasis
from lbp_xl.funding.risks import Thresholds
from lbp_xl.funding.surplus import Surplus
from lbp_xl.funding.valuation import expected_costs, expected_liabilities, shortfall_in_returns
from lbp_xl.inputs.benefits import assumptions as benefits
from lbp_xl.inputs.benefits import service
from lbp_xl.inputs.benefits.as_at import at_valuation, carried, unforeseen_pay
from lbp_xl.inputs.benefits.insurance import read_buy_out_terms
from lbp_xl.inputs.funding import assumptions as names
from lbp_xl.inputs.funding.basis import read_basis, reconcile
from lbp_xl.inputs.funding.policy import SHARE_OF_PAYROLL, with_policy
from lbp_xl.inputs.markets.hedged import read_hedged
from lbp_xl.inputs.portfolios.allocation import read_allocation
from lbp_xl.inputs.simulation import SEED
from lbp_xl.inputs.solvency.assumptions import AA, SPONSOR_FAILURE
from lbp_xl.inputs.solvency.cash_flows import CashFlows, is_filled
from lbp_xl.inputs.solvency.plan import PlanInputs
from lbp_xl.inputs.solvency.strategies import chosen_strategy
from lbp_xl.solvency.market.allocation import Allocation
from lbp_xl.solvency.market.hedged import Hedged

_LOOK_AHEAD, _RUNNING_OFF = 20, 0.75  # years; and the share of year 1's cost that is then left


@dataclass(frozen=True)
class FundingInputs:
    """A scheme as read, which can go on to read what only some of its tables need."""

    inputs: PlanInputs
    discount_rate: Grid
    scheme: Scheme

    @classmethod
    def read(
        cls, inputs: PlanInputs, discount_rate: Grid, invested: bool = True
    ) -> "FundingInputs":
        """Without `invested` it is only to be valued, and nothing else is read."""
        inputs, given = inputs.valued_at(discount_rate), inputs.assumptions
        flows = inputs.at_valuation
        policy, working = read_basis(flows)
        discount = _discount(inputs, discount_rate, policy)
        if invested:
            model = inputs.model(with_treasury=discount is None and inputs.markets is not None)
        else:
            model = inputs.model_to_value()
        if discount is None and inputs.markets is None:  # on the AA model's curve
            model = replace(
                model, economy=replace(model.economy, aa=inputs.projecting().vasicek(AA))
            )
            given.used_if(invested).use(SEED)
        if invested and policy.responds and given[SPONSOR_FAILURE]:  # even with no normal cost
            given.use(SEED)
        if working.liability and model.plan.sponsor_failure and not service.knows_earned(flows):
            raise InputError(
                f'{given.place}: accrual stops when the sponsor fails, and an "Accrued liability" '
                'does not say which payments are then left. Give "Accrued payments", or clear '
                '"Sponsor failure".'
            )
        scheme = Scheme(at_valuation(inputs, model), discount, policy, service=working)
        reconcile(flows, scheme)
        if service.has_entrants(flows):
            scheme = replace(_with_entrants(flows, scheme), closed_group=model)
        scheme = carried(inputs, with_policy(flows, scheme) if invested else scheme)
        if invested and (shortfall := shortfall_in_returns(scheme)):
            discount_rate.note(shortfall)
        return cls(inputs, discount_rate, scheme)

    @property
    def labels(self) -> list[int]:
        return self.inputs.labels

    @property
    def still_owed(self) -> float:
        """At the end of the last year, if the payments stop while the plan goes on; else 0."""
        stops = service.stops_early(self.inputs)
        return max(float(expected_liabilities(self.scheme)[-1]), 0.0) if stops else 0.0

    @property
    def allocation(self) -> Allocation | None:
        given = self.inputs.assumptions
        if chosen_strategy(given.used_if(False)) != "allocation":
            return None
        return read_allocation(given, self.inputs.at_valuation.first_year).allocation

    def surplus(self, allocation: Allocation) -> Surplus:
        """Under those classes, with today's swaps."""
        inputs, hedges = self.inputs, (0.0, 0.0)
        if inputs.markets:
            inputs.markets.use_under(Hedged(1, 0, portfolio=allocation), True, inputs.plan.indexed)
            held = read_hedged(
                inputs.assumptions, inputs.plan, inputs.at_valuation.first_year, False, allocation
            )
            hedges = held.holdings[0][1:]
        return Surplus.of(self.scheme, allocation, hedges)

    @property
    def margins(self) -> Margins:
        """They count only where what is earned can be valued on a curve."""
        inputs, given = self.inputs, self.inputs.assumptions
        if not (inputs.markets and knows_earned_payments(self.scheme)):
            return Margins()
        inputs.projecting().market("A basis").use_curves(breakeven=inputs.plan.indexed)
        given.use(inputs.compounding)
        return Margins(given[names.LOW_MARGIN], *read_buy_out_terms(inputs))

    @property
    def payroll(self) -> tuple[float, ...]:
        """By year; empty if none is given."""
        inputs = self.inputs
        amounts = flows_later(np.array(service.read_payroll(inputs.at_valuation)), inputs.elapsed)
        if not amounts.any():
            return ()
        amounts = amounts * unforeseen_pay(inputs, self.scheme)
        grid, costs = inputs.assumptions[names.PAYROLL], expected_costs(self.scheme).normal
        paid = float(costs[0] or inputs.plan.contributions[0])
        if amounts[0] and (paid > 5 * amounts[0] or amounts[0] > 50 * sum(inputs.plan.liabilities)):
            grid.warn(f"The payroll is {amounts[0]:,.10g}: check that it is in the plan's unit.")
        later = min(_LOOK_AHEAD, len(amounts)) - 1
        if amounts[later] > amounts[0] and costs[later] < _RUNNING_OFF * costs[0]:
            grid.warn(
                f"By {inputs.year(later + 1)} the normal cost falls from {costs[0]:,.6g} to "
                f"{costs[later]:,.6g} while the payroll grows: they are of two different groups, "
                'so shares of payroll are too low. Give "Normal cost rate" to add new entrants, or '
                "the closed group's own payroll by year."
            )
        return tuple(amounts.tolist())

    @property
    def thresholds(self) -> Thresholds:
        return self.thresholds_within(self.inputs.assumptions[names.HORIZON])

    def thresholds_within(self, horizon: int) -> Thresholds:
        given, payroll = self.inputs.assumptions, self.payroll
        level, jump = (
            self._threshold(each, bool(payroll)) for each in (names.HIGH_CONTRIBUTION, names.JUMP)
        )
        chosen = Thresholds(given[names.LOW_RATIO], level, jump, payroll, horizon)
        return chosen.settled(self.scheme)

    def _threshold(self, assumption: Assumption, as_share: bool) -> float | None:
        given = self.inputs.assumptions
        value: float | None = given[
            replace(assumption, kind=SHARE_OF_PAYROLL) if as_share else assumption
        ]
        if value and not as_share and value < 1 < max(self.inputs.plan.liabilities) / 1000:
            raise InputError(
                f'{given.place}: "{assumption.name}" is {value:g}, which looks like a share. Give '
                '"Payroll" too, or an amount.'
            )
        return value


def _discount(inputs: PlanInputs, grid: Grid, policy: Policy) -> Curve | None:
    if policy.basis is ValuationBasis.MARKET:
        if not grid.omitted:
            grid.note('Not used in forecasts, as "Valuation basis" is "market".')
        return None
    # LibreOffice sends a lone 0 for a skipped argument, and no policy is run at 0%.
    if grid.omitted if policy.responds else grid.blank:
        needs = f'the Funding policy "{policy.method}"' if policy.responds else "a forecast"
        grid.refuse(
            f"found {'a blank' if grid.blank else 0}, but {needs} needs a discount rate to value "
            'the liability. Give one, or set "Valuation basis" to "market".'
        )
    return inputs.discount_curve(grid)


def _with_entrants(flows: CashFlows, scheme: Scheme) -> Scheme:
    given, rate, costs = flows.assumptions, benefits.NORMAL_COST_RATE, service.entrants_cost(flows)
    if is_filled(given, benefits.NEW_ACCRUAL):
        shape = flows.other_payments(given[benefits.NEW_ACCRUAL])
    else:
        shape = LEVEL_PENSION
        given.note(
            f"Each year's cost for new entrants buys a level pension that starts {WAIT} years "
            f'later and lasts {PAID_FOR}. Give "New accrual" for another shape.',
            rate,
        )
    room = flows.plan.years - int(np.flatnonzero(shape)[0])
    if room < len(costs):
        raise InputError(
            f"{given.place}: the payments end in {flows.last_year}, before those of the last new "
            f'entrants would start. Give them until they run off, or set "Open years" to '
            f"{max(room, 0)} or fewer."
        )
    return with_entrants(scheme, costs, shape)
