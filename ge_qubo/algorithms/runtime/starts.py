"""A start in which some values are left to the search."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.problem.model import Model
from ge_qubo.problem.prepare import model_of

OPEN = 2  # in a start, stands for a value that was left out


def completed(run: Run, x: np.ndarray, free: np.ndarray, search: Callable[[Run], None]) -> Solution:
    """x with the best values that `search` finds for the variables `free`, which are 0 in x."""
    origin = run.solution(x)
    if not len(free):
        return origin
    part = Run(_part_of_model(run, origin, free), run.budget, run.rng)
    try:
        search(part)
    finally:  # what it found counts even if the budget ends inside it
        x = x.copy()
        x[free] = part.best.x
        found = run.offer(Solution(x, origin.score + part.best.score))
    return found


def _part_of_model(run: Run, origin: Solution, free: np.ndarray) -> Model:
    """The model over the variables `free`, with the others held as in `origin`."""
    gains, graph = run.gains(origin)[free], run.model.graph
    entries = run.model.adjacency.weights.size * len(free) / run.n
    run.charge(400_000 + (20 if graph else 4) * entries)
    if graph:
        lists = graph.weights, graph.neighbours, graph.starts
        couplings = csr_array(lists, shape=(run.n, run.n))[free][:, free]
    else:
        couplings = run.model.couplings.weights[free].take(free, axis=1)
    return model_of(couplings, gains + couplings.sum(axis=1, dtype=np.int64))
