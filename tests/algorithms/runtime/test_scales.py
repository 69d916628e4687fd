"""No seed may freeze or boil an anneal."""

from functools import cache

import networkx as nx
import numpy as np
import pytest
from scipy.linalg import block_diag

import ge_qubo as gq
from ge_qubo.algorithms.runtime.budget import Budget
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.runtime.sweeps.scales import annealing_scale, temperature_scale
from ge_qubo.reductions.prepare import prepare
from tests.models import Case, random_case


def run_on(model, seed=0):
    return Run(
        model, Budget(seed, 10**9), np.random.default_rng(seed), variables=np.arange(model.n)
    )


def independent_set(n, density, penalty):
    rng = np.random.default_rng(n)
    edges = np.triu(rng.random((n, n)) < density, 1)
    return np.diag(rng.integers(1, 100, n)) - penalty * edges


def glass(n, size, seed):
    rng = np.random.default_rng(seed)
    present = np.triu(rng.random((n, n)) < 8 / n) | np.eye(n, dtype=bool)
    return rng.integers(-size, size + 1, (n, n)) * present


PARTS = {
    "small independent set": [independent_set(45, 0.2, 150)],
    "huge penalty": [independent_set(45, 0.2, 10**6)],
    "few chosen": [independent_set(120, 0.7, 10**4)],
    "mostly light": [glass(100, 10, 1), glass(50, 2000, 2)],
    "mostly heavy": [glass(60, 10, 3), glass(100, 2000, 4)],
    "three sizes": [glass(50, 5, 5), glass(50, 200, 6), glass(50, 10**4, 7)],
}


@cache
def problem(name):
    return gq.Problem.from_matrix(block_diag(*PARTS[name]), sense="max")


@cache
def best_value(name):
    """Exact for an independent set, and else by tabu search on each part alone."""
    if len(PARTS[name]) == 1:
        (matrix,) = PARTS[name]
        graph = nx.complement(nx.Graph(matrix < 0))
        nx.set_node_attributes(graph, dict(enumerate(matrix.diagonal().tolist())), "weight")
        return nx.max_weight_clique(graph)[1]
    parts = (gq.Problem.from_matrix(part, sense="max") for part in PARTS[name])
    return sum(gq.solve(part, "d2ts", work=2e7).value for part in parts)


@pytest.mark.parametrize("text", ["SA", "PA", "default"])
@pytest.mark.parametrize("name", PARTS)
def test_every_seed_comes_to_the_best(name, text):
    values = [gq.solve(problem(name), text, work=2e7, seed=seed).value for seed in range(6)]
    assert values == pytest.approx([best_value(name)] * 6, rel=1e-4)


@pytest.mark.parametrize("name", PARTS)
def test_the_scale_hardly_depends_on_the_seed(name):
    model = prepare(problem(name)).model
    scales = np.array([annealing_scale(run_on(model, seed)) for seed in range(30)])
    assert (scales.max(axis=0) < [3, 6] * scales.min(axis=0)).all()


def test_the_scale_runs_from_the_heavy_part_to_the_light_one():
    light, heavy = (prepare(gq.Problem.from_matrix(p)).model.pull for p in PARTS["mostly light"])
    high, low = annealing_scale(run_on(prepare(problem("mostly light")).model))
    assert heavy / 2 < high < 2 * heavy
    assert light / 3 < low < 2 * light


@pytest.mark.parametrize("name", ["palubeckis:n=200", "random:n=500,degree=8", "hubs:n=2000"])
def test_a_plain_model_has_its_pull_for_at_most_one_descent(name):
    run = run_on(prepare(gq.load(name)).model)
    assert annealing_scale(run) == (run.model.pull, run.model.pull)
    assert run.budget.meter["moves"] < run.n


def test_one_odd_weight_does_not_move_the_scale():
    case = random_case(200)
    couplings = 1000 * case.J
    couplings[0, 1] = couplings[1, 0] = 10**12
    couplings[2, 3] = couplings[3, 2] = 1
    odd = run_on(Case(couplings, 1000 * case.h).run.model)
    assert temperature_scale(odd) == pytest.approx(1000 * temperature_scale(case.run), rel=0.03)


def test_huge_penalties_do_not_hide_the_scale_of_the_costs():
    edges = random_case(200, 0.05).J != 0
    case = Case(-(10**6) * edges, 1 - 10**6 * edges.sum(axis=1))
    assert temperature_scale(case.run) < 10
    assert annealing_scale(run_on(case.run.model)).high < 10
