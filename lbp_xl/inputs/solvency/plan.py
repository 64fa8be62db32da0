"""Cells to the solvency engine's inputs."""

import math
from dataclasses import dataclass, replace

from lbp_xl.cells.assumptions import Assumption, Assumptions
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import AMOUNT, PROBABILITY
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.economy.conventions import Compounding, Timing
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.increases import Increases
from lbp_xl.economy.market.model import with_inflation
from lbp_xl.economy.vasicek import Vasicek
from lbp_xl.errors import InputError, at
from lbp_xl.inputs.curves.curve import read_discounting
from lbp_xl.inputs.curves.quotes import Quoted, Rates, Setting
from lbp_xl.inputs.lives.longevity import read_longevity
from lbp_xl.inputs.markets import assumptions as market_names
from lbp_xl.inputs.markets.economy import MarketInputs, as_nominal_curve
from lbp_xl.inputs.markets.hedged import read_hedged
from lbp_xl.inputs.schedules import alignment, review
from lbp_xl.inputs.schedules import schedule as schedules
from lbp_xl.inputs.schedules.schedule import Schedule
from lbp_xl.inputs.simulation import read_simulation
from lbp_xl.inputs.solvency import assumptions as names
from lbp_xl.inputs.solvency import money, strategies
from lbp_xl.inputs.solvency.economy import draws_inflation, read_economy, use_projection
from lbp_xl.inputs.solvency.limits import limit_rows
from lbp_xl.solvency.fund import Model, Strategy
from lbp_xl.solvency.market.hedge import Mandate
from lbp_xl.solvency.market.hedged import Hedged
from lbp_xl.solvency.market.sale import Insurer
from lbp_xl.solvency.plan import Basis, Plan
from lbp_xl.solvency.requirement import FamBasis, Limits

_MOST_LEVELS = 100
_NO_SCHEDULE = Schedule((), ())


