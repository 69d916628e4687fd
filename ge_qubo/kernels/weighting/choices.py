"""Choosing the next move of a weighted search: a flip, a change of an integer, or a pair.

Given `rules`, the moves that are looked at are also listed, for a formula to choose among. Given
None, numba leaves that code out.
"""

from typing import Any

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler.jit import inline
from ge_qubo.kernels.constrained.layouts import TOLERANCE
from ge_qubo.kernels.constrained.state import span
from ge_qubo.kernels.meter import below, uniform
from ge_qubo.kernels.weighting.ledger import Design, Ledger, Program, Rules
from ge_qubo.kernels.weighting.ratings import offer, top_rated
from ge_qubo.kernels.weighting.reliefs import ROW_PRICE, gain, relief_of_load, tie

_LOOK_PRICE = 4
# A variable, the move's gain, and 0 for a flip; or an integer's lowest bit, the gain, its change.
Pick = tuple[int, float, int]
NONE = (-1, -np.inf, 0)


@inline
def _better(s: Ledger, pick: Pick, j: int, value: float, change: int) -> Pick:
    """The one that gains more, or else the one that has rested longer. Never a tabu one."""
    v, margin = s.variables[uint64(j)], tie(s)
    if value < pick[1] - margin or v.flipped + v.tabu > s.progress.step:
        return pick
    is_older = pick[0] >= 0 and v.flipped < s.variables[uint64(pick[0])].flipped
    return (int64(j), value, int64(change)) if value > pick[1] + margin or is_older else pick


@inline
def _value_and_range(p: Program, s: Ledger, integer: int) -> tuple[float, float]:
    value = top = 0.0
    for at in span(p.integers, integer):
        size = p.integers.values[uint64(at)]
        value, top = value + size * s.variables[uint64(p.integers.items[uint64(at)])].x, top + size
    return value, top


@inline
def _slope(p: Program, s: Ledger, j: int) -> float:
    """A change d of the integer whose lowest bit is j costs slope * d + curvature * d^2."""
    v = s.variables[uint64(j)]
    return (v.saving + p.curvatures[uint64(p.integer_of[uint64(j)])]) * (2 * v.x - 1)


@inline
def _with_change(
    p: Program, s: Ledger, rules: Rules | None, pick: Pick, j: int, wanted: float
) -> Pick:
    """`pick`, or changing the integer whose lowest bit is j, as far as its range allows."""
    integer, progress = p.integer_of[uint64(j)], s.progress
    value, top = _value_and_range(p, s, integer)
    change = min(max(wanted, -value), top - value)
    if change == 0:
        return pick
    total = -progress.cost_weight * change * (_slope(p, s, j) + p.curvatures[integer] * change)
    for at in span(p.columns, j):
        r = s.rows[uint64(p.columns.items[uint64(at)])]
        total += relief_of_load(s, r, change * p.columns.values[uint64(at)])
    progress.work += 20 + ROW_PRICE * len(span(p.columns, j))
    if rules is not None:
        saving = -change * (_slope(p, s, j) + p.curvatures[integer] * change)
        offer(s, rules, j, total, saving, int64(change))
    return _better(s, pick, j, total, int64(change))


@inline
def _with_saving(p: Program, s: Ledger, rules: Rules | None, pick: Pick, bit: int) -> Pick:
    """Try an integer's step downhill, and its cheapest value among those that break no more."""
    integer = p.integer_of[uint64(bit)]
    j = p.integers.items[p.integers.starts[uint64(integer)]]
    slope, curvature = _slope(p, s, j), p.curvatures[uint64(integer)]
    way, reach = -np.sign(slope), abs(slope) / (2 * curvature) + 0.5 if curvature > 0 else 1e18
    for at in span(p.columns, j):
        r, effect = s.rows[uint64(p.columns.items[uint64(at)])], way * p.columns.values[uint64(at)]
        room = r.high - r.load if effect > 0 else r.load - r.low
        reach = min(reach, (room + TOLERANCE) / abs(effect))
    pick = _with_change(p, s, rules, pick, j, way)
    return _with_change(p, s, rules, pick, j, way * np.floor(reach)) if reach >= 2 else pick


