import pytest

import ge_qubo as gq
from ge_qubo.algorithms.components.clusters import ClusterCrossover
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.language.registry import registry
from ge_qubo.algorithms.language.trees import parts
from ge_qubo.algorithms.profiler import Profiler
from ge_qubo.plugin import Perturbation, Step, component
from tests.algorithms.hosts import built_in, hosted
from tests.models import random_case


@pytest.fixture(scope="module")
def glass():
    return gq.load("torus:rows=10,columns=10")


def one_call(text):
    """The calls at each place, when the algorithm improves one solution."""
    run = random_case().run
    profiler = Profiler(parse(text), run.budget)
    profiler.algorithm.improve(run, run.random_solution())
    return [row.calls for row in profiler.profile()]


@pytest.mark.parametrize(
    ("text", "calls"),
    [
        ("ILS(LS(BI), RANDOM(GAMMAM), rounds=3)", [1, 4, 4, 3, 3]),
        ("SEQ(LS(BI), GRASP(ZERO, LS(BI), m=2))", [1, 1, 1, 1, 2, 2, 2]),
        ("IF(n < 5, LS(BI), LS(BI))", [1, 0, 0, 1, 1]),
        ("MEMETIC(LS(BI), UNIFORM-X, size=4, brood=2, rounds=3)", [1, 10, 10, 6]),
        ("SA(UNIFORM-X, replicas=1, length=5)", [1, 0]),
        ("SA(UNIFORM-X, replicas=5, length=5)", [1, 4]),
    ],
)
def test_calls_are_counted_at_each_place(text, calls):
    assert one_call(text) == calls


def test_a_merge_of_its_own_counts_only_if_it_has_something_to_cross():
    class Picking(ClusterCrossover):
        def merge(self, run, population):
            return max(population)

    for replicas, calls in [(1, 0), (3, 1)]:
        run = random_case().run
        algorithm = parse(f"SA(replicas={replicas}, length=5)").replace(crossover=Picking())
        profiler = Profiler(algorithm, run.budget)
        profiler.algorithm.improve(run, run.zero)
        assert profiler.profile()[1].calls == calls


def test_every_built_in_component_is_seen_to_run(glass):
    for name in built_in():
        algorithm = hosted(name)[0]
        rows = gq.solve(glass, algorithm, work=3e6).profile
        assert [(row.path, row.component) for row in rows] == [
            (path, part.name) for path, part in parts(algorithm)
        ]
        assert sum(row.calls for row in rows if row.component == name) > 0, name


@pytest.mark.parametrize("threads", [1, 2])
def test_own_work_adds_up_to_the_runs_inside_a_contraction_too(glass, threads):
    text = "MEMETIC(LS(BI), CONTRACT(STS, parents=3), size=4)"
    result = gq.solve(glass, text, work=1e7, threads=threads)
    memetic, _, _, contract, tabu = result.profile
    assert memetic.calls == threads
    assert min(row.work for row in result.profile) >= 0
    assert sum(row.work for row in result.profile) == memetic.total_work == result.work
    assert tabu.path == ("crossover", "search")
    assert 0 < tabu.work == contract.total_work - contract.work


def test_a_plugin_is_profiled_whatever_it_calls_its_arguments(glass, request):
    request.addfinalizer(lambda: registry.pop("IDLE"))

    @component("IDLE")
    class Idle(Perturbation):
        """Pay and stay."""

        step: Step

        def apply(self, context, solution):
            context.charge(1000)
            return solution

    *_, idle, step = gq.solve(glass, "ILS(LS(BI), IDLE(GAMMAM))", work=1e6).profile
    assert idle.calls > 5
    assert idle.work in (1000 * idle.calls, 1000 * (idle.calls - 1))
    assert step.calls == 0
