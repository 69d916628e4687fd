"""Locks between processes, which the operating system releases when their holder dies."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Literal

# Not FileLock: where a file system has no locks, that leaves a marker which outlives a killed job.
from filelock import lock_descriptor, unlock_descriptor

Locking = Literal["held", "busy", "unsupported"]


@contextmanager
def try_lock(path: Path, seconds: float = 0.0) -> Iterator[Locking]:
    """Locks `path` for the block if that is possible within `seconds`, and says how it went.

    Raises OSError if the file cannot be created.
    """
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        yield _acquire(descriptor, time.monotonic() + seconds)
    finally:
        with suppress(OSError):  # closing is not enough while a forked child lives
            unlock_descriptor(descriptor)
        os.close(descriptor)


def _acquire(descriptor: int, deadline: float) -> Locking:
    try:
        while not lock_descriptor(descriptor, blocking=False):
            if time.monotonic() >= deadline:
                return "busy"
            time.sleep(0.05)
    except OSError:  # ENOSYS on Lustre without `flock`, ENOLCK on NFS without its lock service
        return "unsupported"
    return "held"
