"""What happens inside a worker process: one run at a time, under a watchdog."""

import errno
import faulthandler
import logging
import math
import os
import signal
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import psutil
from numba.core import event

from ge_qubo import kernels
from ge_qubo.algorithms import mispricing
from ge_qubo.algorithms.execution import run_once
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.language.plugins import load_plugin_source
from ge_qubo.errors import InputError
from ge_qubo.reductions.stored import open_prepared
from ge_qubo.workers.streams import engine_name
from ge_qubo.workers.tasks import Outcome, Task

PATIENCE = 20.0  # seconds
_SLOWDOWN = 20  # how many times its nominal length a run may take on a crowded machine
_LONGEST_COMPILATION = 900.0
_DISK_FULL = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG}

_open_prepared = cache(open_prepared)


@dataclass(frozen=True)
class WorkerSetup:
    """What a worker needs besides its task."""

    folder: Path  # holds each prepared problem, under its fingerprint
    fingerprints: tuple[str, ...]
    plugins: dict[str, str]
    patience: float = PATIENCE
    engine: str = field(default_factory=engine_name)

    @property
    def notes(self) -> Path:
        """Where workers log, for the driver to pass on."""
        return self.folder / "notes.txt"

    def problem_folder(self, task: Task) -> Path:
        return self.folder / self.fingerprints[task.instance]

    def time_limit(self, task: Task) -> float:
        """The seconds after which a run counts as hung."""
        nominal = task.time or (task.work or 0) * 1e-9
        return self.patience + _SLOWDOWN * nominal


def settle_in(parent: int) -> None:
    """Makes this process a worker: it leaves Ctrl-C to `parent`, and does not outlive that."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.dup2(2, 1)  # what a plugin prints must not mix with the driver's results
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """Ends this process once `parent` has ended. On Windows, `os.getppid` would not show that."""
    with suppress(psutil.Error):  # it is gone, or its id now belongs to another user's process
        watched = psutil.Process(parent)
        # Ids are reused. A process that is younger than this one is not its parent, and
        # `is_running` notices a later change of hands.
        if watched.create_time() <= psutil.Process().create_time():
            while watched.is_running() and watched.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
    os._exit(1)


def execute(task: Task, setup: WorkerSetup, last_words: Path) -> Outcome:
    """Runs a task. An error of the algorithm becomes the outcome; any other error is raised.

    If the run crashes or hangs, the process ends, leaving its traceback in the file `last_words`.
    """
    if setup.engine != engine_name():
        raise InputError(
            f"a worker has engine {engine_name()}, and the driver {setup.engine}. "
            "Install the same release of ge-qubo and of numpy on every machine."
        )
    _get_ready(setup.notes)
    for name, source in setup.plugins.items():
        load_plugin_source(name, source)
    try:
        algorithm = parse(task.text)
    except InputError as error:
        raise InputError(
            f"a worker cannot read {task.text}: {error.cause} Workers know your own components "
            "only if their file is given as a plugin."
        ) from error
    prepared = _open_prepared(setup.problem_folder(task))
    with _watched(setup.time_limit(task), last_words), _price_warnings() as warnings:
        try:
            result = run_once(prepared, algorithm, seed=task.seed, work=task.work, time=task.time)
        except (Exception, SystemExit) as error:
            if isinstance(error, OSError) and error.errno in _DISK_FULL:
                raise
            return Outcome(error=_describe(error))
    if math.isnan(result.value):
        return Outcome(error="returned NaN")
    return Outcome(
        value=result.value,
        work=result.work,
        seconds=result.seconds,
        work_to_best=result.work_to_best,
        seconds_to_best=result.seconds_to_best,
        trace=result.trace,
        violation=result.violation,
        broken=sum(each.broken for each in result.recognised),
        profile=result.profile,
        warnings=tuple(warnings),
    )


@cache
def _get_ready(notes: Path) -> None:
    logging.raiseExceptions = False  # on a full disk, a message is dropped in silence
    log = logging.getLogger("ge_qubo")
    log.addHandler(logging.FileHandler(notes, encoding="utf-8", delay=True))
    log.setLevel(logging.INFO)
    kernels.load()  # so that importing is not counted in a run's time


@contextmanager
def _price_warnings() -> Iterator[list[str]]:
    """Collects the warnings about a component that charges too much or too little work.

    They travel with the outcome, since a driver on another machine cannot read this log.
    """
    messages: list[str] = []

    def take(record: logging.LogRecord) -> bool:
        messages.append(record.getMessage())
        return False

    mispricing.logger.addFilter(take)
    try:
        yield messages
    finally:
        mispricing.logger.removeFilter(take)


def _describe(error: BaseException) -> str:
    frame = traceback.extract_tb(error.__traceback__)[-1]
    place = f"{Path(frame.filename).name}, line {frame.lineno}"
    return f"raised {type(error).__name__}: {str(error)[:500]} ({place})"


@contextmanager
def _watched(seconds: float, last_words: Path) -> Iterator[None]:
    with last_words.open("w") as file:
        faulthandler.enable(file, all_threads=False)
        try:
            with event.install_listener("numba:compiler_lock", _Watchdog(seconds, file.fileno())):
                yield
        finally:
            faulthandler.cancel_dump_traceback_later()
            faulthandler.disable()


class _Watchdog(event.Listener):
    """Ends the process when time is up. Its clock stands still while numba compiles.

    The timer is faulthandler's, which fires even if the hung code holds the GIL.
    """

    def __init__(self, seconds: float, descriptor: int) -> None:
        self._descriptor = descriptor
        self._left = seconds
        self._compilations = 0  # under way; one may start another
        self._arm(seconds)

    def on_start(self, event: event.Event) -> None:
        self._compilations += 1
        if self._compilations == 1:
            self._left -= time.monotonic() - self._armed_at
            self._arm(_LONGEST_COMPILATION)

    def on_end(self, event: event.Event) -> None:
        self._compilations -= 1
        if self._compilations == 0:
            self._arm(self._left)

    def _arm(self, seconds: float) -> None:
        self._armed_at = time.monotonic()
        seconds = min(max(seconds, 0.001), threading.TIMEOUT_MAX / 2)
        faulthandler.dump_traceback_later(seconds, exit=True, file=self._descriptor)
