from itertools import product

import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo.algorithms.components.population_annealing import copies
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.runtime.budget import Exhausted
from ge_qubo.algorithms.runtime.sweeps.crowds import Crowd
from ge_qubo.algorithms.runtime.sweeps.replicas import Replicas
from tests.models import Case, random_case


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


def dense_case(n=150, largest=127, **options):
    return random_case(n, 1, "dense", largest, **options)


def vectors_of(crowd):
    return crowd.state.x.swapaxes(0, 1).reshape(crowd.count, -1)[:, : crowd.run.n]


def assert_exact(case, crowd):
    fields = crowd.state.fields.swapaxes(0, 1).reshape(crowd.count, -1)[:, : case.n]
    for x, own, score in zip(vectors_of(crowd), fields, crowd.scores(), strict=True):
        assert score == case.score(x)
        assert (own * (1 - 2 * x) == case.gains(x)).all()


@pytest.mark.parametrize(("n", "largest"), [(5, 127), (128, 127), (700, 127), (190, 10**10)])
def test_a_crowd_keeps_scores_and_gains_exact(n, largest):
    case = dense_case(n, largest)
    run, pull = case.run, case.run.model.pull
    crowd = Crowd(run, [run.random_solution(), run.zero], 5)
    crowd.anneal([100 * pull] * 3 + [pull, pull / 10])
    assert_exact(case, crowd)
    before = crowd.scores()
    crowd.resample(np.array([0, 3, 0, 1, 1]))
    assert crowd.scores() == [before[1]] * 3 + before[3:]
    crowd.descend()
    assert_exact(case, crowd)
    assert all(case.gains(each.x).max() <= 0 for each in crowd.solutions())


@pytest.mark.parametrize("weight", [-127, 127])
def test_sums_of_packed_rows_do_not_overflow(weight):
    case = Case(weight * (1 - np.eye(700, dtype=int)), np.zeros(700, int), "dense")
    crowd = Crowd(case.run, [case.run.zero], 2)
    crowd.anneal([1e9] * 3)
    assert_exact(case, crowd)


def test_a_crowd_samples_the_boltzmann_distribution():
    case = dense_case(4, 5)
    crowd = Crowd(case.run, [case.run.zero], 4000)
    crowd.anneal([8.0] * 40)
    shares = np.bincount(vectors_of(crowd) @ [8, 4, 2, 1], minlength=16) / crowd.count
    scores = np.array([case.score(x) for x in product((0, 1), repeat=4)])

    def distance(temperature):
        weights = np.exp(scores / temperature)
        return np.abs(shares - weights / weights.sum()).sum()

    assert distance(8) < 0.08 < distance(5)


@pytest.fixture
def crowds(monkeypatch):
    made, rescuing = [], Crowd.rescuing
    monkeypatch.setattr(Crowd, "rescuing", lambda crowd: made.append(crowd) or rescuing(crowd))
    return made


def test_the_budget_sizes_a_dense_population_which_then_uses_it(crowds):
    for work in (10**7, 4 * 10**7):
        run = dense_case(work=work).run
        parse("PA(length=100, replicas=4096)").improve(run, run.zero)
        assert run.budget.spent > 0.8 * work
    assert 3.5 < crowds[1].count / crowds[0].count < 6
    run = dense_case(work=10**9).run
    parse("PA(length=100, replicas=70)").improve(run, run.zero)
    assert crowds[2].count == 70
    assert run.budget.meter["moves"] / (70 * run.n) == pytest.approx(100, abs=10)


def test_a_population_that_the_budget_sizes_does_not_hurry_while_hot(monkeypatch):
    temperatures, anneal = [], Crowd.anneal
    monkeypatch.setattr(Crowd, "anneal", lambda c, ts: temperatures.extend(ts) or anneal(c, ts))
    run = dense_case(600, work=4 * 10**7).run
    parse("PA(hot=0.3, cold=0.02, length=100, replicas=4096)").improve(run, run.zero)
    expected = np.linspace(0.3, 0.02, 100)[:80] * run.model.pull
    assert temperatures[:80] == pytest.approx(expected, rel=0.03)


def test_pressure_raises_the_typical_dense_replica():
    def typical(pressure):
        run = dense_case(300).run
        search = parse(f"PA(length=40, pressure={pressure})")
        return np.mean([each.score for each in search.improve_all(run, [run.zero])])

    assert typical(1) > 1.002 * typical(0)


def test_the_best_of_a_crowd_survives_an_end_anywhere():
    for allowance in range(0, 400_000, 19_000):
        case = dense_case()
        run, meter = case.run, case.run.budget.meter
        crowd = Crowd(run, [run.zero], 6)
        meter["limit"] = meter["spent"] + allowance
        with pytest.raises(Exhausted), crowd.rescuing():
            crowd.anneal([run.model.pull / 5] * 100)
            crowd.anneal([run.model.pull / 5] * 100)
        assert meter["spent"] <= meter["limit"]
        assert run.best.score == max(map(case.score, vectors_of(crowd))) == case.score(run.best.x)


def test_a_dense_population_is_repeatable(crowds):
    problem = gq.load("palubeckis:n=300,density=100")
    for seed in (1, 1, 2):
        gq.solve(problem, "PA(length=50, replicas=4096, pressure=0.1)", work=1e7, seed=seed)
    first, again, other = (vectors_of(crowd).tolist() for crowd in crowds)
    assert first == again != other
