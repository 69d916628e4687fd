"""Moving a walker: flips, locks, and the best solution of a walk."""

import numpy as np
from numba import uint64

from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.flips.keeping import keep_position
from ge_qubo.kernels.layout import LANES, Walker
from ge_qubo.kernels.meter import afford
from ge_qubo.kernels.storage import LOCKED, pass_on, raise_top, rebuild_tops, row, toggle


@inline
def gain(w: Walker, i: int) -> int:
    return (w.keys[uint64(i)] & ~toggle(w.keys, LOCKED)) - v.bias_of(w.keys)


@inline
def is_locked(w: Walker, i: int) -> bool:
    return w.keys[uint64(i)] < 0


@inline
def lock(w: Walker, i: int) -> None:
    """Take i off the free side. It joins the bounds of the locked side when it moves."""
    w.keys[uint64(i)] |= toggle(w.keys, LOCKED)


@inline
def unlock(w: Walker, i: int) -> None:
    w.keys[uint64(i)] &= ~toggle(w.keys, LOCKED)
    raise_top(w, i)


@inline
def unlock_all(w: Walker) -> None:
    for i in range(len(w.keys)):
        w.keys[i] &= ~toggle(w.keys, LOCKED)
    rebuild_tops(w.couplings, w)


@inline
def flip(w: Walker, k: int, tracked: bool) -> bool:
    """Flip k, if the budget allows. Unless `tracked`, the bounds in `tops` become void."""
    tally = w.tally
    first, last = row(w.couplings, k)
    if tracked:
        price = tally.move_price + ((last - first) * tally.edge_price >> 10)
    else:
        price = tally.move_price + ((last - first) * tally.blind_edge_price >> 10)
    if not afford(w.meter, price):
        return False
    change = gain(w, k)
    # A solution that is left uphill is found again from its better neighbour, after the run.
    if tally.score > tally.floor and change <= 0:
        keep_position(w)
    w.keys[uint64(k)] -= 2 * change
    pass_on(w.couplings, w, k, tracked)
    w.x[uint64(k)] ^= 1
    tally.score += change
    return True


@inline
def visit(w: Walker, k: int) -> None:
    """Note the solution that a flip of k has just reached."""
    tally = w.tally
    w.flips[uint64(k)] += 1
    if tally.trail_length < len(w.trail):
        w.trail[uint64(tally.trail_length)] = k
    tally.trail_length += 1
    if tally.score > tally.best:
        _keep_best(w)


@inline
def move(w: Walker, k: int) -> bool:
    """One move of a search that chooses its moves by their gains."""
    if not flip(w, k, True):
        return False
    w.meter.moves += 1
    visit(w, k)
    return True


@inline
def _keep_best(w: Walker) -> None:
    tally = w.tally
    if tally.trail_length <= len(w.trail):
        for step in range(tally.trail_length):
            w.best_x[w.trail[step]] ^= 1
    else:
        for at in range(0, len(w.x), LANES):
            v.store(w.best_x, at, v.load(w.x, at))
    tally.best, tally.trail_length = tally.score, 0
    if tally.best > tally.record:
        _log_record(w)


@inline
def _log_record(w: Walker) -> None:
    tally, spent = w.tally, w.meter.spent
    tally.record = tally.best
    if tally.logged == 0 or spent >= tally.next_mark:
        tally.logged += 1
        tally.next_mark = spent + (spent >> 3) + 1
    w.log[tally.logged - 1, 0], w.log[tally.logged - 1, 1] = spent, tally.record
    if tally.record >= tally.target:
        w.meter.halted = 1


@kernel
def start_walk(w: Walker, x: np.ndarray) -> bool:
    """Go to x by flipping what differs, and begin a walk there with nothing locked."""
    tally, distance = w.tally, 0
    for i in range(tally.n):
        w.best_x[i] = x[i]
    for at in range(0, len(w.x), LANES):
        distance += v.bit_count(v.differ(v.load(w.x, at), v.load(w.best_x, at)))
    if tally.symmetric and 2 * distance > tally.n:  # the mirror image has the same gains
        for i in range(tally.n):
            w.x[i] ^= 1
    for at in range(0, len(w.x), LANES):
        wrong = v.differ(v.load(w.x, at), v.load(w.best_x, at))
        while wrong:
            if not flip(w, at + v.lowest_bit(wrong), False):
                return False
            wrong &= wrong - uint64(1)
    unlock_all(w)
    tally.best, tally.trail_length = tally.score, 0
    if tally.best > tally.record:
        _log_record(w)
    return True


@kernel
def flip_in_order(w: Walker, variables: np.ndarray) -> None:
    for k in variables:
        if not flip(w, k, False):
            return
        w.meter.moves += 1
        visit(w, k)
