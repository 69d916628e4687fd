"""Deciding variables, and learning a clause from each conflict (Marques-Silva, Sakallah 1999)."""

from typing import Any

import numpy as np
from numba import uint64

from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.constrained.progress import goes_on
from ge_qubo.kernels.learning.formula import DECIDED, END, LEVELS, LITERALS, SIZE, Formula, Trail
from ge_qubo.kernels.learning.propagation import (
    assign,
    backjump,
    follow_knapsack,
    list_causes,
    most_active,
    propagate,
    rise_in_queue,
    watch,
)
from ge_qubo.kernels.meter import afford

_FEW_LEVELS = 3  # a learnt clause that spans no more is kept for good
_RESTART = 100  # conflicts, times a term of Luby's sequence
_RECENCY = 1.05  # by which a conflict counts for more than the last
_FIRST_FORGETTING = 2000  # conflicts


@inline
def _bump(t: Trail, j: int) -> None:
    t.activities[uint64(j)] += t.progress.bump
    if t.ranks[uint64(j)] >= 0:
        rise_in_queue(t, j)


@inline
def _note_longest(t: Trail) -> None:
    """Remember the longest trail without a conflict: later decisions aim at it (Biere 2020)."""
    progress, length = t.progress, t.progress.assigned
    while t.levels[uint64(t.literals[length - 1] >> 1)] == progress.level and length > 1:
        length -= 1
    if length > progress.longest:
        progress.longest = length
        progress.work += length
        for literal in t.literals[:length]:
            t.targets[uint64(literal >> 1)] = literal & 1


@inline
def _analyse(f: Formula, t: Trail, reason: int) -> int:
    """Put in `t.learnt` a clause that the conflict implies, and give its size.

    Forced literals of the last level are replaced by their causes until one is left: the first
    unique implication point. That comes first in the clause.
    """
    size, pending, forced, at = 1, 0, -1, t.progress.assigned
    while True:
        for k in range(list_causes(f, t, reason, forced)):
            j = t.causes[k] >> 1
            if not t.seen[uint64(j)] and t.levels[uint64(j)]:
                t.seen[uint64(j)] = 1
                _bump(t, j)
                if t.levels[uint64(j)] == t.progress.level:
                    pending += 1
                else:
                    t.learnt[size], size = t.causes[k] ^ 1, size + 1
        at -= 1
        while not t.seen[uint64(t.literals[uint64(at)] >> 1)]:
            at -= 1
        forced, pending = t.literals[uint64(at)], pending - 1
        t.seen[uint64(forced >> 1)], reason = 0, t.reasons[uint64(forced >> 1)]
        if not pending:
            t.learnt[0] = forced ^ 1
            return size


@inline
def _shorten(f: Formula, t: Trail, size: int) -> int:
    """Drop the literals whose causes are all in the clause. Gives the new size."""
    kept = 1
    for k in range(1, size):
        literal = t.learnt[k]
        is_needed = t.reasons[uint64(literal >> 1)] == DECIDED
        if not is_needed:
            for cause in range(list_causes(f, t, t.reasons[uint64(literal >> 1)], literal ^ 1)):
                j = uint64(t.causes[cause] >> 1)
                is_needed |= not t.seen[j] and t.levels[j] > 0
        t.learnt[k], t.learnt[kept] = t.learnt[kept], literal
        kept += is_needed
    for k in range(1, size):
        t.seen[uint64(t.learnt[k] >> 1)] = 0
    return kept


@inline
def _learn(f: Formula, t: Trail, size: int) -> None:
    """Go back to where the learnt clause forces its first literal, and store it."""
    progress, level, levels = t.progress, 0, 0
    for k in range(1, size):
        own = t.levels[uint64(t.learnt[k] >> 1)]
        levels, t.seen[uint64(own)] = levels + (not t.seen[uint64(own)]), 1
        if own > level:
            level, t.learnt[1], t.learnt[k] = own, t.learnt[k], t.learnt[1]
    for k in range(1, size):
        t.seen[uint64(t.levels[uint64(t.learnt[k] >> 1)])] = 0
    backjump(f, t, level)
    clause = progress.used
    if size > 1:
        t.clauses[clause + SIZE], t.clauses[clause + LEVELS] = size, levels
        for k in range(size):
            t.clauses[clause + LITERALS + k] = t.learnt[k]
        watch(t, clause, 0)
        watch(t, clause, 1)
        progress.used += LITERALS + size
    assign(t, t.learnt[0], clause if size > 1 else DECIDED)
    progress.work += 100 + 8 * size


