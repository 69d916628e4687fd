"""Dynamic structured grammatical evolution: from a genotype to its sentence.

A genotype holds a list of codons for each rule and each range. Where one alternative has two
slots that would read the same list, as the branches of an IF do, the slot that can reach fewer
rules gets lists of its own, called a scope. So changing a codon changes the subtree below it, and
does not shift the codons that other subtrees read.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ge_qubo.grammar.ranges import Range
from ge_qubo.grammar.rules import Alternative, Grammar, Ref

MAX_CODONS = 300

Locus = tuple[str, str]  # scope and gene
Genotype = Mapping[Locus, tuple[float, ...]]


class Options(NamedTuple):
    """The alternatives that a rule may take at some place, with their weights."""

    alternatives: tuple[int, ...]
    weights: tuple[int, ...]
    shortest: int


Domain = Options | Range
Fill = Callable[[str, Domain], float]
"""Supplies a codon of a gene, where the genotype has none that fits."""


class Use(NamedTuple):
    locus: Locus
    place: int  # in the locus's list
    codon: float
    domain: Domain

    @property
    def rule(self) -> str:
        """The rule that it expands, or in which its range is written."""
        gene = self.locus[1]
        return gene.rsplit(":", 2)[0] if isinstance(self.domain, Range) else gene


@dataclass(frozen=True)
class Derivation:
    grammar: Grammar
    uses: list[Use]  # depth first
    genotype: Genotype  # holds every codon used, and the unused ones that it came with

    @cached_property
    def sentence(self) -> str:
        """On demand, since most offspring are discarded unread."""
        uses = iter(self.uses)

        def write() -> str:
            (_, gene), _, codon, domain = next(uses)
            if isinstance(domain, Range):
                return domain.written(codon)
            text, *after_slots = self.grammar.rules[gene][int(codon)].template.split("{}")
            return text + "".join(write() + piece for piece in after_slots)

        return write()


def plainest(gene: str, domain: Domain) -> float:
    """The `Fill` that takes a range's middle, and a rule's shortest alternative."""
    return domain.at(0.5) if isinstance(domain, Range) else domain.shortest


def with_codon(codons: tuple[float, ...], place: int, codon: float) -> tuple[float, ...]:
    return (*codons[:place], codon, *codons[place + 1 :])


class SlotLayout(NamedTuple):
    """A slot of an alternative."""

    gene: str  # the rule that fills it, or a name for its range
    span: Range | None = None
    own_scope: str = ""  # empty if it reads the lists of the alternative's own scope
    recurs: bool = False  # whether it can lead back to the alternative's rule


class Mapper:
    """Maps genotypes of one grammar. No rule occurs more than `depth` times inside itself.

    A rule with a bound goes by that instead, which limits its size and not only its depth. Past
    `most_codons`, a sentence ends as soon as it can.
    """

    def __init__(self, grammar: Grammar, depth: int, most_codons: int = MAX_CODONS) -> None:
        self.grammar, self.depth, self._most_codons = grammar, depth, most_codons
        rules = grammar.rules
        self._any = {rule: self._choice(rule, tuple(range(len(rules[rule])))) for rule in rules}
        self._exits = {rule: self._choice(rule, grammar.exits[rule]) for rule in rules}
        self._smallest = {rule: self._choice(rule, grammar.smallest[rule]) for rule in rules}
        self.places = {
            rule: [self._lay_out(rule, *numbered) for numbered in enumerate(rules[rule])]
            for rule in rules
        }

    def derive(self, genotype: Genotype, fill: Fill = plainest) -> Derivation:
        """A pure function of the genotype, unless `fill` draws the missing codons at random."""
        grown = dict(genotype)
        uses: list[Use] = []
        cursors: dict[Locus, int] = {}
        nesting, bounds = dict.fromkeys(self.places, 0), self.grammar.bounds
        sizes = dict(nesting)  # each rule's uses since its outermost one began

        def read(locus: Locus, domain: Domain, allowed: tuple[int, ...] = ()) -> Use:
            place = cursors.get(locus, 0)
            cursors[locus] = place + 1
            codons = grown.get(locus, ())
            if place >= len(codons) or (allowed and codons[place] not in allowed):
                codons = grown[locus] = with_codon(codons, place, fill(locus[1], domain))
            uses.append(use := Use(locus, place, codons[place], domain))
            return use

        def expand(rule: str, scope: str, closing: bool) -> None:
            """While `closing`, only alternatives that leave the recursion soonest are allowed."""
            sizes[rule] = sizes[rule] + 1 if nesting[rule] else 1
            nesting[rule] += 1
            if rule in bounds:
                closing = closing or sizes[rule] >= bounds[rule]
            else:
                closing = closing or nesting[rule] >= self.depth
            if len(uses) >= self._most_codons:
                choice = self._smallest[rule]
            else:
                choice = self._exits[rule] if closing else self._any[rule]
            _, place, codon, _ = read((scope, rule), choice, choice.alternatives)
            for gene, span, own_scope, recurs in self.places[rule][int(codon)]:
                if span:
                    read((scope, gene), span)
                else:
                    inner = f"{scope}/{rule}:{place}/{own_scope}" if own_scope else scope
                    expand(gene, inner, closing and recurs)
            nesting[rule] -= 1

        expand(self.grammar.start, "", False)
        return Derivation(self.grammar, uses, grown)

    def _choice(self, rule: str, alternatives: tuple[int, ...]) -> Options:
        weights = tuple(self.grammar.rules[rule][index].weight for index in alternatives)
        shortest = min(alternatives, key=self.grammar.sizes[rule].__getitem__)
        return Options(alternatives, weights, shortest)

    def _lay_out(self, rule: str, number: int, alternative: Alternative) -> list[SlotLayout]:
        reach, slots = self.grammar.reach, alternative.slots
        places = {
            at: SlotLayout(f"{rule}:{number}:{at}", slot)
            for at, slot in enumerate(slots)
            if isinstance(slot, Range)
        }
        # The place that reaches most stays in the scope, so that a search keeps its codons when
        # a mutation wraps it in a template or changes the template around it.
        refs = [(at, slot.rule) for at, slot in enumerate(slots) if isinstance(slot, Ref)]
        taken: set[str] = set()
        repeats: Counter[str] = Counter()
        for at, ref in sorted(refs, key=lambda placed: -len(reach[placed[1]])):
            own_scope = ""
            if taken & reach[ref]:
                repeats[ref] += 1
                own_scope = f"{ref}:{repeats[ref]}"
            else:
                taken |= reach[ref]
            places[at] = SlotLayout(ref, None, own_scope, self.grammar.recurs(rule, ref))
        return [places[at] for at in range(len(slots))]
