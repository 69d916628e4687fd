"""Flips under declared constraints: a second run, on the model with its rows as penalties."""

import numpy as np

from ge_qubo import reductions
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution


class Flips:
    """Links `outer`, a run with hard rows, to `inner`, in which components flip.

    Each new best of the inner run is reported to the outer, which judges it by the rows themselves.
    """

    def __init__(self, outer: Run) -> None:
        found, self.outer = outer.model.constraints, outer
        lengths = found.rows.lengths if found else np.zeros(0)
        self._penalties = outer.built(
            reductions.penalties.Penalties, entries=float(lengths @ lengths)
        )
        self._price = 30 * NUMPY_CALL + 2 * lengths.sum()  # of finding a solution's slack bits
        model, variables = self._penalties.model, outer.variables
        if variables is not None:  # slack bits follow the user's last variable
            assert outer.model.hard is not None
            first = len(outer.model.hard.substitution.base)
            variables = np.concatenate([variables, first + np.arange(model.n - outer.n)])
        self.inner = inner = Run(model, outer.budget, outer.rng, variables=variables)
        inner.has_target = outer.has_target
        inner.archive.on_record = self._report
        inner.remember(Flips.of, lambda: self)

    @classmethod
    def of(cls, run: Run) -> "Flips":
        """For the outer run or the inner. The first call builds the penalties."""
        return run.remember(Flips.of, lambda: cls(run))

    def inwards(self, solution: Solution) -> Solution:
        self.outer.charge(self._price)
        return self.inner.solution(self._penalties.project(solution.x))

    def outwards(self, solution: Solution) -> Solution:
        return self.outer.solution(self._penalties.lift(solution.x))

    def _report(self) -> None:
        """Scored first and paid for after, since the budget may be at its end."""
        self.outer.rescue(self._penalties.lift(self.inner.best.x))
        self.outer.charge(self.outer.scoring_price)
