"""Open plans, allocations, stresses, the dynamic policy and the endgame, from cells."""

import math
from collections.abc import Iterator, Mapping

from benchmarks.measure import Figure, in_y, new_seed, paths, peak_megabytes, size
from lbp_xl import call
from lbp_xl.funding.measures import Measure

# Of a closed scheme, in today's money: worth about 60 at a real rate of 1%.
_PAYMENTS = [1.9 * math.exp(-(((year - 14) / 20) ** 2) / 2) for year in range(80)]
_CURVES = {"Nominal curve": 0.04, "Inflation curve": 0.03}
_HEDGED = {**_CURVES, "Growth fraction": 0.2, "Hedge ratio": 1, "Valuation basis": "market"}
_OPEN = {
    "Liability basis": "fixed",
    "Timing": "start",
    "Compounding": "annual",
    "Strategy": "mix",
    "Portfolio return": 0.0767,
    "Portfolio volatility": 0.12,
    "Accrued liability": 1500,
    "Normal cost": [[year + 1, 43.925 * 1.03**year] for year in range(50)],
    "Payroll": 350,
    "Payroll growth": 0.03,
    "Member rate": 0.06,
    "Funding policy": "layered",
    "Amortisation years": 20,
    "Amortisation growth": 0.03,
    "Smoothing years": 5,
}
_CLASSES = (  # weight, mean, volatility, duration, indexed
    (0.4, 0.08, 0.16, None, None),
    (0.25, 0.05, 0.06, 8, None),
    (0.25, 0.04, 0.11, 20, "yes"),
    (0.1, 0.04, 0.01, None, None),
)


def _cells(given: Mapping[str, object]) -> list[list[object]]:
    """With a new seed, unless it has one. A list of rows is a table."""
    rows = [
        [None if number else name, *row]
        for name, value in {"Seed": new_seed(), **given}.items()
        for number, row in enumerate(value if isinstance(value, list) else [[value]])
    ]
    width = max(map(len, rows))
    return [row + [None] * (width - len(row)) for row in rows]


def open_plan() -> None:
    payments = [100 * 1.03**year for year in range(50)]
    given = _cells({**_OPEN, "Paths": paths()})
    for measure in Measure:
        if measure is not Measure.RELEASE:
            call("LBP_FORECAST", 1200, 0, payments, 0.07, str(measure), None, given)


def _allocated(count: int, drawn: int) -> object:
    """Four kinds of class, each split evenly."""
    classes, weights = [], [["Class", "Weight", "Duration", "Indexed"]]
    for number in range(count):
        weight, mean, volatility, *bond = _CLASSES[number % 4]
        alike = (0.9 if (number - other) % 4 == 0 else 0.2 for other in range(count))
        row = [1 if other == number else each for other, each in enumerate(alike)]
        classes.append([f"Class {number}", mean, volatility, *row])
        weights.append([f"Class {number}", 4 * weight / count, *bond])
    given = {**_CURVES, "Asset classes": classes, "Allocation": weights, "Hedge ratio": 0.5}
    return call("LBP_SAM", 60, 0, _PAYMENTS, 0.1, _cells({**given, "Paths": drawn}))


def _stresses() -> object:
    """With a new curve, so that no kept result can answer."""
    twelve = range(12)
    stresses = [
        ["Name", *(f"Stress {n + 1}" for n in twelve)],
        ["Year 1 return", *(-0.02 * (n + 1) for n in twelve)],
        ["Rate shift", *((None, -0.01, 0.01)[n % 3] for n in twelve)],
        ["Inflation shift", *((None, None, -0.01, 0.01)[n % 4] for n in twelve)],
    ]
    given = {**_HEDGED, "Nominal curve": 0.04 + 1e-9 * new_seed(), "Funding policy": "layered"}
    return call("LBP_STRESS", 60, 0, _PAYMENTS, 0.04, "funded ratio", stresses, _cells(given))


def _dynamic() -> object:
    """With a new curve, so that the policy is solved afresh."""
    given = {**_CURVES, "Nominal curve": 0.04 + 1e-9 * new_seed(), "Paths": paths(10_000)}
    given |= {"Strategy": "dynamic", "Collateral buffer": 0.03}
    return call("LBP_SAM", 60, 0, _PAYMENTS[: size(80, 10)], 0.1, _cells(given))


def _endgame() -> None:
    run = {**_HEDGED, "Surplus threshold": 1.25, "Paths": paths(), "Seed": new_seed()}
    for choice in ("run on", "buy out"):
        call("LBP_FUNDING_RISKS", 60, 0, _PAYMENTS, 0.04, None, _cells({**run, "Endgame": choice}))


def _endgame_with_sam() -> object:
    choices = [["Name", "Buy out"], ["Endgame", "buy out"]]
    given = _cells({**_HEDGED, "Surplus threshold": 1.25, "Paths": paths(10_000)})
    return call("LBP_CANDIDATES", 60, 0, _PAYMENTS[: size(80, 5)], 0.04, 0.1, choices, given)


def figures() -> Iterator[Figure]:
    name = "`LBP_FORECAST`, all eight measures of an open plan, 100,000 paths of 50 years"
    yield Figure(name, in_y(open_plan, 3), "Y", 5)
    memory = peak_megabytes("from benchmarks.schemes import open_plan; open_plan()")
    yield Figure("Its memory", memory, "MB", 500)
    name = "`LBP_SAM` on an allocation with a hedge, 100,000 paths of 80 years"
    yield Figure(name, in_y(lambda: _allocated(4, paths()), 3), "Y", 3.5)
    # A run on a few paths is all reading.
    many, few = size(200, 8), 256
    reading = in_y(lambda: _allocated(many, few), 3) - in_y(lambda: _allocated(4, few), 3)
    yield Figure("Reading 200 classes in place of 4", reading, "Y")
    beyond = in_y(lambda: _allocated(many, paths()), 3) - reading
    yield Figure("That SAM with 200 classes, less the reading", beyond, "Y", 3.5)
    yield Figure("`LBP_STRESS`, twelve stresses of a hedged plan", in_y(_stresses, 3), "Y", 1)
    name = "`LBP_SAM` of the dynamic policy, solved and replayed, 10,000 paths of 80 years"
    yield Figure(name, in_y(_dynamic, 3), "Y", 10)
    name = "`LBP_FUNDING_RISKS`, running on and buying out, 100,000 paths of 80 years"
    yield Figure(name, in_y(_endgame, 3), "Y", 10)
    name = "The two as `LBP_CANDIDATES`, which finds each SAM too, 10,000 paths"
    yield Figure(name, in_y(_endgame_with_sam, 1), "Y")
