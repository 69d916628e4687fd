"""Strategic oscillation: phases that only set variables, and phases that only clear them.

A variable is locked exactly while it is 1. The free side of the keys then offers the best variable
to set, and the locked side the best to clear.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.flips.selection import ANY, best, improving
from ge_qubo.kernels.flips.walker import gain, lock, move
from ge_qubo.kernels.layout import Walker
from ge_qubo.kernels.meter import afford
from ge_qubo.kernels.storage import FREE, LOCKED, raise_top, rebuild_tops, toggle

RECALL_PRICE = 10
_PHASES_FOR_EACH_K = 12


class Oscillation(NamedTuple):
    spans: np.ndarray  # how far each phase goes past its critical event; the list repeats
    penalised: int  # the most moves at the start of a phase that heed the memory
    recent: int  # how many critical solutions count as recent, below 64
    recency: float  # the penalty for a value that one recent critical solution had
    frequency: float  # the penalty for a value that all critical solutions had


class Memory(NamedTuple):
    """Each variable's values at the critical events, brought up to date only when it is read."""

    latest: np.ndarray  # a bit for each event, the newest lowest
    ones: np.ndarray  # at how many events it was 1
    known: np.ndarray  # how many events those two cover


def new_memory(n: int) -> Memory:
    return Memory(np.zeros(n, np.uint64), np.zeros(n, np.int64), np.zeros(n, np.int64))


@inline
def _low_bits(count: int) -> int:
    return (uint64(1) << uint64(count)) - uint64(1)


@inline
def _catch_up(w: Walker, memory: Memory, i: int, events: int) -> None:
    """Note the events since i was last read. It has kept its value through them."""
    missed = events - memory.known[i]
    shift = min(missed, 63)
    memory.latest[i] = memory.latest[i] << uint64(shift) | _low_bits(shift * w.x[i])
    memory.ones[i] += missed * w.x[i]
    memory.known[i] = events


@inline
def _penalty(w: Walker, plan: Oscillation, memory: Memory, i: int, events: int) -> float:
    """For giving i the value that it does not have now."""
    _catch_up(w, memory, i, events)
    window = min(events, plan.recent)
    lately, ever = int64(v.bit_count(memory.latest[i] & _low_bits(window))), memory.ones[i]
    if w.x[i]:
        lately, ever = window - lately, events - ever
    return plan.recency * lately + plan.frequency * ever / max(events, 1)


@inline
def _change_side(w: Walker, i: int) -> None:
    w.keys[uint64(i)] ^= toggle(w.keys, LOCKED)


@inline
def _best_penalised(w: Walker, plan: Oscillation, memory: Memory, side: int, events: int) -> int:
    """Take candidates best first, and stop once no later one can win even without a penalty."""
    chosen, top, taken = -1, -np.inf, 0
    while afford(w.meter, RECALL_PRICE):
        k = best(w, side, ANY)
        if k < 0 or gain(w, k) <= top:
            break
        worth = gain(w, k) - _penalty(w, plan, memory, k, events)
        if worth > top:
            chosen, top = k, worth
        _change_side(w, k)
        w.order[taken] = k
        taken += 1
    for place in range(taken):
        _change_side(w, w.order[place])
        raise_top(w, w.order[place])
    return chosen


@kernel
def oscillate(w: Walker, plan: Oscillation, memory: Memory, stagnation: int) -> None:
    """Ends after `stagnation` moves without a new best, or when neither phase can move."""
    for i in range(w.tally.n):
        memory.latest[i], memory.ones[i], memory.known[i] = 0, 0, 0
        if w.x[i]:
            lock(w, i)
    rebuild_tops(w.couplings, w)
    events, idle, still_phases = 0, 0, 0
    while still_phases < 2:
        side = LOCKED if events % 2 else FREE
        beyond = plan.spans[events % len(plan.spans)]
        penalised = min(plan.penalised, 1 + events // _PHASES_FOR_EACH_K % max(plan.penalised, 1))
        critical, still_phases = False, still_phases + 1
        while not (critical and beyond == 0):
            if penalised > 0:
                k, penalised = _best_penalised(w, plan, memory, side, events), penalised - 1
            else:
                k = best(w, side, ANY if critical else improving(w))
            if critical:
                beyond = beyond - 1 if k >= 0 else 0
            elif k < 0:  # the next move of this phase would not gain
                critical, penalised, events = True, 0, events + 1
            if k >= 0:
                before = w.tally.best
                _catch_up(w, memory, k, events)
                _change_side(w, k)
                w.meter.spent += RECALL_PRICE
                if not move(w, k):
                    return
                idle, still_phases = 0 if w.tally.best > before else idle + 1, 0
                if idle >= stagnation:
                    return
