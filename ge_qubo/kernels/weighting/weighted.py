"""The moves of a weighted search: greedy flips, chains, and escapes from a local optimum."""

from typing import Any

import numpy as np
from numba import uint64

from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.constrained.progress import goes_on
from ge_qubo.kernels.constrained.state import span
from ge_qubo.kernels.meter import below, uniform
from ge_qubo.kernels.weighting.ledger import Design, Ledger, Program
from ge_qubo.kernels.weighting.reliefs import add_weight, flip, gain, keep_if_best, settle, tie

_LOOK_PRICE, _STEP_PRICE = 4, 20
_LARGEST = 1e100  # of a rise; beyond it, all weights are scaled down
_MOST_PASSES = 200  # of the greedy rule
_NONE = (-1, -np.inf)  # no variable, and its gain
Pick = tuple[int, float]


@inline
def _better(s: Ledger, pick: Pick, j: int, value: float) -> Pick:
    """The one that gains more, or else the one that has rested longer. Never a tabu one."""
    v, margin = s.variables[uint64(j)], tie(s)
    if value < pick[1] - margin or v.flipped + v.tabu > s.progress.step:
        return pick
    if value > pick[1] + margin or (
        pick[0] >= 0 and v.flipped < s.variables[uint64(pick[0])].flipped
    ):
        return j, value
    return pick


@inline
def _best_promising(meter: Any, p: Program, s: Ledger, samples: int) -> Pick:
    """The best of a sample of the variables that gain, if any does."""
    progress, pick, looked = s.progress, (-1, 2 * tie(s)), 0
    while looked < min(samples, progress.promising):
        k = looked if progress.promising <= samples else below(meter, progress.promising)
        j = s.promising[uint64(k)]
        v = s.variables[uint64(j)]
        progress.work += _LOOK_PRICE
        if v.relief + progress.cost_weight * v.saving > tie(s):
            pick, looked = _better(s, pick, j, gain(p, s, j)), looked + 1
        else:
            progress.promising -= 1
            s.promising[uint64(k)], v.is_promising = s.promising[uint64(progress.promising)], 0
    return pick


@inline
def _best_saver(meter: Any, p: Program, s: Ledger, samples: int) -> Pick:
    """The best of a sample of the variables whose flip lowers the cost."""
    progress, pick, looked = s.progress, _NONE, 0
    while looked < min(samples, progress.savers):
        k = looked if progress.savers <= samples else below(meter, progress.savers)
        j = s.savers[uint64(k)]
        progress.work += _LOOK_PRICE
        if s.variables[uint64(j)].saving > 0:
            pick, looked = _better(s, pick, j, gain(p, s, j)), looked + 1
        else:
            progress.savers -= 1
            s.savers[uint64(k)] = s.savers[uint64(progress.savers)]
            s.variables[uint64(j)].is_saver = 0
    return pick


@inline
def _best_mender(
    meter: Any, p: Program, s: Ledger, number: int, samples: int, pick: Pick, at_random: bool
) -> Pick:
    """`pick`, or a better flip that moves a broken row towards its bounds.

    A long row gives only a sample, from a random place on.
    """
    r, entries, progress = s.rows[uint64(number)], span(p.rows, number), s.progress
    way, at = 1.0 if r.load < r.low else -1.0, entries.start
    left = len(entries)
    if number < progress.long:
        at, left = at + below(meter, left), samples
    for _ in entries:
        if way * s.effects[uint64(at)] > 0:
            j = p.rows.items[uint64(at)]
            value = uniform(meter) * progress.rise if at_random else gain(p, s, j)
            pick, left = _better(s, pick, j, value), left - 1
            progress.work += 1
            if not left:
                break
        at = at + 1 if at + 1 < entries.stop else entries.start
        progress.work += 1
    return pick


@inline
def _way_out(meter: Any, p: Program, s: Ledger, d: Design) -> Pick:
    """A flip that mends a broken row, or one that saves if the cost is what must fall."""
    progress = s.progress
    too_dear = not progress.fewest and progress.value >= progress.best_value - 1e-9
    if not progress.broken or (too_dear and below(meter, 2)):
        return _best_saver(meter, p, s, d.samples)
    pick, at_random = _NONE, d.noise > 0 and uniform(meter) < d.noise
    for _ in range(min(d.rows, progress.broken)):
        number = s.broken[uint64(below(meter, progress.broken))]
        pick = _best_mender(meter, p, s, number, d.samples, pick, at_random)
    return pick


