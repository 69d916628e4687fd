"""Confines breeding to one branch of the leader, so that a race judges one change at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from lark import Tree

from ge_qubo.algorithms.components.combinators import Choice
from ge_qubo.algorithms.language.notation import Algorithm, build
from ge_qubo.algorithms.language.syntax import read_tree
from ge_qubo.evolution.branches import FeatureValues, pruned, split
from ge_qubo.evolution.candidate import Candidate
from ge_qubo.evolution.individual import Individual
from ge_qubo.grammar.inverse import nearest_derivation
from ge_qubo.grammar.mapping import Derivation, Mapper


@dataclass(frozen=True)
class Grafter:
    """Puts algorithms in the place of the leader's branch that the instances in `focus` take."""

    leader: Algorithm
    focus: Sequence[FeatureValues]
    mapper: Mapper

    def parent(self, candidate: Candidate) -> Individual:
        """A candidate to breed from. Its other branches become the leader's, and are frozen."""
        derivation = self._onto_leader(candidate.algorithm) or candidate.derivation
        assert derivation is not None
        sentence = derivation.sentence
        tree = read_tree(sentence, "component")
        stretches = list(_unreached(build(tree), tree, len(sentence), self.focus))
        frozen = {
            at
            for at, offset in enumerate(derivation.offsets)
            if any(offset in stretch for stretch in stretches)
        }
        return Individual(self.mapper, derivation, parents=(candidate.text,), frozen=frozen)

    def child(self, algorithm: Algorithm) -> Derivation | None:
        """A child without an IF becomes one of the leader's branches. None if it stays as it is."""
        return None if isinstance(algorithm, Choice) else self._onto_leader(algorithm)

    def _onto_leader(self, algorithm: Algorithm) -> Derivation | None:
        """None if that gives `algorithm` itself, or if the grammar has no such sentence."""
        text = _grafted(self.leader, algorithm, self.focus).text
        return None if text == algorithm.text else nearest_derivation(self.mapper, text)


def _grafted(host: Algorithm, donor: Algorithm, instances: Sequence[FeatureValues]) -> Algorithm:
    """`host`, doing what `donor` does in the branches that these instances take."""
    if not instances:
        return host
    if not isinstance(host, Choice):
        return pruned(donor, instances)
    below, above = split(host, instances)
    return host.replace(
        then=_grafted(host.then, donor, below), otherwise=_grafted(host.otherwise, donor, above)
    )


def _unreached(
    algorithm: Algorithm, tree: Tree[Any], end: int, instances: Sequence[FeatureValues]
) -> Iterator[range]:
    """The stretches of text that hold branches which none of these instances takes.

    `tree` is the algorithm as it was written, up to the offset `end`.
    """
    if not instances:
        yield range(_start(tree), end)
    elif isinstance(algorithm, Choice):
        arguments: list[Any] = tree.children[1:]
        ends = [*map(_start, arguments[1:]), end]
        places = [at for at, argument in enumerate(arguments) if argument.data == "component"]
        branches = algorithm.then, algorithm.otherwise
        for branch, at, takers in zip(branches, places, split(algorithm, instances), strict=True):
            yield from _unreached(branch, arguments[at], ends[at], takers)


def _start(tree: Tree[Any]) -> int:
    name: Any = tree.children[0]
    return name.start_pos
