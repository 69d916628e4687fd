import itertools

import dimod
import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo.algorithms.language.named import named_files
from ge_qubo.algorithms.runtime.enumeration import best_of_all
from ge_qubo.sampler import EvolvedSampler
from tests.models import STORAGES, random_case


@pytest.mark.parametrize("storage", STORAGES)
def test_the_table_holds_every_score(storage):
    case = random_case(7, 0.6, storage)
    listed = best_of_all(case.run.model, 128)
    scores = sorted(map(case.score, itertools.product((0, 1), repeat=7)), reverse=True)
    assert [each.score for each in listed] == scores
    assert all(map(case.holds, listed))


def small_knapsack():
    cqm, x = dimod.CQM(), list(dimod.Binaries("abcde"))
    cqm.set_objective(-np.dot([83, 50, 18, 40, 64], x))
    cqm.add_constraint(np.dot([85, 33, 19, 36, 47], x) <= 73)
    return dimod.cqm_to_bqm(cqm)[0]


@pytest.mark.parametrize("algorithm", ["default", named_files()["default"].read_text()])
def test_default_proves_the_optimum_of_a_small_problem(algorithm):
    result = gq.solve(gq.Problem.from_bqm(small_knapsack()), algorithm, work=1e9)
    assert (result.value, result.optimal) == (-90, True)
    assert result.work < 1e6
    assert EvolvedSampler(algorithm).sample(small_knapsack()).first.energy == -90


def test_nothing_else_claims_a_proof():
    twenty, more = (gq.load(f"glass:n={n}") for n in (20, 21))
    assert gq.solve(twenty).optimal
    assert not gq.solve(twenty, work=1e6).optimal
    assert not gq.solve(twenty, "STS").optimal
    assert not gq.solve(more).optimal
    rounded = np.triu(np.full((6, 6), 2**59 + 1)) * (-1) ** np.arange(6)
    assert not gq.solve(gq.Problem.from_matrix(rounded)).optimal


@pytest.mark.parametrize("algorithm", ["default", "STS", "SA"])
@pytest.mark.parametrize(
    "bqm",
    [
        dimod.generators.and_gate(0, 1, 2),
        dimod.BQM({}, {(0, 1): 1}, 0, "BINARY"),
        dimod.BQM({0: 0, 1: -1}, {}, 0, "SPIN"),
    ],
)
def test_ties_fall_by_the_seed(bqm, algorithm):
    def rows(samples):
        return {tuple(sample[v] for v in bqm.variables) for sample in samples}

    found = EvolvedSampler(algorithm).sample(bqm, num_reads=60, seed=1, work=5e5)
    assert rows(found) == rows(dimod.ExactSolver().sample(bqm).lowest())
