"""Presolve keeps an optimum, and what each of its steps is for."""

from itertools import combinations, product

import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo.reductions.prepare import prepare
from tests.models import program, random_program


def solutions(n):
    return np.array(list(product((0, 1), repeat=n)), np.int8).reshape(2**n, n)


@pytest.mark.parametrize("seed", range(120))
def test_presolve_keeps_an_optimum_and_without_pruning_every_feasible_solution(seed):
    problem = random_program(seed, n=8, rows=2 + seed % 7, pairs=seed % 3 / 4, planted=seed % 6)
    feasible = {x.tobytes(): problem.evaluate(x) for x in solutions(8) if not problem.violation(x)}
    for may_prune in (True, False):
        prepared = prepare(problem, may_prune)
        model, found = prepared.model, {}
        for y in solutions(model.n):
            x, score = prepared.to_problem(y), model.score_and_gains(y)[0] if model.n else 0
            at_zero = problem.evaluate(prepared.to_problem(0 * y))
            assert problem.evaluate(x) == pytest.approx(at_zero + score * prepared.scale.unit)
            if not problem.violation(x):
                found[x.tobytes()] = problem.evaluate(x)
            if feasible and model.constraints:  # the plain rows say the same as the user's
                is_kept = not any(each.broken for each in model.constraints.tallies(y))
                assert is_kept == (not problem.violation(x))
        best = min if problem.sense == "min" else max
        assert best(found.values(), default=None) == best(feasible.values(), default=None)
        assert may_prune or found == feasible


@pytest.mark.parametrize("seed", range(12))
def test_no_answer_is_called_feasible_that_is_not(seed):
    problem = random_program(seed, n=40, rows=30, planted=seed % 3)
    rows = problem.declared.rows
    for answer in gq.solve(problem, "WEIGHTING", work=5e6, keep=1 + 2 * (seed < 3)).solutions:
        loads = rows.matrix @ answer.x
        assert answer.feasible == ((rows.low - 1e-6 <= loads) & (loads <= rows.high + 1e-6)).all()


def reduced(costs, rows, low, high):
    model = prepare(program(costs, np.array(rows), low, high)).model
    return model.n, model.constraints.counts() if model.constraints else {}


def test_variables_on_a_cycle_of_implications_become_one():
    cycle = [[1, -1, 0, 0, 0], [0, 1, -1, 0, 0], [-1, 0, 1, 0, 0], [0, 0, 1, 1, 0], [1, 2, 0, 1, 2]]
    low, high = [-np.inf] * 3 + [1, -np.inf], [0, 0, 0, 1, 3]
    assert reduced([-1] * 5, cycle, low, high) == (2, {"at-most-one": 1})


def test_a_dominated_row_goes_and_then_a_variable_that_only_costs():
    assert reduced([1, 1, 1], [[1, 1, 0], [1, 1, 1]], [1, 1], [np.inf] * 2) == (
        2,
        {"inequality": 1},
    )


def test_pairwise_exclusions_become_a_clique_and_with_a_cover_a_group():
    pairs = [np.isin(range(8), pair) for pair in combinations(range(8), 2)]
    assert reduced([-1] * 8, pairs, [0] * 28, [1] * 28) == (8, {"at-most-one": 1})
    assert reduced([-1] * 8, [*pairs, [1] * 8], [0] * 28 + [1], [1] * 28 + [8]) == (
        8,
        {"one-hot": 1},
    )
