"""SAM with its replicates, so that the difference between two has its own standard error."""

import math

import numpy as np

from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.estimates import Estimate
from lbp_xl.errors import NoAnswer
from lbp_xl.funding.statistics import mean
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.multiples import sam
from lbp_xl.solvency.plan import Funding
from lbp_xl.solvency.precision import with_paths


@kept(32)
def paired_sam(model: Model, max_bankruptcy: float) -> Estimate:
    """NaN where there is no SAM.

    A replicate is not searched. Its SAM follows from how many more of its paths fail than the
    limit allows, and the slope of SAM against the limit (Bahadur's form of a quantile).
    """
    try:
        found = sam(model, max_bankruptcy)
    except NoAnswer:
        return Estimate.exact(math.nan)
    fund, plan = with_paths(model, found.paths).fund(), model.plan

    def fails(value: float) -> Floats:
        ruin = fund.ruin_years(Funding.of(plan.scaled(1 / value)), np.arange(found.paths))
        return (ruin < plan.years).astype(np.float64)

    if found.low == found.high:
        return Estimate.exact(found.value)
    step = min(3 * found.reach, found.value / 4)
    rise = mean(fails(found.value + step)) - mean(fails(found.value - step))
    shares = Estimate.of(mean, fails(found.value))
    slope = 2 * step / rise if rise > 0 else math.nan
    assert shares.by_replicate is not None
    by_replicate = found.value - slope * (shares.by_replicate - shares.value)
    return Estimate.replicated(found.value, by_replicate, found.standard_error)
