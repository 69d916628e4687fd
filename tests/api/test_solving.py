import itertools
import json
import random
import signal
import subprocess
import sys
import threading
from fractions import Fraction

import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo.algorithms.components import annealing, relaxations
from ge_qubo.algorithms.runtime.sweeps.schedules import stages


@pytest.fixture(scope="module")
def glass():
    return gq.load("glass:n=150,weights=pm1,seed=1")


def test_a_call_changes_no_argument_and_no_global_generator(glass):
    start, states = np.ones(150, int), (random.getstate(), np.random.get_state()[1].copy())
    gq.solve(glass, work=1e7, start=start)
    assert start.min() == 1
    assert random.getstate() == states[0]
    assert np.array_equal(np.random.get_state()[1], states[1])


def test_a_target_ends_the_search_where_it_is_first_reached(glass):
    whole = gq.solve(glass, "STS", work=1e8)
    goal = whole.trace[len(whole.trace) // 2]
    early = gq.solve(glass, "STS", work=1e8, target=goal.value)
    assert early.trace[-1]._replace(seconds=0) == goal._replace(seconds=0)
    assert early.work < 1.01 * goal.work
    assert gq.solve(glass, "STS", work=1e7, target=whole.value - 1e6).work > 9e6


def test_a_target_is_met_in_full_when_rounded_weights_share_a_divisor():
    signs = np.triu(np.random.default_rng(0).integers(-1, 2, (60, 60)), 1)
    problem = gq.Problem.from_ising({}, np.pi * signs)
    best = gq.solve(problem, "STS", work=3e6).value
    early = gq.solve(problem, "STS", work=3e6, target=best)
    assert (early.value, early.work < 2e6) == (pytest.approx(best), True)


def test_the_trace_improves_up_to_the_result(glass):
    result = gq.solve(glass, "STS", work=1e7, threads=2)
    works, _, values = zip(*result.trace, strict=True)
    assert list(works) == sorted(works)
    assert list(values) == sorted(set(values), reverse=True)
    assert values[-1] == result.value


@pytest.mark.parametrize("work", [1, 1e5, 1e6])
def test_the_result_is_no_worse_than_the_start(glass, work):
    good = gq.solve(glass, "STS", work=1e8)
    assert gq.solve(glass, "SA", work=work, start=good.sample).value <= good.value


def test_threads_add_runs_to_the_single_one(glass):
    one, three, again = (gq.solve(glass, "LS(BI)", work=3e5, threads=k) for k in (1, 3, 3))
    assert three.value <= one.value
    assert three.work > 2.5 * one.work
    assert np.array_equal(three.x, again.x)


@pytest.mark.parametrize("text", ["STS(stagnation=inf)", "SA(length=1)", "PT"])
def test_a_time_limit_is_used_in_full_and_ends_an_endless_kernel(glass, text):
    assert gq.solve(glass, text, time=0.05).seconds >= 0.05


@pytest.mark.parametrize(
    "budget",
    [
        {"time": np.float32(0.01)},
        {"time": np.float16(0.01), "target": -(10**400)},
        {"time": Fraction(1, 100)},
        {"work": np.int32(10**6)},
        {"work": 10**400, "target": -100},
        {"time": 10**400, "target": np.float32(-100)},
    ],
)
def test_any_kind_of_number_is_a_budget(glass, budget):
    assert gq.solve(glass, "STS", **budget).value <= -100


@pytest.mark.parametrize(
    "arguments",
    [
        {"time": 0},
        {"work": float("nan")},
        {"work": "1e6"},
        {"time": 1, "work": 1},
        {"threads": 0},
        {"seed": -1},
        {"target": float("nan")},
        {"start": [1, 1]},
        {"algorithm": 3},
    ],
)
def test_bad_arguments_are_refused(glass, arguments):
    with pytest.raises(gq.InputError):
        gq.solve(glass, **arguments)


INTERRUPTED = """
import os, signal, sys
from ge_qubo.algorithms.runtime.sweeps import schedules
from ge_qubo.cli import main
stage, seen = schedules.Stage, []
def interrupting(*arguments):
    seen.append(0)
    if len(seen) == 3:
        os.kill(os.getpid(), signal.SIGINT)
    return stage(*arguments)
import ge_qubo as gq
gq.solve(gq.load(sys.argv[2]), sys.argv[4], work=1e7)
schedules.Stage = interrupting
main()
"""


def test_ctrl_c_prints_and_saves_the_best_so_far(tmp_path, command):
    instance, saved = "torus:rows=20,columns=20,weights=one", tmp_path / "x.txt"
    arguments = ["solve", instance, "-a", "SA(replicas=64, length=1)", "--time", "900"]
    done = subprocess.run(
        [sys.executable, "-c", INTERRUPTED, *arguments, "--json", "-o", saved],
        capture_output=True,
        text=True,
        timeout=200,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    value = json.loads(done.stdout)["value"]
    assert done.returncode == 130
    assert value > 600  # of 800; a random cut has 400
    assert int(command("evaluate", instance, saved).stdout) == value


SCHEDULES = ["SA(length=1, replicas=64)", "SB(steps=1)"]


@pytest.mark.parametrize("text", SCHEDULES)
def test_a_schedule_that_is_cut_short_still_counts(text, monkeypatch):
    def cut_short(run, *arguments, **options):
        whole = stages(run, *arguments, **options)
        yield from itertools.takewhile(lambda stage: stage.progress < 0.9, whole)
        run.budget.halt()

    monkeypatch.setattr(annealing, "stages", cut_short)
    monkeypatch.setattr(relaxations, "stages", cut_short)
    result = gq.solve(gq.load("torus:rows=20,columns=20,weights=one"), text, work=1e7)
    assert result.value > 600  # of 800; a random cut has 400
    assert result.work <= 1e7


@pytest.mark.parametrize("text", SCHEDULES)
def test_a_target_ends_a_schedule_early(text):
    result = gq.solve(gq.load("torus:rows=20,columns=20,weights=one"), text, work=2e8, target=600)
    assert result.value >= 600
    assert result.work < 1e8


def test_threads_that_began_are_ended_when_the_next_cannot_start(monkeypatch):
    start, started = threading.Thread.start, []

    def start_one(thread):
        if started:
            raise RuntimeError("can't start new thread")
        started.append(thread)
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", start_one)
    with pytest.raises(gq.InputError, match="cannot start 2 threads"):
        gq.solve(gq.load("random:n=200"), "STS", work=1e15, threads=2)
    started[0].join(120)
    assert not started[0].is_alive()
