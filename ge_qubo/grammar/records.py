"""A derivation as plain data, which a journal keeps and a user reads."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ge_qubo.grammar.mapping import Derivation
from ge_qubo.grammar.ranges import Range

Codons = dict[str, list[int | float]]
"""The codons in use, by the name of their rule, in the order that a depth-first mapping reads them.

Each use of a rule adds the number of its alternative, from 0, and the value of each range in that.
"""


class Expansion(NamedTuple):
    """One use of a rule. A derivation is these, depth first."""

    depth: int  # 0 for the first rule
    rule: str
    codon: int
    alternative: str  # as the grammar writes it
    numbers: tuple[int | float, ...]  # the value of each range in the alternative


def expansions_of(derivation: Derivation) -> tuple[Expansion, ...]:
    uses = iter(derivation.uses)

    def expand(depth: int) -> Iterator[Expansion]:
        (_, rule), _, codon, _ = next(uses)
        alternative = derivation.grammar.rules[rule][int(codon)]
        numbers, below = [], list[Expansion]()
        for slot in alternative.slots:
            if isinstance(slot, Range):
                numbers.append(next(uses).codon)
            else:
                below += expand(depth + 1)
        yield Expansion(depth, rule, int(codon), str(alternative), tuple(numbers))
        yield from below

    return tuple(expand(0))


def codons_of(derivation: Derivation) -> Codons:
    codons: Codons = {}
    for use in derivation.uses:
        codons.setdefault(use.rule, []).append(use.codon)
    return codons


def written(genotype: Mapping[str, Sequence[float]], derivation: Sequence[Expansion]) -> str:
    """The codons, rule by rule, and then the derivation as an indented tree."""
    width = max(map(len, genotype)) + 2
    lines = ["Genotype"]
    lines += [f"  {f'<{rule}>':{width}}  {list(codons)}" for rule, codons in genotype.items()]
    lines += ["", "Derivation"]
    for depth, rule, codon, alternative, numbers in derivation:
        values = f"  with {', '.join(map(str, numbers))}" if numbers else ""
        lines.append(f"{'  ' * (depth + 1)}<{rule}> {codon}: {alternative}{values}")
    return "\n".join(lines)
