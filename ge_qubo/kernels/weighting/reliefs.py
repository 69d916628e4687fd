"""Keeping every variable's relief and saving up to date, as variables flip and weights rise.

The first `progress.long` rows are left out of the reliefs, so that no flip costs their length.
`gain` adds their part for the few variables that are looked at.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.constrained.layouts import TOLERANCE
from ge_qubo.kernels.constrained.state import span
from ge_qubo.kernels.meter import afford
from ge_qubo.kernels.storage import edge, is_dense, row
from ge_qubo.kernels.weighting.ledger import Ledger, Program

FLIP_PRICE, ROW_PRICE, SCAN_PRICE, ENTRY_PRICE = 40, 9, 14, 2
_LONG_ROW_PRICE = 6  # there are few, so they stay in the cache
_TIE = 1e-7  # of a weight's rise: gains that are closer count as equal


@inline
def tie(s: Ledger) -> float:
    return _TIE * s.progress.rise


class _Penalty(NamedTuple):
    """A row's penalty as a function of its load. A copy, so that a loop keeps it in registers."""

    low: float
    high: float
    over: float
    under: float
    least: float  # what any violation counts as, however small
    slope: float


@inline
def _penalty_of(s: Ledger, r: Any, over: float, under: float) -> _Penalty:
    return _Penalty(r.low, r.high, over, under, s.progress.flat * r.unit, 1 - s.progress.flat)


@inline
def _at(f: _Penalty, load: float) -> float:
    above, below = load - f.high, f.low - load
    excess, weight = (above, f.over) if above > below else (below, f.under)
    return weight * (f.least + f.slope * excess) if excess > TOLERANCE else 0.0


@inline
def _relief(f: _Penalty, load: float, change: float) -> float:
    return _at(f, load) - _at(f, load + change)


@inline
def relief_of_load(s: Ledger, r: Any, change: float) -> float:
    """By how much a row's penalty would fall if its load changed so."""
    return _relief(_penalty_of(s, r, r.over, r.under), r.load, change)


@inline
def gain(p: Program, s: Ledger, j: int) -> float:
    v, progress = s.variables[uint64(j)], s.progress
    total = v.relief + progress.cost_weight * v.saving
    if progress.long:
        for at in span(p.columns, j):
            number = p.columns.items[uint64(at)]
            if number >= progress.long:
                break
            r, change = s.rows[uint64(number)], (1 - 2 * v.x) * p.columns.values[uint64(at)]
            total += relief_of_load(s, r, change)
            progress.work += _LONG_ROW_PRICE
    return total


@inline
def note(s: Ledger, j: int, cost_weight: float, least: float) -> None:
    """List j as promising, if it gains more than `least`."""
    v = s.variables[uint64(j)]
    if (v.relief + cost_weight * v.saving > least) & (v.is_promising == 0):
        s.promising[uint64(s.progress.promising)], v.is_promising = j, 1
        s.progress.promising += 1


@inline
def _note_saver(s: Ledger, j: int) -> None:
    v = s.variables[uint64(j)]
    if (v.saving > 0) & (v.is_saver == 0):
        s.savers[uint64(s.progress.savers)], v.is_saver = j, 1
        s.progress.savers += 1


@inline
def _shift_evenly(p: Program, s: Ledger, number: int, up: float, down: float) -> None:
    """Add `up` to the relief of the variables that would raise a row, and `down` to the others'."""
    if up == 0 and down == 0:
        return
    entries, cost_weight, least = span(p.rows, number), s.progress.cost_weight, tie(s)
    middle, slope = (up + down) / 2, (up - down) / (2 * s.rows[uint64(number)].reach)
    if max(up, down) > 0:
        for at in entries:
            j = p.rows.items[uint64(at)]
            s.variables[uint64(j)].relief += middle + slope * s.effects[uint64(at)]
            note(s, j, cost_weight, least)
        s.progress.work += SCAN_PRICE + 2 * len(entries)
    else:
        for at in entries:
            j = p.rows.items[uint64(at)]
            s.variables[uint64(j)].relief += middle + slope * s.effects[uint64(at)]
        s.progress.work += SCAN_PRICE + len(entries)


