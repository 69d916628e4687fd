"""Keeps one worker process alive, and decides whom to blame when it dies."""

import os
import re
import signal
import threading
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from loky import ProcessPoolExecutor

from ge_qubo.workers.tasks import Outcome, Task
from ge_qubo.workers.worker import WorkerSetup, execute, settle_in

ATTEMPTS = 3  # a run is blamed once it has ended this many workers
_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e18",  # loky would take mapped instances for a leak
}
_starting = threading.Lock()  # starting a worker opens extra files, so one starts at a time


class Supervisor:
    """Each worker has an executor to itself, so that its death breaks no other run."""

    def __init__(self, idle_seconds: float | None = None) -> None:
        self._idle_seconds = idle_seconds
        self._executor: ProcessPoolExecutor | None = None
        self._closed = False
        self._lock = threading.Lock()  # `close` comes from another thread

    def run(self, task: Task, setup: WorkerSetup) -> Outcome:
        """Blocks until the task has an outcome, replacing the worker as often as need be."""
        last_words = setup.folder / f"{uuid.uuid4().hex}.txt"
        try:
            for _ in range(ATTEMPTS):
                try:
                    return self._submit(execute, task, setup, last_words).result()
                except BrokenExecutor as error:
                    self._stop_worker()
                    death = str(error)
            if not last_words.exists():
                raise ChildProcessError(
                    f"worker processes die before they can start a run{_exit_code(death)}. Check "
                    "that the plugins load, and that there is memory enough for this many jobs."
                )
            traceback = last_words.read_text(errors="replace")
            return Outcome(error=_cause(traceback, death, setup.time_limit(task)))
        finally:
            last_words.unlink(missing_ok=True)

    def close(self) -> None:
        """Kills the worker, whatever it is doing."""
        self._closed = True
        self._stop_worker()

    def _submit(self, function: Callable[..., Outcome], *arguments: Any) -> Future[Outcome]:
        with self._lock, _starting, _interrupts_blocked():
            if self._closed:
                raise CancelledError
            if self._executor is None:
                self._executor = ProcessPoolExecutor(
                    max_workers=1,
                    timeout=self._idle_seconds,
                    initializer=settle_in,
                    initargs=(os.getpid(),),
                    env=_ENVIRONMENT,
                )
            return self._executor.submit(function, *arguments)

    def _stop_worker(self) -> None:
        with self._lock:
            if self._executor is not None:
                self._executor.shutdown(kill_workers=True)
                self._executor = None


@contextmanager
def _interrupts_blocked() -> Iterator[None]:
    """A process started in here inherits the block, and so ignores Ctrl-C even while it imports."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    previous = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, previous)


def _cause(traceback: str, death: str, time_limit: float) -> str:
    # The thread that was running the task is listed last, with its innermost frame first.
    frame = re.search(r'File "(.+)", line (\d+)', traceback.rpartition("most recent call first")[2])
    place = f" ({Path(frame[1]).name}, line {frame[2]})" if frame else ""
    if traceback.startswith("Timeout"):
        return f"hung: no result after {time_limit:.3g} s{place}"
    return f"killed {ATTEMPTS} workers in a row{_exit_code(death)}{place}"


def _exit_code(death: str) -> str:
    code = re.search(r"exit codes of the workers are \{(.+?)\}", death)
    return f", with {code[1]}" if code else ""
