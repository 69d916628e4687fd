"""The Python calls of release 0.1.0."""

import json
import re
from pathlib import Path

import dimod
import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import ge_qubo as gq
from ge_qubo.sampler import EvolvedSampler

MATRIX = [[-3, 2], [2, -4]]
MEANINGS = json.loads((Path(__file__).parent / "saved" / "meanings.json").read_text())
# The size, the sense, and the value when every third variable is 1.
GENERATED = {
    "palubeckis:n=12,density=50": (12, "max", -711),
    "torus:rows=4,columns=3,layers=1,weights=pm1": (12, "max", 0),
    "random:n=12,degree=4,weights=wide": (12, "max", -282589),
    "hubs:n=20,degree=4,weights=one": (20, "max", 19),
    "planar:n=12,seed=2": (12, "max", 20),
    "glass:n=8": (8, "min", -8),
    "ring:n=8,decay=2.5": (8, "min", 29157),
    "independent-set:n=10,degree=3,penalty=2": (10, "max", 4),
    "colouring:n=5,degree=2,colours=3": (15, "min", 5),
    "assignment:size=3": (9, "min", 780),
}


def test_solve_and_its_result():
    problem = gq.Problem.from_matrix(MATRIX)
    assert gq.solve(problem).sample == {0: 0, 1: 1}
    result = gq.solve(problem, "d2ts", time=0.01, seed=None)
    assert isinstance(result, gq.Result)
    assert (result.value, result.x.tolist(), result.interrupted) == (-4, [0, 1], False)

    problem = gq.load("torus:rows=6")
    result, again = (gq.solve(problem, "STS", work=2e6, seed=3, threads=2) for _ in range(2))
    assert result.x.tolist() == again.x.tolist()
    assert result.value == problem.evaluate(result.x) == problem.evaluate(result.sample)
    assert 0 < result.work <= 4e6 and result.moves > 0 and result.seconds > 0
    work, seconds, value = result.trace[-1]
    assert (work, seconds, value) == (result.work_to_best, result.seconds_to_best, result.value)
    assert gq.solve(problem, "LS(BI)", work=1e5, start=result.x).value >= result.value
    stopped = gq.solve(problem, algorithm="STS", work=1e10, target=result.value)
    assert stopped.value >= result.value and stopped.work < 1e10


def test_problems_from_memory():
    for matrix in (MATRIX, np.array(MATRIX), scipy.sparse.csr_array(MATRIX)):
        problem = gq.Problem.from_matrix(matrix=matrix, sense="max", offset=10)
        assert (problem.n, problem.sense, problem.evaluate(x=[1, 1])) == (2, "max", 7)
    terms = {("b", "b"): -1, (7, 7): -2, ("b", 7): 4, (7, "b"): 1}
    problem = gq.Problem.from_dict(coefficients=terms, sense="min", offset=1)
    assert (list(problem.labels), problem.evaluate({"b": 1, 7: 1})) == (["b", 7], 3)
    for h, couplings in (([1, 0], [[0, 2], [0, 0]]), ({0: 1}, {(0, 1): 2})):
        problem = gq.Problem.from_ising(h=h, J=couplings, sense="min", offset=0.5)
        result = gq.solve(problem)
        assert (result.value, result.sample) == (-2.5, {0: -1, 1: 1})
    graph = nx.Graph([("z", "a", {"cost": 5})])
    problem = gq.Problem.from_graph(graph=graph, weight="cost", sense="max", offset=1)
    assert (list(problem.labels), problem.evaluate([0, 1])) == (["z", "a"], 6)
    problem = gq.Problem.from_graph([(3, 1), (1, 2, 4)])
    assert (list(problem.labels), problem.sense, gq.solve(problem).value) == ([1, 2, 3], "max", 5)


def test_load(saved):
    (saved / "three.txt").write_text("3 3\n1 2 3\n2 3 -2\n1 3 1\n")
    for format, optimum in (("maxcut", 4), ("mqlib", 6), ("biqmac", -4)):
        assert gq.solve(gq.load(saved / "three.txt", format=format)).value == optimum
    (saved / "two.txt").write_text("2\n1 1\n1 1 5\n2 2\n1 1 1\n1 2 3\n")
    problem = gq.load("two.txt", format="orlib", problem=2, sense="min")
    assert (problem.sense, problem.evaluate([1, 1])) == ("min", 7)


