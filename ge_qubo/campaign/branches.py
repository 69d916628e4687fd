"""Which branch of an outermost IF each training instance takes. That is known without a run."""

from collections.abc import Mapping, Sequence

from ge_qubo.algorithms.components.combinators import Choice
from ge_qubo.algorithms.notation import Algorithm

Features = Mapping[str, float]


class Branches:
    def __init__(self, instances: Sequence[Features]) -> None:
        self.instances = instances
        # By text and instance, a number that stands for the text that really runs there.
        self.taken: dict[str, tuple[int, ...]] = {}
        self._numbers: dict[str, int] = {}

    def follow(self, algorithm: Algorithm) -> tuple[int, ...]:
        """Adds an algorithm to `taken`."""
        leaves = (_leaf(algorithm, features).text for features in self.instances)
        numbers = tuple(self._numbers.setdefault(leaf, len(self._numbers)) for leaf in leaves)
        return self.taken.setdefault(algorithm.text, numbers)

    def alongside(self, text: str, instance: int) -> frozenset[int]:
        """The instances that take the same branch as this one."""
        taken = self.taken[text]
        return frozenset(at for at, branch in enumerate(taken) if branch == taken[instance])

    def pruned(self, algorithm: Algorithm) -> Algorithm:
        """Without the branches that no instance takes, since no race could judge them."""
        return _pruned(algorithm, self.instances)


def _leaf(algorithm: Algorithm, features: Features) -> Algorithm:
    while isinstance(algorithm, Choice):
        algorithm = algorithm.chosen(features)
    return algorithm


def _pruned(algorithm: Algorithm, instances: Sequence[Features]) -> Algorithm:
    if not isinstance(algorithm, Choice):
        return algorithm
    below = [features for features in instances if algorithm.holds(features)]
    above = [features for features in instances if not algorithm.holds(features)]
    if not below or not above:
        return _pruned(algorithm.chosen(instances[0]), instances)
    then, otherwise = _pruned(algorithm.then, below), _pruned(algorithm.otherwise, above)
    if then.text == otherwise.text:
        return then
    return algorithm.replace(then=then, otherwise=otherwise)
