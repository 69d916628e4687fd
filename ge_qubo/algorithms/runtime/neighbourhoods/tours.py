"""Reversals and exchanges of stretches in a tour."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ge_qubo import kernels, reductions
from ge_qubo.algorithms.runtime.neighbourhoods.base import Adaptation, Neighbourhood
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.constrained.layouts import PROGRESS
from ge_qubo.kernels.layout import new_record

if TYPE_CHECKING:
    from ge_qubo.model.constraints import Constraints


class Tours(Neighbourhood):
    @staticmethod
    def suits(constraints: Constraints) -> bool:
        return constraints.legs.size > 0

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.ring = ring = run.built(reductions.layouts.ring_of)
        self.size = len(ring.legs)
        self.depots = self.size - len(ring.cells)
        run.charge(20 * NUMPY_CALL + 2 * self.size**2)
        self.tenure = self.size / 4
        self.sweep_price = 5 * self.size * kernels.tours.ATTEMPT_PRICE
        orders = (np.arange(self.size, dtype=np.int32) for _ in range(4))
        until = np.zeros(ring.legs.shape, np.int64)
        self.state = kernels.tours.Tour(*orders, until, new_record(PROGRESS))

    @cached_property
    def scale(self) -> float:
        """From the near nodes alone, as good tours use no other legs."""
        self.run.charge(10 * NUMPY_CALL)
        legs = np.take_along_axis(self.ring.legs, self.ring.near, axis=1).astype(np.int64)
        excess = legs - legs[:, :1]
        if not excess.any():
            excess = self.ring.legs.astype(np.int64) - legs[:, :1]
        return 4 * max(int(np.abs(excess).sum()) / excess.size, 1)

    def anneal(self, temperature: float, sweeps: int, adaptation: Adaptation) -> None:
        losses = kernels.annealing.exponential_quantiles()
        self._call(kernels.tours.anneal, self.ring, self.state, losses, temperature, sweeps)

    def _tabu(self, tenure: int, adaptation: Adaptation) -> None:
        self._call(kernels.tours.tabu, self.ring, self.state, tenure)

    def shake(self, moves: int) -> None:
        self._call(kernels.tours.shake, self.ring, self.state, moves)

    def cross(self, parents: Sequence[Solution]) -> None:
        """By legs, since parents that share most of them may agree on no step."""
        inherited = np.zeros(self.ring.legs.shape, np.int8)
        for parent in parents:
            order = self._order(2 * self._chosen(parent))
            inherited[np.roll(order, 1), order] += 1
        if self.ring.symmetric:
            inherited = inherited + inherited.T
        price = 20 * NUMPY_CALL + 3 * self.size**2
        self._call(kernels.tours.cross, self.ring, self.state, inherited, price=price)
        self._call(kernels.tours.enter, self.ring, self.state)

    def _begin(self, wishes: np.ndarray) -> None:
        self.state.order[:] = self._order(wishes)
        self._call(kernels.tours.enter, self.ring, self.state)

    def _order(self, wishes: np.ndarray) -> np.ndarray:
        columns, taken = np.zeros((2, len(self.ring.cells)), np.int32)
        price = 6 * NUMPY_CALL + 4 * self.size**2
        self._call(kernels.swaps.match, wishes[self.ring.cells], columns, taken, price=price)
        return np.append(0, columns + 1) if self.depots else columns

    def _best(self) -> np.ndarray:
        """One vector for each tour, so that distances between solutions mean more."""
        order = np.roll(self.state.best, -self.state.best.argmin())
        if self.ring.symmetric and order[1] > order[-1]:
            order[1:] = order[:0:-1].copy()
        x, cells = np.zeros(self.run.n, np.int8), self.ring.cells
        x[cells[np.arange(len(cells)), order[self.depots :] - self.depots]] = 1
        return x
