"""Metropolis sweeps of many replicas of a dense model, each with gains of its own.

The matrix is cut into panels of WIDTH columns. All replicas sweep the variables of one panel
before any goes on, so the panel is fetched from memory once for them all. A flip updates only
its own panel at once, and is noted in a list. When the replica comes to another panel, it sums
there, in registers, the rows of all that it has flipped since its last visit.

One-byte weights are packed in pairs, as 256 * high + low + 128. The sum of such words and the sum
of their high bytes together give the sum of the low ones, so no weight is widened by itself.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import int64, uint64
from numba.extending import intrinsic

from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.flips.annealing import TABLE, fill_thresholds
from ge_qubo.kernels.layout import LANES
from ge_qubo.kernels.meter import afford, below

WIDTH = 2 * LANES
_MOST_PACKED = 127  # so many rows added, and so many subtracted, fit 16 bits
_AHEAD = 64  # flips of each ring that are fetched before they are needed


class Crowd(NamedTuple):
    """The replicas. Scores are always exact; `fields` are so after any call that was not halted."""

    panels: np.ndarray  # [panel, row, column], with LANES columns if they are packed
    x: np.ndarray  # [panel, replica, column]
    fields: np.ndarray  # in the same shape: what x = 1 scores above x = 0
    scores: np.ndarray
    flipped: np.ndarray  # [replica, former x, place]: rings of variables
    last_place: int  # of a ring: one less than a power of two
    counts: np.ndarray  # [replica, former x]: how many have entered each ring
    heard: np.ndarray  # [panel, replica, former x]: those counts at the last visit


class Tariff(NamedTuple):
    visit: int  # of one replica to one panel
    flip: int  # with its row in every panel
    fetch: int  # a row from memory, which the replicas share


@intrinsic
def _byte_up(_: Any, lanes: Any) -> Any:
    """Each lane times 256."""
    return v.emit(lanes(lanes), lambda b, words: b.shl(words, words.type([8] * LANES)))


@intrinsic
def _byte_down(_: Any, lanes: Any) -> Any:
    """Each lane over 256, rounded down."""
    return v.emit(lanes(lanes), lambda b, words: b.ashr(words, words.type([8] * LANES)))


@kernel
def cut(weights: np.ndarray, panels: np.ndarray) -> None:
    """Fill the panels from the rows of the matrix."""
    n, width = weights.shape
    zero = v.splat(0, panels)
    for first in range(0, n, 16):  # a few rows at a time, so that writes are not scattered
        for panel in range(len(panels)):
            for i in range(first, min(first + 16, n)):
                at, to = i * width + panel * WIDTH, (panel * n + i) * panels.shape[2]
                low, high = v.widen(v.load(weights, at), panels), zero
                if panel * WIDTH + LANES < width:
                    high = v.widen(v.load(weights, at + LANES), panels)
                if panels.shape[2] == LANES:
                    v.store(panels, to, v.add(_byte_up(high), v.add(low, v.splat(128, low))))
                else:
                    v.store(panels, to, low)
                    v.store(panels, to + LANES, high)


@inline
def _shift_fields(fields: np.ndarray, at: int, weights: Any) -> None:
    half = v.widen(weights, fields)
    v.store(fields, at, v.add(v.load(fields, at), v.add(half, half)))


@inline
def _unpack_into(fields: np.ndarray, at: int, words: Any, high: Any, rows: int) -> None:
    """Add a sum of so many packed rows, given with the sum of its high bytes."""
    low = v.subtract(v.subtract(words, _byte_up(high)), v.splat(128 * rows, words))
    _shift_fields(fields, at, low)
    _shift_fields(fields, at + LANES, high)


@inline
def _row(c: Crowd, panel: int, replica: int, former: int, count: int) -> int:
    """The row of a replica's flip, counted through all panels."""
    variable = c.flipped[uint64(replica), uint64(former), uint64(count & c.last_place)]
    return panel * c.panels.shape[1] + variable


