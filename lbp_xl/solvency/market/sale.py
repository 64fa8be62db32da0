"""When each path could first hand its payments to an insurer, at that date's market prices."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.economy.estimates import Estimate, share_error, share_interval
from lbp_xl.economy.sampling import tally
from lbp_xl.errors import require
from lbp_xl.solvency.fund import Model, Outcome
from lbp_xl.solvency.market.hedge import moved_curve
from lbp_xl.solvency.market.values import Values, market_of
from lbp_xl.solvency.plan import Plan
from lbp_xl.solvency.ratios import contributions_value


def first_sales(
    model: Model, multiple: float, margin: float, count_contributions: bool
) -> tuple[Integers, Integers]:
    """The year of each path's sale, and of its bankruptcy if that comes first.

    A path is sold when it has `multiple` times the value of its payments, which is tested today
    (year -1) and after each payment but the last. The horizon stands for never. This sale
    takes the place of any exit, whose assets are of another day.
    """
    fund, plan = replace(model, exit=None).fund(), model.plan
    # Contributions still to come pay for service still to come, so both count or neither does.
    values, years = Values(fund, margin, whole=count_contributions), np.arange(plan.years)
    sale, ruin = np.full(fund.paths, -1), np.full(fund.paths, plan.years)
    promised = contributions_value(plan, market_of(plan, "A sale")) if count_contributions else 0.0
    if plan.assets + promised >= multiple * values.today:
        return sale, ruin

    def keep(paths: Integers, outcome: Outcome) -> None:
        price, resources = multiple * values.price(paths), outcome.assets
        if count_contributions:
            sponsored = years < fund.sponsor_stops(paths)[:, None]
            resources = resources + sponsored * values.contributions(paths)
        sold = (price > 0) & (resources >= price) & (years < outcome.ruin[:, None])
        ever = sold.any(axis=1)
        sale[paths] = np.where(ever, sold.argmax(axis=1), plan.years)
        ruin[paths] = np.where(ever, plan.years, outcome.ruin)

    fund.for_all_paths(keep, with_assets=True)
    return sale, ruin


@dataclass(frozen=True)
class Insurer:
    """Its price is the payments' value at the curve plus `margin`, times 1 + `loading`.

    The margin is continuously compounded. A higher one makes a buy-out cheaper.
    """

    margin: float = 0.0
    loading: float = 0.0

    def __post_init__(self) -> None:
        require(self.loading > -1, "Buy-out loading must be above -100%.")

    @classmethod
    def quoting(cls, plan: Plan, margin: float, loading: float) -> "Insurer":
        """From a margin on zero rates as the plan quotes them: the one that gives today's price."""
        market, times = market_of(plan, "A buy-out"), plan.times
        values = plan.earned_payments * market.discount(times)
        moved = replace(market, nominal=moved_curve(market.nominal, plan, margin))
        price, force = math.fsum(plan.earned_payments * moved.discount(times)), 0.0
        for _ in range(8 if margin and (values * times).any() else 0):  # Newton's method
            now = values * np.exp(-force * times)
            force += math.log(math.fsum(now) / price) * math.fsum(now) / math.fsum(now * times)
        return cls(force, loading)

    @classmethod
    def margin_for(cls, plan: Plan, price: float, loading: float = 0.0) -> float:
        """The margin on zero rates, as the plan quotes them, that gives that price.

        It is NaN if none within ten points does.
        """
        low, high = -0.1, 0.1

        def too_dear(margin: float) -> bool:
            market = market_of(plan, "A buy-out")
            moved = replace(market, nominal=moved_curve(market.nominal, plan, margin))
            return (1 + loading) * math.fsum(payments * moved.discount(plan.times)) > price

        payments = plan.earned_payments
        if too_dear(high) or not too_dear(low):
            return math.nan
        for _ in range(44):
            middle = (low + high) / 2
            low, high = (middle, high) if too_dear(middle) else (low, middle)
        return round(high, 12)

    def price(self, plan: Plan) -> float:
        """Today, for what has been earned."""
        prices = market_of(plan, "A buy-out").discount(plan.times) * np.exp(
            -self.margin * plan.times
        )
        return (1 + self.loading) * math.fsum(plan.earned_payments * prices)


@dataclass(frozen=True)
class BuyOut:
    """Cumulative probabilities: today's first, then those after each year's payment."""

    price: float  # today
    afforded: Floats
    bankrupt: Floats  # before a buy-out
    effective_paths: Integers

    @property
    def standard_errors(self) -> Floats:
        return share_error(self.afforded, self.effective_paths)

    @property
    def median_year(self) -> Estimate:
        """The first by which half the paths could buy out: 0 is today, and infinity is never."""
        by_year = zip(self.afforded, self.effective_paths, strict=True)
        shares = [share_interval(float(share), int(paths)) for share, paths in by_year]

        def first(end: str) -> float:
            reached = (year for year, share in enumerate(shares) if getattr(share, end) >= 0.5)
            return next(reached, np.inf)

        return Estimate(first("value"), first("high"), first("low"))


def buy_out(model: Model, insurer: Insurer) -> BuyOut:
    """From the assets alone: contributions that are only promised cannot pay a premium."""
    plan, paths = model.plan, np.arange(model.simulation.paths)
    price = insurer.price(plan)
    sold, bankrupt = (
        tally(paths, years + 1, plan.years + 2).cumsum(axis=1)[:, :-1]
        for years in first_sales(model, 1 + insurer.loading, insurer.margin, False)
    )
    shares = sold.sum(axis=0) / len(paths), bankrupt.sum(axis=0) / len(paths)
    return BuyOut(price, *shares, model.simulation.effective_paths(sold))
