"""Setting literals, following what the rows then force, and taking that back."""

from numba import uint64

from ge_qubo.kernels.compiler.jit import inline
from ge_qubo.kernels.constrained.state import span
from ge_qubo.kernels.learning.formula import DECIDED, END, LITERALS, NEXT, SIZE, Formula, Trail


@inline
def assign(t: Trail, literal: int, reason: int) -> None:
    j, progress = uint64(literal >> 1), t.progress
    t.truths[uint64(literal)], t.truths[uint64(literal ^ 1)] = 1, -1
    t.levels[j], t.reasons[j], t.places[j] = progress.level, reason, progress.assigned
    t.literals[uint64(progress.assigned)] = literal
    progress.assigned += 1


@inline
def watch(t: Trail, clause: int, side: int) -> None:
    literal = uint64(t.clauses[uint64(clause + LITERALS + side)])
    t.clauses[uint64(clause + NEXT + side)], t.watchers[literal] = t.watchers[literal], clause


@inline
def _follow_clauses(t: Trail, false: int) -> int:
    """Let each clause that watches a false literal watch another, or else force its last."""
    c, clause, work = t.clauses, t.watchers[uint64(false)], 0
    t.watchers[uint64(false)], conflict = END, DECIDED
    while clause != END:
        first = clause + LITERALS
        side = 0 if c[uint64(first)] == false else 1
        following, other = c[uint64(clause + NEXT + side)], c[uint64(first + 1 - side)]
        if t.truths[uint64(other)] <= 0 and conflict == DECIDED:
            at, last = first + 2, first + c[uint64(clause + SIZE)]
            while at < last and t.truths[uint64(c[uint64(at)])] < 0:
                at += 1
            if at < last:
                c[uint64(first + side)], c[uint64(at)] = c[uint64(at)], false
            elif t.truths[uint64(other)]:
                conflict = clause
            else:
                assign(t, other, clause)
            work += 5 + (at - first) // 2
        watch(t, clause, side)
        clause, work = following, work + 6
    t.progress.work += work
    return conflict


@inline
def follow_knapsack(f: Formula, t: Trail, r: int) -> None:
    """Make false each open literal that no longer fits."""
    room = t.rooms[uint64(r)]
    for at in span(f.knapsacks, r):
        if f.knapsacks.values[uint64(at)] <= room:
            break
        if not t.truths[uint64(f.knapsacks.items[uint64(at)])]:
            assign(t, f.knapsacks.items[uint64(at)] ^ 1, -2 - r)
        t.progress.work += 1


@inline
def propagate(f: Formula, t: Trail) -> int:
    """Gives the clause or knapsack that is broken, or DECIDED if none is."""
    progress, conflict = t.progress, DECIDED
    while conflict == DECIDED and progress.propagated < progress.assigned:
        literal = t.literals[uint64(progress.propagated)]
        progress.propagated += 1
        for at in span(f.holders, literal):
            r = f.holders.items[uint64(at)]
            t.rooms[uint64(r)] -= f.holders.values[uint64(at)]
            if t.rooms[uint64(r)] < 0:
                conflict = -2 - r
            elif conflict == DECIDED:
                follow_knapsack(f, t, r)
        progress.work += 20 + 5 * len(span(f.holders, literal))
        if conflict == DECIDED:
            conflict = _follow_clauses(t, literal ^ 1)
    return conflict


@inline
def list_causes(f: Formula, t: Trail, reason: int, forced: int) -> int:
    """Put in `t.causes` true literals that made `reason` force a literal, or break if that is -1.

    Gives their number.
    """
    count = 0
    if reason >= 0:
        for at in range(reason + LITERALS, reason + LITERALS + t.clauses[uint64(reason + SIZE)]):
            t.causes[uint64(count)] = t.clauses[uint64(at)] ^ 1
            count += t.clauses[uint64(at)] != forced
        t.progress.work += 5 + 3 * count
        return count
    r = -2 - reason
    room, before = t.capacities[uint64(r)], t.progress.assigned
    if forced >= 0:
        before = t.places[uint64(forced >> 1)]
        for at in span(f.holders, forced ^ 1):
            room -= f.holders.values[uint64(at)] * (f.holders.items[uint64(at)] == r)
    for at in span(f.knapsacks, r):
        literal = f.knapsacks.items[uint64(at)]
        if room < 0:
            break
        if t.truths[uint64(literal)] > 0 and t.places[uint64(literal >> 1)] < before:
            t.causes[uint64(count)], count = literal, count + 1
            room -= f.knapsacks.values[uint64(at)]
        t.progress.work += 1
    t.progress.work += 10 + 3 * count
    return count


@inline
def rise_in_queue(t: Trail, j: int) -> None:
    """Move j up the heap as far as its activity takes it."""
    at = t.ranks[uint64(j)]
    while at and t.activities[uint64(t.queue[uint64(at - 1 >> 1)])] < t.activities[uint64(j)]:
        t.queue[uint64(at)] = parent = t.queue[uint64(at - 1 >> 1)]
        t.ranks[uint64(parent)], at = at, at - 1 >> 1
        t.progress.work += 3
    t.queue[uint64(at)], t.ranks[uint64(j)] = j, at


@inline
def most_active(t: Trail) -> int:
    """Take the first variable off the heap."""
    progress, top, at = t.progress, t.queue[0], 0
    progress.queued -= 1
    last = t.queue[uint64(progress.queued)]
    while 2 * at + 1 < progress.queued:
        child = 2 * at + 1
        left, right = t.queue[uint64(child)], t.queue[uint64(child + 1)]
        child += t.activities[uint64(right)] > t.activities[uint64(left)]
        if t.activities[uint64(t.queue[uint64(child)])] <= t.activities[uint64(last)]:
            break
        t.queue[uint64(at)] = t.queue[uint64(child)]
        t.ranks[uint64(t.queue[uint64(at)])], at = at, child
        progress.work += 4
    t.queue[uint64(at)], t.ranks[uint64(last)] = last, at
    t.ranks[uint64(top)] = -1
    return top


@inline
def backjump(f: Formula, t: Trail, level: int) -> None:
    """Open every variable that was set after so many decisions."""
    progress = t.progress
    while progress.assigned and t.levels[uint64(t.literals[progress.assigned - 1] >> 1)] > level:
        progress.assigned -= 1
        literal = t.literals[uint64(progress.assigned)]
        j = literal >> 1
        if progress.assigned < progress.propagated:
            for at in span(f.holders, literal):
                t.rooms[uint64(f.holders.items[uint64(at)])] += f.holders.values[uint64(at)]
        t.truths[uint64(literal)] = t.truths[uint64(literal ^ 1)] = 0
        t.phases[uint64(j)] = literal & 1
        if t.ranks[uint64(j)] < 0:
            t.ranks[uint64(j)] = progress.queued
            progress.queued += 1
            rise_in_queue(t, j)
        progress.work += 6
    progress.level, progress.propagated = level, min(progress.propagated, progress.assigned)
