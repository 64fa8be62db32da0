"""Array types, and how kernels are compiled and spread over the cores."""

import math
import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache, partial
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from lbp_xl.compiled import kernel_cache

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_Function = TypeVar("_Function", bound=Callable[..., Any])

# Paths in one unit of work: small enough to stay in the processor's cache and to let Ctrl-C in.
BLOCK = 1024
# Paths that a kernel moves together: enough to fill the vector unit, within the nearest cache.
LANES = 96
_this_thread = threading.local()
_compiler = partial(numba.njit, error_model="numpy", no_cfunc_wrapper=True)


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls.

    There is no fastmath: it would let results differ from one processor to the next.
    """
    compiled = _compiler(nogil=True)(function)
    if compiled is not function:  # as it is under NUMBA_DISABLE_JIT
        kernel_cache.keep(compiled)
    return cast(_Function, compiled)


def inlined(function: _Function) -> _Function:
    """Compile a helper into the kernels that call it. It cannot allocate arrays."""
    return _helper(function, forceinline=True)


def called(function: _Function) -> _Function:
    """As `inlined`, for a long helper that is used in several places: it is compiled once."""
    return _helper(function, forceinline=False)


def _helper(function: _Function, forceinline: bool) -> _Function:
    """`_nrt=False` drops the reference counting that numba would do on each array passed in.

    A private helper gets no entry from Python, which would take as long to compile as itself.
    """
    private = function.__name__.startswith("_")
    helper = _compiler(forceinline=forceinline, _nrt=False, no_cpython_wrapper=private)(function)
    if not private or helper is function:
        return cast(_Function, helper)
    # Kernels see the compiled helper. Python, for which it has no entry, sees the plain function.
    vars(function)["_numba_type_"] = numba.typeof(helper)
    vars(function)["compiled"] = helper  # the type holds it only weakly
    return function


def merged(function: _Function) -> _Function:
    """Compile a step that allocates, or calls kernels, as part of its caller's own source.

    As a kernel, it would have all that it calls optimised once more.
    """
    return cast(_Function, _compiler(inline="always")(function))


@kernel
def transpose(source: Floats, target: Floats) -> None:
    """Several times quicker than NumPy's copy at these sizes, and it lets other threads run."""
    for row in range(target.shape[0]):
        for column in range(target.shape[1]):
            target[row, column] = source[column, row]


def consecutive(paths: Integers) -> bool:
    return len(paths) > 1 and bool((paths[1:] - paths[:-1] == 1).all())


def columns(table: Floats, paths: Integers) -> Floats:
    """A copy of the numbered columns. A run of them is copied whole, which is far quicker."""
    if consecutive(paths):
        return table[:, paths[0] : paths[-1] + 1].copy()
    return table.take(paths, axis=1)


def blocks(count: int, size: int = BLOCK) -> list[slice]:
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def even_block(count: int, largest: int) -> int:
    """A size that keeps every thread busy, for work whose result cannot depend on its blocks.

    Few blocks are best: between two, a thread may have to sleep until it gets the interpreter.
    """
    threads = _threads()
    rounds = max(math.ceil(count / (largest * threads)), 1)
    return max(math.ceil(count / (rounds * threads)), 2 * LANES)


def _threads() -> int:
    """Work that is already on the pool stays there: it would wait on the threads that run it."""
    return 1 if hasattr(_this_thread, "pooled") else int(numba.config.NUMBA_NUM_THREADS)


def in_parallel(work: Callable[[_Item], _Result], items: Sequence[_Item]) -> Iterator[_Result]:
    """`map`, on NUMBA_NUM_THREADS threads."""
    alone = len(items) < 2 or _threads() == 1
    return map(work, items) if alone else _pool(os.getpid()).map(work, items)


def for_each_block(count: int, work: Callable[[slice], None], size: int = BLOCK) -> None:
    """Call `work` on slices that cover range(count).

    Blocks do not depend on the number of threads, so neither do results.
    """
    waiting = deque(blocks(count, size))
    others = min(_threads(), len(waiting)) - 1

    def drain() -> None:
        while True:
            try:
                block = waiting.popleft()
            except IndexError:
                return
            work(block)

    if others < 1:
        return drain()
    # This thread works too, so that one that is slow to wake holds nothing up.
    jobs = [_pool(os.getpid()).submit(drain) for _ in range(others)]
    _this_thread.pooled = True
    try:
        drain()
    finally:
        del _this_thread.pooled
        waiting.clear()
        started = [job for job in jobs if not job.cancel()]
        wait(started)
    for job in started:
        job.result()


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """Plain threads: numba's own pools are unsafe either to call from two threads or to fork.

    There is one for each process id, because a forked child does not inherit the threads.
    """
    return ThreadPoolExecutor(
        numba.config.NUMBA_NUM_THREADS, initializer=lambda: setattr(_this_thread, "pooled", True)
    )
