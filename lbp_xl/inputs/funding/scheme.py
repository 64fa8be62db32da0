"""Cells to a funding policy, its valuation basis, and the thresholds of its risks."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

from lbp_xl.cells.assumptions import Assumption, Assumptions, has_figures
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import AMOUNT, Number
from lbp_xl.economy.curves import Curve
from lbp_xl.errors import InputError, NoAnswer
from lbp_xl.funding.policy import Method, Policy, Scheme, ValuationBasis
from lbp_xl.funding.risks import Thresholds
from lbp_xl.funding.valuation import position, shortfall_in_returns
from lbp_xl.inputs.funding import assumptions as names
from lbp_xl.inputs.schedules import alignment
from lbp_xl.inputs.schedules import schedule as schedules
from lbp_xl.inputs.simulation import SEED
from lbp_xl.inputs.solvency.assumptions import AA, MULTIPLIER, SPONSOR_FAILURE
from lbp_xl.inputs.solvency.plan import PlanInputs

_SHARE = Number("a share of Payroll, from 0 to 500%", 0, 5, "0.0%")


@dataclass(frozen=True)
class FundingInputs:
    """A scheme as read, which can go on to read what only some of its tables need."""

    inputs: PlanInputs
    discount_rate: Grid
    scheme: Scheme

    @classmethod
    def read(cls, inputs: PlanInputs, discount_rate: Grid) -> "FundingInputs":
        policy = _policy(inputs)
        discount = _discount(inputs, discount_rate, policy)
        model = inputs.model(with_treasury=discount is None and inputs.markets is not None)
        if discount is None and inputs.markets is None:  # on the AA model's curve
            inputs.projecting().vasicek(AA)
            inputs.assumptions.use(SEED)
        if policy.responds and inputs.assumptions[SPONSOR_FAILURE]:  # even with no normal cost
            inputs.assumptions.use(SEED)
        scheme = Scheme(model, discount, policy)
        _question_normal_cost(inputs.assumptions, scheme)
        if shortfall := shortfall_in_returns(scheme):
            discount_rate.note(shortfall)
        return cls(inputs, discount_rate, scheme)

    @property
    def labels(self) -> list[int]:
        return self.inputs.labels

    @property
    def payroll(self) -> tuple[float, ...]:
        """By year; empty if none is given."""
        given, years = self.inputs.assumptions, self.inputs.plan.years
        grid = _amounts(given, names.PAYROLL)
        if grid is None:
            return ()
        amounts = _by_year(self.inputs, grid, 0.0)
        if not any(amounts):
            grid.refuse("found no amount above 0.")
        if _is_one_amount(grid):
            growth = given[names.PAYROLL_GROWTH]
            growth = given[names.GROWTH] if growth is None else growth
            grid.note(f"Year 1's payroll, growing by {100 * growth:.6g}% a year.")
            amounts = tuple(amounts[0] * (1 + growth) ** year for year in range(years))
        paid = float(self.scheme.normal_costs[0] or self.inputs.plan.contributions[0])
        if amounts[0] and (
            paid > 5 * amounts[0] or amounts[0] > 50 * sum(self.inputs.plan.liabilities)
        ):
            grid.warn(f"The payroll is {amounts[0]:,.10g}: check that it is in the plan's unit.")
        return amounts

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
        value: float | None = given[replace(assumption, kind=_SHARE) if as_share else assumption]
        if value and not as_share and value < 1 < max(self.inputs.plan.liabilities) / 1000:
            raise InputError(
                f'{given.place}: "{assumption.name}" is {value:g}, which looks like a share. Give '
                '"Payroll" too, or an amount.'
            )
        return value


def _question_normal_cost(given: Assumptions, scheme: Scheme) -> None:
    """Deficit contributions that pass for normal cost can turn a deficit into a surplus."""
    plan, policy = scheme.model.plan, scheme.policy
    if not (policy.responds and policy.normal_cost is None and any(plan.contributions)):
        return
    with suppress(NoAnswer):  # whatever needs the liability says why there is none
        today = position(scheme)
        given.warn(
            '"Normal cost" is blank, so all the contributions are taken as normal cost and come '
            f"off the liability: the plan is {plan.assets / today.liability:.1%} funded. If they "
            f"all pay off a deficit, it is {plan.assets / today.payments:.1%} funded. Give "
            '"Normal cost", or 0 for none.',
            names.NORMAL_COST,
        )


def _policy(inputs: PlanInputs) -> Policy:
    given = inputs.assumptions
    method, basis = Method(given[names.POLICY]), ValuationBasis(given[names.BASIS])
    margin = given[names.MARGIN] if basis is ValuationBasis.MARKET else 0.0
    given.used_if(margin).use(inputs.compounding)
    if method is Method.SCHEDULE:
        _bounds(replace(inputs, assumptions=given.used_if(False)))  # they must still make sense
        return Policy(basis=basis, margin=margin)
    spread = given[names.AMORTISATION], given[names.GROWTH], given[names.SMOOTHING]
    cost = _schedule(inputs, names.NORMAL_COST)
    existing = _schedule(inputs, names.INSTALMENTS) if method is Method.LAYERED else None
    deferred = given[names.DEFERRED] if given[names.SMOOTHING] > 1 else 0.0
    if abs(deferred) > inputs.plan.assets / 2:
        given.warn(
            f"Deferred gains of {deferred:,.10g} are over half of the assets. Give market assets "
            "less smoothed assets, in the plan's unit.",
            names.DEFERRED,
        )
    return Policy(method, *spread, *_bounds(inputs), basis, margin, cost, existing or (), deferred)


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


def _amounts(given: Assumptions, assumption: Assumption) -> Grid | None:
    """None if it is left out, or has only its headings, as in a template."""
    grid: Grid | None = given[assumption]
    return grid if grid and (_is_one_amount(grid) or has_figures(grid)) else None


def _is_one_amount(grid: Grid) -> bool:
    return grid.height == grid.width == 1


def _by_year(inputs: PlanInputs, grid: Grid, unlisted: float) -> tuple[float, ...]:
    """One amount holds for every year."""
    years = inputs.plan.years
    if _is_one_amount(grid):
        return (AMOUNT.read(grid.single()),) * years
    schedule = schedules.read_contributions(grid)
    amounts = inputs.as_paid(schedule)
    numbers = (alignment.plan_year(year, inputs.first_year) for year in schedule.years)
    listed = {number: amounts[number - 1] for number in numbers}
    if any(year not in listed for year in range(1, years + 1)):
        grid.note("There is none in a year that is not listed.")
    return tuple(listed.get(year, unlisted) for year in range(1, years + 1))


def _bounds(inputs: PlanInputs) -> tuple[tuple[float, ...], tuple[float, ...]]:
    low, high = (_amounts(inputs.assumptions, each) for each in (names.FLOOR, names.CAP))
    floor = () if low is None else _by_year(inputs, low, 0.0)
    cap = () if high is None else _by_year(inputs, high, math.inf)
    for year, least, most in zip(inputs.labels, floor, cap, strict=False):
        if high and most < least:
            high.refuse(
                f"in year {year} the Contribution cap, {most:,.10g}, is under the Contribution "
                f"floor, {least:,.10g}."
            )
    payroll = _amounts(inputs.assumptions.used_if(False), names.PAYROLL)
    for grid, amounts in ((low, floor), (high, cap)):
        largest = max((amount for amount in amounts if amount < math.inf), default=0)
        if (
            grid
            and payroll
            and 0 < largest < 1
            and largest < max(_by_year(inputs, payroll, 0)) / 100
        ):
            grid.refuse(
                f"found {largest:g}, which looks like a share of Payroll; expected an amount."
            )
        if grid and 0 < largest < 1 < max(inputs.plan.liabilities) / 20:
            grid.warn(f"{grid.name} is read as an amount, not as a share of payroll.")
    return floor, cap


def _schedule(inputs: PlanInputs, assumption: Assumption) -> tuple[float, ...] | None:
    grid = _amounts(inputs.assumptions, assumption)
    if grid is None:
        return None
    if _is_one_amount(grid) and not grid.omitted:
        grid.single().refuse("an amount for each year, or 0 for none")
    amounts = inputs.as_paid(schedules.read_contributions(grid))
    if any(amounts[inputs.plan.years :]):
        grid.refuse(f"it runs past the plan's last year, {inputs.labels[-1]}.")
    return tuple(inputs.assumptions[MULTIPLIER] * x for x in amounts[: inputs.plan.years])
