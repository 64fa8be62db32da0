"""Forecasts: their time and memory, and what a second measure costs."""

from collections.abc import Iterator

from benchmarks.measure import Figure, in_y, new_seed, peak_megabytes, ratio, size
from lbp_xl import call

_MEASURES = ("funded ratio", "surplus", "assets", "liability", "contribution")
_PAYMENTS = [[year, 2.0 * 0.985 ** abs(year - 20)] for year in range(1, 81)]
_ASSUMPTIONS = {
    "Liability basis": "projected",
    "Timing": "middle",
    "Compounding": "annual",
    "Strategy": "mix",
    "Portfolio return": 0.06,
    "Portfolio volatility": 0.11,
    "Funding policy": "layered",
    "Smoothing years": 5,
}
_HEDGED = {
    **{name: _ASSUMPTIONS[name] for name in _ASSUMPTIONS if not name.startswith("Portfolio")},
    "Nominal curve": 0.04,
    "Inflation curve": 0.03,
    "Strategy": "hedged",
    "Growth fraction": 0.4,
    "Hedge ratio": 0.8,
    "Valuation basis": "market",
}


def forecast(
    paths: int, seed: int, measures: tuple[str, ...] = _MEASURES, hedged: bool = False
) -> None:
    given = {**(_HEDGED if hedged else _ASSUMPTIONS), "Paths": size(paths, 256), "Seed": seed}
    for measure in measures:
        call("LBP_FORECAST", 26, 0, _PAYMENTS, 0.055, measure, None, list(given.items()))


def _memory(paths: int) -> float:
    """Of two forecasts, so that the first is still kept when the second is asked for."""
    runs = "; ".join(f"forecast({paths}, {seed})" for seed in (1, 2))
    return peak_megabytes(f"from benchmarks.funding import forecast; {runs}")


def figures() -> Iterator[Figure]:
    name = "LBP_FORECAST, all five measures, 100,000 paths of 80 years, layered and smoothed"
    yield Figure(name, in_y(lambda: forecast(100_000, new_seed())), "Y", 8)
    seed = 0

    def first() -> None:
        nonlocal seed
        forecast(100_000, seed := new_seed(), _MEASURES[:1])

    sooner = ratio(first, lambda: forecast(100_000, seed, _MEASURES[4:]), repeats=3)
    yield Figure(
        "Its first measure, over a second of the same forecast", sooner, "times", at_least=4
    )
    hedged = in_y(lambda: forecast(10_000, new_seed(), hedged=True), repeats=3)
    yield Figure("All five, hedged and on the market basis, 10,000 paths", hedged, "Y")
    yield Figure("Memory for all five, 100,000 paths", _memory(100_000), "MB", 500)
    yield Figure("Memory for all five, 1,000,000 paths", _memory(1_000_000), "MB", 1000)
