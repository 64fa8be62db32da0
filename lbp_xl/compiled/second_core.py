"""Compiling on a second core. numba compiles one function at a time, so it takes a process."""

import gc
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numba

_PATIENCE = 30  # seconds
# It ends without tidying its memory, which would keep the user waiting.
_SCRIPT = (
    "import gc, os, sys; gc.disable(); sys.path[:] = sys.argv[1:]; "
    "from {} import {} as work; work(); os._exit(0)"
)


@contextmanager
def compiling_too(work: Callable[[], object]) -> Iterator[None]:
    """Meanwhile another process runs `work`, a function of a module, and keeps its kernels.

    If that fails, they are compiled here when they are needed.
    """
    helper = _start(_SCRIPT.format(work.__module__, work.__name__))
    collecting = gc.isenabled()
    gc.disable()  # compiling makes many objects and little garbage
    try:
        yield
        if helper:
            with suppress(subprocess.TimeoutExpired):
                helper.wait(_PATIENCE)
    finally:
        if collecting:
            gc.enable()
        if helper:
            helper.kill()
            helper.wait()


def _start(script: str) -> subprocess.Popen[bytes] | None:
    # Where Python is embedded or frozen, the executable is some other program.
    python = Path(sys.executable or "").name.lower().startswith("python")
    if numba.config.NUMBA_NUM_THREADS == 1 or not python:
        return None
    try:
        return subprocess.Popen(
            [sys.executable, "-I", "-c", script, *map(str, sys.path)],  # isolated, as hosts are
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        return None
