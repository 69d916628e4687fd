"""The part of a run that holds its walker, calls kernels on it, and feeds its archive."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.runtime.archive import Archive
from ge_qubo.algorithms.runtime.budget import Budget, Exhausted
from ge_qubo.algorithms.runtime.prices import prices_for
from ge_qubo.algorithms.solution import Solution
from ge_qubo.errors import InputError
from ge_qubo.kernels.layout import NEVER, new_walker
from ge_qubo.kernels.plugins import Call, Halted
from ge_qubo.model.model import Model

_T = TypeVar("_T")
_REPORT_INTERVAL = 30_000_000  # units; nobody who watches a run needs news more often


class Walking:
    """There is one walker, and a solution holds no gains.

    The walker goes to a solution by flipping what differs, so populations are small and a step
    from a nearby solution is cheap. It knows nothing of hard rows, so under those it only scores.
    """

    def __init__(self, model: Model, budget: Budget, target: int, keep: int) -> None:
        self.model, self.budget, self.n = model, budget, model.n
        self.has_target = target != NEVER
        self.prices = prices = prices_for(model)
        self.walker = new_walker(
            model.couplings,
            model.gains,
            budget.meter,
            0 if model.hard else keep,
            symmetric=model.symmetric,
            target=target,
            # x = 0 is only a fallback: the first solution that ties with it counts.
            record=NEVER if model.hard else -1,
            move_price=prices.move,
            edge_price=prices.edge,
            blind_edge_price=prices.blind_edge,
            look_price=prices.look,
        )
        x = np.zeros(model.n, np.int8)
        self.zero = Solution(x, 0, model.violation(x))
        self.archive = Archive(self.zero, budget, target, keep)
        self._last_report = budget.spent
        self._memory: dict[Hashable, Any] = {}

    @property
    def best(self) -> Solution:
        return self.archive.best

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
        if self.archive.add(solution) and not self.model.hard:
            self.walker.tally["record"] = solution.score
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
            _blame(error, arguments)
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
        if best.score < tally["record"] < NEVER:
            x = self.walker.best_x[: self.n].copy()
            score = self.model.score_and_gains(x)[0]
            if best.score < score <= tally["record"]:
                return Solution(x, score)
        return best

    def _take_records(self, work: int, seconds: float) -> None:
        """Kernels have no clock, so their records get times in proportion to work."""
        tally, budget = self.walker.tally, self.budget
        pace = (budget.stopwatch.seconds() - seconds) / max(budget.spent - work, 1)
        logged = self.walker.log[: tally["logged"]].tolist()
        tally["logged"] = 0
        climb = [(at, seconds + (at - work) * pace, score) for at, score in logged]
        self.archive.add(self.best_of_walk(), climb)


def _blame(error: Exception, arguments: tuple[Any, ...]) -> None:
    """If a kernel that raised `error` was running a user's, raise `InputError` about that one."""
    for call in arguments:
        if isinstance(call, Call) and not isinstance(error, InputError):
            from ge_qubo.kernels.plugins.faults import explained

            raise explained(error, call) from error
