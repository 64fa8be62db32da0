"""A template's inputs, found by their defined names in a file or in an open workbook."""

import hashlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol, runtime_checkable

from lbp_xl.cells.grid import Grid, Origin, describe
from lbp_xl.cells.headings import filled_rows, is_figure, is_words
from lbp_xl.cells.kinds import as_float, key
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.errors import InputError


class Source(Protocol):
    @property
    def title(self) -> str:
        """What to call the workbook in a message."""

    def read(self, name: str) -> Grid | None:
        """The cells of a defined name and of the one row under them; None if it is not defined."""


@runtime_checkable
class SeesAbove(Protocol):
    def above(self, name: str) -> Grid | None:
        """Some rows just above a defined name, in its columns."""


@runtime_checkable
class SeesBeside(Protocol):
    def beside(self, name: str) -> Grid | None:
        """The column just to the right of a defined name, in its rows."""


@dataclass(frozen=True)
class NamedInputs:
    """Index it by a defined name to get that range."""

    title: str
    grids: Mapping[str, Grid]
    overrides: Mapping[str, Grid] = field(default_factory=dict)  # assumptions, by their keys

    @classmethod
    def read(cls, source: Source, names: Iterable[str]) -> "NamedInputs":
        found = ((name, source.read(name)) for name in names)
        grids = {name: _own_rows(grid) for name, grid in found if grid}
        if isinstance(source, SeesBeside):
            _require_nothing_beside(source, grids)
        return cls(source.title, grids)

    def __getitem__(self, name: str) -> Grid:
        if name not in self.grids:
            raise InputError(
                f'{self.title} has no range named "{name}". Define it again in the Name Manager, '
                "or start from a new template."
            )
        return self.grids[name]

    @property
    def names(self) -> list[str]:
        """All that the ranges are called: by their defined names, and by their files."""
        return [*self.grids, *(g.name for g in (*self.grids.values(), *self.overrides.values()))]

    @property
    def warnings(self) -> list[str]:
        grids = (*self.grids.values(), *self.overrides.values())
        return list({warning: None for grid in grids for warning in grid.reading.warnings})

    def optional(self, name: str) -> Grid:
        return self.grids.get(name, Grid(name, ()))

    def text(self, name: str) -> str:
        cell = self.optional(name).single()
        return "" if cell.blank else cell.text

    @cached_property
    def fingerprint(self) -> str:
        """Equal for equal values, wherever they stand and whichever program read them."""
        values = [
            (name, [[_comparable(value) for value in row] for row in grid.trimmed().rows])
            for name, grid in (*sorted(self.grids.items()), *sorted(self.overrides.items()))
        ]
        chosen = [grid.reading.columns for grid in self.grids.values() if grid.reading.columns]
        return hashlib.sha256(repr([*values, *chosen]).encode()).hexdigest()[:8]


def _comparable(value: object) -> str:
    if type(value) is str or value is None:  # a list of members has a million cells
        return repr(value)
    number = value if type(value) is int and abs(value) < 2**53 else as_float(value)
    return f"{number:.14g}" if number == number else repr(value)


def _own_rows(grid: Grid) -> Grid:
    """Without the row beneath, in which a table's data would be passed over unseen."""
    if grid.height > 2 or grid.width > 1:
        for column in range(grid.width):
            cell = grid.cell(grid.height - 1, column)
            if not cell.blank:
                cell.refuse(
                    f'a blank, as this is just under the range named "{grid.name}". '
                    "To add a row, insert it inside the range"
                )
    return replace(grid, rows=grid.rows[:-1])


def _require_nothing_beside(source: SeesBeside, grids: Mapping[str, Grid]) -> None:
    """A table that runs across can outgrow its range. Words there are remarks."""
    for name, grid in grids.items():
        beside = source.beside(name) if grid.height > 1 or grid.width > 1 else None
        if beside is None or beside.origin is None:
            continue
        for row, (value,) in enumerate(beside.rows[: grid.height]):
            at = beside.origin.moved(row, 0)
            # Beside a list of names and values, a figure is a remark too, such as last year's.
            runs_on = grid.rows[row][-1] is not None and grid.width > 2
            listed = is_words(grid.rows[row][0]) and not runs_on
            if is_figure(value) and not listed and not any(_holds(g, at) for g in grids.values()):
                beside.cell(row, 0).refuse(
                    f'a blank, as this is just right of the range named "{name}". To add a '
                    "column, insert it inside the range"
                )


def _holds(grid: Grid, cell: Origin) -> bool:
    own = grid.origin
    if own is None or own.sheet != cell.sheet:
        return False
    return 0 <= cell.row - own.row < grid.height and 0 <= cell.column - own.column < grid.width


def require_nothing_above(source: Source, name: str, names: Collection[str] = ()) -> None:
    """A row inserted above a range's first row falls outside it, though it looks to be inside.

    The nearest filled row should be the headings: no figure, and none of the assumptions' `names`.
    They also show when a column has been deleted, and the years 1, 2, 3 would pass for amounts.
    """
    above = source.above(name) if isinstance(source, SeesAbove) else None
    if above is None or above.origin is None:
        return
    for row in filled_rows(above)[-1:]:
        if above.width == 1 and meaning(above.rows[row][0]).only(Fact.ONLY_YEARS):
            raise InputError(
                f'{above.origin.address(row, 0)}: the range named "{name}" holds only the years. '
                "Widen it in the Name Manager to take in the amounts."
            )
        for column in range(above.width):
            cell = above.cell(row, column)
            if is_figure(cell.value) or (column == 0 and key(cell.value) in map(key, names)):
                raise InputError(
                    f"{above.origin.address(row, column)}: found {describe(cell.value)} just above "
                    f'the range named "{name}", where it would be missed. Move it into the range.'
                )
