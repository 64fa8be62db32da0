"""Each study on its template as it comes, on one thread and on two; and the first compilation."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Figure, in_y, on_one_thread, peak_megabytes, ratio
from lbp_xl.compiled import kept
from lbp_xl.reports.catalogue import KINDS, templates
from lbp_xl.reports.run import run
from lbp_xl.sources.xlsx_source import XlsxSource

_MOST = {"optimal": 12, "risk_caps": 15}


def run_study(template: str, study: str) -> None:
    """From the template's file to the laid-out sheets, with nothing kept from an earlier run."""
    kept.forget()
    content = (Path(__file__).parents[1] / "workbooks" / f"{template}.xlsx").read_bytes()
    run(XlsxSource(template, content), study)


def _python(code: str) -> None:
    with tempfile.TemporaryDirectory() as empty:
        variables = os.environ | {"NUMBA_CACHE_DIR": empty}
        subprocess.run([sys.executable, "-c", code], check=True, env=variables)


def figures() -> Iterator[Figure]:
    first = "import lbp_xl; lbp_xl.call('LBP_SAM', 100, [5, 4, 3, 2, 1], [5] * 30, 0.2)"
    times = ratio(lambda: _python(first), lambda: _python("import numba"), repeats=5)
    yield Figure("First `LBP_SAM` with nothing compiled", times, "times `import numba`", 15)
    for name in ("client", "paper", "spv", "optimal", "cohort", "dc"):
        for study in KINDS[templates()[name].kind].studies:
            if study.wanted:  # it needs more than this template comes with
                continue
            label = f"{study.label} (`{name}`)"

            def work(name: str = name, key: str = study.key) -> None:
                run_study(name, key)

            yield Figure(f"{label}, one thread", in_y(on_one_thread(work), 3), "Y")
            yield Figure(f"{label}, two threads", in_y(work, 3), "Y", _MOST.get(study.key))
            code = f"from benchmarks.studies import run_study; run_study({name!r}, {study.key!r})"
            yield Figure(f"{label}, peak memory", peak_megabytes(code), "MB")
