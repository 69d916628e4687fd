"""What happened over a campaign, worked out from its record."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from dataclasses import replace
from math import inf, nan
from statistics import fmean
from typing import NamedTuple

import numpy as np

from ge_qubo.analysis.compare.comparison import unfilled
from ge_qubo.analysis.compare.trials import Trials
from ge_qubo.campaign.record import Record, RecordedRun
from ge_qubo.evolution.generation import Entrant, Generation


class Reign(NamedTuple):
    """The generations after which an algorithm was an elite, and those after which it led."""

    entrant: Entrant
    elite: list[int]
    leader: list[int]


class Finish(NamedTuple):
    """How an entrant fared in one race."""

    entrant: Entrant
    blocks: int
    fate: str  # "elite", "survived" or "eliminated"


class History:
    def __init__(self, record: Record) -> None:
        self.record = record
        self.entrants = {e.text: e for race in reversed(record.generations) for e in race.entrants}
        by_instance: dict[int, dict[Hashable, list[RecordedRun]]] = defaultdict(
            lambda: defaultdict(list)
        )
        for run in record.training:
            by_instance[run.instance][self._branch(run.text, run.instance)].append(run)
        texts = dict.fromkeys([*(run.text for run in record.training), *self.entrants])
        self.instances: dict[int, Trials] = {}
        self._standings: dict[str, list[float]] = defaultdict(list)
        for place, trials in enumerate(unfilled(record)):
            if not (runs := by_instance.get(place)):
                continue
            standings, own = _standings_on(trials, runs), {}
            for text in texts:
                if (branch := self._branch(text, place)) in runs:
                    own[text] = runs[branch]
                    self._standings[text].append(standings[branch])
            # Algorithms go by their text here, and have not all run the same seeds.
            self.instances[place] = replace(trials, runs=own)

    def _branch(self, text: str, instance: int) -> Hashable:
        """What the runs of `text` on this instance have in common with those that count as its."""
        entrant = self.entrants.get(text)
        return entrant.branches[instance] if entrant and entrant.branches else text

    def standing(self, text: str) -> float:
        """The percentage of all training runs on the same instance that a run of `text` beats.

        Unlike a gap, this weighs all instances alike and tells apart runs that reach the optimum.
        """
        return fmean(self._standings.get(text) or [nan])

    def newcomers_standing(self, generation: Generation) -> float:
        born = [
            entrant.text for entrant in generation.entrants if entrant.born == generation.number
        ]
        return fmean([self.standing(text) for text in born if text in self._standings] or [nan])

    def runs_of(self, text: str) -> int:
        return sum(len(trials.runs.get(text, ())) for trials in self.instances.values())

    def runs_before(self, generation: int) -> int:
        return max((race.runs for race in self.record.generations[: generation - 1]), default=0)

    def reigns(self) -> list[Reign]:
        """Of every algorithm that was ever an elite, oldest first."""
        reigns: dict[str, Reign] = {}
        for race in self.record.generations:
            for place, text in enumerate(race.elites):
                reign = reigns.setdefault(text, Reign(self.entrants[text], [], []))
                reign.elite.append(race.number)
                if place == 0:
                    reign.leader.append(race.number)
        return sorted(reigns.values(), key=lambda reign: (reign.entrant.born, reign.elite[-1]))

    def census(self, group: Callable[[Entrant], str]) -> list[Counter[str]]:
        return [Counter(map(group, race.entrants)) for race in self.record.generations]

    def failures(self) -> list[tuple[str, int, str]]:
        """Each cause of failure, how many runs it ended, and one algorithm that met it."""
        failed = [run for run in (*self.record.training, *self.record.tests) if run.error]
        example = {run.error: run.text for run in failed}
        causes = Counter(str(run.error) for run in failed)
        return [(cause, count, example[cause]) for cause, count in causes.most_common()]


def _standings_on(
    trials: Trials, groups: dict[Hashable, list[RecordedRun]]
) -> dict[Hashable, float]:
    """Runs are ordered as in a race: by value, then by the work to reach it. Ties count half."""
    costs = {
        key: [(trials.cost(run), inf if run.value is None else run.work_to_best) for run in runs]
        for key, runs in groups.items()
    }
    counts = Counter(cost for own in costs.values() for cost in own)
    worst_first = sorted(counts, reverse=True)
    tied = np.array([counts[cost] for cost in worst_first])
    beaten = dict(zip(worst_first, 100 * (tied.cumsum() - tied / 2) / tied.sum(), strict=True))
    return {key: fmean(beaten[cost] for cost in own) for key, own in costs.items()}


def outermost(entrant: Entrant) -> str:
    return entrant.structure.partition("(")[0]


def finishes(race: Generation) -> list[Finish]:
    """Best first."""
    entrants = {entrant.text: entrant for entrant in race.entrants}
    dropped = {elimination.text: elimination.after for elimination in race.eliminations}
    return [
        Finish(
            entrants[text],
            dropped.get(text, len(race.blocks)),
            "elite" if text in race.elites else "eliminated" if text in dropped else "survived",
        )
        for text in race.ranking
    ]


def alive(race: Generation) -> list[int]:
    """How many entrants started each block."""
    return [
        len(race.entrants) - sum(dropped.after <= block for dropped in race.eliminations)
        for block in range(len(race.blocks))
    ]
