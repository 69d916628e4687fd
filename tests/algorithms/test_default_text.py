"""The text is the algorithm: `default` has no powers that a copy of it lacks."""

from pathlib import Path

import pytest

import ge_qubo as gq
from experiments.declared import knapsack
from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.language.trees import parts

SECOND = [
    Path(__file__).parents[1] / "release/saved/second" / name
    for name in ("default.alg", "declared.alg")
]


def test_default_is_short_enough_to_read():
    default = resolve_algorithm("default")
    assert sum(part.name == "IF" for _, part in parts(default)) < 15
    assert len(default.text) < sum(len(parse(file.read_text()).text) for file in SECOND) / 2


@pytest.mark.parametrize(
    "problem", [gq.load("glass:n=15"), knapsack(0, 15), knapsack(0, 60), gq.load("qap:size=6")]
)
def test_a_copy_with_one_digit_changed_behaves_alike(problem):
    text = resolve_algorithm("default").text
    edited = text.replace("degree < 1700,", "degree < 1800,")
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
