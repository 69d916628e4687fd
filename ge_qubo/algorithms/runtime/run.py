"""One run: what a component may do to the instance, and what that costs."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ge_qubo.algorithms.language.sizes import UNBOUNDED, Formula, Size
from ge_qubo.algorithms.runtime import formulas, plugged
from ge_qubo.algorithms.runtime.budget import Budget, Exhausted
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL, PYTHON_STEP, rows_price, violation_price
from ge_qubo.algorithms.runtime.walking import Walking
from ge_qubo.algorithms.solution import Solution
from ge_qubo.errors import InputError
from ge_qubo.kernels.compiler.waiting import off_the_clock
from ge_qubo.kernels.formulas.code import Code
from ge_qubo.kernels.layout import NEVER, key_bias
from ge_qubo.model.features import with_budget
from ge_qubo.model.model import Model

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_T = TypeVar("_T")
_building = threading.Lock()  # so that threads on one model do not each take the memory


class Run(Walking):
    """A model, a budget, a generator and an archive. Components reach the instance only so.

    Any call may end the run. `variables` holds each one's place in the user's problem; a run on a
    part of a model has none. With `keep`, it stores so many of its best solutions.
    """

    def __init__(
        self,
        model: Model,
        budget: Budget,
        rng: np.random.Generator,
        *,
        target: int = NEVER,
        variables: np.ndarray | None = None,
        keep: int = 0,
    ) -> None:
        super().__init__(model, budget, target, keep)
        self.rng, self.variables = rng, variables
        self.original = self  # of a twin, the run that it was made from
        self.is_outermost = False  # whether an optimum of this run is one of the problem
        self._violation_price = violation_price(model)

    @property
    def scoring_price(self) -> float:
        """The most that `solution` costs."""
        return 4 * self.prices.walk + self.prices.blind_pass(self.model) + self._violation_price

    def built(self, build: Callable[[Model], _T], entries: float = 0) -> _T:
        """What a neighbourhood derives from the model, with so many entries beyond the model's.

        For the user's own problem that is preparation, which is free and which all runs share.
        """
        model = self.model
        if self.variables is None:
            self.charge(rows_price(model) + 30 * (entries + model.adjacency.weights.size))
            return build(model)
        with off_the_clock(), _building:
            if build not in model.built:
                model.built[build] = build(model)
        return model.built[build]

    @property
    def features(self) -> dict[str, float]:
        """What `IF` can ask."""
        return with_budget(self.model.features, self.budget.nominal_size)

    @property
    def progress(self) -> float:
        """The share of the budget that is gone. In a trial of `RACE`, the trial is the budget."""
        return min(self.budget.used(), 1.0)

    @property
    def work_left(self) -> float:
        """Under a limit in seconds, an estimate from the pace so far."""
        return self.budget.left()

    def temperature_scale(self) -> float:
        """The score that a temperature of 1 stands for."""
        from ge_qubo.algorithms.runtime.sweeps.scales import temperature_scale  # it imports this

        return temperature_scale(self)

    def rows(self) -> tuple[csr_array, np.ndarray, np.ndarray]:
        """The linear constraints `low <= matrix @ x <= high`, as (matrix, low, high).

        They are those declared, after presolve, or else those recognised. Change none.
        """
        self.charge(NUMPY_CALL)
        return self.remember(Run.rows, lambda: plugged.rows(self))

    def evaluate(self, formula: Formula, /, **variables: Any) -> Any:
        """A formula's value, or its values where `variables` are arrays. All are finite.

        Raises `InputError` if it uses a variable that is not given.
        """
        known = self.features | variables
        formulas.check_given(formula, known)
        shape = np.broadcast_shapes(*map(np.shape, variables.values()))
        self.charge(formulas.numpy_price(formula, math.prod(shape)))
        values = formulas.values_of(formula, known, lambda: self.rng.random(shape))
        return values + np.zeros(shape) if shape else float(values)

    def code(self, formula: Formula, *variables: str) -> Code:
        """A formula for `w.evaluate`, which takes the values of the `variables` in this order."""

        def make() -> Code:
            formulas.check_given(formula, [*variables, *self.features])
            self.charge(50_000)
            return formulas.code_of(formula, variables, self.features)

        return self.remember((Run.code, formula, variables), make)

    def rounds(self, size: Size) -> Iterator[int]:
        for number in range(self.size(size)):
            self.charge(PYTHON_STEP)
            yield number

    def size(self, size: Size, low: int = 0, high: int = UNBOUNDED) -> int:
        """A size for this instance, rounded down and clamped."""
        value = self.real(size)
        return int(min(max(value, low), high))

    def real(self, size: Size) -> float:
        if size.is_random:
            self.charge(5 * NUMPY_CALL)
            value = float(size.values(self.features, self.rng.random))
        else:
            value = self.remember((Run.real, size), lambda: float(size.values(self.features)))
        return value if value > 0 else 0.0  # also where it is undefined

    def random_solution(self) -> Solution:
        return self.solution(self.random_vector())

    def random_vector(self) -> np.ndarray:
        self.charge(8 * NUMPY_CALL + 0.4 * self.n)
        packed = np.frombuffer(self.rng.bytes(-(-self.n // 8)), np.uint8)
        return np.unpackbits(packed, count=self.n).view(np.int8)

    def solution(self, x: np.ndarray) -> Solution:
        """Score a vector of zeros and ones, in which any helpers are derived afresh."""
        x = np.array(x, np.int8)
        self.check_length(x)
        if x.view(np.uint8).max(initial=0) > 1:
            raise InputError(f"a solution is {self.n} zeros and ones, but this has other values.")
        try:  # as in `rescuing`, without the cost of a context manager
            self.charge(3 * NUMPY_CALL + self._violation_price)
            violation = self.model.settle(x)
            self.go_to(x)
        except Exhausted:
            self.rescue(x)
            raise
        found = Solution(x, int(self.walker.tally["score"]), violation)
        return self.offer(found) if self.model.hard else found  # else the walker has told of it

    def walk(self, solution: Solution, kernel: Callable[..., Any], *arguments: Any) -> Solution:
        """The best solution that a kernel visits from `solution`."""
        self.go_to(solution.x)
        if plugged.is_built_in(kernel):
            self.call(kernel, *arguments)
        else:
            plugged.walk(self, kernel, arguments)
        return self.best_of_walk()

    def rule(self, kernel: Callable[..., int], *arguments: Any) -> Any:
        """The rule of an improvement whose flips a user's kernel chooses."""
        return plugged.bound(self, kernel, arguments)

    def twin(self) -> Run:
        """A fresh run on the same model and budget, which reports its new bests to this one."""
        self.charge(60_000 + 5 * self.n + self._violation_price)
        twin = Run(
            self.model, self.budget, self.rng, target=self.archive.target, variables=self.variables
        )
        twin.has_target, twin.archive.on_record = self.has_target, lambda: self.offer(twin.best)
        twin.original = self.original
        return twin

    def search_part(
        self,
        model: Model,
        base_score: int,
        lift: Callable[[np.ndarray], np.ndarray],
        search: Callable[[Run], object],
    ) -> Solution:
        """The best that `search` finds in a smaller model, whose x = 0 scores `base_score` here."""
        if self.model.hard and self.model.hard.encoding:
            self.charge(self.scoring_price)
        part = Run(model, self.budget, self.rng)
        try:
            search(part)
        finally:  # what it found counts even if the budget ends inside it
            best = part.best
            if self.model.hard and self.model.hard.encoding:  # the part may have held helpers fixed
                found = self.rescue(lift(best.x))
            else:
                found = self.offer(Solution(lift(best.x), base_score + best.score, best.violation))
        return found

    def rescuing(self, vector: Callable[[], np.ndarray]) -> AbstractContextManager[None]:
        """If the budget ends inside this, what `vector` then gives is scored and counts."""
        price = self.prices.blind_pass(self.model) + self._violation_price
        return self.budget.rescuing(price, lambda: self.rescue(vector()))

    def rescue(self, x: np.ndarray) -> Solution:
        """Score and report x free of charge, which works even when the budget has ended."""
        x = np.array(x, np.int8)
        violation = self.model.settle(x)
        return self.offer(Solution(x, self.model.score_and_gains(x)[0], violation))

    def flipped(self, solution: Solution, variables: Any) -> Solution:
        """`solution` with distinct `variables` flipped."""
        x = solution.x.copy()
        x[variables] ^= 1
        return self.solution(x)

    def gains(self, solution: Solution) -> np.ndarray:
        """What flipping each variable alone would add to the score."""
        self.go_to(solution.x)
        self.charge(2 * NUMPY_CALL + 0.5 * self.n)
        return self.walker.keys[: self.n].astype(np.int64) - key_bias(self.walker.keys.dtype)

    def couplings(self) -> csr_array:
        """What x[i] x[j] adds to the score, at both (i, j) and (j, i). It must not be changed."""
        self.charge(NUMPY_CALL)
        return self.remember(Run.couplings, lambda: plugged.couplings(self))

    def distance(self, a: Solution, b: Solution) -> int:
        """How many variables differ. A mirror image that scores the same counts as the same."""
        self.charge(900 + 0.04 * self.n)
        self.check_length(a.x)
        self.check_length(b.x)
        differing = (a.bits ^ b.bits).bit_count()
        return min(differing, self.n - differing) if self.model.symmetric else differing

    def facing(self, solution: Solution, other: Solution) -> Solution:
        """`solution`, or its mirror image where that scores the same and is nearer to `other`."""
        self.charge(2 * NUMPY_CALL + 0.1 * self.n)
        if self.model.symmetric and 2 * np.count_nonzero(solution.x != other.x) > self.n:
            return Solution(solution.x ^ 1, solution.score)
        return solution
