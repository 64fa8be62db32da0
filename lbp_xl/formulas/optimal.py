"""Formulas for optimal investment policies."""

from lbp_xl.cells.assumptions import Assumption, Assumptions
from lbp_xl.cells.grid import Grid
from lbp_xl.errors import require
from lbp_xl.formulas.declaration import Family
from lbp_xl.formulas.solvency import SCHEDULE_HELP
from lbp_xl.inputs.simulation import SAMPLING
from lbp_xl.inputs.solvency.assumptions import MULTIPLIER
from lbp_xl.inputs.solvency.optimal import (
    FOR_LIMITS,
    FOR_PATHS,
    FOR_POLICY,
    FOR_REPLAY,
    PolicyInputs,
    read_wealth,
)
from lbp_xl.inputs.solvency.plan import read_max_bankruptcy
from lbp_xl.limits import MAX_CELL_SECONDS
from lbp_xl.optimal.caps import MOST_CAPS
from lbp_xl.optimal.fam import optimal_fam
from lbp_xl.optimal.goal import Goal
from lbp_xl.optimal.recursion import Rule
from lbp_xl.optimal.sam import optimal_sam, safest, sam_seconds
from lbp_xl.optimal.strategy import Optimal
from lbp_xl.solvency.requirement import Limits
from lbp_xl.tables.policies import optimal as tables
from lbp_xl.tables.policies import replay
from lbp_xl.tables.policies.grid import PolicyGrid
from lbp_xl.tables.table import Table

family = Family(
    "Optimal policies",
    {
        "assets": "Market value of the plan's assets today.",
        "contributions": f"Future contributions: {SCHEDULE_HELP} 0 for none.",
        "liabilities": f"Future benefit payments: {SCHEDULE_HELP}",
        "max_bankruptcy": "Highest acceptable probability of ever missing a payment, from 0 to 1.",
        "limits": "Rows of year and highest probability. Each holds after the row before, up to "
        "its own year. Here FAM basis is each year unless it is set.",
        "portfolios": "Rows of drift and volatility, numbered from 0; or asset classes, whose "
        "frontier is used. If 0, the assumption Portfolios or Asset classes.",
        "wealth": "One row or column of amounts, for the grid. If omitted, up to 40 round ones.",
    },
)
_FOR_FAM = (*FOR_POLICY, *FOR_LIMITS)


def _but(left_out: Assumption, *assumptions: Assumption) -> tuple[Assumption, ...]:
    return tuple(each for each in assumptions if each != left_out)


def _quick(given: PolicyInputs, sams: float = 0, runs: float = 0, seconds: float = 0) -> None:
    """The work is so many searches for SAM, so many simulated runs, and any seconds besides."""
    plan, choices = given.plan, given.choices
    seconds += sams * sam_seconds(plan, choices)
    if runs:
        seconds += runs * given.simulation.paths * Optimal(choices).seconds_a_path(plan.years)
    require(
        seconds <= MAX_CELL_SECONDS,
        f"This would take about {seconds:,.0f} seconds; the limit for a cell is "
        f"{MAX_CELL_SECONDS}. Use fewer portfolios{' or Paths' if runs else ''}, or the full run "
        "of the optimal template, which has no limit.",
    )


def _limit(given: PolicyInputs, max_bankruptcy: Grid, sams: float, runs: float = 0) -> float:
    limit = read_max_bankruptcy(max_bankruptcy)
    _quick(given, sams, runs)
    return limit


def _limits(given: PolicyInputs, grid: Grid, fams: float = 1, runs: float = 0) -> Limits:
    limits = given.limits(grid)
    _quick(given, runs=runs, seconds=fams * Goal(given.plan, given.choices, limits).seconds)
    return limits


def _fixed(given: PolicyInputs) -> float:
    """What trying each portfolio by itself costs, in searches with all of them."""
    plan, choices = given.plan, given.choices
    alone = sum(sam_seconds(plan, choices.only(number)) for number in choices.by_risk)
    return alone / sam_seconds(plan, choices)


@family.formula(FOR_POLICY)
def sam_opt(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    max_bankruptcy: Grid,
    portfolios: Grid,
    assumptions: Assumptions,
) -> float:
    """SAM when each year's portfolio is chosen to make bankruptcy least likely.

    By dynamic programming, with no sampling error. Payments grow at the inflation estimate.
    SAM takes the contributions as fixed.
    """
    given = PolicyInputs.read(assets, contributions, liabilities, portfolios, assumptions)
    return optimal_sam(given.plan, given.choices, _limit(given, max_bankruptcy, 1)).sam


