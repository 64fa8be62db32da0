"""Optimal policies as tables and sentences."""

import math
from dataclasses import replace

from lbp_xl.compiled.numerics import in_parallel
from lbp_xl.errors import NoAnswer
from lbp_xl.optimal import caps
from lbp_xl.optimal.fam import Optimum, optimal_fam
from lbp_xl.optimal.policy import Policy
from lbp_xl.optimal.recursion import Rule
from lbp_xl.optimal.sam import optimal_sam, safest
from lbp_xl.progress import SILENT, Progress
from lbp_xl.solvency.requirement import Limits
from lbp_xl.tables.policies.grid import portfolio_today
from lbp_xl.tables.solvency import YEAR_COLUMN, money
from lbp_xl.tables.subjects import PlanWithChoices
from lbp_xl.tables.table import (
    FINE_PERCENT,
    PERCENT,
    PROSE,
    RATIO,
    RATIO_ERROR,
    TEXT,
    Column,
    Table,
    Value,
)

SKIPPING = (
    "The policy passes over some payments that the fund could make, to keep the money for later "
    "ones. Most plans may not lawfully do that: for them, set Skip payments to never."
)
_WORDS = Column("In words", PROSE)
_NUMBER = "0"
_Row = list[Value]
_ALL_BUT_CERTAIN = 1e-8


def risk_in_words(chance: float) -> str:
    return "under 0.1%" if chance < 0.001 else "over 99.9%" if chance > 0.999 else f"{chance:.1%}"


def hold_today(given: PlanWithChoices, policy: Policy, multiple: float) -> tuple[int, str]:
    """The portfolio for the plan with its funding multiplied, and a sentence that says so."""
    number = portfolio_today(given.plan.scaled(multiple), policy)
    funding = f"With {multiple:.3f} times the assets and contributions"
    return number, f"{funding}, hold {given.menu.describe(number)} today."


def today_table(given: PlanWithChoices) -> Table:
    """For the plan as it stands."""
    found = safest(given.plan, given.choices)
    number, risk = portfolio_today(given.plan, found.policy), float(found.bankruptcy[-1])
    fixed, fixed_risk = caps.safest_fixed(given.plan, given.choices)
    words = f"Hold {given.menu.describe(number)} today"
    if risk > 1 - _ALL_BUT_CERTAIN:
        words += ". It is merely the most conservative: no policy can save the plan."
    elif fixed_risk < _ALL_BUT_CERTAIN:
        words += f". The plan is all but certain to pay, even in portfolio {fixed} throughout."
    else:
        words += (
            f", and choose again each year. The chance of bankruptcy is then "
            f"{risk_in_words(risk)}, against {risk_in_words(fixed_risk)} in the best fixed "
            f"portfolio, number {fixed}."
        )
    held = given.choices.portfolios[number]
    columns = [
        Column("Portfolio today", _NUMBER),
        Column("Drift", FINE_PERCENT),
        Column("Volatility", FINE_PERCENT),
        Column("Bankruptcy", FINE_PERCENT),
        Column("Best fixed portfolio", _NUMBER),
        Column("Its bankruptcy", FINE_PERCENT),
        _WORDS,
    ]
    row: list[Value] = [number, held.drift, held.volatility, risk, fixed, fixed_risk, words]
    return Table("The plan as it stands", columns, [row])


def sam_detail(given: PlanWithChoices, max_bankruptcy: float, progress: Progress = SILENT) -> Table:
    plan, choices = given.plan, given.choices
    found = optimal_sam(plan, choices, max_bankruptcy)
    finer = optimal_sam(plan, replace(choices, density=2 * choices.density), max_bankruptcy)
    fixed = caps.fixed_sams(plan, choices, max_bankruptcy, progress)
    best = max(fixed, key=fixed.__getitem__)
    number, words = hold_today(given, found.policy, found.multiple)
    columns = [
        Column("SAM", RATIO),
        Column("Multiple needed", RATIO),
        Column("Change on doubling the grid", "0.00000"),
        Column("Portfolio today", _NUMBER),
        Column("Best fixed portfolio", _NUMBER),
        Column("Its SAM", RATIO),
        Column("Gain", RATIO),
        _WORDS,
    ]
    row: list[Value] = [found.sam, found.multiple, finer.sam - found.sam, number, best, fixed[best]]
    return Table("SAM under the best policy", columns, [[*row, found.sam - fixed[best], words]])


def mixing_in_words(optimum: Optimum) -> str:
    if not optimum.mixed:
        return "One policy reaches this FAM by itself."
    return (
        f"This FAM needs a mix of {len(optimum.best.policies)} policies, one of them drawn by lot "
        f"today. The one grid given reaches {optimum.alone.fam:.4f} by itself, against "
        f"{optimum.fam:.4f}."
    )


def skipping_in_words(optimum: Optimum) -> str:
    skips = optimum.goal.problem.rule is Rule.MAY_SKIP and optimum.best.passed_over.any()
    return SKIPPING if skips else "No payment is passed over."