@inline
def _catch_up(c: Crowd, panel: int, replica: int) -> None:
    """Tell one panel of all that a replica has flipped since its last visit."""
    p, r, panels = uint64(panel), uint64(replica), c.panels
    at = (panel * len(c.scores) + replica) * WIDTH
    rose, fell = c.heard[p, r, 0], c.heard[p, r, 1]
    all_rose, all_fell = c.counts[r, 0], c.counts[r, 1]
    c.heard[p, r, 0], c.heard[p, r, 1] = all_rose, all_fell
    if panels.shape[2] == WIDTH:
        for half in range(0, WIDTH, LANES):
            total = v.splat(0, c.fields)
            for k in range(rose, all_rose):
                row = v.load(panels, _row(c, panel, replica, 0, k) * WIDTH + half)
                total = v.add(total, v.widen(row, total))
            for k in range(fell, all_fell):
                row = v.load(panels, _row(c, panel, replica, 1, k) * WIDTH + half)
                total = v.subtract(total, v.widen(row, total))
            _shift_fields(c.fields, at + half, total)
        return
    while rose < all_rose or fell < all_fell:
        rising, falling = min(all_rose - rose, _MOST_PACKED), min(all_fell - fell, _MOST_PACKED)
        words = high = v.splat(0, panels)
        for k in range(rose, rose + rising):
            row = v.load(panels, _row(c, panel, replica, 0, k) * LANES)
            words, high = v.add(words, row), v.add(high, _byte_down(row))
        for k in range(fell, fell + falling):
            row = v.load(panels, _row(c, panel, replica, 1, k) * LANES)
            words, high = v.subtract(words, row), v.subtract(high, _byte_down(row))
        _unpack_into(c.fields, at, words, high, rising - falling)
        rose, fell = rose + rising, fell + falling


@inline
def _fetch_state(c: Crowd, panel: int, replica: int) -> None:
    """Ask ahead for a replica's own part of a visit: its variables, and its lists of flips."""
    at = (panel * len(c.scores) + replica) * WIDTH
    for column in range(0, WIDTH, 16):
        v.prefetch(c.fields, at + column)
    v.prefetch(c.x, at)
    v.prefetch(c.x, at + LANES)
    for former in range(2):
        ring = (2 * replica + former) * c.flipped.shape[2]
        first = c.heard[uint64(panel), uint64(replica), former]
        for count in range(first, first + _AHEAD, 16):
            v.prefetch(c.flipped, ring + (count & c.last_place))


@inline
def _fetch_rows(c: Crowd, panel: int, replica: int) -> None:
    """Ask ahead for the rows that a replica's visit will sum."""
    p, r, columns = uint64(panel), uint64(replica), c.panels.shape[2]
    for former in range(2):
        first = c.heard[p, r, former]
        for count in range(first, min(c.counts[r, former], first + _AHEAD)):
            at = _row(c, panel, replica, former, count) * columns
            v.prefetch(c.panels, at)
            v.prefetch(c.panels, at + (columns >> 1))


@inline
def _accepted(c: Crowd, at: int, thresholds: Any) -> Any:
    gains = v.negate_unequal(v.load(c.x, at), v.splat(0, c.x), v.load(c.fields, at))
    return v.at_least(gains, thresholds)


@inline
def _flip(c: Crowd, panel: int, replica: int, column: int) -> None:
    p, r, j = uint64(panel), uint64(replica), uint64(column)
    former = int64(c.x[p, r, j])
    count = c.counts[r, uint64(former)]
    c.x[p, r, j] = 1 - former
    c.scores[r] += c.fields[p, r, j] * (1 - 2 * former)
    c.flipped[r, uint64(former), uint64(count & c.last_place)] = panel * WIDTH + column
    c.counts[r, uint64(former)] = c.heard[p, r, uint64(former)] = count + 1
    at = (panel * len(c.scores) + replica) * WIDTH
    start = (panel * (c.panels.shape[1] + WIDTH) + column) * c.panels.shape[2]
    low = v.load(c.panels, start)
    if c.panels.shape[2] == WIDTH:
        high = v.load(c.panels, start + LANES)
    else:
        high = _byte_down(low)
        low = v.subtract(v.subtract(low, _byte_up(high)), v.splat(128, low))
    sign = v.splat(-former, low)  # all ones negate
    _shift_fields(c.fields, at, v.subtract(v.xor(low, sign), sign))
    _shift_fields(c.fields, at + LANES, v.subtract(v.xor(high, sign), sign))


