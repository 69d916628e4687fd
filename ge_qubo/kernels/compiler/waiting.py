"""The time that a thread spends compiling or loading kernels, which is not search time."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_local = threading.local()


class Stopwatch:
    """Seconds since it was made, less those in which its thread waited for a kernel."""

    def __init__(self) -> None:
        # One attribute, so that another thread never reads half of an update.
        self._state: tuple[float, float | None] = (time.perf_counter(), None)
        _local.stopwatch = self

    def seconds(self) -> float:
        started, paused = self._state
        return (time.perf_counter() if paused is None else paused) - started


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Pauses the thread's stopwatch. Within another pause, it stays paused afterwards."""
    stopwatch = getattr(_local, "stopwatch", None) or Stopwatch()
    seconds, was_paused = stopwatch.seconds(), stopwatch._state[1] is not None
    stopwatch._state = (0.0, seconds)
    try:
        yield
    finally:
        if not was_paused:
            stopwatch._state = (time.perf_counter() - seconds, None)
