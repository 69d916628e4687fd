"""A start in which some values are left to the search."""

import numpy as np

from ge_qubo.algorithms.components.local_search import descend
from ge_qubo.algorithms.components.tabu import TabuSearch
from ge_qubo.algorithms.runtime.neighbourhoods import neighbourhood_of
from ge_qubo.algorithms.runtime.neighbourhoods.base import Adaptation
from ge_qubo.algorithms.runtime.neighbourhoods.flips import Flips
from ge_qubo.algorithms.runtime.neighbourhoods.weighted import Weighted
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL, rows_price
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.model.substitution import OPEN, Substitution
from ge_qubo.reductions.contraction import fixed_model, with_rows_of

_SHARE = 0.05  # of the budget, for a tabu search over the values that are left out


def completed(run: Run, start: np.ndarray) -> Solution:
    """`start`, with the best values that a short search finds for those that are OPEN."""
    free = np.flatnonzero(start == OPEN)
    fixing = Substitution.keeping(free, start)
    origin, model = run.solution(fixing.base), run.model
    if not len(free):
        return origin
    run.charge(run.prices.walk + 2 * NUMPY_CALL + 0.5 * run.n)
    run.charge(
        400_000 + (20 if model.graph else 4) * model.adjacency.weights.size * len(free) / run.n
    )
    part = fixed_model(model, fixing)
    if model.hard:
        run.charge(rows_price(model))
        part = with_rows_of(model, part, fixing)
    return run.search_part(part, origin.score, fixing.lift, _search_briefly)


def _search_briefly(run: Run) -> None:
    if moves := neighbourhood_of(run):
        moves.enter(Weighted.of(run).first)
        with moves.rescuing():
            moves.tabu(
                round(moves.tenure + 1), moves.size, Adaptation(), _SHARE * run.budget.left()
            )
        moves.solution()
        return
    run = Flips.of(run).inner if run.model.hard else run
    optimum = descend(run, run.zero)
    price = run.prices.move + run.prices.blind_pass(run.model) / run.n
    TabuSearch().briefly(run, optimum, max(1, int(_SHARE * run.budget.left() / price)))
