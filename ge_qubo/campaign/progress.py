"""What a running campaign tells of itself: how far it is, how long it needs, and how good it is."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from math import inf
from statistics import fmean
from time import monotonic
from typing import NamedTuple

from ge_qubo.campaign.facts import Entry, RecordedRun, case_of
from ge_qubo.campaign.niches import Case, conditions_of
from ge_qubo.evolution.generation import Entrant, Generation

_FEWEST_RUNS = 5  # for an estimate
_OVERHEAD = 0.1  # seconds that may pass between two results, beside the search itself


class Progress(NamedTuple):
    stage: str  # "training" or "testing"
    done: int  # runs
    total: int
    seconds_left: float | None = None  # in this stage; None until a few runs have ended
    leader: str | None = None  # its structure; None until the first race has ended
    gap: float | None = None  # the leader's; see `leaders_gap`
    seed: int | None = None  # of the replicate


class Pace:
    """Estimates the time left from the intervals between results, without those of compiling.

    A run's own seconds leave compiling out, so an interval far longer than those was a wait.
    """

    def __init__(self) -> None:
        self._last = monotonic()
        self._runs, self._seconds, self._work = 0, 0.0, 0.0

    def add(self, run: RecordedRun) -> None:
        now = monotonic()
        self._seconds += min(now - self._last, 2 * run.seconds + _OVERHEAD)
        self._last, self._runs, self._work = now, self._runs + 1, self._work + (run.budget or 0)

    def seconds_for(self, work: float) -> float | None:
        return work * self._seconds / self._work if self._runs >= _FEWEST_RUNS else None


def leader_of(generation: Generation) -> Entrant:
    return next(one for one in generation.entrants if one.text == generation.elites[0])


def leaders_gap(
    generations: Sequence[Generation],
    runs: Iterable[RecordedRun],
    entries: Sequence[Entry],
    specialists: Mapping[Case, str] | None = None,
) -> float:
    """The last leader's mean gap in per cent, to the best value known or found on each instance.

    `specialists` take its place, each on its own case, and other cases are then left out.
    The gap is infinite if one of the runs failed, or broke a declared constraint.
    """
    entrants = {one.text: one for race in generations for one in race.entrants}
    by_instance = defaultdict(list)
    for run in runs:
        by_instance[run.instance].append(run)

    def is_leaders(run: RecordedRun) -> bool:
        """Candidates that take the same branch share their runs there."""
        own = specialists.get((run.instance, run.budget)) if specialists else generations[-1].leader
        if own not in entrants or run.text not in entrants:
            return False
        case = case_of(run, entries)
        return entrants[run.text].branch_on(case) == entrants[own].branch_on(case)

    gaps = [
        _mean_gap(own, met, entries[place])
        for place, met in by_instance.items()
        if (own := list(filter(is_leaders, met)))
    ]
    return fmean(gaps or [inf])


def _mean_gap(own: Sequence[RecordedRun], met: Iterable[RecordedRun], entry: Entry) -> float:
    def values(runs: Iterable[RecordedRun]) -> list[float]:
        return [run.value for run in runs if run.value is not None and not run.violation]

    if len(values(own)) < len(own):
        return inf
    found = values(met) + ([] if entry.best_known is None else [entry.best_known])
    best = max(found) if entry.sense == "max" else min(found)
    scale = abs(best) or max(map(abs, found)) or 1
    return fmean(100 * abs(value - best) / scale for value in values(own))


def written_gap(gap: float) -> str:
    return "gap unbounded (a run failed or was infeasible)" if gap == inf else f"gap {gap:.3f}%"


def headline(generation: Generation, budget: int, gap: float, structure: str) -> str:
    """Few structures, or a leader from long ago, show a campaign that has stalled.

    `structure` is that of what the leader runs in the generation's niche.
    """
    leader = leader_of(generation)
    structures = {entrant.structure for entrant in generation.entrants}
    where = f" where {conditions_of(generation)}" if generation.niche else ""
    return (
        f"Generation {generation.number}, {generation.runs}/{budget} runs: "
        f"candidates {len(generation.entrants)}, structures {len(structures)}. "
        f"Leader{where}, born in {leader.born}, {written_gap(gap)}: {structure}"
    )


def closing_line(generation: Generation, budget: int, niches: int, gap: float) -> str:
    return (
        f"Generation {generation.number}, {generation.runs}/{budget} runs: "
        f"the specialists of {niches} niches are joined, {written_gap(gap)}."
    )
