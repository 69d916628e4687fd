"""Flips beside a search that keeps recognised rows. Those are a guess, and the QUBO judges."""

from ge_qubo.algorithms.components.local_search import descend
from ge_qubo.algorithms.components.tabu import TabuSearch
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution

_SHARE = 0.01  # of the rows' work, for the flips before and after
_WHEN_MISLED = 3  # the same, while the rows have led to nothing as good as flips alone
_MOST_BEFORE = 1e7  # work


class Doubt:
    """One for a run and all its twins. Under declared rows it does nothing."""

    @classmethod
    def of(cls, run: Run) -> "Doubt":
        return run.original.remember(Doubt.of, cls)

    def __init__(self) -> None:
        self._has_begun = False
        self._rival: Solution | None = None  # what flips alone found, until the rows match it

    def before(self, run: Run, start: Solution) -> None:
        """The first time, flip to a local optimum: if the guess is wrong, the rows find none."""
        if self._has_begun or run.model.hard or run.model.features["permutation"]:
            return
        self._has_begun, run = True, run.original
        work = min(_SHARE * run.budget.size(), _MOST_BEFORE)
        found = descend(run, _by_flips(run, start, work))
        self._rival = found if found > start else None

    def after(self, run: Run, found: Solution, work: float) -> Solution:
        """Go on by flips from what the rows' search has `found` with so much work.

        A weak penalty may let the optimum break a constraint, and only flips can get there.
        """
        if run.model.hard:
            return found
        if self._rival and found < self._rival:
            return _by_flips(run, run.solution(run.original.best.x), _WHEN_MISLED * work)
        self._rival = None
        return _by_flips(run, found, _SHARE * work)


def _by_flips(run: Run, start: Solution, work: float) -> Solution:
    flips = int(work / (run.prices.move + 50))
    return max(
        start, descend(run, start) if flips < 20 else TabuSearch().briefly(run, start, flips)
    )
