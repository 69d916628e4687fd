"""A run's budget, in work or in seconds."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import numpy as np

from ge_qubo.kernels.compiler.waiting import Stopwatch
from ge_qubo.kernels.layout import METER, new_record

MOST_WORK = 1 << 62
NOMINAL_RATE = 1e9  # units a second
_LONG_STEP = 5_000_000  # units; nothing can stop a step that is under way, so these are foreseen
_TOLERATED_OVERRUN = 0.01  # seconds
_SPENT, _LIMIT, _HALTED = map((METER.names or ()).index, ("spent", "limit", "halted"))


class Exhausted(BaseException):
    """Unwinds the search when the budget ends. A plugin's `except Exception` lets it through."""


class Budget:
    def __init__(self, seed: int, work: int | None = None, time: float | None = None) -> None:
        self.work, self.time = work, time
        self.meter = new_record(METER, limit=MOST_WORK if work is None else work, random=seed)
        # The same memory. Python reads it so in a third of the time, which every step feels.
        self._counts = memoryview(self.meter.base.view(np.int64))
        self.stopwatch = Stopwatch()
        self.closing = False  # asks schedules to skip to their end, ahead of a halt
        # The whole budget in work, with seconds at a fixed rate, so that it never changes.
        self.nominal_size = min(work or MOST_WORK, (time or math.inf) * NOMINAL_RATE)
        self._origin, self._is_over = 0, False  # where a portion began; whether `halt` was called
        self._rescue_price = 0.0  # of all that would have to be scored if the budget ended now

    @property
    def spent(self) -> int:
        # Looking for a move is charged afterwards, and a move found past the limit is not made.
        spent, limit = self._counts[_SPENT], self._counts[_LIMIT]
        return spent if spent < limit else limit

    def charge(self, units: float) -> None:
        """Pay for a step before taking it."""
        counts = self._counts
        spent = counts[_SPENT] + int(units)
        if counts[_HALTED] or spent > counts[_LIMIT] or (units > _LONG_STEP and self._late(units)):
            counts[_HALTED] = 1
            raise Exhausted
        counts[_SPENT] = spent

    def halt(self) -> None:
        """Stop the run, from any thread. Kernels notice within a move."""
        self._is_over = True
        self.meter["halted"] = 1

    @contextmanager
    def portion(self, work: float) -> Iterator[None]:
        """Inside this, the budget is so much work, and its end ends only the block."""
        whole = self.work, self.time, self._origin, self._counts[_LIMIT]
        self._origin = self.spent
        self.work, self.time = max(1, min(int(work), whole[-1] - self._origin)), None
        self._counts[_LIMIT] = min(whole[-1], self._origin + self.work)
        with suppress(Exhausted):
            yield
        self.work, self.time, self._origin, self._counts[_LIMIT] = whole
        self._counts[_HALTED] = 0
        if self._is_over:  # read last, since another thread may halt the run at any time
            self.halt()
        self.charge(0)

    @contextmanager
    def rescuing(self, price: float, rescue: Callable[[], object]) -> Iterator[None]:
        """If the budget ends inside, call `rescue` to score what is under way.

        Like the final evaluation, a rescue is not charged, so nothing can cut it short. It must
        make no call that charges. `price` is its cost, for which a clock leaves time.
        """
        self._rescue_price += price
        try:
            yield
        except Exhausted:
            rescue()
            raise
        finally:
            self._rescue_price -= price

    def used(self) -> float:
        """The share of the budget that is gone."""
        by_work = (self.spent - self._origin) / self.work if self.work else 0.0
        return max(by_work, self.stopwatch.seconds() / self.time) if self.time else by_work

    def size(self) -> float:
        """The whole budget in work. For seconds, that is an estimate from the pace so far."""
        if not self.time:
            return self.work or MOST_WORK
        return min(self.time * self._rate(), self.work or MOST_WORK)

    def left(self) -> float:
        """The work that is left, estimated as in `size`."""
        return max(0.0, 1 - self.used()) * self.size()

    def _rate(self) -> float:
        return (self.spent + 0.01 * NOMINAL_RATE) / (self.stopwatch.seconds() + 0.01)

    def _late(self, units: float) -> bool:
        """Whether a step of so many units would end well after the time limit."""
        if not self.time:
            return False
        end = self.stopwatch.seconds() + (units + self._rescue_price) / self._rate()
        return end > self.time + _TOLERATED_OVERRUN

    @contextmanager
    def running(self) -> Iterator[None]:
        """Start the clock, in the thread that will search."""
        self.stopwatch, done = Stopwatch(), threading.Event()

        def watch(limit: float) -> None:
            while (left := limit - self.stopwatch.seconds()) > 0:
                if done.wait(min(max(left, 0.0005), 60)):
                    return
            self.halt()

        if self.time is not None:
            threading.Thread(target=watch, args=(self.time,), daemon=True).start()
        try:
            yield
        finally:
            done.set()
