"""Each walking kernel, flip by flip, against gains recomputed from scratch."""

import numpy as np
import pytest
from scipy.sparse import diags_array

from ge_qubo import kernels
from ge_qubo.algorithms.runtime.budget import Budget
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.kernels.layout import BEST, FIRST, NEXT, SOME, SOME_NEXT, WORST, Rule
from ge_qubo.model.model import model_of
from tests.models import STORAGES, Case, flips_of, random_case

LONG = 10**9
storages = pytest.mark.parametrize("storage", STORAGES)


def replay(case, start, flips):
    """Each flip, with the solution and its gains just before."""
    x = start.x.copy()
    for k in flips:
        yield k, x.copy(), case.gains(x)
        x[k] ^= 1


def climb(case, rule, count=25):
    start = case.run.random_solution()
    flips = flips_of(case, start, kernels.descent.climb, rule, 0.0, 0, count=count)
    assert len(flips) > 5
    return list(replay(case, start, flips))


@storages
@pytest.mark.parametrize("largest", [1, 100, 10**12])
@pytest.mark.parametrize("fields", [True, False])
def test_the_walker_keeps_scores_and_gains_exact(storage, largest, fields):
    case = random_case(130, storage=storage, largest=largest, fields=fields)
    for _ in range(10):
        solution = case.run.random_solution()
        assert case.holds(solution)
        assert np.array_equal(case.run.gains(solution), case.gains(solution.x))


@storages
def test_best_improvement_takes_the_largest_gain(storage):
    for k, _, gains in climb(random_case(storage=storage), Rule(BEST)):
        assert gains[k] == gains.max() > 0


@storages
def test_first_improvement_takes_the_first_gain(storage):
    for k, _, gains in climb(random_case(storage=storage), Rule(FIRST)):
        assert k == np.flatnonzero(gains > 0)[0]


@storages
def test_round_robin_goes_on_after_the_last_flip(storage):
    case, cursor = random_case(storage=storage), 0
    for k, _, gains in climb(case, Rule(NEXT), count=60):
        assert k == (cursor + np.flatnonzero(np.roll(gains, -cursor) > 0)[0]) % case.n
        cursor = k + 1


@storages
@pytest.mark.parametrize("kind", [SOME, SOME_NEXT])
def test_a_window_is_tried_first(storage, kind):
    case = random_case(storage=storage)
    for step, (k, _, gains) in enumerate(climb(case, Rule(kind, 15))):
        window = (np.arange(15) + (15 * step if kind == SOME_NEXT else 0)) % case.n
        assert gains[k] > 0
        assert k in window or gains[window].max() <= 0


@storages
def test_worst_improvement_takes_the_least_gain(storage):
    for k, _, gains in climb(random_case(storage=storage), Rule(WORST, 70)):
        assert gains[k] == gains[gains > 0].min()


@storages
def test_ties_break_at_random(storage):
    case = Case(np.zeros((200, 200)), np.ones(200), storage)
    run, first_flips = case.run, set()
    for _ in range(200):
        found = run.walk(run.zero, kernels.descent.lose_least, 1, 1)
        first_flips.add(int(found.x.argmax()))
    assert len(first_flips) > 80


@storages
@pytest.mark.parametrize("largest", [1, 50])
def test_a_tabu_variable_moves_only_when_it_aspires(storage, largest):
    tenure, aspirations = 12, 0
    for seed in range(4):
        case = random_case(40, 0.4, storage, largest, seed=seed)
        start = case.run.random_solution()
        tabu = kernels.tabu.new_tabu_list(case.n, np.array([tenure], np.int32))
        flips = flips_of(case, start, kernels.tabu.search, tabu, 0.0, None, LONG, LONG, count=80)
        best = start.score
        for step, (k, x, gains) in enumerate(replay(case, start, flips)):
            forbidden = np.isin(np.arange(case.n), flips[max(0, step - tenure) : step])
            allowed = ~forbidden | (case.score(x) + gains > best)
            assert allowed[k]
            assert gains[k] == gains[allowed].max()
            aspirations += forbidden[k]
            best = max(best, case.score(x) + gains[k])
        kept = case.run.best_of_walk()
        assert kept.score == best
        assert case.holds(kept)
    assert aspirations > 0


@storages
def test_tabu_search_stops_at_either_limit(storage):
    run = random_case(storage=storage).run
    tabu = kernels.tabu.new_tabu_list(run.n, np.array([5], np.int32))
    top = run.walk(run.zero, kernels.tabu.search, tabu, 0.0, None, LONG, 5000)
    assert run.budget.meter["moves"] == 5000
    run.walk(top, kernels.tabu.search, tabu, 0.0, None, 37, LONG)
    assert run.budget.meter["moves"] == 5037


@storages
def test_least_loss_draws_from_the_best_unused(storage):
    case = random_case(storage=storage)
    start = case.run.random_solution()
    flips = flips_of(case, start, kernels.descent.lose_least, 30, 4, count=99)
    assert len(set(flips)) == len(flips) == 30
    ranks = [
        (np.delete(gains, flips[:step]) > gains[k]).sum()
        for step, (k, _, gains) in enumerate(replay(case, start, flips))
    ]
    assert set(ranks) == {0, 1, 2, 3}


@storages
def test_a_chain_flips_each_variable_once_and_loses_least(storage):
    case = random_case(30, storage=storage)
    start = case.run.random_solution()
    flips = flips_of(case, start, kernels.descent.chain, Rule(SOME, 30), LONG, count=99)
    assert sorted(flips) == list(range(30))
    for step, (k, _, gains) in enumerate(replay(case, start, flips)):
        assert gains[k] > 0 or gains[k] == np.delete(gains, flips[:step]).max()


@pytest.mark.parametrize("n", [5_000, 300_000])
@pytest.mark.parametrize("kind", [BEST, FIRST, SOME])
def test_a_descent_through_many_groups_of_blocks_ends_at_a_local_optimum(n, kind):
    rng = np.random.default_rng(0)
    ring = diags_array(
        [rng.integers(1, 9, n - step) for step in (1, 70)], offsets=[1, 70], dtype=int
    )
    graph = (ring + ring.T).tocsr()
    run = Run(model_of(graph, np.zeros(n, np.int64)), Budget(1), rng)
    found = run.walk(run.random_solution(), kernels.descent.climb, Rule(kind, n), 0.0, 0)
    spins = 2 * found.x.astype(int) - 1
    assert (spins * (graph @ spins)).min() >= 0
    assert 4 * found.score == spins @ graph @ spins - graph.sum()
