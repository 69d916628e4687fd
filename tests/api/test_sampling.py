"""Many reads with no budget."""

import dimod
import dimod.testing
import numpy as np
import pytest

from ge_qubo.algorithms.reads import ReplicaReads
from ge_qubo.algorithms.runtime.enumeration import draw_optima
from ge_qubo.sampler import EvolvedSampler


def glass(n, degree, weights="real"):
    rng = np.random.default_rng(n)
    draw = rng.standard_normal if weights == "real" else lambda k: rng.choice([-1.0, 1.0], k)
    bqm = dimod.generators.gnm_random_bqm(
        n, n * degree // 2, "SPIN", random_state=1, bias_generator=draw
    )
    bqm.add_linear_from((u, -bias) for u, bias in list(bqm.linear.items()))
    return bqm


def are_replicas(samples):
    return samples.info["algorithm"] == ReplicaReads.text


@pytest.mark.parametrize(
    ("n", "degree", "reads"), [(30, 29, 300), (60, 4, 70), (140, 100, 9)], ids=str
)
def test_replicas_are_local_optima_that_repeat_with_a_seed(n, degree, reads):
    bqm = glass(n, degree)
    samples, again, other = (
        EvolvedSampler().sample(bqm, num_reads=reads, seed=seed) for seed in (1, 1, 2)
    )
    assert are_replicas(samples)
    assert len(samples) == reads
    dimod.testing.assert_sampleset_energies(samples, bqm)
    assert np.array_equal(samples.record.sample, again.record.sample)
    assert not np.array_equal(samples.record.sample, other.record.sample)
    for x, energy in zip(samples.record.sample, samples.record.energy, strict=True):
        neighbours = x * (1 - 2 * np.eye(n, dtype=np.int8))
        assert bqm.energies((neighbours, list(samples.variables))).min() >= energy - 1e-9


@pytest.mark.parametrize("weights", ["real", "whole"])
def test_replicas_are_independent_and_in_no_order(weights):
    """Many separate glasses with no fields: each read takes each one's two mirror images alike."""
    bqm, part = dimod.BQM("SPIN"), glass(6, 5, weights)
    for copy in range(60):
        bqm.add_quadratic_from(((copy, u), (copy, v), w) for (u, v), w in part.quadratic.items())
    samples = EvolvedSampler().sample(bqm, num_reads=128, seed=0)
    signs = samples.record.sample[:, [samples.variables.index((k, 0)) for k in range(60)]]
    overlaps = (signs @ signs.T.astype(float) / 60)[np.triu_indices(128, 1)]
    assert overlaps.std() == pytest.approx(60**-0.5, rel=0.15)
    energies = EvolvedSampler().sample(glass(500, 8, weights), num_reads=64, seed=0).record.energy
    assert abs(np.corrcoef(np.arange(64), energies)[0, 1]) < 0.4


def test_reads_of_a_small_model_are_drawn_from_all_its_optima():
    bqm = dimod.generators.combinations(6, 2)
    bqm.add_variable("free")
    samples = EvolvedSampler().sample(bqm, num_reads=400, seed=0)
    assert (samples.record.energy == 0).all()
    assert len(samples.aggregate()) == 15 * 2


@pytest.mark.parametrize(
    "options", [{"work": 2e6}, {"algorithm": "STS"}, {"target": -1e9}, {"threads": 2}], ids=str
)
def test_what_the_user_names_is_what_runs(options):
    samples = EvolvedSampler().sample(glass(30, 6), num_reads=8, seed=0, **options)
    assert not are_replicas(samples)
    assert (samples.record.work > 0.9 * options.get("work", 1e6)).all()


def test_more_reads_are_each_shorter():
    bqm = glass(300, 6)
    few, many = (EvolvedSampler("STS").sample(bqm, num_reads=k, seed=0) for k in (4, 9))
    assert many.record.work.sum() < few.record.work.sum() < 5e6 + 1e3 * 300**2


def test_replicas_give_way_where_moves_within_the_constraints_do_better():
    costs = np.random.default_rng(0).integers(1, 100, (12, 12))
    bqm = dimod.BQM(dict(np.ndenumerate(costs)), {}, 0, "BINARY")
    for k in range(12):
        bqm.add_linear_equality_constraint([((k, j), 1) for j in range(12)], 10_000, -1)
        bqm.add_linear_equality_constraint([((j, k), 1) for j in range(12)], 10_000, -1)
    samples = EvolvedSampler().sample(bqm, num_reads=8, seed=0)
    assert len(samples) == 8
    assert not are_replicas(samples)


def test_a_halt_leaves_the_batches_that_had_ended(monkeypatch):
    anneal = ReplicaReads._anneal

    def halting(reads, count):
        found = anneal(reads, count)
        reads.budget.halt()
        return found

    monkeypatch.setattr(ReplicaReads, "_anneal", halting)
    assert len(EvolvedSampler().sample(glass(30, 6), num_reads=600, seed=0)) == 256


def test_ctrl_c_leaves_the_optima_that_were_drawn(monkeypatch):
    def closing(run, count):
        run.budget.closing = True
        return draw_optima(run, count)

    monkeypatch.setattr("ge_qubo.algorithms.reads.draw_optima", closing)
    monkeypatch.setattr("ge_qubo.algorithms.reads._DRAWS", 10)
    samples = EvolvedSampler().sample(dimod.generators.combinations(6, 2), num_reads=30, seed=0)
    assert samples.record.energy.tolist() == [0] * 10
