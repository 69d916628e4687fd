"""Listing the best solutions after a run: those that it kept, and those around them.

A solution of the problem is one of the model, and a set of removed variables that go against
presolve's choice. Taking the first of those out of the set never loses, so the sets form a tree
that can be read best first. Given the model's own k best, the problem's k best follow exactly.
"""

import heapq
import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ge_qubo.algorithms.runtime.budget import Budget, Exhausted
from ge_qubo.algorithms.runtime.enumeration import best_of_all, least_first
from ge_qubo.algorithms.runtime.neighbourhoods import neighbourhood_of
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.layout import KEPT_BITS, NEVER
from ge_qubo.model.model import MOST_ENUMERATED
from ge_qubo.reductions.prepare import Prepared
from ge_qubo.reductions.presolve import Removals

_LISTING_WORK, _WORK_PER_KEPT = 10**8, 10**6  # to look for feasible solutions near the best


class _Node(NamedTuple):
    score: int
    x: np.ndarray  # in the model's variables
    against: tuple[int, ...] = ()  # places among the removed variables, descending
    mirrored: bool = False  # its mirror image is listed already


def kept_by(run: Run) -> list[Solution]:
    """The run's best, those that it or its walker kept, and the one at which that stopped."""
    if run.model.hard:
        return [run.best, *reversed(run.archive.kept)]
    rows = run.walker.kept[run.walker.kept[:, 0] > -NEVER]
    words = rows[:, KEPT_BITS:].astype("<i8", order="C").view(np.uint8)
    vectors = np.unpackbits(words, axis=1, count=run.n, bitorder="little").view(np.int8)
    visited = map(Solution, vectors, rows[:, 0].tolist())
    return [run.best, *run.archive.kept, *visited, run.position()]


def best_feasible(
    prepared: Prepared, kept: Iterable[np.ndarray], seed: int, count: int
) -> list[Solution]:
    """Under hard rows: the very best of a small model, or those a move or two from `kept`."""
    model, budget = prepared.model, Budget(seed, _LISTING_WORK + _WORK_PER_KEPT * count)
    if model.free_count <= MOST_ENUMERATED:
        return best_of_all(model, count)
    rng = np.random.default_rng(seed)
    run = Run(model, budget, rng, variables=prepared.reduction.kept, keep=count)
    listed = run.archive.kept
    for x in kept:
        run.rescue(prepared.to_model(x))
    with suppress(Exhausted):
        moves = neighbourhood_of(run)
        while True:
            run.charge(10 * NUMPY_CALL)
            origin = listed[-1 - int(len(listed) * run.rng.random() ** 3)]  # mostly a good one
            if moves is None:
                run.flipped(origin, run.rng.integers(run.n))
            else:
                moves.enter(origin)
                moves.shake(1 + int(run.rng.random() < 0.25))
                moves.mend()
                moves.solution()
    return listed[::-1]


def best_solutions(
    prepared: Prepared, kept: Iterable[Solution], ties: np.ndarray, count: int
) -> Iterator[tuple[np.ndarray, int]]:
    """Up to `count` distinct vectors of zeros and ones, removed variables included, with scores.

    They are the very best if the model is small. Otherwise each is the best of `kept` and of the
    neighbours of those before it. Among ties, mirror images come last.
    """
    model, removals = prepared.model, prepared.reduction
    assert isinstance(removals, Removals)
    small = model.n <= MOST_ENUMERATED
    # The doubled count leaves room for mirror images.
    seeds = best_of_all(model, 2 * count) if small else sorted(kept, reverse=True)
    scratch = Run(model, Budget(0), np.random.default_rng(0))  # whose walker keeps gains up
    frontier, seen = _Frontier(), set()
    frontier.add(_Node(seed.score, seed.x) for seed in seeds)
    while count and (node := frontier.pop()):
        if not (node.against or node.mirrored):
            if node.x.tobytes() in seen:
                continue
            seen.add(node.x.tobytes())
            if model.symmetric and model.n:
                seen.add((node.x ^ 1).tobytes())
                frontier.add([_Node(node.score, node.x ^ 1, mirrored=True)])
            if not small:
                frontier.add(_flips(node, scratch, count))
        whole = removals.lift(node.x, ties, node.against)
        if len(removals.variables):
            frontier.add(_deviations(node, removals, whole, count))
        count -= 1
        yield whole, node.score


class _Frontier:
    """Merges families of nodes, each best first, and makes no node before it may be needed."""

    def __init__(self) -> None:
        self._heap: list[tuple[int, bool, int, _Node, Iterator[_Node]]] = []
        self._arrivals = itertools.count()

    def add(self, family: Iterable[_Node]) -> None:
        self._advance(iter(family), next(self._arrivals))

    def pop(self) -> _Node | None:
        if not self._heap:
            return None
        *_, arrival, node, family = heapq.heappop(self._heap)
        self._advance(family, arrival)
        return node

    def _advance(self, family: Iterator[_Node], arrival: int) -> None:
        if node := next(family, None):
            heapq.heappush(self._heap, (-node.score, node.mirrored, arrival, node, family))


def _flips(node: _Node, scratch: Run, count: int) -> Iterator[_Node]:
    for variable, loss in least_first(lambda: -scratch.gains(Solution(node.x, node.score)), count):
        x = node.x.copy()
        x[variable] ^= 1
        yield _Node(node.score - loss, x)


def _deviations(node: _Node, removals: Removals, whole: np.ndarray, count: int) -> Iterator[_Node]:
    first = min(node.against, default=None)
    for place, loss in least_first(lambda: removals.losses(whole)[:first], count):
        yield node._replace(score=node.score - loss, against=(*node.against, place))
