"""Forecasts in which contributions respond, and their risks."""

from lbp_xl.cells.assumptions import Assumption, Assumptions
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import Choice
from lbp_xl.formulas.declaration import Family, require_quick
from lbp_xl.formulas.solvency import SCHEDULE_HELP
from lbp_xl.funding import value_at_risk as surplus
from lbp_xl.funding.candidates import assess
from lbp_xl.funding.fans import runs_needed
from lbp_xl.funding.forecast import seconds_needed
from lbp_xl.funding.measures import Measure
from lbp_xl.funding.risks import risks
from lbp_xl.inputs.funding import assumptions as names
from lbp_xl.inputs.funding.candidates import read_candidates
from lbp_xl.inputs.funding.scheme import FundingInputs
from lbp_xl.inputs.simulation import PRECISION
from lbp_xl.inputs.solvency.plan import PlanInputs, read_max_bankruptcy, read_probabilities
from lbp_xl.tables.funding import forecast as tables
from lbp_xl.tables.funding.candidates import Comparison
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
        '"contribution" in the year, or that as a "share of payroll".',
        "probabilities": "One row or column of probabilities, from 0 to 1.",
        "max_bankruptcy": "For SAM: highest acceptable probability of ever missing a payment.",
        "candidates": "Names of assumptions down, and a headed column of changes for each "
        "candidate. Assets and Discount rate may be changed too. If omitted, the assumption "
        "Candidates.",
        "view": '"summary", or "by year". If omitted, the summary.',
    },
)
family.for_reports = names.FOR_CHANGES


def _not_used(given: Assumptions, *assumptions: Assumption) -> None:
    """Take back a reader's word that they counted."""
    for assumption in assumptions:
        given.reading.asked.pop(assumption.name, None)


def _read(
    assets: Grid, contributions: Grid, liabilities: Grid, rate: Grid, assumptions: Assumptions
) -> FundingInputs:
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    funding = FundingInputs.read(inputs, rate)
    policy = funding.scheme.policy
    _not_used(assumptions, PRECISION)
    if funding.scheme.model.strategy.needs.market and not assumptions.given(names.BASIS):
        assumptions.warn(
            "The discount rate is held fixed, so a hedge moves the assets and not the liability. "
            'To see what it protects, set "Valuation basis" to "market".',
            names.BASIS,
        )
    if policy.responds and not contributions.omitted:
        own = policy.normal_cost is None
        contributions.note(
            "The normal cost: the policy adds its instalments to these."
            if own
            else 'Not used in forecasts, as "Normal cost" is given.'
        )
    return funding


@family.formula((*names.FOR_FORECAST, *names.FOR_PAYROLL), optional=["probabilities"])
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
    wanted = Choice(tables.MEASURES).read(measure.single())
    if Measure(wanted).of_payroll:
        assumptions.required(names.PAYROLL, "the measure is a share of it")
    if not funding.scheme.policy.responds and wanted not in tables.VALUED:
        _not_used(assumptions, names.BASIS, names.MARGIN)
        discount_rate.note("Not used: under a schedule, this measure needs no valuation.")
    levels = read_probabilities(probabilities, PERCENTILES)
    require_quick(seconds_needed(funding.scheme) * (1 + runs_needed(funding.scheme)) / 2)
    return tables.forecast_table(funding, wanted, levels)


@family.formula((*names.FOR_FORECAST, *names.FOR_THRESHOLDS), optional=["view"])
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
    the contributions. Every figure has its standard error.
    """
    funding = _read(assets, contributions, liabilities, discount_rate, assumptions)
    by_year = not view.omitted and Choice(("summary", "by year")).read(view.single()) == "by year"
    require_quick(1.5 * seconds_needed(funding.scheme))
    if by_year:
        found = risks(funding.scheme, funding.thresholds_within(funding.inputs.plan.years))
        return tables.risks_by_year(funding, found)
    return tables.risks_summary(funding, risks(funding.scheme, funding.thresholds))


@family.formula((*names.FOR_FORECAST, names.VAR_LEVEL))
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
    mortality, and the doubt about its level today.
    """
    scheme = _read(assets, contributions, liabilities, discount_rate, assumptions).scheme
    require_quick(seconds_needed(scheme) * (1 + len(surplus.sources(scheme.model))) / 3)
    level = assumptions[names.VAR_LEVEL]
    split = tables.value_at_risk_table(scheme, level)
    return tables.with_yardsticks(split, surplus.longevity_yardsticks(scheme, level))


@family.formula(
    (*names.FOR_FORECAST, *names.FOR_THRESHOLDS, names.VAR_LEVEL, names.CANDIDATES),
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
    funding = _read(assets, contributions, liabilities, discount_rate, assumptions)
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