@inline
def _shift_each(p: Program, s: Ledger, first: int, count: int) -> None:
    """Add `s.shifts` to the reliefs of so many entries. They were computed apart, in vectors."""
    cost_weight, least = s.progress.cost_weight, tie(s)
    for k in range(count):
        j = p.rows.items[uint64(first + k)]
        s.variables[uint64(j)].relief += s.shifts[uint64(k)]
        note(s, j, cost_weight, least)
    s.progress.work += 2 * SCAN_PRICE + ENTRY_PRICE * count


@inline
def _follow_load(p: Program, s: Ledger, number: int, old: float) -> None:
    """Mend the reliefs of a row's variables, after its load has changed from `old`."""
    r = s.rows[uint64(number)]
    new, reach = r.load, r.reach
    room = min(r.high - max(old, new), min(old, new) - r.low) + TOLERANCE
    beyond = max(min(old, new) - r.high, r.low - max(old, new)) - TOLERANCE
    if reach <= room or reach < beyond:  # no flip would break or mend it, before or after
        return
    f = _penalty_of(s, r, r.over, r.under)
    if r.is_even:
        up = _relief(f, new, reach) - _relief(f, old, reach)
        _shift_evenly(p, s, number, up, _relief(f, new, -reach) - _relief(f, old, -reach))
        return
    first, count = span(p.rows, number).start, len(span(p.rows, number))
    while abs(s.effects[uint64(first + (count >> 1))]) <= max(room, beyond) and count > 1:
        count >>= 1  # the smaller half of the coefficients changes nothing
    for k in range(count):
        change = s.effects[uint64(first + k)]
        s.shifts[uint64(k)] = _relief(f, new, change) - _relief(f, old, change)
    _shift_each(p, s, first, count)


@inline
def add_weight(p: Program, s: Ledger, number: int, over: float, under: float) -> None:
    r = s.rows[uint64(number)]
    r.over, r.under = r.over + over, r.under + under
    s.progress.work += ROW_PRICE
    if number < s.progress.long:
        return
    f, load = _penalty_of(s, r, over, under), r.load
    if r.is_even:
        _shift_evenly(p, s, number, _relief(f, load, r.reach), _relief(f, load, -r.reach))
        return
    first, count = span(p.rows, number).start, len(span(p.rows, number))
    for k in range(count):
        s.shifts[uint64(k)] = _relief(f, load, s.effects[uint64(first + k)])
    _shift_each(p, s, first, count)


@inline
def _note_broken(s: Ledger, number: int) -> None:
    """Enter a row in the list of broken ones, or strike it out, as its load now demands."""
    r, progress = s.rows[uint64(number)], s.progress
    is_broken = max(r.load - r.high, r.low - r.load) > TOLERANCE
    if is_broken and r.place < 0:
        s.broken[uint64(progress.broken)], r.place = number, progress.broken
        progress.broken += 1
        if progress.fresh < len(s.fresh):
            s.fresh[uint64(progress.fresh)] = number
            progress.fresh += 1
    elif r.place >= 0 and not is_broken:
        progress.broken -= 1
        last = s.broken[uint64(progress.broken)]
        s.broken[uint64(r.place)], s.rows[uint64(last)].place = last, r.place
        r.place = -1


@inline
def _follow_cost(p: Program, s: Ledger, j: int, sign: int) -> None:
    """Mend the savings of j's neighbours in the cost, after j has changed by `sign`."""
    first, last = row(p.pairs, j)
    cost_weight, least = s.progress.cost_weight, tie(s)
    for at in range(first, last):
        k, weight = edge(p.pairs, j, at)
        v = s.variables[uint64(k)]
        v.saving += float(sign * (2 * v.x - 1)) * weight
        note(s, k, cost_weight, least)
        _note_saver(s, k)
    s.progress.work += (1 if is_dense(p.pairs) else 2) * (last - first)


