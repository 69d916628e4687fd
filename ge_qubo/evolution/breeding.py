"""Selection and variation: DEAP's `varOr`, over the operators that the settings choose."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from random import Random
from typing import Any

from deap import algorithms, base

from ge_qubo.errors import InputError
from ge_qubo.evolution import variation
from ge_qubo.evolution.individual import Individual
from ge_qubo.evolution.randomness import drawing_from
from ge_qubo.evolution.settings import SearchSettings
from ge_qubo.evolution.toolbox import check_operators, chosen, toolbox
from ge_qubo.grammar.mapping import Mapper

_LAST_STEP = 0.5  # the mutation's step at the end, as a share of the settings' `step`


class Breeder:
    def __init__(self, mapper: Mapper, rng: Random, settings: SearchSettings) -> None:
        check_operators(settings)
        self._mapper, self._rng, self._settings = mapper, rng, settings
        self._stratified = variation.stratified(rng)
        aliases = {f"{kind}_{name}" for kind, name in chosen(settings)} - toolbox.built_in
        self._users_own = [getattr(toolbox, alias).func for alias in aliases]

    def random(self) -> Individual:
        """A new individual. Successive ones spread evenly over alternatives and ranges."""
        return Individual(self._mapper, self._mapper.derive({}, self._stratified))

    def broods(
        self, parents: Sequence[Individual], count: int, progress: float
    ) -> list[list[Individual]]:
        """`count` broods of siblings, from parents that have their best first.

        Siblings come of one operator and the same parents, so a caller that keeps the most
        promising of each brood still gets bold offspring beside the cautious ones.
        """
        settings, rng = self._settings, self._rng
        for place, parent in enumerate(parents):
            parent.fitness.values = (len(parents) - place,)
        operators = _Operators(settings, rng, parents, progress)
        crossover = settings.crossover
        mutation = min(settings.mutation_rate, 1 - crossover)  # whatever the rounding
        with drawing_from(rng, self._users_own):
            pool = operators.select(count)
            offspring = algorithms.varOr(pool, operators, count, crossover, mutation)
        # An unchanged copy of a parent has raced already, so random individuals take its place.
        return [each.brood or [self.random() for _ in range(settings.brood)] for each in offspring]


class _Operators(base.Toolbox):
    """A generation's toolbox. Its `mate` and `mutate` put a whole brood in the child's `brood`."""

    def __init__(
        self, settings: SearchSettings, rng: Random, parents: Sequence[Individual], progress: float
    ) -> None:
        super().__init__()
        self._settings, self._rng, self._parents = settings, rng, parents
        self._pool: list[Individual] = []
        step = settings.step * _LAST_STEP**progress
        offers = {"step": step, "parents": parents, "tournsize": settings.tournament}
        self._bound = {each: toolbox.bound(*each, **offers) for each in chosen(settings)}

    def select(self, pairs: int) -> list[Individual]:
        """Fills the mating pool, two parents at a time."""
        name, parents = self._settings.select, self._parents
        with _blaming("select", name):
            for _ in range(pairs):
                pair = _individuals(self._bound["select", name]([*parents], min(2, len(parents))))
                self._pool += [pair[0], pair[-1]]
        return self._pool

    def mate(self, first: Individual, second: Individual) -> tuple[Individual, Individual]:
        others = [mate for mate in self._pool if mate.parents != first.parents]
        if others and second.parents == first.parents:
            second = self._rng.choice(others)
        if others:
            first.brood = self._brood("mate", self._settings.mate, first, second)
        if not first.brood and self._settings.mutation_rate:  # there is nothing to exchange
            self.mutate(first)
        return first, second

    def mutate(self, parent: Individual) -> tuple[Individual]:
        parent.brood = self._brood("mutate", self._settings.mutate, parent)
        return (parent,)

    def _brood(
        self, kind: str, weights: Mapping[str, float], *mates: Individual
    ) -> list[Individual]:
        """Siblings by one operator, drawn by weight. If it changes nothing, another is tried."""
        weights, unchanged = dict(weights), [mate.derivation.uses for mate in mates]
        while weights:
            (name,) = self._rng.choices(list(weights), list(weights.values()))
            brood = [self._child(kind, name, mates) for _ in range(self._settings.brood)]
            if any(child.derivation.uses not in unchanged for child in brood):
                return brood
            del weights[name]
        return []

    def _child(self, kind: str, name: str, mates: Sequence[Individual]) -> Individual:
        clones = [mate.clone() for mate in mates]
        if kind == "mate":
            clones[0].align(clones[1])
        child = clones[0]
        if len(child) >= len(mates):  # a crossover needs two genes, to cut between them
            with _blaming(kind, name):
                child = _individuals(self._bound[kind, name](*clones))[0]
                child.express()
        child.origin, child.operator = "crossover" if kind == "mate" else "mutation", name
        child.parents = tuple(text for mate in mates for text in mate.parents)
        return child


def _individuals(returned: Any) -> Sequence[Individual]:
    listed = isinstance(returned, list | tuple) and len(returned) > 0
    if not listed or not all(isinstance(each, Individual) for each in returned):
        raise TypeError("it must return a tuple of individuals, as in `return (individual,)`")
    return returned


@contextmanager
def _blaming(kind: str, name: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if f"{kind}_{name}" in toolbox.built_in:
            raise
        cause = f"the operator {kind}_{name} failed: {type(error).__name__}: {error}"
        raise InputError(cause) from error
