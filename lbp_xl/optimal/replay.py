"""A policy run through simulation: under its own model, and under risks that it was not told of."""

from dataclasses import dataclass, replace

from lbp_xl.economy.factors import Economy
from lbp_xl.economy.scenarios import Simulation
from lbp_xl.solvency.fund import Model, Strategy
from lbp_xl.solvency.plan import Basis, Plan


@dataclass(frozen=True)
class World:
    name: str
    with_inflation: bool
    with_rates: bool

    def model(
        self, plan: Plan, strategy: Strategy, economy: Economy, simulation: Simulation
    ) -> Model:
        plan = Model(plan, strategy, economy).plan  # with the one market that holds for both
        if not self.with_inflation:
            plan = replace(plan, liabilities=tuple(plan.projected_payments), basis=Basis.FIXED)
        return Model(plan, strategy, economy, simulation)


OWN_MODEL = World("Its own model", False, False)
WORLDS = (
    OWN_MODEL,
    World("Stochastic inflation", True, False),
    World("Stochastic inflation and rates", True, True),
)
