"""What every neighbourhood offers to the components."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ge_qubo.algorithms.runtime.prices import KERNEL_CALL, NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.landscapes import Landscape

_T = TypeVar("_T")


class Adaptation(NamedTuple):
    """How to treat the constraints that no move keeps."""

    rate: float = 0.05  # by which their weights adapt
    tolerance: float = 1.0  # about how many they let be broken at a time
    price: float = 0.0  # of load within a constraint's range, as a share of its weights
    pairs: float = 0.5  # the share of moves that may take a second, offsetting step


class Neighbourhood(ABC):
    """One walk at a time: `enter` or `cross` begins it, and `solution` gives its best state."""

    size: int  # how many choices a solution makes: rows, nodes, or variables that may move
    tenure: float  # one that suits these moves
    sweep_price: float
    _random_wish = 0  # for every variable, at a random start

    def __init__(self, run: Run, landscape: Landscape) -> None:
        assert run.removals is not None
        self.run, self.landscape, self._removals = run, landscape, run.removals
        self.report_price = 8 * NUMPY_CALL + 2 * landscape.n  # of a solution, before it is scored
        if run.judge:  # for its slack bits
            self.report_price += 30 * NUMPY_CALL + 2 * run.judge.expansion.ranges.matrix.nnz

    @property
    @abstractmethod
    def scale(self) -> float:
        """The unit of temperature: what a move typically changes in the cost."""

    @property
    @abstractmethod
    def is_feasible(self) -> bool:
        """Whether the walk's best state breaks no constraint."""

    @abstractmethod
    def anneal(self, temperature: float, sweeps: int, adaptation: Adaptation) -> None: ...

    @abstractmethod
    def tabu(self, tenure: int, patience: int, adaptation: Adaptation) -> None:
        """Search until `patience` moves bring no new best. Tenures are random around `tenure`."""

    @abstractmethod
    def shake(self, moves: int) -> None:
        """Make random moves. Where they lead counts as the best state."""

    @abstractmethod
    def _begin(self, wishes: np.ndarray) -> None:
        """Begin at a state with the variables of wish 2, and then of wish 1, as far as it can."""

    @abstractmethod
    def _best(self) -> np.ndarray:
        """The best state, in the landscape's variables. It must not charge."""

    def mend(self) -> None:  # noqa: B027 (most neighbourhoods keep every constraint)
        """Move on until no constraint is broken, if a short search can."""

    def enter(self, solution: Solution | None) -> None:
        """Begin near a solution, or else at random."""
        if solution is None:
            self._begin(np.full(self.landscape.n, self._random_wish, np.int8))
        else:
            self._begin(2 * self._chosen(solution))

    def cross(self, parents: Sequence[Solution]) -> None:
        """Begin with what two parents share, and the rest from either."""
        self._begin(self._chosen(parents[0]) + self._chosen(parents[1]))

    def solution(self) -> Solution:
        with self.rescuing():
            self.run.charge(self.report_price)
        found = self.run.solution(self._vector())
        known = self.run.feasible_score
        if self.is_feasible and (known is None or found.score > known):
            self.run.feasible_score = found.score
        return found

    def rescuing(self) -> AbstractContextManager[None]:
        """If the budget ends inside this, the walk's best state counts."""
        return self.run.rescuing(self._vector)

    def _vector(self) -> np.ndarray:
        """The best state as a vector of the model. With declared constraints it is judged too."""
        best = self._best()
        if judge := self.run.judge:
            judge.see(best)
            return judge.expansion.with_slack(best)
        return (best ^ self.landscape.complemented)[self._removals.kept]

    def _chosen(self, solution: Solution) -> np.ndarray:
        """A solution in the landscape's variables."""
        self.run.charge(6 * NUMPY_CALL + 2 * self.landscape.n)
        self.run.check_length(solution.x)
        if self.run.judge:
            return solution.x[: self.landscape.n]
        return self._removals.expand(solution.x) ^ self.landscape.complemented

    def _call(self, kernel: Callable[..., _T], *arguments: Any, price: float = 0) -> _T:
        self.run.charge(KERNEL_CALL + price)
        result = kernel(self.run.budget.meter, *arguments)
        self.run.charge(0)  # ends the run if the kernel was halted
        return result
