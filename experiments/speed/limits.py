"""How near each hot kernel comes to what this machine can do, both measured here.

Operations are counted in 512-bit registers, from the kernels' source.
"""

import time
from collections.abc import Callable, Iterator

import numpy as np
from numba import njit

from experiments.speed.timing import ANNEAL, TABU, moves_per_second, prepared
from experiments.tables import print_table
from ge_qubo.algorithms.execution import Execution
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.layout import LANES, aligned_zeros

# For 64 int8 weights: compare and negate, 3 extractions, 4 widenings, 8 additions, 8 maxima.
TABU_OPERATIONS = 25


@njit
def _compute(lanes: np.ndarray, repeats: int) -> int:
    """16 operations a repeat, in 8 independent chains, with no memory traffic."""
    a, b, c, d = v.load(lanes, 0), v.load(lanes, 1), v.load(lanes, 2), v.load(lanes, 3)
    for _ in range(repeats):
        a, c = v.add(a, b), v.add(c, d)
        b, d = v.maximum(b, a), v.maximum(d, c)
    return v.largest(v.add(b, d))


@njit
def _read(matrix: np.ndarray, rows: np.ndarray) -> int:
    total = v.splat(0, matrix)
    for row in rows:
        for at in range(0, matrix.shape[1], LANES):
            total = v.xor(total, v.load(matrix, row * matrix.shape[1] + at))
    return v.largest(total)


def _best_seconds(job: Callable[[], object]) -> float:
    times = []
    for _ in range(4):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def operations_per_second() -> float:
    lanes = np.arange(2 * LANES, dtype=np.int32)
    return 16e7 / _best_seconds(lambda: _compute(lanes, 10**7))


def bytes_per_second(matrix: np.ndarray, chances: np.ndarray) -> float:
    """The rate of only reading rows, each as often as a search does, so that caching is alike."""
    rows = np.random.default_rng(0).choice(len(matrix), 200_000, p=chances / chances.sum())
    return len(rows) * matrix[0].nbytes / _best_seconds(lambda: _read(matrix, rows))


def _rows() -> Iterator[list[str]]:
    def row(kernel: str, resource: str, reached: float, limit: float) -> list[str]:
        return [
            kernel,
            resource,
            f"{reached / 1e9:.1f}",
            f"{limit / 1e9:.1f}",
            f"{reached / limit:.0%}",
        ]

    if v.has_mask_registers():  # without AVX-512, the operations counted here do not exist
        blocks = prepared("p5000.4").model.couplings.weights.shape[1] // LANES
        reached = moves_per_second("p5000.4", TABU) * blocks * TABU_OPERATIONS
        yield row("tabu, p5000.4", "vector operations", reached, operations_per_second())

    for instance in ("p5000.4", "glass:n=5000,weights=gaussian"):
        weights = prepared(instance).model.couplings.weights
        for name, text in (("tabu", TABU), ("annealing", ANNEAL)):
            execution = Execution(prepared(instance), parse(text), seed=0, work=1e9)
            execution.search()
            flips = execution.run.walker.flips
            reached = flips.sum() * weights[0].nbytes / execution.seconds
            yield row(
                f"{name}, {instance}", "bytes of rows", reached, bytes_per_second(weights, flips)
            )

    for instance in ("random:n=2000,degree=20", "torus:rows=100,columns=80,weights=pm1"):
        degree = prepared(instance).model.features["degree"]
        # Each neighbour has an index, a weight, a value, a key and a bound; a choice reads blocks.
        reached = moves_per_second(instance, TABU) * (17 * degree + 4 * 4 * LANES)
        second_level = aligned_zeros((128, 4096), np.int8)
        yield row(
            f"tabu, {instance}", "bytes", reached, bytes_per_second(second_level, np.ones(128))
        )


def main() -> None:
    print_table(["Kernel", "Resource", "Billions a second", "Limit", "Share"], _rows())
