"""Selection and variation, on DEAP."""

from collections.abc import Container, Sequence
from random import Random
from types import FunctionType, ModuleType, SimpleNamespace

from deap import algorithms, base
from deap.tools import selection

from ge_qubo.evolution import variation
from ge_qubo.grammar.mapping import Derivation, Mapper

_OPERATORS = {"numbers": 0.4, "choice": 0.35, "cross": 0.15, "random": 0.1}
_TOURNAMENT = 3
_FIRST_STEP, _LAST_STEP = 0.3, 0.15  # of a number's range
_BORROWED = 0.6  # how often a new branch is copied from another parent, not drawn


class Rank(base.Fitness):
    """The place in the last race: the lower, the fitter."""

    weights = (-1.0,)


class Individual:
    """A genotype as DEAP handles it. It becomes a candidate only if it is admitted to a race.

    `parents` are the texts of the candidates that it comes from; one made to breed from a
    candidate names that candidate. Operators leave alone its `frozen` places in `derivation.uses`.
    """

    def __init__(
        self,
        derivation: Derivation,
        origin: str = "random",
        parents: tuple[str, ...] = (),
        frozen: Container[int] = (),
    ) -> None:
        self.derivation, self.origin, self.parents = derivation, origin, parents
        self.frozen = frozen
        self.fitness = Rank()


class Breeder:
    def __init__(self, mapper: Mapper, rng: Random) -> None:
        self._mapper, self._rng = mapper, rng
        self._stratified = variation.stratified(rng)
        self._var_or = _drawing_from(rng, algorithms).varOr
        self._toolbox = base.Toolbox()
        self._toolbox.register("clone", lambda individual: individual)  # operators change nothing
        self._toolbox.register("mate", self._cross)
        self._toolbox.register(
            "select", _drawing_from(rng, selection).selTournament, tournsize=_TOURNAMENT
        )

    def random(self) -> Individual:
        """A new individual. Successive ones spread evenly over alternatives and ranges."""
        return Individual(self._mapper.derive({}, self._stratified))

    def broods(
        self, population: Sequence[Individual], count: int, size: int, progress: float
    ) -> list[list[Individual]]:
        """`count` broods of `size` siblings, from a population that has its best first.

        Siblings come of one operator and the same parents, so a caller that keeps the most
        promising of each brood still gets bold offspring beside the cautious ones.
        """
        for place, individual in enumerate(population):
            individual.fitness.values = (place,)
        step = _FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** progress
        toolbox, broods = self._toolbox, []
        for operator in self._rng.choices(list(_OPERATORS), list(_OPERATORS.values()), k=count):
            if operator == "random":
                broods.append([self.random() for _ in range(size)])
                continue
            first, second = toolbox.select(population, 2)
            if operator == "cross" and first is not second:
                broods.append(self._var_or([first, second], toolbox, size, cxpb=1, mutpb=0))
                continue
            if operator == "choice":
                toolbox.register("mutate", self._change_choice, donors=population)
            else:
                toolbox.register("mutate", self._move_numbers, step=step)
            broods.append(self._var_or([first], toolbox, size, cxpb=0, mutpb=1))
        return broods

    def _cross(self, first: Individual, second: Individual) -> tuple[Individual, Individual]:
        child = variation.cross(
            self._mapper, first.derivation, second.derivation, self._rng, first.frozen
        )
        return Individual(child, "crossover", first.parents + second.parents), second

    def _move_numbers(self, parent: Individual, step: float) -> tuple[Individual]:
        child = variation.move_numbers(parent.derivation, self._rng, step, parent.frozen)
        return (Individual(child, "mutation", parent.parents),)

    def _change_choice(self, parent: Individual, donors: Sequence[Individual]) -> tuple[Individual]:
        rng = self._rng
        if rng.random() < _BORROWED:
            fill = variation.borrowing(rng.choice(donors).derivation, rng)
        else:
            fill = variation.drawing(rng)
        child = variation.change_choice(self._mapper, parent.derivation, rng, fill, parent.frozen)
        return (Individual(child, "mutation", parent.parents),)


def _drawing_from(rng: Random, module: ModuleType) -> SimpleNamespace:
    """The functions of a DEAP module, with `rng` in place of the global generator.

    Saving and restoring the global state would not do: other threads, such as a Dask client's,
    draw from it meanwhile.
    """
    scope = {**vars(module), "random": rng}
    for name, value in vars(module).items():
        if isinstance(value, FunctionType) and value.__module__ == module.__name__:
            scope[name] = FunctionType(value.__code__, scope, name, value.__defaults__)
    return SimpleNamespace(**scope)
