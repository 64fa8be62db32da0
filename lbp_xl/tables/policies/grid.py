"""A policy as a grid: years across, wealth down (Das et al., Figure 6)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.estimates import Estimate
from lbp_xl.economy.factors import Economy
from lbp_xl.optimal.policy import Policy
from lbp_xl.optimal.replay import OWN_MODEL
from lbp_xl.optimal.strategy import Following
from lbp_xl.solvency.bankruptcy import asset_percentiles
from lbp_xl.solvency.plan import Plan
from lbp_xl.tables.solvency import money
from lbp_xl.tables.subjects import PlanWithChoices
from lbp_xl.tables.table import Column, Formatted, Table, Value, money_format

LIKELY = {"10% percentile": 0.1, "Median": 0.5, "90% percentile": 0.9}
_MOST_LEVELS = 40
_ROUND_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 15)
_LONGEST_NAME = 8  # characters that a cell of a grid has room for


def first_row(plan: Plan) -> int:
    """Where flows fall at the start of the year, nothing is invested before the first."""
    return int(plan.timing is Timing.START and plan.years > 1)


def portfolio_today(plan: Plan, policy: Policy) -> int:
    if not first_row(plan):
        return policy.portfolio(0, plan.assets)
    held, payment = plan.assets + plan.contributions[0], float(plan.projected_payments[0])
    skipped = any(low <= held < high for low, high in policy.passed_over(0, payment))
    return policy.portfolio(1, held if skipped else max(held - payment, 0.0))


def shades(given: PlanWithChoices) -> dict[int, float]:
    """Darker is riskier."""
    order = given.choices.by_risk
    return {
        number: 0.06 + 0.94 * rank / max(len(order) - 1, 1) for rank, number in enumerate(order)
    }


@dataclass(frozen=True)
class PolicyGrid:
    given: PlanWithChoices
    policy: Policy
    likely: list[list[Estimate]]  # the LIKELY percentiles of wealth today, then after each year

    @classmethod
    def of(
        cls, given: PlanWithChoices, policy: Policy, multiple: float, carry_on: bool = False
    ) -> "PolicyGrid":
        plan = given.plan.scaled(multiple)
        strategy = Following(given.choices, (policy,), carry_on=carry_on)
        model = OWN_MODEL.model(plan, strategy, Economy(market=plan.market), given.simulation)
        later = asset_percentiles(model, tuple(LIKELY.values()))
        today = Estimate(plan.assets, plan.assets, plan.assets)
        return cls(given, policy, [[today] * len(LIKELY), *later])

    @property
    def rows(self) -> range:
        return range(first_row(self.given.plan), self.given.plan.years)

    def table(self, levels: Sequence[float] | None = None) -> Table:
        """Plain, for a formula. Under the grid stand the likely wealth and its standard errors."""
        levels = levels or self._levels(self.rows)
        amount = money(self.given.plan)
        body: list[list[Value | Formatted]] = [
            [level, *(self.policy.portfolio(row, level) for row in self.rows)] for level in levels
        ]
        for prefix, part in (("", "value"), ("Std error of ", "standard_error")):
            for index, name in enumerate(LIKELY):
                figures = (getattr(self.likely[row][index], part) for row in self.rows)
                label = prefix + name.lower() if prefix else name
                body.append([label, *(Formatted(figure, amount) for figure in figures)])
        return Table("Portfolio to hold", self._columns(self.rows, levels), body)

    def shaded(self, most_years: int) -> list[Table]:
        """In bands that fit a page, each with the levels of wealth that matter in its years."""
        count = math.ceil(len(self.rows) / most_years)
        width = math.ceil(len(self.rows) / count)
        return [self._band(self.rows[at : at + width]) for at in range(0, len(self.rows), width)]

    def _band(self, rows: range) -> Table:
        levels, shade = self._levels(rows), shades(self.given)
        body: list[list[Value | Formatted]] = [[level] for level in levels]
        for row in rows:
            low, _, high = (figure.value for figure in self.likely[row])
            top, bottom = (int(np.abs(np.array(levels) - end).argmin()) for end in (high, low))
            shown = high >= levels[-1] / 2 and low <= levels[0]
            for index, level in enumerate(levels):
                number, marked = self.policy.portfolio(row, level), shown and top <= index <= bottom
                # The cell keeps the number, for formulas, and its format shows the name.
                name = self.given.menu.name(number).replace('"', "")[:_LONGEST_NAME]
                format = f'"[{name}]"' if marked else f'"{name}"'
                body[index].append(Formatted(number, format, shade[number], bold=marked))
        return Table("Portfolio to hold", self._columns(rows, levels), body)

    def _columns(self, rows: range, levels: Sequence[float]) -> list[Column]:
        years = (str(self.given.inputs.label(row)) if row else "Today" for row in rows)
        return [Column("Wealth", money_format(min(levels))), *(Column(year, "0") for year in years)]

    def _levels(self, rows: range) -> list[float]:
        """Round amounts, highest first, up to the most wealth that is both likely and undecided."""
        likely = {row: self.likely[row][-1].value for row in rows}
        # Good outcomes compound far past the wealth at which the choice last changes.
        undecided = [
            min(likely[row], switch) if row else likely[row]
            for row in rows
            for switch in self.policy.switches[row]
            if switch < math.inf
        ]
        top = 1.1 * max(undecided or likely.values())
        top = top or float(self.given.plan.projected_payments.max())
        power = 10.0 ** math.floor(math.log10(top / _MOST_LEVELS))
        step = next(power * each for each in _ROUND_STEPS if power * each * _MOST_LEVELS >= top)
        return [float(f"{level * step:.6g}") for level in range(math.ceil(top / step), 0, -1)]
