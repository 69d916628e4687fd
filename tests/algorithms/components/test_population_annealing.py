import numpy as np
import pytest

from ge_qubo.algorithms.components.population_annealing import copies
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.runtime.sweeps.replicas import Replicas
from tests.models import random_case


@pytest.mark.parametrize("beta", [0.0, 0.3, -0.3, 1e9])
def test_copies_are_the_boltzmann_shares_rounded(beta):
    run, scores = random_case().run, [3, 9, 4, 4, 7, 0]
    weights = np.exp(beta * (np.array(scores) - 9))
    expected = 6 * weights / weights.sum()
    drawn = np.array([copies(run, scores, beta) for _ in range(400)])
    assert (drawn.sum(axis=1) == 6).all()
    assert (np.abs(drawn - expected) < 1).all()
    assert np.allclose(drawn.mean(axis=0), expected, atol=0.1)


def test_resampling_copies_within_and_between_groups():
    run = random_case().run
    replicas = Replicas(run, [run.random_solution() for _ in range(100)], 100)
    wanted = run.rng.multinomial(100, np.full(100, 0.01))
    expected = np.repeat(replicas.scores(), wanted)
    replicas.resample(wanted)
    assert sorted(replicas.scores()) == sorted(expected)


def test_pressure_raises_the_typical_replica():
    def typical(pressure):
        run = random_case(1000, 0.008, largest=1, fields=False).run
        search = parse(f"PA(length=5000, pressure={pressure})")
        return np.mean([each.score for each in search.improve_all(run, [run.zero])])

    assert typical(1) > typical(0) + 1
