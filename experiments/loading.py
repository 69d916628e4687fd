"""What large files and problems cost: `python -m experiments.loading`.

Each job runs in a new process, so that the peak memory is its own, imports included.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ge_qubo.api.loading import load
from ge_qubo.formats.writing import write_problem

DEGREE = 6
WORK_PER_EDGE = 1000


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # the process's peak


def measure(job: Callable[..., Any], *arguments: Any) -> Cost:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure_here, job, *arguments).result()


def _measure_here(job: Callable[..., Any], *arguments: Any) -> Cost:
    start = time.perf_counter()
    job(*arguments)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Cost(seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6)


def write_graph(path: Path, n: int, degree: int, weights: str) -> None:
    write_problem(path, load(f"random:n={n},degree={degree},weights={weights}"))


def loadtxt(path: Path) -> None:
    np.loadtxt(path, skiprows=1)


def load_and_solve(path: Path, work: float) -> None:
    from ge_qubo.api.solving import solve

    solve(load(path), work=work, seed=0)


def against_loadtxt(path: Path, lines: int) -> None:
    print("| Lines | Weights | numpy.loadtxt, s | load, s | Ratio | load, peak MB |")
    print("|--:|---|--:|--:|--:|--:|")
    for weights in ("pm1", "gaussian"):
        measure(write_graph, path, lines // 12, 24, weights)
        turns = [(measure(loadtxt, path), measure(load, path)) for _ in range(2)]
        theirs, ours = map(min, zip(*turns, strict=True))
        print(
            f"| {lines:,} | {weights} | {theirs.seconds:.2f} | {ours.seconds:.2f} "
            f"| {ours.seconds / theirs.seconds:.2f} | {ours.megabytes:.0f} |"
        )


def scaling(path: Path, variables: int) -> None:
    """The smallest graph shows what imports and loading the kernels cost."""
    print("| Variables | Edges | Load, s | Load, peak MB | With solve, s | With solve, peak MB |")
    print("|--:|--:|--:|--:|--:|--:|")
    for n in (variables // 100, variables // 10, variables):
        edges = n * DEGREE // 2
        measure(write_graph, path, n, DEGREE, "pm1")
        measure(load_and_solve, path, WORK_PER_EDGE * edges)  # compiles whatever is not cached
        loading, solving = measure(load, path), measure(load_and_solve, path, WORK_PER_EDGE * edges)
        print(
            f"| {n:,} | {edges:,} | {loading.seconds:.3f} | {loading.megabytes:.0f} "
            f"| {solving.seconds:.2f} | {solving.megabytes:.0f} |"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", type=int, default=12_000_000)
    parser.add_argument("--variables", type=int, default=1_000_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        against_loadtxt(Path(folder, "graph.txt"), options.lines)
        print()
        scaling(Path(folder, "graph.txt"), options.variables)


if __name__ == "__main__":
    main()
