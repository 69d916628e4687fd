"""A weighted search: greedy moves, chains, and rising weights at a local optimum."""

from typing import Any

import numpy as np
from numba import uint64

from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.constrained.progress import goes_on
from ge_qubo.kernels.meter import below
from ge_qubo.kernels.weighting.choices import (
    NONE,
    Pick,
    best_integer_change,
    best_mender,
    best_promising,
    is_too_dear,
    plan,
    plan_exact_pair,
    way_out,
)
from ge_qubo.kernels.weighting.ledger import Design, Ledger, Program, Rules
from ge_qubo.kernels.weighting.ratings import rise_factor
from ge_qubo.kernels.weighting.reliefs import add_weight, flip, gain, keep_if_best, settle, tie

_STEP_PRICE = 30
_LARGEST = 1e100  # of a rise; beyond it, all weights are scaled down
_MOST_PASSES = 200  # of the greedy rule


@inline
def _reweigh(meter: Any, p: Program, s: Ledger, rules: Rules | None, d: Design) -> None:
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
        if rules is not None:
            rise *= rise_factor(meter, p, s, rules.rise, k)
        add_weight(p, s, number, rise * is_over, rise * (not is_over))
    if not progress.broken:
        progress.cost_weight += d.pressure * progress.rise + d.growth * progress.cost_weight
    elif is_too_dear(s, 0.0):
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
def _next_link(meter: Any, p: Program, s: Ledger, samples: int) -> Pick:
    """The best move for the row that the chain broke last, of those that are still broken."""
    progress, pick = s.progress, NONE
    while progress.fresh and pick[0] < 0:
        number = s.fresh[uint64(progress.fresh - 1)]
        if s.rows[uint64(number)].place >= 0:
            pick = best_mender(meter, p, s, None, number, samples, pick, False)
        progress.fresh -= pick[0] < 0
    return pick


@inline
def _plan_step(meter: Any, p: Program, s: Ledger, rules: Rules | None, d: Design) -> bool:
    """Plan a move that gains, or else a chain, or else raise weights and plan a move anyway.

    Says whether it has begun a chain.
    """
    progress = s.progress
    progress.step, progress.idle = progress.step + 1, progress.idle + 1
    progress.work += _STEP_PRICE
    pick, is_chain = best_promising(meter, p, s, rules, d.samples), False
    if pick[0] < 0 and not progress.broken:
        pick = best_integer_change(meter, p, s, d.samples)
    if pick[0] < 0:
        is_chain, progress.fresh = progress.tries < d.tries, 0
        progress.tries = progress.tries + 1 if is_chain else 0
        if not is_chain:
            if plan_exact_pair(p, s):
                progress.tries = d.tries
                return True
            _reweigh(meter, p, s, rules, d)
        pick = way_out(meter, p, s, rules, d)
    if pick[0] >= 0:
        plan(p, s, pick)
    return is_chain and pick[0] >= 0


@kernel
def search(meter: Any, p: Program, s: Ledger, d: Design, rules: Rules | None) -> None:
    """Make moves until the patience ends or the pause is due.

    A chain follows a first move by moves that mend what it broke. It is then cut back to the flip
    at which it had gained most, which may be its start. One loop makes all flips and takes them
    back, so that `flip` is compiled once.
    """
    progress = s.progress
    links = length = kept = 0  # the chain's moves, its flips, and how many of those stay
    total = most = 0.0  # its gain so far, and at best
    while True:
        if progress.pending:
            progress.pending -= 1
            j = s.pending[progress.pending]
            v = s.variables[uint64(j)]
            v.flipped, v.tabu = progress.step, d.tenure + 1 + below(meter, d.spread + 1)
            if links:
                s.chain[length], length, total = j, length + 1, total + gain(p, s, j)
                kept, most = (length, total) if total > most else (kept, most)
            if rules is not None:
                rules.flips[uint64(j)] += 1
                rules.tally.flips += 1
            meter.moves += 1
        elif links:
            has_room = links < d.chain and length + len(s.pending) <= len(s.chain)
            pick = _next_link(meter, p, s, d.samples) if has_room else NONE
            if pick[0] >= 0:
                plan(p, s, pick)
            links = links + 1 if pick[0] >= 0 else 0
            progress.tries *= kept == 0
            continue
        elif length > kept:
            length -= 1
            j = s.chain[length]
            s.variables[uint64(j)].tabu *= length == 0  # so that the next chain begins elsewhere
        elif goes_on(meter, progress) and settle(meter, s):
            links = int(_plan_step(meter, p, s, rules, d))
            length, kept, total, most = 0, 0, 0.0, tie(s)
            continue
        else:
            return
        flip(p, s, j)
        if keep_if_best(s):
            progress.idle = 0


@kernel
def greedy(meter: Any, p: Program, s: Ledger, order: np.ndarray) -> None:
    """Mend the rows by the flips that do most for their cost, and then take any free saving.

    The first part is Chvátal's rule, to within a tenth: each pass over the variables takes those
    whose ratio is near the best that the last pass saw. The second tries them in `order`.
    """
    progress, wanted = s.progress, np.inf
    for number in range(_MOST_PASSES + 1):
        is_last, best = number == _MOST_PASSES or not (progress.broken and wanted > 0), 0.0
        for j in order:
            v = s.variables[uint64(j)]
            ratio = v.relief / max(-v.saving, 1e-3) if v.relief > tie(s) else 0.0
            if (v.saving > 0 and gain(p, s, j) > -tie(s)) if is_last else ratio >= wanted:
                flip(p, s, j)
                keep_if_best(s)
                if not settle(meter, s):
                    return
            else:
                best = max(best, ratio)
        wanted = 0.9 * best
        progress.work += 3 * len(order)
        if not settle(meter, s) or is_last:
            return
