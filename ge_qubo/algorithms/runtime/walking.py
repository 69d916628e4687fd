"""The part of a run that holds its walker, calls kernels on it, and keeps the best solution."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.runtime import plugged
from ge_qubo.algorithms.runtime.budget import Budget, Exhausted
from ge_qubo.algorithms.runtime.prices import prices_for
from ge_qubo.algorithms.solution import Solution
from ge_qubo.errors import InputError
from ge_qubo.kernels.layout import NEVER, new_walker
from ge_qubo.kernels.plugins import Halted
from ge_qubo.problem.model import Model

_T = TypeVar("_T")
_REPORT_INTERVAL = 30_000_000  # units; nobody who watches a run needs news more often


class Walking:
    """There is one walker, and a solution holds no gains.

    The walker goes to a solution by flipping what differs, so populations are small and a step
    from a nearby solution is cheap.
    """

    def __init__(self, model: Model, budget: Budget, target: int, keep: int) -> None:
        self.model, self.budget, self.n = model, budget, model.n
        self.has_target = target != NEVER
        self.prices = prices = prices_for(model)
        self.walker = new_walker(
            model.couplings,
            model.gains,
            budget.meter,
            keep,
            symmetric=model.symmetric,
            target=target,
            record=-1,  # x = 0 is only a fallback: the first solution that ties with it counts
            move_price=prices.move,
            edge_price=prices.edge,
            blind_edge_price=prices.blind_edge,
            look_price=prices.look,
        )
        self.best = self.zero = Solution(np.zeros(model.n, np.int8), 0)
        self.records: list[tuple[int, float, int]] = [(0, 0.0, 0)]  # work, seconds, score
        self.on_record: Callable[[], None] = lambda: None  # called when `best` has changed
        self._keeping, self._last_report = keep > 0, budget.spent
        self._memory: dict[Hashable, Any] = {}

    def charge(self, units: float) -> None:
        """Pay for work done in Python: about one unit a nanosecond."""
        self.budget.charge(units)

    def remember(self, key: Hashable, make: Callable[[], _T]) -> _T:
        """Something that lasts for this run, made on first use.

        The package's own keys hold one of its functions or components, so that they cannot clash
        with a plugin's.
        """
        if key not in self._memory:
            self._memory[key] = make()
        return self._memory[key]

    def remembers(self, key: Hashable) -> bool:
        return key in self._memory

    def check_length(self, x: np.ndarray) -> None:
        """Kernels check no bounds, and a plugin may hand over any array."""
        if x.shape != (self.n,):
            found = f"{len(x)} values" if x.ndim == 1 else f"the shape {x.shape}"
            raise InputError(f"a solution is {self.n} zeros and ones, but this has {found}.")

    def offer(self, solution: Solution) -> Solution:
        """Report a solution that was scored without the walker."""
        tally = self.walker.tally
        if self._keeping and solution.score > tally["floor"]:
            x = np.zeros_like(self.walker.x)
            x[: self.n] = solution.x
            kernels.keeping.keep(self.walker, x, solution.score)
        if solution.score > tally["record"]:
            self.best, tally["record"] = solution, solution.score
            seconds = self.budget.stopwatch.seconds()
            self.records.append((self.budget.spent, seconds, solution.score))
            if solution.score >= tally["target"]:
                self.budget.halt()
            self.on_record()
        return solution

    def report_is_due(self, price: float) -> bool:
        """Whether a search that keeps no running score should now pay `price` to report its best.

        Reports take at most 1% of the work, or 10% with a target. They do not depend on whether
        anyone is watching: a report is charged and may be a new best, so it changes the result.
        """
        spent = self.budget.spent
        interval = 10 * price if self.has_target else max(100 * price, _REPORT_INTERVAL)
        if spent - self._last_report < interval:
            return False
        self._last_report = spent
        return True

    def go_to(self, x: np.ndarray) -> None:
        """Begin a walk at x."""
        self.check_length(x)
        self.charge(self.prices.walk)
        self.call(kernels.walker.start_walk, x)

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

    def call(self, kernel: Callable[..., _T], *arguments: Any) -> _T:
        """Run a kernel on the walker as it stands, and note any new best solution.

        Raises `Exhausted` if the budget ended inside the kernel.
        """
        walker, budget = self.walker, self.budget
        before = int(budget.meter["spent"]), budget.stopwatch.seconds()
        try:
            result = kernel(walker, *arguments)
        except Halted:  # by a user's kernel, which has set the meter's flag
            pass
        except Exception as error:
            plugged.blame(error, arguments)
            raise
        if walker.tally["logged"]:
            self._take_records(*before)
        if budget.meter["halted"]:
            raise Exhausted
        return result

    def best_of_walk(self) -> Solution:
        return Solution(self.walker.best_x[: self.n].copy(), int(self.walker.tally["best"]))

    def position(self) -> Solution:
        return Solution(self.walker.x[: self.n].copy(), int(self.walker.tally["score"]))

    def best_so_far(self) -> Solution:
        """For another thread: `best`, or a better one that a running kernel has found.

        The kernel may be changing that one, so a copy is scored afresh.
        """
        best, tally = self.best, self.walker.tally
        if tally["record"] > best.score:
            x = self.walker.best_x[: self.n].copy()
            score = self.model.score_and_gains(x)[0]
            if best.score < score <= tally["record"]:
                return Solution(x, score)
        return best

    def _take_records(self, work: int, seconds: float) -> None:
        """Kernels have no clock, so their records get times in proportion to work."""
        tally, budget = self.walker.tally, self.budget
        pace = (budget.stopwatch.seconds() - seconds) / max(budget.spent - work, 1)
        for at, score in self.walker.log[: tally["logged"]].tolist():
            self.records.append((at, seconds + (at - work) * pace, score))
        tally["logged"] = 0
        self.best = self.best_of_walk()
        self.on_record()
