"""Cells and tables of the template, made from the assumptions that they stand for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from lbp_xl.cells import kinds
from lbp_xl.cells.kinds import Cells, Choice, Number
from lbp_xl.reports.db import names
from lbp_xl.reports.db.assumptions_sheet import SUBJECTS
from lbp_xl.reports.db.examples import Example
from lbp_xl.reports.db.words import in_dialect
from lbp_xl.reports.links import table_name
from lbp_xl.reports.plan import templates as plan
from lbp_xl.reports.template import TABLE, Block, Field

Kind = Number | Choice | None
_IDLE = {name: when for listed, when in SUBJECTS.values() for name in listed.split(", ")}
_CURVE_ROWS = 80  # the Bank of England's half-years


@dataclass(frozen=True)
class Places:
    example: Example

    @property
    def amount(self) -> Number:
        return replace(kinds.AMOUNT, format=self.example.money)

    def words(self, text: str) -> str:
        return in_dialect(text, str(self.example.fields[names.TERMS]))

    def field(self, name: str, label: str, kind: Kind, help: str) -> Field:
        return Field(name, label, kind, self.example.fields.get(name), self.words(help))

    def assumed(self, name: str, help: str = "", kind: Kind = None) -> Field:
        own = names.assumption(name)
        help = help or own.help
        if own.default is not None and "If blank" not in help:
            help += f" If blank, {own.shown(own.default)}."
        kind = kind or (None if isinstance(own.kind, Cells) else own.kind)
        value, defined = self.example.assumptions.get(name), table_name(own).removesuffix(TABLE)
        return Field(defined, name, kind, value, self.words(help), own, _IDLE.get(name, ""))

    def section(self, heading: str, *listed: str | Field) -> list[Field]:
        """A text is the names of assumptions."""
        first, *rest = (
            field
            for each in listed
            for field in (
                [each] if isinstance(each, Field) else map(self.assumed, each.split(", "))
            )
        )
        return [replace(first, section=heading), *rest]

    def table(
        self,
        name: str,
        help: str,
        columns: Sequence[tuple[str, Kind]],
        room: int,
        headed: bool = False,
        width: float = 11,
    ) -> Block:
        own = names.assumption(name)
        given = self.example.tables.get(name) or self.example.ranges.get(table_name(own), ())
        rows = [[*row, *[None] * (len(columns) - len(row))] for row in given]
        return Block(
            table_name(own), name, help, columns, rows, room, width, headed, stands_for=own
        )

    def curve(self, name: str, help: str) -> Block:
        return self.table(name, help, plan.curve_block(name, name, help).columns, _CURVE_ROWS)

    def schedule(self, name: str, title: str, help: str, stands_for: str = "") -> Block:
        block = plan.schedule_block(name, title, help, (), self.example.money)
        own = names.assumption(stands_for) if stands_for else None
        rows = self.example.ranges.get(name, ())
        return replace(block, rows=rows, width=11, total=True, stands_for=own)

    def by_year(self, name: str, room: int, kind: Number | None = None) -> Block:
        """For an assumption that also has a cell, for one figure."""
        columns = [("Year", plan.ANY_YEAR), (("Value", kind) if kind else ("Amount", self.amount))]
        block = self.table(name, "In place of one figure.", columns, room)
        return replace(block, name=block.name.replace(TABLE, "_by_year"), title=f"{name} by year")
