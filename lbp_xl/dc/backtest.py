"""Every strategy on every cohort: section 4 of Mantilla-Garcia et al.

A cohort contributes at each month end from its first date to retirement, both included. Its pay
follows the income profile and the price level. Incomes are in the money of its first date, taken
to be the profile's, and rise from then at the COLA.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum

import numpy as np

from lbp_xl.compiled.numerics import Floats, blocks
from lbp_xl.dc.bond import RetirementBond
from lbp_xl.dc.income import Income, PublishedIncome
from lbp_xl.dc.markets import History, Horizon, Markets, Simulated
from lbp_xl.dc.strategies import Course, ProtectionSchedule, Rule, Strategy, follow
from lbp_xl.dc.targets import revised_targets, securing_rates
from lbp_xl.errors import require
from lbp_xl.progress import SILENT, Progress

RETIREMENT_BOND, BOND_INDEX, EQUITIES = "Retirement bond", "Bond index", "Equities"
DECADE = 120  # months


class Measure(StrEnum):
    RETURN = "Return a year"
    VOLATILITY = "Volatility"
    CORRELATION = "Correlation with the retirement bond"
    RELATIVE_DRAWDOWN = "Drawdown against the retirement bond"
    SECURED_SHARE = "Share that CFR secures by retirement"
    FINAL_RATIO = "Final funding ratio"
    EARLY_VOLATILITY = "Funding ratio volatility, first 10 years"
    LATE_VOLATILITY = "Funding ratio volatility, last 10 years"
    EARLY_DRAWDOWN = "Funding ratio drawdown, first 10 years"
    LATE_DRAWDOWN = "Funding ratio drawdown, last 10 years"
    REPLACEMENT = "Replacement rate"
    HELD_BACK = "Most that condition (14) holds the schedule back"
    SECURING_RATE = "Share of pay that secures the replacement rate"
    REVISED_TARGET = "Last target over the first"


Samples = dict[tuple[Measure, str], Floats]  # of an asset, profile or rule: a value for each cohort


@dataclass(frozen=True)
class Saver:
    """The paper's, but for its monthly payouts."""

    saving_years: int = 35
    retirement_age: int = 65
    contribution_rate: float = 0.124
    income: Income = PublishedIncome.AVERAGE
    bond: RetirementBond = field(default=RetirementBond())
    protection: float = Strategy.protection
    target_replacement: float = 1.0  # CFR's target, over the income at retirement
    schedule: ProtectionSchedule | None = None
    age_rule: float = Strategy.age_rule
    index_years: int = 5
    replacement_to_secure: float = 0.7  # Appendix C's example
    target_revision: float | None = None  # the expected miss beyond which CFR revises its target

    def __post_init__(self) -> None:
        require(
            1 <= self.saving_years <= self.retirement_age,
            f'"Saving years" is {self.saving_years}; expected from 1 to the retirement age.',
        )
        require(self.contribution_rate > 0, '"Contribution rate" must be above 0.')
        require(
            (self.income.at(self.ages[[0, -1]]) > 0).all(),
            f"The income must be above 0 at the ages {self.ages[0]:g} and {self.retirement_age}.",
        )

    @property
    def horizon(self) -> Horizon:
        return Horizon(12 * self.saving_years, self.bond, self.index_years)

    @property
    def ages(self) -> Floats:
        return self.retirement_age - np.arange(12.0 * self.saving_years, -1, -1) / 12

    @property
    def rules(self) -> list[Rule]:
        return [rule for rule in Rule if self.schedule or rule is not Rule.SCHEDULE]

    def strategy(self, rule: Rule, income: Income) -> Strategy:
        target = self.target_replacement * float(income.at(self.ages[-1:])[0])
        return Strategy(rule, self.protection, target, self.schedule, self.age_rule)

    def targets(self, markets: Markets, income: Income) -> Floats | None:
        """CFR's at each date, if it revises them."""
        if self.target_revision is None:
            return None
        pay = income.at(self.ages)
        first, contributions = self.target_replacement * pay[-1], self.contribution_rate / 12 * pay
        return revised_targets(first, self.target_revision, contributions, self.bond, markets)

    def bought(self, markets: Markets, income: Income) -> Floats:
        """The income that each month's contribution buys."""
        contributions = self.contribution_rate / 12 * income.at(self.ages)[:, None]
        return contributions * markets.price_level / markets.bond_price


