"""Each study on its template as it comes, on one thread and on two; and the first compilation."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.measure import (
    Figure,
    in_y,
    on_one_thread,
    peak_megabytes,
    python,
    ratio,
    size,
    uncompiled,
)
from lbp_xl.cells.grid import Grid
from lbp_xl.compiled import kept
from lbp_xl.reports.catalogue import KINDS, templates
from lbp_xl.reports.run import Report, read_named, run_inputs, workbook_kind
from lbp_xl.sources.xlsx_source import XlsxSource

_MOST = {"optimal": 12, "risk_caps": 15}


def full_run(name: str, content: bytes, study: str | None = None) -> Report:
    """With nothing kept from an earlier run."""
    kept.forget()
    source = XlsxSource(name, content)
    kind = workbook_kind(source)
    few = size({}, {"paths": Grid.of("Paths", 512)})
    return run_inputs(kind, replace(read_named(source, kind), overrides=few), study)


def run_study(template: str, study: str) -> None:
    """From the template's file to the laid-out sheets."""
    content = (Path(__file__).parents[1] / "workbooks" / f"{template}.xlsx").read_bytes()
    full_run(template, content, study)


def figures() -> Iterator[Figure]:
    first = "import lbp_xl; lbp_xl.call('LBP_SAM', 100, [5, 4, 3, 2, 1], [5] * 30, 0.2)"
    times = ratio(lambda: uncompiled(first), lambda: python("import numba"), repeats=5)
    yield Figure("First `LBP_SAM` with nothing compiled", times, "times `import numba`", 15)
    for name in size(("client", "paper", "spv", "optimal", "cohort", "dc"), ["paper"]):
        for study in KINDS[templates()[name].kind].studies[: size(None, 1)]:
            if study.wanted:  # it needs more than this template comes with
                continue
            label = f"{study.label} (`{name}`)"

            def work(name: str = name, key: str = study.key) -> None:
                run_study(name, key)

            yield Figure(f"{label}, one thread", in_y(on_one_thread(work), 3), "Y")
            yield Figure(f"{label}, two threads", in_y(work, 3), "Y", _MOST.get(study.key))
            code = f"from benchmarks.studies import run_study; run_study({name!r}, {study.key!r})"
            yield Figure(f"{label}, peak memory", peak_megabytes(code), "MB")
