"""Sets of good solutions."""

from collections.abc import Iterator, Sequence

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.runtime.populations.batches import Batch
from ge_qubo.algorithms.runtime.prices import KERNEL_CALL, NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution


class EliteSet:
    """The best distinct solutions offered, up to a capacity."""

    def __init__(self, run: Run, capacity: int) -> None:
        self.run, self.capacity = run, capacity
        self.members: list[Solution] = []

    def __iter__(self) -> Iterator[Solution]:
        return iter(self.members)

    def __len__(self) -> int:
        return len(self.members)

    def __contains__(self, solution: Solution) -> bool:
        self.run.charge(1_000 + 200 * len(self))
        equals = (member for member in self if member.score == solution.score)
        return any(self.run.distance(solution, member) == 0 for member in equals)

    def add(self, solution: Solution) -> bool:
        """Take a new solution if there is room, or in place of a worse one."""
        if solution in self:
            return False
        if len(self) >= self.capacity:
            if not solution > (worst := min(self)):
                return False
            self.members.remove(worst)
        self.members.append(solution)
        return True

    def pick(self) -> Solution:
        return self.members[int(self.run.rng.random() * len(self))]

    def ones(self, facing: Solution) -> np.ndarray:
        """A row for each member, mirrored towards `facing` where that scores the same."""
        self.run.charge(len(self) * (NUMPY_CALL + 0.5 * self.run.n))
        return np.array([self.run.facing(member, facing).x for member in self])


class SolutionPool(EliteSet):
    """Drops whoever does least for quality and for distance from the rest (Lü et al. 2010)."""

    def __init__(self, run: Run, capacity: int, quality: float) -> None:
        super().__init__(run, capacity)
        places, self._words = capacity + 1, -(-run.n // 64)
        run.charge(5 * NUMPY_CALL + 0.3 * places**2)
        self._pool = kernels.pools.Pool(
            bits=np.zeros((places, self._words), np.uint64),
            scores=np.zeros(places, np.int64),
            distances=np.full((places, places), run.n, np.int32),
            nearest=np.zeros(places, np.int64),
            n=run.n,
            symmetric=run.model.symmetric,
            quality=quality,
        )

    def add(self, solution: Solution) -> bool:
        self.add_all([solution])
        return any(member is solution for member in self)

    def add_all(self, solutions: Sequence[Solution]) -> None:
        """One after another."""
        if not solutions:
            return
        run, size = self.run, min(self.capacity, len(self) + len(solutions))
        each = 200 + 0.1 * run.n + size * (12 + 0.2 * self._words + 0.1 * size)
        run.charge(KERNEL_CALL + 6 * NUMPY_CALL + len(solutions) * each)
        batch = Batch.of(run, solutions)
        bits = np.zeros((len(batch), 8 * self._words), np.uint8)
        bits[:, : -(-run.n // 8)] = np.packbits(batch.vectors, axis=1)
        places = np.empty(len(batch), np.int64)
        merits = np.array(list(map(_merit, solutions))) if run.model.hard else batch.scores
        kernels.pools.admit(self._pool, len(self), bits.view(np.uint64), merits, places)
        # The last to take a place holds it. New places come in rising order.
        holders = {place: at for at, place in enumerate(places.tolist()) if place >= 0}
        for place, at in holders.items():
            self.members[place : place + 1] = [solutions[at]]


def _merit(solution: Solution) -> int:
    """One number in the order of solutions. Infeasible ones lie far below any score."""
    if not solution.violation:
        return solution.score
    return -(1 << 61) - int(np.float64(solution.violation).view(np.int64)) // 8  # rises with it
