"""The pool of a Dask cluster's workers: the driver's side."""

import hashlib
import logging
import pickle
import socket
import time
import uuid
from collections import Counter
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from distributed import Client, Future, KilledWorker

from ge_qubo.errors import InputError
from ge_qubo.workers import dask_worker
from ge_qubo.workers.local_pool import POLL_SECONDS, Check
from ge_qubo.workers.supervisor import ATTEMPTS
from ge_qubo.workers.tasks import Outcome, Task
from ge_qubo.workers.worker import WorkerSetup

log = logging.getLogger(__name__)

_RECOUNT_SECONDS = 2.0


class DaskPool:
    """Runs tasks on a Dask cluster. Workers keep only copies, so they may come and go."""

    def __init__(
        self, setup: WorkerSetup, scheduler: str | Client, check: Check = lambda: None
    ) -> None:
        self._setup, self._check = setup, check
        self._owns_client = isinstance(scheduler, str)
        self._client = _connect(scheduler) if isinstance(scheduler, str) else scheduler
        # The token names this campaign's files and processes on the workers. A resumed campaign
        # has the same one, and so clears what its killed driver left.
        home = f"{socket.gethostname()}:{setup.folder}"
        self._token = hashlib.sha256(home.encode()).hexdigest()[:16]
        self._running: dict[Future, Task] = {}
        self._finished: SimpleQueue[Future] = SimpleQueue()
        self._losses: Counter[Task] = Counter()
        self._slots, self._counted_at = -1, -_RECOUNT_SECONDS
        self._client.run(dask_worker.leave, self._token, on_error="ignore")

    @property
    def slots(self) -> int:
        self._recount()
        return self._slots

    def submit(self, task: Task) -> None:
        """Lets Dask choose the worker. If one that we had named left, Dask would wait for ever."""
        self._check_connection()
        call = pickle.dumps(_CallOnLoad(dask_worker.run, self._token, task, self._setup))
        future = self._client.submit(pickle.loads, call, key=f"ge-qubo-{uuid.uuid4().hex}")
        self._running[future] = task
        future.add_done_callback(self._finished.put)

    def next_finished(self) -> tuple[Task, Outcome]:
        while True:
            try:
                future = self._finished.get(timeout=POLL_SECONDS)
            except Empty:
                self._check()
                self._recount()
                continue
            task = self._running.pop(future)
            if outcome := self._outcome(task, future):
                return task, outcome

    def close(self) -> None:
        if self._client.status == "running":
            with suppress(OSError):
                self._client.cancel(list(self._running))
                self._client.run(dask_worker.leave, self._token, on_error="ignore")
        if self._owns_client:
            self._client.close()

    def _outcome(self, task: Task, future: Future) -> Outcome | None:
        """The task's outcome, or None if it had to be submitted again."""
        try:
            answer = future.result()
        except ModuleNotFoundError as error:
            raise _not_installed(error) from error
        except (KilledWorker, CancelledError) as error:
            self._losses[task] += isinstance(error, KilledWorker)
            if self._losses[task] >= ATTEMPTS:
                return Outcome(error="kept killing Dask workers, perhaps by taking their memory")
            self.submit(task)
            return None
        if isinstance(answer, Outcome):
            return answer
        self._send_problem(task, answer.address)
        self.submit(task)
        return None

    def _send_problem(self, task: Task, address: str) -> None:
        folder = self._setup.problem_folder(task)
        if self._ask(address, dask_worker.holds, folder.name):
            return  # another worker on that machine has been sent it in the meantime
        paths = [path for path in folder.rglob("*") if path.is_file()]
        files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
        if trouble := self._ask(address, dask_worker.store, folder.name, files):
            raise OSError(f"the Dask worker {address} cannot store an instance: {trouble}")

    def _ask(self, address: str, function: Callable[..., Any], *arguments: Any) -> Any:
        """One worker's answer, or None if it has left."""
        try:
            answers = self._client.run(function, self._token, *arguments, workers=[address])
        except OSError:
            return None
        return answers.get(address)

    def _recount(self) -> None:
        if time.monotonic() - self._counted_at < _RECOUNT_SECONDS:
            return
        self._check_connection()
        slots = sum(self._client.nthreads().values())
        if slots == 0 != self._slots:
            log.info("The Dask cluster has no workers. Waiting for one to join.")
        self._slots, self._counted_at = slots, time.monotonic()

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise ConnectionError("the connection to the Dask scheduler is lost")


class _CallOnLoad:
    """Once pickled, this is a call that is made by unpickling it.

    Dask unpickles a task before it runs it. Where ge-qubo is not installed, a scheduler then gives
    an obscure error, and a worker never answers. Sent as bytes for `pickle.loads`, a call means
    nothing to the scheduler, and a failed import is the task's own error, which reaches the driver.
    """

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        return self._call


def _connect(address: str) -> Client:
    try:
        return Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`, "
            "and give the address that it prints."
        ) from error


def _not_installed(error: ModuleNotFoundError) -> InputError:
    return InputError(
        f"a Dask worker cannot import {error.name}. Install the same release of ge-qubo, and "
        "whatever the plugins import, for every worker."
    )
