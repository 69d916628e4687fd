"""Descent by flipping up to r variables at once.

Let no smaller set of flips gain. Then a set that gains is connected by pairs that help each other,
and each of its parts loses less than the rest can give back. Only such sets are tried, each once,
from the member that loses least.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.flips.selection import best, improving
from ge_qubo.kernels.flips.walker import gain, move
from ge_qubo.kernels.layout import Walker
from ge_qubo.kernels.meter import afford
from ge_qubo.kernels.storage import FREE, edge, is_dense, row

SCAN_PRICE = 2  # for each variable, in listing the candidates
TRIAL_PRICE = 4
MEMBER_PRICE = 12


class Growth(NamedTuple):
    """A set as it grows. Between searches, `help` and `listed` are all zero."""

    help: np.ndarray  # what the members add to each variable's gain
    listed: np.ndarray  # whether a variable is in the frontier
    frontier: np.ndarray  # the root, then whoever a member helps
    places: np.ndarray  # of each member in the frontier
    ends: np.ndarray  # the frontier's length before each member joined
    largest_help: float  # that one variable can give another
    entry_price: int  # for reading 16 couplings


def new_growth(n: int, r: int, largest_weight: int, entry_price: int) -> Growth:
    lists = np.zeros(n, np.int64), np.zeros(n, np.bool_), np.zeros(n, np.int64)
    members = np.zeros(r, np.int64), np.zeros(r, np.int64)
    return Growth(*lists, *members, 2.0 * largest_weight, entry_price)


@inline
def _is_candidate(w: Walker, growth: Growth, i: int, size: int) -> bool:
    return gain(w, i) + growth.largest_help * (size - 1) > 0


@inline
def _spread(w: Walker, growth: Growth, i: int, sign: int, size: int, count: int, end: int) -> int:
    """Add the help of member i, or take it back, and give the frontier's new end.

    On dense storage, the `count` candidates in `order` are fewer than the entries of a row.
    """
    first, last = (0, count) if is_dense(w.couplings) else row(w.couplings, i)
    w.meter.spent += MEMBER_PRICE + ((last - first) * growth.entry_price >> 4)
    root = growth.frontier[0]
    for at in range(first, last):
        j, weight = edge(w.couplings, i, int64(w.order[at]) if is_dense(w.couplings) else at)
        amount = int64(weight) * (2 - 4 * (w.x[uint64(i)] ^ w.x[uint64(j)]))
        growth.help[uint64(j)] += sign * amount
        if sign > 0 and amount > 0 and not growth.listed[uint64(j)]:
            after_root = gain(w, j) < gain(w, root) or (gain(w, j) == gain(w, root) and j > root)
            if after_root and _is_candidate(w, growth, j, size):
                growth.frontier[end], growth.listed[uint64(j)] = j, True
                end += 1
    return end


@inline
def _gaining_set(w: Walker, growth: Growth, root: int, size: int, count: int) -> int:
    """Search depth first. Gives the number of members at `places`, or 0 if no set gains."""
    growth.frontier[0] = root
    found, depth, place, end, total = 0, 0, 0, 1, 0
    while True:
        if place < end and not found and afford(w.meter, TRIAL_PRICE):
            j = growth.frontier[place]
            grown = total + gain(w, j) + growth.help[j]
            growth.places[depth], growth.ends[depth] = place, end
            if grown > 0:
                found = depth + 1
            elif grown + growth.largest_help * (depth + 1) * (size - depth - 1) > 0:
                depth, total, end = depth + 1, grown, _spread(w, growth, j, 1, size, count, end)
        elif depth > 0:
            depth -= 1
            place = growth.places[depth]
            j = growth.frontier[place]
            _spread(w, growth, j, -1, size, count, end)
            for at in range(growth.ends[depth], end):
                growth.listed[growth.frontier[at]] = False
            total, end = total - gain(w, j) - growth.help[j], growth.ends[depth]
        else:
            return found
        place += 1


@inline
def _descend(w: Walker) -> None:
    while True:
        k = best(w, FREE, improving(w))
        if k < 0 or not move(w, k):
            return


@kernel
def descend(w: Walker, growth: Growth) -> None:
    """Go through the sizes from 2 up, and back to 2 after any pass that gains."""
    _descend(w)
    size = 2
    while size <= len(growth.places) and afford(w.meter, SCAN_PRICE * w.tally.n):
        count, before = 0, w.tally.score
        for i in range(w.tally.n):
            w.order[count] = i
            count += _is_candidate(w, growth, i, size)
        for candidate in range(count):
            found = _gaining_set(w, growth, int64(w.order[candidate]), size, count)
            for member in range(found):
                move(w, growth.frontier[growth.places[member]])
            if w.meter.halted:
                return
            if found:
                _descend(w)
        size = 2 if w.tally.score > before else size + 1
