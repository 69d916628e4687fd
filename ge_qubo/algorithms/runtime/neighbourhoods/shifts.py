"""Shifts within groups, under adaptive penalties for the other constraints."""

from functools import cached_property
from typing import Any

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.runtime.neighbourhoods.base import Adaptation, Neighbourhood
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.kernels.landscapes import PROGRESS, Cost, Landscape, System
from ge_qubo.kernels.layout import Dense, new_record

_LONGEST_MOVE = 512  # flips, most of them products'
_MENDING = 200  # moves without progress


class Shifts(Neighbourhood):
    _random_wish = 1  # so that a coin decides each variable that its group leaves free

    def __init__(self, run: Run, landscape: Landscape, system: System) -> None:
        super().__init__(run, landscape)
        self.system = self._given = system
        self.size = len(system.movable)
        n, rows, members = self.landscape.n, len(system.low), system.groups.items
        run.charge(50 * NUMPY_CALL + 10 * n)
        # With conflicts only the few groups that clash move, and a long tenure would lock them.
        self.tenure = 1.5 if len(system.conflicts.items) else 1 + self.size**0.5 / 5
        self.sweep_price = 50 * self.size + 10 * len(system.rows.items)
        place = np.zeros(n, np.int32)
        place[members] = np.arange(len(members))
        self.state = kernels.state.State(
            x=np.zeros(n, np.int8),
            best=np.zeros(n, np.int8),
            fields=np.zeros(n, np.int32),
            members=members.copy(),
            place=place,
            chosen=np.zeros(len(system.least), np.int32),
            clashes=np.zeros(n, np.int32),
            focus=np.zeros(n, np.int32),
            loads=np.zeros(rows),
            weights=np.zeros((rows, 2)),
            first_weights=np.zeros(rows),
            until=np.zeros(n, np.int64),
            move=np.zeros(_LONGEST_MOVE, np.int32),
            kept=np.zeros(_LONGEST_MOVE, np.int32),
            progress=new_record(PROGRESS),
            entry_price=0.12 if isinstance(system.cost.pairs, Dense) else 1.0,
        )
        self._damping, self._searched = 0.0, False
        self._weigh_rows()

    @cached_property
    def scale(self) -> float:
        self.enter(None)
        return self._call(kernels.shifts.mean_change, self.system, self.state)

    @property
    def is_feasible(self) -> bool:
        return bool(self.state.progress["fewest"] == 0)

    def anneal(self, temperature: float, sweeps: int, adaptation: Adaptation) -> None:
        losses, penalties = kernels.annealing.exponential_quantiles(), _penalties(adaptation)
        arguments = self.system, self.state, losses, temperature, sweeps, penalties
        self._searched = True
        self._call(kernels.shifts.anneal, *arguments)

    def tabu(self, tenure: int, patience: int, adaptation: Adaptation, enough: int = -1) -> None:
        arguments = self.system, self.state, tenure, patience, _penalties(adaptation), enough
        self._searched |= enough < 0
        self._call(kernels.shifts.tabu, *arguments)

    def shake(self, moves: int) -> None:
        self._call(kernels.shifts.shake, self.system, self.state, moves)

    def mend(self) -> None:
        self.tabu(2, _MENDING, Adaptation(rate=0.2), enough=0)

    def _weigh_rows(self) -> None:
        """At first, breaking a row by a typical coefficient costs as much as a typical move."""
        rows, state = self.system.rows, self.state
        sizes = np.diff(rows.starts)
        totals = np.bincount(np.arange(len(sizes)).repeat(sizes), np.abs(rows.values), len(sizes))
        state.first_weights[:] = self.scale * sizes / np.maximum(totals, 1e-300)
        state.weights[:] = state.first_weights[:, None]

    def _begin(self, wishes: np.ndarray) -> None:
        # The weights of conflicts adapt in the walk's own copy of the cost.
        if len(self.system.conflicts.items):
            cost = self._given.cost
            self.run.charge(5 * NUMPY_CALL + cost.pairs.weights.size / 2)
            pairs = cost.pairs._replace(weights=cost.pairs.weights.copy())
            self.system = self._given._replace(cost=Cost(pairs, self._damped(cost.linear)))
        price = 15 * NUMPY_CALL + 25 * self.size
        order = self.run.rng.permutation(self.system.movable)
        self._call(kernels.state.enter, self.system, self.state, wishes, order, price=price)

    def _damped(self, costs: np.ndarray) -> np.ndarray:
        """A conflict's weight can rise only so far, and a declared one began at a mere guess.

        So costs shrink after a search that ends infeasible, and grow back after one that does not.
        """
        if self.run.judge and self._searched:
            change = -0.5 if self.is_feasible else 1
            self._damping, self._searched = min(max(self._damping + change, 0), 30), False
        return costs >> int(self._damping) if self._damping >= 1 else costs

    def _best(self) -> np.ndarray:
        x = self.state.best.copy()
        if len(self.system.totals):
            kernels.state.fill(self.system, x)
        return x


def _penalties(adaptation: Adaptation) -> Any:
    rate, tolerance, price, pairs = adaptation
    return kernels.weights.Penalties(
        float(rate), float(tolerance), float(price), round(256 * pairs)
    )
