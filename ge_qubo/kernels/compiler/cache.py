"""Where compiled kernels are kept: one file for each, which proves what it holds.

numba's own cache finds code through an index, and does not check what it loads, so one failed
write can make it return the wrong code for good. Here a file is named after its key, which
describes the code in full. It holds a checksum, the key and the code, and is used only if all
three agree. Anything else counts as absent, and is replaced.
"""

import hashlib
import logging
import os
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from ge_qubo.locks import try_lock

logger = logging.getLogger(__name__)

_LONGEST_WAIT = 60.0  # seconds, for a process that is compiling the same kernel


class CacheFile:
    """The place of one compiled kernel. Trouble with the disk only means compiling again."""

    def __init__(self, folder: Path, name: str, key: str) -> None:
        self._heading = f"{key}\n\0".encode()
        self.path = folder / f"{name}-{_checksum(self._heading)[:24].decode()}.kernel"

    def read(self) -> bytes | None:
        """The code, or None unless it is whole and was written under this key."""
        try:
            checksum, _, content = self.path.read_bytes().partition(b"\n")
        except OSError:
            return None
        if checksum != _checksum(content) or not content.startswith(self._heading):
            return None
        return content.removeprefix(self._heading)

    def write(self, code: bytes) -> None:
        """All or nothing, whoever else is writing."""
        content = self._heading + code
        draft = self.path.with_name(f".{uuid.uuid4().hex}.draft")
        with suppress(OSError):
            try:
                self.path.parent.mkdir(parents=True, exist_ok=True)  # it may have been deleted
                draft.write_bytes(_checksum(content) + b"\n" + content)
                draft.replace(self.path)
            finally:
                draft.unlink(missing_ok=True)

    @contextmanager
    def turn_to_compile(self) -> Iterator[None]:
        """Lets one process compile a missing kernel while the others wait to load it.

        This only saves effort. Without locks, or behind a stopped process, each compiles its own.
        """
        with ExitStack() as stack:
            with suppress(OSError):
                if not self.path.exists():
                    stack.enter_context(try_lock(self.path.with_suffix(".lock"), _LONGEST_WAIT))
            yield


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()


@cache
def folder() -> Path | None:
    """The first folder that can be written to, or None."""
    for root in _roots():
        path = root / "kernels"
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
