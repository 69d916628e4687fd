from dataclasses import replace
from random import Random

from ge_qubo.analysis.report.elites import level_elites
from ge_qubo.campaign.record import Described


def with_elites(record, run, means, seeds):
    rng = Random(1)
    names = ["winner", *(f"elite {place}" for place in range(2, len(means) + 1))]
    tests = tuple(
        run(round(rng.gauss(mean, 5)), name, 1, seed)
        for name, mean in zip(names, means, strict=True)
        for seed in range(seeds)
    )
    return replace(record, elites=tuple(Described(n, n, n, "") for n in names), tests=tests)


def test_elites_that_differ_only_by_chance_are_level(record, run):
    assert level_elites(with_elites(record, run, [1000] * 4, seeds=50)) == [
        "The winner, elite 2, elite 3 and elite 4 are level: the test runs cannot tell them apart."
    ]


def test_elites_that_differ_are_not(record, run):
    (sentence,) = level_elites(with_elites(record, run, [1000, 1020, 1040, 1020], seeds=50))
    assert sentence.startswith("Elite 2 and elite 4 are level")


def test_one_that_is_far_behind_is_not_level_however_few_the_runs(record, run):
    assert level_elites(with_elites(record, run, [1000, 1200], seeds=1)) == []
    assert level_elites(with_elites(record, run, [1000, 1020], seeds=1))
