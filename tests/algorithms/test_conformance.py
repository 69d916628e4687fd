"""What every component must do. A new one is covered by being declared."""

import json
import random
from functools import cache
from itertools import product

import numpy as np
import pytest
from scipy.sparse import block_diag

import ge_qubo as gq
from experiments.declared import assignment
from ge_qubo.algorithms.execution import Execution
from ge_qubo.algorithms.language.named import named_files, resolve_algorithm
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.language.printing import as_tree, explain
from ge_qubo.algorithms.runtime.neighbourhoods.base import Neighbourhood
from ge_qubo.reductions.prepare import prepare
from tests.algorithms.hosts import built_in, hosted
from tests.models import Reference, grid

WORK = 6_000_000


def random_matrix(n, density, real=False):
    rng = np.random.default_rng(n)
    values = rng.normal(size=(n, n)) if real else rng.integers(-50, 51, (n, n))
    return values * (rng.random((n, n)) < density)


def declared_tour(cities):
    cqm, steps = grid(cities, cities), product(range(cities), repeat=3)
    cqm.set_objective(
        [((t, a), ((t + 1) % cities, b), 1 + (a * b) % 7) for t, a, b in steps if a != b]
    )
    return cqm


PROBLEMS = {
    "empty": lambda: gq.Problem.from_matrix(np.zeros((0, 0)), offset=1.5),
    "one variable": lambda: gq.Problem.from_matrix([[-2]]),
    "three spins": lambda: gq.Problem.from_ising([1, 0, -1], 5 * np.triu(np.ones((3, 3)), 1)),
    "dense": lambda: gq.Problem.from_matrix(random_matrix(70, 1.0)),
    "sparse": lambda: gq.load("torus:rows=12,columns=12,weights=pm1,seed=1"),
    "real": lambda: gq.Problem.from_matrix(random_matrix(90, 0.04, real=True), sense="max"),
    "disconnected": lambda: gq.Problem.from_matrix(
        block_diag([random_matrix(6, 0.9)] * 30 + [np.zeros((3, 3))])
    ),
    "penalised permutation": lambda: gq.load("qap:size=6"),
    "penalised capacities": lambda: gq.load("generalised-assignment:tasks=10"),
    "declared capacities": lambda: gq.load(assignment(0, 3, 9)),
    "declared tour": lambda: gq.load(declared_tour(6)),
}


@cache
def prepared(name):
    return prepare(PROBLEMS[name]())


def assert_conforms(algorithm, problem_name, work=WORK):
    ready = prepared(problem_name)
    runs = [Execution(ready, algorithm, seed=7, work=work) for _ in range(2)]
    for each in runs:
        each.search()
    result, again, problem = runs[0].result(), runs[1].result(), ready.problem

    assert_kernels_are_right(runs[0], work)
    assert result.value == result.trace[-1].value
    assert result.violation == runs[0].run.best.violation == problem.violation(result.x)
    if ready.model.constraints and algorithm.name in ("CSA", "CTS"):
        assert runs[0].run.remembers(Neighbourhood)
        assert not result.violation and not any(each.broken for each in result.recognised)
    assert np.array_equal(result.x, again.x)
    assert (result.work, result.moves) == (again.work, again.moves)
    if ready.model.n and not result.optimal:
        assert result.work > 0.7 * work
    # The score that steered the search is the vector's too.
    at_zero = problem.evaluate(ready.to_problem(runs[0].run.zero.x))
    assert at_zero + runs[0].run.best.score * ready.scale.unit == pytest.approx(result.value)


def assert_kernels_are_right(execution, work):
    """Reads the raw meter and walker, since a result's work is clamped and its value recomputed."""
    run, walker = execution.run, execution.run.walker
    # The look for a move is charged afterwards, and the move is then not made.
    assert run.budget.meter["spent"] <= work + 40 * run.n + 2000
    reference = Reference(run.model)
    assert run.best.score == reference.score(run.best.x)
    assert walker.tally["score"] == reference.score(walker.x[: run.n])


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("name", built_in())
def test_every_component_conforms(name, problem):
    for algorithm in hosted(name):
        assert_conforms(algorithm, problem)


@pytest.mark.parametrize("name", built_in())
def test_every_component_prints_and_parses_back(name):
    for algorithm in hosted(name):
        assert parse(algorithm.text) == parse(as_tree(algorithm)) == algorithm
        assert "{" not in explain(algorithm)


@pytest.mark.parametrize("grammar", ["default", "2018", "2023"])
def test_random_sentences_conform(grammar, command):
    drawn = command("grammar", grammar, "--sample", 60, "--seed", 1, "--json")
    pick = random.Random(0).choice
    for text in json.loads(drawn.stdout)["samples"]:
        assert parse(as_tree(parse(text))) == parse(text)
        assert_conforms(parse(text), pick(list(PROBLEMS)[2:]))


@pytest.mark.parametrize("work", [1, 500, 20_000, 150_000])
@pytest.mark.parametrize("name", list(named_files()))
def test_a_budget_too_small_to_begin_is_kept(name, work):
    execution = Execution(prepared("dense"), resolve_algorithm(name), seed=0, work=work)
    execution.search()
    assert_kernels_are_right(execution, work)


@pytest.mark.parametrize("name", [name for name in named_files() if name != "ddt"])
def test_every_named_search_solves_bqp500_4(name, data):
    """Those over plain descents miss in some seeds: experiments/records.py counts how often."""
    problem = gq.load(data / "orlib" / "bqp500.gz", problem=4)
    runs = (gq.solve(problem, name, work=2e9, target=130097, seed=seed) for seed in range(4))
    assert any(result.value == 130097 for result in runs)
