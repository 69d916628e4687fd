"""What happened over a campaign, worked out from its record."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import chain
from math import nan
from statistics import fmean
from typing import NamedTuple

from ge_qubo.analysis.report.features import changes, structure_of
from ge_qubo.campaign.facts import case_of
from ge_qubo.campaign.niches import Niche
from ge_qubo.campaign.record import Record
from ge_qubo.evolution.generation import Entrant, Generation
from ge_qubo.racing.blocks import Cost
from ge_qubo.racing.statistics import ranking


class Reign(NamedTuple):
    """The generations after which an algorithm was an elite, and those after which it led."""

    entrant: Entrant
    entered: int  # its first race, which for a visitor to a niche is not that of its birth
    elite: list[int]
    leader: list[int]


class Ancestor(NamedTuple):
    entrant: Entrant
    changes: list[str]  # from the ancestor before it
    mates: list[Entrant]  # its other parents


class History:
    """Of a whole campaign, or of one niche: its races, and only the runs on its cases."""

    def __init__(self, record: Record, niche: Niche | None = None) -> None:
        self.record, self.niche = record, niche
        self.races = niche.races if niche else record.generations
        self.entrants = {e.text: e for race in reversed(record.generations) for e in race.entrants}
        runs = [r for r in record.training if not niche or (r.instance, r.budget) in niche.cases]
        # Runs can be compared only on one instance, with one budget.
        costs: dict[int, dict[Hashable, list[Cost]]] = defaultdict(lambda: defaultdict(list))
        for run in runs:
            case = case_of(run, record.instances)
            costs[case][self._branch(run.text, case)].append(record.cost(run))
        entered = (entrant.text for race in reversed(self.races) for entrant in race.entrants)
        texts = dict.fromkeys([*(run.text for run in runs), *entered])
        self._standings: dict[str, list[float]] = defaultdict(list)
        self._runs: Counter[str] = Counter()
        for case, by_branch in costs.items():
            standings = _standings(by_branch)
            for text in texts:
                if (branch := self._branch(text, case)) in by_branch:
                    self._standings[text].append(standings[branch])
                    self._runs[text] += len(by_branch[branch])

    def _branch(self, text: str, case: int) -> Hashable:
        """What `text` runs on this case. Candidates that run the same share their results."""
        entrant = self.entrants.get(text)
        return entrant.branch_on(case) if entrant and entrant.branches else text

    def standing(self, text: str) -> float:
        """The percentage of training runs on the same instance and budget that a run of it beats.

        Unlike a gap, this weighs all instances alike and tells apart runs that reach the optimum.
        """
        return fmean(self._standings.get(text) or [nan])

    def standings(self) -> dict[str, float]:
        return {self.part_of(text): self.standing(text) for text in self._standings}

    def part_of(self, text: str) -> str:
        """An algorithm's text without the branches that the niche never takes."""
        return self.niche.part_of(text) if self.niche else text

    def structure_of(self, entrant: Entrant) -> str:
        part = self.part_of(entrant.text)
        return entrant.structure if part == entrant.text else structure_of(part)

    def newcomers_standing(self, generation: Generation) -> float:
        born = [
            entrant.text for entrant in generation.entrants if entrant.born == generation.number
        ]
        return fmean([self.standing(text) for text in born if text in self._standings] or [nan])

    def runs_of(self, text: str) -> int:
        return self._runs[text]

    def runs_before(self, generation: int) -> int:
        return max((race.runs for race in self.record.generations[: generation - 1]), default=0)

    def reigns(self) -> list[Reign]:
        """The reign of every algorithm that was ever an elite, oldest first."""
        reigns: dict[str, Reign] = {}
        entered = {e.text: race.number for race in reversed(self.races) for e in race.entrants}
        for race in self.races:
            for place, text in enumerate(race.elites):
                reign = reigns.setdefault(text, Reign(self.entrants[text], entered[text], [], []))
                reign.elite.append(race.number)
                if place == 0:
                    reign.leader.append(race.number)
        return sorted(reigns.values(), key=lambda reign: (reign.entered, reign.elite[-1]))

    def lineage(self, text: str) -> list[Ancestor]:
        """From a founder down to `text`. Of two parents, it follows the one more like the child."""
        line: list[Ancestor] = []
        child = self.entrants.get(text)
        while child:
            known = (self.entrants.get(parent) for parent in dict.fromkeys(child.parents))
            parents = [parent for parent in known if parent and parent.born < child.born]
            told = {
                parent.text: changes(self.part_of(parent.text), self.part_of(child.text))
                for parent in parents
            }
            parents.sort(key=lambda parent: len("".join(told[parent.text])))
            line.append(Ancestor(child, told[parents[0].text] if parents else [], parents[1:]))
            child = parents[0] if parents else None
        return line[::-1]

    def census(
        self, group: Callable[[Entrant], str], races: Sequence[Generation] = ()
    ) -> list[Counter[str]]:
        return [Counter(map(group, race.entrants)) for race in races or self.races]

    def failures(self) -> list[tuple[str, int, str]]:
        """Each cause of failure, how many runs it ended, and one algorithm that met it."""
        record = self.record
        held_out = {run.task: run for run in (*record.tests, *record.ladder, *record.validation)}
        failed = [run for run in (*record.training, *held_out.values()) if run.error]
        example = {run.error: run.text for run in failed}
        causes = Counter(str(run.error) for run in failed)
        return [(cause, count, example[cause]) for cause, count in causes.most_common()]


def _standings(costs: Mapping[Hashable, Sequence[Cost]]) -> dict[Hashable, float]:
    """The mean percentage of all these runs that one of each key's runs beats. Ties count half."""
    rank, size = ranking(chain.from_iterable(costs.values())), sum(map(len, costs.values()))
    return {key: 100 - 100 * (fmean(map(rank, own)) - 0.5) / size for key, own in costs.items()}


def outermost(entrant: Entrant) -> str:
    return entrant.structure.partition("(")[0]
