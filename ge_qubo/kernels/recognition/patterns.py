"""Scans of a matrix of real pair weights, for the marks that penalties leave in it."""

import numpy as np
from numba import uint64

from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.entries import entry
from ge_qubo.kernels.layout import Couplings
from ge_qubo.kernels.storage import edge, row, spread

_MOST_FACTORS = 32  # candidates for the two factors of one product


@inline
def _ratio(q: Couplings, s: int, t: int, tolerance: float) -> float:
    """Row t over row s, apart from their own two columns; 0 if they are not proportional."""
    (a, a_end), (b, b_end) = row(q, s), row(q, t)
    if a_end - a != b_end - b:
        return 0.0
    ratio, matches = 0.0, 0
    while a < a_end and b < b_end:
        (i, mine), (j, theirs) = edge(q, s, a), edge(q, t, b)
        skip_mine, skip_theirs = (i == s) | (i == t), (j == s) | (j == t)
        if skip_mine or skip_theirs:
            a, b = a + skip_mine, b + skip_theirs
            continue
        if i != j or (mine == 0) != (theirs == 0):
            return 0.0
        if mine != 0:
            ratio = ratio if matches else theirs / mine
            if abs(theirs - ratio * mine) > tolerance * abs(theirs):
                return 0.0
            matches += 1
        a, b = a + 1, b + 1
    return ratio if matches >= 2 else 0.0


@inline
def _may_be_multiples(
    sums: np.ndarray, probes: np.ndarray, s: int, t: int, weight: float, tolerance: float
) -> bool:
    """Proportional rows have proportional weighted sums, which takes no pass over them to test."""
    a, b = sums[s, 0] - weight * probes[t, 0], sums[s, 1] - weight * probes[t, 1]
    c, d = sums[t, 0] - weight * probes[s, 0], sums[t, 1] - weight * probes[s, 1]
    return abs(a * d - b * c) <= (4 * tolerance + 1e-15 * len(sums)) * sums[s, 2] * sums[t, 2]


@kernel
def find_multiples(
    q: Couplings,
    tolerance: float,
    probes: np.ndarray,
    sums: np.ndarray,
    leaders: np.ndarray,
    squares: np.ndarray,
) -> None:
    """Class the variables whose rows look like those of one outer product u u'.

    Each gets the first of its class as its leader, and a leader s gets u[s]^2 in `squares`. That
    stays 0 where all of u is alike, since such a class is a clique. `sums` holds each row times
    the two columns of `probes`, which are arbitrary from 0 to 1, and a bound on its total size.
    """
    for s in range(len(leaders)):
        if leaders[s] >= 0:
            continue
        first, last = row(q, s)
        for at in range(first, last):
            t, weight = edge(q, s, at)
            new = t > s and weight != 0 and leaders[uint64(t)] < 0
            if new and _may_be_multiples(sums, probes, s, t, weight, tolerance):
                ratio = _ratio(q, s, t, tolerance)
                if ratio * weight > 0:
                    leaders[s], leaders[t], squares[s] = s, s, weight / ratio
        if squares[s]:
            alike = True
            for at in range(first, last):
                weight = edge(q, s, at)[1]
                alike &= weight == 0 or abs(weight - squares[s]) <= tolerance * squares[s]
            squares[s] *= not alike


@kernel
def find_factors(q: Couplings, linear: np.ndarray, factors: np.ndarray, pool: np.ndarray) -> None:
    """For each z, the x and y that best fit P (3z - 2zx - 2zy + xy), if any do."""
    for z in range(len(linear)):
        penalty, count, least = linear[z] / 3, 0, np.inf
        first, last = row(q, z)
        for at in range(first, last if penalty > 0 else first):
            x, weight = edge(q, z, at)
            if abs(weight + 2 * penalty) <= 0.5 * penalty:
                pool[count], count = x, count + 1
        for a in range(count if count <= _MOST_FACTORS else 0):
            for b in range(a):
                misfit = abs(entry(q, pool[a], pool[b]) - penalty)
                if misfit <= 0.35 * penalty and misfit < least:
                    factors[z, 0], factors[z, 1], least = pool[a], pool[b], misfit


@kernel
def descend(q: Couplings, fields: np.ndarray, order: np.ndarray, x: np.ndarray) -> None:
    """From x = 0, whose linear terms are `fields`, make improving flips in this order."""
    for _ in range(20):
        moved = False
        for i in order:
            sign = 1 - 2 * x[i]
            if sign * fields[i] < 0:
                spread(q, fields, i, float(sign))
                x[i], moved = x[i] + sign, True
        if not moved:
            return


@kernel
def measure_rows(q: Couplings, maxima: np.ndarray, totals: np.ndarray) -> None:
    """The largest and the total size of each row's entries."""
    for i in range(len(maxima)):
        first, last = row(q, i)
        largest = total = 0.0
        for at in range(first, last):
            size = abs(edge(q, i, at)[1])
            largest, total = max(largest, size), total + size
        maxima[i], totals[i] = largest, total


@kernel
def read_block(q: Couplings, rows: np.ndarray, columns: np.ndarray, block: np.ndarray) -> None:
    for a in range(len(rows)):
        for b in range(len(columns)):
            block[a, b] = entry(q, rows[a], columns[b])


@kernel
def subtract_squares(
    matrix: np.ndarray,
    starts: np.ndarray,
    members: np.ndarray,
    values: np.ndarray,
    weights: np.ndarray,
    noise: float,
) -> None:
    """Take weight * a a' from the matrix for each sparse row a, and clear what is left as noise."""
    for r in range(len(weights)):
        for a in range(starts[r], starts[r + 1]):
            line, factor = matrix[members[a]], weights[r] * values[a]
            for b in range(starts[r], starts[r + 1]):
                j = uint64(members[uint64(b)])
                rest = line[j] - factor * values[uint64(b)]
                line[j] = rest if abs(rest) > noise else 0.0
            line[members[a]] = 0.0
