"""The spread of a plan's assets, liability and funded status, and paths that stand for the rest."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from lbp_xl.cohort.fund import Accounts, CohortFund, CohortModel
from lbp_xl.cohort.futures import Futures
from lbp_xl.compiled.numerics import Floats, for_each_block
from lbp_xl.economy.estimates import Estimate, percentiles

# Percentiles need every path in memory at once, so a larger run gives them from this many.
MOST_FAN_PATHS = 100_000


class Measure(StrEnum):
    ASSETS = "assets"
    LIABILITY = "liability"
    FUNDED_STATUS = "funded status"


def funded_status(assets: Floats, liability: Floats) -> Floats:
    """Equation (11). Infinite if nothing is owed, as at the last age, unless the fund is empty."""
    unowed = np.where(assets > 0, np.inf, 0.0)
    with np.errstate(over="ignore"):
        status: Floats = np.divide(assets, liability, out=unowed, where=liability > 0)
    return status


def fan(model: CohortModel, measure: Measure, levels: Sequence[float]) -> list[list[Estimate]]:
    """Percentiles today and after each year but the last, when nothing is owed any more."""
    fund, measure = CohortFund(model), Measure(measure)
    paths = min(model.simulation.paths, MOST_FAN_PATHS)
    samples = np.empty((model.plan.years, paths))

    def fill(block: slice) -> None:
        futures = fund.futures(np.arange(block.start, block.stop))
        values = futures.liability
        if measure is not Measure.LIABILITY:
            assets = fund.accounts(futures).assets
            values = assets if measure is Measure.ASSETS else funded_status(assets, values)
        samples[:, block] = values[:, :-1].T

    for_each_block(paths, fill)
    return [percentiles(sample, levels) for sample in samples]


@dataclass(frozen=True, eq=False)
class History:
    """One path in full. Each array is its one row."""

    path: int
    futures: Futures
    accounts: Accounts


def history(model: CohortModel, path: int) -> History:
    fund = CohortFund(model)
    futures = fund.futures(np.array([path]))
    return History(path, futures, fund.accounts(futures))


def typical_paths(model: CohortModel, horizon: int) -> tuple[int | None, int | None]:
    """A good path and a failing one (Figures 3 and 4); None where there is no such path.

    Of the paths that pay for `horizon` years, the good one is the median by assets then. Of the
    others, the failing one is the median by year of failure.
    """
    fund, paths = CohortFund(model), min(model.simulation.paths, MOST_FAN_PATHS)
    left, ruin = np.empty(paths), np.empty(paths)

    def fill(block: slice) -> None:
        accounts = fund.accounts(fund.futures(np.arange(block.start, block.stop)))
        left[block], ruin[block] = accounts.assets[:, horizon], accounts.ruin

    def median(wanted: Floats, by: Floats) -> int | None:
        among = np.flatnonzero(wanted)
        return (
            int(among[np.argsort(by[among], kind="stable")[len(among) // 2]])
            if len(among)
            else None
        )

    for_each_block(paths, fill)
    good = (ruin > horizon).astype(np.float64)
    return median(good, left), median(1 - good, ruin)
