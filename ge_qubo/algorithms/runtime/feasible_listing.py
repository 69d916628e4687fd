"""The best solutions under declared constraints: all of a small problem, or some near the best."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.algorithms.runtime.budget import Budget, Exhausted
from ge_qubo.algorithms.runtime.enumeration import MOST_VARIABLES, places_of_least
from ge_qubo.algorithms.runtime.judge import Judge
from ge_qubo.algorithms.runtime.neighbourhoods import neighbourhood_of
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.problem.constraints.expansion import Expansion
from ge_qubo.problem.constraints.quadratic import Quadratic

_LOAD_PRICE = 8  # of one row, for one solution
_SPARE = 8  # solutions beyond those asked for, as sums in doubles may swap near ties


def enumerate_declared(judge: Judge, budget: Budget, rng: np.random.Generator) -> bool:
    """Show the judge the best of all solutions, with ties drawn at random, and say so.

    It gives up on a problem that is too large, and before it takes half of what is left to spend.
    """
    expansion, spare = judge.expansion, budget.left() / 2
    n, declared = len(expansion.free), expansion.declared

    def afford(price: float) -> bool:
        nonlocal spare
        if (spare := spare - price) >= 0:
            budget.charge(price)
        return spare >= 0

    if n > MOST_VARIABLES or not afford((6 << n) + n * n * NUMPY_CALL):
        return False
    places, violations = np.arange(1 << n), np.zeros(1 << n)
    # Each row leaves fewer solutions to try. Only if none is left are all of them measured.
    for only_feasible in (True, False):
        for r, (first, second) in enumerate(_half_loads(expansion)):
            if not afford(_LOAD_PRICE * len(places) + (15 + 2 * n) * NUMPY_CALL):
                return False
            loads = first[places & len(first) - 1] + second[places >> n // 2]
            outside = np.maximum(declared.low[r] - loads, loads - declared.high[r])
            if only_feasible:
                places = places[outside <= declared.tolerances[r]]
            else:
                violations += np.where(outside > declared.tolerances[r], outside, 0)
        if only_feasible and len(places):
            break
        places = np.arange(1 << n) if only_feasible else places[violations == violations.min()]
    budget.meter["moves"] += 1 << n
    places = np.roll(places, rng.integers(len(places)))
    for place in places[places_of_least(_all_costs(expansion.cost)[places], judge.keep + _SPARE)]:
        judge.see((place >> np.arange(n) & 1).astype(np.int8))
    return True


def _half_loads(expansion: Expansion) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each row, its load from every choice of the first half of the variables, and the rest."""
    matrix, half = expansion.declared.matrix, len(expansion.free) // 2
    rows, fixed = matrix[:, expansion.free].toarray(), matrix @ (expansion.forced == 1)
    for row, load in zip(rows, fixed, strict=True):
        yield _subset_sums(row[:half], load), _subset_sums(row[half:], 0.0)


def _subset_sums(values: np.ndarray, base: float) -> np.ndarray:
    """`base` plus each subset's sum, at the place whose bit i says if it holds values[i]."""
    sums = np.full(1 << len(values), base)
    for i, value in enumerate(values):
        np.add(sums[: 1 << i], value, out=sums[1 << i : 2 << i])
    return sums


def _all_costs(cost: Quadratic) -> np.ndarray:
    costs, pairs = np.zeros(1 << cost.n), csr_array(cost.pairs).toarray()
    for i in range(cost.n):
        costs[1 << i : 2 << i] = costs[: 1 << i] + _subset_sums(pairs[i, :i], cost.linear[i])
    return costs


def look_around(run: Run, judge: Judge) -> None:
    """Until the budget ends, show the judge solutions that are a move or two from its best ones."""
    expansion = judge.expansion
    with suppress(Exhausted):
        moves = neighbourhood_of(run)
        while True:
            run.charge(10 * NUMPY_CALL)
            rank = int(len(judge.ranked) * run.rng.random() ** 3)  # mostly among the first
            x = judge.ranked[rank].x[expansion.free]
            if moves is None:
                x[run.rng.integers(len(x))] ^= 1
                judge.see(x)
            else:
                moves.enter(Solution(expansion.with_slack(x), 0))
                moves.shake(1 + int(run.rng.random() < 0.25))
                moves.mend()
                moves.solution()