@family.formula(FOR_POLICY)
def sam_opt_detail(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    max_bankruptcy: Grid,
    portfolios: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: the optimal SAM, today's portfolio at that funding, and the best fixed portfolio.

    SAM takes the contributions as fixed.
    """
    given = PolicyInputs.read(assets, contributions, liabilities, portfolios, assumptions)
    return tables.sam_detail(given, _limit(given, max_bankruptcy, 3 + _fixed(given)))


@family.formula(_but(MULTIPLIER, *FOR_POLICY, *FOR_PATHS), optional=["wealth"])  # it rescales
def sam_opt_grid(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    max_bankruptcy: Grid,
    portfolios: Grid,
    wealth: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: the portfolio to hold, by year and wealth, at the funding that just meets the limit.

    Laid out as LBP_POLICY_GRID.
    """
    given = PolicyInputs.read(assets, contributions, liabilities, portfolios, assumptions)
    levels = read_wealth(wealth)
    found = optimal_sam(given.plan, given.choices, _limit(given, max_bankruptcy, 1, runs=1))
    return PolicyGrid.of(given, found.policy, found.multiple).table(levels)


@family.formula((*FOR_POLICY, *FOR_REPLAY))
def sam_opt_replay(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    max_bankruptcy: Grid,
    portfolios: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: simulated SAM of the optimal policy and of the best fixed portfolio, and the gain.

    A row each for the policy's own model, stochastic inflation, and stochastic inflation and rates.
    SAM takes the contributions as fixed.
    """
    given = PolicyInputs.read(assets, contributions, liabilities, portfolios, assumptions)
    return replay.sam_replay(given, _limit(given, max_bankruptcy, 7 + _fixed(given), runs=9))


@family.formula(_FOR_FAM)
def fam_opt(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    limits: Grid,
    portfolios: Grid,
    assumptions: Assumptions,
) -> float:
    """FAM under the best policy, or mix of policies.

    With Skip payments allowed, the policy passes over payments that the fund could make. Most
    plans may not: set it to never.
    """
    given = PolicyInputs.read(assets, contributions, liabilities, portfolios, assumptions)
    return optimal_fam(given.plan, given.choices, _limits(given, limits)).fam


@family.formula(_FOR_FAM)
def fam_opt_detail(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    limits: Grid,
    portfolios: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: the optimal FAM, its upper bound, the policies mixed, and what one grid reaches."""
    given = PolicyInputs.read(assets, contributions, liabilities, portfolios, assumptions)
    return tables.fam_detail(given, _limits(given, limits))


@family.formula(_FOR_FAM)
def fam_opt_years(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    limits: Grid,
    portfolios: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: year, limit, and the probability that its payment is not made, at the optimal FAM.

    The last column is for the one grid of LBP_FAM_OPT_GRID, at its own funding.
    """
    given = PolicyInputs.read(assets, contributions, liabilities, portfolios, assumptions)
    return tables.fam_years(given, _limits(given, limits))


@family.formula((*_FOR_FAM, *FOR_PATHS), optional=["wealth"])
def fam_opt_grid(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    limits: Grid,
    portfolios: Grid,
    wealth: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: the portfolio to hold, by year and wealth, in one policy that meets every limit.

    Laid out as LBP_POLICY_GRID. LBP_FAM_OPT_SKIPS gives the rest of the policy.
    """
    given = PolicyInputs.read(assets, contributions, liabilities, portfolios, assumptions)
    levels = read_wealth(wealth)
    optimum = optimal_fam(given.plan, given.choices, _limits(given, limits, runs=1))
    alone, carry_on = optimum.alone, optimum.goal.problem.rule is not Rule.BANKRUPT
    return PolicyGrid.of(given, alone.policies[0], alone.multiple, carry_on).table(levels)


@family.formula(_FOR_FAM)
def fam_opt_skips(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    limits: Grid,
    portfolios: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: year, payment, and the range of assets in which that policy passes over the payment.

    Assets include the year's contribution. A year may have several rows.
    """
    given = PolicyInputs.read(assets, contributions, liabilities, portfolios, assumptions)
    return tables.fam_skips(given, _limits(given, limits))


@family.formula(_but(SAMPLING, *_FOR_FAM, *FOR_REPLAY))  # its paths are always independent
def fam_opt_replay(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    limits: Grid,
    portfolios: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: year, limit, and the simulated probability that its payment is not made.

    Under the policy's own model, stochastic inflation, and stochastic inflation and rates; then
    the standard errors.
    """
    given = PolicyInputs.read(assets, contributions, liabilities, portfolios, assumptions)
    return replay.fam_replay(given, _limits(given, limits, runs=1))


@family.formula(FOR_POLICY)
def policy_today(
    assets: Grid, contributions: Grid, liabilities: Grid, portfolios: Grid, assumptions: Assumptions
) -> Table:
    """Table: the portfolio to hold today as the plan stands, its chance of bankruptcy, in words."""
    given = PolicyInputs.read(assets, contributions, liabilities, portfolios, assumptions)
    _quick(given, (1 + _fixed(given)) / 6)
    return tables.today_table(given)


@family.formula((*FOR_POLICY, *FOR_PATHS), optional=["wealth"])
def policy_grid(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    portfolios: Grid,
    wealth: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: by year and wealth, the portfolio that makes bankruptcy least likely, as funded now.

    A year's column is for the wealth left after that year's cash flows. The last six rows are
    the 10%, 50% and 90% percentiles of that wealth, simulated, and their standard errors.
    """
    given = PolicyInputs.read(assets, contributions, liabilities, portfolios, assumptions)
    levels = read_wealth(wealth)
    _quick(given, 1 / 6, runs=1)
    return PolicyGrid.of(given, safest(given.plan, given.choices).policy, 1.0).table(levels)


@family.formula(_FOR_FAM)
def risk_caps(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    max_bankruptcy: Grid,
    limits: Grid,
    portfolios: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: the optimal SAM, and FAM if limits are given, as riskier portfolios are ruled out.

    Beside each cap is the best fixed portfolio within it. Enter 0 for no limits.
    SAM takes the contributions as fixed.
    """
    given = PolicyInputs.read(assets, contributions, liabilities, portfolios, assumptions)
    searches = 2 + 0.7 * min(len(given.choices.portfolios), MOST_CAPS)
    limit = _limit(given, max_bankruptcy, searches + _fixed(given))
    by_year = None if limits.omitted else _limits(given, limits, 2 + searches)
    return tables.risk_caps(given, limit, by_year)
