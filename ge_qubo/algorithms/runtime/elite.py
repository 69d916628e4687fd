"""Sets of good solutions."""

from collections.abc import Iterator

import numpy as np

from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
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
        self.quality = quality
        self._distances = np.zeros((0, 0))

    def add(self, solution: Solution) -> bool:
        count = len(self)
        self.run.charge(25 * NUMPY_CALL + 3 * count**2)
        distances = np.full((count + 1, count + 1), float(self.run.n))
        distances[:count, :count] = self._distances
        distances[count, :count] = [self.run.distance(solution, member) for member in self]
        distances[:count, count] = distances[count, :count]
        if not distances[count].all():
            return False
        self.members.append(solution)
        if len(self) > self.capacity:
            best = max(self)
            scores = np.array([member.score - best.score for member in self], float)
            merit = self.quality * _unit(scores) + (1 - self.quality) * _unit(distances.min(axis=1))
            merit[self.members.index(best)] = np.inf
            loser = int(merit.argmin())
            del self.members[loser]
            stay = np.arange(count + 1) != loser
            distances = distances[stay][:, stay]
        self._distances = distances
        return self.members[-1] is solution


def _unit(values: np.ndarray) -> np.ndarray:
    return (values - values.min()) / (np.ptp(values) or 1)
