"""Walks that follow gains: local search, k-opt, path relinking and the least-loss kick."""

import numpy as np

from ge_qubo.kernels.compiler.jit import kernel
from ge_qubo.kernels.flips.selection import ANY, best, choose, one_of_best
from ge_qubo.kernels.flips.walker import is_locked, lock, move, unlock
from ge_qubo.kernels.layout import Rule, Walker
from ge_qubo.kernels.meter import below, uniform
from ge_qubo.kernels.storage import FREE, rebuild_tops


@kernel
def climb(w: Walker, rule: Rule, noise: float, stagnation: int) -> None:
    """Improving flips, and with probability `noise` random ones.

    A local optimum is left at random, until `stagnation` moves in a row have found nothing
    better. With a stagnation of 0, the walk ends at the first local optimum instead.
    """
    idle = 0
    while idle < stagnation or stagnation == 0:
        k = -1 if noise > 0 and uniform(w.meter) < noise else choose(w, rule)
        if k < 0 and stagnation == 0:
            return
        before = w.tally.best
        if not move(w, k if k >= 0 else below(w.meter, w.tally.n)):
            return
        idle = 0 if w.tally.best > before else idle + 1


@kernel
def chain(w: Walker, rule: Rule, depth: int) -> None:
    """Flip and lock, gaining where possible and else losing least, until `depth` moves in vain."""
    idle = 0
    while idle < depth:
        k = choose(w, rule)
        if k < 0:
            k = best(w, FREE, ANY)
        if k < 0:
            return
        before = w.tally.best
        lock(w, k)
        if not move(w, k):
            return
        idle = 0 if w.tally.best > before else idle + 1


@kernel
def relink(
    w: Walker, differing: np.ndarray, rule: Rule, guided: bool, greedy: bool, nearest: int
) -> tuple[int, int]:
    """Flip the `differing` variables, given in random order, and list the flips in `order`.

    A `guided` path takes an improving flip where there is one. Otherwise a `greedy` path loses
    least, and any other takes a random flip. Gives the length and score of the best point at
    least `nearest` from both ends; the length is 0 if there is none.
    """
    for i in range(w.tally.n):
        lock(w, i)
    for i in differing:
        unlock(w, i)
    rebuild_tops(w.couplings, w)
    length, score, unused = 0, w.tally.score, 0
    for step in range(1, len(differing) - nearest + 1):
        k = choose(w, rule) if guided else -1
        if k < 0 and greedy:
            k = best(w, FREE, ANY)
        if k < 0:
            while is_locked(w, differing[unused]):
                unused += 1
            k = differing[unused]
        lock(w, k)
        if not move(w, k):
            break
        w.order[step - 1] = k
        if step >= nearest and (length == 0 or w.tally.score > score):
            length, score = step, w.tally.score
    return length, score


@kernel
def lose_least(w: Walker, flips: int, candidates: int) -> None:
    """Flip distinct variables, each one of the `candidates` best at its time."""
    for _ in range(flips):
        k = one_of_best(w, candidates, ANY)
        lock(w, k)
        if not move(w, k):
            return
