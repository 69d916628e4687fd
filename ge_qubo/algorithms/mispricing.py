"""Warning of users' components whose work is far from their time, which makes races unfair."""

import inspect
import logging
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.language.kinds import Improvement
from ge_qubo.algorithms.language.node import Component
from ge_qubo.algorithms.language.registry import is_built_in
from ge_qubo.algorithms.language.trees import parts
from ge_qubo.algorithms.runtime.budget import NOMINAL_RATE, Budget, Exhausted
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.kernels.layout import BEST, Rule
from ge_qubo.model.model import Model

logger = logging.getLogger(__name__)

_FAR = 5  # times the pace of built-in kernels, which are within a factor of 2 of each other
_EVIDENCE = 0.05  # seconds, taken or paid for
_USUAL = (1.0, 4.0)  # nanoseconds a unit, which are far from no machine's pace
_YARDSTICK = 10_000_000  # units


@dataclass(slots=True)
class _Account:
    """A component's own time and work, over all runs of this process."""

    seconds: float = 0.0
    work: int = 0
    calls: int = 0
    is_settled: bool = False

    def add(self, seconds: float, work: int) -> None:
        if self.calls == 1:  # the first call may have imported a library
            self.seconds, self.work = 0.0, 0
        self.seconds, self.work, self.calls = (
            self.seconds + seconds,
            self.work + work,
            self.calls + 1,
        )


_accounts: dict[type, _Account] = defaultdict(_Account)


class PriceCheck:
    """Times the users' components in a profiler's copy of an algorithm. With none, it is idle."""

    def __init__(self, algorithm: Component, run: Run) -> None:
        self._run, self._open = run, set[type[Component]]()
        self._inner = [(0.0, 0)]  # for each call under way, the time and work of those within it
        for _, part in parts(algorithm):
            payer = _payer(part)
            if payer and not _accounts[payer].is_settled:
                self._open.add(payer)
                for each in (part, *part.children.values()):
                    self._time(each)

    def warn(self) -> None:
        """Judge each component once in a process, as soon as there is evidence enough."""
        for cls in self._open:
            account = _accounts[cls]
            if account.is_settled or max(account.seconds, account.work / NOMINAL_RATE) < _EVIDENCE:
                continue
            account.is_settled = True
            pace = account.seconds * NOMINAL_RATE / max(account.work, 1)
            if _USUAL[0] <= pace <= _USUAL[1]:
                continue
            ratio = pace / _built_in_pace(self._run.model)
            if not 1 / _FAR <= ratio <= _FAR:
                logger.warning(_message(cls.name, ratio))

    def _time(self, part: Component) -> None:
        payer = _payer(part)
        for name, entry in vars(part).items():
            if inspect.isfunction(entry) and not hasattr(entry, "is_timed"):
                vars(part)[name] = self._timed(entry, _accounts[payer] if payer else _Account())

    def _timed(self, entry: Callable[..., Any], account: _Account) -> Callable[..., Any]:
        budget, inner = self._run.budget, self._inner

        def timed(*arguments: Any, **keywords: Any) -> Any:
            inner.append((0.0, 0))
            clock, spent = _clock(budget), budget.spent
            try:
                return entry(*arguments, **keywords)
            finally:
                seconds, work = _since(clock, budget), budget.spent - spent
                inner_seconds, inner_work = inner.pop()
                inner[-1] = (inner[-1][0] + seconds, inner[-1][1] + work)
                account.add(max(0.0, seconds - inner_seconds), work - inner_work)

        timed.is_timed = True  # type: ignore[attr-defined]
        return timed


def _payer(part: Component) -> type[Component] | None:
    """The user's component that answers for this part. An improvement runs inside its parent."""
    improvements = [child for child in part.children.values() if isinstance(child, Improvement)]
    return next((type(each) for each in (part, *improvements) if not is_built_in(type(each))), None)


def _clock(budget: Budget) -> tuple[float, float]:
    return time.thread_time(), budget.stopwatch.seconds()


def _since(start: tuple[float, float], budget: Budget) -> float:
    """The thread's time counts compiling, and the stopwatch a busy machine's other work."""
    return min(now - then for now, then in zip(_clock(budget), start, strict=True))


def _built_in_pace(model: Model) -> float:
    """The nanoseconds that a unit of work takes here, in a built-in local search."""
    budget = Budget(1, _YARDSTICK)
    run = Run(model, budget, np.random.default_rng(0))
    start = _clock(budget)
    with suppress(Exhausted):
        run.walk(run.zero, kernels.descent.climb, Rule(BEST), 0.1, _YARDSTICK)
    return _since(start, budget) * NOMINAL_RATE / max(budget.spent, 1) or 1.0


def _message(name: str, ratio: float) -> str:
    factor = f"{float(f'{max(ratio, 1 / max(ratio, 1e-6)):.1g}'):,.0f}"
    if ratio > 1:
        return (
            f"{name} takes about {factor} times the time that its work pays for, so budgets of "
            "work favour it. Pay for its own code with run.charge, or w.charge in a kernel."
        )
    return (
        f"{name} pays for about {factor} times the time that it takes, so budgets of work hold it "
        "back. Charge about one unit a nanosecond."
    )
