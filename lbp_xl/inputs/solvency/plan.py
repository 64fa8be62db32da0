"""Cells to the solvency engine's inputs."""

from dataclasses import dataclass, field, replace

from lbp_xl.cells.assumptions import Assumption, Assumptions
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import AMOUNT, PROBABILITY
from lbp_xl.economy.conventions import Compounding, Timing
from lbp_xl.economy.curves import Curve
from lbp_xl.economy.factors import Economy
from lbp_xl.economy.increases import Increases
from lbp_xl.economy.market.model import with_inflation
from lbp_xl.economy.vasicek import Vasicek
from lbp_xl.errors import at, require
from lbp_xl.inputs.benefits import assumptions as benefits
from lbp_xl.inputs.benefits.as_at import as_at
from lbp_xl.inputs.benefits.exits import leaves_at_market_prices, read_exit
from lbp_xl.inputs.benefits.insurance import read_buy_out_terms, say_buy_in_margin, with_buy_in
from lbp_xl.inputs.benefits.service import require_earned, say_what_is_covered, with_service
from lbp_xl.inputs.curves.curve import read_discounting
from lbp_xl.inputs.curves.quotes import Quoted, Rates, Setting
from lbp_xl.inputs.lives.longevity import read_longevity
from lbp_xl.inputs.markets import assumptions as market_names
from lbp_xl.inputs.markets.economy import MarketInputs, as_nominal_curve
from lbp_xl.inputs.markets.hedged import question_collateral, read_hedged
from lbp_xl.inputs.schedules import alignment, review
from lbp_xl.inputs.schedules import schedule as schedules
from lbp_xl.inputs.simulation import read_simulation
from lbp_xl.inputs.solvency import assumptions as names
from lbp_xl.inputs.solvency import money, strategies
from lbp_xl.inputs.solvency.cash_flows import CashFlows
from lbp_xl.inputs.solvency.economy import draws_inflation, read_economy, use_projection
from lbp_xl.inputs.solvency.limits import limit_rows
from lbp_xl.solvency import ratios
from lbp_xl.solvency.fund import Model, Strategy
from lbp_xl.solvency.market.hedge import Mandate
from lbp_xl.solvency.market.hedged import Hedged
from lbp_xl.solvency.market.sale import Insurer
from lbp_xl.solvency.mix import Mix
from lbp_xl.solvency.plan import Basis, Plan
from lbp_xl.solvency.requirement import FamBasis, Limits

_MOST_LEVELS = 100


