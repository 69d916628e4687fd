"""Swaps in a permutation."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ge_qubo import kernels, reductions
from ge_qubo.algorithms.runtime.neighbourhoods.base import Adaptation, Neighbourhood
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.kernels.constrained.layouts import PROGRESS
from ge_qubo.kernels.layout import Dense, aligned_zeros, new_record, padded

if TYPE_CHECKING:
    from ge_qubo.model.constraints import Constraints


class Swaps(Neighbourhood):
    @staticmethod
    def suits(constraints: Constraints) -> bool:
        return constraints.is_only_grid

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.grid = grid = run.built(reductions.layouts.grid_of)
        self.size = len(grid.cells)
        n, pairs = len(grid.cost.linear), grid.cost.pairs
        run.charge(20 * NUMPY_CALL + 2 * n)
        if isinstance(pairs, Dense):
            attempt, move = 4, 30 + n // 3
        else:
            degree = len(pairs.weights) // n
            attempt, move = 4 + 2 * degree.bit_length(), 30 + 4 * degree
        self.tenure = self.size / 2
        self.sweep_price = self.size**2 / 2 * (attempt + move / 30)
        self.state = kernels.swaps.Permutation(
            np.arange(self.size, dtype=np.int32),
            np.arange(self.size, dtype=np.int32),
            aligned_zeros(padded(n), np.int32),
            np.zeros(n, np.int64),
            new_record(PROGRESS),
            attempt,
            move,
        )

    @cached_property
    def scale(self) -> float:
        self.enter(None)
        price = self.sweep_price
        return self._call(kernels.swaps.mean_change, self.grid, self.state, price=price)

    def anneal(self, temperature: float, sweeps: int, adaptation: Adaptation) -> None:
        losses = kernels.annealing.exponential_quantiles()
        self._call(kernels.swaps.anneal, self.grid, self.state, losses, temperature, sweeps)

    def _tabu(self, tenure: int, adaptation: Adaptation) -> None:
        self._call(kernels.swaps.tabu, self.grid, self.state, tenure)

    def shake(self, moves: int) -> None:
        self._call(kernels.swaps.shake, self.grid, self.state, moves)

    def mend(self) -> None:
        if (self._cells() > self.run.n).any():  # a row has a cell with no variable
            self.tabu(self.size // 4 + 1, self.size, Adaptation())

    def _begin(self, wishes: np.ndarray) -> None:
        # Spare rows are matched last, and forbidden cells only if nothing else is left.
        by_cell = np.append(wishes, np.array([-1, -1], np.int8))[self.grid.cells]
        columns, price = self.state.columns, 6 * NUMPY_CALL + 6 * self.size**2
        self._call(kernels.swaps.match, by_cell, columns, columns.copy(), price=price)
        price = self.size * self.state.move_price / 2
        self._call(kernels.swaps.enter, self.grid, self.state, price=price)

    def _cells(self) -> np.ndarray:
        return self.grid.cells[np.arange(self.size), self.state.best]

    def _best(self) -> np.ndarray:
        x = np.zeros(self.run.n + 2, np.int8)
        x[self._cells()] = 1
        return x[:-2]
