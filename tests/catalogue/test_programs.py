import inspect
import tracemalloc
from typing import get_args

import numpy as np
import pytest

from ge_qubo.catalogue.generators import GENERATORS, generate
from ge_qubo.errors import InputError

FAMILIES = {name: each for name, each in GENERATORS.items() if ".programs." in each.__module__}
FINGERPRINTS = {
    "covering:n=20": "06cd3fc1d487",
    "packing:n=20": "19a432d4025a",
    "partitioning:n=20": "311c7f47ec19",
    "clauses:n=20": "164a7d3e8e14",
    "multi-knapsack:n=20": "e4597aea0880",
    "quadratic:n=20": "e10d8eeb3621",
    "products:n=20": "8d092bff9a75",
    "location:sites=20": "9cc0c5731055",
    "flow:nodes=20": "25d16d054ed0",
    "linearised-assignment:items=20": "de0b1b515417",
    "precedence:blocks=20": "3892f29933c9",
    "roster:staff=20": "53c7a44527f7",
    "tournament:teams=20": "dba716040fa7",
    "bin-packing:items=20": "31c4d9fdbdbf",
    "fewest-colours:n=20": "e211235e0df9",
    "integer-knapsack:n=20": "b7bc3710c1ca",
    "lots:n=20": "3a927fa71a34",
    "transshipment:nodes=20": "384bb06c2509",
    "cutting-stock:widths=20": "71a8e5a650d3",
    "polynomial:n=20,rows=5": "9c1a65711638",
}


def random_arguments(generator, rng):
    """The size, and about half of the other parameters, with small and extreme values."""
    size, *others = inspect.signature(generator).parameters.values()
    arguments = {size.name: int(rng.choice([1, 2, 3, 4, 8, 14, 20, 30]))}
    for parameter in others:
        values = get_args(parameter.annotation) or [1, 2, 3, 7]
        if parameter.annotation is float:
            values = [0, 0.5, 2, 40, 100]
        if rng.random() < 0.5:
            arguments[parameter.name] = values[rng.integers(len(values))]
    return arguments


@pytest.mark.parametrize("name", FAMILIES)
def test_the_planted_solution_is_feasible(name):
    rng, built, binding = np.random.default_rng(1), 0, 0
    for seed in range(120):
        arguments = random_arguments(FAMILIES[name], rng) | {"seed": seed}
        try:
            program = FAMILIES[name].__wrapped__(**arguments)
        except InputError:
            continue
        problem = program.problem()
        assert problem.violation(program.planted) == 0, arguments
        built += 1
        binding += problem.violation(program.upper - program.planted) > 0
    assert built >= 20
    assert binding > built / 3


@pytest.mark.parametrize("name", FAMILIES)
def test_a_huge_size_is_refused_before_memory_is_taken(name):
    size = next(iter(inspect.signature(FAMILIES[name]).parameters))
    generate(f"{name}:{size}=20")  # so that late imports are not counted
    tracemalloc.start()
    with pytest.raises(InputError, match="limit"):
        generate(f"{name}:{size}=30000000")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1e6


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("partitioning:n=10,rows=100", "n must be at least 60"),
        ("clauses:n=10,soft=101", "soft must be at most 100"),
        ("location:sites=5,count=6", "count must be at most 5"),
        ("quadratic:n=10,choose=any", "knapsacks must be at least 1"),
        ("tournament:teams=7", "teams must be even"),
        ("roster:staff=5,run=1", "run must be at least 2"),
        ("flow:nodes=1", "nodes must be at least 2"),
    ],
)
def test_a_bad_parameter_is_named(call, cause):
    with pytest.raises(InputError, match=cause):
        generate(call)


@pytest.mark.parametrize("call", ["products:n=12", "linearised-assignment:items=4,places=2"])
def test_a_product_cannot_change_alone(call):
    name, _, text = call.partition(":")
    arguments = {key: int(value) for key, value in (item.split("=") for item in text.split(","))}
    program = FAMILIES[name].__wrapped__(**arguments)
    problem = program.problem()
    for flip in np.eye(problem.n, dtype=int)[12:]:
        assert problem.violation(program.planted ^ flip) > 0


@pytest.mark.parametrize("call", FINGERPRINTS)
def test_a_seed_gives_the_same_instance_everywhere(call):
    assert generate(call).fingerprint[:12] == FINGERPRINTS[call]
    assert generate(f"{call},seed=2").fingerprint[:12] != FINGERPRINTS[call]


def test_the_cost_of_lots_is_convex():
    problem, rng = generate("lots:n=8"), np.random.default_rng(0)
    for a, b in 2 * rng.integers(0, 6, (30, 2, 8)):
        assert problem.evaluate(a) + problem.evaluate(b) > 2 * problem.evaluate((a + b) // 2)