@inline
def _reweigh(p: Program, s: Ledger, d: Design) -> None:
    """Make the broken rows heavier, or else the cost.

    Old weights decay in that each rise is larger than the last, which touches no other row.
    """
    progress = s.progress
    for k in range(progress.broken):
        number = s.broken[k]
        r = s.rows[uint64(number)]
        is_over, rise = r.load > r.high, progress.rise / r.unit
        if d.damping:
            rise /= 1 + d.damping * (r.over if is_over else r.under) / rise
        if d.urgency:
            rise *= 1 + d.urgency * (max(r.load - r.high, r.low - r.load) / r.unit - 1)
        add_weight(p, s, number, rise * is_over, rise * (not is_over))
    if not progress.broken:
        progress.cost_weight += d.pressure * progress.rise + d.growth * progress.cost_weight
    elif not progress.fewest and progress.value >= progress.best_value - 1e-9:
        progress.cost_weight += d.insistence * progress.rise
    progress.rise *= 1 + d.decay
    if max(progress.rise, progress.cost_weight) > _LARGEST:
        _scale_down(s)


@inline
def _scale_down(s: Ledger) -> None:
    progress = s.progress
    progress.cost_weight /= _LARGEST
    progress.rise = max(progress.rise / _LARGEST, 1 / _LARGEST)
    for r in s.rows:
        r.over, r.under = r.over / _LARGEST, r.under / _LARGEST
    for v in s.variables:
        v.relief /= _LARGEST
    progress.work += len(s.rows) + len(s.variables)


@inline
def _next_in_chain(meter: Any, p: Program, s: Ledger, samples: int) -> Pick:
    """The best flip for the row that the chain broke last, of those that are still broken."""
    progress, pick = s.progress, _NONE
    while progress.fresh and pick[0] < 0:
        number = s.fresh[uint64(progress.fresh - 1)]
        if s.rows[uint64(number)].place >= 0:
            pick = _best_mender(meter, p, s, number, samples, pick, False)
        progress.fresh -= pick[0] < 0
    return pick


@kernel
def search(meter: Any, p: Program, s: Ledger, d: Design) -> None:
    """Make flips that gain, and at a local optimum try chains, raise weights and flip anyway.

    A chain follows a first flip by flips that mend what it broke. It is then cut back to the point
    where it had gained most, which may be its start. One loop makes all flips, so that `flip` is
    compiled once.
    """
    progress = s.progress
    length = kept = tries = 0  # the chain's flips; how many of them stay; chains that failed
    total = most = 0.0  # its gain so far, and at best
    is_undoing = False
    while length or (goes_on(meter, progress) and settle(meter, s)):
        pick, is_link = _NONE, length > 0
        if is_link and not is_undoing and length < d.chain:
            pick = _next_in_chain(meter, p, s, d.samples)
        if is_link and pick[0] < 0:
            is_undoing = length > kept
            if is_undoing:
                length -= 1
                flip(p, s, s.chain[length])
                s.variables[uint64(s.chain[length])].tabu *= length == 0
                is_undoing = length > kept
            if not is_undoing:
                tries, length = 0 if kept else tries + 1, 0
            continue
        if not is_link:
            progress.step += 1
            progress.idle += 1
            progress.work += _STEP_PRICE
            pick = _best_promising(meter, p, s, d.samples)
            if pick[0] < 0:
                is_link = tries < d.tries
                if not is_link:
                    _reweigh(p, s, d)
                pick, tries = _way_out(meter, p, s, d), tries * is_link
                if pick[0] < 0:
                    tries += is_link
                    continue
                progress.fresh, kept, total, most = 0, 0, 0.0, tie(s)
        j = pick[0]
        if is_link:
            s.chain[length], length, total = j, length + 1, total + gain(p, s, j)
            kept, most = (length, total) if total > most else (kept, most)
        flip(p, s, j)
        v = s.variables[uint64(j)]
        v.flipped, v.tabu = progress.step, d.tenure + 1 + below(meter, d.spread + 1)
        meter.moves += 1
        if keep_if_best(s):
            progress.idle = 0


@kernel
def greedy(meter: Any, p: Program, s: Ledger, order: np.ndarray) -> None:
    """Mend the rows by the flips that do most for their cost, and then take any free saving.

    The first part is Chvátal's rule, to within a tenth: each pass over the variables takes those
    whose ratio is near the best that the last pass saw. The second tries them in `order`.
    """
    progress, wanted = s.progress, np.inf
    for _ in range(_MOST_PASSES):
        if not (progress.broken and wanted > 0 and settle(meter, s)):
            break
        best = 0.0
        for j in order:
            v = s.variables[uint64(j)]
            if v.relief > tie(s):
                ratio = v.relief / max(-v.saving, 1e-3)
                if ratio >= wanted:
                    flip(p, s, j)
                else:
                    best = max(best, ratio)
        wanted = 0.9 * best
        progress.work += 2 * len(order)
    keep_if_best(s)
    for j in order:
        v = s.variables[uint64(j)]
        if v.saving > 0 and gain(p, s, j) > -tie(s):
            flip(p, s, j)
            keep_if_best(s)
        progress.work += _LOOK_PRICE
        if not settle(meter, s):
            return
