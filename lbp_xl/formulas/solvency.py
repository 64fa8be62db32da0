"""Funded ratios and solvency formulas."""

from dataclasses import dataclass, fields, replace

from lbp_xl.cells.assumptions import Assumptions
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import MULTIPLE, YEARS
from lbp_xl.formulas.declaration import Family, require_quick
from lbp_xl.inputs.benefits.assumptions import ENDGAME, THRESHOLD
from lbp_xl.inputs.solvency.assumptions import (
    FOR_FAM,
    FOR_INCREASES,
    FOR_MODEL,
    FOR_PATHS,
    FOR_PAYMENTS,
    FOR_PLAN,
    FOR_SALE,
    TREASURY,
    TREASURY_CURVE_TYPE,
)
from lbp_xl.inputs.solvency.plan import PlanInputs, read_max_bankruptcy, read_probabilities
from lbp_xl.inputs.solvency.strategies import STRATEGY
from lbp_xl.limits import MAX_CELL_SECONDS, MAX_PATHS
from lbp_xl.solvency import multiples, ratios
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.requirement import FamBasis, Limits
from lbp_xl.tables import sensitivity as sensitivity_tables
from lbp_xl.tables import solvency as tables
from lbp_xl.tables.table import Table

SCHEDULE_HELP = "one row or column of amounts, year 1 first, or years and amounts side by side."
ARGUMENT_HELP = {
    "assets": "Market value of the plan's assets today.",
    "contributions": f"Future contributions: {SCHEDULE_HELP} 0 for none.",
    "liabilities": f"Future benefit payments: {SCHEDULE_HELP}",
    "payments": f"Future payments: {SCHEDULE_HELP}",
    "discount_rate": "One rate (7% is 0.07), or terms and values side by side.",
    "curve": "Treasury curve: one rate, or terms and values side by side. If omitted or 0, "
    "the Nominal curve in the market economy, and otherwise the Treasury model.",
    "max_bankruptcy": "Highest acceptable probability of ever missing a payment, from 0 to 1.",
    "limits": "Rows of year and highest probability. Each holds after the row before, up to "
    "its own year. Later years are free.",
    "threshold": "The RFFR at which an insurer takes the plan over, such as 1.3.",
    "years": "For how many years, from year 1, the extra contribution is paid.",
    "probabilities": "One row or column of probabilities, from 0 to 1.",
}
family = Family("Solvency", ARGUMENT_HELP)

OWN_SALE = (
    'this formula makes its own sale. For a buy-out beside releases, set "Endgame" to "buy out" in '
    "LBP_CANDIDATES"
)

# What a search costs, in runs of all paths.
_SEARCH, _EACH_YEAR_SEARCH = 2.5, 80
_EXIT_SECONDS = 250e-9  # for a year of a path, which must then be valued too


@dataclass(frozen=True)
class _InCell(PlanInputs):
    """Inputs whose model may add paths, to reach a precision, only for as long as a cell allows."""

    most_paths: int = MAX_PATHS

    def model(self, with_treasury: bool = False) -> Model:
        model = super().model(with_treasury)
        return replace(model, simulation=replace(model.simulation, most_paths=self.most_paths))


def in_cell(model: Model, runs: float) -> Model:
    """Refuse work that is too long for a cell, and bound the paths that a precision may add."""
    seconds_a_path = runs * model.strategy.seconds_a_path(model.plan.years)
    seconds_a_path += runs * _EXIT_SECONDS * model.plan.years * bool(model.exit)
    seconds_a_path += getattr(model.economy.payment_risk, "seconds", lambda paths: 0.0)(1)
    require_quick(seconds_a_path * model.simulation.paths)
    if model.simulation.precision is None:
        return model
    # Half, as the smaller runs on the way take up to as long again.
    most = min(int(MAX_CELL_SECONDS / 2 / seconds_a_path), MAX_PATHS)
    return replace(model, simulation=replace(model.simulation, most_paths=most))


def _quick(inputs: PlanInputs, runs: float) -> PlanInputs:
    most = in_cell(inputs.model(), runs).simulation.most_paths
    return _InCell(**{f.name: getattr(inputs, f.name) for f in fields(inputs)}, most_paths=most)


def _runs(limits: Limits) -> float:
    return _SEARCH if limits.basis is FamBasis.CUMULATIVE else _EACH_YEAR_SEARCH


