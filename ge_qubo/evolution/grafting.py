"""Confines breeding to one branch of the leader, so that a race judges one change at a time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from lark import Tree

from ge_qubo.algorithms.components.combinators import Choice
from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.algorithms.language.syntax import read_tree
from ge_qubo.errors import InputError
from ge_qubo.evolution.branches import Features, pruned, split
from ge_qubo.evolution.breeding import Individual
from ge_qubo.grammar.inverse import nearest_derivation
from ge_qubo.grammar.mapping import Derivation, Mapper


@dataclass(frozen=True)
class Stock:
    """The leader, with the branch that the instances in `focus` take open for grafts."""

    leader: Algorithm
    focus: Sequence[Features]
    instances: Sequence[Features]
    mapper: Mapper
    parse: Callable[[str], Algorithm]

    def parent(self, text: str, derivation: Derivation) -> Individual:
        """A candidate to breed from. Its other branches become the leader's, and are frozen."""
        derivation = self._with(self.parse(text)) or derivation
        sentence = derivation.sentence
        tree = read_tree(sentence, "component")
        stretches = list(_unreached(self.parse(sentence), tree, len(sentence), self.focus))
        frozen = {
            at
            for at, offset in enumerate(derivation.offsets)
            if any(offset in stretch for stretch in stretches)
        }
        return Individual(derivation, parents=(text,), frozen=frozen)

    def graft(self, children: Iterable[Individual]) -> Iterator[Individual]:
        """A child without branches becomes one of the leader's, and does not oust the others."""
        for child in children:
            with suppress(InputError):  # the nursery refuses it
                algorithm = pruned(self.parse(child.derivation.sentence), self.instances)
                if not isinstance(algorithm, Choice):
                    child.derivation = self._with(algorithm) or child.derivation
            yield child

    def _with(self, scion: Algorithm) -> Derivation | None:
        """None if the graft is the scion itself, or if the grammar has no such sentence."""
        text = _grafted(self.leader, scion, self.focus).text
        return None if text == scion.text else nearest_derivation(self.mapper, text)


def _grafted(stock: Algorithm, scion: Algorithm, instances: Sequence[Features]) -> Algorithm:
    """`stock`, doing what `scion` does in the branches that these instances take."""
    if not instances:
        return stock
    if not isinstance(stock, Choice):
        return pruned(scion, instances)
    below, above = split(stock, instances)
    return stock.replace(
        then=_grafted(stock.then, scion, below), otherwise=_grafted(stock.otherwise, scion, above)
    )


def _unreached(
    algorithm: Algorithm, tree: Tree[Any], end: int, instances: Sequence[Features]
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