@inline
def flip(p: Program, s: Ledger, j: int) -> None:
    v, progress = s.variables[uint64(j)], s.progress
    sign, relief = 1 - 2 * v.x, v.relief
    for at in span(p.columns, j):
        number, change = p.columns.items[uint64(at)], sign * p.columns.values[uint64(at)]
        r = s.rows[uint64(number)]
        old, r.load = r.load, r.load + change
        s.effects[uint64(p.places[uint64(at)])] = -change
        _note_broken(s, number)
        if number >= progress.long:
            _follow_load(p, s, number, old)
    progress.value -= v.saving
    progress.residue += sign * p.signatures[uint64(j)]
    v.x, v.relief, v.saving = 1 - v.x, -relief, -v.saving
    _follow_cost(p, s, j, sign)
    note(s, j, progress.cost_weight, tie(s))
    _note_saver(s, j)
    if not v.has_moved:
        s.trail[uint64(progress.trail)], v.has_moved = j, 1
        progress.trail += 1
    progress.work += FLIP_PRICE + ROW_PRICE * len(span(p.columns, j))


@inline
def keep_if_best(s: Ledger) -> bool:
    """Fewer broken rows are better, and then a lower cost."""
    progress = s.progress
    progress.feasible += progress.broken == 0  # how many such states it has met
    if progress.broken > progress.fewest or (
        progress.broken == progress.fewest and progress.value >= progress.best_value
    ):
        return False
    for k in range(progress.trail):
        v = s.variables[uint64(s.trail[k])]
        s.best[uint64(s.trail[k])], v.has_moved = v.x, 0
    progress.trail, progress.fewest, progress.best_value = 0, progress.broken, progress.value
    progress.best += 1
    return True


@inline
def settle(meter: Any, s: Ledger) -> bool:
    """Pay for the work so far. Says whether the run goes on."""
    work, s.progress.work = s.progress.work, 0
    return afford(meter, work)


@kernel
def begin(meter: Any, p: Program, s: Ledger, x: np.ndarray) -> None:
    """Begin a walk at x, with the weights that the rows have."""
    progress = s.progress
    progress.promising = progress.savers = progress.broken = progress.trail = 0
    progress.idle = progress.tries = 0
    progress.value, progress.residue = 0.0, -p.total
    for j in range(len(x)):
        v = s.variables[j]
        v.x, s.best[j], v.relief, v.saving = x[j], x[j], 0.0, (2 * x[j] - 1) * p.linear[j]
        v.is_promising = v.is_saver = v.has_moved = v.tabu = 0
    for j in range(len(x)):
        if x[j]:
            progress.residue += p.signatures[j]
            _follow_cost(p, s, j, 1)
    for j in range(len(x)):  # each pair is in the savings of both its variables
        progress.value += x[j] * (s.variables[j].saving + p.linear[j]) / 2
    for number in range(len(s.rows)):
        r, load = s.rows[number], 0.0
        for at in span(p.rows, number):
            chosen, value = x[uint64(p.rows.items[uint64(at)])], p.rows.values[uint64(at)]
            load, s.effects[uint64(at)] = load + chosen * value, (1 - 2 * chosen) * value
        over, under = r.over, r.under
        r.load, r.over, r.under, r.place = load, 0.0, 0.0, -1
        add_weight(p, s, number, over, under)
        _note_broken(s, number)
    for j in range(len(x)):
        note(s, j, progress.cost_weight, tie(s))
        _note_saver(s, j)
    progress.fewest, progress.best_value = progress.broken, progress.value
    progress.best += 1
    progress.work += int64(8 * len(x) + 2 * len(s.effects))
    settle(meter, s)
