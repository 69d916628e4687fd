"""The text is the algorithm: `default` has no powers that a copy of it lacks."""

import pytest

import ge_qubo as gq
from experiments.declared import knapsack
from experiments.default.joining import joined
from ge_qubo.algorithms.language.named import named_files, resolve_algorithm


def test_default_is_the_winners_joined():
    assert named_files()["default"].read_text() == joined()


@pytest.mark.parametrize(
    "problem", [gq.load("glass:n=15"), knapsack(0, 15), knapsack(0, 60), gq.load("qap:size=6")]
)
def test_a_copy_with_one_digit_changed_behaves_alike(problem):
    text = resolve_algorithm("default").text
    edited = text.replace("hot=0.354", "hot=0.355")
    assert edited != text
    first, second = (gq.solve(problem, each, work=2e7) for each in ("default", edited))
    assert (first.x.tolist(), first.work) == (second.x.tolist(), second.work)
    assert first.optimal == second.optimal == (len(first.x) == 15)


def test_exact_proves_only_what_it_has_tried():
    small, large = gq.load("glass:n=18"), gq.load("glass:n=40")
    result = gq.solve(small, "EXACT(LS(BI))", work=1e8)
    assert result.optimal and result.work < 2e6 and not result.profile[1].calls
    assert gq.solve(small, "ILS(EXACT(LS(BI)), RANDOM(GAMMAM))", work=1e8).work < 2e6
    assert not gq.solve(small, "LS(BI)", work=1e7).optimal
    assert not gq.solve(small, "EXACT(LS(BI))", work=3e5).optimal
    inside = gq.solve(large, "MEMETIC(LS(BI), CONTRACT(EXACT(STS), parents=2), size=4)", work=3e7)
    assert inside.profile[-2].calls > inside.profile[-1].calls
    assert not inside.optimal and inside.work > 2e7
