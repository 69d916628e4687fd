"""Tabu search in which formulas choose the flip and set its tenure."""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.flips.selection import ANY, put_back, take_best
from ge_qubo.kernels.flips.tabu import (
    PairMoves,
    TabuList,
    best_allowed,
    flip_or_pair,
    forbid,
    release,
)
from ge_qubo.kernels.flips.walker import gain, move
from ge_qubo.kernels.formulas.code import ABSENT, Code
from ge_qubo.kernels.formulas.interpreter import evaluate, result
from ge_qubo.kernels.layout import Walker
from ge_qubo.kernels.meter import below, uniform

VARIABLES = ("gain", "age", "frequency", "value", "idle", "pull", "neighbours")


class Rules(NamedTuple):
    """The formulas, and the history that they read. It lasts from one walk to the next."""

    choose: Code
    tenure: Code
    candidates: int  # how many of the best free flips `choose` ranks
    longest: float  # tenure
    scale: float  # the unit of a gain
    pulls: np.ndarray
    neighbours: np.ndarray
    flipped: np.ndarray  # the move of each variable's last flip
    flips: np.ndarray  # how many it has made
    moves: np.ndarray  # one number: how many all have made


@inline
def _describe(w: Walker, rules: Rules, code: Code, column: int, k: int, idle: int) -> None:
    """Fill a column with the VARIABLES of flipping k."""
    table, at, j, moves = code.table, uint64(column), uint64(k), rules.moves[0]
    table[0, at] = gain(w, k) / rules.scale
    table[1, at] = moves - rules.flipped[j]
    table[2, at] = rules.flips[j] * (w.tally.n / max(moves, 1))
    table[3, at], table[4, at] = w.x[j], idle
    table[5, at], table[6, at] = rules.pulls[j], rules.neighbours[j]


@inline
def _chosen(w: Walker, rules: Rules, idle: int) -> int:
    """A flip that beats the walk's best, or else the free one that the formula rates highest."""
    k = best_allowed(w)
    if rules.choose.result == ABSENT or k < 0 or w.tally.score + gain(w, k) > w.tally.best:
        return k
    count = take_best(w, rules.candidates, ANY)
    put_back(w, count)
    for column in range(count):
        _describe(w, rules, rules.choose, column, w.order[column], idle)
    price, top = evaluate(w.meter, rules.choose, count), 0
    w.meter.spent += price
    for column in range(1, count):
        top = column if result(rules.choose, column) > result(rules.choose, top) else top
    return int64(w.order[top])


@inline
def _set_tenure(w: Walker, tabu: TabuList, rules: Rules, k: int, idle: int) -> None:
    """Make the tabu list's only draw the tenure of k."""
    _describe(w, rules, rules.tenure, 0, k, idle)
    price = evaluate(w.meter, rules.tenure, 1)
    w.meter.spent += price
    tabu.tenures[0] = int64(min(max(result(rules.tenure, 0), 0.0), rules.longest))


@kernel
def search(
    w: Walker,
    tabu: TabuList,
    noise: float,
    pairs: PairMoves | None,
    stagnation: int,
    iterations: int,
    rules: Rules,
) -> None:
    """As `tabu.search`, which stays apart so that it pays nothing for formulas."""
    tabu.due[:] = -1
    improved = 0
    for now in range(iterations):
        if now - improved >= stagnation:
            return
        release(w, tabu, now)
        k = -1 if noise > 0 and uniform(w.meter) < noise else _chosen(w, rules, now - improved)
        if k < 0:
            k = below(w.meter, w.tally.n)
        second, before = -1, w.tally.best
        if pairs is not None:
            k, second = flip_or_pair(w, pairs, k, now - improved)
        while k >= 0:
            if rules.tenure.result != ABSENT:
                _set_tenure(w, tabu, rules, k, now - improved)
            forbid(w, tabu, k, now)
            if not move(w, k):
                return
            rules.flipped[uint64(k)] = rules.moves[0]
            rules.flips[uint64(k)] += 1
            rules.moves[0] += 1
            k, second = second, -1
        if w.tally.best > before:
            improved = now + 1