@inline
def _forget(t: Trail) -> None:
    """Before any decision: keep the newest learnt clauses, and those that span few levels."""
    progress, c = t.progress, t.clauses
    clause, used, learnt = 0, 0, progress.used - progress.given
    t.watchers[:] = END
    while clause < progress.used:
        length = LITERALS + c[clause + SIZE]
        is_tight = c[clause + LEVELS] <= _FEW_LEVELS and used - progress.given < learnt // 2
        if clause < progress.given or is_tight or progress.used - clause < learnt // 4:
            for k in range(length):
                c[used + k] = c[clause + k]
            watch(t, used, 0)
            watch(t, used, 1)
            used += length
        clause += length
    progress.work += 2 * progress.used + len(t.watchers)
    progress.used = used


@inline
def _luby(k: int) -> int:
    """Term k, from 1, of the sequence 1 1 2 1 1 2 4 ... (Luby, Sinclair and Zuckerman 1993)."""
    while True:
        power = 1
        while 2 * power <= k:
            power *= 2
        if k == 2 * power - 1:
            return power
        k -= power - 1


@kernel
def begin(meter: Any, f: Formula, t: Trail, x: np.ndarray, limit: float) -> None:
    """Undo all decisions, and make each variable's next one its value in x.

    `limit` is the cost's capacity. It must never rise, or what was learnt would not hold.
    """
    backjump(f, t, 0)
    for j in range(len(x)):
        t.phases[j] = t.targets[j] = x[j]
    t.progress.longest = 0
    t.rooms[-1], t.capacities[-1] = t.rooms[-1] + (limit - t.capacities[-1]), limit
    if not t.progress.step:
        _forget(t)  # which watches the formula's clauses
    for r in range(len(t.rooms)):
        follow_knapsack(f, t, r)
        t.progress.is_refuted |= t.rooms[r] < 0
    t.progress.fewest = 1
    afford(meter, len(x) + 3 * len(t.rooms))


@kernel
def search(meter: Any, f: Formula, t: Trail) -> None:
    """Until every variable is set. The values are then in `t.phases`, and `fewest` is 0."""
    progress = t.progress
    while progress.fewest and not progress.is_refuted and goes_on(meter, progress):
        conflict = propagate(f, t)
        is_full = progress.used + LITERALS + len(t.phases) > len(t.clauses)
        if conflict != DECIDED and not progress.level:
            progress.is_refuted = 1
        elif conflict != DECIDED and not is_full:
            _note_longest(t)
            _learn(f, t, _shorten(f, t, _analyse(f, t, conflict)))
            progress.step += 1
            progress.bump *= _RECENCY
            meter.moves += 1
            if progress.bump > 1e100:
                for j in range(len(t.activities)):
                    t.activities[j] /= 1e100
                progress.bump /= 1e100
        elif is_full or progress.step >= progress.restart:
            backjump(f, t, 0)
            progress.restarts += 1
            progress.longest *= progress.restarts & 7 > 0
            progress.restart = progress.step + _RESTART * _luby(progress.restarts)
            if is_full or progress.step >= progress.forgetting:
                _forget(t)
                progress.forgetting = progress.step + _FIRST_FORGETTING + progress.step // 10
        elif progress.assigned < len(t.phases):
            j = most_active(t)
            while t.truths[uint64(2 * j)]:
                j = most_active(t)
            progress.level += 1
            assign(
                t,
                2 * j + (t.targets if progress.restarts & 16 == 0 else t.phases)[uint64(j)],
                DECIDED,
            )
        else:
            for literal in t.literals:
                t.phases[literal >> 1] = literal & 1
            progress.fewest = 0
        work, progress.work = progress.work, 0
        if not afford(meter, 10 + work):
            break
