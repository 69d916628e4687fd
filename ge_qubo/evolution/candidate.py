"""A candidate: an algorithm that has entered the search, with all that is known of it."""

from collections.abc import Container
from dataclasses import dataclass

from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.evolution.generation import Entrant
from ge_qubo.grammar.mapping import Derivation, Genotype
from ge_qubo.racing.blocks import Block, Cost


@dataclass(frozen=True, eq=False)
class Candidate:
    algorithm: Algorithm
    # How the grammar derives it. None for a user's algorithm that lies outside the grammar.
    derivation: Derivation | None
    born: int  # the number of the generation in which it first raced
    origin: str  # "start", "random", "mutation" or "crossover"
    parents: tuple[str, ...]  # their texts
    branches: tuple[int, ...]  # the branch that each training instance takes; see `Branches`
    costs: dict[Block, Cost]  # its results, which the races fill in

    @property
    def text(self) -> str:
        return self.algorithm.text

    @property
    def genotype(self) -> Genotype | None:
        return self.derivation.genotype if self.derivation else None

    def runs_on(self, instances: Container[int]) -> int:
        """How many results it has on these training instances."""
        return sum(block.instance in instances for block in self.costs)

    def as_entrant(self) -> Entrant:
        """What the journal keeps of it."""
        lineage = self.born, self.origin, self.parents
        return Entrant(self.text, self.algorithm.structure, *lineage, self.branches)
