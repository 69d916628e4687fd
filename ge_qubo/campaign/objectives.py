"""How a run is scored. Scoring follows the run, so no component can read a target."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from math import inf
from statistics import fmean
from typing import Any

from ge_qubo.campaign.facts import Entry, Objective, RecordedRun
from ge_qubo.racing.blocks import FAILED, Cost
from ge_qubo.racing.sizes import REAL_TOLERANCE, Quality
from ge_qubo.racing.statistics import placings

# The shares of its budget at which a run's best value counts: from 1% up, ten in each decade.
_CHECKPOINTS = [10 ** (-step / 10) for step in range(21)]
_ROUNDING = 1e-13  # of the largest value that a run met
_DESCENTS_GAP = 0.1  # roughly how far a plain descent ends from the best, without an offset


def cost(run: RecordedRun, entry: Entry, objective: Objective) -> Cost:
    """Lower is better. The violation comes first, so a feasible run beats any infeasible one."""
    if run.value is None:
        return FAILED
    sign = -1 if entry.sense == "max" else 1
    at_the_end = sign * run.value, run.work_to_best
    if objective == "anytime":
        values = [sign * value for value in at_checkpoints(run, entry) if value is not None]
        # A sum, since a mean would round wide integers.
        return run.violation, -len(values), sum(values), *at_the_end
    if objective == "target":
        return run.violation, work_to_target(run, entry), *at_the_end
    return run.violation, *at_the_end


def final_quality(run: RecordedRun, sense: str) -> Quality:
    """What a run ended with. Near 0, real values may differ by 100% from rounding alone."""
    if run.value is None or run.violation:
        return Quality(None)
    scale = max((abs(point.value) for point in run.trace), default=0) if run.value % 1 else 0
    return Quality(-run.value if sense == "max" else run.value, run.broken > 0, _ROUNDING * scale)


def quality(run: RecordedRun, entry: Entry, objective: Objective, constrained: bool) -> Quality:
    """In what the objective asks for: all through the run, up to the target, or at the end.

    An offset may bring the values near 0, which must not widen their gaps without end. But where
    there are constraints, the offset is a part of their penalties, and says nothing of the scale.
    """
    final, sign = final_quality(run, entry.sense), -1 if entry.sense == "max" else 1
    if final.value is not None and not constrained:
        final = final._replace(scale=_DESCENTS_GAP * abs(final.value - sign * entry.offset))
    if objective == "anytime":
        values = at_checkpoints(run, entry)
        return final._replace(course=tuple(value and sign * value for value in values))
    if objective == "target" and entry.target is not None and work_to_target(run, entry) < inf:
        return final._replace(value=sign * entry.target)
    return final


def work_to_target(run: RecordedRun, entry: Entry) -> float:
    """The work after which the run had reached its instance's target, or infinity."""
    if entry.target is None or run.value is None or run.violation:
        return inf
    sign = -1 if entry.sense == "max" else 1
    slack = REAL_TOLERANCE * abs(entry.target) if isinstance(run.value, float) else 0
    moments = [*((point.work, point.value) for point in run.trace), (run.work_to_best, run.value)]
    return next((work for work, value in moments if sign * (value - entry.target) <= slack), inf)


def at_checkpoints(run: RecordedRun, entry: Entry) -> list[int | float | None]:
    """The best value at each moment that `anytime` counts, or None if the run had none yet."""
    works = [point.work for point in run.trace]
    found = [bisect_right(works, share * (run.budget or entry.work)) for share in _CHECKPOINTS]
    return [run.trace[count - 1].value if count else None for count in found]


def mean_ranks(costs: Sequence[Mapping[Any, Cost]]) -> list[float]:
    """For each algorithm's costs by block, its mean rank from 1 among those that ran there."""
    return [fmean(rank for rank, _ in own) for own in placings([[*c.items()] for c in costs])]
