"""Runs lists of tasks on a pool of workers."""

import logging
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from ge_qubo.algorithms.language.plugins import load_plugin
from ge_qubo.algorithms.rehearsal import warm_up
from ge_qubo.errors import InputError
from ge_qubo.problem.problem import Problem
from ge_qubo.reductions.prepare import prepare
from ge_qubo.reductions.stored import save_prepared
from ge_qubo.text import read_text
from ge_qubo.workers.capacity import check_jobs, default_jobs
from ge_qubo.workers.local_pool import Check, LocalPool, Pool
from ge_qubo.workers.tasks import Outcome, Task
from ge_qubo.workers.worker import PATIENCE, WorkerSetup

if TYPE_CHECKING:
    from distributed import Client

log = logging.getLogger(__name__)


class Runner:
    """Keeps track of what a pool is doing, so that no task is started twice."""

    def __init__(
        self, pool: Pool, features: Sequence[Mapping[str, float]], check: Check = lambda: None
    ) -> None:
        self.features = features  # of each problem, as the workers see it
        self._pool, self._check = pool, check
        self._started: set[Task] = set()
        self._warned_of: set[str] = set()

    @property
    def has_idle_workers(self) -> bool:
        return len(self._started) < self._pool.slots

    def start(self, task: Task) -> None:
        if task not in self._started:
            self._started.add(task)
            self._pool.submit(task)

    def next_finished(self) -> tuple[Task, Outcome]:
        self._check()
        task, outcome = self._pool.next_finished()
        self._started.remove(task)
        for warning in outcome.warnings:  # each worker warns of the same component, so log one
            if (subject := warning.split()[0]) not in self._warned_of:
                self._warned_of.add(subject)
                log.warning("%s", warning)
        return task, replace(outcome, warnings=())

    def run(
        self, tasks: Sequence[Task], on_outcome: Callable[[Task, Outcome], None] | None = None
    ) -> list[Outcome]:
        """The tasks' outcomes, in order. `on_outcome` hears of each as it arrives."""
        outcomes, waiting = {}, set(tasks)
        for task in tasks:
            self.start(task)
        while waiting:
            task, outcome = self.next_finished()
            outcomes[task] = outcome
            waiting.discard(task)
            if on_outcome:
                on_outcome(task, outcome)
        return [outcomes[task] for task in tasks]


@contextmanager
def open_runner(
    problems: Sequence[Problem],
    *,
    jobs: int | None = None,
    scheduler: "str | Client | None" = None,
    plugins: Mapping[str, str] | None = None,
    patience: float = PATIENCE,
    scratch: Path | None = None,
    check: Check = lambda: None,
) -> Iterator[Runner]:
    """Workers for tasks on `problems`: `jobs` processes, by default one a core, or a Dask cluster.

    `scratch` is a folder to use in place of a temporary one. It is emptied first and deleted after.
    `check` is called again and again while runs are awaited, and may raise to end the wait.
    Raises `InputError` for bad `jobs`, or a scheduler that does not answer.
    """
    check_workers(jobs, scheduler)
    with ExitStack() as stack:
        folder = scratch.resolve() if scratch else Path(tempfile.mkdtemp(prefix="ge-qubo-"))
        if scratch:
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
        stack.callback(shutil.rmtree, folder, ignore_errors=True)
        setup = WorkerSetup(
            folder, tuple(p.fingerprint for p in problems), dict(plugins or {}), patience
        )
        pool = stack.enter_context(closing(_open_pool(setup, jobs, scheduler, check)))
        features = {}
        for fingerprint, problem in dict(zip(setup.fingerprints, problems, strict=True)).items():
            check()
            prepared = prepare(problem)
            # Local workers compile side by side, and the cache's locks keep them to different
            # kernels. A cluster's file system may have no locks.
            if scheduler is not None:
                warm_up(prepared)
            save_prepared(prepared, folder / fingerprint)
            features[fingerprint] = prepared.model.features
        yield Runner(pool, [features[fingerprint] for fingerprint in setup.fingerprints], check)


def check_workers(jobs: int | None, scheduler: "str | Client | None") -> None:
    if jobs is not None and scheduler is not None:
        raise InputError("give either jobs or a scheduler: a cluster has its own number of workers")
    check_jobs(jobs)


def _open_pool(
    setup: WorkerSetup, jobs: int | None, scheduler: "str | Client | None", check: Check
) -> Pool:
    if scheduler is None:
        return LocalPool(setup, jobs or default_jobs(), check)
    try:
        from ge_qubo.workers.dask_pool import DaskPool
    except ModuleNotFoundError as error:
        raise InputError("a scheduler needs Dask: pip install 'ge-qubo[dask]'") from error
    return DaskPool(setup, scheduler, check)


def load_plugins(paths: Iterable[str | PathLike[str]]) -> dict[str, str]:
    """Loads plugin files here, and gives their source by file name, for workers to load too."""
    sources: dict[str, str] = {}
    for path in map(Path, paths):
        source = read_text(path)
        if sources.setdefault(path.name, source) != source:
            raise InputError(f"another plugin is also called {path.name}. Rename one.", path)
        load_plugin(path)
    return sources
