"""Many solutions as the rows of one array, which is how kernels take and give them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution


class Batch(Sequence[Solution]):
    """A row becomes a `Solution` only on demand, so it can pass from kernel to kernel for free."""

    def __init__(self, vectors: np.ndarray, scores: np.ndarray) -> None:
        self.vectors, self.scores = vectors, scores

    @classmethod
    def of(cls, run: Run, solutions: Sequence[Solution]) -> "Batch":
        if isinstance(solutions, cls):
            return solutions
        for solution in solutions:
            run.check_length(solution.x)
        vectors = np.array([solution.x for solution in solutions], np.int8)
        return cls(vectors, np.array([solution.score for solution in solutions], np.int64))

    def __len__(self) -> int:
        return len(self.scores)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return Batch(self.vectors[at], self.scores[at])
        # A copy, since one row that lived on would keep them all in memory.
        return Solution(self.vectors[at].copy(), int(self.scores[at]))

    def ranked(self) -> "Batch":
        """A copy with the best first."""
        order = np.argsort(-self.scores, kind="stable")
        return Batch(self.vectors[order], self.scores[order])

    def offer(self, run: Run) -> Solution:
        """Report the best to the run, and any other that it would keep. Gives the best."""
        best = run.offer(self[self.scores.argmax()])
        for at in np.flatnonzero(self.scores > run.archive.floor).tolist():
            run.offer(self[at])
        return best
