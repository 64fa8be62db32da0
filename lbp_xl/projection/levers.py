"""A lever is an assumption that a sensitivity table moves. Each part declares its own.

It takes five settings around the plan's own, spaced so that the base case of Das et al. gives the
columns of their Tables 2-6.
"""

import math
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any, TypeVar

_Model = TypeVar("_Model")
RETURN_STEPS, VOLATILITY_STEPS = (-0.02, -0.01, 0.01, 0.02), (-0.04, -0.02, 0.02, 0.04)
SHARE_STEPS = (-0.2, -0.1, 0.1, 0.2)


@dataclass(frozen=True)
class Lever:
    name: str  # as the assumption is named, if there is one
    field: str  # dotted, within a Model
    steps: tuple[float, float, float, float]  # two down, two up
    lowest: float = -math.inf
    highest: float = math.inf
    # If set, the steps are in proportion: they are for this setting, and scale with the plan's.
    relative_to: float | None = None

    def current(self, model: object) -> float:
        setting: float = attrgetter(self.field)(model)
        return setting

    def settings(self, model: object) -> list[float]:
        """Rising, the plan's own among them; fewer than five where a bound is near."""
        own = self.current(model)
        scale = own / self.relative_to if self.relative_to and own else 1
        moved = (round(own + scale * step, 12) for step in self.steps)
        return sorted({own, *(min(max(value, self.lowest), self.highest) for value in moved)})

    @property
    def even(self) -> "Lever":
        """With its smallest step alone, taken both ways."""
        step = min(map(abs, self.steps))
        return replace(self, steps=(-step, -step, step, step))

    def set(self, model: _Model, value: float) -> _Model:
        changed: _Model = _replaced(model, self.field.split("."), value)
        return changed


def _replaced(holder: Any, path: list[str], value: float) -> Any:
    name, *rest = path
    inner = _replaced(getattr(holder, name), rest, value) if rest else value
    return replace(holder, **{name: inner})
