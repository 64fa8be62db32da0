"""What a spreadsheet waits for: a formula's first answer, and its repeats."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from numba.core import event

from benchmarks.measure import TINY, Figure, new_seed, python, ratio, size
from benchmarks.solvency import BASE_CASE, sam
from benchmarks.studies import full_run
from lbp_xl.reports.catalogue import templates
from lbp_xl.reports.template_layout import template_xlsx
from lbp_xl.udfs.excel.server import calculate
from lbp_xl.udfs.libreoffice import profile
from lbp_xl.udfs.setup.warm import warm


def _base_case(seed: int) -> list[object]:
    assets, *schedules = BASE_CASE
    columns = ([[amount] for amount in schedule] for schedule in schedules)
    return [[[assets]], *columns, [[0.2]], [["Seed", seed]]]


def _repeat_over_first() -> float:
    arguments, times = _base_case(new_seed()), []
    for _ in range(2):
        start = time.perf_counter()
        assert isinstance(calculate("LBP_SAM", arguments)[0][0], float)
        times.append(time.perf_counter() - start)
    return times[1] / times[0]


def _first_in_worker() -> None:
    request = json.dumps(["LBP_SAM", _base_case(1)]).encode()
    command = profile.command(Path(sys.executable))
    assert b"value" in subprocess.run(command, input=request, capture_output=True).stdout


def use_everything() -> None:
    """Print each function that has to be compiled for a template, a large SAM or a warm-up."""
    with event.install_recorder("numba:compile") as recorder:
        for template in size(templates().values(), [templates()["client"]]):
            full_run(template.name, template_xlsx(template))
        sam()
        if not TINY:
            warm()
    print(*{happened.data["dispatcher"].py_func.__name__ for _, happened in recorder.buffer})


def _compiled_after_install() -> int:
    with tempfile.TemporaryDirectory() as empty:
        if not TINY:
            python("from lbp_xl.udfs.setup.warm import warm; warm()", NUMBA_CACHE_DIR=empty)
        code = "from benchmarks.hosts import use_everything; use_everything()"
        names = python(code, NUMBA_CACHE_DIR=empty).split()
    print(*names, end="", file=sys.stderr)
    return len(names)


def figures() -> Iterator[Figure]:
    _repeat_over_first()
    repeat = statistics.median(_repeat_over_first() for _ in range(9))
    yield Figure("A repeated LBP_SAM, base case", repeat, "of its first time", at_most=1 / 20)
    in_server = (
        "from lbp_xl.udfs.excel.server import calculate\n"
        f"assert isinstance(calculate('LBP_SAM', {_base_case(1)})[0][0], float)"
    )
    for host, first in (
        ("LibreOffice's worker", _first_in_worker),
        ("Excel's server, without COM", lambda: python(in_server)),
    ):
        times = ratio(first, lambda: python("import numba, pandas"), repeats=5)
        name = f"First LBP_SAM in a new process: {host}"
        yield Figure(name, times, "times `import numba, pandas`", at_most=3)
    name = "Compiled after install, over every template and its full run"
    yield Figure(name, _compiled_after_install(), "functions", at_most=0)
