"""A candidate: an algorithm that has entered the search, and where it came from."""

from dataclasses import dataclass, replace
from functools import cached_property

from ge_qubo.algorithms.language.notation import Algorithm, parse
from ge_qubo.errors import InputError
from ge_qubo.evolution.generation import Entrant
from ge_qubo.grammar.mapping import Derivation
from ge_qubo.grammar.records import codons_of, expansions_of


@dataclass(frozen=True, eq=False)
class Candidate:
    algorithm: Algorithm
    # How the grammar derives it. None for a user's algorithm that lies outside the grammar.
    derivation: Derivation | None
    born: int  # the number of the generation in which it first raced
    origin: str  # see `Entrant`
    parents: tuple[str, ...]  # their texts
    branches: tuple[int, ...]  # the branch that each training case takes; see `Branches`
    operator: str | None = None  # the name of the mutation or crossover that made it

    @property
    def text(self) -> str:
        return self.algorithm.text

    @cached_property
    def entrant(self) -> Entrant:
        """What the journal keeps of it."""
        lineage = self.born, self.origin, self.parents
        entrant = Entrant(
            self.text, self.algorithm.structure, *lineage, self.branches, self.operator
        )
        if self.derivation is None:
            return entrant
        steps, sentence = expansions_of(self.derivation), _canonical(self.derivation.sentence)
        nearest = None if sentence == self.text else sentence
        return replace(
            entrant, genotype=codons_of(self.derivation), derivation=steps, nearest=nearest
        )


def _canonical(sentence: str) -> str:
    try:
        return parse(sentence).text
    except InputError:  # the nearest numbers may each be allowed, but not together
        return sentence
