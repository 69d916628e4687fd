"""The state of a search: every candidate so far, and how the races of each niche ranked them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.evolution.branches import Branches, FeatureValues, restored
from ge_qubo.evolution.candidate import Candidate
from ge_qubo.evolution.cases import Casebook
from ge_qubo.evolution.generation import Generation
from ge_qubo.evolution.logbook import statistics
from ge_qubo.evolution.niches import Region
from ge_qubo.evolution.portfolio import Portfolio, assemble
from ge_qubo.grammar.mapping import Derivation
from ge_qubo.racing.blocks import Block, Evaluator
from ge_qubo.racing.race import Race
from ge_qubo.racing.results import Results
from ge_qubo.racing.sizes import Quality

_CLOSE = 0.05  # in scores; see `Results.scores`


@dataclass(eq=False)
class Niche:
    """Training cases that are alike, and the candidates that compete to be their specialist."""

    region: Region
    elites: list[str]  # best first
    ranking: list[str] = field(default_factory=list)  # of its last race
    contenders: list[str] = field(default_factory=list)  # elites about as good and safe as the best
    entrants: dict[str, None] = field(default_factory=dict)  # of all its races, oldest first

    @property
    def cases(self) -> frozenset[int]:
        return self.region.cases


class Population:
    """A *case* is a training instance at one of its budgets; see `Results.case`."""

    def __init__(
        self,
        evaluator: Evaluator,
        cases: Sequence[FeatureValues],
        seed: int,
        levels: int,
        elites: int,
        tuned: Algorithm | None = None,
        quality_of: Callable[[str, Block], Quality] | None = None,
    ) -> None:
        self.candidates: dict[str, Candidate] = {}  # by text, oldest first
        self.branches = Branches(cases)
        self.results = Results(
            evaluator, len(cases) // levels, seed, self._branch_taken, levels, quality_of
        )
        self.casebook = Casebook(self.results)
        self.generation = 0  # how many races have ended
        self.tree = Region(frozenset(range(len(cases))))
        self.niches: list[Niche] = []
        self._places, self._tuned = elites, tuned

    @property
    def given(self) -> list[str]:
        """The user's own algorithms."""
        return [text for text, each in self.candidates.items() if each.origin == "start"]

    def features(self, niche: Niche) -> list[FeatureValues]:
        return [self.branches.cases[case] for case in sorted(niche.cases)]

    def divide(self, tree: Region) -> None:
        """Sets the niches. Each inherits the elites of the earlier niche that held its cases."""
        before, self.tree, self.niches = self.niches or [Niche(tree, self.given)], tree, []
        for region in tree.niches():
            old = next(niche for niche in before if region.cases <= niche.cases)
            self.niches.append(
                Niche(region, old.elites, old.ranking, old.contenders, dict(old.entrants))
            )

    def finalists(self, niche: Niche) -> list[str]:
        """The elites or, as a race takes two, a single elite and its runner-up."""
        return niche.elites if len(niche.elites) > 1 else self._best(niche, 2) or niche.elites

    def enter(
        self,
        algorithm: Algorithm,
        derivation: Derivation | None,
        origin: str,
        parents: tuple[str, ...] = (),
        operator: str | None = None,
    ) -> Candidate:
        """Makes an algorithm a candidate of the coming generation, unless it is one already."""
        if (text := algorithm.text) not in self.candidates:
            born, branches = self.generation + 1, self.branches.taken_by(algorithm)
            self.candidates[text] = Candidate(
                algorithm, derivation, born, origin, parents, branches, operator
            )
        return self.candidates[text]

    def scores(self, niche: Niche) -> dict[str, float]:
        """The score of each candidate that has run in the niche. See `Results.scores`."""
        run = [text for text in niche.entrants if self.results.costs_on(text, niche.cases)]
        return dict(zip(run, self.results.scores(run, niche.cases), strict=True))

    def portfolio(self) -> Portfolio:
        """The best algorithm so far. A niche that has not raced yet borrows another's."""
        spare = next(niche.contenders for niche in self.niches if niche.contenders)
        contenders = {
            niche.cases: [self.candidates[t] for t in niche.contenders or niche.elites or spare]
            for niche in self.niches
        }
        algorithm, members = assemble(self.tree, contenders, cases := self.branches.cases)
        if self._tuned:  # it keeps the branches that no case takes
            algorithm = restored(algorithm, self._tuned, cases)
        return Portfolio(algorithm, members)

    def keep_elites(self, niche: Niche, race: Race, phase: int) -> Generation:
        """Takes the best of a finished race as the niche's elites, and describes the generation."""
        self.generation += 1
        self.casebook.learn(race)
        niche.ranking = race.ranking
        niche.entrants |= dict.fromkeys(race.entrants)
        niche.elites = self._best(niche, self._places)
        scores, is_part = self.scores(niche), bool(niche.region.bounds)
        # A short race eliminates few, so to stand to its end is not enough.
        standing = [text for text in niche.elites[: len(race.standing)] if text in scores]
        close = [text for text in standing if scores[text] <= scores[standing[0]] + _CLOSE]
        niche.contenders = race.safety.as_safe(close)
        return Generation(
            number=self.generation,
            phase=phase,
            runs=self.results.spent,
            entrants=tuple(self.candidates[text].entrant for text in race.entrants),
            blocks=tuple(race.blocks),
            eliminations=tuple(race.eliminations),
            ranking=tuple(niche.ranking),
            elites=tuple(niche.elites),
            statistics=statistics([scores[text] for text in race.entrants if text in scores]),
            niche=", ".join(niche.region.bounds),
            portfolio=self.portfolio().algorithm.text if is_part else None,
        )

    def _best(self, niche: Niche, count: int) -> list[str]:
        return [text for text in niche.ranking[:count] if self.results.costs[text]]

    def _branch_taken(self, text: str, case: int) -> int:
        return self.candidates[text].branches[case]
