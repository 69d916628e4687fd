"""Planted constraints are found again, and none is found where there is none."""

import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo.algorithms.execution import run_once
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.model.quadratic import Quadratic
from ge_qubo.reductions.layouts import system_of
from ge_qubo.reductions.prepare import prepare
from ge_qubo.reductions.recognition.screening import is_all_cost
from ge_qubo.reductions.stored import open_prepared, save_prepared
from tests import planted

FORMS = ["min", "max", "spins", "spins down"]


def counts(problem):
    found = prepare(problem).recognised
    return found.counts() if found else {}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("spec", "expected"), planted.GENERATED.items())
def test_generated_constraints_are_found_in_any_disguise(spec, expected, form):
    for seed in range(1, 4):
        assert counts(planted.disguised(gq.load(f"{spec},seed={seed}"), seed, form)) == expected


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("build", "expected"), planted.BUILT.items())
def test_other_kinds_are_found_in_any_disguise(build, expected, form):
    for seed in range(3):
        assert counts(planted.disguised(build(seed), seed, form)) == expected


def test_a_permutation_may_lack_cells():
    grid = prepare(planted.rectangle(0, missing=True)).recognised.grid
    assert grid.shape == (7, 7)
    assert np.count_nonzero(grid < 0) == 14


def test_moves_keep_the_choices_that_groups_with_a_slack_bit_cross():
    system = system_of(prepare(planted.with_slack_bits(0)).model)
    assert system.group_of.tolist() == [*np.arange(6).repeat(5), *[-1] * 10]


@pytest.mark.parametrize("penalty", [2, 3])
def test_a_graphs_triangles_are_not_slack_bits(penalty):
    found = prepare(gq.load(f"independent-set:n=60,degree=5,penalty={penalty}")).recognised
    assert found is None or not found.slack.any()


def test_clashes_between_groups_are_conflicts():
    found = counts(gq.load("colouring:n=200,degree=4,colours=3"))
    assert found == {"one-hot": 200, "conflict": 3 * 400}
    assert counts(gq.load("job-shop:jobs=9"))["one-hot"] == 81


@pytest.mark.parametrize(
    "spec",
    [
        "palubeckis:n=60",
        "palubeckis:n=400,density=80",
        "palubeckis:n=500,density=5",
        "glass:n=50",
        "glass:n=300,weights=gaussian",
        "random:n=500,degree=20",
        "torus:rows=20,columns=20,weights=pm1",
    ],
)
def test_nothing_is_found_without_penalties(spec):
    for seed in range(1, 6):
        assert prepare(gq.load(f"{spec},seed={seed}")).recognised is None


@pytest.mark.parametrize("spec", ["palubeckis:n=40", "palubeckis:n=900,density=1", "glass:n=40"])
def test_random_weights_are_spared_the_search(spec):
    assert all(is_all_cost(Quadratic.of(gq.load(f"{spec},seed={seed}"))) for seed in range(1, 6))


def test_an_equation_with_as_many_of_each_sign_is_not_taken_for_random_weights():
    row = np.resize([1, -1, 2, -2], 40)
    assert counts(gq.Problem.from_matrix(np.outer(row, row) - 6 * np.diag(row))) == {"equation": 1}


@pytest.mark.parametrize("name", ["G1", "G14", "G22", "G32", "p3000.1"])
def test_nothing_is_found_in_the_classic_benchmarks(name, data, monkeypatch):
    monkeypatch.setenv("GE_QUBO_DATA", str(data))
    assert prepare(gq.load(name)).recognised is None


@pytest.mark.parametrize("spec", [*planted.GENERATED, "job-shop:jobs=3"])
def test_workers_get_the_same_constraints(spec, tmp_path):
    ready = prepare(gq.load(spec))
    save_prepared(ready, tmp_path)
    opened = open_prepared(tmp_path)
    first, second = (run_once(each, parse("CTS"), seed=0, work=2e6) for each in (ready, opened))
    assert (first.x.tolist(), first.recognised) == (second.x.tolist(), second.recognised)
    assert opened.model.features == ready.model.features
    assert opened.model.features["constrained"] == 1


@pytest.mark.parametrize("spokes", ["equal", "proportional", "negative"])
def test_hubs_cost_no_more_than_their_pairs_and_hide_no_group(spokes):
    """Reading every pair of the hubs' neighbours would take 9e10 steps, or as many doubles."""
    n, ring = 300_000, np.arange(300_000)
    weights = {"equal": 2, "proportional": 1 + ring % 7, "negative": -2}[spokes] + 0 * ring
    i, j = np.triu_indices(50)
    entries = [
        (ring, (ring + 1) % n, 2 + 0 * ring),
        (ring, n + 0 * ring, weights),
        (ring, n + 1 + 0 * ring, weights * (1 + (spokes == "proportional"))),
        (np.arange(n + 2), np.arange(n + 2), np.full(n + 2, -1)),
        ([n], [n + 1], [2]),
        (n + 2 + i, n + 2 + j, np.where(i == j, -50, 100)),
    ]
    problem = gq.Problem.from_entries(n + 52, *map(np.concatenate, zip(*entries, strict=True)))
    found = prepare(problem).recognised
    assert found.rows.lengths.max() == 50
    assert found.counts()["one-hot"] == 1


def test_presolve_spares_the_variables_of_constraints():
    """Each group has a leaf, which goes."""
    q = np.kron(np.eye(30), [[-9, 20, 20, 3], [0, -8, 20, 0], [0, 0, -7, 0], [0, 0, 0, -1]])
    q[np.arange(0, 116, 4), np.arange(5, 121, 4)] = 1
    model = prepare(gq.Problem.from_matrix(q)).model
    assert (model.n, model.constraints.counts()) == (90, {"one-hot": 30})


def recipe(seed, **choices):
    plain = {"extra": "none", "variables": "bits", "writing": "squared", "scales": 1, "share": 100}
    listed = ",".join(f"{name}={value}" for name, value in (plain | choices).items())
    return gq.load(f"recipe:seed={seed},{listed}")


@pytest.mark.parametrize("seed", range(4))
def test_overlapping_groups_are_found_beside_variables_that_are_in_none(seed):
    problem = recipe(seed, constraints="partitions", n=600, length=9, graph="random", degree=6)
    assert counts(problem) == {"one-hot": 200}


@pytest.mark.parametrize("seed", range(4))
def test_small_groups_are_found_with_costs_on_their_pairs(seed):
    problem = recipe(seed, constraints="groups", n=120, length=4, graph="random", degree=20)
    assert counts(problem) == {"one-hot": 30}


@pytest.mark.parametrize("seed", range(4))
def test_a_count_across_groups_is_no_set_of_conflicts(seed):
    problem = recipe(seed, constraints="groups", extra="counts", rows=1, n=120, length=6)
    assert counts(problem)["one-hot"] == 20 and "conflict" not in counts(problem)


@pytest.mark.parametrize("graph", ["planar", "geometric"])
def test_the_cliques_of_an_antiferromagnet_are_no_counts(graph):
    choices = {"constraints": "none", "variables": "spins", "weights": "one", "fields": "strong"}
    for seed in range(4):
        assert not counts(recipe(seed, graph=graph, n=300, degree=12, **choices))
