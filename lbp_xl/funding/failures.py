"""What the futures in which a plan runs out have in common in their first years."""

from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.numerics import for_each_block
from lbp_xl.economy.estimates import Estimate, percentiles
from lbp_xl.economy.market.paths import Paths
from lbp_xl.errors import NoAnswer
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.plan import Funding

FIRST_YEARS, _FEWEST = 10, 20


class Trait(NamedTuple):
    """Its median among the futures that fail, and among the rest."""

    failing: Estimate
    lasting: Estimate


def what_failures_share(model: Model) -> tuple[float, dict[str, Trait]]:
    """The years looked at, and by name each figure over them that the model makes uncertain."""
    plan, fund = model.plan, model.fund()
    last = min(FIRST_YEARS, plan.years) - 1
    span, steps = float(plan.times[last]), plan.timing.steps(plan.years)[: last + 1]
    fails = fund.ruin_years(Funding.of(plan), np.arange(fund.paths)) < plan.years
    if not span or min(fails.sum(), (~fails).sum()) < _FEWEST:
        raise NoAnswer("Too few futures fail, or too few last, for them to be compared.")
    names = "Investment return", "Rise in interest rates", "Payments over those projected"
    samples = np.full((len(names), fund.paths), np.nan)

    def measure(block: slice) -> None:
        paths = np.arange(block.start, block.stop)
        if (growth := fund.risky_growth(paths)) is not None:
            samples[0, block] = growth[: last + 1].prod(axis=0) ** (1 / span) - 1
        if plan.market and model.strategy.needs.curve:
            samples[1, block] = Paths(plan.market, model.simulation, paths, steps).rate()[-1]
        samples[2, block] = fund.surprise(paths)[:, last] - 1

    for_each_block(fund.paths, measure)
    found = {name: each for name, each in zip(names, samples, strict=True) if np.ptp(each) > 0}
    return span, {
        name: Trait(*(percentiles(sample[among], [0.5])[0] for among in (fails, ~fails)))
        for name, sample in found.items()
    }
