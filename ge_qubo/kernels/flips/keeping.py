"""Keeping the best distinct solutions that a walker visits.

A row of `kept` holds a score, a hash, and the solution as bits. Keeping is not charged and draws
no random number, so it changes nothing in the search.
"""

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.compiler.jit import inline
from ge_qubo.kernels.layout import KEPT_BITS, LANES, NEVER, Walker

_PAUSE = 50  # units of search for each word or row that keeping reads: about 3% of the time
_BURST = 200  # solutions that may be kept with no pause between them


@inline
def _word(x: np.ndarray, word: int) -> int:
    return int64(v.differ(v.load(x, word * LANES), v.splat(0, x)))


@inline
def _keep(w: Walker, x: np.ndarray, score: int) -> None:
    """Put x in the place of the worst, unless it is there already."""
    kept, words, mixed = w.kept, len(x) // LANES, uint64(0)
    for word in range(words):
        mixed = (mixed ^ uint64(_word(x, word))) * uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> uint64(29)
    worst, lowest, floor = 0, NEVER, NEVER
    for place in range(len(kept)):
        held = kept[place, 0]
        if held == score and kept[place, 1] == int64(mixed):
            return
        floor = min(floor, max(held, lowest))
        if held < lowest:
            worst, lowest = place, held
    kept[worst, 0], kept[worst, 1], w.tally.floor = score, int64(mixed), min(floor, score)
    for word in range(words):
        kept[worst, KEPT_BITS + word] = _word(x, word)


@inline
def keep_position(w: Walker) -> None:
    """Keep the walker's solution, unless keeping has lately had more than its share of time."""
    tally, spent = w.tally, w.meter.spent
    if spent >= tally.next_keep:
        pause = _PAUSE * (len(w.kept) + 2 * w.kept.shape[1])
        tally.next_keep = max(tally.next_keep, spent - _BURST * pause) + pause
        _keep(w, w.x, tally.score)