@dataclass(frozen=True)
class PlanInputs(CashFlows):
    """A plan as read, which can go on to read whatever depends on its calendar and conventions."""

    discount_rate: Grid | None = field(default=None, kw_only=True)  # of the funding basis
    with_exit: bool = field(default=True, kw_only=True)

    @classmethod
    def read(
        cls, assets: Grid, contributions: Grid | None, liabilities: Grid, assumptions: Assumptions
    ) -> "PlanInputs":
        inputs = cls._read(
            contributions, liabilities, assumptions, names.BASIS, names.COMPOUNDING, True
        )
        inputs = inputs.holding(assets)
        if any(map(assumptions.given, benefits.FOR_BENEFITS)):
            inputs = with_buy_in(with_service(inputs))
        inputs = replace(inputs, plan=inputs.plan.scaled(assumptions[names.MULTIPLIER]))
        return as_at(inputs)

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

    def projecting(self) -> "PlanInputs":
        """For work on the projected payments. It records what they depend on."""
        use_projection(self)
        return self

    def holding(self, assets: Grid) -> "PlanInputs":
        plan = replace(self.plan, assets=AMOUNT.read(assets.single()))
        review.question_plan(assets, plan, self.payments, self.assumptions)
        return replace(self, plan=plan)

    @property
    def amortisation_years(self) -> int:
        return int(self.assumptions[names.AMORTISATION])

    def valued_at(self, discount_rate: Grid) -> "PlanInputs":
        return replace(self, discount_rate=discount_rate)

    def running_on(self, because: str) -> "PlanInputs":
        """For work on the assets just after each payment, which an exit has no place in."""
        given = self.assumptions
        for each in benefits.FOR_EXIT:
            if given.peek(each) != each.default:
                given.warn(f'"{each.name}" is left out, as {because}.', each)
        return replace(self, with_exit=False)

    def strategy(self) -> Strategy:
        given = self.assumptions
        strategy = strategies.read_strategy(given, self.plan, self.at_valuation.first_year)
        for _ in range(round(self.elapsed)):
            strategy = strategy.a_year_on()
        if self.markets and (held := Mandate.under(self.plan, strategy)) and held.hedge_ratio:
            require_earned(self, "A hedge")
            question_collateral(given, held)
        return strategy

    def model(self, with_treasury: bool = False) -> Model:
        """`with_treasury` is for work that values the payments on each path."""
        return self.model_under(self.strategy(), with_treasury)

    def model_under(self, strategy: Strategy, with_treasury: bool = False) -> Model:
        given = self.assumptions
        failure = given.used_if(any(self.plan.contributions))[names.SPONSOR_FAILURE]
        noise = given.used_if(any(self.plan.contributions))[benefits.CONTRIBUTION_VOLATILITY]
        members = read_longevity(given, self.at_valuation.plan, self.at_valuation.first_year)
        with_treasury |= bool(self.markets) and self.with_exit and leaves_at_market_prices(given)
        economy = replace(read_economy(self, strategy, with_treasury), payment_risk=members)
        others = (
            failure,
            noise,
            members,
            self.markets and with_treasury,
            draws_inflation(self.plan, strategy),
        )
        simulation = read_simulation(given, strategy, drawn=any(others))
        plan = replace(self.plan, sponsor_failure=failure, contribution_volatility=noise)
        model = Model(plan, strategy, economy, simulation)
        if self.discount_rate is None:
            say_what_is_covered(self)
        say_buy_in_margin(self)
        rule = self.with_exit and read_exit(self, model, self._funding_curve)
        return replace(model, exit=rule) if rule else model

    def model_to_value(self) -> Model:
        """For today's values alone, which no strategy or simulation moves."""
        flows = self.at_valuation
        members = read_longevity(self.assumptions, flows.plan, flows.first_year)
        say_buy_in_margin(self)
        return Model(self.projecting().plan, Mix(0.0, 0.0), Economy(payment_risk=members))

    def _funding_curve(self) -> Curve:
        if self.discount_rate is not None:
            return self.discount_curve(self.discount_rate)
        because = (
            'a "Surplus threshold" is a multiple of the funding liability, and this formula takes '
            'no discount rate. Or set "Valuation basis" to "market"'
        )
        rate = self.assumptions.required(benefits.FUNDING_RATE, because)
        return Curve.flat(rate, Compounding(self.assumptions[self.compounding]))

    def funded_ratio(self, discount: Curve) -> float:
        """On what has been earned: the valuation's own figure for it, if that is given."""
        if not self.assumptions.given(benefits.ACCRUED_LIABILITY):
            return ratios.funded_ratio(self.plan, discount)
        require(
            not self.elapsed,
            'With "As at", an "Accrued liability" must be rolled forward: use LBP_VALUATION.',
        )
        return self.plan.assets / float(self.assumptions[benefits.ACCRUED_LIABILITY])

    def market_model(self, needed_by: str, whole: bool = False) -> Model:
        """For values on each path. With `whole`, every part of the economy is shown."""
        markets = self.market(needed_by)
        if whole:
            markets.use_under(Hedged(1, 1), with_rates=True, with_inflation=True)
        return self.model(with_treasury=True)

    def mandate(self, with_growth: bool = True) -> Mandate:
        """Under a strategy with no swaps: a full hedge, and no growth assets."""
        given = self.assumptions
        self.projecting().market("A hedge").use_curves(breakeven=self.plan.indexed)
        given.use(self.compounding)
        require_earned(self, "A hedge")
        chosen = strategies.chosen_strategy(given)
        if chosen == "hedged" and not (with_growth or self.elapsed):
            return Mandate.of(self.plan, read_hedged(given, self.plan, self.first_year, False))
        held = chosen in strategies.WITH_SWAPS and Mandate.under(self.plan, self.strategy())
        return held or Mandate.of(self.plan, Hedged(0.0, 1.0))

    def under_swaps(self) -> Hedged:
        """For a comparison of hedges: the plan's own portfolio, or else growth assets and cash."""
        given = self.assumptions
        self.market("A hedge")
        require_earned(self, "A hedge")
        chosen, portfolio = strategies.chosen_strategy(given.used_if(False)), None
        if chosen in ("allocation", "mix"):
            strategies.chosen_strategy(given)
            unhedged = {k: v for k, v in given.values.items() if k != market_names.HEDGE_RATIO.key}
            own = replace(self, assumptions=replace(given, values=unhedged)).model()
            hedged = own.strategy.hedged(0.0, own.plan, own.economy)
            portfolio = hedged.portfolio if isinstance(hedged, Hedged) else None
        return Hedged(1.0, 1.0, buffer=given[market_names.BUFFER], portfolio=portfolio)

    def insurer(self) -> Insurer:
        require_earned(self, "A buy-out")
        return Insurer.quoting(self.plan, *read_buy_out_terms(self))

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
