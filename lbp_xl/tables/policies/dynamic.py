"""The dynamic policy as grids, and the simpler strategies that keep most of its gain."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lbp_xl.economy.estimates import Estimate, mean
from lbp_xl.errors import NoAnswer
from lbp_xl.funding.paired_sam import paired_sam
from lbp_xl.optimal.dynamic import FUNDED_RATIOS, RATIO_STEP, Dynamic, funded_ratios
from lbp_xl.optimal.triggers import simpler_strategies
from lbp_xl.solvency.bankruptcy import bankruptcy_estimates, shortfalls
from lbp_xl.solvency.fund import Model, Strategy
from lbp_xl.solvency.market.hedge import Mandate
from lbp_xl.solvency.market.hedged import Hedged
from lbp_xl.solvency.market.values import market_of
from lbp_xl.tables.solvency import money
from lbp_xl.tables.subjects import DatedPlan
from lbp_xl.tables.table import (
    FINE_PERCENT,
    PERCENT,
    TEXT,
    WHOLE_PERCENT,
    Column,
    Formatted,
    Table,
    Value,
)

GROWTH, HEDGE = MEASURES = "growth fraction", "hedge ratio"
POLICY, TRIGGERS, FIXED = "Best policy", "Three triggers", "Best fixed strategy"
_LIKELY = {"10% percentile": 0.1, "Median": 0.5, "90% percentile": 0.9}
_STATES = range(120, 28, -2)  # funded ratios, in steps of `RATIO_STEP`
_MARKED = '"["0%"]"'


@dataclass(frozen=True, eq=False)
class DynamicGrid:
    inputs: DatedPlan
    held: dict[str, np.ndarray]  # by measure, then by year and state
    likely: list[list[Estimate]]  # by year, the `_LIKELY` percentiles of the funded ratio

    @classmethod
    def of(cls, inputs: DatedPlan, model: Model, strategy: Dynamic) -> "DynamicGrid":
        policy = strategy.policy(model.plan)
        held = {GROWTH: policy.growth, HEDGE: np.minimum(policy.hedge, policy.bearable)}
        return cls(inputs, held, funded_ratios(model, tuple(_LIKELY.values())))

    def _columns(self, years: range) -> list[Column]:
        labels = (Column(str(self.inputs.labels[year]), WHOLE_PERCENT) for year in years)
        return [Column("Funded ratio", WHOLE_PERCENT), *labels]

    def table(self, measure: str) -> Table:
        """Plain, for a formula. Under the grid stand the likely ratios and their errors."""
        held = self.held[measure]
        rows: list[list[Value]] = [
            [round(FUNDED_RATIOS[s], 2), *held[:, s].round(4)] for s in _STATES
        ]
        for index, name in enumerate(_LIKELY):
            rows.append([name, *(year[index].value for year in self.likely)])
        for index, name in enumerate(_LIKELY):
            errors = (year[index].standard_error for year in self.likely)
            rows.append([f"Std error of {name.lower()}", *errors])
        return Table(f"The {measure} to hold", self._columns(range(len(held))), rows)

    def shaded(self, measure: str, years: range, states: range = _STATES[::2]) -> Table:
        """Darker is riskier, and brackets mark the likely range."""
        held, half = self.held[measure], -states.step * RATIO_STEP / 2
        risk = held / (held.max() or 1) if measure == GROWTH else 1 - held
        rows: list[list[Value | Formatted]] = []
        for state in states:
            ratio = round(float(FUNDED_RATIOS[state]), 2)
            rows.append([ratio])
            for year in years:
                low, _, high = (each.value for each in self.likely[year])
                marked = low - half <= ratio < high + half
                format, shade = (
                    _MARKED if marked else WHOLE_PERCENT,
                    0.06 + 0.94 * risk[year, state],
                )
                rows[-1].append(Formatted(float(held[year, state]), format, float(shade), marked))
        return Table(f"The {measure} to hold", self._columns(years), rows)


def steps_table(triggers: Hedged) -> Table:
    """It can be pasted as De-risking steps."""
    columns = [
        Column(name, WHOLE_PERCENT) for name in ("Funded ratio", "Growth fraction", "Hedge ratio")
    ]
    return Table("De-risking steps", columns, [step[:3] for step in triggers.steps])


def _shortfall(model: Model) -> Estimate:
    """The mean value today of what goes unpaid, over the paths that fail."""
    try:
        return mean(shortfalls(model, market_of(model.plan, "A shortfall").nominal).present_value)
    except NoAnswer:
        return Estimate.exact(math.nan)


def gains_table(model: Model, strategy: Dynamic, max_bankruptcy: float) -> Table:
    """The policy and the simpler strategies, on the plan's own paths. None was chosen on those."""
    model = replace(
        model, strategy=strategy, simulation=model.simulation.with_paths(model.simulation.paths)
    )
    simpler = simpler_strategies(model, strategy, max_bankruptcy)
    tried: dict[str, Strategy] = {
        POLICY: strategy,
        TRIGGERS: simpler.triggers,
        FIXED: simpler.fixed,
    }
    models = {name: replace(model, strategy=each) for name, each in tried.items()}
    sams = {name: paired_sam(each, max_bankruptcy) for name, each in models.items()}
    whole, amount = sams[POLICY] - sams[FIXED], money(model.plan)
    rows: list[list[Value]] = []
    for name, each in models.items():
        gain, today = sams[name] - sams[FIXED], Mandate.under(model.plan, each.strategy)
        assert today
        kept = gain.value / whole.value if whole.value > 2 * whole.standard_error else math.nan
        failing, unpaid = bankruptcy_estimates(each).estimates[-1], _shortfall(each)
        figures = sams[name].value, kept, today.growth_fraction, today.hedge_ratio
        errors = (e.standard_error for e in (sams[name], gain, failing, unpaid))
        rows.append([name, *figures, failing.value, unpaid.value, *errors])
    columns = [
        Column("Strategy", TEXT),
        Column("SAM", PERCENT),
        Column("Share of the gain", WHOLE_PERCENT),
        Column("Growth today", WHOLE_PERCENT),
        Column("Hedge today", WHOLE_PERCENT),
        Column("Chance of running out", PERCENT),
        Column("Unpaid if it does", amount),
        *(
            Column(f"Std error of {name}", FINE_PERCENT)
            for name in ("SAM", "its gain", "the chance")
        ),
        Column("Std error of unpaid", amount),
    ]
    return Table("The best policy, and simpler ones", columns, rows)
