"""The yardstick, and how work is timed and weighed."""

import io
import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import partial
from typing import TypeVar
from unittest import mock

import numba
import numpy as np

TINY = False  # every benchmark at a size that shows only that it works
MOST_REPEATS = 99
_Size = TypeVar("_Size")
_seeds = itertools.count(1)


@dataclass(frozen=True)
class Figure:
    """A measurement, with the most or the least that it should be."""

    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    @property
    def met(self) -> bool:
        low, high = self.at_least, self.at_most
        return (low is None or self.value >= low) and (high is None or self.value <= high)


def new_seed() -> int:
    """One that this process has not used, so that no kept result can answer."""
    return next(_seeds)


def _once(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def size(full: _Size, tiny: _Size) -> _Size:
    return tiny if TINY else full


def paths(full: int = 100_000) -> int:
    return size(full, 256)


def yardstick() -> object:
    return np.random.default_rng().standard_normal((3, paths(), 30))


def _median(trial: Callable[[], float], repeats: int, *warm_up: Callable[[], object]) -> float:
    if TINY:
        return trial()
    for work in warm_up:
        work()
    return statistics.median(trial() for _ in range(min(repeats, MOST_REPEATS)))


def ratio(work: Callable[[], object], other: Callable[[], object], repeats: int = 7) -> float:
    """The median of one time over another. They take turns, as a machine's speed drifts."""
    return _median(lambda: _once(work) / _once(other), repeats, work, other)


def in_y(work: Callable[[], object], repeats: int = 7, warm: bool = True) -> float:
    """Time in Y: what NumPy takes to draw 9 million normals."""
    # After long work its first run can take twice as long, which would flatter the work.
    after = 1 if repeats > 1 else 5
    return _median(lambda: _once(work) / seconds(yardstick, after), repeats, *[work] * warm)


def seconds(work: Callable[[], object], repeats: int = 7) -> float:
    return _median(partial(_once, work), repeats, work)


def python(code: str, **variables: str) -> str:
    """What `code` prints in a new process. At the tiny size it runs in this one, to save time."""
    if TINY:
        with redirect_stdout(io.StringIO()) as printed:
            exec(code, {})
        return printed.getvalue()
    # A user's Python keeps its bytecode.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", **variables}
    words = [sys.executable, "-c", code]
    return subprocess.run(
        words, check=True, env=environment, stdout=subprocess.PIPE, text=True
    ).stdout


def uncompiled(code: str) -> str:
    """As `python`, with no kernel kept from before."""
    with tempfile.TemporaryDirectory() as empty:
        return python(code, NUMBA_CACHE_DIR=empty)


def command(*words: object, refusal: str | None = None) -> str:
    """Code that runs lbp-xl, and fails unless that succeeds or gives the `refusal`."""
    sound = f"{refusal!r} in said.getvalue()" if refusal else "not failed"
    return (
        "import contextlib, io; from lbp_xl.cli import commands\n"
        "with contextlib.redirect_stderr(io.StringIO()) as said:\n"
        f"    failed = commands({list(map(str, words))}, standalone_mode=False)\n"
        f"assert {sound}, said.getvalue()\n"
    )


def megabytes_code(field: str) -> str:
    """An expression for the process's memory now (VmRSS) or at its peak (VmHWM). Linux only."""
    # Not getrusage, whose peak a child inherits from its parent.
    return f"int(open('/proc/self/status').read().split('{field}:')[1].split()[0]) * 1024 / 1e6"


def peak_megabytes(code: str) -> float:
    """The most memory that a new Python holds while it runs `code`."""
    return float(python(f"{code}\nprint({megabytes_code('VmHWM')})").split()[-1])


def on_one_thread(work: Callable[[], object]) -> Callable[[], object]:
    """So that one thread and two can take turns in the same process."""

    def alone() -> object:
        with mock.patch.object(numba.config, "NUMBA_NUM_THREADS", 1):
            return work()

    return alone
