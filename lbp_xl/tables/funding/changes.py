"""What changed between two valuations."""

from lbp_xl.funding.changes import Changes, Standing
from lbp_xl.tables.table import (
    FINE_PERCENT,
    PERCENT,
    TEXT,
    Column,
    Formatted,
    Table,
    Value,
    money_format,
)

FUNDED_RATIO, SAM = 1, 2  # their columns
_CHANGE = "+0.0%;-0.0%;0.0%"


def waterfall_table(found: Changes, before: str = "Last time", after: str = "This time") -> Table:
    """The first and last rows are levels, and those between are the steps."""
    largest = max(found.after.assets, found.after.liability)
    amount, change = money_format(largest), money_format(largest, signed=True)

    def row(name: str, of: Standing, ratio: str, money: str) -> list[Value | Formatted]:
        ratios = (Formatted(value, ratio) for value in (of.funded_ratio, of.sam.value))
        amounts = (Formatted(value, money) for value in (of.assets, of.liability))
        return [name, *ratios, *amounts, of.sam.standard_error]

    columns = [
        Column("Step", TEXT),
        *(Column(name, PERCENT) for name in ("Funded ratio", "SAM")),
        *(Column(name, amount) for name in ("Assets", "Liability")),
        Column("Std error of SAM", FINE_PERCENT),
    ]
    rows = [
        row(before, found.before, PERCENT, amount),
        *(row(str(step), moved, _CHANGE, change) for step, moved in found.steps.items()),
        row(after, found.after, PERCENT, amount),
    ]
    if found.hedge_gains:
        columns.append(Column("Hedge's gain, within asset returns", change))
        for cells, step in zip(rows, (None, *found.steps, None), strict=True):
            cells.append(found.hedge_gains.get(step, "") if step else "")
    return Table("What changed, step by step", columns, rows)


def part(waterfall: Table, figure: int) -> Table:
    """The funded ratio with the assets and liability, or SAM with its standard error."""
    kept = (
        (0, SAM, 5) if figure == SAM else (0, FUNDED_RATIO, 3, 4, 6)[: len(waterfall.columns) - 2]
    )
    rows = [[row[at] for at in kept] for row in waterfall.rows]
    return Table(waterfall.title, [waterfall.columns[at] for at in kept], rows)
