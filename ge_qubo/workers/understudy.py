"""A second process that compiles kernels beside a first `solve`. numba compiles one at a time.

It rehearses the searches that the solve itself will come to later. The two meet in the cache,
whose locks keep them from compiling the same kernel.
"""

import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from numba.core import event

from ge_qubo.algorithms.language.notation import Algorithm, parse
from ge_qubo.algorithms.language.registry import is_built_in
from ge_qubo.algorithms.language.trees import parts
from ge_qubo.algorithms.rehearsal import rehearse
from ge_qubo.kernels.compiler import cache
from ge_qubo.reductions.prepare import Prepared
from ge_qubo.reductions.stored import open_prepared, save_prepared

_MOST_ENTRIES = 5_000_000  # of a model that is worth handing over
_only_one = threading.Lock()  # never released: later waits in a process are short


class _OnCompiling(event.Listener):
    def __init__(self, prepared: Prepared, algorithm: Algorithm, stack: ExitStack) -> None:
        self._prepared, self._algorithm, self._stack = prepared, algorithm, stack

    def on_start(self, compiling: Any) -> None:
        is_ours = compiling.data["dispatcher"].py_func.__module__.startswith("ge_qubo.kernels.")
        if is_ours and _only_one.acquire(blocking=False):
            with suppress(OSError):  # it only saves time
                _start(self._prepared, self._algorithm, self._stack)

    def on_end(self, compiling: Any) -> None:
        pass


@contextmanager
def understudy(prepared: Prepared, algorithm: Algorithm) -> Iterator[None]:
    """Starts the process if a kernel must be compiled inside this, and ends it on the way out."""
    with ExitStack() as stack:
        listener = _OnCompiling(prepared, algorithm, stack)
        with event.install_listener("numba:compile", listener):
            yield


def _start(prepared: Prepared, algorithm: Algorithm, stack: ExitStack) -> None:
    from loky import cpu_count

    searches = _later_searches(algorithm)
    entries = prepared.model.couplings.weights.size + prepared.problem.entries
    can_share = cpu_count() > 1 and cache.folder() and not getattr(sys, "frozen", False)
    if not can_share or not searches or entries > _MOST_ENTRIES:
        return
    folder = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
    save_prepared(prepared, Path(folder))
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, folder, *searches],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
    )
    stack.enter_context(process)
    stack.callback(process.kill)


def _later_searches(algorithm: Algorithm) -> list[str]:
    """One of each innermost search but the first, from the last on. A plugin's are left out."""
    found = {
        part.name: part
        for _, part in parts(algorithm)
        if isinstance(part, Algorithm)
        and not any(isinstance(each, Algorithm) for path, each in parts(part) if path)
    }
    later = reversed([*found.values()][1:])
    return [each.text for each in later if all(is_built_in(type(p)) for _, p in parts(each))]


def _end_with_the_parent() -> None:
    sys.stdin.read()
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    saved = open_prepared(Path(sys.argv[1]))
    for text in sys.argv[2:]:
        rehearse(saved, parse(text), 1e7)
    os._exit(0)  # or the interpreter would wait for the thread that holds stdin
