"""Candidate strategies and policies, each run on the same paths as the plan as it stands."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from lbp_xl.economy.estimates import Estimate
from lbp_xl.errors import require
from lbp_xl.funding.forecast import fixed_paths
from lbp_xl.funding.paired_sam import paired_sam
from lbp_xl.funding.policy import Scheme
from lbp_xl.funding.rates import cost_curve
from lbp_xl.funding.risks import Risks, Thresholds, risks
from lbp_xl.funding.statistics import mean
from lbp_xl.funding.valuation import position
from lbp_xl.funding.value_at_risk import LEVEL, surplus_risk
from lbp_xl.progress import SILENT, Progress
from lbp_xl.projection.cases import Case, run_cases
from lbp_xl.solvency.multiples import RELEASED


@dataclass(frozen=True, eq=False)
class Assessment:
    name: str
    sam: Estimate
    funded_ratio: float
    value_at_risk: Estimate  # over one year
    risks: Risks
    lump_sum: float  # its assets less those of the first scheme: if more, a cost; if less, a loss
    caveat: str = ""  # on its SAM
    has_exit: bool = False

    @property
    def cost(self) -> Estimate:
        """The mean value today of all that is paid in, and of the benefits that go unpaid."""
        return Estimate.of(mean, self.risks.cost + self.risks.unmet).plus(max(self.lump_sum, 0.0))


def assess(
    schemes: Iterable[tuple[str, Scheme]],
    thresholds: Thresholds,
    max_bankruptcy: float,
    level: float = LEVEL,
    progress: Progress = SILENT,
) -> Iterator[Assessment]:
    """All take their paths, their thresholds and the rate that values costs from the first."""
    (name, first), *others = schemes
    base = fixed_paths(first)
    thresholds, simulation = thresholds.settled(base), base.model.simulation

    def beside_base(own: Scheme) -> Scheme:
        closed = own.closed_group and replace(own.closed_group, simulation=simulation)
        model = replace(own.model, simulation=simulation)
        return replace(own, model=model, closed_group=closed, cost_discount=cost_curve(base))

    def measure(named: tuple[str, Scheme]) -> Assessment:
        name, scheme = named
        plan, solvency = scheme.model.plan, scheme.solvency_model
        require(plan.years == base.model.plan.years, "its plan runs another number of years.")
        risk = Estimate.exact(math.nan)
        if plan.years > 1:
            risk = surplus_risk(scheme, level, (1,))[0].value_at_risk
        sam = paired_sam(solvency, max_bankruptcy)
        released = math.isnan(sam.value) and solvency.exit and solvency.exit.releases
        return Assessment(
            name,
            sam,
            plan.assets / position(scheme).liability,
            risk,
            risks(scheme, thresholds),
            plan.assets + plan.premium_paid - base.model.plan.assets - base.model.plan.premium_paid,
            RELEASED if released else solvency.strategy.caveat_on_sam(solvency.plan, sam.value),
            scheme.model.exit is not None,
        )

    named = [(name, base), *((name, beside_base(own)) for name, own in others)]
    return run_cases([Case(each[0], each) for each in named], measure, "Candidates", progress)
