"""From a problem to the model and back, against brute force."""

import itertools

import numpy as np
import pytest
from scipy.sparse import csr_array

import ge_qubo as gq
from ge_qubo.algorithms.execution import run_once
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.reductions.fixed_point import integer_form
from ge_qubo.reductions.prepare import prepare
from ge_qubo.reductions.presolve import presolve
from ge_qubo.reductions.stored import open_prepared, save_prepared
from tests.models import Case, random_case


def vectors(n):
    return np.array(list(itertools.product((0, 1), repeat=n)), np.int8).reshape(2**n, n)


def small_problem(kind, sense, weights, symmetric, seed=0):
    rng = np.random.default_rng(seed)
    matrix = {
        "whole": rng.integers(-9, 10, (6, 6)),
        "even": 6 * rng.integers(-9, 10, (6, 6)),
        "decimal": rng.integers(-999, 999, (6, 6)) / 100,
        "tiny": rng.integers(-9, 10, (6, 6)) * 1e-12,
        "real": rng.normal(size=(6, 6)),
        "huge": rng.integers(-(2**60), 2**60, (6, 6)),
    }[weights]
    matrix = matrix + matrix.T if symmetric else matrix
    if kind == "qubo":
        return gq.Problem.from_matrix(matrix, sense=sense)
    if kind == "ising":
        return gq.Problem.from_ising(matrix[0].tolist(), matrix, sense=sense)
    edges = [(i, j, matrix[i, j].item()) for i, j in itertools.combinations(range(6), 2)]
    return gq.Problem.from_graph(edges, sense=sense)


@pytest.mark.parametrize("kind", ["qubo", "ising", "cut"])
@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize("weights", ["whole", "even", "decimal", "tiny", "real", "huge"])
@pytest.mark.parametrize("symmetric", [True, False])
def test_scores_are_the_values_in_other_units(kind, sense, weights, symmetric):
    problem = small_problem(kind, sense, weights, symmetric)
    couplings, fields, (_, unit, exact) = integer_form(problem)
    case = Case(couplings, fields, "dense")
    values = np.array(
        [problem.evaluate(2 * x - 1 if kind == "ising" else x) for x in vectors(6)], float
    )
    scores = np.array([case.score(x) for x in vectors(6)])
    assert np.allclose(values[0] + unit * scores, values, rtol=0, atol=1e-12 * np.ptp(values))
    assert (unit > 0) == (sense == "max")
    assert exact == (weights not in ("real", "huge"))


def test_real_costs_survive_beside_huge_penalties_in_a_large_dense_problem():
    costs = np.random.default_rng(0).uniform(1, 3, 1000)
    one_hot = 1e9 * (np.ones((1000, 1000)) - 2 * np.eye(1000)) + np.diag(costs)
    gains = prepare(gq.Problem.from_matrix(one_hot)).model.gains
    assert np.corrcoef(gains - gains.min(), costs)[0, 1] < -0.9999


def test_large_dense_gaussian_weights_are_searched_in_32_bits():
    assert prepare(gq.load("glass:n=1000,weights=gaussian")).model.gains.dtype == np.int32


@pytest.mark.parametrize("seed", range(40))
def test_presolve_keeps_the_optimum(seed):
    case = random_case(11, 0.1 + seed / 100, largest=4, fields=seed % 2, seed=seed)
    graph, fields, removals = presolve(csr_array(case.J), case.h)
    spins = 2 * vectors(len(fields)).astype(int) - 1
    reduced = ((spins @ graph.toarray() / 2 + fields) * spins).sum(axis=1) / 2
    whole = np.array([case.score(removals.lift(x)) for x in vectors(len(fields))])
    assert np.ptp(whole - reduced) == 0
    assert whole.max() == case.optimum()


def test_presolve_solves_trees_and_long_rings_outright():
    tree = gq.Problem.from_graph([(child, child // 2) for child in range(1, 3000)])
    ring = gq.Problem.from_graph([(i, (i + 1) % 3001) for i in range(3001)])
    for problem, cut in ((tree, 2999), (ring, 3000)):
        assert prepare(problem).model.n == 0
        assert gq.solve(problem).value == cut


def test_a_qubo_that_is_a_cut_in_disguise_is_known_to_be_symmetric():
    adjacency = 1 - np.eye(5, dtype=int)
    assert prepare(gq.Problem.from_matrix(adjacency - 4 * np.eye(5, dtype=int))).model.symmetric


@pytest.mark.parametrize(
    "spec", ["palubeckis:n=80,density=80", "random:n=300,degree=3", "random:n=100,degree=10"]
)
def test_a_saved_model_gives_the_same_run(tmp_path, spec):
    prepared = prepare(gq.load(spec))
    save_prepared(prepared, tmp_path)
    first, second = (
        run_once(each, parse("SA(CLUSTER, replicas=4, length=9)"), seed=1, work=3e6)
        for each in (prepared, open_prepared(tmp_path))
    )
    assert np.array_equal(first.x, second.x)


@pytest.mark.parametrize(("n", "huge"), [(1000, 1e9 * np.pi), (20, 1e15)])
def test_one_huge_entry_does_not_erase_the_others(n, huge):
    matrix = np.triu(np.random.default_rng(0).normal(size=(n, n)), 1)
    matrix[0] = 0
    matrix[0, 1] = huge
    couplings = integer_form(gq.Problem.from_matrix(matrix)).couplings
    assert np.count_nonzero(couplings) > 0.95 * 2 * np.count_nonzero(matrix)
