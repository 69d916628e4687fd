"""Searching in threads, while the caller's thread hears Ctrl-C and runs the callback."""

import math
import queue
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from ge_qubo.algorithms.execution import Execution
from ge_qubo.algorithms.result import Result
from ge_qubo.errors import InputError
from ge_qubo.kernels.compiler.waiting import Stopwatch
from ge_qubo.trace import Point

Callback = Callable[[int | float, int, float], object]

_GRACE = 0.3  # seconds, after Ctrl-C, for an anneal to descend from where it is
_POLL = 0.02  # seconds between looks at what running kernels have found
_ALLOWANCE, _SHARE = 0.05, 0.05  # looks may take so many seconds, and this share of the rest


class Watcher:
    """Tells a callback of each value that is better than the last, until it returns True.

    If `in_step`, a search waits between two kernels while its new best is told, so that the
    callback can end the run right there. Otherwise no search ever waits.
    """

    def __init__(self, callback: Callback, sense: str, in_step: bool) -> None:
        self.callback, self.in_step, self.stopped = callback, in_step, False
        self._sign = 1 if sense == "max" else -1
        self._last: Point | None = None
        self._clock, self._looking = Stopwatch(), 0.0

    def look(self, executions: Sequence[Execution]) -> None:
        """Valuing a solution of a large problem is slow, so improvements may have to wait."""
        before = self._clock.seconds()
        if not self.stopped and self._looking <= _ALLOWANCE + _SHARE * before:
            points = _improvements(executions)
            self._looking += self._clock.seconds() - before
            self._tell(points)

    def finish(self, executions: Sequence[Execution], result: Result) -> None:
        """Tell what is left, so that the last value is the result's."""
        if not result.violation:  # the value of an infeasible solution is no news
            self._tell([*_improvements(executions), *result.trace[-1:]])

    def _tell(self, points: Sequence[Point]) -> None:
        for work, seconds, value in points:
            last = self._last or Point(0, 0.0, -self._sign * math.inf)
            if not self.stopped and self._sign * value > self._sign * last.value:
                # Each thread counts its own work and time, and one may lag behind another.
                self._last = now = Point(max(work, last.work), max(seconds, last.seconds), value)
                reply = self.callback(value, now.work, now.seconds)
                self.stopped = isinstance(reply, bool | np.bool_) and bool(reply)


def _improvements(executions: Sequence[Execution]) -> list[Point]:
    return sorted(point for execution in executions for point in execution.improvements())


class Searches:
    """A thread for each execution, since compiled code cannot hear Ctrl-C."""

    def __init__(self, executions: Sequence[Execution], watcher: Watcher | None) -> None:
        self._executions, self._watcher = executions, watcher
        self._running: set[Execution] = set()
        self._errors: list[BaseException] = []
        # A search wakes the caller's thread with an event, which that sets once it has looked.
        self._calls: queue.SimpleQueue[threading.Event] = queue.SimpleQueue()

    def run(self) -> bool:
        """Says whether Ctrl-C was pressed. Raises what a search or the callback raised."""
        try:
            self._start()
            self._wait(math.inf)
        except KeyboardInterrupt:
            self._watcher = None
            for execution in self._executions:
                execution.budget.closing = True
            self._wait(_GRACE)
            return True
        finally:
            self._watcher = None
            self._halt()
            self._wait(_GRACE / 2)  # a thread that is still compiling is left behind
        if self._errors:
            raise self._errors[0]
        return False

    def _start(self) -> None:
        if watcher := self._watcher:
            for execution in self._executions:
                execution.watch(self._await_look if watcher.in_step else lambda: None)
        for execution in self._executions:
            self._running.add(execution)
            try:
                threading.Thread(target=self._search, args=(execution,), daemon=True).start()
            except RuntimeError as error:
                self._running.remove(execution)
                count = len(self._executions)
                raise InputError(f"this machine cannot start {count} threads.") from error

    def _search(self, execution: Execution) -> None:
        try:
            execution.search()
        except BaseException as error:
            self._errors.append(error)
        if self._errors or execution.is_settled:
            self._halt()
        self._running.remove(execution)
        self._calls.put(threading.Event())

    def _await_look(self) -> None:
        looked = threading.Event()
        self._calls.put(looked)
        while self._watcher and not looked.wait(_POLL):
            pass

    def _wait(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while self._running and time.monotonic() < deadline:
            looked = threading.Event()
            with suppress(queue.Empty):
                looked = self._calls.get(timeout=_POLL)
            if self._watcher:
                self._watcher.look(self._executions)
                if self._watcher.stopped:
                    self._halt()
            looked.set()

    def _halt(self) -> None:
        for execution in self._executions:
            execution.budget.halt()
