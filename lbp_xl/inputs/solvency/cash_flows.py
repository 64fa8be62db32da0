"""A plan's cash flows as read, and the reading of other schedules on the same calendar."""

import math
from dataclasses import dataclass, field, replace

from lbp_xl.cells.assumptions import Assumption, Assumptions, has_figures
from lbp_xl.cells.grid import Grid
from lbp_xl.cells.headings import is_figure, rough_number
from lbp_xl.cells.kinds import AMOUNT
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.conventions import Compounding
from lbp_xl.economy.vasicek import Vasicek
from lbp_xl.errors import InputError
from lbp_xl.inputs.markets import assumptions as market_names
from lbp_xl.inputs.markets.economy import MarketInputs
from lbp_xl.inputs.schedules import alignment, review
from lbp_xl.inputs.schedules import schedule as schedules
from lbp_xl.inputs.schedules.schedule import Schedule
from lbp_xl.inputs.solvency import assumptions as names
from lbp_xl.solvency.plan import Plan

_NO_SCHEDULE = Schedule((), ())


@dataclass(frozen=True)
class CashFlows:
    plan: Plan
    first_year: int | None
    assumptions: Assumptions
    payments: Schedule = _NO_SCHEDULE  # as read, for other schedules to line up with
    compounding: Assumption = names.COMPOUNDING  # with this family's default
    markets: MarketInputs | None = None  # None in the paper's economy
    increasing: bool = False  # does this family read the bounds on increases, and the market?
    scheduled: bool = field(default=True, kw_only=True)  # or are contributions rates of payroll?
    uninsured: Plan | None = field(default=None, kw_only=True)  # as it was before a buy-in
    before: "CashFlows | None" = field(default=None, kw_only=True)  # if it is as at a later day
    elapsed: float = field(default=0.0, kw_only=True)  # years since then

    @property
    def at_valuation(self) -> "CashFlows":
        """The calendar on which every schedule is given."""
        return self.before or self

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

    def market(self, needed_by: str) -> MarketInputs:
        if self.markets is None:
            paper = self.assumptions.given(market_names.ECONOMY)
            remedy = 'set "Economy" to "market"' if paper else 'give a "Nominal curve"'
            raise InputError(
                f"{self.assumptions.place}: {needed_by} needs the market economy: {remedy}."
            )
        return self.markets

    def vasicek(self, four: tuple[Assumption, ...], counts: bool = True) -> Vasicek:
        return Vasicek(*(self.assumptions.used_if(counts)[assumption] for assumption in four))

    def by_year(self, grid: Grid, unlisted: float = 0.0) -> tuple[float, ...]:
        """One amount holds for every year."""
        years = self.plan.years
        if is_one_amount(grid):
            return (AMOUNT.read(grid.single()),) * years
        schedule = schedules.read_contributions(grid)
        amounts = self.as_paid(schedule)
        numbers = (alignment.plan_year(year, self.first_year) for year in schedule.years)
        listed = {number: amounts[number - 1] for number in numbers}
        if any(year not in listed for year in range(1, years + 1)):
            grid.note("There is none in a year that is not listed.")
        return tuple(listed.get(year, unlisted) for year in range(1, years + 1))

    def schedule(self, assumption: Assumption) -> tuple[float, ...] | None:
        """Of contributions. None if it is not given."""
        grid = amounts_of(self.assumptions, assumption)
        if grid is None:
            return None
        if is_one_amount(grid) and not grid.omitted:
            grid.single().refuse("an amount for each year, or 0 for none")
        amounts = self.as_paid(schedules.read_contributions(grid))
        if any(amounts[self.plan.years :]):
            grid.refuse(f"it runs past the plan's last year, {self.labels[-1]}.")
        return tuple(self.assumptions[names.MULTIPLIER] * x for x in amounts[: self.plan.years])

    def other_payments(self, grid: Grid) -> Floats:
        """As projected, from amounts that are given as the plan's own payments are."""
        if is_one_amount(grid):
            grid.single().refuse("an amount for each year")
        schedule = schedules.read_payments(grid)
        if len({schedule.money, self.payments.money} & {Fact.REAL, Fact.NOMINAL}) > 1:
            grid.refuse(
                "by their headings, one of these and the payments is in today's money and the "
                "other is not. Give both in the same way."
            )
        amounts = tuple(alignment.by_plan_year(schedule, self.first_year))
        alike = replace(self.plan, contributions=(), liabilities=amounts, accrual=None)
        return alike.projected_payments


def amounts_of(given: Assumptions, assumption: Assumption) -> Grid | None:
    """None if it is left out, or has only its headings, as in a template."""
    grid: Grid | None = given[assumption]
    return grid if grid and (is_one_amount(grid) or has_figures(grid)) else None


def is_filled(given: Assumptions, assumption: Assumption) -> bool:
    """With more than zeros. Asking does not record that it counted."""
    grid = given.given(assumption) and amounts_of(given.used_if(False), assumption)
    if not grid:
        return False
    last = [row[-1] for row in grid.trimmed().rows if is_figure(row[-1])]
    return grid.trimmed().width > 2 or not last or any(map(rough_number, last))


def is_one_amount(grid: Grid) -> bool:
    return grid.height == grid.width == 1
