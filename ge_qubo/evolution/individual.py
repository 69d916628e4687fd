"""A genotype in the form that DEAP's operators take: a list of genes, each a list of codons."""

from __future__ import annotations

from collections.abc import Iterable
from math import isfinite
from numbers import Real

from deap import base

from ge_qubo.evolution import variation
from ge_qubo.evolution.randomness import generator
from ge_qubo.grammar.mapping import Derivation, Domain, Locus, Mapper, Use
from ge_qubo.grammar.ranges import Range


class Fitness(base.Fitness):
    """1 for the worst parent, 2 for the next, and so on. A race gives only an order."""

    weights = (1.0,)


class Gene(list[float]):
    """The codons in use of one rule, or of one range in a rule."""

    def __init__(self, first: Use, codons: Iterable[float] = ()) -> None:
        super().__init__(codons)
        self.rule = first.rule
        self.is_number = isinstance(first.domain, Range)
        self.first = first

    @property
    def domain(self) -> Domain:
        return self.first.domain

    def draw(self) -> float:
        """A codon at random, by the grammar's weights or on the range's scale."""
        return variation.drawing(generator())(self.rule, self.domain)


class Individual(list[Gene]):
    """Operators change its codons in place. It becomes a candidate if it is admitted to a race.

    `parents` are the texts of the candidates that it comes from; one made to breed from a
    candidate names that candidate.
    """

    def __init__(
        self,
        mapper: Mapper,
        derivation: Derivation,
        origin: str = "random",
        parents: tuple[str, ...] = (),
        operator: str | None = None,
    ) -> None:
        super().__init__()
        self.mapper, self.fitness = mapper, Fitness()
        self.origin, self.parents, self.operator = origin, parents, operator
        self.brood: list[Individual] = []  # itself and its siblings, once it has been varied
        self.become(derivation)

    def become(self, derivation: Derivation) -> None:
        """Takes its genes from a derivation."""
        self.derivation = derivation
        genes: dict[Locus, Gene] = {}
        for use in derivation.uses:
            if use.locus not in genes:
                genes[use.locus] = Gene(use)
            genes[use.locus].append(use.codon)
        self._show(genes.values())

    def clone(self) -> Individual:
        clone = Individual(self.mapper, self.derivation, self.origin, self.parents)
        clone.fitness.wvalues = self.fitness.wvalues
        return clone

    def __deepcopy__(self, memo: object) -> Individual:
        return self.clone()

    def align(self, other: Individual) -> None:
        """Gives two mates the same genes in the same order, so that each meets its like.

        A gene that only one of them uses is copied to the other.
        """
        ours, theirs = ({gene.first.locus: gene for gene in each} for each in (self, other))
        loci = list(ours | theirs)
        for individual, genes in ((self, theirs | ours), (other, ours | theirs)):
            individual._show(Gene(genes[locus].first, genes[locus]) for locus in loci)

    def express(self) -> Derivation:
        """Maps the genes as they are now, drawing the codons that a new branch lacks.

        Raises ValueError for genes that an operator has made into something else.
        """
        if len(self) != len(self._slots):
            raise ValueError(f"it left {len(self)} genes of {len(self._slots)}")
        before = self.derivation.genotype
        genotype = dict(before)
        for use, gene in zip(self._slots, self, strict=True):
            if not isinstance(gene, list):
                raise ValueError(f"a gene is a list of codons, not {gene!r}")
            old = before.get(use.locus, ())
            if tuple(gene) != old[: len(gene)]:
                new = [codon if codon in old else self._legal(codon, use) for codon in gene]
                genotype[use.locus] = (*new, *old[len(new) :])
        if genotype != before:
            self.become(self.mapper.derive(genotype, variation.drawing(generator())))
        return self.derivation

    def _show(self, genes: Iterable[Gene]) -> None:
        self[:] = genes
        self._slots = [gene.first for gene in self]

    def _legal(self, codon: float, use: Use) -> float:
        """A number is brought into its range, and a choice wraps round as in classic GE."""
        if not (isinstance(codon, Real) and isfinite(codon)):
            raise ValueError(f"a codon is a finite number, not {codon!r}")
        if isinstance(span := use.domain, Range):
            return span.at(span.position(span.nearest(float(codon))))
        return round(codon) % len(self.mapper.grammar.rules[use.rule])
