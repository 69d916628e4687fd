"""Choosing a variable by its key. Ties break at random, and -1 means that there is none."""

from typing import Any

from numba import uint64

from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.compiler.jit import by_types, inline
from ge_qubo.kernels.flips.walker import lock, unlock
from ge_qubo.kernels.layout import BEST, FIRST, LANES, NEXT, SOME, SOME_NEXT, WORST, Rule, Walker
from ge_qubo.kernels.meter import below, random_lane
from ge_qubo.kernels.storage import FREE, find_in_block, first_block, first_group, is_dense

ANY = 1  # a floor that every real key reaches, and no padding
# Ties between groups fall the same way for about so many choices. Drawing afresh each time would
# scatter the moves over a large graph, and miss the cache at each.
GROUP_STAY = 4096
SCAN_PRICE = 4  # for the keys of one block


@inline
def improving(w: Walker) -> int:
    """The least key of a variable whose flip gains."""
    return v.bias_of(w.keys) + 1


@inline
def best(w: Walker, side: int, floor: int) -> int:
    """The variable of one side with the largest key, if that reaches `floor`."""
    while True:
        group, promised = 0, 0
        if w.tally.groups > 1:
            group, promised = _best_group(w, side, floor)
            if group < 0:
                return -1
        bounds = v.load(w.tops, first_block(w, side) + group * LANES)
        top = v.largest(bounds)
        if w.tally.groups > 1 and top < promised:
            w.tops[uint64(first_group(w, side) + group)] = top
            w.meter.spent += w.tally.look_price
            continue
        if top < floor:
            return -1
        w.meter.spent += w.tally.look_price
        block = group * LANES + random_lane(w.meter, v.at_least(bounds, v.splat(top, bounds)))
        k = find_in_block(w.couplings, w, block, side, top)
        if k >= 0:
            return k


@inline
def _best_group(w: Walker, side: int, floor: int) -> tuple[int, int]:
    first, count = first_group(w, side), (w.tally.groups + 63) >> 6
    bounds = v.load(w.tops, first)
    for chunk in range(1, count):
        bounds = v.maximum(bounds, v.load(w.tops, first + chunk * LANES))
    top = v.largest(bounds)
    if top < floor:
        return -1, top
    if w.tops[first + w.tally.group] == top and below(w.meter, GROUP_STAY) > 0:
        return w.tally.group, top
    chunk = below(w.meter, count) if count > 1 else 0
    while True:
        found = v.at_least(v.load(w.tops, first + chunk * LANES), v.splat(top, bounds))
        if found:
            w.tally.group = chunk * LANES + random_lane(w.meter, found)
            return w.tally.group, top
        chunk = chunk + 1 if chunk + 1 < count else 0


@inline
def take_best(w: Walker, count: int, floor: int) -> int:
    """Lock up to `count` of the best free variables, list them in `order`, and say how many."""
    for taken in range(count):
        k = best(w, FREE, floor)
        if k < 0:
            return taken
        lock(w, k)
        w.order[taken] = k
    return count


@inline
def put_back(w: Walker, count: int) -> None:
    for taken in range(count):
        unlock(w, w.order[taken])


@inline
def one_of_best(w: Walker, count: int, floor: int) -> int:
    """A random one of the `count` best free variables."""
    rank = below(w.meter, count)
    taken = take_best(w, rank + 1, floor)
    put_back(w, taken)
    if taken == 0:
        return -1
    return w.order[rank if rank < taken else below(w.meter, taken)]


@inline
def next_reaching(w: Walker, place: int, end: int, floor: int) -> int:
    """The first place before `end` whose free key reaches `floor`, else `end`.

    Places go round: place n is variable 0 again.
    """
    n, floors = w.tally.n, v.splat(floor, w.keys)
    while place < end:
        w.meter.spent += SCAN_PRICE
        i = place if place < n else place - n
        block = i >> 6
        keys = v.load(w.keys, block * LANES)
        found = v.at_least(keys, floors)
        if found >> uint64(i & 63):
            return min(end, place + v.lowest_bit(found >> uint64(i & 63)))
        following = block + 1
        if not is_dense(w.couplings):  # its bounds say which blocks to skip
            w.tops[block] = v.largest(keys)
            w.meter.spent += 2 * SCAN_PRICE
            hopeful = v.at_least(v.load(w.tops, following & -LANES), floors)
            following += min(v.lowest_bit(hopeful >> uint64(following & 63)), 64 - (following & 63))
        place += min(following * LANES, n) - i
    return end


def choose(w: Walker, rule: Rule) -> int:
    """A free variable whose flip gains. `plugins/calls.py` adds the code for users' rules."""
    raise TypeError("only compiled code can call this")


def _by_kind(w: Walker, rule: Any) -> int:
    if rule.kind == BEST:
        return best(w, FREE, improving(w))
    n = w.tally.n
    origin = w.tally.cursor if rule.kind in (NEXT, SOME_NEXT) else 0
    window = rule.size if rule.kind in (SOME, SOME_NEXT) else n
    start = origin if rule.kind in (FIRST, NEXT) else origin + below(w.meter, window)
    wanted, chosen = rule.size if rule.kind == WORST else 1, -1
    # From the start to the window's end, round to the start again, then all outside the window.
    for place, end in ((start, origin + window), (origin, start), (origin + window, origin + n)):
        while wanted > 0:
            place = next_reaching(w, place, end, improving(w))
            if place == end:
                break
            k = place if place < n else place - n
            if chosen < 0 or w.keys[k] < w.keys[chosen]:
                chosen = k
            wanted, place = wanted - 1, place + 1
    w.meter.spent += w.tally.look_price
    w.tally.cursor = (origin + window if rule.kind == SOME_NEXT else chosen + 1) % n
    return chosen


by_types(choose, lambda _, rule: _by_kind if rule.instance_class is Rule else None)