@inline
def best_promising(meter: Any, p: Program, s: Ledger, rules: Rules | None, samples: int) -> Pick:
    """The best of a sample of the variables that gain, if any does."""
    progress, pick, looked = s.progress, (-1, 2 * tie(s), 0), 0
    while looked < min(samples, progress.promising):
        k = looked if progress.promising <= samples else below(meter, progress.promising)
        j = s.promising[uint64(k)]
        v = s.variables[uint64(j)]
        progress.work += _LOOK_PRICE
        if v.relief + progress.cost_weight * v.saving > tie(s):
            value = gain(p, s, j)
            pick, looked = _better(s, pick, j, value, 0), looked + 1
            if rules is not None and value > 3 * tie(s):  # as `_better` demands of the first
                offer(s, rules, j, value, v.saving, 0)
        else:
            progress.promising -= 1
            s.promising[uint64(k)], v.is_promising = s.promising[uint64(progress.promising)], 0
    if rules is not None:
        return top_rated(meter, p, s, rules, rules.choose, pick)
    return pick


@inline
def best_integer_change(meter: Any, p: Program, s: Ledger, samples: int) -> Pick:
    """The best change that gains, among a sample of the integers whose cost is convex.

    No single flip need show such a change: from 256, the step to 255 takes nine.
    """
    pick, count = (-1, 2 * tie(s), 0), len(p.curvatures)
    for k in range(min(samples, count)):
        integer = k if count <= samples else below(meter, count)
        s.progress.work += 1
        if p.curvatures[uint64(integer)] > 0:
            pick = _with_saving(p, s, None, pick, p.integers.items[p.integers.starts[integer]])
    return pick


@inline
def _best_saver(meter: Any, p: Program, s: Ledger, rules: Rules | None, samples: int) -> Pick:
    """The best of a sample of the moves that lower the cost."""
    progress, pick, looked = s.progress, NONE, 0
    while looked < min(samples, progress.savers):
        k = looked if progress.savers <= samples else below(meter, progress.savers)
        j = s.savers[uint64(k)]
        progress.work += _LOOK_PRICE
        if s.variables[uint64(j)].saving <= 0:
            progress.savers -= 1
            s.savers[uint64(k)] = s.savers[uint64(progress.savers)]
            s.variables[uint64(j)].is_saver = 0
        elif len(p.curvatures) and p.integer_of[uint64(j)] >= 0:
            pick, looked = _with_saving(p, s, rules, pick, j), looked + 1
        else:
            value = gain(p, s, j)
            pick, looked = _better(s, pick, j, value, 0), looked + 1
            if rules is not None:
                offer(s, rules, j, value, s.variables[uint64(j)].saving, 0)
    return pick


@inline
def best_mender(
    meter: Any,
    p: Program,
    s: Ledger,
    rules: Rules | None,
    number: int,
    samples: int,
    pick: Pick,
    at_random: bool,
) -> Pick:
    """`pick`, or a better move that takes a broken row towards its bounds.

    An integer takes a step, or goes as far as mends the row. A long row gives only a sample, from
    a random place on.
    """
    r, entries, progress = s.rows[uint64(number)], span(p.rows, number), s.progress
    missing = r.low - r.load if r.load < r.low else r.high - r.load
    at, left, work = entries.start, len(entries), 0
    if number < progress.long:
        at, left = at + below(meter, left), samples
    for _ in entries:
        j = p.rows.items[uint64(at)]
        if len(p.curvatures) and p.integer_of[uint64(j)] >= 0:
            if j == p.integers.items[p.integers.starts[uint64(p.integer_of[uint64(j)])]]:
                steps = missing / p.rows.values[uint64(at)]
                way, steps = np.sign(steps), np.ceil(abs(steps) - TOLERANCE)
                pick, left = _with_change(p, s, rules, pick, j, way * steps), left - 1
                pick = _with_change(p, s, rules, pick, j, way) if steps > 1 else pick
        elif missing * s.effects[uint64(at)] > 0:
            value = uniform(meter) * progress.rise if at_random else gain(p, s, j)
            pick, left, work = _better(s, pick, j, value, 0), left - 1, work + 2
            if rules is not None:
                offer(s, rules, j, value, s.variables[uint64(j)].saving, 0)
        at, work = at + 1 if at + 1 < entries.stop else entries.start, work + 1
        if not left:
            break
    progress.work += work
    return pick


