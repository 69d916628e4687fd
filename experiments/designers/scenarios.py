"""Families of generated instances to design for, and runs on them in this process."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from ge_qubo.algorithms.execution import run_once
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.rehearsal import warm_up
from ge_qubo.catalogue.resolve import load_instance
from ge_qubo.model.features import with_budget
from ge_qubo.racing.blocks import Block, Cost
from ge_qubo.reductions.prepare import Prepared, prepare

TRAINING_INSTANCES = 5
TEST_INSTANCES = 10
TEST_REPEATS = 20


@dataclass(frozen=True)
class Scenario:
    generator: str  # a call without its seed. Weights must be integers: see `Trainer.scalar`.
    work: float
    grammar: str = "grammar.bnf"  # a file in this folder, or a shipped grammar's name


SCENARIOS = {
    "dense": Scenario("glass:n=1000,weights=wide", 6e6),
    "lattice": Scenario("torus:rows=40,weights=wide", 6e6),
    "penalty": Scenario("generalised-assignment:tasks=80,agents=8", 6e6),
    "weighting": Scenario("covering:n=1500,rows=400,length=40,costs=varied", 6e6, "weighting.bnf"),
}
# For the search's aids. The library is made for the whole default grammar.
AIDS_SCENARIOS = {
    "aids-ring": Scenario("ring:n=1000,decay=1.6", 5e6, "default"),
    "aids-hubs": Scenario("hubs:n=1200,degree=6,weights=wide", 5e6, "default"),
    "aids-assignment": Scenario("generalised-assignment:tasks=60,agents=6", 5e6, "default"),
    "aids-packing": Scenario("packing:n=1200,rows=300,length=20,costs=varied", 5e6, "default"),
}
# The search's own settings were chosen on these, and never on those above.
TUNING_SCENARIOS = {
    "tuning-dense": Scenario("random:n=900,degree=300,weights=wide", 3e6),
    "tuning-planar": Scenario("planar:n=800,weights=wide", 4e6),
    "tuning-qap": Scenario("qap:size=26", 3e6),
    "tuning-partition": Scenario("set-partitioning:rows=30,columns=200", 3e6),
}
_PLAIN = ["SA(length=1)", "STS", "CSA(length=1)"]

_parse = lru_cache(maxsize=1024)(parse)


@cache
def _instance(generator: str, seed: int) -> Prepared:
    prepared = prepare(load_instance(f"{generator},seed={seed}").problem)
    warm_up(prepared)
    return prepared


def _cost(scenario: Scenario, text: str, instance: int, seed: int) -> Cost:
    prepared = _instance(scenario.generator, instance + 1)
    result = run_once(prepared, _parse(text), seed=seed, work=scenario.work)
    if result.violation:
        raise RuntimeError("the designers' costs are plain values, so all runs must be feasible")
    return (-result.value if result.sense == "max" else result.value), result.work_to_best


class Trainer:
    """All that a designer may see: the training instances, for a limited number of runs."""

    instances = TRAINING_INSTANCES

    def __init__(self, scenario: Scenario, runs: int) -> None:
        self.runs, self.spent = runs, 0
        self._scenario = scenario

    @property
    def features(self) -> list[dict[str, float]]:
        generator, work = self._scenario.generator, self._scenario.work
        seeds = range(1, self.instances + 1)
        return [with_budget(_instance(generator, seed).model.features, work) for seed in seeds]

    def good_value(self, instance: int) -> float:
        """The best of a few plain algorithms, free of charge, for a peer that must scale costs."""
        return min(_cost(self._scenario, text, instance, 0)[0] for text in _PLAIN)

    def cost(self, text: str, instance: int, seed: int) -> Cost:
        self.spent += 1
        if self.spent > self.runs:
            raise RuntimeError(f"the designer went over its {self.runs} runs")
        return _cost(self._scenario, text, instance, seed)

    def costs(
        self, wanted: Sequence[tuple[str, Block]], likely_next: Iterable[tuple[str, Block]] = ()
    ) -> list[Cost]:
        return [self.cost(text, block.instance, block.seed) for text, block in wanted]

    def scalar(self, text: str, instance: int, seed: int) -> float:
        """One number in the order of `cost`, so that the peers too can tell ties apart by work."""
        value, work = self.cost(text, instance, seed)
        return value + work / (work + self._scenario.work)


def held_out_values(
    scenario: Scenario, text: str, repeats: int = TEST_REPEATS
) -> list[list[float]]:
    """For each test instance, the signed values of a few runs. Lower is better."""
    return [
        [_cost(scenario, text, instance, seed)[0] for seed in range(repeats)]
        for instance in range(TRAINING_INSTANCES, TRAINING_INSTANCES + TEST_INSTANCES)
    ]