@dataclass(frozen=True)
class PlanInputs:
    """A plan as read, which can go on to read whatever depends on its calendar and conventions."""

    plan: Plan
    first_year: int | None
    assumptions: Assumptions
    payments: Schedule = _NO_SCHEDULE  # as read, for other schedules to line up with
    compounding: Assumption = names.COMPOUNDING  # with this family's default
    markets: MarketInputs | None = None  # None in the paper's economy
    increasing: bool = False  # does this family read the bounds on increases, and the market?

    @classmethod
    def read(
        cls, assets: Grid, contributions: Grid | None, liabilities: Grid, assumptions: Assumptions
    ) -> "PlanInputs":
        inputs = cls._read(
            contributions, liabilities, assumptions, names.BASIS, names.COMPOUNDING, True
        )
        plan = inputs.holding(assets).plan
        return replace(inputs, plan=plan.scaled(assumptions[names.MULTIPLIER]))

    @classmethod
    def read_payments(
        cls,
        payments: Grid,
        assumptions: Assumptions,
        contributions: Grid | None = None,
        increasing: bool = False,
    ) -> "PlanInputs":
        """A plan with no assets, under the defaults of formulas that take `payments`."""
        conventions = names.PAYMENTS_BASIS, names.PAYMENTS_COMPOUNDING
        return cls._read(contributions, payments, assumptions, *conventions, increasing)

    @classmethod
    def _read(
        cls,
        contributions: Grid | None,
        liabilities: Grid,
        assumptions: Assumptions,
        basis: Assumption,
        compounding: Assumption,
        increasing: bool,
    ) -> "PlanInputs":
        received = schedules.read_contributions(contributions or Grid("contributions", ()))
        owed = schedules.read_payments(liabilities)
        stated = assumptions.peek(names.FIRST_YEAR)
        first_year = alignment.first_calendar_year(owed, received, stated)
        review.question_calendar(owed, first_year, assumptions)
        amounts = tuple(alignment.by_plan_year(owed, first_year))
        timing, markets, increases = money.read_timing(owed, assumptions), None, Plan.increases
        if increasing and assumptions.values:
            horizon = Timing(timing).first_step + len(amounts) - 1
            markets = MarketInputs.read(assumptions, compounding, horizon)
            with at(assumptions.place):
                increases = Increases(*map(assumptions.peek, market_names.FOR_INCREASES))
        plan = Plan(
            0.0,
            (),
            amounts,
            money.read_basis(owed, assumptions, basis),
            timing,
            assumptions.peek(names.INFLATION_ESTIMATE),
            assumptions.peek(compounding),
            increases,
            market=markets.market if markets else None,
        )
        inputs = cls(plan, first_year, assumptions, owed, compounding, markets, increasing)
        paid = inputs.as_paid(received)
        return replace(inputs, plan=replace(plan, contributions=paid)) if paid else inputs

    def as_paid(self, schedule: Schedule) -> tuple[float, ...]:
        """Fixed amounts by plan year. Those headed as real are raised at the inflation estimate."""
        review.question_unit(schedule, self.plan.liabilities)
        amounts = alignment.by_plan_year(schedule, self.first_year)
        if not (schedule.layout and schedule.money is Fact.REAL):
            return tuple(amounts)
        rate = "breakeven inflation" if self.markets else "the Inflation estimate"
        schedule.layout.grid.warn(
            f"These amounts are in today's money, so they are raised at {rate}. "
            "They do not follow simulated inflation."
        )
        times = self.plan.timing.times(len(amounts))
        if self.markets:
            self.markets.use_curves(breakeven=True)
            return tuple(amounts * self.markets.market.forward_prices(times))
        force = self.estimate()
        return tuple(
            amount * math.exp(force * time) for amount, time in zip(amounts, times, strict=True)
        )

    def estimate(self) -> float:
        """The inflation estimate as a continuous rate. Asking for it records that it counted."""
        given = self.assumptions
        return Compounding(given[self.compounding]).force(given[names.INFLATION_ESTIMATE])

    def projecting(self) -> "PlanInputs":
        """For work on the projected payments. It records what they depend on."""
        use_projection(self)
        return self

    def holding(self, assets: Grid) -> "PlanInputs":
        plan = replace(self.plan, assets=AMOUNT.read(assets.single()))
        review.question_plan(assets, plan, self.payments, self.assumptions)
        return replace(self, plan=plan)

    def label(self, year: int) -> int:
        """A year counted from 1, as the user counts it."""
        self.assumptions.use(names.FIRST_YEAR)
        return year if self.first_year is None else self.first_year + year - 1

    def year(self, number: int) -> str:
        """For a sentence: "2050", or "year 24"."""
        return f"year {number}" if self.first_year is None else str(self.label(number))

    @property
    def last_year(self) -> str:
        return self.year(self.plan.years)

    @property
    def labels(self) -> list[int]:
        return [self.label(year) for year in range(1, self.plan.years + 1)]

    @property
    def amortisation_years(self) -> int:
        return int(self.assumptions[names.AMORTISATION])

    def model(self, with_treasury: bool = False) -> Model:
        """`with_treasury` is for work that values the payments on each path."""
        strategy = strategies.read_strategy(self.assumptions, self.plan, self.first_year)
        return self.model_under(strategy, with_treasury)

    def model_under(self, strategy: Strategy, with_treasury: bool = False) -> Model:
        given = self.assumptions
        failure = given.used_if(any(self.plan.contributions))[names.SPONSOR_FAILURE]
        members = read_longevity(given, self.plan, self.first_year)
        economy = replace(read_economy(self, strategy, with_treasury), payment_risk=members)
        others = (
            failure,
            members,
            self.markets and with_treasury,
            draws_inflation(self.plan, strategy),
        )
        simulation = read_simulation(given, strategy, drawn=any(others))
        return Model(replace(self.plan, sponsor_failure=failure), strategy, economy, simulation)

    def market(self, needed_by: str) -> MarketInputs:
        if self.markets is None:
            paper = self.assumptions.given(market_names.ECONOMY)
            remedy = 'set "Economy" to "market"' if paper else 'give a "Nominal curve"'
            raise InputError(
                f"{self.assumptions.place}: {needed_by} needs the market economy: {remedy}."
            )
        return self.markets

    def market_model(self, needed_by: str, whole: bool = False) -> Model:
        """For values on each path. With `whole`, every part of the economy is shown."""
        markets = self.market(needed_by)
        if whole:
            markets.use_under(Hedged(1, 1), with_rates=True, with_inflation=True)
        return self.model(with_treasury=True)

    def mandate(self, with_growth: bool = True) -> Mandate:
        """Under any strategy but the hedged one: a full hedge, and no growth assets."""
        given, strategy = self.assumptions, Hedged(0.0, 1.0)
        self.projecting().market("A hedge").use_curves(breakeven=self.plan.indexed)
        given.use(self.compounding)
        if strategies.chosen_strategy(given) == "hedged":
            strategy = read_hedged(given, self.plan, with_growth)
        return Mandate.of(self.plan, strategy)

    def insurer(self) -> Insurer:
        margin, loading = (self.assumptions[each] for each in market_names.FOR_BUYOUT)
        self.assumptions.used_if(margin).use(self.compounding)
        return Insurer.quoting(self.plan, margin, loading)

    def discount_curve(
        self, grid: Grid, kind: Assumption = names.CURVE_TYPE, projected: bool = True
    ) -> Curve:
        """For the projected payments and the contributions, even if the curve is real.

        Without `projected`, it is for simulated payments.
        """
        given = self.assumptions
        quoted = self._quoted(grid, kind)
        last = quoted.curve.terms[-1]
        if len(quoted.curve.terms) > 1 and last < 10 and self.plan.years > 2 * last:
            grid.warn(
                f"The curve ends at {last:.3g} years, and its last forward rate is held from there."
            )
        if quoted.rates is not Rates.REAL:
            if projected:
                self.projecting()
            return quoted.curve
        if self.markets and (self.plan.basis is not Basis.FIXED or given.given(names.BASIS)):
            self.projecting()
            self.markets.use_curves(breakeven=True)
            grid.note("Real rates, made nominal at the market economy's breakeven inflation.")
            return with_inflation(quoted.curve, self.markets.market.breakeven)
        if money.needs_inflation(self.plan, given, grid):
            self.projecting().estimate()
        return quoted.curve.plus(self.plan.compounding.force(self.plan.inflation_estimate))

    def is_real(self, grid: Grid) -> bool:
        """Are these discount rates real, as given?"""
        return self._quoted(grid, names.CURVE_TYPE).rates is Rates.REAL

    def _quoted(self, grid: Grid, kind: Assumption) -> Quoted:
        given = self.assumptions
        kind, wanted = as_nominal_curve(grid, kind, given) or (kind, None)
        return read_discounting(
            grid, Setting(given, kind), Setting(given, self.compounding), wanted
        )

    def market_treasury(self, grid: Grid) -> Curve:
        own = self.assumptions.given(names.TREASURY_CURVE_TYPE)
        return self.discount_curve(grid, names.TREASURY_CURVE_TYPE if own else names.CURVE_TYPE)

    def treasury(self, grid: Grid) -> Curve | Vasicek:
        """The curve given, or else the economy's own."""
        if not grid.omitted:
            return self.market_treasury(grid)
        self.projecting()
        if self.markets:
            self.markets.use_curves(breakeven=False)
            return self.markets.market.nominal
        self.assumptions.used_if(self.increasing).use(market_names.ECONOMY)
        return self.vasicek(names.TREASURY)

    def limits(self, grid: Grid, basis: Assumption = names.FAM_BASIS) -> Limits:
        rows: list[tuple[int, float]] = []
        for label, probability in limit_rows(grid):
            year = alignment.plan_year(label, self.first_year)
            if rows and year <= rows[-1][0]:
                label.cell.refuse("a later year than in the row before")
            rows.append((year, PROBABILITY.read(probability)))
        given = self.assumptions
        each_year = given[basis] == FamBasis.EACH_YEAR
        skipping = given.used_if(each_year)[names.SKIP_PAYMENTS] == "allowed"
        if each_year and skipping:
            given.warn(
                "The policy may pass over payments that the fund could make, as far as the limits "
                'allow. For a plan that must pay when it can, set "Skip payments" to "never".',
                names.SKIP_PAYMENTS,
            )
        return Limits(tuple(rows), given[basis], skipping)

    def vasicek(self, four: tuple[Assumption, ...], counts: bool = True) -> Vasicek:
        return Vasicek(*(self.assumptions.used_if(counts)[assumption] for assumption in four))


def read_max_bankruptcy(grid: Grid) -> float:
    limit = PROBABILITY.read(grid.single())
    if limit > 0.5:
        grid.warn(
            f"This allows a {100 * limit:.6g}% chance of bankruptcy. If that is the chance of "
            f"success that you want, enter {1 - limit:.6g}."
        )
    return limit


def read_probabilities(grid: Grid, default: tuple[float, ...]) -> tuple[float, ...]:
    if grid.omitted:
        return default
    cells = grid.line("one row or column of probabilities", _MOST_LEVELS)
    return tuple(map(PROBABILITY.read, cells))
