"""Searches that use the tabu list in other ways than `tabu.search` does."""

from typing import Any, NamedTuple

from numba import uint64

from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.flips.selection import best, improving, next_reaching
from ge_qubo.kernels.flips.tabu import TabuList, best_allowed, forbid, release
from ge_qubo.kernels.flips.walker import gain, move
from ge_qubo.kernels.layout import Walker
from ge_qubo.kernels.meter import below, next_random, uniform
from ge_qubo.kernels.storage import FREE, LOCKED

# Each window lies far from the last. On a large graph that misses the cache, the more so the more
# groups of blocks there are, until nothing is cached any more.
STRIDE_PRICE, _UNCACHED = 12, 20


class Jumps(NamedTuple):
    """How breakout local search leaves a local optimum."""

    shortest: int
    strong: int  # the length of the random jump that ends a long stagnation
    patience: int  # local optima without a new best before that jump
    decay: float  # each of those multiplies the chance of a directed flip by this
    least_directed: float  # down to this


@inline
def _make_tabu_move(w: Walker, tabu: TabuList, k: int, now: int) -> bool:
    """Flip k, or a random variable if k is -1, and forbid flipping it back."""
    if k < 0:
        k = below(w.meter, w.tally.n)
    forbid(w, tabu, k, now)
    return move(w, k)


@kernel
def until_better(w: Walker, tabu: TabuList, stagnation: int) -> None:
    """Tabu search that ends at the first solution that beats its start."""
    tabu.due[:] = -1
    start = w.tally.best
    for now in range(stagnation):
        release(w, tabu, now)
        if not _make_tabu_move(w, tabu, best_allowed(w), now) or w.tally.best > start:
            return


@inline
def _from_window(w: Walker, window: int) -> int:
    """A free flip that gains, else one that loses nothing, from the next `window` variables.

    Failing that, the first beyond them that loses nothing. The window then moves on.
    """
    n, origin = w.tally.n, w.tally.cursor
    start, end = origin + below(w.meter, window), origin + window
    w.meter.spent += w.tally.look_price + STRIDE_PRICE * (min(w.tally.groups, _UNCACHED) - 1)
    w.tally.cursor = end % n
    for floor in (improving(w), improving(w) - 1):
        for first, last in ((start, end), (origin, start)):
            place = next_reaching(w, first, last, floor)
            if place < last:
                return place % n
    place = next_reaching(w, end, origin + n, improving(w) - 1)
    if place == origin + n:
        return -1
    w.tally.cursor = (place + 1) % n
    return place % n


@kernel
def search_in_windows(
    w: Walker, tabu: TabuList, noise: float, window: int, stagnation: int, iterations: int
) -> None:
    """Tabu search that takes any flip that does not lose, and a random one where all do."""
    tabu.due[:] = -1
    improved = 0
    for now in range(iterations):
        if now - improved >= stagnation:
            return
        release(w, tabu, now)
        k, before = -1, w.tally.best
        if uniform(w.meter) >= noise:
            needed = min(before - w.tally.score, v.bias_of(w.keys) - 2)
            k = best(w, LOCKED, improving(w) + needed)
            if k < 0:
                k = _from_window(w, window)
        if not _make_tabu_move(w, tabu, k, now):
            return
        if w.tally.best > before:
            improved = now + 1


@inline
def _steepest(w: Walker) -> int:
    """The flip that gains most, tabu or not."""
    k = best(w, FREE, improving(w))
    locked = best(w, LOCKED, improving(w) + (gain(w, k) if k >= 0 else 0))
    return locked if locked >= 0 else k


@inline
def _signature(k: int) -> Any:
    """Bits that look random. Their XOR over a walk's flips tells whether it has come back."""
    bits = next_random(uint64(k))
    bits = next_random(bits ^ (bits >> uint64(32)))
    return bits ^ (bits >> uint64(32))


@kernel
def break_out(w: Walker, tabu: TabuList, jumps: Jumps, stagnation: int) -> None:
    """Descend and jump in turn. A jump that falls back to its start is followed by a longer."""
    tabu.due[:] = -1
    here, last_optimum = uint64(0), ~uint64(0)
    length, left, directed = jumps.shortest, 0, 1.0
    improved, in_vain, best_optimum = 0, 0, w.tally.best - 1
    now = 0
    while now - improved < stagnation:
        release(w, tabu, now)
        k = _steepest(w) if left == 0 else -1
        if left == 0 and k < 0:  # a local optimum
            length = min(length + 1, w.tally.n) if here == last_optimum else jumps.shortest
            left, last_optimum, in_vain = length, here, in_vain + 1
            if w.tally.best > best_optimum:
                best_optimum, in_vain = w.tally.best, 0
            directed = max(jumps.decay**in_vain, jumps.least_directed)
            if in_vain > jumps.patience:
                left, in_vain, directed = jumps.strong, 0, 0.0
        if left > 0:
            left -= 1
            k = best_allowed(w) if uniform(w.meter) < directed else -1
            k = k if k >= 0 else below(w.meter, w.tally.n)
        before = w.tally.best
        if not _make_tabu_move(w, tabu, k, now):
            return
        here, now = here ^ _signature(k), now + 1
        if w.tally.best > before:
            improved = now
