"""A book of 200 small plans, one of them corrupt: on this machine, resumed, and on a cluster."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.measure import TINY, Figure, size

_PLANS = size(200, 3)
_SETTINGS = {
    "Liability basis": "fixed",
    "Timing": "middle",
    "Compounding": "annual",
    "Strategy": "mix",
    "Portfolio return": "6%",
    "Portfolio volatility": "10%",
    "Paths": 1000,
}


def _write_plans(folder: Path) -> None:
    folder.mkdir()
    for number in range(1, _PLANS):
        rows = (f"{2027 + year},{90 + number / 2 + year}\n" for year in range(10))
        (folder / f"plan {number:03}.csv").write_text("Year,Benefits\n" + "".join(rows))
    whole = (Path(__file__).parents[1] / "workbooks" / "client.xlsx").read_bytes()
    (folder / "plan corrupt.xlsx").write_bytes(whole[: len(whole) // 2])


def _start(folder: Path, out: str, *more: str) -> subprocess.Popen[bytes]:
    stated = (f"--set={name}={value}" for name, value in _SETTINGS.items())
    plan = "--assets=1200", "--discount-rate=6%", *stated, *size((), ["--jobs=1"])
    command = [sys.executable, "-m", "lbp_xl", "run", str(folder / "plans"), *plan, *more]
    command += ["--json", f"--out={folder / out}"]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)


def _timed(folder: Path, out: str) -> tuple[dict[str, Any], float]:
    start = time.perf_counter()
    return json.loads(_start(folder, out).communicate()[0]), time.perf_counter() - start


def _on_a_cluster(folder: Path) -> dict[str, Any]:
    """Two workers on the loopback address, of which one is killed halfway."""
    from distributed import Client, LocalCluster

    hidden = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    shape = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    with (
        LocalCluster(**shape, dashboard_address=None, scheduler_kwargs=hidden) as cluster,
        Client(cluster) as client,
    ):
        victim = min(client.run(os.getpid).values())
        process = _start(folder, "cluster", f"--scheduler={cluster.scheduler_address}")
        while len(list((folder / "cluster").glob("*.xlsx"))) < _PLANS // 2:
            assert process.poll() is None, "The run ended before a worker could be killed."
            time.sleep(0.1)
        os.kill(victim, signal.SIGKILL)
        found: dict[str, Any] = json.loads(process.communicate()[0])
        return found


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _write_plans(folder / "plans")
        local, first = _timed(folder, "local")
        written = len(list((folder / "local").glob("* results.xlsx")))
        named = sum("plan corrupt.xlsx" in each["error"] for each in local["failures"])
        yield Figure("Results from 200 plans, one corrupt", written, "files", 199, 199)
        yield Figure("Failures that name the corrupt file", named, "files", 1, 1)
        yield Figure("Time for each of those plans", first / _PLANS, "s")
        yield Figure("Resuming the finished book", _timed(folder, "local")[1] / first, "of the run")
        if TINY:  # the tests kill a worker too, and a cluster is slow to start
            return
        pairs = zip(local["plans"], _on_a_cluster(folder)["plans"], strict=True)
        same = sum({**here, "results": 0} == {**there, "results": 0} for here, there in pairs)
        yield Figure("Identical on a Dask cluster, one worker killed", same, "plans", at_least=199)
