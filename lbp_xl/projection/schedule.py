"""The parts of a plan that pays and receives what is scheduled, and is never valued."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import ndtri

from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.economy.sampling import Simulation
from lbp_xl.economy.streams import Risk, lognormals
from lbp_xl.projection.loop import Owed

_NONE, _AS_PROJECTED = np.zeros(1), np.ones(1)


class Ledger(Protocol):
    """A strategy's holdings on some paths, moved from one payment to the next."""

    def collect(self, year: int) -> Floats:
        """Earn the year's return and take its contribution. Gives each path's assets."""

    def pay(self, year: int, payments: Floats) -> None:
        """Pay amounts that the paths can afford, and invest the rest. A negative one comes in."""


def contributing_years(
    failure: float, simulation: Simulation, paths: Integers, years: int
) -> Integers:
    """For how many years each path's sponsor pays, if it fails with that chance in each."""
    if not failure:
        return np.full(len(paths), years, np.int64)
    failed_by = ndtri([1 - (1 - failure) ** year for year in range(1, years + 1)])
    draws = simulation.shocks(Risk.SPONSOR, paths, 1)[0]
    return np.asarray(np.searchsorted(failed_by, draws), np.int64)


def contribution_noise(
    volatility: float, simulation: Simulation, paths: Integers, years: int
) -> Floats:
    """By year and path, what is paid of each 1 promised: lognormal, with a mean of 1."""
    if not volatility:
        return np.ones((years, 1))
    noise, variance = simulation.shocks(Risk.CONTRIBUTION, paths, years), math.log1p(volatility**2)
    lognormals(np.full(years, -variance / 2), np.full(years, math.sqrt(variance)), noise)
    return noise


@dataclass(frozen=True, eq=False)
class WithSurprises:
    """A `Ledger` that gets more or less than was promised, by year and path."""

    ledger: Ledger
    surprises: Floats

    def collect(self, year: int) -> Floats:
        held: Floats = self.ledger.collect(year) + self.surprises[year]
        return held

    def pay(self, year: int, payments: Floats) -> None:
        self.ledger.pay(year, payments - self.surprises[year])


@dataclass(frozen=True, eq=False)
class Payments:
    """`Benefits` with no valuation."""

    amounts: Floats  # by year and path

    def owed(self, year: int) -> Owed:
        return Owed(self.amounts[year], _NONE, _NONE, _AS_PROJECTED)


@dataclass(frozen=True, eq=False)
class Scheduled:
    """`Contributions` that are paid as promised until each path's sponsor stops."""

    amounts: Floats  # by year, and by path too if they are uncertain
    stops: Integers

    @property
    def restarts(self) -> Integers:
        return np.zeros_like(self.stops)

    def due(self, year: int, assets: Floats, owed: Owed) -> Floats:
        paid: Floats = self.amounts[year] * (year < self.stops)
        return paid

    def observe(self, year: int, opening: Floats, closing: Floats, net_flow: Floats) -> None:
        pass


@dataclass(frozen=True)
class BetweenPayments:
    """`Investments` whose year ends with its payment. The ledger takes the schedule itself."""

    ledger: Ledger

    def run_year(
        self, year: int, assets: Floats, contribution: Floats, payment: Floats
    ) -> tuple[Floats, Floats]:
        held = self.ledger.collect(year).copy()
        self.ledger.pay(year, np.minimum(payment, held))
        return np.maximum(held - payment, 0.0), np.maximum(payment - held, 0.0)