@dataclass(frozen=True)
class Cohorts:
    """Some cohorts in full."""

    markets: Markets
    affordable: Floats
    courses: Mapping[Rule, Course]
    targets: Floats | None = None  # CFR's, if it revises them

    @classmethod
    def run(cls, saver: Saver, source: History | Simulated, cohorts: slice) -> "Cohorts":
        return cls.following(saver, source.markets(saver.horizon, cohorts), saver.rules)

    @classmethod
    def following(cls, saver: Saver, markets: Markets, rules: Iterable[Rule]) -> "Cohorts":
        bond = markets.bond_price[1:] / markets.bond_price[:-1]
        bought = saver.bought(markets, saver.income)
        relative = markets.equity_growth / bond, markets.index_growth / bond
        targets = saver.targets(markets, saver.income)
        courses = {
            rule: follow(saver.strategy(rule, saver.income), bought, *relative, saver.ages, targets)
            for rule in rules
        }
        return cls(markets, np.cumsum(bought, axis=0), courses, targets)

    @property
    def growth(self) -> dict[str, Floats]:
        """Of each asset, in each month."""
        price = self.markets.bond_price
        return {
            RETIREMENT_BOND: price[1:] / price[:-1],
            BOND_INDEX: self.markets.index_growth,
            EQUITIES: self.markets.equity_growth,
        }


@dataclass(frozen=True)
class Backtest:
    saver: Saver
    source: History | Simulated
    cohorts: int
    samples: Samples
    equity_share: Mapping[Rule, Floats]  # the mean over cohorts at each age
    equity_share_error: Mapping[Rule, Floats]  # its standard error, if they are independent

    def cohort(self, number: int) -> Cohorts:
        return Cohorts.run(self.saver, self.source, slice(number, number + 1))


def backtest(saver: Saver, source: History | Simulated, progress: Progress = SILENT) -> Backtest:
    count = source.cohorts(saver.horizon)
    samples: Samples = {}
    moments = {rule: np.zeros((2, len(saver.ages))) for rule in saver.rules}
    for block in progress.each("Cohorts", blocks(count)):
        with np.errstate(all="ignore"):  # an overflow is refused below
            cohorts = Cohorts.run(saver, source, block)
            found = _assets(cohorts) | _secured_shares(saver, cohorts) | _accounts(saver, cohorts)
            found |= _targets(saver, cohorts)
        for (measure, subject), values in found.items():
            require(
                measure is Measure.CORRELATION or np.isfinite(values).all(),
                "The results are too large to hold. Check the rates, returns and volatilities.",
            )
            if not block.start:
                samples[measure, subject] = np.empty(count)
            samples[measure, subject][block] = values
        for rule, course in cohorts.courses.items():
            moments[rule] += course.equity_share.sum(axis=1), (course.equity_share**2).sum(axis=1)
    means = {rule: total / count for rule, (total, _) in moments.items()}
    errors = {
        rule: np.sqrt(np.maximum(squares / count - means[rule] ** 2, 0) / max(count - 1, 1))
        for rule, (_, squares) in moments.items()
    }
    return Backtest(saver, source, count, samples, means, errors)


def volatility(growth: Floats) -> Floats:
    """A year, from monthly growth."""
    deviation: Floats = growth.std(axis=0, ddof=1) * 12**0.5
    return deviation


def drawdown(levels: Floats) -> Floats:
    """The deepest fall from an earlier peak."""
    deepest: Floats = 1 - _over(levels, np.maximum.accumulate(levels)).min(axis=0)
    return deepest


def _over(later: Floats, earlier: Floats) -> Floats:
    """What stands at 0 has no relative change."""
    ratio: Floats = np.divide(later, earlier, out=np.ones_like(later), where=earlier != 0)
    return ratio


