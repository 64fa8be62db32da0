"""Candidate strategies and policies, each run on the same paths as the plan as it stands."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from lbp_xl.errors import at, require
from lbp_xl.funding.forecast import fixed_paths
from lbp_xl.funding.paired_sam import paired_sam
from lbp_xl.funding.policy import Scheme
from lbp_xl.funding.rates import cost_curve
from lbp_xl.funding.replicates import Figure, mean
from lbp_xl.funding.risks import Risks, Thresholds, risks
from lbp_xl.funding.valuation import position
from lbp_xl.funding.value_at_risk import LEVEL, surplus_risk


@dataclass(frozen=True, eq=False)
class Assessment:
    name: str
    sam: Figure
    funded_ratio: float
    value_at_risk: Figure  # over one year
    risks: Risks
    lump_sum: float  # its assets less those of the first scheme: if more, a cost; if less, a loss
    caveat: str = ""  # on its SAM

    @property
    def cost(self) -> Figure:
        """The mean value today of all that is paid in, and of the benefits that go unpaid."""
        return Figure.of(mean, self.risks.cost + self.risks.unmet).plus(max(self.lump_sum, 0.0))


def assess(
    schemes: Iterable[tuple[str, Scheme]],
    thresholds: Thresholds,
    max_bankruptcy: float,
    level: float = LEVEL,
) -> Iterator[Assessment]:
    """All take their paths, their thresholds and the rate that values costs from the first."""
    base = None
    for name, given in schemes:
        if base is None:
            scheme = base = fixed_paths(given)
            thresholds = thresholds.settled(base)
        else:
            model = replace(given.model, simulation=base.model.simulation)
            scheme = replace(given, model=model, cost_discount=cost_curve(base))
        plan = scheme.model.plan
        with at(name):
            require(plan.years == base.model.plan.years, "its plan runs another number of years.")
            risk = Figure.exact(math.nan)
            if plan.years > 1:
                risk = surplus_risk(scheme, level, (1,))[0].value_at_risk
            sam = paired_sam(scheme.model, max_bankruptcy)
            found = Assessment(
                name,
                sam,
                plan.assets / position(scheme).liability,
                risk,
                risks(scheme, thresholds),
                plan.assets - base.model.plan.assets,
                scheme.model.strategy.caveat_on_sam(plan, sam.value),
            )
        yield found
