"""The data of a conflict-driven search. Needs no numba.

Literal 2 j + v says that variable j has the value v, so `literal ^ 1` is its opposite.
"""

from typing import Any, NamedTuple

import numpy as np

from ge_qubo.kernels.constrained.layouts import PROGRESS, Lists

# A clause is a stretch of `Trail.clauses`: these four numbers, and then its literals. Its first two
# are watched, and it is linked into the list of each one's watchers.
SIZE, LEVELS, NEXT, LITERALS = 0, 1, 2, 4
END = -1  # of such a list
DECIDED = -1  # as a reason. One from 0 up is a clause, and -2 - r is the knapsack r.


class Formula(NamedTuple):
    """Each side of a row is a clause, or a knapsack: its true literals weigh at most so much.

    The last knapsack is the cost, which the search is told to keep under a limit.
    """

    clauses: np.ndarray
    knapsacks: Lists  # of literals with their weights, the heaviest first
    holders: Lists  # the knapsacks that each literal is in, with its weight there
    capacities: np.ndarray


COUNTS = np.dtype(
    [
        *PROGRESS.descr,
        *((name, "i8") for name in ("assigned", "propagated", "level", "queued", "given", "used")),
        *(
            (name, "i8")
            for name in ("restart", "restarts", "forgetting", "longest", "is_refuted", "work")
        ),
        ("bump", "f8"),
    ]
)


class Trail(NamedTuple):
    """Where a search stands, and what it has learnt."""

    truths: np.ndarray  # of each literal: 1, -1, or 0 while its variable is open
    phases: np.ndarray  # the value that each variable last had
    targets: np.ndarray  # and the one in the longest recent trail
    levels: np.ndarray  # how many decisions came before each variable was set
    places: np.ndarray  # where it is in `literals`
    reasons: np.ndarray
    literals: np.ndarray  # the true ones, in order
    capacities: np.ndarray
    rooms: np.ndarray  # the capacity that each knapsack has left
    clauses: np.ndarray  # the formula's, and then the learnt ones
    watchers: np.ndarray  # the first clause that watches each literal
    activities: np.ndarray  # how much each variable took part in recent conflicts
    queue: np.ndarray  # a heap of variables, the most active first
    ranks: np.ndarray  # each one's place in it, or -1
    seen: np.ndarray
    causes: np.ndarray  # room for two lists of literals
    learnt: np.ndarray
    progress: Any
