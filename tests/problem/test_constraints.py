"""Planted constraints are found again, and none is found where there is none."""

import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo.problem.prepare import open_prepared, prepare, save_prepared
from tests import planted

FORMS = ["min", "max", "spins", "spins down"]


def counts(problem):
    found = prepare(problem).constraints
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
    grid = prepare(planted.rectangle(0, missing=True)).constraints.grid
    assert grid.shape == (7, 7)
    assert np.count_nonzero(grid < 0) == 14


def test_moves_keep_the_choices_that_groups_with_a_slack_bit_cross():
    system = prepare(planted.with_slack_bits(0)).landscape.form
    assert system.group_of.tolist() == [*np.arange(6).repeat(5), *[-1] * 10]


@pytest.mark.parametrize("penalty", [2, 3])
def test_a_graphs_triangles_are_not_slack_bits(penalty):
    found = prepare(gq.load(f"independent-set:n=60,degree=5,penalty={penalty}")).constraints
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
        assert prepare(gq.load(f"{spec},seed={seed}")).constraints is None


@pytest.mark.parametrize("name", ["G1", "G14", "G22", "G32", "p3000.1"])
def test_nothing_is_found_in_the_classic_benchmarks(name, data, monkeypatch):
    monkeypatch.setenv("GE_QUBO_DATA", str(data))
    assert prepare(gq.load(name)).constraints is None


@pytest.mark.parametrize("spec", [*planted.GENERATED, "job-shop:jobs=3"])
def test_workers_get_the_same_constraints(spec, tmp_path):
    ready = prepare(gq.load(spec))
    save_prepared(ready, tmp_path)
    opened = open_prepared(tmp_path)
    np.testing.assert_equal(opened.constraints.to_arrays(), ready.constraints.to_arrays())
    np.testing.assert_equal(opened.landscape, ready.landscape)
    assert opened.model.features == ready.model.features
    assert opened.model.features["constrained"] == 1
