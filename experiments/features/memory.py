"""The time and the peak memory of commands on large graphs, imports included."""

import sys
import time
from collections.abc import Iterator
from pathlib import Path

from experiments.features.timing import COMMAND, run

HEADER = ["Variables", "Edges", "`evaluate`, s", "Peak MB", "`solve`, s", "Peak MB"]
_WORK_PER_EDGE = 1000
# A small process starts the command, since a child inherits its parent's peak.
_PEAK = (
    "import resource, subprocess, sys;"
    "subprocess.run(sys.argv[1:], capture_output=True, check=True);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def _cost(*words: object) -> list[str]:
    start = time.perf_counter()
    peak = int(run(sys.executable, "-c", _PEAK, *COMMAND, *words))
    megabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
    return [f"{time.perf_counter() - start:.1f}", f"{megabytes:.0f}"]


def rows(folder: Path) -> Iterator[list[str]]:
    path, zeros = folder / "large.txt", folder / "zeros.txt"
    for turn, n in enumerate((10_000, 10_000, 100_000, 1_000_000)):
        path.unlink(missing_ok=True)
        run(*COMMAND, "instances", "generate", f"random:n={n},degree=6,weights=pm1", "-o", path)
        zeros.write_text("0\n" * n)
        costs = _cost("evaluate", path, zeros) + _cost(
            "solve", path, "--work", _WORK_PER_EDGE * 3 * n
        )
        if turn:  # the first may compile
            yield [f"{n:,}", f"{3 * n:,}", *costs]