@inline
def way_out(meter: Any, p: Program, s: Ledger, rules: Rules | None, d: Design) -> Pick:
    """A move that mends a broken row, or one that saves if the cost is what must fall.

    A quadratic cost has minima of its own, which are left by the best of some random flips.
    """
    progress, pick, at_random = s.progress, NONE, False
    if not progress.broken or (is_too_dear(s, 0.0) and below(meter, 2)):
        pick = _best_saver(meter, p, s, rules, d.samples)
        # Asked only now, since the list may have held variables that no longer save.
        if not progress.broken and not progress.savers:
            for _ in range(d.samples):
                j = below(meter, len(s.variables))
                pick = _better(s, pick, j, gain(p, s, j), 0) if p.is_free[uint64(j)] else pick
            progress.work += _LOOK_PRICE * d.samples
    else:
        at_random = d.noise > 0 and uniform(meter) < d.noise
        for _ in range(min(d.rows, progress.broken)):
            number = s.broken[uint64(below(meter, progress.broken))]
            pick = best_mender(meter, p, s, rules, number, d.samples, pick, at_random)
    if rules is not None:
        rules.tally.offered *= not at_random
        return top_rated(meter, p, s, rules, rules.escape, pick)
    return pick


@inline
def is_too_dear(s: Ledger, saving: float) -> bool:
    """Whether, even with this saving, the cost is no lower than a known feasible solution's."""
    return not s.progress.fewest and s.progress.value - saving >= s.progress.best_value


@inline
def plan(p: Program, s: Ledger, pick: Pick) -> None:
    """Put the flips of a move on the stack of pending ones."""
    j, progress = pick[0], s.progress
    if not pick[2]:
        s.pending[0], progress.pending = j, 1
        return
    bits = span(p.integers, p.integer_of[uint64(j)])
    value = _value_and_range(p, s, p.integer_of[uint64(j)])[0] + pick[2]
    # The last bit is set only if the powers of two before it fall short.
    needs_last = value >= 2.0 ** (len(bits) - 1)
    pattern = int64(value - needs_last * p.integers.values[bits.stop - 1])
    pattern |= int64(needs_last) << len(bits) - 1
    for at in bits:
        bit = p.integers.items[uint64(at)]
        if s.variables[uint64(bit)].x != pattern >> at - bits.start & 1:
            s.pending[progress.pending] = bit
            progress.pending += 1


@inline
def plan_exact_pair(p: Program, s: Ledger) -> bool:
    """Look for two flips that mend all the uneven equations at once, and give a new best.

    Flips hit such equations too seldom by chance. A flip's *signature* is a linear hash of what it
    adds to them, so for each first flip the second can be looked up in a table.
    """
    progress, mask = s.progress, len(p.by_signature) - 1
    if not (progress.residue and 0 < progress.broken <= 8):
        return False
    entries = span(p.rows, s.broken[0])
    count = min(len(entries), 256)
    progress.work += 4 * count
    for k in range(count):
        j = p.rows.items[uint64(entries.stop - 1 - k)]
        first = s.variables[uint64(j)]
        wanted = -(progress.residue + (1 - 2 * first.x) * p.signatures[uint64(j)])
        at = abs(wanted) >> 20 & mask
        while p.by_signature[uint64(at)] >= 0:
            other, at = p.by_signature[uint64(at)], at + 1 & mask
            second = s.variables[uint64(other)]
            fits = other != j and (1 - 2 * second.x) * p.signatures[uint64(other)] == wanted
            if fits and not is_too_dear(s, first.saving + second.saving):
                s.pending[0], s.pending[1], progress.pending = j, other, 2
                return True
    return False
