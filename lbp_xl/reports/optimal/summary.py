"""The one-page answer: which portfolio should the plan hold, and what does choosing well gain?"""

from dataclasses import dataclass, replace

from lbp_xl.compiled.numerics import in_parallel
from lbp_xl.optimal import caps
from lbp_xl.optimal.fam import Optimum, optimal_fam
from lbp_xl.optimal.sam import Safest, optimal_sam, safest
from lbp_xl.progress import Progress
from lbp_xl.reports.optimal.brief import Brief
from lbp_xl.reports.plan.summary import answer_or_reason
from lbp_xl.sheets.page import Chart, Page
from lbp_xl.solvency.plan import Basis
from lbp_xl.solvency.requirement import FamBasis, Limits
from lbp_xl.tables.policies import optimal as tables
from lbp_xl.tables.policies.grid import portfolio_today
from lbp_xl.tables.solvency import FIXED_CONTRIBUTIONS, percent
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

_Row = list[Value | Formatted]
NO_LIMITS = "No limits by year are set."


@dataclass(frozen=True)
class Summary:
    """A text in place of a result says why there is none."""

    brief: Brief
    as_it_stands: Safest
    fixed: int  # the best portfolio to hold throughout, as the plan stands
    fixed_risk: float
    sam: Safest | str
    fixed_sams: dict[int, float]
    never: Optimum | str  # FAM without passing over
    allowed: Optimum | str

    @classmethod
    def of(cls, brief: Brief, progress: Progress) -> "Summary":
        plan, choices, limits = brief.given.plan, brief.given.choices, brief.limits

        def fam(skipping: bool) -> Optimum | str:
            if not limits:
                return NO_LIMITS
            if skipping and limits.basis is FamBasis.CUMULATIVE:
                return "On the cumulative basis the first missed payment is final."
            chosen = replace(limits, skipping=skipping)
            return answer_or_reason(lambda: optimal_fam(plan, choices, chosen))

        fams = in_parallel(fam, (True, False))  # they go on while the rest is done
        progress.say("SAM")
        sam = answer_or_reason(lambda: optimal_sam(plan, choices, brief.max_bankruptcy))
        fixed_sams = caps.fixed_sams(plan, choices, brief.max_bankruptcy, progress.part(0.05, 0.5))
        today = safest(plan, choices), *caps.safest_fixed(plan, choices)
        progress.say("FAM", 0.5)
        allowed, never = fams
        return cls(brief, *today, sam, fixed_sams, never, allowed)

    @property
    def limits(self) -> Limits | None:
        """As chosen. Skipping means nothing on the cumulative basis."""
        limits = self.brief.limits
        cumulative = limits and limits.basis is FamBasis.CUMULATIVE
        return replace(limits, skipping=False) if limits and cumulative else limits

    @property
    def fam(self) -> Optimum | str:
        return self.allowed if self.limits and self.limits.skipping else self.never

    def headline(self) -> dict[str, object]:
        def fam(optimum: Optimum | str) -> float | None:
            return None if isinstance(optimum, str) else optimum.fam

        return {
            "portfolio_today": portfolio_today(self.brief.given.plan, self.as_it_stands.policy),
            "bankruptcy_opt": float(self.as_it_stands.bankruptcy[-1]),
            "bankruptcy_best_fixed": self.fixed_risk,
            "sam_opt": None if isinstance(self.sam, str) else self.sam.sam,
            "sam_best_fixed": max(self.fixed_sams.values()) or None,
            "fam_opt": fam(self.fam),
            "fam_opt_bound": None if isinstance(self.fam, str) else self.fam.bound,
            "fam_opt_never_skipping": fam(self.never),
            "fam_opt_skipping": fam(self.allowed),
        }

    def page(self, chart: Chart) -> Page:
        given = self.brief.given
        lead = str(tables.today_table(given).rows[0][-1])
        if not isinstance(self.sam, str):
            limit, change = percent(self.brief.max_bankruptcy), self.sam.multiple - 1
            lead += (
                f" To meet the limit of {limit}, assets and contributions must rise by "
                f"{change:.1%}."
                if change > 0
                else f" That is within the limit of {limit}."
            )
        growth = "fixed" if given.plan.basis is Basis.FIXED else "taken to be as projected"
        basis = (
            f"The policy chooses among {len(given.choices.portfolios)} portfolios with lognormal "
            "returns, at no cost for changing. It weighs only whether a payment is missed, not by "
            "how much, so it takes more risk when the plan falls behind. "
            f"Payments are {growth}; the Replay sheet adds "
            "stochastic inflation and interest rates. These figures are calculated on a grid, and "
            "have no sampling error. Method: Das, Ostrov, Radhakrishnan, Srivastav and Tollette, "
            '"Augmenting the Funded Ratio" (2025), section 5.'
        )
        title = "Which portfolio should the plan hold?"
        basis += f" {FIXED_CONTRIBUTIONS}"
        return Page("Best policy", title, lead, [self._figures(), chart, basis], one_page=True)

    def _figures(self) -> Table:
        given, risk = self.brief.given, float(self.as_it_stands.bankruptcy[-1])
        today = portfolio_today(given.plan, self.as_it_stands.policy)
        best = max(self.fixed_sams, key=self.fixed_sams.__getitem__)
        rows = [
            _row("Portfolio to hold today", today, "0", "As the plan stands. See Policy grid."),
            _row(
                "Probability of bankruptcy",
                risk,
                PERCENT,
                f"By year {given.plan.years}: the least that any policy gives.",
            ),
            _row("In the best fixed portfolio", self.fixed_risk, PERCENT, f"Number {self.fixed}."),
            _row(
                "Optimal SAM",
                self.sam if isinstance(self.sam, str) else self.sam.sam,
                RATIO,
                "Assets and contributions, over what the limit needs. 1 is just enough.",
            ),
            _row(
                "Best fixed SAM",
                self.fixed_sams[best] or "No fixed portfolio has one.",
                RATIO,
                f"Portfolio {best}, held throughout.",
            ),
            _fam_row("FAM, never skipping", self.never, "Every payment that can be made is made."),
            _fam_row(
                "FAM, skipping allowed",
                self.allowed,
                "Payments that the fund could make may be withheld. Most plans may not do that.",
            ),
        ]
        columns = Column("Measure", TEXT), Column("Value"), Column("What it means", PROSE)
        return Table("Key figures", columns, rows)


def _row(label: str, figure: float | str, format: str, meaning: str) -> _Row:
    if isinstance(figure, str):
        return [label, NOT_AVAILABLE, figure]
    return [label, Formatted(figure, format, bold=True), meaning]


def _fam_row(label: str, optimum: Optimum | str, meaning: str) -> _Row:
    if isinstance(optimum, str):
        return _row(label, optimum, RATIO, meaning)
    meaning += f" No policy passes {optimum.bound:.4f}."
    if optimum.mixed:
        meaning += f" It mixes policies; one grid reaches {optimum.alone.fam:.4f}."
    return _row(label, optimum.fam, RATIO, meaning)
