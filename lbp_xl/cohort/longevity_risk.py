"""A plan's benefits as a schedule, and the risk that mortality alone adds to it."""

from dataclasses import dataclass, replace

import numpy as np

from lbp_xl.cohort.futures import Generator, expected
from lbp_xl.cohort.plan import CohortPlan
from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats, Integers, for_each_block
from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.factors import Lognormal
from lbp_xl.economy.sampling import Sampling, Simulation
from lbp_xl.economy.scenarios import Scenarios
from lbp_xl.solvency.fund import Model


def expected_payments(plan: CohortPlan) -> Floats:
    """By year from year 1, as they will be paid, with mortality on its central forecast."""
    return expected(plan).benefits[0, 1:]


def expected_contributions(plan: CohortPlan, rate: float) -> Floats:
    """Up to the last year in which anyone works, and at least year 1."""
    return rate * expected(plan).payroll[0, 1 : max(plan.retirement_age - plan.age, 1) + 1]


@dataclass(frozen=True)
class MortalityRisk:
    """What is paid for each 1 of expected payments, as more or fewer members survive."""

    plan: CohortPlan

    def simulate(self, simulation: Simulation, paths: Integers, steps: Floats) -> Floats:
        """A row for each year, a column for each path."""
        generator, forecast = _prepared(self.plan, simulation.seed)
        ratios = np.ones((len(steps), len(paths)))
        years = np.flatnonzero(forecast[: len(steps)])
        ratios[years] = (generator[paths].benefits[:, years + 1] / forecast[years]).T
        return ratios

    def added_to(self, model: Model) -> Model:
        """A solvency model of the expected payments, now with this risk as well."""
        return replace(model, economy=replace(model.economy, payment_risk=self))


@kept(4)
def _prepared(plan: CohortPlan, seed: int) -> tuple[Generator, Floats]:
    steady = replace(plan, markets=plan.markets.certain())
    return Generator(steady, seed, valued=False), expected_payments(plan)


@dataclass(frozen=True, eq=False)
class PresentValues:
    """Of the benefits, one for each path. All three share their returns and their mortality."""

    returns_only: Floats
    both_risks: Floats
    mortality_only: Floats  # discounted at the mean return

    @classmethod
    def of(
        cls, plan: CohortPlan, returns: Lognormal, timing: Timing, simulation: Simulation
    ) -> "PresentValues":
        simulation = replace(simulation, sampling=Sampling.PLAIN)
        payments, steps = expected_payments(plan), timing.steps(plan.years)
        growth = Scenarios(returns, timing, plan.years, simulation)
        steady = Lognormal(returns.drift, 0.0).simulate(simulation, np.arange(1), steps).T
        values = np.empty((3, simulation.paths))

        def fill(block: slice) -> None:
            paths = np.arange(block.start, block.stop)
            surprise = MortalityRisk(plan).simulate(simulation, paths, steps).T
            discounted = payments / np.cumprod(growth[paths], axis=1)
            values[0, block] = discounted.sum(axis=1)
            values[1, block] = (discounted * surprise).sum(axis=1)
            values[2, block] = (payments / np.cumprod(steady, axis=1) * surprise).sum(axis=1)

        for_each_block(simulation.paths, fill)
        return cls(*values)
