"""What a cap on risk costs, and the best that a fixed portfolio can do (Das et al., Table 8)."""

import math
from collections.abc import Sequence

from lbp_xl.compiled.numerics import in_parallel
from lbp_xl.errors import NoAnswer
from lbp_xl.optimal.fam import Optimum, optimal_fam
from lbp_xl.optimal.goal import STEP, Goal
from lbp_xl.optimal.problem import Choices
from lbp_xl.optimal.sam import optimal_sam, safest
from lbp_xl.progress import SILENT, Progress
from lbp_xl.solvency.plan import Plan
from lbp_xl.solvency.requirement import Limits

MOST_CAPS = 11


def caps(choices: Choices) -> list[list[int]]:
    """The portfolios left under each cap, from no cap down to the most conservative alone."""
    order = choices.by_risk
    count = min(len(order), MOST_CAPS)
    highest = (round((len(order) - 1) * cap / max(count - 1, 1)) for cap in range(count))
    return [order[: rank + 1] for rank in highest][::-1]


def sam_with(plan: Plan, choices: Choices, numbers: Sequence[int], max_bankruptcy: float) -> float:
    """With only these portfolios. It is 0 if no multiple is enough."""
    try:
        return optimal_sam(plan, choices.only(*sorted(numbers)), max_bankruptcy).sam
    except NoAnswer:
        return 0.0


def fixed_sams(
    plan: Plan, choices: Choices, max_bankruptcy: float, progress: Progress = SILENT
) -> dict[int, float]:
    """Of each portfolio held throughout, most conservative first, so that `max` prefers it."""
    sams = in_parallel(lambda n: sam_with(plan, choices, [n], max_bankruptcy), choices.by_risk)
    return dict(zip(progress.each("Fixed portfolios", choices.by_risk), sams, strict=True))


def safest_fixed(plan: Plan, choices: Choices) -> tuple[int, float]:
    """The portfolio that, held throughout, makes bankruptcy least likely; and that chance."""
    found = in_parallel(lambda number: safest(plan, choices.only(number)), choices.by_risk)
    risks = {n: float(each.bankruptcy[-1]) for n, each in zip(choices.by_risk, found, strict=True)}
    best = min(risks, key=lambda number: round(risks[number], 8))
    return best, risks[best]


def best_fixed_fam(
    plan: Plan, choices: Choices, limits: Limits, progress: Progress = SILENT
) -> tuple[int, float]:
    """The portfolio with the highest FAM, where only passing over is optimised; and that FAM.

    The utilities that bound the best so far usually prove, in one solution each, that most of the
    others cannot match it.
    """
    goals = {number: Goal(plan, choices.only(number), limits) for number in choices.by_risk}

    def promise(optimum: Optimum) -> dict[int, float]:
        point = math.floor(math.log(optimum.best.multiple) / STEP - 0.5)
        rooms = in_parallel(
            lambda g: g.optimise(g.funded(point), optimum.utilities), [*goals.values()]
        )
        return dict(zip(goals, rooms, strict=True))

    hopes = promise(optimal_fam(plan, choices, limits, progress))
    best, most = choices.by_risk[0], 0.0
    while goals:
        progress.say("Best fixed portfolio", 1 - len(goals) / len(choices.portfolios))
        number = max(goals, key=hopes.__getitem__)
        del goals[number]
        found = optimal_fam(plan, choices.only(number), limits)
        if found.fam > most:
            best, most, hopes = number, found.fam, promise(found)
            goals = {n: goal for n, goal in goals.items() if hopes[n] >= 0}
    return best, most
