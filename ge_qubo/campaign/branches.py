"""Which branch of an outermost IF each training instance takes. That is known without a run."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from lark import Tree

from ge_qubo.algorithms.components.combinators import Choice
from ge_qubo.algorithms.notation import Algorithm, parse
from ge_qubo.algorithms.syntax import read_tree

Features = Mapping[str, float]


class Branches:
    def __init__(self, instances: Sequence[Features]) -> None:
        self.instances = instances
        # By text and instance, a number that stands for the text that really runs there.
        self.taken: dict[str, tuple[int, ...]] = {}
        self._numbers: dict[str, int] = {}

    def follow(self, algorithm: Algorithm) -> tuple[int, ...]:
        """Adds an algorithm to `taken`."""
        leaves = (leaf_for(algorithm, features).text for features in self.instances)
        numbers = tuple(self._numbers.setdefault(leaf, len(self._numbers)) for leaf in leaves)
        return self.taken.setdefault(algorithm.text, numbers)

    def alongside(self, text: str, instance: int) -> frozenset[int]:
        """The instances that take the same branch as this one."""
        taken = self.taken[text]
        return frozenset(at for at, branch in enumerate(taken) if branch == taken[instance])

    def pruned(self, algorithm: Algorithm) -> Algorithm:
        """Without the branches that no instance takes, since no race could judge them."""
        return _pruned(algorithm, self.instances)

    def grafted(self, stock: Algorithm, scion: Algorithm, instances: Iterable[int]) -> Algorithm:
        """`stock`, doing what `scion` does in the branches that these instances take."""
        return _grafted(stock, scion, [self.instances[at] for at in instances])

    def unreached(self, text: str, instances: Iterable[int]) -> list[range]:
        """The stretches of `text` that hold branches which none of these instances takes."""
        features = [self.instances[at] for at in instances]
        return list(_unreached(parse(text), read_tree(text, "component"), len(text), features))


def leaf_for(algorithm: Algorithm, features: Features) -> Algorithm:
    """What really runs on an instance with these features."""
    while isinstance(algorithm, Choice):
        algorithm = algorithm.chosen(features)
    return algorithm


def _split(choice: Choice, instances: Sequence[Features]) -> tuple[list[Features], list[Features]]:
    below = [features for features in instances if choice.holds(features)]
    return below, [features for features in instances if not choice.holds(features)]


def _pruned(algorithm: Algorithm, instances: Sequence[Features]) -> Algorithm:
    if not isinstance(algorithm, Choice):
        return algorithm
    below, above = _split(algorithm, instances)
    if not below or not above:
        return _pruned(algorithm.chosen(instances[0]), instances)
    then, otherwise = _pruned(algorithm.then, below), _pruned(algorithm.otherwise, above)
    if then.text == otherwise.text:
        return then
    return algorithm.replace(then=then, otherwise=otherwise)


def _grafted(stock: Algorithm, scion: Algorithm, instances: Sequence[Features]) -> Algorithm:
    if not instances:
        return stock
    if not isinstance(stock, Choice):
        return _pruned(scion, instances)
    below, above = _split(stock, instances)
    return stock.replace(
        then=_grafted(stock.then, scion, below), otherwise=_grafted(stock.otherwise, scion, above)
    )


def _unreached(
    algorithm: Algorithm, tree: Tree[Any], end: int, instances: Sequence[Features]
) -> Iterator[range]:
    if not instances:
        yield range(tree.children[0].start_pos, end)
    elif isinstance(algorithm, Choice):
        arguments: list[Any] = tree.children[1:]
        ends = [*(argument.children[0].start_pos for argument in arguments[1:]), end]
        places = [at for at, argument in enumerate(arguments) if argument.data == "component"]
        branches = algorithm.then, algorithm.otherwise
        for branch, at, takers in zip(branches, places, _split(algorithm, instances), strict=True):
            yield from _unreached(branch, arguments[at], ends[at], takers)