def fam_detail(given: PlanWithChoices, limits: Limits) -> Table:
    optimum = optimal_fam(given.plan, given.choices, limits)
    alone = optimum.alone
    number, words = hold_today(given, alone.policies[0], alone.multiple)
    # In columns of their own: Excel cuts a text in a formula's table at 255 characters.
    remarks = mixing_in_words(optimum), skipping_in_words(optimum)
    columns = [
        Column("FAM", RATIO),
        Column("Multiple needed", RATIO),
        Column("Upper bound", RATIO),
        Column("Gap", RATIO_ERROR),
        Column("Policies mixed", _NUMBER),
        Column("FAM of one grid", RATIO),
        Column("Portfolio today", _NUMBER),
        _WORDS,
        Column("Mixing", PROSE),
        Column("Skipping", PROSE),
    ]
    row: list[Value] = [optimum.fam, optimum.best.multiple, optimum.bound, optimum.gap]
    row += [len(optimum.best.policies), alone.fam, number, words, *remarks]
    return Table("FAM under the best policy", columns, [row])


def limits_by_year(limits: Limits, years: int) -> list[float]:
    return [
        next((limit for last, limit in limits.rows if year <= last), 1.0)
        for year in range(1, years + 1)
    ]


def fam_years(given: PlanWithChoices, limits: Limits) -> Table:
    optimum = optimal_fam(given.plan, given.choices, limits)
    best, allowed = optimum.best, limits_by_year(limits, given.plan.years)
    chances = allowed, best.missed, best.unable, best.passed_over, optimum.alone.missed
    names = "Limit", "Not paid", "Cannot pay", "Passed over", "Not paid under one grid"
    columns = [YEAR_COLUMN, *(Column(name, FINE_PERCENT) for name in names)]
    rows = list(zip(given.inputs.labels, *chances, strict=True))
    return Table("Probability that each year's payment is not made", columns, rows)


def fam_skips(given: PlanWithChoices, limits: Limits) -> Table:
    """A year has a row for each range, or one row of n/a if every payment possible is made."""
    policy = optimal_fam(given.plan, given.choices, limits).alone.policies[0]
    rows: list[list[Value]] = []
    for year, payment in enumerate(given.plan.projected_payments):
        bands = policy.passed_over(year, payment) if payment else []
        for low, high in bands or [(math.nan, math.nan)]:
            top = "any amount" if high == math.inf else high
            rows.append([given.inputs.label(year + 1), payment, low, top])
    names = "Payment", "Pass over from assets of", "Up to"
    columns = [YEAR_COLUMN, *(Column(name, money(given.plan)) for name in names)]
    return Table("When a payment is passed over", columns, rows)


def risk_caps(
    given: PlanWithChoices,
    max_bankruptcy: float,
    limits: Limits | None,
    progress: Progress = SILENT,
) -> Table:
    """The caps, then the riskiest portfolio alone, the two extremes, and the best fixed one."""
    plan, choices = given.plan, given.choices
    uncapped = optimal_sam(plan, choices, max_bankruptcy).sam
    fixed = caps.fixed_sams(plan, choices, max_bankruptcy, progress.part(0, 0.1))
    order = choices.by_risk
    cases = [(_span(numbers), numbers) for numbers in caps.caps(choices)]
    if len(order) > 1:
        cases.append((f"{order[-1]} only", order[-1:]))
    if len(order) > 2:
        cases.append((f"{order[0]} or {order[-1]}", [order[0], order[-1]]))

    def row(name: str, numbers: list[int]) -> _Row:
        sam = caps.sam_with(plan, choices, numbers, max_bankruptcy) or math.nan
        best = max(numbers, key=fixed.__getitem__)
        volatility = choices.portfolios[numbers[-1]].volatility
        return [name, volatility, sam, uncapped / sam - 1, best, fixed[best] or math.nan]

    def solve(case: tuple[str, list[int]]) -> _Row:
        name, numbers = case
        fam = [_fam_with(given, numbers, limits)] if limits else []
        return [*row(name, numbers), *fam]

    if limits:  # first, as its refusal is the one to report
        optimal_fam(plan, choices, limits, progress.part(0.1, 0.2))
    solved = in_parallel(solve, cases)
    rows = [next(solved) for _ in progress.part(0.2, 0.8).each("Caps on risk", cases)]
    rows.append(row("Best fixed", [max(fixed, key=fixed.__getitem__)]))
    columns = [
        Column("Portfolios", TEXT),
        Column("Highest volatility", FINE_PERCENT),
        Column("SAM", RATIO),
        Column("Extra funding needed", PERCENT),
        Column("Best fixed portfolio", _NUMBER),
        Column("Its SAM", RATIO),
    ]
    if limits:
        # FAM's best fixed portfolio need not be SAM's, so it has a row of its own.
        number, fam = caps.best_fixed_fam(plan, choices, limits, progress.part(0.8, 1))
        rows[-1][0] = "Best fixed for SAM"
        rows[-1].append(_fam_with(given, [max(fixed, key=fixed.__getitem__)], limits))
        rows.append([*row("Best fixed for FAM", [number]), fam])
        columns.append(Column("FAM", RATIO))
    return Table("What each cap on risk costs", columns, rows)


def _span(numbers: list[int]) -> str:
    """Never "0-2", which a spreadsheet would take for a date when it is copied."""
    if len(numbers) == 1:
        return f"{numbers[0]} only"
    if numbers == list(range(len(numbers))):
        return f"0 to {numbers[-1]}"
    return f"No riskier than {numbers[-1]}"


def _fam_with(given: PlanWithChoices, numbers: list[int], limits: Limits) -> float:
    try:
        return optimal_fam(given.plan, given.choices.only(*sorted(numbers)), limits).fam
    except NoAnswer:
        return math.nan
