"""Moves keep the constraints, and no guess about them can spoil a value."""

from functools import cache
from itertools import permutations

import dimod
import numpy as np
import pytest

import ge_qubo as gq
from experiments.penalties import converted
from ge_qubo.algorithms.components.constrained import ConstrainedAnnealing
from ge_qubo.algorithms.execution import Execution
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.runtime.neighbourhoods import neighbourhood_of
from ge_qubo.algorithms.runtime.neighbourhoods.base import Adaptation
from ge_qubo.reductions.prepare import prepare
from tests import planted

SEARCHES = [
    "CSA(length=200)",
    "ILS(CTS(stagnation=5), SHAKE)",
    "MEMETIC(CSA(length=50), GROUP-X, size=4)",
    "GRASP(FEASIBLE, CTS(stagnation=5))",
]
KEPT_BY_MOVES = {
    "permutation": lambda: gq.load("qap:size=7"),
    "sparse permutation": lambda: gq.load("qap:size=12,density=3"),
    "rectangle": lambda: planted.rectangle(1),
    "ring": lambda: gq.load("tsp:cities=9"),
    "one-way ring": lambda: tour(np.random.default_rng(0).integers(1, 50, (8, 8))),
    "chain": lambda: gq.load("tsp:cities=9,start=fixed"),
    "groups": lambda: planted.unequal_groups(1),
    "count": lambda: gq.load("portfolio:n=40"),
    "products": lambda: planted.cubic(1),
}
OTHERS = {
    "missing cells": lambda: planted.rectangle(1, missing=True),
    "knapsacks": lambda: gq.load("knapsack:n=30,constraints=2,count=8"),
    "agents": lambda: gq.load("generalised-assignment:tasks=15"),
    "equation": lambda: planted.equation(1),
    "job shop": lambda: gq.load("job-shop:jobs=3,spare=2"),
}


def unbroken(tallies):
    return tallies and not any(each.broken for each in tallies)


def tour(legs):
    size = len(legs)
    steps = np.kron(np.roll(np.eye(size), 1, axis=1), legs * (1 - np.eye(size)))
    lines = np.vstack([np.kron(np.eye(size), np.ones(size)), np.kron(np.ones(size), np.eye(size))])
    return planted.squared(steps, lines, np.ones(2 * size), 200)


@cache
def problem_of(name, form="min"):
    return planted.disguised((KEPT_BY_MOVES | OTHERS)[name](), 5, form)


@pytest.mark.parametrize("form", ["min", "spins down"])
@pytest.mark.parametrize("name", KEPT_BY_MOVES)
def test_every_move_keeps_the_constraints_and_its_own_account(name, form):
    ready = prepare(problem_of(name, form))
    run = Execution(ready, parse("CSA"), seed=0, work=1e12).run
    moves, costs, scores = neighbourhood_of(run), [], []
    hot, parents = moves.scale, [run.random_solution(), run.random_solution()]
    steps = [
        lambda: moves.enter(run.random_solution()),
        lambda: moves.shake(3),
        lambda: moves.anneal(hot, 2, Adaptation()),
        lambda: moves.cross(parents[-2:]),
        lambda: moves.tabu(2, 3, Adaptation()),
        lambda: moves.enter(None),
    ]
    for step in 5 * steps:
        step()
        parents.append(moves.solution())
        assert unbroken(ready.recognised.tallies(ready.to_problem(parents[-1].x)))
        costs.append(moves.state.progress["best"])
        scores.append(parents[-1].score)
    assert np.corrcoef(costs, np.array(scores, float))[0, 1] < -0.99999


@pytest.mark.parametrize("name", KEPT_BY_MOVES)
def test_a_feasible_start_is_entered_as_it_is(name):
    run = Execution(prepare(problem_of(name)), parse("CSA"), seed=0, work=1e12).run
    moves = neighbourhood_of(run)
    moves.enter(None)
    start = moves.solution()
    moves.enter(None)
    moves.enter(start)
    assert np.array_equal(moves.solution().x, start.x)


@pytest.mark.parametrize("algorithm", SEARCHES)
@pytest.mark.parametrize("name", KEPT_BY_MOVES | OTHERS)
def test_searches_end_feasible_and_repeatably(name, algorithm):
    first, again = (gq.solve(problem_of(name), algorithm, work=1e7) for _ in range(2))
    assert unbroken(first.recognised)
    assert np.array_equal(first.x, again.x)


