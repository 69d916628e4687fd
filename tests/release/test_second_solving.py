"""Solving as in the second release: declared constraints, `keep`, callbacks, its defaults."""

import itertools
import re
import threading

import dimod
import pytest

import ge_qubo as gq
from ge_qubo.sampler import EvolvedSampler

TORUS = "torus:rows=6,weights=one"  # bipartite, so that all its 72 edges can be cut


def knapsack(items):
    """With 40 items it is the manual's, whose optimum is -416."""
    take = [dimod.Binary(f"item{i}") for i in range(items)]
    cqm = dimod.CQM()
    cqm.set_objective(-sum((10 + 11 * i % 31) * x for i, x in enumerate(take)))
    load = sum((5 + 7 * i % 23) * x for i, x in enumerate(take))
    cqm.add_constraint(load <= items * 15 // 4, label="capacity")
    cqm.add_constraint(take[0] + take[1] == 1, label="either")
    return cqm


def test_the_manuals_knapsack():
    cqm = knapsack(40)
    result = gq.solve(cqm, target=-416)
    assert (result.value, result.feasible, result.violation) == (-416, True, 0)
    assert cqm.check_feasible(result.sample)
    assert set(result.sample) == set(cqm.variables) and len(result.x) == 40


@pytest.mark.parametrize("algorithm", ["CSA", "ILS(CTS, SHAKE)", "MEMETIC(CTS, GROUP-X)", "STS"])
def test_any_algorithm_runs_under_declared_constraints(algorithm):
    cqm = knapsack(40)
    result = gq.solve(gq.Problem.from_cqm(cqm, penalty=100), algorithm, work=1e7)
    assert result.value == cqm.objective.energy(result.sample)
    assert result.feasible is cqm.check_feasible(result.sample)
    assert result.violation == sum(cqm.violations(result.sample, clip=True).values())


def test_the_least_violation_wins_if_nothing_is_feasible():
    a, b, c = dimod.Binaries("abc")
    cqm = dimod.CQM()
    cqm.set_objective(a + b + c)
    cqm.add_constraint(2 * a + 2 * b + 2 * c == 3, label="odd")
    result = gq.solve(cqm, work=1e7)
    assert (result.feasible, result.violation, result.value) == (False, 1, 1)
    assert gq.Problem.from_cqm(cqm).violation([1, 1, 1]) == 3


def test_the_sampler_takes_a_cqm():
    cqm = knapsack(10)
    exact = dimod.ExactCQMSolver().sample_cqm(cqm).filter(lambda row: row.is_feasible)
    samples = EvolvedSampler().sample_cqm(cqm, num_reads=2, work=1e7, seed=0)
    assert samples.filter(lambda row: row.is_feasible).first.energy == exact.first.energy
    assert list(samples.info["constraint_labels"]) == ["capacity", "either"]
    assert samples.record.is_satisfied.all()


def test_an_lp_file_from_the_command(output):
    facts = output("solve second/knapsack.lp --keep 3 --profile --json")
    expected = {"value": 11, "sense": "max", "feasible": True, "violation": 0, "optimal": True}
    assert facts.items() >= expected.items()
    assert dict(zip(facts["labels"], facts["x"], strict=True)) == {"a": 1, "b": 1, "c": 0, "d": 0}
    kept = [(row["value"], row["feasible"], row["violation"]) for row in facts["solutions"]]
    assert kept == [(11, True, 0), (10, True, 0), (9, True, 0)]
    assert facts["solutions"][0]["x"] == facts["x"] and facts["profile"]
    assert output("inspect second/knapsack.lp --json").items() >= {"n": 4, "declared": 2}.items()


@pytest.mark.parametrize("algorithm", ["default", "LS(BI)"])
def test_keep_is_exact_on_a_small_problem(algorithm):
    problem = gq.load("palubeckis:n=8,density=90")
    values = sorted(map(problem.evaluate, itertools.product([0, 1], repeat=8)), reverse=True)
    result = gq.solve(problem, algorithm, keep=10)
    assert [solution.value for solution in result.solutions] == values[:10]
    assert result.solutions[0].sample == result.sample


def test_keep_gives_distinct_feasible_solutions_of_a_larger_problem():
    cqm = knapsack(40)
    result = gq.solve(cqm, "CTS", work=1e7, keep=5)
    assert len({tuple(solution.x) for solution in result.solutions}) == 5
    values = [solution.value for solution in result.solutions]
    assert values == sorted(values) and values[0] == result.value
    for solution in result.solutions:
        assert solution.feasible and cqm.check_feasible(solution.sample)
        assert solution.value == cqm.objective.energy(solution.sample)


def test_a_callback_hears_better_values_in_the_callers_thread():
    problem, heard = gq.load("torus:rows=12"), []

    def listen(value, work, seconds):
        assert threading.current_thread() is threading.main_thread()
        assert work >= 0 and seconds >= 0
        heard.append(value)

    result = gq.solve(problem, "STS", work=3e6, threads=2, on_improvement=listen)
    assert heard == sorted(set(heard)) and heard[-1] == result.value
    assert gq.solve(problem, "STS", work=3e6, threads=2).x.tolist() == result.x.tolist()


def test_a_callback_ends_the_run_by_its_answer_or_its_error():
    problem = gq.load(TORUS)
    result = gq.solve(problem, "STS", work=1e11, on_improvement=lambda value, *_: value >= 60)
    assert result.value >= 60 and result.work < 1e11
    with pytest.raises(ZeroDivisionError):
        gq.solve(problem, "STS", work=1e11, on_improvement=lambda *_: 1 / 0)


def test_a_partial_start_and_the_profile():
    result = gq.solve(gq.load(TORUS), "ILS(STS, RANDOM(GAMMAM))", work=1e7, start={0: 1, 1: None})
    top, search, *_ = result.profile
    assert (top.component, search.component, search.path) == ("ILS", "STS", ("search",))
    assert search.calls > 0
    assert sum(row.work for row in result.profile) == top.total_work == result.work


@pytest.mark.parametrize("name", ["default.alg", "declared.alg"])
def test_a_saved_default_is_read_whole_and_solves(saved, name):
    file = saved / "second" / name
    text = re.sub("#.*", "", file.read_text())
    words = iter(re.findall(r"[\w.-]+", EvolvedSampler(file).properties["algorithm"]))
    assert all(word in words for word in re.findall(r"[\w.-]+", text))  # in order
    assert "Return the best solution seen" in str(gq.explain(file))
    assert gq.solve(gq.load(TORUS), file, work=1e8, target=72).value == 72
    cqm = knapsack(40)
    result = gq.solve(cqm, text, work=2e7)
    assert result.feasible and result.value == cqm.objective.energy(result.sample)
