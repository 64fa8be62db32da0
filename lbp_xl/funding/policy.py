"""How a sponsor's contributions are set at each valuation."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.curves import Curve
from lbp_xl.errors import require
from lbp_xl.limits import MAX_YEARS
from lbp_xl.projection.accrual import Accrual
from lbp_xl.solvency.fund import Model


class Method(StrEnum):
    SCHEDULE = "schedule"  # as given, whatever happens
    LAYERED = "layered"  # what the instalments already set do not cover, over a new period
    OPEN = "open"  # all that is unfunded, over a new period each year
    CLOSED = "closed"  # all of it, over what is left of the first period
    FIXED_RATE = "fixed rate"  # a share of payroll that is set by statute


class ValuationBasis(StrEnum):
    FIXED = "fixed"  # the discount rate throughout
    MARKET = "market"  # each path's curve, plus a margin


def by_year(amounts: tuple[float, ...], years: int, later: float = 0.0) -> Floats:
    """Cut, or filled with `later`, to that many years."""
    return np.array([*amounts, *[later] * years][:years], np.float64)


@dataclass(frozen=True)
class Policy:
    """`floor`, `cap` and `normal_cost` are by year. After their end there is none.

    The floor and the cap are on the sponsor's part. If `normal_cost` is None, then under any method
    but the schedule the plan's contributions are the normal cost. `margin` is quoted as the plan's
    rates are; `growth` is always effective over a year.
    """

    method: Method = Method.SCHEDULE
    amortisation_years: int = 20
    growth: float = 0.0
    smoothing_years: int = 1
    floor: tuple[float, ...] = ()
    cap: tuple[float, ...] = ()
    basis: ValuationBasis = ValuationBasis.FIXED
    margin: float = 0.0
    normal_cost: tuple[float, ...] | None = None
    instalments: tuple[float, ...] = ()  # by year, those that a layered policy has set already
    deferred_gains: float = 0.0  # today's, which are recognised as if they were last year's
    corridor: float = math.inf  # smoothed assets stay within this share of market value
    sponsor_rate: float = 0.0  # of payroll, under the fixed rate
    later_margins: tuple[float, ...] = ()  # for each valuation after today's; the last holds
    bounds_follow_pay: tuple[bool, bool] = (False, False)  # the floor; the cap
    share_paid: float = 1.0  # of what is asked of the sponsor

    def __post_init__(self) -> None:
        object.__setattr__(self, "method", Method(self.method))
        object.__setattr__(self, "basis", ValuationBasis(self.basis))
        for name in ("floor", "cap", "normal_cost", "instalments"):
            if (amounts := getattr(self, name)) is not None:
                object.__setattr__(self, name, tuple(map(float, amounts)))
        require(
            1 <= self.amortisation_years <= MAX_YEARS and 1 <= self.smoothing_years <= MAX_YEARS,
            f"Amortisation years and Smoothing years must be from 1 to {MAX_YEARS}.",
        )
        require(
            -1 < self.growth < 1 and -1 < self.margin < 1,
            "Amortisation growth and Valuation margin must be between -100% and 100%.",
        )
        require(
            all(0 <= amount < math.inf for amount in (*self.floor, *(self.normal_cost or ()))),
            "The Contribution floor and the Normal cost must be finite and not negative.",
        )
        require(
            all(map(math.isfinite, (self.deferred_gains, *self.instalments)))
            and len(self.instalments) <= MAX_YEARS,
            f"Deferred gains and Existing instalments must be finite, within {MAX_YEARS} years.",
        )
        for year, (low, high) in enumerate(zip(*self.bounds(len(self.cap)), strict=True), 1):
            require(
                low <= high,
                f"In year {year} the Contribution cap, {high:,.10g}, is under the Contribution "
                f"floor, {low:,.10g}.",
            )

    @property
    def responds(self) -> bool:
        return self.method is not Method.SCHEDULE

    def bounds(self, years: int) -> tuple[Floats, Floats]:
        return by_year(self.floor, years), by_year(self.cap, years, math.inf)

    def period(self, year: int) -> int:
        """The years over which the valuation at the start of `year`, counted from 0, spreads."""
        closed = self.method is Method.CLOSED
        return max(self.amortisation_years - year, 1) if closed else self.amortisation_years

    @property
    def reach(self) -> int:
        """The most years ahead for which a valuation has instalments."""
        return max(self.amortisation_years, len(self.instalments))

    @property
    def in_words(self) -> str:
        """To follow "contributions are"."""
        if not self.responds:
            return "paid as scheduled, whatever happens"
        if self.method is Method.FIXED_RATE:
            return f"fixed at {100 * self.sponsor_rate:.6g}% of payroll for the sponsor"
        years = f"{self.amortisation_years} year{'s' * (self.amortisation_years > 1)}"
        spread = {
            Method.LAYERED: f"each new gain or loss spread over its own {years}",
            Method.OPEN: f"the whole deficit spread afresh over {years}",
            Method.CLOSED: f"the deficit cleared within the first {years}, and at once after that",
        }[self.method]
        parts = [f"reset each year, with {spread}"]
        if self.growth:
            parts.append(f"instalments that grow by {100 * self.growth:.6g}% a year")
        if self.smoothing_years > 1:
            parts.append(f"assets smoothed over {self.smoothing_years} years")
        limits = ["a floor"] * any(self.floor) + ["a cap"] * bool(self.cap)
        return ", ".join([*parts, " and ".join(limits)] if limits else parts)


@dataclass(frozen=True)
class Service:
    """What a valuation knows of the members who are still working."""

    # What each valuation counts of the payments, where that is more than has been earned: a closed
    # group's are counted in full, and its normal cost to come is taken off.
    counted: Accrual | None = None
    liability: float | None = None  # the valuation's own figure, from which it rolls forward
    payroll: tuple[float, ...] = ()  # by year, as projected today
    member_rate: float = 0.0
    follows_prices: bool = False  # do pay and the normal cost move as the benefits do?
    payments_shift: float = 0.0  # a share added to all payments after year 1, in a stress

    def members_pay(self, years: int) -> Floats:
        return self.member_rate * by_year(self.payroll, years)


@dataclass(frozen=True)
class Scheme:
    """Everything that a forecast depends on. The market basis needs no `discount`.

    Costs are valued on `cost_discount`, if schemes with different rates are to be compared.
    """

    model: Model
    discount: Curve | None
    policy: Policy = Policy()
    cost_discount: Curve | None = None
    service: Service = Service()
    closed_group: Model | None = None  # for SAM, if `model` holds new entrants too

    def __post_init__(self) -> None:
        require(
            self.discount is not None or self.policy.basis is ValuationBasis.MARKET,
            "The fixed Valuation basis needs a discount rate.",
        )
        require(
            self.service.liability is None or self.policy.basis is ValuationBasis.FIXED,
            "An Accrued liability rolls forward only on the fixed Valuation basis.",
        )
        counted, years = self.service.counted, self.model.plan.years
        if counted and len(counted.expenses) != years:
            resized = replace(self.service, counted=counted.resized(years))
            object.__setattr__(self, "service", resized)

    @property
    def solvency_model(self) -> Model:
        return self.closed_group or self.model

    @property
    def counted(self) -> Accrual | None:
        return self.service.counted or self.model.plan.accrual

    def on_market(self, margin: float) -> "Scheme":
        """For the value of what has been earned on each path's curve, plus that margin."""
        policy = Policy(basis=ValuationBasis.MARKET, margin=margin)
        shifted = Service(payments_shift=self.service.payments_shift)
        return Scheme(replace(self.model, exit=None), None, policy, service=shifted)

    @property
    def normal_costs(self) -> Floats:
        """By year, those that pay for benefits which the valuation counts already."""
        plan, cost = self.model.plan, self.policy.normal_cost
        if cost is None:
            cost = plan.contributions if self.policy.responds else ()
        return by_year(cost, plan.years)
