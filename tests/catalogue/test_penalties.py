import tracemalloc
from itertools import combinations, pairwise, permutations, product

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from ge_qubo.catalogue.generators import generate
from ge_qubo.catalogue.graphs import random_edges, stream
from ge_qubo.catalogue.penalties import equations, knapsacks, schedules, subsets
from ge_qubo.catalogue.penalties import permutations as grids
from ge_qubo.errors import InputError

# Few enough variables to try every vector.
TINY = [
    "qap:size=4",
    "qap:size=3,distances=asymmetric,density=100",
    "tsp:cities=4",
    "tsp:cities=5,start=fixed,distances=asymmetric",
    "knapsack:n=7",
    "knapsack:n=3,constraints=2",
    "knapsack:n=7,count=3,capacity=20",
    "quadratic-knapsack:n=7,density=100",
    "quadratic-knapsack:n=6,count=2,capacity=10",
    "generalised-assignment:tasks=3,agents=2",
    "portfolio:n=10,count=4,risk=30",
    "portfolio:n=10,risk=0",
    "bisection:n=11,degree=3",
    "set-partitioning:rows=8,columns=14,size=3",
    "job-shop:jobs=2,longest=2,cost=completion",
]


@pytest.fixture
def build(monkeypatch):
    """From a call to its problem, and the cost, rows and totals that it was made of."""
    made = []

    def spy(cost, given, *arguments):
        made.append((cost, given))
        return equations.penalised(cost, given, *arguments)

    for module in knapsacks, grids, schedules, subsets:
        monkeypatch.setattr(module, "penalised", spy)

    def padded(matrix, height, width):
        dense = sparse.coo_array(matrix).toarray()
        return np.pad(dense, [(0, height - dense.shape[0]), (0, width - dense.shape[1])])

    def build(call):
        problem = generate(call)
        (cost, given), n = made[-1], problem.n
        rows = np.vstack([padded(each.rows, len(each.totals), n) for each in given])
        return problem, padded(cost, n, n), rows, np.concatenate([each.totals for each in given])

    return build


def every_value(problem):
    vectors = (np.arange(2**problem.n)[:, None] >> np.arange(problem.n) & 1).astype(float)
    pairs = sparse.coo_array(problem.pairs).toarray() * (problem.pair_factor / 2)
    return vectors, problem.offset + (vectors * (problem.linear + vectors @ pairs)).sum(axis=1)


@pytest.mark.parametrize("call", TINY)
def test_every_optimum_is_feasible_and_feasible_values_are_costs(call, build):
    for seed in range(4):
        problem, cost, rows, totals = build(f"{call},seed={seed}")
        vectors, values = every_value(problem)
        feasible = (vectors @ rows.T == totals).all(axis=1)
        best = values.min() if problem.sense == "min" else values.max()
        assert feasible[values == best].all()
        chosen = vectors[feasible]
        assert values[feasible] == pytest.approx((chosen * (chosen @ cost)).sum(axis=1))


@pytest.mark.parametrize(
    "call",
    [
        "knapsack:n=30,constraints=3,count=20,capacity=5",
        "knapsack:n=30,capacity=0",
        "generalised-assignment:tasks=12,agents=4,capacity=10",
        "generalised-assignment:tasks=2,agents=6",
        "set-partitioning:rows=40,columns=30",
        "set-partitioning:rows=3,size=9",
    ],
)
def test_tight_instances_still_have_a_feasible_solution(call, build):
    for seed in range(3):
        problem, _, rows, totals = build(f"{call},seed={seed}")
        wanted = LinearConstraint(rows, totals, totals)
        assert milp(
            np.zeros(problem.n), constraints=wanted, integrality=1, bounds=Bounds(0, 1)
        ).success


@pytest.mark.parametrize("capacity", [1, 2, 3, 4, 7, 8, 100])
def test_slack_bits_reach_every_amount_of_spare_room_and_no_more(capacity):
    bits = equations.at_most([[1]], np.array([capacity])).rows.toarray()[0, 1:]
    assert {bits @ x for x in product((0, 1), repeat=len(bits))} == set(range(capacity + 1))


@pytest.mark.parametrize("distances", ["plane", "grid", "uniform", "asymmetric"])
def test_a_tour_costs_its_length_wherever_it_starts(distances):
    lengths = grids._distances(5, distances, stream(1))
    assert np.array_equal(lengths, lengths.T) == (distances != "asymmetric")
    free, fixed = (
        generate(f"tsp:cities=5,distances={distances},start={s}") for s in ("free", "fixed")
    )
    for rest in permutations(range(1, 5)):
        length = sum(lengths[a, b] for a, b in pairwise((0, *rest, 0)))
        grid = np.eye(5, dtype=int)[[0, *rest]]
        assert free.evaluate(np.roll(grid, 2, axis=0).ravel()) == length
        assert fixed.evaluate(grid[1:, 1:].ravel()) == length


