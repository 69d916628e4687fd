"""What every neighbourhood offers to the components."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.runtime.prices import KERNEL_CALL, NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.constrained.layouts import Slack

if TYPE_CHECKING:
    from ge_qubo.model.constraints import Constraints

_T = TypeVar("_T")
_SHORTEST_STRETCH = 1_000_000  # units that a tabu search works before it may report


class Adaptation(NamedTuple):
    """How to treat the constraints that no move keeps."""

    rate: float = 0.05  # by which their weights adapt
    tolerance: float = 1.0  # about how many they let be broken at a time
    load_share: float = 0.0  # of a constraint's weights, that load costs even within its range
    pairs: float = 0.5  # the share of moves that may take a second, offsetting step


class Walk(ABC):
    """One walk at a time: `enter` begins it, and `solution` gives its best state.

    A walk begins from *wishes*: for each variable, how many of two parents have chosen it.
    """

    state: Any  # the kernels' own. Its `progress` is a record with the fields of PROGRESS.
    _random_wish = 0  # for every variable, at a random start

    def __init__(self, run: Run) -> None:
        assert run.model.constraints is not None
        self.run, self._complemented = run, run.model.constraints.complemented
        self._vector_price = 8 * NUMPY_CALL + 2 * run.n
        self.report_price = self._vector_price + run.scoring_price
        self._reported: tuple[int, int] | None = None

    @abstractmethod
    def _begin(self, wishes: np.ndarray) -> None:
        """Begin at a state with the variables of wish 2, and then of wish 1, as far as it can."""

    @abstractmethod
    def _best(self) -> np.ndarray:
        """The best state, with ones where things are chosen. It must not charge."""

    def enter(self, solution: Solution | None) -> None:
        """Begin near a solution, or else at random."""
        if solution is None:
            self._begin(np.full(self.run.n, self._random_wish, np.int8))
        else:
            self._begin(2 * self._chosen(solution))

    def report_if_due(self) -> None:
        """Show the run a new best state now and then, so that a target or a callback sees it."""
        best = int(self.state.progress["fewest"]), int(self.state.progress["best"])
        if best != self._reported and self.run.report_is_due(self.report_price):
            self._reported = best
            self.solution()

    def solution(self) -> Solution:
        with self.rescuing():
            self.run.charge(self._vector_price)
        return self.run.solution(self._vector())

    def rescuing(self) -> AbstractContextManager[None]:
        """If the budget ends inside this, the walk's best state counts."""
        return self.run.rescuing(self._vector)

    def _persist(self, search: Callable[[], None], work: float) -> bool:
        """Call a kernel stretch by stretch for about so much work. Says if it stopped sooner."""
        progress, budget = self.state.progress, self.run.budget
        end = budget.spent + work
        while budget.spent < end:
            stretch = min(max(_SHORTEST_STRETCH, self.report_price), end - budget.spent)
            progress["pause"] = budget.spent + KERNEL_CALL + math.ceil(stretch)
            search()
            if budget.spent < progress["pause"]:
                return True
            self.report_if_due()
        return False

    def _vector(self) -> np.ndarray:
        return self._best() ^ self._complemented

    def _chosen(self, solution: Solution) -> np.ndarray:
        self.run.charge(6 * NUMPY_CALL + 2 * self.run.n)
        self.run.check_length(solution.x)
        return solution.x ^ self._complemented

    def _call(self, kernel: Callable[..., _T], *arguments: Any, price: float = 0) -> _T:
        self.run.charge(KERNEL_CALL + price)
        result = kernel(self.run.budget.meter, *arguments)
        self.run.charge(0)  # ends the run if the kernel was halted
        return result

    @staticmethod
    def _filled(slack: Slack, x: np.ndarray) -> np.ndarray:
        """A copy of x, with the slack bits that suit it."""
        x = x.copy()
        if len(slack.totals):
            kernels.state.fill(slack, x)
        return x


class Neighbourhood(Walk):
    """Moves that keep constraints, to anneal, search or shake by."""

    size: int  # how many choices a solution makes: rows, nodes, or variables that may move
    tenure: float  # one that suits these moves
    sweep_price: float

    @staticmethod
    @abstractmethod
    def suits(constraints: Constraints) -> bool: ...

    @property
    @abstractmethod
    def scale(self) -> float:
        """The unit of temperature: what a move typically changes in the cost."""

    @abstractmethod
    def anneal(self, temperature: float, sweeps: int, adaptation: Adaptation) -> None: ...

    @abstractmethod
    def shake(self, moves: int) -> None:
        """Make random moves. Where they lead counts as the best state."""

    @abstractmethod
    def _tabu(self, tenure: int, adaptation: Adaptation) -> None:
        """Go on with a tabu search, until its patience ends or its pause is due."""

    def tabu(
        self, tenure: int, patience: int, adaptation: Adaptation, work: float = math.inf
    ) -> None:
        """Search until `patience` moves bring no new best. Tenures are random around `tenure`."""
        progress = self.state.progress
        progress["step"] += 2 * tenure + 1  # past the last walk's tenures
        progress["patience"], progress["idle"] = patience, 0
        self._persist(lambda: self._tabu(tenure, adaptation), work)

    def mend(self) -> None:
        """Move on until no constraint is broken, if a short search can."""

    def cross(self, parents: Sequence[Solution]) -> None:
        """Begin with what two parents share, and the rest from either."""
        self._begin(self._chosen(parents[0]) + self._chosen(parents[1]))
