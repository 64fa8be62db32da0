"""Results that are kept for the next call, all within one budget of memory.

A sheet asks for one simulation in many cells, and a study runs many cases on the same draws. What
is kept never changes an answer, so any of it may be dropped at any time.
"""

import ctypes
import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import update_wrapper
from types import FunctionType, ModuleType
from typing import Any, Generic, NamedTuple, ParamSpec, TypeVar

import numpy as np

BUDGET = 300 * 10**6  # bytes of arrays, in results and in the arguments that they are kept under
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_Sizes = dict[int, int]  # of arrays, by their id: one that several results share counts once


class _Key:
    """A plan is slow to hash, so that is done once."""

    __slots__ = "_hash", "arguments", "function"

    def __init__(self, function: object, arguments: Hashable) -> None:
        self.function, self.arguments, self._hash = function, arguments, hash(arguments)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: Any) -> bool:
        return bool(self.function is other.function and self.arguments == other.arguments)


class _Entry(NamedTuple):
    result: Any
    sizes: _Sizes


class _Store:
    """The least recently used comes first. Hold `lock` to use it."""

    def __init__(self) -> None:
        self.entries: OrderedDict[_Key, _Entry] = OrderedDict()
        self.holders: dict[int, int] = {}
        self.held, self.lock = 0, threading.RLock()

    def add(self, key: _Key, entry: _Entry) -> None:
        self.entries[key] = entry
        for array, size in entry.sizes.items():
            self.held += 0 if array in self.holders else size
            self.holders[array] = self.holders.get(array, 0) + 1

    def drop(self, key: _Key) -> None:
        for array, size in self.entries.pop(key).sizes.items():
            self.holders[array] -= 1
            if not self.holders[array]:
                del self.holders[array]
                self.held -= size

    def shrink_to(self, size: int) -> None:
        """Small results may have taken long, and dropping them frees nothing, so they go last."""
        for least in (10**6, 0) if self.held > size else ():
            for key, entry in list(self.entries.items()):
                if self.held > size and sum(entry.sizes.values()) > least:
                    self.drop(key)


_store = _Store()


def _measure(thing: object, sizes: _Sizes, seen: set[int]) -> None:
    """Add the arrays that can be reached from `thing`."""
    if id(thing) in seen or isinstance(thing, type | FunctionType | ModuleType):
        return
    seen.add(id(thing))
    if isinstance(thing, np.ndarray):
        owner = thing.base if isinstance(thing.base, np.ndarray) else thing
        sizes[id(owner)] = owner.nbytes
        return
    if isinstance(thing, list | tuple):
        parts = () if thing and type(thing[0]) is type(thing[-1]) is float else thing
    else:
        parts = list(
            (thing if isinstance(thing, dict) else getattr(thing, "__dict__", {})).values()
        )
    for part in parts:
        if not isinstance(part, float | int | str):
            _measure(part, sizes, seen)


class Kept(Generic[_Arguments, _Result]):
    """A function whose last `most` results are kept, as far as the budget allows."""

    def __init__(
        self,
        function: Callable[_Arguments, _Result],
        most: int,
        key: Callable[..., Hashable] | None,
    ) -> None:
        self._function, self._most, self._key = function, most, key
        self.misses = 0
        update_wrapper(self, function)

    def __call__(self, *given: _Arguments.args, **named: _Arguments.kwargs) -> _Result:
        key = _Key(self, self._key(*given, **named) if self._key else (given, *named.items()))
        with _store.lock:
            if entry := _store.entries.get(key):
                _store.entries.move_to_end(key)
                return entry.result  # type: ignore[no-any-return]
        self.misses += 1
        result, sizes = self._function(*given, **named), _Sizes()
        _measure((result, key.arguments), sizes, set())
        with _store.lock:
            if key not in _store.entries and sum(sizes.values()) <= BUDGET:
                self._keep_last(self._most - 1)
                _store.add(key, _Entry(result, sizes))
                _store.shrink_to(BUDGET)
        return result

    def _keep_last(self, count: int) -> None:
        own = [key for key in _store.entries if key.function is self]
        for key in own[: max(len(own) - count, 0)]:
            _store.drop(key)

    def cache_clear(self) -> None:
        with _store.lock:
            self._keep_last(0)


def kept(
    most: int, key: Callable[..., Hashable] | None = None
) -> Callable[[Callable[_Arguments, _Result]], Kept[_Arguments, _Result]]:
    """Keep a function's results under its arguments, or under what `key` makes of them."""
    return lambda function: Kept(function, most, key)


def make_room(size: int) -> None:
    """Before a large result is made, so that it and those that it replaces are not held at once."""
    with _store.lock:
        _store.shrink_to(max(BUDGET - size, 0))


def give_back() -> None:
    """After long work. glibc holds on to the room of dropped results, which can exceed the budget.

    Not at each drop: memory that is given back is slow to take again.
    """
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def bytes_held() -> int:
    return _store.held


def forget() -> None:
    """Drop every result, as for a benchmark."""
    with _store.lock:
        for key in list(_store.entries):
            _store.drop(key)