@pytest.mark.parametrize("call", GENERATED)
def test_a_generator_call_gives_the_same_instance(call):
    problem = gq.load(call)
    low = -1 if call.startswith(("glass", "ring")) else 0
    x = [low if place % 3 else 1 for place in range(problem.n)]
    assert (problem.n, problem.sense, problem.evaluate(x)) == GENERATED[call]


def test_bad_input_is_a_value_error():
    assert issubclass(gq.InputError, ValueError)
    with pytest.raises(gq.InputError):
        gq.load("absent.txt")
    with pytest.raises(gq.InputError):
        gq.solve(gq.load("graph.txt"), "ILS(STS")


def written_out(algorithm):
    return EvolvedSampler(algorithm).properties["algorithm"]


@pytest.mark.parametrize("short", MEANINGS)
def test_names_and_short_text_keep_their_meaning(short):
    # A parameter that is added later appears on both sides.
    assert written_out(short) == written_out(MEANINGS[short])


def test_the_saved_default_is_read_whole_and_solves(saved):
    text = re.sub("#.*", "", (saved / "default.alg").read_text())
    words = iter(re.findall(r"[\w.-]+", written_out("./default.alg")))
    assert all(word in words for word in re.findall(r"[\w.-]+", text))  # in order
    problem = gq.load("torus:rows=6,weights=one")
    for algorithm in (text, saved / "default.alg", "default"):
        assert gq.solve(problem, algorithm, work=1e8, target=72).value == 72


def test_the_sampler():
    bqm = dimod.generators.ran_r(1, 8, seed=0)
    least = dimod.ExactSolver().sample(bqm).first.energy
    sampler = EvolvedSampler(algorithm="STS")
    assert isinstance(sampler, dimod.Sampler)
    names = {"num_reads", "time_limit", "work", "seed", "initial_states", "algorithm"}
    assert names <= set(sampler.parameters)
    samples = sampler.sample(bqm, num_reads=3, work=2e6, seed=5, algorithm="d2ts")
    assert samples.record.energy.tolist() == bqm.energies(samples).tolist() == [least] * 3
    assert (samples.info["seed"], samples.info["interrupted"]) == (5, False)
    assert len(samples.record.work) == len(samples.record.seconds) == 3
    resumed = sampler.sample(bqm, time_limit=0.03, initial_states=samples)
    assert resumed.record.energy.tolist() == [least] * 3
    assert EvolvedSampler().sample_qubo({("a", "a"): -1}).first.sample == {"a": 1}
    assert dimod.TrackingComposite(sampler).sample_ising({"a": 1}, {}).first.sample == {"a": -1}


def test_a_campaign_on_the_saved_grammar(saved):
    problems = [gq.load(f"torus:rows=4,seed={seed}") for seed in (1, 2)]
    progress = []
    campaign = gq.design(
        train=problems[:1],
        test=problems[1],
        grammar="grammar.bnf",
        runs=20,
        work=1e5,
        repeats=1,
        out=None,
        jobs=1,
        scheduler=None,
        on_progress=lambda now: progress.append((now.stage, now.done, now.total)),
    )
    assert isinstance(campaign, gq.Campaign)
    assert (campaign.runs, campaign.folder) == (20, None)
    assert str(campaign.winner) == str(campaign.elites[0]) == written_out(str(campaign.winner))
    assert progress and all(stage and done <= total for stage, done, total in progress)
    assert len(campaign.record.training) == 20
    for place, runs in enumerate((campaign.record.training, campaign.record.tests)):
        assert {run.instance for run in runs} == {place}
        for run in runs:
            assert not run.error and run.text and run.seed >= 0
            assert abs(run.value) <= 32 and 0 <= run.work <= 1e5 and run.seconds >= 0
    result = gq.solve(problems[1], campaign.winner, work=1e5)
    assert result.value == problems[1].evaluate(result.x)
