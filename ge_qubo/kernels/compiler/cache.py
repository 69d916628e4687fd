"""Where compiled kernels are kept.

numba's own cache needs a writable install, misses edits to a callee in another file, and crashes
on a truncated file. This one is keyed by all the kernels' source, and mends itself.
"""

import hashlib
import logging
import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from numba.core import caching
from platformdirs import user_cache_path

logger = logging.getLogger(__name__)


@cache
def folder() -> Path | None:
    """The first folder that can be written to, or None."""
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted(Path(__file__).parent.parent.rglob("*.py")):
        digest.update(source.read_bytes())
    for root in _roots():
        path = root / "kernels" / digest.hexdigest()[:16]
        with suppress(OSError):
            path.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=path).close()
            return path
    logger.warning("No folder can hold compiled kernels. Set GE_QUBO_CACHE to a writable one.")
    return None


def _roots() -> Iterator[Path]:
    if chosen := os.environ.get("GE_QUBO_CACHE"):
        yield Path(chosen)
    yield user_cache_path("ge-qubo")
    if hasattr(os, "getuid"):
        with suppress(OSError):
            private = Path(tempfile.gettempdir()) / f"ge-qubo-{os.getuid()}"
            private.mkdir(mode=0o700, exist_ok=True)
            status = private.lstat()
            # The cache holds code, so nobody else may be able to write to it.
            if status.st_uid == os.getuid() and not status.st_mode & 0o077:
                yield private


@contextmanager
def exclusive(name: str) -> Iterator[None]:
    """One process compiles a kernel while the others wait to load it."""
    with ExitStack() as stack:
        if path := folder():
            with suppress(OSError, NotImplementedError):  # a file system without locks
                stack.enter_context(FileLock(path / f"{name}.lock"))
        yield


@cache
def _announce_compiling() -> None:
    logger.info("Compiling kernels for this machine. Later runs load them from a cache.")


class _Locator(caching.InTreeCacheLocator):
    def get_cache_path(self) -> str:
        return str(folder() or "")

    @classmethod
    def from_function(cls, py_func: Any, py_file: str) -> "_Locator":
        return cls(py_func, py_file)


class _Implementation(caching.CompileResultCacheImpl):
    _locator_classes = [_Locator]  # noqa: RUF012


class KernelCache(caching.FunctionCache):
    _impl_class = _Implementation

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        loaded = None
        try:
            if folder():
                loaded = super().load_overload(sig, target_context)
        except Exception:  # a damaged file can fail in any way
            with suppress(OSError):
                self.flush()
        if loaded is None:
            _announce_compiling()
        return loaded

    def save_overload(self, sig: Any, data: Any) -> None:
        if folder():
            with suppress(OSError):  # a full disk only means compiling again
                super().save_overload(sig, data)
