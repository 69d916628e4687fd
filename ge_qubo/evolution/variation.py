"""Drawing and mutating genotypes."""

from random import Random

from ge_qubo.grammar.mapping import (
    Derivation,
    Domain,
    Fill,
    Mapper,
    Options,
    with_codon,
)
from ge_qubo.grammar.ranges import Range

_STRATA = 5  # equal parts of a range, dealt in turn
_MOST_MOVED = 4  # numbers, in one mutation


def drawing(rng: Random) -> Fill:
    """Draws each codon independently, by the grammar's weights."""

    def draw(gene: str, domain: Domain) -> float:
        if isinstance(domain, Range):
            return domain.at(rng.random())
        return rng.choices(domain.alternatives, domain.weights)[0]

    return draw


def stratified(rng: Random) -> Fill:
    """Draws codons without replacement, so that a few sentences spread over the whole grammar."""
    decks: dict[tuple[str, Domain], list[int]] = {}

    def deal(gene: str, domain: Domain) -> float:
        deck = decks.setdefault((gene, domain), [])
        if not deck:
            if isinstance(domain, Range):
                deck += rng.sample(range(_STRATA), _STRATA)
            else:
                deck += rng.sample(domain.alternatives, sum(domain.weights), counts=domain.weights)
        card = deck.pop()
        return domain.at((card + rng.random()) / _STRATA) if isinstance(domain, Range) else card

    return deal


def borrowing(donor: Derivation, rng: Random) -> Fill:
    """Copies what `donor` uses of a gene, in any scope, so that a new branch starts out sound."""
    draw = drawing(rng)
    spare: dict[str, list[float]] = {}
    for use in reversed(donor.uses):
        spare.setdefault(use.locus[1], []).append(use.codon)

    def borrow(gene: str, domain: Domain) -> float:
        if spare.get(gene):
            codon = spare[gene].pop()
            if isinstance(domain, Range) or codon in domain.alternatives:
                return codon
        return draw(gene, domain)

    return borrow


def change_choice(mapper: Mapper, parent: Derivation, rng: Random, fill: Fill) -> Derivation:
    """Gives one used codon another alternative."""
    choices = [
        (use, use.domain)
        for use in parent.uses
        if isinstance(use.domain, Options) and len(use.domain.alternatives) > 1
    ]
    if not choices:
        return parent
    use, choice = rng.choice(choices)
    weights = [
        0 if alternative == use.codon else weight
        for alternative, weight in zip(choice.alternatives, choice.weights, strict=True)
    ]
    codon = rng.choices(choice.alternatives, weights)[0]
    codons = with_codon(parent.genotype[use.locus], use.place, codon)
    return mapper.derive({**parent.genotype, use.locus: codons}, fill)


def move_numbers(parent: Derivation, rng: Random, step: float) -> Derivation:
    """Moves some used numbers, at least one, by about `step` of their ranges.

    They share a scope, so that a harmful move in one branch cannot ride on a gain in another.
    """
    numbers = [
        (at, use.domain)
        for at, use in enumerate(parent.uses)
        if isinstance(use.domain, Range) and use.domain.low < use.domain.high
    ]
    if not numbers:
        return parent
    scope = parent.uses[rng.choice(numbers)[0]].locus[0]
    numbers = [(at, span) for at, span in numbers if parent.uses[at].locus[0] == scope]
    uses, genotype = list(parent.uses), dict(parent.genotype)
    for at, span in rng.sample(numbers, rng.randint(1, min(len(numbers), _MOST_MOVED))):
        use = uses[at] = uses[at]._replace(codon=_moved(uses[at].codon, span, rng.gauss(0, step)))
        genotype[use.locus] = with_codon(genotype[use.locus], use.place, use.codon)
    return Derivation(parent.grammar, uses, genotype)  # numbers steer no mapping


def _moved(value: float, span: Range, step: float) -> float:
    position = abs(span.position(value) + step) % 2
    moved = span.at(min(position, 2 - position))  # reflected at both ends
    if moved != value or not span.whole:
        return moved
    return value + 1 if value == span.low or (step > 0 and value < span.high) else value - 1