@family.formula(FOR_PLAN)
def funded_ratio(
    assets: Grid, liabilities: Grid, discount_rate: Grid, assumptions: Assumptions
) -> float:
    """Assets over discounted liabilities.

    Year 1 is that of the first payment, unless First year is set. For an open plan they are those
    earned to date; LBP_VALUATION also takes off a normal cost.
    """
    inputs = PlanInputs.read(assets, None, liabilities, assumptions)
    return inputs.funded_ratio(inputs.discount_curve(discount_rate))


@family.formula(FOR_PLAN)
def augmented_ratio(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    discount_rate: Grid,
    assumptions: Assumptions,
) -> float:
    """Assets plus discounted contributions, over discounted liabilities."""
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    return ratios.augmented_ratio(inputs.plan, inputs.discount_curve(discount_rate))


@family.formula(FOR_PLAN)
def ratio_detail(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    discount_rate: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: the present values of payments and contributions, and the two funded ratios.

    All four share the ratios' defaults and one year 1, even if contributions start first.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    discount = inputs.discount_curve(discount_rate)
    return tables.ratio_detail(inputs.plan, discount, inputs.funded_ratio(discount))


@family.formula((*FOR_PAYMENTS, *FOR_INCREASES))
def pv(payments: Grid, discount_rate: Grid, assumptions: Assumptions) -> float:
    """Present value of payments.

    Its defaults differ from the ratios': payments are fixed and compounding is annual.
    """
    inputs = PlanInputs.read_payments(payments, assumptions, increasing=True)
    return ratios.present_value(inputs.plan, inputs.discount_curve(discount_rate))


@family.formula((*FOR_PLAN, TREASURY_CURVE_TYPE, *TREASURY), optional=["curve"])
def rffr(
    assets: Grid, contributions: Grid, liabilities: Grid, curve: Grid, assumptions: Assumptions
) -> float:
    """Risk-free funded ratio: the augmented ratio on Treasury prices."""
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    return ratios.risk_free_funded_ratio(inputs.plan, inputs.treasury(curve))


@family.formula(FOR_MODEL)
def sam(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    max_bankruptcy: Grid,
    assumptions: Assumptions,
) -> float:
    """Solvency asset multiple: what the plan has, over what keeps bankruptcy within the limit.

    At 0.8, assets and contributions must both rise by a quarter. LBP_SAM_DETAIL gives the
    sampling error. It takes the contributions as fixed; see LBP_FORECAST.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    limit = read_max_bankruptcy(max_bankruptcy)
    model = _quick(inputs, _SEARCH).model()
    found = multiples.sam(model, limit).value
    if caveat := model.strategy.caveat_on_sam(model.plan, found):
        assumptions.note(caveat, STRATEGY)
    return found


@family.formula(FOR_MODEL)
def sam_detail(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    max_bankruptcy: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: SAM, its 95% interval and standard error, the multiple needed, the paths run.

    SAM takes the contributions as fixed.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    inputs = _quick(inputs, _SEARCH)
    return tables.sam_detail(inputs, read_max_bankruptcy(max_bankruptcy))


@family.formula(FOR_MODEL, optional=["probabilities"])
def sam_curve(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    probabilities: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: bankruptcy limit, SAM, its 95% interval and standard error.

    With no probabilities, nine limits from 1% to 50%. SAM takes the contributions as fixed.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    limits = read_probabilities(probabilities, tables.BANKRUPTCY_LIMITS)
    inputs = _quick(inputs, _SEARCH * len(limits))
    return tables.sam_curve(inputs, limits)


@family.formula((*FOR_MODEL, *FOR_FAM))
def fam(
    assets: Grid, contributions: Grid, liabilities: Grid, limits: Grid, assumptions: Assumptions
) -> float:
    """Funded asset multiple: as SAM, with a limit for each span of years.

    LBP_FAM_DETAIL says which limit binds.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    by_year = inputs.limits(limits)
    return multiples.fam(_quick(inputs, _runs(by_year)).model(), by_year).value


@family.formula((*FOR_MODEL, *FOR_FAM))
def fam_detail(
    assets: Grid, contributions: Grid, liabilities: Grid, limits: Grid, assumptions: Assumptions
) -> Table:
    """Table: as LBP_SAM_DETAIL, with the year and limit that bind before the paths run."""
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    by_year = inputs.limits(limits)
    inputs = _quick(inputs, _runs(by_year))
    return tables.fam_detail(inputs, by_year)


@family.formula(FOR_MODEL)
def bankruptcy(
    assets: Grid, contributions: Grid, liabilities: Grid, assumptions: Assumptions
) -> Table:
    """Table: year, cumulative probability of bankruptcy, standard error."""
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    inputs = _quick(inputs, 1)
    return tables.bankruptcy_table(inputs)


@family.formula((*FOR_PATHS, *FOR_SALE))
def inoculation(
    assets: Grid, contributions: Grid, liabilities: Grid, threshold: Grid, assumptions: Assumptions
) -> Table:
    """Table: year, cumulative probability sold to an insurer, and bankrupt before a sale.

    A probability p has a standard error of at most about SQRT(p * (1 - p) / Paths).
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    inputs = _quick(inputs.running_on(OWN_SALE), 4)
    return tables.inoculation_table(inputs, MULTIPLE.read(threshold.single()))


@family.formula(FOR_PATHS, optional=["probabilities"])
def asset_percentiles(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    probabilities: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: year, percentiles of assets after that year's payment, then their standard errors.

    With no probabilities: 5%, 25%, 50%, 75% and 95%. A bankrupt plan holds 0.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    inputs = _quick(inputs, 8)
    if inputs.model().exit:
        assumptions.note(
            "With a release or a buy-out, these are the assets at each year's end, before any "
            "release then. A plan that has been sold holds the value of its payments.",
            THRESHOLD if assumptions.given(THRESHOLD) else ENDGAME,
        )
    return tables.asset_percentiles(inputs, read_probabilities(probabilities, tables.PERCENTILES))


@family.formula(FOR_PATHS)
def shortfall(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    discount_rate: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: when the plan fails and by how much, over the paths on which it does.

    Mean and percentiles of the year, of the amount unpaid in that year, and of the present value
    of all that goes unpaid; then their standard errors. An error if no path fails.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    inputs = _quick(inputs.valued_at(discount_rate), 2)
    discount = inputs.discount_curve(discount_rate, projected=False)
    return tables.shortfall_table(inputs, discount, inputs.is_real(discount_rate))


@family.formula(FOR_MODEL)
def lump_sum(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    max_bankruptcy: Grid,
    assumptions: Assumptions,
) -> float:
    """The least sum, paid in today, that keeps bankruptcy within the limit; 0 if it already is."""
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    limit = read_max_bankruptcy(max_bankruptcy)
    return multiples.lump_sum(_quick(inputs, _SEARCH).model(), limit).value


@family.formula(FOR_MODEL)
def level_contribution(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    max_bankruptcy: Grid,
    years: Grid,
    assumptions: Assumptions,
) -> float:
    """The least extra yearly contribution that keeps bankruptcy within the limit.

    It is the same amount each year, not indexed, and falls due with the other cash flows.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    limit, span = read_max_bankruptcy(max_bankruptcy), int(YEARS.read(years.single()))
    return multiples.level_contribution(_quick(inputs, _SEARCH).model(), limit, span).value


@family.formula(FOR_MODEL)
def funding_detail(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    max_bankruptcy: Grid,
    years: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: the lump sum and the level contribution, with 95% intervals and standard errors."""
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    limit, span = read_max_bankruptcy(max_bankruptcy), int(YEARS.read(years.single()))
    inputs = _quick(inputs, 2 * _SEARCH)
    return tables.funding_detail(inputs, limit, span)


@family.formula((*FOR_MODEL, *FOR_FAM), optional=["limits"])
def sensitivity(
    assets: Grid,
    contributions: Grid,
    liabilities: Grid,
    max_bankruptcy: Grid,
    limits: Grid,
    assumptions: Assumptions,
) -> Table:
    """Table: SAM, and FAM if limits are given, as each assumption moves, on the same paths.

    SAM takes the contributions as fixed.
    """
    inputs = PlanInputs.read(assets, contributions, liabilities, assumptions)
    limit = read_max_bankruptcy(max_bankruptcy)
    by_year = None if limits.omitted else inputs.limits(limits)
    runs = _SEARCH + (_runs(by_year) if by_year else 0)
    model = _quick(inputs, runs * len(sensitivity_tables.settings(inputs.model()))).model()
    cases = sensitivity_tables.run_cases(model, limit, by_year)
    return sensitivity_tables.sensitivity_table(cases, with_fam=by_year is not None)
