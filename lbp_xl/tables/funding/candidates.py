"""Candidates side by side."""

from collections.abc import Sequence
from dataclasses import dataclass

from lbp_xl.economy.estimates import Estimate
from lbp_xl.funding.candidates import Assessment
from lbp_xl.funding.risks import Event
from lbp_xl.funding.statistics import mean
from lbp_xl.tables.funding.forecast import (
    DatedScheme,
    Line,
    Words,
    error_cell,
    plain,
    summary_lines,
    value_cell,
)
from lbp_xl.tables.solvency import money
from lbp_xl.tables.table import PERCENT, TEXT, Column, Formatted, Table, Value

_BRIEF = {
    "sam": "SAM",
    "cost": "Cost",
    "low_funding": "",
    "high_contribution": "",
    "running_out": "",
    "value_at_risk": "",
}
SAM, COST, RISK, VALUE_AT_RISK = 1, 2, 3, 6  # their columns in the brief table


def _exit_lines(funding: DatedScheme, of: Assessment, amount: str) -> dict[str, Line]:
    risks, last = of.risks, funding.labels[-1]
    by = f"by {last}" if funding.labels[0] > 1 else f"by year {last}"
    sold = Estimate.of(mean, (risks.sale < risks.years).astype(float))
    return {
        "released": Line(
            "Value of surplus released: mean", Estimate.of(mean, risks.released), amount
        ),
        "bought_out": Line(f"Bought out, {by}", sold, PERCENT),
        "ever_running_out": Line(
            f"Fund runs out at any time, {by}",
            risks.chance(Event.RUNNING_OUT, risks.years),
            PERCENT,
        ),
    }


@dataclass(frozen=True, eq=False)
class Comparison:
    """Each candidate's lines, by its name. Differences are from the first."""

    lines: dict[str, dict[str, Line]]

    @classmethod
    def of(
        cls, funding: DatedScheme, found: Sequence[Assessment], words: Words = plain
    ) -> "Comparison":
        amount = money(funding.scheme.model.plan)

        leaves = any(each.has_exit for each in found)

        def lines(of: Assessment) -> dict[str, Line]:
            risks = summary_lines(funding, of.risks, words)
            paid = risks["contributions_mean"].figure.plus(of.lump_sum)
            exits = _exit_lines(funding, of, amount) if leaves else {}
            return {
                "sam": Line("SAM, with contributions fixed", of.sam, PERCENT),
                "funded_ratio": Line(
                    "Funded ratio today", Estimate.exact(of.funded_ratio), PERCENT
                ),
                "value_at_risk": Line("Value at risk, 1 year", of.value_at_risk, amount),
                **risks,
                "cost": Line(
                    "Cost: mean contributions, lump sum and unpaid benefits", of.cost, amount
                ),
                "paid_in": Line("Mean contributions and any change in assets", paid, amount),
                **exits,
            }

        return cls({each.name: lines(each) for each in found})

    @property
    def _first(self) -> dict[str, Line]:
        return next(iter(self.lines.values()))

    def _values(self) -> dict[str, list[Formatted]]:
        return {
            name: [value_cell(line.figure, line.format) for line in own.values()]
            for name, own in self.lines.items()
        }

    def _errors(self) -> dict[str, list[Formatted]]:
        return {
            f"{name}: std error": [error_cell(line.figure, line.format) for line in own.values()]
            for name, own in self.lines.items()
        }

    def _differences(self) -> dict[str, list[Formatted]]:
        columns = {}
        for name, own in list(self.lines.items())[1:]:
            changes = [(own[key].figure - of.figure, of.format) for key, of in self._first.items()]
            columns[f"{name}: difference"] = [Formatted(c.value, format) for c, format in changes]
            columns[f"{name}: std error of difference"] = [error_cell(*each) for each in changes]
        return columns

    def _table(self, title: str, *parts: dict[str, list[Formatted]]) -> Table:
        headings, cells = zip(*(column for part in parts for column in part.items()), strict=True)
        rows = list(zip((line.name for line in self._first.values()), *cells, strict=True))
        return Table(title, [Column("Figure", TEXT), *map(Column, headings)], rows)

    def values(self) -> Table:
        return self._table("Candidates side by side", self._values())

    def differences(self) -> Table:
        return self._table("Differences from the plan as it stands", self._differences())

    def full(self) -> Table:
        parts = self._values(), self._differences(), self._errors()
        return self._table("Candidates side by side", *parts)

    def brief(self) -> Table:
        """A row for each candidate."""
        first = self._first
        columns = [
            Column(short or first[key].name, first[key].format) for key, short in _BRIEF.items()
        ]
        rows: list[list[Value]] = [
            [name, *(own[key].figure.value for key in _BRIEF)] for name, own in self.lines.items()
        ]
        return Table("Cost and risk", [Column("Candidate", TEXT), *columns], rows)
