"""Forecasts in which contributions respond, and their risks."""

from lbp_xl.cells.assumptions import Assumption, Assumptions
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import Choice, whole
from lbp_xl.formulas.declaration import Family, require_quick
from lbp_xl.formulas.solvency import SCHEDULE_HELP
from lbp_xl.funding import bases
from lbp_xl.funding import value_at_risk as surplus
from lbp_xl.funding.candidates import assess
from lbp_xl.funding.fans import runs_needed
from lbp_xl.funding.forecast import seconds_needed
from lbp_xl.funding.measures import Measure
from lbp_xl.funding.policy import ValuationBasis
from lbp_xl.funding.risks import risks
from lbp_xl.funding.surplus import frontier_name
from lbp_xl.inputs.benefits import assumptions as benefits
from lbp_xl.inputs.funding import assumptions as names
from lbp_xl.inputs.funding.candidates import read_candidates, read_frontier
from lbp_xl.inputs.funding.cases import MOST_CASES
from lbp_xl.inputs.funding.journey import JourneyInputs
from lbp_xl.inputs.funding.scheme import FundingInputs
from lbp_xl.inputs.funding.stresses import FOR_STRESSES, stressed, unused_in_stresses
from lbp_xl.inputs.lives.longevity import FOR_LONGEVITY
from lbp_xl.inputs.markets.assumptions import FOR_BUYOUT, GROWTH_CORRELATIONS
from lbp_xl.inputs.simulation import PRECISION
from lbp_xl.inputs.solvency.assumptions import AA, FOR_FORECAST, FOR_PLAN
from lbp_xl.inputs.solvency.plan import PlanInputs, read_max_bankruptcy, read_probabilities
from lbp_xl.tables.funding import forecast as tables
from lbp_xl.tables.funding.allocations import weights_table, with_classes
from lbp_xl.tables.funding.candidates import Comparison
from lbp_xl.tables.funding.stresses import stress_table
from lbp_xl.tables.funding.valuation import journey_table, target_table, valuation_table
from lbp_xl.tables.solvency import PERCENTILES
from lbp_xl.tables.table import Table

family = Family(
    "Funding",
    {
        "assets": "Market value of the plan's assets today.",
        "contributions": f"The schedule, or under a Funding policy the normal cost: {SCHEDULE_HELP}"
        " 0 for none.",
        "liabilities": f"Future benefit payments: {SCHEDULE_HELP}",
        "discount_rate": "For the valuations: one rate (7% is 0.07), or terms and values side by "
        "side. Not used on the market Valuation basis.",
        "measure": '"funded ratio", "surplus", "assets" or "liability" at the start of the year; '
        '"contribution" or "sponsor contribution" in it; those over payroll, as "share of payroll" '
        'or "sponsor rate"; or "release".',
        "probabilities": "One row or column of probabilities, from 0 to 1.",
        "max_bankruptcy": "For SAM: highest acceptable probability of ever missing a payment.",
        "candidates": "Names of assumptions down, and a headed column of changes for each "
        "candidate. Assets, Discount rate and the weight of any asset class may be changed too. If "
        "omitted, the assumption Candidates.",
        "stresses": "Laid out as candidates are, with rows such as Year 1 return, Later return, "
        "Rate shift, Inflation shift, Payments shift and Share paid. If omitted, a usual set.",
        "points": "How many portfolios, from 2 to 12. If omitted, 5.",
        "view": '"summary", or "by year". If omitted, the summary.',
    },
)
family.for_reports = (*names.FOR_CHANGES, *benefits.BROUGHT)
_FOR_VALUATION = (
    *(*FOR_PLAN, *FOR_LONGEVITY, names.POLICY, names.BASIS, names.MARGIN, names.NORMAL_COST),
    *(benefits.NORMAL_COST_RATE, names.LOW_MARGIN, *FOR_BUYOUT, *AA),
)


def _not_used(given: Assumptions, *assumptions: Assumption) -> None:
    """Take back a reader's word that they counted."""
    for assumption in assumptions:
        given.reading.asked.pop(assumption.name, None)


def _read(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    rate: Grid,
    assumptions: Assumptions,
    on_schedule_too: bool = False,
) -> FundingInputs:
    """With `on_schedule_too`, the formula also reads the contributions as SAM does."""
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    funding = FundingInputs.read(inputs, rate)
    policy = funding.scheme.policy
    _not_used(assumptions, PRECISION)
    if policy.responds and not on_schedule_too:
        _not_used(assumptions, benefits.CONTRIBUTION_VOLATILITY)
    if funding.scheme.model.strategy.needs.market and not assumptions.given(names.BASIS):
        assumptions.warn(
            "The discount rate is held fixed, so a hedge moves the assets and not the liability. "
            'To see what it protects, set "Valuation basis" to "market".',
            names.BASIS,
        )
    if policy.responds and not contributions.omitted:
        own = policy.normal_cost is None and not funding.scheme.closed_group
        contributions.note(
            "The normal cost: the policy adds its instalments to these."
            if own
            else "Not used in forecasts, as the normal cost is given in another way."
        )
    return funding


