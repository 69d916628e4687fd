"""Shifts within groups, under adaptive penalties for the other constraints."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ge_qubo import kernels, reductions
from ge_qubo.algorithms.runtime.neighbourhoods.base import Adaptation, Neighbourhood
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.kernels.constrained.layouts import PROGRESS, Cost
from ge_qubo.kernels.layout import Dense, new_record

if TYPE_CHECKING:
    from ge_qubo.model.constraints import Constraints

_LONGEST_MOVE = 512  # flips, most of them products'
_MENDING = 200  # moves without progress


class Shifts(Neighbourhood):
    _random_wish = 1  # so that a coin decides each variable that its group leaves free

    @staticmethod
    def suits(constraints: Constraints) -> bool:
        """Unless every variable follows from others."""
        following = np.union1d(np.flatnonzero(constraints.slack), constraints.products[:, 0])
        return len(following) < len(constraints.slack)

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.system = self._given = system = run.built(reductions.layouts.system_of)
        self.size = len(system.movable)
        n, rows, members = run.n, len(system.low), system.groups.items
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
        self._is_mending = False
        self._weigh_rows()

    @cached_property
    def scale(self) -> float:
        self.enter(None)
        return self._call(kernels.shifts.mean_change, self.system, self.state)

    def anneal(self, temperature: float, sweeps: int, adaptation: Adaptation) -> None:
        losses, penalties = kernels.annealing.exponential_quantiles(), _penalties(adaptation)
        arguments = self.system, self.state, losses, temperature, sweeps, penalties
        self._searched = True
        self._call(kernels.shifts.anneal, *arguments)

    def _tabu(self, tenure: int, adaptation: Adaptation) -> None:
        enough = 0 if self._is_mending else -1  # broken rows, at which it stops
        self._searched |= not self._is_mending
        arguments = self.system, self.state, tenure, _penalties(adaptation), enough
        self._call(kernels.shifts.tabu, *arguments)

    def shake(self, moves: int) -> None:
        self._call(kernels.shifts.shake, self.system, self.state, moves)

    def mend(self) -> None:
        self._is_mending = True
        self.tabu(2, _MENDING, Adaptation(rate=0.2))
        self._is_mending = False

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
        if self.run.model.hard and self._searched:
            change = 1 if self.state.progress["fewest"] else -0.5
            self._damping, self._searched = min(max(self._damping + change, 0), 30), False
        return costs >> int(self._damping) if self._damping >= 1 else costs

    def _best(self) -> np.ndarray:
        return self._filled(self.system.slack, self.state.best)


def _penalties(adaptation: Adaptation) -> Any:
    rate, tolerance, load_share, pairs = adaptation
    return kernels.weights.Penalties(
        float(rate), float(tolerance), float(load_share), round(256 * pairs)
    )
