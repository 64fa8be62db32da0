"""SAM, sensitivity and recalculation."""

import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np

from benchmarks.measure import (
    Figure,
    in_y,
    new_seed,
    on_one_thread,
    peak_megabytes,
    ratio,
    size,
    yardstick,
)
from lbp_xl import call
from lbp_xl.compiled.numerics import in_parallel
from lbp_xl.economy.sampling import Simulation
from lbp_xl.reports.catalogue import templates
from lbp_xl.reports.template import LiveSheet
from lbp_xl.solvency.fund import Fund, Model
from lbp_xl.solvency.ladder import Ladder
from lbp_xl.solvency.plan import Funding, Plan
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.sources.xlsx_source import XlsxSource

BASE_CASE = 80, [5, 4, 3, 2, 1], [5] * 15 + [4] * 15
_LIMITS = [[20, 0.005], [25, 0.015], [30, 0.2]]
_MIX = ["Portfolio return", 0.06], ["Portfolio volatility", 0.12]


def sam(paths: int = 100_000, more: Sequence[object] = ()) -> float:
    return call(
        "LBP_SAM", *BASE_CASE, 0.2, [["Paths", size(paths, 256)], ["Seed", new_seed()], *more]
    )


def _two_yardsticks() -> object:
    return list(in_parallel(lambda _: yardstick(), range(2)))


def _clocks(work: Callable[[], object]) -> tuple[float, float]:
    """Processor time and elapsed time."""
    processor, wall = time.process_time(), time.perf_counter()
    for _ in range(10):
        work()
    return time.process_time() - processor, time.perf_counter() - wall


def _sensitivity() -> object:
    given = [["Seed", new_seed()], ["Paths", size(10_000, 512)]]
    return call("LBP_SENSITIVITY", *BASE_CASE, 0.2, _LIMITS, given)


def _recalculation() -> Iterator[None]:
    """Each step changes the seed, the costliest edit, and makes every call in the template."""
    template = templates()["client"]
    content = (Path(__file__).parents[1] / "workbooks" / "client.xlsx").read_bytes()
    named = NamedInputs.read(XlsxSource("client", content), template.input_names())
    cells = {name: [list(row) for row in grid.rows] for name, grid in named.grids.items()}
    (seed,) = (row for row in cells["Assumptions"] if row[0] == "Seed")
    (live,) = (sheet for sheet in template.sheets if isinstance(sheet, LiveSheet))
    # A table is called twice: a cell above it checks that all its rows are showing.
    calls = [each.call for each in (*live.figures, *live.tables, *live.tables)]
    while True:
        seed[1] = new_seed()
        for each in calls:
            call(each.formula, *(cells[name] for name in each.arguments))
        yield


def _profile() -> Iterator[Figure]:
    plan = Plan(*BASE_CASE).scaled(1.346)

    def draw() -> Fund:
        return Model(plan, Ladder(), simulation=Simulation(size(100_000, 256), new_seed())).fund()

    fund, paths = draw(), np.arange(size(100_000, 256))
    yield Figure("Of that, drawing the scenarios", in_y(draw), "Y")
    once = in_y(lambda: fund.ruin_years(Funding.of(plan), paths))
    yield Figure("Of that, one run of the ladder on all paths", once, "Y")


def figures() -> Iterator[Figure]:
    yield Figure("`LBP_SAM`, base case, 100,000 paths, new seed", in_y(sam, 15), "Y", 1.2)
    yield Figure("The same plan under the mix", in_y(lambda: sam(more=_MIX), 15), "Y", 0.4)
    yield from _profile()
    gain = ratio(on_one_thread(sam), sam, 15)
    yield Figure("Its speed on two threads over one", gain, "times", at_least=1.7)
    # A shared machine does not always give both of its cores.
    gain = ratio(on_one_thread(_two_yardsticks), _two_yardsticks)
    yield Figure("The same for two NumPy jobs that share nothing", gain, "times")
    (alone, _), (both, wall) = _clocks(on_one_thread(sam)), _clocks(sam)
    yield Figure("Cores that SAM keeps busy on two threads", both / wall, "cores")
    yield Figure("Its processor time on two threads over one", both / alone, "times")
    for paths in (10_000, 100_000):
        growth = ratio(lambda n=paths: sam(10 * n), lambda n=paths: sam(n), 5)
        yield Figure(f"Its time at {10 * paths:,} paths over {paths:,}", growth, "times", 11)
    steps = _recalculation()
    yield Figure("All formulas of the client template", in_y(lambda: next(steps)), "Y", at_most=5)
    yield Figure("Tables 2-6, SAM and FAM, 10,000 paths", in_y(_sensitivity, 3), "Y", at_most=12)
    for strategy in ("Ladder()", "Mix(0.06, 0.12)"):
        code = (
            "from lbp_xl.solvency import fund, multiples, plan\n"
            "from lbp_xl.solvency.ladder import Ladder; from lbp_xl.solvency.mix import Mix\n"
            f"model = fund.Model(plan.Plan(200, (), (3,) * 100), {strategy}, "
            f"simulation=fund.Simulation({size(1_000_000, 256)}))\n"
            "multiples.sam(model, 0.2)"
        )
        name = f"SAM on 1,000,000 paths of 100 years, {strategy.partition('(')[0].lower()}"
        yield Figure(name, peak_megabytes(code), "MB", at_most=1000)