def _measure(grid: Grid, funding: FundingInputs) -> Measure:
    wanted, given = Measure(Choice(tables.MEASURES).read(grid.single())), funding.inputs.assumptions
    if wanted.of_payroll:
        given.required(names.PAYROLL, "the measure is a share of it")
    if wanted is Measure.RELEASE and not funding.scheme.model.exit:
        grid.warn('Nothing is released without a "Surplus threshold" or a buy-out.')
    return wanted


@family.formula(_FOR_VALUATION)
def valuation(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    discount_rate: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: the liability, surplus, funded ratio, normal cost and duration on each basis.

    Each is of the benefits earned to date. The funding basis comes first. With a Nominal curve,
    the low dependency, risk-free and buy-out bases follow. The duration is Macaulay's.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    funding = FundingInputs.read(inputs, discount_rate, invested=False)
    found = bases.valuation(funding.scheme, funding.margins)
    if funding.scheme.policy.normal_cost is not None:
        _not_used(assumptions, names.POLICY)
    if inputs.markets and len(found) == 1:
        assumptions.note('The other bases need "Accrued payments".', benefits.ACCRUED_PAYMENTS)
    return valuation_table(funding, found)


@family.formula((*FOR_FORECAST, *names.FOR_PAYROLL), optional=["probabilities"])
def forecast(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    discount_rate: Grid,
    measure: Grid,
    probabilities: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: year, percentiles of the measure under a Funding policy, then their standard errors.

    Year 1 is today. With no probabilities: 5%, 25%, 50%, 75% and 95%.
    """
    funding = _read(assets, contributions, liabilities, discount_rate, assumptions)
    wanted, scheme = _measure(measure, funding), funding.scheme
    if not (
        scheme.policy.responds
        or scheme.model.exit
        or scheme.closed_group
        or wanted in tables.VALUED
    ):
        _not_used(assumptions, names.BASIS, names.MARGIN, benefits.ACCRUED_LIABILITY)
        discount_rate.note("Not used: under a schedule, this measure needs no valuation.")
    levels = read_probabilities(probabilities, PERCENTILES)
    require_quick(seconds_needed(funding.scheme) * (1 + runs_needed(funding.scheme)) / 2)
    return tables.forecast_table(funding, wanted, levels)


@family.formula((*FOR_FORECAST, *names.FOR_THRESHOLDS), optional=["view"])
def funding_risks(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    discount_rate: Grid,
    view: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: the chances of a low funded ratio, a high or jumping contribution, and full funding.

    The summary adds the year of full funding, the highest contribution, and the present value of
    the sponsor's contributions. Under a fixed rate it ends with the years that the deficit takes to
    pay off. Every simulated figure has its standard error.
    """
    funding = _read(assets, contributions, liabilities, discount_rate, assumptions)
    by_year = not view.omitted and Choice(("summary", "by year")).read(view.single()) == "by year"
    require_quick(1.5 * seconds_needed(funding.scheme))
    if by_year:
        found = risks(funding.scheme, funding.thresholds_within(funding.inputs.plan.years))
        return tables.risks_by_year(funding, found)
    summary = tables.risks_summary(funding, risks(funding.scheme, funding.thresholds))
    return tables.with_years_to_pay_off(summary, funding.scheme)


@family.formula((*FOR_FORECAST, names.VAR_LEVEL))
def value_at_risk(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    discount_rate: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: value at risk and volatility of the surplus over one year and three, by source.

    Value at risk is the median surplus less its 5% percentile. Rates move the liability only on
    the market Valuation basis. With Members, rows under the total give the cost of a 20% fall in
    mortality, and the doubt about its level today. With an Allocation, they share the one-year
    total among its classes.
    """
    funding = _read(assets, contributions, liabilities, discount_rate, assumptions, True)
    scheme = funding.scheme
    _not_used(assumptions, *benefits.FOR_EXIT)
    require_quick(seconds_needed(scheme) * (1 + len(surplus.sources(scheme.model))) / 3)
    level = assumptions[names.VAR_LEVEL]
    split = tables.value_at_risk_table(scheme, level)
    if held := funding.allocation:
        split = with_classes(split, held, funding.surplus(held))
    return tables.with_yardsticks(split, surplus.longevity_yardsticks(scheme, level))


@family.formula(
    (*FOR_FORECAST, *names.FOR_THRESHOLDS, names.VAR_LEVEL, *names.FOR_CANDIDATES),
    optional=["candidates"],
)
def candidates(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    discount_rate: Grid,
    max_bankruptcy: Grid,
    candidates: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: SAM, the funding risks and the cost of each candidate, all on the same paths.

    Then each difference from the plan as it stands, with its own standard error. SAM takes the
    contributions as fixed. The cost counts benefits that go unpaid.
    """
    funding = _read(assets, contributions, liabilities, discount_rate, assumptions, True)
    limit = read_max_bankruptcy(max_bankruptcy)
    grid = assumptions[names.CANDIDATES] if candidates.omitted else candidates
    schemes = read_candidates(grid, funding, (assets, contributions, liabilities))
    _not_used(assumptions, PRECISION)
    require_quick(4 * sum(seconds_needed(scheme) for _, scheme in schemes))
    found = list(assess(schemes, funding.thresholds, limit, assumptions[names.VAR_LEVEL]))
    for each in found:
        if each.caveat:
            assumptions.note(f'"{each.name}": {each.caveat}', names.CANDIDATES)
    return Comparison.of(funding, found).full()


@family.formula(FOR_FORECAST, optional=["points"])
def surplus_frontier(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    discount_rate: Grid,
    points: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: the weights of the Asset classes with the least risk to the surplus for their mean.

    It keeps to the Least and Most weights of the Allocation, and to any Hedge ratio. The liability
    moves only on the market Valuation basis. The table can serve as candidates as it stands.
    """
    count = 5 if points.omitted else int(whole(2, MOST_CASES).read(points.single()))
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    funding = FundingInputs.read(inputs, discount_rate, invested=False)
    allocation, risk, frontier = read_frontier(funding, count)
    _not_used(assumptions, *GROWTH_CORRELATIONS)
    if funding.scheme.policy.basis is ValuationBasis.FIXED or not inputs.markets:
        assumptions.warn(
            "The liability does not move, so this is the frontier of the assets. For that of the "
            'surplus, give a "Nominal curve" and set "Valuation basis" to "market".',
            names.BASIS,
        )
    held = {frontier_name(number): (risk, each) for number, each in enumerate(frontier, 1)}
    return weights_table("The frontier of the surplus", allocation.classes.names, held, every=True)


@family.formula((*FOR_FORECAST, *names.FOR_PAYROLL, *FOR_STRESSES), optional=["stresses"])
def stress(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    discount_rate: Grid,
    measure: Grid,
    stresses: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: year, then the measure in the baseline and under each stress.

    Each is one future, in which hedges, smoothing and the Funding policy all respond. In the
    baseline, assets earn the discount rate, or on the market Valuation basis their median.
    """
    funding = _read(assets, contributions, liabilities, discount_rate, assumptions)
    wanted = _measure(measure, funding)
    found = stressed(stresses, funding, (assets, contributions, liabilities))
    _not_used(assumptions, *unused_in_stresses(funding.scheme))
    return stress_table(funding, found, wanted)


@family.formula((*FOR_FORECAST, *names.FOR_JOURNEY))
def journey(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    discount_rate: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: by year, the duration, the liability on two bases and the chance of covering each.

    They are the funding and low dependency bases, at the start of the year. The liabilities follow
    today's forward rates. The last column is the recovery plan that today's valuation sets.
    """
    funding = _read(assets, contributions, liabilities, discount_rate, assumptions)
    require_quick(3 * seconds_needed(funding.scheme))
    found = JourneyInputs.read(funding).journey
    _not_used(assumptions, PRECISION)
    return journey_table(funding, found)


@family.formula((*FOR_FORECAST, *names.FOR_JOURNEY, *names.FOR_TARGET))
def journey_detail(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    discount_rate: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: the years of maturity and of the target, the chance of reaching it, and its cost.

    The cost is the level contribution, paid each year until then in place of any other, that
    reaches low dependency with the Target chance. Needs a Nominal curve.
    """
    funding = _read(assets, contributions, liabilities, discount_rate, assumptions, True)
    funding.inputs.market("A journey to low dependency")
    require_quick(10 * seconds_needed(funding.scheme))
    found = JourneyInputs.read(funding).target()
    _not_used(assumptions, PRECISION)
    if not (funding.scheme.policy.responds or assumptions.given(benefits.THRESHOLD)):
        _not_used(assumptions, names.BASIS, names.MARGIN)
    return target_table(funding, found)
