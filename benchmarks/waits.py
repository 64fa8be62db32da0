"""Whole commands, from the start of Python to the last file written."""

import csv
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle, islice
from pathlib import Path

from benchmarks.lives import BASE_TABLE, SETTINGS, members
from benchmarks.measure import (
    Figure,
    command,
    in_y,
    megabytes_code,
    python,
    seconds,
    size,
    uncompiled,
)
from lbp_xl.limits import MAX_MEMBERS

_EXAMPLES = size(("uk", "us"), ("client", "client"))


def _written(path: Path, rows: Iterable[Sequence[object]]) -> Path:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def _run(folder: Path, *words: object, refusal: str | None = None) -> str:
    few = size((), ("--set=Paths=100", "--set=Appendix=no", "--no-pdf"))
    return command("run", *words, *few, "--out", folder / "results.xlsx", refusal=refusal)


def _examples(folder: Path) -> Iterator[Figure]:
    uk, us = (_run(folder, name) for name in _EXAMPLES)
    yield Figure("`lbp-xl run uk`, the whole process", in_y(lambda: python(uk), 1), "Y", 40)
    first = in_y(lambda: uncompiled(us), 1, warm=False)
    yield Figure("`lbp-xl run us` with nothing compiled", first, "Y", 130)


def _members(folder: Path) -> Iterator[Figure]:
    headings, *rows = members(size(100_000, 20))
    rows = [[f"M{number:07}", *row] for number, row in enumerate(rows)]
    headings = ["Member ID", *headings]
    mix = ["Portfolio return", 0.05], ["Portfolio volatility", 0.08]
    options = ["--mortality", _written(folder / "table.csv", BASE_TABLE), "--discount-rate=5%"]
    options += [f"--assets={2e5 * len(rows)}", *(f"--set={n}={v}" for n, v in (*SETTINGS, *mix))]
    report = _run(folder, _written(folder / "members.csv", [headings, *rows]), *options)
    yield Figure("A CSV of 100,000 members to a report", in_y(lambda: python(report), 1), "Y", 50)
    top, *lines = (folder / "members.csv").read_bytes().splitlines(keepends=True)
    many = folder / "many.csv"
    many.write_bytes(b"".join([top, *islice(cycle(lines), MAX_MEMBERS + 1)]))
    refusal = _run(folder, many, *options, refusal=f"limit of {MAX_MEMBERS:,}")
    yield Figure(
        f"Refusing {MAX_MEMBERS + 1:,} members", seconds(lambda: python(refusal), 1), "s", 3
    )


def _memory(folder: Path) -> Iterator[Figure]:
    """Each report has a new seed, so none can use what another kept."""
    uk, us = _EXAMPLES
    names = islice(cycle((uk, us, us, us, us)), size(20, 2))
    runs = (_run(folder, name, f"--set=Seed={seed}") for seed, name in enumerate(names, 1))
    now, peak = (f"print('MB', {megabytes_code(field)})\n" for field in ("VmRSS", "VmHWM"))
    lines = python("".join(run + now for run in runs) + peak).splitlines()
    *after, most = (float(line.split()[1]) for line in lines if line.startswith("MB "))
    yield Figure(
        "Memory over 20 reports in one process, four `uk` and the rest `us`", most, "MB", 1000
    )
    growth = after[-1] / after[len(after) // 2 - 1]
    yield Figure(
        "Memory held after the last report, over that after the tenth", growth, "times", 1.1
    )


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        for part in (_examples, _members, _memory):
            yield from part(Path(folder))
