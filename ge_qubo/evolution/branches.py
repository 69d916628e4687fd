"""Which branch of an outermost IF each training instance takes. That is known without a run."""

from collections.abc import Mapping, Sequence

from ge_qubo.algorithms.components.combinators import Choice
from ge_qubo.algorithms.language.notation import Algorithm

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


def leaf_for(algorithm: Algorithm, features: Features) -> Algorithm:
    """What really runs on an instance with these features."""
    while isinstance(algorithm, Choice):
        algorithm = algorithm.chosen(features)
    return algorithm


def split(choice: Choice, instances: Sequence[Features]) -> tuple[list[Features], list[Features]]:
    below = [features for features in instances if choice.holds(features)]
    return below, [features for features in instances if not choice.holds(features)]


def pruned(algorithm: Algorithm, instances: Sequence[Features]) -> Algorithm:
    """Without the branches that no instance takes, since no race could judge them."""
    if not isinstance(algorithm, Choice):
        return algorithm
    below, above = split(algorithm, instances)
    if not below or not above:
        return pruned(algorithm.chosen(instances[0]), instances)
    then, otherwise = pruned(algorithm.then, below), pruned(algorithm.otherwise, above)
    if then.text == otherwise.text:
        return then
    return algorithm.replace(then=then, otherwise=otherwise)
