"""Schedules that stretch to a number of sweeps or to a share of the budget."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ge_qubo.algorithms.language.sizes import UNBOUNDED
from ge_qubo.algorithms.runtime.prices import KERNEL_CALL, PYTHON_STEP
from ge_qubo.algorithms.runtime.run import Run

FEWEST_STAGES, MOST_STAGES = 12, 300
_SHORTEST_STAGE, _LONGEST_STAGE = 400_000, 10_000_000
_STAGE_PRICE = 3 * PYTHON_STEP + 2 * KERNEL_CALL


class Stage(NamedTuple):
    progress: float  # from 0 to 1, at the middle of the stage
    sweeps: int
    sweeps_left: float  # these included
    span: float  # the share of the schedule that it covers

    def steps(self, count: float) -> list[tuple[float, int]]:
        """The progress and sweeps of its part of a schedule that has `count` steps in all."""
        parts = min(math.ceil(count * self.span), self.sweeps)
        ends = [self.sweeps * part // parts for part in range(parts + 1)]
        pace = self.span / self.sweeps
        return [
            (min(1.0, self.progress + pace * (first + last - self.sweeps) / 2), last - first)
            for first, last in pairwise(ends)
        ]


def stages(
    run: Run,
    length: float,
    sweep_price: float,
    reserve: float,
    fewest: int = 0,
    ramp: float = 0,
) -> Iterator[Stage]:
    """Cut a schedule into stages, leaving `reserve` units of the budget for what must follow.

    `sweep_price` is a first guess; later stages go by what the last one cost. A `length` that is
    a share of the budget is stretched to the `fewest` sweeps, as far as the budget allows.

    With `ramp`, each stage takes about that much work, for a kernel that follows the `steps`
    within it by itself.
    """
    budget, start = run.budget, run.budget.used()
    if budget.time:  # a clock is less exact than a meter
        reserve += min(0.01 * budget.size(), 1e7)
    room = (1 - start) - min(reserve / budget.size(), (1 - start) / 2)
    share, most = (min(length, room), UNBOUNDED) if length <= 1 else (room, length)
    most, fewest, done = int(min(most, UNBOUNDED)), fewest if length <= 1 else 0, 0
    while share > 0 and not budget.closing:
        used = budget.used() - start
        wanted = min(used / share, done / fewest) if fewest else used / share
        progress = max(wanted, done / most, used / room)
        if progress >= 1:
            return
        all_sweeps = budget.size() / sweep_price  # that the budget buys, at the present price
        whole = min(max(share * all_sweeps, fewest), most, room * all_sweeps)
        if ramp:
            size = min(ramp / sweep_price, all_sweeps / FEWEST_STAGES)
        else:
            size = max(whole / MOST_STAGES, _SHORTEST_STAGE / sweep_price)
            size = min(size, whole / FEWEST_STAGES, _LONGEST_STAGE / sweep_price)
        left = whole * (1 - progress)
        sweeps = max(1, math.ceil(min(size, left) - 1e-6))
        run.charge(_STAGE_PRICE)
        before = budget.spent
        yield Stage(min(1.0, progress + sweeps / whole / 2), sweeps, left, min(1, sweeps / whole))
        sweep_price, done = max(1, budget.spent - before) / sweeps, done + sweeps
