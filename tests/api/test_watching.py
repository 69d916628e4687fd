import threading

import numpy as np
import pytest

import ge_qubo as gq

ENDLESS = 1e15


@pytest.fixture(scope="module")
def glass():
    return gq.load("torus:rows=20,columns=20,weights=pm1,seed=1")


def watched(problem, *arguments, reply=lambda seen: None, **options):
    seen = []

    def note(value, work, seconds):
        assert threading.current_thread() is threading.main_thread()
        seen.append((value, work, seconds))
        return reply(seen)

    return gq.solve(problem, *arguments, on_improvement=note, **options), seen


@pytest.mark.parametrize("text", ["ILS(STS, RANDOM(GAMMAM))", "SA(replicas=64, length=1)"])
def test_each_improvement_is_told_and_watching_changes_nothing(glass, text):
    result, seen = watched(glass, text, work=7e7, reply=len)  # only True ends a run
    plain = gq.solve(glass, text, work=7e7)
    assert (result.x.tolist(), result.work) == (plain.x.tolist(), plain.work)
    values, works, seconds = map(list, zip(*seen, strict=True))
    assert values == sorted(set(values))
    assert (works, seconds) == (sorted(works), sorted(seconds))
    assert set(values) >= {point.value for point in plain.trace if point.work}
    assert values[-1] == result.value


@pytest.mark.parametrize("n", [0, 3, 12, 60])
def test_the_last_value_is_the_results_with_real_coefficients_and_threads(n):
    problem = gq.Problem.from_matrix(np.random.default_rng(n).normal(size=(n, n)), offset=0.1)
    result, seen = watched(problem, work=5e6, threads=2)
    values = [value for value, _, _ in seen]
    assert values == sorted(set(values), reverse=True)
    assert values[-1] == result.value


@pytest.mark.parametrize("text", ["STS(stagnation=inf)", "SA(replicas=64, length=1)"])
def test_true_ends_a_search_that_would_never_return(glass, text):
    goal = 0.7 * gq.solve(glass, "STS", work=1e6).value
    result, seen = watched(glass, text, work=ENDLESS, threads=2, reply=lambda s: s[-1][0] > goal)
    assert result.value >= seen[-1][0] > goal
    assert all(value <= goal for value, _, _ in seen[:-1])
    assert not result.interrupted


def test_one_long_anneal_within_constraints_tells_its_progress():
    tour = gq.load("tsp:cities=20")
    result, _ = watched(tour, "CSA(length=1)", work=3e8, reply=lambda seen: seen[-1][1] > 2e7)
    assert result.recognised and not any(each.broken for each in result.recognised)
    assert result.work < 1.5e8


def test_a_search_waits_between_kernels_for_the_reply(glass):
    result, _ = watched(glass, "LS(BI)", work=ENDLESS, reply=lambda seen: True)
    assert result.work < 1e6


def test_an_exception_reaches_the_caller_and_ends_the_threads(glass):
    def fail(seen):
        raise RuntimeError("mine")

    before = set(threading.enumerate())
    with pytest.raises(RuntimeError, match="mine"):
        watched(glass, "STS", work=ENDLESS, threads=2, reply=fail)
    for thread in set(threading.enumerate()) - before:
        thread.join(120)
        assert not thread.is_alive()


def test_ctrl_c_inside_the_callback_gives_the_best_so_far(glass):
    def press(seen):
        raise KeyboardInterrupt

    result, seen = watched(glass, "STS", work=ENDLESS, reply=press)
    assert (result.interrupted, len(seen)) == (True, 1)


def test_a_callback_must_be_callable(glass):
    with pytest.raises(gq.InputError, match="on_improvement"):
        gq.solve(glass, on_improvement=True)
