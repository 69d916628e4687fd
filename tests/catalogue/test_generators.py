import csv
import re
import tracemalloc
from itertools import permutations, product
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array

from ge_qubo.catalogue import graphs
from ge_qubo.catalogue.generators import generate
from ge_qubo.catalogue.known import catalogue
from ge_qubo.catalogue.palubeckis import draw_matrix
from ge_qubo.errors import InputError
from ge_qubo.formats.reading import read_problem
from ge_qubo.formats.writing import write_problem
from ge_qubo.problem.problem import Problem

with Path(__file__).with_name("palubeckis_checksums.csv").open() as file:
    CHECKSUMS = {name: list(map(int, sums)) for name, *sums in list(csv.reader(file))[1:]}

CALLS = [
    "palubeckis:n=30,density=40",
    "torus:rows=4,columns=5,layers=3",
    "random:n=40,degree=3.5,weights=gaussian",
    "hubs:n=40,weights=wide",
    "planar:n=40",
    "glass:n=12",
    "ring:n=12,decay=1.5",
    "independent-set:n=30,penalty=1.5",
    "colouring:n=12",
    "assignment:size=4",
    "qap:size=5",
    "tsp:cities=5",
    "knapsack:n=9,constraints=2",
    "quadratic-knapsack:n=9,count=3",
    "generalised-assignment:tasks=6",
    "portfolio:n=9",
    "bisection:n=9,degree=3",
    "set-partitioning:rows=9",
    "job-shop:jobs=3",
]


def degrees(problem):
    return np.diff(csr_array(problem.pairs).indptr)


@pytest.mark.parametrize("name", CHECKSUMS)
def test_the_standard_instances_match_their_checksums(name):
    known = catalogue()[name]
    diagonal, pairs, state = draw_matrix(*map(int, re.findall(r"=(\d+)", known.origin)))
    counts = [np.count_nonzero(pairs) // 2, np.count_nonzero(diagonal)]
    assert [*counts, pairs.sum() // 2, diagonal.sum(), state] == CHECKSUMS[name]
    if known.n == 3000:
        assert Problem("qubo", "max", diagonal, pairs, 2).fingerprint == known.fingerprint


@pytest.mark.parametrize(("n", "density"), [(1, 50), (2, 100), (25, 0), (25, 12.5), (25, 97)])
def test_palubeckis_agrees_with_one_draw_at_a_time(n, density):
    state, expected = 5, np.zeros((n, n), int)

    def draw():
        nonlocal state
        state = 16807 * state % (2**31 - 1)
        return state / 2**31

    for i in range(n):
        for j in range(i, n):
            if i == j or np.float32(100 * draw()) <= density:
                expected[i, j] = expected[j, i] = int(201 * draw()) - 100
    diagonal, pairs, last = draw_matrix(n, density, 5)
    assert np.array_equal(pairs + np.diag(diagonal), expected)
    assert last == state


def test_a_dense_instance_takes_little_more_than_its_matrix():
    tracemalloc.start()
    problem = generate("palubeckis:n=3000")
    problem.evaluate(np.ones(3000))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.25 * 3000**2


@pytest.mark.parametrize("call", CALLS)
def test_a_seed_decides_the_instance_and_a_file_keeps_it(call, tmp_path):
    problem = generate(f"{call},seed=2")
    assert generate(f"{call},seed=2").fingerprint == problem.fingerprint
    assert generate(f"{call},seed=3").fingerprint != problem.fingerprint
    write_problem(tmp_path / "saved.gz", problem)
    assert read_problem(tmp_path / "saved.gz").problem.fingerprint == problem.fingerprint


@pytest.mark.parametrize(
    ("call", "degree"), [("rows=5", 4), ("rows=3,columns=4,layers=5", 6), ("rows=2,columns=5", 3)]
)
def test_a_torus_is_regular(call, degree):
    assert set(degrees(generate(f"torus:{call}"))) == {degree}


@pytest.mark.parametrize("degree", [0, 3, 20, 30, 49])
def test_random_graphs_have_exactly_their_mean_degree(degree):
    for name in "random", "hubs":
        problem = generate(f"{name}:n=50,degree={degree}")
        assert degrees(problem).mean() == degree
        assert set(csr_array(problem.pairs).data) <= {1}


def test_hubs_stand_out():
    assert degrees(generate("hubs:n=2000")).max() > 5 * degrees(generate("random:n=2000")).max()


def test_planar_graphs_resemble_g14():
    layer = graphs._triangulation(60, graphs.stream(1))
    assert len(layer) == 3 * 60 - 6
    assert nx.is_planar(nx.Graph(layer.tolist()))
    assert 4600 < generate("planar:n=800").pair_count < 4750


def test_kinds_of_weights():
    def weights(kind):
        return generate(f"glass:n=80,weights={kind}").pairs[np.triu_indices(80, 1)]

    assert set(weights("one")) == {1}
    assert set(weights("pm1")) == {-1, 1}
    assert -100_000 <= weights("wide").min() < -90_000 < 90_000 < weights("wide").max() <= 100_000
    assert weights("gaussian").std() == pytest.approx(1, abs=0.05)


def test_the_couplings_of_a_ring_fall_with_the_distance_either_way_round():
    pairs, sites = generate("ring:n=400,decay=2").pairs, np.arange(400)
    deviations = [pairs[sites, (sites + step) % 400].std() for step in (1, 10, 390)]
    assert deviations == pytest.approx([1e5, 1e3, 1e3], rel=0.15)


def test_the_best_independent_set_is_the_largest():
    problem = generate("independent-set:n=9,degree=3")
    graph = nx.from_numpy_array(csr_array(problem.pairs).toarray())
    largest = max(map(len, nx.find_cliques(nx.complement(graph))))
    assert max(map(problem.evaluate, product((0, 1), repeat=9))) == largest


def test_a_colouring_costs_its_clashes():
    triangle = generate("colouring:n=3,degree=2,colours=3")
    assert sum(triangle.evaluate(x) == 0 for x in product((0, 1), repeat=9)) == 6
    assert triangle.evaluate([1, 0, 0] * 3) == 3


def test_the_best_assignment_is_a_permutation():
    problem = generate("assignment:size=3")
    costs = problem.linear.reshape(3, 3) + 200
    cheapest = min(costs[range(3), order].sum() for order in permutations(range(3)))
    assert min(map(problem.evaluate, product((0, 1), repeat=9))) == cheapest


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("tours:rows=3", "Did you mean torus"),
        ("torus:row=3", "Did you mean rows"),
        ("torus", "rows is missing"),
        ("torus:rows=3,rows=4", "twice"),
        ("torus:rows=2.5", "whole number from 1"),
        ("torus:rows=3,weights=heavy", "one of one, pm1"),
        ("random:n=5,degree=5", "at most 4"),
        ("random:n=9,degree=nan", "a number"),
        ("palubeckis:n=5,seed=0", "seed"),
        ("palubeckis:n=5,density=101", "per cent"),
        ("palubeckis:n=60000", "limit"),
        ("glass:n=1e6", "limit"),
        ("torus:rows=1e6", "limit"),
        ("random:n=1e7,degree=1e6", "limit"),
        ("planar:n=1e9", "limit"),
        ("colouring:n=10,colours=1e6", "limit"),
        ("assignment:size=4000", "limit"),
    ],
)
def test_bad_calls_name_the_cause(call, message):
    with pytest.raises(InputError, match=message):
        generate(call)
