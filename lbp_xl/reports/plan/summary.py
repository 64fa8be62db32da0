"""The one-page answer: is this plan safe, and what would make it so?"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from lbp_xl.economy.estimates import Estimate
from lbp_xl.errors import NoAnswer
from lbp_xl.inputs.funding.assumptions import POLICY
from lbp_xl.progress import Progress
from lbp_xl.reports.plan.valuation import Valuation
from lbp_xl.reports.wording import amount, chance, finite
from lbp_xl.sheets.page import Chart, Page
from lbp_xl.solvency import multiples, ratios
from lbp_xl.solvency.bankruptcy import bankruptcy_estimates
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.multiples import AssetMultiple
from lbp_xl.solvency.plan import Basis, Plan
from lbp_xl.tables.solvency import FIXED_CONTRIBUTIONS, money, percent
from lbp_xl.tables.table import (
    NOT_AVAILABLE,
    PERCENT,
    PROSE,
    RATIO,
    TEXT,
    Column,
    Formatted,
    Table,
    Value,
)

_Answer = TypeVar("_Answer")
_BASES = {
    Basis.REAL: "in today's money and grow with simulated inflation",
    Basis.FIXED: "fixed",
    Basis.PROJECTED: "as projected, and move with the surprises in simulated inflation",
}


def answer_or_reason(question: Callable[[], _Answer]) -> _Answer | str:
    """One figure with no answer should not cost the user all the others."""
    try:
        return question()
    except NoAnswer as reason:
        return str(reason)


@dataclass(frozen=True)
class Summary:
    """A text in place of a figure says why there is none."""

    valuation: Valuation
    present_value: float
    funded_ratio: float
    augmented_ratio: float
    rffr: float
    bankruptcy: Estimate
    paths: int
    sam: AssetMultiple | str
    fam: AssetMultiple | str
    lump_sum: Estimate | str
    level_contribution: Estimate | str

    @classmethod
    def of(cls, valuation: Valuation, progress: Progress) -> "Summary":
        model, limit, limits = valuation.model, valuation.max_bankruptcy, valuation.limits
        plan, years = model.plan, valuation.funding_years
        curve, own = bankruptcy_estimates(model), valuation.liability

        def solve(doing: str, share: float, question: Callable[[], _Answer]) -> _Answer | str:
            progress.say(doing, share)
            return answer_or_reason(question)

        return cls(
            valuation,
            ratios.present_value(plan, valuation.discount),
            plan.assets / own if own else ratios.funded_ratio(plan, valuation.discount),
            ratios.augmented_ratio(plan, valuation.discount),
            ratios.risk_free_funded_ratio(plan, valuation.treasury),
            curve.estimates[-1],
            curve.paths,
            solve("SAM", 0.1, lambda: multiples.sam(model, limit)),
            solve("FAM", 0.3, lambda: multiples.fam(model, limits)) if limits else "No limits set.",
            solve("Lump sum", 0.6, lambda: multiples.lump_sum(model, limit)),
            solve("Contribution", 0.8, lambda: multiples.level_contribution(model, limit, years)),
        )

    def headline(self) -> dict[str, object]:
        exact = "present_value", "funded_ratio", "augmented_ratio", "rffr"
        figures: dict[str, object] = {name: finite(getattr(self, name)) for name in exact}
        for name in ("bankruptcy", "sam", "fam", "lump_sum", "level_contribution"):
            found = getattr(self, name)
            known = isinstance(found, Estimate)
            figures[name] = found.value if known else None
            figures[f"{name}_interval"] = [finite(found.low), finite(found.high)] if known else None
        year = None if isinstance(self.fam, str) else self.fam.binding_year
        return {**figures, "fam_binding_year": year and self.valuation.inputs.label(year)}

    def page(self, chart: Chart) -> Page:
        blocks = self._figures(), chart, self._basis()
        return Page("Summary", "Is the plan safe?", self._verdict(), blocks, one_page=True)

    def _verdict(self) -> str:
        valuation, risk = self.valuation, self.bankruptcy
        limit, end = valuation.max_bankruptcy, valuation.year(valuation.model.plan.years)
        within = risk.value <= limit
        close = risk.low < limit < risk.high
        verdict = "Too close to call" if close else f"{'Within' if within else 'Over'} its limit"
        text = (
            f"{verdict}: the chance that the plan runs out of money by {end} is "
            f"{chance(risk.value, self.paths)}, against a limit of "
            f"{percent(limit)}."
        )
        lump, level = self.lump_sum, self.level_contribution
        if within and not isinstance(self.sam, str):
            room = max(1 - 1 / self.sam.value, 0)
            text += f" It would reach the limit with assets and contributions {room:.1%} lower."
        elif isinstance(lump, Estimate) and isinstance(level, Estimate) and lump.value:
            years = valuation.funding_years
            text += (
                f" To meet the limit it needs {amount(lump.value)} more today, or "
                f"{amount(level.value)} more "
                + ("in the first year." if years == 1 else f"a year for {years} years.")
            )
        if within and not isinstance(self.fam, str) and self.fam.value < 1:
            text += (
                f" But it breaks the limit of {percent(self.fam.binding_limit)} for "
                f"{valuation.year(self.fam.binding_year)}."
            )
        if valuation.inputs.assumptions.peek(POLICY) != POLICY.default:
            text += " These figures leave out the Funding policy: see the sheet Funding level."
        return text

    def _figures(self) -> Table:
        valuation, plan = self.valuation, self.valuation.model.plan
        cash = money(plan)
        fam, owed = "", "that present value"
        if valuation.liability:
            owed = f"the liability on the funding basis, {amount(valuation.liability)}"
        if not isinstance(self.fam, str) and valuation.limits:
            fam = (
                f"As SAM, for the limits by year ({valuation.limits.basis}). The one that binds "
                f"is {percent(self.fam.binding_limit)} in {valuation.year(self.fam.binding_year)}."
            )
        rows = [
            figure_row("Assets", plan.assets, cash, "Market value today, after any multiplier."),
            figure_row(
                "Present value of payments",
                self.present_value,
                cash,
                f"Discounted {valuation.discount_basis}.",
            ),
            figure_row("Funded ratio", self.funded_ratio, RATIO, f"Assets over {owed}."),
            figure_row(
                "Augmented ratio",
                self.augmented_ratio,
                RATIO,
                "Assets and contributions, over all the payments.",
            ),
            figure_row(
                "Risk-free funded ratio (RFFR)",
                self.rffr,
                RATIO,
                f"The same, on {valuation.risk_free_basis}.",
            ),
            figure_row(
                "Probability of bankruptcy",
                self.bankruptcy,
                PERCENT,
                f"Of missing any payment, up to {valuation.inputs.last_year}.",
            ),
            figure_row(
                "Solvency asset multiple (SAM)",
                self.sam,
                RATIO,
                "Assets and contributions, over what the limit needs. 1 is just enough.",
            ),
            figure_row("Funded asset multiple (FAM)", self.fam, RATIO, fam),
            figure_row("Lump sum needed", self.lump_sum, cash, "Paid today, it meets the limit."),
            figure_row(
                "Or extra each year",
                self.level_contribution,
                cash,
                f"Paid in each year to {valuation.year(valuation.funding_years)}.",
            ),
        ]
        numbers = map(Column, ("Value", "95% low", "95% high"))
        columns = Column("Measure", TEXT), *numbers, Column("What it means", PROSE)
        return Table("Key figures", columns, rows)

    def _basis(self) -> str:
        model = self.valuation.model
        precision = model.simulation.precision
        more = f" (each figure to a precision of {precision:g})" if precision else ""
        return (
            f"Based on {self.paths:,} simulated futures{more}, with the assets in "
            f"{model.strategy.in_words}. "
            f"{_economy_in_words(model)} Payments are {_basis_in_words(model.plan)}"
            f"{_increases_in_words(model.plan)}; they fall at the {model.plan.timing} of "
            f"each year. {FIXED_CONTRIBUTIONS} "
            "The 95% intervals show sampling error only, not doubt about the "
            "assumptions. Method: Das, Ostrov, Radhakrishnan, Srivastav and Tollette, "
            '"Augmenting the Funded Ratio" (2025).'
        )


def _economy_in_words(model: Model) -> str:
    rates = (
        "start from today's market curves" if model.economy.market else "follow the paper's models"
    )
    failure = model.plan.sponsor_failure
    sponsor = (
        f" The sponsor has a {percent(failure)} chance of failing each year." if failure else ""
    )
    return f"Rates and inflation {rates}.{sponsor}"


def _basis_in_words(plan: Plan) -> str:
    if plan.market and plan.basis is Basis.PROJECTED:
        estimate = percent(plan.inflation_estimate)
        return f"put back into today's money at {estimate}, and grow with simulated inflation"
    return _BASES[plan.basis]


def _increases_in_words(plan: Plan) -> str:
    own = plan.increases
    bounds = ("at least", own.floor), ("at most", own.cap)
    limits = " and ".join(f"{word} {percent(bound)}" for word, bound in bounds if bound is not None)
    if plan.basis is Basis.FIXED or not (limits or own.share < 1):
        return ""
    of = f" of {limits} a year" if limits else ""
    return f", with increases{of}" + (f" on {percent(own.share)} of them" if own.share < 1 else "")


def figure_row(
    label: str, figure: float | Estimate | str, format: str, meaning: str
) -> list[Value | Formatted]:
    if isinstance(figure, str):
        return [label, NOT_AVAILABLE, "", "", figure]
    if not isinstance(figure, Estimate):
        return [label, Formatted(figure, format, bold=True), "", "", meaning]
    ends = Formatted(figure.low, format), Formatted(figure.high, format)
    return [label, Formatted(figure.value, format, bold=True), *ends, meaning]
