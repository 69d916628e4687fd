import unittest
from dataclasses import replace

import dimod
import dimod.testing
import numpy as np
import pytest

from ge_qubo import sampler
from ge_qubo.errors import InputError
from ge_qubo.sampler import EvolvedSampler


@dimod.testing.load_sampler_bqm_tests(EvolvedSampler)
class TestConformance(unittest.TestCase):
    def test_api(self):
        dimod.testing.assert_sampler_api(EvolvedSampler())


@pytest.fixture
def glass():
    return dimod.generators.ran_r(1, 150, seed=1)


@pytest.fixture
def calls(monkeypatch):
    """The options of every run that the sampler starts."""
    calls, solve = [], sampler.Solver.solve

    def spy(solver, seed, start):
        calls.append({"time": solver.time, "start": start, "algorithm": solver.algorithm.name})
        return solve(solver, seed, start)

    monkeypatch.setattr(sampler.Solver, "solve", spy)
    return calls


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_it_finds_the_ground_state_and_leaves_the_model_alone(vartype):
    bqm = dimod.generators.gnp_random_bqm(list("abcdefghij"), 0.6, "SPIN", random_state=1)
    bqm.change_vartype(vartype)
    before = bqm.copy()
    best = EvolvedSampler().sample(bqm, work=5e6, seed=0).first
    assert best.energy == pytest.approx(dimod.ExactSolver().sample(bqm).first.energy)
    assert bqm == before


def test_a_seed_repeats_the_reads_and_the_reads_differ(glass):
    first, again, other = (
        EvolvedSampler().sample(glass, num_reads=3, work=3e5, seed=seed) for seed in (1, 1, 2)
    )
    dimod.testing.assert_sampleset_energies(first, glass)
    assert len(first.aggregate()) == 3
    assert np.array_equal(first.record.sample, again.record.sample)
    assert not np.array_equal(first.record.sample, other.record.sample)


def test_the_time_limit_is_shared_and_the_algorithm_can_be_chosen(glass, calls):
    EvolvedSampler("d2ts").sample(glass, num_reads=4, time_limit=0.02, algorithm="STS")
    assert [(call["time"], call["algorithm"]) for call in calls] == [(0.005, "STS")] * 4


def test_initial_states_are_matched_by_label_and_converted(calls):
    bqm = dimod.BQM({"a": 1, "b": -1}, {}, 0, "SPIN")
    states = ([[1, 0], [1, 1]], ["b", "a"])
    assert len(EvolvedSampler().sample(bqm, initial_states=states, work=1e5)) == 2
    assert [call["start"] for call in calls] == [{"a": -1, "b": 1}, {"a": 1, "b": 1}]


def test_a_good_initial_state_is_never_lost(glass):
    good = EvolvedSampler().sample(glass, work=2e7, seed=0)
    brief = EvolvedSampler().sample(glass, work=1e4, seed=1, initial_states=good)
    assert brief.first.energy <= good.first.energy


def test_ctrl_c_in_one_read_ends_them_all(monkeypatch, glass):
    solve, pressed = sampler.Solver.solve, iter([False, True, False])
    monkeypatch.setattr(
        sampler.Solver, "solve", lambda *a: replace(solve(*a), interrupted=next(pressed))
    )
    samples = EvolvedSampler("STS").sample(glass, num_reads=3, work=1e5)
    assert (len(samples), samples.info["interrupted"]) == (2, True)


def test_it_works_under_a_composite_and_warns_of_unknown_options():
    composite = dimod.TruncateComposite(EvolvedSampler(), 1)
    assert composite.sample_qubo({("a", "a"): -1}, num_reads=3, work=1e5).first.energy == -1
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning):
        EvolvedSampler().sample_qubo({}, sweeps=3)


@pytest.mark.parametrize(
    "options",
    [
        {"num_reads": 0},
        {"num_reads": 1.5},
        {"num_reads": 10**12},
        {"seed": -1},
        {"time_limit": -1},
        {"time_limit": "1"},
        {"time_limit": 1, "work": 1e5},
        {"initial_states": {"z": 1}},
        {"initial_states": {"a": 2}},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        EvolvedSampler().sample_ising({"a": 1}, {}, **options)


def test_a_target_ends_each_read_and_threads_add_runs(glass):
    options = {"num_reads": 2, "seed": 0, "algorithm": "STS"}
    early = EvolvedSampler().sample(glass, work=1e15, target=-1000, **options).record
    assert early.energy.max() <= -1000
    assert EvolvedSampler().sample(glass, work=1e6, threads=3, **options).record.work.min() > 2e6
    assert EvolvedSampler().parameters.keys() >= {"target", "threads"}


def test_an_initial_state_may_be_partial():
    samples = EvolvedSampler().sample_ising({}, {("a", "b"): 1}, initial_states={"b": 0})
    assert samples.first.sample == {"a": 1, "b": -1}
