"""Which branch of an outermost IF each training case takes. That is known without a run."""

from collections.abc import Mapping, Sequence

from ge_qubo.algorithms.components.combinators import Choice, Exact, leaf_for
from ge_qubo.algorithms.language.effects import normalised
from ge_qubo.algorithms.language.notation import Algorithm

FeatureValues = Mapping[str, float]


class Branches:
    """Numbers the branches of all candidates, so that those which do the same have one number.

    They do if their texts are equal but for parameters that have no effect.
    """

    def __init__(self, cases: Sequence[FeatureValues]) -> None:
        self.cases = cases
        self._numbers: dict[str, int] = {}

    def taken_by(self, algorithm: Algorithm) -> tuple[int, ...]:
        """For each training case, the number of the branch that runs on it."""
        return tuple(self._number(leaf_for(algorithm, features)) for features in self.cases)

    def _number(self, leaf: Algorithm) -> int:
        numbers = self._numbers
        if leaf.text not in numbers:
            numbers[leaf.text] = numbers.setdefault(normalised(leaf).text, len(numbers))
        return numbers[leaf.text]


def split(
    choice: Choice, instances: Sequence[FeatureValues]
) -> tuple[list[FeatureValues], list[FeatureValues]]:
    below = [features for features in instances if choice.holds(features)]
    return below, [features for features in instances if not choice.holds(features)]


def pruned(algorithm: Algorithm, instances: Sequence[FeatureValues]) -> Algorithm:
    """Without the branches that no instance takes, since no race could judge them."""
    if isinstance(algorithm, Exact):
        search = pruned(algorithm.search, instances)
        applies = any(map(algorithm.may_apply, instances))
        return algorithm.replace(search=search) if applies else search
    if not isinstance(algorithm, Choice):
        return algorithm
    below, above = split(algorithm, instances)
    if not below or not above:
        return pruned(algorithm.chosen(instances[0]), instances)
    then, otherwise = pruned(algorithm.then, below), pruned(algorithm.otherwise, above)
    if then.text == otherwise.text:
        return then
    return algorithm.replace(then=then, otherwise=otherwise)


def restored(
    algorithm: Algorithm, original: Algorithm, instances: Sequence[FeatureValues]
) -> Algorithm:
    """The IFs of `original`, with the branches of `algorithm` wherever an instance goes."""
    if not instances:
        return original
    if isinstance(original, Exact):
        search = algorithm.search if isinstance(algorithm, Exact) else algorithm
        return original.replace(search=restored(search, original.search, instances))
    if not isinstance(original, Choice):
        return leaf_for(algorithm, instances[0])
    below, above = split(original, instances)
    return original.replace(
        then=restored(algorithm, original.then, below),
        otherwise=restored(algorithm, original.otherwise, above),
    )