@inline
def _visit(c: Crowd, panel: int, replica: int, table: np.ndarray, price: int, meter: Any) -> int:
    """Sweep one replica's variables in one panel. Gives the number of flips."""
    _fetch_state(c, panel, min(replica + 2, len(c.scores) - 1))
    _catch_up(c, panel, replica)
    _fetch_rows(c, panel, min(replica + 1, len(c.scores) - 1))
    flips, columns = 0, min(WIDTH, c.panels.shape[1] - panel * WIDTH)
    for half in range(0, columns, LANES):
        at, offset = (panel * len(c.scores) + replica) * WIDTH + half, below(meter, TABLE)
        real = ~uint64(0) >> uint64(max(0, half + LANES - columns))
        accepted = _accepted(c, at, v.load(table, offset)) & real
        while accepted and afford(meter, price):
            lane = v.lowest_bit(accepted)
            _flip(c, panel, replica, half + lane)
            later = real & (~uint64(1) << uint64(lane))
            accepted, flips = _accepted(c, at, v.load(table, offset)) & later, flips + 1
    return flips


@inline
def _settle(c: Crowd, tariff: Tariff, meter: Any) -> None:
    """Bring all fields up to date, and empty the rings."""
    replicas = len(c.scores)
    for panel in range(len(c.panels)):
        if not afford(meter, tariff.visit * replicas):
            return
        for replica in range(replicas):
            _fetch_state(c, panel, min(replica + 2, replicas - 1))
            _catch_up(c, panel, replica)
            c.heard[panel, replica, 0] = c.heard[panel, replica, 1] = 0
    for replica in range(replicas):
        c.counts[replica, 0] = c.counts[replica, 1] = 0


@kernel
def anneal(
    c: Crowd,
    tariff: Tariff,
    table: np.ndarray,
    quantiles: np.ndarray,
    temperatures: np.ndarray,
    meter: Any,
) -> None:
    """One sweep at each temperature. At 0, sweeps of gaining flips go on until there are none."""
    n, replicas, step = c.panels.shape[1], len(c.scores), 0
    while step < len(temperatures):
        temperature, flips = temperatures[step], 0
        fill_thresholds(table, quantiles, temperature, 0)
        if temperature == 0:
            for at in range(len(table)):
                table[at] = 1
        for panel in range(len(c.panels)):
            for replica in range(replicas):
                if not afford(meter, tariff.visit):
                    return
                flips += _visit(c, panel, replica, table, tariff.flip, meter)
        meter.moves += n * replicas
        # The more flips there are, the more of them share a row.
        if not afford(meter, tariff.fetch * (flips * n // (flips + n))):
            return
        step += temperature > 0 or flips == 0
    _settle(c, tariff, meter)


@kernel
def copy(c: Crowd, sources: np.ndarray, targets: np.ndarray) -> None:
    """Overwrite each target replica with its source, which must be no target."""
    for panel in range(len(c.panels)):
        for k in range(len(targets)):
            for half in range(0, WIDTH, LANES):
                at = (panel * len(c.scores) + sources[k]) * WIDTH + half
                to = (panel * len(c.scores) + targets[k]) * WIDTH + half
                v.store(c.x, to, v.load(c.x, at))
                v.store(c.fields, to, v.load(c.fields, at))
    for k in range(len(targets)):
        c.scores[targets[k]] = c.scores[sources[k]]