def _assets(cohorts: Cohorts) -> Samples:
    """Table 1. A return that never varies has no correlation."""
    found: Samples = {}
    assets = cohorts.growth
    bond = assets[RETIREMENT_BOND]
    for name, growth in assets.items():
        found[Measure.RETURN, name] = np.expm1(12 * np.log(growth).mean(axis=0))
        found[Measure.VOLATILITY, name] = own = volatility(growth)
        products = (growth - growth.mean(axis=0)) * (bond - bond.mean(axis=0))
        covariance = 12 * products.sum(axis=0) / (len(growth) - 1)
        other = found[Measure.VOLATILITY, RETIREMENT_BOND]
        varies = np.minimum(own, other) > 1e-9
        found[Measure.CORRELATION, name] = np.where(varies, covariance / (own * other), np.nan)
        relative = np.insert(growth / bond, 0, 1, axis=0).cumprod(axis=0)
        found[Measure.RELATIVE_DRAWDOWN, name] = drawdown(relative)
    return found


def profile_name(income: Income) -> str:
    return str(income) if isinstance(income, PublishedIncome) else "own profile"


def _secured_shares(saver: Saver, cohorts: Cohorts) -> Samples:
    """Table 2."""
    found: Samples = {}
    for income in dict.fromkeys([*PublishedIncome, saver.income]):
        affordable = saver.bought(cohorts.markets, income).sum(axis=0, keepdims=True)
        floor = saver.strategy(Rule.CFR, income).wanted_floor(affordable, np.zeros(1))
        if cohorts.targets is not None:  # then the floor depends on the way there
            own = cohorts
            if income != saver.income:
                own = Cohorts.following(replace(saver, income=income), cohorts.markets, [Rule.CFR])
            floor = own.courses[Rule.CFR].floor[-1:]
        found[Measure.SECURED_SHARE, profile_name(income)] = (floor / affordable)[0]
    return found


def _targets(saver: Saver, cohorts: Cohorts) -> Samples:
    """Appendix C and note 20."""
    pay = saver.income.at(saver.ages)
    rates = securing_rates(saver.replacement_to_secure * pay[-1], pay / 12, cohorts.markets)
    found: Samples = {(Measure.SECURING_RATE, name): rate for name, rate in rates.items()}
    if cohorts.targets is not None:
        found[Measure.REVISED_TARGET, Rule.CFR] = cohorts.targets[-1] / cohorts.targets[0]
    return found


def _accounts(saver: Saver, cohorts: Cohorts) -> Samples:
    """Table 3, and the income at retirement as a share of the pay then."""
    found: Samples = {}
    ages, affordable = saver.ages, cohorts.affordable
    final_pay = saver.income.at(ages[-1:]) * cohorts.markets.price_level[-1]
    to_replacement = saver.bond.indexation(ages[-1:] - ages[0]) / final_pay
    for rule, course in cohorts.courses.items():
        ratio = course.securable / affordable
        early, late = ratio[: DECADE + 1], ratio[-DECADE - 1 :]
        found[Measure.FINAL_RATIO, rule] = ratio[-1]
        found[Measure.EARLY_VOLATILITY, rule] = volatility(_over(early[1:], early[:-1]))
        found[Measure.LATE_VOLATILITY, rule] = volatility(_over(late[1:], late[:-1]))
        found[Measure.EARLY_DRAWDOWN, rule] = drawdown(early)
        found[Measure.LATE_DRAWDOWN, rule] = drawdown(late)
        found[Measure.REPLACEMENT, rule] = course.securable[-1] * to_replacement
    found[Measure.REPLACEMENT, RETIREMENT_BOND] = affordable[-1] * to_replacement
    if saver.schedule:
        strategy = saver.strategy(Rule.SCHEDULE, saver.income)
        held_back = strategy.held_back(affordable, ages[-1] - ages)
        found[Measure.HELD_BACK, Rule.SCHEDULE] = held_back.max(axis=0)
    return found
