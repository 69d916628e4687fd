import itertools
import tracemalloc

import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo import kernels
from ge_qubo.algorithms.runtime.answers.listing import kept_by
from ge_qubo.algorithms.runtime.budget import Budget
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.reductions.prepare import prepare
from tests.models import STORAGES, random_case


def small_problem(seed):
    """Sparse, with ties and some heavy linear terms, so that every rule of presolve applies."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(1, 10))
    pairs = np.triu(rng.integers(-2, 3, (n, n)) * (rng.random((n, n)) < rng.uniform(0.2, 0.9)), 1)
    linear = rng.choice([0, 0, 0, 1, -2, 7], n)
    sense, scale = rng.choice(["min", "max"]).item(), [1, 1, 0.25, np.pi][seed % 4]
    if seed % 3 == 0:
        return gq.Problem.from_matrix(scale * (pairs + np.diag(linear)), sense=sense, offset=3)
    if seed % 3 == 1:
        return gq.Problem.from_ising(scale * linear, scale * pairs, sense=sense)
    return gq.Problem.from_graph(scale * (pairs + pairs.T), sense=sense)


def check(problem, result):
    """Gives the values, once the solutions are seen to be distinct, true and in order."""
    values = [each.value for each in result.solutions]
    assert values == [problem.evaluate(each.sample) for each in result.solutions]
    assert values == sorted(values, reverse=problem.sense == "max")
    assert len({each.x.tobytes() for each in result.solutions}) == len(values)
    assert (result.value, result.x.tolist()) == (values[0], result.solutions[0].x.tolist())
    assert result.trace[-1].value == result.value
    return values


@pytest.mark.parametrize("seed", range(36))
def test_a_small_problem_gives_exactly_its_best(seed):
    problem = small_problem(seed)
    domain = (-1, 1) if problem.domain == "spin" else (0, 1)
    values = map(problem.evaluate, itertools.product(domain, repeat=problem.n))
    expected = sorted(values, reverse=problem.sense == "max")
    for keep, options in [(2, {}), (13, {"algorithm": "LS(FI)", "work": 1}), (10**9, {})]:
        result = gq.solve(problem, keep=keep, seed=seed, **options)
        assert check(problem, result) == pytest.approx(expected[:keep])
        assert result.optimal or not prepare(problem).scale.exact


def test_runners_up_that_presolve_hides_behind_worse_flips_are_found():
    # Each weak link costs 1 to break, but only if a whole side of the path turns with it.
    weights = [1 if k % 10 == 5 else 100 for k in range(60)]
    path = gq.Problem.from_graph([(k, k + 1, weight) for k, weight in enumerate(weights)])
    best = sum(weights)
    assert check(path, gq.solve(path, keep=15)) == [best] * 2 + [best - 1] * 12 + [best - 2]


def test_among_ties_other_cuts_come_before_mirror_images():
    clique = gq.Problem.from_graph(list(itertools.combinations(range(6), 2)))
    cuts = [tuple(each.x ^ each.x[0]) for each in gq.solve(clique, keep=20).solutions]
    assert len(set(cuts[:10])) == len(set(cuts)) == 10


@pytest.mark.parametrize("storage", STORAGES)
def test_a_kernel_keeps_the_best_solutions_that_it_passes(storage):
    case = random_case(n=70, storage=storage)
    run = Run(case.run.model, Budget(1), case.run.rng, keep=6)
    flips = np.tile(run.rng.integers(0, 70, 60), 2)  # twice round, and so back to the start
    run.call(kernels.walker.flip_in_order, np.tile(flips, 2))
    path = np.cumsum(np.eye(70, dtype=np.int8)[np.r_[flips, flips[0]]], axis=0) % 2
    scores = [case.score(x) for x in path]
    left_downhill = {tuple(path[k]) for k in range(len(flips)) if scores[k + 1] <= scores[k]}
    kept = kept_by(run)[1 + len(run.archive.kept) : -1]
    assert all(map(case.holds, kept))
    assert sorted(each.score for each in kept) == sorted(map(case.score, left_downhill))[-6:]


@pytest.mark.parametrize("text", ["STS(stagnation=inf)", "SA(replicas=64, length=300)"])
def test_a_large_problem_gives_distant_optima_and_the_same_best(text):
    glass = gq.load("torus:rows=10,columns=10,weights=pm1,seed=1")
    plain, result = (gq.solve(glass, text, work=2e7, keep=keep) for keep in (1, 30))
    assert check(glass, result) == [plain.value] * 30
    assert (result.x.tolist(), result.work) == (plain.x.tolist(), plain.work)
    distances = [np.count_nonzero(each.x != result.x) for each in result.solutions]
    assert any(10 < distance < 90 for distance in distances)
    assert len(plain.solutions) == 1
    assert not result.optimal


def test_threads_pool_what_they_kept():
    problem = gq.load("random:n=300,seed=1")
    assert prepare(problem).model.n > 20
    options = {"work": 1e5, "keep": 20, "seed": 1}
    alone, pooled = (check(problem, gq.solve(problem, "STS", threads=k, **options)) for k in (1, 6))
    assert len(alone) == len(pooled) == 20
    assert pooled[-1] > alone[-1]


@pytest.mark.parametrize("keep", [0, -1, 1.5, "3", True, 10**7])
def test_a_bad_count_is_refused(keep):
    with pytest.raises(gq.InputError, match="keep"):
        gq.solve(gq.load("torus:rows=6"), keep=keep)


def test_huge_round_numbers_keep_their_exact_values():
    rng = np.random.default_rng(0)
    problem = gq.Problem.from_matrix(rng.integers(-99, 100, (8, 8)) * 10**15)
    result = gq.solve(problem, keep=5)
    assert len(check(problem, result)) == 5
    assert result.optimal


def test_a_unit_that_rounding_hides_forbids_a_claim_of_optimality():
    problem = gq.Problem.from_matrix([[-(10**17), 3 * 10**17], [0, -(10**17) - 1]])
    assert not gq.solve(problem).optimal
    assert check(problem, gq.solve(problem, keep=2)) == [-(10**17) - 1, -(10**17)]


def test_a_long_list_takes_little_more_memory_than_its_solutions():
    problem = gq.load("torus:rows=32,columns=32")
    gq.solve(problem, "STS", work=1e6, keep=2)
    tracemalloc.start()
    result = gq.solve(problem, "STS", work=1e6, keep=1000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(result.solutions) == 1000
    assert peak < 12 * 1000 * problem.n  # it is about 10 bytes a value
