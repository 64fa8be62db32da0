"""The target date fund, and the target-income strategies: equations (10) to (14), Appendices F, G.

Everything is in income a year. A target-income strategy holds its floor in retirement bonds and
the rest in equities. Arrays have a row for each date, and may have a column for each cohort.

Condition (14) says that the floor rises by no more than the income that each contribution buys.
That is the same as saying that the unprotected part of affordable income never falls.
"""

from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.errors import require


class Rule(StrEnum):
    TDF = "TDF"
    FR = "FR"
    CFR = "CFR"
    FR_RATCHET = "FR*"
    CFR_RATCHET = "CFR*"
    SCHEDULE = "schedule"
    HEDGED_TDF = "hedged TDF"  # section 4.2: the same glide path, with retirement bonds

    @property
    def glides(self) -> bool:
        """Does it hold equities by age, with no floor?"""
        return self in (Rule.TDF, Rule.HEDGED_TDF)

    @property
    def needs_target(self) -> bool:
        return self in (Rule.CFR, Rule.CFR_RATCHET)


@dataclass(frozen=True)
class ProtectionSchedule:
    """The share of affordable income to protect: linear between rows, level beyond them."""

    years_to_retirement: tuple[float, ...]  # falling
    shares: tuple[float, ...]

    def __post_init__(self) -> None:
        require(
            len(self.years_to_retirement) == len(self.shares) > 0
            and all(a > b for a, b in pairwise(self.years_to_retirement))
            and all(a <= b for a, b in pairwise((0, *self.shares, 1))),
            "A protection schedule needs falling years, and shares from 0 to 1 that never fall.",
        )

    def share(self, years_to_retirement: Floats) -> Floats:
        return np.interp(years_to_retirement, self.years_to_retirement[::-1], self.shares[::-1])


@dataclass(frozen=True)
class Strategy:
    rule: Rule
    protection: float = 0.7  # the paper's kappa
    target: float | None = None  # the affordable income that CFR expects by retirement
    schedule: ProtectionSchedule | None = None
    age_rule: float = 100  # the target date fund holds this less the age in equities, in percent

    def __post_init__(self) -> None:
        require(0 <= self.protection <= 1, "Protection must be from 0 to 1.")
        require(
            not self.rule.needs_target or (self.target or 0) > 0,
            f"The strategy {self.rule} needs a target income above 0.",
        )
        require(
            self.rule is not Rule.SCHEDULE or self.schedule,
            'The strategy "schedule" needs rows of years to retirement and protected share.',
        )

    @property
    def ratchet(self) -> float:
        """The share of the best surplus so far that joins the floor."""
        return self.protection if self.rule in (Rule.FR_RATCHET, Rule.CFR_RATCHET) else 0.0

    def glide(self, ages: Floats) -> Floats:
        """The target date fund's share in equities."""
        return np.clip((self.age_rule - ages) / 100, 0, 1)

    def wanted_floor(self, affordable: Floats, years_to_retirement: Floats) -> Floats:
        """What the rule asks for at each date by itself, before any ratchet."""
        if self.rule.glides:
            return np.zeros_like(affordable)
        if self.rule is Rule.SCHEDULE and self.schedule:
            return (self.schedule.share(years_to_retirement) * affordable.T).T
        if self.rule.needs_target and self.target:
            return self.floor_for(self.target, affordable)
        return self.protection * affordable

    def floor_for(self, target: Floats | float, affordable: Floats) -> Floats:
        """CFR's, by equation (11)."""
        return np.maximum(affordable - (1 - self.protection) * target, 0)

    def safe_floor(self, affordable: Floats, years_to_retirement: Floats) -> Floats:
        """The same, held back wherever it would break condition (14). Only a schedule can."""
        wanted = self.wanted_floor(affordable, years_to_retirement)
        if self.rule is not Rule.SCHEDULE:
            return wanted
        unprotected = affordable - wanted
        floor: Floats = wanted - (np.maximum.accumulate(unprotected) - unprotected)
        return floor

    def held_back(self, affordable: Floats, years_to_retirement: Floats) -> Floats:
        """The share of affordable income that condition (14) leaves out; 0 where it is met."""
        dates = affordable, years_to_retirement
        share = (self.wanted_floor(*dates) - self.safe_floor(*dates)) / affordable
        return np.where(share > 1e-12, share, 0.0)


def best_surplus(securable: Floats, affordable: Floats) -> Floats:
    """The paper's S*: the running maximum of securable less affordable income, from 0."""
    return np.maximum.accumulate(np.maximum(securable - affordable, 0))


@dataclass(frozen=True)
class Course:
    """An account under a strategy, after each date's contribution."""

    securable: Floats
    floor: Floats
    equity_share: Floats

    @property
    def secured(self) -> Floats:
        """The floor, or as much of it as the assets can buy."""
        return np.minimum(self.floor, self.securable)


def follow(
    strategy: Strategy,
    bought: Floats,
    equities: Floats,
    bond_index: Floats,
    ages: Floats,
    targets: Floats | None = None,
) -> Course:
    """Run accounts forward by equation (21), to retirement at the last of `ages`.

    `bought` is the income that each contribution buys. `equities` and `bond_index` are their
    growth from each date to the next, over that of the retirement bond. `targets` are CFR's at each
    date, if it revises them.
    """
    affordable = np.cumsum(bought, axis=0)
    securable = np.empty_like(bought)
    securable[0] = bought[0]
    floor = strategy.safe_floor(affordable, ages[-1] - ages)
    revised = False
    if targets is not None and strategy.rule.needs_target:
        floor, revised = strategy.floor_for(targets, affordable), True
    if strategy.rule.glides:
        share = np.broadcast_to(strategy.glide(ages), bought.T.shape).T
        bonds = bond_index if strategy.rule is Rule.TDF else 1.0
        growth = share[:-1] * equities + (1 - share[:-1]) * bonds
        for now in range(len(growth)):
            securable[now + 1] = securable[now] * growth[now] + bought[now + 1]
        return Course(securable, floor, share)

    best, ratchet = np.zeros_like(bought[0]), strategy.ratchet
    for now in range(len(equities)):
        # Rounding must not leave a short position in equities, to grow from month to month.
        at_risk = np.maximum(securable[now] - floor[now], 0)
        securable[now + 1] = floor[now] + at_risk * equities[now] + bought[now + 1]
        if ratchet:
            best = np.maximum(best, securable[now + 1] - affordable[now + 1])
            floor[now + 1] += ratchet * best
        if revised:
            # A higher target releases nothing, and a lower one secures only what the assets buy.
            floor[now + 1] = np.maximum(floor[now], np.minimum(floor[now + 1], securable[now + 1]))
    return Course(securable, floor, equity_share(securable, floor))


def equity_share(securable: Floats, floor: Floats) -> Floats:
    """Equation (13), with no short selling. An empty account has none."""
    at_risk = np.maximum(securable - floor, 0)
    share: Floats = np.divide(at_risk, securable, out=np.zeros_like(at_risk), where=securable > 0)
    return share
