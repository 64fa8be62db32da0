"""Optimal policies replayed through simulation."""

import math
from dataclasses import replace

from lbp_xl.compiled.numerics import in_parallel
from lbp_xl.economy.estimates import Estimate, share_error
from lbp_xl.economy.sampling import Sampling
from lbp_xl.errors import NoAnswer
from lbp_xl.optimal import caps
from lbp_xl.optimal.fam import optimal_fam
from lbp_xl.optimal.recursion import Rule
from lbp_xl.optimal.replay import WORLDS
from lbp_xl.optimal.sam import optimal_sam
from lbp_xl.optimal.strategy import Following, Optimal, missed_shares
from lbp_xl.progress import SILENT, Progress
from lbp_xl.solvency import multiples
from lbp_xl.solvency.bankruptcy import bankruptcy_estimates
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.requirement import Limits
from lbp_xl.tables.policies.optimal import limits_by_year
from lbp_xl.tables.solvency import UNKNOWN, YEAR_COLUMN
from lbp_xl.tables.subjects import PlanWithChoices
from lbp_xl.tables.table import FINE_PERCENT, RATIO, RATIO_ERROR, TEXT, Column, Table, Value

_CLEAR = 3  # standard errors by which a gain must stand out before a share of it means anything


def sam_replay(given: PlanWithChoices, max_bankruptcy: float, progress: Progress = SILENT) -> Table:
    """The policy and the fixed portfolio are both chosen under the policy's own model."""
    plan, choices, markets = given.plan, given.choices, (given.economy, given.simulation)
    found = optimal_sam(plan, choices, max_bankruptcy)
    fixed = caps.fixed_sams(plan, choices, max_bankruptcy)
    best = choices.only(max(fixed, key=fixed.__getitem__))
    rows: list[list[Value]] = []
    whole = math.nan
    models = [
        world.model(plan, Optimal(each, world.with_rates), *markets)
        for world in WORLDS
        for each in (choices, best)
    ]
    sams = in_parallel(lambda model: _sam(model, max_bankruptcy), models)
    for world in progress.each("Replay", WORLDS):
        policy, held = next(sams), next(sams)
        gain = policy.value - held.value
        if not rows and gain > _CLEAR * math.hypot(policy.standard_error, held.standard_error):
            whole = gain
        strategy = Following(choices, (found.policy,), with_rates=world.with_rates)
        model = world.model(plan.scaled(found.multiple), strategy, *markets)
        risk = bankruptcy_estimates(model).estimates[-1]
        rows.append([world.name, policy.value, held.value, gain, gain / whole, risk.value])
        rows[-1] += [policy.standard_error, held.standard_error, risk.standard_error]
    columns = [
        Column("Simulated under", TEXT),
        Column("SAM of the policy", RATIO),
        Column("SAM of best fixed", RATIO),
        Column("Gain", RATIO),
        Column("Share of gain left", "0%"),
        Column("Bankruptcy at the optimum's funding", FINE_PERCENT),
        Column("Std error of policy", RATIO_ERROR),
        Column("Std error of fixed", RATIO_ERROR),
        Column("Std error of bankruptcy", FINE_PERCENT),
    ]
    return Table("How much of the gain survives", columns, rows)


def _sam(model: Model, max_bankruptcy: float) -> Estimate:
    try:
        return multiples.sam(model, max_bankruptcy)
    except NoAnswer:
        return UNKNOWN


def fam_replay(given: PlanWithChoices, limits: Limits, progress: Progress = SILENT) -> Table:
    """Of the best policy or mix, at the funding that just meets the limits."""
    optimum = optimal_fam(given.plan, given.choices, limits)
    best, carry_on = optimum.best, optimum.goal.problem.rule is not Rule.BANKRUPT
    plan = given.plan.scaled(best.multiple)
    simulation = replace(given.simulation, sampling=Sampling.PLAIN)  # so that errors are binomial
    shares = []
    for world in progress.each("Replay", WORLDS):
        strategy = Following(given.choices, best.policies, best.shares, carry_on, world.with_rates)
        shares.append(missed_shares(world.model(plan, strategy, given.economy, simulation)))
    errors = [share_error(each, simulation.paths) for each in shares]
    names = ["Limit", "Calculated", *(world.name for world in WORLDS)]
    names += [f"Std error, {world.name.lower()}" for world in WORLDS]
    allowed = limits_by_year(limits, plan.years)
    rows = list(zip(given.inputs.labels, allowed, best.missed, *shares, *errors, strict=True))
    columns = [YEAR_COLUMN, *(Column(name, FINE_PERCENT) for name in names)]
    return Table("Simulated probability that each year's payment is not made", columns, rows)