def test_a_quadratic_assignment_costs_flow_times_distance(build):
    problem, cost, *_ = build("qap:size=4,distances=uniform,density=100")
    lengths = grids._distances(4, "uniform", stream(1))
    flows = cost[::4, 1::4] // lengths[0, 1]
    assert 1 <= flows[~np.eye(4, dtype=bool)].min() <= flows.max() <= 10
    for places in permutations(range(4)):
        x = np.eye(4, dtype=int)[list(places)].ravel()
        assert problem.evaluate(x) == (flows * lengths[np.ix_(places, places)]).sum()


def test_a_bisection_costs_its_cut():
    problem, (u, v) = generate("bisection:n=8,degree=3"), random_edges(8, 3, stream(1))
    for half in combinations(range(8), 4):
        x = np.isin(range(8), half).astype(int)
        assert problem.evaluate(x) == np.count_nonzero(x[u] != x[v])


@pytest.mark.parametrize("seed", range(4))
def test_a_job_shop_is_worth_zero_exactly_at_its_schedules(seed):
    rng = stream(seed)
    durations = rng.randint(1, 3, (2, 3), np.int64)
    routes = rng.random_sample((2, 3)).argsort(axis=1)
    problem = generate(f"job-shop:jobs=2,machines=3,longest=2,spare=1,seed={seed}")
    horizon = schedules._dispatch(durations, routes).max() + 1
    widths = (horizon - durations.sum(axis=1) + 1).repeat(3)
    schedules_found = 0
    for delays in product(*map(range, widths)):
        ends = durations.cumsum(axis=1) + np.reshape(delays, (2, 3))
        starts = ends - durations
        busy = [
            (routes[at], time) for at in np.ndindex(2, 3) for time in range(starts[at], ends[at])
        ]
        if sum(delays) > 6:  # the later starts add time, and no other kind of clash
            continue
        valid = (ends[:, :-1] <= starts[:, 1:]).all() and len(set(busy)) == len(busy)
        x = np.concatenate([np.arange(w) == d for w, d in zip(widths, delays, strict=True)])
        assert (problem.evaluate(x) == 0) == valid
        schedules_found += valid
    assert schedules_found > 1


@pytest.mark.parametrize("call", TINY)
def test_strength_scales_the_penalty_alone(call, build):
    usual, cost, *_ = build(call)
    strong, strong_cost, *_ = build(f"{call},strength=10")
    assert strong.offset == 10 * usual.offset != 0
    if not call.startswith("job-shop"):  # whose clashes are penalties too
        assert np.array_equal(cost, strong_cost)


def test_a_strong_colouring_pays_more_for_a_missing_colour_but_not_for_a_clash():
    usual, strong = (generate(f"colouring:n=10,degree=4,strength={k}") for k in (1, 7))
    all_red = np.tile([1, 0, 0], 10)
    assert strong.evaluate(all_red) == usual.evaluate(all_red) == 20
    assert strong.evaluate(0 * all_red) == 7 * usual.evaluate(0 * all_red) == 70


@pytest.mark.parametrize(
    "call",
    [
        "qap:size=400",
        "qap:size=1e5,density=0",
        "tsp:cities=1000",
        "knapsack:n=1e5",
        "knapsack:n=10,constraints=1e8",
        "quadratic-knapsack:n=1e5",
        "generalised-assignment:tasks=1e5",
        "generalised-assignment:tasks=2,agents=1e5",
        "portfolio:n=1e5",
        "bisection:n=1e5",
        "set-partitioning:rows=10,columns=1e6",
        "set-partitioning:rows=1e9",
        "job-shop:jobs=1e5",
        "job-shop:jobs=200,machines=20",
        "job-shop:jobs=3,spare=1e6",
        "job-shop:jobs=3,longest=1e5",
        "job-shop:jobs=3,longest=1e18",
    ],
)
def test_a_size_past_the_limits_is_refused_before_memory_is_taken(call):
    tracemalloc.start()
    with pytest.raises(InputError, match="limit"):
        generate(call)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**20


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("tsp:cities=2", "at least 3 cities"),
        ("qap:size=5,density=101", "per cent"),
        ("knapsack:n=5,capacity=101", "per cent"),
        ("knapsack:n=5,count=6", "at most 5"),
        ("portfolio:n=5,count=6", "at most 5"),
        ("portfolio:n=5,risk=1e99", "risk"),
        ("bisection:n=9,strength=0", "above 0"),
        ("quadratic-knapsack:n=500,strength=1e9", "lower the size or strength"),
        ("set-partitioning:rows=100,columns=3", "need at least"),
    ],
)
def test_bad_calls_name_the_cause(call, message):
    with pytest.raises(InputError, match=message):
        generate(call)
