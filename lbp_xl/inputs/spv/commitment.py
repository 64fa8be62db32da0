"""Cells to a stochastic present value."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from lbp_xl.cells.assumptions import Assumption, Assumptions, choice, table
from lbp_xl.cells.grid import Cell, Grid
from lbp_xl.cells.headings import filled_columns, filled_rows, is_words
from lbp_xl.cells.kinds import CORRELATION, VOLATILITY, Cells, Choice, Number, whole
from lbp_xl.economy.asset_classes import Portfolio
from lbp_xl.economy.glide_path import ReturnsByYear
from lbp_xl.economy.increases import Increases
from lbp_xl.economy.sampling import Simulation
from lbp_xl.economy.scenario_set import ScenarioSet, years_of_returns
from lbp_xl.errors import InputError, require
from lbp_xl.inputs.curves.curve import read_discounting
from lbp_xl.inputs.curves.quotes import Rates, Setting
from lbp_xl.inputs.portfolios import mix
from lbp_xl.inputs.portfolios.asset_classes import (
    check_arithmetic_heading,
    check_volatility_heading,
    read_names,
)
from lbp_xl.inputs.portfolios.glide_path import read_returns_by_year
from lbp_xl.inputs.portfolios.returns import read_moments
from lbp_xl.inputs.simulation import PATHS, SEED
from lbp_xl.inputs.solvency import assumptions as shared
from lbp_xl.inputs.solvency.plan import PlanInputs
from lbp_xl.limits import MAX_YEARS
from lbp_xl.solvency.plan import Basis
from lbp_xl.spv.distribution import LEAST_LEVEL
from lbp_xl.spv.model import Commitment, Indexation, Law, Matching, Method, SpvModel
from lbp_xl.spv.payout import Payout, greatest_payout
from lbp_xl.spv.present_value import PresentValue

LEVEL = Number("a probability above 0 and below 1", LEAST_LEVEL, 1 - LEAST_LEVEL, "0.0%")
MOST_LEVELS, MOST_MIXES = 1000, 20

LAW = choice(
    "Return distribution",
    Law,
    Law.LOGNORMAL,
    "Of a year's return in a present value: lognormal, as Mindlin has it, or normal, as Jones has.",
)
METHOD = choice(
    "SPV method",
    Method,
    Method.EXACT,
    "exact: no sampling error; it simulates, and says so, where it does not apply. lognormal, "
    "inverse gamma and three moments are fits to the moments.",
)
INFLATION_VOLATILITY = Assumption(
    "SPV inflation volatility",
    VOLATILITY,
    0.0,
    "Standard deviation of a year's inflation. Real payments rise at the estimate in the median, "
    "projected ones average what was projected, and fixed ones do not feel it.",
)
INFLATION_CORRELATION = Assumption(
    "SPV inflation correlation",
    CORRELATION,
    0.0,
    "Between a year's shocks to inflation and to the portfolio's return.",
)
CONTRIBUTIONS = Assumption(
    "SPV contributions",
    Cells("a schedule of contributions"),
    None,
    "Fixed amounts to net off the payments in a stochastic present value.",
)
BORROWING = choice(
    "SPV borrowing",
    ("never", "allowed"),
    "never",
    "May a later contribution meet an earlier payment? If never, the assets must carry the fund "
    "until it arrives.",
)
MATCHED_YEARS = Assumption(
    "Matched years",
    whole(0, MAX_YEARS),
    None,
    "So many years' payments are bought on the Matching curve, and the portfolio funds the rest. "
    "If blank, none are, but LBP_LEAST_ASSETS searches for the best number.",
)
MATCHING_CURVE = Assumption(
    "Matching curve",
    Cells("one rate, or terms and values side by side"),
    None,
    "Yields of the bonds that match payments. Real yields, so headed, mean indexed bonds.",
)
SEARCH = choice(
    "SPV search",
    ("portfolio", "glide path"),
    "portfolio",
    "For the least assets: one efficient portfolio throughout, or a straight line between two.",
)
FOR_METHOD = (LAW, METHOD, INFLATION_VOLATILITY, INFLATION_CORRELATION, BORROWING, PATHS, SEED)
FOR_COMMITMENT = (
    *shared.FOR_PAYMENTS,
    *shared.FOR_INCREASES,
    *FOR_METHOD,
    CONTRIBUTIONS,
    MATCHED_YEARS,
    MATCHING_CURVE,
)
FOR_SPV = (*FOR_COMMITMENT, *mix.FOR_SOURCES)
_SOURCES = Choice(tuple(map(str, mix.Source)))


@dataclass(frozen=True)
class SpvInputs:
    """Payments as read, which can go on to be valued under any returns."""

    commitment: Commitment
    first_year: int | None
    assumptions: Assumptions
    plan_inputs: PlanInputs | None = None

    @classmethod
    def read(
        cls, payments: Grid, given: Assumptions, contributions: Grid | None = None
    ) -> "SpvInputs":
        netted = table(given, CONTRIBUTIONS)
        if contributions is not None and not contributions.omitted:
            if netted and not netted.omitted:
                contributions.refuse(f'"{CONTRIBUTIONS.name}" is set too. Give them only once.')
            netted = contributions
        inputs = PlanInputs.read_payments(payments, given, netted, increasing=True).projecting()
        plan, indexation = inputs.plan, None
        if plan.basis is Basis.FIXED:
            _require_stated_basis(
                given, given.peek(INFLATION_VOLATILITY) > 0, INFLATION_VOLATILITY.name
            )
        elif plan.indexed:
            median = math.expm1(plan.compounding.force(plan.inflation_estimate))
            volatility = given[INFLATION_VOLATILITY]
            correlation = given.used_if(volatility)[INFLATION_CORRELATION]
            if volatility:
                inputs.estimate()  # even for projected payments, as the volatility is about it
            indexation = Indexation(median, volatility, correlation, plan.basis is Basis.PROJECTED)
        commitment = Commitment(
            tuple(plan.projected_payments.tolist()),
            plan.contributions,
            plan.timing,
            indexation,
            plan.compounding,
            given.peek(BORROWING) == "allowed",
        )
        return cls(commitment, inputs.first_year, given, inputs)

    @cached_property
    def matching(self) -> Matching | None:
        """None if no curve is given. The curve is read, and so counts, even for 0 years."""
        given = self.assumptions
        years, grid = given[MATCHED_YEARS], table(given, MATCHING_CURVE)
        require(
            grid or not years,
            f'{given.place}: "{MATCHING_CURVE.name}" is needed, because "{MATCHED_YEARS.name}" '
            "is set.",
        )
        return self.bonds(grid, int(years or 0)) if grid else None

    def bonds(self, curve: Grid, years: int = 0) -> Matching:
        inputs, given = self.plan_inputs, self.assumptions
        assert inputs
        conventions = Setting(given, shared.CURVE_TYPE), Setting(given, inputs.compounding)
        real = read_discounting(curve, *conventions).rates is Rates.REAL
        indexed = real and self.commitment.indexation is not None
        return Matching(inputs.discount_curve(curve), years, indexed)

    def returns(self, mean_return: Grid, volatility: Grid) -> ReturnsByYear | ScenarioSet:
        """In place of a mean, the name of a source sends us to the assumptions."""
        if mean_return.height * mean_return.width != 1 or not is_words(mean_return.rows[0][0]):
            return read_returns_by_year(mean_return, volatility, self._years, self.inflation)
        source = mix.Source(_SOURCES.read(mean_return.single()))
        if not volatility.omitted:
            volatility.refuse(f"expected 0 or a blank, as the returns come from the {source}.")
        return self.returns_from(source)

    def returns_from(self, source: mix.Source) -> ReturnsByYear | ScenarioSet:
        return mix.read_returns(
            self.assumptions, source, self._years, self.first_year, self.inflation
        )

    def model(self, returns: ReturnsByYear | ScenarioSet, for_moments: bool = False) -> SpvModel:
        """`for_moments` says that only the mean or deviation is wanted, so that less counts."""
        given, supplied = self.assumptions, isinstance(returns, ScenarioSet)
        model = SpvModel(
            self.commitment,
            returns,
            given.used_if(not supplied)[LAW],
            given.used_if(not supplied and not for_moments)[METHOD],
            Simulation(given.peek(PATHS), given.peek(SEED)),
            self.matching if given[MATCHED_YEARS] else None,
        )
        if model.uncertain_payments and self.plan_inputs:
            model = _following_prices(model, self.plan_inputs)
        if isinstance(returns, ScenarioSet):
            if self.commitment.indexation is None:
                _require_stated_basis(given, returns.inflation is not None, "scenario inflation")
            require(
                model.own_inflation
                or not model.uncertain_payments
                or not given.peek(INFLATION_CORRELATION),
                f'{given.place}: "{INFLATION_CORRELATION.name}" cannot tie inflation to scenarios '
                "of returns. Supply scenarios of inflation too, or set it to 0.",
            )
        if self.commitment.indexation and not (model.uncertain_payments or model.own_inflation):
            given.warn(
                "The payments follow inflation, which is taken as certain here, so the range is "
                f'too narrow. Set "{INFLATION_VOLATILITY.name}".',
                INFLATION_VOLATILITY,
            )
        self._record_use(model, for_moments)
        return model

    def payout(self, value: PresentValue, assets: float, level: float) -> Payout:
        """Other assumptions may count for it than for the payments as they were given."""
        payout = greatest_payout(value, assets, level)
        self._record_use(payout.value.model, for_moments=False)
        return payout

    def _record_use(self, model: SpvModel, for_moments: bool) -> None:
        value, supplied = PresentValue(model), isinstance(model.returns, ScenarioSet)
        sampled = not value.has_closed_form if for_moments else value.method is Method.SIMULATION
        self.assumptions.used_if(value.may_borrow)[BORROWING]
        self.assumptions.used_if(sampled and not supplied)[PATHS]
        drawn = not supplied or (model.uncertain_payments and not model.own_inflation)
        self.assumptions.used_if(sampled and drawn)[SEED]

    @property
    def inflation(self) -> float | None:
        """What makes real returns nominal. None unless payments follow one certain rate."""
        indexation = self.commitment.indexation
        if self.plan_inputs and self.plan_inputs.markets:
            return None
        return indexation.median if indexation and not indexation.volatility else None

    @property
    def _years(self) -> int:
        return years_of_returns(self.commitment.timing, self.commitment.years)


def _following_prices(model: SpvModel, inputs: PlanInputs) -> SpvModel:
    """Uncertain payments move with prices in full. The user's scenarios displace a market's."""
    plan = inputs.plan
    require(
        plan.increases == Increases(),
        f"{inputs.assumptions.place}: a stochastic present value cannot apply an Indexation floor, "
        "Indexation cap or Indexed share to uncertain inflation. Take inflation as certain, or use "
        "LBP_LUMP_SUM, which applies them on each path.",
    )
    if not (model.own_inflation and plan.market):
        return model
    payments = tuple(plan.under(None).projected_payments.tolist())
    return replace(model, commitment=replace(model.commitment, payments=payments))


def _require_stated_basis(given: Assumptions, inflation_given: bool, what: str) -> None:
    """One range may serve the solvency formulas too, where the same silence means `real`."""
    if inflation_given and not given.given(shared.BASIS):
        raise InputError(
            f'{given.place}: {what} is set, but not "{shared.BASIS.name}", and payments are fixed '
            "by default, so it would change nothing. Set the basis to real, projected or fixed."
        )


def level_cells(grid: Grid) -> list[Cell]:
    return grid.line("one row or column of probabilities", MOST_LEVELS) or [grid.trimmed().single()]


def read_levels(grid: Grid, default: tuple[float, ...] | None = None) -> list[float]:
    if default is not None and grid.omitted:
        return list(default)
    return [LEVEL.read(cell) for cell in level_cells(grid)]


def read_mixes(grid: Grid, inflation: float | None = None) -> dict[str, Portfolio]:
    shape = "rows of name, arithmetic mean return and volatility"
    rows = filled_rows(grid, MOST_MIXES + 2)
    headings = rows.pop(0) if rows and is_words(grid.rows[rows[0]][-1]) else None
    if not rows or len(filled_columns(grid, rows)) != 3 or grid.trimmed().width != 3:
        grid.refuse_shape(shape)
    if len(rows) > MOST_MIXES:
        grid.refuse(f"found more than the limit of {MOST_MIXES} portfolios.")
    if headings is not None:
        check_arithmetic_heading(grid.cell(headings, 1))
        check_volatility_heading(grid.cell(headings, 2))
    names = read_names([grid.cell(row, 0) for row in rows], "a portfolio")
    means, risks = ([grid.cell(row, column) for row in rows] for column in (1, 2))
    over = (None, None) if headings is None else (grid.cell(headings, 1), grid.cell(headings, 2))
    return dict(
        zip(names, map(Portfolio, *read_moments(means, risks, over, inflation)), strict=True)
    )
