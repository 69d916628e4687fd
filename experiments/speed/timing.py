"""Rates of our kernels."""

from collections.abc import Callable
from functools import cache
from statistics import median

from ge_qubo import load
from ge_qubo.algorithms.execution import run_once
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.reductions.prepare import Prepared, prepare

TABU = "STS(tenure=n/310 + rand(25), stagnation=inf)"
ANNEAL = "SA(length=1)"
REPLICAS = "SA(length=1, replicas=64)"
TURNS = 5


@cache
def prepared(instance: str) -> Prepared:
    return prepare(load(instance))


def moves_per_second(instance: str, text: str, work: float = 5e8, seed: int = 0) -> float:
    result = run_once(prepared(instance), parse(text), seed=seed, work=work)
    return result.moves / result.seconds


def in_turn(rates: dict[str, Callable[[int], float]]) -> dict[str, float]:
    """The median rate of each, measured in turn so that drift in the machine falls on all."""
    turns = [{name: rate(turn) for name, rate in rates.items()} for turn in range(TURNS)]
    return {name: median(turn[name] for turn in turns) for name in rates}
