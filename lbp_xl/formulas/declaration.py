"""The one declaration of a formula, from which wrappers, help and the reference page are made."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from lbp_xl.cells.assumptions import Assumption
from lbp_xl.errors import require
from lbp_xl.limits import MAX_CELL_SECONDS

ASSUMPTIONS = "assumptions"
_ASSUMPTIONS_HELP = "Names and values in two columns. A name that is left out takes its default."
# The two defaults that differ between families of formulas are spelt out in the help.
_FAMILY_DEFAULTS = ("Liability basis", "Compounding")


@dataclass(frozen=True)
class Argument:
    name: str
    help: str
    optional: bool = False


@dataclass(frozen=True)
class Formula:
    name: str
    family: str
    summary: str
    details: str
    arguments: tuple[Argument, ...]
    assumptions: tuple[Assumption, ...]
    gives_table: bool
    function: Callable[..., Any]

    @property
    def signature(self) -> str:
        names = (f"[{a.name}]" if a.optional else a.name for a in self.arguments)
        return f"{self.name}({', '.join(names)})"


class Family:
    """Formulas that share their arguments' help."""

    def __init__(self, title: str, argument_help: Mapping[str, str]) -> None:
        self.title = title
        self.formulas: list[Formula] = []
        self.for_reports: tuple[Assumption, ...] = ()  # that no formula takes
        self._help = argument_help

    def formula(
        self, assumptions: Sequence[Assumption], optional: Sequence[str] = ()
    ) -> Callable[[Callable[..., Any]], Formula]:
        """Declare LBP_NAME from a function `name`.

        Its docstring is the help. It takes a `Grid` for each argument and `Assumptions` last, and
        gives a number or a `Table`.
        """
        defaults = [f"{a.name} {a.default}" for a in assumptions if a.name in _FAMILY_DEFAULTS]
        here = f" Defaults here: {', '.join(defaults)}." if defaults else ""
        help_ = {**self._help, ASSUMPTIONS: _ASSUMPTIONS_HELP + here}

        def declare(function: Callable[..., Any]) -> Formula:
            signature = inspect.signature(function)
            summary, _, details = inspect.cleandoc(function.__doc__ or "").partition("\n\n")
            formula = Formula(
                name=f"LBP_{function.__name__.upper()}",
                family=self.title,
                summary=summary,
                details=" ".join(details.split()),
                arguments=tuple(
                    Argument(name, help_[name], name in (*optional, ASSUMPTIONS))
                    for name in signature.parameters
                ),
                assumptions=tuple(assumptions),
                gives_table=signature.return_annotation is not float,
                function=function,
            )
            self.formulas.append(formula)
            return formula

        return declare


def require_quick(seconds: float) -> None:
    """Refuse on an estimate, not a clock, so that a formula answers alike on every machine."""
    require(
        seconds <= MAX_CELL_SECONDS,
        f"This would take about {seconds:,.0f} seconds; the limit for a cell is "
        f"{MAX_CELL_SECONDS}. Lower Paths, or use the full run, which has no limit.",
    )
