"""The state of a search: every candidate so far, and how the races have ranked them."""

from collections.abc import Sequence

from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.evolution.branches import Branches, FeatureValues
from ge_qubo.evolution.candidate import Candidate
from ge_qubo.evolution.generation import Generation
from ge_qubo.evolution.logbook import statistics
from ge_qubo.grammar.mapping import Derivation
from ge_qubo.racing.blocks import Evaluator
from ge_qubo.racing.race import Race
from ge_qubo.racing.results import Results


class Population:
    def __init__(
        self,
        evaluator: Evaluator,
        instances: Sequence[FeatureValues],
        seed: int,
        levels: int,
        elites: int,
    ) -> None:
        self.candidates: dict[str, Candidate] = {}  # by text, oldest first
        self.elites: list[str] = []  # best first
        self.branches = Branches(instances)
        self.results = Results(evaluator, len(instances), seed, self._branch_taken, levels)
        self.generation = 0  # how many races have ended
        self.raced: dict[int, None] = {}  # the indices of the blocks used so far, oldest first
        self._places = elites
        self._ranking: list[str] = []  # of the last race
        self._rankings: dict[frozenset[int], list[str]] = {}  # of the last race on each focus

    @property
    def given(self) -> set[str]:
        """The user's own algorithms."""
        return {text for text, each in self.candidates.items() if each.origin == "start"}

    @property
    def finalists(self) -> list[str]:
        """The elites or, as a race takes two, a single elite and its runner-up."""
        return self.elites if len(self.elites) > 1 else self._best(2) or self.elites

    def enter(
        self,
        algorithm: Algorithm,
        derivation: Derivation | None,
        origin: str,
        parents: tuple[str, ...] = (),
        operator: str | None = None,
    ) -> Candidate:
        """Makes an algorithm a candidate of the coming generation."""
        branches, costs = self.branches.taken_by(algorithm), self.results.costs[algorithm.text]
        born = self.generation + 1
        candidate = Candidate(
            algorithm, derivation, born, origin, parents, branches, costs, operator
        )
        self.candidates[candidate.text] = candidate
        return candidate

    def leaders(self, focus: frozenset[int]) -> list[Candidate]:
        """The ranking of the last race, followed by that of the last race with this focus."""
        return [self.candidates[text] for text in (*self._ranking, *self._rankings.get(focus, []))]

    def keep_elites(self, race: Race, phase: int, focus: frozenset[int] | None) -> Generation:
        """Takes the best of a finished race as the elites, and describes that generation."""
        self.generation += 1
        self.raced |= dict.fromkeys(block.index for block in race.blocks)
        self._ranking = ranking = race.ranking
        if focus is not None:
            self._rankings[focus] = ranking
        self.elites = self._best(self._places)
        return Generation(
            number=self.generation,
            phase=phase,
            runs=self.results.spent,
            entrants=tuple(self.candidates[text].entrant for text in race.entrants),
            blocks=tuple(race.blocks),
            eliminations=tuple(race.eliminations),
            ranking=tuple(ranking),
            elites=tuple(self.elites),
            statistics=statistics(self._scores(race.entrants)),
        )

    def _best(self, count: int) -> list[str]:
        return [text for text in self._ranking[:count] if self.candidates[text].costs]

    def _scores(self, texts: Sequence[str]) -> list[float]:
        """Of those that have run, against all runs so far."""
        run = [text for text, each in self.candidates.items() if each.costs]
        scores = dict(
            zip(run, self.results.scores(run, range(self.results.instances)), strict=True)
        )
        return [scores[text] for text in texts if text in scores]

    def _branch_taken(self, text: str, instance: int) -> int:
        return self.candidates[text].branches[instance]
