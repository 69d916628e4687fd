"""Rates of our kernels."""

from functools import cache

from ge_qubo import load
from ge_qubo.algorithms.execution import run_once
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.problem.prepare import Prepared, prepare

TABU = "STS(tenure=n/310 + rand(25), stagnation=inf)"
ANNEAL = "SA(length=1)"
REPLICAS = "SA(length=1, replicas=64)"


@cache
def prepared(instance: str) -> Prepared:
    return prepare(load(instance))


def moves_per_second(instance: str, text: str, work: float = 5e8, seed: int = 0) -> float:
    result = run_once(prepared(instance), parse(text), seed=seed, work=work)
    return result.moves / result.seconds