@pytest.mark.parametrize("algorithm", SEARCHES)
def test_a_one_way_tour_is_solved(algorithm):
    legs = np.random.default_rng(1).integers(1, 50, (8, 8))
    orders = np.array([(0, *rest) for rest in permutations(range(1, 8))])
    shortest = legs[orders, np.roll(orders, -1, axis=1)].sum(axis=1).min()
    assert gq.solve(tour(legs), algorithm, work=5e6).value == shortest


@pytest.mark.parametrize(
    "program",
    [
        converted.knapsack(0, 30),
        converted.knapsack(0, 25, 3),
        converted.knapsack(0, 30, count=8),
        converted.generalised_assignment(0, 3, 12),
    ],
)
def test_dimods_conversions_reach_the_optimum(program):
    result = gq.solve(program.bqm(), "CSA(length=1000)", work=4e7)
    assert program.keeps(np.array([result.sample[i] for i in range(len(program.costs))]))
    assert result.value == program.optimum()


@pytest.mark.parametrize("seed", range(12))
def test_a_near_miss_never_gives_a_wrong_value(seed):
    rng = np.random.default_rng(seed)
    q = planted.matrix_of(gq.load(rng.choice(["qap:size=4", "knapsack:n=9", "portfolio:n=16"])))
    for i, j in rng.integers(0, len(q), (1 + seed % 3, 2)):
        q[i, j] = q[j, i] = q[i, j] * rng.uniform(-1, 2)
    problem = gq.Problem.from_matrix(q)
    result = gq.solve(problem, "CSA(length=100)", work=3e7)
    assert result.value == pytest.approx(result.x @ q @ result.x)
    assert result.value == pytest.approx(gq.solve(problem).value)


@pytest.mark.parametrize("algorithm", SEARCHES)
def test_an_optimum_that_breaks_a_weak_penalty_is_reached(algorithm):
    cqm = dimod.ConstrainedQuadraticModel()
    x = [dimod.Binary(i) for i in range(8)]
    cqm.set_objective(-sum((40 + 7 * i) * each for i, each in enumerate(x)))
    cqm.add_constraint(sum((3 + i) * each for i, each in enumerate(x)) <= 20)
    bqm = dimod.cqm_to_bqm(cqm, lagrange_multiplier=0.5)[0]
    result = gq.solve(bqm, algorithm, work=1e7)
    assert result.value == dimod.ExactSolver().sample(bqm).first.energy
    assert result.recognised == [("inequality", 1, 1)]


@pytest.mark.parametrize("algorithm", ["CSA(length=1e9)", "CTS(stagnation=1e9)"])
@pytest.mark.parametrize("name", ["permutation", "ring", "agents"])
def test_a_walk_that_the_budget_ends_counts(name, algorithm):
    for work in (2e6, 2.3e6, 3e6):
        assert unbroken(gq.solve(problem_of(name), algorithm, work=work).recognised)


@pytest.mark.parametrize("algorithm", ["CSA(length=1)", "CTS(stagnation=1e9)"])
@pytest.mark.parametrize("name", ["permutation", "ring", "agents"])
def test_a_target_ends_a_search_that_would_go_on(name, algorithm):
    target = gq.solve(problem_of(name), algorithm, work=3e6).value
    result = gq.solve(problem_of(name), algorithm, work=1e9, target=target + 0.1 * abs(target))
    assert result.work < (3e7 if "CTS" in algorithm else 9e8)


@pytest.mark.parametrize("form", ["min", "spins down"])
@pytest.mark.parametrize(
    "template",
    ["MEMETIC({}, CONTRACT({}, mode=fix))", "MEMETIC({}, CONTRACT({}))", "ILS({}, NOISING({}))"],
)
@pytest.mark.parametrize("name", ["groups", "count", "knapsacks", "agents", "permutation"])
def test_a_sub_run_keeps_its_constraints(name, template, form, monkeypatch):
    """A sub-run that had lost them would anneal by flips."""
    monkeypatch.setattr(ConstrainedAnnealing, "on_flips", None)
    inner = "CSA(hot=1, cold=1, length=3)"
    result = gq.solve(
        problem_of(name, form), template.format("GRA(FEASIBLE, m=1)", inner), work=6e7
    )
    assert result.profile[-1].calls
    assert unbroken(result.recognised)
