"""Where runs happen: the interface, and the pool of this machine's cores."""

import logging
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from queue import Empty, LifoQueue, SimpleQueue
from typing import Protocol

from ge_qubo.workers.supervisor import Supervisor
from ge_qubo.workers.tasks import Outcome, Task
from ge_qubo.workers.worker import WorkerSetup

log = logging.getLogger(__name__)

Check = Callable[[], None]  # called while a pool waits; what it raises ends the wait
POLL_SECONDS = 0.25


class Pool(Protocol):
    @property
    def slots(self) -> int:
        """How many runs can go on at once, just now."""
        ...

    def submit(self, task: Task) -> None:
        """Starts the task, or queues it."""

    def next_finished(self) -> tuple[Task, Outcome]:
        """Waits for any submitted task. Raises only for trouble that is not an algorithm's."""
        ...

    def close(self) -> None:
        """Abandons whatever is queued or running."""


class LocalPool:
    """A worker process for each job, started on first use, and a thread that waits for it."""

    def __init__(self, setup: WorkerSetup, jobs: int, check: Check = lambda: None) -> None:
        self.slots = jobs
        self._setup, self._check = setup, check
        self._threads = ThreadPoolExecutor(jobs, thread_name_prefix="ge-qubo")
        self._supervisors = [Supervisor() for _ in range(jobs)]
        self._idle: LifoQueue[Supervisor] = LifoQueue()
        self._finished: SimpleQueue[Future[tuple[Task, Outcome]]] = SimpleQueue()
        self._noted: set[str] = set()
        for supervisor in self._supervisors:
            self._idle.put(supervisor)

    def submit(self, task: Task) -> None:
        self._threads.submit(self._run, task).add_done_callback(self._finished.put)

    def next_finished(self) -> tuple[Task, Outcome]:
        while True:
            try:
                return self._finished.get(timeout=POLL_SECONDS).result()
            except Empty:
                self._check()
                self._pass_on_notes()

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for supervisor in self._supervisors:
            supervisor.close()
        self._threads.shutdown()

    def _pass_on_notes(self) -> None:
        """Logs what workers have logged, such as that they are compiling, each line once."""
        if self._setup.notes.exists():
            for note in self._setup.notes.read_text("utf-8", errors="replace").splitlines():
                if note not in self._noted:
                    self._noted.add(note)
                    log.info("A worker says: %s", note)

    def _run(self, task: Task) -> tuple[Task, Outcome]:
        supervisor = self._idle.get()
        try:
            return task, supervisor.run(task, self._setup)
        finally:
            self._idle.put(supervisor)
