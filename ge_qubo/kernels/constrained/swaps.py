"""Permutations, in which two rows trade their columns.

Judging a swap takes six numbers. Making it takes one pass over four rows of the cost.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.compiler.jit import by_storage, inline, kernel
from ge_qubo.kernels.constrained.layouts import FORBIDDEN, Grid
from ge_qubo.kernels.constrained.progress import goes_on, keep_best
from ge_qubo.kernels.entries import entry
from ge_qubo.kernels.layout import LANES, Dense, Sparse
from ge_qubo.kernels.meter import afford, below, next_random
from ge_qubo.kernels.storage import spread


class Permutation(NamedTuple):
    columns: np.ndarray  # of each row
    best: np.ndarray
    fields: np.ndarray  # what each variable would add to the cost of those that are chosen
    until: np.ndarray  # the step at which each cell stops being tabu
    progress: Any
    attempt_price: int
    move_price: int


def _dense_exchange(pairs: Dense, fields: np.ndarray, a: int, b: int, c: int, d: int) -> None:
    weights, width = pairs.weights, len(fields)
    for at in range(0, width, LANES):
        gone = v.add(v.load(weights, a * width + at), v.load(weights, b * width + at))
        come = v.add(v.load(weights, c * width + at), v.load(weights, d * width + at))
        v.store(fields, at, v.add(v.load(fields, at), v.subtract(come, gone)))


def _sparse_exchange(pairs: Sparse, fields: np.ndarray, a: int, b: int, c: int, d: int) -> None:
    spread(pairs, fields, a, -1)
    spread(pairs, fields, b, -1)
    spread(pairs, fields, c, 1)
    spread(pairs, fields, d, 1)


_exchange = by_storage(_dense_exchange, _sparse_exchange)  # the fields, as c and d replace a and b


@inline
def _corners(grid: Grid, p: Permutation, r: int, s: int) -> tuple[int, int, int, int]:
    """The two variables that a swap drops, and the two that it chooses."""
    cells, r, s = grid.cells, uint64(r), uint64(s)
    mine, yours = uint64(p.columns[r]), uint64(p.columns[s])
    return cells[r, mine], cells[s, yours], cells[r, yours], cells[s, mine]


@inline
def _change(grid: Grid, p: Permutation, r: int, s: int) -> int:
    a, b, c, d = _corners(grid, p, r, s)
    pairs, fields = grid.cost.pairs, p.fields
    singly = int64(fields[uint64(c)]) + fields[uint64(d)] - fields[uint64(a)] - fields[uint64(b)]
    return singly + entry(pairs, a, b) + entry(pairs, c, d)


@inline
def _swap(grid: Grid, p: Permutation, r: int, s: int, change: int) -> None:
    a, b, c, d = _corners(grid, p, r, s)
    _exchange(grid.cost.pairs, p.fields, a, b, c, d)
    p.columns[r], p.columns[s] = p.columns[s], p.columns[r]
    p.progress.cost += change
    if p.progress.cost < p.progress.best:
        keep_best(p.progress, p.columns, p.best)


@kernel
def match(meter: Any, wishes: np.ndarray, columns: np.ndarray, taken: np.ndarray) -> None:
    """Give each row a free column, the most wished-for cells first and ties at random."""
    size = len(columns)
    columns[:], taken[:] = -1, 0
    for level in range(2, -2, -1):
        first = below(meter, size)
        for k in range(size):
            r, seen = (first + k) % size, 0
            if columns[r] < 0:
                for c in range(size):
                    if wishes[r, c] >= level and not taken[c]:
                        seen += 1
                        if below(meter, seen) == 0:
                            columns[r] = c
                if seen:
                    taken[columns[r]] = 1


@kernel
def enter(meter: Any, grid: Grid, p: Permutation) -> None:
    """Begin a walk at `p.columns`."""
    for i in range(len(grid.cost.linear)):
        p.fields[i] = grid.cost.linear[i]
    p.progress.cost = 0
    for r in range(len(p.columns)):
        chosen = grid.cells[r, p.columns[r]]
        p.progress.cost += p.fields[chosen]
        spread(grid.cost.pairs, p.fields, chosen, 1)
    keep_best(p.progress, p.columns, p.best)


@kernel
def mean_change(meter: Any, grid: Grid, p: Permutation) -> float:
    """The mean size of the swaps that change the cost, leaving out forbidden cells."""
    total = count = 0
    for r in range(len(p.columns)):
        for s in range(r):
            size = abs(_change(grid, p, r, s))
            if 0 < size < FORBIDDEN // 2:
                total, count = total + size, count + 1
    return total / count if count else 1.0


@kernel
def anneal(
    meter: Any, grid: Grid, p: Permutation, losses: np.ndarray, temperature: float, sweeps: int
) -> None:
    """Try every swap, so many times. `losses` holds 4096 draws of -ln(u)."""
    state = meter.random
    for _ in range(sweeps):
        for r in range(1, len(p.columns)):
            if not afford(meter, r * p.attempt_price):
                return
            meter.moves += r
            for s in range(r):
                change, state = _change(grid, p, r, s), next_random(state)
                if change <= temperature * losses[state >> uint64(52)]:
                    if not afford(meter, p.move_price):
                        return
                    _swap(grid, p, r, s, change)
    meter.random = state


@kernel
def tabu(meter: Any, grid: Grid, p: Permutation, tenure: int) -> None:
    """Taillard's search: a swap is tabu if it sends both rows back to columns that they left."""
    size, progress = len(p.columns), p.progress
    price = size * (size - 1) // 2 * p.attempt_price + p.move_price
    while goes_on(meter, progress) and afford(meter, price):
        least, first, second, ties = FORBIDDEN * 8, -1, -1, 0
        record = progress.best - progress.cost
        for r in range(1, size):
            for s in range(r):
                change = _change(grid, p, r, s)
                if change > least or grid.cells[r, 0] == grid.cells[s, 0] == len(p.until) - 2:
                    continue
                a, b, c, d = _corners(grid, p, r, s)
                if change < record or min(p.until[c], p.until[d]) <= progress.step:
                    ties = ties + 1 if change == least else 1
                    if ties == 1 or below(meter, ties) == 0:
                        least, first, second = change, r, s
        progress.step += 1
        meter.moves += 1
        progress.idle = 0 if least < record else progress.idle + 1
        if first >= 0:
            a, b, c, d = _corners(grid, p, first, second)
            p.until[a] = progress.step + 1 + below(meter, 2 * tenure)
            p.until[b] = progress.step + 1 + below(meter, 2 * tenure)
            _swap(grid, p, first, second, least)


@kernel
def shake(meter: Any, grid: Grid, p: Permutation, moves: int) -> None:
    """Make random swaps, and count where they lead as the best."""
    size = len(p.columns)
    for _ in range(moves):
        r = below(meter, size)
        s = (r + 1 + below(meter, size - 1)) % size
        change = _change(grid, p, r, s)
        if change < FORBIDDEN // 2 and afford(meter, p.move_price):
            _swap(grid, p, r, s, change)
    keep_best(p.progress, p.columns, p.best)
