"""How many worker processes this machine can hold."""

import logging
import sys
from contextlib import suppress

import psutil
from loky import cpu_count

from ge_qubo.errors import InputError

log = logging.getLogger(__name__)

FILES_PER_WORKER = 7  # the pipes that loky keeps open in the parent process
_BYTES_PER_WORKER = 75_000_000  # not shared with other processes, on the smallest instance
_USUAL_FILES = 16  # assumed open at least, so that the limit on jobs is the same at every start
_SPARE_FILES = 32  # for the journal, the kernel cache and a worker that is starting


def default_jobs() -> int:
    """One a core, or as many as the machine can hold if that is fewer."""
    cores = cpu_count()
    jobs, reason = make_room(cores)
    if jobs < cores:
        log.warning("Using %d of %d cores: %s", jobs, cores, reason)
    return jobs


def check_jobs(jobs: int | None) -> None:
    """Raises InputError unless `jobs` is None or a number of workers that the machine can hold."""
    if jobs is None:
        return
    if not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"jobs must be a whole number from 1 up, not {jobs!r}")
    most, reason = make_room(jobs)
    if most < jobs:
        raise InputError(
            f"jobs can be at most {most} here: {reason} More jobs than cores ({cpu_count()}) "
            "are no faster."
        )


def make_room(workers: int) -> tuple[int, str]:
    """Raises this process's limit on open files as far as `workers` need and the system allows.

    Returns how many of them fit, never less than one, and a sentence on why no more do.
    """
    memory = psutil.virtual_memory().total
    fitting = min(workers, memory // _BYTES_PER_WORKER)
    reason = (
        f"each worker needs at least {_BYTES_PER_WORKER / 1e6:.0f} MB, and the machine has "
        f"{memory / 1e9:.1f} GB of memory."
    )
    if sys.platform != "win32":  # which has no such limit
        taken = max(psutil.Process().num_fds(), _USUAL_FILES) + _SPARE_FILES
        limit = _allow_open_files(taken + fitting * FILES_PER_WORKER)
        if (by_files := (limit - taken) // FILES_PER_WORKER) < fitting:
            fitting = by_files
            reason = (
                f"each worker needs {FILES_PER_WORKER} open files, and the system allows {limit} "
                "in all (see `ulimit -Hn`)."
            )
    return max(fitting, 1), reason


def _allow_open_files(wanted: int) -> int:
    """How many of the `wanted` files may be open, once the soft limit is raised for them."""
    import resource  # absent on Windows

    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    soft, hard = (wanted if limit == resource.RLIM_INFINITY else limit for limit in limits)
    wanted = min(wanted, hard)
    if soft >= wanted:
        return wanted
    with suppress(ValueError, OSError):  # macOS has a ceiling below its hard limit
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, limits[1]))
        return wanted
    return soft
