"""What the driver calls on a Dask worker.

Each run goes to a supervised child process, as on the driver's machine. So a crash or a hang
never costs the Dask worker, and plugins never enter its interpreter.
"""

import multiprocessing
import shutil
import tempfile
import threading
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

from distributed import Worker, get_worker

from ge_qubo.workers.capacity import make_room
from ge_qubo.workers.supervisor import Supervisor
from ge_qubo.workers.tasks import Outcome, Task
from ge_qubo.workers.worker import WorkerSetup

_IDLE_SECONDS = 60.0  # then a child ends by itself, since its driver may have been killed


@dataclass(frozen=True)
class Missing:
    """The answer of a worker whose machine lacks the task's problem."""

    address: str


@dataclass
class _Crew:
    """The supervisors that work for one driver."""

    everyone: list[Supervisor] = field(default_factory=list)
    idle: list[Supervisor] = field(default_factory=list)


_crews: defaultdict[str, _Crew] = defaultdict(_Crew)
_lock = threading.Lock()


def run(token: str, task: Task, setup: WorkerSetup) -> Outcome | Missing:
    """Runs a task for the driver that `token` names, or asks for its problem."""
    worker = get_worker()
    setup = replace(setup, folder=_folder(worker, token))
    if not setup.problem_folder(task).exists():
        return Missing(worker.address)
    with _lock:
        crew = _crews[token]
        if not crew.idle:
            # Dask's workers are daemons, which may not start children that could outlive them.
            # Ours end with their parent, so that restriction can be lifted.
            multiprocessing.current_process().daemon = False
            make_room(worker.state.nthreads)
            crew.everyone.append(Supervisor(_IDLE_SECONDS))
            crew.idle.append(crew.everyone[-1])
        supervisor = crew.idle.pop()
    try:
        return supervisor.run(task, setup)
    finally:
        with _lock:
            crew.idle.append(supervisor)


def holds(token: str, fingerprint: str, dask_worker: Worker) -> bool:
    return (_folder(dask_worker, token) / fingerprint).exists()


def store(token: str, fingerprint: str, files: dict[str, bytes], dask_worker: Worker) -> str | None:
    """Writes a problem's files on this worker's machine. Returns None, or what went wrong.

    An `OSError` that was raised would look to the driver like a broken connection.
    """
    folder = _folder(dask_worker, token)
    try:
        folder.mkdir(mode=0o700, exist_ok=True)
        draft = Path(tempfile.mkdtemp(dir=folder))
        for name, content in files.items():
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            (draft / name).write_bytes(content)
        draft.rename(folder / fingerprint)  # whole or not at all
    except OSError as error:
        return str(error)
    return None


def leave(token: str, dask_worker: Worker) -> None:
    """Ends a driver's processes and deletes its problems."""
    with _lock:
        crew = _crews.pop(token, _Crew())
    for supervisor in crew.everyone:
        supervisor.close()
    shutil.rmtree(_folder(dask_worker, token), ignore_errors=True)


def _folder(worker: Worker, token: str) -> Path:
    """Beside the worker's own scratch folder, so that a machine's workers map one copy."""
    return Path(worker.local_directory).parent / f"ge-qubo-{token}"
