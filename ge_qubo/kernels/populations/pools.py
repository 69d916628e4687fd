"""A population that keeps those who are good or distant (Lü, Glover and Hao 2010)."""

from typing import Any, NamedTuple

import numpy as np

from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.compiler.jit import inline, kernel


class Pool(NamedTuple):
    """Each array has a place for each member, and one more for a newcomer."""

    bits: np.ndarray  # a row of 64-bit words
    scores: np.ndarray
    distances: np.ndarray  # n on the diagonal
    nearest: np.ndarray  # scratch space
    n: int
    symmetric: bool
    quality: float  # its weight, against distance


@inline
def _measure(pool: Pool, place: int, count: int) -> bool:
    """Fill in the distances from one place to the first `count`. False if any is zero."""
    distinct = True
    for other in range(count):
        apart = 0
        for word in range(pool.bits.shape[1]):
            apart += v.bit_count(pool.bits[place, word] ^ pool.bits[other, word])
        if pool.symmetric:
            apart = min(apart, pool.n - apart)
        pool.distances[place, other] = pool.distances[other, place] = apart
        distinct &= apart > 0
    return distinct


@inline
def _loser(pool: Pool) -> int:
    """Who does least for quality and distance, each scaled to its range. Never the best."""
    scores, nearest, best, worst = pool.scores, pool.nearest, 0, 0
    closest, farthest = pool.n, 0
    for k in range(len(scores)):
        least: Any = np.int32(pool.n)
        for other in range(len(scores)):
            least = min(least, pool.distances[k, other])
        nearest[k], closest, farthest = least, min(closest, least), max(farthest, least)
        best = k if scores[k] > scores[best] else best
        worst = k if scores[k] < scores[worst] else worst
    loser, lowest = -1, 2.0
    for k in range(len(scores)):
        quality = (scores[k] - scores[worst]) / max(scores[best] - scores[worst], 1)
        distance = (nearest[k] - closest) / max(farthest - closest, 1)
        merit = pool.quality * quality + (1 - pool.quality) * distance
        if k != best and merit <= lowest:
            loser, lowest = k, merit
    return loser


@inline
def _write(pool: Pool, place: int, bits: np.ndarray, score: int) -> None:
    pool.scores[place] = score
    for word in range(len(bits)):
        pool.bits[place, word] = bits[word]


@kernel
def admit(pool: Pool, count: int, bits: np.ndarray, scores: np.ndarray, places: np.ndarray) -> None:
    """Offer newcomers in turn to a pool of `count`. Fills in the place that each took, or -1."""
    spare = len(pool.scores) - 1
    for k in range(len(scores)):
        _write(pool, count, bits[k], scores[k])
        places[k] = -1
        if not _measure(pool, count, count):
            continue
        if count < spare:
            places[k], count = count, count + 1
            continue
        loser = _loser(pool)
        if loser != spare:
            places[k] = loser
            _write(pool, loser, bits[k], scores[k])
            for other in range(spare):
                pool.distances[loser, other] = pool.distances[spare, other]
                pool.distances[other, loser] = pool.distances[spare, other]
            pool.distances[loser, loser] = pool.n
