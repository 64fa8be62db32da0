"""Keeping compiled kernels, for as long as no source file of the engine changes.

numba looks only at the file that defines a kernel. It would miss a change to a helper or a constant
in another, and so run old machine code after an upgrade.
"""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import CompileResultCacheImpl, FunctionCache

_PACKAGE = Path(__file__).parents[1]
# The import contract keeps these out of the engine, so no kernel can hold any of their code.
_OUTSIDE_THE_ENGINE = frozenset(
    "book cells cli formulas inputs reports sheets sources tables udfs".split()  # noqa: SIM905
)


def _folders(folder: str = "") -> Iterator[tuple[str, list[str]]]:
    """Each folder within the package, with its source files."""
    entries = sorted(os.scandir(_PACKAGE / folder), key=lambda entry: entry.name)
    # Not an editor's lock file, which may be a link to nothing.
    yield folder, [e.name for e in entries if e.name.endswith(".py") and e.is_file()]
    for entry in entries:
        if entry.is_dir() and entry.name != "__pycache__":
            yield from _folders(f"{folder}{entry.name}/")


def _digest() -> str:
    """Of the contents: sizes and dates can stay the same, as in an image or a store."""
    digest = hashlib.sha256()
    for folder, names in _folders():
        if folder.partition("/")[0] in _OUTSIDE_THE_ENGINE:
            continue
        for name in names:
            source = (_PACKAGE / (folder + name)).read_bytes()
            digest.update(b"%b\0%b\0" % (os.fsencode(folder + name), source))
    return digest.hexdigest()[:12]


# Taken on import. A process that outlives an upgrade must not file its code as the new release's.
_PREFIX = f"{_digest()}."


class _Naming(CompileResultCacheImpl):  # type: ignore[misc]
    def get_filename_base(self, fullname: str, abiflags: str) -> str:
        return _PREFIX + str(super().get_filename_base(fullname, abiflags))


class _Cache(FunctionCache):  # type: ignore[misc]
    _impl_class = _Naming

    def load_overload(self, signature: Any, context: object) -> Any:
        """A file that is empty, cut short or unreadable is only a miss."""
        try:
            found = super().load_overload(signature, context)
        except Exception:  # a damaged pickle can fail in any way
            self._forget()
            return None
        # Two processes that save different forms of a kernel at once can take the same file.
        return found if found and found.signature.args == tuple(signature) else None

    def save_overload(self, signature: object, compiled: object) -> None:
        _discard_stale(Path(self.cache_path))
        for folder in _own_caches():
            _discard_stale(folder)
        try:
            super().save_overload(signature, compiled)
        except Exception:  # a full or read-only disk costs the next run time, and this one nothing
            self._forget()

    def _forget(self) -> None:
        with suppress(OSError):
            _index(self).unlink()


def _index(cache: Any) -> Path:
    return Path(cache.cache_path, f"{cache._impl.filename_base}.nbi")


@cache
def _own_caches() -> list[Path]:
    return [_PACKAGE / folder / "__pycache__" for folder, _ in _folders()]


@cache
def _discard_stale(folder: Path) -> None:
    """numba gives each folder of source a cache folder of its own, so all in it are ours."""
    for file in folder.glob("*.nb[ic]"):
        if not file.name.startswith(_PREFIX):
            with suppress(OSError):  # another process has it open, or has removed it
                file.unlink()


def keep(compiled: Any) -> None:
    """Turn on the cache of a numba function. One from outside the package gets numba's own."""
    with suppress(RuntimeError):  # there is no folder that can be written to
        if compiled.py_func.__module__.partition(".")[0] == _PACKAGE.name:
            compiled._cache = _Cache(compiled.py_func)
        else:
            compiled.enable_caching()


def uncompiled(kernel: Any) -> bool:
    """Is no form of it in memory or on disk, though one could be kept there?"""
    if getattr(kernel, "signatures", True) or kernel._cache.cache_path is None:
        return False
    return not _index(kernel._cache).exists()
